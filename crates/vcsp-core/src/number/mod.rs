//! Exact numbers: decimals for users, and the integers that instances compute in.

mod decimal;
mod scan;
pub mod units;
pub mod value;
pub mod weight;
pub mod window;
