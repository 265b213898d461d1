//! The library's results are the command's, as JSON and as text.

use serde_json::{Value, json};
use vcsp::{AnalyzeOptions, CompareOptions, Problem, ReadOptions, Rule, SearchOptions, Start};

use crate::Folder;

fn timeless(mut document: Value) -> Value {
    document.as_object_mut().unwrap().remove("seconds");
    document
}

/// The lines that hold no time.
fn steady_lines(text: &str) -> Vec<&str> {
    text.lines()
        .filter(|line| !line.ends_with(" s.") && !line.ends_with(" s)."))
        .collect()
}

#[test]
fn each_call_gives_what_its_command_prints() {
    let folder = Folder::new();
    for file in [
        "stuck-core.vcsp",
        "enzyme.csv",
        "ring.mc",
        "formats/small-new.wcnf",
    ] {
        let path = folder.path("fixtures").join(file);
        let problem = Problem::read(&path, &ReadOptions::default()).unwrap();
        let analyzed =
            vcsp::analyze(&problem, &AnalyzeOptions::default().arcs(true).exact(true)).unwrap();
        folder.write(
            "proof.json",
            vcsp::to_json(&analyzed.certificate()).unwrap(),
        );
        let checked = vcsp::check(&problem, &analyzed.certificate());
        let search = SearchOptions::default()
            .rule(Rule::RandomJump)
            .start(Start::Random)
            .runs(3)
            .trace(true);
        let searched = vcsp::search(&problem, &search).unwrap();
        let solved = vcsp::solve(&problem, &Default::default()).unwrap();
        let compared = vcsp::compare(&problem, &CompareOptions::default().max_steps(50)).unwrap();
        for (command, document, text) in [
            (
                "analyze {} --arcs --exact",
                json!(analyzed),
                analyzed.to_string(),
            ),
            ("check {} proof.json", json!(checked), checked.to_string()),
            (
                "search {} --rule random-jump --start random --runs 3 --trace",
                json!(searched),
                searched.to_string(),
            ),
            ("solve {}", json!(solved), solved.to_string()),
            (
                "compare {} --max-steps 50",
                json!(compared),
                compared.to_string(),
            ),
        ] {
            let command = command.replace("{}", &path.to_string_lossy());
            assert_eq!(
                timeless(folder.json(&command)),
                // Parsing rounds floats, so both sides must pass through text.
                timeless(serde_json::from_str(&document.to_string()).unwrap()),
                "{command}"
            );
            assert_eq!(
                steady_lines(&folder.text(&command)),
                steady_lines(&text),
                "{command}"
            );
        }
    }
}

#[test]
fn the_library_names_options_where_the_command_names_flags() {
    let folder = Folder::new();
    folder.write("twice.csv", "genotype,fitness\n00,1\n01,2\n00,3\n");
    let error = Problem::read(folder.path("twice.csv"), &ReadOptions::default()).unwrap_err();
    assert!(error.to_string().contains("the option `repeats`") && error.io_error().is_none());
    assert!(
        folder
            .refusal("analyze twice.csv")
            .contains("; --repeats combines")
    );
    let error = Problem::read(folder.path("absent"), &ReadOptions::default()).unwrap_err();
    assert_eq!(
        error.io_error().unwrap().kind(),
        std::io::ErrorKind::NotFound
    );
}

#[test]
fn an_unproved_claim_is_in_the_headline_and_fails_a_strict_check() {
    let folder = Folder::new();
    // Directed, oriented and tie-free, on too many variables to try every assignment.
    folder.text("gen haken-luby --size 3 -o large.vcsp");
    for (file, headline, status) in [
        ("large.vcsp", "The certificate is not fully proved: 4 of", 1),
        ("fixtures/both-arcs.vcsp", "The certificate holds.", 0),
    ] {
        folder.text(&format!("analyze {file} --certificate proof.json"));
        assert!(
            folder
                .text(&format!("check {file} proof.json"))
                .starts_with(headline)
        );
        let strict = folder
            .command(&format!("check {file} proof.json --strict"))
            .output()
            .unwrap();
        assert_eq!(strict.status.code(), Some(status));
    }
}
