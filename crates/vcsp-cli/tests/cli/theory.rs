//! Worst instances, least arities, and exact answers from every start.

use serde_json::{Value, json};

use crate::Folder;

#[test]
fn worst_reaches_known_optima_and_other_commands_confirm_its_file() {
    let folder = Folder::new();
    for (rule, class, size, steps) in [
        ("steepest", "any", 4, 7.0),
        ("zadeh", "conditionally-smooth", 4, 11.0),
        ("lowest-index", "oriented", 4, 12.0),
        ("longest", "tree", 5, 15.0),
        ("random-ascent", "any", 4, 6.5),
    ] {
        let found = folder.json(&format!(
            "worst --rule {rule} --class {class} --size {size} --target {steps} -o w.vcsp"
        ));
        assert_eq!(
            (found["steps"].as_f64(), &found["stop"]),
            (Some(steps), &json!("target"))
        );
        let analyzed = folder.json("analyze w.vcsp --exact");
        let again = match rule {
            "longest" => analyzed["exact"]["longest_ascent"].clone(),
            "random-ascent" => folder.json("walks w.vcsp")["mean_steps"].clone(),
            _ => folder.json(&format!("search w.vcsp --rule {rule}"))["runs"][0]["steps"].clone(),
        };
        assert!((again.as_f64().unwrap() - steps).abs() < 1e-9, "{rule}");
        assert_eq!(analyzed["variables"], size);
        if !["any", "tree"].contains(&class) {
            assert_eq!(analyzed["classes"][class.replace('-', "_")], true);
        }
        assert!(!folder.read("w.vcsp").contains('.'));
    }
}

#[test]
fn worst_repeats_on_any_number_of_threads_and_says_what_it_is() {
    let folder = Folder::new();
    for threads in [1, 3] {
        let text = folder.text(&format!(
            "worst --rule zadeh --size 4 --target 99 --threads {threads} -o {threads}.vcsp"
        ));
        assert!(text.contains("only a lower bound") && text.contains("target was not reached"));
    }
    assert_eq!(folder.read("1.vcsp"), folder.read("3.vcsp"));
    let stopped = folder.json("worst --rule longest --size 16 --time-limit 0 -o w.vcsp");
    assert_eq!(
        (&stopped["stop"], &stopped["variables"]),
        (&json!("time_limit"), &json!(16))
    );
}

#[test]
fn what_cannot_be_answered_is_refused() {
    let folder = Folder::new();
    folder.text("gen random-qubo --size 21 -o large.vcsp");
    for (command, message) in [
        (
            "worst --rule steepest --size 17 -o w.vcsp",
            "--size must be from 1 to 16",
        ),
        (
            "worst --rule annealing --size 3 -o w.vcsp",
            "possible values",
        ),
        (
            "worst --rule zadeh --size 3 --target nan -o w.vcsp",
            "--target must be",
        ),
        ("represent large.vcsp", "limited to 16 variables"),
        ("represent fixtures/doses.vcsp", "Boolean variables alone"),
        (
            "represent fixtures/both-arcs.vcsp --same-as fixtures/stuck-core.vcsp",
            "cannot be compared",
        ),
        ("walks large.vcsp --start worst", "at most 2^20 assignments"),
        (
            "walks fixtures/both-arcs.vcsp --start worst --rule shaken",
            "can only be sampled",
        ),
        (
            "search fixtures/both-arcs.vcsp --start worst",
            "is for `walks`",
        ),
        (
            "search fixtures/both-arcs.vcsp --past-peaks 9",
            "for the annealing rule",
        ),
        (
            "gen smudged --copy-size 0",
            "--copy-size must be at least 1",
        ),
    ] {
        let refusal = folder.refusal(command);
        assert!(refusal.contains(message), "{command}: {refusal}");
    }
}

