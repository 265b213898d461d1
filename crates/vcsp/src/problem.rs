//! An instance together with how it was read, and the ways to show its assignments to people.

use std::hint::black_box;
use std::io::Read;
use std::path::Path;
use std::sync::Arc;

use serde::Serialize;
use vcsp_core::formats::{self, Format, Loaded, ReadOptions};
use vcsp_core::{Assignment, Instance, Value};
use vcsp_search::{Rule, Search, Start};

use crate::error::{Result, ensure};
use crate::text::{count, safe};

/// Each run keeps its assignment in memory.
const MOST_RUNS: usize = 10_000_000;

/// What the calls work on: an instance, and what its file said about it. Cloning is cheap.
#[derive(Clone, Debug)]
pub struct Problem(Arc<Parts>);

#[derive(Debug)]
struct Parts {
    name: String,
    loaded: Loaded,
}

/// What an assignment means in its file's own terms, beyond its bits.
#[derive(Serialize)]
pub(crate) struct Meaning {
    #[serde(skip_serializing_if = "Option::is_none")]
    genotype: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violated: Option<u64>,
}

/// An assignment as every result's JSON gives it.
#[derive(Serialize)]
pub(crate) struct Point<'a> {
    assignment: &'a Assignment,
    value: &'a Value,
    #[serde(flatten)]
    meaning: Meaning,
}

impl From<Instance> for Problem {
    fn from(instance: Instance) -> Self {
        Self::new("instance", instance.into())
    }
}

impl Problem {
    /// Reads a file in any format.
    ///
    /// # Errors
    ///
    /// If the file cannot be opened, is damaged, or is ambiguous and `options` do not settle it.
    pub fn read(path: impl AsRef<Path>, options: &ReadOptions) -> Result<Self> {
        let path = path.as_ref();
        Ok(Self::new(
            path.display(),
            formats::read_path(path, options)?,
        ))
    }

