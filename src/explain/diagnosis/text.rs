//! The diagnosis for a terminal.

use std::fmt::{self, Display};

use eclor_check::logic::Var;
use eclor_check::miter::Side;
use eclor_check::read::{Design, NetName, Origin, Pair, printable};
use rustc_hash::FxHashSet;

use super::buses;
use super::differences::{Case, Differences};
use super::divergence::{Gate, divergence};
use super::reduce::reduce;
use crate::aig::extract::Cone;
use crate::aig::simulate::value_of;
use crate::aig::ternary::Ternary;

/// How many points are diagnosed, and how many gates of a side and buses are named for each.
const POINTS: usize = 5;
const GATES: usize = 3;
const BUSES: usize = 200;

const LINE: usize = 80;

impl Display for Differences<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.cases.iter().take(POINTS).try_for_each(|&case| diagnose(self.pair, case, f))?;
        match self.count.saturating_sub(POINTS) {
            0 => Ok(()),
            more => {
                writeln!(f, "\n{more} more not diagnosed; --ignore leaves out the points that are understood")
            }
        }
    }
}

fn diagnose(pair: &Pair, Case { point, vector }: Case, f: &mut fmt::Formatter<'_>) -> fmt::Result {
    let cone = Cone::new(&pair.miter, &[point]);
    let given: Vec<_> =
        cone.inputs.iter().map(|&input| (!pair.miter.is_free(input)).then(|| vector.value(input))).collect();
    let whole: Vec<_> = given.iter().map(|&value| value == Some(true)).collect();
    let reduced = reduce(&cone, &given);

    writeln!(f)?;
    let mut row = |label: &str, text: &str| writeln!(f, "{label:12} {}", printable(text));
    let values = cone.simulate(Ternary::ZERO, |input| Ternary::new(whole[input], !0));
    let [golden, revised] = cone.points[0].map(|lit| value_of(&values, lit).digit(0));
    let name = &pair.points[point].name;
    row("diagnosis", &format!("{name} is {golden} in the golden circuit and {revised} in the revised one"))?;

    let names = cone.inputs.iter().map(|&input| pair.inputs[input].name.as_str());
    let conditions = buses::assignments(names.zip(reduced.iter().copied()));
    for (place, line) in lines(conditions).iter().enumerate() {
        row(if place == 0 { "  when" } else { "" }, line)?;
    }
    let divergence = divergence(pair, &cone, &whole, &reduced);
    for side in Side::BOTH {
        let nets = divergence.opposite_nets.iter().take(GATES).filter_map(|&(nets, revised_value)| {
            describe_net(
                &pair.designs[side as usize],
                nets[side as usize],
                revised_value == (side == Side::Revised),
            )
        });
        let gates =
            divergence.gates[side as usize].iter().take(GATES).map(|&gate| describe_gate(pair, side, gate));
        let mut seen = FxHashSet::default();
        for line in nets.chain(gates).filter(|line| seen.insert(line.clone())) {
            row(["  golden", "  revised"][side as usize], &line)?;
        }
    }
    Ok(())
}

fn lines(mut conditions: Vec<String>) -> Vec<String> {
    if conditions.len() > BUSES {
        let more = conditions.split_off(BUSES).len();
        conditions.push(format!("and {more} more"));
    }
    let mut lines: Vec<String> = Vec::new();
    for condition in conditions {
        match lines.last_mut() {
            Some(line) if line.len() + condition.len() < LINE => *line += &format!(", {condition}"),
            Some(line) => {
                line.push(',');
                lines.push(condition);
            }
            None => lines.push(condition),
        }
    }
    if lines.is_empty() { vec!["always".into()] } else { lines }
}

fn describe_gate(pair: &Pair, side: Side, (var, value): Gate) -> String {
    let design = &pair.designs[side as usize];
    let Some((signal, origin)) = pair.design_signal(var).zip(pair.origin(var)) else {
        let what = if var == Var::CONSTANT { "a constant" } else { "no gate of the file" };
        return format!("{}: {what}", design.file());
    };
    // Binary AIGER has neither lines nor names for its gates.
    let literal = || origin.line.is_none().then(|| (design.label(signal.var()), signal.is_negated()));
    let net = pair.signal(var).or_else(literal).map(|(net, negated)| (net, value != negated));
    describe(origin, net)
}

/// An inverter is no gate of the miter, so one that is lost or added is found by its net.
fn describe_net(design: &Design, number: u32, value: bool) -> Option<String> {
    let NetName { mut path, name, index } = design.net_name(number);
    path.push(index.map_or(name.clone(), |index| format!("{name}[{index}]")));
    Some(describe(design.net_driver(number)?, Some((path.join("/"), value))))
}

/// Such as `top.v:41: u7 (NAND2_X1): n17 = 0`.
fn describe(Origin { file, line, instance }: Origin, net: Option<(String, bool)>) -> String {
    let mut parts = vec![line.map_or(file.clone(), |line| format!("{file}:{line}"))];
    parts.extend(instance.map(|(path, kind)| format!("{path} ({kind})")));
    parts.extend(net.map(|(net, value)| format!("{net} = {}", u8::from(value))));
    parts.join(": ")
}
