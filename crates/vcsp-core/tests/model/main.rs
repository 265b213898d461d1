//! Instances, values and positions against their definitions.

mod instances;
mod values;
