//! `convert`: the same instance in another format.

use std::path::Path;

use serde::Serialize;
use vcsp_core::domains::AnyInstance;
use vcsp_core::formats::{self, Format};

use crate::error::{Result, ensure};
use crate::files;

/// What [`convert`] wrote.
#[derive(Clone, Debug, Serialize)]
#[non_exhaustive]
pub struct Converted {
    /// The format's name.
    pub format: &'static str,
    /// The number of variables.
    pub variables: usize,
    /// A sentence for each thing that the format made it change.
    pub changes: Vec<String>,
    /// The file, if one was named.
    pub output: Option<String>,
    /// The text, if no file was named.
    pub content: Option<String>,
}

/// Writes an instance to a file, whole or not at all, or else to a string.
///
/// # Errors
///
/// If the format cannot hold the instance, or the file cannot be written.
pub fn convert(instance: &AnyInstance, format: Format, output: Option<&Path>) -> Result<Converted> {
    let mut content = Vec::new();
    let changes = match output {
        Some(path) => files::write(path, |file| Ok(formats::write_any(instance, format, file)?))?,
        None => {
            ensure!(
                format != Format::Binary,
                "vcspb is not text, so it needs a file to write to"
            );
            formats::write_any(instance, format, &mut content)?
        }
    };
    Ok(Converted {
        format: format.name(),
        variables: instance.variable_count(),
        changes,
        output: output.map(|path| path.to_string_lossy().into_owned()),
        content: output
            .is_none()
            .then(|| String::from_utf8_lossy(&content).into_owned()),
    })
}

/// The same problem with a bit for each value, and a sentence on what that changes.
///
/// # Errors
/// If the instance is Boolean already, or is a table of measurements.
pub fn one_hot(instance: &AnyInstance) -> Result<(AnyInstance, &'static str)> {
    let AnyInstance::Domains(instance) = instance else {
        return Err(crate::error::invalid(
            "the option `one_hot` is for variables with more than two values, and these are bits",
        ));
    };
    let change = "each value became a bit, with a penalty unless one of a variable's is set. The optima are the same, but a move \
                  is now two flips, so other assignments are neighbours and the peaks differ";
    Ok((instance.one_hot()?.into(), change))
}
