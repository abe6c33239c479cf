//! Where a trace first goes wrong inside, as far as the names of registers can tell.

use std::collections::BTreeMap;

use eclor_check::lines::split_index;
use eclor_check::logic::Lit;
use eclor_check::read::{Design, NetName};

use super::run::Trace;
use crate::aig::simulate::value_of;

/// The nets that carry registers, by the name that flattening gives their bus, and then by index.
fn buses(design: &Design) -> BTreeMap<String, BTreeMap<Option<i32>, Lit>> {
    let mut is_register = vec![false; design.nodes.len()];
    design.registers.iter().for_each(|register| is_register[register.state.index()] = true);
    let mut buses = BTreeMap::<_, BTreeMap<_, _>>::new();
    for (net, signal) in design.nets().filter(|(_, signal)| is_register[signal.var().index()]) {
        let NetName { mut path, name, index } = design.net_name(net);
        // A tool may have split a bus into nets with names such as `count[3]`.
        let split = split_index(&name).filter(|([_, after], _)| after.is_empty() && index.is_none());
        let (name, index) = split.map_or((&*name, index), |([bus, _], index)| (bus, Some(index)));
        path.push(name.into());
        buses.entry(path.join(".")).or_default().insert(index, signal);
    }
    buses
}

impl Trace<'_> {
    /// The first registers of one name in both circuits that had the same value, and then have not.
    pub(super) fn first_registers_apart(&self) -> Option<String> {
        let [golden, revised] = self.pair.designs.each_ref().map(buses);
        // A name with no letter was made up by a tool, and a bus of another width was re-encoded.
        let namesakes =
            golden.iter().filter(|(name, _)| name.contains(char::is_alphabetic)).filter_map(|(name, own)| {
                Some((name, own, revised.get(name).filter(|other| own.keys().eq(other.keys()))?, false))
            });
        let (mut namesakes, values): (Vec<_>, _) =
            (namesakes.collect(), [0, 1].map(|side| self.design_values(side)));
        for (word, steps) in self.words() {
            let [golden, revised] = values.each_ref().map(|values| values(word));
            for step in steps.filter(|&step| step >= self.machine.compared) {
                let mut apart = Vec::new();
                for (name, own, other, has_agreed) in &mut namesakes {
                    let bits = own
                        .values()
                        .zip(other.values())
                        .map(|(&a, &b)| (value_of(&golden, a), value_of(&revised, b)));
                    let differs = bits.clone().any(|(a, b)| a.differing(b) >> (step % 64) & 1 == 1);
                    apart.extend((differs && *has_agreed).then_some(name.as_str()));
                    *has_agreed |= !differs;
                }
                if !apart.is_empty() {
                    let (unit, time) = (self.unit(), self.time(step));
                    return Some(format!(
                        "of those named alike, the first differ in {unit} {time}: {}",
                        apart.join(", ")
                    ));
                }
            }
        }
        None
    }
}
