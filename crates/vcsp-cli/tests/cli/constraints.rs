//! Models with linear constraints or forbidden tuples, through each command.

use serde_json::json;

use crate::Folder;

/// Choosing two of six items, of which the first two are cheapest.
const CHOICE: &str =
    "min: +10 x1 +11 x2 +12 x3 +13 x4 +14 x5 +15 x6 ;\n+1 x1 +1 x2 +1 x3 +1 x4 +1 x5 +1 x6 = 2 ;\n";

#[test]
fn stored_files_of_version_three_open() {
    let folder = Folder::new();
    for (name, value) in [("rows", "8"), ("forbidden", "4")] {
        for extension in ["vcsp", "vcspb"] {
            let solved = folder.json(&format!("solve fixtures/v3/{name}.{extension}"));
            assert_eq!(
                (&solved["best"]["value"], &solved["feasible"]),
                (&json!(value), &json!(true))
            );
        }
    }
}

#[test]
fn the_answer_is_in_the_models_own_terms() {
    let folder = Folder::new();
    let solved = folder.json("solve fixtures/formats/rows.lp -o best.csv");
    assert_eq!(solved["broken"], json!([]));
    assert_eq!(folder.read("best.csv"), "name,value\na,1\nb,0\nn,1\n");
    folder.write(
        "never.lp",
        "min\nx + y\nst\nsome: x + y >= 1\nmany: x + y >= 3\nbinary\nx y\nend\n",
    );
    let solved = folder.json("solve never.lp");
    assert_eq!(
        (&solved["feasible"], &solved["broken"]),
        (&json!(false), &json!(["many"]))
    );
    assert_eq!(
        (&solved["best"]["value"], &solved["best"]["violated"]),
        (&json!("2"), &json!(1))
    );
}

#[test]
fn local_search_meets_the_rows_first_and_is_then_trapped() {
    let folder = Folder::new();
    folder.write("choice.opb", CHOICE);
    let analyzed = folder.json("analyze choice.opb --certificate proof.json");
    assert_eq!(analyzed["effective"], false);
    assert!(
        folder
            .text("check choice.opb proof.json")
            .contains("stop short")
    );
    let run = &folder.json("search choice.opb --start 001111")["runs"][0];
    assert_eq!(
        (&run["assignment"], &run["value"]),
        (&json!("001100"), &json!("25"))
    );
    let chance = folder.json("walks choice.opb")["best_chance"]
        .as_f64()
        .unwrap();
    assert!((chance - 1.0 / 15.0).abs() < 1e-9);
}

#[test]
fn a_weak_penalty_never_ends_feasible_and_the_default_keeps_the_optimum() {
    let folder = Folder::new();
    folder.write("choice.opb", CHOICE);
    for (flags, optimum) in [("", "21"), ("--penalty 1", "4")] {
        folder.text(&format!("convert choice.opb -o qubo.json {flags}"));
        assert_eq!(folder.json("solve qubo.json")["best"]["value"], optimum);
    }
    let effort = folder.json("effort choice.opb --penalties 1,100 --run-for 2");
    for (penalty, share) in [("1", 0.0), ("100", 1.0)] {
        let mut rows = effort["methods"].as_array().unwrap().iter();
        let row = rows.find(|row| row["penalty"] == penalty).unwrap();
        assert_eq!(row["feasible_share"], share);
    }
}

#[test]
fn hard_clauses_stay_hard_in_the_native_formats() {
    let folder = Folder::new();
    for name in ["copy.vcsp", "copy.vcspb"] {
        folder.text(&format!("convert fixtures/problems/unsat.wcnf -o {name}"));
        assert_eq!(folder.json(&format!("solve {name}"))["feasible"], false);
    }
}

#[test]
fn no_output_replaces_the_evidence() {
    let folder = Folder::new();
    folder.write("seen.csv", "1 0 1\n");
    folder.refusal("solve fixtures/formats/small.uai --evidence seen.csv -o seen.csv");
    assert_eq!(folder.read("seen.csv"), "1 0 1\n");
}

#[test]
fn no_answer_hides_that_the_constraints_cannot_be_met() {
    let folder = Folder::new();
    for (most, is_feasible) in [(2, true), (3, false)] {
        folder.write(
            "model.lp",
            format!("min\nx + y\nst\nx + y >= {most}\nbinary\nx y\nend\n"),
        );
        for command in ["analyze", "walks", "walks --sample", "solve"] {
            let text = folder.text(&format!("{command} model.lp"));
            assert_eq!(
                text.contains("breaks 1 hard constraint"),
                !is_feasible,
                "{text}"
            );
        }
    }
}

#[test]
fn integers_are_shown_apart_and_can_be_given_back_as_a_start() {
    let folder = Folder::new();
    folder.write(
        "model.lp",
        "min\nn\nst\nn + x >= 0\nbounds\n2 <= n <= 6\ngeneral\nn\nbinary\nx\nend\n",
    );
    assert_eq!(folder.json("solve model.lp")["best"]["genotype"], "2 0");
    let searched = folder.shell("vcsp search model.lp --start '5 1' --max-steps 0");
    assert!(crate::succeeded(searched).contains("5 at 5 1"));
}
