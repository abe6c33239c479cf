//! Variables, literals and clause numbers (spec/calculus.md, "Notation").

use std::fmt;
use std::ops::{BitXor, Not};

/// A Boolean variable. Variable 0 is the constant false.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Var(pub u32);

impl Var {
    /// The variable that is always false.
    pub const CONSTANT: Var = Var(0);

    /// Its place in a table with a row for each variable.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }

    /// The literal that is true when the variable is.
    #[inline]
    pub fn lit(self) -> Lit {
        Lit(self.0 << 1)
    }
}

/// Twice a variable, plus one if it is negated.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct Lit(pub u32);

impl Lit {
    pub const FALSE: Lit = Lit(0);
    pub const TRUE: Lit = Lit(1);

    #[inline]
    pub fn var(self) -> Var {
        Var(self.0 >> 1)
    }

    #[inline]
    pub fn is_negated(self) -> bool {
        self.0 & 1 == 1
    }

    /// Its place in a table with a row for each literal.
    #[inline]
    pub fn index(self) -> usize {
        self.0 as usize
    }
}

impl Not for Lit {
    type Output = Lit;

    #[inline]
    fn not(self) -> Lit {
        Lit(self.0 ^ 1)
    }
}

/// `lit ^ negate` is `!lit` if `negate` holds, and `lit` otherwise.
impl BitXor<bool> for Lit {
    type Output = Lit;

    #[inline]
    fn bitxor(self, negate: bool) -> Lit {
        Lit(self.0 ^ u32::from(negate))
    }
}

/// The name of a clause: even for a clause of a gate, odd for a stored clause.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub struct ClauseId(pub u32);

/// What a [`ClauseId`] names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ClauseName {
    /// Clause 0, 1 or 2 of the gate `v = a ∧ b`: `¬v ∨ a`, `¬v ∨ b` or `v ∨ ¬a ∨ ¬b`.
    Gate(Var, u32),
    /// A given or derived clause, by its number.
    Stored(u32),
}

impl ClauseId {
    #[inline]
    pub fn gate(gate: Var, which: u32) -> ClauseId {
        ClauseId((gate.0 * 3 + which) << 1)
    }

    #[inline]
    pub fn stored(number: u32) -> ClauseId {
        ClauseId(number << 1 | 1)
    }

    #[inline]
    pub fn name(self) -> ClauseName {
        let number = self.0 >> 1;
        if self.0 & 1 == 0 {
            ClauseName::Gate(Var(number / 3), number % 3)
        } else {
            ClauseName::Stored(number)
        }
    }
}

impl fmt::Display for Var {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "v{}", self.0)
    }
}

impl fmt::Display for ClauseId {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.name() {
            ClauseName::Gate(gate, which) => write!(f, "g{}.{which}", gate.0),
            ClauseName::Stored(number) => write!(f, "c{number}"),
        }
    }
}
