//! The state that the parts of the Verilog reader share, and its steps from token to token.

use std::collections::HashMap;

use super::bit::Bit;
use super::lexer::{Kind, Lexer, Token};
use super::term::Term;
use crate::error::{InputError, Result};
use crate::syntax::constant::{Known, Value};
use crate::syntax::module::{Direction, Module};
use crate::text::excerpt;

pub(super) struct Parser<'a, 'o> {
    pub lexer: Lexer<'a, 'o>,
    /// The next token.
    pub token: Token<'a>,
    pub module: Module,
    pub scope: Scope<'a>,
    /// The expression at hand, each term after its operands.
    pub terms: Vec<Term>,
    /// The bits of its literals.
    pub literals: Vec<Bit>,
    /// The widths of the parts of its concatenations.
    pub parts: Vec<usize>,
    /// A stack of values, each least significant bit first.
    pub bits: Vec<Bit>,
    /// How many brackets are open.
    pub depth: usize,
}

/// What is known of the module at hand only until it ends.
#[derive(Default)]
pub(super) struct Scope<'a> {
    pub header: Vec<HeaderPort<'a>>,
    /// By the number of a net.
    pub directions: HashMap<usize, Direction>,
    pub supplies: Vec<usize>,
    /// The default value of each parameter.
    pub parameters: Known,
    /// The parameters that are set on instances: the instance, the line and the setting.
    pub overrides: Vec<(Vec<u8>, u32, Setting)>,
    /// The names of its variables.
    pub variables: Vec<Token<'a>>,
    /// The declarations that may have come after a use.
    pub late: Vec<Late<'a>>,
    /// The text that was skipped in the body of a box.
    pub skipped: Vec<u8>,
}

/// A net's name and its range, and whether it is signed.
pub(super) type Late<'a> = (&'a [u8], Option<(i32, i32)>, bool);

/// A net's name, and the indices that are selected from it.
pub(super) type Part<'a> = (&'a [u8], Option<(i32, i32)>);

pub(super) enum HeaderPort<'a> {
    Net(&'a [u8]),
    /// The port's name, which may be empty, and what it joins.
    Expression(&'a [u8], Vec<Part<'a>>),
}

#[derive(Clone)]
pub(super) struct Setting {
    /// `#0` and so on if it goes by position.
    pub name: String,
    pub value: Value,
    /// `NAME=value`, as it is written.
    pub text: String,
    pub by_defparam: bool,
}

const BEHAVIOURAL: &str = "always always_comb always_ff always_latch initial reg integer real realtime time event \
    function task generate genvar for if case begin";
const ANALOGUE: &str = "trireg nmos pmos cmos rnmos rpmos rcmos tran tranif0 tranif1 rtran rtranif0 rtranif1";

impl<'a, 'o> Parser<'a, 'o> {
    pub fn new(lexer: Lexer<'a, 'o>) -> Self {
        let token = Token { kind: Kind::End, text: b"", line: 0, black_box: false };
        let (module, scope, terms, literals, parts, bits) = Default::default();
        Parser { lexer, token, module, scope, terms, literals, parts, bits, depth: 0 }
    }

