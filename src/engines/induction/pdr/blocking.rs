//! Property-directed reachability (Bradley's IC3, as Een, Mishchenko and Brayton arrange it): blocks the
//! states that lead to a difference, frame by frame, until two frames are the same.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use eclor_check::format::Runs;
use eclor_check::logic::Lit;

use super::super::claim::Claim;
use super::solver::{States, StepSolver};
use super::system::{Cube, System};
use crate::tuning::Tuning;

pub enum Answer {
    /// Clauses over views. Together they hold at the start, are inductive, and imply the open points.
    Inductive(Vec<Vec<Lit>>),
    /// A run, with the choices, at whose end a point differs. That point is no longer open.
    Reached(Runs),
}

pub struct Pdr<'a> {
    claim: Claim<'a>,
    system: System,
    /// The points that are still to be shown equal.
    pub open: Vec<usize>,
    /// How many of them no state of the last frame makes differ.
    cleared: usize,
    /// At index i, the cubes that no run is in up to i steps after the start, but for those of the later
    /// frames. Frame 0 is the start, and has none.
    frames: Vec<Vec<Cube>>,
    solver: StepSolver,
    /// For each bit, the clauses that have had it. The rarest are dropped first.
    pub uses: Vec<u32>,
    /// The cubes that [`Pdr::exclude`] has taken out of all frames.
    pub unreachable: Vec<Cube>,
    /// Cubes that it takes to be unreachable. What it shows with them holds only by induction with them.
    pub assumed: Vec<Cube>,
    /// The ticks at which the present turn ends.
    end: u64,
}

impl<'a> Pdr<'a> {
    pub fn new(claim: Claim<'a>, system: System, open: Vec<usize>) -> Pdr<'a> {
        let (uses, frames, solver) = (vec![0; system.bits.len()], vec![Vec::new(); 2], StepSolver::default());
        Pdr {
            claim,
            system,
            open,
            cleared: 0,
            frames,
            solver,
            uses,
            unreachable: Vec::new(),
            assumed: Vec::new(),
            end: 0,
        }
    }

    pub fn ticks(&self) -> u64 {
        self.solver.ticks()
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
                    let cubes = self.frames[first..].iter().flatten();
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
            let cube = self.solver.lift(&self.system, [bad].into_iter());
            if let Err(later) = self.block(cube)? {
                self.open.remove(self.cleared);
                let reset: Vec<bool> =
                    self.system.reset_leaves.iter().map(|&leaf| self.solver.value(leaf)).collect();
                return Some(Answer::Reached(self.system.run(self.claim.machine, &reset, later.iter())));
            }
        }
    }

    /// Tells whether no run enters a cube, unless that takes it past `end` ticks in all. The frames stay
    /// for the next cube.
    pub fn exclude(&mut self, cube: &[Lit], end: u64) -> Option<bool> {
        self.end = end;
        let mut is_hidden = vec![true; self.system.bits.len()];
        self.unreachable
            .iter()
            .chain(&self.assumed)
            .flatten()
            .for_each(|lit| is_hidden[lit.var().index()] = false);
        self.system.hide(is_hidden);
        while !self.unreachable.iter().any(|other| covers(other, cube)) {
            if let Err(run) = self.block(cube.to_vec())? {
                if self.reveal(&run) {
                    continue;
                }
                return Some(false);
            }
            self.add_frame();
            if let Some(first) = self.propagate()? {
                for cube in self.frames.drain(first..).flatten() {
                    self.unreachable.retain(|other| !covers(&cube, other));
                    self.unreachable.push(cube);
                }
                self.add_frame();
            }
        }
        Some(true)
    }

    /// Shows hidden bits that a run needs, those of its plainest steps first. Tells whether it needs any.
    fn reveal(&mut self, run: &[Cube]) -> bool {
        let mut is_hidden = self.system.is_hidden.clone();
        let hidden = |cube: &Cube| {
            Vec::from_iter(cube.iter().map(|lit| lit.var().index()).filter(|&bit| is_hidden[bit]))
        };
        let steps: Vec<Vec<usize>> = run.iter().map(hidden).filter(|bits| !bits.is_empty()).collect();
        let most = steps.iter().map(Vec::len).min().unwrap_or(0).max(Tuning::PDR_SHOWN_BITS);
        steps.iter().filter(|bits| bits.len() <= most).flatten().for_each(|&bit| is_hidden[bit] = false);
        tracing::trace!(steps = run.len(), visible = is_hidden.iter().filter(|hidden| !**hidden).count());
        self.system.hide(is_hidden);
        !steps.is_empty()
    }

