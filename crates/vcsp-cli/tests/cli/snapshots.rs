//! What people see for each fixture. `cargo xtask snapshots --accept` updates the records.

use crate::Folder;

/// Records some commands, each with what it printed apart from its time.
fn snapshot(name: &str, commands: &[String]) {
    let folder = Folder::new();
    let mut transcript = String::new();
    for command in commands {
        let output = folder.command(command).output().unwrap();
        assert!(output.status.success(), "{command}");
        transcript += &format!("$ vcsp {command}\n");
        for line in String::from_utf8([output.stderr, output.stdout].concat())
            .unwrap()
            .lines()
        {
            let timed = line.strip_suffix(" s.").or(line.strip_suffix(" s)."));
            transcript += timed.map_or(line, |line| {
                line.trim_end_matches(|c: char| c.is_ascii_digit() || " (.".contains(c))
            });
            transcript += "\n";
        }
        transcript += "\n";
    }
    insta::assert_snapshot!(name, transcript, "");
}

#[test]
fn each_fixture() {
    for file in [
        "both-arcs.vcsp",
        "stuck-core.vcsp",
        "higher-arity.vcsp",
        "ring.mc",
        "enzyme.csv",
    ] {
        let commands = [
            "analyze {} --arcs --exact --certificate proof.json",
            "check {} proof.json",
            "search {} --trace",
            "solve {}",
        ];
        snapshot(
            file,
            &commands.map(|command| command.replace("{}", &format!("fixtures/{file}"))),
        );
    }
}

#[test]
fn compare() {
    snapshot(
        "compare",
        &[
            "compare fixtures/both-arcs.vcsp".into(),
            "compare fixtures/ring.mc --max-steps 30".into(),
        ],
    );
}

#[test]
fn convert() {
    let formats = ["vcsp", "qbsolv", "coo", "bqm", "opb", "wcsp", "table"];
    snapshot(
        "convert",
        &formats.map(|format| format!("convert fixtures/both-arcs.vcsp --to {format}")),
    );
}

/// These pin the generators' streams: a seed must give the same instance in every release.
#[test]
fn generate() {
    let families = [
        "random-qubo",
        "matousek",
        "conditionally-smooth",
        "oriented",
        "subset-sum-directed",
        "nk --degree 1",
    ];
    snapshot(
        "generate",
        &families.map(|family| format!("gen {family} --size 4 --seed 1")),
    );
}
