//! Proposes which register of one circuit is which of the other (docs/flows.md, "Register maps").
//!
//! All registers start in one class, which evidence splits until only pairs are left. Names can
//! mislead, and so can structure, so several orders of evidence are tried, and simulation judges
//! the results. A proposal proves nothing: `prove` checks it like any other map.

mod behaviour;
mod circuits;
mod classes;
mod judge;
mod names;
mod phases;
mod program;
mod repair;
mod structure;
mod witnesses;

use std::fmt;

use eclor_check::read::{MapEntry, Pair, map_line, printable};

use circuits::Circuits;
use classes::{Classes, Pairing};
use judge::{Judge, Score};
use names::Namesakes;

use crate::tuning::Tuning;

#[derive(Clone, Copy)]
enum Evidence {
    /// The same instance name.
    Instances,
    /// The same name, give or take its spelling, on the instance or on the net that it drives.
    Nets,
    /// Reading and feeding the same classes.
    Structure,
    /// The same next state in simulation.
    Behaviour,
}

const ORDERS: [&[Evidence]; 4] = {
    use Evidence::*;
    [
        &[Instances, Nets, Structure, Behaviour],
        &[Nets, Structure, Behaviour, Instances],
        &[Structure, Behaviour, Nets, Instances],
        &[Behaviour, Structure, Nets, Instances],
    ]
};

/// A register map, which prints as the file that `--map` reads.
pub(crate) struct Proposal<'a> {
    circuits: Circuits<'a>,
    pairing: Pairing,
    /// For each vertex, whether simulation shows it to differ from its partner.
    differs: Vec<bool>,
}

/// Pairs the registers of `pair`'s designs. The pairs of `given` are kept as they are.
pub(crate) fn propose<'a>(pair: &'a Pair, given: &[MapEntry]) -> Proposal<'a> {
    search(pair, given, &Tuning::MATCH_EFFORTS)
}

/// The first round of [`propose`]. If its result fits, that gives the same.
pub(crate) fn propose_quickly(pair: &Pair) -> Proposal<'_> {
    search(pair, &[], &Tuning::MATCH_EFFORTS[..1])
}

impl Proposal<'_> {
    /// Whether simulation shows no difference under it.
    pub fn fits(&self) -> bool {
        !self.differs.contains(&true)
    }
}

fn search<'a>(pair: &'a Pair, given: &[MapEntry], efforts: &[u64]) -> Proposal<'a> {
    let circuits = Circuits::new(pair);
    let names = Namesakes::new(&circuits);
    let start = Classes::new(&circuits, &names::resolve(&circuits, given));
    let judge = Judge::new(&circuits);

    let mut plans: Vec<_> =
        [false, true].into_iter().flat_map(|inversions| ORDERS.map(|order| (order, inversions))).collect();
    let mut best: Option<(Score, Pairing)> = None;
    for &effort in efforts.iter().take(rounds(&circuits, &names)) {
        let mut found = Vec::from_iter(best.take());
        for (order, inversions) in std::mem::take(&mut plans) {
            let limit = circuits.effort() + effort;
            let pairing = attempt(&circuits, &names, start.clone(), order, inversions, effort);
            plans.extend((circuits.effort() >= limit).then_some((order, inversions)));
            let score = judge.score(&pairing);
            if score.is_perfect() {
                found = vec![(score, pairing)];
                break;
            } else if found.iter().all(|(_, earlier)| *earlier != pairing) {
                found.push((score, pairing));
            }
        }
        // The sort is stable, so a tie goes to the names, and to a map with nothing inverted.
        found.sort_by_key(|found| found.0);
        let limit = circuits.effort() + effort;
        let repaired = found.into_iter().map(|(_, pairing)| repair::repair(&judge, &start, pairing, limit));
        best = repaired.map(|pairing| (judge.score(&pairing), pairing)).min_by_key(|found| found.0);
        tracing::info!(effort = circuits.effort(), score = ?best.as_ref().map(|best| best.0), "matching");
        if best.as_ref().is_some_and(|best| best.0.agrees()) {
            break;
        }
    }
    let (_, pairing) = best.expect("there was an attempt");
    let differs = judge.differences(&pairing).iter().map(|&bits| bits > 0).collect();
    Proposal { circuits, pairing, differs }
}

/// With more registers on one side no map proves the pair, so a long search has little to gain, and
/// less still where names pair most of them.
fn rounds(circuits: &Circuits, names: &Namesakes) -> usize {
    let [golden, revised] = [0, 1].map(|side| circuits.registers_of(side).len());
    if golden == revised || circuits.pair.miter.variables() > Tuning::MATCH_LARGE {
        usize::MAX
    } else if 2 * names.instances.len().max(names.nets.len()) > golden.min(revised) {
        1
    } else {
        2
    }
}

/// Applies the first evidence in `order` that splits a class, again and again.
fn attempt(
    circuits: &Circuits,
    names: &Namesakes,
    mut classes: Classes,
    order: &[Evidence],
    inversions: bool,
    effort: u64,
) -> Pairing {
    let limit = circuits.effort() + effort;
    while classes.any_open() && circuits.effort() < limit {
        let split = order.iter().any(|evidence| match evidence {
            Evidence::Instances => classes.pair_all(&names.instances),
            Evidence::Nets => classes.pair_all(&names.nets),
            Evidence::Structure => structure::refine(circuits, &mut classes),
            Evidence::Behaviour => {
                if inversions {
                    phases::align(circuits, &mut classes, limit);
                }
                behaviour::refine(circuits, &mut classes, inversions)
            }
        });
        if !split {
            structure::pair_the_likest(circuits, &mut classes, limit);
        }
    }
    classes.pair_in_order();
    if inversions {
        phases::align(circuits, &mut classes, circuits.effort() + effort);
    }
    classes.pairing()
}

impl fmt::Display for Proposal<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Proposal { circuits, pairing, differs } = self;
        let name = |register: usize| &circuits.register(register).name;
        let [golden, revised] = [0, 1].map(|side| circuits.registers_of(side));
        let pairs = || golden.clone().filter_map(|register| Some((register, pairing[register]?)));
        let inverted = pairs().filter(|(_, partner)| partner.inverted).count();
        let differing = differs.iter().filter(|&&differs| differs).count();
        writeln!(f, "# A register map for --map: GOLDEN REVISED [inverted]. It is a proposal, not a proof.")?;
        let (counts, paired) = ([golden.len(), revised.len()], pairs().count());
        writeln!(
            f,
            "# Registers: {} golden, {} revised; {paired} paired, {inverted} inverted.",
            counts[0], counts[1]
        )?;
        writeln!(f, "# Registers, outputs and box inputs that still differ in simulation: {differing}.")?;
        for (register, partner) in pairs() {
            let line = map_line(name(register), name(partner.register), partner.inverted);
            writeln!(f, "{line}{}", if differs[register] { "  # differs in simulation" } else { "" })?;
        }
        for (side, registers) in [("golden", golden), ("revised", revised)] {
            for register in registers.filter(|&register| pairing[register].is_none()) {
                writeln!(f, "# No partner for {side} {}", printable(name(register)))?;
            }
        }
        Ok(())
    }
}
