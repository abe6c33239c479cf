//! Two circuits side by side, as two-input AND gates over inputs of their own.
//!
//! This is all that the kernel knows of the netlists (spec/calculus.md, "The miter"). Variables
//! run: the constant, the golden inputs, the revised inputs, the golden gates, the revised gates.

use std::ops::Range;

use crate::logic::{Lit, Var};

/// The most variables that a miter may have, so that every gate clause has a 32-bit name.
pub const MAX_VARIABLES: usize = 1 << 29;

/// One of the two circuits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Side {
    Golden,
    Revised,
}

impl Side {
    pub const BOTH: [Side; 2] = [Side::Golden, Side::Revised];

    pub fn other(self) -> Side {
        match self {
            Side::Golden => Side::Revised,
            Side::Revised => Side::Golden,
        }
    }
}

/// Invariant: a gate reads only the constant and lower variables of its own side, and so does
/// each half of a compare point. Input `i` of one side is the partner of input `i` of the other.
#[derive(Clone, Debug, Default)]
pub struct Miter {
    free: Vec<bool>,
    fanins: Vec<[Lit; 2]>,
    golden_gates: usize,
    points: Vec<[Lit; 2]>,
}

impl Miter {
    /// A miter with no gates. `free[i]` marks input `i` as a value that nobody controls.
    pub fn new(free: Vec<bool>) -> Miter {
        assert!(2 * free.len() < MAX_VARIABLES, "too many inputs");
        Miter { free, ..Miter::default() }
    }

    /// Adds the gate `a ∧ b` as it is, and returns its output. Golden gates come first.
    pub fn add_gate(&mut self, side: Side, a: Lit, b: Lit) -> Lit {
        assert!(self.belongs(a, side) && self.belongs(b, side), "a gate reads a foreign signal");
        assert!(self.variables() < MAX_VARIABLES, "too many gates");
        if side == Side::Golden {
            assert_eq!(self.golden_gates, self.fanins.len(), "a golden gate follows a revised one");
            self.golden_gates += 1;
        }
        self.fanins.push([a, b]);
        Var(self.variables() as u32 - 1).lit()
    }

    /// Adds a compare point.
    pub fn add_point(&mut self, golden: Lit, revised: Lit) {
        assert!(
            self.belongs(golden, Side::Golden) && self.belongs(revised, Side::Revised),
            "a point reads a foreign signal"
        );
        self.points.push([golden, revised]);
    }

    fn belongs(&self, lit: Lit, side: Side) -> bool {
        lit.var() == Var::CONSTANT || (lit.var().index() < self.variables() && self.side(lit.var()) == side)
    }

    /// The number of variables, the constant included.
    #[inline]
    pub fn variables(&self) -> usize {
        self.first_gate() + self.fanins.len()
    }

    /// The number of inputs of each side.
    #[inline]
    pub fn inputs(&self) -> usize {
        self.free.len()
    }

    /// The index of the lowest variable that is a gate.
    #[inline]
    pub fn first_gate(&self) -> usize {
        1 + 2 * self.inputs()
    }

    /// The variable of input `index` on one side.
    #[inline]
    pub fn input(&self, side: Side, index: usize) -> Var {
        Var((1 + side as usize * self.inputs() + index) as u32)
    }

    /// Which input `var` is, if it is one.
    #[inline]
    pub fn input_index(&self, var: Var) -> Option<usize> {
        (1..self.first_gate()).contains(&var.index()).then(|| (var.index() - 1) % self.inputs())
    }

    /// Whether input `index` is a free value: an `x`, an undriven net or the like.
    #[inline]
    pub fn is_free(&self, index: usize) -> bool {
        self.free[index]
    }

    /// The indices of one side's gate variables.
    pub fn gates(&self, side: Side) -> Range<usize> {
        let split = self.first_gate() + self.golden_gates;
        match side {
            Side::Golden => self.first_gate()..split,
            Side::Revised => split..self.variables(),
        }
    }

    /// The two operands of `var`, if it is a gate.
    #[inline]
    pub fn fanins(&self, var: Var) -> Option<[Lit; 2]> {
        self.fanins.get(var.index().wrapping_sub(self.first_gate())).copied()
    }

    /// The circuit that `var` is part of. The constant counts as golden.
    #[inline]
    pub fn side(&self, var: Var) -> Side {
        let golden = var.index() <= self.inputs() || self.gates(Side::Golden).contains(&var.index());
        if golden { Side::Golden } else { Side::Revised }
    }

    /// The compare points, each as its golden and its revised signal.
    #[inline]
    pub fn points(&self) -> &[[Lit; 2]] {
        &self.points
    }
}
