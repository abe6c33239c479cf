//! Gives each net of a flattened design its value from its drivers (spec/circuits.md, "Nets").

use std::collections::HashMap;

use super::places::{Line, Places};
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Node, Operator};
use crate::syntax::module::{Direction, Drive, Port};
use crate::text::some_of;

/// The nodes of a flattened design. A net becomes a buffer once its value is known.
#[derive(Default)]
pub(crate) struct Nets {
    pub nodes: Vec<Node>,
    pub places: Places,
    /// The place that new nodes take.
    pub place: (u32, Var),
    /// The drivers that may be off or are not the first, which wait for `resolve`.
    waiting: Vec<Driver>,
    /// The resolved nets that no driver of the design holds all the time.
    weak: HashMap<Var, Weak>,
}

#[derive(Clone, Copy)]
struct Driver {
    net: Var,
    value: Lit,
    drive: Drive,
    line: Line,
}

#[derive(Clone, Copy)]
pub(crate) enum Weak {
    /// It has the value of an undriven net.
    Undriven,
    /// Only an `inout` drives it.
    Outside,
    Tristate(Tristate),
}

#[derive(Clone, Copy)]
pub(crate) struct Tristate {
    /// When some driver puts 1 on it, and when 0.
    high: Lit,
    low: Lit,
    pub driven: Lit,
    /// What the drivers put on it, and 0 while none is on.
    pub value: Lit,
    several: bool,
    outside: bool,
}

impl Gates for Nets {
    fn node(&mut self, node: Node) -> Lit {
        self.nodes.push(node);
        self.places.nodes.push(self.place);
        Var(self.nodes.len() as u32 - 1).lit()
    }
}

impl Nets {
    /// Adds a driver to `net`, which is a value instead if a module drives its own input.
    #[inline]
    pub fn drive(&mut self, net: Lit, value: Lit, drive: Drive, line: Line) -> Result<()> {
        let node = &mut self.nodes[net.var().index()];
        match (*node, drive) {
            (_, Drive::Outside | Drive::Pull | Drive::Wins) if net.is_negated() => {}
            _ if net.is_negated() => return Err(self.two_drivers(net.var(), line)),
            (Node::Net, Drive::Strong) => *node = Node::Buffer(value),
            _ => self.waiting.push(Driver { net: net.var(), value, drive, line }),
        }
        Ok(())
    }

    fn two_drivers(&self, net: Var, line: Line) -> InputError {
        let is_input = |port: &Port| {
            port.direction == Direction::Input && port.bits().any(|(_, at)| port.bit(at) == net)
        };
        let cause = match self.places.name(net) {
            Some(name) if self.places.module(0).ports.iter().any(is_input) => {
                format!("net {name} has two drivers: it is an input, and the design drives it too")
            }
            Some(name) => format!("net {name} has two drivers"),
            None => "a module drives its own input, which has a driver already".into(),
        };
        self.places.error(line, cause, "remove one, or make them tri-state")
    }

    /// Why a resolved net is not always driven by the design, if it is not.
    pub fn weakness(&self, net: Lit) -> Option<Weak> {
        match self.nodes[net.var().index()] {
            _ if net.is_negated() => None,
            Node::Net => Some(Weak::Undriven),
            _ => self.weak.get(&net.var()).copied(),
        }
    }

    /// When the design itself drives a resolved net.
    pub fn driven(&self, net: Lit) -> Lit {
        match self.weakness(net) {
            None => Lit::TRUE,
            Some(Weak::Tristate(bus)) => bus.driven,
            Some(Weak::Undriven | Weak::Outside) => Lit::FALSE,
        }
    }

    /// Resolves the nets with waiting drivers, each after the nets that are wired to it.
    /// Of a net's `Outside` drivers, the one that was added first counts.
    pub fn resolve(&mut self) -> Result<()> {
        let mut waiting = std::mem::take(&mut self.waiting);
        waiting.sort_by_key(|driver| driver.net);
        let groups: Vec<&[Driver]> = waiting.chunk_by(|a, b| a.net == b.net).collect();
        let (mut entered, mut done) = (vec![false; groups.len()], vec![false; groups.len()]);
        let mut path = Vec::new();
        for root in 0..groups.len() {
            if !std::mem::replace(&mut entered[root], true) {
                path.push((root, groups[root].iter()));
            }
            while let Some((group, drivers)) = path.last_mut() {
                let Some(driver) = drivers.find(|driver| driver.drive == Drive::Wire) else {
                    self.resolve_net(groups[*group])?;
                    done[*group] = true;
                    path.pop();
                    continue;
                };
                match groups.binary_search_by_key(&driver.value.var(), |group| group[0].net) {
                    Ok(source) if !entered[source] => {
                        entered[source] = true;
                        path.push((source, groups[source].iter()));
                    }
                    Ok(source) if !done[source] => {
                        let cycle =
                            path.iter().skip_while(|step| step.0 != source).map(|step| groups[step.0][0].net);
                        return Err(self.cycle(&cycle.collect::<Vec<_>>(), driver.line));
                    }
                    _ => {}
                }
            }
        }
        Ok(())
    }

    /// The error for a loop through these nodes.
    pub fn cycle(&self, nodes: &[Var], line: Line) -> InputError {
        let mut names: Vec<String> = nodes.iter().filter_map(|&node| self.places.name(node)).collect();
        names.dedup();
        if names.is_empty() {
            names = nodes.iter().map(|&node| self.places.label(node)).collect();
        }
        let cause = format!("a combinational loop runs through {}", some_of(names));
        self.places.error(line, cause, "give --blackbox a module or a cell that lies on it")
    }

