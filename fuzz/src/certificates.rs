//! Hostile certificates, against the encoder and the whole checker.

use std::sync::LazyLock;

use eclor_check::claim::Digest;
use eclor_check::format::{Decoder, FormatError, Step, VERSION};
use eclor_check::{Circuits, SetUp, Source};

use crate::proof::bytes::Encoder;
use crate::proof::sink::StepSink;

/// A circuit against itself: point by point, over runs, and under `--ignore-unknown`.
pub static CIRCUITS: LazyLock<[Circuits; 3]> = LazyLock::new(|| {
    let source = Source::new("yosys.v", include_str!("../seeds/verilog/yosys.v"));
    let reset = SetUp::new().reset("a", true).reset_cycles(1);
    [SetUp::new(), reset.clone(), reset.ignore_unknown()]
        .map(|set_up| Circuits::read(&source, &source, &set_up.limit("work", 64).unwrap()).unwrap())
});

/// `data` is a certificate less its checksum. If it decodes, it is the one encoding of its steps.
pub fn decode(data: &[u8]) {
    let bytes = [data, &Digest::of(data).0].concat();
    let decoded = Decoder::open(&bytes[..]).and_then(|(header, mut decoder)| {
        let steps: Result<Vec<Step>, FormatError> =
            std::iter::from_fn(|| decoder.step().transpose()).collect();
        Ok((header, steps?, decoder.finish()?))
    });
    if let Ok((header, steps, fingerprint)) = decoded {
        let mut encoder = Encoder::new(Vec::new(), &header);
        if bytes[8..12] != VERSION.to_le_bytes() {
            encoder.needs_format_2();
        }
        steps.iter().for_each(|step| encoder.step(step));
        assert_eq!(encoder.finish().unwrap().0, bytes);
        assert_eq!(fingerprint.sha256, Digest::of(&bytes));
    }
    for circuits in &*CIRCUITS {
        let _ = circuits.check(&bytes[..]).map(|report| (report.to_string(), serde_json::to_vec(&report)));
    }
}
