//! What every search and recogniser runs on: landscapes, positions, random streams and halts.

pub mod halt;
pub mod landscape;
pub mod level;
pub mod position;
pub mod rng;
