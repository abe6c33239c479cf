//! `--tie` and `--ignore`: what each entry names, and how the claim states it.

use std::collections::{BTreeMap, BTreeSet};

use super::paired::side_name;
use crate::claim::Reading;
use crate::elaborate::design::{Design, Port};
use crate::error::{InputError, Result};
use crate::syntax::names::{instance_key, matches, matches_any};
use crate::text::some_of;

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// For each name that is tied, its value and whether it has named an input yet.
pub(super) struct Ties<'a>(BTreeMap<&'a str, (bool, bool)>);

pub(super) fn tied_twice(name: &str) -> InputError {
    InputError::new("", 0, format!("--tie sets {name} to both 0 and 1"), "remove one")
}

impl<'a> Ties<'a> {
    pub fn new(ties: &'a [(String, bool)]) -> Result<Ties<'a>> {
        let mut values = BTreeMap::new();
        for (name, value) in ties {
            if values.insert(name.as_str(), (*value, false)).is_some_and(|(other, _)| other != *value) {
                return Err(tied_twice(name));
            }
        }
        Ok(Ties(values))
    }

    /// The value to which partner inputs are tied, by the name or the bus of either.
    pub fn value<'p>(&mut self, ports: impl Iterator<Item = &'p Port>) -> Result<Option<bool>> {
        let mut found = None;
        for port in ports {
            for name in [Some(&port.name), port.bus.as_ref().map(|bus| &bus.0)].into_iter().flatten() {
                let Some((value, used)) = self.0.get_mut(name.as_str()) else { continue };
                *used = true;
                if *found.get_or_insert(*value) != *value {
                    return Err(tied_twice(&port.name));
                }
            }
        }
        Ok(found)
    }

    /// The assumptions. An entry that named nothing is an error.
    pub fn finish(self) -> Result<Vec<String>> {
        let sentence = |(name, (value, used))| match used {
            true => Ok(format!("input {name} is tied to {}", u8::from(value))),
            false => Err(InputError::new(
                "",
                0,
                format!("--tie {name} names no input of either circuit"),
                "correct or remove it",
            )),
        };
        self.0.into_iter().map(sentence).collect()
    }
}

/// Each pattern of `--ignore`, with the points that it has matched.
pub(super) struct Ignored<'a>(Vec<(&'a str, Vec<char>, Vec<String>)>);

impl<'a> Ignored<'a> {
    pub fn new(patterns: &'a [String]) -> Ignored<'a> {
        Ignored(
            patterns
                .iter()
                .map(|pattern| (&**pattern, instance_key(pattern).chars().collect(), Vec::new()))
                .collect(),
        )
    }

    /// Whether a pattern matches a point's name, or that of the bus or instance that owns it.
    pub fn ignores(&mut self, name: &str, owner: &str) -> bool {
        if self.0.is_empty() {
            return false;
        }
        let names: [Vec<char>; 2] = [name, owner].map(|name| instance_key(name).chars().collect());
        let mut ignored = false;
        for (_, pattern, points) in &mut self.0 {
            if names.iter().any(|name| matches(pattern, name)) {
                points.push(name.to_owned());
                ignored = true;
            }
        }
        ignored
    }

    /// The assumptions. A pattern that matched nothing is an error.
    pub fn finish(&self) -> Result<Vec<String>> {
        let sentence = |(pattern, _, points): &(&str, _, Vec<String>)| match points.len() {
            0 => Err(InputError::new(
                "",
                0,
                format!("--ignore {pattern} names no compare point"),
                "correct or remove it",
            )),
            count => Ok(format!(
                "--ignore {pattern} leaves out {}: {}",
                counted(count, "compare point"),
                some_of(points)
            )),
        };
        self.0.iter().map(sentence).collect()
    }
}

/// What the claim must say of how the designs were read.
pub(super) fn of_reading(designs: &[Design; 2]) -> Vec<String> {
    let mut sentences = Vec::new();
    for (side, design) in designs.iter().enumerate().filter(|(_, design)| !design.empty_instances.is_empty())
    {
        let count = counted(design.empty_instances.values().sum::<u64>() as usize, "instance");
        let kinds = some_of(design.empty_instances.iter().map(|(kind, count)| format!("{count} {kind}")));
        sentences.push(format!("the {} circuit has {count} with no logic: {kinds}", side_name(side)));
    }
    for (side, design) in designs.iter().enumerate() {
        sentences
            .extend(design.caveats.iter().map(|caveat| format!("the {} file {caveat}", side_name(side))));
    }
    if designs.iter().any(|design| design.cells_by_position > 0) {
        sentences.push("cells that are connected by position have their pins in the library's order".into());
    }
    if designs.iter().any(|design| design.power_pins > 0) {
        sentences.push("every cell is powered: connections to supply pins are not compared".into());
    }
    sentences
}

/// What `--define`, `--blackbox` and the tops of the sides assume. A pattern that names nothing is an error.
pub(super) fn of_set_up(designs: &[Design; 2], reading: &Reading) -> Result<Vec<String>> {
    let mut sentences: Vec<String> =
        reading.defines.iter().map(|(name, text)| format!("macro {name} is defined as {text}")).collect();
    for (side, top) in reading.tops.iter().enumerate() {
        sentences.extend(top.as_ref().map(|top| format!("the {} circuit is module {top}", side_name(side))));
    }
    for pattern in &reading.boxes {
        let kinds = designs.iter().flat_map(|design| &design.chosen);
        let kinds: BTreeSet<_> =
            kinds.filter(|kind| matches_any(std::slice::from_ref(pattern), kind)).collect();
        if kinds.is_empty() {
            let cause = format!("--blackbox {pattern} names no module, cell or macro that is used");
            return Err(InputError::new("", 0, cause, "correct or remove it"));
        }
        sentences.push(format!("--blackbox {pattern} leaves out the insides of {}", some_of(kinds)));
    }
    let boxes = designs.iter().flat_map(|design| &design.boxes).filter(|it| it.identity.by_connections);
    let kinds: BTreeSet<_> = boxes.map(|it| &it.identity.name).collect();
    sentences.extend(
        (!kinds.is_empty()).then(|| format!("each pin is as wide as its connection on {}", some_of(kinds))),
    );
    Ok(sentences)
}

/// The sentences that format 1 lacks, though it can state the claim.
pub(super) fn since_format_1(designs: &[Design; 2], silent_boxes: &BTreeSet<String>) -> Vec<String> {
    let mut sentences = Vec::new();
    for (side, design) in designs.iter().enumerate() {
        let (circuit, ports) = (side_name(side), some_of(&design.supply_ports));
        let inits = counted(design.idle_inits, "bit");
        sentences.extend([
            (!ports.is_empty()).then(|| format!("{circuit} ports that are declared supply0 or supply1 have that value, whatever is connected to them: {ports}")),
            (design.idle_inits > 0).then(|| format!("the {circuit} init attributes of {inits} are not applied: only Yosys's own registers take them")),
            design.stray_defparam.then(|| format!("no defparam of a {circuit} module that is unused or is a box is applied")),
        ].into_iter().flatten());
    }
    let kinds = some_of(silent_boxes);
    sentences.extend((!kinds.is_empty()).then(|| {
        format!("only one circuit declares the parameters of {kinds}: the other has the same defaults")
    }));
    sentences
}
