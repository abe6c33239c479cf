//! What a black box is: its type, and the value that each parameter ends up with
//! (spec/circuits.md, "Parameters").

use std::collections::BTreeMap;

use crate::syntax::constant::{Known, Value, evaluate};
use crate::syntax::module::Module;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Origin {
    Local,
    Default,
    Changed,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub(crate) struct Identity {
    /// The module or the cell.
    pub name: String,
    /// Whether its pins are those that its connections show, and not those that are declared.
    pub by_connections: bool,
    /// Whether its module declares any parameter.
    pub declares: bool,
    /// The settings as they are given, by name or by position.
    given: BTreeMap<String, String>,
    values: BTreeMap<String, (String, Origin)>,
}

impl Identity {
    /// Of two `settings` of one parameter the later counts, and one by name is later than one by position.
    pub fn new(module: &Module, settings: &[(String, Value)], by_connections: bool) -> Identity {
        let mut left: BTreeMap<&str, &Value> =
            settings.iter().map(|(name, value)| (&**name, value)).collect();
        let given = left.iter().map(|(&name, value)| (name.into(), value.key())).collect();
        let (mut known, mut values, mut position) = (Known::new(), BTreeMap::new(), 0);
        for parameter in &module.declared {
            let by_position = if parameter.local { None } else { left.remove(&*format!("#{position}")) };
            position += usize::from(!parameter.local);
            let default = parameter.typed(evaluate(&parameter.default, &known), &known);
            let set =
                left.remove(&*parameter.name).or(by_position).map(|it| parameter.typed(it.clone(), &known));
            let origin = match &set {
                Some(value) if value.key() != default.key() => Origin::Changed,
                _ if parameter.local => Origin::Local,
                _ => Origin::Default,
            };
            let value = set.unwrap_or(default);
            values.insert(parameter.name.clone(), (value.key(), origin));
            known.insert(parameter.name.clone(), value);
        }
        values.extend(left.into_iter().map(|(name, value)| (name.into(), (value.key(), Origin::Changed))));
        Identity { name: module.name.clone(), by_connections, declares: position > 0, given, values }
    }

    /// What `other`, a box of the same type, has that sets it apart from this one.
    pub fn difference(&self, other: &Identity) -> Option<String> {
        if self.by_connections != other.by_connections {
            return Some("other pins".into());
        }
        // A file that declares no parameter says nothing of their defaults.
        let is_silent = self.declares != other.declares;
        if is_silent && self.given == other.given {
            return None;
        }
        self.values.keys().chain(other.values.keys()).find_map(|name| {
            let [own, theirs] = [self, other].map(|side| side.values.get(name));
            let same = match (own, theirs) {
                (Some(a), Some(b)) => a.0 == b.0,
                (lone, None) | (None, lone) => {
                    lone.is_some_and(|it| it.1 == Origin::Local || (is_silent && it.1 == Origin::Default))
                }
            };
            (!same).then(|| theirs.map_or(format!("no parameter {name}"), |it| format!("{name} = {}", it.0)))
        })
    }
}
