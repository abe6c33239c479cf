//! A file as people really save it gives the same miter as a clean one.

use std::io::Write;

use flate2::{Compression, write::GzEncoder};

use super::*;

pub fn gzip(bytes: &[u8]) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes).unwrap();
    encoder.finish().unwrap()
}

fn variants(text: &str) -> Vec<Vec<u8>> {
    let marked = format!("\u{feff}{text}");
    let (start, end) = text.as_bytes().split_at(text.len() / 2);
    vec![
        text.replace('\n', "\r\n").into(),
        text.replace('\n', "\r").into(),
        text.replace('\n', " \t\n").into(),
        text.trim_end().into(),
        text.chars().map(|c| c as u8).collect(),
        marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        gzip(marked.as_bytes()),
        [gzip(start), gzip(end)].concat(),
        marked.into(),
    ]
}

const VERILOG: &str = "// größe\n`define A a\nmodule top(input a, \\bé , output z);\nINV u (.A(`A & \\bé ), .Y(z));\nendmodule\n";

#[test]
fn netlists() {
    for text in [
        "aag 3 2 0 1 1\n2\n4\n7\n6 2 4\ni0 a\ni1 bé\no0 z\nc\ngröße\n",
        "# größe\n.model top\n.inputs a \\\nbé\n.outputs z\n.names a bé z\n11 0\n.end\n",
        "# größe\nINPUT(a)\nINPUT(bé)\nOUTPUT(z)\nz = NAND(a, bé)\n",
        VERILOG,
    ] {
        let clean = format!("{:?}", pair(VERILOG, text, "").miter);
        for variant in variants(text) {
            assert_eq!(format!("{:?}", pair(VERILOG, &variant, "").miter), clean, "{variant:?}");
        }
        expect(Equivalent, VERILOG, text, "");
    }
}

#[test]
fn libraries_and_maps() {
    let [golden, revised] =
        ["\\é ", "r"].map(|name| module("input a, output z", &format!("DFF {name} (a, a, z, );")));
    for (library, map) in
        variants(&format!("/* größe */\n{CELLS}")).into_iter().zip(variants("# größe\né r\n"))
    {
        let (libraries, map) = (vec![Source::new("cells.lib", library)], Some(Source::new("pairs.map", map)));
        assert_eq!(
            judge(&try_pair(&golden, &revised, &Setup { libraries, map, ..Setup::default() }).unwrap()),
            Equivalent
        );
    }
}

#[test]
fn joined_verilog_files_may_each_have_a_mark() {
    expect(Equivalent, VERILOG, &format!("\u{feff}{VERILOG}\u{feff}// more\n"), "");
    assert!(refusal(VERILOG.replace("INV u", "INV é"), "").contains("found `é`"));
}

#[test]
fn damaged_packing_is_refused() {
    let packed = gzip(VERILOG.as_bytes());
    assert!(refusal(&packed[..packed.len() - 1], "").contains("damaged gzip"));
    assert!(refusal([0xff, 0xfe, b'.', 0, b'm'], "").contains("UTF-16"));
}

#[test]
fn no_cut_or_changed_byte_makes_a_reader_panic() {
    let blif = ".model t\n.inputs a\n.outputs z\n.latch a q re a 0\n.subckt INV A=q Y=z\n.exdc\n.names a z\n1 1\n.end\n";
    let mut random = fastrand::Rng::with_seed(1);
    let mut refused = 0;
    for text in [VERILOG, blif, "aig 3 1 1 1 1\n6 4\n7\n\x02\x02i0 a\n", "INPUT(a)\nOUTPUT(z)\nz = DFF(a)\n"]
    {
        for at in 0..text.len() {
            let mut changed = text.as_bytes().to_vec();
            changed[at] = random.choice(text.bytes()).unwrap();
            refused += usize::from(try_pair(&changed, &changed[..at], &setup("")).is_err());
        }
    }
    assert!(refused > 100);
}

#[test]
fn a_carriage_return_cannot_hide_logic_in_a_comment() {
    let read = |line_end: &str| {
        let text =
            format!("module t(input a, b, output z);\nassign z = a // note{line_end} & b\n; endmodule");
        try_pair(&text, &text, &setup(""))
    };
    assert!(read("\r\n").is_ok() && read("\r\r\n").is_ok());
    assert!(read("\r").unwrap_err().to_string().contains("golden:2: a comment holds a lone carriage return"));
}
