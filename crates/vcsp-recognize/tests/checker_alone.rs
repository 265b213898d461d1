//! The checker, compiled with no recogniser beside it. If it called one, this would not build.

#[path = "../src/checker/mod.rs"]
mod checker;

#[path = "../src/certificate"]
mod certificate {
    pub mod format;
}

#[path = "../src/classes"]
mod classes {
    pub mod class;
}

#[path = "../src/domains"]
mod domains {
    pub mod test;
}

#[test]
fn the_checker_verifies_a_stored_certificate_on_its_own() {
    let instance = include_str!("../../../fixtures/v1/layers.vcsp")
        .parse()
        .unwrap();
    let stored = include_str!("../../../fixtures/v1/layers.certificate.json");
    let claims = checker::check(&instance, &serde_json::from_str(stored).unwrap()).unwrap();
    assert!(claims.len() > 6 && claims.iter().all(|claim| claim.is_proved));

    let text = include_bytes!("../../../fixtures/v2/sum.vcsp");
    let loaded = vcsp_core::formats::read_any(&text[..], "sum.vcsp", &Default::default()).unwrap();
    let vcsp_core::domains::AnyInstance::Domains(instance) = loaded.instance else {
        panic!("it has three values")
    };
    let stored = include_str!("../../../fixtures/v2/sum.certificate.json");
    let claims = checker::check_domains(&instance, &serde_json::from_str(stored).unwrap()).unwrap();
    assert!(claims.len() > 2 && claims.iter().all(|claim| claim.is_proved));
}
