//! Yosys's own cells, against what their names say and against Yosys's models of them.

use super::*;

#[test]
fn gates_need_no_library() {
    let ports = "input a, b, c, d, s, t, output y";
    for (cell, pins, function) in [
        ("ANDNOT", "a, b", "a & ~b"),
        ("NMUX", "a, b, s", "~(s ? b : a)"),
        ("MUX4", "a, b, c, d, s, t", "t ? (s ? d : c) : (s ? b : a)"),
        ("OAI4", "a, b, c, d", "~((a | b) & (c | d))"),
        ("TBUF", "a, s", "s ? a : 1'bz"),
    ] {
        let golden = format!("\\$_{cell}_ g ({pins}, y);");
        bodies(Equivalent, ports, &golden, &format!("assign y = {function};"), "");
        bodies(Different, ports, &golden, "assign y = a ^ c;", "");
    }
    for name in ["DFF_X", "DFF_PP", "DFF_P0P", "FF_", "MUX2", "DFF_é"] {
        assert!(refusal(module(ports, &format!("\\$_{name}_ g (.D(a));")), "").contains("no library has"));
    }
}

#[test]
fn a_register_in_blif_is_called_by_its_output() {
    let blif = |body| format!(".model top\n.inputs c d e\n.outputs q\n{body}\n");
    let plain = blif(".names e d q n\n01- 1\n1-1 1\n.latch n q fe c");
    expect(Equivalent, &blif(".subckt $_DFFE_NN_ C=c D=d E=e Q=q"), &plain, "");
    expect(Different, &blif(".subckt $_DFFE_NP_ C=c D=d E=e Q=q"), &plain, "");
}

#[test]
fn init_attributes_state_initial_values() {
    let with = |init: &str| {
        let registers = "\\$_DFF_P_ r (d, c, n[0]), s (d, c, n[1]), t (d, c, n[2]);";
        module(
            "input c, d, output [2:0] q",
            &format!("wire [2:0] n; {init} wire [2:0] m; assign m = n, q = m; {registers}"),
        )
    };
    let read = pair(with("(* src = \"a\", init = 3'b1x0 *)"), with("(* init = 5 *)"), "");
    let initial =
        read.designs.each_ref().map(|it| it.registers.iter().map(|r| r.initial).collect::<Vec<_>>());
    assert_eq!(initial, [[Some(false), None, Some(true)], [Some(true), Some(false), Some(true)]]);
    assert_eq!(judge(&read), Different);
    let twice = with("(* init = 3'h0 *) wire [2:0] k = n; (* init = 3'h1 *)");
    assert!(refusal(twice, "").contains("register r has the initial values 0 and 1"));
}

/// Yosys lowers each of its cells to gates around one plain kind of register.
#[test]
#[ignore = "needs yosys"]
fn every_cell_is_what_yosys_makes_of_it() {
    let folder = tempfile::tempdir().unwrap();
    let yosys = |script: &str| run(folder.path(), "yosys", &["-p", script]).unwrap();
    yosys("read_verilog -lib +/simcells.v; write_json cells.json");
    let cells: serde_json::Value =
        serde_json::from_slice(&std::fs::read(folder.path().join("cells.json")).unwrap()).unwrap();
    let mut modules = Vec::new();
    for (name, cell) in cells["modules"].as_object().unwrap() {
        let ports = cell["ports"].as_object().unwrap();
        let header = ports.iter().map(|(pin, port)| format!("{} {pin}", port["direction"].as_str().unwrap()));
        let pins = ports.keys().map(|pin| format!(".{pin}({pin})"));
        let [header, pins] = [header.collect::<Vec<_>>(), pins.collect()].map(|list| list.join(", "));
        let name = name.trim_start_matches('\\');
        // The widest multiplexer has too many inputs to try them all.
        if ports.len() < 16 && name != "$_TBUF_" {
            modules.push(format!("module m{}({header}); \\{name} r ({pins}); endmodule\n", modules.len()));
        }
    }
    assert!(modules.len() > 140);
    std::fs::write(folder.path().join("cells.v"), modules.concat()).unwrap();
    yosys(
        "read_verilog -icells cells.v; dfflegalize -cell $_DFFSR_PPP_ x -cell $_DLATCHSR_PPP_ x; \
         setundef -zero; aigmap; write_verilog -noattr -noexpr -norename lowered.v",
    );
    let lowered = std::fs::read_to_string(folder.path().join("lowered.v")).unwrap();
    for (number, text) in modules.iter().enumerate() {
        let mut setup = setup(&format!("--top m{number}"));
        let [design] = eclor_check::read::read_designs([&Source::new("l", &*lowered)], &setup).unwrap();
        setup.map = design.registers.first().map(|it| Source::new("map", format!("r {}", it.name)));
        assert_eq!(judge(&try_pair(text, &lowered, &setup).unwrap()), Equivalent, "{text}");
    }
}
