//! The decoder, on the worked example of spec/format.md and on every way to damage it.

use std::io::{self, Read};

use eclor_check::claim::{Binding, Digest, Matching, Settings};
use eclor_check::format::{Decoder, FormatError, Header, Shard, Step};
use eclor_check::kernel::{Fault, Stats, Verdict};
use eclor_check::verify::{Rejection, Verified, verify_circuits, verify_elimination};
use eclor_check::{Circuits, SetUp, Source};

use super::notation::steps;
use super::proofs::{Subject, ands, elimination, miter};

/// Where the example's steps start.
const STEPS: usize = 120;

/// The blocks of one language in spec/format.md.
fn blocks(language: &str) -> Vec<String> {
    let page = std::fs::read_to_string(concat!(env!("CARGO_MANIFEST_DIR"), "/../spec/format.md")).unwrap();
    let page = page.replace('\r', "");
    page.split("```")
        .filter_map(|block| block.strip_prefix(language)?.strip_prefix('\n'))
        .map(Into::into)
        .collect()
}

fn hex(text: &str) -> Vec<u8> {
    let words = text.lines().flat_map(|line| line.split('|').next().unwrap().split_whitespace());
    words.map(|word| u8::from_str_radix(word, 16).unwrap()).collect()
}

fn example() -> Vec<u8> {
    hex(&blocks("hex")[0])
}

fn binding() -> Binding {
    let [golden, revised] = [0, 1].map(|side| Digest::of(blocks("aag")[side].as_bytes()));
    let settings = Settings { matching: Matching::Order, ..Settings::default() };
    Binding { golden, revised, settings, ..Binding::default() }
}

fn verify(certificate: impl Read, binding: &Binding) -> Result<Verified, Rejection> {
    verify_circuits(certificate, &miter(&[false; 2], &["1 2"], &["4 3"], &["5 6"]), binding, |_| {})
}

/// A whole certificate with a true checksum.
fn sealed(header: &[u8], steps: &[u8]) -> Vec<u8> {
    let body = [&example()[..12], &(header.len() as u32).to_le_bytes(), header, steps, &[0]].concat();
    [&body[..], &Digest::of(&body).0].concat()
}

fn with_steps(steps: &str) -> Vec<u8> {
    sealed(&example()[16..STEPS], &hex(steps))
}

fn decode(bytes: &[u8]) -> Result<(Header, Vec<Step>), FormatError> {
    let (header, mut decoder) = Decoder::open(bytes)?;
    let steps = std::iter::from_fn(|| decoder.step().transpose()).collect::<Result<_, _>>()?;
    decoder.finish().map(|_| (header, steps))
}

#[test]
fn example_of_the_spec_is_true() {
    let bytes = example();
    let (header, found) = decode(&bytes).unwrap();
    assert_eq!(header, Header::Circuits { binding: binding(), window: 0, shard: None });
    assert_eq!(found, steps(&ands().text)[1..]);
    let verified = verify(&bytes[..], &binding()).unwrap();
    assert_eq!(verified.outcome.verdicts(), [Verdict::Equivalent]);
    let stats =
        Stats { cuts: 1, exact_cuts: 1, largest_boundary: 2, derivations: 2, d_sequents: 4, joins: 1 };
    assert_eq!(verified.outcome.stats(), stats);
    assert_eq!(
        (verified.fingerprint.sha256, verified.fingerprint.bytes),
        (Digest::of(&bytes), bytes.len() as u64)
    );
}

#[test]
fn example_of_the_spec_fits_its_files() {
    let [golden, revised] = [0, 1].map(|side| Source::new("example.aag", blocks("aag").remove(side)));
    let circuits = Circuits::read(&golden, &revised, &SetUp::new().match_by_order()).unwrap();
    assert_eq!(circuits.check(&example()[..]).unwrap().verdict(), eclor_check::Verdict::Equivalent);
}

#[test]
fn steps_that_the_example_lacks_are_as_the_spec_says() {
    let bytes = with_steps(
        "03 01 0d
         05 00 01 01 04
         06 02 01 00 01 3c
         07 02 01 01 02 01 06 01 05 01 04
         08 02 03 03 01 02 02
         09 02
         0b
         0e 02 ac 02 ff ff ff ff ff ff ff ff ff 01 01 04 3f
         0f 01 02 01 00
         10 02 01 02
         11 01
         12 01 01
         01 01 00 00 01 00 00
         0d 00 00 01 01",
    );
    let expected = "delete | c3
         satisfied 0 c3 | 1
         implied 1 c3 | | g5.0
         repair 2 c3 | -1 | 3 | c4 g5.1
         join 3 c3 | 1 | 1:2
         retire 3
         close
         different | 300 18446744073709551615 | 2:63
         beta 1 | 1 0
         undecided | 0 1
         unsatisfiable c3
         satisfiable | 1
         cut revised | | | 1 |
         equivalent 1 | | c3";
    assert_eq!(decode(&bytes).unwrap().1, steps(expected));
}

