//! Makes a module of a Liberty cell: its pins, and what drives them.

use std::collections::HashMap;

use super::syntax::{Group, UNREAD, words};
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::syntax::gates::Gates;
use crate::syntax::library::is_supply_name;
use crate::syntax::limits::{Budget, Limit};
use crate::syntax::module::{Direction, Drive, Module};
use crate::text::excerpt;

/// Which bit of a bus, a bundle or a bank an expression is for, and how many there are.
pub(super) type Lane = (usize, usize);

pub(super) struct Cell<'a> {
    pub module: Module,
    pub budget: &'a Budget<'a>,
    /// What each name in a function stands for: one signal, or one for each lane.
    pub signals: HashMap<String, Vec<Lit>>,
    /// The cell's state variables, which hide pins of the same names.
    pub states: HashMap<String, Vec<Lit>>,
}

/// One bit of a pin. Its own group, if it has one, overrides that of its bus or bundle.
pub(super) struct Pin<'g> {
    pub net: Var,
    pub lane: Lane,
    own: Option<&'g Group<'g>>,
    shared: &'g Group<'g>,
}

impl<'g> Pin<'g> {
    pub fn get(&self, name: &str) -> Option<&'g [u8]> {
        self.own.and_then(|group| group.get(name)).or_else(|| self.shared.get(name))
    }

    fn function(&self) -> Option<&'g [u8]> {
        self.get("function").or_else(|| self.get("state_function")).filter(|function| !function.is_empty())
    }

    fn is_defined(&self) -> bool {
        self.function().or_else(|| self.get("internal_node")).is_some()
    }
}

