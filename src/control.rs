//! What a running search shares with its caller: the order to stop, its work and its progress.

use std::sync::atomic::{AtomicBool, AtomicU64, Ordering::Relaxed};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// A handle; its clones are the same one. Searches never read the clock, so that they repeat
/// exactly: a time limit is a thread that calls [`Control::stop`].
#[derive(Clone, Debug, Default)]
pub struct Control(Arc<Shared>);

#[derive(Debug, Default)]
struct Shared {
    stopped: AtomicBool,
    parent: Option<Control>,
    work: AtomicU64,
    budget: Option<u64>,
    done: AtomicU64,
    total: AtomicU64,
    status: Mutex<Status>,
    has_no_algebra: AtomicBool,
    stops_at_difference: AtomicBool,
    first_difference: OnceLock<u32>,
}

/// What a search is doing, for the progress bar.
#[derive(Clone, Copy, Debug, Default)]
pub struct Status {
    pub engine: &'static str,
    /// The compare points that are still open, and all that the search is to decide.
    pub open: usize,
    pub points: usize,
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

    /// A handle for a part of the search, which stops with this one or by itself. Its progress is its own.
    pub fn child(&self) -> Control {
        Control(Arc::new(Shared { parent: Some(self.clone()), ..Shared::default() }))
    }

    /// A child that also stops once it has been charged so many ticks.
    pub fn with_budget(&self, ticks: u64) -> Control {
        Control(Arc::new(Shared { parent: Some(self.clone()), budget: Some(ticks), ..Shared::default() }))
    }

    /// Counts work, here and in the parents. To repeat exactly, call it only between parallel stages.
    pub fn charge(&self, ticks: u64) {
        let work = self.0.work.fetch_add(ticks, Relaxed).saturating_add(ticks);
        if self.0.budget.is_some_and(|budget| work > budget) {
            self.stop();
        }
        self.0.parent.iter().for_each(|parent| parent.charge(ticks));
    }

    /// Keeps this search and its parts to the rules that a resolution proof can express.
    pub fn forbid_algebra(&self) {
        self.0.has_no_algebra.store(true, Relaxed);
    }

    pub fn allows_algebra(&self) -> bool {
        !self.0.has_no_algebra.load(Relaxed) && self.0.parent.as_ref().is_none_or(Control::allows_algebra)
    }

    /// Has the first difference that is reported to this very handle stop the search.
    pub fn stop_at_difference(&self) {
        self.0.stops_at_difference.store(true, Relaxed);
    }

    /// Reports that a compare point differs. To repeat exactly, call it only between parallel stages.
    pub fn report_difference(&self, point: u32) {
        _ = self.0.first_difference.set(point);
        if self.0.stops_at_difference.load(Relaxed) {
            self.stop();
        }
    }

    pub fn first_difference(&self) -> Option<u32> {
        self.0.first_difference.get().copied()
    }

    /// The ticks charged so far.
    pub fn work(&self) -> u64 {
        self.0.work.load(Relaxed)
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

    /// Reports what the search is doing. The gates visited start again from none.
    pub fn set_status(&self, status: Status) {
        *self.0.status.lock().unwrap_or_else(PoisonError::into_inner) = status;
        self.set_progress(0, 0);
    }

    pub fn status(&self) -> Status {
        *self.0.status.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
