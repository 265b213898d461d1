//! Layers of blocks: small sets of variables whose preferences depend only on each other and on earlier blocks.
//!
//! These results are this project's own. They are not the paper's, and have not been peer reviewed.
//! On a face, `j` is a *parent* of `i` if flipping `j` can change the sign of the gain of `i`.

mod alone;
mod find;
mod parents;
mod signs;

use std::ops::Range;

use vcsp_core::{Assignment, Face};

pub use alone::BlockWalks;
pub use find::{MAX_BLOCK_LIMIT, blocks, blocks_after};

/// Blocks in layers, with the bits that every peak has.
///
/// A block is a strongly connected set of variables with no unsettled parent outside it. Settling it fixes
/// each of its variables that has one value wherever none of them can improve.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Blocks {
    /// Each block's variables and then its parents that are not fixed, end to end.
    members: Vec<u32>,
    /// For each block, where its variables end in `members`, and where its parents do.
    ends: Vec<[u32; 2]>,
    layer_ends: Vec<usize>,
    settled_count: usize,
    face: Face,
    /// Whether the budget sufficed to find every variable's true parents.
    has_true_parents: bool,
    has_two_peaks: bool,
}

/// One block.
#[derive(Clone, Copy, Debug)]
pub struct Block<'a> {
    /// Its variables, and then its parents.
    members: &'a [u32],
    size: usize,
}

impl<'a> Block<'a> {
    /// Its variables, in order.
    pub fn variables(self) -> impl ExactSizeIterator<Item = usize> + Clone + 'a {
        self.members[..self.size]
            .iter()
            .map(|&variable| variable as usize)
    }

    /// The variables of earlier blocks that it depends on, but for those that are fixed.
    pub fn parents(self) -> impl ExactSizeIterator<Item = usize> + Clone + 'a {
        self.members[self.size..]
            .iter()
            .map(|&variable| variable as usize)
    }
}

impl Blocks {
    fn new(count: usize) -> Self {
        Self {
            members: Vec::new(),
            ends: Vec::new(),
            layer_ends: Vec::new(),
            settled_count: 0,
            face: Face::whole(count),
            has_true_parents: true,
            has_two_peaks: false,
        }
    }

    fn push(&mut self, variables: &[u32], parents: &[u32]) {
        self.members.extend(variables.iter().chain(parents));
        self.ends
            .push([self.members.len() - parents.len(), self.members.len()].map(|end| end as u32));
        self.settled_count += variables.len();
    }

    fn block(&self, number: usize) -> Block<'_> {
        let first = number
            .checked_sub(1)
            .map_or(0, |before| self.ends[before][1] as usize);
        let [own_end, end] = self.ends[number].map(|end| end as usize);
        Block {
            members: &self.members[first..end],
            size: own_end - first,
        }
    }

    fn layer(&self, number: usize) -> Range<usize> {
        number
            .checked_sub(1)
            .map_or(0, |before| self.layer_ends[before])..self.layer_ends[number]
    }

    /// The layers from first to last, each with its blocks in the order of their first variables.
    pub fn layers(
        &self,
    ) -> impl ExactSizeIterator<Item = impl ExactSizeIterator<Item = Block<'_>> + Clone> {
        (0..self.layer_ends.len()).map(|layer| self.layer(layer).map(|number| self.block(number)))
    }

    /// The least limit with which every variable gets settled. `None` if the limit that was given is too small.
    pub fn size(&self) -> Option<usize> {
        (self.settled_count == self.face.len()).then(|| {
            (0..self.ends.len())
                .map(|number| self.block(number).size)
                .max()
                .unwrap_or(0)
        })
    }

    /// False if a budget made some variables count as parents that may not be. The size may then be too large.
    pub fn is_size_least(&self) -> bool {
        self.has_true_parents
    }

    /// The bits that every peak has.
    pub fn fixed(&self) -> &Face {
        &self.face
    }

    /// Whether the instance has one peak. `None` unless every variable is settled, or if a budget left it open.
    pub fn has_one_peak(&self) -> Option<bool> {
        let is_fixed = self.face.free().next().is_none();
        self.size()
            .and((is_fixed || self.has_two_peaks).then_some(is_fixed))
    }

    /// The only peak, if there is one.
    pub fn peak(&self) -> Option<Assignment> {
        self.has_one_peak()?.then(|| self.face.corner())
    }
}
