//! What a list of pairs or a matrix means, where its format does not say.
//!
//! The user's word comes first, then the format's convention, then the habit of the field, which is
//! stated as an assumption. With no habit, or where the habit makes the problem trivial, it is refused.

use crate::formats::context::Context;
use crate::formats::quadratic::entries::Entries;
use crate::formats::quadratic::formula::Formula;
use crate::formats::{Format, ProblemKind, ReadError};
use crate::number::units::Sense;

const CHOICES: &str = "say what it means with the option `problem=cut`, the option `problem=qubo` or the option `problem=ising`";

/// What a list showed, beside its entries.
#[derive(Default)]
pub struct ListSigns {
    /// It starts with `n m`.
    pub has_counts: bool,
    pub has_column_names: bool,
    /// It has labels, no weights, networkx's attributes, or columns named as a graph's are.
    pub looks_like_graph: bool,
    /// What a `# vartype` comment said.
    pub vartype: Option<ProblemKind>,
}

pub fn of_list(
    entries: &Entries,
    signs: &ListSigns,
    claimed: Option<Format>,
    context: &mut Context,
) -> Result<(Format, Formula), ReadError> {
    if let Some(kind) = signs.vartype {
        return Ok((Format::Coo, Formula::of(kind)));
    }
    let convention = claimed.and_then(|format| Some((format, convention(format)?)));
    let loops = entries.loop_count();
    if let Some(kind) = context.options.problem {
        if let Some(agreed) = convention.filter(|(_, formula)| formula.kind == kind) {
            return Ok(agreed);
        }
        if kind == ProblemKind::Qubo && signs.has_counts {
            context.assume("each entry counts once; if those off the diagonal count twice, as in Biq Mac and MQLib, use the option `format=biqmac`");
        }
        return Ok((claimed.unwrap_or(Format::EdgeList), Formula::of(kind)));
    }
    if let Some((format, formula)) = convention {
        qualify(format, loops, context);
        return Ok((format, formula));
    }
    let is_graph_file =
        context.extension.as_deref().and_then(Format::of_extension) == Some(Format::EdgeList);
    let (has_positive, has_negative) = entries.signs();
    let is_bare = !signs.has_column_names && !signs.looks_like_graph && !is_graph_file;
    if is_bare && signs.has_counts {
        return Ok(counted_list(loops, has_negative, context));
    }
    let is_cut = is_graph_file || (loops == 0 && (signs.looks_like_graph || !has_negative));
    if is_cut {
        if !has_positive && has_negative && context.options.sense.is_none() {
            return Err(refusal(
                "a list of edges with no positive weight, whose greatest cut is empty",
            ));
        }
        assume_cut("a list of edges", context);
        note_loops(loops, context);
        return Ok((Format::EdgeList, Formula::of(ProblemKind::Cut)));
    }
    if signs.looks_like_graph {
        return Err(refusal(
            "a list of edges, but it has loops, as a QUBO or an Ising model does",
        ));
    }
    if !is_bare && !has_negative && context.options.sense != Some(Sense::Maximize) {
        return Err(refusal(
            "a list of `i j weight` with no negative weight, whose least value as a QUBO is 0 (for two loci and a fitness, use the option `format=table`)",
        ));
    }
    context.assume(format!(
        "this list of `i j weight` was taken for a QUBO on bits{}; for spins use the option `problem=ising`, and for a graph the option `problem=cut`",
        triviality(has_negative, context)
    ));
    let format = if is_bare {
        claimed.unwrap_or(Format::Coo)
    } else {
        Format::EdgeList
    };
    Ok((format, Formula::of(ProblemKind::Qubo)))
}

fn convention(format: Format) -> Option<Formula> {
    match format {
        Format::MaxCut => Some(Formula::of(ProblemKind::Cut)),
        Format::BiqMac | Format::Qs => Some(Formula::one_triangle(ProblemKind::Qubo)),
        Format::Coo => Some(Formula::of(ProblemKind::Qubo)),
        Format::Qubist => Some(Formula::of(ProblemKind::Ising)),
        Format::SpinGlass => Some(Formula::spin_glass()),
        _ => None,
    }
}

