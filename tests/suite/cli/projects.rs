//! Sides of several files, set-ups that only format 2 can state, and chains of certificates.

use crate::programs::Desk;

const SET_UP: &str = "--define OP=~ --blackbox 'ram*' --golden-top chip --revised-top top";

fn project() -> Desk {
    let desk = Desk::new();
    desk.write("rtl/chip.f", "+incdir+inc\nchip.v\n-v leaf.v\n");
    desk.write("rtl/inc/ports.vh", "input a, output y, z");
    desk.write(
        "rtl/chip.v",
        "module chip (\n`include \"ports.vh\"\n); leaf l (a, y); ram4 r (.D(a), .Q(z)); endmodule",
    );
    desk.write("rtl/leaf.v", "module leaf (input i, output o); assign o = `OP i; endmodule");
    desk.write("final.v", "module top (input a, output y, z); not (y, a); ram4 r (.Q(z), .D(a)); endmodule");
    desk
}

#[test]
fn a_certificate_binds_every_file_and_setting() {
    let desk = project();
    desk.run(&format!("eclor prove rtl/chip.f final.v {SET_UP} -o p.cert")).exits(0);
    let check = format!("eclor-check p.cert rtl/chip.f final.v {SET_UP}");
    let claim = &desk.run(&format!("{check} --json")).exits(0).json()["claim"];
    let names: Vec<_> = claim["files"].as_array().unwrap().iter().map(|file| file["name"].clone()).collect();
    assert_eq!(names, ["rtl/chip.f", "final.v", "rtl/chip.v", "rtl/leaf.v", "rtl/inc/ports.vh"]);
    insta::assert_snapshot!(serde_json::to_string_pretty(&claim["assumptions"]).unwrap());
    desk.run(&format!("cd rtl && eclor-check ../p.cert chip.f ../final.v {SET_UP}")).exits(0);
    desk.run(&format!("{check} --define UNUSED"))
        .fails(4, "just these flags: --define 'OP=~' --blackbox 'ram*'");
    desk.run("eclor-check p.cert rtl/chip.f final.v").fails(4, "--golden-top chip");
    for file in ["rtl/chip.f", "rtl/leaf.v", "rtl/inc/ports.vh"] {
        let text = desk.text(file);
        desk.write(file, text.clone() + " ");
        desk.run(&check).fails(4, file);
        desk.write(file, text);
    }
}

#[test]
fn an_archive_holds_every_file_and_reads_no_other() {
    let desk = project();
    let outside = desk.path("outside.vh");
    desk.write("outside.vh", "// anywhere\n");
    desk.write("final.v", format!("`include \"{}\"\n{}", outside.display(), desk.text("final.v")));
    desk.run(&format!("eclor prove rtl/chip.f final.v {SET_UP} -o p.cert")).exits(0);
    desk.run(&format!("eclor archive p.cert rtl/chip.f final.v {SET_UP} -o made")).exits(0);
    assert_eq!(desk.list("made/golden"), ["chip.f", "chip.v", "leaf.v", "ports.vh"]);
    assert!(desk.text("made/MANIFEST.txt").starts_with("eclor archive, format 2."));
    desk.write("outside.vh", "no Verilog");
    desk.run("rm -r rtl final.v && eclor-check archive made").exits(0);
    desk.write("outside.vh", "// anywhere\n");
    let rehash =
        "rm SHA256SUMS && find * -type f | LC_ALL=C sort | xargs sha256sum > ../s && mv ../s SHA256SUMS";
    desk.run(&format!("(cd made && rm revised/outside.vh && {rehash}) && eclor-check archive made"))
        .fails(4, "revised/ does not hold");
}

#[test]
fn a_list_may_take_paths_from_the_environment() {
    let desk = project();
    desk.write("lists/chip.f", "+incdir+${ROOT}/inc $ROOT/chip.v $(ROOT)/leaf.v");
    let prove = format!("eclor prove lists/chip.f final.v {SET_UP}");
    desk.run(&format!("ROOT=\"$PWD/rtl\" {prove}")).exits(0);
    desk.run(&format!("unset ROOT; {prove}")).fails(2, "chip.f:1: cannot find the file $ROOT/chip.v");
}

