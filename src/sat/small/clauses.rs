//! How the solver holds its clauses, their chains, and the work space for both.

use std::ops::Range;

use eclor_check::logic::{ClauseId, Lit, Var};

/// The offset of a clause in the arena, where it stands as its length, its name and its literals.
pub(super) type Clause = u32;

pub(super) const HEADER: usize = 2;

/// The reason of a decision or an assumption.
pub(super) const NO_REASON: Clause = u32::MAX;

#[derive(Clone, Copy)]
pub(super) struct Watch {
    /// A literal of the clause. If it is true, the clause need not be looked at.
    pub(super) blocker: Lit,
    /// The clause, shifted over the two flags.
    pub(super) tagged: u32,
}

pub(super) const BINARY: u32 = 1;

pub(super) const LEARNED: u32 = 2;

/// A learned clause, whose name in the arena is odd and holds its position among these.
pub(super) struct Learned {
    pub(super) clause: Clause,
    /// Where its chain ends. It starts where that of the one before ends.
    pub(super) chain_end: usize,
    pub(super) glue: u32,
    pub(super) is_watched: bool,
    /// Whether a conflict has been resolved with it since the last reduction.
    pub(super) is_used: bool,
}

/// A link of a resolution chain.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Link {
    Clause(Clause),
    /// A variable that was assigned at level 0.
    Root(Var),
}

/// The learned clauses that the parts of a question get.
pub struct Inherited(pub(super) Vec<Clause>);

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Mark {
    None,
    /// In the clause, or resolved away at the conflict's level.
    Seen,
    /// Implied by the clause's other literals.
    Removable,
    NotRemovable,
    /// The chain has its reason already.
    Chained,
}

#[derive(Default)]
pub(super) struct Analysis {
    pub(super) marks: Vec<Mark>,
    pub(super) marked: Vec<Var>,
    pub(super) clause: Vec<Lit>,
    /// Literals that minimisation took out of the clause.
    pub(super) removed: Vec<Lit>,
    /// The clauses resolved at the conflict's level, the conflict first.
    pub(super) resolved: Vec<Clause>,
}

impl Analysis {
    #[inline]
    pub(super) fn mark(&mut self, var: Var, mark: Mark) {
        if std::mem::replace(&mut self.marks[var.index()], mark) == Mark::None {
            self.marked.push(var);
        }
    }
}

#[derive(Default)]
pub(super) struct Exported {
    /// The lemma of each learned clause, and of each variable of level 0, once it has one.
    pub(super) learned: Vec<Option<ClauseId>>,
    pub(super) roots: Vec<Option<ClauseId>>,
    /// For each learned clause whose lemma is general, its range of `conditions`.
    pub(super) general: Vec<Option<Range<u32>>>,
    pub(super) conditions: Vec<Var>,
    /// The variables of level 0 that the lemma at hand rests on. They are marked.
    pub(super) rests_on: Vec<Var>,
    pub(super) is_marked: Vec<bool>,
    pub(super) waiting: Vec<Link>,
    pub(super) clause: Vec<Lit>,
    pub(super) hints: Vec<ClauseId>,
}
