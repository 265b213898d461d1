//! A lower bound on a network, by passes that move costs between its tables and its unaries, as TRW-S does.
//!
//! A table's *message* to a value is a cost that the table has taken from that value's unary, and counts at each
//! of its tuples with the value. So no assignment's total changes. Invariant: with the messages, no table and no
//! unary is below 0, so what has been *banked* from the unaries is a bound. It is all in integers.
//!
//! A value is pruned once its unary alone would take the bound past a limit. Listed tables count as 0.

use std::collections::VecDeque;
use std::ops::Range;

use vcsp_core::internal::{Lists, parallel};
use vcsp_search::internal::{Arch, Kernel, dispatch};

use super::costs::{Choice, Network};
use super::table::{Cells, FORBIDDEN, Table};

/// A smaller network is not worth a second thread.
const LEAST_SPLIT: usize = 1 << 17;
/// A pass changes a message by far less than this, so one that starts within it cannot overflow.
const MOST_MESSAGE: i64 = FORBIDDEN / 8;

/// A whole table that holds a variable.
#[derive(Clone, Copy, Default)]
struct Link {
    table: usize,
    position: usize,
    /// Where the table's messages start, and where those to this variable do.
    messages: usize,
    own: usize,
    /// Whether the table has a variable that comes earlier in the order, and one that comes later.
    reaches: [bool; 2],
}

/// The order of a pass. It has two halves that share no table, so that each can have a thread, and then the
/// variables between them. The unaries and the messages are laid out in the same three parts.
struct Plan {
    parts: [Vec<usize>; 3],
    ranks: Vec<usize>,
    links: Lists<Link>,
    unary_starts: Vec<usize>,
    /// Where the second half's unaries and messages start.
    second_half: [usize; 2],
}

pub struct Dual {
    plan: Plan,
    unaries: Vec<i64>,
    messages: Vec<i64>,
    pub bound: i64,
    pub passes: u64,
    pub arch: Arch,
}

impl Dual {
    pub fn new(network: &Network) -> Self {
        let parts = split(network);
        let mut ranks = vec![0; network.len()];
        let mut unary_starts = vec![0; network.len()];
        let mut unaries = Vec::with_capacity(network.unaries.len());
        for (rank, &variable) in parts.iter().flatten().enumerate() {
            ranks[variable] = rank;
            unary_starts[variable] = unaries.len();
            unaries.extend_from_slice(&network.unaries[network.slots(variable)]);
        }
        let mut links = Vec::new();
        let mut message_count = 0;
        let mut second_half = [0; 2];
        for (rank, &variable) in parts.iter().flatten().enumerate() {
            for membership in network.memberships(variable) {
                let table = &network.tables[membership.table];
                if table.whole().is_none() || table.scope.iter().any(|&other| ranks[other] < rank) {
                    continue;
                }
                let messages = message_count;
                for (position, &member) in table.scope.iter().enumerate() {
                    let reaches = [
                        ranks[member] > rank,
                        table
                            .scope
                            .iter()
                            .any(|&other| ranks[other] > ranks[member]),
                    ];
                    links.push((
                        member,
                        Link {
                            table: membership.table,
                            position,
                            messages,
                            own: message_count,
                            reaches,
                        },
                    ));
                    message_count += table.sizes[position];
                }
            }
            if rank < parts[0].len() {
                second_half = [
                    unary_starts[variable] + network.size(variable),
                    message_count,
                ];
            }
        }
        Self {
            plan: Plan {
                parts,
                ranks,
                links: Lists::grouped(network.len(), links.iter().copied()),
                unary_starts,
                second_half,
            },
            unaries,
            messages: vec![0; message_count],
            bound: network.constant,
            passes: 0,
            arch: Arch::new(),
        }
    }

    pub fn is_split(&self) -> bool {
        !self.plan.parts[1].is_empty()
    }

    pub fn work_of_pass(&self, network: &Network) -> u64 {
        (network.stored / 2
            + 3 * self.messages.len()
            + 16 * self.plan.links.items().len()
            + 10 * network.len()) as u64
    }

