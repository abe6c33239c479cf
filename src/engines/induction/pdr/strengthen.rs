//! Runs PDR under an invariant, and makes a proof of its clauses. A run that it finds is a difference, or
//! else may call for other choices.

use eclor_check::format::{Invariant, Runs, Step, View};
use eclor_check::kernel::obligations::{Obligations, Subject};
use eclor_check::logic::{Lit, Var};

use super::super::candidates::{Fact, Formula};
use super::super::claim::Claim;
use super::super::goals::{Goals, Premises, Proof, key};
use super::blocking::{Answer, Pdr};
use super::choices::Chooser;
use super::system::System;
use crate::tuning::Tuning;

/// An inductive invariant, and the premises of its goals.
type Base<'a> = (&'a Invariant, &'a [Vec<u32>]);

/// Tries to prove more of the `wanted` points than `best` does, in about `budget` ticks. `is_different` is
/// shown each run on which a point differs under some choices, and tells whether it does under all.
pub fn strengthen(
    claim: Claim,
    best: &mut Option<Proof>,
    (wanted, is_undecided): (&[bool], &[bool]),
    budget: u64,
    mut is_different: impl FnMut(&Runs) -> bool,
) {
    let missed = |proof: Option<&Proof>| {
        (0..wanted.len()).filter(|&at| wanted[at] && !proof.is_some_and(|proof| proof.is_proved[at])).count()
    };
    if missed(best.as_ref()) == 0 {
        return;
    }
    let _span = tracing::info_span!("pdr").entered();
    let keep = |best: &mut Option<Proof>, proof: Option<Proof>| {
        if missed(proof.as_ref()) < missed(best.as_ref()) {
            *best = proof;
        }
    };
    let left = budget.min(Tuning::PDR_TICKS_PER_GATE * claim.miter.variables() as u64);
    let mut attempts = Attempts { claim, wanted, left, runs: Vec::new() };
    let mut chooser = Chooser::new(claim, wanted, is_undecided);
    let has_choices = chooser.has_choices();
    let mut is_over = |runs: &[Runs]| runs.is_empty() || runs.iter().any(&mut is_different) || !has_choices;
    if let Some(Proof { induct: Step::Induct(invariant, premises), is_proved, .. }) = &*best {
        let proof = attempts.attempt((invariant, premises), is_proved, false);
        keep(best, proof);
        if is_over(&attempts.runs) {
            return;
        }
    }
    // Relations hold under the choices that they were found for, so other choices start with none.
    while let Some(choices) = chooser.fit(&std::mem::take(&mut attempts.runs), &mut attempts.left) {
        keep(best, attempts.attempt((&choices, &[]), &vec![false; wanted.len()], has_choices));
        if is_over(&attempts.runs) {
            return;
        }
    }
}

struct Attempts<'a> {
    claim: Claim<'a>,
    wanted: &'a [bool],
    /// The ticks that are not yet spent.
    left: u64,
    /// The runs on which points have differed.
    runs: Vec<Runs>,
}

impl Attempts<'_> {
    /// Seeks clauses that imply the points which are not `is_proved`. With `needs_all`, one run ends that.
    fn attempt(&mut self, base: Base, is_proved: &[bool], needs_all: bool) -> Option<Proof> {
        let open = (0..self.wanted.len()).filter(|&point| self.wanted[point] && !is_proved[point]);
        let mut pdr = Pdr::new(self.claim, System::new(self.claim, base.0)?, open.collect());
        let clauses = loop {
            match pdr.run(self.left) {
                Some(Answer::Inductive(clauses)) => break Some(clauses),
                Some(Answer::Reached(runs)) => self.runs.push(runs),
                None => break None,
            }
            if needs_all || pdr.open.is_empty() || self.runs.len() >= Tuning::PDR_RUNS {
                break None;
            }
        };
        let (ticks, count) = (pdr.ticks(), clauses.as_ref().map(Vec::len));
        tracing::info!(open = pdr.open.len(), runs = self.runs.len(), clauses = count, ticks);
        self.claim.control.charge(ticks);
        self.left = self.left.saturating_sub(ticks);
        let mut wanted = is_proved.to_vec();
        pdr.open.iter().for_each(|&point| wanted[point] = true);
        prove(self.claim, base, &clauses?, &pdr.open, &wanted)
    }
}