    fn add_frame(&mut self) {
        self.frames.push(Vec::new());
        self.cleared = 0;
        let clauses: usize = self.frames.iter().map(Vec::len).sum();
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
        let cubes = self.frames[frame..].iter().flatten().chain(&self.unreachable).chain(&self.assumed);
        let states = if frame == 0 { States::Start } else { States::Outside(cubes) };
        self.solver.refute(&self.system, (signals, outside), states, (left, self.claim.control))
    }

    /// The literals that keep a cube from the start, unless a run starts in it.
    fn apart_from_start(&mut self, cube: &[Lit]) -> Option<Option<Cube>> {
        let signals: Vec<Lit> = self.system.signals(cube, |bit| bit.start).collect();
        if self.system.starts_in_cube {
            let apart = (0..cube.len()).filter(|&at| signals[at] == Lit::FALSE);
            return Some(apart.max_by_key(|&at| self.uses[cube[at].var().index()]).map(|at| vec![cube[at]]));
        }
        Some(self.refute(0, &signals, None)?.map(|core| select(cube, &core)))
    }

    /// If no step leads into a cube from the frame before this one, a larger cube of which that is true too.
    /// No run starts in either.
    fn unreachable(&mut self, cube: &[Lit], frame: usize) -> Option<Option<Cube>> {
        let mut order = cube.to_vec();
        order.sort_by_key(|lit| Reverse(self.uses[lit.var().index()]));
        let signals: Vec<Lit> = self.system.signals(&order, |bit| bit.next).collect();
        let Some(core) = self.refute(frame - 1, &signals, Some(cube).filter(|_| frame > 1))? else {
            return Some(None);
        };
        let mut larger = select(&order, &core);
        larger.sort_unstable();
        if larger.len() < cube.len() && self.apart_from_start(&larger)?.is_none() {
            larger.extend(self.apart_from_start(cube)?.expect("no run starts in the cube"));
            larger.sort_unstable();
            larger.dedup();
        }
        Some(Some(larger))
    }

    /// Takes a cube out of the last frame, or finds a run that ends in it: a cube for each step after those
    /// of the start's solver.
    fn block(&mut self, cube: Cube) -> Option<Result<(), Vec<Cube>>> {
        let last = self.frames.len() - 1;
        // Each cube, and the one that a step from any of its states can lead into.
        let mut cubes = vec![(cube, None)];
        let mut waiting = BinaryHeap::from([(Reverse(last), 0)]);
        let mut is_new = true;
        let first_later = loop {
            let Some((Reverse(frame), at)) = waiting.pop() else { return Some(Ok(())) };
            let cube = &self.system.visible(&cubes[at].0);
            if std::mem::take(&mut is_new) && self.apart_from_start(cube)?.is_none() {
                break if self.system.starts_in_cube { Some(at) } else { cubes[at].1 };
            }
            let is_blocked = |frame: &Vec<Cube>| frame.iter().any(|other| covers(other, cube));
            let blocked = match (frame..=last).rfind(|&frame| is_blocked(&self.frames[frame])) {
                Some(blocked) => blocked,
                None => match self.unreachable(cube, frame)? {
                    Some(larger) => self.learn(larger, frame, true)?,
                    None if frame == 1 => break Some(at),
                    None => {
                        let before =
                            self.solver.lift(&self.system, self.system.signals(cube, |bit| bit.next));
                        waiting.extend([(Reverse(frame), at), (Reverse(frame - 1), cubes.len())]);
                        cubes.push((before, Some(at)));
                        is_new = true;
                        continue;
                    }
                },
            };
            waiting.extend((blocked < last).then_some((Reverse(blocked + 1), at)));
        };
        let later = std::iter::successors(first_later, |&at| cubes[at].1);
        Some(Err(later.map(|at| cubes[at].0.clone()).collect()))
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
        let before = self.solver.lift(&self.system, self.system.signals(cube, |bit| bit.next));
        let before = self.system.visible(&before);
        if self.apart_from_start(&before)?.is_none() {
            return Some(None);
        }
        let Some(obstacle) = self.unreachable(&before, frame - 1)? else { return Some(None) };
        self.learn(obstacle, frame - 1, false)?;
        self.widen(cube, frame, obstacles - 1)
    }

    fn add(&mut self, cube: Cube, frame: usize) {
        self.frames[..=frame].iter_mut().for_each(|frame| frame.retain(|other| !covers(&cube, other)));
        self.frames[frame].push(cube);
    }

    /// Moves each clause on to the next frame if it holds there. Returns a frame that has kept none, if any.
    fn propagate(&mut self) -> Option<Option<usize>> {
        for frame in 1..self.frames.len() - 1 {
            for cube in self.frames[frame].clone() {
                if self.frames[frame].contains(&cube)
                    && let Some(larger) = self.unreachable(&cube, frame + 1)?
                {
                    self.add(larger, frame + 1);
                }
            }
            if self.frames[frame].is_empty() {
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
