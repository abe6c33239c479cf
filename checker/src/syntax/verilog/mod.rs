//! Structural Verilog (spec/circuits.md, "Verilog"): modules, their headers and their declarations.

mod bit;
mod expression;
mod instance;
mod lexer;
mod literal;
mod parser;
mod term;
mod value;

use bit::Bit;
use lexer::{Kind, Lexer};
use parser::{Parser, Scope};
use term::{Op, Term};

use super::library::is_supply_name;
use super::limits::{Budget, Limit, Limits};
use super::module::{Direction, Drive, Module};
use crate::error::Result;
use crate::logic::Lit;
use crate::text::{excerpt, text};

/// The first line of a netlist that `eclor elaborate` wrote.
pub const ELABORATED: &str = "// Elaborated from RTL for eclor";

const BEHAVIOURAL: &str = "always always_comb always_ff always_latch initial reg integer real realtime time event \
    function task generate genvar for if case begin";
const ANALOGUE: &str = "wand wor triand trior tri0 tri1 trireg pullup pulldown nmos pmos cmos rnmos rpmos rcmos \
    tran tranif0 tranif1 rtran rtranif0 rtranif1";

fn is_in(keywords: &str, word: &[u8]) -> bool {
    keywords.split(' ').any(|keyword| keyword.as_bytes() == word)
}

fn direction(keyword: &[u8]) -> Option<Direction> {
    match keyword {
        b"input" => Some(Direction::Input),
        b"output" => Some(Direction::Output),
        b"inout" => Some(Direction::Inout),
        _ => None,
    }
}

/// What a declaration says of each name in it.
#[derive(Default)]
struct Declaration {
    init: Option<Vec<u8>>,
    direction: Option<Direction>,
    supply: Option<bool>,
    /// SystemVerilog's `logic`, on which `=` gives a first value and not a driver.
    variable: bool,
    signed: bool,
    range: Option<(i32, i32)>,
}

/// The modules of a file, and its caveats.
pub(crate) fn read(file: &str, bytes: &[u8], limits: &Limits) -> Result<(Vec<Module>, Vec<String>)> {
    let mut lexer = Lexer::new(bytes, Budget::new(file, bytes, limits));
    let token = lexer.next()?;
    let (module, scope, terms, literals, parts, bits) = Default::default();
    let mut parser = Parser { lexer, token, module, scope, terms, literals, parts, bits, depth: 0 };
    let mut modules = Vec::new();
    while parser.token.kind != Kind::End {
        if !parser.accept(";")? {
            modules.push(parser.definition()?);
            limits.check(
                Limit::Modules,
                modules.len() as u64,
                "the number of modules",
                file,
                parser.token.line,
            )?;
        }
    }
    let mut caveats = parser.lexer.caveats();
    // Format 1's assumptions are frozen for files that have none of Yosys's cells.
    if bytes.starts_with(ELABORATED.as_bytes()) && memchr::memmem::find(bytes, b"\\$_").is_some() {
        caveats.push("was made from RTL by Yosys, whose reading of the sources is trusted".into());
    }
    Ok((modules, caveats))
}

