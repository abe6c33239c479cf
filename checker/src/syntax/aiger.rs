//! AIGER, text and binary (spec/circuits.md, "AIGER").

use super::gates::{Gates, Node};
use super::limits::{Limit, Limits};
use super::module::{Direction, Drive, Module, Net, Port};
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::text::{excerpt, text};

const REWRITE: &str = "write the file again";

struct Reader<'a> {
    rest: &'a [u8],
    module: Module,
    binary: bool,
    /// The largest literal that the header allows.
    largest: u64,
}

pub(crate) fn read(file: &str, bytes: &[u8], limits: &Limits) -> Result<Module> {
    let (module, binary) = (Module::new("top", file, 0), bytes.starts_with(b"aig"));
    let mut reader = Reader { rest: &bytes[3..], module, binary, largest: u64::MAX };
    let [inputs, latches, outputs, gates] = reader.header(limits)?;
    for index in 0..inputs {
        let lit = if binary { 2 * (index + 1) } else { reader.numbers::<1>(1, "an input")?[0] };
        let var = reader.define(lit, Node::Net)?;
        reader.port(format!("i{index}"), Direction::Input, var);
    }
    for index in 0..latches {
        reader.latch(index, 2 * (inputs + index + 1))?;
    }
    for index in 0..outputs {
        let value = Lit(reader.numbers::<1>(1, "an output")?[0] as u32);
        let var = reader.module.node(Node::Net).var();
        reader.module.drive(var, value, Drive::Strong);
        reader.port(format!("o{index}"), Direction::Output, var);
    }
    for index in 0..gates {
        let [output, a, b] = match binary {
            true => reader.binary_gate(2 * (inputs + latches + index + 1))?,
            false => reader.numbers(3, "an AND gate")?,
        };
        reader.define(output, Node::And(Lit(a as u32), Lit(b as u32)))?;
    }
    reader.symbols(inputs as usize)?;
    reader.check_defined()?;
    Ok(reader.module)
}

impl<'a> Reader<'a> {
    /// Returns I, L, O and A, and makes a placeholder for each variable.
    fn header(&mut self, limits: &Limits) -> Result<[u64; 4]> {
        let size = self.rest.len() as u64;
        let [variables, inputs, latches, outputs, gates, extras @ ..] = self.numbers::<9>(5, "the header")?;
        if extras != [0; 4] {
            let cause =
                "bad states, constraints, justice and fairness have no meaning in an equivalence check";
            return Err(self.module.error(cause, "write them as plain outputs"));
        }
        let file = &self.module.file;
        limits.check(Limit::Ports, inputs + latches + outputs, "the number of ports and latches", file, 1)?;
        limits.check(Limit::Flattened, variables, "the number of variables", file, 1)?;
        let defined = inputs + latches + gates;
        if defined > variables || (self.binary && defined != variables) {
            let cause = format!("the header has M = {variables}, but I + L + A = {defined}");
            return Err(self.module.error(cause, REWRITE));
        }
        if latches + outputs + gates > size / 2 {
            return Err(self.module.error("the header promises more than the file holds", "copy it again"));
        }
        // Neither an unused variable nor a binary file's input takes a byte of the file.
        let unpaid = variables - defined + 16 * inputs.saturating_sub(size);
        limits.check(Limit::Expansion, unpaid, "what the header expands to", file, 1)?;
        self.largest = 2 * variables + 1;
        self.module.nodes.resize(variables as usize + 1, Node::Unknown);
        self.module.lines.resize(variables as usize + 1, 0);
        Ok([inputs, latches, outputs, gates])
    }

