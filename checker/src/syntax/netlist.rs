//! Tells a file's format by its content, and takes it from bytes to modules.

use memchr::memchr;

use super::limits::Limits;
use super::module::Module;
use super::source::Source;
use super::{aiger, bench, blif, liberty, verilog};
use crate::error::{InputError, Result};

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Aiger,
    Bench,
    Blif,
    Verilog,
    Liberty,
}

/// The modules of a file. A netlist has at least one.
pub(crate) struct Netlist {
    pub format: Format,
    pub modules: Vec<Module>,
    pub caveats: Vec<String>,
}

/// The first line that is neither blank nor a `#` comment decides.
fn format(bytes: &[u8]) -> Option<Format> {
    if matches!(bytes, [b'a', b'a' | b'i', b'g', b' ', b'0'..=b'9', ..]) {
        return Some(Format::Aiger);
    }
    let mut rest = bytes.trim_ascii_start();
    while rest.starts_with(b"#") {
        rest = rest[memchr(b'\n', rest)?..].trim_ascii_start();
    }
    let line = &rest[..memchr(b'\n', rest).unwrap_or(rest.len())];
    let word = line.split(|byte| !byte.is_ascii_alphanumeric() && *byte != b'_').next()?;
    let is_port = word.eq_ignore_ascii_case(b"input") || word.eq_ignore_ascii_case(b"output");
    match (line.first()?, word) {
        (b'.', _) => Some(Format::Blif),
        (b'/' | b'`' | b'(', _) | (_, b"module" | b"macromodule" | b"primitive") => Some(Format::Verilog),
        _ => (is_port || line.contains(&b'=')).then_some(Format::Bench),
    }
}

impl Netlist {
    pub fn read(source: &Source, limits: &Limits) -> Result<Netlist> {
        let (file, bytes) = (&source.name, source.content(limits)?);
        let no_circuit = || {
            let cause = if bytes.trim_ascii().is_empty() { "is empty" } else { "holds no circuit" };
            InputError::new(file, 0, cause, "give a netlist in AIGER, BLIF, BENCH or structural Verilog")
        };
        let format = format(&bytes).ok_or_else(no_circuit)?;
        let (modules, caveats) = match format {
            Format::Aiger => (vec![aiger::read(file, &bytes, limits)?], Vec::new()),
            Format::Bench => (vec![bench::read(file, &bytes, limits)?], Vec::new()),
            Format::Blif => (blif::read(file, &bytes, limits)?, Vec::new()),
            _ => verilog::read(file, &bytes, limits)?,
        };
        if modules.is_empty() { Err(no_circuit()) } else { Ok(Netlist { format, modules, caveats }) }
    }

    pub fn read_library(source: &Source, limits: &Limits) -> Result<Netlist> {
        let modules = liberty::read(&source.name, &source.content(limits)?, limits)?;
        Ok(Netlist { format: Format::Liberty, modules, caveats: Vec::new() })
    }

    pub fn has_modules(&self) -> bool {
        matches!(self.format, Format::Blif | Format::Verilog)
    }
}
