//! A `statetable` as registers (spec/circuits.md, "State tables").
//!
//! Its variables are its inputs and then its nodes. A number `at` gives each a value, the first in
//! its lowest bit, and a function is listed by its value at each such number.

use super::cell::Cell;
use super::syntax::{Group, words};
use crate::error::Result;
use crate::logic::Lit;
use crate::syntax::gates::{Gates, Node};
use crate::syntax::module::{Drive, Register, RegisterKind};

/// The most variables that a table may have.
const VARIABLES: usize = 14;

/// 0, 1, or `None` for X.
type Level = Option<bool>;

/// An input, and the level that it has just taken.
type Edge = (usize, bool);

pub(super) struct Table {
    pub names: Vec<String>,
    pub inputs: usize,
    /// For each row, what it asks of each variable, and then what it gives each node.
    rows: Vec<Vec<String>>,
    /// Whether the second of two nodes is taken as the negation of the first.
    pub negates: bool,
}

fn bit(at: usize, variable: usize) -> bool {
    at >> variable & 1 == 1
}

/// For each `at`, itself if it is `allowed`. Otherwise the variables that decide that take their
/// first allowed values.
fn nearest(allowed: &[bool]) -> Vec<usize> {
    let all = 0..allowed.len();
    let decides = |&mask: &usize| all.clone().any(|at| allowed[at] != allowed[at ^ mask]);
    let mask: usize = (0..allowed.len().ilog2()).map(|variable| 1 << variable).filter(decides).sum();
    let first = allowed.iter().position(|&it| it).unwrap_or(0);
    all.map(|at| if allowed[at] { at } else { at & !mask | first }).collect()
}

impl Table {
    pub fn parse(group: &Group) -> Option<Table> {
        let [inputs, nodes] = &group.head.split(|&byte| byte == b',').map(words).collect::<Vec<_>>()[..]
        else {
            return None;
        };
        let (names, mut rows) = ([&inputs[..], nodes].concat(), Vec::new());
        for row in group.get("table")?.split(|&byte| byte == b',').filter(|row| !words(row).is_empty()) {
            let columns: Vec<Vec<String>> = row.split(|&byte| byte == b':').map(words).collect();
            let allowed = [" L H - L/H H/L R F ~R ~F ", " L H - L/H H/L ", " L H - L/H H/L X N "];
            let is_known = |(column, allowed): (&Vec<String>, &str)| {
                column.iter().all(|it| allowed.contains(&format!(" {it} ")))
            };
            if !columns.iter().map(Vec::len).eq([inputs.len(), nodes.len(), nodes.len()])
                || !columns.iter().zip(allowed).all(is_known)
            {
                return None;
            }
            let half = |half| {
                columns.iter().flatten().map(|it| it.split('/').nth(half).unwrap_or(it).into()).collect()
            };
            rows.extend([half(0), half(1)]);
        }
        rows.dedup();
        (names.len() <= VARIABLES).then_some(Table { names, inputs: inputs.len(), rows, negates: false })
    }

    fn all(&self) -> std::ops::Range<usize> {
        0..1 << self.names.len()
    }

    /// A bound on the work that one node takes.
    pub fn cost(&self) -> usize {
        self.all().len() * (1 + self.rows.len() * (1 + self.edges().count()) / 8)
    }

    /// Both edges of each input that has one in some row.
    fn edges(&self) -> impl Iterator<Item = Edge> {
        let is_clock = |&input: &usize| self.rows.iter().any(|row| row[input].ends_with(['R', 'F']));
        (0..self.inputs).filter(is_clock).flat_map(|input| [(input, true), (input, false)])
    }

    /// What the first row that matches, and that says anything of the variable `node`, gives it.
    fn next(&self, node: usize, mut at: usize, edge: Option<Edge>) -> Level {
        let negation = self.negates.then(|| (self.inputs + 1, !bit(at, self.inputs)));
        for (variable, value) in edge.into_iter().chain(negation) {
            at = at & !(1 << variable) | usize::from(value) << variable;
        }
        let meets = |(variable, asked): (usize, &String)| match &**asked {
            "-" => true,
            "L" | "H" => bit(at, variable) == (asked == "H"),
            _ => (edge == Some((variable, asked.ends_with('R')))) != asked.starts_with('~'),
        };
        let (count, column) = (self.names.len(), self.names.len() + node - self.inputs);
        match &*self
            .rows
            .iter()
            .find(|row| row[column] != "-" && row[..count].iter().enumerate().all(meets))?[column]
        {
            "X" => None,
            "N" => Some(bit(at, node)),
            level => Some(level == "H"),
        }
    }

    /// With no edge: the level to which a node is forced, whatever it held, or `None` if it holds.
    fn forced(&self, node: usize) -> Vec<Option<Level>> {
        let own = if self.negates { self.inputs } else { node };
        let forced = |at: usize| match [at & !(1 << own), at | 1 << own].map(|at| self.next(node, at, None)) {
            [Some(a), Some(b)] if a != b && a == (own != node) => None,
            [a, b] => Some(a.filter(|_| a == b)),
        };
        self.all().map(forced).collect()
    }

    /// Sets `negates` if that makes the two nodes hold together, and load opposite values on edges.
    pub fn find_negation(&mut self) {
        let first = self.inputs;
        self.negates = self.names.len() == first + 2;
        self.negates = self.negates && {
            let (a, b) = (self.forced(first), self.forced(first + 1));
            let oppose = |at, edge| {
                self.next(first, at, Some(edge)).map(|it| !it) == self.next(first + 1, at, Some(edge))
            };
            self.all().all(|at| {
                a[at].is_some() == b[at].is_some()
                    && (a[at].is_some() || self.edges().all(|edge| oppose(at, edge)))
            })
        };
    }
}

