//! Bounded model checking in three values. A signal is two literals: that it is surely 1, and surely 0.
//!
//! Where a signal is known, each is the other's negation, and structural hashing keeps one gate for
//! both. With fixed clocks and held inputs it also makes the two steps of a cycle one frame.

use eclor_check::logic::Lit;

use super::question::{Cone, Question, Source, Trace};
use super::stepper::Stepper;
use crate::control::Control;
use crate::sat::circuit::CircuitSolver;
use crate::tuning::Tuning;

struct Frame {
    /// The signal of each port.
    ports: Vec<Lit>,
    /// Each target that may be met here, and the signal which says so.
    meets: Vec<(usize, Lit)>,
}

pub struct Unrolling {
    solver: CircuitSolver,
    cone: Cone,
    /// Whether clocks and inputs may change at any step, and not only cycle by cycle with no second reset.
    is_free: bool,
    /// The steps before the first frame.
    prefix: Trace,
    power_up: Vec<Lit>,
    /// For each literal of the miter, the signal that it is surely true in the last frame.
    sure: Vec<Lit>,
    frames: Vec<Frame>,
    /// For each target, its signal in the last frame that has one.
    asked: Vec<Lit>,
    /// The first frame that has not been asked about under the present limit.
    next: usize,
    /// The ticks that one question may take.
    limit: u64,
    /// How many questions have reached that limit.
    given_up: usize,
    hashed: u64,
}

impl Unrolling {
    /// From power-up.
    pub fn new(question: &Question, open: &[usize], is_free: bool, control: &Control) -> Unrolling {
        let mut solver = CircuitSolver::new(control);
        let power_up = question.machine.registers.iter().map(|_| solver.input()).collect();
        let mut sure = vec![Lit::FALSE; 2 * question.miter.variables()];
        sure[Lit::TRUE.index()] = Lit::TRUE;
        let (cone, prefix, frames, limit) =
            (question.cone(open), Trace::default(), Vec::new(), Tuning::FRAME_TICKS);
        let asked = vec![Lit::FALSE; question.targets.len()];
        Unrolling {
            solver,
            cone,
            is_free,
            prefix,
            power_up,
            sure,
            frames,
            asked,
            next: 0,
            limit,
            given_up: 0,
            hashed: 0,
        }
    }

    /// From the state at the end of `prefix`, which may lie deeper than frames could reach.
    pub fn after(question: &Question, open: &[usize], prefix: Trace, control: &Control) -> Unrolling {
        let (mut unrolling, mut stepper) =
            (Unrolling::new(question, open, false, control), Stepper::new(question, open));
        stepper.replay(question, &prefix);
        unrolling.hashed = stepper.ticks;
        for (&var, value) in stepper.cone.inputs.iter().zip(stepper.state()) {
            if let Source::Before(next) = question.source(var, prefix.steps.len()) {
                unrolling.sure[next.index()] = Lit::FALSE ^ (value.ones != 0);
                unrolling.sure[(!next).index()] = Lit::FALSE ^ (value.zeros != 0);
            }
        }
        Unrolling { prefix, ..unrolling }
    }

    pub fn ticks(&self) -> u64 {
        self.hashed + self.solver.ticks()
    }

    /// Whether no run that it allows meets an open target within `steps`.
    pub fn has_excluded(&self, steps: usize) -> bool {
        self.frames.len() >= steps && self.frames[..steps].iter().all(|frame| frame.meets.is_empty())
    }

    /// Whether it can neither grow nor ask anything more.
    pub fn is_exhausted(&self, question: &Question) -> bool {
        !self.can_grow(question.end) && self.has_excluded(self.frames.len())
    }

    fn can_grow(&self, end: usize) -> bool {
        self.prefix.steps.len() + self.frames.len() < end.min(Tuning::MAX_FRAMES + self.prefix.steps.len())
            && self.solver.size() < Tuning::MAX_UNROLLED
    }

