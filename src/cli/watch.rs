//! What goes on beside a search: the time limit, Ctrl-C and the progress bar.

use std::io::{self, IsTerminal};
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::thread;
use std::time::{Duration, Instant};

use eclor_check::read::printable;
use indicatif::{ProgressBar, ProgressStyle};
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;

use crate::control::{Control, Status};
use crate::explain::advice::Stop;
use crate::proof::certify::Deadline;

const REDRAW: Duration = Duration::from_millis(200);

/// `timeout` and job schedulers send one signal twice over, which must count as once.
const IMPATIENCE: Duration = Duration::from_secs(1);

/// Dropping this clears the bar. Its threads only sleep, and nothing waits for them.
pub struct Watch {
    pub control: Control,
    bar: Option<ProgressBar>,
    /// The start and the time limit.
    limit: Option<(Instant, Duration)>,
    is_signalled: Arc<AtomicBool>,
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
        let (control, is_signalled) = (Control::default(), Arc::default());
        catch_signals(control.clone(), Arc::clone(&is_signalled));
        let limit = timeout.map(|limit| (Instant::now(), limit));
        let _deadline = timeout.map(|limit| Deadline::start(limit, &control));
        Watch { control, bar: None, limit, is_signalled, _deadline }
    }

    /// What has stopped the search from outside, if anything has.
    pub fn stop(&self) -> Option<Stop> {
        let time_out = self.limit.filter(|(start, limit)| start.elapsed() >= *limit);
        let signal = self.is_signalled.load(Relaxed).then_some(Stop::Signal);
        signal.or(time_out.map(|(_, limit)| Stop::TimeOut(limit)))
    }

    /// Prints above the bar, if there is one, the first difference that the search finds while it goes on.
    pub fn show_first_difference(&self, names: impl FnOnce() -> Vec<String>) {
        let Some((bar, names)) = self.bar.clone().map(|bar| (bar, names())) else { return };
        let control = self.control.clone();
        thread::spawn(move || {
            thread::sleep(REDRAW);
            while !bar.is_finished() {
                if let Some(point) = control.first_difference() {
                    let name = printable(&names[point as usize]);
                    return bar.println(format!(
                        "{name} differs; Ctrl-C reports now, and --fail-fast would have stopped here"
                    ));
                }
                thread::sleep(REDRAW);
            }
        });
    }

    /// Names on the bar what follows the search.
    pub fn announce(&self, activity: &'static str) {
        self.control.set_status(Status { engine: activity, ..self.control.status() });
    }
}

impl Drop for Watch {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}

/// A control that only signals stop.
pub fn stopped_by_signals() -> Control {
    Watch::without_bar(None).control.clone()
}

/// Has Ctrl-C or SIGTERM stop the search. A second such signal ends the process at once.
fn catch_signals(control: Control, is_signalled: Arc<AtomicBool>) {
    if let Ok(mut signals) = Signals::new([SIGINT, SIGTERM]) {
        thread::spawn(move || {
            let mut first = None;
            for signal in &mut signals {
                is_signalled.store(true, Relaxed);
                control.stop();
                if first.get_or_insert_with(Instant::now).elapsed() > IMPATIENCE {
                    let _ = signal_hook::low_level::emulate_default_handler(signal);
                }
            }
        });
    }
}

/// Parses the value of `--timeout`.
pub fn seconds(text: &str) -> Result<Duration, String> {
    let seconds = text.parse().ok().and_then(|seconds| Duration::try_from_secs_f64(seconds).ok());
    seconds.ok_or_else(|| "give a number of seconds, such as 60 or 0.5".into())
}

/// A bar that first shows after [`REDRAW`], so that a quick run draws nothing.
fn progress_bar(control: Control) -> ProgressBar {
    let template = "{elapsed_precise} [{bar:20}] {wide_msg}";
    let style = ProgressStyle::with_template(template).expect("a valid template").progress_chars("=> ");
    let bar = ProgressBar::new(0).with_style(style);
    let drawn = bar.clone();
    thread::spawn(move || {
        thread::sleep(REDRAW);
        while !drawn.is_finished() {
            let Status { open, points, .. } = control.status();
            drawn.update(|state| {
                state.set_len(points.max(1) as u64);
                state.set_pos((points - open) as u64);
            });
            drawn.set_message(message(&control));
            thread::sleep(REDRAW);
        }
    });
    bar
}

/// Such as `12/64 points decided, sweep 40%`. The share is that of the gates in the engine's round.
fn message(control: &Control) -> String {
    let (Status { engine, open, points }, (done, total)) = (control.status(), control.progress());
    if engine.is_empty() {
        return "reading".into();
    }
    let activity = match total {
        _ if control.is_stopped() => "certifying what is proved".into(),
        0 => engine.into(),
        _ => format!("{engine} {}%", 100 * done / total),
    };
    format!("{}/{points} points decided, {activity}", points - open)
}