impl Cell<'_> {
    /// Splits on the last variable on which the function depends. Only those need to have a signal.
    fn split(&mut self, levels: &[Level], signals: &[Result<Lit>]) -> Result<Lit> {
        let (low, high) = levels.split_at(levels.len() / 2);
        match levels {
            [level] => Ok(level.map_or_else(|| self.module.node(Node::Unknown), |value| Lit::FALSE ^ value)),
            _ if low == high => self.split(low, signals),
            _ => {
                let (high_value, low_value) = (self.split(high, signals)?, self.split(low, signals)?);
                Ok(self.module.mux(signals[low.len().ilog2() as usize].clone()?, high_value, low_value))
            }
        }
    }

    /// Gives the variable `node` its value. `signals` has that of each variable, which for a node is a net.
    pub fn table_node(&mut self, table: &Table, node: usize, signals: Vec<Result<Lit>>) -> Result<()> {
        let (net, forced) = (signals[node].clone()?.var(), table.forced(node));
        let gates = |cell: &mut Cell, signals: &[Result<Lit>], function: &dyn Fn(usize) -> Level| {
            cell.split(&table.all().map(function).collect::<Vec<_>>(), signals)
        };
        let value = |at: usize| forced[at].unwrap_or(Some(false));
        if table.negates && node > table.inputs {
            let (first, negation) = (table.forced(table.inputs), !signals[table.inputs].clone()?);
            let clashes: Vec<bool> =
                table.all().map(|at| forced[at] != first[at].map(|it| it.map(|it| !it))).collect();
            let near = nearest(&clashes);
            let (clash, level) = (
                gates(self, &signals, &|at| Some(clashes[at]))?,
                gates(self, &signals, &|at| value(near[at]))?,
            );
            let level = if clash == Lit::FALSE { negation } else { self.module.mux(clash, level, negation) };
            self.module.drive(net, level, Drive::Strong);
            return Ok(());
        }
        let holds = |at: usize| forced[at].is_none();
        let loads = |&(input, level): &Edge| {
            table.all().any(|at| {
                holds(at)
                    && bit(at, input) == level
                    && table.next(node, at, Some((input, level))) != Some(bit(at, node))
            })
        };
        let edges: Vec<Edge> = table.edges().filter(loads).collect();
        // Where neither a clear nor a preset acts.
        let mut calm: Vec<bool> = table.all().map(|at| edges.is_empty() || holds(at)).collect();
        let is_reset = |calm: &[bool], (input, level): Edge| {
            let cases = || table.all().filter(move |&at| calm[at] && bit(at, input) == level);
            let never = |level| cases().all(|at| forced[at] != Some(Some(level)));
            cases().next().is_some() && !cases().any(holds) && (never(false) || never(true))
        };
        let levels = || (0..table.inputs).flat_map(|input| [(input, false), (input, true)]);
        while let Some((input, level)) = levels().find(|&level| edges.is_empty() && is_reset(&calm, level)) {
            table.all().for_each(|at| calm[at] &= bit(at, input) != level);
        }
        let near = nearest(&calm);
        let clear = gates(self, &signals, &|at| Some(!calm[at] && value(at) != Some(true)))?;
        let preset = gates(self, &signals, &|at| Some(!calm[at] && value(at) != Some(false)))?;
        let mut register = Register { clear, preset, ..Register::plain(net, Lit::FALSE) };
        match edges[..] {
            _ if !table.all().any(holds) => {
                let level = gates(self, &signals, &value)?;
                self.module.drive(net, level, Drive::Strong);
            }
            [] => {
                let open: Vec<bool> = table.all().map(|at| !holds(near[at])).collect();
                let opened = nearest(&open);
                register.next = gates(self, &signals, &|at| value(near[opened[at]]))?;
                (register.kind, register.clock) =
                    (RegisterKind::Latch, Some(gates(self, &signals, &|at| Some(open[at]))?));
                self.module.registers.push(register);
            }
            [(input, level)] => {
                register.next =
                    gates(self, &signals, &|at| table.next(node, near[at], Some((input, level))))?;
                register.clock = Some(signals[input].clone()? ^ !level);
                self.module.registers.push(register);
            }
            // No flip-flop has two edges. Registers on the implicit clock keep what the step before had.
            _ => {
                let mut level = self.delayed("/held".into(), net.lit());
                for (number, &(input, to)) in edges.iter().enumerate().rev() {
                    let (clock, next) = (
                        signals[input].clone()? ^ !to,
                        gates(self, &signals, &|at| table.next(node, near[at], Some((input, to))))?,
                    );
                    let (before, data) = (
                        self.delayed(format!("/clock{number}"), clock),
                        self.delayed(format!("/data{number}"), next),
                    );
                    let rises = self.module.and(clock, !before);
                    level = self.module.mux(rises, data, level);
                }
                let (acts, forced) =
                    (gates(self, &signals, &|at| Some(!calm[at]))?, gates(self, &signals, &value)?);
                let level = self.module.mux(acts, forced, level);
                self.module.drive(net, level, Drive::Strong);
            }
        }
        Ok(())
    }

    fn delayed(&mut self, name: String, signal: Lit) -> Lit {
        let state = self.module.node(Node::Net);
        self.module.add_register(state.var(), signal).name = name;
        state
    }
}
