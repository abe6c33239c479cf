//! The work that a certificate may still ask for (spec/calculus.md, "Cost"). It decides only whether
//! a certificate is refused: no rule rests on it.

use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use super::{Fault, Result};

// To read a literal or to simulate a gate is one unit. What may stay in memory costs 4 or more for a byte.
pub(super) const SUBSPACE_LITERAL: usize = 16;
pub(super) const WORD_UNIT: usize = 32;
pub(super) const POLYNOMIAL_SIZE: usize = 256;
pub(super) const FRAME_VARIABLE: usize = 16;
pub(super) const FRAME_GATE: usize = 512;

/// The units that are left. Clones share them, and by default they do not run out.
#[derive(Clone)]
pub(super) struct Work(Arc<AtomicU64>);

impl Default for Work {
    fn default() -> Work {
        Work(Arc::new(u64::MAX.into()))
    }
}

impl Work {
    /// What a claim pays for, with so many variables, compare points and literals.
    pub fn new(size: usize, limit: u64) -> Work {
        Work(Arc::new(limit.saturating_mul(16 * size as u64 + (1 << 16)).into()))
    }

    pub fn earn(&self, bytes: u64, limit: u64) {
        self.0.store(self.0.load(Relaxed).saturating_add(limit.saturating_mul(bytes)), Relaxed);
    }

    #[inline]
    pub fn spend(&self, units: usize) -> Result<()> {
        let left = self.0.load(Relaxed).checked_sub(units as u64).ok_or(Fault::PastWorkLimit)?;
        self.0.store(left, Relaxed);
        Ok(())
    }
}
