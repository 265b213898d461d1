//! The layer under every reader: bytes, then text, then lines, words and numbers with positions.

mod bytes;
mod decode;
pub mod json;
mod lines;
mod numbers;
mod span;

pub(super) use bytes::Bytes;
pub(super) use lines::{Comments, Lines};
pub(super) use numbers::{Numbers, looks_numeric};
pub(super) use span::{HASH, SEMICOLON, SPACE, Span, is_space, span_of};
