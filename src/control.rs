//! What a running search shares with its caller: the order to stop, and its progress.

use std::sync::Arc;
use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};

/// A handle; its clones are the same one. Searches never read the clock, so that they repeat
/// exactly: a time limit is a thread that calls [`Control::stop`].
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stopped: AtomicBool,
    parent: Option<Control>,
    done: AtomicU64,
    total: AtomicU64,
}

impl Control {
    /// Asks the search to certify what it has and to return.
    pub fn stop(&self) {
        self.0.stopped.store(true, Relaxed);
    }

    #[inline]
    pub fn is_stopped(&self) -> bool {
        self.0.stopped.load(Relaxed) || self.0.parent.as_ref().is_some_and(Control::is_stopped)
    }

    /// A handle for a part of the search, which stops with this one or by itself.
    pub fn child(&self) -> Control {
        Control(Arc::new(Shared { parent: Some(self.clone()), ..Shared::default() }))
    }

    /// Reports the gates visited so far. A search may visit them more than once.
    pub fn set_progress(&self, done: usize, total: usize) {
        self.0.done.store(done as u64, Relaxed);
        self.0.total.store(total as u64, Relaxed);
    }

    /// The gates visited, and how many there are.
    pub fn progress(&self) -> (u64, u64) {
        (self.0.done.load(Relaxed), self.0.total.load(Relaxed))
    }
}
