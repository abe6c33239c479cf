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
const ACCUMULATOR: &str = "\
module top (input clock, input [1:0] a, input [3:0] mode, output [1:0] sum, output idle);
  wire [1:0] next;
  wire carry, half, low, high;
  XOR2 add0 (.A(a[0]), .B(sum[0]), .Y(next[0]));
  AND2 carry0 (.A(a[0]), .B(sum[0]), .Y(carry));
  XOR2 half1 (.A(a[1]), .B(sum[1]), .Y(half));
  XOR2 add1 (.A(half), .B(carry), .Y(next[1]));
  DFF low_bit (.CK(clock), .D(next[0]), .Q(sum[0]));
  DFF high_bit (.CK(clock), .D(next[1]), .Q(sum[1]));
  OR2 any_low (.A(mode[0]), .B(mode[1]), .Y(low));
  OR2 any_high (.A(mode[2]), .B(mode[3]), .Y(high));
  NAND2 flag (.A(low), .B(high), .Y(idle));
endmodule
";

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
