//! An archive: a folder with all that it takes to replay a proof (spec/archive.md).
//!
//! No path is ever taken from a file. The folder is listed, and `SHA256SUMS` and the manifest must
//! be, byte for byte, what its files and their proof call for.

use std::collections::{BTreeMap, BTreeSet};
use std::fs::{self, File};
use std::io::{self, BufRead, BufReader};
use std::path::{Path, PathBuf};

use sha2::{Digest as _, Sha256};

use crate::claim::{Digest, flags};
use crate::read::{self, Limits, Source, printable};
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

/// The text of the manifest, for the files in the folders.
pub fn manifest(report: &Report, files: &Files) -> String {
    let [equivalent, different, undecided] = report.counts();
    let flags = flags(&report.circuits.pair.binding);
    let mut rows = vec![
        ("verdict", report.verdict().to_string()),
        ("points", format!("{equivalent} equivalent, {different} different, {undecided} undecided")),
        ("flags", if flags.is_empty() { "none".into() } else { flags.join(" ") }),
    ];
    rows.extend(report.assumptions().iter().map(|assumption| ("assuming", assumption.clone())));
    for folder in FOLDERS {
        rows.extend(within(files, folder).map(|(path, sum)| (folder, format!("{sum}  {path}"))));
    }
    let rows: String = rows.iter().map(|(label, text)| format!("{label:12} {}\n", printable(text))).collect();
    format!("eclor archive, format 1. To verify it: eclor-check archive FOLDER --expect DIGEST\n\n{rows}")
}

/// Whether `sha256sum` would write a character of a file's name as it is.
pub fn is_plain(character: char) -> bool {
    matches!(character, ' '..='~') && character != '\\'
}

/// Checks every hash, replays the proof under the archive's own set-up, and reports the claim.
pub fn check(root: &Path, expected: Option<&str>, limits: Limits) -> Result<Report, Error> {
    let reject =
        |cause: String| Error::Rejected(format!("the archive {} is rejected: {cause}", root.display()));
    fs::read_dir(root).map_err(|error| Error::unreadable(root, error))?;
    let mut files = list(root).map_err(|error| reject(error.to_string()))?;
    let digest = files.remove(SUMS).ok_or_else(|| reject(format!("it has no {SUMS}")))?;
    if digest != Digest::of(sums(&files).as_bytes()) {
        return Err(reject(first_change(root, &files)));
    }
    if let Some(expected) = expected.filter(|expected| !expected.eq_ignore_ascii_case(&digest.to_string())) {
        return Err(reject(format!("its digest is {digest}, not {expected}")));
    }

    let paths = |folder| within(&files, folder).map(|(path, _)| root.join(path)).collect::<Vec<PathBuf>>();
    let certificates = Certificates { paths: paths("certificate"), in_folder: true };
    let binding =
        certificates.made_for().map_err(|cause| reject(format!("its certificate is unusable: {cause}")))?;
    let bound = [&[binding.golden], &[binding.revised], &binding.libraries[..], binding.map.as_slice()];
    for (folder, bound) in FOLDERS.into_iter().zip(bound) {
        let mut found: Vec<Digest> = within(&files, folder).map(|(_, &sum)| sum).collect();
        found.sort_unstable();
        if found != bound {
            return Err(reject(format!("{folder}/ does not hold what the certificate was made for")));
        }
    }
    let load = |folder| paths(folder).iter().map(|path| Source::from_path(path, &limits)).collect();
    let [golden, revised, libraries, map]: [Result<Vec<Source>, _>; 4] =
        std::array::from_fn(|i| load(FOLDERS[i]));
    let set_up = read::Setup {
        settings: binding.settings,
        libraries: libraries?,
        map: map?.pop(),
        limits,
        threads: 0,
    };
    let circuits = Circuits::read(&golden?[0], &revised?[0], &SetUp(set_up))?;
    let mut report = certificates.check(&circuits, |_| {})?;
    if files.get(MANIFEST) != Some(&Digest::of(manifest(&report, &files).as_bytes())) {
        return Err(reject(format!("{MANIFEST} does not state what its files prove")));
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
