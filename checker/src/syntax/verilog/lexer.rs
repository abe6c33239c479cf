//! Verilog's tokens. Comments, attributes and compiler directives end here.

use std::collections::{BTreeSet, HashMap, HashSet};

use memchr::{memchr, memchr_iter, memmem};

use crate::error::{InputError, Result};
use crate::syntax::limits::{Budget, Limit};
use crate::syntax::opener::{Opener, Text};
use crate::text::{excerpt, some_of, text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Kind {
    /// A keyword or a plain identifier.
    Word,
    /// An escaped identifier, without its backslash.
    Escaped,
    /// What starts with a digit.
    Number,
    /// The part of a literal after its apostrophe.
    Based,
    /// An operator, a bracket, a string or a system name.
    Symbol,
    End,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Token<'a> {
    pub kind: Kind,
    pub text: &'a [u8],
    pub line: u32,
    /// Whether an attribute before it declares a black box.
    pub black_box: bool,
}

/// Directives that change no logic.
const HARMLESS: &str = "celldefine endcelldefine nounconnected_drive suppress_faults nosuppress_faults \
    enable_portfaults disable_portfaults delay_mode_path delay_mode_distributed delay_mode_unit delay_mode_zero";

const OPERATORS: [&[u8]; 20] = [
    b"===", b"!==", b"<<<", b">>>", b"&&", b"||", b"==", b"!=", b"~&", b"~|", b"~^", b"^~", b"<<", b">>",
    b"<=", b">=", b"**", b"+:", b"-:", b"->",
];

/// One `ifdef: whether one of its branches was taken, and whether the current one is.
struct Condition {
    taken: bool,
    active: bool,
}

/// What follows a macro or an `include that is being read.
struct Suspended<'a> {
    rest: &'a [u8],
    source: &'a str,
    /// The file that is read in its place, if any.
    included: &'a str,
    /// If lines were counted there: the file and the line.
    place: Option<(&'a str, u32)>,
}

pub(super) struct Lexer<'a, 'o> {
    pub budget: Budget<'a>,
    /// False after `default_nettype none.
    pub implicit_nets: bool,
    /// The value of an `init` attribute before the last token.
    pub init: Option<Vec<u8>>,
    /// A module lies in one file: what it includes has the line of the `include, as a macro's text has.
    pub in_module: bool,
    opener: &'o mut Opener<'a>,
    rest: &'a [u8],
    /// The file that was opened last and is not yet at its end.
    source: &'a str,
    line: u32,
    counts_lines: bool,
    suspended: Vec<Suspended<'a>>,
    /// The files that have added to the budget.
    paid: HashSet<&'a str>,
    /// The text of each macro, or `None` if it has arguments.
    macros: HashMap<&'a [u8], Option<&'a [u8]>>,
    conditions: Vec<Condition>,
    /// The macros that a condition tested while they were not defined.
    undefined: BTreeSet<&'a [u8]>,
    /// Whether a comment asks synthesis tools to skip code.
    translate_off: bool,
}

fn in_word(byte: u8) -> bool {
    byte.is_ascii_alphanumeric() || byte == b'_' || byte == b'$'
}

impl<'a, 'o> Lexer<'a, 'o> {
    pub fn new(budget: Budget<'a>, defines: &[(&'a [u8], &'a [u8])], opener: &'o mut Opener<'a>) -> Self {
        let macros = defines.iter().map(|&(name, text)| (name, Some(text))).collect();
        let (init, in_module, rest, source, suspended, paid, conditions, undefined, translate_off) =
            Default::default();
        let (implicit_nets, line, counts_lines) = (true, 1, true);
        Lexer {
            budget,
            implicit_nets,
            init,
            in_module,
            opener,
            rest,
            source,
            line,
            counts_lines,
            suspended,
            paid,
            macros,
            conditions,
            undefined,
            translate_off,
        }
    }

    /// Goes on at the start of a file. Macros stay defined.
    pub fn start(&mut self, (name, bytes): Text<'a>) {
        (self.source, self.rest) = (name, bytes);
        if self.counts_lines {
            (self.budget.file, self.line) = (name, 1);
        }
        if self.paid.insert(name) {
            self.budget.allowance += 2 * bytes.len() as u64;
        }
    }

    /// Where another tool might see another circuit in the file, for the claim to state.
    pub fn caveats(&self) -> Vec<String> {
        let names = some_of(self.undefined.iter().map(|name| excerpt(name)));
        let macros = (!names.is_empty()).then(|| format!("is read with these macros undefined: {names}"));
        let skipped =
            self.translate_off.then(|| "is read whole, whatever its translate_off comments say".into());
        macros.into_iter().chain(skipped).collect()
    }

    fn error(&self, cause: impl Into<String>, remedy: &str) -> InputError {
        InputError::new(self.budget.file, self.line, cause, remedy)
    }

    #[inline]
    fn take(&mut self, length: usize) -> &'a [u8] {
        let taken;
        (taken, self.rest) = self.rest.split_at(length);
        taken
    }

    #[inline]
    fn span(&self, from: usize, belongs: impl Fn(u8) -> bool) -> usize {
        self.rest[from..].iter().position(|&byte| !belongs(byte)).map_or(self.rest.len(), |at| from + at)
    }

    /// Takes text that may span lines.
    fn pass(&mut self, length: usize) -> &'a [u8] {
        let text = self.take(length);
        if self.counts_lines {
            self.line = self.line.saturating_add(memchr_iter(b'\n', text).count() as u32);
        }
        text
    }

    fn active(&self) -> bool {
        self.conditions.last().is_none_or(|condition| condition.active)
    }

    pub fn next(&mut self) -> Result<Token<'a>> {
        let mut black_box = false;
        self.init = None;
        loop {
            let (kind, text) = match *self.rest {
                [b' ' | b'\t' | b'\r' | b'\n' | 0x0c, ..] => {
                    let ends_line = self.take(1)[0] == b'\n' && self.counts_lines;
                    self.line = self.line.saturating_add(u32::from(ends_line));
                    continue;
                }
                [b'a'..=b'z' | b'A'..=b'Z' | b'_', ..] => (Kind::Word, self.take(self.span(1, in_word))),
                [b'(', b'*', ..] if !self.rest[2..].trim_ascii_start().starts_with(b")") => {
                    black_box |= self.attribute()? && self.active();
                    continue;
                }
                [b'(' | b')' | b',' | b'.' | b';' | b'[' | b']', ..] => (Kind::Symbol, self.take(1)),
                [b'\\', b'!'..=0xff, ..] => {
                    (Kind::Escaped, &self.take(self.span(1, |byte| byte > b' '))[1..])
                }
                [b'0'..=b'9', ..] => {
                    (Kind::Number, self.take(self.span(1, |byte| in_word(byte) || byte == b'.')))
                }
                [b'\'', ..] => (Kind::Based, self.based()),
                // Files that were joined keep their byte-order marks.
                [0xef, 0xbb, 0xbf, ..] => {
                    self.take(3);
                    continue;
                }
                [b'$' | 0x80.., ..] => {
                    (Kind::Symbol, self.take(self.span(1, |byte| in_word(byte) || byte > 0x7f)))
                }
                [b'"', ..] => (Kind::Symbol, self.string()?),
                [b'/', b'/' | b'*', ..] => {
                    self.comment()?;
                    continue;
                }
                [b'`', ..] => {
                    self.directive()?;
                    continue;
                }
                [_, ..] => {
                    let operator = OPERATORS.iter().find(|operator| self.rest.starts_with(operator));
                    (Kind::Symbol, self.take(operator.map_or(1, |operator| operator.len())))
                }
                [] => match self.suspended.pop() {
                    Some(Suspended { rest, source, place, .. }) => {
                        (self.rest, self.source, self.counts_lines) = (rest, source, place.is_some());
                        (self.budget.file, self.line) = place.unwrap_or((self.budget.file, self.line));
                        continue;
                    }
                    None if self.conditions.is_empty() => (Kind::End, self.rest),
                    None => return Err(self.error("the file ends inside an `ifdef", "add its `endif")),
                },
            };
            if self.active() {
                return Ok(Token { kind, text, line: self.line, black_box });
            }
        }
    }

    /// Space may stand between a literal's base and its digits.
    fn based(&mut self) -> &'a [u8] {
        self.take(1);
        let signed = self.span(0, |byte| matches!(byte, b's' | b'S'));
        let has_base = self.rest.get(signed).is_some_and(|base| b"bodhBODH".contains(base));
        let digits = if has_base { self.span(signed + 1, |byte| byte.is_ascii_whitespace()) } else { 0 };
        self.pass(self.span(digits, |byte| in_word(byte) || (has_base && byte == b'?')))
    }

    fn string(&mut self) -> Result<&'a [u8]> {
        let mut at = 1;
        loop {
            match self.rest.get(at) {
                Some(b'"') => return Ok(self.pass(at + 1)),
                Some(b'\\') => at += 2,
                Some(b'\n') | None => return Err(self.error("a string is not closed", "close it")),
                Some(_) => at += 1,
            }
        }
    }

    fn comment(&mut self) -> Result<()> {
        let comment = if self.rest[1] == b'/' {
            let length = memchr(b'\n', self.rest).unwrap_or(self.rest.len());
            // Some tools end the comment there, and would see logic that others do not.
            if self.rest[..length].trim_ascii_end().contains(&b'\r') {
                return Err(self.error("a comment holds a lone carriage return", "end all lines in one way"));
            }
            self.take(length)
        } else {
            let end = memmem::find(&self.rest[2..], b"*/");
            self.pass(end.ok_or_else(|| self.error("a comment is not closed", "add its */"))? + 4)
        };
        self.translate_off |=
            comment.windows(13).any(|word| word == b"translate_off" || word == b"synthesis_off");
        Ok(())
    }

    /// Skips `(* ... *)`, and tells whether it has `blackbox`, alone or set to 1.
    fn attribute(&mut self) -> Result<bool> {
        let (mut item, mut black_box) = (Vec::new(), false);
        self.take(2);
        loop {
            match *self.rest {
                [] => return Err(self.error("an attribute is not closed", "add its *)")),
                [b'"', ..] => item.extend(self.string()?.iter().take(8)),
                [b'/', b'/' | b'*', ..] => self.comment()?,
                [b',', ..] | [b'*', b')', ..] => {
                    let mut parts = item.splitn(2, |&byte| byte == b'=');
                    black_box |= matches!(parts.next(), Some(b"blackbox" | b"black_box" | b"syn_black_box"))
                        && parts.next().is_none_or(|value| value.ends_with(b"1") || value == b"\"true\"");
                    if let Some(value) = item.strip_prefix(b"init=").filter(|_| self.active()) {
                        self.init = Some(value.to_vec());
                    }
                    item.clear();
                    if self.take(if self.rest[0] == b',' { 1 } else { 2 }) != b"," {
                        return Ok(black_box);
                    }
                }
                [byte, ..] if byte.is_ascii_whitespace() => _ = self.pass(1),
                _ => item.extend(self.take(self.span(1, in_word))),
            }
        }
    }

    /// The next word on this line.
    fn word(&mut self) -> Result<&'a [u8]> {
        self.take(self.span(0, |byte| byte == b' ' || byte == b'\t'));
        let word = self.take(self.span(0, in_word));
        if word.is_empty() { Err(self.error("a directive lacks a name", "add it")) } else { Ok(word) }
    }

    fn directive(&mut self) -> Result<()> {
        self.take(1);
        match self.word()? {
            name @ (b"ifdef" | b"ifndef" | b"elsif" | b"else" | b"endif") => self.condition(name)?,
            _ if !self.active() => {}
            b"define" => self.define()?,
            b"undef" => {
                let name = self.word()?;
                self.macros.remove(name);
            }
            b"timescale" => _ = self.take(self.timescale()),
            b"resetall" => self.implicit_nets = true,
            b"default_nettype" => match self.word()? {
                kind @ (b"wire" | b"tri" | b"none") => self.implicit_nets = kind != b"none",
                kind => {
                    return Err(
                        self.error(format!("nets of type {} are not read", excerpt(kind)), "use wire")
                    );
                }
            },
            b"include" => self.include()?,
            name if HARMLESS.split(' ').any(|harmless| harmless.as_bytes() == name) => {}
            name => self.expand(name)?,
        }
        Ok(())
    }

    /// The length of `1ns / 1ps`, which code may follow on the same line.
    fn timescale(&self) -> usize {
        let time = |from| {
            let unit = self.span(from, |byte| byte.is_ascii_digit() || byte == b' ' || byte == b'\t');
            if self.rest[from..unit].iter().any(u8::is_ascii_digit) { self.span(unit, in_word) } else { from }
        };
        let slash = self.span(time(0), |byte| byte == b' ' || byte == b'\t');
        if matches!(self.rest[slash..], [b'/', b' ' | b'\t' | b'0'..=b'9', ..]) {
            time(slash + 1)
        } else {
            slash
        }
    }

    fn condition(&mut self, directive: &[u8]) -> Result<()> {
        let taken = match directive {
            b"ifdef" | b"ifndef" => !self.active(),
            _ => match self.conditions.pop() {
                Some(condition) => condition.taken,
                None => return Err(self.error(format!("`{} has no `ifdef", excerpt(directive)), "remove it")),
            },
        };
        let holds = match directive {
            b"endif" => return Ok(()),
            b"else" => true,
            _ => {
                let name = self.word()?;
                let defined = self.macros.contains_key(name);
                self.undefined.extend((!defined && !taken).then_some(name));
                defined != (directive == b"ifndef")
            }
        };
        self.conditions.push(Condition { taken: taken || holds, active: !taken && holds });
        self.budget.check(Limit::Nesting, self.conditions.len(), "the depth of `ifdef", self.line)
    }

    fn define(&mut self) -> Result<()> {
        let name = self.word()?;
        let continued = |&end: &usize| matches!(self.rest[..end], [.., b'\\'] | [.., b'\\', b'\r']);
        let end = memchr_iter(b'\n', self.rest).find(|end| !continued(end)).unwrap_or(self.rest.len());
        let body = self.pass(end);
        if memmem::rfind(body, b"/*") > memmem::rfind(body, b"*/") {
            return Err(self.error("a comment runs past the end of a `define", "move it"));
        }
        self.macros.insert(name, Some(body).filter(|body| !body.starts_with(b"(")));
        Ok(())
    }

    fn expand(&mut self, name: &[u8]) -> Result<()> {
        let Some(&Some(body)) = self.macros.get(name) else {
            let cause = format!(
                "`{} is neither a directive that is read nor a macro without arguments",
                excerpt(name)
            );
            return Err(self.error(cause, "give it with --define, or preprocess the file with iverilog -E"));
        };
        self.budget.spend(body.len() + 1, self.line)?;
        self.suspend("")?;
        self.rest = body;
        Ok(())
    }

    fn suspend(&mut self, included: &'a str) -> Result<()> {
        let place = self.counts_lines.then_some((self.budget.file, self.line));
        self.suspended.push(Suspended { rest: self.rest, source: self.source, included, place });
        self.counts_lines &= !included.is_empty() && !self.in_module;
        self.budget.check(Limit::Nesting, self.suspended.len(), "the depth of macros", self.line)
    }

    fn include(&mut self) -> Result<()> {
        self.take(self.span(0, |byte| byte == b' ' || byte == b'\t'));
        let quoted = match self.rest.first() {
            Some(b'"') => Some(self.string()?),
            Some(b'`') => {
                self.take(1);
                let name = self.word()?;
                self.macros.get(name).copied().flatten().map(<[u8]>::trim_ascii)
            }
            _ => None,
        };
        let Some([b'"', name @ .., b'"']) = quoted else {
            return Err(self.error("an `include names no file", "put the name in double quotes"));
        };
        let file = self.opener.open(&text(name), self.source, self.line * u32::from(self.counts_lines))?;
        // A guard lets a file include itself, but only once.
        if self.suspended.iter().filter(|outer| outer.included == file.0).count() > 1 {
            return Err(self.error(format!("{} includes itself without end", file.0), "break the cycle"));
        }
        self.suspend(file.0)?;
        self.start(file);
        Ok(())
    }
}
