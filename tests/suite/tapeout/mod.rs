//! The tools around a netlist's verdict: register maps, diagnosis and the OpenROAD flow.

mod diagnosis;
mod faults;
mod flow;
mod matching;
mod netlist;

use crate::programs::Desk;

const LIBRARY: &str = r#"library (cells) {
  cell (INV) { pin (A) { direction : input; } pin (Y) { direction : output; function : "!A"; } }
  cell (AND2) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "A & B"; }
  }
  cell (NAND2) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "!(A & B)"; }
  }
  cell (OR2) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "A | B"; }
  }
  cell (XOR2) {
    pin (A) { direction : input; } pin (B) { direction : input; }
    pin (Y) { direction : output; function : "A ^ B"; }
  }
  cell (DFF) {
    ff (IQ, IQN) { next_state : "D"; clocked_on : "CK"; }
    pin (D) { direction : input; } pin (CK) { direction : input; }
    pin (Q) { direction : output; function : "IQ"; }
  }
}"#;

/// A two-bit accumulator, and a flag that has nothing to do with it.
const ACCUMULATOR: &str = include_str!("../../../docs/examples/accumulator/golden.v");

const FILES: &str = "golden.v revised.v --lib cells.lib";

/// A desk with the library, the accumulator, and a copy of it with some text replaced.
fn accumulators(changes: &[(&str, &str)]) -> Desk {
    let desk = Desk::new();
    desk.write("cells.lib", LIBRARY);
    desk.write("golden.v", ACCUMULATOR);
    let change = |text: String, &(old, new): &(&str, &str)| {
        assert!(text.contains(old), "{old}");
        text.replace(old, new)
    };
    desk.write("revised.v", changes.iter().fold(ACCUMULATOR.into(), change));
    desk
}
