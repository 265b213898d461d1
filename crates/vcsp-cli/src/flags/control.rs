//! The flags that limit time and threads.

use std::time::Duration;

use anyhow::Result;
use vcsp::Halt;

use super::parsers::seconds;
use crate::signals;

#[derive(clap::Args)]
#[command(next_help_heading = "Limits")]
pub struct Control {
    /// Stop after this long, with the result so far
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    time_limit: Option<Duration>,
    /// How many threads to use [default: all cores]. Results do not depend on it
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(..=1024))]
    threads: Option<u16>,
}

impl Control {
    /// Starts the clock. From here on, the first Ctrl-C stops the work but not the command.
    pub fn begin(&self) -> Result<Halt> {
        rayon::ThreadPoolBuilder::new()
            .num_threads(self.threads.map_or(0, usize::from))
            .use_current_thread()
            .build_global()?;
        let halt = self.time_limit.map_or_else(Halt::default, Halt::after);
        signals::interrupt_first(halt.clone());
        tracing::debug!(threads = rayon::current_num_threads(), "working");
        Ok(halt)
    }
}
