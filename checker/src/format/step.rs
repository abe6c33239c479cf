//! The steps of a certificate, as values (spec/format.md, "Steps").

use std::sync::Arc;

use super::sequential::{Invariant, Runs};
use crate::logic::{ClauseId, Lit, Var};
use crate::miter::Side;

/// The first byte of each step.
pub mod tag {
    pub const END: u8 = 0;
    pub const CUT: u8 = 1;
    pub const DERIVE: u8 = 2;
    pub const DELETE: u8 = 3;
    pub const BOUND: u8 = 4;
    pub const SATISFIED: u8 = 5;
    pub const IMPLIED: u8 = 6;
    pub const REPAIR: u8 = 7;
    pub const JOIN: u8 = 8;
    pub const RETIRE: u8 = 9;
    pub const PIN: u8 = 10;
    pub const CLOSE: u8 = 11;
    pub const REPLAY: u8 = 12;
    pub const EQUIVALENT: u8 = 13;
    pub const DIFFERENT: u8 = 14;
    pub const BETA: u8 = 15;
    pub const UNDECIDED: u8 = 16;
    pub const UNSATISFIABLE: u8 = 17;
    pub const SATISFIABLE: u8 = 18;
    pub const DEFINE: u8 = 19;
    pub const WORD: u8 = 20;
    pub const SIMULATE: u8 = 21;
    pub const INDUCT: u8 = 22;
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Step {
    /// Opens the next cut.
    Cut(CutChange),
    /// Stores `clause` under the next `number`. The hints propagate its negation to a conflict.
    Derive { number: u32, clause: Vec<Lit>, hints: Vec<ClauseId> },
    /// Forgets stored clauses that are not in F.
    Delete(Vec<ClauseId>),
    /// Puts stored clauses into the boundary formula of the open cut.
    Bound(Vec<ClauseId>),
    /// Derives the D-sequent `q → clause` under the next `number`. The rule gives q.
    DSequent { number: u32, clause: ClauseId, rule: Rule },
    /// Takes a clause of the previous boundary formula out of F, by a D-sequent whose q is empty.
    Retire { root: u32 },
    /// Shows that the boundary formula leaves `var` one value at most. The tree is in preorder.
    Pin { var: Var, tree: Vec<PinNode> },
    /// Closes the cut: every dropped clause has been retired.
    Close,
    /// Closes the cut: every follower variable on it is pinned.
    Replay,
    /// Clauses that are false where the golden and revised signals are (1, 0), and (0, 1). A pair
    /// of values that a constant signal cannot take needs none.
    Equivalent { point: u32, excluded: [Option<ClauseId>; 2] },
    /// Up to 64 input vectors, one in each bit position of the words, and for each of some points
    /// the position of a vector that tells its two signals apart.
    Different { inputs: Vec<u64>, points: Vec<(u32, u8)> },
    /// A model of β, given by the values of the golden inputs and then those of the revised ones.
    Beta { point: u32, inputs: Vec<bool> },
    /// Gives points up.
    Undecided(Vec<u32>),
    /// After an elimination: this stored clause is empty.
    Unsatisfiable(ClauseId),
    /// After an elimination: these values, of variables 1 and up, satisfy the given formula.
    Satisfiable(Vec<bool>),
    /// Makes the next variable the AND of two literals.
    Define([Lit; 2]),
    /// Shows that two words are equal, bit by bit.
    Word(Word),
    /// In a sequential proof: shows something by 64 runs from power-up.
    Simulate(Arc<Runs>),
    /// In a sequential proof: states H, and for each of its goals the premises that it uses. The steps
    /// that follow are about the miter of those goals.
    Induct(Box<Invariant>, Vec<Vec<u32>>),
}

/// A cut and its boundary formula, as changes to the previous ones.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct CutChange {
    pub leader: Side,
    /// The slice: gates that the cut moves up to or past, each after its operands.
    pub enter: Vec<Var>,
    /// Variables of the previous cut, or of the slice, that are not on this one.
    pub leave: Vec<Var>,
    /// Variables that stay on the cut and give up their pin.
    pub unpin: Vec<Var>,
    /// Clauses of the previous boundary formula that are not in this one.
    pub drop: Vec<ClauseId>,
}

/// How a D-sequent is derived. A subspace is the list of the literals that it makes true.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rule {
    Satisfied {
        subspace: Vec<Lit>,
    },
    Implied {
        subspace: Vec<Lit>,
        hints: Vec<ClauseId>,
    },
    /// `touched` has every other clause of F with a literal that the witness falsifies, in rising order.
    Repair {
        subspace: Vec<Lit>,
        witness: Vec<Lit>,
        touched: Vec<Touched>,
    },
    /// D-sequent `first`, joined in turn with each of the others at its variable.
    Join {
        first: u32,
        others: Vec<(Var, u32)>,
    },
}

/// A clause that a witness touches, and the hints that imply its remainder.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Touched {
    pub clause: ClauseId,
    pub hints: Vec<ClauseId>,
}

/// A node of the join tree of a pin.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum PinNode {
    /// The subtree where the variable is 0 follows, and then the one where it is 1.
    Join(Var),
    /// A clause of the boundary formula that is here unit on the pinned variable, or false.
    Leaf(ClauseId),
}

/// Two words, and how their difference is reduced to 0 (spec/arithmetic.md).
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Word {
    /// That of the first of the clauses stored, two for each bit.
    pub number: u32,
    /// A signal of each word, from the lowest bit.
    pub bits: Vec<[Lit; 2]>,
    pub equalities: Vec<Equality>,
    pub rewrites: Vec<Rewrite>,
}

/// `signal` is to be read as `other`, by the clauses ¬signal ∨ other and signal ∨ ¬other.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Equality {
    pub signal: Lit,
    pub other: Lit,
    pub clauses: [ClauseId; 2],
}

/// A change to a polynomial that keeps its value.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Rewrite {
    /// Replaces a variable by its polynomial over a cut.
    Substitute { var: Var, cut: Vec<Var> },
    /// Replaces the product of the two variables of a clause by a linear term.
    Product(ClauseId),
}
