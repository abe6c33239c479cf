//! Writes valid proofs into corpus/, as the seeds of the targets `certificate` and `soundness`.

use std::{fs, io};

use eclor_check::claim::{Binding, Digest, Settings};
use eclor_check::format::{Header, Shard, Step};
use eclor_fuzz::certificates::{CIRCUITS, PREAMBLE};
use eclor_fuzz::kernel::{sloppy, trial::Scores};
use eclor_fuzz::proof::bytes::encode;

fn main() -> io::Result<()> {
    let write = |target: &str, number: u16, bytes: &[u8]| {
        let folder = format!("{}/corpus/{target}", env!("CARGO_MANIFEST_DIR"));
        fs::create_dir_all(&folder).and_then(|()| fs::write(format!("{folder}/seed-{number}"), bytes))
    };
    let sum = Digest::default();
    let settings =
        Settings { top: Some("top".into()), ties: vec![("a".into(), true)], ..Settings::default() };
    let binding = Binding { libraries: vec![sum], map: Some(sum), settings, ..Binding::default() };
    let headers = [
        Header::Interpolant { a: sum, b: sum },
        Header::Pqe { formula: sum, taken: vec![(1, 2)] },
        Header::Circuits { binding, window: 2, shard: Some(Shard { index: 1, count: 2 }) },
        Header::Circuits { binding: CIRCUITS.pair.binding.clone(), window: 0, shard: None },
    ];
    let body = |header, steps: &[Step]| {
        let bytes = encode(header, steps);
        bytes[..bytes.len() - 32].to_vec()
    };
    for seed in 0..400_u16 {
        let (_, steps) = sloppy::attempt(seed.into(), &mut Scores::new());
        let plain = body(&headers[0], &steps);
        write("soundness", seed, &[&seed.to_le_bytes()[..], &[0], &plain[PREAMBLE.len()..]].concat())?;
        write("certificate", seed, &body(&headers[usize::from(seed / 2) % headers.len()], &steps))?;
    }
    let open = Step::Undecided((0..CIRCUITS.pair.points.len() as u32).collect());
    write("certificate", 400, &body(&headers[3], &[open]))
}