/// States what a format's convention leaves open.
fn qualify(format: Format, loops: usize, context: &mut Context) {
    match format {
        Format::MaxCut => note_loops(loops, context),
        Format::Coo => context.assume("with no `# vartype=` line, the variables were taken to be BINARY; for spins use the option `problem=ising`"),
        Format::BiqMac if context.extension.as_deref() == Some("bq") => assume_minimum(context),
        _ => {}
    }
}

/// `n m` and then `i j w`: Gset's cuts and Biq Mac's QUBOs look alike, but for the diagonal.
fn counted_list(loops: usize, has_negative: bool, context: &mut Context) -> (Format, Formula) {
    if loops == 0 {
        context.assume("with no diagonal entry this was taken for a cut; for a QUBO use the option `format=biqmac`, and for spins the option `problem=ising`");
        return (Format::MaxCut, Formula::of(ProblemKind::Cut));
    }
    context.assume(format!(
        "this has diagonal entries, which a cut has not, so it was taken for Biq Mac's QUBO{}; otherwise use the option `problem=cut`, the option `problem=qubo` or the option `problem=ising`",
        triviality(has_negative, context)
    ));
    assume_minimum(context);
    (Format::BiqMac, Formula::one_triangle(ProblemKind::Qubo))
}

fn triviality(has_negative: bool, context: &Context) -> &'static str {
    if has_negative || context.options.sense == Some(Sense::Maximize) {
        ""
    } else {
        ", although with no negative weight its minimum is simply 0"
    }
}

fn assume_minimum(context: &mut Context) {
    if context.options.sense.is_none() {
        context.assume("it is minimised, as in Biq Mac; MQLib maximises this layout, as does the option `sense=maximize`");
    }
}

fn assume_cut(what: &str, context: &mut Context) {
    context.assume(format!("{what} was taken for a cut; otherwise use the option `problem=qubo` or the option `problem=ising`"));
}

fn note_loops(loops: usize, context: &mut Context) {
    if loops > 0 {
        context.assume(format!("loops, which no cut crosses, were left out ({loops} in all); if this is a QUBO, use the option `format=biqmac` or the option `problem=qubo`"));
    }
}

/// A DIMACS file holds a graph, and may be meant for cliques or colourings.
pub fn of_graph(context: &mut Context) -> Formula {
    if context.options.problem.is_none() {
        assume_cut(
            "this graph, which may be meant for a clique or a colouring,",
            context,
        );
    }
    Formula::of(context.options.problem.unwrap_or(ProblemKind::Cut))
}

/// `is_pattern` means that the file lists where the entries are, and gives no weights.
pub fn of_matrix(
    entries: &Entries,
    is_pattern: bool,
    context: &mut Context,
) -> Result<Formula, ReadError> {
    let kind = match context.options.problem {
        Some(kind) => kind,
        None if is_pattern => {
            assume_cut("a matrix with no weights", context);
            ProblemKind::Cut
        }
        None if entries.loop_count() == 0 => {
            let symmetric = if entries.is_mirrored {
                "symmetric "
            } else {
                ""
            };
            return Err(refusal(&format!(
                "a {symmetric}matrix with a zero diagonal"
            )));
        }
        None if !entries.signs().1 && context.options.sense != Some(Sense::Maximize) => {
            return Err(refusal(
                "a matrix with no negative entry, whose least value as a QUBO is 0",
            ));
        }
        None => {
            context.assume("a matrix with a diagonal was taken for a QUBO; otherwise use the option `problem=ising` or the option `problem=cut`");
            ProblemKind::Qubo
        }
    };
    Ok(Formula::of_matrix(kind))
}

fn refusal(looks_like: &str) -> ReadError {
    ReadError::new(format!("this looks like {looks_like}; {CHOICES}"))
}
