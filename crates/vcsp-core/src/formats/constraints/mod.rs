//! Formats that hold terms of any arity: clauses, products and cost tables.

mod hard;
pub mod opb;
pub mod wcnf;
pub mod wcsp;
