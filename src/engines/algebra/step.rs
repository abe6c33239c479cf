//! Turns a reduction into a word step: proves the equalities that it took on trust, and renames its
//! signals as the proof knows them.

use std::collections::BTreeMap;

use eclor_check::format::{Equality, Rewrite, Word};
use eclor_check::logic::{ClauseId, Lit, Var};
use rustc_hash::FxHashMap;

use super::cells::{Cover, walk};
use super::network::Network;
use super::reduce::Move;
use super::solver::Subcircuit;
use crate::control::Control;
use crate::proof::relations::Relations;

/// Keeps the twins that are proved, for all the words of one network.
#[derive(Default)]
pub struct Writer {
    pub subcircuit: Subcircuit,
    proved: FxHashMap<Var, [ClauseId; 2]>,
}

/// Why a signal is not proved to equal its twin.
pub enum Refuted {
    /// They differ where these literals of the miter's inputs are true.
    By(Vec<Lit>),
    /// The solver gave up on this signal of the miter.
    Signal(Var),
}

/// A reduction that has reached 0.
pub struct Reduced<'r, 'a> {
    pub network: &'r Network<'a>,
    pub cover: &'r Cover,
    pub bits: &'r [[Lit; 2]],
    pub moves: &'r [Move],
}

impl Writer {
    /// The step, or else the signals that could not be proved to equal their twins within `budget`.
    pub fn word(
        &mut self,
        Reduced { network, cover, bits, moves }: Reduced,
        budget: (usize, u64),
        relations: &mut Relations,
        control: &Control,
    ) -> Result<Word, Vec<Refuted>> {
        let origin = |var: Var| network.origin(var.lit()).var();
        let (mut passed, mut merges, mut rewrites) = (Vec::new(), BTreeMap::new(), Vec::new());
        for &each in moves {
            rewrites.push(match each {
                Move::Expand(var) => {
                    let cell = cover.owners[var.index()].expect("only outputs of cells are replaced");
                    let (cut, mut own) = (&cover.cells[cell as usize].cut, Vec::new());
                    walk(network, &cover.twins, var.lit(), cut, &mut own);
                    passed.extend(own);
                    Rewrite::Substitute { var: origin(var), cut: cut.iter().copied().map(origin).collect() }
                }
                Move::Merge(var, other) => {
                    merges.insert(network.origin(var.lit()), network.origin(other));
                    let cut = [origin(other.var())].into_iter().filter(|&it| it != Var::CONSTANT).collect();
                    Rewrite::Substitute { var: origin(var), cut }
                }
                Move::Product(id) => Rewrite::Product(id),
            });
        }
        passed.sort_unstable();
        passed.dedup();
        let (mut equalities, mut refuted) = (Vec::new(), Vec::new());
        for var in passed {
            if let Some(&twin) = cover.twins.get(&var) {
                let goals = [[!var.lit(), twin], [var.lit(), !twin]];
                let known = self.proved.get(&var).copied();
                match known.or_else(|| self.subcircuit.prove(network, goals, budget, relations, control)) {
                    Some(clauses) => {
                        self.proved.insert(var, clauses);
                        equalities.push(Equality {
                            signal: origin(var).lit(),
                            other: network.origin(twin),
                            clauses,
                        });
                    }
                    None => refuted.push(
                        self.subcircuit
                            .counterexample
                            .take()
                            .map_or(Refuted::Signal(origin(var)), Refuted::By),
                    ),
                }
            } else if let Some(given) = network.miter.fanins(origin(var)) {
                let here = network.operands(var).unwrap_or_default().map(|lit| network.origin(lit));
                let renamed = given.into_iter().zip(here).filter(|(given, here)| given != here);
                merges.extend(renamed.map(|(given, here)| (given.var().lit(), here ^ given.is_negated())));
            }
        }
        if !refuted.is_empty() {
            return Err(refuted);
        }
        let Relations { equalities: known, lemmas, .. } = relations;
        equalities.extend(merges.into_iter().map(|(signal, other)| {
            let clauses =
                [known.implication(signal, other, lemmas), known.implication(!signal, !other, lemmas)];
            Equality { signal, other, clauses }
        }));
        let bits = bits.iter().map(|bit| bit.map(|lit| network.origin(lit))).collect();
        Ok(Word { number: 0, bits, equalities, rewrites })
    }
}
