//! Seeded faults in a real netlist, against Yosys and ABC, with Icarus Verilog on the testbenches.

use std::collections::BTreeSet;

use fastrand::Rng;

use super::netlist::{Instance, Netlist, unpacked};
use crate::programs::{Desk, corpus};

const FAULTS: usize = 100;

/// One differing fault in this many has its testbench run.
const SAMPLED: usize = 8;

fn is_output(pin: &str) -> bool {
    ["X", "Y", "Q", "SUM", "COUT"].contains(&pin)
}

fn is_logic(instance: &Instance) -> bool {
    let has = |wanted: fn(&str) -> bool| instance.pins.iter().any(|(pin, _)| wanted(pin));
    has(is_output) && !has(|pin| pin == "Q") && instance.pins.len() > 1
}

/// A cell swapped, a pin moved or an inverter dropped, and its line. A pin moves to the output of a
/// register or changes places with another, so no loop arises.
fn with_fault(netlist: &Netlist, kind: usize, random: &mut Rng) -> (Netlist, usize) {
    let mut netlist = netlist.clone();
    let others: Vec<Instance> = netlist.instances().map(|(_, instance)| instance.clone()).collect();
    let pins = |instance: &Instance| instance.pins.iter().map(|pin| pin.0.clone()).collect::<BTreeSet<_>>();
    let states: Vec<_> = others.iter().flat_map(|other| &other.pins).filter(|pin| pin.0 == "Q").collect();
    loop {
        let (line, victim) = netlist.instances().nth(random.usize(..others.len())).unwrap();
        let other = &others[random.usize(..others.len())];
        let inputs: Vec<_> = (0..victim.pins.len()).filter(|&at| !is_output(&victim.pins[at].0)).collect();
        if !is_logic(victim) {
            continue;
        }
        let [a, b] = [(); 2].map(|()| inputs[random.usize(..inputs.len())]);
        match kind {
            0 if other.cell != victim.cell && pins(other) == pins(victim) => victim.cell = other.cell.clone(),
            1 if a == b => victim.pins[a].1 = states[random.usize(..states.len())].1.clone(),
            1 => (victim.pins[a].1, victim.pins[b].1) = (victim.pins[b].1.clone(), victim.pins[a].1.clone()),
            2 if victim.cell.contains("inv_") => {
                victim.cell = "sky130_fd_sc_hd__buf_1".into();
                victim.pins.iter_mut().filter(|pin| pin.0 == "Y").for_each(|pin| pin.0 = "X".into());
            }
            _ => continue,
        }
        return (netlist, line);
    }
}

/// Has Yosys write the models of the cells, and each netlist as AIGER, cut at its registers.
fn convert(desk: &Desk, stems: &[String]) {
    let mut script = "
        read_liberty -ignore_miss_func cells.lib
        write_verilog -noattr cells.v
        rename -enumerate -pattern state% t:$_DFF_*
        design -save cells"
        .to_owned();
    for stem in stems {
        script += &format!(
            "
            design -load cells; read_verilog {stem}.v; hierarchy -top gcd; flatten
            expose -evert t:$_DFF_*; aigmap; opt_clean -purge; write_aiger -symbols {stem}.aig"
        );
    }
    desk.write("convert.ys", script);
    desk.run("yosys -q convert.ys").exits(0);
}

#[test]
#[ignore = "needs the corpus, yosys, yosys-abc and iverilog"]
fn seeded_faults_get_the_verdicts_of_yosys_and_abc() {
    let corpus = corpus();
    let (desk, random) = (Desk::new(), &mut Rng::with_seed(1));
    let read = |file| Netlist::read(&corpus.join("netlists/gcd_sky130hd").join(file));
    let revised = read("after_resize.v");
    desk.write("cells.lib", unpacked(&corpus.join("liberty/sky130_fd_sc_hd__tt_025C_1v80.lib.gz")));
    desk.write("golden.v", read("synth.v").text());
    let mut plant = |number: usize| {
        let (netlist, line) = with_fault(&revised, number % 3, random);
        desk.write(&format!("fault{number}.v"), netlist.text());
        (format!("fault{number}"), line)
    };
    let (mut stems, lines): (Vec<_>, Vec<_>) = (0..FAULTS).map(&mut plant).unzip();
    stems.push("golden".into());
    convert(&desk, &stems);

    let (mut different, mut located) = (0, 0);
    for (stem, line) in stems.iter().zip(lines) {
        let oracle = desk.run(&format!("yosys-abc -q 'cec golden.aig {stem}.aig'")).stdout;
        let differs = oracle.contains("Networks are NOT EQUIVALENT");
        assert_ne!(differs, oracle.contains("Networks are equivalent"), "{stem}: {oracle}");
        let proved = desk.run(&format!("eclor prove golden.v {stem}.v --lib cells.lib --testbench test.v"));
        located += usize::from(proved.exits(differs.into()).stdout.contains(&format!("{stem}.v:{line}:")));
        if differs && different % SAMPLED == 0 {
            for files in
                [String::new(), "-DGOLDEN golden.v cells.v".into(), format!("-DREVISED {stem}.v cells.v")]
            {
                let printed = desk
                    .run(&format!("iverilog -s eclor_testbench test.v {files} && vvp -n a.out"))
                    .exits(0)
                    .stdout;
                assert!(printed.contains("\nconfirmed: "), "{stem} with {files}: {printed}");
            }
        }
        different += usize::from(differs);
    }
    println!("{different} of {FAULTS} faults differ, and the diagnosis names the line of {located}");
    assert!((FAULTS / 2..FAULTS).contains(&different) && 2 * located > different);
}
