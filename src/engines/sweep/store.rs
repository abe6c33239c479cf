//! The values of every signal of a pass on many real patterns, from which supports are guessed.

use eclor_check::logic::Var;
use eclor_check::miter::{Miter, Side};

use super::graph::Graph;
use super::pass::Pass;
use super::relatives::{Signature, WORDS};
use crate::aig::simulate::Simulation;
use crate::tuning::Tuning;

pub struct PatternStore {
    inputs: usize,
    /// A word of each input, and then of each gate in the order of the pass.
    columns: Vec<Vec<u64>>,
    added: usize,
}

impl PatternStore {
    pub fn new(miter: &Miter) -> PatternStore {
        PatternStore { inputs: miter.inputs(), columns: Vec::new(), added: 0 }
    }

    /// Keeps one more word. In a full store it replaces one of the later half.
    pub fn add(&mut self, miter: &Miter, pass: &Pass, simulation: &Simulation<1>) {
        let inputs = (0..self.inputs).map(|input| miter.input(Side::Golden, input));
        let column: Vec<u64> = inputs
            .chain(pass.gates.iter().map(|gate| gate.var))
            .map(|var| simulation.get(var.lit())[0])
            .collect();
        let room = (Tuning::STORE_CAPACITY / column.len().max(1)).clamp(WORDS, Tuning::STORE_COLUMNS);
        if self.columns.len() < room {
            self.columns.push(column);
        } else {
            self.columns[room - 1 - self.added % (room / 2)] = column;
        }
        self.added += 1;
    }

    fn row(&self, graph: Graph, var: Var) -> usize {
        graph.miter.input_index(var).unwrap_or_else(|| self.inputs + graph.pass.position(var) as usize - 1)
    }

    /// The words to guess from: the latest two, which may refute an earlier guess, and those in
    /// which the gate changes most. A gate that never changes has none.
    pub fn liveliest_words(&self, graph: Graph, gate: Var) -> Option<[usize; WORDS]> {
        let row = self.row(graph, gate);
        let stillness = |word: usize| self.columns[word][row].count_ones().abs_diff(32);
        let mut words: Vec<usize> = (0..self.columns.len()).collect();
        words[..self.columns.len() - 2].sort_by_cached_key(|&word| stillness(word));
        let chosen: [usize; WORDS] =
            std::array::from_fn(|at| words[if at < WORDS - 2 { at } else { words.len() + at - WORDS }]);
        chosen.iter().any(|&word| stillness(word) < 32).then_some(chosen)
    }

    pub fn signature(&self, graph: Graph, var: Var, words: &[usize; WORDS]) -> Signature {
        let row = self.row(graph, var);
        words.map(|word| self.columns[word][row])
    }

    /// The leader gates near `around` that one value of `gate` seems to fix, those that it fixes
    /// most tightly last. If the gate is an AND of two leader signals, both are of this kind.
    pub fn implied(
        &self,
        graph: Graph,
        gate: Var,
        words: &[usize; WORDS],
        around: Var,
    ) -> impl Iterator<Item = Var> {
        let target = self.signature(graph, gate, words);
        let centre = graph.pass.position(around) as usize;
        let range = centre.saturating_sub(Tuning::IMPLIED_SPAN)
            ..(centre + Tuning::IMPLIED_SPAN).min(graph.pass.leaders());
        let (mut found, first) = (Vec::new(), target[0]);
        let is_fixed = |word: u64, lanes: u64| word & lanes == 0 || !word & lanes == 0;
        for (position, &word) in range.clone().zip(&self.columns[words[0]][self.inputs..][range]) {
            if !is_fixed(word, first) && !is_fixed(word, !first) || word.wrapping_add(1) <= 1 {
                continue;
            }
            let var = graph.pass.gates[position].var;
            let signature = words.map(|word| self.columns[word][self.inputs + position]);
            for (flip_gate, flip) in [(0, 0), (0, !0), (!0, 0), (!0, !0u64)] {
                let pairs = || (0..WORDS).map(|at| (target[at] ^ flip_gate, signature[at] ^ flip));
                if pairs().all(|(premise, word)| premise & !word == 0) {
                    let slack: u32 = pairs().map(|(premise, word)| (word & !premise).count_ones()).sum();
                    let room: u32 = pairs().map(|(premise, _)| premise.count_zeros()).sum();
                    if slack < room
                        && !graph.equalities.is_merged(var)
                        && !graph.mapping.is_inner[var.index()]
                    {
                        found.push((slack, position.abs_diff(centre), var));
                    }
                }
            }
        }
        found.sort_unstable();
        found.into_iter().take(Tuning::MAX_IMPLIED).rev().map(|(.., var)| var)
    }
}
