//! An archive: a folder with all that it takes to replay a proof (spec/archive.md).
//!
//! No path is ever taken from a file. The folder is listed, and `SHA256SUMS` and the manifest must
//! be, byte for byte, what its files and their proof call for.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::Path;
use std::sync::Arc;

use sha2::{Digest as _, Sha256};

use crate::claim::{Binding, Digest, Extension, Reading, flags};
use crate::read::{Limits, Setup, Source, printable};
use crate::report::certificates::Certificates;
use crate::{Circuits, Error, Report, SetUp};

pub const SUMS: &str = "SHA256SUMS";
pub const MANIFEST: &str = "MANIFEST.txt";

/// The folders in an archive, each named for the role of its files.
const FOLDERS: [&str; 6] = ["golden", "revised", "library", "map", "certificate", "spec"];

/// The hash of each file, by its path in the archive.
pub type Files = BTreeMap<String, Digest>;

/// The text of `SHA256SUMS`. Its hash is the archive's digest.
pub fn sums(files: &Files) -> String {
    files.iter().map(|(path, sum)| format!("{sum}  {path}\n")).collect()
}

pub(super) fn title(format: u32) -> String {
    format!("eclor archive, format {format}. To verify it: eclor-check archive FOLDER --expect DIGEST\n\n")
}

pub(super) fn row(label: &str, text: &str) -> String {
    format!("{label:12} {}\n", printable(text))
}

/// The rows of a manifest that state the claim.
pub(super) fn claim(report: &Report, assumptions: &[String]) -> String {
    let [equivalent, different, undecided] = report.counts();
    let flags = flags(&report.circuits.pair.binding);
    let rows = [
        row("verdict", &report.verdict().to_string()),
        row("points", &format!("{equivalent} equivalent, {different} different, {undecided} undecided")),
        row("flags", &if flags.is_empty() { "none".into() } else { flags.join(" ") }),
    ];
    rows.into_iter().chain(assumptions.iter().map(|assumption| row("assuming", assumption))).collect()
}

/// The text of the manifest, for the files in the folders.
pub fn manifest(report: &Report, files: &Files) -> String {
    manifest_stating(report.assumptions(), report, files)
}

fn manifest_stating(assumptions: &[String], report: &Report, files: &Files) -> String {
    let pair = &report.circuits.pair;
    let is_format_1 = assumptions.len() == pair.first_assumptions
        && pair.binding.settings.extension == Extension::default();
    let rows = FOLDERS
        .iter()
        .flat_map(|folder| within(files, folder).map(|(path, sum)| row(folder, &format!("{sum}  {path}"))));
    [title(if is_format_1 { 1 } else { 2 }), claim(report, assumptions)].into_iter().chain(rows).collect()
}

/// Whether `sha256sum` would write a character of a file's name as it is.
pub fn is_plain(character: char) -> bool {
    matches!(character, ' '..='~') && character != '\\'
}

pub(super) fn rejection(root: &Path, cause: String) -> Error {
    Error::Rejected(format!("the archive {} is rejected: {cause}", root.display()))
}

/// Takes `SHA256SUMS` out of `files`, and returns its hash if it is what the others call for.
pub(super) fn digest(root: &Path, files: &mut Files, expected: Option<&str>) -> Result<Digest, Error> {
    let digest = files.remove(SUMS).ok_or_else(|| rejection(root, format!("it has no {SUMS}")))?;
    if digest != Digest::of(sums(files).as_bytes()) {
        return Err(rejection(root, first_change(root, files)));
    }
    match expected.filter(|expected| !expected.eq_ignore_ascii_case(&digest.to_string())) {
        Some(expected) => Err(rejection(root, format!("its digest is {digest}, not {expected}"))),
        None => Ok(digest),
    }
}

/// An archive whose hashes are right, with the claim that it states.
pub(super) struct Contents {
    digest: Digest,
    files: Files,
    certificates: Certificates,
    pub binding: Binding,
    pub netlists: [Source; 2],
    pub setup: Setup,
}

