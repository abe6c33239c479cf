//! Lists the shared inputs and the compare points of two designs (spec/circuits.md, "Compare points").

use std::borrow::Cow;
use std::collections::BTreeSet;

use super::assumptions::{Ignored, Ties, counted, tied_twice};
use super::paired::{Input, InputKind, Point, PointKind, Unmatched, side_name};
use super::partners::{self, MappedPorts, Partners};
use crate::claim::{Matching, Settings};
use crate::elaborate::design::{Design, Pin, Port};
use crate::error::{InputError, Result};
use crate::logic::{Lit, Var};
use crate::miter::Side;
use crate::syntax::gates::Node;
use crate::syntax::map::Entry;
use crate::syntax::module::{Register, RegisterKind};
use crate::text::some_of;

/// All that decides the miter, in the designs' own signals.
#[derive(Default)]
pub(super) struct Plan {
    pub inputs: Vec<Input>,
    /// For each side, the inputs that `--tie` makes constant.
    pub tied: [Vec<(Var, bool)>; 2],
    /// The lines of the map that pair ports.
    pub mapped_ports: Vec<u32>,
    pub inverted_outputs: BTreeSet<usize>,
    /// Whether some boxes pair whose parameters are written differently.
    pub by_value: bool,
    /// The types of the pairs of boxes whose parameters only one side declares.
    pub silent_boxes: BTreeSet<String>,
    pub points: Vec<Point>,
    /// The two signals of each point.
    pub signals: Vec<[Lit; 2]>,
    /// The points that the golden circuit frees, each with the golden signal that says when.
    pub dont_cares: Vec<(usize, Lit)>,
    pub unmatched: Vec<Unmatched>,
    pub assumptions: Vec<String>,
    pub notes: Vec<String>,
    /// For each side, further signals that the miter must have. Numbering makes them the miter's.
    pub roots: [Vec<Lit>; 2],
}

impl Plan {
    /// One side's signal of each point, and then its roots.
    pub fn halves(&self, side: usize) -> impl Iterator<Item = Lit> {
        self.signals.iter().map(move |signals| signals[side]).chain(self.roots[side].iter().copied())
    }
}

struct Planner<'a> {
    designs: &'a [Design; 2],
    matching: Matching,
    ignored: Ignored<'a>,
    plan: Plan,
    /// For each side, the ports that have no partner.
    alone: [Vec<&'a str>; 2],
}

pub(super) fn plan(
    designs: &[Design; 2],
    settings: &Settings,
    map_file: &str,
    map: &[Entry],
) -> Result<Plan> {
    let (plan, alone) = Default::default();
    let mut planner = Planner {
        designs,
        matching: settings.matching,
        ignored: Ignored::new(&settings.ignore),
        plan,
        alone,
    };
    let map = &mut map.to_vec();
    let ([inputs, outputs], lines) = partners::mapped_ports(designs, map_file, map)?;
    if !lines.is_empty() {
        let pairs = lines.iter().map(|Entry { names: [golden, revised], inverted, .. }| {
            format!("{golden} with {}{revised}", if *inverted { "inverted " } else { "" })
        });
        planner.plan.assumptions.push(format!("the map pairs ports: {}", some_of(pairs)));
        planner.plan.mapped_ports = lines.iter().map(|entry| entry.line).collect();
    }
    planner.inputs(Ties::new(&settings.ties)?, &inputs)?;
    planner.outputs(&outputs)?;
    planner.plan.inverted_outputs = outputs.iter().filter(|pair| *pair.1).map(|pair| pair.0[1]).collect();
    if settings.extension.sequential.is_none() {
        planner.registers(map_file, map)?;
    }
    planner.boxes(settings.extension.reading.by_value)?;
    planner.finish()
}

/// The side that has a thing, the golden one if both do, and its index there.
fn first(partners: Partners) -> (usize, usize) {
    partners[0].map_or((1, partners[1].unwrap_or_default()), |index| (0, index))
}

