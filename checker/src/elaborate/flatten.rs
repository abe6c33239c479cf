//! Copies each instance's module into one flat circuit (spec/circuits.md, "Hierarchy").
//!
//! A port is the very net that is connected to it, so drivers meet across any number of levels.

use std::collections::BTreeMap;
use std::sync::Arc;

use super::connections::Site;
use super::design::{BlackBox, Design, Pin};
use super::hierarchy::{Hierarchy, Top};
use super::identity::Identity;
use super::nets::Nets;
use super::places::{Line, Scope};
use super::top;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::constant::Value;
use crate::syntax::gates::{Gates, Node};
use crate::syntax::library::Library;
use crate::syntax::limits::Limits;
use crate::syntax::module::{Direction, Drive, Module, Port};
use crate::syntax::names::instance_key;
use crate::syntax::netlist::{Format, Netlist};
use crate::text::text;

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
    /// What each `defparam` sets on a box that is yet to come, by its path, and the module that says so.
    deep: BTreeMap<String, (Vec<(String, Value)>, u32)>,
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
    line: Line,
    /// The box, and which of its inputs tells whether the design drives the net.
    driven: (usize, usize),
}

/// One bit of a pin of a box: its flat net, and its variable in the box's module.
struct BoxPin {
    name: String,
    direction: Direction,
    net: Lit,
    var: Var,
}

fn flatten(hierarchy: Hierarchy) -> Result<Design> {
    let (nets, design, signals, connected, box_inouts, initial, deep) = Default::default();
    let mut flattener =
        Flattener { hierarchy: &hierarchy, nets, design, signals, connected, box_inouts, initial, deep };
    let (module, frame) = (&hierarchy.modules[0], Frame { scope: 0, module: 0, base: 0 });
    flattener.nets.places.modules = hierarchy.modules.clone();
    flattener.nets.places.scopes.push(Scope { module: 0, parent: 0, instance: 0 });
    flattener.nets.node(Node::False);
    flattener.signals.resize(module.nodes.len(), OPEN);
    flattener.copy(frame)?;
    let outside = top::drive_inputs(module, &mut flattener.nets)?;
    flattener.descend(frame)?;
    let Flattener { mut nets, mut design, mut box_inouts, initial, deep, .. } = flattener;
    if let Some((path, &(_, scope))) = deep.first_key_value() {
        let cause = format!("a defparam names {path}, which is no black box");
        return Err(nets
            .places
            .module(scope)
            .error_at_start(cause, "correct the path, or give --blackbox the module of that instance"));
    }
    for module in hierarchy.modules.iter().filter(|module| !module.is_cell && !module.is_box) {
        let supplies = module.ports.iter().filter(|port| port.direction == Direction::Power);
        design.supply_ports.extend(supplies.map(|port| format!("{} of {}", port.name, module.name)));
    }
    design.chosen = hierarchy.modules.iter().filter(|it| it.is_chosen).map(|it| it.name.clone()).collect();
    design.stray_defparam = hierarchy.stray_defparam;
    drop(hierarchy);
    nets.places.modules.iter_mut().filter_map(Arc::get_mut).for_each(Module::keep_only_names);
    box_inouts.sort_by(|a, b| a.key.cmp(&b.key));
    box_inouts.iter().try_for_each(|pin| nets.drive(pin.net, pin.value, Drive::Outside, pin.line))?;
    nets.resolve()?;
    for BoxInout { net, driven: (black_box, input), .. } in box_inouts {
        design.boxes[black_box].inputs[input].signal = nets.driven(net);
    }
    let module = nets.places.modules[0].clone();
    top::list_ports(&module, outside, &mut nets, &mut design);
    design.name = module.name.clone();
    design.sorted(nets)?.starting_with(&initial)
}

