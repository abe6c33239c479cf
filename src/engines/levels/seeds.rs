//! Which seeds a cut gets: equalities both ways, and definitions of one circuit by the other.

use std::collections::BTreeMap;

use eclor_check::logic::Var;
use eclor_check::miter::{Miter, Side};

use super::relatives::{Definition, Relatives};
use crate::engines::levels::pqe::{Clause, Stopped};
use crate::sat::Lemmas;

/// The definitions that stand on the present cut.
pub(super) struct Definitions {
    pub leader: Side,
    pub by_variable: BTreeMap<Var, Definition>,
}

/// The search for the seeds of one cut.
pub(super) struct Seeding<'a> {
    pub miter: &'a Miter,
    pub relatives: Relatives<'a>,
    pub lemmas: &'a mut Lemmas,
    /// The variables that the cut must have, in rising order.
    pub needed: &'a [Var],
    /// Whether a variable that could leave the cut may be held on it, to be part of a support.
    pub may_hold: bool,
}

impl Seeding<'_> {
    /// Defines what it can of the variables that lack a definition, and returns the new clauses. The
    /// leader changes, and after that variables are held, only if it leaves fewer without one.
    pub fn run(mut self, definitions: &mut Definitions) -> Result<Vec<Clause>, Stopped> {
        let mut seeds = Vec::new();
        for var in self.undefined(definitions, None) {
            let relatives = self.relatives.of(var, |other| self.is_needed(other));
            for equality in self.relatives.equalities(var, &relatives, self.lemmas)? {
                seeds.extend_from_slice(&equality.clauses);
                definitions.by_variable.entry(var).or_insert(equality);
            }
        }
        let leaders = [definitions.leader, definitions.leader.other()];
        let holds = if self.may_hold { &[false, true][..] } else { &[false] };
        let (mut found, mut fewest) = (Vec::new(), usize::MAX);
        for (leader, hold) in holds.iter().flat_map(|&hold| leaders.map(|leader| (leader, hold))) {
            if fewest > 0 {
                let (defined, missing) = self.define(definitions, leader, hold)?;
                if missing < fewest {
                    (found, fewest, definitions.leader) = (defined, missing, leader);
                }
            }
        }
        seeds.extend(found.iter().flat_map(|(_, definition)| definition.clauses.clone()));
        definitions.by_variable.extend(found);
        Ok(seeds)
    }

    /// The definitions that this leader allows, and how many followers are left without.
    fn define(
        &mut self,
        definitions: &Definitions,
        leader: Side,
        hold: bool,
    ) -> Result<(Vec<(Var, Definition)>, usize), Stopped> {
        let (mut found, mut missing) = (Vec::new(), 0);
        for var in self.undefined(definitions, Some(leader)) {
            let relatives = self.relatives.of(var, |other| self.is_needed(other));
            let mut definition = self.relatives.definition(var, &relatives, self.lemmas)?;
            if definition.is_none() && hold {
                definition =
                    self.relatives.definition(var, &self.relatives.of(var, |_| true), self.lemmas)?;
            }
            missing += usize::from(definition.is_none());
            found.extend(definition.map(|definition| (var, definition)));
        }
        Ok((found, missing))
    }

    fn undefined(&self, definitions: &Definitions, leader: Option<Side>) -> Vec<Var> {
        let lacks =
            |var: &Var| Some(self.miter.side(*var)) != leader && !definitions.by_variable.contains_key(var);
        self.needed.iter().copied().filter(lacks).collect()
    }

    fn is_needed(&self, var: Var) -> bool {
        self.needed.binary_search(&var).is_ok()
    }
}
