//! Files that a release stored open whole today.

use std::fs;

use anyhow::{Result, ensure};

use super::release::Release;
use super::results::compare;
use crate::shell::{Vcsp, root};

pub fn check(release: &Release, today: &Vcsp) -> Result<()> {
    let released = &release.vcsp;
    let frozen = release
        .fixtures
        .iter()
        .filter(|path| path.starts_with("fixtures/v"));
    for path in frozen {
        ensure!(
            fs::read(root().join(path)).ok() == Some(fs::read(release.source.join(path))?),
            "{path} was edited or removed, and it is frozen"
        );
    }
    let hand_over = |file: &str| fs::copy(released.path(file), today.path(file));
    for file in release.instances() {
        for stored in ["stored.vcspb", "stored.vcsp.gz"] {
            // A table with gaps has no text form.
            if released
                .text(&format!("convert {file} -o {stored}"))
                .is_err()
            {
                continue;
            }
            released.text(&format!(
                "analyze {stored} --arcs --certificate stored.json"
            ))?;
            hand_over(stored)?;
            hand_over("stored.json")?;
            compare(&format!("check {stored} stored.json"), released, today)?;
            // The binary format holds all of an instance, so equal bytes mean that none was lost.
            compare(&format!("convert {stored} -o again.vcspb"), released, today)?;
            ensure!(
                fs::read(released.path("again.vcspb"))? == fs::read(today.path("again.vcspb"))?,
                "{file}, stored as {stored}, now opens as another instance"
            );
        }
    }
    for name in ["layers", "terms"] {
        today.text(&format!(
            "check fixtures/v1/{name}.vcsp fixtures/v1/{name}.certificate.json"
        ))?;
    }
    today.text("report fixtures/v1/experiment.csv -o stored.html")?;
    check_resuming(released, today)?;
    println!("ok  instances, certificates and experiments open whole");
    Ok(())
}

/// Today's code finishes an experiment that the release began.
fn check_resuming(released: &Vcsp, today: &Vcsp) -> Result<()> {
    let experiment =
        "experiment matousek --sizes 3..8 --rules random-facet,zadeh --runs 2 -o begun.csv";
    released.text(experiment)?;
    let whole = fs::read(released.path("begun.csv"))?;
    fs::write(today.path("begun.csv"), &whole[..whole.len() / 2])?;
    ensure!(
        today.json(experiment)?["resumed"] != 0,
        "no stored row was kept"
    );
    ensure!(
        fs::read(today.path("begun.csv"))? == whole,
        "a resumed experiment differs"
    );
    Ok(())
}
