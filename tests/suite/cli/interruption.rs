//! What is left when a program is interrupted or killed.

use std::io::{BufRead, BufReader};
use std::process::Stdio;
use std::time::{Duration, Instant};

use super::{numbered, write_outputs};
use crate::programs::Desk;

/// The output `crowded` says that 21 pigeons sit in 20 holes, one to a hole. It is never true, and
/// no search by resolution will show it. The output `easy` takes a solver no time.
fn write_pigeons(desk: &Desk) {
    const HOLES: usize = 20;
    let (mut inputs, mut gates, mut rules) =
        (String::from("OUTPUT(easy)\nOUTPUT(crowded)\n"), String::new(), Vec::new());
    for pigeon in 0..=HOLES {
        let seats: Vec<_> = (0..HOLES).map(|hole| format!("p{pigeon}h{hole}")).collect();
        gates += &format!("p{pigeon} = OR({})\n", seats.join(", "));
        rules.push(format!("p{pigeon}"));
        for (hole, seat) in seats.iter().enumerate() {
            inputs += &format!("INPUT({seat})\n");
            if pigeon > 0 {
                let others: Vec<_> = (0..pigeon).map(|other| format!("p{other}h{hole}")).collect();
                gates +=
                    &format!("t{seat} = OR({0}, {0})\nn{seat} = NAND({seat}, t{seat})\n", others.join(", "));
                rules.push(format!("n{seat}"));
            }
        }
    }
    desk.write(
        "g.bench",
        format!("{inputs}{gates}crowded = AND({})\neasy = XOR(p0h0, p0h1)\n", rules.join(", ")),
    );
    let easy = "any = OR(p0h0, p0h1)\nnot_both = NAND(p0h0, p0h1)\neasy = AND(any, not_both)\n";
    desk.write("r.bench", format!("{inputs}crowded = XOR(p0h0, p0h0)\n{easy}"));
}

/// The signal comes once the log shows that a round has closed the easy point. The search would
/// never end by itself.
#[test]
fn ctrl_c_and_sigterm_stop_the_search_and_certify_what_is_proved() {
    for signal in ["INT", "TERM"] {
        let desk = Desk::new();
        write_pigeons(&desk);
        let mut command = desk.command("exec eclor prove g.bench r.bench -v --threads 1 -o stopped.cert");
        let mut child = command.stdout(Stdio::null()).stderr(Stdio::piped()).spawn().unwrap();
        let mut log = BufReader::new(child.stderr.take().unwrap()).lines().map(Result::unwrap);
        assert!(log.any(|line| line.contains("engine=") && line.contains("open=1 ")));
        desk.run(&format!("kill -{signal} {}", child.id())).exits(0);
        let patience = Instant::now() + Duration::from_secs(60);
        while child.try_wait().unwrap().is_none() && Instant::now() < patience {
            std::thread::sleep(Duration::from_millis(10));
        }
        child.kill().unwrap();
        assert_eq!(child.wait().unwrap().code(), Some(3), "SIG{signal} did not end the search in good order");
        let report = desk.run("eclor-check stopped.cert g.bench r.bench --json").exits(3).json();
        assert_eq!(report["counts"], serde_json::json!({ "equivalent": 1, "different": 0, "undecided": 1 }));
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
