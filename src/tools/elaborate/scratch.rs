//! The paths that Yosys is given. It splits, unquotes and expands the words of a command, so it sees
//! only plain ones: any other folder is reached by a link, and any other file is copied.
//!
//! All paths are relative to the working folder, since a Yosys in WebAssembly can open no others.

use std::path::{Component, Path, PathBuf};
use std::{env, fs, io};

use eclor_check::Error;
use tempfile::TempDir;

/// A folder of links, copies and results, removed with this value.
pub struct Scratch {
    folder: TempDir,
    /// The way to it from the working folder.
    way: String,
    /// Each path that Yosys is given, with the one that the user wrote.
    aliases: Vec<(String, String)>,
}

fn is_plain(path: &Path) -> bool {
    let plain = |byte: &u8| byte.is_ascii_alphanumeric() || b"_-./".contains(byte);
    path.as_os_str().as_encoded_bytes().iter().all(plain)
}

/// The way from the folder `from` to `to`, through the root. Neither may have a link in it.
fn way(from: &Path, to: &Path) -> PathBuf {
    let up = from.components().skip(1).map(|_| Component::ParentDir);
    up.chain(to.components().skip(1)).collect()
}

fn failed(error: io::Error) -> Error {
    Error::at(env::temp_dir(), format!("cannot hold Yosys's files: {error}"), "set TMPDIR to another folder")
}

impl Scratch {
    pub fn new() -> Result<Scratch, Error> {
        let temporary = fs::canonicalize(env::temp_dir()).map_err(failed)?;
        let folder = tempfile::Builder::new().prefix("eclor-").tempdir_in(temporary).map_err(failed)?;
        let way = way(&env::current_dir().map_err(failed)?, folder.path());
        if !is_plain(&way) {
            return Err(failed(io::Error::other("its name is not plain")));
        }
        Ok(Scratch { folder, way: way.display().to_string(), aliases: Vec::new() })
    }

    /// Where a file of this folder is.
    pub fn path(&self, name: &str) -> String {
        format!("{}/{name}", self.way)
    }

    /// Writes a file, and returns its path.
    pub fn write(&self, name: &str, bytes: &[u8]) -> Result<String, Error> {
        fs::write(self.path(name), bytes).map(|()| self.path(name)).map_err(failed)
    }

    /// A plain path to a user's folder.
    pub fn folder(&mut self, given: &Path) -> Result<String, Error> {
        let here = given.as_os_str().is_empty();
        let real = fs::canonicalize(if here { Path::new(".") } else { given })
            .and_then(|real| fs::read_dir(&real).map(|_| real))
            .map_err(|error| Error::unreadable(given, error))?;
        let link = self.path(&format!("folder{}", self.aliases.len()));
        std::os::unix::fs::symlink(way(self.folder.path(), &real), &link).map_err(failed)?;
        self.aliases.push((format!("{link}/"), given.join("").display().to_string()));
        Ok(link)
    }

    /// A plain path to a user's file in `folder`, which [`Scratch::folder`] gave. Yosys reads the
    /// file itself if that holds just `text`, because `$readmemh` looks beside it.
    pub fn file(&mut self, given: &Path, folder: &str, text: &[u8]) -> Result<String, Error> {
        let is_file = fs::symlink_metadata(given).is_ok_and(|found| found.is_file());
        let name = given.file_name().map(Path::new).filter(|name| is_plain(name));
        if let Some(name) = name.filter(|_| is_file && fs::read(given).is_ok_and(|bytes| bytes == text)) {
            return Ok(format!("{folder}/{}", name.display()));
        }
        let copy = self.write(&format!("copy{}.v", self.aliases.len()), text)?;
        self.aliases.push((copy.clone(), given.display().to_string()));
        Ok(copy)
    }

    /// A message of Yosys, with the user's own paths.
    pub fn in_users_terms(&self, message: &str) -> String {
        self.aliases.iter().fold(message.into(), |message, (plain, given)| message.replace(plain, given))
    }

    /// Whether a path is one of this folder's own files, and not a way to a user's.
    pub fn owns(&self, path: &str) -> bool {
        Path::new(path).parent() == Some(Path::new(&self.way))
    }
}
