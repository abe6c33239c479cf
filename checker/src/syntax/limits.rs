//! How large an input may be (spec/circuits.md, "Limits"). A limit never changes a meaning.

use std::cell::Cell;

use crate::error::{InputError, Result};

/// The units of work that each byte of a certificate pays for by default (spec/calculus.md, "Cost").
pub(crate) const WORK_LIMIT: u64 = 1 << 12;

/// One thing that is limited.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) enum Limit {
    File,
    Unpacked,
    Ratio,
    Nesting,
    Width,
    Ports,
    Modules,
    Expansion,
    Flattened,
    Names,
    Variables,
    Clauses,
    Files,
    Work,
}

/// For each [`Limit`]: its name, its default, and the most that the data structures can hold.
const TABLE: [(&str, u64, u64); 14] = [
    ("file", 1 << 34, u64::MAX),
    ("unpacked", 1 << 34, u64::MAX),
    ("ratio", 50, u64::MAX),
    ("nesting", 2_000, 1_000_000),
    ("width", 1 << 20, 1 << 28),
    ("ports", 1 << 23, 1 << 27),
    ("modules", 1 << 18, 1 << 30),
    ("expansion", 1 << 23, 1 << 30),
    ("flattened", 1 << 28, 1 << 29),
    ("names", 1 << 31, u64::MAX),
    ("variables", 1 << 23, 1 << 29),
    ("clauses", 1 << 27, 1 << 29),
    ("files", 1 << 15, 1 << 24),
    ("work", WORK_LIMIT, u64::MAX),
];

/// The limits on the inputs. The defaults are well above real chips.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Limits([u64; TABLE.len()]);

impl Default for Limits {
    fn default() -> Limits {
        Limits(TABLE.map(|(_, default, _)| default))
    }
}

impl Limits {
    /// Sets the limit called `name`, as `--limit NAME=VALUE` does.
    pub fn set(&mut self, name: &str, value: u64) -> Result<()> {
        let Some(index) = TABLE.iter().position(|row| row.0 == name) else {
            let names = TABLE.map(|row| row.0).join(", ");
            return Err(InputError::new(
                "",
                0,
                format!("no limit is called {name}"),
                format!("use one of {names}"),
            ));
        };
        let most = TABLE[index].2;
        if value > most {
            let cause = format!("the limit {name} cannot be {value}");
            return Err(InputError::new("", 0, cause, format!("use at most {most}")));
        }
        self.0[index] = value;
        Ok(())
    }

    /// Each limit's name and value.
    pub fn list(&self) -> impl Iterator<Item = (&'static str, u64)> {
        TABLE.iter().zip(self.0).map(|(row, value)| (row.0, value))
    }

    pub(crate) fn get(&self, limit: Limit) -> u64 {
        self.0[limit as usize]
    }

    /// Refuses an `amount` past the limit. `what` says what is too large.
    #[inline]
    pub(crate) fn check(&self, limit: Limit, amount: u64, what: &str, file: &str, line: u32) -> Result<()> {
        if amount <= self.get(limit) { Ok(()) } else { Err(self.refusal(limit, what, file, line)) }
    }

    #[cold]
    fn refusal(&self, limit: Limit, what: &str, file: &str, line: u32) -> InputError {
        let cause = format!("{what} is past the limit of {}", self.get(limit));
        let remedy = format!("if the file is sound, raise it with --limit {}=N", TABLE[limit as usize].0);
        InputError::new(file, line, cause, remedy)
    }
}

/// The limits as the reader of one file meets them. A few bytes can ask for a million bits, so all
/// that the file expands to is counted, before it is made.
pub(crate) struct Budget<'a> {
    pub file: &'a str,
    limits: &'a Limits,
    /// What the size of the files pays for.
    pub allowance: u64,
    spent: Cell<u64>,
    broken: Cell<bool>,
}

impl<'a> Budget<'a> {
    pub fn new(file: &'a str, bytes: &[u8], limits: &'a Limits) -> Budget<'a> {
        Budget {
            file,
            limits,
            allowance: 2 * bytes.len() as u64,
            spent: Cell::new(0),
            broken: Cell::new(false),
        }
    }

    #[inline]
    pub fn check(&self, limit: Limit, amount: usize, what: &str, line: u32) -> Result<()> {
        self.limits.check(limit, amount as u64, what, self.file, line).inspect_err(|_| self.broken.set(true))
    }

    #[inline]
    pub fn spend(&self, amount: usize, line: u32) -> Result<()> {
        self.spent.set(self.spent.get().saturating_add(amount as u64));
        let excess = self.spent.get().saturating_sub(self.allowance);
        self.check(Limit::Expansion, excess as usize, "what the file expands to", line)
    }

    /// Spends `amount` only if that leaves half of the limit for the rest of the file.
    pub fn try_spend(&self, amount: usize) -> bool {
        let spent = self.spent.get().saturating_add(amount as u64);
        let fits = spent <= self.allowance + self.limits.get(Limit::Expansion) / 2;
        self.spent.set(if fits { spent } else { self.spent.get() });
        fits
    }

    /// Whether a limit was passed, after which the rest of the file is not read.
    pub fn is_broken(&self) -> bool {
        self.broken.get()
    }
}
