//! Reads formulas in DIMACS and QDIMACS (spec/formulas.md).

use super::limits::{Limit, Limits};
use super::source::Source;
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::text::excerpt;

/// Which lines a file may have besides its clauses.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Dialect {
    Plain,
    /// `e` lines, before the clauses.
    Quantified,
    /// An `s` line and `v` lines, after the clauses.
    Result,
}

/// Invariant: every variable is from 1 to `variables`.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Dimacs {
    pub variables: usize,
    pub quantified: Vec<Var>,
    pub clauses: Vec<Vec<Lit>>,
    /// What the `s` line says, and the literals of the `v` lines.
    pub satisfiable: Option<bool>,
    pub model: Vec<Lit>,
}

/// A literal as DIMACS writes it.
pub fn dimacs_number(lit: Lit) -> i32 {
    if lit.is_negated() { -(lit.var().0 as i32) } else { lit.var().0 as i32 }
}

pub fn read_dimacs(source: &Source, dialect: Dialect, limits: &Limits) -> Result<Dimacs> {
    let content = source.content(limits)?;
    let mut reader = Reader { file: &source.name, line: 0, dialect, declared: 0, found: Dimacs::default() };
    let lines = content.split(|&byte| byte == b'\n').map(<[u8]>::trim_ascii).zip(1..=u32::MAX);
    let mut lines = lines.filter(|(text, _)| !matches!(text, [] | [b'c', ..]));
    let (header, line) = lines.next().unwrap_or_default();
    reader.line = line;
    reader.header(header, limits)?;
    let mut clause = Vec::new();
    while let Some((text, line)) = lines.next() {
        reader.line = line;
        if text != b"%" {
            reader.statement(text, &mut clause)?;
        } else if lines.any(|(text, _)| text != b"0") {
            return Err(reader.error("the formula goes on after `%`, which ends it", "remove this line"));
        }
    }
    let (found, declared) = (reader.found.clauses.len(), reader.declared);
    if !clause.is_empty() {
        Err(reader.error("the last clause does not end in 0", "check that the file is whole"))
    } else if found < declared {
        let cause = format!("the file ends after {found} of the {declared} clauses that it declares");
        Err(reader.error(cause, "check that it is whole, or correct its `p` line"))
    } else {
        Ok(reader.found)
    }
}

struct Reader<'a> {
    file: &'a str,
    line: u32,
    dialect: Dialect,
    declared: usize,
    found: Dimacs,
}

impl Reader<'_> {
    fn header(&mut self, text: &[u8], limits: &Limits) -> Result<()> {
        let counts = match words(text).take(5).collect::<Vec<_>>()[..] {
            [b"p", b"cnf", variables, clauses] => number(variables).zip(number(clauses)),
            _ => None,
        };
        let Some((variables, clauses)) = counts else {
            return Err(self.error(
                "the formula does not start with `p cnf VARIABLES CLAUSES`",
                "give a file in DIMACS",
            ));
        };
        limits.check(Limit::Variables, variables, "the number of variables", self.file, self.line)?;
        limits.check(Limit::Clauses, clauses, "the number of clauses", self.file, self.line)?;
        (self.found.variables, self.declared) = (variables as usize, clauses as usize);
        Ok(())
    }

    /// `clause` has the literals since the last 0: a clause may span lines, and a line hold several.
    fn statement(&mut self, text: &[u8], clause: &mut Vec<Lit>) -> Result<()> {
        let words: Vec<&[u8]> = words(text).collect();
        let is_early = self.found.clauses.is_empty() && clause.is_empty();
        let may_answer = self.dialect == Dialect::Result && self.found.satisfiable.is_none();
        match words[..] {
            [b"e", ref variables @ .., b"0"] if self.dialect == Dialect::Quantified && is_early => {
                for word in variables {
                    let lit = self.literal(word)?.filter(|lit| !lit.is_negated());
                    let lit =
                        lit.ok_or_else(|| self.error("an `e` line has a number below 1", "list variables"))?;
                    self.found.quantified.push(lit.var());
                }
            }
            [b"e", ..] if self.dialect == Dialect::Quantified => {
                return Err(self.error(
                    "an `e` line is misplaced or cut short",
                    "put it before the clauses, and end it in 0",
                ));
            }
            [b"a", ..] => {
                return Err(self.error("a variable is quantified universally", "use `e` lines only"));
            }
            [b"e", ..] => {
                return Err(self.error("this formula cannot have a quantifier", "remove the `e` line"));
            }
            [b"s", b"SATISFIABLE"] if may_answer => self.found.satisfiable = Some(true),
            [b"s", b"UNSATISFIABLE"] if may_answer => self.found.satisfiable = Some(false),
            [b"v", ref values @ ..] if self.found.satisfiable == Some(true) => {
                for word in values {
                    self.found.model.extend(self.literal(word)?);
                }
            }
            _ => {
                for word in words {
                    match self.literal(word)? {
                        _ if self.found.clauses.len() == self.declared => {
                            let cause = format!("there are more clauses than the {} declared", self.declared);
                            return Err(self.error(cause, "correct the `p` line"));
                        }
                        Some(lit) => clause.push(lit),
                        None => self.found.clauses.push(std::mem::take(clause)),
                    }
                }
            }
        }
        Ok(())
    }

    /// `None` is the 0 that ends a list.
    fn literal(&self, word: &[u8]) -> Result<Option<Lit>> {
        let digits = word.strip_prefix(b"-");
        match number(digits.unwrap_or(word)) {
            Some(0) if digits.is_none() => Ok(None),
            Some(0) | None => Err(self.error(
                format!("`{}` is not a literal", excerpt(word)),
                "write whole numbers, and start a comment line with `c`",
            )),
            Some(var) if var > self.found.variables as u64 => {
                let cause = format!(
                    "variable {} is past the {} declared",
                    excerpt(word).trim_start_matches('-'),
                    self.found.variables
                );
                Err(self.error(cause, "correct the `p` line"))
            }
            Some(var) => Ok(Some(Var(var as u32).lit() ^ digits.is_some())),
        }
    }

    fn error(&self, cause: impl Into<String>, remedy: &str) -> InputError {
        InputError::new(self.file, self.line, cause, remedy)
    }
}

fn words(text: &[u8]) -> impl Iterator<Item = &[u8]> {
    text.split(u8::is_ascii_whitespace).filter(|word| !word.is_empty())
}

/// A number too large to hold counts as the largest.
fn number(word: &[u8]) -> Option<u64> {
    let append = |value: u64, digit: &u8| value.saturating_mul(10).saturating_add(u64::from(digit - b'0'));
    (!word.is_empty() && word.iter().all(u8::is_ascii_digit)).then(|| word.iter().fold(0, append))
}
