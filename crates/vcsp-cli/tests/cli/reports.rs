//! What can be told of a report without a browser. `cargo xtask external` opens them in one.

use crate::Folder;

#[test]
fn a_small_instance_is_drawn_and_a_large_one_summarised() {
    let folder = Folder::new();
    let small = folder.text("report fixtures/stuck-core.vcsp -o -");
    assert_eq!(
        [
            small.matches("<svg").count(),
            small.matches("in the core</title>").count(),
            small.matches(">★").count()
        ],
        [5, 3, 3]
    );
    folder.text("gen conditionally-smooth --size 500 -o large.vcsp");
    let large = folder.text("report large.vcsp -o -");
    assert!(large.contains("too large to draw") && large.len() < 400_000);
}

#[test]
fn names_are_escaped() {
    let folder = Folder::new();
    folder.write(
        "sly.csv",
        "<script>,b,fitness\n<i>,0,1\n<i>,1,2\n&,0,4\n&,1,3\n",
    );
    folder.write(
        "sly-experiment.csv",
        folder
            .read("fixtures/v1/experiment.csv")
            .replace("steepest", "<script>")
            .replace("haken-luby", "<i>"),
    );
    for file in ["sly.csv", "sly-experiment.csv"] {
        let page = folder.text(&format!("report {file} --loci 1,2 -o -"));
        assert!(
            page.contains("&lt;script&gt;") && !page.contains("<script") && !page.contains("<i>"),
            "{file}"
        );
    }
}
