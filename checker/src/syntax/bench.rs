//! The BENCH format of the ISCAS circuits (spec/circuits.md, "BENCH").

use super::gates::{Gates, Operator};
use super::limits::{Limit, Limits};
use super::module::{Direction, Drive, Module};
use crate::error::Result;
use crate::logic::Lit;
use crate::text::excerpt;

pub(crate) fn read(file: &str, bytes: &[u8], limits: &Limits) -> Result<Module> {
    let mut module = Module::new("top", file, 0);
    let mut operands = Vec::new();
    for line in bytes.split(|&byte| byte == b'\n') {
        module.at = module.at.saturating_add(1);
        let line = line.split(|&byte| byte == b'#').next().unwrap_or_default().trim_ascii();
        if !line.is_empty() && statement(&mut module, line, &mut operands).is_none() {
            let remedy = "write INPUT(a), OUTPUT(z) or z = GATE(a, b), where GATE is AND, NAND, OR, NOR, XOR or \
                          XNOR, or with one operand NOT, BUF, BUFF or DFF";
            return Err(module.error(format!("cannot read `{}`", excerpt(line)), remedy));
        }
        limits.check(Limit::Flattened, module.size(), "the size of the circuit", file, module.at)?;
    }
    Ok(module)
}

fn statement(module: &mut Module, line: &[u8], operands: &mut Vec<Lit>) -> Option<()> {
    let Some((output, gate)) = split(line, b'=') else {
        let (keyword, port) = call(line)?;
        let direction = lookup(keyword, &[("INPUT", Direction::Input), ("OUTPUT", Direction::Output)])?;
        let number = module.declare(name(port)?, None);
        module.add_port(number, direction);
        return Some(());
    };
    let output = module.net(name(output)?);
    if let Some(value) = lookup(gate, &[("GND", Lit::FALSE), ("VDD", Lit::TRUE)]) {
        module.drive(output, value, Drive::Strong);
        return Some(());
    }
    let (keyword, list) = call(gate)?;
    operands.clear();
    for operand in list.split(|&byte| byte == b',') {
        operands.push(module.net(name(operand)?).lit());
    }
    if keyword.eq_ignore_ascii_case(b"DFF") && operands.len() == 1 {
        module.add_register(output, operands[0]);
        return Some(());
    }
    let (operator, negate) = lookup(keyword, &GATES[..if operands.len() == 1 { 9 } else { 6 }])?;
    let value = module.tree(operator, operands) ^ negate;
    module.drive(output, value, Drive::Strong);
    Some(())
}

/// The last three take one operand.
const GATES: [(&str, (Operator, bool)); 9] = [
    ("AND", (Operator::And, false)),
    ("NAND", (Operator::And, true)),
    ("OR", (Operator::Or, false)),
    ("NOR", (Operator::Or, true)),
    ("XOR", (Operator::Xor, false)),
    ("XNOR", (Operator::Xor, true)),
    ("NOT", (Operator::And, true)),
    ("BUF", (Operator::And, false)),
    ("BUFF", (Operator::And, false)),
];

fn lookup<T: Copy>(word: &[u8], table: &[(&str, T)]) -> Option<T> {
    table.iter().find(|row| word.eq_ignore_ascii_case(row.0.as_bytes())).map(|row| row.1)
}

fn split(text: &[u8], separator: u8) -> Option<(&[u8], &[u8])> {
    let at = text.iter().position(|&byte| byte == separator)?;
    Some((text[..at].trim_ascii(), text[at + 1..].trim_ascii()))
}

/// The two parts of `KEYWORD(list)`.
fn call(text: &[u8]) -> Option<(&[u8], &[u8])> {
    split(text.strip_suffix(b")")?, b'(')
}

/// A name may hold brackets, as `1GAT(0)` does, if they balance.
fn name(text: &[u8]) -> Option<&[u8]> {
    let name = text.trim_ascii();
    let depth = name.iter().try_fold(0_usize, |depth, &byte| match byte {
        b'(' => Some(depth + 1),
        b')' => depth.checked_sub(1),
        b',' | b'=' | 0..=b' ' => None,
        _ => Some(depth),
    });
    (depth == Some(0) && !name.is_empty()).then_some(name)
}
