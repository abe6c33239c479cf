//! The diagnosis, the waveform and the testbench, on small netlists.

use fastrand::Rng;

use super::{FILES, accumulators};
use crate::model::{Circuit, Format, known};
use crate::programs::Desk;

const WRONG_CARRY: &[(&str, &str)] = &[("AND2 carry0", "OR2 carry0")];

fn diagnosis(desk: &Desk, files: &str) -> String {
    let report = desk.run(&format!("eclor prove {files}")).exits(1).stdout;
    report[report.find("diagnosis ").expect("a diagnosis")..].into()
}

#[test]
fn the_faulty_cell_is_named_and_not_those_after_it() {
    for fault in ["OR2 carry0", "NAND2 carry0"] {
        let text = diagnosis(&accumulators(&[("AND2 carry0", fault)]), FILES);
        let places: Vec<_> = text.lines().filter(|line| line.contains(".v:")).collect();
        assert_eq!(places.len(), 2, "{text}");
        assert!(places[0].contains("golden.v:5: carry0 (AND2): carry = "), "{text}");
        assert!(places[1].contains("revised.v:5: carry0 ("), "{text}");
    }
}

#[test]
fn an_inverter_that_was_lost_is_named() {
    let flag = "NAND2 flag (.A(low), .B(high), .Y(idle));";
    let desk = accumulators(&[(flag, "assign not_low = low;\nAND2 flag (.A(not_low), .B(high), .Y(idle));")]);
    let golden =
        desk.text("revised.v").replace("assign not_low = low;", "INV invert (.A(low), .Y(not_low));");
    desk.write("golden.v", golden);
    let text = diagnosis(&desk, FILES);
    assert!(
        text.contains("golden.v:12: invert (INV): not_low = ") && text.contains("revised.v:12: not_low = "),
        "{text}"
    );
}

#[test]
fn only_the_inputs_that_matter_are_given() {
    let desk = accumulators(&[(".B(mode[1])", ".B(1'b0)")]);
    let text = diagnosis(&desk, FILES);
    assert!(
        text.starts_with("diagnosis    idle is 0 in the golden circuit and 1 in the revised one\n"),
        "{text}"
    );
    assert!(
        ["mode[3:0] = 4'bx110\n", "mode[3:0] = 4'b1x10\n"].iter().any(|when| text.contains(when)),
        "{text}"
    );
}

#[test]
fn a_reduced_counterexample_shows_the_difference_whatever_the_rest_is() {
    let (desk, mut diagnosed) = (Desk::new(), 0);
    for seed in 0..40 {
        let random = &mut Rng::with_seed(seed);
        let golden = Circuit::random(random, [10, 0, 0, 30, 4]);
        let revised = golden.mutated(random).mutated(random).rewritten(random);
        desk.write("golden", golden.source("", Format::Blif).bytes);
        desk.write("revised", revised.source("", Format::BinaryAiger).bytes);
        for part in desk.run("eclor prove golden revised").stdout.split("\ndiagnosis ").skip(1) {
            let words: Vec<_> =
                part.split(|c: char| c.is_whitespace() || c == ',').filter(|w| !w.is_empty()).collect();
            let end = words.iter().rposition(|&word| word == "when").unwrap();
            let conditions: Vec<_> =
                words[end + 1..].chunks(3).take_while(|three| three.get(1) == Some(&"=")).collect();
            for (circuit, said) in [(&golden, words[2]), (&revised, words[8])] {
                let values = circuit.simulate(|input| {
                    let given = conditions.iter().find(|three| circuit.source_name(input) == Some(three[0]));
                    known(given.map_or(random.u64(..), |three| if three[2] == "1" { !0 } else { 0 }))
                });
                assert_eq!(
                    values[circuit.point(words[0])][usize::from(said == "1")],
                    !0,
                    "seed {seed}: {part}"
                );
            }
            diagnosed += 1;
        }
    }
    assert!(diagnosed >= 20);
}

