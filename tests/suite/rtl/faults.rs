//! Seeded faults in synthesised netlists. Icarus Verilog must confirm each difference, and neither it nor
//! ABC may show a fault that is called equivalent.

use std::collections::BTreeMap;
use std::fmt::Write;

use fastrand::Rng;

use super::design::Design;

/// Cycles of random simulation for a fault that eclor does not call different.
const CYCLES: usize = 3000;

/// Cells that have the same pins.
const TWINS: [[&str; 2]; 3] = [[" NAND", " NOR"], [" AND", " OR"], [" AOI", " OAI"]];

/// In a netlist with a pin to a line: a cell swapped, a pin stuck, or a pin moved to a register's output.
fn with_fault(netlist: &str, kind: usize, random: &mut Rng) -> (String, String) {
    let mut lines: Vec<String> = netlist.lines().map(String::from).collect();
    let net =
        |line: &str| Some(line.strip_prefix("    .Q(")?.trim_end_matches(',').strip_suffix(')')?.to_owned());
    let states: Vec<String> = lines.iter().filter_map(|line| net(line)).collect();
    loop {
        let at = random.usize(..lines.len());
        let is_input = ["A", "B", "C1", "C2", "S", "D", "E"]
            .iter()
            .any(|pin| lines[at].starts_with(&format!("    .{pin}")));
        let moved = |to: &str| {
            let (pin, rest) = lines[at].split_once('(').filter(|_| is_input)?;
            Some(format!("{pin}({to}){}", if rest.ends_with(',') { "," } else { "" }))
        };
        let changed = match kind {
            0 => TWINS.iter().flat_map(|&[a, b]| [[a, b], [b, a]]).find_map(|[from, to]| {
                let line = Some(&lines[at]).filter(|line| line[line.len().min(1)..].starts_with(from))?;
                Some(line.replacen(from, to, 1)).filter(|_| !line.contains("33_"))
            }),
            1 => moved(["1'b0", "1'b1"][random.usize(..2)]),
            _ => moved(&states[random.usize(..states.len())]),
        };
        if let Some(changed) = changed.filter(|changed| *changed != lines[at]) {
            let fault = format!("line {}: {}", at + 1, changed.trim());
            lines[at] = changed;
            return (lines.join("\n") + "\n", fault);
        }
    }
}

/// A testbench that gives both netlists the same random inputs, with no help from eclor.
fn random_test(golden: &str, flags: &str) -> (String, String) {
    let top = golden.split_once("\nmodule ").unwrap().1.split_once('(').unwrap().0;
    let ports = |direction: &'static str| {
        let declarations =
            golden.lines().filter_map(move |line| line.strip_prefix(direction)?.strip_suffix(';'));
        declarations.map(|declared| declared.rsplit_once(' ').unwrap_or(("", declared)))
    };
    let [mut text, mut start, mut cycle, mut clocks, mut differs] = [const { String::new() }; 5];
    let mut pins = [Vec::new(), Vec::new()];
    for (range, name) in ports("  input ") {
        writeln!(text, "reg {range} {name};").unwrap();
        pins.iter_mut().for_each(|pins| pins.push(format!(".{name}({name})")));
        if let Some((_, rest)) = flags.split_once(&format!("--reset {name}=")) {
            write!(start, "{name} = {};", &rest[..1]).unwrap();
            write!(cycle, "{name} = {} ^ ($random % 300 != 0);", &rest[..1]).unwrap();
        } else if golden.contains(&format!(".CK({name})")) {
            write!(start, "{name} = 0;").unwrap();
            write!(clocks, "{name} = ~{name};").unwrap();
        } else {
            let value = "{4{$random}} & ($random % 2 ? -1 : 3)";
            write!(cycle, "if (cycle == 0 || $random % 3 == 0) {name} = {value};").unwrap();
        }
    }
    for (range, name) in ports("  output ") {
        writeln!(text, "wire {range} golden_{name}, faulty_{name};").unwrap();
        ["golden", "faulty"]
            .iter()
            .zip(&mut pins)
            .for_each(|(side, pins)| pins.push(format!(".{name}({side}_{name})")));
        write!(differs, "| (|(golden_{name} ^ faulty_{name}))").unwrap();
    }
    let [golden_pins, faulty_pins] = pins.map(|pins| pins.join(", "));
    let test = format!(
        "module eclor_testbench;\n{text}integer cycle;\n{top} golden ({golden_pins});\nfaulty faulty ({faulty_pins});
         initial begin
           {start} repeat (8) begin #1 ; {clocks} end
           for (cycle = 0; cycle < {CYCLES}; cycle = cycle + 1) begin
             #1 ; {clocks} #1 ; {clocks} #1 ; {cycle}
             #1 if ((1'b0 {differs}) === 1'b1) begin $display(\"shown\"); $finish; end
           end
         end\nendmodule\n"
    );
    (test, format!("module {top}("))
}

