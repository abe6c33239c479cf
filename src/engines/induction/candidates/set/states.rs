//! Brings random states nearer to those in which the candidates hold.

use eclor_check::logic::Lit;
use fastrand::Rng;

use super::super::table::{Row, Table};
use super::Candidates;
use crate::aig::bits::Bits;
use crate::tuning::Tuning;

impl Candidates<'_> {
    /// Gives the registers of each state machine a random one of its codes in each of 64 states.
    pub fn draw_codes(&self, random: &mut Rng, mut set: impl FnMut(usize, u64)) {
        // Hardly any random state satisfies a constraint that is so sparse.
        let is_sparse = |code: &&Table| {
            self.with_pdr && (code.rows.len() as Row) * Tuning::SPARSE_CODE < 1 << code.columns.len()
        };
        for code in self.codes.iter().chain(self.open_codes.iter().filter(is_sparse)) {
            let rows = Vec::from_iter(&code.rows);
            let drawn: Vec<Row> = (0..64).map(|_| *rows[random.usize(..rows.len())]).collect();
            for (bit, &column) in code.columns.iter().enumerate() {
                let word = drawn.iter().fold(0, |word, row| word << 1 | (row >> bit & 1) as u64);
                let member = self.classes.representatives[column];
                member
                    .register
                    .into_iter()
                    .for_each(|first| set(first, word ^ u64::from(member.is_negated).wrapping_neg()));
            }
        }
    }

    /// Moves states out of the unreachable cubes, as far as a few inversions towards the `usual` values do.
    pub fn avoid_unreachable(&self, state: &mut [Bits], usual: &[Bits], random: &mut Rng) {
        let member = |lit: Lit| self.classes.representatives[lit.var().index()];
        let holds = |state: &[Bits], lit: Lit| member(lit).among(state) ^ lit.is_negated();
        for cube in (0..Tuning::AVOIDING_PASSES).flat_map(|_| &self.unreachable) {
            let mut lanes = cube.iter().fold(!Bits::ZERO, |lanes, &lit| lanes & holds(state, lit));
            let first = random.usize(..cube.len());
            for &lit in cube[first..].iter().chain(&cube[..first]) {
                if let Some(register) = member(lit).register {
                    let inverted = lanes & !holds(usual, lit);
                    (state[register], lanes) = (state[register] ^ inverted, lanes ^ inverted);
                }
            }
        }
    }
}