#[test]
fn thousands_of_differences_in_one_bus_are_one_group() {
    let desk = Desk::new();
    desk.write("golden.v", "module m (input [4999:0] a, output [4999:0] z); assign z = a; endmodule");
    desk.write("revised.v", "module m (input [4999:0] a, output [4999:0] z); assign z = ~a; endmodule");
    let text = diagnosis(&desk, "golden.v revised.v");
    assert_eq!(text.matches("diagnosis ").count(), 1);
    assert!(text.contains("  same bus   z[4999:1]\n"), "{text}");
}

#[test]
fn points_are_grouped_by_the_gate_that_makes_them_differ() {
    let desk = Desk::new();
    for (file, gate) in [("golden.v", "and"), ("revised.v", "or")] {
        let text = format!(
            "module m (input [9:0] a, output p, q, r, s, t);
             {gate} (one, a[0], a[1]);
             {gate} (two, a[2], a[3]);
             xor (p, one, a[4]), (q, two, a[5]), (r, one, a[6]), (s, two, a[7]), (t, one, a[8]);
             endmodule"
        );
        desk.write(file, text);
    }
    let text = diagnosis(&desk, "golden.v revised.v");
    let groups: Vec<_> = text.split("diagnosis ").skip(1).collect();
    assert_eq!(groups.len(), 2, "{text}");
    assert!(groups[0].contains("revised.v:2: one = ") && groups[0].contains("same place r, t\n"), "{text}");
    assert!(groups[1].contains("revised.v:3: two = ") && groups[1].contains("same place s\n"), "{text}");
}

#[test]
fn the_waveform_has_the_inputs_the_points_and_the_nets() {
    let desk = accumulators(WRONG_CARRY);
    desk.run(&format!("eclor prove {FILES} --vcd wave.vcd")).exits(1);
    let wave = desk.text("wave.vcd");
    let values = |declared: &str| -> Vec<&str> {
        let codes = wave
            .lines()
            .filter_map(|line| line.strip_suffix(&format!(" {declared} $end"))?.rsplit(' ').next());
        let changes = || wave.lines().skip_while(|&line| line != "#0");
        let value = |code| {
            changes().find_map(|line| line.strip_suffix(code).filter(|v| v.ends_with(['0', '1', ' '])))
        };
        codes.map(|code| value(code).unwrap().trim()).collect()
    };
    assert_eq!(values("carry"), ["0", "1"]);
    let (points, buses) = (values("high_bit/next"), values("a [1:0]"));
    assert!(points == ["0", "1"] || points == ["1", "0"], "{wave}");
    assert!(buses.len() == 3 && buses.iter().all(|&bus| bus == buses[0] && bus.len() == 3), "{wave}");
    assert_eq!(wave.matches(" mode ").count(), 3, "{wave}");
    assert_eq!(wave.matches("$scope").count(), wave.matches("$upscope").count());
}

#[test]
fn without_a_difference_no_file_is_written() {
    let desk = accumulators(&[]);
    desk.run(&format!("eclor prove {FILES} --vcd wave.vcd --testbench test.v")).exits(0);
    assert_eq!(desk.list(""), ["cells.lib", "golden.v", "revised.v"]);
}

#[test]
#[ignore = "needs iverilog"]
fn icarus_confirms_the_testbench_and_only_on_the_right_netlist() {
    let desk = accumulators(&[WRONG_CARRY[0], ("NAND2 flag", "AND2 flag")]);
    let odd_name = |file| desk.write(file, desk.text(file).replace("idle", "\\i\"%d\\n*/ "));
    ["golden.v", "revised.v"].into_iter().for_each(odd_name);
    desk.run(&format!("eclor prove {FILES} --testbench test.v")).exits(1);
    desk.run("yosys -q -p 'read_liberty cells.lib; write_verilog -noattr cells.v'").exits(0);
    let simulate = |files| desk.run(&format!("iverilog test.v {files} && vvp -n a.out")).exits(0).stdout;
    for files in ["", "-DGOLDEN golden.v cells.v", "-DREVISED revised.v cells.v"] {
        let printed = simulate(files);
        assert!(printed.starts_with("i\"%d\\n*/: ") && printed.contains("\nconfirmed: 2 of 2"), "{printed}");
    }
    assert!(simulate("-DREVISED golden.v cells.v").contains("NOT CONFIRMED: only 0 of 2"));
}
