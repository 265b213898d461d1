//! The experiment CSV. `Row` is version 1 of the format, and version 2 adds `BlockCells`. Neither may change.

use std::io::Write;

use serde::{Deserialize, Serialize};
use vcsp_core::Value;
use vcsp_search::Stop;

use crate::error::{Result, ensure, invalid};

pub const VERSION: u32 = 1;
pub const VERSION_WITH_BLOCKS: u32 = 2;
const BLOCK_HEADER: &str = ",block_size,one_peak,block_guarantee,block_guarantee_on_average";
const HEADER: &str = "vcsp_experiment,family,size,rule,run,seed,variables,height,steps,stop,value,guarantee,guarantee_on_average,max_steps,options,plan,shard";

#[derive(Clone, Serialize, Deserialize)]
pub struct Row {
    /// The format's version.
    pub vcsp_experiment: u32,
    pub family: String,
    pub size: usize,
    pub rule: String,
    pub run: usize,
    /// For both `vcsp gen` and `vcsp search`.
    pub seed: u64,
    pub variables: usize,
    pub height: Option<usize>,
    pub steps: u64,
    pub stop: Stop,
    pub value: Value,
    pub guarantee: Option<f64>,
    pub guarantee_on_average: Option<bool>,
    pub max_steps: u64,
    pub options: String,
    pub plan: String,
    pub shard: String,
    #[serde(skip)]
    pub blocks: BlockCells,
}

#[derive(Clone, Default, Serialize, Deserialize)]
pub struct BlockCells {
    pub block_size: Option<usize>,
    pub one_peak: Option<bool>,
    /// Of reaching some peak.
    pub block_guarantee: Option<f64>,
    pub block_guarantee_on_average: Option<bool>,
}

pub fn header(version: u32) -> String {
    format!(
        "{HEADER}{}\n",
        if version == VERSION { "" } else { BLOCK_HEADER }
    )
}

/// What all the rows of one experiment share.
pub fn identity(family: &str, plan: &str, max_steps: u64, options: &str) -> String {
    format!("{family} {plan} max-steps={max_steps} {options}")
        .trim_end()
        .to_owned()
}

impl Row {
    pub fn identity(&self) -> String {
        identity(&self.family, &self.plan, self.max_steps, &self.options)
    }

    pub fn line(&self) -> Result<Vec<u8>> {
        let mut writer = csv::WriterBuilder::new()
            .has_headers(false)
            .buffer_capacity(256)
            .from_writer(Vec::new());
        if self.vcsp_experiment == VERSION {
            writer.serialize(self)
        } else {
            writer.serialize((self, &self.blocks))
        }
        .map_err(invalid)?;
        writer.into_inner().map_err(invalid)
    }
}

pub fn is_experiment(head: &[u8]) -> bool {
    let head = head.strip_prefix(b"\xef\xbb\xbf").unwrap_or(head);
    head.strip_prefix(b"\"")
        .unwrap_or(head)
        .starts_with(b"vcsp_experiment")
}

/// Everything but a last row that a kill cut off.
pub fn finished_part(content: &[u8]) -> &[u8] {
    &content[..content
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |at| at + 1)]
}

/// The rows, each with its line number.
pub fn read(content: &[u8]) -> Result<Vec<(u64, Row)>> {
    ensure!(
        is_experiment(content),
        "line 1: this is not the CSV of a vcsp experiment"
    );
    let mut reader = csv::ReaderBuilder::new()
        .flexible(true)
        .trim(csv::Trim::All)
        .from_reader(content);
    let headers = reader.headers().map_err(invalid)?.clone();
    let mut rows = Vec::new();
    for record in reader.records() {
        let record = record.map_err(invalid)?;
        if record.iter().all(str::is_empty) {
            continue;
        }
        let line = record.position().map_or(0, csv::Position::line);
        ensure!(
            [VERSION, VERSION_WITH_BLOCKS]
                .iter()
                .any(|version| record[0] == version.to_string()),
            "line {line}: this release reads versions {VERSION} and {VERSION_WITH_BLOCKS}, not {:?}",
            &record[0]
        );
        ensure!(
            record.len() == headers.len(),
            "line {line}: the row is cut off, or has too many cells"
        );
        let at_line = |error| invalid(format!("line {line}: {error}"));
        let row = Row {
            blocks: record.deserialize(Some(&headers)).map_err(at_line)?,
            ..record.deserialize(Some(&headers)).map_err(at_line)?
        };
        ensure!(
            row.vcsp_experiment == VERSION || headers.iter().any(|name| name == "block_guarantee"),
            "line {line}: version {VERSION_WITH_BLOCKS} needs the columns for blocks"
        );
        ensure!(
            [row.guarantee, row.blocks.block_guarantee]
                .into_iter()
                .flatten()
                .all(|bound| bound >= 0.0),
            "line {line}: the guarantee is not a number of steps"
        );
        rows.push((line, row));
    }
    Ok(rows)
}

pub fn write<'a>(
    file: &mut dyn Write,
    version: u32,
    rows: impl IntoIterator<Item = &'a Row>,
) -> Result<()> {
    file.write_all(header(version).as_bytes())?;
    rows.into_iter()
        .try_for_each(|row| Ok(file.write_all(&row.line()?)?))
}
