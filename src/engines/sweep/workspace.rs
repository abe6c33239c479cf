//! The memory in which one thread makes its attempts.

use std::sync::Mutex;

use eclor_check::logic::Var;

use super::climb::Climber;
use super::relatives::Relatives;
use super::subcircuit::{Failure, Question, Subcircuit};
use super::support::SupportSearch;
use super::task::Context;
use crate::proof::cells::CellClause;
use crate::proof::fragment::Fragment;

pub struct Workspace {
    pub(super) subcircuit: Subcircuit,
    pub(super) tables: Mutex<Vec<Vec<u32>>>,
    pub(super) is_parallel: bool,
    pub(super) ticks: u64,
    pub(super) climber: Climber,
    pub(super) relatives: Relatives,
    pub(super) supports: SupportSearch,
}

impl Workspace {
    pub fn new(variables: usize, is_parallel: bool) -> Workspace {
        Workspace {
            subcircuit: Subcircuit::new(variables),
            tables: Mutex::default(),
            is_parallel,
            ticks: 0,
            climber: Climber::new(variables),
            relatives: Relatives::new(variables),
            supports: SupportSearch::default(),
        }
    }

    pub(super) fn prove(
        &mut self,
        context: Context,
        gate: Var,
        others: &[Var],
        goals: &[CellClause],
        budget: u64,
    ) -> Result<Fragment, Failure> {
        let Context { graph, sample, control, suspended, .. } = context;
        let (is_parallel, tables) = (self.is_parallel, &self.tables);
        let answer = self.subcircuit.prove(
            &Question { graph, sample, control, gate, others, goals, budget, is_parallel, tables },
            suspended,
        );
        self.ticks += self.subcircuit.take_ticks();
        answer
    }
}
