//! The public instances and landscapes, which are other people's files and are kept outside the repository.

use std::collections::HashMap;
use std::path::PathBuf;

use anyhow::Result;

/// A row of an index, by column name.
pub type Entry = HashMap<String, String>;

pub struct Data(PathBuf);

impl Data {
    /// The folder in `VCSP_DATA`, or else `shared/data` beside the checkout. Says so if it is absent.
    pub fn find() -> Option<Self> {
        let folder = std::env::var_os("VCSP_DATA").map_or_else(
            || crate::shell::root().join("../shared/data"),
            PathBuf::from,
        );
        if !folder.join("instances.tsv").is_file() {
            println!(
                "SKIPPED: there is no public data in {}; VCSP_DATA names another folder",
                folder.display()
            );
            return None;
        }
        Some(Self(folder))
    }

    pub fn path(&self, file: &str) -> PathBuf {
        self.0.join(file)
    }

    pub fn index(&self, name: &str) -> Result<Vec<Entry>> {
        let text = std::fs::read_to_string(self.path(name))?;
        let mut rows = text.lines().map(|line| line.split('\t').map(String::from));
        let header: Vec<String> = rows.next().into_iter().flatten().collect();
        Ok(rows
            .map(|cells| header.iter().cloned().zip(cells).collect())
            .collect())
    }
}
