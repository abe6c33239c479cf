//! Finds registers that may be the bits of one state machine, before any sample says so.

use std::collections::BTreeMap;

use eclor_check::machine::Role;

use super::structure::Structure;
use crate::aig::bits::{Bits, mix};
use crate::aig::graph::gates_of;

/// Groups of registers whose next values read the same registers and ports, but for their own. The bits of
/// a word that only takes constants do so, and those of a data word do not.
pub fn state_words(structure: &Structure) -> Vec<Vec<usize>> {
    let Structure { miter, machine, signals, .. } = structure;
    let ports = (0..miter.inputs()).filter(|&input| machine.roles[input] == Role::Shared);
    let ports = ports.flat_map(|input| [1 + input, 1 + miter.inputs() + input]);
    let leaves: Vec<usize> =
        signals[..structure.registers()].iter().map(|lit| lit.var().index()).chain(ports).collect();
    let mut is_leaf = vec![false; miter.variables()];
    leaves.iter().for_each(|&leaf| is_leaf[leaf] = true);
    // For each register, a hash of what it reads with itself, and without.
    let (mut keys, mut reads) = (vec![[0u64; 2]; structure.registers()], vec![Bits::ZERO; miter.variables()]);
    for (chunk, leaves) in leaves.chunks(Bits::LEN).enumerate() {
        leaves.iter().enumerate().for_each(|(bit, &leaf)| reads[leaf].set(bit, true));
        for gate in gates_of(miter).filter(|gate| !is_leaf[gate.var.index()]) {
            reads[gate.var.index()] =
                reads[gate.operands[0].var().index()] | reads[gate.operands[1].var().index()];
        }
        for (register, keys) in keys.iter_mut().enumerate() {
            let own = reads[signals[register].var().index()];
            let all = structure.nexts[register].iter().fold(own, |all, next| all | reads[next.var().index()]);
            *keys = [all.digest(mix(keys[0], chunk as u64)), (all & !own).digest(mix(keys[1], chunk as u64))];
        }
        leaves.iter().for_each(|&leaf| reads[leaf] = Bits::ZERO);
    }
    let mut groups = BTreeMap::<_, Vec<usize>>::new();
    for (register, keys) in keys.into_iter().enumerate() {
        keys.into_iter().enumerate().for_each(|key| groups.entry(key).or_default().push(register));
    }
    let mut groups: Vec<Vec<usize>> = groups.into_values().filter(|group| group.len() > 1).collect();
    groups.sort_unstable();
    groups
}