    /// One pass, the other way from the last. It prunes the values that no assignment within `limit` has, but none
    /// of `spared`. It fills `guess` with values that suit each other, at up to twice the work.
    pub fn pass(
        &mut self,
        network: &Network,
        limit: i64,
        spared: Option<&[u16]>,
        mut guess: Option<&mut [u16]>,
    ) {
        let is_forward = self.passes.is_multiple_of(2);
        self.passes += 1;
        let plan = &self.plan;
        let arch = self.arch;
        let uses_two_threads = self.is_split() && guess.is_none();
        let visit = |part: usize, share: Share, bound: i64, guess: Option<&mut [u16]>| {
            let variables = &plan.parts[part];
            dispatch(
                arch,
                Visit {
                    network,
                    plan,
                    variables,
                    is_forward,
                    limit,
                    spared,
                    bound,
                    share,
                    guess,
                },
            ) - bound
        };
        let phases: [&[usize]; 2] = if is_forward {
            [&[0, 1], &[2]]
        } else {
            [&[2], &[1, 0]]
        };
        for phase in phases {
            let bound = self.bound;
            if phase.len() == 2 && uses_two_threads {
                let unaries = self.unaries.split_at_mut(plan.second_half[0]);
                let messages = self.messages.split_at_mut(plan.second_half[1]);
                let halves = vec![
                    (
                        0,
                        Share {
                            unaries: unaries.0,
                            messages: messages.0,
                            offsets: [0, 0],
                        },
                    ),
                    (
                        1,
                        Share {
                            unaries: unaries.1,
                            messages: messages.1,
                            offsets: plan.second_half,
                        },
                    ),
                ];
                self.bound +=
                    parallel::map_owned(halves, |(part, share)| visit(part, share, bound, None))
                        .iter()
                        .sum::<i64>();
            } else {
                for &part in phase {
                    let share = Share {
                        unaries: &mut self.unaries,
                        messages: &mut self.messages,
                        offsets: [0, 0],
                    };
                    self.bound += visit(part, share, self.bound, guess.as_deref_mut());
                }
            }
            self.bound = self.bound.min(FORBIDDEN);
        }
    }

    /// Whether another pass is sure not to overflow. Messages can drift apart while their sums stay small.
    pub fn has_room(&self) -> bool {
        self.messages
            .iter()
            .all(|&message| message == FORBIDDEN || message.abs() < MOST_MESSAGE)
    }

    fn unaries_of(&self, network: &Network, variable: usize) -> &[i64] {
        &self.unaries[self.plan.unary_starts[variable]..][..network.size(variable)]
    }

    /// For each slot, whether its value has not been pruned.
    pub fn kept_slots(&self, network: &Network) -> Vec<bool> {
        let unaries = (0..network.len()).flat_map(|variable| self.unaries_of(network, variable));
        unaries.map(|&unary| unary < FORBIDDEN).collect()
    }

    /// The network on the values that are left, of which each variable must have one, with the messages added in.
    /// A tuple that alone would take the bound past `most` is forbidden.
    pub fn pruned(&self, network: &Network, most: i64) -> Network {
        let mut unaries = Vec::new();
        let mut choices = Vec::new();
        let mut message_starts = vec![0; network.tables.len()];
        for variable in 0..network.len() {
            let kept = (0..)
                .zip(self.unaries_of(network, variable))
                .filter(|(_, unary)| **unary < FORBIDDEN);
            unaries.extend(kept.clone().map(|(_, unary)| unary));
            choices.push(Choice {
                variable,
                values: kept.map(|(value, _)| value).collect(),
            });
            for link in self.plan.links.get(variable) {
                message_starts[link.table] = link.messages;
            }
        }
        let settle = |(table, start): (&Table, usize)| {
            let mut settled = table.restricted(|variable| (variable, &choices[variable].values));
            if let (Some(_), Cells::Whole(costs)) = (table.whole(), &mut settled.cells) {
                let taken = table.sums(|position, row| {
                    let messages = &self.messages[start..][messages_to(table, position)];
                    row.extend(
                        choices[table.scope[position]]
                            .values
                            .iter()
                            .map(|&value| messages[usize::from(value)]),
                    );
                });
                for (cost, taken) in costs
                    .iter_mut()
                    .zip::<Vec<i64>>(taken)
                    .filter(|(cost, _)| **cost < FORBIDDEN)
                {
                    *cost = if self.bound + *cost + taken > most {
                        FORBIDDEN
                    } else {
                        *cost + taken
                    };
                }
            }
            settled
        };
        let tables = network
            .tables
            .iter()
            .zip(message_starts)
            .map(settle)
            .collect();
        Network::new(
            &mut choices.iter().map(|choice| choice.values.len()),
            self.bound,
            unaries,
            tables,
        )
    }
}

