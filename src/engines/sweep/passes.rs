//! The passes over both circuits, one after another and with rising effort.

use eclor_check::logic::Var;
use eclor_check::miter::Side;

use super::budget::{Efforts, Yield};
use super::candidates::Candidates;
use super::mapping::{self, Mapping};
use super::pass::Pass;
use super::round::{Search, Sweep};
use super::subcircuit::Suspended;
use super::widen::WideCells;
use super::workers::Workers;
use crate::engines::engine::{Problem, Round};
use crate::proof::relations::Relations;
use crate::tuning::Tuning;

pub struct Passes<'a> {
    problem: Problem<'a>,
    search: Option<Search<'a>>,
    /// Every representative, after all that it reads.
    order: Vec<Var>,
    efforts: Efforts,
    candidates: Option<Candidates>,
    wide: WideCells,
    is_dissimilar: bool,
    /// How many anchors the relations had when `order` was made.
    anchors: usize,
}

impl<'a> Passes<'a> {
    pub fn new(problem: Problem<'a>) -> Passes<'a> {
        let order = (problem.miter.first_gate() as u32..problem.miter.variables() as u32).map(Var).collect();
        Passes {
            problem,
            search: None,
            order,
            efforts: Efforts::new(),
            candidates: None,
            wide: WideCells::default(),
            is_dissimilar: false,
            anchors: 0,
        }
    }

    /// For a case of the same points. `order` is that of a pass.
    pub fn with_order(problem: Problem<'a>, order: &[Var]) -> Passes<'a> {
        Passes { order: order.to_vec(), ..Passes::new(problem) }
    }

    /// Whether a good share of the follower gates of the last pass have no counterpart.
    pub fn is_dissimilar(&self) -> bool {
        self.is_dissimilar
    }

    /// The gates that are left, with the golden circuit leading. There are none before the first pass,
    /// or when another engine has made the order void.
    pub fn next_pass(&self, relations: &Relations) -> Option<(Pass, &Mapping)> {
        let mapping = &self.search.as_ref().filter(|_| self.anchors == relations.anchors.len())?.mapping;
        Some((Pass::new(self.problem.miter, relations, mapping, &self.order, Side::Golden), mapping))
    }

    /// Goes on in another order, after merges that kept to it.
    pub fn reorder(&mut self, order: Vec<Var>) {
        self.order = order;
    }

    /// One pass. Its own accounts bound its work, and they grow from pass to pass.
    pub fn run(&mut self, relations: &mut Relations<'a>) -> Round {
        let Problem { miter, threads, control } = self.problem;
        if self.anchors < relations.anchors.len() {
            // Another engine has moved the front, so what was too far to reach may now be cheap.
            *self = Passes { anchors: relations.anchors.len(), ..Passes::new(self.problem) };
            relations.definitions = Default::default();
        }
        let search = self.search.get_or_insert_with(|| {
            let is_live = relations.open_cone(miter);
            let Relations { equalities, anchors, cells, .. } = relations;
            let mapping = mapping::map(miter, equalities, &is_live, anchors, cells);
            if self.anchors > 0 {
                let points =
                    |side: usize| relations.points.open.iter().map(move |(_, signals)| signals[side]);
                let cell = |var: Var| mapping.cells[var.index()].map(|cell| relations.cells.get(cell));
                let leaves = |var: Var| cell(var).into_iter().flat_map(|cell| cell.leaves.iter().copied());
                self.order = relations.order(miter, points(0).chain(points(1)), leaves);
            }
            Search {
                miter,
                mapping,
                workers: Workers::new(miter.variables(), threads),
                suspended: Suspended::default(),
                control,
            }
        });
        let effort = self.efforts.current();
        let pass = Pass::new(miter, relations, &search.mapping, &self.order, effort.leader);
        self.candidates.iter_mut().for_each(|candidates| candidates.reorder(miter, &pass, &search.mapping));
        let candidates = self
            .candidates
            .get_or_insert_with(|| Candidates::new(miter, &pass, &search.mapping, &mut relations.points));
        let mut alone = 0;
        if effort.support == 0 {
            candidates.explore(miter, &pass, effort.credit / 4, &mut relations.points, control);
        } else {
            let followers;
            (alone, followers) = candidates.count_alone(&pass, &search.mapping);
            if !self.efforts.calls_for_definitions(alone, followers) {
                self.efforts.spare();
                return Round::default();
            }
        }
        tracing::debug!(gates = pass.gates.len(), alone, ?effort, "pass");
        if effort.credit > 0 {
            self.wide.apply(miter, relations, &pass, &candidates.classes, &mut search.mapping);
        }
        let (ticks, defined) = Sweep::new(search, relations, candidates, &pass, effort).run();
        self.wide.undo(&mut search.mapping);
        let open = relations.points.open.len();
        relations.points.update(&relations.equalities);
        let has_shrunk = 4 * relations.points.open.len() <= 3 * open;
        self.efforts.advance(Yield { ticks, defined, alone, has_shrunk });
        if !relations.points.open.is_empty() {
            let (alone, followers) = candidates.count_alone(&pass, &search.mapping);
            self.is_dissimilar = alone >= Tuning::MIN_ALONE && 4 * alone >= followers;
        }
        self.order = pass.gates.iter().map(|gate| gate.var).collect();
        let merged = self.order.iter().filter(|&&gate| relations.equalities.is_merged(gate)).count();
        tracing::debug!(merged, defined, lemmas = relations.lemmas.len(), "gains");
        Round { ticks, proved: merged + defined, is_exhausted: false }
    }
}
