//! Structural Verilog (spec/circuits.md, "Verilog"): the modules of a side's files, statement by statement.

mod bit;
mod declarations;
mod expression;
mod instance;
mod lexer;
mod literal;
mod parameters;
mod parser;
mod ports;
mod term;
mod value;

use std::collections::HashMap;

use declarations::net_type;
use lexer::{Kind, Lexer};
use parser::{Late, Parser, Scope};

use super::limits::{Budget, Limit, Limits};
use super::list::List;
use super::module::Module;
use super::names::matches_any;
use super::opener::Opener;
use crate::error::Result;
use crate::logic::Lit;
use crate::text::text;

/// The first line of a netlist that `eclor elaborate` wrote.
pub const ELABORATED: &str = "// Elaborated from RTL for eclor";
/// A line of its header if the RTL had initial values that it has not kept.
pub const WITHOUT_INITIAL: &str = "// initial values: dropped";

/// The modules of the files, and their caveats. `boxes` are the patterns of `--blackbox`.
///
/// If some net is used before its declaration, all is read again, with those nets declared first.
pub(crate) fn read<'a>(
    list: &List<'a>,
    opener: &mut Opener<'a>,
    boxes: &[String],
    limits: &'a Limits,
) -> Result<(Vec<Module>, Vec<String>)> {
    let (mut late, opened) = (HashMap::<usize, Vec<Late>>::new(), opener.opened.len());
    loop {
        let is_last = !late.is_empty();
        opener.rewind(opened);
        let mut parser = Parser::new(Lexer::new(Budget::new("", &[], limits), &list.defines, opener));
        let mut modules = Vec::new();
        for &(file, is_spare) in &list.files {
            parser.lexer.start(file);
            parser.advance()?;
            while parser.token.kind != Kind::End {
                if parser.accept(";")? {
                    continue;
                }
                let early = late.remove(&modules.len()).unwrap_or_default();
                let module = Module { is_spare, ..parser.definition(&early, boxes)? };
                if !parser.scope.late.is_empty() {
                    late.insert(modules.len(), std::mem::take(&mut parser.scope.late));
                }
                modules.push(module);
                parser.lexer.budget.check(
                    Limit::Modules,
                    modules.len(),
                    "the number of modules",
                    parser.token.line,
                )?;
            }
        }
        if is_last || late.is_empty() {
            let mut caveats = parser.lexer.caveats();
            // Format 1's assumptions are frozen for files that have none of Yosys's cells.
            let is_elaborated = |bytes: &[u8]| {
                bytes.starts_with(ELABORATED.as_bytes()) && memchr::memmem::find(bytes, b"\\$_").is_some()
            };
            if list.files.iter().any(|((_, bytes), _)| is_elaborated(bytes)) {
                caveats.push("was made from RTL by Yosys, whose reading of the sources is trusted".into());
                if list
                    .files
                    .iter()
                    .any(|((_, bytes), _)| memchr::memmem::find(bytes, WITHOUT_INITIAL.as_bytes()).is_some())
                {
                    caveats.push("lacks the initial values of that RTL, so no netlist need have them".into());
                }
            }
            return Ok((modules, caveats));
        }
    }
}

impl Parser<'_, '_> {
    /// A module that cannot be read keeps the reason, which is an error only if the module is used.
    fn definition(&mut self, early: &[Late], boxes: &[String]) -> Result<Module> {
        let end = match self.peek() {
            b"module" | b"macromodule" => "endmodule",
            b"primitive" => "endprimitive",
            _ => return Err(self.unexpected("`module`")),
        };
        let file = self.lexer.budget.file;
        self.lexer.in_module = true;
        let keyword = self.advance()?;
        self.module = Module::new(&text(self.token.text), file, keyword.line);
        self.module.is_chosen = matches_any(boxes, &self.module.name);
        (self.module.is_box, self.scope) = (keyword.black_box || self.module.is_chosen, Scope::default());
        self.depth = 0;

        self.name()?;
        early.iter().try_for_each(|&(name, range, signed)| self.new_net(name, range, signed).map(drop))?;
        if let Err(fault) = self.contents(end) {
            let first = self.module.fault.get_or_insert(fault.clone()).clone();
            if self.lexer.budget.is_broken() {
                return Err(fault);
            }
            self.recover(end).map_err(|_| first)?;
        }
        self.lexer.in_module = false;
        self.expect(end)?;
        if self.accept(":")? {
            self.name()?;
        }
        self.module.instance_names.drop_table();
        Ok(std::mem::take(&mut self.module))
    }

    fn contents(&mut self, end: &str) -> Result<()> {
        if end == "endprimitive" && !self.module.is_chosen {
            let remedy = format!(
                "give --blackbox {}, or give the cells that use it with --lib and list their Verilog after -v in a file list",
                self.module.name
            );
            return Err(self.error("a user-defined primitive is not read", &remedy));
        }
        self.header()?;
        let mut operands = Vec::new();
        while self.peek() != end.as_bytes() {
            self.module.at = self.token.line;
            self.item(&mut operands)?;
            self.module.fault.clone().map_or(Ok(()), Err)?;
        }
        self.refuse_used_variables()?;
        self.attach_overrides()?;
        self.ports()
    }

    /// After a fault, goes on to `end` and notes the declarations on the way: one may mend the fault.
    fn recover(&mut self, end: &str) -> Result<()> {
        while self.peek() != end.as_bytes() {
            self.depth = 0;
            let is_read = match self.peek() {
                _ if self.token.kind == Kind::End || self.lexer.budget.is_broken() => {
                    return self.expect(end);
                }
                b"parameter" | b"localparam" => self.parameters(";").is_ok(),
                b"input" | b"output" | b"inout" => self.declarations().is_ok(),
                keyword => net_type(keyword).is_some() && self.declarations().is_ok(),
            };
            if !is_read && self.peek() != end.as_bytes() {
                self.skip()?;
            }
        }
        Ok(())
    }

    fn item(&mut self, operands: &mut Vec<Lit>) -> Result<()> {
        let keyword = self.peek();
        match keyword {
            b"input" | b"output" | b"inout" => self.declarations(),
            b"parameter" | b"localparam" => self.parameters(";"),
            b"specify" => self.skip_past("endspecify"),
            b"module" => Err(self.unexpected("`endmodule`")),
            _ if self.token.kind == Kind::End => Err(self.unexpected("`endmodule`")),
            // Of a black box, only the ports and the parameters count.
            b"function" if self.module.is_box => self.skip_past("endfunction"),
            b"task" if self.module.is_box => self.skip_past("endtask"),
            _ if self.module.is_box || keyword == b";" => self.skip(),
            _ if net_type(keyword).is_some() => self.declarations(),
            b"reg" | b"integer" | b"real" | b"realtime" | b"time" | b"event" | b"genvar" => self.variables(),
            b"assign" => {
                self.advance()?;
                self.skip_delay()?;
                self.list(";", Self::assignment)
            }
            b"defparam" => {
                self.advance()?;
                self.list(";", Self::defparam)
            }
            _ => match instance::primitive(keyword) {
                Some(primitive) => {
                    self.advance()?;
                    self.skip_delay()?;
                    self.list(";", |parser| parser.gate(primitive, operands))
                }
                None => {
                    if self.module.types.find(keyword).is_none() {
                        self.refuse_keyword()?;
                    }
                    self.instances()
                }
            },
        }
    }
}
