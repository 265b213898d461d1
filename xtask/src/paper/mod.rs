//! The paper's results and this project's own, checked by running them. Each check returns its evidence, and is also a test.

mod blocks;
mod cases;
mod corrections;
mod domains;
mod families;
mod guarantees;
mod reductions;
mod refutations;
mod samples;
mod slow_families;
mod structure;

use anyhow::{Result, ensure};
use vcsp_core::internal::parallel;

/// The tests that repeat the checks, which `verify` skips because it runs them itself.
pub const TESTS: &str = "paper::claim_tests::";

type Check = fn() -> Result<String>;

macro_rules! claims {
    ($($module:ident::$check:ident => $claim:literal,)*) => {
        const CLAIMS: &[(&str, Check)] = &[$(($claim, $module::$check)),*];

        #[cfg(test)]
        mod claim_tests {
            $(
                #[test]
                fn $check() {
                    super::$module::$check().unwrap();
                }
            )*
        }

        #[cfg(test)]
        mod tests {
            #[test]
            fn the_manual_names_every_check() {
                let manual = concat!(include_str!("../../../docs/paper.md"), include_str!("../../../docs/beyond.md"));
                $(assert!(manual.contains(concat!("`", stringify!($check), "`")), stringify!($check));)*
            }
        }
    };
}

claims! {
    structure::smooth_ascents => "No ascent of a smooth landscape has more than n steps",
    structure::semismooth_faces => "Directed is the same as one peak on every face",
    structure::direct_ascents => "Semismooth and conditionally smooth landscapes have one peak and a direct ascent",
    structure::arc_figure => "The figure of the four kinds of pair",
    structure::couplings_shrink => "Couplings shrink along a one-way path",
    structure::triangle_free => "Arcs both ways with no common neighbour are reciprocal",
    structure::oriented_is_combed => "Oriented instances are acyclic, combed by their order, and conditionally smooth",
    structure::recursive_definition => "Fixing a sign-independent variable keeps conditional smoothness",
    structure::correct_stays_correct => "No ascent unsettles a correct variable",
    structure::cube_orientations => "The 3-cube has 728 semismooth orientations among 1,862 acyclic ones",
    reductions::small_reductions => "Subset sum reduces to directed, and to oriented given directed",
    reductions::large_reductions => "Both reductions are decided at 36 items of 50 bits",
    guarantees::deterministic_bounds => "The history rules, the jumps and Kernighan-Lin keep their bounds",
    guarantees::exact_mean_bounds => "Random ascent and random jump keep their bounds from every start",
    guarantees::sampled_mean_bounds => "Random ascent, shaken, annealing and random jump keep their bounds at size",
    guarantees::bypass_bound => "An ascent takes at most the height times its longest bypass",
    guarantees::zadeh_border => "Zadeh's rule settles the border before any third flip",
    guarantees::jumps_flip_the_border => "Jump-to-best and Kernighan-Lin flip the whole border",
    families::haken_luby_is_oriented => "Haken-Luby is oriented as in its figure",
    families::haken_luby_pathwidth => "Haken-Luby has pathwidth 3",
    families::exact_step_counts => "Each hard family takes its exact number of steps",
    families::matousek_classes => "Matousek's landscapes are conditionally smooth and semismooth",
    families::random_facet_mean => "Random facet is superpolynomial on them",
    families::pathwidth_two_is_oriented => "The pathwidth-two family is oriented",
    families::only_one_ascent => "The single-ascent family has one improving flip at every step",
    families::trees_are_quadratic => "No ascent on a tree has more than C(n+1, 2) steps",
    corrections::arc_listing => "Correction 1: a small effective unary of i gives the arc into i",
    corrections::arc_at_a_tie => "Correction 2: an arc may end at a tie",
    corrections::ties_break_structure => "Correction 3: the structural theorems need tie-freeness",
    corrections::second_reduction => "Correction 4: the second reduction needs 4M + 1",
    corrections::bypass_needs_height => "Correction 5: the bypass bound is h p, not m p",
    corrections::random_ascent_bound => "Correction 6: the random-ascent bound has C(h, 2)",
    corrections::zadeh_bound => "Correction 7: Zadeh's bound is 2 F h",
    corrections::acceptance_sign => "Correction 8: a loss is accepted with exp(-loss / K)",
    corrections::burn_in => "Correction 9: burn-in ends at alpha / n^2",
    corrections::matousek_parity => "Correction 10: a Matousek variable prefers the parity itself",
    refutations::ladder_is_exponential => "Correction 11: least-iterations-in-basis is exponential on a conditionally smooth binary instance",
    refutations::doubling_bound => "That rule at most doubles its steps with each layer",
    refutations::relapse_breaks_the_printed_bound => "Correction 9 is needed: annealing's printed bound fails",
    domains::rounds_keep_every_peak => "Rounds keep every peak, in any order, with short ascents and no way back",
    domains::dominance_has_detours => "Dominance does not give direct ascents, and `best` does not suit adjacent moves",
    domains::bounds_by_rounds => "Each bound by rounds holds from every start, with gaps too",
    domains::smudged_explodes => "Random ascent is exponential under dominance, and best response is not",
    slow_families::short_copies_cap_the_growth => "That growth turns linear unless the copies grow too",
    slow_families::least_used_direction_under_dominance => "Least-used-direction takes at most n h steps under dominance",
    slow_families::history_rules_under_dominance => "Three other history rules are exponential under dominance",
    slow_families::three_values_explode => "Random ascent is exponential under dominance with three values",
    slow_families::alarms_explode => "Random ascent is exponential on binary Boolean instances with one peak",
    domains::margin_is_exact => "Noise below half the margin keeps the verdict, and some noise of that size breaks it",
    domains::unary_noise => "A binary instance keeps its verdict under any change of less than the margin to each unary",
    domains::planted_layers => "Planted landscapes with many values have the layers that were planted",
    blocks::bounds_by_blocks => "Each bound by blocks holds from every start",
    blocks::parents_are_heaviest => "In a binary instance, a variable's parents are its heaviest neighbours",
    blocks::snake_needs_its_block => "Steps can grow as 2^(D/2) in the block size D",
    blocks::fixed_blocks_are_polynomial => "Steps are polynomial at a fixed block size",
    cases::worked_cases => "The worked cases give the answers that brute force gave",
}

pub fn run() -> Result<()> {
    let mut failures = 0;
    let outcomes = parallel::map(CLAIMS.len(), |number| CLAIMS[number].1());
    for ((claim, _), outcome) in CLAIMS.iter().zip(outcomes) {
        match outcome {
            Ok(evidence) => println!("{claim} | {evidence} | holds"),
            Err(error) => {
                println!("{claim} | {error:#} | FAILS");
                failures += 1;
            }
        }
    }
    println!(
        "paper: {} passed, {failures} failed",
        CLAIMS.len() - failures
    );
    ensure!(failures == 0, "{failures} of the paper's claims failed");
    Ok(())
}