/// About half of the variables that lie together, those that share no table with them, and those between.
fn split(network: &Network) -> [Vec<usize>; 3] {
    let mut parts = [(0..network.len()).collect(), Vec::new(), Vec::new()];
    if network.stored < LEAST_SPLIT {
        return parts;
    }
    // The first half grows breadth first, and is full once it has as many variables as have not been seen.
    let mut is_seen = vec![false; network.len()];
    let mut unseen = network.len();
    let mut seeds = 0..network.len();
    let mut border = VecDeque::new();
    let mut first = Vec::new();
    while first.len() < unseen {
        let Some(variable) = border
            .pop_front()
            .or_else(|| seeds.find(|&seed| !is_seen[seed]))
        else {
            break;
        };
        first.push(variable);
        for other in network.around(variable).chain([variable]) {
            if !std::mem::replace(&mut is_seen[other], true) {
                unseen -= 1;
                border.extend((other != variable).then_some(other));
            }
        }
    }
    if border.len() < unseen {
        let second = (0..network.len()).filter(|&variable| !is_seen[variable]);
        parts = [first, second.collect(), border.into()];
        for part in &mut parts {
            part.sort_unstable();
        }
    }
    parts
}

/// Where a table's messages to one of its positions are, among its own.
#[inline(always)]
fn messages_to(table: &Table, position: usize) -> Range<usize> {
    let start = table.sizes[..position].iter().sum();
    start..start + table.sizes[position]
}

/// The unaries and messages that one thread may change, and where each of those starts in the whole.
struct Share<'a> {
    unaries: &'a mut [i64],
    messages: &'a mut [i64],
    offsets: [usize; 2],
}

/// The pass over one part. It gives the new bound.
struct Visit<'a> {
    network: &'a Network,
    plan: &'a Plan,
    variables: &'a [usize],
    is_forward: bool,
    limit: i64,
    spared: Option<&'a [u16]>,
    bound: i64,
    share: Share<'a>,
    guess: Option<&'a mut [u16]>,
}

/// Buffers that a pass uses again and again.
#[derive(Default)]
struct Scratch {
    least: Vec<i64>,
    earlier: Vec<i64>,
    later: Vec<i64>,
}

impl Kernel for Visit<'_> {
    type Output = i64;

    #[inline(always)]
    fn run(mut self) -> i64 {
        let mut scratch = Scratch::default();
        let count = self.variables.len();
        for turn in 0..count {
            let variable = self.variables[if self.is_forward {
                turn
            } else {
                count - 1 - turn
            }];
            self.gather(variable, &mut scratch);
            self.bank_and_prune(variable);
            if self.guess.is_some() {
                self.choose(variable, &mut scratch);
            }
            self.hand_on(variable, &mut scratch.least);
        }
        self.bound
    }
}

