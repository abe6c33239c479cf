//! The miter as a formula in CNF, which is unsatisfiable just if every compare point is equivalent.
//!
//! Its variables are those of the miter, and then one for each point that says "it differs". The
//! constant is left out, and so is any clause that is always true.

use std::io::{self, Write};

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};

/// A clause of the formula, by where it comes from.
#[derive(Clone, Copy)]
pub enum Origin {
    /// A clause of EQ or of a gate, by its name in the certificate.
    Given(ClauseId),
    /// Where this point differs, its signals are not both `value`.
    NotBoth { point: usize, value: bool },
    /// Some point differs.
    SomePoint,
}

/// The variable that says that `point` differs.
pub fn differs(miter: &Miter, point: usize) -> Lit {
    Var((miter.variables() + point) as u32).lit()
}

/// Calls `each` for every clause of the formula, in the order of the file.
pub fn clauses(miter: &Miter, mut each: impl FnMut(Origin, &[Lit]) -> io::Result<()>) -> io::Result<()> {
    let mut offer = |origin, lits: &[Lit]| simplify(lits).map_or(Ok(()), |lits| each(origin, &lits));
    for input in 0..miter.inputs() {
        let [golden, revised] = Side::BOTH.map(|side| miter.input(side, input).lit());
        offer(Origin::Given(ClauseId::stored(2 * input as u32)), &[!golden, revised])?;
        offer(Origin::Given(ClauseId::stored(2 * input as u32 + 1)), &[golden, !revised])?;
    }
    for gate in (miter.first_gate() as u32..miter.variables() as u32).map(Var) {
        let [a, b] = miter.fanins(gate).unwrap_or_default();
        offer(Origin::Given(ClauseId::gate(gate, 0)), &[!gate.lit(), a])?;
        offer(Origin::Given(ClauseId::gate(gate, 1)), &[!gate.lit(), b])?;
        offer(Origin::Given(ClauseId::gate(gate, 2)), &[gate.lit(), !a, !b])?;
    }
    for (point, &[golden, revised]) in miter.points().iter().enumerate() {
        for value in [false, true] {
            offer(
                Origin::NotBoth { point, value },
                &[!differs(miter, point), golden ^ value, revised ^ value],
            )?;
        }
    }
    offer(
        Origin::SomePoint,
        &(0..miter.points().len()).map(|point| differs(miter, point)).collect::<Vec<_>>(),
    )
}

/// Writes the formula as DIMACS.
pub fn write(miter: &Miter, out: &mut dyn Write) -> io::Result<()> {
    let mut count = 0u64;
    clauses(miter, |_, _| {
        count += 1;
        Ok(())
    })?;
    writeln!(out, "p cnf {} {count}", miter.variables() - 1 + miter.points().len())?;
    clauses(miter, |_, lits| writeln!(out, "{}0", Dimacs(lits)))
}

/// A clause without the constant and without repeats, or `None` if it is always true.
pub fn simplify(lits: &[Lit]) -> Option<Vec<Lit>> {
    let mut lits: Vec<Lit> = lits.iter().copied().filter(|&lit| lit != Lit::FALSE).collect();
    lits.sort_unstable();
    lits.dedup();
    let always = lits.first() == Some(&Lit::TRUE) || lits.windows(2).any(|pair| pair[0] == !pair[1]);
    (!always).then_some(lits)
}

/// Literals as signed numbers, each with a space after it.
pub struct Dimacs<'a>(pub &'a [Lit]);

impl std::fmt::Display for Dimacs<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        self.0
            .iter()
            .try_for_each(|lit| write!(f, "{}{} ", if lit.is_negated() { "-" } else { "" }, lit.var().0))
    }
}