    #[inline]
    pub fn advance(&mut self) -> Result<Token<'a>> {
        Ok(std::mem::replace(&mut self.token, self.lexer.next()?))
    }

    /// The next token if it can be a keyword or a symbol, and otherwise nothing.
    #[inline]
    pub fn peek(&self) -> &'a [u8] {
        if matches!(self.token.kind, Kind::Word | Kind::Symbol) { self.token.text } else { b"" }
    }

    #[inline]
    pub fn accept(&mut self, text: &str) -> Result<bool> {
        let found = self.peek() == text.as_bytes();
        if found {
            self.advance()?;
        }
        Ok(found)
    }

    #[inline]
    pub fn expect(&mut self, text: &str) -> Result<()> {
        if self.accept(text)? { Ok(()) } else { Err(self.unexpected(&format!("`{text}`"))) }
    }

    #[inline]
    pub fn at_name(&self) -> bool {
        matches!(self.token.kind, Kind::Word | Kind::Escaped)
    }

    #[inline]
    pub fn name(&mut self) -> Result<&'a [u8]> {
        if self.at_name() { Ok(self.advance()?.text) } else { Err(self.unexpected("a name")) }
    }

    /// Reads `item` once, and again after each comma, and then `end`.
    #[inline]
    pub fn list(&mut self, end: &str, mut item: impl FnMut(&mut Self) -> Result<()>) -> Result<()> {
        item(self)?;
        while self.accept(",")? {
            item(self)?;
        }
        self.expect(end)
    }

    /// Passes over a token, and notes what else depends on it.
    pub fn skip(&mut self) -> Result<()> {
        self.module.has_defparam |= self.peek() == b"defparam";
        let token = self.advance()?;
        if self.module.is_box {
            self.scope.skipped.extend([token.kind as u8].iter().chain(token.text));
        }
        if self.module.is_chosen
            && token.kind != Kind::Symbol
            && (self.at_name() || self.peek() == b"#" || self.peek() == b"(")
        {
            self.module.types.insert(token.text);
        }
        Ok(())
    }

    /// Skips to just after the keyword `end`.
    pub fn skip_past(&mut self, end: &str) -> Result<()> {
        while self.token.kind != Kind::End && self.peek() != end.as_bytes() {
            self.skip()?;
        }
        self.expect(end)
    }

    /// The tokens up to the next comma, semicolon or closing bracket that is outside all brackets.
    pub fn tokens(&mut self) -> Result<Vec<Token<'a>>> {
        let (mut tokens, mut depth) = (Vec::new(), 0);
        loop {
            match self.peek() {
                b"," | b")" | b"]" | b"}" if depth == 0 => return Ok(tokens),
                b";" => return Ok(tokens),
                _ if self.token.kind == Kind::End => return Err(self.unexpected("`;`")),
                b"(" | b"[" | b"{" => depth += 1,
                b")" | b"]" | b"}" => depth -= 1,
                _ => {}
            }
            self.spend(2)?;
            tokens.push(self.advance()?);
        }
    }

    /// Delays change no logic.
    pub fn skip_delay(&mut self) -> Result<()> {
        match self.accept("#")? {
            true if self.accept("(")? => self.list(")", |parser| parser.tokens().map(drop)),
            true if self.token.kind == Kind::Number => self.advance().map(drop),
            true => self.name().map(drop),
            false => Ok(()),
        }
    }

    #[inline]
    pub fn spend(&mut self, amount: usize) -> Result<()> {
        self.lexer.budget.spend(amount, self.token.line)
    }

    /// An error on the line of the next token.
    pub fn error(&self, cause: impl Into<String>, remedy: &str) -> InputError {
        InputError::new(self.lexer.budget.file, self.token.line, cause, remedy)
    }

    pub fn unexpected(&self, wanted: &str) -> InputError {
        match self.token.kind {
            Kind::End => self.error(format!("the file ends where {wanted} should be"), "copy it again"),
            _ => self.error(
                format!("expected {wanted}, found `{}`", excerpt(self.token.text)),
                "only structural Verilog is read",
            ),
        }
    }

    pub fn behavioural(&self, what: &str) -> InputError {
        self.behavioural_at(what, self.token.line)
    }

    pub fn behavioural_at(&self, what: &str, line: u32) -> InputError {
        let remedy = format!(
            "make a netlist of it with `eclor elaborate FILE... --top MODULE -o golden.v`, or give --blackbox {} if that is not the top",
            self.module.name
        );
        InputError::new(self.lexer.budget.file, line, format!("{what} is behavioural code"), remedy)
    }

    /// Refuses the next token if it is a keyword that is not read.
    pub fn refuse_keyword(&self) -> Result<()> {
        let is_in = |keywords: &str| keywords.split(' ').any(|keyword| keyword.as_bytes() == self.peek());
        if is_in(BEHAVIOURAL) {
            return Err(self.behavioural(&format!("`{}`", excerpt(self.peek()))));
        }
        if is_in(ANALOGUE) {
            let cause = format!(
                "`{}` is not read: switches and stored charge have no meaning here",
                excerpt(self.peek())
            );
            return Err(
                self.error(cause, &format!("give --blackbox {} if that is not the top", self.module.name))
            );
        }
        Ok(())
    }
}
