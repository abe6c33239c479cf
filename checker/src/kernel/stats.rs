//! The size of a proof.

/// What the kernel counted (spec/calculus.md, "Statistics").
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
pub struct Stats {
    /// Cuts closed.
    pub cuts: u64,
    /// Those of them whose boundary formula is exact.
    pub exact_cuts: u64,
    /// The most clauses in the boundary formula of a closed cut.
    pub largest_boundary: u64,
    /// Clauses derived.
    pub derivations: u64,
    /// D-sequents derived by a rule, and one for each clause that a replay retires.
    pub d_sequents: u64,
    /// Joins, of D-sequents and in the trees of pins.
    pub joins: u64,
}