impl Cell<'_> {
    pub fn fault(&self, why: impl AsRef<str>) -> InputError {
        let cause = format!("cell {} cannot be modelled: {}", self.module.name, why.as_ref());
        self.module.error(cause, format!("give --blackbox {}", self.module.name))
    }

    pub fn signal(&self, name: &str, (lane, lanes): Lane) -> Result<Lit> {
        match self.states.get(name).or_else(|| self.signals.get(name)).map(Vec::as_slice) {
            Some(&[signal]) => Ok(signal),
            Some(signals) if signals.len() == lanes => Ok(signals[lane]),
            Some(signals) => {
                Err(self.fault(format!("{name} has {} bits where {lanes} are needed", signals.len())))
            }
            None => Err(self.fault(format!("{name} is neither a signal pin nor a state"))),
        }
    }

    /// `types` are the bus types of the library.
    pub fn build<'g>(&mut self, cell: &'g Group<'g>, types: &HashMap<String, &Group>) -> Result<()> {
        let mut pins = Vec::new();
        for group in &cell.groups {
            self.module.at = group.line;
            match group.kind {
                b"pg_pin" => words(group.head).iter().try_for_each(|name| self.power_pin(name))?,
                b"pin" => {
                    for name in words(group.head) {
                        pins.extend(self.declare(
                            &name,
                            None,
                            Pin { net: Var::CONSTANT, lane: (0, 1), own: None, shared: group },
                        )?);
                    }
                }
                b"bundle" => pins.extend(self.bundle(group)?),
                b"bus" => pins.extend(self.bus(group, cell, types)?),
                _ => {}
            }
        }
        let drives = |pin: &Pin| matches!(pin.get("direction"), Some(b"output" | b"inout"));
        self.module.is_box =
            !pins.iter().any(drives) || pins.iter().any(|pin| drives(pin) && !pin.is_defined());
        if self.module.is_box {
            // The model of a macro often lists its supplies as plain inputs.
            let inputs = self.module.ports.iter_mut().filter(|port| port.direction == Direction::Input);
            inputs
                .filter(|port| is_supply_name(port.name.as_bytes()))
                .for_each(|port| port.direction = Direction::Power);
            return Ok(());
        }
        self.check_attributes(cell)?;
        let driven = self.state(cell, &pins)?;
        pins.iter()
            .filter(|pin| {
                pin.is_defined() && pin.get("direction") != Some(b"input") && !driven.contains(&pin.net)
            })
            .try_for_each(|pin| self.drive(pin, None))
    }

    fn check_attributes(&mut self, cell: &Group) -> Result<()> {
        if cell.all("bus").next().and(cell.all("bundle").next()).is_some() {
            return Err(self.fault("it has both a bus and a bundle"));
        }
        for group in cell.groups.iter().flat_map(|group| group.groups.iter().chain([group])) {
            self.module.at = group.line;
            if let Some(name) = UNREAD.iter().find(|name| group.get(name).is_some()) {
                return Err(self.fault(format!("{name} is not read")));
            }
            let again =
                |&(name, _): &(&str, _)| group.attributes.iter().filter(|other| other.0 == name).count() > 1;
            if let Some((name, _)) = group.attributes.iter().copied().find(again) {
                return Err(self.fault(format!("it states {name} twice")));
            }
        }
        Ok(())
    }

    fn power_pin(&mut self, name: &str) -> Result<()> {
        let number = self.new_net(name, None)?;
        self.module.add_port(number, Direction::Power);
        Ok(())
    }

    fn new_net(&mut self, name: &str, range: Option<(i32, i32)>) -> Result<usize> {
        if self.module.net_names.find(name.as_bytes()).is_some() {
            return Err(self.fault(format!("it has two pins called {name}")));
        }
        Ok(self.module.declare(name.as_bytes(), range))
    }

    /// Makes the net and the port of `pin`, which for a bus is its first bit. A supply gives no pin.
    fn declare<'g>(
        &mut self,
        name: &str,
        range: Option<(i32, i32)>,
        pin: Pin<'g>,
    ) -> Result<Option<Pin<'g>>> {
        let direction = match pin.get("direction") {
            Some(b"inout") if is_supply_name(name.as_bytes()) && !pin.is_defined() => {
                return self.power_pin(name).map(|()| None);
            }
            Some(b"input") => Some(Direction::Input),
            Some(b"output") => Some(Direction::Output),
            Some(b"inout") => Some(Direction::Inout),
            Some(b"internal") => None,
            _ => return Err(self.fault(format!("pin {name} has no direction"))),
        };
        let number = self.new_net(name, range)?;
        let net = self.module.nets[number];
        if let Some(direction) = direction {
            self.module.add_port(number, direction);
        }
        self.signals.insert(name.into(), (0..net.width()).map(|offset| net.bit(offset).lit()).collect());
        Ok(Some(Pin { net: net.first, ..pin }))
    }

    /// The groups of the members of a bus or a bundle, by name. `D[3:0]` names four.
    fn members<'g>(&mut self, group: &'g Group<'g>) -> Result<HashMap<String, &'g Group<'g>>> {
        let mut members = HashMap::new();
        for (name, member) in group
            .groups
            .iter()
            .flat_map(|member| words(member.head).into_iter().map(move |name| (name, member)))
        {
            let range =
                name.strip_suffix(']').and_then(|name| name.split_once('[')).and_then(|(bus, range)| {
                    let (a, b) = range.split_once(':')?;
                    Some((bus, a.parse::<i32>().ok()?, b.parse::<i32>().ok()?))
                });
            self.budget
                .spend(range.map_or(0, |(_, a, b)| (8 + name.len()) * a.abs_diff(b) as usize), member.line)?;
            let names = match range {
                Some((bus, a, b)) => (a.min(b)..=a.max(b)).map(|index| format!("{bus}[{index}]")).collect(),
                None => vec![name.clone()],
            };
            if names.into_iter().any(|name| members.insert(name, member).is_some()) {
                return Err(self.fault(format!("it describes pin {name} twice")));
            }
        }
        Ok(members)
    }

    fn bundle<'g>(&mut self, group: &'g Group<'g>) -> Result<Vec<Pin<'g>>> {
        let (names, members) = (words(group.get("members").unwrap_or_default()), self.members(group)?);
        let mut pins = Vec::new();
        for (lane, name) in names.iter().enumerate() {
            let pin = Pin {
                net: Var::CONSTANT,
                lane: (lane, names.len()),
                own: members.get(name).copied(),
                shared: group,
            };
            pins.extend(self.declare(name, None, pin)?);
        }
        self.signals.insert(group.name(), pins.iter().map(|pin| pin.net.lit()).collect());
        Ok(pins)
    }

    fn bus<'g>(
        &mut self,
        group: &'g Group<'g>,
        cell: &Group,
        types: &HashMap<String, &Group>,
    ) -> Result<Vec<Pin<'g>>> {
        let (name, wanted) = (group.name(), words(group.get("bus_type").unwrap_or_default()).join(" "));
        self.budget.spend(cell.groups.len(), group.line)?;
        let kind =
            cell.all("type").find(|kind| kind.name() == wanted).or_else(|| types.get(&wanted).copied());
        let range = kind
            .and_then(bus_range)
            .ok_or_else(|| self.fault(format!("bus {name} has no type that gives its range")))?;
        let width = range.0.abs_diff(range.1) as usize + 1;
        self.budget.check(Limit::Width, width, "the width of a bus", group.line)?;
        self.budget.spend((8 + name.len()) * width, group.line)?;
        let members = self.members(group)?;
        let first = Pin { net: Var::CONSTANT, lane: (0, width), own: group.groups.first(), shared: group };
        let direction = first.get("direction");
        let mut pins = Vec::new();
        if self.declare(&name, Some(range), first)?.is_some() {
            let net = self.module.nets[self.module.nets.len() - 1];
            for offset in 0..width {
                let bit = net.bit_name(&name, offset);
                let pin = Pin {
                    net: net.bit(offset),
                    lane: (offset, width),
                    own: members.get(&bit).copied(),
                    shared: group,
                };
                if pin.get("direction") != direction {
                    return Err(self.fault(format!("the bits of bus {name} differ in direction")));
                }
                self.signals.insert(bit, vec![pin.net.lit()]);
                pins.push(pin);
            }
        }
        Ok(pins)
    }

    /// Drives a pin with its function, or else with the node that it has to itself.
    pub fn drive(&mut self, pin: &Pin, node: Option<Lit>) -> Result<()> {
        self.module.at = pin.own.unwrap_or(pin.shared).line;
        let value = match (pin.function(), node) {
            (None, Some(node)) => node,
            (function, _) => {
                self.function(function.or_else(|| pin.get("internal_node")).unwrap_or_default(), pin.lane)?
            }
        };
        let enable =
            pin.get("three_state").map(|off| self.function(off, pin.lane)).transpose()?.map(|off| !off);
        let pulling = match pin.get("driver_type") {
            None => None,
            // Libraries give tie cells a type, which says only what they are made of.
            Some(_) if enable.is_none() && value.var() == Var::CONSTANT => None,
            Some(b"open_drain") => Some(!value),
            Some(b"open_source") => Some(value),
            Some(other) => return Err(self.fault(format!("a driver of type {} is not read", excerpt(other)))),
        };
        let enable = enable.into_iter().chain(pulling).reduce(|a, b| self.module.and(a, b));
        self.module.drive(pin.net, value, enable.map_or(Drive::Strong, Drive::Tristate));
        Ok(())
    }
}

/// The left and the right index that a `type` group gives.
fn bus_range(kind: &Group) -> Option<(i32, i32)> {
    let number = |name| str::from_utf8(kind.get(name)?).ok()?.parse::<i32>().ok();
    let range = match (number("bit_from"), number("bit_to"), number("bit_width")) {
        (None, None, Some(width @ 1..)) if kind.get("downto") == Some(b"true") => (width - 1, 0),
        (None, None, Some(width @ 1..)) => (0, width - 1),
        (None, None, _) => return None,
        (from, to, _) => (from.unwrap_or(0), to.unwrap_or(0)),
    };
    number("bit_width")
        .is_none_or(|width| i64::from(width) == i64::from(range.0.abs_diff(range.1)) + 1)
        .then_some(range)
}
