//! The claim of spec/sequential.md, decided by a search of all states.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::hash::Hash;
use std::rc::Rc;

use super::circuit::{A, B, CLK, LANES, Load, Move, RST, State, UNDRIVEN, X, bit};
use super::random::{Case, Fourth};

/// The leaves that no input sets.
const FREE: usize = bit(X) | bit(UNDRIVEN);

pub struct Search<'a> {
    case: &'a Case,
    moves: HashMap<(usize, State, usize), Rc<[Move]>>,
    /// The first step that is compared, and the one at which the registers have their values after reset.
    pub compared: usize,
    pub start: usize,
}

impl<'a> Search<'a> {
    pub fn new(case: &'a Case) -> Search<'a> {
        let is_clocked = case.circuits.iter().flat_map(|c| &c.registers).any(|r| r.load != Load::Always);
        let (compared, start) = match (case.reset, is_clocked) {
            (None, _) => (0, 0),
            (_, true) => (2 * case.cycles + 1, 2 * case.cycles),
            (_, false) => (case.cycles, case.cycles),
        };
        Search { case, moves: HashMap::new(), compared, start }
    }

    pub fn moves(&mut self, side: usize, state: State, unknown: usize) -> Rc<[Move]> {
        let step = || self.case.circuits[side].step(state, unknown).into();
        Rc::clone(self.moves.entry((side, state, unknown)).or_insert_with(step))
    }

    /// The leaves that the reset fixes at a step, and their values.
    pub fn fixed(&self, step: usize) -> (usize, usize) {
        let clocks = bit(CLK) | if self.case.fourth == Fourth::Clock { bit(B) } else { 0 };
        let values = clocks * (step % 2) + bit(RST) * usize::from(self.case.reset == Some(true));
        if step < self.compared { (clocks | bit(RST), values) } else { (0, 0) }
    }

    /// The leaves that are unknown at a step of the golden run in three values.
    pub fn hidden(&self, step: usize) -> usize {
        FREE | if step < self.compared { (bit(A) | bit(B)) & !self.fixed(step).0 } else { 0 }
    }

    /// The lanes of a step, with 0 for the leaves in `idle`.
    fn lanes(&self, step: usize, idle: usize) -> impl Iterator<Item = usize> + use<> {
        let (fixed, values) = self.fixed(step);
        (0..LANES).filter(move |lane| lane & (fixed | idle) == values)
    }

    fn power_ups(&self, side: usize) -> BTreeSet<State> {
        let circuit = &self.case.circuits[side];
        (0..1 << circuit.registers.len())
            .map(|bits| circuit.power_up(|at| Some(bits >> at & 1 == 1)))
            .collect()
    }

    /// The golden registers that one reset leaves at 0, and another at 1.
    pub fn undecided(&mut self) -> Vec<usize> {
        let (mut states, mut ones, mut zeros) = (self.power_ups(0), 0, 0);
        for step in 0..=self.start {
            (ones, zeros) = (0, 0);
            for state in std::mem::take(&mut states) {
                let moves = self.moves(0, state, 0);
                for Move { held, next, .. } in self.lanes(step, 0).map(|lane| moves[lane]) {
                    (ones, zeros) = (ones | held.ones, zeros | held.zeros);
                    states.insert(next);
                }
            }
        }
        (0..32).filter(|at| (ones & zeros) >> at & 1 == 1).collect()
    }

    /// Visits all that `next` reaches, step by step from power-up, and tells whether it never fails.
    fn always<N: Clone + Eq + Hash>(
        &mut self,
        first: Vec<N>,
        mut next: impl FnMut(&mut Self, usize, &N, &mut dyn FnMut(N)) -> bool,
    ) -> bool {
        let mut waiting: Vec<(usize, N)> = first.into_iter().map(|node| (0, node)).collect();
        let (mut seen, last) = (HashSet::new(), self.compared.max(self.start + 1));
        while let Some((step, node)) = waiting.pop() {
            let mut visit = |node: N| {
                let node = (last.min(step + 1), node);
                if !seen.contains(&node) {
                    seen.insert(node.clone());
                    waiting.push(node);
                }
            };
            if !next(self, step, &node, &mut visit) {
                return false;
            }
        }
        true
    }

    /// Whether the points whose bits are set are equivalent, under one set of choices.
    pub fn equivalent(&mut self, points: u32) -> bool {
        if self.case.ignore_unknown { !self.conflict(points, 0) } else { self.can_follow(points) }
    }

    /// Whether some run shows one of the points to be different.
    pub fn different(&mut self, points: u32) -> bool {
        self.conflict(points, FREE)
    }

    /// Whether the golden run in three values can contradict a revised run with these leaves unknown.
    fn conflict(&mut self, points: u32, unknown: usize) -> bool {
        let golden = self.case.circuits[0].power_up(|_| None);
        let first = self.power_ups(1).into_iter().map(|revised| (golden, revised)).collect();
        !self.always(first, |search, step, &(golden, revised), visit| {
            let (golden, revised) =
                (search.moves(0, golden, search.hidden(step)), search.moves(1, revised, unknown));
            search.lanes(step, unknown).all(|lane| {
                visit((golden[lane].next, revised[lane].next));
                step < search.compared || golden[lane].outputs.conflicts(revised[lane].outputs) & points == 0
            })
        })
    }

    /// Whether some golden run knows a point after the reset, with `x` unknown: the run in three values, or
    /// with `is_given` one from any power-up, on any inputs.
    pub fn can_be_known(&mut self, point: usize, is_given: bool) -> bool {
        let first =
            if is_given { self.power_ups(0) } else { [self.case.circuits[0].power_up(|_| None)].into() };
        !self.always(first.into_iter().collect(), |search, step, &state, visit| {
            let moves = search.moves(0, state, if is_given { FREE } else { search.hidden(step) });
            search.lanes(step, FREE).all(|lane| {
                visit(moves[lane].next);
                step < search.compared || moves[lane].outputs.get(point).is_none()
            })
        })
    }

    /// The subset construction: beside a revised state stand all the golden states that some choices lead
    /// to with the same outputs so far. The golden circuit has a run just if that set is never empty.
    fn can_follow(&mut self, points: u32) -> bool {
        let undecided = self.undecided();
        let (golden, revised) = (self.power_ups(0), self.power_ups(1));
        let first =
            golden.iter().flat_map(|&golden| revised.iter().map(move |&revised| (vec![golden], revised)));
        self.always(first.collect(), |search, step, (golden, revised), visit| {
            let mut golden: Vec<State> = golden.clone();
            for &at in undecided.iter().filter(|_| step == search.start) {
                golden = golden
                    .iter()
                    .flat_map(|state| [false, true].map(|v| state.holding(at, Some(v))))
                    .collect();
            }
            let golden: Vec<Rc<[Move]>> = golden.into_iter().map(|state| search.moves(0, state, 0)).collect();
            let (revised, points) =
                (search.moves(1, *revised, 0), if step < search.compared { 0 } else { points });
            // Before the start an x is no choice, and an undriven net never is.
            let options: &[&[usize]] = match step < search.start {
                true => &[&[0], &[bit(X)], &[bit(UNDRIVEN)], &[FREE]],
                false => &[&[0, bit(X)], &[bit(UNDRIVEN), FREE]],
            };
            let is_repeated = |lane: usize| {
                let same = |other: usize| {
                    (revised[other].next, revised[other].outputs)
                        == (revised[lane].next, revised[lane].outputs)
                };
                lane & FREE != 0 && same(lane & !FREE)
            };
            search.lanes(step, 0).filter(|&lane| !is_repeated(lane)).all(|lane| {
                options.iter().all(|choices| {
                    let moves =
                        golden.iter().flat_map(|moves| choices.iter().map(|free| moves[lane & !FREE | free]));
                    let fitting =
                        moves.filter(|golden| golden.outputs.conflicts(revised[lane].outputs) & points == 0);
                    let mut states: Vec<State> = fitting.map(|golden| golden.next).collect();
                    states.sort_unstable();
                    states.dedup();
                    let can_follow = !states.is_empty();
                    visit((states, revised[lane].next));
                    can_follow
                })
            })
        })
    }
}
