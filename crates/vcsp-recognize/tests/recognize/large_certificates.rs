//! Instances too large for the checker to enumerate, and structures whose evidence could explode.

use serde_json::{Value, json};
use vcsp_core::testing::sample;
use vcsp_core::{Builder, Instance, Literal};
use vcsp_recognize::{Certificate, Class, Limits, arcs, check, try_arcs};

fn bare_certificate(count: usize, classes: Value) -> Value {
    json!({
        "format": "vcsp-certificate", "version": 1, "classes": classes, "layers": [],
        "fixed": "-".repeat(count), "peak": null, "wavering": null, "core": null, "tie": null, "arcs": [],
    })
}

fn is_refuted(instance: &Instance, certificate: Value) -> bool {
    check(instance, &serde_json::from_value(certificate).unwrap()).is_err()
}

#[test]
fn a_false_claim_of_absence_is_refuted_past_the_size_that_is_enumerated() {
    const COUNT: usize = 20;
    for seed in 0..150 {
        let (small, cube) = sample(seed, 5, 2 + seed as usize % 2);
        let mut padded = Builder::new(COUNT);
        for term in small.terms() {
            padded.add_term(&term).unwrap();
        }
        for variable in cube.count..COUNT {
            padded.add(1, &[variable]).unwrap();
        }
        let padded = padded.build().unwrap();
        for (class, holds) in Class::ALL.iter().zip(cube.classes()).skip(2) {
            let claim = bare_certificate(COUNT, json!({class.key(): true}));
            assert_eq!(is_refuted(&padded, claim), !holds, "{class}, seed {seed}");
        }
    }
}

#[test]
fn a_false_layer_of_long_parities_is_refuted_at_the_peak_or_elsewhere() {
    const COUNT: usize = 30;
    let all: Vec<usize> = (0..COUNT).collect();
    // With one sign a flip improves the claimed peak. With the other, only other backgrounds object.
    for sign in [1, -1] {
        let mut builder = Builder::new(COUNT);
        builder.add(1, &[0]).unwrap();
        builder.add_parity(2 * sign, &all[..COUNT - 1]).unwrap();
        builder.add_parity(-2 * sign, &all).unwrap();
        for variable in 1..COUNT {
            builder.add(100, &[variable]).unwrap();
        }
        let instance = builder.build().unwrap();
        let mut claim = bare_certificate(COUNT, json!({"conditionally_smooth": true}));
        claim["layers"] = json!([instance.names().collect::<Vec<_>>()]);
        claim["fixed"] = json!("1".repeat(COUNT));
        assert!(is_refuted(&instance, claim));
    }
}

#[test]
fn a_hubs_certificate_grows_linearly_and_still_holds() {
    let bytes = [600, 1800].map(|leaves| {
        let mut builder = Builder::new(leaves + 1);
        for leaf in 1..=leaves {
            builder.add_parity(1, &[0, leaf]).unwrap();
        }
        let hub = builder.build().unwrap();
        let limits = Limits::default();
        let arcs = arcs(&hub, &limits);
        let certificate = Certificate::new(&hub, &crate::analysis(&hub), Some(&arcs), &limits);
        assert!(check(&hub, &certificate).is_ok() && certificate.arc_count() > 0);
        json!(certificate).to_string().len()
    });
    assert!(bytes[1] < 3 * bytes[0], "{bytes:?}");
}

#[test]
fn the_pairs_of_a_long_term_are_refused() {
    let literals: Vec<Literal> = (0..6000).map(|i| Literal::new(i, false)).collect();
    let mut builder = Builder::new(literals.len());
    builder.add_product(1, &literals).unwrap();
    assert!(try_arcs(&builder.build().unwrap(), &Limits::default()).is_err());
}

#[test]
fn results_serialise() {
    let instance: Instance = "vcsp 1\nvariables a b\n3 a\n1 b\n-2 a b".parse().unwrap();
    let analysis = json!(crate::analysis(&instance));
    assert_eq!(
        analysis["layers"],
        json!({"layers": [[0], [1]], "fixed": "10", "verdict": "yes"})
    );
    assert_eq!(analysis["smooth"]["no"]["wavers"]["variable"], 1);
    assert_eq!(
        json!(arcs(&instance, &Limits::default()))["pairs"][0]["kind"],
        "forward"
    );
}
