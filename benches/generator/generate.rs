//! Writes an equivalent pair of circuits of any size, for the scale benchmarks.
//!
//! `cargo run --release --example generate -- deep 1000000 DIR` prints the pair's row for a
//! `pairs.tsv` in `DIR`.

mod aig;
mod shapes;
mod twin;
mod write;

use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use clap::{Parser, ValueEnum};

use shapes::Shape;
use twin::Twin;

#[derive(Clone, Copy, PartialEq, ValueEnum)]
enum Format {
    /// Binary AIGER
    Aig,
    /// Structural Verilog with one cell for each gate, over the library cells.lib
    V,
}

/// Writes an equivalent pair of circuits of any size
#[derive(Parser)]
struct Arguments {
    shape: Shape,
    /// Two-input AND gates in the golden circuit, at least; the revised one has about as many
    #[arg(value_parser = clap::value_parser!(u32).range(1..=200_000_000))]
    gates: u32,
    /// Where the files go
    folder: PathBuf,
    #[arg(long, default_value = "aig")]
    format: Format,
    /// The share of the operators that the revised circuit builds in another way
    #[arg(long, default_value_t = 50, value_name = "PERCENT", value_parser = clap::value_parser!(u8).range(..=100))]
    rewritten: u8,
    #[arg(long, default_value_t = 1)]
    seed: u64,
}

fn main() -> ExitCode {
    let arguments = Arguments::parse();
    match generate(&arguments) {
        Ok(row) => {
            println!("{row}");
            ExitCode::SUCCESS
        }
        Err(error) => {
            eprintln!("{}: {error}", arguments.folder.display());
            ExitCode::FAILURE
        }
    }
}

fn generate(arguments: &Arguments) -> io::Result<String> {
    let Arguments { shape, gates, folder, format, rewritten, seed } = arguments;
    let mut twin = Twin::new(*seed, *rewritten);
    shape.build(&mut twin, *gates as usize);

    fs::create_dir_all(folder)?;
    let (stem, extension) = (format!("{}{gates}", spelling(shape)), spelling(format));
    let files = ["golden", "revised"].map(|side| format!("{stem}.{side}.{extension}"));
    for (file, circuit) in files.iter().zip(twin.circuits()) {
        save(&folder.join(file), |out| match format {
            Format::Aig => write::aiger(circuit, out),
            Format::V => write::verilog(circuit, out),
        })?;
    }
    let mut options = "";
    if *format == Format::V {
        save(&folder.join("cells.lib"), |out| out.write_all(write::LIBRARY.as_bytes()))?;
        options = "--lib cells.lib";
    }
    Ok(format!("scale\t{stem}.{extension}\t{}\t{}\tequivalent\t{options}", files[0], files[1]))
}

fn spelling(value: &impl ValueEnum) -> String {
    value.to_possible_value().expect("no value is hidden").get_name().to_owned()
}

/// A file has its name only once it is whole, so a benchmark may reuse any that it finds.
fn save(path: &Path, write: impl FnOnce(&mut BufWriter<File>) -> io::Result<()>) -> io::Result<()> {
    let partial = path.with_extension("partial");
    let mut out = BufWriter::with_capacity(1 << 20, File::create(&partial)?);
    write(&mut out)?;
    out.flush()?;
    fs::rename(partial, path)
}
