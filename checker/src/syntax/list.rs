//! File lists, as simulators read them with `-f` (spec/circuits.md, "Several files").

use std::path::PathBuf;

use memchr::{memchr, memchr_iter, memmem};

use super::opener::{Opener, Text, folder_of};
use crate::error::{InputError, Result};
use crate::text::{excerpt, text};

/// Options that change no logic.
const HARMLESS: [&str; 5] = ["+libext+", "+v2k", "-sv", "-sverilog", "-timescale="];

/// How many lists may lie above one.
const DEEPEST: usize = 16;

/// What the lists of one side say.
#[derive(Default)]
pub(crate) struct List<'a> {
    /// Each netlist, and whether `-v` names it.
    pub files: Vec<(Text<'a>, bool)>,
    /// Each macro's name and text.
    pub defines: Vec<(&'a [u8], &'a [u8])>,
    pub folders: Vec<PathBuf>,
}

impl<'a> List<'a> {
    pub fn of(file: Text<'a>) -> List<'a> {
        List { files: vec![(file, false)], ..List::default() }
    }

    pub fn read(&mut self, (file, mut rest): Text<'a>, opener: &mut Opener<'a>, depth: usize) -> Result<()> {
        let mut line = 1;
        while let Some(mut word) = next_word(&mut rest, &mut line) {
            let mut option = &b""[..];
            if matches!(word, b"-f" | b"-F" | b"-v") {
                (option, word) = (word, next_word(&mut rest, &mut line).unwrap_or_default());
            }
            let error = |cause: String, remedy| Err(InputError::new(file, line, cause, remedy));
            let values = |prefix: &[u8]| {
                let values = word.strip_prefix(prefix)?.split(|&byte| byte == b'+');
                Some(values.filter(|value| !value.is_empty())).filter(|_| option.is_empty())
            };
            if let Some(defines) = values(b"+define+") {
                self.defines.extend(defines.map(|define| match memchr(b'=', define) {
                    Some(at) => (&define[..at], &define[at + 1..]),
                    None => (define, &b"1"[..]),
                }));
            } else if let Some(folders) = values(b"+incdir+") {
                let folders = folders.map(|folder| PathBuf::from(&*text(folder)));
                self.folders.extend(folders.flat_map(|folder| [folder_of(file).join(&folder), folder]));
            } else if matches!(option, b"-f" | b"-F") || word.ends_with(b".f") {
                let inner = opener.open(&text(word), file, line)?;
                if depth == DEEPEST {
                    let cause =
                        format!("the list {} names itself, or lies more than {DEEPEST} deep", inner.0);
                    return error(cause, "break the cycle");
                }
                self.read(inner, opener, depth + 1)?;
            } else if !option.is_empty() || !matches!(word, [b'+' | b'-', ..]) {
                self.files.push((opener.open(&text(word), file, line)?, option == b"-v"));
            } else if !HARMLESS.iter().any(|it| word.starts_with(it.as_bytes())) {
                let cause = format!("the option {} is not read", excerpt(word));
                return error(cause, "use only paths, +define+, +incdir+, -v and -f");
            }
        }
        Ok(())
    }
}

/// The next word that is not in a comment. One in double quotes may hold spaces.
fn next_word<'a>(rest: &mut &'a [u8], line: &mut u32) -> Option<&'a [u8]> {
    loop {
        let (length, is_word) = match *rest {
            [] => return None,
            [byte, ..] if byte.is_ascii_whitespace() => (Some(1), false),
            [b'#', ..] | [b'/', b'/', ..] => (memchr(b'\n', rest), false),
            [b'/', b'*', tail @ ..] if memmem::find(tail, b"*/").is_some() => {
                (memmem::find(tail, b"*/").map(|at| at + 4), false)
            }
            [b'"', tail @ ..] => (memchr(b'"', tail).map(|at| at + 2), true),
            _ => (rest.iter().position(u8::is_ascii_whitespace), true),
        };
        let taken = rest.split_off(..length.unwrap_or(rest.len()))?;
        *line = line.saturating_add(memchr_iter(b'\n', taken).count() as u32);
        if is_word {
            return taken.strip_prefix(b"\"").and_then(|word| word.strip_suffix(b"\"")).or(Some(taken));
        }
    }
}
