//! What the two sequential steps hold (spec/sequential.md).

use crate::logic::{Lit, Var};

/// Up to 64 runs from power-up, one in each bit position of the words. A word that is left out is 0.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Runs {
    pub purpose: Purpose,
    /// A word for each register of the machine.
    pub power_up: Vec<u64>,
    /// For each step, a word for each input of the miter.
    pub steps: Vec<Vec<u64>>,
}

/// What runs are to show.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Purpose {
    /// The values that the reset can leave in golden registers.
    Resets,
    /// That the golden signals of compare points are known at some step.
    Known,
    /// That these points differ at the last step, each in its lane.
    Different(Vec<(u32, u8)>),
}

/// Three ways to read a variable v of a step. In an invariant, variable 3v + k is view k of v.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum View {
    /// As its readers see it: the signal that H relates it to, or else its own value.
    Value,
    /// As its own logic gives it.
    Own,
    /// Whether it is compared: under `--ignore-unknown`, whether three-valued simulation knows it.
    Known,
}

impl View {
    pub const ALL: [View; 3] = [View::Value, View::Own, View::Known];

    /// This view of a signal, as a literal of an invariant.
    pub fn of(self, lit: Lit) -> Lit {
        Var(3 * lit.var().0 + self as u32).lit() ^ (lit.is_negated() && self != View::Known)
    }
}

/// The boundary formula H at the register cut, and the golden circuit's choices. Each literal is a view.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Invariant {
    /// Defined AND gates, whose variables follow those of the miter.
    pub gates: Vec<[Lit; 2]>,
    /// H: wherever such a variable is known, it equals that signal.
    pub relations: Vec<(Var, Lit)>,
    /// The value of a golden `x` at each step.
    pub unknowns: Vec<(Var, Lit)>,
    /// The value after reset of a golden register.
    pub starts: Vec<(u32, Lit)>,
    /// Inputs that are taken case by case, as clocks best are.
    pub split: Vec<u32>,
}
