//! Threads, deadlines, Ctrl-C and progress bars.

use std::num::NonZero;
use std::path::PathBuf;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, OnceLock};
use std::time::Duration;

use anyhow::Result;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use vcsp_core::Halt;

static HALT: OnceLock<Halt> = OnceLock::new();
static WAS_INTERRUPTED: AtomicBool = AtomicBool::new(false);
/// A half-written file, which an exit from the signal handler would otherwise leave behind.
static UNFINISHED_FILE: Mutex<Option<PathBuf>> = Mutex::new(None);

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

fn seconds(text: &str) -> Result<Duration> {
    Ok(Duration::try_from_secs_f64(text.parse()?)?)
}

impl Control {
    /// Starts the clock. From here on, the first Ctrl-C stops the work but not the command.
    pub fn begin(&self) -> Result<Halt> {
        let threads = self.threads.map_or(0, usize::from);
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .use_current_thread()
            .build_global()?;
        let halt = HALT.get_or_init(|| self.time_limit.map_or_else(Halt::default, Halt::after));
        tracing::debug!(threads = rayon::current_num_threads(), "working");
        Ok(halt.clone())
    }
}

pub fn catch_interrupts() {
    let handler = || match HALT.get() {
        Some(halt) if !WAS_INTERRUPTED.swap(true, Ordering::SeqCst) => halt.interrupt(),
        _ => {
            if let Some(path) = UNFINISHED_FILE.lock().ok().and_then(|mut path| path.take()) {
                _ = std::fs::remove_file(path);
            }
            std::process::exit(crate::INTERRUPTED.into());
        }
    };
    // Without a handler Ctrl-C still ends the process, so a failure here is no reason to stop.
    _ = ctrlc::set_handler(handler);
}

pub fn was_interrupted() -> bool {
    WAS_INTERRUPTED.load(Ordering::SeqCst)
}

pub fn remove_if_interrupted(path: Option<PathBuf>) {
    if let Ok(mut unfinished) = UNFINISHED_FILE.lock() {
        *unfinished = path;
    }
}

/// A bar on standard error, which shows only on a terminal and clears itself.
pub fn progress_bar(length: u64) -> ProgressBar {
    let style = ProgressStyle::with_template("{bar:30} {percent:>3}%  {elapsed}  {wide_msg}");
    let style = style.unwrap_or_else(|_| ProgressStyle::default_bar());
    ProgressBar::new(length)
        .with_style(style)
        .with_finish(ProgressFinish::AndClear)
}

/// A count of runs, each of which keeps its assignment in memory.
pub fn run_count(text: &str) -> Result<usize> {
    let count = text.parse::<NonZero<usize>>()?.get();
    anyhow::ensure!(count <= 10_000_000, "the limit is 10 million runs");
    Ok(count)
}
