//! The corrected step bounds on a conditionally smooth landscape, as functions of its level sizes.
//!
//! `levels` is the number of wrong variables in the first layer that has any, then the size of each
//! later layer. Their sum is `F`, their count is the height `h`, and the greatest is `w`.

/// Mean steps of random ascent: the sum over levels of `s + H(s) * (all later sizes)`.
///
/// ```
/// assert_eq!(vcsp_search::bounds::random_ascent(&[2, 1]), 4.5);
/// ```
pub fn random_ascent(levels: &[usize]) -> f64 {
    let mut later: usize = levels.iter().sum();
    let level_bound = |&size: &usize| {
        later -= size;
        size as f64 + later as f64 * (1..=size).map(|k| 1.0 / k as f64).sum::<f64>()
    };
    levels
        .iter()
        .map(level_bound)
        .fold(0.0, |total, bound| total + bound)
}

/// Mean steps of any ascent that is shaken with probability `epsilon`.
pub fn shaken(levels: &[usize], epsilon: f64) -> f64 {
    random_ascent(levels) / epsilon
}

/// Mean proposals of annealing on `n` variables: `burn_in + n² (e^alpha - 1) / alpha`.
///
/// `burn_in` comes from [`Schedule::burn_in`](crate::Schedule::burn_in), with the same `alpha`.
pub fn annealing(variables: usize, burn_in: u64, alpha: f64) -> f64 {
    burn_in as f64 + variables as f64 * variables as f64 * libm::expm1(alpha) / alpha
}

/// Steps of every history rule but least-iterations-in-basis: `2 F h`.
pub fn history(levels: &[usize]) -> f64 {
    2.0 * levels.iter().sum::<usize>() as f64 * levels.len() as f64
}

/// Steps of antipodal jump and jump-to-best, and of Kernighan-Lin if semismooth too: `h`.
pub fn jumps(levels: &[usize]) -> f64 {
    levels.len() as f64
}

/// Mean steps of random jump: `(log2 w + 2) h`.
pub fn random_jump(levels: &[usize]) -> f64 {
    (libm::log2(levels.iter().copied().fold(1, usize::max) as f64) + 2.0) * levels.len() as f64
}

/// Steps of any ascent whose [longest bypass](crate::LongestBypass) is `p`: `h p`.
pub fn bypass(levels: &[usize], longest_bypass: u64) -> f64 {
    levels.len() as f64 * longest_bypass as f64
}
