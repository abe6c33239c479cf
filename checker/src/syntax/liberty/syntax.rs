//! Liberty's groups and attributes. Groups that say nothing of logic are skipped without being parsed.

use memchr::{memchr, memchr_iter, memchr3_iter, memmem};

use crate::error::{InputError, Result};
use crate::text::{excerpt, text};

/// The groups that may hold each group that is kept. No kind holds itself, which bounds the depth.
fn is_kept(parent: &[u8], kind: &[u8]) -> bool {
    match parent {
        b"" => kind == b"library",
        b"library" => matches!(kind, b"cell" | b"type"),
        b"cell" => {
            matches!(kind, b"pin" | b"bus" | b"bundle" | b"pg_pin" | b"type")
                || matches!(kind, b"ff" | b"latch" | b"ff_bank" | b"latch_bank" | b"statetable")
        }
        b"bus" | b"bundle" => kind == b"pin",
        _ => false,
    }
}

/// The attributes that are kept: those that are modelled, and those that bear on logic but are not.
#[rustfmt::skip]
const READ: [&str; 22] = [
    "direction", "function", "state_function", "three_state", "internal_node", "driver_type", "members",
    "bus_type", "bit_from", "bit_to", "bit_width", "downto", "next_state", "clocked_on", "data_in", "enable",
    "clear", "preset", "clear_preset_var1", "clear_preset_var2", "table", "input_map",
];
pub(super) const UNREAD: [&str; 3] = ["x_function", "clocked_on_also", "enable_also"];

#[derive(Debug, Default)]
pub(super) struct Group<'a> {
    pub kind: &'a [u8],
    /// What stands between its round brackets.
    pub head: &'a [u8],
    pub line: u32,
    /// Each name with its value, or with what stands between its round brackets.
    pub attributes: Vec<(&'static str, &'a [u8])>,
    pub groups: Vec<Group<'a>>,
}

/// The words of a list, whatever its quotes, commas and continued lines.
pub(super) fn words(list: &[u8]) -> Vec<String> {
    let words = list.split(|&byte| byte.is_ascii_whitespace() || b",\"\\".contains(&byte));
    words.filter(|word| !word.is_empty()).map(|word| text(word).into()).collect()
}

impl<'a> Group<'a> {
    pub fn name(&self) -> String {
        words(self.head).join(" ")
    }

    /// Keeps a second value of an attribute only to show that there are two.
    fn set(&mut self, name: &[u8], value: &'a [u8]) {
        let Some(&name) = READ.iter().chain(&UNREAD).find(|kept| kept.as_bytes() == name) else { return };
        let unquoted = value.strip_prefix(b"\"").and_then(|value| value.strip_suffix(b"\""));
        let attribute = (name, unquoted.unwrap_or(value).trim_ascii());
        let count = self.attributes.iter().filter(|other| other.0 == name).count();
        if count < 2 && !self.attributes.contains(&attribute) {
            self.attributes.push(attribute);
        }
    }

    pub fn get(&self, name: &str) -> Option<&'a [u8]> {
        self.attributes.iter().find(|attribute| attribute.0 == name).map(|attribute| attribute.1)
    }

    pub fn all(&self, kind: &'static str) -> impl Iterator<Item = &Group<'a>> {
        self.groups.iter().filter(move |group| group.kind == kind.as_bytes())
    }
}

struct Reader<'a> {
    file: &'a str,
    bytes: &'a [u8],
    at: usize,
    /// A place at or before `at`, and its line.
    counted: (usize, u32),
}

/// The file as a group with no kind, which holds its libraries.
pub(super) fn parse<'a>(file: &'a str, bytes: &'a [u8]) -> Result<Group<'a>> {
    let mut root = Group::default();
    Reader { file, bytes, at: 0, counted: (0, 1) }.body(&mut root)?;
    Ok(root)
}

