//! Input patterns for simulation: random ones of several kinds, and counterexamples with their
//! neighbours.

use fastrand::Rng;

/// Values for some inputs, by index.
pub type InputCube = Vec<(u32, bool)>;

/// Fills one word of each input. Every other `round` is uniform. The rest make rare events common:
/// a zero operand, a long carry, a wide decoder that fires.
pub fn random_word(rng: &mut Rng, round: usize, words: &mut dyn Iterator<Item = &mut u64>) {
    let rare = |rng: &mut Rng, halvings: usize| (0..halvings).fold(u64::MAX, |word, _| word & rng.u64(..));
    // In each lane the inputs come in stretches: all 0, all 1, or at random.
    let (mut is_fixed, mut fixed) = (rng.u64(..), rng.u64(..));
    let halvings = 2 + round / 4 % 4;
    for word in words {
        *word = match round % 4 {
            0 => rng.u64(..),
            2 => rare(rng, halvings) ^ fixed,
            _ => {
                let change = rare(rng, halvings + 1);
                is_fixed ^= change & rng.u64(..);
                fixed ^= change & rng.u64(..);
                is_fixed & fixed | !is_fixed & rng.u64(..)
            }
        };
    }
}

/// The patterns of `parent`, each with about two of its inputs flipped.
pub fn mutated(rng: &mut Rng, parent: &[[u64; 1]]) -> Vec<[u64; 1]> {
    let mut words = parent.to_vec();
    for _ in 0..if words.is_empty() { 0 } else { 128.max(words.len() / 2) } {
        words[rng.usize(..parent.len())][0] ^= 1 << rng.u32(..64);
    }
    words
}

/// One word for each input, into which counterexamples are packed.
pub struct Packed {
    pub words: Vec<[u64; 1]>,
    /// The lanes in which an input's value is taken.
    cared: Vec<u64>,
}

impl Packed {
    /// Packs as many of `cubes` as fit, from the end. Cubes that agree share a lane. Spare room goes
    /// to the same cubes with one input flipped, which tell apart more signals of the same kind.
    pub fn new(rng: &mut Rng, inputs: usize, cubes: &mut Vec<InputCube>) -> Packed {
        let mut packed =
            Packed { words: (0..inputs).map(|_| [rng.u64(..)]).collect(), cared: vec![0; inputs] };
        let mut placed = Vec::new();
        while let Some(cube) = cubes.pop_if(|cube| packed.place(cube, placed.len() as u32)) {
            placed.push(cube);
        }
        let count = placed.len();
        for lane in count..64 {
            let cube = &mut placed[lane % count];
            if !cube.is_empty() {
                let flipped = rng.usize(..cube.len());
                cube[flipped].1 ^= true;
                packed.place(cube, lane as u32);
                cube[flipped].1 ^= true;
            }
        }
        packed
    }

    /// Puts a cube into the first lane from `from` on that agrees with it.
    fn place(&mut self, cube: &InputCube, from: u32) -> bool {
        let word_of = |value: bool| u64::from(value).wrapping_neg();
        let clashes = cube.iter().fold(0, |lanes, &(input, value)| {
            lanes | self.cared[input as usize] & (self.words[input as usize][0] ^ word_of(value))
        });
        if clashes == u64::MAX {
            return false;
        }
        let lane = 1u64.rotate_left(from + clashes.rotate_right(from).trailing_ones());
        for &(input, value) in cube {
            let [word] = &mut self.words[input as usize];
            *word = *word & !lane | word_of(value) & lane;
            self.cared[input as usize] |= lane;
        }
        true
    }
}
