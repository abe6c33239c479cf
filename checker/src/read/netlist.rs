//! Tells a file's format by its content, and takes it from bytes to a design.

use super::design::Design;
use super::error::{InputError, Result};
use super::hierarchy::{Hierarchy, find_top};
use super::library::Library;
use super::limits::Limits;
use super::module::Module;
use super::source::Source;
use super::{aiger, bench, blif, flatten, liberty, verilog};

#[derive(Clone, Copy, PartialEq, Eq)]
enum Format {
    Aiger,
    Bench,
    Blif,
    Verilog,
    Liberty,
}

/// The modules of a file. A netlist has at least one.
pub(super) struct Netlist {
    format: Format,
    pub modules: Vec<Module>,
}

/// The first line that is neither blank nor a `#` comment decides.
fn format(bytes: &[u8]) -> Option<Format> {
    let mut lines = bytes.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii);
    let line = lines.find(|line| line.first().is_some_and(|&byte| byte != b'#'))?;
    let starts =
        |word: &str| line.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()));
    Some(match line {
        _ if matches!(bytes, [b'a', b'a' | b'i', b'g', b' ', b'0'..=b'9', ..]) => Format::Aiger,
        [b'.', ..] => Format::Blif,
        [b'/' | b'`' | b'(', ..] => Format::Verilog,
        _ if ["module ", "module\t", "macromodule", "primitive "].into_iter().any(starts)
            || line == b"module" =>
        {
            Format::Verilog
        }
        _ if starts("input") || starts("output") || line.contains(&b'=') => Format::Bench,
        _ if starts("library") => Format::Liberty,
        _ => return None,
    })
}

impl Netlist {
    pub fn read(source: &Source, limits: &Limits) -> Result<Netlist> {
        let (file, bytes) = (&source.name, source.content(limits)?);
        let format = format(&bytes).unwrap_or(Format::Liberty);
        let modules = match format {
            Format::Aiger => vec![aiger::read(file, &bytes, limits)?],
            Format::Bench => vec![bench::read(file, &bytes, limits)?],
            Format::Blif => blif::read(file, &bytes, limits)?,
            Format::Verilog => verilog::read(file, &bytes, limits)?,
            Format::Liberty => Vec::new(),
        };
        if modules.is_empty() {
            let cause = if bytes.trim_ascii().is_empty() { "is empty" } else { "holds no circuit" };
            return Err(InputError::new(
                file,
                0,
                cause,
                "give a netlist in AIGER, BLIF, BENCH or structural Verilog",
            ));
        }
        Ok(Netlist { format, modules })
    }

    pub fn read_library(source: &Source, limits: &Limits) -> Result<Netlist> {
        Ok(Netlist {
            format: Format::Liberty,
            modules: liberty::read(&source.name, &source.content(limits)?, limits)?,
        })
    }

    pub fn has_modules(&self) -> bool {
        matches!(self.format, Format::Blif | Format::Verilog)
    }

    pub fn design(self, top: Option<&str>, library: &Library, limits: &Limits) -> Result<Design> {
        // In BLIF the first model is the top.
        let chosen = self.format == Format::Verilog || (self.format == Format::Blif && top.is_some());
        let top = if chosen { find_top(&self.modules, top, library)? } else { 0 };
        let mut design = flatten::flatten(&Hierarchy::new(self.modules, top, library, limits)?)?;
        design.is_verilog = self.format == Format::Verilog;
        Ok(design)
    }
}
