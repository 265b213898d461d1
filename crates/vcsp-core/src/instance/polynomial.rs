//! Turning a complete table into a sum of terms.

use crate::error::Error;
use crate::instance::Instance;
use crate::instance::builder::Builder;
use crate::number::value::Value;

impl Instance {
    /// The same function as a sum of terms: for a complete table, its unique polynomial.
    ///
    /// The Möbius transform takes `n * 2^n` subtractions. Letters and a tolerance are not kept.
    ///
    /// # Errors
    ///
    /// If the table has gaps, or a weight would pass the limit on digits.
    pub fn to_polynomial(&self) -> Result<Instance, Error> {
        if !self.is_table() {
            return Ok(self.clone());
        }
        if self.missing_count() > 0 {
            return Err(Error::Incomplete(self.missing_count()));
        }
        let count = self.variable_count();
        let mut weights: Vec<Value> = self.measurements().map(|(_, value)| value).collect();
        for bit in (0..count).map(|variable| 1 << variable) {
            for cell in (0..weights.len()).filter(|cell| cell & bit != 0) {
                weights[cell] = &weights[cell] - &weights[cell ^ bit];
            }
        }
        let mut builder = Builder::with_names(self.names.clone());
        builder.sense(self.sense());
        for (cell, weight) in weights
            .into_iter()
            .enumerate()
            .filter(|(_, w)| !w.is_zero())
        {
            let scope: Vec<usize> = (0..count).filter(|i| cell >> i & 1 == 1).collect();
            builder.add(weight, &scope)?;
        }
        let mut polynomial = builder.build()?;
        polynomial.start = self.start.clone();
        Ok(polynomial)
    }
}