impl Visit<'_> {
    #[inline(always)]
    fn slots(&self, variable: usize) -> Range<usize> {
        let start = self.plan.unary_starts[variable] - self.share.offsets[0];
        start..start + self.network.size(variable)
    }

    #[inline(always)]
    fn is_behind(&self, link: &Link) -> bool {
        link.reaches[usize::from(!self.is_forward)]
    }

    #[inline(always)]
    fn is_ahead(&self, link: &Link) -> bool {
        link.reaches[usize::from(self.is_forward)]
    }

    /// Moves into each value's unary the least that each table behind charges for it.
    #[inline(always)]
    fn gather(&mut self, variable: usize, scratch: &mut Scratch) {
        let slots = self.slots(variable);
        for link in self.plan.links.get(variable) {
            if !self.is_behind(link) {
                continue;
            }
            let offset = self.share.offsets[1];
            scratch.find_least(
                &self.network.tables[link.table],
                &self.share.messages[link.messages - offset..],
                link.position,
            );
            let messages = self.share.messages[link.own - offset..].iter_mut();
            for ((unary, message), &least) in self.share.unaries[slots.clone()]
                .iter_mut()
                .zip(messages)
                .zip(&scratch.least)
            {
                *unary = (*unary + least + *message).min(FORBIDDEN);
                *message = -least;
            }
        }
    }

    #[inline(always)]
    fn bank_and_prune(&mut self, variable: usize) {
        let slots = self.slots(variable);
        let unaries = &mut self.share.unaries[slots];
        let least = unaries.iter().copied().fold(FORBIDDEN, i64::min);
        let room = self.limit - self.bound;
        let spared = self
            .spared
            .map_or(usize::MAX, |point| point[variable].into());
        for (value, unary) in unaries.iter_mut().enumerate() {
            *unary = if *unary > room && value != spared {
                FORBIDDEN
            } else {
                *unary - least
            };
        }
        self.bound = (self.bound + least).min(FORBIDDEN);
    }

    /// Shares the unary among the tables ahead, and tells every table of the values that are pruned.
    #[inline(always)]
    fn hand_on(&mut self, variable: usize, shares: &mut Vec<i64>) {
        let links = self.plan.links.get(variable);
        let ahead = links.iter().filter(|link| self.is_ahead(link)).count() as i64;
        let behind = links.iter().filter(|link| self.is_behind(link)).count() as i64;
        // A product with this is a little less than the quotient, and far quicker.
        let reciprocal = (1 << 62) / ahead.max(behind).max(1);
        let slots = self.slots(variable);
        shares.clear();
        for unary in &mut self.share.unaries[slots.clone()] {
            let share = if *unary < FORBIDDEN {
                ((i128::from(*unary) * i128::from(reciprocal)) >> 62) as i64
            } else {
                0
            };
            *unary -= ahead * share;
            shares.push(share);
        }
        for link in links {
            let mask = -i64::from(self.is_ahead(link));
            let messages = self.share.messages[link.own - self.share.offsets[1]..].iter_mut();
            for ((message, share), &unary) in messages
                .zip(&*shares)
                .zip(&self.share.unaries[slots.clone()])
            {
                *message = if unary < FORBIDDEN {
                    *message + (share & mask)
                } else {
                    FORBIDDEN
                };
            }
        }
    }

    /// Gives the variable the value that is cheapest beside those that the pass has chosen.
    #[inline(always)]
    fn choose(&mut self, variable: usize, scratch: &mut Scratch) {
        let mut scores = self.share.unaries[self.slots(variable)].to_vec();
        let mut messages = Vec::new();
        let ranks = &self.plan.ranks;
        let Some(guess) = self.guess.take() else {
            return;
        };
        for link in self
            .plan
            .links
            .get(variable)
            .iter()
            .filter(|link| self.is_behind(link))
        {
            let table = &self.network.tables[link.table];
            messages.clear();
            messages.extend_from_slice(
                &self.share.messages[link.messages..][..table.sizes.iter().sum()],
            );
            for (position, &other) in table.scope.iter().enumerate() {
                if other != variable && (ranks[other] < ranks[variable]) == self.is_forward {
                    let own = &mut messages[messages_to(table, position)];
                    let chosen = own[usize::from(guess[other])];
                    own.fill(FORBIDDEN);
                    own[usize::from(guess[other])] = chosen;
                }
            }
            scratch.find_least(table, &messages, link.position);
            for ((score, least), message) in scores
                .iter_mut()
                .zip(&scratch.least)
                .zip(&self.share.messages[link.own..])
            {
                *score = score.saturating_add(least + message);
            }
        }
        guess[variable] = (0..scores.len())
            .min_by_key(|&value| scores[value])
            .unwrap_or(0) as u16;
        self.guess = Some(guess);
    }
}

impl Scratch {
    /// For each value at a position, the least of a table's entries plus its messages to the other positions.
    /// None is above `FORBIDDEN`.
    #[inline(always)]
    fn find_least(&mut self, table: &Table, messages: &[i64], position: usize) {
        let costs = table.whole().unwrap_or_default();
        let size = table.sizes[position];
        let (before, after) = messages.split_at(messages_to(table, position).start);
        let earlier = sums(&table.sizes[..position], before, &mut self.earlier);
        let later = sums(
            &table.sizes[position + 1..],
            &after[size..],
            &mut self.later,
        );
        self.least.clear();
        self.least.resize(size, FORBIDDEN);
        for (block, &later) in later.iter().enumerate() {
            if later >= FORBIDDEN {
                continue;
            }
            let block = &costs[block * size * earlier.len()..][..size * earlier.len()];
            if position == 0 {
                for (least, cost) in self.least.iter_mut().zip(block) {
                    *least = (*least).min(cost + later);
                }
                continue;
            }
            for (value, least) in self.least.iter_mut().enumerate() {
                if after[value] < FORBIDDEN {
                    let row = block[value * earlier.len()..].iter().zip(earlier);
                    *least = (*least).min(
                        row.fold(2 * FORBIDDEN, |least, (cost, earlier)| {
                            least.min(cost + earlier)
                        }) + later,
                    );
                }
            }
        }
    }
}

/// For each tuple of some positions, the sum of its messages. It is `FORBIDDEN` if one of its values is pruned.
#[inline(always)]
fn sums<'a>(sizes: &[usize], mut messages: &'a [i64], buffer: &'a mut Vec<i64>) -> &'a [i64] {
    match sizes {
        [] => return &[0],
        [size] => return &messages[..*size],
        _ => {}
    }
    buffer.clear();
    buffer.resize(sizes.iter().product(), 0);
    let mut length = 1;
    for &size in sizes {
        for (value, &message) in messages[..size].iter().enumerate().rev() {
            for place in 0..length {
                let sum = buffer[place];
                buffer[value * length + place] = if sum.max(message) >= FORBIDDEN {
                    FORBIDDEN
                } else {
                    sum + message
                };
            }
        }
        messages = &messages[size..];
        length *= size;
    }
    buffer
}
