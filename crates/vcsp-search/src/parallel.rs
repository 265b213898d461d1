//! Threads, if the `parallel` feature is on.

/// Maps over `0..count`, across threads if the feature is on. The results come in order.
pub(crate) fn map<T: Send>(count: usize, job: impl Fn(usize) -> T + Sync + Send) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if count > 1 {
        use rayon::prelude::*;
        return (0..count).into_par_iter().map(job).collect();
    }
    (0..count).map(job).collect()
}

/// As `map`, over some items. Each is a task of its own, since they may be long.
pub fn map_owned<S: Send, T: Send>(items: Vec<S>, job: impl Fn(S) -> T + Sync + Send) -> Vec<T> {
    #[cfg(feature = "parallel")]
    if items.len() > 1 {
        use rayon::prelude::*;
        return items.into_par_iter().with_max_len(1).map(job).collect();
    }
    items.into_iter().map(job).collect()
}

/// The threads of the current pool.
pub fn threads() -> usize {
    #[cfg(feature = "parallel")]
    return rayon::current_num_threads();
    #[cfg(not(feature = "parallel"))]
    1
}
