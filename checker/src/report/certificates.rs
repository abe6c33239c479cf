//! The certificates of one job on disk: a file, or a folder of shards.

use std::fs::{self, File};
use std::io::Read;
use std::path::{Path, PathBuf};

use crate::claim::Binding;
use crate::format::{Decoder, FormatError, Header, MAGIC, Step};
use crate::kernel::verify::Verified;
use crate::{Circuits, Error, Report};

pub struct Certificates {
    /// In the order of their names.
    pub paths: Vec<PathBuf>,
    pub in_folder: bool,
}

impl Certificates {
    /// In a folder, a certificate is a file that is not hidden and that ends in `.cert` or starts as
    /// one does. So a scheduler's logs may lie beside them.
    pub fn find(path: &Path) -> Result<Certificates, Error> {
        let unreadable = |error| Error::unreadable(path, error);
        if !fs::metadata(path).map_err(unreadable)?.is_dir() {
            return Ok(Certificates { paths: vec![path.into()], in_folder: false });
        }
        let mut paths = Vec::new();
        for entry in fs::read_dir(path).map_err(unreadable)? {
            let entry = entry.map_err(unreadable)?;
            let (path, name) = (entry.path(), entry.file_name().to_string_lossy().into_owned());
            if path.is_file() && !name.starts_with('.') && (name.ends_with(".cert") || has_magic(&path)) {
                paths.push(path);
            }
        }
        paths.sort();
        Ok(Certificates { paths, in_folder: true })
    }

    /// Replays them all. `observe` sees each step that the kernel accepts.
    pub fn check(&self, circuits: &Circuits, mut observe: impl FnMut(&Step)) -> Result<Report, Error> {
        let circuits = self.subject(circuits);
        let mut report = Report::new(circuits);
        for path in &self.paths {
            report.add(&verify_file(path, circuits, &mut observe)?);
        }
        if self.in_folder {
            report.require_all_shards();
        }
        Ok(report)
    }

    /// The circuits, with their boxes paired as in format 1 if the first certificate has them so.
    pub fn subject<'a>(&self, circuits: &'a Circuits) -> &'a Circuits {
        let fits = |by_text: &&Circuits| self.made_for().is_ok_and(|binding| binding == by_text.pair.binding);
        circuits.by_text.as_deref().filter(fits).unwrap_or(circuits)
    }

    /// What the first one says that it was made for. This is no part of any claim.
    pub fn made_for(&self) -> Result<Binding, FormatError> {
        let path = self.paths.first().filter(|path| path.is_file()).ok_or(FormatError::NotACertificate)?;
        match Decoder::open(File::open(path)?)?.0 {
            Header::Circuits { binding, .. } => Ok(binding),
            _ => Err(FormatError::BadHeader),
        }
    }
}

/// Replays one certificate.
pub fn verify_file(path: &Path, circuits: &Circuits, observe: impl FnMut(&Step)) -> Result<Verified, Error> {
    let file = File::open(path).map_err(|error| Error::unreadable(path, error))?;
    circuits.verify(&path.display().to_string(), file, observe)
}

fn has_magic(path: &Path) -> bool {
    let mut start = [0; MAGIC.len()];
    File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && start == MAGIC
}