    /// Reads a stream, which results and errors call `name`.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn from_reader(name: &str, stream: impl Read, options: &ReadOptions) -> Result<Self> {
        let loaded =
            formats::read(stream, options).map_err(|error| error.in_file(Path::new(name)))?;
        Ok(Self::new(name, loaded))
    }

    fn new(name: impl ToString, loaded: Loaded) -> Self {
        let name = name.to_string();
        Self(Arc::new(Parts { name, loaded }))
    }

    /// The instance.
    pub fn instance(&self) -> &Instance {
        &self.0.loaded.instance
    }

    /// The path of its file, or the name of its stream.
    pub fn name(&self) -> &str {
        &self.0.name
    }

    /// The format that it was read as.
    pub fn format(&self) -> Format {
        self.0.loaded.format
    }

    /// Each guess or change in the reading that a user should hear about.
    pub fn notes(&self) -> &[String] {
        &self.0.loaded.notes
    }

    /// What is to be maximised or minimised, in a few words.
    pub fn objective(&self) -> &str {
        &self.0.loaded.objective
    }

    /// The notes that are guesses. Each names the option that overrides it.
    pub fn assumed(&self) -> &[String] {
        &self.0.loaded.assumed
    }

    /// A variable's bit in the file's own terms: a spin, an allele, a value's name, or the digit.
    /// Panics if the index is out of range.
    pub fn value_name(&self, variable: usize, bit: bool) -> &str {
        self.0.loaded.value_name(variable, bit)
    }

    /// The assignment that a search with this seed would start from.
    ///
    /// # Errors
    ///
    /// If the start has the wrong length, or is a table's gap.
    pub fn assignment_of(&self, start: &Start, seed: u64) -> Result<Assignment> {
        let search = Search::default()
            .start(start.clone())
            .seed(seed)
            .max_steps(0);
        Ok(search.run(self.instance(), &Rule::LowestIndex)?.start)
    }

    pub(crate) fn violations(&self) -> Option<&Instance> {
        self.0.loaded.violations.as_ref()
    }

    /// Refuses work that would abort for want of memory, by asking for that memory without using it.
    pub(crate) fn check_room_for(&self, runs: usize) -> Result<()> {
        const WORKING_BYTES_PER_VARIABLE: usize = 64;
        const BYTES_PER_RUN: usize = 256;
        check_run_count(runs)?;
        let variables = self.instance().variable_count();
        // A run keeps its start and its end.
        let bytes = (2 * variables + BYTES_PER_RUN)
            .saturating_mul(runs)
            .saturating_add(WORKING_BYTES_PER_VARIABLE * variables);
        let mut probe = Vec::<u8>::new();
        let fits = probe.try_reserve_exact(bytes).is_ok();
        black_box(probe);
        ensure!(
            fits,
            "there is not enough memory: {} on {} would need about {} MiB",
            count(runs, "run"),
            count(variables, "variable"),
            bytes >> 20
        );
        Ok(())
    }

    pub(crate) fn point<'a>(&self, assignment: &'a Assignment, value: &'a Value) -> Point<'a> {
        Point {
            assignment,
            value,
            meaning: self.meaning(assignment),
        }
    }

    /// What a variable's bit stands for: a table's own letter, or the digit.
    pub(crate) fn allele(&self, variable: usize, bit: bool) -> String {
        match self.instance().alleles() {
            Some(alleles) => safe(&alleles[variable][usize::from(bit)]),
            None => u8::from(bit).to_string(),
        }
    }

    /// The instance's size and sense, in a phrase.
    pub(crate) fn size(&self) -> String {
        let instance = self.instance();
        let variables = instance.variable_count();
        let size = if instance.is_table() {
            let all = 1u64 << variables;
            let loci = if variables == 1 { "locus" } else { "loci" };
            format!(
                "{variables} {loci}, {} of {all} genotypes measured",
                all - instance.missing_count()
            )
        } else {
            format!(
                "{}, {}, arity {}",
                count(variables, "variable"),
                count(instance.term_count(), "term"),
                instance.arity()
            )
        };
        format!("{size}, to {}", instance.sense())
    }

    pub(crate) fn meaning(&self, assignment: &Assignment) -> Meaning {
        let violated = self
            .violations()
            .and_then(|count| count.value(assignment).ok()?.to_integer()?.try_into().ok());
        Meaning {
            genotype: self
                .instance()
                .alleles()
                .map(|_| self.instance().spell(assignment)),
            violated,
        }
    }

    /// An assignment for people: in the file's letters, and cut short if long.
    pub(crate) fn show(&self, assignment: &Assignment) -> String {
        const MOST_SHOWN: usize = 128;
        if assignment.len() > MOST_SHOWN {
            let start: Assignment = assignment.bits()[..MOST_SHOWN / 2]
                .iter()
                .copied()
                .collect();
            return format!("{start}... (--json gives all {} bits)", assignment.len());
        }
        if assignment.is_empty() {
            "(empty)".to_owned()
        } else {
            safe(&self.instance().spell(assignment))
        }
    }

    /// A value with its assignment, and any hard constraints that it breaks.
    pub(crate) fn show_result(&self, value: &Value, assignment: &Assignment) -> String {
        let broken = self
            .meaning(assignment)
            .violated
            .map(|broken| match broken {
                0 => ", which meets every hard constraint".to_owned(),
                _ => format!(
                    ", which breaks {}",
                    count(broken as usize, "hard constraint")
                ),
            });
        format!(
            "{value} at {}{}",
            self.show(assignment),
            broken.unwrap_or_default()
        )
    }

    pub(crate) fn variable(&self, variable: usize) -> String {
        safe(&self.instance().name(variable))
    }

    /// Some variables' names, and how many more there are.
    pub(crate) fn variables(&self, variables: impl Iterator<Item = usize>) -> String {
        crate::text::some_of(variables, 8, |variable| self.variable(variable))
    }
}

pub(crate) fn check_run_count(runs: usize) -> Result<()> {
    ensure!(
        (1..=MOST_RUNS).contains(&runs),
        "the option `runs` must be from 1 to 10 million"
    );
    Ok(())
}
