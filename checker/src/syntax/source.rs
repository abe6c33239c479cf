//! A file's bytes, and how they become plain text: gzip, byte-order marks, UTF-16, line ends.

use std::borrow::Cow;
use std::fs::File;
use std::io::Read;
use std::path::Path;

use flate2::bufread::MultiGzDecoder;

use super::limits::{Limit, Limits};
use crate::error::{InputError, Result};

/// What any gzip file may unpack to, whatever its ratio.
const UNPACKED_FREELY: u64 = 1 << 26;
const CHUNK: u64 = 1 << 20;

/// An input file. Its name serves messages only.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Source {
    pub name: String,
    /// The bytes as given, which the certificate binds.
    pub bytes: Vec<u8>,
}

impl Source {
    /// A file in memory.
    pub fn new(name: impl Into<String>, bytes: impl Into<Vec<u8>>) -> Source {
        Source { name: name.into(), bytes: bytes.into() }
    }

    /// Reads a file or a pipe.
    pub fn from_path(path: impl AsRef<Path>, limits: &Limits) -> Result<Source> {
        let name = path.as_ref().display().to_string();
        let failed = |error| InputError::new(&name, 0, format!("cannot be read: {error}"), "check the path");
        let file = File::open(path).map_err(failed)?;
        let size = file.metadata().map_err(failed)?.len();
        limits.check(Limit::File, size, "the size of the file in bytes", &name, 0)?;
        let mut file = file.take(limits.get(Limit::File).saturating_add(1));
        let mut bytes = Vec::new();
        file.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(failed)?;
        // No format starts so, and a device may go on for ever.
        if bytes.starts_with(&[0; 4]) {
            return Err(InputError::new(
                &name,
                0,
                "starts with zero bytes",
                "check that it is the right file",
            ));
        }
        bytes.try_reserve_exact(size.saturating_sub(CHUNK) as usize).map_err(|error| failed(error.into()))?;
        file.read_to_end(&mut bytes).map_err(failed)?;
        limits.check(Limit::File, bytes.len() as u64, "the size of the file in bytes", &name, 0)?;
        Ok(Source { name, bytes })
    }

    /// The content: binary AIGER as it is, and anything else as text whose lines end in LF or CRLF.
    #[doc(hidden)]
    pub fn content(&self, limits: &Limits) -> Result<Cow<'_, [u8]>> {
        limits.check(Limit::File, self.bytes.len() as u64, "the size of the file in bytes", &self.name, 0)?;
        let mut bytes = Cow::from(&self.bytes);
        if bytes.starts_with(&[0x1f, 0x8b]) {
            bytes = self.unpack(limits)?.into();
        }
        match *bytes {
            [b'a', b'i', b'g', b' ', ..] => return Ok(bytes),
            [0xef, 0xbb, 0xbf, ..] => drop(bytes.to_mut().drain(..3)),
            [0xff, 0xfe, ..] | [1..=0x7f, 0, ..] => bytes = self.utf16(&bytes, u16::from_le_bytes)?.into(),
            [0xfe, 0xff, ..] | [0, 1..=0x7f, ..] => bytes = self.utf16(&bytes, u16::from_be_bytes)?.into(),
            _ => {}
        }
        if !bytes.contains(&b'\n') {
            bytes.to_mut().iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
        }
        Ok(bytes)
    }

    /// Checks the ratio as it goes, so that a bomb is refused long before it is unpacked.
    fn unpack(&self, limits: &Limits) -> Result<Vec<u8>> {
        let damaged = |error| {
            InputError::new(&self.name, 0, format!("is a damaged gzip file: {error}"), "copy it again")
        };
        let mut decoder = MultiGzDecoder::new(&self.bytes[..]);
        let mut bytes = Vec::new();
        while decoder.by_ref().take(CHUNK).read_to_end(&mut bytes).map_err(damaged)? > 0 {
            let (packed, unpacked) =
                ((self.bytes.len() - decoder.get_ref().len()) as u64, bytes.len() as u64);
            let ratio = unpacked.saturating_sub(UNPACKED_FREELY) / packed.max(1);
            limits.check(Limit::Unpacked, unpacked, "the unpacked size in bytes", &self.name, 0)?;
            limits.check(Limit::Ratio, ratio, "the ratio of unpacked to packed size", &self.name, 0)?;
        }
        Ok(bytes)
    }

    fn utf16(&self, bytes: &[u8], unit: fn([u8; 2]) -> u16) -> Result<Vec<u8>> {
        let units = bytes.chunks_exact(2).map(|pair| unit([pair[0], pair[1]])).skip_while(|&u| u == 0xfeff);
        match char::decode_utf16(units).collect::<std::result::Result<String, _>>() {
            Ok(text) if bytes.len().is_multiple_of(2) => Ok(text.into_bytes()),
            _ => Err(InputError::new(&self.name, 0, "starts as UTF-16 text but is not", "save it as UTF-8")),
        }
    }
}
