//! Steps 2 and 3 for one gate: an equal signal, or else a definition over a few leader signals.
//!
//! An attempt changes nothing and remembers nothing, so its result is the same on any thread.

use eclor_check::logic::{Lit, Var};

use super::bank::Bank;
use super::cells::{CellClause, Leaves, row_clause};
use super::classes::Classes;
use super::climb::Climber;
use super::cover::Cover;
use super::graph::Graph;
use super::patterns::InputCube;
use super::relatives::{Reach, Readers, Relatives, Signature, WORDS};
use super::simulate::Simulation;
use super::support::SupportSearch;
use super::window::{Failure, Fragment, Question, Window};
use crate::control::Control;

/// What to try for a gate.
#[derive(Clone, Copy)]
pub struct Task {
    pub gate: Var,
    /// The one signal to try, for a compare point.
    pub partner: Option<Lit>,
    /// The work that a likely candidate may cost, and one from a crowded class.
    pub budget: u64,
    pub long_shot: u64,
    /// The longest row of unrelated gates that ends in this one.
    pub gap: u16,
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
    pub bank: Option<&'a Bank>,
    pub control: &'a Control,
}

/// The memory of one thread.
pub struct Workspace {
    window: Window,
    relatives: Relatives,
    supports: SupportSearch,
    climber: Climber,
    /// The places among the relatives of the candidates for a support.
    places: Vec<usize>,
}

const NEAR: Reach = Reach { back: 12, signals: 120, readers: 24 };
const FAR: Reach = Reach { back: 48, signals: 480, readers: 48 };
/// Where to look for a definition: nearby first, where most are.
const CLOSE: Reach = Reach { back: 2, signals: 32, readers: 1024 };
const WIDE: Reach = Reach { back: 24, signals: 400, readers: 1024 };
/// A class with more earlier members than this is mostly of signals that are rarely true, and not equal at all.
const CROWD: usize = 4;
/// The work that a candidate with a local reason may always cost.
const GLANCE: u64 = 4000;

