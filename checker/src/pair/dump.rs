//! Writes a design as BLIF, so that other tools can audit the readers (docs/netlists.md, "Dump").

use std::collections::{BTreeMap, HashMap};
use std::fmt::Write;

use super::assumptions::Ties;
use super::numbering::cones;
use crate::claim::Settings;
use crate::elaborate::design::{BlackBox, Design, Pin};
use crate::error::Result;
use crate::logic::{Lit, Var};
use crate::syntax::gates::Node;
use crate::syntax::module::{Register, RegisterKind};

/// Nets that the design does not name start with `%n`, which no escaped name does.
struct Writer<'a> {
    design: &'a Design,
    text: String,
    /// The names that are given out, each with the signal that it carries.
    signals: HashMap<String, Lit>,
    names: HashMap<Var, String>,
    /// The names that a buffer or an inverter must drive.
    aliases: Vec<(String, Lit)>,
}

/// Bytes that BLIF cannot have in a name, and `%`, become `%` and two hexadecimal digits.
fn escaped(name: &str) -> String {
    let plain = |byte: u8| byte.is_ascii_graphic() && !b"%#=\\".contains(&byte);
    name.bytes()
        .map(|byte| if plain(byte) { char::from(byte).into() } else { format!("%{byte:02X}") })
        .collect()
}

pub(super) fn blif(design: &Design, settings: &Settings) -> Result<String> {
    let (text, signals, names, aliases) = Default::default();
    let mut writer = Writer { design, text, signals, names, aliases };
    let (mut ties, mut constants, mut inputs) =
        (Ties::new(&settings.ties)?, vec![(Var::CONSTANT, false)], Vec::new());
    for port in &design.inputs {
        match ties.value([port].into_iter())? {
            Some(value) => constants.push((port.signal.var(), value)),
            None => inputs.push(writer.name_leaf(&port.name, port.signal.var())),
        }
    }
    ties.finish()?;
    let outputs = writer.outputs();
    let latches: Vec<String> = design.registers.iter().map(|register| writer.latch(register)).collect();
    let boxes: Vec<String> = design.boxes.iter().map(|black_box| writer.subckt(black_box)).collect();
    let order = cones(design, writer.aliases.iter().map(|alias| alias.1));
    for &var in &order {
        match (design.nodes[var.index()], settings.undriven) {
            (Node::Net | Node::Floating, Some(value)) => constants.push((var, value)),
            (Node::Net | Node::Floating | Node::Unknown | Node::Contention, _) => {
                inputs.push(
                    writer.name_leaf(&format!("free:{}", design.own_name(var).unwrap_or("x".into())), var),
                );
            }
            _ => {}
        }
    }
    writer.line(format_args!(".model {}", escaped(&design.name)));
    for (command, names) in [(".inputs", &inputs), (".outputs", &outputs)] {
        names.iter().for_each(|name| writer.line(format_args!("{command} {name}")));
    }
    latches.iter().chain(&boxes).for_each(|line| writer.line(line));
    writer.logic(&constants, &order);
    writer.dont_cares(&constants, &inputs);
    writer.line(".end");
    writer.box_models();
    Ok(writer.text)
}