#[test]
fn headers_are_as_the_spec_says() {
    let count = |count: u64| count.to_le_bytes().to_vec();
    let text = |text: &str| [count(text.len() as u64), text.into()].concat();
    let [a, b, c, d] = [1, 2, 3, 4].map(|byte| Digest([byte; 32]));
    let circuits = [
        [&hex("00 00 00 00")[..], &a.0, &b.0, &count(1), &c.0, &[1], &d.0].concat(),
        [hex("00 00 00 00 01"), text("tøp"), count(1), text("se"), vec![1], count(1), text("q*")].concat(),
        hex("01 00  05 00 00 00  01 02 00 00 00 03 00 00 00"),
    ];
    let settings = Settings {
        matching: Matching::Name,
        top: Some("tøp".into()),
        ties: vec![("se".into(), true)],
        ignore: vec!["q*".into()],
        undriven: Some(false),
        ..Settings::default()
    };
    let binding = Binding { golden: a, revised: b, libraries: vec![c], map: Some(d), settings };
    let pqe = [&hex("01 00 00 00")[..], &a.0, &count(1), &hex("01 00 00 00 02 00 00 00")].concat();
    for (bytes, header) in [
        (
            circuits.concat(),
            Header::Circuits { binding, window: 5, shard: Some(Shard { index: 2, count: 3 }) },
        ),
        (pqe, Header::Pqe { formula: a, taken: vec![(1, 2)] }),
        ([&hex("02 00 00 00")[..], &a.0, &b.0].concat(), Header::Interpolant { a, b }),
    ] {
        assert_eq!(decode(&sealed(&bytes, &[])).unwrap().0, header);
    }
}

#[test]
fn other_files_or_another_set_up() {
    let changes: [fn(&mut Binding); 10] = [
        |binding| binding.golden.0[0] ^= 1,
        |binding| binding.revised.0[31] ^= 1,
        |binding| std::mem::swap(&mut binding.golden, &mut binding.revised),
        |binding| binding.libraries.push(Digest::default()),
        |binding| binding.map = Some(Digest::default()),
        |binding| binding.settings.matching = Matching::Name,
        |binding| binding.settings.top = Some("top".into()),
        |binding| binding.settings.ties.push(("a".into(), false)),
        |binding| binding.settings.ignore.push("*".into()),
        |binding| binding.settings.undriven = Some(false),
    ];
    for change in changes {
        let mut other = binding();
        change(&mut other);
        assert!(matches!(verify(&example()[..], &other), Err(Rejection::OtherClaim(_))), "{other:?}");
    }
}

#[test]
fn certificate_for_another_kind_of_problem() {
    let Subject::Cnf(problem) = elimination().subject else { unreachable!() };
    let header = Header::Interpolant { a: Digest::default(), b: Digest::default() };
    let interpolant = sealed(&[&[2][..], &[0; 67]].concat(), &[]);
    assert!(matches!(verify(&interpolant[..], &binding()), Err(Rejection::OtherClaim(_))));
    assert!(matches!(verify_elimination(&example()[..], &problem, &header), Err(Rejection::OtherClaim(_))));
    let unfinished = verify_elimination(&interpolant[..], &problem, &header);
    assert!(matches!(unfinished, Err(Rejection::Step { step: 1, fault: Fault::CutNeverClosed })));
}

#[test]
fn rejection_names_the_step_and_the_rule() {
    let rejection = verify(&with_steps("10 00  10 00  0b")[..], &binding()).unwrap_err();
    assert_eq!(rejection.to_string(), "step 3 breaks the rule order: a step of this kind cannot stand here");
    let rejection = verify(&with_steps("10 00")[..], &binding()).unwrap_err();
    assert!(matches!(rejection, Rejection::Step { step: 2, fault: Fault::PointLeftOut(0) }));
}

#[test]
fn file_is_cut_off() {
    let bytes = example();
    for length in 0..bytes.len() {
        assert!(matches!(decode(&bytes[..length]), Err(FormatError::CutShort)), "{length}");
    }
}

#[test]
fn bytes_after_the_end() {
    let bytes = [example(), vec![0]].concat();
    assert!(matches!(verify(&bytes[..], &binding()), Err(Rejection::Format(FormatError::BytesAfterEnd))));
}

