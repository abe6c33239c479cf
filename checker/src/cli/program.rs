//! What both programs do around a command: parse the arguments, print, and pick the exit code.

use std::ffi::OsString;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::mem::ManuallyDrop;
use std::process::ExitCode;

use clap::error::ErrorKind::{MissingRequiredArgument, ValueValidation};
use clap::{ArgMatches, Command, Parser};
use serde_json::json;

use crate::text::printable;
use crate::{Error, Report, Verdict};

/// The exit codes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Exit {
    /// Equivalent; or, for a command that gives no verdict, done.
    Success = 0,
    Different = 1,
    BadInput = 2,
    Undecided = 3,
    Rejected = 4,
}

impl From<Verdict> for Exit {
    fn from(verdict: Verdict) -> Exit {
        match verdict {
            Verdict::Equivalent => Exit::Success,
            Verdict::Different => Exit::Different,
            Verdict::Undecided => Exit::Undecided,
        }
    }
}

/// Parses the process's arguments and runs `command`. An error goes to stderr, and with `--json`
/// to stdout as well, so that a script always has an object to read.
pub fn main<P: Parser>(command: impl FnOnce(P) -> Result<Exit, Error>) -> ExitCode {
    let arguments: Vec<OsString> = std::env::args_os().collect();
    let parsed = parse(P::command(), &arguments).and_then(|matches| P::from_arg_matches(&matches));
    let (exit, error) = match parsed.map(command) {
        Ok(Ok(exit)) => return ExitCode::from(exit as u8),
        Ok(Err(error)) => {
            let message = error.to_string();
            let _ = writeln!(io::stderr(), "error: {}", printable(&message));
            match error {
                Error::Input(at) => (
                    Exit::BadInput,
                    json!({ "kind": "input", "message": message, "file": at.file(), "line": at.line() }),
                ),
                Error::Rejected(_) => (Exit::Rejected, json!({ "kind": "rejected", "message": message })),
            }
        }
        Err(help) if !help.use_stderr() => help.exit(),
        Err(usage) => {
            let _ = usage.print();
            (Exit::BadInput, json!({ "kind": "usage", "message": usage.to_string() }))
        }
    };
    if arguments.iter().any(|argument| argument == "--json") {
        let _ = print(|out| writeln!(out, "{}", json!({ "verdict": null, "error": error })));
    }
    ExitCode::from(exit as u8)
}

/// A flag such as `--lib` takes all the words after it. If the line then makes no sense, it takes
/// one word, or else all but the files at the end of the line.
fn parse(command: Command, arguments: &[OsString]) -> Result<ArgMatches, clap::Error> {
    fn one_word_each(command: Command) -> Command {
        let is_list = |flag: &clap::Arg| !flag.is_positional() && flag.get_num_args() == Some((1..).into());
        command
            .mut_args(|flag| if is_list(&flag) { flag.num_args(1) } else { flag })
            .mut_subcommands(one_word_each)
    }
    let files_at_end = |files: usize| {
        let (flags, files) = arguments.split_at(arguments.len().checked_sub(files).filter(|&at| at > 0)?);
        let are_files = files.iter().all(|file| !file.as_encoded_bytes().starts_with(b"-"));
        command
            .clone()
            .try_get_matches_from([flags, &["--".into()], files].concat())
            .ok()
            .filter(|_| are_files)
    };
    command.clone().try_get_matches_from(arguments).or_else(|error| {
        if !matches!(error.kind(), MissingRequiredArgument | ValueValidation) {
            return Err(error);
        }
        let single = one_word_each(command.clone()).try_get_matches_from(arguments).ok();
        single.or_else(|| (1..=3).find_map(files_at_end)).ok_or(error)
    })
}

/// Prints a report, and returns the exit code for its verdict.
pub fn print_report(report: Report, json: bool) -> Result<Exit, Error> {
    // The process is about to end, and freeing a large design piece by piece takes time.
    let report = &*ManuallyDrop::new(report);
    print(|out| match json {
        true => {
            serde_json::to_writer(&mut *out, report).map_err(io::Error::from).and_then(|()| writeln!(out))
        }
        false => write!(out, "{report}"),
    })?;
    Ok(report.verdict().into())
}

/// Writes to stdout. A reader that has left, as `head` does, is no error and changes no exit code.
pub fn print(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<(), Error> {
    let mut out = BufWriter::with_capacity(1 << 16, io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            Err(Error::at("stdout", format!("cannot be written: {error}"), "send it elsewhere"))
        }
        _ => Ok(()),
    }
}
