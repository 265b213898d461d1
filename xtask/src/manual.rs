//! Runs the manual's Rust examples as doctests.
#![cfg_attr(doctest, doc = include_str!("../../docs/library.md"))]
