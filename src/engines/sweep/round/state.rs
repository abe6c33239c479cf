//! What one pass keeps while it runs.

use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::Miter;
use rustc_hash::FxHashMap;

use crate::aig::patterns::InputCube;
use crate::control::Control;
use crate::engines::sweep::budget::{Accounts, Effort};
use crate::engines::sweep::candidates::Candidates;
use crate::engines::sweep::graph::Graph;
use crate::engines::sweep::mapping::Mapping;
use crate::engines::sweep::pass::Pass;
use crate::engines::sweep::relatives::Readers;
use crate::engines::sweep::subcircuit::Suspended;
use crate::engines::sweep::task::Task;
use crate::engines::sweep::workers::Workers;
use crate::proof::relations::Relations;
use crate::proof::strash::Strash;
use crate::tuning::Tuning;

/// What lies below a gate that has not been related to anything.
#[derive(Clone, Copy, Default)]
pub(super) struct Below {
    /// The longest row of unrelated follower gates.
    pub(super) gap: u16,
    /// The longest row of gates whose likely guess was neither proved nor refuted.
    pub(super) doubt: u16,
}

impl Below {
    /// Whether a proof would have to reach past an unsettled gate, or far down.
    pub(super) fn is_doubtful(self) -> bool {
        self.doubt > 0 || self.gap > Tuning::MAX_GAP
    }
}

/// The tasks of one batch that are not done with.
#[derive(Default)]
pub(super) struct Leftovers {
    pub(super) refuted: Vec<Task>,
    pub(super) unsettled: Vec<Task>,
}

/// What stays the same from pass to pass.
pub struct Search<'a> {
    pub miter: &'a Miter,
    pub mapping: Mapping,
    pub workers: Workers,
    pub suspended: Suspended,
    pub control: &'a Control,
}

pub struct Sweep<'s, 'a> {
    pub(super) search: &'s Search<'a>,
    pub(super) relations: &'s mut Relations<'a>,
    pub(super) candidates: &'s mut Candidates,
    pub(super) pass: &'s Pass,
    pub(super) effort: Effort,
    pub(super) accounts: Accounts,
    pub(super) strash: Strash,
    pub(super) readers: Readers,
    pub(super) below: Vec<Below>,
    pub(super) hidden: Vec<u8>,
    /// For the follower's signal of each open point, the leader's.
    pub(super) partners: FxHashMap<Var, Lit>,
    /// The budget under which each pair stayed unsettled.
    pub(super) unsettled: FxHashMap<(Var, Lit), u64>,
    pub(super) counterexamples: Vec<InputCube>,
    /// Equalities of points. They wait for the end of the pass, which has visited the gates that read them.
    pub(super) point_merges: Vec<(Var, Lit, [ClauseId; 2])>,
    /// Work since the counterexamples were last simulated.
    pub(super) ticks: u64,
    /// All its work, and the definitions found.
    pub(super) work: u64,
    pub(super) defined: usize,
}

impl<'s, 'a> Sweep<'s, 'a> {
    pub fn new(
        search: &'s Search<'a>,
        relations: &'s mut Relations<'a>,
        candidates: &'s mut Candidates,
        pass: &'s Pass,
        effort: Effort,
    ) -> Self {
        let variables = search.miter.variables();
        if effort.support > 0 {
            relations.definitions[effort.leader as usize].resize(variables, None);
            if effort.is_afresh {
                pass.gates
                    .iter()
                    .for_each(|gate| relations.definitions[effort.leader as usize][gate.var.index()] = None);
            }
            candidates.store_patterns(search.miter, pass);
        }
        let partner = |&(_, signals): &(u32, [Lit; 2])| {
            let (own, other) = (signals[effort.leader.other() as usize], signals[effort.leader as usize]);
            (!pass.is_leader(own.var())).then_some((own.var(), other ^ own.is_negated()))
        };
        Sweep {
            partners: relations.points.open.iter().filter_map(partner).collect(),
            search,
            relations,
            candidates,
            pass,
            effort,
            accounts: Accounts::new(effort),
            strash: Strash::new(variables),
            readers: Readers::new(variables),
            below: vec![Below::default(); variables],
            hidden: vec![0; variables],
            unsettled: FxHashMap::default(),
            counterexamples: Vec::new(),
            point_merges: Vec::new(),
            ticks: 0,
            work: 0,
            defined: 0,
        }
    }

    pub(super) fn graph(&self) -> Graph<'_> {
        let Relations { equalities, cells, definitions, .. } = &*self.relations;
        let definitions =
            if self.effort.support > 0 { &definitions[self.effort.leader as usize][..] } else { &[] };
        Graph {
            miter: self.search.miter,
            equalities,
            cells,
            facts: &self.relations.facts,
            mapping: &self.search.mapping,
            definitions,
            pass: self.pass,
            hidden: &self.hidden,
        }
    }

    pub(super) fn simulate_counterexamples(&mut self) {
        self.ticks = 0;
        self.candidates.refine(
            self.search.miter,
            self.pass,
            &mut self.counterexamples,
            &mut self.relations.points,
        );
    }
}
