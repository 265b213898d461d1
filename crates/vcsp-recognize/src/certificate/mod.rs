//! Certificates: the stored form of an analysis and its evidence. `checker` verifies them.

pub mod format;
mod issue;
