//! Bad usage and bad input: exit status 2, a message that helps, and nothing lost.

use crate::Folder;

#[test]
fn a_bad_file_is_named_with_its_line_and_cause() {
    let folder = Folder::new();
    folder.write("short.mc", "3 2\n1 2 1\n");
    for command in [
        "analyze",
        "search",
        "solve",
        "compare",
        "convert --to vcsp",
        "report -o out.html",
    ] {
        assert_eq!(
            folder.refusal(&format!("{command} short.mc")),
            "error: short.mc: line 2: the file ends after 1 of the 2 entries that its header says\n"
        );
        assert!(
            folder
                .refusal(&format!("{command} absent.vcsp"))
                .starts_with("error: absent.vcsp: ")
        );
    }
}

#[test]
fn bad_usage_says_what_would_work() {
    let folder = Folder::new();
    for (arguments, help) in [
        (
            "search fixtures/ring.mc --rule steepset",
            "similar value exists: 'steepest'",
        ),
        ("gen haken-lubby", "similar value exists: 'haken-luby'"),
        (
            "search fixtures/ring.mc --start 01 --trace --json",
            "2 bits were given for 5 variables",
        ),
        (
            "search fixtures/ring.mc --epsilon 0.5",
            "for the shaken rule",
        ),
        (
            "search fixtures/ring.mc --rule shaken --inner annealing",
            "one improving flip",
        ),
        ("search fixtures/ring.mc --runs 0", "--runs"),
        ("search fixtures/ring.mc --time-limit nan", "--time-limit"),
        ("analyze fixtures/ring.mc --tolerance 1", "tables only"),
        ("gen haken-luby --height 3", "does not take --height"),
        ("gen oriented --size 5 --height 9", "cannot make 9 layers"),
        ("gen matousek --size 1000000", "limit"),
        ("convert fixtures/ring.mc", "--to"),
        (
            "report fixtures/ring.mc -o fixtures/ring.mc",
            "is the input",
        ),
        ("analyze fixtures/ring.mc --json --dot -", "name a file"),
        (
            "solve fixtures/formats/small-new.wcnf --maximize",
            "hard constraints",
        ),
        (
            "experiment nk --sizes 0..3 --rules zadeh -o out.csv",
            "from 1",
        ),
        (
            "experiment nk --sizes 3 --rules zadeh --shard 3/2 -o out.csv",
            "from 1 to N",
        ),
    ] {
        let message = folder.refusal(arguments);
        assert!(message.contains(help), "{arguments}: {message}");
    }
}

#[test]
fn a_failed_write_leaves_the_old_file_whole() {
    let folder = Folder::new();
    folder.write("kept.qubo", "old");
    assert!(
        folder
            .refusal("convert fixtures/higher-arity.vcsp -o kept.qubo")
            .contains("arity 3")
    );
    assert_eq!(
        (
            &*folder.read("kept.qubo"),
            std::fs::read_dir(folder.path(".")).unwrap().count()
        ),
        ("old", 2)
    );
}

#[test]
fn names_cannot_drive_the_terminal() {
    let folder = Folder::new();
    let name = "\u{1b}[2J\u{9b}\u{202e}";
    folder.write(
        "sly.csv",
        format!("{name},b,fitness\n\u{7},0,1\n\u{7},1,2\nx,0,4\nx,1,3\n"),
    );
    folder.write("bad.vcsp", format!("vcsp 1\nvariables a\n1 {name}\n"));
    for command in [
        "analyze sly.csv --arcs --exact",
        "search sly.csv --trace",
        "solve sly.csv",
        "analyze bad.vcsp",
    ] {
        let output = folder.command(command).output().unwrap();
        let printed = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        assert!(
            printed.contains("\\u{1b}[2J")
                && !printed.contains(['\u{1b}', '\u{9b}', '\u{202e}', '\u{7}']),
            "{printed}"
        );
    }
}
