//! Formats 1 and 2 are frozen: every version must accept all that is in certs/.

use std::collections::BTreeSet;

use eclor_check::claim::{Extension, Reading, Sequential};
use eclor_check::format::{Decoder, Header, tag};

use crate::programs::Desk;

/// The paths of all the certificates, from certs/.
fn certificates(desk: &Desk) -> Vec<String> {
    desk.run("find * -name '*.cert'").exits(0).stdout.lines().map(String::from).collect()
}

#[test]
fn every_example_is_accepted() {
    let desk = Desk::with("");
    let mut unlisted = certificates(&desk);
    for line in desk.text("examples.tsv").lines().skip(1) {
        let [product, code, _, check] = line.split('\t').collect::<Vec<_>>()[..] else { panic!("{line}") };
        let folder = product.split_once('/').unwrap().0;
        assert_eq!(desk.run(&format!("cd {folder} && {check}")).exits(code.parse().unwrap()).stderr, "");
        unlisted.retain(|path| !path.starts_with(product.trim_start_matches("./")));
    }
    assert_eq!(unlisted, [""; 0]);
}

#[test]
fn together_they_use_every_kind_of_header_and_step() {
    let desk = Desk::with("");
    let (mut headers, mut tags) = (BTreeSet::new(), BTreeSet::new());
    for path in certificates(&desk) {
        let bytes = desk.read(&path);
        let (header, mut decoder) = Decoder::open(&bytes[..]).unwrap();
        headers.insert(match header {
            Header::Circuits { window: 1.., .. } => "window",
            Header::Circuits { shard: Some(_), .. } => "shard",
            Header::Circuits { binding, .. } => match binding.settings.extension {
                Extension { sequential: Some(Sequential { ignore_unknown: true, .. }), .. } => "unknown",
                Extension { sequential: Some(_), .. } => "sequential",
                Extension { reading: Reading { by_value: true, .. }, .. } => "project",
                _ => "circuits",
            },
            Header::Pqe { .. } => "pqe",
            Header::Interpolant { .. } => "interpolant",
        });
        tags.extend(std::iter::from_fn(|| decoder.step().unwrap()).map(|step| eclor::bytes::tag_of(&step)));
    }
    let kinds = ["circuits", "interpolant", "pqe", "project", "sequential", "shard", "unknown", "window"];
    assert_eq!(headers, kinds.into());
    assert_eq!(tags, (tag::CUT..=tag::INDUCT).collect());
}
