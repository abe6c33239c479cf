//! The set-up as a value to build.

use super::files::Setup;
use crate::claim::{Matching, Sequential};
use crate::error::Error;
use crate::syntax::source::Source;

/// Everything but the two netlists that decides what is compared. Each method stands for a flag.
///
/// ```
/// let set_up = eclor_check::SetUp::new().match_by_order().tie("scan_enable", false).ignore("debug*");
/// ```
#[derive(Clone, Debug, Default)]
#[must_use]
pub struct SetUp(#[doc(hidden)] pub Setup);

impl SetUp {
    /// Ports match by name, and nothing is assumed.
    pub fn new() -> SetUp {
        SetUp::default()
    }

    /// Pairs ports by their position: `--match order`.
    pub fn match_by_order(mut self) -> SetUp {
        self.0.settings.matching = Matching::Order;
        self
    }

    /// Adds a Liberty file: `--lib`.
    pub fn library(mut self, library: Source) -> SetUp {
        self.0.libraries.push(library);
        self
    }

    /// Names the top module: `--top`.
    pub fn top(mut self, module: impl Into<String>) -> SetUp {
        self.0.settings.top = Some(module.into());
        self
    }

    /// Names the top module of the golden circuit alone: `--golden-top`.
    pub fn golden_top(mut self, module: impl Into<String>) -> SetUp {
        self.0.settings.extension.reading.tops[0] = Some(module.into());
        self
    }

    /// Names the top module of the revised circuit alone: `--revised-top`.
    pub fn revised_top(mut self, module: impl Into<String>) -> SetUp {
        self.0.settings.extension.reading.tops[1] = Some(module.into());
        self
    }

    /// Defines a Verilog macro: `--define`.
    pub fn define(mut self, name: impl Into<String>, text: impl Into<String>) -> SetUp {
        self.0.settings.extension.reading.defines.push((name.into(), text.into()));
        self
    }

    /// Takes the types that match a pattern as black boxes: `--blackbox`.
    pub fn blackbox(mut self, pattern: impl Into<String>) -> SetUp {
        self.0.settings.extension.reading.boxes.push(pattern.into());
        self
    }

    /// Holds an input at a value: `--tie`.
    pub fn tie(mut self, port: impl Into<String>, value: bool) -> SetUp {
        self.0.settings.ties.push((port.into(), value));
        self
    }

    /// Pairs registers and ports as a file says: `--map`.
    pub fn map(mut self, map: Source) -> SetUp {
        self.0.map = Some(map);
        self
    }

    /// Leaves out the compare points that match a pattern: `--ignore`.
    pub fn ignore(mut self, pattern: impl Into<String>) -> SetUp {
        self.0.settings.ignore.push(pattern.into());
        self
    }

    /// Gives every undriven net a value: `--undriven`.
    pub fn undriven(mut self, value: bool) -> SetUp {
        self.0.settings.undriven = Some(value);
        self
    }

    /// Compares the outputs over all runs: `--sequential`. Each of the next four methods implies it.
    pub fn sequential(self) -> SetUp {
        self.with_sequential(|_| {})
    }

    /// Holds an input at a value during the reset: `--reset`.
    pub fn reset(self, port: impl Into<String>, value: bool) -> SetUp {
        self.with_sequential(|claim| claim.resets.push((port.into(), value)))
    }

    /// Says how many cycles the reset takes: `--reset-cycles`.
    pub fn reset_cycles(self, cycles: u16) -> SetUp {
        self.with_sequential(|claim| claim.cycles = cycles)
    }

    /// Names a clock: `--clock`.
    pub fn clock(self, port: impl Into<String>) -> SetUp {
        self.with_sequential(|claim| claim.clocks.push(port.into()))
    }

    /// Compares an output only where the golden circuit knows it: `--ignore-unknown`.
    pub fn ignore_unknown(self) -> SetUp {
        self.with_sequential(|claim| claim.ignore_unknown = true)
    }

    fn with_sequential(mut self, change: impl FnOnce(&mut Sequential)) -> SetUp {
        change(self.0.settings.extension.sequential.get_or_insert_default());
        self
    }

    /// Changes a limit on the size of the inputs: `--limit`.
    pub fn limit(mut self, name: &str, value: u64) -> Result<SetUp, Error> {
        self.0.limits.set(name, value)?;
        Ok(self)
    }
}
