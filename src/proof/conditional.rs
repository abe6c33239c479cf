//! An equality that holds under a condition: s → (v′ = v″).

use eclor_check::logic::{ClauseId, Lit, Var};

use super::cells::Few;

/// The most literals in a condition. With them, the two signals and two operands, a pin has a full support.
pub const MAX_CONDITIONS: usize = 3;

#[derive(Clone, Copy)]
pub struct Conditional {
    /// The equality holds where all of these are true.
    pub conditions: Few<Lit, MAX_CONDITIONS>,
    pub var: Var,
    pub target: Lit,
    /// As for `Equalities::merge`, with the negations of some of the conditions in each clause.
    pub proofs: [ClauseId; 2],
}
