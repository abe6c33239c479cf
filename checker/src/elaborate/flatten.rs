//! Copies each instance's module into one flat circuit (spec/circuits.md, "Hierarchy").
//!
//! A port is the very net that is connected to it, so drivers meet across any number of levels.

use std::sync::Arc;

use super::connections::Site;
use super::design::{BlackBox, Design, Pin};
use super::hierarchy::{Hierarchy, Top};
use super::nets::Nets;
use super::places::Scope;
use super::top;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Node};
use crate::syntax::library::Library;
use crate::syntax::limits::Limits;
use crate::syntax::module::{Direction, Drive, Module, Port};
use crate::syntax::names::instance_key;
use crate::syntax::netlist::{Format, Netlist};

/// In `Flattener::signals`, a variable that has no flat signal yet.
const OPEN: Lit = Lit(u32::MAX);

struct Flattener<'a> {
    hierarchy: &'a Hierarchy<'a>,
    nets: Nets,
    /// Its signals are flat ones until the design is sorted.
    design: Design,
    /// For each module on the path from the top, the flat signal of each of its variables.
    signals: Vec<Lit>,
    /// Which ports of the instance at hand are connected.
    connected: Vec<bool>,
    box_inouts: Vec<BoxInout>,
    /// The flat signals that are true at the start, by `init` attributes.
    initial: Vec<Lit>,
}

/// A module on the path from the top.
#[derive(Clone, Copy)]
struct Frame {
    scope: u32,
    module: usize,
    /// Where its part of `signals` starts.
    base: usize,
}

/// An `inout` pin of a box. Of those on one net, the first by `key` gives the net its value.
struct BoxInout {
    key: String,
    net: Lit,
    value: Lit,
    /// The box, and which of its inputs tells whether the design drives the net.
    driven: (usize, usize),
}

fn flatten(hierarchy: Hierarchy) -> Result<Design> {
    let (nets, design, signals, connected, box_inouts, initial) = Default::default();
    let mut flattener =
        Flattener { hierarchy: &hierarchy, nets, design, signals, connected, box_inouts, initial };
    let (module, frame) = (&hierarchy.modules[0], Frame { scope: 0, module: 0, base: 0 });
    flattener.nets.places.modules = hierarchy.modules.clone();
    flattener.nets.places.scopes.push(Scope { module: 0, parent: 0, instance: 0 });
    flattener.nets.node(Node::False);
    flattener.signals.resize(module.nodes.len(), OPEN);
    flattener.copy(frame)?;
    let outside = top::drive_inputs(module, &mut flattener.nets)?;
    flattener.descend(frame)?;
    let Flattener { mut nets, mut design, mut box_inouts, initial, .. } = flattener;
    drop(hierarchy);
    nets.places.modules.iter_mut().filter_map(Arc::get_mut).for_each(Module::keep_only_names);
    box_inouts.sort_by(|a, b| a.key.cmp(&b.key));
    box_inouts.iter().try_for_each(|pin| nets.drive(pin.net, pin.value, Drive::Outside, 0))?;
    nets.resolve()?;
    for BoxInout { net, driven: (black_box, input), .. } in box_inouts {
        design.boxes[black_box].inputs[input].signal = nets.driven(net);
    }
    let module = nets.places.modules[0].clone();
    top::list_ports(&module, outside, &mut nets, &mut design);
    design.name = module.name.clone();
    design.sorted(nets)?.starting_with(&initial)
}

/// Each bit of each signal port, once.
fn pins(module: &Module) -> impl Iterator<Item = (&Port, usize)> {
    let ports = (0..).zip(&module.ports).filter(|(index, port)| port.net.port == Some(*index));
    ports.flat_map(|(_, port)| port.bits())
}

/// Whether a cell has no output and at most one input, as a filler or an antenna diode has.
fn is_passive(cell: &Module) -> bool {
    let mut pins = pins(cell);
    pins.next().is_none_or(|(port, _)| port.direction == Direction::Input) && pins.next().is_none()
}