    fn grow(&mut self, question: &Question, open: &[usize]) {
        let (step, solver) = (self.prefix.steps.len() + self.frames.len(), &mut self.solver);
        let mut ports: Vec<Lit> = match self.frames.last() {
            Some(last) if !self.is_free && !question.starts_cycle(step) => last.ports.clone(),
            _ => question.ports.iter().map(|_| solver.input()).collect(),
        };
        for (place, port) in ports.iter_mut().enumerate() {
            let role = question.machine.roles[question.ports[place]];
            let is_fixed = step < question.reset_steps || (!self.is_free && question.clocks.contains(&place));
            let reset = question.clocked_reset(place).map(|active| active == (step <= question.reset_steps));
            let value = role.in_reset(step).filter(|_| is_fixed).or(reset.filter(|_| !self.is_free));
            *port = value.map_or(*port, |value| Lit::FALSE ^ value);
        }
        let known = |lit: Lit| [lit, !lit];
        let inputs = self.cone.inputs.iter().map(|&var| match question.source(var, step) {
            Source::Constant(value) => known(Lit::FALSE ^ value),
            Source::Unknown => [Lit::FALSE; 2],
            Source::Before(lit) => [self.sure[lit.index()], self.sure[(!lit).index()]],
            Source::PowerUp(register) => known(self.power_up[register]),
            Source::Port(place) => known(ports[place]),
        });
        for (var, rails) in self.cone.inputs.iter().zip(inputs.collect::<Vec<_>>()) {
            self.sure[var.lit().index()..][..2].copy_from_slice(&rails);
        }
        for gate in &self.cone.gates {
            let [a, b] = gate.operands.map(|lit| self.sure[lit.index()]);
            let [not_a, not_b] = gate.operands.map(|lit| self.sure[(!lit).index()]);
            let one = solver.and(a, b);
            let zero = if [not_a, not_b] == [!a, !b] { !one } else { solver.or(not_a, not_b) };
            self.sure[gate.var.lit().index()..][..2].copy_from_slice(&[one, zero]);
        }
        self.hashed += (self.cone.gates.len() + self.cone.inputs.len() + ports.len()) as u64 / 2 + 1;
        let meets = open.iter().filter(|_| step >= question.first).map(|&target| {
            let [one, other] =
                question.targets[target].map(|[a, b]| solver.and(self.sure[a.index()], self.sure[b.index()]));
            (target, solver.or(one, other))
        });
        let mut meets: Vec<_> = meets.collect();
        // The second step of a cycle mostly asks what the first did.
        meets.retain(|&meet| {
            meet.1 != Lit::FALSE && std::mem::replace(&mut self.asked[meet.0], meet.1) != meet.1
        });
        self.frames.push(Frame { ports, meets });
    }

    /// Looks for a run of fewer than `end` steps that meets one of the `open` targets, until its ticks
    /// reach `until`. It passes over a hard frame, since a deeper one may be easy, and comes back later
    /// with a higher limit. `open` is in rising order, and may only shrink.
    pub fn search(&mut self, question: &Question, open: &[usize], end: usize, until: u64) -> Option<Trace> {
        while self.ticks() < until && !self.solver.is_stopped() {
            let is_at_end = self.prefix.steps.len() + self.next + 1 >= end;
            let is_past = self.next == self.frames.len() && !self.can_grow(question.end);
            if is_at_end || is_past || self.given_up >= Tuning::HARD_FRAMES {
                if self.has_excluded(self.next) {
                    break;
                }
                (self.next, self.given_up, self.limit) = (0, 0, self.limit.saturating_mul(3));
            } else if self.next == self.frames.len() {
                self.grow(question, open);
                continue;
            }
            let meets = &mut self.frames[self.next].meets;
            meets.retain(|(target, _)| open.binary_search(target).is_ok());
            match self.solver.any(meets.iter().map(|meet| meet.1), self.limit) {
                Some(true) => return Some(self.trace()),
                Some(false) => meets.clear(),
                None => self.given_up += 1,
            }
            self.next += 1;
        }
        None
    }

    /// The run in the solver's model.
    fn trace(&mut self) -> Trace {
        let mut bits = |lits: &[Lit]| lits.iter().map(|&lit| self.solver.value(lit)).collect::<Vec<_>>();
        let mut trace = self.prefix.clone();
        if trace.steps.is_empty() {
            trace.power_up = bits(&self.power_up);
        }
        trace.steps.extend(self.frames[..=self.next].iter().map(|frame| bits(&frame.ports)));
        trace
    }
}
