//! Property-directed reachability (Bradley's IC3, as Een, Mishchenko and Brayton arrange it): blocks the
//! states that lead to a difference, frame by frame, until two frames are the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use eclor_check::format::Runs;
use eclor_check::logic::Lit;

use super::super::claim::Claim;
use super::solver::StepSolver;
use super::system::{Cube, System};
use crate::tuning::Tuning;

pub enum Answer {
    /// Clauses over views. Together they hold at the start, are inductive, and imply the open points.
    Inductive(Vec<Vec<Lit>>),
    /// A run, with the choices, at whose end a point differs. That point is no longer open.
    Reached(Runs),
}

/// The cubes that no run is in up to some step after the start, but for those of the later frames.
struct Frame {
    cubes: Vec<Cube>,
    /// Turns on their clauses, and the switch of the next frame.
    switch: Lit,
}

pub struct Pdr<'a> {
    claim: Claim<'a>,
    system: System,
    /// The points that are still to be shown equal.
    pub open: Vec<usize>,
    /// How many of them no state of the last frame makes differ.
    cleared: usize,
    /// From frame 1, at index 1. Frame 0 is the start, which has a solver of its own.
    frames: Vec<Frame>,
    solvers: [StepSolver; 2],
    /// For each bit, the clauses that have had it. The rarest are dropped first.
    uses: Vec<u32>,
    /// The ticks at which the present turn ends.
    end: u64,
}