pub(super) fn open(root: &Path, expected: Option<&str>, limits: Limits) -> Result<Contents, Error> {
    let reject = |cause: String| rejection(root, cause);
    fs::read_dir(root).map_err(|error| Error::unreadable(root, error))?;
    let mut files = list(root).map_err(|error| reject(error.to_string()))?;
    let digest = digest(root, &mut files, expected)?;
    let paths = within(&files, "certificate").map(|(path, _)| root.join(path)).collect();
    let certificates = Certificates { paths, in_folder: true };
    let binding =
        certificates.made_for().map_err(|cause| reject(format!("its certificate is unusable: {cause}")))?;
    let Reading { opened, added, .. } = &binding.settings.extension.reading;
    // The file of a folder for each digest in turn.
    let load = |folder, bound: &[Digest]| {
        let mut found: Vec<_> = within(&files, folder).map(|(path, sum)| (sum, path)).collect();
        found.sort_unstable();
        if !found.iter().map(|file| file.0).eq(BTreeSet::from_iter(bound)) {
            return Err(reject(format!("{folder}/ does not hold what the certificate was made for")));
        }
        let read = |(sum, path)| Ok((sum, Arc::new(Source::from_path(root.join(path), &limits)?)));
        let sources = found.into_iter().map(read).collect::<Result<BTreeMap<_, _>, Error>>()?;
        Ok(bound.iter().map(|sum| sources[sum].clone()).collect::<Vec<_>>())
    };
    let side = |side: usize, first| load(FOLDERS[side], &[&[first], &opened[side][..]].concat());
    let mut held = [side(0, binding.golden)?, side(1, binding.revised)?];
    let netlists = held.each_mut().map(|sources| Arc::unwrap_or_clone(sources.remove(0)));
    let setup = Setup {
        settings: binding.settings.clone(),
        libraries: load(
            "library",
            &BTreeSet::from_iter(binding.libraries.clone()).into_iter().collect::<Vec<_>>(),
        )?
        .into_iter()
        .map(Arc::unwrap_or_clone)
        .collect(),
        map: load("map", binding.map.as_slice())?.pop().map(Arc::unwrap_or_clone),
        added: [0, 1].map(|side| vec![String::new(); held[side].len().min(added[side] as usize)]),
        held: Some(held),
        limits,
        ..Setup::default()
    };
    Ok(Contents { digest, files, certificates, binding, netlists, setup })
}

/// Checks every hash, replays the proof under the archive's own set-up, and reports the claim.
pub fn check(root: &Path, expected: Option<&str>, limits: Limits) -> Result<Report, Error> {
    let Contents { digest, files, certificates, netlists: [golden, revised], setup, .. } =
        open(root, expected, limits)?;
    let circuits = Circuits::read(&golden, &revised, &SetUp(setup))?;
    drop((golden, revised));
    let mut report = certificates.check(&circuits, |_| {})?;
    let (pair, all) = (&report.circuits.pair, report.assumptions());
    let of_format_1 =
        (pair.binding.settings.extension == Extension::default()).then(|| &all[..pair.first_assumptions]);
    let is_stated = |assumptions| {
        files.get(MANIFEST) == Some(&Digest::of(manifest_stating(assumptions, &report, &files).as_bytes()))
    };
    if !of_format_1.into_iter().chain([all]).any(is_stated) {
        return Err(rejection(root, format!("{MANIFEST} does not state what its files prove")));
    }
    report.archive = Some(digest);
    Ok(report)
}

fn within<'a>(files: &'a Files, folder: &'a str) -> impl Iterator<Item = (&'a String, &'a Digest)> {
    files.iter().filter(move |(path, _)| path.split_once('/').is_some_and(|(first, _)| first == folder))
}

/// Hashes every file. A link, a device, an empty folder and anything out of place are errors.
fn list(root: &Path) -> io::Result<Files> {
    let (mut files, mut folders) = (Files::new(), vec![String::new()]);
    while let Some(folder) = folders.pop() {
        let entries = fs::read_dir(root.join(&folder))?.collect::<io::Result<Vec<_>>>()?;
        if entries.is_empty() {
            return Err(io::Error::other(format!("./{folder} is empty")));
        }
        for entry in entries {
            // This is the type of the entry itself, and not that of what a link leads to.
            let (path, kind) =
                (format!("{folder}{}", entry.file_name().to_string_lossy()), entry.file_type()?);
            let in_place = !folder.is_empty() || [SUMS, MANIFEST].contains(&&*path);
            if kind.is_dir() && FOLDERS.contains(&&*path) {
                folders.push(path + "/");
            } else if kind.is_file() && in_place && path.chars().all(is_plain) {
                files.insert(path, hash(&entry.path())?);
            } else {
                let fault = if kind.is_symlink() { "is a link" } else { "has no place in an archive" };
                return Err(io::Error::other(format!("{path} {fault}")));
            }
        }
    }
    Ok(files)
}

/// The SHA-256 of a file.
pub fn hash(path: &Path) -> io::Result<Digest> {
    let (mut file, mut hasher) = (BufReader::with_capacity(1 << 16, File::open(path)?), Sha256::new());
    while let block @ [_, ..] = file.fill_buf()? {
        let length = block.len();
        hasher.update(block);
        file.consume(length);
    }
    Ok(Digest(hasher.finalize().into()))
}

/// Words for a `SHA256SUMS` that is known not to be that of `files`.
fn first_change(root: &Path, files: &Files) -> String {
    let listed = Source::from_path(root.join(SUMS), &Limits::default()).unwrap_or_default().bytes;
    let listed = String::from_utf8_lossy(&listed);
    let lines: BTreeSet<&str> = listed.lines().collect();
    let changed = files.iter().find(|(path, sum)| !lines.contains(&*format!("{sum}  {path}")));
    let gone = lines.iter().filter_map(|line| line.get(66..)).find(|path| !files.contains_key(*path));
    match (changed, gone) {
        (Some((path, _)), _) => format!("{path} was changed or added: {SUMS} does not have its hash"),
        (None, Some(path)) => format!("{SUMS} lists {path}, which is not in it"),
        (None, None) => format!("{SUMS} was changed"),
    }
}
