//! Formats that hold a weight for each variable and pair: cuts, QUBOs and Ising models.

pub mod bqm;
pub mod coo;
pub mod edge_list;
pub mod qbsolv;
