//! Certificates: the stored form of an analysis and its evidence. `checker` verifies them.

mod extend;
pub mod format;
mod issue;
