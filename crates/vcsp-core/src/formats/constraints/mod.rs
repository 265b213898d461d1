//! Formats that hold terms of any arity: clauses, products and cost tables.

pub mod cfn;
mod cost_table;
mod hard;
pub mod lp;
mod network;
pub mod opb;
pub mod wcnf;
pub mod wcsp;
pub mod wcsp_writer;
