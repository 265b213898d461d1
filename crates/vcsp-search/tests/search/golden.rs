use serde_json::{Value, json};
use vcsp_core::{Assignment, Instance};
use vcsp_search::{Rule, Search, Start, Stop, survey};

#[test]
fn every_golden_case_matches_for_every_deterministic_rule() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../../../../fixtures/golden.json")).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let instance: Instance = case["instance"].as_str().unwrap().parse().unwrap();
        let search =
            Search::default().start(Start::At(case["start"].as_str().unwrap().parse().unwrap()));
        let visited = |rule: &Rule| {
            let (run, cells) = crate::visits(&search, &instance, rule);
            assert_eq!(search.run(&instance, rule).unwrap(), run);
            let bits: Vec<String> = cells
                .iter()
                .map(|&cell| Assignment::from_cell(cell, run.start.len()).to_string())
                .collect();
            (
                rule.name(),
                if run.stop == Stop::Cycle {
                    "cycle".to_owned()
                } else {
                    bits.join(" ")
                },
            )
        };
        assert_eq!(
            Rule::all()
                .iter()
                .filter(|rule| !rule.is_random())
                .map(visited)
                .collect::<Value>(),
            case["visits"],
            "{}",
            case["name"]
        );

        let found = survey(&instance, &search).unwrap();
        let [numerator, denominator] = found.random_ascent_fraction.as_ref().unwrap();
        assert_eq!(
            format!("{numerator}/{denominator}").trim_end_matches("/1"),
            case["random_ascent_mean"]
        );
        let mut peaks: Vec<Assignment> = found.peaks().collect();
        peaks.sort_by_key(Assignment::cell);
        assert_eq!(json!(peaks), case["peaks"]);
    }
}
