//! Why there is no verdict.

use std::path::Path;
use std::{fmt, io};

use crate::text::printable;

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

pub(crate) type Result<T> = std::result::Result<T, InputError>;

/// A file or a set-up that cannot be used. It prints as `top.v:212: cause; remedy`.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct InputError(Box<Details>);

#[derive(Clone, Debug, PartialEq, Eq)]
struct Details {
    file: String,
    line: u32,
    cause: String,
    remedy: String,
}

impl InputError {
    /// An empty `file` means the set-up, and line 0 the file as a whole.
    #[cold]
    pub fn new(file: &str, line: u32, cause: impl Into<String>, remedy: impl Into<String>) -> InputError {
        InputError(Box::new(Details { file: file.into(), line, cause: cause.into(), remedy: remedy.into() }))
    }

    /// The file at fault, unless it is the set-up.
    pub fn file(&self) -> Option<&str> {
        Some(self.0.file.as_str()).filter(|file| !file.is_empty())
    }

    /// The line at fault, counted from 1.
    pub fn line(&self) -> Option<u32> {
        Some(self.0.line).filter(|&line| line > 0)
    }

    /// What is wrong.
    pub fn cause(&self) -> &str {
        &self.0.cause
    }

    /// What to do about it.
    pub fn remedy(&self) -> &str {
        &self.0.remedy
    }
}

impl fmt::Display for InputError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.file(), self.line()) {
            (Some(file), Some(line)) => write!(f, "{}:{line}: ", printable(file))?,
            (Some(file), None) => write!(f, "{}: ", printable(file))?,
            (None, _) => {}
        }
        write!(f, "{}; {}", printable(self.cause()), printable(self.remedy()))
    }
}

impl std::error::Error for InputError {}
