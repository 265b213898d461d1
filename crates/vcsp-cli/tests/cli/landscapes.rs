//! Measured landscapes, each with the result that it must give.

use serde_json::{Value, json};

use crate::Folder;

/// A file of `fixtures/tables` with its flags, and what `analyze` must have at some paths of its JSON.
fn cases() -> Vec<(&'static str, Value)> {
    let peak = |genotype: &str, value: &str| json!({"/variables": 2, "/peak/genotype": genotype, "/peak/value": value});
    vec![
        (
            "three-alleles.csv",
            json!({"/census/peaks": 2, "/fittest/genotype": "AG", "/fittest/assignment": "0,2"}),
        ),
        (
            "two-peaks.csv",
            json!({"/walks/best_chance": 0.5, "/fittest/assignment": "10", "/census/paths_to_fittest": "1", "/census/accessible_paths": "0"}),
        ),
        (
            "one-peak-no.csv",
            json!({"/headline": "Every ascent ends at the one peak, 100. From the wild type, walks take 3.3 steps on average."}),
        ),
        (
            "one-gap.csv",
            json!({"/classes/conditionally_smooth": null, "/measured/peak/assignment": "11", "/measured/missing/0/assignment": "00"}),
        ),
        (
            "floor.csv",
            json!({"/census/peaks": 2, "/census/summits": 1}),
        ),
        (
            "tie-rse.csv",
            json!({"/epistasis/squares/reciprocal_sign": 1, "/epistasis/squares/strict_reciprocal_sign": 0}),
        ),
        (
            "error-column.csv",
            json!({"/peak/assignment": "11", "/peak/value": "2", "/confidence/resamples": 1000}),
        ),
        ("replicate-columns.csv", peak("++", "3.1")),
        (
            "noise-row.csv",
            json!({"/peak/value": "4", "/census/missing": 0}),
        ),
        (
            "two-environments.csv --where drug=CTX",
            json!({"/census/peaks": 2}),
        ),
        (
            "minus-inf.csv",
            json!({"/peak/assignment": "11", "/census/missing": 0}),
        ),
        ("dimsum-space.txt", peak("GT", "3")),
        (
            "wt-flag.tsv",
            json!({"/walks/start/genotype": "AC", "/census/paths_to_fittest": "2"}),
        ),
        (
            "wt-flag.tsv --start GC",
            json!({"/walks/start/assignment": "10", "/walks/mean_steps": 1.0}),
        ),
        (
            "wildtype-ones.json",
            json!({"/walks/start/assignment": "11", "/fittest/assignment": "00", "/census/paths_to_fittest": "2"}),
        ),
        (
            "case-alleles.json",
            json!({"/variables": 2, "/census/peaks": 2, "/fittest/genotype": "bX"}),
        ),
        (
            "gpmap-flat.json",
            json!({"/fittest/genotype": "TA", "/fittest/value": "3"}),
        ),
        (
            "gpmap-to-csv.csv",
            json!({"/fittest/genotype": "TA", "/fittest/value": "3"}),
        ),
        ("mutant-list.csv", peak("A1G:C2T", "3")),
        (
            "mutant-list.csv --start C2T",
            json!({"/walks/start/assignment": "01"}),
        ),
        (
            "mutant-two-sites.csv",
            json!({"/names": ["A12", "C15"], "/census/peaks": 2}),
        ),
        (
            "proteingym.csv",
            json!({"/walks/start": null, "/measured/missing/0/genotype": "AC"}),
        ),
        ("mavedb.csv", peak("A1G:C2T", "3")),
        (
            "barcoded-variants.csv --fitness bind --repeats mean",
            peak("A1G:C2T", "3"),
        ),
        ("oncosimul.csv", peak("A, B", "3")),
        (
            "magellan.fl",
            json!({"/peak/assignment": "11", "/peak/value": "3"}),
        ),
        ("supplement.xlsx", peak("GT", "3")),
    ]
}

#[test]
fn each_table_gives_its_result_and_a_certificate_that_is_proved() {
    let folder = Folder::new();
    for (file, expected) in cases() {
        let found = folder.json(&format!(
            "analyze fixtures/tables/{file} --certificate proof.json"
        ));
        for (path, value) in expected.as_object().unwrap() {
            assert_eq!(found.pointer(path), Some(value), "{file}: {path}");
        }
        folder.text(&format!(
            "check --strict fixtures/tables/{} proof.json",
            file.split(" --start").next().unwrap()
        ));
    }
}

#[test]
fn a_table_saved_another_way_gives_the_same_result() {
    let folder = Folder::new();
    let findings = |command: &str| {
        let found = folder.json(command);
        ["names", "census", "fittest", "walks", "confidence"].map(|field| found[field].clone())
    };
    for (command, _) in cases()
        .into_iter()
        .filter(|(command, _)| command.contains(".csv") && !command.starts_with("oncosimul"))
    {
        let (file, flags) = command.split_once(' ').unwrap_or((command, ""));
        let text = folder.read(&format!("fixtures/tables/{file}"));
        let is_hgvs = text.contains("p.");
        let savings = [
            text.replace(',', "\t").into_bytes(),
            format!(
                "Table S2. Growth of each strain\n\n{}",
                text.replace('\n', "\r\n")
            )
            .into_bytes(),
            format!("\u{feff}{text}")
                .encode_utf16()
                .flat_map(u16::to_le_bytes)
                .collect(),
            if is_hgvs {
                text.replace(',', "|")
            } else {
                text.replace(',', ";").replace('.', ",")
            }
            .into_bytes(),
        ];
        let expected = findings(&format!("analyze fixtures/tables/{command}"));
        for (way, saved) in savings.iter().enumerate() {
            folder.write("saved.csv", saved);
            assert_eq!(
                findings(&format!("analyze saved.csv {flags}")),
                expected,
                "{command}, way {way}"
            );
        }
    }
}

