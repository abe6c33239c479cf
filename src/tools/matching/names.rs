//! Pairs of registers that their names suggest.

use std::collections::BTreeMap;

use eclor_check::read::{MapEntry, Node, instance_key};
use rustc_hash::FxHashMap;

use super::circuits::Circuits;

pub(super) struct Namesakes {
    /// The pairs that `prove` makes with no map.
    pub instances: Vec<[usize; 2]>,
    /// Those that alone bear some name of the designer's, on the instance or on its output.
    pub nets: Vec<[usize; 2]>,
}

impl Namesakes {
    pub fn new(circuits: &Circuits) -> Namesakes {
        let instances = || (0..circuits.registers()).map(|at| (circuits.register(at).name.clone(), at));
        let nets = (0..2).flat_map(|side| {
            let (design, first) = (circuits.design(side), circuits.registers_of(side).start);
            design.nets().filter_map(move |(net, signal)| {
                let Node::State(index) = design.nodes[signal.var().index()] else { return None };
                let net = design.net_name(net);
                let bit = net.index.map(|index| index.to_string()).unwrap_or_default();
                Some((format!("{}/{}/{bit}", net.path.join("/"), net.name), first + index as usize))
            })
        });
        let stems = nets.chain(instances()).filter_map(|(name, at)| Some((stem(&name)?, at)));
        Namesakes {
            instances: sole_bearers(circuits, instances().map(|(name, at)| (instance_key(&name).into(), at))),
            nets: sole_bearers(circuits, stems),
        }
    }
}

/// The registers of a map that the readers have accepted.
pub(super) fn resolve(circuits: &Circuits, map: &[MapEntry]) -> Vec<([usize; 2], bool)> {
    let key = |at| (circuits.side(at), instance_key(&circuits.register(at).name));
    let registers: FxHashMap<_, _> = (0..circuits.registers()).map(|at| (key(at), at)).collect();
    let find = |entry: &MapEntry| [0, 1].map(|side| registers[&(side, instance_key(&entry.names[side]))]);
    map.iter().map(|entry| (find(entry), entry.inverted)).collect()
}

fn sole_bearers(circuits: &Circuits, names: impl Iterator<Item = (String, usize)>) -> Vec<[usize; 2]> {
    let mut bearers: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    names.for_each(|(name, register)| bearers.entry(name).or_default().push(register));
    let pairs = bearers.into_values().filter_map(|mut registers| {
        registers.sort_unstable();
        registers.dedup();
        <[usize; 2]>::try_from(registers).ok()
    });
    pairs.filter(|pair| pair.map(|at| circuits.side(at)) == [0, 1]).collect()
}

/// What is left of a name without the spelling of one tool or another. A name that a tool made up,
/// such as `_0412_` or `n37`, has no stem: the next run gives it to something else.
fn stem(name: &str) -> Option<String> {
    let name = name.split("$_").next().unwrap_or(name).to_lowercase();
    let words = name.split(|c: char| !c.is_alphanumeric()).filter(|word| !["", "reg"].contains(word));
    let stem = words.collect::<Vec<_>>().join("_");
    let letters: String = stem.chars().filter(|c| c.is_alphabetic()).collect();
    (!["", "n", "net", "u", "g", "l", "newn"].contains(&letters.as_str())).then_some(stem)
}

#[cfg(test)]
mod tests {
    use super::stem;

    #[test]
    fn the_spellings_of_one_register_have_one_stem() {
        for name in ["core/count_reg[3]", "core.count[3]$_DFFE_PP_", "CORE_count_reg_3_", "core/count/3"] {
            assert_eq!(stem(name).as_deref(), Some("core_count_3"), "{name}");
        }
    }

    #[test]
    fn a_made_up_name_has_none() {
        for name in ["_0412_", "n37", "/net12/", "U7"] {
            assert_eq!(stem(name), None, "{name}");
        }
    }
}