impl Writer<'_> {
    fn line(&mut self, line: impl std::fmt::Display) {
        writeln!(self.text, "{line}").expect("a string takes any text");
    }

    fn net(&self, var: Var) -> String {
        self.names.get(&var).cloned().unwrap_or_else(|| format!("%n{}", var.0))
    }

    /// Gives `signal` the name `wanted`, with a suffix if another signal has it. Tells whether the name is new.
    fn claim(&mut self, wanted: &str, signal: Lit) -> (String, bool) {
        let mut name = escaped(wanted);
        while self.signals.get(&name).is_some_and(|&other| other != signal) {
            name = format!("{name}%s{}", signal.0);
        }
        (name.clone(), self.signals.insert(name, signal).is_none())
    }

    fn name_leaf(&mut self, wanted: &str, var: Var) -> String {
        let name = self.claim(wanted, var.lit()).0;
        self.names.insert(var, name.clone());
        name
    }

    fn name_root(&mut self, wanted: &str, signal: Lit) -> String {
        let (name, new) = self.claim(wanted, signal);
        self.aliases.extend(new.then(|| (name.clone(), signal)));
        name
    }

    /// BLIF has no place for an output enable, a clear or a preset, so these become outputs.
    fn outputs(&mut self) -> Vec<String> {
        let design = self.design;
        let mut names: Vec<String> =
            design.outputs.iter().map(|port| self.name_root(&port.name, port.signal)).collect();
        for port in &design.outputs {
            names.extend(port.driven.map(|signal| self.name_root(&format!("{}/driven", port.name), signal)));
        }
        for Register { name, clear, preset, .. } in &design.registers {
            let active =
                [("clear", *clear), ("preset", *preset)].into_iter().filter(|pin| pin.1 != Lit::FALSE);
            names.extend(active.map(|(pin, signal)| self.name_root(&format!("{name}/{pin}"), signal)));
        }
        names
    }

    fn latch(&mut self, register: &Register) -> String {
        let state = self.name_leaf(&register.name, register.state);
        let next = self.name_root(&format!("{}/next", register.name), register.next);
        let clock = register.clock.map(|clock| self.name_root(&format!("{}/clock", register.name), clock));
        let control = match (register.kind, clock) {
            (RegisterKind::FlipFlop, None) => String::new(),
            (RegisterKind::FlipFlop, Some(clock)) => format!(" re {clock}"),
            (RegisterKind::Latch, clock) => format!(" ah {}", clock.as_deref().unwrap_or("NIL")),
        };
        format!(".latch {next} {state}{control} {}", register.initial.map_or(3, u8::from))
    }

    fn subckt(&mut self, black_box: &BlackBox) -> String {
        let mut line = format!(".subckt {}", escaped(&black_box.kind));
        let [inputs, outputs] = pin_names(black_box);
        for (formal, pin) in inputs.iter().zip(&black_box.inputs) {
            line += &format!(
                " {formal}={}",
                self.name_root(&format!("{}/{}", black_box.name, pin.name), pin.signal)
            );
        }
        for (formal, pin) in outputs.iter().zip(&black_box.outputs) {
            line += &format!(
                " {formal}={}",
                self.name_leaf(&format!("{}/{}", black_box.name, pin.name), pin.signal.var())
            );
        }
        format!("{line}\n.cname {}", escaped(&black_box.name))
    }

    /// The constants, the gates of `order`, and the aliases.
    fn logic(&mut self, constants: &[(Var, bool)], order: &[Var]) {
        let digit = |lit: Lit| u8::from(!lit.is_negated());
        for &(var, value) in constants {
            self.line(format_args!(".names {}{}", self.net(var), if value { "\n1" } else { "" }));
        }
        for &var in order {
            if let Node::And(a, b) = self.design.nodes[var.index()] {
                let [a_net, b_net, net] = [a.var(), b.var(), var].map(|var| self.net(var));
                self.line(format_args!(".names {a_net} {b_net} {net}\n{}{} 1", digit(a), digit(b)));
            }
        }
        for (name, signal) in std::mem::take(&mut self.aliases) {
            let source = self.net(signal.var());
            if source != name {
                self.line(format_args!(".names {source} {name}\n{} 1", digit(signal)));
            }
        }
    }

    fn dont_cares(&mut self, constants: &[(Var, bool)], inputs: &[String]) {
        let design = self.design;
        let freed = design
            .outputs
            .iter()
            .filter_map(|port| Some((self.claim(&port.name, port.signal).0, port.dont_care?)));
        self.aliases = freed.collect::<BTreeMap<_, _>>().into_iter().collect();
        if !self.aliases.is_empty() {
            let outputs: Vec<&str> = self.aliases.iter().map(|alias| &*alias.0).collect();
            self.line(format!(".exdc\n.inputs {}\n.outputs {}", inputs.join(" "), outputs.join(" ")));
            self.logic(constants, &cones(design, self.aliases.iter().map(|alias| alias.1)));
        }
    }

    fn box_models(&mut self) {
        let kinds: BTreeMap<_, _> =
            self.design.boxes.iter().map(|black_box| (&black_box.kind, black_box)).collect();
        for (kind, black_box) in kinds {
            let [inputs, outputs] = pin_names(black_box).map(|names| names.join(" "));
            self.line(format_args!(
                "\n.model {}\n.inputs {inputs}\n.outputs {outputs}\n.blackbox\n.end",
                escaped(kind)
            ));
        }
    }
}

/// The names of a box's inputs and outputs. An `inout` is both, and its output gets a suffix.
fn pin_names(black_box: &BlackBox) -> [Vec<String>; 2] {
    let inputs: std::collections::HashSet<&str> = black_box.inputs.iter().map(|pin| &*pin.name).collect();
    let output = |pin: &Pin| escaped(&pin.name) + if inputs.contains(&*pin.name) { "%out" } else { "" };
    [
        black_box.inputs.iter().map(|pin| escaped(&pin.name)).collect(),
        black_box.outputs.iter().map(output).collect(),
    ]
}
