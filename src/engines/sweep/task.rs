//! What an attempt on one gate is given, and what it finds.

use eclor_check::logic::{Lit, Var};

use super::classes::CandidateClasses;
use super::graph::Graph;
use super::relatives::Readers;
use super::store::PatternStore;
use super::subcircuit::Suspended;
use crate::aig::cover::Cover;
use crate::aig::patterns::InputCube;
use crate::aig::simulate::Simulation;
use crate::control::Control;
use crate::proof::cells::Leaves;
use crate::proof::fragment::Fragment;

/// What to try for a gate.
#[derive(Clone, Copy)]
pub struct Task {
    pub gate: Var,
    /// The one signal to try, for a compare point.
    pub partner: Option<Lit>,
    /// The other signal of the gate's compare point, where that is a candidate. No other is then worth a hard proof.
    pub favourite: Option<Lit>,
    /// The work that a likely candidate may cost, and one from a crowded class.
    pub budget: u64,
    pub long_shot: u64,
    /// The longest row of unrelated gates that ends in this one.
    pub gap: u16,
    /// The most signals in a definition, or 0 to look for none.
    pub support: usize,
    /// Whether a definition may be sought beyond the nearest signals.
    pub may_search: bool,
    /// Whether a first try has failed, so that the attempt is likely to take long.
    pub is_hard: bool,
}

pub enum Finding {
    Equal(Lit, Fragment),
    Defined {
        support: Leaves,
        cover: Cover,
        fragment: Fragment,
        was_near: bool,
    },
    /// These inputs refute the guess.
    Refuted(InputCube),
    /// The budget did not settle a likely guess: this candidate, or else a definition.
    Unsettled(Option<Lit>),
    Nothing,
}

/// What attempts read.
#[derive(Clone, Copy)]
pub struct Context<'a> {
    pub graph: Graph<'a>,
    pub classes: &'a CandidateClasses,
    pub readers: &'a Readers,
    pub sample: &'a Simulation<1>,
    pub store: Option<&'a PatternStore>,
    pub control: &'a Control,
    pub suspended: &'a Suspended,
}
