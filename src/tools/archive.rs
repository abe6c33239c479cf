//! Fills a folder with an archive (spec/archive.md).

use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use eclor_check::archive::{Files, MANIFEST, SUMS, hash, is_plain, manifest, sums};
use eclor_check::claim::Digest;
use eclor_check::{Report, chain};

use crate::control::Control;

/// The specification, as it was when this program was built.
const SPEC: &[(&str, &str)] = &[
    ("README.md", include_str!("../../spec/README.md")),
    ("archive.md", include_str!("../../spec/archive.md")),
    ("arithmetic.md", include_str!("../../spec/arithmetic.md")),
    ("calculus.md", include_str!("../../spec/calculus.md")),
    ("circuits.md", include_str!("../../spec/circuits.md")),
    ("format.md", include_str!("../../spec/format.md")),
    ("formulas.md", include_str!("../../spec/formulas.md")),
    ("sequential.md", include_str!("../../spec/sequential.md")),
];

/// Writes into the empty folder `root`, as far as the disk, and returns the archive's digest.
/// `inputs` are the files that the arguments name, and `certificates` are in the order of `report`.
pub fn write(
    root: &Path,
    report: &Report,
    inputs: &[&Path],
    certificates: &[PathBuf],
    control: &Control,
) -> io::Result<Digest> {
    let mut folder = Folder { root, files: Files::new(), control };
    // Sorted, so that neither the order of the flags nor the names of the shards show in the bytes.
    let named = report.circuits.files.iter().map(|file| {
        // A name is its path, but for bytes that are no text.
        let given = inputs.iter().copied().find(|path| path.display().to_string() == file.name);
        (file, given.unwrap_or(Path::new(&file.name)))
    });
    let mut inputs: Vec<_> =
        named.map(|(file, given)| (file.role, file.sha256, name(given), given)).collect();
    inputs.sort();
    inputs.dedup_by_key(|input| (input.0, input.1));
    for (role, sum, name, given) in inputs {
        let taken = folder.files.keys().any(|path| path.eq_ignore_ascii_case(&format!("{role}/{name}")));
        let path =
            if taken { format!("{role}/{:.16}-{name}", sum.to_string()) } else { format!("{role}/{name}") };
        folder.add(path, File::open(given)?, sum)?;
    }
    let labels =
        report.certificates().iter().map(|(shard, file)| (shard.map(|s| (s.count, s.index)), file.sha256));
    let mut proofs: Vec<_> = labels.zip(certificates).collect();
    proofs.sort();
    for (((_, sum), path), number) in proofs.into_iter().zip(1..) {
        folder.add(format!("certificate/{number}.cert"), File::open(path)?, sum)?;
    }
    for (name, text) in SPEC {
        folder.add_text(format!("spec/{name}"), text)?;
    }
    let text = manifest(report, &folder.files);
    folder.seal(&text)
}

/// Makes a chain of `root`, whose folders `1`, `2` and so on hold the archives of `links`.
pub fn write_chain(root: &Path, links: &[Report], control: &Control) -> io::Result<Digest> {
    let digests = links.iter().filter_map(|link| link.archive).zip(1..);
    let files = digests.map(|(digest, number)| (format!("{number}/{SUMS}"), digest)).collect();
    Folder { root, files, control }.seal(&chain::manifest(links))
}

struct Folder<'a> {
    root: &'a Path,
    files: Files,
    control: &'a Control,
}

impl Folder<'_> {
    /// Copies a file in, and reads it back to confirm that it is the one that was checked.
    fn add(&mut self, path: String, mut content: impl Read, sum: Digest) -> io::Result<()> {
        if self.control.is_stopped() {
            return Err(io::ErrorKind::Interrupted.into());
        }
        let target = self.root.join(&path);
        fs::create_dir_all(target.parent().unwrap_or(self.root))?;
        let mut file = File::create_new(&target)?;
        io::copy(&mut content, &mut file)?;
        file.sync_data()?;
        if hash(&target)? != sum {
            return Err(io::Error::new(
                io::ErrorKind::InvalidData,
                format!("{path} is not what was checked"),
            ));
        }
        self.files.insert(path, sum);
        Ok(())
    }

    /// Adds the manifest and the hashes, and returns the digest.
    fn seal(mut self, manifest: &str) -> io::Result<Digest> {
        self.add_text(MANIFEST.into(), manifest)?;
        self.add_text(SUMS.into(), &sums(&self.files))?;
        for entry in fs::read_dir(self.root)? {
            File::open(entry?.path())?.sync_all()?;
        }
        File::open(self.root)?.sync_all()?;
        Ok(self.files[SUMS])
    }

    fn add_text(&mut self, path: String, text: &str) -> io::Result<()> {
        self.add(path, text.as_bytes(), Digest::of(text.as_bytes()))
    }
}

/// The file's own name, with `_` for each character that `SHA256SUMS` could not hold as it is.
fn name(path: &Path) -> String {
    let name = path.file_name().unwrap_or_default().to_string_lossy();
    name.chars().map(|character| if is_plain(character) { character } else { '_' }).collect()
}