#[test]
fn doubts_are_said_where_the_verdict_is() {
    let folder = Folder::new();
    let noisy = folder.json("analyze fixtures/tables/noisy.csv");
    assert!(
        noisy["headline"]
            .as_str()
            .unwrap()
            .contains("But confidence is low")
            && noisy["confidence"]["same_fittest"].as_f64() < Some(0.35)
    );
    let refusal = folder.refusal("analyze fixtures/tables/two-environments.csv");
    assert!(
        refusal.contains("--where drug=AMP") && !refusal.contains("--repeats"),
        "{refusal}"
    );
    let notes = folder
        .command("analyze fixtures/tables/proteingym.csv")
        .output()
        .unwrap()
        .stderr;
    assert!(
        String::from_utf8(notes)
            .unwrap()
            .contains("the wild type ACK, which is unmeasured")
    );
    assert!(
        folder
            .refusal("analyze fixtures/tables/supplement.xlsx --sheet other")
            .contains("the sheets with cells are")
    );
    assert!(
        folder
            .refusal("analyze fixtures/ring.mc --floor 0")
            .contains("floor")
    );
    let page = folder.text("report fixtures/tables/start-is-peak.csv -o -");
    assert!(
        page.contains("every rule takes 0 steps")
            && page.contains("The fittest genotype is 11")
            && page.contains(">\n0\n</text>")
    );
}

#[test]
fn walks_are_exact_where_they_can_be_and_else_have_an_interval() {
    let folder = Folder::new();
    let exact = folder.json("walks fixtures/tables/two-peaks.csv");
    assert_eq!(
        ["exact", "best_chance", "mean_steps", "interval", "restarts"].map(|field| &exact[field]),
        [
            &json!(true),
            &json!(0.5),
            &json!(1.0),
            &json!(null),
            &json!(7)
        ]
    );
    assert_eq!(
        exact["peaks"][1],
        json!({"assignment": "01", "value": "1", "chance": 0.5, "basin": 0.5})
    );
    assert_eq!(
        folder.json("walks fixtures/tables/two-peaks.csv --rule proportional")["best_chance"],
        json!(2.0 / 3.0)
    );

    folder.text("gen random-qubo --size 18 -o small.vcsp");
    let [exact, sampled] = ["", "--sample"]
        .map(|flag| folder.json(&format!("walks small.vcsp --start random {flag}")));
    let [chance, low, high] = [
        &exact["best_chance"],
        &sampled["interval"][0],
        &sampled["interval"][1],
    ]
    .map(|number| number.as_f64().unwrap());
    assert!(
        low < chance
            && chance < high
            && sampled["exact"] == false
            && sampled["best_proved"] == true
            && sampled["best_value"] == exact["best_value"]
    );
    folder.text("gen random-qubo --size 40 -o larger.vcsp");
    assert!(
        folder
            .text("walks larger.vcsp --start random --runs 50")
            .contains("Sampled from 50 walks")
    );
}

#[test]
fn noise_comes_before_the_floor() {
    let folder = Folder::new();
    folder.write(
        "dim.csv",
        "genotype,fitness,sd\n00,1,.01\n01,-1,2\n10,-1,2\n11,-1,2\n",
    );
    // Each of the three must stay within one deviation above its value.
    let expected = 0.8413_f64.powi(3);
    for floor in ["", "--floor 0.5"] {
        let share = folder.json(&format!("analyze dim.csv {floor}"))["confidence"]["same_fittest"]
            .as_f64()
            .unwrap();
        assert!((share - expected).abs() < 0.05, "{floor}: {share}");
    }
    folder.write(
        "dead.csv",
        "genotype,fitness,sd\n00,9,1\n01,-9,1\n10,-9,1\n11,-9,1\n",
    );
    // The dead stay tied at the floor, so the farthest is always a second peak.
    assert_eq!(
        folder.json("analyze dead.csv --floor 0")["confidence"]["one_peak"],
        0.0
    );
}

#[cfg(unix)]
#[test]
fn a_doubt_or_a_loss_is_stated() {
    let folder = Folder::new();
    for (name, content, command, said) in [
        (
            "third.csv",
            "a,b,c,fitness\n0,0,0,1\n0,1,2,2\n1,0,1,3\n1,1,2,4\n",
            "analyze",
            "Assumed: fitness is from",
        ),
        (
            "blank.csv",
            "genotype,fitness,sd\n00,1,.5\n01,2,\n10,3,.5\n11,4,\n",
            "analyze",
            "no error (2 in all)",
        ),
        (
            "ones.csv",
            "genotype,fitness,sd\n00,1,1\n01,2,1\n10,3,1\n11,4,1\n",
            "analyze",
            "(median 1)",
        ),
        (
            "digits.csv",
            "genotype,fitness\n11,4\n12,5\n21,9\n22,0\n",
            "search --start 11",
            "for the genotype 11, give 00",
        ),
        (
            "list.csv",
            "mutant,fitness\nWT,1\nA12G,2\nC15T,3\n",
            "solve --wild-type A12G",
            "already fix the wild type",
        ),
        (
            "hard.wcsp",
            "q 1 3 1 10\n3\n1 0 10 0\n",
            "convert --to wcsp",
            "plain penalties",
        ),
    ] {
        folder.write(name, content);
        let printed =
            crate::succeeded(folder.shell(&format!("vcsp {command} {name} 2>&1 || true")));
        assert!(printed.contains(said), "{name}: {printed}");
    }
}
