//! Prints two circuits as `eclor-check` elaborates them, for `eclor-verified` (spec/lean/README.md).

use std::io::{self, Write};

use clap::Parser;
use eclor_check::claim::{Binding, Extension};
use eclor_check::cli::{self, Exit, PairArgs};
use eclor_check::format::header_encoding;
use eclor_check::logic::Var;
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::{Miter, Side};

/// Prints the miter of two circuits, for eclor-verified
#[derive(Parser)]
#[command(name = "miter")]
struct Arguments {
    #[command(flatten)]
    pair: PairArgs,
}

fn main() -> std::process::ExitCode {
    cli::main(|arguments: Arguments| {
        let pair = arguments.pair.read(0)?.pair;
        cli::print(|out| {
            write(out, (&pair.miter, pair.machine.as_ref()), &pair.binding, pair.unmatched.len())
        })?;
        Ok(Exit::Success)
    })
}

/// Each line is a name and a list of numbers.
pub fn write(
    out: &mut dyn Write,
    (miter, machine): (&Miter, Option<&Machine>),
    binding: &Binding,
    unmatched: usize,
) -> io::Result<()> {
    let mut line = |name: &str, numbers: Vec<usize>| {
        write!(out, "{name} ")?;
        numbers.iter().try_for_each(|number| write!(out, " {number}"))?;
        writeln!(out)
    };
    let extension = &binding.settings.extension;
    line(
        "miter",
        vec![unmatched, miter.gates(Side::Golden).len(), (*extension == Extension::default()).into()],
    )?;
    line("binding", bytes(binding)?)?;
    line("extension", bytes(extension)?)?;
    line("free", (0..miter.inputs()).map(|input| miter.is_free(input).into()).collect())?;
    let gates = (0..miter.variables() as u32).filter_map(|var| miter.fanins(Var(var)));
    line("gates", gates.flatten().map(|lit| lit.index()).collect())?;
    line("points", miter.points().as_flattened().iter().map(|lit| lit.index()).collect())?;
    let Some(machine) = machine else { return line("machine", Vec::new()) };
    line(
        "machine",
        vec![machine.cycle_steps, machine.compared, machine.start, machine.ignore_unknown.into()],
    )?;
    let roles = machine.roles.iter().enumerate().flat_map(|(input, role)| match *role {
        Role::Shared => [0, 0, 0],
        Role::Clock => [1, 0, 0],
        Role::Reset(active) => [2, active.into(), 0],
        Role::State { register, next } => [3, register, next.index()],
        Role::Unknown => [4, (input < machine.golden_inputs).into(), 0],
        Role::Free => [5, machine.early_data.contains(&input).into(), 0],
    });
    line("roles", roles.collect())?;
    let registers = machine.registers.iter().enumerate().flat_map(|(index, register)| {
        [
            register.held.index(),
            register.initial.map_or(2, usize::from),
            (index < machine.golden_registers).into(),
        ]
    });
    line("registers", registers.collect())
}

/// A part of the header of a certificate.
fn bytes(part: &impl serde::Serialize) -> io::Result<Vec<usize>> {
    let bytes = bincode::serde::encode_to_vec(part, header_encoding()).map_err(io::Error::other)?;
    Ok(bytes.into_iter().map(usize::from).collect())
}