#[test]
fn every_flipped_bit_is_rejected() {
    let (bytes, binding) = (example(), binding());
    for bit in 0..8 * bytes.len() {
        let mut damaged = bytes.clone();
        damaged[bit / 8] ^= 1 << (bit % 8);
        let rejection = verify(&damaged[..], &binding).unwrap_err();
        match bit / 8 {
            0..8 => assert!(matches!(rejection, Rejection::Format(FormatError::NotACertificate))),
            8..12 => assert!(matches!(rejection, Rejection::Format(FormatError::UnknownVersion(_)))),
            at if at + 32 >= bytes.len() => {
                assert!(matches!(rejection, Rejection::Format(FormatError::BadChecksum)));
            }
            _ => {}
        }
    }
}

#[test]
fn unknown_version_says_what_to_do() {
    let mut bytes = example();
    bytes[8] = 3;
    let message = "it has format version 3, and this checker knows up to 2; use a newer eclor-check";
    assert_eq!(decode(&bytes).unwrap_err().to_string(), message);
}

#[test]
fn damaged_headers() {
    let header = &example()[16..STEPS];
    let shard = |index: u8| [&header[..103], &[1, index, 0, 0, 0, 2, 0, 0, 0]].concat();
    assert!(decode(&sealed(&shard(1), &[])).is_ok() && decode(&sealed(&shard(2), &[])).is_ok());
    let terabyte = (1u64 << 40).to_le_bytes();
    for damaged in [
        header[..103].to_vec(),
        [header, &[0]].concat(),
        [&[3], &header[1..]].concat(),
        [&header[..103], &[2]].concat(),
        [&header[..68], &terabyte, &header[76..]].concat(),
        [&header[..81], &[1], &terabyte, &header[82..]].concat(),
        [&header[..81], &hex("01  01 00 00 00 00 00 00 00  ff"), &header[82..]].concat(),
        shard(0),
        shard(3),
    ] {
        assert!(matches!(decode(&sealed(&damaged, &[])), Err(FormatError::BadHeader)), "{damaged:02x?}");
    }
    let promising = |length: u32| [&example()[..12], &length.to_le_bytes()].concat();
    assert!(matches!(decode(&promising(1 << 24)), Err(FormatError::CutShort)));
    assert!(matches!(decode(&promising((1 << 24) + 1)), Err(FormatError::BadHeader)));
}

#[test]
fn unknown_step() {
    assert!(matches!(decode(&with_steps("13")), Err(FormatError::UnknownStep(19))));
}

#[test]
fn numbers_have_one_form_and_a_bound() {
    for (good, bad) in [
        ("09 01", "09 81 00"),
        ("09 ff ff ff ff 0f", "09 80 80 80 80 10"),
        ("11 f9 ff ff ff 1f", "11 81 80 80 80 20"),
        ("11 01", "11 03"),
        ("12 01 01", "12 01 02"),
        ("0e 00 01 00 3f", "0e 00 01 00 40"),
        ("0e 01 80 80 80 80 80 80 80 80 80 01 00", "0e 01 80 80 80 80 80 80 80 80 80 02 00"),
        ("0e 01 00 00", "0e 01 80 80 80 80 80 80 80 80 80 81 01 00"),
        ("11 fd ff ff ff 1f  11 01", "11 fd ff ff ff 1f  11 05"),
    ] {
        assert!(decode(&with_steps(good)).is_ok(), "{good}");
        assert!(matches!(decode(&with_steps(bad)), Err(FormatError::BadNumber)), "{bad}");
    }
}

#[test]
fn length_of_a_list_is_not_believed() {
    let promising = |length| [&example()[..STEPS], &[16], &hex(length)].concat();
    assert!(matches!(decode(&promising("80 80 80 80 02")), Err(FormatError::CutShort)));
    assert!(matches!(decode(&promising("81 80 80 80 02")), Err(FormatError::ListTooLong)));
    assert!(matches!(decode(&promising("80 80 80 80 80 20")), Err(FormatError::ListTooLong)));
}

#[test]
fn checksum_and_fingerprint_span_blocks() {
    // The end mark, the checksum and the end of the file each fall on the edge of a block.
    for length in (1 << 16) - 2..(1 << 16) + 36 {
        let bytes = sealed(&example()[16..STEPS], &vec![11; length - STEPS - 33]);
        let (_, mut decoder) = Decoder::open(&bytes[..]).unwrap();
        while decoder.step().unwrap().is_some() {}
        let fingerprint = decoder.finish().unwrap();
        assert_eq!((fingerprint.sha256, fingerprint.bytes), (Digest::of(&bytes), length as u64));
    }
}

#[test]
fn failure_to_read_is_not_the_end() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::Error::other("the disk is gone"))
        }
    }
    let whole_block = sealed(&example()[16..STEPS], &vec![11; (1 << 16) - STEPS - 33]);
    let (_, mut decoder) = Decoder::open(whole_block.chain(Broken)).unwrap();
    while decoder.step().unwrap().is_some() {}
    assert!(matches!(decoder.finish(), Err(FormatError::Io(_))));
}
