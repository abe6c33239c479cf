//! Sides of several files: lists, includes and macros.

use std::fs;

use eclor_check::claim::Extension;

use super::*;

const INVERTER: &str = "module top (input a, output y); assign y = ~a; endmodule";

/// Writes the files, and reads the first against an inverter.
fn project(files: &[(&str, &str)], flags: &str) -> Result<Pair, InputError> {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        fs::write(folder.path().join(name), text).unwrap();
    }
    read_pair(
        &corpus::load(&folder.path().join(files[0].0)),
        &Source::new("revised", INVERTER),
        &setup(flags),
    )
}

const FILES: [(&str, &str); 7] = [
    ("all.f", "// the chip\n+define+FAST+OP=~ +incdir+inc # more\n/* a\n b */ -sv defs.v \"r t l/top.v\"\n-F sub/cells.f\n"),
    ("defs.v", "`define CELL leaf\n"),
    ("r t l/top.v", "`include \"guard.vh\"\nmodule top (input a, output y);\n`include \"body.vh\"\nendmodule\n"),
    ("r t l/body.vh", "`ifdef FAST `CELL u (a, y); `else assign y = a; `endif"),
    ("inc/guard.vh", "`ifndef G\n`define G\n`include \"guard.vh\"\n`endif\n"),
    ("sub/cells.f", "-v cells.v -v cells.v\n"),
    ("sub/cells.v", "module leaf (input i, output o); INV n (.A(`OP`OP i), .Y(o)); endmodule
                     module top; endmodule module INV (input A, output Y); always @(A) ; endmodule module spare; endmodule"),
];

#[test]
fn a_list_names_files_macros_folders_and_other_lists() {
    let read = project(&FILES, "").unwrap();
    assert_eq!(judge(&read), Equivalent);
    assert!(read.assumptions.contains(&"the golden file list defines these macros: FAST=1, OP=~".into()));
    let read = project(&FILES, "--define OP=~1'b0^").unwrap();
    assert!(read.assumptions.contains(&"macro OP is defined as ~1'b0^".into()));
    let plain = [("a.f", "a.v"), ("a.v", "module top (input a, output y); assign y = `OP a; endmodule")];
    assert_eq!(judge(&project(&plain, "--define OP=~").unwrap()), Equivalent);
    assert_eq!(judge(&project(&plain, "--define OP=").unwrap()), Different);
    let blif = [
        ("a.f", "a b"),
        ("a", ".inputs a\n.outputs y\n.subckt n i=a o=y"),
        ("b", ".model n\n.inputs i\n.outputs o\n.names i o\n0 1"),
    ];
    assert_eq!(judge(&project(&blif, "").unwrap()), Equivalent);
}

#[test]
fn the_binding_has_every_file_and_no_name() {
    let binding = project(&FILES, "").unwrap().binding;
    assert_eq!(binding, project(&FILES, "").unwrap().binding);
    for changed in 0..FILES.len() {
        let (mut files, text) = (FILES, format!("{} ", FILES[changed].1));
        files[changed].1 = &text;
        assert_ne!(project(&files, "").unwrap().binding, binding, "{}", FILES[changed].0);
    }
    assert_eq!(
        project(&[("netlist.f", INVERTER)], "").unwrap().binding.settings.extension,
        Extension::default()
    );
}

#[test]
fn an_error_names_the_file_that_has_it() {
    let top = ("top.v", "`include \"part.v\"\nmodule top (input a, output y);\npart p (a, y);\nendmodule");
    for (part, place) in [
        (
            "\n\nmodule part (input i, output o);\nassign o = !i;\nassign o = ~i;\nendmodule",
            "part.v:5: net y has two",
        ),
        ("\nmodule part (input i, output o);\nMISSING m (i, o);\nendmodule", "part.v:3: no library"),
        (
            "module part (input i, output o);\n\n`include \"none.v\"\nendmodule",
            "part.v:3: cannot find the file none.v",
        ),
        ("\n\n\n\nmodule part (input i); endmodule\n", "top.v:3: instance p"),
    ] {
        let message = project(&[top, ("part.v", part)], "").unwrap_err().to_string();
        assert!(message.contains(place), "{message}");
    }
}

#[test]
fn a_file_in_memory_includes_nothing() {
    let here = format!("`include \"{}/Cargo.toml\"", env!("CARGO_MANIFEST_DIR"));
    assert!(refusal(here, "").contains("cannot find the file"));
}

#[test]
fn what_has_no_end_is_refused() {
    let names: Vec<String> = (0..40).map(|level| format!("{level}.v")).collect();
    let texts: Vec<String> =
        (1..40).map(|level| format!("`include \"{level}.v\"\n").repeat(2)).chain([String::new()]).collect();
    let doubling: Vec<(&str, &str)> =
        names.iter().zip(&texts).map(|(name, text)| (&**name, &**text)).collect();
    let grows = "`define A `A `A\nmodule top (output y); assign y = `A; endmodule";
    for (files, cause) in [
        (&[("a.v", "`include \"./a.v\"")][..], "includes itself"),
        (
            &[
                ("a.v", "module m; `include \"b.v\"\nendmodule"),
                ("b.v", "`include \"c.v\""),
                ("c.v", "`include \"b.v\""),
            ],
            "includes itself",
        ),
        (&doubling, "the number of files read is past the limit"),
        (&[("a.v", grows)], "past the limit"),
        (&[("a.f", "+define+A=`A+define+B a.v"), ("a.v", "`A")], "past the limit"),
        (&[("a.f", "a.f")], "names itself"),
        (&[("a.f", "-f ./b -f ./b"), ("b", "-f a.f")], "names itself"),
        (&[("a.f", "// nothing\n+define+A")], "lists no file"),
        (&[("a.f", "-y cells")], "the option -y is not read"),
        (&[("a.f", "-v")], "cannot find"),
    ] {
        let message = project(files, "--limit files=999").unwrap_err().to_string();
        assert!(message.contains(cause), "{files:?}: {message}");
    }
}
