//! Input patterns on which the rare signals of a network, such as long carries, take both values.

use eclor_check::logic::Lit;
use fastrand::Rng;

use crate::aig::bits::Bits;
use crate::aig::graph::Gate;
use crate::aig::patterns::random_word;
use crate::aig::simulate::evaluate_all;
use crate::control::Control;
use crate::tuning::Tuning;

/// The values of the constant, of so many inputs and of the gates that follow them. The first patterns are
/// uniform, but for some that are given to `cubes` and their neighbours. The others are picked from many biased ones, for the rare values that they bring about.
pub fn values(inputs: usize, gates: &[Gate], cubes: &[Vec<Lit>], seed: u64) -> Vec<Bits> {
    let (mut rng, count) = (Rng::with_seed(seed), 1 + inputs + gates.len());
    let mut values = vec![Bits::ZERO; count];
    values[1..=inputs].iter_mut().for_each(|bits| bits.0.fill_with(|| rng.u64(..)));
    for (lane, cube) in (64..64 * (Tuning::UNIFORM_WORDS - 1)).zip(cubes.iter().flat_map(|cube| [cube; 4])) {
        for (place, lit) in cube.iter().enumerate() {
            let is_flipped = lane % 4 != 0 && rng.usize(..cube.len()) == place;
            values[lit.var().index()].set(lane, lit.is_negated() == is_flipped);
        }
    }
    evaluate_all(&mut values, gates);
    // Each rare signal, with its rare value and how often that is still wanted.
    let rarity = |(var, bits): (usize, &Bits)| {
        let ones: u32 = bits.0[..Tuning::UNIFORM_WORDS].iter().map(|word| word.count_ones()).sum();
        let zeros = 64 * Tuning::UNIFORM_WORDS as u32 - ones;
        (ones.min(zeros) < Tuning::RARE_PATTERNS).then_some((var, ones < zeros, 2 * Tuning::RARE_PATTERNS))
    };
    let mut wanted: Vec<(usize, bool, u32)> = values.iter().enumerate().skip(1).filter_map(rarity).collect();
    let mut trial = vec![[0u64; 4]; count];
    for (round, first) in (64 * Tuning::UNIFORM_WORDS..Bits::LEN).step_by(4).enumerate() {
        for word in 0..4 {
            let kind = if word == 0 { 2 * round + 1 } else { 4 * (round + word) + 2 };
            random_word(&mut rng, kind, &mut trial[1..=inputs].iter_mut().map(|words| &mut words[word]));
        }
        evaluate_all(&mut trial, gates);
        #[expect(clippy::needless_range_loop, reason = "it indexes the inner arrays")]
        for word in 0..4 {
            let hits = |var: usize, value: bool| trial[var][word] ^ u64::from(!value).wrapping_neg();
            // A signal counts the more, the fewer patterns show it and the more it is wanted.
            let mut scores = [0; 64];
            for &(var, value, need) in &wanted {
                let mut lanes = hits(var, value);
                let share = ((need * need) << 8) / lanes.count_ones().max(1);
                while lanes != 0 {
                    scores[lanes.trailing_zeros() as usize] += u64::from(share);
                    lanes &= lanes - 1;
                }
            }
            let lane = (0..64).max_by_key(|&lane| scores[lane]).unwrap_or(0);
            (1..=inputs)
                .for_each(|input| values[input].set(first + word, trial[input][word] >> lane & 1 == 1));
            wanted.iter_mut().for_each(|(var, value, need)| *need -= (hits(*var, *value) >> lane & 1) as u32);
            wanted.retain(|&(.., need)| need > 0);
        }
    }
    evaluate_all(&mut values, gates);
    values
}

/// A vector with two inputs at 1, on which two signals of some pair differ. The top two bits of a signed
/// product differ only on such a one: the square of the most negative number.
pub fn separating(
    inputs: usize,
    gates: &[Gate],
    pairs: &[[Lit; 2]],
    control: &Control,
) -> Option<[usize; 2]> {
    let mut values = vec![[0u64; 4]; 1 + inputs + gates.len()];
    let vectors: Vec<[usize; 2]> =
        (1..=inputs).flat_map(|high| (1..high).map(move |low| [low, high])).collect();
    vectors.chunks(256).take_while(|_| !control.is_stopped()).find_map(|block| {
        values[1..=inputs].fill([0; 4]);
        for (lane, ones) in block.iter().enumerate() {
            ones.iter().for_each(|&input| values[input][lane / 64] |= 1 << (lane % 64));
        }
        evaluate_all(&mut values, gates);
        let value = |lit: Lit, lane: usize| {
            (values[lit.var().index()][lane / 64] >> (lane % 64) & 1 == 1) ^ lit.is_negated()
        };
        let lane =
            (0..block.len()).find(|&lane| pairs.iter().any(|&[a, b]| value(a, lane) != value(b, lane)))?;
        Some(block[lane])
    })
}
