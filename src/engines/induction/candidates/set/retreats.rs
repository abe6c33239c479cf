//! The formula of the candidates, and how it gives way where no sample refutes it.

use eclor_check::format::View;

use super::super::formula::{Fact, Formula, Retreat, Writer};
use super::Candidates;

impl Candidates<'_> {
    /// The formula to prove, or else one that gives every register a value, from which to make states.
    pub fn formula(&self, is_for_proof: bool) -> Formula {
        let mut retreats = self.retreats.clone();
        if self.structure.machine.ignore_unknown && is_for_proof {
            let is_coded = self.coded();
            for (&target, table) in self.definitions.tables.range(self.structure.machine.golden_registers..) {
                let is_unknown = |&column: &usize| {
                    let at_start = self.samples[0].get(&self.structure, column);
                    at_start.zeros | at_start.ones != u64::MAX
                };
                if !is_coded[target] && table.columns.iter().any(is_unknown) {
                    retreats.entry(Fact::Register(target)).or_insert(Retreat::Weak);
                }
            }
            let members = self.classes.golden_members();
            for (register, member) in
                self.classes.representatives.iter().enumerate().skip(self.structure.machine.golden_registers)
            {
                let golden =
                    member.register.filter(|&first| first != register).and_then(|first| members[first]);
                if golden.is_some_and(|golden| self.samples[0].known[golden] != u64::MAX) {
                    retreats.entry(Fact::Register(register)).or_insert(Retreat::Weak);
                }
            }
        } else if !is_for_proof {
            retreats.retain(|_, retreat| *retreat == Retreat::Dropped);
        }
        let mut writer = Writer::new(&self.structure, &self.classes, &retreats);
        writer.classes();
        self.codes.iter().for_each(|code| writer.code(code));
        self.definitions.tables.values().for_each(|table| writer.definition(table));
        self.open_codes.iter().for_each(|code| writer.open_code(code));
        for &register in &self.never_known {
            writer.require(Fact::NeverKnown(register), !View::Known.of(self.structure.signals[register]));
        }
        writer.exclude(&self.unreachable);
        writer.finish()
    }

    /// Weakens facts that cannot be proved although no sample refutes them.
    pub fn retreat(&mut self, facts: &[Fact]) {
        let is_coded = self.coded();
        for &fact in facts {
            let may_weaken = matches!(fact, Fact::Register(register)
                if is_coded[register] || (self.structure.machine.ignore_unknown && register >= self.structure.machine.golden_registers));
            let is_first = may_weaken && !self.retreats.contains_key(&fact);
            self.retreats.insert(fact, if is_first { Retreat::Weak } else { Retreat::Dropped });
        }
        self.join_codes();
    }

    /// Gives way so that no signal reads itself. `first` is the first fact with which one does.
    pub fn break_cycle(&mut self, first: Fact) {
        if !self.drop_gated() {
            self.retreat(&[first]);
        }
    }

    /// Takes the gated registers out of each word that has others too, since those may gate them, and its code would
    /// then read itself. Tells whether there were any.
    fn drop_gated(&mut self) -> bool {
        let is_gated = |&register: &usize| {
            self.classes.representatives[register]
                .register
                .is_some_and(|first| self.structure.is_gated(first))
        };
        let mut has_dropped = false;
        for word in
            self.words.iter_mut().filter(|word| word.iter().any(is_gated) && !word.iter().all(is_gated))
        {
            self.definitions.tables.retain(|_, table| table.columns[1..] != word[..]);
            word.retain(|register| !is_gated(register));
            has_dropped = true;
        }
        if has_dropped {
            self.settled = 0;
            self.definitions.retry();
            self.settle();
        }
        has_dropped
    }
}
