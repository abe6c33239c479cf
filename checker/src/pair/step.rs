//! Turns each register into gates over the bits that it keeps, so that a design is one step of a run
//! (spec/sequential.md, "A step").

use super::numbering::reach;
use crate::elaborate::design::Design;
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::syntax::gates::{Gates, Node};
use crate::syntax::module::{Register, RegisterKind};

/// A register as gates.
pub(super) struct Stepped {
    pub held: Lit,
    /// Each bit that it keeps, and the signal that this takes at the next step.
    pub kept: Vec<[Lit; 2]>,
    /// The free values that stand for what does not settle.
    pub unsettled: Vec<Lit>,
    /// Whether the first of those is its early data.
    pub has_early_value: bool,
}

/// Adds nodes that messages trace back to one variable of the design.
struct Near<'a>(&'a mut Design, Var);

impl Gates for Near<'_> {
    fn node(&mut self, node: Node) -> Lit {
        self.0.add(node, self.1)
    }
}

/// Makes the variable of each register a gate, which has the register's value at this step.
pub(super) fn step(design: &mut Design) -> Result<Vec<Stepped>> {
    let (nodes, mut path) = (design.nodes.clone(), Vec::new());
    for has_two_passes in [false, true] {
        design.restore(&nodes);
        let stepped = wire(design, has_two_passes);
        match reach(design, (0..design.nodes.len() as u32).map(|var| Var(var).lit())) {
            Ok(_) => return Ok(stepped),
            Err(found) => path = found,
        }
    }
    let states = path.into_iter().rev().filter_map(|var| nodes.get(var));
    let mut names = states.filter_map(|&node| match node {
        Node::State(index) => Some(&*design.registers[index as usize].name),
        _ => None,
    });
    let cause =
        format!("flip-flop {} reaches its own clock, clear or preset", names.next().unwrap_or_default());
    Err(InputError::new(design.file(), 0, cause, "box the block that has the loop, or omit --sequential"))
}

/// With two passes, every pin but a flip-flop's data reads the first, in which an open latch is free.
fn wire(design: &mut Design, has_two_passes: bool) -> Vec<Stepped> {
    let mut first: Vec<Lit> = Vec::with_capacity(design.nodes.len());
    let is_early = |register: &Register| {
        has_two_passes && register.kind == RegisterKind::Latch && register.clock.is_some()
    };
    let early = |first: &[Lit], lit: Lit| first[lit.var().index()] ^ lit.is_negated();
    for var in (0..design.nodes.len() as u32).map(Var) {
        first.push(match design.nodes[var.index()] {
            Node::State(index) if is_early(&design.registers[index as usize]) => design.add(Node::False, var),
            Node::And(a, b) if [early(&first, a), early(&first, b)] != [a, b] => {
                Near(design, var).and(early(&first, a), early(&first, b))
            }
            _ => var.lit(),
        });
    }
    let registers = design.registers.clone().into_iter().zip(0..);
    let wired = registers.map(|(register, index)| {
        let Register { state, clock, clear, preset, next: early_data, .. } =
            register.renamed(|lit| early(&first, lit));
        let (value, mut gates) = (register.state.lit(), Near(design, register.state));
        let low = gates.node(Node::State(index));
        let (kept, has_early_value) = (vec![[low, value]], is_early(&register));
        let mut stepped = Stepped { held: low, kept, unsettled: Vec::new(), has_early_value };
        let mut free = |gates: &mut Near| {
            stepped.unsettled.push(gates.node(Node::Contention));
            stepped.unsettled[stepped.unsettled.len() - 1]
        };
        let mut values = Vec::new();
        match (clock, register.kind) {
            (None, _) => stepped.kept[0][1] = register.next,
            (Some(enable), RegisterKind::Latch) => {
                if has_early_value {
                    let data = free(&mut gates);
                    values.push((state, gates.mux(enable, data, low)));
                }
                values.push((value.var(), gates.mux(enable, early_data, low)));
            }
            (Some(clock), RegisterKind::FlipFlop) => {
                let high = gates.node(Node::State(index));
                stepped.held = gates.mux(clock, high, low);
                stepped.kept.push([high, gates.mux(clock, value, register.next)]);
            }
        }
        values.extend(values.is_empty().then_some((value.var(), stepped.held)));
        for (var, mut value) in values {
            if preset != Lit::FALSE {
                value = gates.or(preset, value);
            }
            let both = (clear != Lit::FALSE && preset != Lit::FALSE).then(|| free(&mut gates));
            let cleared = both.map_or(clear, |both| {
                let wins = gates.or(!preset, both);
                gates.and(clear, wins)
            });
            gates.0.nodes[var.index()] = Node::And(value, !cleared);
        }
        stepped
    });
    wired.collect()
}
