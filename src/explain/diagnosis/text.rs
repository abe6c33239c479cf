//! What is said of a group of points, in rows for a terminal or a page.

use eclor_check::lines::{WIDTH, by_bus, listed, shortened};
use eclor_check::logic::Var;
use eclor_check::miter::Side;
use eclor_check::read::{Design, NetName, Origin, Pair, printable};
use rustc_hash::FxHashSet;

use super::buses;
use super::divergence::Gate;
use super::groups::Group;

/// How much is said of one group.
#[derive(Clone, Copy)]
pub(crate) struct Detail {
    /// The gates named on each side.
    pub gates: usize,
    /// The rows of inputs.
    pub rows: usize,
}

impl Detail {
    pub const LEAST: Detail = Detail { gates: 1, rows: 1 };
    pub const SCREEN: Detail = Detail { gates: 2, rows: 3 };
    pub const PAGE: Detail = Detail { gates: 3, rows: 100 };
}

impl Group<'_> {
    pub fn name(&self) -> &str {
        &self.pair.points[self.point].name
    }

    /// Such as `z is 0 in the golden circuit and 1 in the revised one`.
    pub fn headline(&self) -> String {
        let [golden, revised] = Side::BOTH.map(|side| self.value(side));
        let values = format!(" is {golden} in the golden circuit and {revised} in the revised one");
        shortened(self.name(), WIDTH - values.len()) + &values
    }

    /// Each has a label, which is empty if it goes on from the row before. None is wider than [`WIDTH`].
    pub fn rows(&self, detail: Detail) -> Vec<(&'static str, String)> {
        let pair = self.pair;
        let names = self.cone.inputs.iter().map(|&input| pair.inputs[input].name.as_str());
        let conditions = lines(&buses::assignments(names.zip(self.reduced.iter().copied())), detail.rows);
        let mut rows: Vec<_> = ["when"].into_iter().chain(std::iter::repeat("")).zip(conditions).collect();
        for side in Side::BOTH {
            let label = ["golden", "revised"][side as usize];
            rows.extend(self.places(side).take(detail.gates).map(|place| (label, place)));
        }
        for (label, points) in [("same place", &self.same_place), ("same bus", &self.same_bus)] {
            let names: Vec<&str> = points.iter().map(|&point| &*pair.points[point].name).collect();
            rows.extend((!names.is_empty()).then(|| (label, listed(&by_bus(&names), names.len(), WIDTH))));
        }
        rows
    }

    fn places(&self, side: Side) -> impl Iterator<Item = String> {
        let nets = self.divergence.opposite_nets.iter().filter_map(move |&(nets, revised_value)| {
            let value = revised_value == (side == Side::Revised);
            describe_net(&self.pair.designs[side as usize], nets[side as usize], value)
        });
        let gates = self.divergence.gates[side as usize].iter();
        let mut seen = FxHashSet::default();
        nets.chain(gates.map(move |&gate| describe_gate(self.pair, side, gate)))
            .filter(move |place| seen.insert(place.clone()))
    }
}

/// At most `most` lines of conditions. The last says how many did not fit.
fn lines(conditions: &[String], most: usize) -> Vec<String> {
    let room = WIDTH - format!(" and {} more", conditions.len()).len();
    let mut lines: Vec<String> = Vec::new();
    for (done, condition) in conditions.iter().enumerate() {
        let (condition, is_last) = (shortened(condition, room), lines.len() == most);
        match lines.last_mut() {
            Some(line) if line.len() + 2 + condition.len() <= room => *line += &format!(", {condition}"),
            Some(line) if is_last => {
                *line += &format!(" and {} more", conditions.len() - done);
                break;
            }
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
        return in_file(design.file(), &format!(": {what}"));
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
    let mut place = String::from_iter(instance.map(|(path, kind)| format!(": {path} ({kind})")));
    place.extend(net.map(|(net, value)| format!(": {net} = {}", u8::from(value))));
    in_file(&line.map_or(file.clone(), |line| format!("{file}:{line}")), &place)
}

/// A line that is too long loses the start of the file's path first.
fn in_file(file: &str, place: &str) -> String {
    let file = shortened(file, WIDTH.saturating_sub(printable(place).len()).max(WIDTH / 4));
    let room = WIDTH - file.chars().count();
    file + &shortened(place, room)
}
