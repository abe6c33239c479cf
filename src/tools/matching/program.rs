//! One design, compiled for repeated simulation.
//!
//! Equal gates are shared, ties are folded in and idle gates dropped. A row of the table is used again
//! once its last reader has run, which keeps a large design in the processor's cache.

use eclor_check::logic::{Lit, Var};
use eclor_check::read::Design;
use rustc_hash::FxHashMap;

use crate::aig::bits::Bits;
use crate::aig::graph::{Gate, gates_of_design};
use crate::aig::simulate::{evaluate_all, value_of};

pub(super) struct Program {
    /// Over rows, and not variables.
    gates: Vec<Gate>,
    rows: usize,
    /// The row of each leaf and each observed signal, by its variable in the design.
    places: Vec<Lit>,
}

/// The values of a program's leaves and observed signals.
pub(super) struct Values<'a> {
    program: &'a Program,
    table: Vec<Bits>,
}

impl Program {
    /// Any variable that is no gate, no leaf and not tied is 0.
    pub fn new(design: &Design, tied: &[(Var, bool)], leaves: &[Var], observed: &[Lit]) -> Program {
        let mut signals = vec![Lit::FALSE; design.nodes.len()];
        tied.iter().for_each(|&(var, value)| signals[var.index()] = Lit::FALSE ^ value);
        leaves.iter().for_each(|leaf| signals[leaf.index()] = leaf.lit());
        let mut gates = shared_gates(design, &mut signals);

        // From the last gate back, a row is taken by the first reader met and freed by its writer.
        let (mut row_of, mut free, mut rows) = (vec![None; signals.len()], Vec::new(), 0);
        let mut row = |lit: Lit, row_of: &mut [Option<Var>], free: &mut Vec<Var>| {
            let take = || {
                free.pop().unwrap_or_else(|| {
                    rows += 1;
                    Var(rows - 1)
                })
            };
            row_of[lit.var().index()].get_or_insert_with(take).lit() ^ lit.is_negated()
        };
        let mut places = vec![Lit::FALSE; signals.len()];
        let kept = leaves.iter().copied().chain(observed.iter().map(|lit| lit.var()));
        for var in [Var::CONSTANT].into_iter().chain(kept) {
            places[var.index()] = row(signals[var.index()], &mut row_of, &mut free);
        }
        gates.reverse();
        gates.retain_mut(|gate| {
            let Some(output) = row_of[gate.var.index()] else { return false };
            free.push(output);
            *gate = Gate { var: output, operands: gate.operands.map(|lit| row(lit, &mut row_of, &mut free)) };
            true
        });
        gates.reverse();
        Program { gates, rows: rows as usize, places }
    }

    /// `leaves` gives a signal of each leaf, and its values.
    pub fn run(&self, leaves: impl Iterator<Item = (Lit, Bits)>) -> Values<'_> {
        let mut table = vec![Bits::ZERO; self.rows];
        for (leaf, bits) in leaves {
            table[self.places[leaf.var().index()].var().index()] = bits ^ leaf.is_negated();
        }
        evaluate_all(&mut table, &self.gates);
        Values { program: self, table }
    }
}

impl Values<'_> {
    /// `lit` must be a leaf or observed.
    pub fn of(&self, lit: Lit) -> Bits {
        value_of(&self.table, self.program.places[lit.var().index()] ^ lit.is_negated())
    }
}

/// The gates that equal no earlier signal by structure. Each gate's entry in `signals` is filled in.
fn shared_gates(design: &Design, signals: &mut [Lit]) -> Vec<Gate> {
    let (mut known, mut gates) = (FxHashMap::default(), Vec::new());
    for Gate { var, operands } in gates_of_design(design) {
        let [a, b] = operands.map(|lit| signals[lit.var().index()] ^ lit.is_negated());
        signals[var.index()] = match [a.min(b), a.max(b)] {
            [low, high] if low == Lit::FALSE || low == !high => Lit::FALSE,
            [low, high] if low == Lit::TRUE || low == high => high,
            operands => *known.entry(operands).or_insert_with(|| {
                gates.push(Gate { var, operands });
                var.lit()
            }),
        };
    }
    gates
}