impl<'a> Planner<'a> {
    fn inputs(&mut self, mut ties: Ties, mapped: &MappedPorts) -> Result<()> {
        let ports = self.designs.each_ref().map(|design| &design.inputs[..]);
        for partners in partners::ports(self.designs, "inputs", ports, self.matching, mapped)? {
            let both = [0, 1].map(|side| partners[side].map(|index| &ports[side][index]));
            let inverted = [
                false,
                partners[0].zip(partners[1]).is_some_and(|(a, b)| mapped.get(&[a, b]) == Some(&true)),
            ];
            let signals = [0, 1].map(|side| both[side].map(|port| port.signal ^ inverted[side]));
            let tied = [
                ties.value(both[0].into_iter())?,
                ties.value(both[1].into_iter())?.map(|it| it != inverted[1]),
            ];
            if let Some(value) = tied[0].or(tied[1]) {
                if let Some(port) = both[1].filter(|_| tied.contains(&Some(!value))) {
                    return Err(tied_twice(&port.name));
                }
                (0..2).for_each(|side| {
                    self.plan.tied[side].extend(signals[side].map(|lit| (lit.var(), value != inverted[side])))
                });
                continue;
            }
            let (side, index) = first(partners);
            let name = &ports[side][index].name;
            if partners.contains(&None) {
                self.alone[side].push(name);
            }
            self.plan.inputs.push(Input { name: name.clone(), kind: InputKind::Port, signals });
        }
        for side in (0..2).filter(|&side| !self.alone[side].is_empty()) {
            let (circuit, names) = (side_name(side), some_of(&self.alone[side]));
            self.plan
                .assumptions
                .push(format!("inputs that only the {circuit} circuit has take any value: {names}"));
        }
        self.plan.assumptions.extend(ties.finish()?);
        Ok(())
    }

    /// Adds a point, unless it is ignored. It belongs to the bus or instance `owner`.
    fn point(
        &mut self,
        name: String,
        owner: &str,
        kind: PointKind,
        owners: [usize; 2],
        signals: [Lit; 2],
    ) -> bool {
        let kept = !self.ignored.ignores(&name, owner);
        if kept {
            self.plan.points.push(Point { name, kind, owners });
            self.plan.signals.push(signals);
        }
        kept
    }

    fn unmatched(&mut self, name: String, owner: &str, kind: PointKind, side: usize, lack: &str) {
        if !self.ignored.ignores(&name, owner) {
            let reason = format!("the {} circuit has {lack}", side_name(1 - side));
            self.plan.unmatched.push(Unmatched { name, kind, side: Side::BOTH[side], reason });
        }
    }

    fn outputs(&mut self, mapped: &MappedPorts) -> Result<()> {
        let ports = self.designs.each_ref().map(|design| &design.outputs[..]);
        for partners in partners::ports(self.designs, "outputs", ports, self.matching, mapped)? {
            let (side, index) = first(partners);
            let Port { name, bus, dont_care, .. } = &ports[side][index];
            let owner = bus.as_ref().map_or(name, |bus| &bus.0);
            let [Some(golden), Some(revised)] = partners else {
                self.alone[side].push(name);
                self.unmatched(name.clone(), owner, PointKind::Output, side, "no such output");
                continue;
            };
            let (owners, both) = ([golden, revised], [&ports[0][golden], &ports[1][revised]]);
            let signals = [both[0].signal, both[1].signal ^ (mapped.get(&owners) == Some(&true))];
            if !self.point(name.clone(), owner, PointKind::Output, owners, signals) {
                continue;
            }
            self.plan.dont_cares.extend(dont_care.map(|signal| (self.plan.points.len() - 1, signal)));
            if both.iter().any(|port| port.driven.is_some()) {
                let signals =
                    [0, 1].map(|side| match self.designs[side].nodes[both[side].signal.var().index()] {
                        // A difference from an undriven output rests on a free value.
                        Node::Net => both[side].signal,
                        _ => both[side].driven.unwrap_or(Lit::TRUE),
                    });
                self.point(format!("{name}/driven"), owner, PointKind::Driven, owners, signals);
            }
        }
        if !self.plan.dont_cares.is_empty() {
            let outputs = counted(self.plan.dont_cares.len(), "output");
            self.plan
                .assumptions
                .push(format!("the golden .exdc frees {outputs}: where it holds, any value is accepted"));
        }
        if ports[1].iter().any(|port| port.dont_care.is_some()) {
            self.plan
                .notes
                .push("the revised circuit's .exdc is ignored: only the golden one frees outputs".into());
        }
        Ok(())
    }

