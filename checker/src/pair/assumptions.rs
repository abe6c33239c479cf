//! `--tie` and `--ignore`: what each entry names, and how the claim states it.

use std::collections::BTreeMap;

use super::paired::side_name;
use crate::elaborate::design::{Design, Port};
use crate::error::{InputError, Result};
use crate::syntax::names::instance_key;
use crate::text::some_of;

pub(super) fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}

/// For each name that is tied, its value and whether it has named an input yet.
pub(super) struct Ties<'a>(BTreeMap<&'a str, (bool, bool)>);

fn tied_twice(name: &str) -> InputError {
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

/// `*` stands for any characters and `?` for one. Brackets stand for themselves, as in `z[3]`.
fn matches(pattern: &[char], name: &[char]) -> bool {
    let (mut p, mut n, mut star) = (0, 0, None);
    while n < name.len() {
        match (pattern.get(p), star) {
            (Some('*'), _) => (p, star) = (p + 1, Some((p + 1, n))),
            (Some(&c), _) if c == '?' || c == name[n] => (p, n) = (p + 1, n + 1),
            (_, Some((after, from))) => (p, n, star) = (after, from + 1, Some((after, from + 1))),
            (_, None) => return false,
        }
    }
    pattern[p..].iter().all(|&c| c == '*')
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
