//! What a column's name says that it holds.

use super::marks::is_one_of;

pub const FITNESS_NAMES: [&str; 3] = ["fitness", "phenotype", "phenotypes"];
/// The usual names in deep mutational scans. They count only where the column has no rival of the first kind.
pub const SCORE_NAMES: [&str; 2] = ["dms_score", "score"];
pub const SEQUENCE_NAMES: [&str; 10] = [
    "sequence",
    "sequences",
    "seq",
    "genotype",
    "genotypes",
    "haplotype",
    "nt_seq",
    "aa_seq",
    "mutated_sequence",
    "aa_sequence",
];
pub const LIST_NAMES: [&str; 9] = [
    "mutant",
    "mutants",
    "mutation",
    "mutations",
    "variant",
    "variants",
    "hgvs_nt",
    "hgvs_pro",
    "aa_substitutions",
];
pub const INDEX_NAMES: [&str; 6] = ["", "#", "id", "index", "row", "unnamed: 0"];
pub const WILD_TYPE_NAMES: [&str; 6] = [
    "wt",
    "is_wt",
    "wildtype",
    "wild_type",
    "wild type",
    "is_wildtype",
];

/// A name's words, in lower case and without digits: `SD(rep_2)` has `sd` and `rep`.
fn words(name: &str) -> Vec<String> {
    name.split(|c: char| !c.is_alphabetic())
        .filter(|word| !word.is_empty())
        .map(str::to_lowercase)
        .collect()
}

fn has_word(name: &str, wanted: &[&str]) -> bool {
    words(name).iter().any(|word| is_one_of(wanted, word))
}

/// A name without its numbers, which `pos1` and `pos2` share.
pub fn stem(name: &str) -> String {
    words(name).join(" ")
}

pub fn is_variance(name: &str) -> bool {
    // `var1` is more likely a variable.
    has_word(name, &["variance"])
        || (has_word(name, &["var"]) && (stem(name) != "var" || name.len() == 3))
}

pub fn is_error(name: &str) -> bool {
    let marks = [
        "sd",
        "se",
        "sem",
        "sigma",
        "std",
        "stdev",
        "stddev",
        "stderr",
        "stdeviations",
        "deviation",
        "error",
        "err",
    ];
    has_word(name, &marks) || is_variance(name)
}

/// Whether an error column gives the spread of single replicates, and not the error of their mean.
pub fn is_deviation(name: &str) -> bool {
    is_variance(name) || !has_word(name, &["se", "sem", "stderr", "error", "err", "sigma"])
}

pub fn counts_replicates(name: &str) -> bool {
    is_one_of(
        &["n replicates", "n reps", "num replicates", "replicates"],
        &stem(name),
    )
}

/// A count of mutations, reads or replicates.
pub fn is_count(name: &str) -> bool {
    let words = words(name);
    counts_replicates(name)
        || has_word(name, &["nham", "count", "counts", "reads"])
        || (words.len() > 1 && is_one_of(&["n", "num"], &words[0]))
}

/// `rep1`, `R2` or `growth_replicate_3`.
pub fn is_replicate(name: &str) -> bool {
    has_word(name, &["rep", "repl", "replicate", "trial"]) || (stem(name) == "r" && name.len() > 1)
}

/// A column that tells apart measurements of one same thing.
pub fn tells_repeats_apart(name: &str) -> bool {
    let marks = [
        "plate",
        "batch",
        "library",
        "lib",
        "barcode",
        "well",
        "run",
        "clone",
        "sample",
        "accession",
        "id",
        "note",
        "notes",
        "comment",
    ];
    is_one_of(&INDEX_NAMES, name) || is_replicate(name) || has_word(name, &marks)
}

/// A column that tells apart measurements of different things.
pub fn is_condition(name: &str) -> bool {
    let marks = [
        "drug",
        "antibiotic",
        "environment",
        "env",
        "condition",
        "treatment",
        "medium",
        "media",
        "temperature",
        "temp",
        "concentration",
        "conc",
        "dose",
        "trait",
        "assay",
        "antigen",
        "ligand",
        "day",
        "time",
        "timepoint",
    ];
    has_word(name, &marks)
}

/// A column that often has few values, and is not a locus.
pub fn is_label(name: &str) -> bool {
    let labels = [
        "rep",
        "replicate",
        "plate",
        "batch",
        "trial",
        "library",
        "label",
        "is_wt",
        "significant",
        "stop",
    ];
    is_one_of(&labels, name)
        || is_condition(name)
        || is_count(name)
        || name.to_lowercase().ends_with("_bin")
}
