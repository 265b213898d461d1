//! What a recogniser tells a step guarantee. Neither crate depends on the other, so the words they share are here.

/// One round of removals, as a walk from some start meets it.
#[derive(Clone, Copy, Debug, Default)]
#[doc(hidden)]
pub struct Level {
    /// The variables that may have to move in it.
    pub variables: usize,
    /// Their values, less one for each.
    pub other_values: usize,
    /// After the round, the most improving moves within the box.
    pub moves_left: usize,
    /// The same where moves are adjacent.
    pub adjacent_moves_left: usize,
    /// The variables that still have two values or more.
    pub variables_left: usize,
}

/// One layer of blocks, as a walk from some start meets it. Each figure is of a rule on one block alone.
#[derive(Clone, Debug, Default)]
#[doc(hidden)]
pub struct BlockLevel {
    /// For each block that can move, the greatest mean steps of random ascent, from greatest to least.
    pub means: Vec<f64>,
    /// Likewise, the longest ascents.
    pub longest: Vec<f64>,
    /// The variables of those blocks.
    pub moving: usize,
    /// The variables of later layers.
    pub later: usize,
    /// The longest run of antipodal jumps. `None` if one can cycle, or that is not known.
    pub jumps: Option<f64>,
    /// The sum of the blocks' greatest mean steps of random jump, if they are known.
    pub random_jumps: Option<f64>,
}
