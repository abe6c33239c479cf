//! Copies each instance's module into one flat circuit (spec/circuits.md, "Hierarchy").
//!
//! A port is the very net that is connected to it, so drivers meet across any number of levels.

use super::design::{BlackBox, Design, Pin, Port};
use super::error::{InputError, Result};
use super::gates::{Gates, Node};
use super::hierarchy::Hierarchy;
use super::library::is_supply_name;
use super::module::{self, Actual, Direction, Drive, Module};
use super::nets::{Nets, Weak};
use super::places::Scope;
use crate::logic::{Lit, Var};

/// In `Flattener::signals`, a variable that has no flat signal yet.
const OPEN: Lit = Lit(u32::MAX);

struct Flattener<'a> {
    hierarchy: &'a Hierarchy,
    nets: Nets,
    /// Its signals are flat ones until the design is sorted.
    design: Design,
    /// For each module on the path from the top, the flat signal of each of its variables.
    signals: Vec<Lit>,
    /// Which ports of the instance at hand are connected.
    connected: Vec<bool>,
    /// The `inout` pins of boxes: the name, the net and what the box puts on it.
    box_inouts: Vec<(String, Lit, Lit)>,
}

/// A module on the path from the top.
#[derive(Clone, Copy)]
struct Frame {
    scope: u32,
    module: usize,
    /// Where its part of `signals` starts.
    base: usize,
}

pub(super) fn flatten(hierarchy: &Hierarchy) -> Result<Design> {
    let (nets, design, signals, connected, box_inouts) = Default::default();
    let mut flattener = Flattener { hierarchy, nets, design, signals, connected, box_inouts };
    let top = &hierarchy.modules[0];
    flattener.nets.places.modules = hierarchy.modules.clone();
    flattener.nets.places.scopes.push(Scope { module: 0, parent: 0, instance: 0 });
    flattener.nets.node(Node::False);
    flattener.signals.resize(top.nodes.len(), OPEN);
    let frame = Frame { scope: 0, module: 0, base: 0 };
    flattener.copy(frame)?;
    let inputs = flattener.drive_inputs(top)?;
    let mut path = vec![(frame, 0..top.instances.len())];
    while let Some((frame, instances)) = path.last_mut() {
        if let Some(instance) = instances.next() {
            let child = flattener.enter(*frame, instance)?;
            path.extend(child.map(|child| (child, 0..hierarchy.modules[child.module].instances.len())));
        } else {
            flattener.signals.truncate(frame.base);
            path.pop();
        }
    }
    flattener.box_inouts.sort();
    for (_, net, value) in std::mem::take(&mut flattener.box_inouts) {
        flattener.nets.drive(net, value, Drive::Outside, 0)?;
    }
    flattener.nets.resolve()?;
    flattener.list_ports(top, inputs);
    flattener.design.name = top.name.clone();
    flattener.design.sorted(flattener.nets)
}

/// Each bit of each signal port, but a port that is listed again only if `again` holds of it.
fn port_bits(
    module: &Module,
    again: fn(&module::Port) -> bool,
) -> impl Iterator<Item = (&module::Port, usize)> {
    let ports = module.ports.iter().enumerate().filter(move |&(index, port)| {
        port.direction != Direction::Power
            && (port.net.port.is_none_or(|first| first as usize == index) || again(port))
    });
    ports.flat_map(|(_, port)| (0..port.net.width()).map(move |offset| (port, offset)))
}

/// BLIF and BENCH may list a net as an input and as an output.
fn top_port_bits(top: &Module) -> impl Iterator<Item = (&module::Port, usize)> {
    port_bits(top, |port| port.net.range.is_none() && port.direction != Direction::Inout)
}

