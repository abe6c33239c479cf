//! A chain: archives in the folders `1`, `2` and so on, each of which starts at the circuit where
//! the one before it ends (spec/archive.md, "Chains").

use std::fmt;
use std::fs;
use std::path::Path;

use serde::ser::{Serialize, SerializeMap, Serializer};

use super::archive::{self, Files, MANIFEST, SUMS, hash};
use super::verdicts::{Report, Verdict};
use crate::claim::Digest;
use crate::elaborate::design::Design;
use crate::error::Error;
use crate::pair::files::read_designs;
use crate::syntax::limits::Limits;

pub struct Chain {
    pub links: Vec<Report>,
    pub digest: Digest,
}

pub fn is_chain(root: &Path) -> bool {
    root.join("1").exists()
}

/// Different if a link is, and equivalent if all are.
pub fn verdict(links: &[Report]) -> Verdict {
    let is_found = |verdict: &Verdict| links.iter().any(|link| link.verdict() == *verdict);
    [Verdict::Different, Verdict::Undecided].into_iter().find(is_found).unwrap_or(Verdict::Equivalent)
}

pub fn manifest(links: &[Report]) -> String {
    let mut text = format!("{}{}", archive::title(2), archive::row("verdict", &verdict(links).to_string()));
    for (link, number) in links.iter().zip(1..) {
        text += &format!(
            "\n{}{}",
            archive::row("link", &number.to_string()),
            archive::claim(link, link.assumptions())
        );
        text.extend(
            link.circuits.files[..2].iter().map(|file| archive::row(file.role, &file.sha256.to_string())),
        );
    }
    text
}

/// Checks every link, and that they join.
pub fn check(root: &Path, expected: Option<&str>, limits: Limits) -> Result<Chain, Error> {
    let reject = |cause: String| archive::rejection(root, cause);
    let entries = fs::read_dir(root).map_err(|error| Error::unreadable(root, error))?.count();
    let kind = |name: &str| fs::symlink_metadata(root.join(name)).map(|found| found.file_type());
    let names: Vec<String> =
        (1..=entries.saturating_sub(2).max(2)).map(|number| number.to_string()).collect();
    if let Some(name) = names.iter().find(|name| !kind(name).is_ok_and(|kind| kind.is_dir())) {
        return Err(reject(format!("it has no link {name}, or has something else in its place")));
    }
    let mut files = Files::new();
    for path in names.iter().map(|name| format!("{name}/{SUMS}")).chain([MANIFEST, SUMS].map(String::from)) {
        let sum =
            kind(&path).is_ok_and(|kind| kind.is_file()).then(|| hash(&root.join(&path)).ok()).flatten();
        files.insert(path.clone(), sum.ok_or_else(|| reject(format!("it has no {path}")))?);
    }
    let digest = archive::digest(root, &mut files, expected)?;
    let link = |name| {
        archive::check(&root.join(name), Some(&files[&format!("{name}/{SUMS}")].to_string()), limits.clone())
    };
    let links = names.iter().map(link).collect::<Result<Vec<_>, _>>()?;
    if let Some(cause) = first_gap(root, links.len(), &limits)? {
        return Err(reject(cause));
    }
    if files[MANIFEST] != Digest::of(manifest(&links).as_bytes()) {
        return Err(reject(format!("{MANIFEST} does not state what its links prove")));
    }
    Ok(Chain { links, digest })
}

/// Why two neighbours among the `count` links do not join, if that is so. They must share the files
/// of a circuit, and their set-ups must make the same gates of those.
pub fn first_gap(root: &Path, count: usize, limits: &Limits) -> Result<Option<String>, Error> {
    for number in 1..count {
        let open = |number: usize| archive::open(&root.join(number.to_string()), None, limits.clone());
        let (before, after) = (open(number)?, open(number + 1)?);
        let boxes =
            [&before, &after].map(|link| link.binding.settings.extension.reading.boxes.clone()).concat();
        let [ends, starts] = [(before, 1), (after, 0)].map(|(mut link, side)| {
            link.setup.settings.extension.reading.boxes.clone_from(&boxes);
            let reading = &link.binding.settings.extension.reading;
            let files = ([link.binding.golden, link.binding.revised][side], reading.opened[side].clone());
            (files, link)
        });
        let gap =
            |why| Ok(Some(format!("link {} does not start where link {number} ends: {why}", number + 1)));
        if ends.0 != starts.0 {
            return gap("they are about other files");
        }
        let [_, end] = read_designs(ends.1.netlists.each_ref(), &ends.1.setup)?;
        let [start, _] = read_designs(starts.1.netlists.each_ref(), &starts.1.setup)?;
        if !is_same(&end, &start) {
            return gap("their libraries, macros or top modules make other circuits of the same files");
        }
    }
    Ok(None)
}

fn is_same(a: &Design, b: &Design) -> bool {
    (&a.nodes, &a.inputs, &a.outputs, &a.registers, &a.boxes)
        == (&b.nodes, &b.inputs, &b.outputs, &b.registers, &b.boxes)
}

impl fmt::Display for Chain {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let proved = self.links.iter().filter(|link| link.verdict() == Verdict::Equivalent).count();
        writeln!(
            f,
            "{}: {proved} of {} links proved, and they join",
            verdict(&self.links),
            self.links.len()
        )?;
        self.links.iter().zip(1..).try_for_each(|(link, number)| {
            write!(f, "\nlink {number}, ").and_then(|()| fmt::Display::fmt(link, f))
        })?;
        write!(f, "\n{}", archive::row("chain", &self.digest.to_string()))
    }
}

impl Serialize for Chain {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut object = serializer.serialize_map(None)?;
        object.serialize_entry("verdict", &verdict(&self.links).to_string())?;
        object.serialize_entry("archive", &serde_json::json!({ "digest": self.digest.to_string() }))?;
        object.serialize_entry("links", &self.links)?;
        object.end()
    }
}