impl Flattener<'_> {
    /// Copies every instance under `top`, depth first.
    fn descend(&mut self, top: Frame) -> Result<()> {
        let instances_of = |frame: Frame| (frame, 0..self.hierarchy.modules[frame.module].instances.len());
        let mut path = vec![instances_of(top)];
        while let Some((frame, instances)) = path.last_mut() {
            if let Some(instance) = instances.next() {
                let child = self.enter(*frame, instance)?;
                path.extend(child.map(instances_of));
            } else {
                self.signals.truncate(frame.base);
                path.pop();
            }
        }
        Ok(())
    }

    /// Starts the copy of an instance, unless it has no logic.
    fn enter(&mut self, parent: Frame, index: usize) -> Result<Option<Frame>> {
        let hierarchy = self.hierarchy;
        let site = Site { outer: &hierarchy.modules[parent.module], index, library: hierarchy.library };
        let child = hierarchy.children[parent.module][site.instance().kind as usize];
        let Some(number) =
            child.filter(|&child| !hierarchy.modules[child].is_built_in || site.has_signal_pin())
        else {
            site.check_unknown()?;
            return Ok(self.leave_out(site));
        };
        let inner = &hierarchy.modules[number];
        site.check(inner, hierarchy.redeclared.contains(&number))?;
        let scopes = &mut self.nets.places.scopes;
        let frame = Frame { scope: scopes.len() as u32, module: number, base: self.signals.len() };
        scopes.push(Scope { module: number as u32, parent: parent.scope, instance: index as u32 });
        self.signals.resize(frame.base + inner.nodes.len(), OPEN);
        self.connected.clear();
        self.connected.resize(inner.ports.len(), false);
        let mut has_signal = false;
        for connection in site.outer.connections_of(index) {
            if let Some(port) = site.port(connection, inner, &mut self.connected)? {
                has_signal |= self.connect(site, connection, port, [parent.base, frame.base])?;
            } else {
                self.design.power_pins += 1;
            }
        }
        if (inner.is_box && !has_signal) || (inner.is_cell && is_passive(inner)) {
            self.signals.truncate(frame.base);
            return Ok(self.leave_out(site));
        }
        self.design.cells_by_position += u64::from(inner.is_cell && site.is_by_position());
        self.copy(frame)?;
        if inner.is_box {
            self.black_box(site, frame)?;
        }
        Ok(Some(frame))
    }

    /// Counts an instance that has no logic, and so no frame.
    fn leave_out(&mut self, site: Site) -> Option<Frame> {
        *self.design.empty_instances.entry(site.kind().into()).or_default() += 1;
        None
    }

    /// Makes a port's bits those of a connection, and tells whether it has any.
    fn connect(&mut self, site: Site, connection: usize, port: &Port, bases: [usize; 2]) -> Result<bool> {
        let (bits, width) = (site.bits(connection, port)?, port.net.width());
        let (outer, inner) = self.signals.split_at_mut(bases[1]);
        let flat = |bit: &Lit| outer[bases[0] + bit.var().index()] ^ bit.is_negated();
        let inner = &mut inner[port.net.first.index()..][..width];
        inner.iter_mut().zip(bits).for_each(|(signal, bit)| *signal = flat(bit));
        match (port.direction, bits.last()) {
            (Direction::Input, Some(last)) if bits.len() < width => {
                let signed = site.outer.connections[connection].signed;
                inner[bits.len()..].fill(if signed { flat(last) } else { Lit::FALSE });
            }
            (Direction::Output, _) => {
                let fill = if port.net.signed { inner[width - 1] } else { Lit::FALSE };
                for bit in bits.iter().skip(width) {
                    self.nets.drive(flat(bit), fill, Drive::Wire, site.instance().line)?;
                }
            }
            _ => {}
        }
        Ok(!bits.is_empty())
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
            let drive = match driver.drive {
                Drive::Tristate(enable) => Drive::Tristate(flat(enable)),
                other => other,
            };
            let line = self.nets.places.netlist_line(frame.scope, driver.line);
            self.nets.drive(flat(driver.net.lit()), flat(driver.value), drive, line)?;
        }
        self.initial.extend(module.initial.iter().map(|&(net, value)| flat(net.lit()) ^ !value));
        for local in &module.registers {
            let (mut register, net) = (local.renamed(flat), flat(local.state.lit()));
            let Scope { parent, instance, .. } = self.nets.places.scopes[frame.scope as usize];
            if module.is_built_in && !self.nets.places.module(parent).instances[instance as usize].named {
                let output = module.ports[module.ports.len() - 1].net.first;
                register.name = self.nets.places.label(flat(output.lit()).var());
            } else if module.is_cell {
                register.name.insert_str(0, &self.nets.places.path(frame.scope));
            } else if register.name.is_empty() {
                register.name = self.nets.places.label(net.var());
            }
            self.nets.place = (frame.scope, local.state);
            let state = self.nets.node(Node::State(self.design.registers.len() as u32));
            self.nets.drive(net, state, Drive::Strong, self.nets.places.line(state.var()))?;
            register.state = state.var();
            self.design.registers.push(register);
        }
        Ok(())
    }

    fn black_box(&mut self, site: Site, frame: Frame) -> Result<()> {
        let (inner, number) = (&*self.hierarchy.modules[frame.module], self.design.boxes.len());
        let net_of = |port: &Port, offset| self.signals[frame.base + port.net.bit(offset).index()];
        // A box with no name of its own takes that of its first connected output.
        let places = &self.nets.places;
        let outputs =
            pins(inner).filter(|(port, _)| !site.instance().named && port.direction == Direction::Output);
        let mut nets = outputs.map(|(port, offset)| net_of(port, offset).var());
        let first = nets.find(|net| places.nodes[net.index()].0 != frame.scope);
        let name = first.map_or_else(|| places.path(frame.scope), |net| places.label(net));
        let kind = site.parameters().map_or(inner.name.clone(), |text| format!("{} #({text})", inner.name));
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for (port, offset) in pins(inner) {
            let (pin, net) = (port.net.bit_name(&port.name, offset), net_of(port, offset));
            if port.direction != Direction::Output {
                inputs.push(Pin { name: pin.clone(), signal: net });
            }
            if port.direction == Direction::Input {
                continue;
            }
            self.nets.place = (frame.scope, port.net.bit(offset));
            let value = self.nets.node(Node::BoxOutput(number as u32, outputs.len() as u32));
            if port.direction == Direction::Output {
                self.nets.drive(net, value, Drive::Strong, site.instance().line)?;
            } else {
                let key = instance_key(&format!("{name}/{pin}")).into();
                self.box_inouts.push(BoxInout { key, net, value, driven: (number, inputs.len()) });
                inputs.push(Pin { name: format!("{pin}/driven"), signal: Lit::FALSE });
            }
            outputs.push(Pin { name: pin, signal: value });
        }
        self.design.boxes.push(BlackBox { name, kind, inputs, outputs });
        Ok(())
    }
}

/// The design that a netlist's top module stands for.
pub(crate) fn design(
    netlist: Netlist,
    top: Option<&str>,
    library: &Library,
    limits: &Limits,
) -> Result<Design> {
    let top = match (netlist.format, top) {
        (Format::Blif | Format::Verilog, Some(name)) => Top::Named(name),
        (Format::Verilog, None) => Top::Only,
        _ => Top::First,
    };
    let mut design = flatten(Hierarchy::new(netlist.modules, top, library, limits)?)?;
    (design.is_verilog, design.caveats) = (netlist.format == Format::Verilog, netlist.caveats);
    Ok(design)
}