/// Adds the conjunction of the clauses as one more relation, which its own goals and those of the `open`
/// points cite. Each clause needs many others, so a relation for each would make the premises quadratic.
fn prove(
    claim: Claim,
    (base, cited): Base,
    clauses: &[Vec<Lit>],
    open: &[usize],
    wanted: &[bool],
) -> Option<Proof> {
    let Claim { miter, machine, .. } = claim;
    let (mut invariant, last) = (base.clone(), base.relations.len());
    let mut and = |a: Lit, b: Lit| {
        invariant.gates.push([a, b]);
        View::Value.of(Var((miter.variables() + invariant.gates.len() - 1) as u32).lit())
    };
    let mut all = Lit::TRUE;
    for clause in clauses {
        let is_false = clause.iter().map(|&lit| !lit).reduce(&mut and)?;
        all = and(all, !is_false);
    }
    let whole = Var(and(all, all).var().0 / 3);
    invariant.relations.push((whole, Lit::TRUE));
    let (formula, mut premises) =
        (Formula { invariant, facts: (0..=last).map(Fact::Clause).collect() }, Premises::new());
    for (goal, cited) in Obligations::new(miter, machine, base).ok()?.goals.iter().zip(cited) {
        let facts = cited.iter().map(|premise| premise.checked_sub(1).map(|at| Fact::Clause(at as usize)));
        premises.entry(key(&formula, goal)).or_default().extend(facts);
    }
    let obligations = Obligations::new(miter, machine, &formula.invariant).ok()?;
    for goal in &obligations.goals {
        if goal.subject == Subject::Step(last)
            || matches!(goal.subject, Subject::Point(point) if open.binary_search(&point).is_ok())
        {
            premises.entry(key(&formula, goal)).or_default().extend([None, Some(Fact::Clause(last))]);
        }
    }
    Goals::decide(claim, (&formula, obligations), &premises, (wanted, None), Tuning::PDR_PROOF_TICKS)?.1
}

#[cfg(test)]
mod tests {
    use eclor_check::kernel::runs::simulate;
    use eclor_check::{Circuits, SetUp, Source};

    use super::*;
    use crate::control::Control;

    /// A counter of five bits that goes back to 0 after `last`. Its output tells that it is at 30.
    fn counter(last: u8) -> Source {
        let is_at = |count: u8| {
            [0, 1, 2, 3, 4].map(|i| format!("{}q[{i}]", ["~", ""][usize::from(count >> i & 1)])).join(" & ")
        };
        let mut text = format!(
            "module top(input up, output z); (* init = 5'b0 *) wire [4:0] q; wire [5:0] c; wire go = ~({}); assign c[0] = up, z = {};",
            is_at(last),
            is_at(30)
        );
        for i in 0..5 {
            text += &format!(
                r"assign c[{}] = c[{i}] & q[{i}]; \$_FF_ r{i}(.D(go & (q[{i}] ^ c[{i}])), .Q(q[{i}]));",
                i + 1
            );
        }
        Source::new("counter.v", text + " endmodule")
    }

    /// Whether PDR alone proves the one output, and for each run that it shows, whether that ends in a difference.
    fn outcome(golden: &Source, revised: &Source, is_undecided: &[bool]) -> (bool, Vec<bool>) {
        let pair = Circuits::read(golden, revised, &SetUp::new().sequential()).unwrap().pair;
        let (miter, machine, control) = (&pair.miter, pair.machine.as_ref().unwrap(), &Control::default());
        let (claim, mut best, mut shown) =
            (Claim { miter, machine, inputs: &pair.inputs, threads: 1, control }, None, Vec::new());
        strengthen(claim, &mut best, (&[true], is_undecided), Tuning::PDR_TICKS, |runs| {
            let mut differs = false;
            simulate(miter, machine, runs, |_, values| {
                let [golden, revised] = miter.points()[0].map(|lit| values.lanes(lit));
                differs = (golden[0] & revised[1] | golden[1] & revised[0]) & 1 == 1;
            });
            shown.push(differs);
            differs
        });
        (best.is_some_and(|proof| proof.is_proved == [true]), shown)
    }

    #[test]
    fn a_state_is_proved_unreachable_or_is_reached() {
        let never = Source::new("never.v", "module top(input up, output z); assign z = 1'b0; endmodule");
        assert_eq!(outcome(&never, &counter(22), &[]), (true, vec![]));
        assert_eq!(outcome(&never, &counter(31), &[]), (false, vec![true]));
    }

    #[test]
    fn a_start_is_chosen_as_a_function_of_two_registers() {
        let golden = Source::new("one.bench", "INPUT(a)\nOUTPUT(z)\nz = DFF(d)\nd = XOR(z, a)\n");
        let revised = Source::new(
            "two.bench",
            "INPUT(a)\nOUTPUT(z)\np = DFF(d)\nq = DFF(q)\nd = XOR(p, a)\nz = XOR(p, q)\n",
        );
        assert!(outcome(&golden, &revised, &[true]).0);
        assert_eq!(outcome(&golden, &revised, &[false]), (false, vec![false]));
    }
}