impl<'a> Reader<'a> {
    fn rest(&self) -> &'a [u8] {
        &self.bytes[self.at..]
    }

    fn line(&mut self) -> u32 {
        let lines = memchr_iter(b'\n', &self.bytes[self.counted.0..self.at]).count();
        self.counted = (self.at, self.counted.1.saturating_add(lines as u32));
        self.counted.1
    }

    fn error(&mut self, wanted: &str) -> InputError {
        let found = self.rest().split(|&byte| byte == b'\n').next().unwrap_or_default().trim_ascii();
        let cause = match self.rest() {
            [] => format!("the file ends where {wanted} should be"),
            _ => format!("expected {wanted}, found `{}`", excerpt(found)),
        };
        InputError::new(self.file, self.line(), cause, "check that this is a whole Liberty file")
    }

    /// Skips one comment, if one starts here.
    fn comment(&mut self) -> Result<bool> {
        match self.rest() {
            [b'/', b'*', rest @ ..] => {
                self.at += 4 + memmem::find(rest, b"*/").ok_or_else(|| self.error("a closed comment"))?
            }
            rest @ [b'/', b'/', ..] => self.at += memchr(b'\n', rest).unwrap_or(rest.len()),
            _ => return Ok(false),
        }
        Ok(true)
    }

    /// The next byte that is not space, a continued line or a comment.
    fn peek(&mut self) -> Result<Option<u8>> {
        loop {
            self.at +=
                self.rest().iter().take_while(|byte| byte.is_ascii_whitespace() || **byte == b'\\').count();
            if !self.comment()? {
                return Ok(self.rest().first().copied());
            }
        }
    }

    fn body(&mut self, group: &mut Group<'a>) -> Result<()> {
        loop {
            match (self.peek()?, group.kind.is_empty()) {
                (None, true) => return Ok(()),
                (Some(b'}'), false) => {
                    self.at += 1;
                    return Ok(());
                }
                (Some(b';'), _) => self.at += 1,
                _ => self.statement(group)?,
            }
        }
    }

    fn statement(&mut self, parent: &mut Group<'a>) -> Result<()> {
        let length = self
            .rest()
            .iter()
            .take_while(|byte| byte.is_ascii_alphanumeric() || b"_.".contains(byte))
            .count();
        let name = &self.rest()[..length];
        if name.is_empty() || (parent.kind.is_empty() && name != b"library") {
            return Err(self.error(if parent.kind.is_empty() {
                "`library`"
            } else {
                "an attribute, a group or `}`"
            }));
        }
        if name == b"include_file" {
            let cause = "include_file is not read";
            return Err(InputError::new(
                self.file,
                self.line(),
                cause,
                "give --lib a library that holds its cells itself",
            ));
        }
        self.at += length;
        let opening = self.peek()?;
        if !matches!(opening, Some(b':' | b'(')) {
            return Err(self.error("`:` or `(`"));
        }
        self.at += 1;
        self.peek()?;
        if opening == Some(b':') {
            parent.set(name, self.value(b";}\n:")?);
            return if self.rest().starts_with(b":") { Err(self.error("`;`")) } else { Ok(()) };
        }
        let head = self.value(b"){};")?;
        if self.peek()? != Some(b')') {
            return Err(self.error("`)`"));
        }
        self.at += 1;
        if self.peek()? != Some(b'{') {
            parent.set(name, head);
            return Ok(());
        }
        self.at += 1;
        if !is_kept(parent.kind, name) {
            return self.skip_group();
        }
        let mut group = Group { kind: name, head, line: self.line(), ..Group::default() };
        self.body(&mut group)?;
        parent.groups.push(group);
        Ok(())
    }

    /// The text up to a comment or one of `ends`, outside quotes and square brackets.
    fn value(&mut self, ends: &[u8]) -> Result<&'a [u8]> {
        let start = self.at;
        loop {
            match *self.rest() {
                [b'\\', b'\r', b'\n', ..] => self.at += 3,
                [b'\\', _, ..] => self.at += 2,
                [b'"', ref rest @ ..] => {
                    let end = memchr_iter(b'"', rest).find(|&end| !rest[..end].ends_with(b"\\"));
                    self.at += 2 + end.ok_or_else(|| self.error("a closed string"))?;
                }
                [b'[', ref rest @ ..] => {
                    self.at +=
                        1 + rest.iter().take_while(|byte| byte.is_ascii_digit() || **byte == b':').count()
                }
                [] | [b'/', b'*' | b'/', ..] => break,
                [byte, ..] if ends.contains(&byte) => break,
                _ => self.at += 1,
            }
        }
        Ok(self.bytes[start..self.at].trim_ascii())
    }

    /// Skips to the end of a group, looking only at braces and comments. One lies within a string
    /// if an odd number of quotes stands before it.
    fn skip_group(&mut self) -> Result<()> {
        let (start, mut depth, mut quotes) = (self.at, 1_usize, 0);
        for at in memchr3_iter(b'{', b'}', b'/', self.rest()).map(|at| start + at) {
            if at < self.at {
                continue;
            }
            quotes += memchr_iter(b'"', &self.bytes[self.at..at]).count();
            self.at = at;
            match self.bytes[at] {
                _ if quotes % 2 == 1 => {}
                b'{' => depth += 1,
                b'}' => depth -= 1,
                _ => _ = self.comment()?,
            }
            if depth == 0 {
                self.at += 1;
                return Ok(());
            }
        }
        self.at = self.bytes.len();
        Err(self.error("`}`"))
    }
}