    fn registers(&mut self, map_file: &str, map: &[Entry]) -> Result<()> {
        let (list, inverted) = partners::registers(self.designs, self.matching, map_file, map)?;
        let registers = self.designs.each_ref().map(|design| &design.registers);
        let (mut pairs, mut one_clock, mut one_initial, mut lone) = (0, 0, 0, [false; 2]);
        for partners in list {
            let both = [0, 1].map(|side| partners[side].map(|index| &registers[side][index]));
            if let ([Some(golden), Some(revised)], [Some(a), Some(b)]) = (partners, both)
                && a.kind == b.kind
            {
                self.register_pair([golden, revised], [a, b], inverted[golden]);
                pairs += 1;
                one_clock += usize::from(a.clock.is_some() != b.clock.is_some());
                one_initial += usize::from(a.initial.is_some() != b.initial.is_some());
                continue;
            }
            for side in 0..2 {
                let Some(register) = both[side] else { continue };
                let lack = match both[1 - side].map(|other| other.kind) {
                    Some(RegisterKind::Latch) => "a latch in place of this flip-flop",
                    Some(RegisterKind::FlipFlop) => "a flip-flop in place of this latch",
                    None => "no such register",
                };
                lone[side] |= both[1 - side].is_none();
                let name = format!("{}/{}", register.name, pin_names(register.kind)[0]);
                self.unmatched(name, &register.name, PointKind::NextState, side, lack);
            }
        }
        let by = if partners::instances_by_order(self.designs, self.matching) { "position" } else { "name" };
        let (mapped, negated) = (map.len(), inverted.iter().filter(|&&inverted| inverted).count());
        let how = if mapped == 0 {
            format!("by {by}")
        } else {
            format!("{mapped} by the map, {negated} of them inverted, the rest by {by}")
        };
        let mut assume = |count, noun, text: &str| {
            self.plan.assumptions.extend((count > 0).then(|| format!("{}: {text}", counted(count, noun))));
        };
        assume(pairs, "register pair", &format!("cut, and taken to hold matching states ({how})"));
        assume(one_clock, "clock", "stated by one file only, and not compared");
        assume(one_initial, "initial value", "stated by one file only, and not compared");
        if lone == [true; 2] {
            self.plan
                .notes
                .push("some register names do not line up; `eclor match` proposes a map for --map".into());
        }
        Ok(())
    }

    fn register_pair(&mut self, owners: [usize; 2], [a, b]: [&Register; 2], inverted: bool) {
        let signals = [Some(a.state.lit()), Some(b.state.lit() ^ inverted)];
        self.plan.inputs.push(Input { name: a.name.clone(), kind: InputKind::Register, signals });
        let [next, clock] = pin_names(a.kind);
        let clock_kind = if a.kind == RegisterKind::Latch { PointKind::Enable } else { PointKind::Clock };
        let (clear, preset) = if inverted { (b.preset, b.clear) } else { (b.clear, b.preset) };
        let active = |signals: [Lit; 2]| (signals != [Lit::FALSE; 2]).then_some(signals);
        let initial = a.initial.zip(b.initial).map(|(a, b)| [Lit::FALSE ^ a, Lit::FALSE ^ (b != inverted)]);
        for (pin, kind, signals) in [
            (next, PointKind::NextState, Some([a.next, b.next ^ inverted])),
            (clock, clock_kind, a.clock.zip(b.clock).map(<[Lit; 2]>::from)),
            ("clear", PointKind::Clear, active([a.clear, clear])),
            ("preset", PointKind::Preset, active([a.preset, preset])),
            ("init", PointKind::InitialValue, initial),
        ] {
            if let Some(signals) = signals {
                self.point(format!("{}/{pin}", a.name), &a.name, kind, owners, signals);
            }
        }
    }