impl Parser<'_> {
    /// A module that cannot be read keeps the reason, which is an error only if the module is used.
    fn definition(&mut self) -> Result<Module> {
        let end = match self.peek() {
            b"module" | b"macromodule" => "endmodule",
            b"primitive" => "endprimitive",
            _ => return Err(self.unexpected("`module`")),
        };
        let keyword = self.advance()?;
        self.module = Module::new(&text(self.token.text), self.lexer.budget.file, keyword.line);
        (self.module.is_box, self.scope, self.depth) = (keyword.black_box, Scope::default(), 0);

        self.name()?;
        let outcome = if end == "endmodule" {
            self.contents()
        } else {
            Err(self.behavioural("a user-defined primitive"))
        };
        match outcome {
            Ok(()) => self.expect(end)?,
            Err(fault) if self.lexer.budget.is_broken() || self.skip_past(end).is_err() => return Err(fault),
            Err(fault) => self.module.fault = Some(fault),
        }
        if self.accept(":")? {
            self.name()?;
        }
        self.module.instance_names.drop_table();
        Ok(std::mem::take(&mut self.module))
    }

    fn contents(&mut self) -> Result<()> {
        self.header()?;
        let mut operands = Vec::new();
        while self.peek() != b"endmodule" {
            self.module.at = self.token.line;
            self.item(&mut operands)?;
        }
        self.attach_overrides()?;
        self.ports()
    }

    fn header(&mut self) -> Result<()> {
        if self.accept("#")? {
            self.expect("(")?;
            if !self.accept(")")? {
                self.parameters(")")?;
            }
        }
        if self.accept("(")? {
            let mut declaration = None;
            self.list(")", |parser| {
                if direction(parser.peek()).is_some() {
                    declaration = Some(parser.declaration()?);
                } else if parser.peek() == b")" {
                    return Ok(());
                }
                parser.scope.header.push(parser.token.text);
                match &declaration {
                    Some(declaration) => parser.declare(declaration),
                    None => parser.name().map(drop),
                }
            })?;
        }
        self.expect(";")
    }

    fn item(&mut self, operands: &mut Vec<Lit>) -> Result<()> {
        let keyword = self.peek();
        match keyword {
            b"input" | b"output" | b"inout" => self.declarations(),
            b"parameter" | b"localparam" => self.parameters(";"),
            b"specify" => self.skip_past("endspecify"),
            b"module" => Err(self.unexpected("`endmodule`")),
            _ if self.token.kind == Kind::End => Err(self.unexpected("`endmodule`")),
            // Of a black box, only the ports count.
            b"function" if self.module.is_box => self.skip_past("endfunction"),
            b"task" if self.module.is_box => self.skip_past("endtask"),
            _ if self.module.is_box || keyword == b";" => self.advance().map(drop),
            b"wire" | b"tri" | b"uwire" | b"logic" | b"supply0" | b"supply1" => self.declarations(),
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

    fn refuse_keyword(&self) -> Result<()> {
        let (word, shown) = (self.peek(), excerpt(self.peek()));
        if is_in(BEHAVIOURAL, word) {
            return Err(self.behavioural(&format!("`{shown}`")));
        }
        if is_in(ANALOGUE, word) {
            let cause = format!("`{shown}` is not read: switches, pulls and wired nets have no meaning here");
            return Err(self.error(cause, "use gates, or put it inside a black box"));
        }
        Ok(())
    }

    fn declarations(&mut self) -> Result<()> {
        let declaration = self.declaration()?;
        self.list(";", |parser| parser.declare(&declaration))
    }

    /// The part of a declaration before its names.
    fn declaration(&mut self) -> Result<Declaration> {
        let mut declaration = Declaration {
            direction: direction(self.peek()),
            init: self.lexer.init.take(),
            ..Declaration::default()
        };
        if declaration.direction.is_some() {
            self.advance()?;
        }
        match self.peek() {
            b"wire" | b"tri" | b"uwire" => _ = self.advance()?,
            b"logic" => declaration.variable = self.accept("logic")?,
            b"reg" if self.module.is_box => declaration.variable = self.accept("reg")?,
            b"supply0" | b"supply1" => declaration.supply = Some(self.advance()?.text == b"supply1"),
            _ => self.refuse_keyword()?,
        }
        let _hint = self.accept("vectored")? || self.accept("scalared")?;
        declaration.signed = self.accept("signed")?;
        declaration.range = self.range()?;
        self.skip_delay()?;
        Ok(declaration)
    }

    /// One name of a declaration. A net may be declared again, as a port and as a wire, with the same range.
    fn declare(&mut self, declaration: &Declaration) -> Result<()> {
        self.module.at = self.token.line;
        let name = self.name()?;
        self.spend(declaration.range.map_or(0, |(left, right)| left.abs_diff(right) as usize))?;
        let number = self.module.declare(name, declaration.range);
        self.module.nets[number].signed |= declaration.signed;
        let net = self.module.nets[number];
        let other_direction =
            |direction| *self.scope.directions.entry(number).or_insert(direction) != direction;
        if net.range != declaration.range
            || declaration.direction.is_some_and(other_direction)
            || self.scope.parameters.contains_key(name)
        {
            let cause = format!("{} was declared or used differently before", excerpt(name));
            return Err(self.module.error(cause, "declare it in one way, before its first use"));
        }
        if let Some(value) = declaration.supply.filter(|_| !self.module.is_box) {
            self.scope.supplies.push(number);
            (0..net.width())
                .for_each(|offset| self.module.drive(net.bit(offset), Lit::FALSE ^ value, Drive::Strong));
        }
        let initial = declaration.init.as_ref().and_then(|init| literal::attribute_bits(init, net.width()));
        for (offset, bit) in initial.into_iter().flatten().enumerate() {
            if let Bit::Value(value) = bit {
                self.module.initial.push((net.bit(offset), value == Lit::TRUE));
            }
        }
        match self.peek() {
            b"[" => Err(self.behavioural("an array of nets")),
            b"=" if self.module.is_box => self.tokens().map(drop),
            b"=" if declaration.variable || declaration.direction.is_some() => {
                Err(self.behavioural("an initial value"))
            }
            b"=" => {
                self.advance()?;
                self.bits.clear();
                self.bits.extend((0..net.width()).map(|offset| Bit::Net(net.bit(offset))));
                self.assign()
            }
            _ => Ok(()),
        }
    }

    /// A list of parameters. One that is not a plain number may be declared but not used.
    fn parameters(&mut self, end: &str) -> Result<()> {
        let (mut integer, mut typed) = (false, false);
        self.list(end, |parser| {
            if parser.accept("parameter")? || parser.accept("localparam")? {
                integer = parser.accept("integer")?;
                typed = parser.accept("signed")? | parser.accept("real")? | parser.range()?.is_some();
            }
            let name = parser.name()?;
            parser.expect("=")?;
            let value = parser
                .parameter_value()?
                .filter(|(term, _)| !typed && (!integer || matches!(term.op, Op::Integer(_))));
            if parser.module.net_names.find(name).is_some()
                || parser.scope.parameters.insert(name, value).is_some()
            {
                return Err(
                    parser.error(format!("{} was declared or used before", excerpt(name)), "rename one")
                );
            }
            Ok(())
        })
    }

    fn parameter_value(&mut self) -> Result<Option<(Term, Vec<Bit>)>> {
        let is_text = self.token.text.starts_with(b"\"")
            || (self.token.kind == Kind::Number && self.token.text.contains(&b'.'));
        if is_text {
            return self.tokens().map(|_| None);
        }
        self.terms.clear();
        self.literals.clear();
        self.expression()?;
        Ok(match self.terms[..] {
            [term @ Term { op: Op::Integer(0..) | Op::Literal { fills: false, .. }, .. }] => {
                Some((term, self.literals.clone()))
            }
            _ => None,
        })
    }

    /// Makes the ports, in the order of the header. An input that is a supply net carries no signal.
    fn ports(&mut self) -> Result<()> {
        let (module, scope) = (&mut self.module, &mut self.scope);
        module.at = module.line;
        scope.supplies.sort_unstable();
        for &name in &scope.header {
            let declared = module
                .net_names
                .find(name)
                .and_then(|number| Some((number, *scope.directions.get(&number)?)));
            let Some((number, direction)) = declared else {
                return Err(module.error(
                    format!("port {} has no direction", excerpt(name)),
                    "declare it input, output or inout",
                ));
            };
            let supply = scope.supplies.binary_search(&number).is_ok() && direction != Direction::Output;
            let box_supply = module.is_box && direction != Direction::Output && is_supply_name(name);
            module.add_port(number, if supply || box_supply { Direction::Power } else { direction });
        }
        match scope.directions.keys().filter(|&&number| module.nets[number].port.is_none()).min() {
            Some(&number) => {
                module.at = module.lines[module.nets[number].first.index()];
                Err(module.error(
                    format!("port {} is not in the module's header", module.net_names.text(number)),
                    "add it there",
                ))
            }
            None => Ok(()),
        }
    }
}
