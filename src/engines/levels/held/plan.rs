//! The cuts on which each seed and each variable stands.
//!
//! A seed is dropped after its last use. By then the seeds that it rests on may be gone, and its tree
//! must derive those again. Where that would cost too much they are held, until it is retired.

use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

use super::seeds::{Equal, NEVER, Seeds, cited, distance, variables};
use crate::sat::Lemmas;
use crate::tuning::Tuning;

/// The most literals in the subspaces of one tree: half of what the calculus allows.
const MAX_LITERALS: usize = 1 << 25;

/// Each list has a cut, or `NEVER`.
pub(super) struct Plan {
    pub cuts: u32,
    /// By variable. The inputs neither enter nor leave.
    pub enters: Vec<u32>,
    pub leaves: Vec<u32>,
    /// By lemma: when it joins the boundary formula, and when it is dropped and retired.
    pub joins: Vec<u32>,
    pub drops: Vec<u32>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Stay {
    /// Until its last use.
    Short,
    /// Also until the last tree that rests on it.
    Held,
    /// It has no tree, since a rule of arithmetic proved it or the tree would be too large.
    Always,
}

impl Plan {
    pub fn new(miter: &Miter, whole: &[bool], lemmas: &Lemmas, seeds: &Seeds, points: &[Equal]) -> Plan {
        let cuts = seeds.concluded.iter().copied().max().unwrap_or(0);
        let stays = stays(lemmas, seeds);
        let (mut joins, mut drops) = (vec![NEVER; lemmas.len()], vec![NEVER; lemmas.len()]);
        let (mut enters, mut leaves) = (vec![NEVER; miter.variables()], vec![0; miter.variables()]);
        let mut stand = |var: Var, from: u32, until: u32| {
            enters[var.index()] = enters[var.index()].min(from);
            leaves[var.index()] = leaves[var.index()].max(until);
        };

        // For each lemma, the last cut with a tree that may reach it.
        let mut reached = vec![0; lemmas.len()];
        for position in seeds.used().rev() {
            let (first, mut until) = (seeds.first[position], reached[position]);
            variables(miter, lemmas, position).for_each(|var| stand(var, first, 0));
            if seeds.is_seed[position] {
                let unused = seeds.last[position].max(first + 1);
                let drop = match stays[position] {
                    Stay::Short => unused,
                    Stay::Held => unused.max(std::mem::take(&mut until)),
                    Stay::Always => NEVER,
                };
                (joins[position], drops[position]) = (first, drop);
                lemmas.clause(lemmas.id(position)).iter().for_each(|lit| stand(lit.var(), first, drop));
                until = if drop <= cuts { until.max(drop) } else { 0 };
            }
            cited(lemmas, position).for_each(|hint| reached[hint] = reached[hint].max(until));
        }
        for (&(point, _), &cut) in points.iter().zip(&seeds.concluded) {
            miter.points()[point as usize].iter().for_each(|lit| stand(lit.var(), cut, cut + 1));
        }

        // A gate enters as late as it can. That puts buffers into whichever circuit is the shallower.
        for gate in (miter.first_gate()..miter.variables()).rev() {
            let cut = enters[gate];
            leaves[gate] = leaves[gate].max(cut);
            let operands = miter.fanins(Var(gate as u32)).filter(|_| cut != NEVER);
            for operand in operands.into_iter().flatten().map(Lit::var) {
                let below = cut - distance(miter, whole, operand);
                enters[operand.index()] = enters[operand.index()].min(below);
                leaves[operand.index()] = leaves[operand.index()].max(cut);
            }
        }
        enters[..miter.first_gate()].fill(NEVER);
        leaves[..miter.first_gate()].fill(NEVER);
        Plan { cuts, enters, leaves, joins, drops }
    }
}

/// Goes up through the seeds, and holds those that one rests on if they are costly to derive again.
fn stays(lemmas: &Lemmas, seeds: &Seeds) -> Vec<Stay> {
    let count = seeds.is_seed.iter().filter(|&&is_seed| is_seed).count();
    let (fewest, most) = Tuning::REPEATED_HINTS;
    let allowed = (Tuning::ALL_REPEATED_HINTS / count.max(1)).clamp(fewest, most);
    let (mut stays, mut met) = (vec![Stay::Short; lemmas.len()], vec![NEVER; lemmas.len()]);
    let (mut waiting, mut premises) = (Vec::new(), Vec::new());
    for root in seeds.used().filter(|&position| seeds.is_seed[position]) {
        let (mut literals, mut is_arithmetic) = (0, false);
        // Returns the number of hints. The lemmas among them that are new go to `waiting`.
        let mut visit = |position: usize, waiting: &mut Vec<usize>| {
            let id = lemmas.id(position);
            literals += lemmas.clause(id).len() + 3 * lemmas.hints(id).len();
            is_arithmetic |= lemmas.has_arithmetic()
                && (lemmas.needs_format_2(position)
                    || cited(lemmas, position).any(|hint| lemmas.word(hint).is_some()));
            for hint in cited(lemmas, position) {
                if std::mem::replace(&mut met[hint], root as u32) != root as u32 {
                    match stays[hint] {
                        Stay::Short => waiting.push(hint),
                        _ => literals += lemmas.clause(lemmas.id(hint)).len(),
                    }
                }
            }
            lemmas.hints(id).len()
        };
        premises.clear();
        visit(root, &mut waiting);
        while let Some(position) = waiting.pop() {
            if seeds.is_seed[position] {
                premises.push(position);
            } else {
                visit(position, &mut waiting);
            }
        }
        waiting.extend(&premises);
        let mut repeated = 0;
        while let Some(position) = waiting.pop().filter(|_| repeated <= allowed) {
            repeated += visit(position, &mut waiting);
        }
        waiting.clear();
        if is_arithmetic || literals > MAX_LITERALS {
            stays[root] = Stay::Always;
        } else if repeated > allowed {
            premises.iter().for_each(|&position| stays[position] = Stay::Held);
        }
    }
    stays
}
