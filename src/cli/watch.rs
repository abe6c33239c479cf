//! What goes on beside a search: the time limit, Ctrl-C and the progress bar.

use std::io::{self, IsTerminal};
use std::thread;
use std::time::{Duration, Instant};

use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::control::Control;
use crate::proof::certify::Deadline;

const REDRAW: Duration = Duration::from_millis(200);

/// `timeout` and job schedulers send one signal twice over, which must count as once.
const IMPATIENCE: Duration = Duration::from_secs(1);

/// Dropping this clears the bar. Its threads only sleep, and nothing waits for them.
pub struct Watch {
    pub control: Control,
    bar: Option<ProgressBar>,
    _deadline: Option<Deadline>,
}

impl Watch {
    pub fn start(timeout: Option<Duration>) -> Watch {
        let mut watch = Watch::without_bar(timeout);
        // A log on stderr takes the place of the bar.
        let is_wanted = io::stderr().is_terminal() && !tracing::enabled!(tracing::Level::INFO);
        watch.bar = is_wanted.then(|| progress_bar(watch.control.clone()));
        watch
    }

    /// For a search that visits no gates.
    pub fn without_bar(timeout: Option<Duration>) -> Watch {
        let control = stopped_by_signals();
        Watch { _deadline: timeout.map(|limit| Deadline::start(limit, &control)), bar: None, control }
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// A control that Ctrl-C or SIGTERM stops. A second such signal ends the process at once.
pub fn stopped_by_signals() -> Control {
    let control = Control::default();
    if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) {
        let control = control.clone();
        thread::spawn(move || {
            let mut first = None;
            for signal in &mut signals {
                control.stop();
                if first.get_or_insert_with(Instant::now).elapsed() > IMPATIENCE {
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        });
    }
    control
}

/// Parses the value of `--timeout`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "give a number of seconds, such as 60 or 0.5".into())
}

/// A bar that first shows after [`REDRAW`], so that a quick run draws nothing.
fn progress_bar(control: Control) -> ProgressBar {
    let template = "{elapsed_precise} [{wide_bar}] {human_pos}/{human_len} gates {msg}";
    let style = ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> ");
    let bar = ProgressBar::new(0).with_style(style);
    let drawn = bar.clone();
    thread::spawn(move || {
        thread::sleep(REDRAW);
        while !drawn.is_finished() {
            let (done, total) = control.progress();
            drawn.update(|state| {
                state.set_len(total.max(1));
                state.set_pos(done);
            });
            drawn.set_message(if control.is_stopped() { "(certifying what is proved)" } else { "" });
            thread::sleep(REDRAW);
        }
    });
    bar
}
