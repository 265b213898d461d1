//! The groups of flags that several commands share, each of which becomes options of the library.

pub mod control;
pub mod input;
pub mod parsers;
pub mod settings;
