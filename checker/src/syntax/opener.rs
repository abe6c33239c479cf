//! Opens the files that a netlist or a file list names, and keeps a record of each
//! (spec/circuits.md, "Several files").

use std::cell::OnceCell;
use std::collections::{HashMap, HashSet};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use super::limits::{Limit, Limits};
use super::source::Source;
use crate::claim::Digest;
use crate::error::{InputError, Result};

/// A file's name and its content.
pub(crate) type Text<'a> = (&'a str, &'a [u8]);

/// Room for the name, the digest and the content of each file, for as long as a side is read.
pub(crate) type Room = [OnceCell<Box<(String, Digest, Vec<u8>)>>];

pub(crate) struct Opener<'a> {
    limits: &'a Limits,
    /// The file for each request in turn, as an archive gives them. Without it they are on disk.
    held: Option<&'a [Arc<Source>]>,
    room: &'a Room,
    /// Where in `room` each file is.
    known: HashMap<PathBuf, usize>,
    /// The files that `opened` has, and the bytes of all but the first request for each.
    seen: HashSet<usize>,
    repeated: u64,
    /// `+incdir+`.
    pub folders: Vec<PathBuf>,
    /// The name and the digest of the file for each request so far.
    pub opened: Vec<(String, Digest)>,
}

/// The folder of the file called `name`.
pub(crate) fn folder_of(name: &str) -> &Path {
    Path::new(name).parent().unwrap_or(Path::new(""))
}

/// `path` with the value of each `$NAME`, `${NAME}` and `$(NAME)` that the environment has.
fn expanded(path: &Path) -> PathBuf {
    let Some((first, rest)) = path.to_str().and_then(|path| path.split_once('$')) else { return path.into() };
    let parts = rest.split('$').map(|part| {
        let end = part.find(|c: char| !c.is_ascii_alphanumeric() && c != '_').unwrap_or(part.len());
        let bracketed = part.strip_prefix(['{', '(']).and_then(|inner| inner.split_once(['}', ')']));
        let (name, tail) = bracketed.unwrap_or(part.split_at(end));
        std::env::var(name).map_or(format!("${part}"), |value| value + tail)
    });
    parts.fold(first.to_owned(), |path, part| path + &part).into()
}

impl<'a> Opener<'a> {
    pub fn new(limits: &'a Limits, held: Option<&'a [Arc<Source>]>, room: &'a Room) -> Opener<'a> {
        let (known, seen, repeated, folders, opened) = Default::default();
        Opener { limits, held, room, known, seen, repeated, folders, opened }
    }

    /// Forgets all but the first `count` requests, so that the rest can be made again.
    pub fn rewind(&mut self, count: usize) {
        self.opened.truncate(count);
        (self.seen, self.repeated) = Default::default();
    }

    /// The file that `line` of the file `from` calls `name`.
    pub fn open(&mut self, name: &str, from: &str, line: u32) -> Result<Text<'a>> {
        let count = self.opened.len();
        self.limits.check(Limit::Files, count as u64 + 1, "the number of files read", from, line)?;
        let missing = || {
            let remedy = "correct the path, or name its folder with +incdir+ in a file list";
            InputError::new(from, line, format!("cannot find the file {name}"), remedy)
        };
        let held = self.held.map(|held| held.get(count).ok_or_else(missing)).transpose()?;
        let (path, key) = match held {
            Some(source) => (PathBuf::from(&source.name), PathBuf::from(&source.name)),
            None => {
                let folders = self.folders.iter().map(|folder| expanded(folder));
                let folders = [folder_of(from).into()].into_iter().chain(folders).chain([PathBuf::new()]);
                let path =
                    folders.map(|folder| folder.join(expanded(Path::new(name)))).find(|path| path.is_file());
                let path = path.ok_or_else(missing)?;
                (path.clone(), path.canonicalize().unwrap_or(path))
            }
        };
        let next = self.known.len();
        let number = *self.known.entry(key).or_insert(next);
        let slot = &self.room[number];
        let (file, digest, content) = match slot.get() {
            Some(kept) => &**kept,
            None => {
                let load = || Source::from_path(&path, self.limits).map(Arc::new);
                let source = held.cloned().map_or_else(load, Ok)?;
                let content = source.content(self.limits)?.into_owned();
                &**slot.get_or_init(|| Box::new((source.name.clone(), Digest::of(&source.bytes), content)))
            }
        };
        self.repeated += if self.seen.insert(number) { 0 } else { content.len() as u64 };
        self.limits.check(Limit::Expansion, self.repeated / 8, "what is read again", from, line)?;
        let is_renamed = held.is_some() && !name.is_empty();
        self.opened.push((if is_renamed { format!("{file}, as {name}") } else { file.clone() }, *digest));
        Ok((file, content))
    }
}