impl<'a> Pdr<'a> {
    pub fn new(claim: Claim<'a>, system: System, open: Vec<usize>) -> Pdr<'a> {
        let solvers = [true, false].map(|is_start| StepSolver::new(&system, is_start, claim.control));
        let (uses, frames) =
            (vec![0; system.bits.len()], vec![Frame { cubes: Vec::new(), switch: Lit::TRUE }]);
        let mut pdr = Pdr { claim, system, open, cleared: 0, frames, solvers, uses, end: 0 };
        pdr.add_frame();
        pdr
    }

    pub fn ticks(&self) -> u64 {
        self.solvers[0].ticks() + self.solvers[1].ticks()
    }

    /// Goes on until it has an answer, or has done `end` ticks in all.
    pub fn run(&mut self, end: u64) -> Option<Answer> {
        self.end = end;
        loop {
            let last = self.frames.len() - 1;
            let Some(&point) = self.open.get(self.cleared) else {
                self.add_frame();
                if let Some(first) = self.propagate()? {
                    let view = |lit: &Lit| self.system.bits[lit.var().index()].view ^ !lit.is_negated();
                    let cubes = self.frames[first..].iter().flat_map(|frame| &frame.cubes);
                    return Some(Answer::Inductive(
                        cubes.map(|cube| cube.iter().map(view).collect()).collect(),
                    ));
                }
                continue;
            };
            let bad = self.system.bad[point];
            if self.refute(last, &[bad], None)?.is_some() {
                self.cleared += 1;
                continue;
            }
            let cube = self.solvers[1].lift(&self.system, [bad].into_iter());
            if let Err(runs) = self.block(cube)? {
                self.open.remove(self.cleared);
                return Some(Answer::Reached(runs));
            }
        }
    }

    fn add_frame(&mut self) {
        let solver = &mut self.solvers[1].solver;
        let switch = solver.input();
        if let [_, .., last] = &self.frames[..] {
            solver.require(&[!last.switch, switch]);
        }
        self.frames.push(Frame { cubes: Vec::new(), switch });
        self.cleared = 0;
        let clauses: usize = self.frames.iter().map(|frame| frame.cubes.len()).sum();
        tracing::trace!(frames = self.frames.len() - 1, clauses, ticks = self.ticks());
    }

    /// Asks for a state of a frame, outside a cube, that makes all `signals` true. If there is none, tells
    /// which of them that rests on.
    fn refute(
        &mut self,
        frame: usize,
        signals: &[Lit],
        outside: Option<&[Lit]>,
    ) -> Option<Option<Vec<bool>>> {
        let left = self.end.checked_sub(self.ticks()).filter(|_| !self.claim.control.is_stopped())?;
        let step = &mut self.solvers[frame.min(1)];
        let signals = signals.iter().map(|&lit| step.signal(lit));
        let assumed: Vec<Lit> = [self.frames[frame].switch].into_iter().chain(signals).collect();
        let clause: Vec<Lit> = match outside {
            Some(cube) => self.system.signals(cube, |bit| bit.now).map(|lit| !step.signal(lit)).collect(),
            None => vec![Lit::TRUE],
        };
        Some(step.solver.refute(&assumed, &clause, left)?.map(|mut core| core.split_off(1)))
    }

    /// The literals that keep a cube from the start, unless a run starts in it.
    fn apart_from_start(&mut self, cube: &[Lit]) -> Option<Option<Cube>> {
        let signals: Vec<Lit> = self.system.signals(cube, |bit| bit.start).collect();
        Some(self.refute(0, &signals, None)?.map(|core| select(cube, &core)))
    }

    /// If no step leads into a cube from the frame before this one, a larger cube of which that is true too.
    /// No run starts in either.
    fn unreachable(&mut self, cube: &[Lit], frame: usize) -> Option<Option<Cube>> {
        let signals: Vec<Lit> = self.system.signals(cube, |bit| bit.next).collect();
        let Some(core) = self.refute(frame - 1, &signals, Some(cube).filter(|_| frame > 1))? else {
            return Some(None);
        };
        let mut larger = select(cube, &core);
        if larger.len() < cube.len() && self.apart_from_start(&larger)?.is_none() {
            larger.extend(self.apart_from_start(cube)?.expect("no run starts in the cube"));
            larger.sort_unstable();
            larger.dedup();
        }
        Some(Some(larger))
    }

    /// Takes a cube out of the last frame, or finds a run that ends in it.
    fn block(&mut self, cube: Cube) -> Option<Result<(), Runs>> {
        let last = self.frames.len() - 1;
        // Each cube, and the one that a step from any of its states can lead into.
        let mut cubes = vec![(cube, None)];
        let mut waiting = BinaryHeap::from([(Reverse(last), 0)]);
        let mut is_new = true;
        let first_later = loop {
            let Some((Reverse(frame), at)) = waiting.pop() else { return Some(Ok(())) };
            let cube = &cubes[at].0;
            if std::mem::take(&mut is_new) && self.apart_from_start(cube)?.is_none() {
                break cubes[at].1;
            }
            let is_blocked = |frame: &Frame| frame.cubes.iter().any(|other| covers(other, cube));
            let blocked = match (frame..=last).rfind(|&frame| is_blocked(&self.frames[frame])) {
                Some(blocked) => blocked,
                None => match self.unreachable(cube, frame)? {
                    Some(larger) => self.learn(larger, frame, true)?,
                    None if frame == 1 => break Some(at),
                    None => {
                        let before =
                            self.solvers[1].lift(&self.system, self.system.signals(cube, |bit| bit.next));
                        waiting.extend([(Reverse(frame), at), (Reverse(frame - 1), cubes.len())]);
                        cubes.push((before, Some(at)));
                        is_new = true;
                        continue;
                    }
                },
            };
            waiting.extend((blocked < last).then_some((Reverse(blocked + 1), at)));
        };
        let reset: Vec<bool> =
            self.system.reset_leaves.iter().map(|&leaf| self.solvers[0].value(leaf)).collect();
        let later = std::iter::successors(first_later, |&at| cubes[at].1).map(|at| &cubes[at].0);
        Some(Err(self.system.run(self.claim.machine, &reset, later)))
    }

    /// Makes an unreachable cube as large as it can, and takes it out of as many frames. Returns the last.
    fn learn(&mut self, mut cube: Cube, mut frame: usize, may_block: bool) -> Option<usize> {
        let mut order = cube.clone();
        order.sort_by_key(|lit| self.uses[lit.var().index()]);
        for dropped in order {
            let rest: Cube = cube.iter().copied().filter(|&lit| lit != dropped).collect();
            if rest.len() < cube.len() && self.apart_from_start(&rest)?.is_some() {
                cube = self
                    .widen(&rest, frame, if may_block { Tuning::PDR_OBSTACLES } else { 0 })?
                    .unwrap_or(cube);
            }
        }
        while frame + 1 < self.frames.len() {
            let Some(larger) = self.unreachable(&cube, frame + 1)? else { break };
            (cube, frame) = (larger, frame + 1);
        }
        cube.iter().for_each(|lit| self.uses[lit.var().index()] += 1);
        self.add(cube, frame);
        Some(frame)
    }

    /// As [`Pdr::unreachable`], but first blocks up to so many states that stand in the way, as Hassan,
    /// Bradley and Somenzi do with counterexamples to generalisation.
    fn widen(&mut self, cube: &[Lit], frame: usize, obstacles: usize) -> Option<Option<Cube>> {
        let larger = self.unreachable(cube, frame)?;
        if larger.is_some() || obstacles == 0 || frame == 1 {
            return Some(larger);
        }
        let before = self.solvers[1].lift(&self.system, self.system.signals(cube, |bit| bit.next));
        if self.apart_from_start(&before)?.is_none() {
            return Some(None);
        }
        let Some(obstacle) = self.unreachable(&before, frame - 1)? else { return Some(None) };
        self.learn(obstacle, frame - 1, false)?;
        self.widen(cube, frame, obstacles - 1)
    }

    fn add(&mut self, cube: Cube, frame: usize) {
        self.frames[..=frame].iter_mut().for_each(|frame| frame.cubes.retain(|other| !covers(&cube, other)));
        let step = &mut self.solvers[1];
        let signals = self.system.signals(&cube, |bit| bit.now).map(|lit| !step.signal(lit));
        step.solver.require(&signals.chain([!self.frames[frame].switch]).collect::<Vec<_>>());
        self.frames[frame].cubes.push(cube);
    }

    /// Moves each clause on to the next frame if it holds there. Returns a frame that has kept none, if any.
    fn propagate(&mut self) -> Option<Option<usize>> {
        for frame in 1..self.frames.len() - 1 {
            for cube in self.frames[frame].cubes.clone() {
                if self.frames[frame].cubes.contains(&cube)
                    && let Some(larger) = self.unreachable(&cube, frame + 1)?
                {
                    self.add(larger, frame + 1);
                }
            }
            if self.frames[frame].cubes.is_empty() {
                return Some(Some(frame));
            }
        }
        Some(None)
    }
}

fn select(cube: &[Lit], is_kept: &[bool]) -> Cube {
    cube.iter().zip(is_kept).filter_map(|(&lit, &is_kept)| is_kept.then_some(lit)).collect()
}

/// Whether every state of `smaller` is in `larger`.
fn covers(larger: &[Lit], smaller: &[Lit]) -> bool {
    larger.len() <= smaller.len() && larger.iter().all(|lit| smaller.binary_search(lit).is_ok())
}
