//! Turns the derivations of a checked certificate into a refutation of the miter, in LRAT and DRAT.
//!
//! The kernel lets a hint be satisfied already, or follow the conflict, and LRAT does not. So each
//! derivation is replayed here, and only the hints that act are written.

use std::io::{self, Write};

use eclor_check::format::Step;
use eclor_check::logic::{ClauseId, ClauseName, Lit};
use eclor_check::miter::Miter;

use super::cnf::{self, Dimacs, Origin};

/// The number of a clause in the exported files, from 1.
type Number = usize;

/// Stands for a clause that is always true, and so was never written.
const ABSENT: Number = 0;

pub struct Refutation<'a> {
    miter: &'a Miter,
    lrat: Option<&'a mut dyn Write>,
    drat: Option<&'a mut dyn Write>,
    /// The live clauses, by number.
    clauses: Vec<Box<[Lit]>>,
    /// The number of the last clause of the formula, which says that some point differs.
    some_point: Number,
    gates: Vec<[Number; 3]>,
    stored: Vec<Number>,
    not_both: Vec<[Number; 2]>,
    /// For each point, the unit clause that says that it does not differ.
    agrees: Vec<Number>,
    is_false: Vec<bool>,
}

impl<'a> Refutation<'a> {
    pub fn new(miter: &'a Miter, lrat: Option<&'a mut dyn Write>, drat: Option<&'a mut dyn Write>) -> Self {
        let points = miter.points().len();
        let mut this = Refutation {
            miter,
            lrat,
            drat,
            clauses: vec![Box::default()],
            some_point: ABSENT,
            gates: vec![[ABSENT; 3]; miter.variables()],
            stored: vec![ABSENT; 2 * miter.inputs()],
            not_both: vec![[ABSENT; 2]; points],
            agrees: vec![ABSENT; points],
            is_false: vec![false; 2 * (miter.variables() + points)],
        };
        let numbered = cnf::clauses(miter, |origin, lits| {
            let number = this.clauses.len();
            this.clauses.push(lits.into());
            match origin {
                Origin::Given(id) => *this.number(id) = number,
                Origin::NotBoth { point, value } => this.not_both[point][usize::from(value)] = number,
                Origin::SomePoint => this.some_point = number,
            }
            Ok(())
        });
        numbered.expect("nothing was written");
        this
    }

    /// Takes a step that the kernel has accepted. Those of several shards may follow each other.
    pub fn step(&mut self, step: &Step) -> io::Result<()> {
        match step {
            Step::Derive { number, clause, hints } => {
                let hints: Vec<Number> = hints.iter().map_while(|&hint| self.known(hint)).collect();
                let derived = self.derive(clause, &hints)?;
                self.stored.truncate(*number as usize);
                self.stored.push(derived);
            }
            Step::Delete(ids) => {
                let numbers = ids.iter().filter_map(|&id| self.known(id));
                self.delete(&numbers.filter(|&number| number > self.some_point).collect::<Vec<_>>())?;
            }
            &Step::Equivalent { point, excluded } => {
                let point = point as usize;
                let [not_10, not_01] = excluded.map(|id| id.and_then(|id| self.known(id)).unwrap_or(ABSENT));
                let [not_00, not_11] = self.not_both[point];
                let (agrees, golden) = (!cnf::differs(self.miter, point), self.miter.points()[point][0]);
                // A clause that the kernel had no need of was not looked at, and may be anything.
                let [needs_10, needs_01] = [true, false].map(|value| self.can_be(point, value));
                let not_1 =
                    self.derive(&[agrees, !golden], &[not_11, if needs_10 { not_10 } else { ABSENT }])?;
                self.agrees[point] =
                    self.derive(&[agrees], &[not_1, not_00, if needs_01 { not_01 } else { ABSENT }])?;
            }
            _ => {}
        }
        Ok(())
    }

    /// Derives the empty clause. Every point must have been concluded equivalent.
    pub fn finish(mut self) -> io::Result<()> {
        let hints = [&self.agrees[..], &[self.some_point]].concat();
        self.derive(&[], &hints).map(drop)
    }

    /// Whether no constant keeps the golden signal from `value` and the revised one from its opposite.
    fn can_be(&self, point: usize, value: bool) -> bool {
        let [golden, revised] = self.miter.points()[point];
        golden ^ value != Lit::TRUE && revised ^ value != Lit::FALSE
    }

    fn number(&mut self, id: ClauseId) -> &mut Number {
        match id.name() {
            ClauseName::Gate(gate, which) => &mut self.gates[gate.index()][which as usize],
            ClauseName::Stored(number) => &mut self.stored[number as usize],
        }
    }

    /// The number of a clause, unless the id names none, as a hint after the conflict may.
    fn known(&self, id: ClauseId) -> Option<Number> {
        match id.name() {
            ClauseName::Gate(gate, which) => self.gates.get(gate.index()).map(|gate| gate[which as usize]),
            ClauseName::Stored(number) => self.stored.get(number as usize).copied(),
        }
    }

    fn derive(&mut self, clause: &[Lit], hints: &[Number]) -> io::Result<Number> {
        let Some(clause) = cnf::simplify(clause) else { return Ok(ABSENT) };
        let (number, hints) = (self.clauses.len(), self.acting(&clause, hints));
        if let Some(lrat) = &mut self.lrat {
            write!(lrat, "{number} {}0 ", Dimacs(&clause))?;
            hints.iter().try_for_each(|hint| write!(lrat, "{hint} "))?;
            writeln!(lrat, "0")?;
        }
        if let Some(drat) = &mut self.drat {
            writeln!(drat, "{}0", Dimacs(&clause))?;
        }
        self.clauses.push(clause.into());
        Ok(number)
    }

    /// The hints that make a literal true, under the negation of `clause`, and then the false one.
    fn acting(&mut self, clause: &[Lit], hints: &[Number]) -> Vec<Number> {
        let (mut acting, mut trail) = (Vec::new(), clause.to_vec());
        clause.iter().for_each(|lit| self.is_false[lit.index()] = true);
        for &hint in hints.iter().filter(|&&hint| hint != ABSENT) {
            let Some(&unit) = self.clauses[hint].iter().find(|lit| !self.is_false[lit.index()]) else {
                acting.push(hint);
                break;
            };
            if !std::mem::replace(&mut self.is_false[(!unit).index()], true) {
                acting.push(hint);
                trail.push(!unit);
            }
        }
        trail.iter().for_each(|lit| self.is_false[lit.index()] = false);
        acting
    }

    fn delete(&mut self, numbers: &[Number]) -> io::Result<()> {
        if let Some(lrat) = self.lrat.as_mut().filter(|_| !numbers.is_empty()) {
            write!(lrat, "{} d ", self.clauses.len() - 1)?;
            numbers.iter().try_for_each(|number| write!(lrat, "{number} "))?;
            writeln!(lrat, "0")?;
        }
        for &number in numbers {
            let clause = std::mem::take(&mut self.clauses[number]);
            // DRAT checkers disagree on what it means to delete a unit.
            if let Some(drat) = self.drat.as_mut().filter(|_| clause.len() > 1) {
                writeln!(drat, "d {}0", Dimacs(&clause))?;
            }
        }
        Ok(())
    }
}
