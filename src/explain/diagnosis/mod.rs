//! Explains the points that differ (docs/diagnosis.md). None of it is part of a proof.

mod buses;
mod differences;
mod divergence;
mod groups;
mod namesakes;
mod reduce;
mod schematic;
pub(super) mod testbench;
mod text;
pub(super) mod vcd;

pub(crate) use differences::{Case, Differences};
pub(crate) use groups::Group;
pub(crate) use schematic::Signal;
pub(crate) use text::Detail;