#[test]
fn klee_minty_needs_every_variable_and_haken_luby_two() {
    let folder = Folder::new();
    for (family, size, arity) in [
        ("klee-minty", 3, 3),
        ("klee-minty", 10, 10),
        ("haken-luby", 1, 2),
    ] {
        for file in ["in.vcsp", "in.csv"] {
            folder.text(&format!("gen {family} --size {size} -o {file}"));
            let found = folder.json(&format!(
                "represent {file} -o out.vcsp --certificate proof.json"
            ));
            assert_eq!([&found["at_least"], &found["arity"]], [arity, arity]);
            assert_eq!(
                folder.json(&format!("check {file} proof.json"))["proved"],
                true
            );
            assert_eq!(
                folder.json(&format!("represent {file} --same-as out.vcsp"))["same_graph"],
                true
            );
        }
    }
}

#[test]
fn an_out_map_is_represented_and_compared() {
    let folder = Folder::new();
    folder.write("path.outmap", "00 11\n10 01\n11 10\n01 00\n");
    assert_eq!(folder.json("represent path.outmap")["arity"], 2);
    folder.write("smooth.vcsp", "vcsp 1\nvariables x1 x2\n1 x1\n1 x2");
    let compared = folder.json("represent path.outmap --same-as smooth.vcsp");
    assert_eq!(compared["same_graph"], false);
    assert_eq!(
        compared["differ"],
        json!({"assignment": "01", "variable": "x1", "here": "loss", "there": "gain"})
    );
}

#[test]
fn a_forged_certificate_of_arity_fails() {
    let folder = Folder::new();
    let check = "check fixtures/v3/arity.csv";
    assert_eq!(
        folder.json(&format!("{check} fixtures/v3/arity.certificate.json"))["proved"],
        true
    );
    let genuine: Value =
        serde_json::from_str(&folder.read("fixtures/v3/arity.certificate.json")).unwrap();
    let first = &genuine["arity"]["obstacle"][0];
    let mut backwards = genuine["arity"]["obstacle"].clone();
    for flip in backwards.as_array_mut().unwrap() {
        flip["multiplier"] = json!("-1");
    }
    let tie = json!({"assignment": "000", "variable": "x1", "multiplier": "1"});
    let there_and_back = json!([tie, {"assignment": "100", "variable": "x1", "multiplier": "1"}]);
    for (place, forgery, reason) in [
        ("/arity/at_least", json!(4), "does not rule out arity 3"),
        ("/arity/at_most", json!(2), "which is over 2"),
        ("/arity/obstacle", json!([]), "rules out no arity"),
        ("/arity/obstacle", there_and_back, "rules out no arity"),
        (
            "/arity/obstacle",
            json!([genuine["arity"]["obstacle"][1]]),
            "does not rule out",
        ),
        ("/arity/obstacle", backwards, "positive multiplier"),
        (
            "/arity/obstacle/0/multiplier",
            json!("2"),
            "does not rule out",
        ),
        (
            "/arity/obstacle/0/multiplier",
            json!("0.5"),
            "not a whole number",
        ),
        (
            "/arity/obstacle/0/assignment",
            json!("0000"),
            "wrong length",
        ),
        (
            "/arity/obstacle/0/variable",
            json!(format!("no {}", first["variable"])),
            "no variable",
        ),
        ("/arity/terms", json!([]), "disagree"),
        ("/arity/terms/0/weight", json!("-2"), "disagree"),
        ("/arity/terms/0/variables", json!(["x1", "x1"]), "twice"),
        ("/version", json!(2), "has no trap or arity"),
    ] {
        let mut forged = genuine.clone();
        *forged.pointer_mut(place).unwrap() = forgery;
        folder.write("forged.json", forged.to_string());
        let output = folder
            .command(&format!("{check} forged.json"))
            .output()
            .unwrap();
        let text = String::from_utf8(output.stdout).unwrap();
        assert!(
            output.status.code() == Some(1) && text.contains(reason),
            "{place}: {text}"
        );
    }
    let elsewhere = folder
        .command(&format!(
            "{check} fixtures/v3/arity.certificate.json --minimize"
        ))
        .output();
    assert_eq!(elsewhere.unwrap().status.code(), Some(1));
}

