//! Looks, by simulation, for input ports that would end every difference if they were tied.
//!
//! Nearly any fault can be hidden by tying some input, so only two kinds are offered: ports that one
//! circuit alone has or that only the revised points read, such as a scan enable, and else one scalar
//! port that explains many points without making them constant, as a reset would.

use eclor_check::lines::split_index;
use eclor_check::miter::{Miter, Side};
use eclor_check::read::{Input, InputKind, Pair};
use eclor_check::{Report, Verdict};

use super::causes::SEVERAL;
use crate::aig::bits::Bits;
use crate::aig::extract::Cone;
use crate::aig::graph::gates_of;
use crate::aig::simulate::value_of;
use crate::explain::diagnosis::Case;
use crate::tuning::Tuning;

/// A place among the inputs of the cone, and a value.
type Tie = (usize, bool);

/// The cone of the failing points, under their counterexamples and as many random patterns.
struct Failures {
    cone: Cone,
    stimulus: Vec<Bits>,
}

/// The choices that are worth a proof, each as the names and values of the ports to tie.
pub(super) fn ties(report: &Report) -> Vec<Vec<(String, bool)>> {
    match report.circuits.pair.machine {
        None => vec![from_counterexamples(report)],
        Some(_) if report.verdict() == Verdict::Different => busiest_new_port(&report.circuits.pair),
        Some(_) => Vec::new(),
    }
}

/// A run says little of any one input. So this takes the port with the most readers among those that
/// the revised circuit alone has, at either value.
fn busiest_new_port(pair: &Pair) -> Vec<Vec<(String, bool)>> {
    let mut readers = vec![0; pair.inputs.len()];
    let operands = gates_of(&pair.miter).flat_map(|gate| gate.operands);
    operands.filter_map(|lit| pair.miter.input_index(lit.var())).for_each(|input| readers[input] += 1);
    let is_new = |input: &Input| input.kind == InputKind::Port && input.signals[0].is_none();
    let ports = pair.inputs.iter().zip(readers).filter(|&(input, readers)| readers > 0 && is_new(input));
    let busiest = ports.max_by_key(|port| port.1).into_iter();
    busiest.flat_map(|(port, _)| [false, true].map(|value| vec![(port.name.clone(), value)])).collect()
}

fn from_counterexamples(report: &Report) -> Vec<(String, bool)> {
    let Pair { miter, inputs, .. } = &*report.circuits.pair;
    let count = Case::all(report).count();
    let cases: Vec<_> = Case::all(report).step_by(count.div_ceil(Bits::LEN / 2).max(1)).collect();
    let points: Vec<usize> = cases.iter().map(|case| case.point).collect();
    let reads = Side::BOTH.map(|side| read_inputs(miter, &points, side));
    let is_port = |input: usize| inputs[input].kind == InputKind::Port;
    // A port that the revised circuit has and no longer reads is a lost connection, and no mode.
    // Nor is one that the golden circuit uses elsewhere, if it spoils only a few points.
    let elsewhere = if count < SEVERAL { 0..miter.points().len() } else { 0..0 };
    let is_used = read_inputs(miter, &Vec::from_iter(elsewhere), Side::Golden);
    let is_one_sided = |input: usize| {
        is_port(input)
            && if reads[0][input] {
                inputs[input].signals[1].is_none()
            } else {
                reads[1][input] && !is_used[input]
            }
    };
    let is_mode = |input: usize| {
        let is_common = || cases.iter().all(|case| case.vector.value(input) == cases[0].vector.value(input));
        count >= SEVERAL && is_port(input) && split_index(&inputs[input].name).is_none() && is_common()
    };
    if miter.variables() > Tuning::SUGGESTION_VARIABLES
        || !(0..inputs.len()).any(|at| is_one_sided(at) || is_mode(at))
    {
        return Vec::new();
    }

    let cone = Cone::new(miter, &points);
    let stimulus = |&input: &usize| {
        let mut bits = Bits::random(0, input as u64, 1);
        cases.iter().enumerate().for_each(|(lane, case)| bits.set(lane, case.vector.value(input)));
        bits
    };
    let failures = Failures { stimulus: cone.inputs.iter().map(stimulus).collect(), cone };
    let places = |wanted: &dyn Fn(usize) -> bool| -> Vec<usize> {
        (0..failures.stimulus.len()).filter(|&place| wanted(failures.cone.inputs[place])).collect()
    };
    let found = failures
        .cover(&places(&is_one_sided), Tuning::MOST_TIES)
        .or_else(|| failures.cover(&places(&is_mode), 1).filter(|ties| !failures.are_constant(ties)));
    let named = |(place, value): Tie| (inputs[failures.cone.inputs[place]].name.clone(), value);
    found.into_iter().flatten().map(named).collect()
}

