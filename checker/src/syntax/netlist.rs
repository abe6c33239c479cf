//! Tells a file's format by its content, and takes it from bytes to modules.

use std::cell::OnceCell;
use std::path::Path;
use std::sync::Arc;

use memchr::memchr;

use super::limits::{Limit, Limits};
use super::list::List;
use super::module::Module;
use super::names::matches_any;
use super::opener::{Opener, Text};
use super::source::Source;
use super::{aiger, bench, blif, liberty, verilog};
use crate::claim::{Digest, Reading};
use crate::error::{InputError, Result};
use crate::text::text;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    Aiger,
    Bench,
    Blif,
    Verilog,
    Liberty,
}

/// The modules of a side or of a library. A netlist has at least one.
pub(crate) struct Netlist {
    pub format: Format,
    pub modules: Vec<Module>,
    pub caveats: Vec<String>,
    /// The name and the digest of each other file that was read, each time that it was.
    pub opened: Vec<(String, Digest)>,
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

/// Whether a file is to be read as a list: it has the name of one, and is no netlist.
fn is_list((name, bytes): Text, limits: &Limits) -> bool {
    let name = name.to_ascii_lowercase();
    let alone =
        || Netlist::parse(&List::of((&name, bytes)), &mut Opener::new(limits, Some(&[]), &[]), &[], limits);
    name.trim_end_matches(".gz").ends_with(".f") && alone().is_err()
}

impl Netlist {
    /// Reads one side: `source`, the files called `more`, and all that they name. Those come from
    /// `held` if it is given. A `source` that is not on disk can name none that is.
    pub fn read(
        source: &Source,
        more: &[String],
        held: Option<&[Arc<Source>]>,
        reading: &Reading,
        limits: &Limits,
    ) -> Result<Netlist> {
        let (content, room) =
            (source.content(limits)?, vec![OnceCell::new(); limits.get(Limit::Files) as usize]);
        let held = held.or((more.is_empty() && !Path::new(&source.name).exists()).then_some(&[]));
        let (file, mut opener, mut list) =
            ((&*source.name, &*content), Opener::new(limits, held, &room), List::default());
        if is_list(file, limits) {
            list.read(file, &mut opener, 0)?;
        } else {
            list.files.push((file, false));
        }
        for name in more {
            list.files.push((opener.open(name, "", 0)?, false));
        }
        if list.files.is_empty() {
            return Err(InputError::new(file.0, 0, "lists no file", "name the netlists in it"));
        }
        let defines = list.defines.iter().map(|&(name, value)| format!("{}={}", text(name), text(value)));
        let defines = defines.collect::<Vec<_>>().join(", ");
        list.defines.extend(reading.defines.iter().map(|(name, value)| (name.as_bytes(), value.as_bytes())));
        opener.folders = std::mem::take(&mut list.folders);
        let mut netlist = Netlist::parse(&list, &mut opener, &reading.boxes, limits)?;
        netlist
            .caveats
            .extend((!defines.is_empty()).then(|| format!("list defines these macros: {defines}")));
        Ok(Netlist { opened: opener.opened, ..netlist })
    }

    /// The first file tells the format of all.
    fn parse<'a>(
        list: &List<'a>,
        opener: &mut Opener<'a>,
        boxes: &[String],
        limits: &'a Limits,
    ) -> Result<Netlist> {
        let ((file, bytes), _) = list.files[0];
        let no_circuit = || {
            let cause = if bytes.trim_ascii().is_empty() { "is empty" } else { "holds no circuit" };
            InputError::new(file, 0, cause, "give a netlist in AIGER, BLIF, BENCH or structural Verilog")
        };
        let format = match format(bytes) {
            found if list.files.len() > 1 && found != Some(Format::Blif) => Format::Verilog,
            found => found.ok_or_else(no_circuit)?,
        };
        let (mut modules, caveats) = match format {
            Format::Aiger => (vec![aiger::read(file, bytes, limits)?], Vec::new()),
            Format::Bench => (vec![bench::read(file, bytes, limits)?], Vec::new()),
            Format::Verilog => verilog::read(list, opener, boxes, limits)?,
            _ => Default::default(),
        };
        for &((file, bytes), is_spare) in list.files.iter().filter(|_| format == Format::Blif) {
            modules.extend(
                blif::read(file, bytes, limits)?.into_iter().map(|model| Module { is_spare, ..model }),
            );
        }
        let is_chosen = |model: &&mut Module| format == Format::Blif && matches_any(boxes, &model.name);
        modules.iter_mut().filter(is_chosen).for_each(Module::choose_as_box);
        if modules.is_empty() {
            Err(no_circuit())
        } else {
            Ok(Netlist { format, modules, caveats, opened: Vec::new() })
        }
    }

    pub fn read_library(source: &Source, boxes: &[String], limits: &Limits) -> Result<Netlist> {
        let mut modules = liberty::read(&source.name, &source.content(limits)?, limits)?;
        modules.iter_mut().filter(|cell| matches_any(boxes, &cell.name)).for_each(Module::choose_as_box);
        Ok(Netlist { format: Format::Liberty, modules, caveats: Vec::new(), opened: Vec::new() })
    }

    pub fn has_modules(&self) -> bool {
        matches!(self.format, Format::Blif | Format::Verilog)
    }
}