#[test]
fn a_configuration_takes_a_list_for_each_side() {
    let desk = project();
    desk.write("rtl/ports.vh", desk.text("rtl/inc/ports.vh"));
    desk.write("lec.yml", "input_paths:\n  - [rtl/chip.v, rtl/leaf.v]\n  - [final.v]\nlog_file: lec.log\n");
    desk.run(&format!("eclor --config lec.yml {SET_UP}")).exits(0);
    let files = format!("lec.cert rtl/chip.v final.v {SET_UP} --golden-file rtl/leaf.v");
    desk.run(&format!("eclor-check {files} && eclor archive {files} -o made && eclor-check archive made"))
        .exits(0);
    desk.write("lec.yml", "input_paths: [[], final.v]\n");
    desk.run("eclor --config lec.yml").fails(2, "is empty");
}

#[test]
#[ignore = "needs iverilog"]
fn a_map_may_invert_a_reset_and_an_output() {
    let desk = Desk::new();
    let netlist = |ports: &str, reset, output| {
        format!(
            "module top (input c, d, {ports}); \\$_SDFF_P{reset}0_ f (.C(c), .D(d ^ s), .R({}), .Q(s)); {output} endmodule",
            &ports[..2]
        )
    };
    desk.write("g.v", netlist("rp, output q", 'P', "assign q = s;"));
    desk.write("r.v", netlist("rn, output qn", 'N', "assign qn = ~s;"));
    desk.write("bug.v", netlist("rn, output qn", 'N', "assign qn = s;"));
    desk.write("m", "rp rn inverted\nq qn inverted\n");
    for mode in ["", "--sequential --reset rn=0"] {
        let claim = desk.run(&format!("eclor prove g.v r.v --map m {mode}")).exits(0).stdout;
        assert!(!claim.contains("the proof chooses"), "the reset is not held: {claim}");
        desk.run(&format!("eclor prove g.v bug.v --map m {mode} --testbench t.v")).exits(1);
        desk.write(
            "cell.v",
            "module \\$_SDFF_PN0_ (input C, D, R, output reg Q); always @(posedge C) Q <= R & D; endmodule",
        );
        let replay = desk.run("iverilog -DREVISED t.v bug.v cell.v && vvp a.out").exits(0).stdout;
        assert!(replay.contains("confirmed: 1 of 1"), "{replay}");
    }
}

/// The certificate of `format1/`, and the start of its manifest, are from before boxes paired by value, and before the claim
/// named supply ports.
#[test]
fn format_1_keeps_its_pairing_of_boxes_and_its_sentences() {
    let desk = Desk::with("../tests/suite/cli/format1");
    let files = "golden.v revised.v";
    let old = desk.run(&format!("eclor-check proof.cert {files}")).exits(3).stdout;
    assert!(old.contains("1 of 4 compare points proved") && old.contains("supply"), "{old}");
    desk.run(&format!("eclor archive proof.cert {files} -o made")).exits(3);
    desk.run("eclor-check archive made").exits(3);
    let old_manifest = "sed -i -e '/supply0/d' -e '1s/format 2/format 1/' MANIFEST.txt";
    let rehash =
        "rm SHA256SUMS && find * -type f | LC_ALL=C sort | xargs sha256sum > ../s && mv ../s SHA256SUMS";
    desk.run(&format!("(cd made && {old_manifest} && {rehash}) && eclor-check archive made")).exits(3);
    assert!(desk.text("made/MANIFEST.txt").starts_with(&desk.text("manifest.txt")));
    desk.run(&format!("eclor prove {files} -o new.cert && eclor-check new.cert {files}")).exits(0);
    assert_eq!(desk.read("new.cert")[8], 2);
}