impl Workspace {
    pub fn new(variables: usize) -> Workspace {
        Workspace {
            window: Window::new(variables),
            relatives: Relatives::new(variables),
            supports: Default::default(),
            climber: Climber::new(variables),
            places: Vec::new(),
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
        (finding, self.window.take_ticks() + std::mem::take(&mut self.climber.ticks))
    }

    fn find_equal(&mut self, context: Context, task: Task) -> Finding {
        let (Context { graph, classes, .. }, gate) = (context, task.gate);
        let earlier = classes.before(gate, graph.walk);
        let Some(first) = earlier.clone().next().map(|lit| graph.equalities.representative(lit)) else {
            return Finding::Nothing;
        };
        let is_constant = first.var() == Var::CONSTANT;
        if earlier.len() == 1 && !is_constant && task.budget > 0 {
            return self.try_equal(context, gate, first, task.budget);
        }
        let mut relative = self.equal_relative(context, gate, NEAR);
        if relative.is_none() && task.gap >= super::sweep::knob("FG", 3) as u16 {
            relative = self.equal_relative(context, gate, FAR);
        }
        if let Some(relative) = relative {
            // Local patterns seldom stir a wide AND, so it passes for a constant on them.
            let budget = if is_constant { GLANCE } else { task.budget.max(GLANCE) };
            match self.try_equal(context, gate, relative, budget) {
                Finding::Unsettled(_) if is_constant => {}
                finding => return finding,
            }
        }
        if task.budget > 0 && earlier.len() <= CROWD && !is_constant {
            // A wrong candidate may be hard to refute, so each gets a glance before one gets the budget.
            let others = earlier.skip(1).rev().filter(|lit| !graph.equalities.is_merged(lit.var()));
            for other in others.filter(|lit| graph.walk.is_leader(lit.var())) {
                if let settled @ (Finding::Equal(..) | Finding::Refuted(_)) =
                    self.try_equal(context, gate, other, task.budget / 4)
                {
                    return settled;
                }
            }
            return self.try_equal(context, gate, first, task.budget);
        } else if task.long_shot == 0 {
            return Finding::Nothing;
        } else if is_constant
            && let Some(inputs) =
                self.climber.satisfy(graph, gate.lit() ^ (first == Lit::TRUE), task.long_shot)
        {
            return Finding::Refuted(inputs);
        }
        match self.try_equal(context, gate, first, task.long_shot) {
            Finding::Unsettled(_) => Finding::Nothing,
            settled => settled,
        }
    }

    /// A signal of the gate's class that has the same values for a local reason.
    fn equal_relative(&mut self, context: Context, gate: Var, reach: Reach) -> Option<Lit> {
        let mut found = None;
        self.relatives.collect(context.graph, context.readers, gate, reach, |var, signature, target| {
            let lit = var.lit() ^ ((signature[0] ^ target[0]) & 1 == 1);
            let mask = u64::from(lit.is_negated()).wrapping_neg();
            let is_equal = (0..WORDS).all(|word| signature[word] ^ mask == target[word]);
            found = Some(lit).filter(|&lit| is_equal && context.classes.agree(gate.lit(), lit));
            found.is_some()
        });
        found
    }

    fn try_equal(&mut self, context: Context, gate: Var, other: Lit, budget: u64) -> Finding {
        let goals = [[!gate.lit(), other], [gate.lit(), !other]].map(CellClause::from_iter);
        match self.prove(context, gate, &[other.var()], &goals, budget) {
            Ok(fragment) => Finding::Equal(other, fragment),
            Err(Failure::Counterexample(inputs)) => Finding::Refuted(inputs),
            Err(Failure::OutOfBudget) => Finding::Unsettled(other),
        }
    }

    fn find_definition(&mut self, context: Context, task: Task) -> Option<Finding> {
        let (Context { graph, readers, .. }, gate) = (context, task.gate);
        let local = |relatives: &Relatives, at: usize| relatives.signatures[at];
        if self.relatives.collect(graph, readers, gate, CLOSE, |_, _, _| false) {
            // A support no smaller than what the gate reads already would not move the front.
            if self.relatives.support <= 2 {
                return None;
            } else if let found @ Some(Finding::Defined(..)) =
                self.define(context, Task { support: 2, ..task }, local)
            {
                return found;
            }
        }
        if task.gap < super::sweep::knob("WG", 2) as u16 {
            return None;
        }
        let wide = Reach {
            back: super::sweep::knob("BACK", WIDE.back),
            signals: super::sweep::knob("SIG", WIDE.signals) * (task.support - 1),
            ..WIDE
        };
        if !self.relatives.collect(
            graph,
            readers,
            gate,
            Reach { signals: wide.signals * 3 / 4, ..wide },
            |_, _, _| false,
        ) {
            return None;
        }
        if super::sweep::knob("WL", 1) == 1
            && let found @ Some(Finding::Defined(..)) =
                self.define(context, Task { support: 2, ..task }, local)
        {
            return found;
        }
        // On real patterns, a support may rest on which values can occur at all, or lie far off.
        let bank = context.bank?;
        let words = bank.liveliest_words(graph, gate)?;
        let around = self
            .relatives
            .vars
            .iter()
            .copied()
            .filter(|&var| graph.walk.is_leader(var))
            .max_by_key(|&var| graph.walk.position(var))?;
        self.relatives.widen(readers, Reach { readers: NEAR.readers, ..wide }, wide.signals);
        if task.gap >= super::sweep::knob("IG", 4) as u16 {
            bank.implied(graph, gate, &words, around).for_each(|var| self.relatives.include(var));
        }
        self.define(context, task, |relatives, at| bank.signature(graph, relatives.vars[at], &words))
    }

    /// Guesses a support among the relatives by their `signature`s, and proves its function.
    fn define(
        &mut self,
        context: Context,
        task: Task,
        signature: impl Fn(&Relatives, usize) -> Signature,
    ) -> Option<Finding> {
        let Relatives { vars, support, .. } = &self.relatives;
        let is_candidate = |&at: &usize| context.graph.walk.is_leader(vars[at]) && vars[at] != Var::CONSTANT;
        self.places.clear();
        self.places.extend((0..vars.len()).filter(is_candidate));
        let candidates = self.places.iter().map(|&at| signature(&self.relatives, at));
        let (chosen, cover) = self.supports.find(
            &signature(&self.relatives, 0),
            candidates,
            task.support.min(support.saturating_sub(1)),
        )?;
        let support: Leaves = chosen.iter().map(|&candidate| vars[self.places[candidate]]).collect();
        let goals: Vec<_> =
            cover.iter().map(|&(cube, value)| row_clause(task.gate, &support, cube, value)).collect();
        match self.prove(context, task.gate, &support, &goals, task.budget) {
            Ok(fragment) => Some(Finding::Defined(support, cover, fragment)),
            Err(Failure::Counterexample(inputs)) => Some(Finding::Refuted(inputs)),
            Err(Failure::OutOfBudget) => Some(Finding::Unsettled(Lit::FALSE)),
        }
    }

    fn prove(
        &mut self,
        context: Context,
        gate: Var,
        others: &[Var],
        goals: &[CellClause],
        budget: u64,
    ) -> Result<Fragment, Failure> {
        let Context { graph, sample, control, .. } = context;
        self.window.prove(&Question { graph, sample, control, gate, others, goals, budget })
    }
}
