//! A signal's values in 512 input patterns at once, for register matching and diagnosis.

use std::ops::{BitAnd, BitOr, BitXor, Not};

use super::simulate::Value;

const LANES: usize = 8;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Bits(pub [u64; LANES]);

/// A hash of two numbers. All randomness here is such a hash, so that results repeat.
pub(crate) fn mix(a: u64, b: u64) -> u64 {
    let scramble = |x: u64| {
        let x = (x ^ x >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
        let x = (x ^ x >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
        x ^ x >> 31
    };
    scramble(scramble(a.wrapping_add(0x9e37_79b9_7f4a_7c15)) ^ b)
}

impl Bits {
    pub const LEN: usize = 64 * LANES;
    pub const ZERO: Bits = Bits([0; LANES]);

    #[inline]
    pub fn all(value: bool) -> Bits {
        Bits([u64::from(value).wrapping_neg(); LANES])
    }

    /// Each bit is set with probability 2^-`rarity`.
    pub fn random(seed: u64, key: u64, rarity: u64) -> Bits {
        let stream = mix(seed, key);
        Bits(std::array::from_fn(|lane| {
            (0..rarity).fold(!0, |bits, draw| bits & mix(stream, draw * LANES as u64 + lane as u64))
        }))
    }

    pub fn get(self, pattern: usize) -> bool {
        self.0[pattern / 64] >> (pattern % 64) & 1 == 1
    }

    pub fn set(&mut self, pattern: usize, value: bool) {
        self.0[pattern / 64] ^= u64::from(self.get(pattern) != value) << (pattern % 64);
    }

    pub fn majority(a: Bits, b: Bits, c: Bits) -> Bits {
        a & b | (a | b) & c
    }

    pub fn ones(self) -> u32 {
        self.0.iter().map(|lane| lane.count_ones()).sum()
    }

    pub fn digest(self, seed: u64) -> u64 {
        self.0.into_iter().fold(seed, mix)
    }
}

impl Value for Bits {
    #[inline]
    fn and(self, other: Bits) -> Bits {
        self & other
    }

    #[inline]
    fn negated_if(self, negate: bool) -> Bits {
        self ^ negate
    }
}

macro_rules! lane_by_lane {
    ($($operator:ident $method:ident),*) => {$(
        impl $operator for Bits {
            type Output = Bits;

            #[inline]
            fn $method(mut self, other: Bits) -> Bits {
                for lane in 0..LANES {
                    self.0[lane] = self.0[lane].$method(other.0[lane]);
                }
                self
            }
        }
    )*};
}

lane_by_lane!(BitAnd bitand, BitOr bitor, BitXor bitxor);

/// `bits ^ negate` is `!bits` if `negate` holds, and `bits` otherwise.
impl BitXor<bool> for Bits {
    type Output = Bits;

    #[inline]
    fn bitxor(self, negate: bool) -> Bits {
        self ^ Bits::all(negate)
    }
}

impl Not for Bits {
    type Output = Bits;

    #[inline]
    fn not(self) -> Bits {
        self ^ true
    }
}
