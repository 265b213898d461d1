use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::{Duration, Instant};

/// A way to stop long work from outside: a deadline, and a switch that clones share.
///
/// ```
/// use vcsp_core::{Halt, Halted};
///
/// let halt = Halt::default();
/// halt.with_time_limit(std::time::Duration::from_secs(60)).interrupt();
/// assert_eq!(halt.check(), Err(Halted::Interrupted));
/// ```
#[derive(Clone, Debug, Default)]
pub struct Halt {
    deadline: Option<Instant>,
    interrupted: Arc<AtomicBool>,
}

/// Why a [`Halt`] stopped some work.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Halted {
    /// The deadline passed.
    TimeLimit,
    /// [`Halt::interrupt`] was called.
    Interrupted,
}

impl Halt {
    /// Stops work once `limit` has passed, counted from now.
    pub fn after(limit: Duration) -> Self {
        Self::default().with_time_limit(limit)
    }

    /// A halt that shares this one's switch, with its own deadline: `limit` from now.
    #[must_use]
    pub fn with_time_limit(&self, limit: Duration) -> Self {
        Self {
            deadline: Instant::now().checked_add(limit),
            ..self.clone()
        }
    }

    /// Stops all work that was given this value or a clone of it.
    pub fn interrupt(&self) {
        self.interrupted.store(true, Ordering::Relaxed);
    }

    /// The reason to stop, if there is one.
    pub fn check(&self) -> Result<(), Halted> {
        if self.interrupted.load(Ordering::Relaxed) {
            Err(Halted::Interrupted)
        } else if self
            .deadline
            .is_some_and(|deadline| Instant::now() >= deadline)
        {
            Err(Halted::TimeLimit)
        } else {
            Ok(())
        }
    }
}
