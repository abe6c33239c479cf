//! Writes an and-inverter graph as binary AIGER, or as Verilog over a six-cell library.

use std::fmt;
use std::io::{self, Write};

use crate::aig::{Aig, Lit};

pub const LIBRARY: &str = r#"library (cells) {
  cell (BUF) { pin (A) { direction : input; } pin (Y) { direction : output; function : "A"; } }
  cell (INV) { pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }
  cell (AND2) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "A & B"; }
  }
  cell (AND2B) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "A & !B"; }
  }
  cell (NOR2) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "!(A | B)"; }
  }
  cell (DFF) {
    ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }
    pin (D) { direction : input; } pin (CK) { direction : input; clock : true; }
    pin (Q) { direction : output; function : "IQ"; }
  }
}
"#;

pub fn aiger(aig: &Aig, out: &mut impl Write) -> io::Result<()> {
    let (registers, gates) = (aig.registers.len(), aig.gates.len());
    let last = aig.first_gate() + gates - 1;
    writeln!(out, "aig {last} {} {registers} {} {gates}", aig.inputs, aig.outputs.len())?;
    for lit in aig.registers.iter().chain(&aig.outputs) {
        writeln!(out, "{lit}")?;
    }
    for (variable, &[high, low]) in (aig.first_gate()..).zip(&aig.gates) {
        for mut delta in [2 * variable as Lit - high, high - low] {
            while delta >= 0x80 {
                out.write_all(&[delta as u8 | 0x80])?;
                delta >>= 7;
            }
            out.write_all(&[delta as u8])?;
        }
    }
    (0..registers).try_for_each(|register| writeln!(out, "l{register} r{register}"))
}

/// The net of a literal's variable.
struct Net<'a>(&'a Aig, Lit);

impl fmt::Display for Net<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self.1 as usize / 2 {
            0 => f.write_str("1'b0"),
            input if input <= self.0.inputs => write!(f, "i[{}]", input - 1),
            variable => write!(f, "n{variable}"),
        }
    }
}

pub fn verilog(aig: &Aig, out: &mut impl Write) -> io::Result<()> {
    let net = |lit| Net(aig, lit);
    let buffer = |lit: Lit| ["BUF", "INV"][lit as usize & 1];
    writeln!(out, "module top (clock, i, o);\n  input clock;")?;
    writeln!(out, "  input [{}:0] i;\n  output [{}:0] o;", aig.inputs - 1, aig.outputs.len() - 1)?;
    for variable in aig.inputs + 1..aig.first_gate() + aig.gates.len() {
        writeln!(out, "  wire n{variable};")?;
    }
    for (variable, &[a, b]) in (aig.first_gate()..).zip(&aig.gates) {
        let cell = ["AND2", "AND2B", "NOR2"][((a & 1) + (b & 1)) as usize];
        let (a, b) = if a & 1 == 1 { (net(b), net(a)) } else { (net(a), net(b)) };
        writeln!(out, "  {cell} g{variable} (.A({a}), .B({b}), .Y(n{variable}));")?;
    }
    for (index, &next) in aig.registers.iter().enumerate() {
        writeln!(out, "  wire d{index};\n  {} b{index} (.A({}), .Y(d{index}));", buffer(next), net(next))?;
        writeln!(out, "  DFF r{index} (.D(d{index}), .CK(clock), .Q(n{}));", aig.inputs + 1 + index)?;
    }
    for (index, &lit) in aig.outputs.iter().enumerate() {
        writeln!(out, "  {} p{index} (.A({}), .Y(o[{index}]));", buffer(lit), net(lit))?;
    }
    writeln!(out, "endmodule")
}
