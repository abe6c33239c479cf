//! A second try for a golden register that has lost its last partner.
//!
//! While it was in doubt, a state that no run reaches may have ruled out the true one. PDR never saw that state,
//! since a wrong partner still agreed there.

use super::super::classes::Member;
use super::super::definitions::lone_registers;
use super::Candidates;

impl Candidates<'_> {
    /// Puts each such register in doubt again, between the revised ones that lack a partner too and that the runs
    /// from power-up allow. It becomes unknown in all other samples.
    pub(super) fn rematch(&mut self) {
        let golden = self.structure.machine.golden_registers;
        let [mut lone, revised] = lone_registers(&self.structure, &self.classes);
        lone.retain(|&register| {
            self.samples[0].known[register] != u64::MAX && self.rematched.insert(register)
        });
        if lone.is_empty() {
            return;
        }
        let is_free = |register: usize| {
            let first = self.classes.index(register);
            revised.binary_search(&first).is_ok()
                && self.first_definitions.iter().all(|columns| columns[0] != first)
        };
        let free = (golden..self.structure.registers()).filter(|&register| is_free(register));
        let free = Vec::from_iter(free.flat_map(|register| {
            [false, true].map(|is_negated| Member { register: Some(register), is_negated })
        }));
        for register in lone {
            let (runs, others) = self.samples.split_at_mut(self.definitions.reached);
            let agrees = |member: &Member| runs.iter().all(|sample| member.differing(register, sample) == 0);
            let partners = Vec::from_iter(free.iter().copied().filter(agrees));
            tracing::debug!(register, partners = partners.len(), "rematch");
            if !partners.is_empty() {
                others.iter_mut().for_each(|sample| sample.known[register] = 0);
                self.doubts.insert(register, partners);
            }
        }
        self.place_rematched();
        self.doubts.settle(&self.classes);
    }

    /// Ends the second tries that samples have not decided. Tells whether there were any.
    pub(super) fn end_rematches(&mut self) -> bool {
        self.rematched.iter().filter(|&&register| self.doubts.remove(register)).count() > 0
    }

    /// The few samples in which such a register is known fit other classes too, so it goes with a partner.
    pub(super) fn place_rematched(&mut self) {
        for &register in &self.rematched {
            if let Some(partner) = self.doubts.first_partner(register) {
                self.classes.representatives[register] = self.classes.of(partner);
            }
        }
    }
}