/// For each input, whether one side of these points reads it.
fn read_inputs(miter: &Miter, points: &[usize], side: Side) -> Vec<bool> {
    let mut is_read = vec![false; miter.variables()];
    let mut waiting: Vec<_> = points.iter().map(|&point| miter.points()[point][side as usize]).collect();
    while let Some(var) = waiting.pop().map(|lit| lit.var()) {
        if !std::mem::replace(&mut is_read[var.index()], true) {
            waiting.extend(miter.fanins(var).into_iter().flatten());
        }
    }
    (0..miter.inputs()).map(|input| is_read[miter.input(side, input).index()]).collect()
}

impl Failures {
    /// The golden and the revised value of each point.
    fn points(&self, ties: &[Tie]) -> Vec<[Bits; 2]> {
        let tied = |place| ties.iter().find(|tie| tie.0 == place).map(|tie| Bits::all(tie.1));
        let values = self.cone.simulate(Bits::ZERO, |place| tied(place).unwrap_or(self.stimulus[place]));
        self.cone.points.iter().map(|point| point.map(|lit| value_of(&values, lit))).collect()
    }

    fn differences(&self, ties: &[Tie]) -> Vec<Bits> {
        self.points(ties).iter().map(|[a, b]| *a ^ *b).filter(|&bits| bits != Bits::ZERO).collect()
    }

    fn are_constant(&self, ties: &[Tie]) -> bool {
        self.points(ties).iter().all(|[golden, _]| *golden == Bits::all(golden.get(0)))
    }

    /// Ties the input that the most differences depend on, again and again, and then drops what is not needed.
    fn cover(&self, candidates: &[usize], most: usize) -> Option<Vec<Tie>> {
        let mut ties: Vec<Tie> = Vec::new();
        let mut differences = self.differences(&ties);
        while !differences.is_empty() {
            let left = |&(place, value): &Tie| {
                differences.iter().map(|&bits| (bits & (self.stimulus[place] ^ !value)).ones()).sum::<u32>()
            };
            let untied = candidates.iter().filter(|&&place| ties.iter().all(|tie| tie.0 != place));
            let mut ranked: Vec<Tie> = untied.flat_map(|&place| [(place, false), (place, true)]).collect();
            ranked.sort_by_cached_key(left);
            // A few counterexamples agree on many inputs by chance, so the best are simulated.
            let tried = ranked.into_iter().take(Tuning::TIES_SIMULATED).map(|tie| {
                let differences = self.differences(&[&ties[..], &[tie]].concat());
                (differences.iter().map(|bits| bits.ones()).sum::<u32>(), tie, differences)
            });
            let best = tried.take_while(|_| ties.len() < most).min_by_key(|tried| tried.0)?;
            ties.push(best.1);
            differences = best.2;
        }
        for place in (0..ties.len().saturating_sub(1)).rev() {
            let others = [&ties[..place], &ties[place + 1..]].concat();
            if self.differences(&others).is_empty() {
                ties = others;
            }
        }
        Some(ties).filter(|ties| !ties.is_empty())
    }
}
