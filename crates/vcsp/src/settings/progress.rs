//! Telling a caller how far a long call has come.

use std::fmt;
use std::sync::Arc;

/// How far a call that works through a list has come.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Progress {
    /// How many items are finished.
    pub done: usize,
    /// How many there are in all.
    pub total: usize,
    /// What is being worked on, such as a rule's name.
    pub status: String,
}

type Watch = dyn Fn(&Progress) + Send + Sync;

#[derive(Clone, Default)]
pub struct Watcher(Option<Arc<Watch>>);

impl Watcher {
    pub fn show(&self, done: usize, total: usize, status: &str) {
        if let Some(watch) = &self.0 {
            watch(&Progress {
                done,
                total,
                status: status.to_owned(),
            });
        }
    }
}

impl<F: Fn(&Progress) + Send + Sync + 'static> From<F> for Watcher {
    fn from(watch: F) -> Self {
        Self(Some(Arc::new(watch)))
    }
}

impl fmt::Debug for Watcher {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(if self.0.is_some() { "Some(..)" } else { "None" })
    }
}