/// Returns how many faults had each outcome.
fn run(pairs: &[&str], faults: usize, seconds: u32) -> BTreeMap<&'static str, usize> {
    let (mut counts, mut wrong) = (BTreeMap::new(), Vec::new());
    for (seed, name) in (0..).zip(pairs) {
        let (design, random) = (Design::new(name), &mut Rng::with_seed(seed));
        let (desk, revised) = (&design.desk, design.desk.text("revised.v"));
        let (test, header) = random_test(&desk.text("golden.v"), &design.flags);
        desk.write("random.v", test);
        let is_shown_by_icarus = |netlist: &str| {
            desk.write("renamed.v", netlist.replace(&header, "module faulty("));
            design.simulate("random.v golden.v renamed.v").contains("shown")
        };
        let claim = format!("golden.v faulty.v {}", design.flags);
        let is_shown_by_abc = || {
            desk.run(&format!("eclor export {claim} --aiger claim.aig")).exits(0);
            let script = format!("read claim.aig; bmc3 -T {0}; scorr; pdr -T {0}", seconds.div_ceil(5));
            desk.run(&format!("yosys-abc -q '{script}'")).stdout.contains("was asserted")
        };
        let mut has_icarus_shown_any = false;
        for number in 0..faults {
            let (netlist, fault) = with_fault(&revised, number % 3, random);
            desk.write("faulty.v", &netlist);
            let proved = desk.run(&format!(
                "eclor prove {claim} --json --threads 1 --timeout {seconds} --testbench test.v"
            ));
            let outcome = match proved.code {
                Some(1) if design.is_confirmed("faulty.v") => "different",
                Some(1) => "WRONG: different, but not confirmed",
                Some(0 | 3) => {
                    match (proved.code == Some(0), is_shown_by_icarus(&netlist) || is_shown_by_abc()) {
                        (true, true) => "WRONG: equivalent, but shown",
                        (true, false) => "equivalent",
                        (false, true) => "undecided, but shown",
                        (false, false) => "undecided",
                    }
                }
                _ => "WRONG: no verdict",
            };
            has_icarus_shown_any =
                has_icarus_shown_any || (outcome == "different" && is_shown_by_icarus(&netlist));
            println!("{name}, {fault}: {outcome} {}", proved.stderr);
            wrong.extend(outcome.starts_with("WRONG").then(|| format!("{name}, {fault}: {outcome}")));
            *counts.entry(outcome).or_default() += 1;
        }
        assert!(has_icarus_shown_any, "the random test of {name} shows nothing");
    }
    println!("{counts:?}");
    assert!(wrong.is_empty(), "{}", wrong.join("\n"));
    counts
}

#[test]
#[ignore = "needs the corpus, yosys, yosys-abc and iverilog"]
fn a_few_faults_are_found_and_confirmed() {
    assert!(run(&["gcd_gated"], 6, 20)["different"] >= 4);
}

#[test]
#[ignore = "takes minutes even with --release"]
fn no_fault_of_200_gets_a_wrong_verdict() {
    let pairs = [
        "gcd_synth",
        "gcd_gated",
        "spi_gated",
        "spm_synth",
        "uart_gated",
        "i2c_master_synth",
        "spimemio_synth",
        "serv_gated",
        "div_su_synth",
        "async_fifo_gated",
    ];
    assert!(run(&pairs, 20, 10)["different"] > 100);
}
