//! From an instance's exact weights to a network's costs, and from a bound on those back to one on its values.
//!
//! A cost is what an entry loses against its table's best, in a common step. Costs are only ever rounded down,
//! and a loss is marked forbidden only if it reaches the ceiling. So the lesser of the ceiling and a
//! bound on the network is a bound on the instance.

use vcsp_core::domains::{DomainInstance, Variables};
use vcsp_core::internal::{Costs, Listed, Units};
use vcsp_core::num_bigint::BigInt;
use vcsp_core::{Value, Weight};

use super::costs::Network;
use super::table::{Cells, FORBIDDEN, MOST_CELLS, Table};
use crate::view::with_costs;

/// The costs that are not forbidden add up to less than two to this power.
const RANGE_BITS: u64 = 53;
/// Where there is room, a step is split into two to this power, so that the dual's shares can be fine.
const MOST_FINE_BITS: u64 = 16;
/// A listed table is written out if that takes no more than this many cells for each of its entries.
const CELLS_PER_ENTRY: usize = 4;
/// It may take this many, for as long as the spare cells last.
const SPARE_CELLS_PER_ENTRY: usize = 256;
const SPARE_CELLS: usize = 1 << 23;

pub struct Lowered {
    pub network: Network,
    pub scale: Scale,
}

pub struct Scale {
    units: Units,
    /// The fitness of an assignment that costs nothing.
    base: BigInt,
    /// The fitness of one step.
    divisor: BigInt,
    /// The cost of one step. Every total is a multiple of it.
    pub step: i64,
    /// No assignment with a forbidden tuple costs less.
    pub ceiling: i64,
    /// The most that rounding has taken from a total.
    pub rounding: i64,
}

impl Scale {
    /// The value that no assignment is better than, if none costs less than this.
    pub fn bound(&self, cost: i64) -> Value {
        let steps = (cost.min(self.ceiling) + self.step - 1) / self.step;
        self.units.value(&(&self.base - &self.divisor * steps))
    }
}

impl Lowered {
    /// `penalty` is what a broken hard constraint costs, and `known` is a value that some assignment has.
    pub fn new(instance: &DomainInstance, penalty: Option<&Value>, known: Option<&Value>) -> Self {
        with_costs!(instance, costs => lower(instance.variables(), costs, instance.units(), penalty, known))
    }
}

/// A unary or a table, with the greatest of its weights.
struct Part<'a, W> {
    weights: &'a [W],
    /// Whether it has other tuples, which count 0.
    has_unlisted: bool,
    best: W,
}

impl<'a, W: Weight> Part<'a, W> {
    fn new(weights: &'a [W], has_unlisted: bool) -> Self {
        let best = weights
            .iter()
            .max()
            .cloned()
            .max(has_unlisted.then(W::zero));
        Self {
            weights,
            has_unlisted,
            best: best.unwrap_or_default(),
        }
    }

    fn losses(&self) -> impl Iterator<Item = W> {
        let listed = self.weights.iter().map(|weight| self.best.minus(weight));
        listed.chain(self.has_unlisted.then(|| self.best.clone()))
    }
}

