//! Stops a search when its time is up.

use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread;
use std::time::Duration;

use crate::control::Control;

/// A time limit, which holds until this is dropped. Nothing waits for its thread.
pub struct Deadline {
    _cancel: Sender<()>,
}

impl Deadline {
    pub fn start(limit: Duration, control: &Control) -> Deadline {
        let (cancel, cancelled) = channel();
        let control = control.clone();
        if limit.is_zero() {
            control.stop();
        }
        thread::spawn(move || {
            if cancelled.recv_timeout(limit) == Err(RecvTimeoutError::Timeout) {
                control.stop();
            }
        });
        Deadline { _cancel: cancel }
    }
}
