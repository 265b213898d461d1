//! Ctrl-C, and the SIGTERM that schedulers send. The first stops the work, so that the command prints
//! its result so far. Another, or one that comes while no such work is running, ends the command.

use std::sync::OnceLock;
use std::time::{Duration, Instant};

use vcsp::Halt;

/// `timeout` and some schedulers signal both the process and its group. That counts as one signal.
const ECHO: Duration = Duration::from_millis(250);

static HALT: OnceLock<Halt> = OnceLock::new();
static FIRST_SIGNAL: OnceLock<Instant> = OnceLock::new();

pub fn catch() {
    // Without a handler a signal still ends the process, so a failure here is no reason to stop.
    _ = ctrlc::set_handler(handle);
    // ctrlc could take SIGTERM too, but only along with the SIGHUP that `nohup` must keep ignored.
    #[cfg(unix)]
    if let Ok(mut signals) = signal_hook::iterator::Signals::new([signal_hook::consts::SIGTERM]) {
        _ = std::thread::Builder::new().spawn(move || signals.forever().for_each(|_| handle()));
    }
}

/// From now on, the first signal interrupts `halt` instead of ending the command.
pub fn interrupt_first(halt: Halt) {
    _ = HALT.set(halt);
}

pub fn was_interrupted() -> bool {
    FIRST_SIGNAL.get().is_some()
}

fn handle() {
    let first = FIRST_SIGNAL.get_or_init(Instant::now);
    match HALT.get() {
        Some(halt) if first.elapsed() < ECHO => halt.interrupt(),
        _ => vcsp::files::abandon_and_exit(crate::INTERRUPTED.into()),
    }
}
