//! The state of each compare point, and the input vectors that show differences.

use eclor_check::format::Step;
use eclor_check::logic::{Lit, Var};
use eclor_check::miter::Miter;

use crate::aig::simulate::Simulation;
use crate::control::Control;
use crate::proof::equalities::Equalities;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum State {
    Open,
    Equal,
    Different,
    /// It differs for some choice of the free values. Whether it does for all is still to be seen.
    DiffersWithFreeValues,
    Unwanted,
}

/// Up to 64 input vectors, and for some points the one that shows a difference.
pub struct Witnesses {
    pub inputs: Vec<u64>,
    pub points: Vec<(u32, u8)>,
}

pub struct Points {
    pub states: Vec<State>,
    pub witnesses: Vec<Witnesses>,
    /// The open points, with their representatives at the start of the pass.
    pub open: Vec<(u32, [Lit; 2])>,
    /// For each variable, whether its cone has a free value. It is empty if there are none.
    pub reads_free: Vec<bool>,
    /// What is told of each difference as soon as it is known.
    pub listener: Control,
}

impl Points {
    pub fn new(miter: &Miter, wanted: &[bool]) -> Points {
        let states =
            wanted.iter().map(|&wanted| if wanted { State::Open } else { State::Unwanted }).collect();
        let open =
            (0..).zip(miter.points().iter().copied()).filter(|&(point, _)| wanted[point as usize]).collect();
        let mut reads_free = Vec::new();
        if (0..miter.inputs()).any(|input| miter.is_free(input)) {
            for var in (0..miter.variables() as u32).map(Var) {
                reads_free.push(match miter.fanins(var) {
                    Some(operands) => operands.iter().any(|lit| reads_free[lit.var().index()]),
                    None => miter.input_index(var).is_some_and(|input| miter.is_free(input)),
                });
            }
        }
        Points { states, witnesses: Vec::new(), open, reads_free, listener: Control::default() }
    }

    pub fn in_state(&self, test: fn(State) -> bool) -> Vec<u32> {
        (0..).zip(&self.states).filter(|&(_, &state)| test(state)).map(|(point, _)| point).collect()
    }

    /// The steps that conclude every point which is not equal. They take the witnesses.
    pub fn unequal(&mut self) -> Vec<Step> {
        let undecided = self.in_state(|state| !matches!(state, State::Equal | State::Different));
        let different =
            self.witnesses.drain(..).map(|Witnesses { inputs, points }| Step::Different { inputs, points });
        different.chain((!undecided.is_empty()).then_some(Step::Undecided(undecided))).collect()
    }

    /// Closes the points whose signals have been merged.
    pub fn update(&mut self, equalities: &Equalities) {
        self.open.retain_mut(|(point, signals)| {
            *signals = signals.map(|lit| equalities.representative(lit));
            if signals[0] == signals[1] {
                self.states[*point as usize] = State::Equal;
            }
            signals[0] != signals[1]
        });
    }

    /// Closes the points that differ on the patterns just simulated.
    pub fn compare<const W: usize>(
        &mut self,
        miter: &Miter,
        inputs: &[[u64; W]],
        simulation: &Simulation<W>,
    ) {
        let mut found: [Vec<(u32, u8)>; W] = std::array::from_fn(|_| Vec::new());
        self.open.retain(|&(point, [golden, revised])| {
            let (golden, revised) = (simulation.get(golden), simulation.get(revised));
            let Some(word) = (0..W).find(|&word| golden[word] != revised[word]) else { return true };
            let signals = miter.points()[point as usize];
            if signals.iter().any(|lit| self.reads_free.get(lit.var().index()) == Some(&true)) {
                self.states[point as usize] = State::DiffersWithFreeValues;
            } else {
                found[word].push((point, (golden[word] ^ revised[word]).trailing_zeros() as u8));
            }
            false
        });
        for (word, points) in found.into_iter().enumerate() {
            self.record(inputs.iter().map(|words| words[word]), points);
        }
    }

    /// Records differences. The vectors that none of them uses are cleared, to keep the step short.
    pub fn record(&mut self, inputs: impl Iterator<Item = u64>, points: Vec<(u32, u8)>) {
        debug_assert!(points.iter().all(|&(point, _)| self.states[point as usize] != State::Equal));
        let used = points.iter().fold(0, |lanes, &(_, lane)| lanes | 1 << lane);
        if used != 0 {
            points.iter().for_each(|&(point, _)| self.states[point as usize] = State::Different);
            self.listener.report_difference(points[0].0);
            self.witnesses.push(Witnesses { inputs: inputs.map(|word| word & used).collect(), points });
        }
    }
}
