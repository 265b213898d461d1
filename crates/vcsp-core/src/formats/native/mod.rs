//! The project's own formats, which hold an instance whole.

pub mod binary;
pub mod text;
