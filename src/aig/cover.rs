//! Truth tables of up to six variables, and their irredundant covers (Minato and Morreale).

/// The most variables of a truth table.
pub const MAX_LEAVES: usize = 6;

/// The truth table of each variable. A function of fewer than six repeats its pattern.
pub const PROJECTIONS: [u64; MAX_LEAVES] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];

/// A product of literals: the variables in `cared` have the values in `values`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Cube {
    pub cared: u8,
    pub values: u8,
}

impl Cube {
    /// Each variable of the cube, with its value.
    #[inline]
    pub fn literals(self) -> impl Iterator<Item = (usize, bool)> {
        let mut rest = self.cared;
        std::iter::from_fn(move || {
            let leaf = (rest != 0).then(|| rest.trailing_zeros() as usize)?;
            rest &= rest - 1;
            Some((leaf, self.values >> leaf & 1 == 1))
        })
    }

    pub fn with(self, leaf: usize, value: bool) -> Cube {
        Cube { cared: self.cared | 1 << leaf, values: self.values | u8::from(value) << leaf }
    }
}

/// A function and its complement as cubes, each with the function's value there.
pub type Cover = Vec<(Cube, bool)>;

/// The cover of a simple function that is true on `on` and false on `off`.
pub fn cover(on: u64, off: u64) -> Cover {
    let mut cover = Vec::new();
    let truth = extend(on, !off, MAX_LEAVES, Cube::default(), &mut |cube| cover.push((cube, true)));
    extend(!truth, !truth, MAX_LEAVES, Cube::default(), &mut |cube| cover.push((cube, false)));
    cover
}

/// Covers `lower` within `upper` by cubes below `prefix`, and returns the function covered.
fn extend(lower: u64, upper: u64, leaves: usize, prefix: Cube, found: &mut dyn FnMut(Cube)) -> u64 {
    if lower == 0 {
        return 0;
    }
    if upper == u64::MAX {
        found(prefix);
        return u64::MAX;
    }
    let leaf = leaves - 1;
    let ([lower0, lower1], [upper0, upper1]) = (cofactors(lower, leaf), cofactors(upper, leaf));
    let only0 = extend(lower0 & !upper1, upper0, leaf, prefix.with(leaf, false), found);
    let only1 = extend(lower1 & !upper0, upper1, leaf, prefix.with(leaf, true), found);
    let both = extend(lower0 & !only0 | lower1 & !only1, upper0 & upper1, leaf, prefix, found);
    both | only0 & !PROJECTIONS[leaf] | only1 & PROJECTIONS[leaf]
}

fn cofactors(truth: u64, leaf: usize) -> [u64; 2] {
    let (zero, one, shift) = (truth & !PROJECTIONS[leaf], truth & PROJECTIONS[leaf], 1 << leaf);
    [zero | zero << shift, one | one >> shift]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_cover_is_total_and_respects_both_sets() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let (truth, cared) = (rng.u64(..), rng.u64(..) | rng.u64(..));
            let mut sets = [0u64; 2];
            for (cube, value) in cover(truth & cared, !truth & cared) {
                let minterms = cube
                    .literals()
                    .map(|(leaf, one)| if one { PROJECTIONS[leaf] } else { !PROJECTIONS[leaf] });
                sets[usize::from(value)] |= minterms.fold(u64::MAX, |all, set| all & set);
            }
            assert_eq!(sets[0], !sets[1]);
            assert_eq!(sets[1] & cared, truth & cared);
        }
    }
}
