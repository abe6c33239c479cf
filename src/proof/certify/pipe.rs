//! Hands the very bytes of a certificate to the checker, on this thread or on another.

use std::io::{self, Cursor, Read, Write};
use std::sync::mpsc::{Receiver, sync_channel};

use crate::tuning::Tuning;

/// Writes to `out`, and shows `copy` what was written.
pub struct Tee<W, F> {
    pub out: W,
    pub copy: F,
}

impl<W: Write, F: FnMut(&[u8])> Write for Tee<W, F> {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        (self.copy)(bytes);
        self.out.write_all(bytes).map(|()| bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        self.out.flush()
    }
}

/// The reading end of a pipe. It ends when the writing end is dropped.
pub struct Drain {
    blocks: Receiver<Vec<u8>>,
    block: Cursor<Vec<u8>>,
}

/// A bounded pipe between two threads. Once the reader has gone, bytes are thrown away.
pub fn pipe() -> (impl FnMut(&[u8]), Drain) {
    let (sender, blocks) = sync_channel(Tuning::CHECKER_BACKLOG);
    (move |bytes: &[u8]| drop(sender.send(bytes.to_vec())), Drain { blocks, block: Cursor::default() })
}

impl Read for Drain {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        while self.block.position() == self.block.get_ref().len() as u64 {
            let Ok(block) = self.blocks.recv() else { return Ok(0) };
            self.block = Cursor::new(block);
        }
        self.block.read(buffer)
    }
}
