//! An experiment's file while it runs: rows are appended as they finish, so a kill loses none.

use std::collections::BTreeMap;
use std::fs::{File, TryLockError};
use std::io::{Read, Seek, SeekFrom, Write};
use std::path::Path;

use super::Experiment;
use super::rows::{self, Row};
use crate::error::{Result, ensure, invalid};
use crate::files::{Target, cannot_write, is_compressed};

const ADVICE: &str = "name another file, or remove it";

pub struct Log {
    file: File,
    /// The finished rows, by their number in the plan.
    pub rows: BTreeMap<usize, Row>,
}

impl Log {
    /// Opens the file for adding rows, with the finished rows that it has already.
    pub(super) fn resume(path: &Path, experiment: &Experiment) -> Result<Self> {
        let target = Target::of(path).map_err(|error| cannot_write(path, error.into()))?;
        ensure!(
            matches!(target, Target::File(_)) && !is_compressed(path),
            "an experiment needs a plain file to write to, so that it can resume"
        );
        Self::open(path, experiment).map_err(|error| error.at(path.display()))
    }

    fn open(path: &Path, experiment: &Experiment) -> Result<Self> {
        let mut file = File::options()
            .read(true)
            .write(true)
            .create(true)
            .truncate(false)
            .open(path)?;
        // Some network file systems have no locks, and that is no reason to refuse.
        ensure!(
            !matches!(file.try_lock(), Err(TryLockError::WouldBlock)),
            "another experiment is writing this file"
        );
        let mut content = Vec::new();
        file.read_to_end(&mut content)?;
        let header = rows::header(experiment.version());
        let mut rows = BTreeMap::new();
        if let Some(rest) = header.as_bytes().strip_prefix(&content[..]) {
            file.write_all(rest)?;
            return Ok(Self { file, rows });
        }
        let finished = rows::finished_part(&content);
        let stored = rows::read(finished)
            .map_err(|error| error.at(format_args!("it is left as it is; {ADVICE}")))?;
        let identity = experiment.identity();
        let shard = experiment.options.shard.to_string();
        for (line, row) in stored {
            let belongs = row.identity() == identity && row.shard == shard;
            let Some(number) = experiment.plan.number(&row).filter(|_| belongs) else {
                return Err(invalid(format!(
                    "line {line} is from a different experiment ({}, shard {}); {ADVICE}",
                    row.identity(),
                    row.shard
                )));
            };
            rows.insert(number, row);
        }
        file.set_len(finished.len() as u64)?;
        file.seek(SeekFrom::End(0))?;
        Ok(Self { file, rows })
    }

    pub fn add(&mut self, number: usize, row: Row) -> Result<()> {
        self.file.write_all(&row.line()?)?;
        self.rows.insert(number, row);
        Ok(())
    }

    pub fn close(self) -> BTreeMap<usize, Row> {
        self.rows
    }
}
