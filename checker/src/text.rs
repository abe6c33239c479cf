//! Bytes and names as text that is safe and short enough to print.

use std::borrow::Cow;
use std::fmt::Display;

use serde::Serializer;

/// A name as text: UTF-8 if it is that, and Latin-1 otherwise.
pub(crate) fn text(name: &[u8]) -> Cow<'_, str> {
    str::from_utf8(name).map_or_else(|_| name.iter().map(|&byte| char::from(byte)).collect(), Cow::from)
}

/// `text` with every character that could steer a terminal, or reorder a line, as an escape.
pub fn printable(text: &str) -> Cow<'_, str> {
    let steers = |c: char| c.is_control() || matches!(c, '\u{2028}'..='\u{202e}' | '\u{2066}'..='\u{2069}');
    if !text.contains(steers) {
        return text.into();
    }
    text.chars().map(|c| if steers(c) { c.escape_default().to_string() } else { c.to_string() }).collect()
}

/// The first few of `names`, for a message.
pub(crate) fn some_of<S: AsRef<str>>(names: impl IntoIterator<Item = S>) -> String {
    const SHOWN: usize = 8;
    let mut names = names.into_iter();
    let shown: Vec<String> = names.by_ref().take(SHOWN).map(|name| name.as_ref().to_owned()).collect();
    match names.count() {
        0 => shown.join(", "),
        more => format!("{} and {more} more", shown.join(", ")),
    }
}

/// A piece of a file, short enough for a message.
pub(crate) fn excerpt(bytes: &[u8]) -> String {
    const SHOWN: usize = 80;
    let start = text(&bytes[..bytes.len().min(SHOWN)]);
    if bytes.len() > SHOWN { format!("{start}...") } else { start.into_owned() }
}

pub(crate) fn as_text<S: Serializer>(value: &impl Display, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_str(value)
}
