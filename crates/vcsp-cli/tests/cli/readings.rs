//! Each result says what was solved, and can be decoded. `fixtures/problems/cases.tsv` has the cases.

use serde_json::json;

use crate::Folder;

#[test]
fn every_case_gives_its_value_or_states_its_doubt() {
    let folder = Folder::new();
    let cases = folder.read("fixtures/problems/cases.tsv");
    for case in cases.lines().skip(1) {
        let [file, flags, expected, _] = case.split('\t').collect::<Vec<_>>()[..] else {
            panic!("{case}");
        };
        let command = format!("solve fixtures/problems/{file} {flags}");
        match expected {
            "ask" => assert!(folder.refusal(&command).contains("--problem"), "{case}"),
            "assumed" => {
                let sentence = folder.json(&command)["reading"]["assumed"][0].clone();
                let sentence = sentence.as_str().expect(case);
                assert!(
                    sentence.contains(" --") && folder.text(&command).contains(sentence),
                    "{case}"
                );
            }
            "infeasible" => {
                assert_eq!(folder.json(&command)["feasible"], false);
                let text = folder.text(&command);
                assert!(
                    text.contains("cannot be met") && !text.contains("optimal"),
                    "{text}"
                );
            }
            "round trip" => {
                let solved = folder.json(&command);
                for format in ["bqm", "opb"] {
                    folder.text(&format!(
                        "convert fixtures/problems/{file} -o copy.{format}"
                    ));
                    let copy = folder.json(&format!("solve copy.{format}"));
                    // opb scales decimals to integers.
                    let digits =
                        |result: &serde_json::Value| result["best"].to_string().replace('.', "");
                    assert_eq!(digits(&copy), digits(&solved), "{case}");
                }
            }
            value => assert_eq!(folder.json(&command)["best"]["value"], value, "{case}"),
        }
    }
}

#[test]
fn each_result_has_the_names_and_the_reading() {
    let folder = Folder::new();
    let file = "fixtures/problems/dense-pandas.csv";
    folder.text(&format!("analyze {file} --certificate proof.json"));
    for command in [
        "analyze {}",
        "search {}",
        "search {} --trace",
        "solve {}",
        "compare {}",
        "check {} proof.json",
    ] {
        let command = command.replace("{}", file);
        let result = folder.json(&command);
        assert_eq!(result["names"], json!(["a", "b"]), "{command}");
        assert_eq!(result["reading"]["format"], "matrix");
        let text = folder.text(&command);
        assert!(
            text.contains("Objective: minimize the QUBO x'Qx") && text.contains("--problem ising"),
            "{text}"
        );
    }
    let told = folder.json(&format!("solve {file} --problem qubo --maximize"));
    assert_eq!(told["reading"]["assumed"], json!([]));
    assert!(
        told["reading"]["objective"]
            .as_str()
            .unwrap()
            .starts_with("maximize")
    );
}

#[test]
fn the_best_assignment_is_given_in_the_files_own_terms() {
    let folder = Folder::new();
    for (file, shown, rows) in [
        ("problems/names-order.opb", "b=1, a=0", "b,1\na,0\n"),
        ("problems/x0-order.opb", "x1=0, x0=1", "x1,0\nx0,1\n"),
        ("problems/bqp.json", "x0=-1", "x0,-1\n"),
    ] {
        let text = folder.text(&format!("solve fixtures/{file} -o best.csv"));
        assert!(text.contains(shown), "{text}");
        assert_eq!(folder.read("best.csv"), format!("name,value\n{rows}"));
    }
}

#[test]
fn dimods_labels_come_back_as_they_were() {
    let folder = Folder::new();
    let model = folder.read("fixtures/problems/mixed-labels.json");
    for labels in [
        r#"["1", 1]"#,
        r#"["0", "1"]"#,
        r#"[[0, "a"], -3]"#,
        r#"["[0]", 2.5]"#,
        r#"["\"a\"", "a"]"#,
    ] {
        folder.write("in.json", model.replace(r#"["1", 1]"#, labels));
        folder.text("convert in.json -o out.json");
        let written: serde_json::Value = serde_json::from_str(&folder.read("out.json")).unwrap();
        assert_eq!(
            written["variable_labels"],
            labels.parse::<serde_json::Value>().unwrap()
        );
    }
}

#[test]
fn a_variable_that_only_the_numbering_adds_is_stated() {
    let folder = Folder::new();
    folder.write("from-one.txt", "1 2 1\n2 3 -1\n1 3 4\n3 4 2\n1 4 -2\n");
    let guessed = folder.json("solve from-one.txt");
    assert_eq!(guessed["names"][0], "x0");
    assert!(
        guessed["reading"]["assumed"]
            .to_string()
            .contains("--first-index 1")
    );
    let told = folder.json("solve from-one.txt --first-index 1");
    assert_eq!(told["names"], json!(["x1", "x2", "x3", "x4"]));
    assert!(
        !told["reading"]["assumed"]
            .to_string()
            .contains("--first-index")
    );
}
