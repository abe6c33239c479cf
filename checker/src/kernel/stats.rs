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
    /// D-sequent steps and clauses retired by replay, together. [`StepCounts`] has them apart.
    pub d_sequents: u64,
    /// Joins of D-sequents and inner nodes of pin trees, together.
    pub joins: u64,
}

/// The kinds of step that [`Stats::d_sequents`] and [`Stats::joins`] add up, each under its own name.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, serde::Serialize)]
#[non_exhaustive]
pub struct StepCounts {
    /// Steps that derive a D-sequent.
    pub d_sequents: u64,
    /// The joins in those steps.
    pub joins: u64,
    /// Steps that pin a follower variable.
    pub pins: u64,
    /// The inner nodes of their trees.
    pub pin_nodes: u64,
    /// Cuts closed by replay.
    pub replays: u64,
    /// The clauses that those replays retire.
    pub retired_by_replay: u64,
}

impl std::ops::AddAssign for StepCounts {
    fn add_assign(&mut self, more: StepCounts) {
        self.d_sequents += more.d_sequents;
        self.joins += more.joins;
        self.pins += more.pins;
        self.pin_nodes += more.pin_nodes;
        self.replays += more.replays;
        self.retired_by_replay += more.retired_by_replay;
    }
}

impl Stats {
    /// These totals, with the D-sequents and joins of `steps`.
    #[doc(hidden)]
    pub fn with(self, steps: StepCounts) -> Stats {
        let (d_sequents, joins) = (steps.d_sequents + steps.retired_by_replay, steps.joins + steps.pin_nodes);
        Stats { d_sequents, joins, ..self }
    }
}
