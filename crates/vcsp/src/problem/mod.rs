//! An instance together with how it was read.

mod show;

use std::borrow::Cow;
use std::hint::black_box;
use std::io::Read;
use std::path::Path;
use std::sync::{Arc, OnceLock};

use serde::Serialize;
use vcsp_core::domains::{AnyAssignment, AnyInstance, DomainInstance, Point};
use vcsp_core::formats::{self, Format, Loaded, ProblemKind, Query, ReadOptions};
use vcsp_core::{Instance, Value};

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
    loaded: Loaded<AnyInstance>,
    /// A Boolean table in the form that serves tables of any alleles, once that is needed.
    table: OnceLock<Option<DomainInstance>>,
}

/// What an assignment means in its file's own terms, beyond its bits.
#[derive(Clone, Debug, Serialize)]
pub(crate) struct Meaning {
    #[serde(skip_serializing_if = "Option::is_none")]
    genotype: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub violated: Option<u64>,
}

/// An assignment as every result's JSON gives it.
#[derive(Serialize)]
pub(crate) struct Valued<'a> {
    assignment: &'a AnyAssignment,
    value: Value,
    #[serde(flatten)]
    meaning: Meaning,
}

impl<I: Into<AnyInstance>> From<I> for Problem {
    fn from(instance: I) -> Self {
        Self::new("instance", instance.into().into())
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
            formats::read_any_path(path, options)?,
        ))
    }

    /// Reads a stream, which results and errors call `name`. The extension of that counts as a file's would.
    ///
    /// # Errors
    ///
    /// As [`read`](Self::read).
    pub fn from_reader(name: &str, stream: impl Read, options: &ReadOptions) -> Result<Self> {
        Ok(Self::new(name, formats::read_any(stream, name, options)?))
    }

    /// A model that was built in memory, which results call `name` and describe by `objective`.
    #[doc(hidden)]
    pub fn of_model(name: &str, instance: Instance, objective: String, kind: ProblemKind) -> Self {
        let mut loaded = Loaded::from(AnyInstance::from(instance));
        loaded.objective = objective;
        if kind == ProblemKind::Ising {
            loaded.name_bits_as_spins();
        }
        Self::new(name, loaded)
    }

    fn new(name: impl ToString, loaded: Loaded<AnyInstance>) -> Self {
        Self(Arc::new(Parts {
            name: name.to_string(),
            loaded,
            table: OnceLock::new(),
        }))
    }

    /// The instance.
    pub fn instance(&self) -> &AnyInstance {
        &self.0.loaded.instance
    }

    /// The instance, for code that only Boolean problems reach.
    pub(crate) fn boolean(&self) -> &Instance {
        self.instance()
            .as_boolean()
            .unwrap_or_else(|| unreachable!("the caller has seen that it is Boolean"))
    }

    /// A table of measurements, whatever its alleles. `None` for a sum.
    pub(crate) fn table(&self) -> Option<&DomainInstance> {
        match self.instance() {
            AnyInstance::Domains(instance) => Some(instance).filter(|instance| instance.is_table()),
            AnyInstance::Boolean(instance) => self
                .0
                .table
                .get_or_init(|| instance.is_table().then(|| instance.tabulate().ok())?)
                .as_ref(),
        }
    }

    /// Every value as a table, if it is one or has at most this many assignments.
    pub(crate) fn listed(&self, most: usize) -> Result<Option<Cow<'_, DomainInstance>>> {
        Ok(match self.instance() {
            _ if let Some(table) = self.table() => Some(Cow::Borrowed(table)),
            instance if !instance.can_list(most) => None,
            AnyInstance::Boolean(instance) => Some(Cow::Owned(instance.tabulate()?)),
            AnyInstance::Domains(instance) => Some(Cow::Owned(instance.tabulate()?)),
        })
    }

    /// The standard error of each of a table's measurements, if the file gives them.
    pub(crate) fn errors(&self) -> Option<&[f64]> {
        self.0.loaded.errors.as_deref()
    }

    pub(crate) fn median_error(&self) -> Option<f64> {
        let mut sorted = self.errors()?.to_vec();
        sorted.sort_unstable_by(f64::total_cmp);
        sorted.get(sorted.len() / 2).copied()
    }

    pub(crate) fn read_queries(&self, name: &str, stream: impl Read) -> Result<Vec<Query>> {
        Ok(formats::read_queries(&self.0.loaded, stream, name)?)
    }

    pub(crate) fn over_floor(&self) -> Option<&[f64]> {
        self.0.loaded.over_floor.as_deref()
    }

    pub(crate) fn has_constraints(&self) -> bool {
        self.instance().hard_constraints().is_some() || self.instance().program().is_some()
    }

    /// One of the instance's values as it is reported. For a program, that is the objective alone.
    pub(crate) fn reported(&self, value: &Value) -> Value {
        self.instance()
            .as_domains()
            .map_or_else(|| value.clone(), |instance| instance.objective_of(value))
    }

    /// A target that no assignment meets while it breaks a linear constraint.
    pub(crate) fn feasible_target(&self, target: &Value) -> Value {
        self.instance().as_domains().map_or_else(
            || target.clone(),
            |instance| instance.feasible_target(target),
        )
    }

    /// The names of the linear constraints that an assignment breaks. `None` unless the instance is a program.
    pub(crate) fn broken(&self, assignment: &AnyAssignment) -> Option<Vec<String>> {
        Some(
            self.instance()
                .program()?
                .broken(&assignment.to_point())
                .map(|row| row.name.clone())
                .collect(),
        )
    }

    /// What its file says that a file in this format will not.
    pub(crate) fn lost_in_writing(&self, format: Format) -> Option<&'static str> {
        self.instance().hard_constraints().filter(|_| !matches!(format, Format::Native | Format::Binary)).map(|_| "the hard constraints are written as plain penalties, so a result from the new file will not say whether it meets them")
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

    /// A variable's value in the file's own terms: a spin, an allele, a value's name, or the digit.
    ///
    /// Panics if either is out of range.
    pub fn value_name(&self, variable: usize, value: u16) -> Cow<'_, str> {
        self.0.loaded.name_of_value(variable, value)
    }

    pub(crate) fn find_spelled(&self, spelling: &str) -> Option<Point> {
        self.0.loaded.find_spelled(spelling)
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

    pub(crate) fn valued<'a>(&self, assignment: &'a AnyAssignment, value: &Value) -> Valued<'a> {
        Valued {
            assignment,
            value: self.reported(value),
            meaning: self.meaning(assignment),
        }
    }

    /// An assignment with its value and its meaning, as JSON.
    pub(crate) fn to_json(&self, assignment: &AnyAssignment) -> serde_json::Value {
        let mut fields = serde_json::json!(self.meaning(assignment));
        fields["assignment"] = serde_json::json!(assignment);
        fields["value"] = serde_json::json!(
            self.instance()
                .value(assignment)
                .ok()
                .map(|value| self.reported(&value))
        );
        fields
    }

    pub(crate) fn assignment(&self, point: &Point) -> AnyAssignment {
        self.instance().assignment(point.clone())
    }

    /// What a variable's bit stands for: a table's own letter, or the digit.
    pub(crate) fn allele(&self, variable: usize, bit: bool) -> String {
        match self.boolean().alleles() {
            Some(alleles) => safe(&alleles[variable][usize::from(bit)]),
            None => u8::from(bit).to_string(),
        }
    }

    /// The instance's size and sense, in a phrase.
    pub(crate) fn size(&self) -> String {
        let variables = self.instance().variable_count();
        let loci = format!(
            "{variables} {}",
            if variables == 1 { "locus" } else { "loci" }
        );
        let size = match self.instance() {
            AnyInstance::Boolean(instance) if instance.is_table() => {
                format!(
                    "{loci}, {} of {} genotypes measured",
                    (1u64 << variables) - instance.missing_count(),
                    1u64 << variables
                )
            }
            AnyInstance::Boolean(instance) => format!(
                "{}, {}, arity {}",
                count(variables, "variable"),
                count(instance.term_count(), "term"),
                instance.arity()
            ),
            AnyInstance::Domains(instance) if let Some(program) = instance.program() => {
                let integers = instance
                    .variables()
                    .sizes()
                    .filter(|&size| size != 2)
                    .count();
                let kinds = if integers == 0 {
                    String::new()
                } else {
                    format!(" ({integers} with other than two values)")
                };
                let rows = count(program.rows().len(), "linear constraint");
                format!(
                    "{}{kinds}, {}, {rows}",
                    count(variables, "variable"),
                    count(program.terms().len(), "term")
                )
            }
            AnyInstance::Domains(instance) => {
                let sizes = instance.variables().sizes();
                let sizes = match (sizes.clone().min().unwrap_or(0), sizes.max().unwrap_or(0)) {
                    (least, most) if least == most => most.to_string(),
                    (least, most) => format!("{least} to {most}"),
                };
                if instance.is_table() {
                    let all = crate::text::huge(&instance.variables().assignment_count());
                    format!(
                        "{loci} of {sizes} alleles, {} of {all} genotypes measured",
                        instance.measured_count()
                    )
                } else {
                    let arities = instance.arities();
                    format!(
                        "{} of {sizes} values, {}, arity {}",
                        count(variables, "variable"),
                        count(arities.len(), "cost table"),
                        arities.iter().max().unwrap_or(&1)
                    )
                }
            }
        };
        format!("{size}, to {}", self.instance().sense())
    }

    pub(crate) fn meaning(&self, assignment: &AnyAssignment) -> Meaning {
        Meaning {
            genotype: self.spell(assignment),
            violated: self.violated(assignment),
        }
    }

    /// How many hard constraints an assignment breaks, if there are any.
    pub(crate) fn violated(&self, assignment: &AnyAssignment) -> Option<u64> {
        if let Some(program) = self.instance().program() {
            return Some(program.broken(&assignment.to_point()).count() as u64);
        }
        let constraints = self.instance().hard_constraints()?;
        Some(constraints.broken_count(assignment.to_point().values()) as u64)
    }

    fn spell(&self, assignment: &AnyAssignment) -> Option<String> {
        let could_have_names = self.instance().as_boolean().is_none_or(Instance::is_table);
        let point = could_have_names.then(|| assignment.to_point())?;
        let domains = self.instance().as_domains();
        let Some(program) = domains.filter(|instance| instance.program().is_some()) else {
            return self.0.loaded.spell(&point);
        };
        // A program's integers 2 and 0 must not be run together, as letters are.
        let numbers = (0..point.len()).map(|variable| self.value_name(variable, point[variable]));
        let has_own_numbers = program.variables().has_value_names();
        has_own_numbers.then(|| numbers.collect::<Vec<_>>().join(" "))
    }
}

pub(crate) fn check_run_count(runs: usize) -> Result<()> {
    ensure!(
        (1..=MOST_RUNS).contains(&runs),
        "the option `runs` must be from 1 to 10 million"
    );
    Ok(())
}
