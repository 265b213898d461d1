//! Instances as integers to maximise, at one of the four widths.

mod table;
mod terms;

use num_bigint::BigInt;

pub use table::Table;
pub use terms::{Edge, HigherTerm, Terms};

use crate::number::weight::{Weight, WeightType, narrow};

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum Model<W> {
    Terms(Terms<W>),
    Table(Table<W>),
}

#[derive(Clone, Debug)]
#[doc(hidden)]
pub enum AnyModel {
    I32(Model<i32>),
    I64(Model<i64>),
    I128(Model<i128>),
    Big(Model<BigInt>),
}

/// Evaluates an expression on what an `AnyModel` or an `AnySource` holds, whatever its width.
#[doc(hidden)]
#[macro_export]
macro_rules! at_width {
    ($any:ident, $held:expr, $name:ident => $body:expr) => {
        match $held {
            $crate::internal::$any::I32($name) => $body,
            $crate::internal::$any::I64($name) => $body,
            $crate::internal::$any::I128($name) => $body,
            $crate::internal::$any::Big($name) => $body,
        }
    };
}

/// Makes an `AnyModel` of a given width from an expression that is generic in its weight.
macro_rules! model_of_width {
    ($width:expr, $model:expr) => {
        match $width {
            $crate::WeightType::I32 => $crate::instance::model::AnyModel::I32($model),
            $crate::WeightType::I64 => $crate::instance::model::AnyModel::I64($model),
            $crate::WeightType::I128 => $crate::instance::model::AnyModel::I128($model),
            $crate::WeightType::Big => $crate::instance::model::AnyModel::Big($model),
        }
    };
}
pub(crate) use model_of_width;

impl<W: Weight> Model<W> {
    fn map<V: Weight>(&self, convert: impl Fn(&W) -> V) -> Model<V> {
        match self {
            Self::Terms(terms) => Model::Terms(terms.map(convert)),
            Self::Table(table) => Model::Table(table.map(convert)),
        }
    }

    fn convert<V: Weight>(&self) -> Model<V> {
        self.map(|weight| match weight.to_i128() {
            Some(small) => narrow(small),
            None => narrow::<V, BigInt>(weight.clone().into()),
        })
    }

    pub(crate) fn negate(&mut self) {
        *self = self.map(|weight| -weight.clone());
    }
}

impl AnyModel {
    pub(crate) fn width(&self) -> WeightType {
        match self {
            Self::I32(_) => WeightType::I32,
            Self::I64(_) => WeightType::I64,
            Self::I128(_) => WeightType::I128,
            Self::Big(_) => WeightType::Big,
        }
    }

    /// The same model at a width that holds its sums.
    pub(crate) fn with_width(self, width: WeightType) -> Self {
        if width == self.width() {
            return self;
        }
        at_width!(AnyModel, &self, model => model_of_width!(width, model.convert()))
    }

    /// Terms can cancel, so the width they were added up in may be more than they need.
    pub(crate) fn narrowest(self) -> Self {
        if self.width() == WeightType::I32 {
            return self;
        }
        let width = at_width!(AnyModel, &self, model => match model {
            Model::Terms(terms) => WeightType::holding(&terms.magnitude()),
            Model::Table(_) => self.width(),
        });
        self.with_width(width)
    }
}

macro_rules! from_models {
    ($($variant:ident: $weight:ty),*) => {$(
        impl From<Model<$weight>> for AnyModel {
            fn from(model: Model<$weight>) -> Self {
                Self::$variant(model)
            }
        }
    )*};
}
from_models!(I32: i32, I64: i64, I128: i128, Big: num_bigint::BigInt);