    fn line(&mut self) -> Option<&'a [u8]> {
        let line = self.rest.split_inclusive(|&byte| byte == b'\n').next()?;
        self.rest = &self.rest[line.len()..];
        self.module.at = self.module.at.saturating_add(1);
        Some(line.trim_ascii())
    }

    /// A line of `least` to `N` numbers. Those that are missing are 0.
    fn numbers<const N: usize>(&mut self, least: usize, what: &str) -> Result<[u64; N]> {
        let Some(line) = self.line() else {
            return Err(self.module.error(format!("the file ends before {what}"), "copy it again"));
        };
        let malformed = || self.module.error(format!("expected {what}, found `{}`", excerpt(line)), REWRITE);
        let mut words = line.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty());
        let mut numbers = [0; N];
        for (index, slot) in numbers.iter_mut().enumerate() {
            match words.next() {
                Some(word) => *slot = number(word).ok_or_else(malformed)?,
                None if index < least => return Err(malformed()),
                None => {}
            }
            if *slot > self.largest {
                return Err(self
                    .module
                    .error(format!("literal {slot} is larger than the header allows"), REWRITE));
            }
        }
        words.next().map_or(Ok(numbers), |_| Err(malformed()))
    }

    fn define(&mut self, lit: u64, node: Node) -> Result<Var> {
        let var = Lit(lit as u32).var();
        if lit < 2 || lit % 2 == 1 {
            return Err(self
                .module
                .error(format!("literal {lit} is constant or negated, but is defined"), REWRITE));
        }
        if self.module.nodes[var.index()] != Node::Unknown {
            return Err(self.module.error(format!("literal {lit} has two drivers"), "remove one"));
        }
        self.module.nodes[var.index()] = node;
        self.module.lines[var.index()] = self.module.at;
        Ok(var)
    }

    fn port(&mut self, name: String, direction: Direction, var: Var) {
        self.module.ports.push(Port { parts: None, name, direction, net: Net::scalar(var) });
    }

    fn latch(&mut self, index: u64, implicit: u64) -> Result<()> {
        let [lit, next, reset] = match self.binary {
            true => self.numbers(1, "a latch").map(|[next, reset]| [implicit, next, reset])?,
            false => self.numbers(2, "a latch")?,
        };
        if reset > 1 && reset != lit {
            return Err(self.module.error("a latch starts at neither 0, 1 nor its own literal", REWRITE));
        }
        let var = self.define(lit, Node::Net)?;
        let register = self.module.add_register(var, Lit(next as u32));
        register.name = format!("l{index}");
        register.initial = (reset <= 1).then_some(reset == 1);
        Ok(())
    }

    fn binary_gate(&mut self, output: u64) -> Result<[u64; 3]> {
        self.module.at = 0;
        let a = self.delta().and_then(|delta| output.checked_sub(delta)).filter(|&a| a < output);
        let b = self.delta().and_then(|delta| a?.checked_sub(delta));
        let damaged =
            || self.module.error(format!("AND gate {output} is damaged or cut short"), "copy it again");
        a.zip(b).map(|(a, b)| [output, a, b]).ok_or_else(damaged)
    }

    fn delta(&mut self) -> Option<u64> {
        let mut value = 0;
        for shift in [0, 7, 14, 21, 28] {
            let byte = *self.rest.split_off_first()?;
            value |= u64::from(byte & 0x7f) << shift;
            if byte < 0x80 {
                return Some(value);
            }
        }
        None
    }

    fn symbols(&mut self, inputs: usize) -> Result<()> {
        let mut named = vec![false; self.module.ports.len() + self.module.registers.len()];
        while let Some(line) = self.line() {
            if self.binary {
                self.module.at = 0;
            }
            match line {
                [] => {}
                // Tools put binary data straight after the `c` that opens the comment.
                [b'c', rest @ ..] if !rest.first().is_some_and(u8::is_ascii_digit) => break,
                _ => self.symbol(line, inputs, &mut named).ok_or_else(|| self.bad_symbol(line))?,
            }
        }
        Ok(())
    }

    fn symbol(&mut self, line: &[u8], inputs: usize, named: &mut [bool]) -> Option<()> {
        let space = line.iter().position(|&byte| byte == b' ')?;
        let index = usize::try_from(number(line.get(1..space)?)?).ok()?;
        let (ports, registers) = (&mut self.module.ports, &mut self.module.registers);
        let (slot, name) = match line[0] {
            b'i' => (index, &mut ports[..inputs].get_mut(index)?.name),
            b'o' => (inputs + index, &mut ports[inputs..].get_mut(index)?.name),
            b'l' => (ports.len() + index, &mut registers.get_mut(index)?.name),
            _ => return None,
        };
        *name = text(line[space..].trim_ascii()).into();
        (!std::mem::replace(&mut named[slot], true)).then_some(())
    }

    fn bad_symbol(&self, line: &[u8]) -> InputError {
        let cause = format!("`{}` is not the one symbol of an input, a latch or an output", excerpt(line));
        self.module.error(cause, "check the counts in the header")
    }

    fn check_defined(&self) -> Result<()> {
        let Module { nodes, lines, drivers, registers, file, .. } = &self.module;
        let gates = nodes.iter().zip(lines).filter_map(|(node, &line)| match *node {
            Node::And(a, b) => Some([(a, line), (b, line)]),
            _ => None,
        });
        let outputs = drivers.iter().map(|driver| (driver.value, driver.line));
        let latches = registers.iter().map(|register| (register.next, lines[register.state.index()]));
        let mut uses = latches.chain(outputs).chain(gates.flatten());
        match uses.find(|(lit, _)| nodes[lit.var().index()] == Node::Unknown) {
            Some((lit, line)) => {
                Err(InputError::new(file, line, format!("literal {} is never defined", lit.0), REWRITE))
            }
            None => Ok(()),
        }
    }
}

/// A decimal number small enough that a few can be added.
fn number(word: &[u8]) -> Option<u64> {
    let digits = (1..=18).contains(&word.len()) && word.iter().all(u8::is_ascii_digit);
    digits.then(|| word.iter().fold(0, |value, digit| 10 * value + u64::from(digit - b'0')))
}
