//! Why an input is refused: the file, the line, the cause and the remedy.

use std::borrow::Cow;
use std::fmt;

pub(super) type Result<T> = std::result::Result<T, InputError>;

/// A file or a set-up that cannot be used. It prints as `top.v:212: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    line: u32,
    cause: String,
    remedy: String,
}

impl InputError {
    /// An empty `file` means the set-up, and line 0 the file as a whole.
    #[cold]
    pub fn new(file: &str, line: u32, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError(Box::new(Details { file: file.into(), line, cause: cause.into(), remedy: remedy.into() }))
    }

    /// The file at fault, unless it is the set-up.
    pub fn file(&self) -> Option<&str> {
        Some(self.0.file.as_str()).filter(|file| !file.is_empty())
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u32> {
        Some(self.0.line).filter(|&line| line > 0)
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, _) => {}
        }
        write!(f, "{}; {}", printable(self.cause()), printable(self.remedy()))
    }
}

impl std::error::Error for InputError {}

/// `text` with every character that could steer a terminal, or reorder a line, as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The first few of `names`, for a message.
pub(super) fn some_of<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A piece of a file, short enough for a message.
pub(super) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 80;
    let start = super::names::text(&bytes[..bytes.len().min(SHOWN)]);
    if bytes.len() > SHOWN { format!("{start}...") } else { start.into_owned() }
}
