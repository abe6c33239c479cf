//! What a certificate is bound to: the hashes of the files and the set-up (spec/format.md).

use std::fmt;

use serde::{Deserialize, Serialize};
use sha2::{Digest as _, Sha256};

/// The SHA-256 of a file's bytes as given, before any unpacking or decoding.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash, Serialize, Deserialize)]
pub struct Digest(pub [u8; 32]);

impl Digest {
    pub fn of(bytes: &[u8]) -> Digest {
        Digest(Sha256::digest(bytes).into())
    }
}

impl fmt::Display for Digest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// How the ports of the two circuits are paired.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub enum Matching {
    /// Ports of the same name are partners.
    #[default]
    Name,
    /// Ports in the same position are partners.
    Order,
}

/// The part of the set-up that is not a file.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Settings {
    /// `--match`.
    pub matching: Matching,
    /// `--top`.
    pub top: Option<String>,
    /// `--tie`: a port and its value.
    pub ties: Vec<(String, bool)>,
    /// `--ignore`: patterns of compare points.
    pub ignore: Vec<String>,
    /// `--undriven`.
    pub undriven: Option<bool>,
    #[serde(skip)]
    pub extension: Extension,
}

/// The part of a claim that format 1 cannot state. In format 2 it follows the rest of the header.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Extension {
    /// `--sequential`.
    pub sequential: Option<Sequential>,
    pub reading: Reading,
}

/// How the two sides are read (spec/circuits.md, "Several files"). Each array has the golden one first.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Reading {
    /// `--define`: a macro and its text.
    pub defines: Vec<(String, String)>,
    /// `--blackbox`: patterns of types.
    pub boxes: Vec<String>,
    /// `--golden-top` and `--revised-top`.
    pub tops: [Option<String>; 2],
    /// How many files `--golden-file` and `--revised-file` add.
    pub added: [u32; 2],
    /// The files that a side reads after its first, in that order, and each as often as it is read.
    pub opened: [Vec<Digest>; 2],
    /// Whether some boxes pair whose parameters are written differently, as in format 1 none do.
    pub by_value: bool,
}

impl Reading {
    fn flags(&self) -> impl Iterator<Item = String> {
        let defines = self.defines.iter().map(|(name, text)| flag("--define", &format!("{name}={text}")));
        let boxes = self.boxes.iter().map(|pattern| flag("--blackbox", pattern));
        let tops = ["--golden-top", "--revised-top"].into_iter().zip(&self.tops);
        defines.chain(boxes).chain(tops.filter_map(|(name, top)| Some(flag(name, top.as_ref()?))))
    }
}

/// How a sequential run starts, and at which steps it is compared (spec/sequential.md).
#[derive(Clone, Debug, PartialEq, Eq, Serialize, Deserialize)]
pub struct Sequential {
    /// `--reset`: a port and its active value.
    pub resets: Vec<(String, bool)>,
    /// `--reset-cycles`.
    pub cycles: u16,
    /// `--clock`.
    pub clocks: Vec<String>,
    /// `--ignore-unknown`.
    pub ignore_unknown: bool,
}

impl Default for Sequential {
    fn default() -> Sequential {
        Sequential { resets: Vec::new(), cycles: 4, clocks: Vec::new(), ignore_unknown: false }
    }
}

/// Everything that decides what the miter is. Its lists are sorted and hold nothing twice, so the
/// order of the flags does not matter.
#[derive(Clone, Debug, Default, PartialEq, Eq, Serialize, Deserialize)]
pub struct Binding {
    pub golden: Digest,
    pub revised: Digest,
    pub libraries: Vec<Digest>,
    pub map: Option<Digest>,
    pub settings: Settings,
}

/// The flags that stand for a binding's settings, each with its value, quoted for a shell.
pub fn flags(binding: &Binding) -> Vec<String> {
    let settings = &binding.settings;
    let order = (settings.matching == Matching::Order).then(|| "--match order".into());
    let top = settings.top.iter().map(|top| flag("--top", top));
    let ties =
        settings.ties.iter().map(|(port, value)| flag("--tie", &format!("{port}={}", u8::from(*value))));
    let ignore = settings.ignore.iter().map(|pattern| flag("--ignore", pattern));
    let undriven = settings.undriven.map(|value| format!("--undriven {}", u8::from(value)));
    let sequential = settings.extension.sequential.iter().flat_map(|claim| {
        let resets =
            claim.resets.iter().map(|(port, value)| flag("--reset", &format!("{port}={}", u8::from(*value))));
        let clocks = claim.clocks.iter().map(|port| flag("--clock", port));
        let first = ["--sequential".into(), format!("--reset-cycles {}", claim.cycles)];
        first
            .into_iter()
            .chain(resets)
            .chain(clocks)
            .chain(claim.ignore_unknown.then(|| "--ignore-unknown".into()))
    });
    order
        .into_iter()
        .chain(top)
        .chain(ties)
        .chain(ignore)
        .chain(undriven)
        .chain(settings.extension.reading.flags())
        .chain(sequential)
        .collect()
}

fn flag(name: &str, value: &str) -> String {
    let plain = !value.is_empty() && value.chars().all(|c| c.is_ascii_alphanumeric() || "_=./-".contains(c));
    let joint = if value.starts_with('-') { '=' } else { ' ' };
    if plain {
        format!("{name}{joint}{value}")
    } else {
        format!("{name}{joint}'{}'", value.replace('\'', r"'\''"))
    }
}

/// Says under which flags a certificate was made.
pub(crate) fn needs(made_for: &Binding) -> String {
    let mut flags = flags(made_for);
    flags.extend(made_for.libraries.iter().map(|sum| format!("--lib <the file with SHA-256 {sum}>")));
    flags.extend(made_for.map.map(|sum| format!("--map <the file with SHA-256 {sum}>")));
    let flags = if flags.is_empty() {
        "no set-up flags".into()
    } else {
        format!("just these flags: {}", flags.join(" "))
    };
    format!("it was made under another set-up; if you accept that one, give {flags}")
}