/// Four netlists, and a certificate from each to the next. The second link has a tie.
fn chain() -> (Desk, [&'static str; 3]) {
    let desk = Desk::new();
    let library = |function| {
        format!(
            "library (l) {{ cell (G) {{ pin (A, B) {{ direction : input; }} pin (Y) {{ direction : output; function : \"{function}\"; }} }} }}"
        )
    };
    desk.write("and.lib", library("A B"));
    desk.write("or.lib", library("A + B"));
    for (name, more, body) in [
        ("rtl", "", "assign y = a & b;"),
        ("synth", "", "G g (.A(a), .B(b), .Y(y));"),
        ("scan", "se, ", "assign y = se ? b : a & b;"),
        ("final", "se, ", "assign y = b & (se | a);"),
        ("or", "", "assign y = a | b;"),
    ] {
        desk.write(
            &format!("{name}.v"),
            format!("module top (input {more}a, b, output y); {body} endmodule"),
        );
    }
    let links = [
        "1.cert rtl.v synth.v --lib and.lib",
        "2.cert synth.v scan.v --lib and.lib --tie se=0",
        "3.cert scan.v final.v",
    ];
    links.iter().for_each(|link| _ = desk.run(&format!("eclor prove -o {link}")).exits(0));
    (desk, links)
}

#[test]
fn a_chain_verifies_only_whole_and_in_order() {
    let (desk, links) = chain();
    let digest = desk.run(&format!("eclor archive {} -o made", links.join(" --then "))).exits(0).stdout;
    let text = desk.run(&format!("eclor-check archive made --expect {digest}")).exits(0).stdout;
    assert!(text.starts_with("equivalent: 3 of 3 links proved") && text.ends_with(&digest), "{text}");
    assert!(
        text.contains("input se is tied to 0")
            && desk.text("made/MANIFEST.txt").contains("input se is tied to 0")
    );
    assert_eq!(
        desk.run("eclor-check archive made --json").json()["links"][1]["claim"]["flags"][0],
        "--tie se=0"
    );
    desk.run(&format!("eclor-check archive made --expect {}", "0".repeat(64))).fails(4, "its digest is");

    let rehash = "sha256sum */SHA256SUMS MANIFEST.txt > SHA256SUMS";
    let after = |change: &str| {
        desk.run(&format!(
            "rm -rf copy && cp -r made copy && (cd copy && {change}) && eclor-check archive copy"
        ))
    };
    after(rehash).exits(0);
    for (change, cause) in [
        ("echo >> 2/revised/scan.v", "was changed"),
        ("rm -r 2", "no link 2"),
        ("rm -r 2 && mv 3 2", "link 2 does not start where link 1 ends"),
        ("mv 2 x && mv 3 2 && mv x 3", "does not start where"),
        ("rm -r 3", "MANIFEST.txt does not state"),
        ("sed -i /tied/d MANIFEST.txt", "MANIFEST.txt does not state"),
        ("echo > notes", "no link 4"),
        ("rm -r 3 && ln -s ../made/3 3", "no link 3"),
    ] {
        after(change).exits(4);
        after(&format!("{change} && {rehash}")).fails(4, cause);
    }
}

#[test]
fn links_that_do_not_join_make_no_chain() {
    let (desk, [first, second, third]) = chain();
    desk.run(&format!("eclor archive -o made {first} --then {third}")).fails(2, "they are about other files");
    // Each link holds, but with another library the netlist between them is another circuit.
    let other = "4.cert synth.v or.v --lib or.lib";
    desk.run(&format!("eclor prove -o {other}")).exits(0);
    desk.run(&format!("eclor archive -o made {first} --then {other}"))
        .fails(2, "other circuits of the same files");
    desk.run(&format!("eclor archive {first} --then {second}")).fails(2, "give -o once");
    assert!(!desk.list("").iter().any(|name| name == "made" || name.starts_with('.')));
    let faulty = "5.cert synth.v or.v --lib and.lib";
    desk.run(&format!("eclor prove -o {faulty}")).exits(1);
    desk.run(&format!("eclor archive -o made {first} --then {faulty}")).fails(1, "of link 2 is different");
    let whole = desk.run("eclor-check archive made --all").exits(1).stdout;
    assert!(whole.contains("link 2, different"), "{whole}");
}
