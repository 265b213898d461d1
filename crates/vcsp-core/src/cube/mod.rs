//! The Boolean cube: its corners, its faces, and the kinds of arc between two of its directions.

pub mod arc;
pub mod assignment;
pub mod face;
