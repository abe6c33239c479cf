//! One circuit, flat and free of loops: AND gates between named ports, registers and boxes.

use std::collections::BTreeMap;
use std::sync::OnceLock;

use super::identity::Identity;
use super::nets::Nets;
use super::places::{NetName, Origin, Places};
use crate::claim::Digest;
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::Node;
use crate::syntax::module::Register;

/// One bit of a port of the top module.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Port {
    /// Such as `a`, or `a[3]` for a bit of a bus.
    pub name: String,
    /// The name of its Verilog bus, and its index there.
    pub bus: Option<(String, i32)>,
    /// Whether it is declared `inout`. One that has tri-state drivers is an input and an output.
    pub inout: bool,
    /// Its value. That of a tri-state output is 0 while it floats.
    pub signal: Lit,
    /// For a tri-state output, when it does not float.
    pub driven: Option<Lit>,
    /// For an output, when its value does not matter.
    pub dont_care: Option<Lit>,
}

/// One bit of a pin of a black box.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Pin {
    pub name: String,
    pub signal: Lit,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub struct BlackBox {
    /// The path of its instance.
    pub name: String,
    /// Its module or cell, with its parameters if it has any.
    pub kind: String,
    pub(crate) identity: Identity,
    pub inputs: Vec<Pin>,
    pub outputs: Vec<Pin>,
}

/// A circuit as its file gives it, before any `--tie` or `--undriven`.
#[derive(Debug, Default)]
pub struct Design {
    /// The name of the top module.
    pub name: String,
    /// Whether the file is Verilog, whose registers have instance names.
    pub is_verilog: bool,
    /// What each variable is. A gate reads only lower variables.
    pub nodes: Vec<Node>,
    /// In the order of their declaration, a bus from its least significant bit.
    pub inputs: Vec<Port>,
    pub outputs: Vec<Port>,
    pub registers: Vec<Register>,
    pub boxes: Vec<BlackBox>,
    /// How many instances of each type have no logic.
    pub empty_instances: BTreeMap<String, u64>,
    /// How many connections go to supply pins.
    pub power_pins: u64,
    /// How many instances of library cells are connected by position.
    pub cells_by_position: u64,
    /// Where another tool might see another circuit in the file, each as the end of a sentence.
    pub caveats: Vec<String>,
    /// How many bits have an `init` attribute and are the output of none of Yosys's registers.
    pub idle_inits: usize,
    /// The ports that modules declare as supply nets.
    pub supply_ports: Vec<String>,
    /// Whether a `defparam` that is not applied could reach into it.
    pub stray_defparam: bool,
    /// The types in use that `--blackbox` names.
    pub chosen: Vec<String>,
    /// The name and the digest of each file that its first one led to, each time that it was read.
    pub opened: Vec<(String, Digest)>,
    pub(crate) places: Places,
    /// The flat node of each variable, and the signal of each flat node.
    flat_nodes: Vec<Var>,
    signals: Vec<Lit>,
    /// For each variable, a named flat node that carries it, negated if it carries the opposite.
    names: OnceLock<Vec<Lit>>,
}

const UNSEEN: Lit = Lit(u32::MAX);
const ON_PATH: Lit = Lit(u32::MAX - 1);

impl Design {
    /// The file that it was read from.
    pub fn file(&self) -> &str {
        &self.places.modules[0].file
    }

    /// The name of a net that carries `var`, and whether that net carries its negation.
    pub fn signal(&self, var: Var) -> Option<(String, bool)> {
        let node = self.names.get_or_init(|| self.find_names())[var.index()];
        let leaf = || match self.nodes[var.index()] {
            Node::Input(index) => Some(self.inputs[index as usize].name.clone()),
            Node::State(index) => Some(self.registers[index as usize].name.clone()),
            _ => None,
        };
        let named = || self.places.name(node.var()).map(|name| (name, node.is_negated()));
        if node == UNSEEN { leaf().map(|name| (name, false)) } else { named() }
    }

    /// Prefers a net of the netlist to one inside a cell, and then one that is not negated.
    fn find_names(&self) -> Vec<Lit> {
        let mut best = vec![(UNSEEN, u8::MAX); self.nodes.len()];
        for (node, (&signal, &(scope, var))) in self.signals.iter().zip(&self.places.nodes).enumerate() {
            let module = self.places.module(scope);
            let rank = 2 * u8::from(module.is_cell) + u8::from(signal.is_negated());
            if rank < best[signal.var().index()].1 && module.net_of(var).is_some() {
                best[signal.var().index()] = (Var(node as u32).lit() ^ signal.is_negated(), rank);
            }
        }
        best.into_iter().map(|(node, _)| node).collect()
    }

    /// Each bit of each net outside the cells: its number for [`Design::net_name`], and its signal.
    pub fn nets(&self) -> impl Iterator<Item = (u32, Lit)> {
        (0..).zip(self.signals.iter().copied()).filter(|&(node, _)| {
            let (scope, var) = self.places.nodes[node as usize];
            let module = self.places.module(scope);
            !module.is_cell && !module.is_box && module.net_of(var).is_some()
        })
    }

