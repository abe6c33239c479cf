//! The golden registers whose partner is still in doubt, because they have seldom been known.
//!
//! A state with a wrong guess for one of them would lead to samples that refute true relations. So they
//! stay unknown in new states, unless all their partners agree, until samples have singled out one class for each, or no longer narrow it.

use std::collections::BTreeMap;

use super::classes::{Classes, Member};
use super::samples::Sample;
use crate::aig::bits::Bits;

/// By golden register, the revised ones, and the constant, that equal it wherever it is known. `None` is all.
#[derive(Default)]
pub struct Doubts(BTreeMap<usize, Option<Vec<Member>>>);

impl Doubts {
    pub fn new(golden: usize, classes: &Classes, samples: &[Sample]) -> Doubts {
        let is_doubtful = |&register: &usize| {
            !classes.is_left_out[register] && samples.iter().any(|sample| sample.known[register] != u64::MAX)
        };
        let mut doubts = Doubts((0..golden).filter(is_doubtful).map(|register| (register, None)).collect());
        samples.iter().rev().for_each(|sample| _ = doubts.narrow(golden, sample));
        doubts.settle(classes);
        doubts
    }

    pub fn registers(&self) -> impl Iterator<Item = usize> {
        self.0.keys().copied()
    }

    /// For each register, the states in which it is known: those in which all its partners agree.
    pub fn known(&self, values: &[Bits]) -> Vec<Bits> {
        let mut known = vec![!Bits::ZERO; values.len()];
        let value = |member: &Member| {
            member.register.map_or(Bits::ZERO, |register| values[register]) ^ member.is_negated
        };
        for (&register, partners) in &self.0 {
            let agreeing = |lanes: Bits, member| {
                Some(lanes & !(value(member) ^ values[register])).filter(|&lanes| lanes != Bits::ZERO)
            };
            known[register] = partners
                .as_ref()
                .and_then(|partners| partners.iter().try_fold(!Bits::ZERO, agreeing))
                .unwrap_or(Bits::ZERO);
        }
        known
    }

    /// Drops the partners that a sample rules out, and tells whether there were any.
    pub fn narrow(&mut self, golden: usize, sample: &Sample) -> bool {
        let mut has_narrowed = false;
        for (&register, partners) in self.0.iter_mut().filter(|(register, _)| sample.known[**register] != 0) {
            let partners = partners.get_or_insert_with(|| {
                let all = (golden..sample.values.len()).map(Some).chain([None]);
                all.flat_map(|register| [false, true].map(|is_negated| Member { register, is_negated }))
                    .collect()
            });
            let before = partners.len();
            partners.retain(|member| {
                (member.value(sample) ^ sample.values[register]) & sample.known[register] == 0
            });
            has_narrowed |= partners.len() < before;
        }
        has_narrowed
    }

    /// Forgets the registers whose partners are all in one class.
    pub fn settle(&mut self, classes: &Classes) {
        let class = |member: &Member| {
            let first = member.register.map_or(Member { is_negated: false, ..*member }, |register| {
                classes.representatives[register]
            });
            (first.register, first.is_negated != member.is_negated)
        };
        self.0.retain(|_, partners| {
            partners
                .as_ref()
                .is_none_or(|partners| partners.iter().any(|member| class(member) != class(&partners[0])))
        });
    }
}