impl Flattener<'_> {
    /// Gives the outside's value to each input and `inout` of the top, whose variables are flat ones.
    fn drive_inputs(&mut self, top: &Module) -> Result<Vec<Lit>> {
        let (mut values, mut seen) = (Vec::new(), vec![false; top.nodes.len()]);
        for (port, offset) in top_port_bits(top) {
            let net = port.net.bit(offset);
            if port.direction == Direction::Output || std::mem::replace(&mut seen[net.index()], true) {
                values.push(OPEN);
                continue;
            }
            self.nets.place = (0, net);
            let value = self.nets.node(Node::Input(0));
            let drive = if port.direction == Direction::Input { Drive::Strong } else { Drive::Outside };
            let line = top
                .drivers
                .iter()
                .take_while(|_| self.nets.nodes[net.index()] != Node::Net && drive == Drive::Strong);
            let line = line.filter(|driver| driver.net == net).map(|driver| driver.line).next();
            self.nets.drive(net.lit(), value, drive, line.unwrap_or(top.lines[net.index()]))?;
            values.push(value);
        }
        Ok(values)
    }

    fn list_ports(&mut self, top: &Module, inputs: Vec<Lit>) {
        for ((port, offset), input) in top_port_bits(top).zip(inputs) {
            let net = port.net.bit(offset);
            let weak = self.nets.weakness(net.lit());
            let bit = |signal| Port {
                name: port.net.bit_name(&port.name, offset),
                bus: port.net.index(offset).map(|index| (port.name.clone(), index)),
                inout: port.direction == Direction::Inout,
                signal,
                driven: None,
                dont_care: None,
            };
            if input != OPEN && (port.direction == Direction::Input || weak.is_some()) {
                self.nets.nodes[input.var().index()] = Node::Input(self.design.inputs.len() as u32);
                self.design.inputs.push(bit(input));
            } else if input != OPEN {
                self.nets.nodes[input.var().index()] = Node::Unknown;
            }
            let output = match (port.direction, weak) {
                (Direction::Input, _) | (Direction::Inout, Some(Weak::Outside)) => continue,
                (_, Some(Weak::Tristate(bus))) => Port { driven: Some(bus.driven), ..bit(bus.value) },
                _ => bit(net.lit()),
            };
            self.design.outputs.push(Port { dont_care: top.dont_cares.get(&net).copied(), ..output });
        }
    }

    /// Starts the copy of an instance, unless it has no logic.
    fn enter(&mut self, parent: Frame, index: usize) -> Result<Option<Frame>> {
        let outer = &*self.hierarchy.modules[parent.module];
        let instance = outer.instances[index];
        let Some(number) = self.hierarchy.children[parent.module][instance.kind as usize] else {
            return self.unknown(outer, index).map(|()| None);
        };
        let inner = &*self.hierarchy.modules[number];
        if !inner.is_box && outer.parameters.contains_key(&index) {
            return Err(fault(
                outer,
                index,
                "has parameters",
                "elaborate them away, as Yosys's `hierarchy` does",
            ));
        }
        let scopes = &mut self.nets.places.scopes;
        let frame = Frame { scope: scopes.len() as u32, module: number, base: self.signals.len() };
        scopes.push(Scope { module: number as u32, parent: parent.scope, instance: index as u32 });
        self.signals.resize(frame.base + inner.nodes.len(), OPEN);
        self.connected.clear();
        self.connected.resize(inner.ports.len(), false);
        let mut signal_pins = 0;
        for (position, connection) in outer.connections_of(index).enumerate() {
            match self.port_of(outer, index, position, connection, inner)? {
                Some(port) if port.direction != Direction::Power => {
                    self.connect(parent, index, connection, frame, port)?;
                    signal_pins += outer.bits_of(connection).len();
                }
                _ => self.design.power_pins += 1,
            }
        }
        let drives = |port: &module::Port| matches!(port.direction, Direction::Output | Direction::Inout);
        if (inner.is_box && signal_pins == 0) || (inner.is_cell && !inner.ports.iter().any(drives)) {
            self.count_empty(outer, index);
            self.signals.truncate(frame.base);
            return Ok(None);
        }
        self.copy(frame)?;
        if inner.is_box {
            self.black_box(outer, index, frame)?;
        }
        Ok(Some(frame))
    }

    /// An instance of an unknown type is refused if it has a signal pin.
    fn unknown(&mut self, outer: &Module, index: usize) -> Result<()> {
        let is_supply = |at: usize| {
            outer.connections[at].pin.is_some_and(|pin| is_supply_name(outer.pins.get(pin as usize)))
        };
        if outer.connections_of(index).all(is_supply) {
            self.count_empty(outer, index);
            return Ok(());
        }
        let instance = outer.instances[index];
        let cause = format!("no library has cell {}", outer.types.text(instance.kind as usize));
        Err(InputError::new(&outer.file, instance.line, cause, "add its Liberty file with --lib"))
    }

    fn count_empty(&mut self, outer: &Module, index: usize) {
        let kind = outer.types.text(outer.instances[index].kind as usize);
        match self.design.empty_instances.get_mut(&*kind) {
            Some(count) => *count += 1,
            None => drop(self.design.empty_instances.insert(kind.into(), 1)),
        }
    }

    /// The port that a connection goes to, or `None` for a supply pin that a library leaves out.
    fn port_of<'m>(
        &mut self,
        outer: &Module,
        index: usize,
        position: usize,
        connection: usize,
        inner: &'m Module,
    ) -> Result<Option<&'m module::Port>> {
        let port = match outer.connections[connection].pin.map(|pin| outer.pins.get(pin as usize)) {
            Some(pin) => match inner.net_names.find(pin).and_then(|net| inner.nets[net].port) {
                Some(port) => &inner.ports[port as usize],
                None if inner.is_cell && is_supply_name(pin) => return Ok(None),
                None => {
                    let cause = format!("has no pin {}", super::names::text(pin));
                    return Err(fault(outer, index, &cause, "check the netlist against the library"));
                }
            },
            None if inner.is_cell && inner.ports.len() > 1 => {
                let cause = "is connected by position, but a library does not order pins";
                return Err(fault(outer, index, cause, "name the pins"));
            }
            None => inner
                .ports
                .get(position)
                .ok_or_else(|| fault(outer, index, "has too many connections", "remove some"))?,
        };
        if std::mem::replace(&mut self.connected[port.net.port.unwrap_or_default() as usize], true) {
            return Err(fault(outer, index, &format!("has two connections to {}", port.name), "remove one"));
        }
        Ok(Some(port))
    }

    fn connect(
        &mut self,
        parent: Frame,
        index: usize,
        number: usize,
        frame: Frame,
        port: &module::Port,
    ) -> Result<()> {
        let outer = &*self.hierarchy.modules[parent.module];
        let (connection, mut bits, width) =
            (outer.connections[number], outer.bits_of(number), port.net.width());
        let (element, elements) = outer.instances[index].element;
        let (element, elements) = (element as usize, elements as usize);
        if bits.len() == width * elements {
            bits = &bits[element * width..][..width];
        }
        let Some(&last) = bits.last() else { return Ok(()) };
        if port.direction != Direction::Input && connection.actual != Actual::Nets {
            return Err(fault(
                outer,
                index,
                &format!("drives an expression from {}", port.name),
                "connect a net",
            ));
        }
        let adapts = match port.direction {
            Direction::Input => bits.len() > width || connection.actual != Actual::Exact,
            direction => direction == Direction::Output,
        };
        // A parameter may have changed the width of a box's port.
        if bits.len() != width && (elements > 1 || !adapts || outer.parameters.contains_key(&index)) {
            let cause = format!("has {} bits on {}, which has {width}", bits.len(), port.name);
            return Err(fault(outer, index, &cause, "make the widths agree"));
        }
        let flat = |signals: &[Lit], bit: Lit| signals[parent.base + bit.var().index()] ^ bit.is_negated();
        let (first, line) = (frame.base + port.net.first.index(), outer.instances[index].line);
        for (offset, &bit) in bits.iter().enumerate() {
            let bit = flat(&self.signals, bit);
            if offset < width {
                self.signals[first + offset] = bit;
            } else if port.direction == Direction::Output {
                let (fill, drive) = if port.net.signed {
                    (self.signals[first + width - 1], Drive::Wire)
                } else {
                    (Lit::FALSE, Drive::Strong)
                };
                self.nets.drive(bit, fill, drive, line)?;
            }
        }
        if port.direction == Direction::Input && bits.len() < width {
            let fill = if connection.signed { flat(&self.signals, last) } else { Lit::FALSE };
            self.signals[first + bits.len()..first + width].fill(fill);
        }
        Ok(())
    }

    /// Copies the nodes, drivers and registers of a module whose ports are connected.
    fn copy(&mut self, frame: Frame) -> Result<()> {
        let module = &*self.hierarchy.modules[frame.module];
        let (signals, first) = (&mut self.signals[frame.base..], self.nets.nodes.len());
        signals[0] = Lit::FALSE;
        for (var, signal) in signals.iter_mut().enumerate().filter(|(_, signal)| **signal == OPEN) {
            self.nets.place = (frame.scope, Var(var as u32));
            *signal = self.nets.node(module.nodes[var]);
        }
        let flat = |lit: Lit| signals[lit.var().index()] ^ lit.is_negated();
        for node in &mut self.nets.nodes[first..] {
            match node {
                Node::And(a, b) => (*a, *b) = (flat(*a), flat(*b)),
                Node::Buffer(a) => *a = flat(*a),
                _ => {}
            }
        }
        for driver in &module.drivers {
            let drive = if let Drive::Tristate(enable) = driver.drive {
                Drive::Tristate(flat(enable))
            } else {
                driver.drive
            };
            let line = self.nets.places.netlist_line(frame.scope, driver.line);
            self.nets.drive(flat(driver.net.lit()), flat(driver.value), drive, line)?;
        }
        for local in &module.registers {
            let (mut register, net) = (local.renamed(flat), flat(local.state.lit()));
            if module.is_cell {
                register.name.insert_str(0, &self.nets.places.path(frame.scope));
            } else if register.name.is_empty() {
                register.name = self.nets.places.label(net.var());
            }
            self.nets.place = (frame.scope, local.state);
            let state = self.nets.node(Node::State(self.design.registers.len() as u32));
            let line = self.nets.places.line(state.var());
            self.nets.drive(net, state, Drive::Strong, line)?;
            register.state = state.var();
            self.design.registers.push(register);
        }
        Ok(())
    }

    fn black_box(&mut self, outer: &Module, index: usize, frame: Frame) -> Result<()> {
        let (inner, instance) = (&*self.hierarchy.modules[frame.module], outer.instances[index]);
        let net_of = |port: &module::Port, offset| self.signals[frame.base + port.net.bit(offset).index()];
        let mut name = self.nets.places.path(frame.scope);
        if !instance.named {
            let outputs = port_bits(inner, |_| false).filter(|(port, _)| port.direction == Direction::Output);
            let mut nets = outputs.map(|(port, offset)| net_of(port, offset).var());
            let first = nets.find(|net| self.nets.places.nodes[net.index()].0 != frame.scope);
            name = first.map_or(name, |net| self.nets.places.label(net));
        }
        let kind = outer
            .parameters
            .get(&index)
            .map_or(inner.name.clone(), |text| format!("{} #({text})", inner.name));
        let mut black_box = BlackBox { name, kind, inputs: Vec::new(), outputs: Vec::new() };
        for (port, offset) in port_bits(inner, |_| false) {
            let (name, net) = (port.net.bit_name(&port.name, offset), net_of(port, offset));
            if port.direction != Direction::Output {
                black_box.inputs.push(Pin { name: name.clone(), signal: net });
            }
            if port.direction != Direction::Input {
                self.nets.place = (frame.scope, port.net.bit(offset));
                let signal = self
                    .nets
                    .node(Node::BoxOutput(self.design.boxes.len() as u32, black_box.outputs.len() as u32));
                match port.direction {
                    Direction::Output => self.nets.drive(net, signal, Drive::Strong, instance.line)?,
                    _ => self.box_inouts.push((
                        format!("{}/{name}", black_box.name).replace('.', "/"),
                        net,
                        signal,
                    )),
                }
                black_box.outputs.push(Pin { name, signal });
            }
        }
        self.design.boxes.push(black_box);
        Ok(())
    }
}

/// An error about an instance.
fn fault(outer: &Module, index: usize, cause: &str, remedy: &str) -> InputError {
    let instance = outer.instances[index];
    let (name, kind) = (outer.instance_names.text(index), outer.types.text(instance.kind as usize));
    InputError::new(&outer.file, instance.line, format!("instance {name} of {kind} {cause}"), remedy)
}