    pub fn net_name(&self, number: u32) -> NetName {
        self.places.net_name(Var(number))
    }

    /// The instance or the statement that drives a net, if that stands in the net's own module and
    /// the module has kept its wiring.
    pub fn net_driver(&self, number: u32) -> Option<Origin> {
        self.places.driver(Var(number))
    }

    /// What the file calls `var`: its net, or else its literal.
    pub fn label(&self, var: Var) -> String {
        self.places.label(self.flat_nodes[var.index()])
    }

    /// The line and the instance that made `var`.
    pub fn origin(&self, var: Var) -> Origin {
        self.places.origin(self.flat_nodes[var.index()])
    }

    /// The name of the net for which `var`, a free value, stands.
    pub(crate) fn own_name(&self, var: Var) -> Option<String> {
        self.places.name(self.flat_nodes[var.index()])
    }

    /// Puts the flat nodes in an order in which a gate follows its operands, and drops the buffers.
    pub(crate) fn sorted(mut self, nets: Nets) -> Result<Design> {
        let mut signals = vec![UNSEEN; nets.nodes.len()];
        let mut path = Vec::new();
        for root in 0..signals.len() {
            if signals[root] == UNSEEN {
                path.push(Var(root as u32));
            }
            while let Some(&var) = path.last() {
                signals[var.index()] = ON_PATH;
                let node = nets.nodes[var.index()];
                let operands = match node {
                    Node::And(a, b) => &[a, b][..],
                    Node::Buffer(a) => &[a],
                    _ => &[],
                };
                if let Some(next) =
                    operands.iter().map(|lit| lit.var()).find(|var| signals[var.index()] >= ON_PATH)
                {
                    if signals[next.index()] == ON_PATH {
                        let start = path.iter().position(|&step| step == next).unwrap_or_default();
                        let gate = path[start..]
                            .iter()
                            .find(|step| matches!(nets.nodes[step.index()], Node::And(..)));
                        return Err(nets.cycle(&path[start..], nets.places.line(*gate.unwrap_or(&next))));
                    }
                    path.push(next);
                    continue;
                }
                let signal = |lit: Lit| signals[lit.var().index()] ^ lit.is_negated();
                signals[var.index()] = match node {
                    Node::Buffer(a) => signal(a),
                    Node::And(a, b) => self.push(Node::And(signal(a), signal(b)), var),
                    leaf => self.push(leaf, var),
                };
                path.pop();
            }
        }
        self.rename(|lit| signals[lit.var().index()] ^ lit.is_negated());
        Ok(Design { places: nets.places, signals, ..self })
    }

    /// Gives Yosys's registers the initial values at which these flat signals are true.
    pub(crate) fn starting_with(mut self, initial: &[Lit]) -> Result<Design> {
        for flat in initial {
            let signal = self.signals[flat.var().index()] ^ flat.is_negated();
            let (scope, value) =
                (self.places.nodes[self.flat_nodes[signal.var().index()].index()].0, !signal.is_negated());
            match self.nodes[signal.var().index()] {
                Node::State(index) if self.places.module(scope).is_built_in => {
                    let register = &mut self.registers[index as usize];
                    if *register.initial.get_or_insert(value) != value {
                        let cause = format!("register {} has the initial values 0 and 1", register.name);
                        return Err(self.places.error(
                            self.places.line(flat.var()),
                            cause,
                            "correct an init attribute",
                        ));
                    }
                }
                _ => self.idle_inits += 1,
            }
        }
        Ok(self)
    }

    /// Whether a cell of a library made `var`.
    pub(crate) fn is_in_cell(&self, var: Var) -> bool {
        self.places.module(self.places.nodes[self.flat_nodes[var.index()].index()].0).is_cell
    }

    /// Adds a node that has the origin of `near`.
    pub(crate) fn add(&mut self, node: Node, near: Var) -> Lit {
        self.push(node, self.flat_nodes[near.index()])
    }

    /// Goes back to the nodes that it had before any were added or changed.
    pub(crate) fn restore(&mut self, nodes: &[Node]) {
        self.nodes = nodes.to_vec();
        self.flat_nodes.truncate(nodes.len());
    }

    fn push(&mut self, node: Node, flat: Var) -> Lit {
        self.nodes.push(node);
        self.flat_nodes.push(flat);
        Var(self.nodes.len() as u32 - 1).lit()
    }

    fn rename(&mut self, rename: impl Fn(Lit) -> Lit + Copy) {
        for port in self.inputs.iter_mut().chain(&mut self.outputs) {
            port.signal = rename(port.signal);
            port.driven = port.driven.map(rename);
            port.dont_care = port.dont_care.map(rename);
        }
        for register in &mut self.registers {
            *register = register.renamed(rename);
        }
        for pin in self
            .boxes
            .iter_mut()
            .flat_map(|black_box| black_box.inputs.iter_mut().chain(&mut black_box.outputs))
        {
            pin.signal = rename(pin.signal);
        }
    }
}
