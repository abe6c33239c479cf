//! A pair of the corpus's suite `rtl`, unpacked on a desk with the models of its cells.

use std::fs;

use crate::programs::{Desk, corpus};

/// Yosys makes no model of a cell that a state table describes.
const CLOCK_GATE: &str = "module CLKGATE_X1(input CK, E, output GCK);
  reg enabled;
  always @* if (!CK) enabled = E;
  assign GCK = CK & enabled;
endmodule\n";

pub struct Design {
    /// It has `golden.v`, `revised.v` and `cells.lib`.
    pub desk: Desk,
    /// The set-up flags.
    pub flags: String,
    /// The exit code that the pair must get.
    pub code: i32,
}

/// The fields of each row of the suite.
pub fn rows() -> Vec<Vec<String>> {
    let table = fs::read_to_string(corpus().join("goals.tsv")).unwrap();
    let rows = table.lines().filter(|line| line.starts_with("rtl\t"));
    rows.map(|line| line.split('\t').map(String::from).collect()).collect()
}

impl Design {
    pub fn new(name: &str) -> Design {
        let (desk, row) = (Desk::new(), rows().into_iter().find(|row| row[1] == name).unwrap());
        let (library, flags) = row[5].strip_prefix("--lib ").unwrap().split_once(' ').unwrap();
        for (from, to) in [(&*row[2], "golden.v"), (&row[3], "revised.v"), (library, "cells.lib")] {
            desk.run(&format!("gzip -cdf '{}' > {to}", corpus().join(from).display())).exits(0);
        }
        Design { desk, flags: format!("--lib cells.lib {flags}"), code: (row[4] == "different").into() }
    }

    /// What Icarus Verilog prints for a testbench and these files.
    pub fn simulate(&self, files: &str) -> String {
        if !self.desk.path("cells.v").exists() {
            let script = "read_liberty -ignore_miss_func cells.lib; write_verilog -noattr cells.v";
            self.desk.run(&format!("yosys -q -p '{script}'")).exits(0);
            self.desk.write("cells.v", self.desk.text("cells.v") + CLOCK_GATE);
        }
        self.desk.run(&format!("iverilog -s eclor_testbench {files} cells.v && vvp -n a.out")).exits(0).stdout
    }

    /// Whether each netlist itself gives the values that `test.v` expects.
    pub fn is_confirmed(&self, revised: &str) -> bool {
        ["-DGOLDEN test.v golden.v".into(), format!("-DREVISED test.v {revised}")]
            .iter()
            .all(|files| self.simulate(files).contains("\nconfirmed: "))
    }
}