fn lower<W: Weight>(
    variables: &Variables,
    costs: &Costs<W>,
    units: &Units,
    penalty: Option<&Value>,
    known: Option<&Value>,
) -> Lowered {
    let unaries = (0..variables.len())
        .map(|variable| Part::new(&costs.unaries[variables.slots(variable)], false));
    let pairs = costs
        .pairs()
        .map(|(variable, link)| Part::new(costs.pair_table(variables, variable, link), false));
    let listed = costs
        .listed
        .iter()
        .map(|table| Part::new(table.weights(), !table.is_whole()));
    let parts: Vec<Part<W>> = unaries.chain(pairs).chain(listed).collect();
    let base: BigInt = parts
        .iter()
        .fold(W::zero(), |sum, part| sum.plus(&part.best))
        .into();

    // No optimum has an entry that alone loses more than the known assignment does in all.
    let by_known = known.map(|known| &base - units.fitness(known) + 1);
    let by_penalty = penalty.map(|penalty| (units.count(penalty) + 1) / 2);
    let ceiling = by_known
        .into_iter()
        .chain(by_penalty)
        .min()
        .map(|ceiling: BigInt| ceiling.max(1.into()));
    let ceiling = ceiling.and_then(|ceiling| W::try_from(ceiling).ok());
    let is_allowed = |loss: &W| ceiling.as_ref().is_none_or(|ceiling| loss < ceiling);

    let mut range = W::zero();
    let mut common = W::zero();
    for part in &parts {
        range += &part.losses().filter(is_allowed).max().unwrap_or_default();
        for loss in part.losses().filter(is_allowed) {
            if common.is_one() {
                break;
            }
            common = common.gcd(&loss);
        }
    }
    let common: BigInt = common.max(W::one()).into();
    let steps: BigInt = range.into() / &common + 1;
    let dropped_bits = steps.bits().saturating_sub(RANGE_BITS);
    let step = 1i64 << RANGE_BITS.saturating_sub(steps.bits()).min(MOST_FINE_BITS);
    let divisor = common << dropped_bits;
    let narrow_divisor = W::try_from(divisor.clone())
        .ok()
        .filter(|divisor| !divisor.is_one());
    let cost_of = |loss: W| match &narrow_divisor {
        _ if !is_allowed(&loss) => FORBIDDEN,
        Some(divisor) => step * (loss / divisor.clone()).to_i64().unwrap_or(0),
        None => step * loss.to_i64().unwrap_or(0),
    };
    let mut lowered = parts
        .iter()
        .map(|part| Vec::from_iter(part.losses().map(cost_of)));

    let unaries = lowered.by_ref().take(variables.len()).flatten().collect();
    let mut tables = Vec::new();
    for ((variable, link), costs) in costs.pairs().zip(lowered.by_ref()) {
        tables.push(pair_table(variables, [variable, link.to as usize], &costs));
    }
    let mut spare_cells = SPARE_CELLS;
    for (table, costs) in costs.listed.iter().zip(lowered) {
        tables.push(listed_table(variables, table, &costs, &mut spare_cells));
    }
    let most_steps = (steps >> dropped_bits) + 1;
    let ceiling = ceiling
        .map(|ceiling| ceiling.into() / &divisor)
        .into_iter()
        .fold(most_steps, BigInt::min);
    Lowered {
        network: Network::new(&mut variables.sizes(), 0, unaries, tables),
        scale: Scale {
            units: units.clone(),
            base,
            divisor,
            step,
            ceiling: step * i64::try_from(ceiling).unwrap_or(0),
            rounding: if dropped_bits == 0 {
                0
            } else {
                step * parts.len() as i64
            },
        },
    }
}

/// In `costs` the later variable changes fastest.
fn pair_table(variables: &Variables, scope: [usize; 2], costs: &[i64]) -> Table {
    let sizes = scope.map(|variable| variables.size(variable));
    let mut cells = Vec::with_capacity(costs.len());
    for later in 0..sizes[1] {
        cells.extend(costs[later..].iter().step_by(sizes[1]));
    }
    Table {
        scope: scope.into(),
        sizes: sizes.into(),
        cells: Cells::Whole(cells),
    }
}

/// `costs` has one for each listed tuple, and then one for the others.
fn listed_table<W: Weight>(
    variables: &Variables,
    listed: &Listed<W>,
    costs: &[i64],
    spare_cells: &mut usize,
) -> Table {
    let usual = costs.last().copied().unwrap_or(0);
    let entries = listed.entries().map(|(tuple, _)| tuple).zip(costs);
    let mut table = Table {
        scope: listed.variables().collect(),
        sizes: listed
            .variables()
            .map(|variable| variables.size(variable))
            .collect(),
        cells: Cells::Whole(Vec::new()),
    };
    let cell_count = table.cell_count();
    let padding = cell_count.saturating_sub(CELLS_PER_ENTRY * costs.len());
    if cell_count > MOST_CELLS || padding > (*spare_cells).min(SPARE_CELLS_PER_ENTRY * costs.len())
    {
        let others = entries
            .map(|(tuple, &cost)| (tuple.to_vec(), cost))
            .collect();
        return Table {
            cells: Cells::Listed { usual, others },
            ..table
        };
    }
    *spare_cells -= padding;
    let mut cells = vec![usual; cell_count];
    for (tuple, &cost) in entries {
        cells[table.place(tuple.iter().copied())] = cost;
    }
    table.cells = Cells::Whole(cells);
    table
}