    fn boxes(&mut self, by_value: bool) -> Result<()> {
        let mut matched = Vec::new();
        for partners in partners::boxes(self.designs, self.matching)? {
            let both = [0, 1].map(|side| partners[side].map(|index| &self.designs[side].boxes[index]));
            if let ([Some(golden), Some(revised)], [Some(a), Some(b)]) = (partners, both)
                && a.identity.name == b.identity.name
                && a.identity.difference(&b.identity).is_none()
                && (by_value || a.kind == b.kind)
            {
                self.plan.by_value |= a.kind != b.kind;
                self.plan
                    .silent_boxes
                    .extend((a.identity.declares != b.identity.declares).then(|| a.identity.name.clone()));
                self.box_pair([golden, revised])?;
                matched.push(format!("{} ({})", a.name, a.kind));
                continue;
            }
            for side in 0..2 {
                let Some(black_box) = both[side] else { continue };
                let lack = both[1 - side].map_or("no such box".into(), |other| {
                    let difference = black_box
                        .identity
                        .difference(&other.identity)
                        .filter(|_| black_box.identity.name == other.identity.name);
                    difference.map_or(format!("a box of type {} there", other.kind), |it| {
                        format!("a box with {it} there")
                    })
                });
                for pin in &black_box.inputs {
                    self.unmatched(
                        format!("{}/{}", black_box.name, pin.name),
                        &black_box.name,
                        PointKind::BoxInput,
                        side,
                        &lack,
                    );
                }
            }
        }
        if !matched.is_empty() {
            let (count, names) = (counted(matched.len(), "black box pair"), some_of(matched));
            self.plan
                .assumptions
                .push(format!("{count}: taken to give equal outputs for equal inputs: {names}"));
        }
        Ok(())
    }

    fn box_pair(&mut self, owners: [usize; 2]) -> Result<()> {
        let boxes = [0, 1].map(|side| &self.designs[side].boxes[owners[side]]);
        let (owner, inputs, outputs) = (&boxes[0].name, boxes.map(|b| &b.inputs), boxes.map(|b| &b.outputs));
        let keys = |pins: &'a Vec<Pin>| pins.iter().map(|pin| Cow::from(&pin.name)).collect();
        for partners in partners::by_name(self.designs, "pins of a box", inputs.map(keys))? {
            let (side, index) = first(partners);
            let name = format!("{owner}/{}", inputs[side][index].name);
            if let [Some(a), Some(b)] = partners {
                self.point(
                    name,
                    owner,
                    PointKind::BoxInput,
                    owners,
                    [inputs[0][a].signal, inputs[1][b].signal],
                );
            } else {
                self.unmatched(name, owner, PointKind::BoxInput, side, "no such input on the box");
            }
        }
        for partners in partners::by_name(self.designs, "pins of a box", outputs.map(keys))? {
            if let [Some(a), Some(b)] = partners {
                let (name, signals) =
                    (format!("{owner}/{}", outputs[0][a].name), [outputs[0][a].signal, outputs[1][b].signal]);
                self.plan.inputs.push(Input { name, kind: InputKind::BoxOutput, signals: signals.map(Some) });
            }
        }
        Ok(())
    }

    fn finish(mut self) -> Result<Plan> {
        let ignored = self.ignored.finish()?;
        let [golden, revised] = self.alone.each_ref().map(some_of);
        let misaligned = (self.matching == Matching::Name && !golden.is_empty() && !revised.is_empty()).then(|| {
            format!("port names do not line up: only the golden circuit has {golden}, and only the revised one {revised}")
        });
        const BY_ORDER: &str = "to pair ports by position, use --match order";
        if self.plan.points.is_empty() {
            let (why, remedy) = match (misaligned, self.plan.unmatched.first()) {
                (Some(why), _) => (why, BY_ORDER),
                (None, Some(point)) => {
                    (format!("for {}, {}", point.name, point.reason), "check that these are the right files")
                }
                (None, None) if !ignored.is_empty() => ("every one is ignored".into(), "narrow --ignore"),
                (None, None) => (
                    "neither circuit has an output or a register".into(),
                    "check that these are the right files",
                ),
            };
            return Err(InputError::new(
                self.designs[0].file(),
                0,
                format!("there is no compare point: {why}"),
                remedy,
            ));
        }
        self.plan.notes.extend(misaligned.map(|why| format!("{why}; {BY_ORDER}")));
        self.plan.assumptions.extend(ignored);
        Ok(self.plan)
    }
}

/// What the names of its points call a register's next state and its clock.
fn pin_names(kind: RegisterKind) -> [&'static str; 2] {
    if kind == RegisterKind::Latch { ["data", "enable"] } else { ["next", "clock"] }
}