/// Whether a cell has no output and at most one input, as a filler or an antenna diode has.
fn is_passive(cell: &Module) -> bool {
    let mut pins = cell.pins();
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
        site.check(inner, hierarchy.redeclared.contains_key(&number))?;
        let scopes = &mut self.nets.places.scopes;
        let frame = Frame { scope: scopes.len() as u32, module: number, base: self.signals.len() };
        scopes.push(Scope { module: number as u32, parent: parent.scope, instance: index as u32 });
        self.signals.resize(frame.base + inner.nodes.len(), OPEN);
        self.connected.clear();
        self.connected.resize(inner.ports.len(), false);
        let identity = if inner.is_box { Some(self.identity(site, frame)?) } else { None };
        let by_connections = identity.as_ref().is_some_and(|identity| identity.by_connections);
        let (mut has_signal, mut pins) = (false, Vec::new());
        for connection in site.outer.connections_of(index) {
            if by_connections {
                self.add_connected_pins(site, connection, [parent, frame], &mut pins)?;
                has_signal = !pins.is_empty();
            } else if let Some(port) = site.port(connection, inner, &mut self.connected)? {
                has_signal |= self.connect(site, connection, port, [parent, frame])?;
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
        if let Some(identity) = identity {
            pins.extend(inner.pins().filter(|_| !by_connections).map(|(port, offset)| {
                let (name, var) = (inner.pin_name(port, offset).0, port.bit(offset));
                BoxPin { name, direction: port.direction, net: self.signals[frame.base + var.index()], var }
            }));
            self.black_box(site, frame, identity, pins)?;
        }
        Ok(Some(frame))
    }

    /// Counts an instance that has no logic, and so no frame.
    fn leave_out(&mut self, site: Site) -> Option<Frame> {
        *self.design.empty_instances.entry(site.kind().into()).or_default() += 1;
        None
    }

    /// Makes a port's bits those of a connection, and tells whether it has any.
    fn connect(
        &mut self,
        site: Site,
        connection: usize,
        port: &Port,
        [parent, frame]: [Frame; 2],
    ) -> Result<bool> {
        let (bits, width) = (site.bits(connection, port)?, port.width());
        let (outer, inner) = self.signals.split_at_mut(frame.base);
        let flat = |bit: &Lit| outer[parent.base + bit.var().index()] ^ bit.is_negated();
        let line = (parent.scope, site.instance().line);
        let extends = port.direction == Direction::Input && !bits.is_empty();
        let fill = bits.last().filter(|_| site.outer.connections[connection].signed).unwrap_or(&Lit::FALSE);
        for offset in 0..if extends { width } else { width.min(bits.len()) } {
            let (signal, bit) =
                (&mut inner[port.bit(offset).index()], flat(bits.get(offset).unwrap_or(fill)));
            // Two outputs of a module may be one net.
            if *signal == OPEN {
                *signal = bit;
            } else if *signal != bit {
                self.nets.drive(bit, *signal, Drive::Wire, line)?;
            }
        }
        for bit in bits.iter().skip(width).filter(|_| port.direction == Direction::Output) {
            let fill = if port.net.signed { inner[port.bit(width - 1).index()] } else { Lit::FALSE };
            self.nets.drive(flat(bit), fill, Drive::Wire, line)?;
        }
        Ok(!bits.is_empty())
    }

    fn identity(&mut self, site: Site, frame: Frame) -> Result<Identity> {
        let inner = &self.hierarchy.modules[frame.module];
        let mut settings = site.parameters().map_or(Vec::new(), |settings| settings.1.clone());
        if !self.deep.is_empty() {
            settings.extend(self.deep.remove(&self.nets.places.path(frame.scope)).unwrap_or_default().0);
        }
        let by_connections = inner.is_missing || (!settings.is_empty() && site.has_other_widths(inner)?);
        Ok(Identity::new(
            self.hierarchy.redeclared.get(&frame.module).unwrap_or(inner),
            &settings,
            by_connections,
        ))
    }

    /// Makes a pin of each bit of a connection. A pin that no file declares may go either way.
    fn add_connected_pins(
        &mut self,
        site: Site,
        connection: usize,
        [parent, frame]: [Frame; 2],
        pins: &mut Vec<BoxPin>,
    ) -> Result<()> {
        let (inner, bits) = (&self.hierarchy.modules[frame.module], site.outer.bits_of(connection));
        let port = match site.pin(connection) {
            _ if !inner.is_missing => {
                site.port(connection, inner, &mut self.connected)?.map(|it| (it.name.clone(), it.direction))
            }
            Some(pin) => (!site.library.is_supply(pin)).then(|| (text(pin).into(), Direction::Inout)),
            None => {
                Some((format!("#{}", connection - site.instance().connections.0 as usize), Direction::Inout))
            }
        };
        let Some((name, direction)) = port else {
            self.design.power_pins += 1;
            return Ok(());
        };
        if site.element().1 > 1 {
            return Err(
                site.fault("is in an array, and its pins have no known width", "declare it in a file list")
            );
        }
        pins.extend(bits.iter().enumerate().map(|(offset, bit)| BoxPin {
            name: if bits.len() > 1 { format!("{name}[{offset}]") } else { name.clone() },
            direction,
            net: self.signals[parent.base + bit.var().index()] ^ bit.is_negated(),
            var: Var::CONSTANT,
        }));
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
            let drive = match driver.drive {
                Drive::Tristate(enable) => Drive::Tristate(flat(enable)),
                other => other,
            };
            let line = self.nets.places.netlist_line(frame.scope, driver.line);
            self.nets.drive(flat(driver.net.lit()), flat(driver.value), drive, line)?;
        }
        for (path, name, value) in &module.deep_settings {
            let settings = &mut self
                .deep
                .entry(self.nets.places.within(frame.scope, path))
                .or_insert((Vec::new(), frame.scope))
                .0;
            if settings.iter().any(|other| other.0 == *name) {
                return Err(
                    module.error_at_start(format!("a parameter of {path} is set twice"), "remove one")
                );
            }
            settings.push((name.clone(), value.clone()));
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

    fn black_box(&mut self, site: Site, frame: Frame, identity: Identity, pins: Vec<BoxPin>) -> Result<()> {
        let (places, number) = (&self.nets.places, self.design.boxes.len());
        let line = places.netlist_line(frame.scope, 0);
        // A box with no name of its own takes that of its first connected output.
        let outputs = pins.iter().filter(|pin| !site.instance().named && pin.direction == Direction::Output);
        let first = outputs.map(|pin| pin.net.var()).find(|net| places.nodes[net.index()].0 != frame.scope);
        let name = first.map_or_else(|| places.path(frame.scope), |net| places.label(net));
        let kind = site
            .parameters()
            .map_or(identity.name.clone(), |(text, _)| format!("{} #({text})", identity.name));
        let (mut inputs, mut outputs) = (Vec::new(), Vec::new());
        for BoxPin { name: pin, direction, net, var } in pins {
            if direction != Direction::Output {
                inputs.push(Pin { name: pin.clone(), signal: net });
            }
            if direction == Direction::Input {
                continue;
            }
            self.nets.place = (frame.scope, var);
            let value = self.nets.node(Node::BoxOutput(number as u32, outputs.len() as u32));
            if direction == Direction::Output {
                self.nets.drive(net, value, Drive::Strong, line)?;
            } else {
                let key = instance_key(&format!("{name}/{pin}")).into();
                self.box_inouts.push(BoxInout { key, net, value, line, driven: (number, inputs.len()) });
                inputs.push(Pin { name: format!("{pin}/driven"), signal: Lit::FALSE });
            }
            outputs.push(Pin { name: pin, signal: value });
        }
        self.design.boxes.push(BlackBox { name, kind, identity, inputs, outputs });
        Ok(())
    }
}

/// The design that a netlist's top module stands for.
pub(crate) fn design(
    netlist: Netlist,
    top: Option<&str>,
    boxes: &[String],
    library: &Library,
    limits: &Limits,
) -> Result<Design> {
    let top = match (netlist.format, top) {
        (Format::Blif | Format::Verilog, Some(name)) => Top::Named(name),
        (Format::Verilog, None) => Top::Only,
        _ => Top::First,
    };
    let mut design = flatten(Hierarchy::new(netlist.modules, top, boxes, library, limits)?)?;
    (design.is_verilog, design.caveats) = (netlist.format == Format::Verilog, netlist.caveats);
    design.opened = netlist.opened;
    Ok(design)
}