    fn resolve_net(&mut self, drivers: &[Driver]) -> Result<()> {
        let net = drivers[0].net;
        self.place = self.places.nodes[net.index()];
        let level = |kind| {
            let mut all = drivers.iter().filter(|driver| driver.drive == kind);
            let first = all.next().map(|driver| driver.value);
            let clashes = |it: &&Driver| Some(it.value) != first;
            let outside = drivers.iter().find(|driver| first.is_some() && driver.drive == Drive::Outside);
            all.find(clashes).or(outside).map_or(Ok(first), |driver| {
                let cause =
                    format!("net {} is pulled or wired in two ways, or as an inout", self.places.label(net));
                Err(self.places.error(driver.line, cause, "give --blackbox the module that does so"))
            })
        };
        let (pull, wins) = (level(Drive::Pull)?, level(Drive::Wins)?);
        match wins {
            Some(wins) => self.resolve_wired(drivers, wins == Lit::TRUE)?,
            None => self.resolve_plain(drivers)?,
        }
        if let Some((pull, weak)) = pull.zip(self.weakness(net.lit())) {
            let value =
                if let Weak::Tristate(bus) = weak { self.mux(bus.driven, bus.value, pull) } else { pull };
            self.nodes[net.index()] = Node::Buffer(value);
            self.weak.remove(&net);
        }
        Ok(())
    }

    /// A net on which any driver of the value `wins` decides.
    fn resolve_wired(&mut self, drivers: &[Driver], wins: bool) -> Result<()> {
        let net = drivers[0].net;
        let (mut winning, mut enables) = (Vec::new(), Vec::new());
        let first =
            if let Node::Buffer(value) = self.nodes[net.index()] { Some((Lit::TRUE, value)) } else { None };
        let others = drivers.iter().filter_map(|driver| match (driver.drive, self.weakness(driver.value)) {
            (Drive::Pull | Drive::Wins, _) | (Drive::Wire, Some(Weak::Undriven)) => None,
            (Drive::Tristate(enable), _) => Some((enable, driver.value)),
            (Drive::Wire, Some(Weak::Tristate(source))) if !source.outside => {
                Some((source.driven, source.value))
            }
            _ => Some((Lit::TRUE, driver.value)),
        });
        for (enable, value) in first.into_iter().chain(others).collect::<Vec<_>>() {
            winning.push(self.and(enable, value ^ !wins));
            enables.push(enable);
        }
        if enables.is_empty() {
            return Ok(());
        } else if first.is_none() && self.nodes[net.index()] != Node::Net {
            return Err(self.two_drivers(net, drivers[0].line));
        }
        let mut value = self.tree(Operator::Or, &mut winning) ^ !wins;
        if !enables.contains(&Lit::TRUE) {
            let driven = self.tree(Operator::Or, &mut enables);
            let (highs, lows) = (vec![self.and(driven, value)], vec![self.and(driven, !value)]);
            let resolved = self.tristate(highs, lows, false, None);
            value = resolved.0;
            self.weak.insert(net, resolved.1);
        }
        self.nodes[net.index()] = Node::Buffer(value);
        Ok(())
    }

    fn resolve_plain(&mut self, drivers: &[Driver]) -> Result<()> {
        let net = drivers[0].net;
        let mut strong = self.nodes[net.index()] != Node::Net;
        let (mut highs, mut lows, mut several) = (Vec::new(), Vec::new(), false);
        let (mut outside, mut undriven) = (None, None);
        for &Driver { value, drive, line, .. } in drivers {
            match (drive, self.weakness(value)) {
                (Drive::Pull, _) => {}
                (Drive::Strong, _) => return Err(self.two_drivers(net, line)),
                (Drive::Outside, _) => outside = outside.or(Some(value)),
                (Drive::Tristate(enable), _) => {
                    highs.push(self.and(enable, value));
                    lows.push(self.and(enable, !value));
                }
                (_, Some(Weak::Undriven)) => undriven = undriven.or(Some(value)),
                (_, Some(Weak::Tristate(source))) if !source.outside => {
                    highs.push(source.high);
                    lows.push(source.low);
                    several |= source.several;
                }
                _ if strong => return Err(self.two_drivers(net, line)),
                _ => (self.nodes[net.index()], strong) = (Node::Buffer(value), true),
            }
            if strong && !highs.is_empty() {
                return Err(self.two_drivers(net, line));
            }
        }
        let (value, weak) = match (outside, undriven) {
            _ if strong => return Ok(()),
            _ if !highs.is_empty() => self.tristate(highs, lows, several, outside),
            (Some(value), _) => (value, Weak::Outside),
            (None, Some(value)) => (value, Weak::Undriven),
            (None, None) => return Ok(()),
        };
        self.nodes[net.index()] = Node::Buffer(value);
        self.weak.insert(net, weak);
        Ok(())
    }

    fn tristate(
        &mut self,
        mut highs: Vec<Lit>,
        mut lows: Vec<Lit>,
        several: bool,
        outside: Option<Lit>,
    ) -> (Lit, Weak) {
        let several = several || highs.len() > 1;
        let (high, low) = (self.tree(Operator::Or, &mut highs), self.tree(Operator::Or, &mut lows));
        let driven = self.or(high, low);
        let mut value = high;
        if several {
            let contention = self.node(Node::Contention);
            let wins = self.or(!low, contention);
            value = self.and(high, wins);
        }
        let floating = outside.unwrap_or_else(|| self.node(Node::Floating));
        let floats = self.and(!driven, floating);
        let outside = outside.is_some();
        (self.or(value, floats), Weak::Tristate(Tristate { high, low, driven, value, several, outside }))
    }
}
