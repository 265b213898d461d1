use serde_json::{Value, json};
use vcsp_core::{ArcKind, Instance};
use vcsp_recognize::{Class, Limits, arcs};

#[test]
fn every_golden_case_matches() {
    let cases: Vec<Value> =
        serde_json::from_str(include_str!("../../../../fixtures/golden.json")).unwrap();
    assert!(!cases.is_empty());
    for case in cases {
        let instance: Instance = case["instance"].as_str().unwrap().parse().unwrap();
        let analysis = crate::analysis(&instance);
        let classes: Value = Class::ALL
            .iter()
            .map(|&class| (class.key(), analysis.verdict(class).holds()))
            .collect();
        let layers: Value = analysis
            .layers()
            .iter()
            .map(|layer| layer.iter().map(|&i| instance.name(i)).collect::<Value>())
            .collect();
        let found = arcs(&instance, &Limits::default());
        let with_arcs = found
            .pairs()
            .iter()
            .filter(|pair| pair.kind != Some(ArcKind::None));
        let kinds: Value = with_arcs
            .map(|pair| {
                (
                    pair.between.map(|i| instance.name(i)).join(" "),
                    json!(pair.kind),
                )
            })
            .collect();
        let expected = ["classes", "layers", "fixed", "arcs"].map(|field| case[field].clone());
        assert_eq!(
            [classes, layers, json!(analysis.layers().fixed()), kinds],
            expected,
            "{}",
            case["name"]
        );
    }
}
