//! Values for three-valued simulation.

use super::simulate::Value;

/// 64 values, each 0, 1 or unknown.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Ternary {
    pub zeros: u64,
    pub ones: u64,
}

impl Ternary {
    pub const UNKNOWN: Ternary = Ternary { zeros: 0, ones: 0 };
    pub const ZERO: Ternary = Ternary::known(0);

    /// `value` in the `known` lanes.
    pub fn new(value: bool, known: u64) -> Ternary {
        Ternary { zeros: known, ones: 0 }.negated_if(value)
    }

    /// Every lane is known.
    pub const fn known(ones: u64) -> Ternary {
        Ternary { zeros: !ones, ones }
    }

    /// The lanes in which both are known, and differ.
    pub fn differing(self, other: Ternary) -> u64 {
        self.zeros & other.ones | self.ones & other.zeros
    }

    /// As Verilog writes it.
    pub fn digit(self, lane: usize) -> char {
        ['x', '0', '1'][(self.zeros >> lane & 1 | (self.ones >> lane & 1) << 1) as usize]
    }
}

impl Value for Ternary {
    #[inline]
    fn and(self, other: Ternary) -> Ternary {
        Ternary { zeros: self.zeros | other.zeros, ones: self.ones & other.ones }
    }

    #[inline]
    fn negated_if(self, negate: bool) -> Ternary {
        if negate { Ternary { zeros: self.ones, ones: self.zeros } } else { self }
    }
}
