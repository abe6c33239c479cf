//! What is left when a program is interrupted or killed.

use std::fs;
use std::io::Write;
use std::process::Stdio;
use std::time::Instant;

use super::{numbered, write_outputs};
use crate::programs::Desk;

/// The golden file is a pipe. Once it is open at both ends, the program is past setting up its
/// signals, and it cannot start to search before the pipe is filled.
#[test]
fn ctrl_c_and_sigterm_leave_a_valid_certificate() {
    for signal in ["INT", "TERM"] {
        let desk = Desk::with("equivalent");
        desk.run("mkfifo pipe").exits(0);
        let mut command = desk.command("exec eclor prove pipe revised.bench -o stopped.cert");
        let mut child = command.stdout(Stdio::null()).spawn().unwrap();
        let mut pipe = fs::File::options().write(true).open(desk.path("pipe")).unwrap();
        desk.run(&format!("kill -{signal} {}", child.id())).exits(0);
        pipe.write_all(&desk.read("golden.blif")).unwrap();
        drop(pipe);
        let code = child.wait().unwrap().code().expect("the signal was not caught");
        desk.run("eclor-check stopped.cert golden.blif revised.bench").exits(code);
    }
}

/// Runs `line` once whole, and then kills it at moments spread over the time that this took.
fn kill_at_many_moments(desk: &Desk, line: &str, mut after_each: impl FnMut()) {
    const MOMENTS: u32 = 16;
    let start = Instant::now();
    desk.run(line).exits(0);
    let whole = start.elapsed();
    after_each();
    for moment in 1..=MOMENTS {
        let mut child = desk.command(&format!("exec {line}")).stdout(Stdio::null()).spawn().unwrap();
        std::thread::sleep(whole * moment / MOMENTS);
        child.kill().unwrap();
        child.wait().unwrap();
        after_each();
    }
}

#[test]
fn a_killed_prove_leaves_the_old_certificate_or_the_whole_new_one() {
    let desk = Desk::new();
    write_outputs(&desk, &numbered(3000), |_| false);
    desk.run("eclor prove g.bench r.bench -o whole.cert").exits(0);
    kill_at_many_moments(&desk, "eclor prove g.bench r.bench -o c", || {
        assert!([b"old".to_vec(), desk.read("whole.cert")].contains(&desk.read("c")));
        desk.write("c", "old");
    });
}

#[test]
fn a_killed_archive_leaves_no_folder_or_the_whole_one() {
    let desk = Desk::with("equivalent");
    kill_at_many_moments(&desk, "eclor archive proof.cert golden.blif revised.bench -o kept", || {
        if desk.path("kept").exists() {
            desk.run("eclor-check archive kept && rm -r kept").exits(0);
        }
    });
}
