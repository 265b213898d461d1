//! Inner loops in vector lanes, and the layouts that they need.

pub mod fields;
pub mod rounding;
pub mod steepest;
pub mod vector;
