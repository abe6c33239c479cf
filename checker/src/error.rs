//! Why there is no verdict.

use std::io;
use std::path::Path;

use crate::read::InputError;

/// Why there is no verdict. Its text says where, what, and what to do.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Error {
    /// A file or the set-up cannot be used. The programs exit with 2.
    #[error(transparent)]
    Input(#[from] InputError),
    /// The certificate proves nothing: it is damaged, forged or for other files. They exit with 4.
    #[error("{0}")]
    Rejected(String),
}

#[doc(hidden)]
impl Error {
    /// A fault of the file at `path`, or of the command line if that is empty.
    pub fn at(path: impl AsRef<Path>, cause: impl Into<String>, remedy: impl Into<String>) -> Error {
        InputError::new(&path.as_ref().display().to_string(), 0, cause, remedy).into()
    }

    pub fn unreadable(path: &Path, error: io::Error) -> Error {
        Error::at(path, format!("cannot be read: {error}"), "check the path")
    }
}
