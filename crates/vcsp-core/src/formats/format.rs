//! The list of formats, with their names and extensions.

use std::fmt;
use std::path::Path;
use std::str::FromStr;

/// A file format. It prints and parses as the name that `vcsp --format` takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Format {
    /// `.vcsp` text.
    Native,
    /// `.vcspb`, the native format in bincode.
    Binary,
    /// A weighted graph as in Gset and rudy.
    MaxCut,
    /// Biq Mac's `.sparse` QUBO.
    BiqMac,
    /// The OR-Library's list of QUBOs.
    OrLib,
    /// qbsolv's `.qubo`.
    Qbsolv,
    /// dimod's coordinate list.
    Coo,
    /// dimod's JSON.
    Bqm,
    /// A pseudo-Boolean objective.
    Opb,
    /// Weighted MaxSAT.
    Wcnf,
    /// toulbar2's cost functions.
    Wcsp,
    /// A CSV or TSV table of genotypes.
    Table,
    /// gpmap's JSON table of genotypes.
    GpMap,
}

/// The text is not the name of a [`Format`].
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("there is no format named {0:?}")]
pub struct UnknownFormat(String);

impl Format {
    /// Every format. All can be read.
    pub const ALL: &[Self] = &[
        Self::Native,
        Self::Binary,
        Self::MaxCut,
        Self::BiqMac,
        Self::OrLib,
        Self::Qbsolv,
        Self::Coo,
        Self::Bqm,
        Self::Opb,
        Self::Wcnf,
        Self::Wcsp,
        Self::Table,
        Self::GpMap,
    ];

    /// The formats that can be written.
    pub const WRITABLE: &[Self] = &[
        Self::Native,
        Self::Binary,
        Self::Qbsolv,
        Self::Coo,
        Self::Bqm,
        Self::Opb,
        Self::Wcsp,
        Self::Table,
    ];

    /// The format's name.
    pub fn name(self) -> &'static str {
        match self {
            Self::Native => "vcsp",
            Self::Binary => "vcspb",
            Self::MaxCut => "maxcut",
            Self::BiqMac => "biqmac",
            Self::OrLib => "orlib",
            Self::Qbsolv => "qbsolv",
            Self::Coo => "coo",
            Self::Bqm => "bqm",
            Self::Opb => "opb",
            Self::Wcnf => "wcnf",
            Self::Wcsp => "wcsp",
            Self::Table => "table",
            Self::GpMap => "gpmap",
        }
    }

    /// The format that a file's extension suggests, looking past `.gz`.
    pub fn of_path(path: impl AsRef<Path>) -> Option<Self> {
        let name = path.as_ref().file_name()?.to_string_lossy().to_lowercase();
        let (_, extension) = name.strip_suffix(".gz").unwrap_or(&name).rsplit_once('.')?;
        match extension {
            "mc" | "rud" | "rudy" | "gset" => Some(Self::MaxCut),
            "sparse" => Some(Self::BiqMac),
            "qubo" => Some(Self::Qbsolv),
            "csv" | "tsv" | "tab" => Some(Self::Table),
            "json" => Some(Self::Bqm),
            "cnf" => Some(Self::Wcnf),
            other => other.parse().ok(),
        }
    }
}

impl fmt::Display for Format {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl FromStr for Format {
    type Err = UnknownFormat;

    fn from_str(name: &str) -> Result<Self, UnknownFormat> {
        let named = Self::ALL
            .iter()
            .copied()
            .find(|format| name.eq_ignore_ascii_case(format.name()));
        named
            .or(name.eq_ignore_ascii_case("native").then_some(Self::Native))
            .ok_or_else(|| UnknownFormat(name.to_owned()))
    }
}
