//! The state that the parts of the Verilog reader share, and its steps from token to token.

use std::collections::HashMap;

use super::bit::Bit;
use super::lexer::{Kind, Lexer, Token};
use super::term::Term;
use crate::error::{InputError, Result};
use crate::syntax::module::{Direction, Module};
use crate::text::excerpt;

pub(super) struct Parser<'a> {
    pub lexer: Lexer<'a>,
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
    /// The names in its header.
    pub header: Vec<&'a [u8]>,
    /// By the number of a net.
    pub directions: HashMap<usize, Direction>,
    pub supplies: Vec<usize>,
    /// The value of each parameter that is a plain number.
    pub parameters: HashMap<&'a [u8], Option<(Term, Vec<Bit>)>>,
    /// The parameters that are set on instances: the instance, the line and the setting.
    pub overrides: Vec<(Vec<u8>, u32, String)>,
}

impl<'a> Parser<'a> {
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

    /// Skips to just after the keyword `end`.
    pub fn skip_past(&mut self, end: &str) -> Result<()> {
        while self.token.kind != Kind::End && self.peek() != end.as_bytes() {
            self.advance()?;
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
        let remedy = "make a netlist of it with `eclor elaborate FILE... --top MODULE -o golden.v`";
        self.error(format!("{what} is behavioural code"), remedy)
    }
}
