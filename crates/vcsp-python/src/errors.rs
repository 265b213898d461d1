//! The library's errors as Python's usual exceptions.

use std::fmt::Display;
use std::io;

use pyo3::exceptions::{PyOSError, PyRuntimeError, PyValueError};
use pyo3::prelude::*;
use vcsp::Error;

pub fn raised(error: Error) -> PyErr {
    // Python picks the subclass, such as `FileNotFoundError`, from the number.
    match error.io_error().and_then(io::Error::raw_os_error) {
        Some(number) => PyOSError::new_err((number, error.to_string())),
        None => PyValueError::new_err(error.to_string()),
    }
}

pub fn invalid(message: impl Display) -> Error {
    Error::Invalid(message.to_string())
}

/// Stands in for a panic, which Python's `except Exception` would not catch.
pub fn internal() -> PyErr {
    PyRuntimeError::new_err("vcsp stopped on a fault of its own; please report it")
}
