//! Steps 2 and 3 for one gate: an equal signal, or else a definition over a few leader signals.
//!
//! An attempt changes nothing and remembers nothing, so its result is the same on any thread.

use eclor_check::logic::{Lit, Var};

use super::cells::{CellClause, Leaves, row_clause};
use super::classes::Classes;
use super::cover::Cover;
use super::graph::Graph;
use super::patterns::InputCube;
use super::relatives::{Reach, Readers, Relatives, Signature, WORDS};
use super::simulate::Simulation;
use super::support::SupportSearch;
use super::window::{Budget, Failure, Fragment, Question, Window};
use crate::control::Control;

/// What to try for a gate.
#[derive(Clone, Copy)]
pub struct Task {
    pub gate: Var,
    /// The one signal to try, for a compare point.
    pub partner: Option<Lit>,
    pub budget: Budget,
    /// The most signals in a definition, or 0 to look for none.
    pub support: usize,
}

pub enum Finding {
    Equal(Lit, Fragment),
    Defined(Leaves, Cover, Fragment),
    /// These inputs tell the gate from its candidate.
    Refuted(InputCube),
    /// The budget did not settle whether the gate equals this candidate.
    Unsettled(Lit),
    Nothing,
}

/// What attempts read.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub graph: Graph<'a>,
    pub classes: &'a Classes,
    pub readers: &'a Readers,
    pub sample: &'a Simulation<1>,
    /// Patterns for definitions that rest on which values can occur at all.
    pub signatures: Option<&'a Simulation<WORDS>>,
    pub control: &'a Control,
}

/// The memory of one thread.
pub struct Workspace {
    window: Window,
    relatives: Relatives,
    supports: SupportSearch,
}

const NEAR: Reach = Reach { back: 12, signals: 120, readers: 24 };
const WIDE: Reach = Reach { back: 16, signals: 240, readers: 1024 };
/// For a guess that has a local reason.
const LOCAL: Budget = Budget { window: 400, conflicts: 1000 };

impl Workspace {
    pub fn new(variables: usize) -> Workspace {
        Workspace {
            window: Window::new(variables),
            relatives: Relatives::new(variables),
            supports: Default::default(),
        }
    }

    /// What was found, and the work that it took.
    pub fn attempt(&mut self, context: Context, task: Task) -> (Finding, u64) {
        let finding = match task.partner {
            Some(partner) => self.try_equal(context, task.gate, partner, task.budget),
            None => match self.find_equal(context, task) {
                found @ (Finding::Equal(..) | Finding::Refuted(_)) => found,
                failed if task.support == 0 => failed,
                failed => self.find_definition(context, task).unwrap_or(failed),
            },
        };
        (finding, self.window.take_ticks())
    }

    fn find_equal(&mut self, context: Context, task: Task) -> Finding {
        let Context { graph, classes, .. } = context;
        let earlier = classes.before(task.gate, graph.walk);
        let Some(first) = earlier.clone().next() else { return Finding::Nothing };
        // A crowded class is mostly of signals that are rarely true, and not equal at all.
        if (earlier.len() > 1 || first.var() == Var::CONSTANT)
            && let Some(relative) = self.equal_relative(context, task.gate)
            && let found @ (Finding::Equal(..) | Finding::Refuted(_)) =
                self.try_equal(context, task.gate, relative, LOCAL)
        {
            return found;
        }
        let is_crowded = earlier.len() > 4 || first.var() == Var::CONSTANT;
        if is_crowded && task.budget.window < usize::MAX {
            return Finding::Nothing;
        }
        self.try_equal(context, task.gate, graph.equalities.representative(first), task.budget)
    }

    fn equal_relative(&mut self, context: Context, gate: Var) -> Option<Lit> {
        let mut found = None;
        self.relatives.collect(context.graph, context.readers, gate, NEAR, |var, signature, target| {
            let lit = var.lit() ^ ((signature[0] ^ target[0]) & 1 == 1);
            let mask = u64::from(lit.is_negated()).wrapping_neg();
            let is_equal = (0..WORDS).all(|word| signature[word] ^ mask == target[word]);
            found = Some(lit).filter(|&lit| is_equal && context.classes.agree(gate.lit(), lit));
            found.is_some()
        });
        found
    }

    fn try_equal(&mut self, context: Context, gate: Var, other: Lit, budget: Budget) -> Finding {
        let goals = [[!gate.lit(), other], [gate.lit(), !other]].map(CellClause::from_iter);
        match self.prove(context, gate, &[other.var()], &goals, budget) {
            Ok(fragment) => Finding::Equal(other, fragment),
            Err(Failure::Counterexample(inputs)) => Finding::Refuted(inputs),
            Err(Failure::NotLocal | Failure::OutOfConflicts) => Finding::Unsettled(other),
        }
    }

    fn find_definition(&mut self, context: Context, task: Task) -> Option<Finding> {
        let Context { graph, readers, .. } = context;
        if !self.relatives.collect(graph, readers, task.gate, WIDE, |_, _, _| false) {
            return None;
        }
        // A support no smaller than what the gate reads already would not move the front.
        let most = task.support.min(self.relatives.support.saturating_sub(1));
        let is_candidate = |var: Var| graph.walk.is_leader(var) && var != Var::CONSTANT;
        let places: Vec<usize> =
            (0..self.relatives.vars.len()).filter(|&at| is_candidate(self.relatives.vars[at])).collect();
        [None].into_iter().chain(context.signatures.map(Some)).find_map(|global| {
            let Relatives { vars, signatures, .. } = &self.relatives;
            let signature = |at: usize| -> Signature {
                global.map_or(signatures[at], |global| global.get(vars[at].lit()))
            };
            let (chosen, cover) =
                self.supports.find(&signature(0), places.iter().map(|&at| signature(at)), most)?;
            let support: Leaves = chosen.iter().map(|&candidate| vars[places[candidate]]).collect();
            let goals: Vec<_> =
                cover.iter().map(|&(cube, value)| row_clause(task.gate, &support, cube, value)).collect();
            let fragment = self.prove(context, task.gate, &support, &goals, LOCAL).ok()?;
            Some(Finding::Defined(support, cover, fragment))
        })
    }

    fn prove(
        &mut self,
        context: Context,
        gate: Var,
        others: &[Var],
        goals: &[CellClause],
        budget: Budget,
    ) -> Result<Fragment, Failure> {
        let Context { graph, sample, control, .. } = context;
        self.window.prove(&Question { graph, sample, control, gate, others, goals, budget })
    }
}
