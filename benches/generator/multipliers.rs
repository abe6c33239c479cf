//! Writes pairs of multipliers of different architecture, and lists them for the benchmark.
//!
//! `cargo run --release --example multipliers -- DIR` writes the circuits, `DIR/pairs.tsv` and `DIR/faults.tsv`.

mod arithmetic;

use std::path::PathBuf;
use std::{fs, io};

use clap::Parser;

use arithmetic::{ADDERS, Adder, Architecture, Circuit, TREES, Tree};

/// Writes pairs of multipliers of different architecture, and faulty ones
#[derive(Parser)]
struct Arguments {
    /// Where the files go
    folder: PathBuf,
    /// How many multipliers of 32 bits get a fault each
    #[arg(long, default_value_t = 200)]
    faults: usize,
}

fn main() -> io::Result<()> {
    let Arguments { folder, faults } = Arguments::parse();
    fs::create_dir_all(&folder)?;
    let row = |suite: &str, name: String, circuits: [&Circuit; 2], expected: &str| {
        let files = ["golden", "revised"].map(|side| format!("{name}.{side}.aag"));
        files
            .iter()
            .zip(circuits)
            .try_for_each(|(file, circuit)| fs::write(folder.join(file), circuit.aiger()))?;
        io::Result::Ok(format!("{suite}\t{name}\t{}\t{}\t{expected}\t--match order\n", files[0], files[1]))
    };
    let plain = Architecture { digit: 1, tree: Tree::Dadda, adder: Adder::BrentKung };
    let booth = Architecture { digit: 2, tree: Tree::Wallace, adder: Adder::KoggeStone };
    let nth = |n: usize| Architecture { digit: 1 + n % 3, tree: TREES[n % 4], adder: ADDERS[n % 7] };
    let (mut pairs, mut faulty) = (String::new(), String::new());
    for width in [32, 64, 128] {
        let [golden, revised] = [plain, booth].map(|how| Circuit::multiplier(width, false, how));
        pairs += &row("widths", format!("mul{width}"), [&golden, &revised], "equivalent")?;
    }
    for n in 0..28 {
        let (Architecture { digit, tree, adder }, width) = (nth(n), 17 + n);
        let [golden, revised] = [plain, nth(n)].map(|how| Circuit::multiplier(width, n % 5 < 2, how));
        let name = format!("mul{width}_radix{}_{tree:?}_{adder:?}", 1 << digit).to_lowercase();
        pairs += &row("variety", name, [&golden, &revised], "equivalent")?;
    }
    for n in 0..faults {
        let [golden, revised] = [plain, nth(n)].map(|how| Circuit::multiplier(32, n % 5 < 2, how));
        faulty += &row("faults", format!("fault{n}"), [&golden, &revised.with_fault(n as u64)], "different")?;
    }
    fs::write(folder.join("pairs.tsv"), pairs)?;
    fs::write(folder.join("faults.tsv"), faulty)
}