#[test]
fn a_certificate_of_arity_holds_for_terms_of_every_kind() {
    let folder = Folder::new();
    for seed in 0..30 {
        let instance = vcsp::vcsp_core::testing::sample(seed, 6, 5).0;
        let text = vcsp::convert(&instance.into(), vcsp::Format::Native, None)
            .unwrap()
            .content;
        folder.write("in.vcsp", text.unwrap());
        // With no time, the instance's own terms are the upper bound.
        folder.text("represent in.vcsp --time-limit 0 --certificate proof.json");
        assert_eq!(folder.json("check in.vcsp proof.json")["proved"], true);
    }
}

#[test]
fn walks_find_the_worst_start() {
    let folder = Folder::new();
    folder.text("gen klee-minty --size 10 -o cube.vcsp");
    let walked = folder.json("walks cube.vcsp --start worst");
    assert!((walked["mean_steps"].as_f64().unwrap() - 20.279).abs() < 5e-4);
    let again = folder.json(&format!(
        "walks cube.vcsp --start {}",
        walked["start"].as_str().unwrap()
    ));
    assert_eq!(again, walked);
    let longest = folder.json("walks cube.vcsp --start worst --rule highest-index");
    assert_eq!(
        (&longest["start"], &longest["mean_steps"]),
        (&json!("1000000000"), &json!(1023.0))
    );
}

#[test]
fn exact_answers_reach_named_values_and_large_spaces() {
    let folder = Folder::new();
    folder.text("gen single-ascent --size 3 -o long.vcsp");
    let exact = &folder.json("analyze long.vcsp --exact")["exact"];
    assert_eq!(
        [
            &exact["states"],
            &exact["shortest_ascent"],
            &exact["longest_ascent"]
        ],
        [159, 158, 158]
    );
    assert!(exact["peaks"].is_null() && exact["reached_peaks"].as_array().unwrap().len() == 1);

    folder.text("gen nk --size 4 --values 3 -o nk.vcsp");
    let exact = &folder.json("analyze nk.vcsp --exact")["exact"];
    let walked = folder.json("walks nk.vcsp");
    let mean: f64 = exact["random_ascent_mean"]
        .as_str()
        .unwrap()
        .parse()
        .unwrap();
    assert!((mean - walked["mean_steps"].as_f64().unwrap()).abs() < 1e-8);
    assert_eq!(
        exact["peaks"].as_array().unwrap().len(),
        walked["peaks"].as_array().unwrap().len()
    );
}

#[test]
fn annealing_leaves_a_peak_only_when_asked_to() {
    let folder = Folder::new();
    folder.write("trap.csv", "genotype,fitness\n00,2\n01,0\n10,0\n11,3\n");
    for (flags, value) in [("", "2"), ("--past-peaks 200", "3")] {
        let searched = folder.json(&format!(
            "search trap.csv --rule annealing --temperature 10 {flags}"
        ));
        assert_eq!(searched["runs"][0]["value"], value);
    }
}

/// The mean was worked out apart from this code, over all 16 assignments in exact fractions.
#[test]
fn random_ascent_can_average_more_than_five_and_a_fifth_steps_on_four_oriented_bits() {
    let folder = Folder::new();
    folder.write(
        "slow.vcsp",
        "vcsp 1\nvariables a b c d\n3 a\n-1 b\n5 c\n5 d\n10 a b\n-2 a c\n-2 b c\n-6 b d\n-4 c d\n",
    );
    let analyzed = folder.json("analyze slow.vcsp --exact");
    assert_eq!(analyzed["classes"]["oriented"], true);
    assert_eq!(analyzed["classes"]["tie_free"], true);
    assert_eq!(analyzed["exact"]["random_ascent_fraction"], "125/24");
}
