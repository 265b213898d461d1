//! What weighted pairs mean, and the instance that they then make.

use super::entries::Entries;
use crate::formats::context::Context;
use crate::formats::loaded::Values;
use crate::formats::{BothWays, ProblemKind, ReadError};
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::number::units::Sense;
use crate::number::value::Value;

/// `scale · (offset + the sum over the entries)`.
#[derive(Clone)]
pub struct Formula {
    pub kind: ProblemKind,
    pub sense: Sense,
    pub scale: Value,
    pub offset: Value,
    /// Whether the bit 0 is the spin +1, as in toulbar2.
    pub is_zero_up: bool,
    /// How often an entry off the diagonal counts.
    times: i32,
    /// How a pair counts that is listed both ways, unless the user says.
    both_ways: BothWays,
    /// Whether entries that share a pair are the format's way, and need no remark.
    expects_repeats: bool,
    words: &'static str,
}

impl Formula {
    /// Each entry counts once.
    pub fn of(kind: ProblemKind) -> Self {
        let (sense, both_ways, words) = match kind {
            ProblemKind::Cut => (
                Sense::Maximize,
                BothWays::Once,
                "the cut, the weight of the edges between the two sides",
            ),
            ProblemKind::Qubo => (
                Sense::Minimize,
                BothWays::Add,
                "the QUBO, the sum of w*xi*xj over bits",
            ),
            ProblemKind::Ising => (
                Sense::Minimize,
                BothWays::Once,
                "the Ising energy, the sum of J*si*sj and h*si over spins",
            ),
        };
        Self {
            kind,
            sense,
            scale: Value::from(1),
            offset: Value::ZERO,
            is_zero_up: false,
            times: 1,
            both_ways,
            expects_repeats: false,
            words,
        }
    }

    /// One triangle of a symmetric matrix, so each entry off the diagonal counts twice.
    pub fn one_triangle(kind: ProblemKind) -> Self {
        let words = match kind {
            ProblemKind::Ising => "the Ising energy over spins, where each coupling counts twice",
            _ => "the QUBO x'Qx over bits, where each entry off the diagonal counts twice",
        };
        Self {
            times: 2,
            both_ways: BothWays::Once,
            words,
            ..Self::of(kind)
        }
    }

    pub fn of_matrix(kind: ProblemKind) -> Self {
        match kind {
            ProblemKind::Qubo => Self {
                words: "the QUBO x'Qx over bits, in which every entry counts",
                ..Self::of(kind).adding_up()
            },
            _ => Self::of(kind),
        }
    }

    pub fn spin_glass() -> Self {
        Self {
            scale: Value::from(-1),
            words: "the Ising energy, minus the sum of J*si*sj over spins",
            ..Self::of(ProblemKind::Ising)
        }
    }

    /// For a format that says that entries for one pair add up.
    pub fn adding_up(self) -> Self {
        Self {
            both_ways: BothWays::Add,
            expects_repeats: true,
            ..self
        }
    }

    pub fn build(
        mut self,
        mut entries: Entries,
        context: &mut Context,
    ) -> Result<Instance, ReadError> {
        context.kind = self.kind;
        self.count_repeats(&mut entries, context)?;
        context.formula = Some(self.describe());
        let mut builder = Builder::with_names(entries.names);
        builder.digits = entries.digits;
        let mut items = entries.items;
        let pair_scale = &self.scale * &Value::from(self.times);
        let is_scaled = pair_scale != Value::from(1) || self.times != 1;
        for (pair, weight) in &mut items {
            *pair = [pair[0].min(pair[1]), pair[0].max(pair[1])];
            if is_scaled {
                *weight = &*weight
                    * if pair[0] == pair[1] {
                        &self.scale
                    } else {
                        &pair_scale
                    };
                builder.digits.admit(weight)?;
            }
        }
        let mut constant = &self.scale * &self.offset;
        match self.kind {
            ProblemKind::Qubo => builder.products = items,
            ProblemKind::Cut => {
                items.retain(|([i, j], _)| i != j);
                builder.parities = items;
            }
            ProblemKind::Ising => {
                // With s = 2x - 1, h s is 2h x - h, and J s t is J - 2J (x xor y).
                for ([i, j], weight) in items {
                    let weight = if i == j && !self.is_zero_up {
                        -&weight
                    } else {
                        weight
                    };
                    constant = &constant + &weight;
                    let terms = if i == j {
                        &mut builder.products
                    } else {
                        &mut builder.parities
                    };
                    terms.push(([i, j], &weight * &Value::from(-2)));
                }
                let (values, one) = match self.is_zero_up {
                    true => (Values::Alike(["1", "-1"]), "+1 is 0, and -1 is 1"),
                    false => (Values::SPINS, "+1 is 1, and -1 is 0"),
                };
                context.values = values;
                context
                    .notes
                    .push(format!("spins became bits: {one}; energies are unchanged"));
            }
        }
        builder.add(constant, &[])?.sense(self.sense);
        Ok(builder.build()?)
    }

    fn count_repeats(
        &mut self,
        entries: &mut Entries,
        context: &mut Context,
    ) -> Result<(), ReadError> {
        let given = context.options.both_ways;
        let is_routine = self.expects_repeats && given.is_none();
        let repeats = if is_routine {
            0
        } else {
            entries.fold_mirrors()
        };
        let counting = given.unwrap_or(self.both_ways);
        if entries.is_mirrored && counting == BothWays::Add {
            self.times *= 2;
        }
        if entries.is_mirrored && given.is_none() && !is_routine {
            context.assume(match counting {
                BothWays::Once => "every pair is there both ways with one weight, so it counts once; the option `both_ways=add` counts it twice",
                BothWays::Add => "every pair is there both ways with one weight, and both count; the option `both_ways=once` counts it once",
            });
        }
        match given {
            Some(BothWays::Once) if repeats > 0 => entries.drop_mirrors()?,
            None if repeats > 0 => context.assume(format!(
                "entries that repeat a pair were added up ({repeats} in all); the option `both_ways=once` counts a pair once that is there both ways"
            )),
            _ => {}
        }
        Ok(())
    }

    fn describe(&self) -> String {
        let mut words = self.words.to_owned();
        if !self.offset.is_zero() {
            words += &format!(", plus {}", self.offset);
        }
        let is_in_words = self.scale == Value::from(-1) && self.words == Self::spin_glass().words;
        if self.scale != Value::from(1) && !is_in_words {
            words += &format!(", all times {}", self.scale);
        }
        words
    }
}
