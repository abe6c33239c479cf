//! Output files that appear whole or not at all, and never in the place of an input.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::{MetadataExt, PermissionsExt};
use std::path::{Path, PathBuf};

use eclor_check::{Circuits, Error};
use tempfile::{NamedTempFile, TempPath};

/// A file to be written. Its bytes go to a hidden neighbour, which [`Output::commit`] renames.
pub struct Output {
    given: PathBuf,
    /// Where `given` leads, past any link.
    target: PathBuf,
    /// Opened at the first byte, so that a run killed in its search leaves nothing behind.
    file: Option<BufWriter<File>>,
    /// A device or a pipe has none: it is written in place.
    neighbour: Option<TempPath>,
    state: State,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum State {
    Writing,
    OnDisk,
    Failed,
}

/// The files that one command uses, so that no output takes the place of another or of an input.
pub struct Outputs {
    taken: Vec<PathBuf>,
    /// How many of those are inputs.
    inputs: usize,
}

impl Outputs {
    pub fn beside<'a>(inputs: impl IntoIterator<Item = &'a Path>) -> Outputs {
        let taken: Vec<PathBuf> = inputs.into_iter().map(resolve).collect();
        Outputs { inputs: taken.len(), taken }
    }

    /// Fails if an output is a file that reading the circuits came upon, through a list or an include.
    pub fn spare(&self, circuits: &Circuits) -> Result<(), Error> {
        let is_output =
            |path: &&Path| self.taken[self.inputs..].iter().any(|output| same_file(output, &resolve(path)));
        match circuits.files.iter().map(|file| Path::new(&file.name)).find(is_output) {
            Some(path) => {
                Err(Error::at(path, "is a file that this command already uses", "write to another"))
            }
            None => Ok(()),
        }
    }

    /// Fails at once if the file cannot be written, and not after an hour's search.
    pub fn reserve(&mut self, path: &Path) -> Result<Output, Error> {
        let (given, target) = (path.into(), resolve(path));
        let output = Output { given, target, file: None, neighbour: None, state: State::Writing };
        if output.target.is_dir() || path.as_os_str().as_encoded_bytes().ends_with(b"/") {
            return Err(Error::at(path, "is a folder", "name a file to write"));
        }
        if !output.is_special() {
            if self.taken.iter().any(|taken| same_file(taken, &output.target)) {
                return Err(Error::at(path, "is a file that this command already uses", "write to another"));
            }
            tempfile::tempfile_in(folder_of(&output.target)).map_err(|error| output.failure(error))?;
            self.taken.push(output.target.clone());
        }
        Ok(output)
    }

    /// As [`Outputs::reserve`], for a flag that may be absent.
    pub fn optional(&mut self, path: &Option<PathBuf>) -> Result<Option<Output>, Error> {
        path.as_deref().map(|path| self.reserve(path)).transpose()
    }
}

impl Output {
    /// Writes the whole file.
    pub fn fill(mut self, write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
        write(&mut self).map_err(|error| self.failure(error))?;
        self.commit()
    }

    /// Puts the file in its place.
    pub fn commit(mut self) -> Result<(), Error> {
        self.flush().map_err(|error| self.failure(error))?;
        match self.neighbour.take() {
            Some(neighbour) => neighbour.persist(&self.target).map_err(|failed| self.failure(failed.error)),
            None => Ok(()),
        }
    }

    /// Whether the last write failed.
    pub fn has_failed(&self) -> bool {
        self.state == State::Failed
    }

    pub fn failure(&self, error: io::Error) -> Error {
        unwritable(&self.given, &error)
    }

    fn is_special(&self) -> bool {
        fs::metadata(&self.given).is_ok_and(|found| !found.is_file())
    }

    fn open(&mut self) -> io::Result<&mut BufWriter<File>> {
        let file = match self.file.take() {
            Some(file) => file,
            None if self.is_special() => BufWriter::new(File::options().write(true).open(&self.given)?),
            None => {
                let named: NamedTempFile = hidden(0o666).tempfile_in(folder_of(&self.target))?;
                let (file, neighbour) = named.into_parts();
                self.neighbour = Some(neighbour);
                BufWriter::with_capacity(1 << 16, file)
            }
        };
        Ok(self.file.insert(file))
    }
}

impl Write for Output {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.open().and_then(|file| file.write(bytes));
        self.state = if written.is_ok() { State::Writing } else { State::Failed };
        written
    }

    /// Goes as far as the disk: a rename must not get there ahead of the bytes.
    fn flush(&mut self) -> io::Result<()> {
        self.open()?.flush()?;
        if self.neighbour.is_some() && self.state != State::OnDisk {
            self.open()?.get_ref().sync_data()?;
            self.state = State::OnDisk;
        }
        Ok(())
    }
}

/// Only the kind of `error` is shown, since its text names the hidden neighbour.
pub fn unwritable(path: &Path, error: &io::Error) -> Error {
    let cause = match error.kind() {
        io::ErrorKind::NotFound => "its folder does not exist".into(),
        kind => kind.to_string(),
    };
    Error::at(
        path,
        format!("cannot be written: {cause}"),
        "check the folder, its permissions and its free space",
    )
}

/// A maker of hidden files and folders, with the permissions that the umask leaves of `mode`.
pub fn hidden(mode: u32) -> tempfile::Builder<'static, 'static> {
    let mut builder = tempfile::Builder::new();
    builder.prefix(".eclor-").suffix(".partial").permissions(Permissions::from_mode(mode));
    builder
}

/// The folder that holds `path`.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// `path` with no link and no `..` in it, as far as it exists.
fn resolve(path: &Path) -> PathBuf {
    let in_folder = || Some(fs::canonicalize(folder_of(path)).ok()?.join(path.file_name()?));
    fs::canonicalize(path).ok().or_else(in_folder).unwrap_or_else(|| path.into())
}

fn same_file(one: &Path, other: &Path) -> bool {
    let identity = |path| fs::metadata(path).ok().map(|found| (found.dev(), found.ino()));
    one == other || identity(one).is_some_and(|found| Some(found) == identity(other))
}
