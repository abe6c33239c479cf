//! The sequential steps of a certificate: its runs, and its invariant in the circuits' own names.

use std::io::{self, Write};

use eclor_check::format::{Invariant, Purpose, Step, View};
use eclor_check::kernel::obligations::{Obligations, Subject};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::Machine;
use eclor_check::miter::Miter;
use eclor_check::read::{Pair, printable};

/// How many lines of each list are shown unless all are asked for, and how many gates of a definition.
const SHOWN: usize = 12;
const GATES: usize = 12;

/// What comes before the cuts.
#[derive(Default)]
pub struct Induction {
    runs: Vec<String>,
    pub invariant: Option<Invariant>,
    premises: Vec<Vec<u32>>,
}

impl Induction {
    /// Whether a step is one of those that come before the cuts.
    pub fn takes(step: &Step) -> bool {
        matches!(step, Step::Simulate(_) | Step::Induct(..))
    }

    /// Follows a step that the kernel has accepted.
    pub fn step(&mut self, step: &Step) {
        match step {
            Step::Simulate(runs) => {
                let shown = match &runs.purpose {
                    Purpose::Resets => "the values that a reset leaves in golden registers".into(),
                    Purpose::Known => "that golden outputs are known".into(),
                    Purpose::Different(points) => format!("a difference (points: {})", points.len()),
                };
                self.runs.push(format!("{} steps, to show {shown}", runs.steps.len()));
            }
            Step::Induct(invariant, premises) => {
                (self.invariant, self.premises) = (Some(*invariant.clone()), premises.clone())
            }
            _ => {}
        }
    }

    /// The miter that the cuts are about, and how many of its points each obligation has.
    pub fn goals(&self, miter: &Miter, machine: &Machine) -> (Miter, [usize; 3]) {
        let Some(invariant) = &self.invariant else { return Default::default() };
        let mut obligations = Obligations::new(miter, machine, invariant).expect("the kernel has built them");
        let mut counts = [0; 3];
        for goal in &obligations.goals {
            counts[match goal.subject {
                Subject::Start(_) => 0,
                Subject::Step(_) => 1,
                Subject::Point(_) => 2,
            }] += 1;
        }
        (obligations.miter(&self.premises).expect("the kernel has built it"), counts)
    }

    pub fn write(&self, pair: &Pair, goals: [usize; 3], whole: bool, out: &mut dyn Write) -> io::Result<()> {
        let mut list = |title: &str, lines: &mut dyn ExactSizeIterator<Item = String>| {
            let count = lines.len();
            if count == 0 {
                return Ok(());
            }
            writeln!(out, "{title}: {count}")?;
            let shown = if whole { count } else { count.min(SHOWN) };
            lines.take(shown).try_for_each(|line| writeln!(out, "  {line}"))?;
            if shown < count {
                writeln!(out, "  and {} more; --invariant lists them", count - shown)
            } else {
                Ok(())
            }
        };
        list("Runs from power-up", &mut self.runs.iter().cloned())?;
        let Some(invariant) = &self.invariant else { return writeln!(out) };
        let names = Names { pair, invariant };
        let equation = |&(var, by): &(Var, Lit)| names.equation(var.lit(), by);
        let title =
            "Relations of the boundary formula H at the register cut (x' is golden and x'' is revised)";
        list(title, &mut invariant.relations.iter().map(equation))?;
        let start = |&(register, by): &(u32, Lit)| {
            let name = printable(&pair.designs[0].registers[register as usize].name);
            format!("{name}' = {}", names.view(by, &mut GATES.clone()))
        };
        list("Values chosen after reset", &mut invariant.starts.iter().map(start))?;
        list("Values chosen for x", &mut invariant.unknowns.iter().map(equation))?;
        let [start, step, points] = goals;
        writeln!(
            out,
            "Goals that the cuts prove: {start} that H holds after reset, {step} that it goes on holding, {points} that outputs agree\n"
        )
    }
}

struct Names<'a> {
    pair: &'a Pair,
    invariant: &'a Invariant,
}

impl Names<'_> {
    fn equation(&self, signal: Lit, by: Lit) -> String {
        let (name, is_negated) = self.signal(signal, &mut GATES.clone());
        format!("{name} = {}", self.view(by ^ is_negated, &mut GATES.clone()))
    }

    /// A defined gate is written out while `gates` last.
    fn view(&self, view: Lit, gates: &mut usize) -> String {
        let signal = Var(view.var().0 / 3).lit();
        if View::ALL[view.var().index() % 3] == View::Known {
            return format!(
                "{}known({})",
                if view.is_negated() { "!" } else { "" },
                self.signal(signal, gates).0
            );
        }
        match self.signal(signal ^ view.is_negated(), gates) {
            (_, is_negated) if signal == Lit::FALSE => u8::from(is_negated).to_string(),
            (name, true) => format!("!{name}"),
            (name, false) => name,
        }
    }

    /// A name, and whether the literal is the negation of what has that name.
    fn signal(&self, lit: Lit, gates: &mut usize) -> (String, bool) {
        let (miter, var) = (&self.pair.miter, lit.var());
        let (name, is_negated) = match var.index().checked_sub(miter.variables()) {
            Some(_) if *gates == 0 => (format!("#{}", var.0), false),
            Some(gate) => {
                *gates -= 1;
                let [a, b] = self.invariant.gates[gate].map(|operand| self.view(operand, gates));
                (format!("({a} & {b})"), false)
            }
            None => {
                let own = miter.input_index(var).map(|input| &self.pair.inputs[input].name);
                let own = own.map(|name| {
                    (
                        name.strip_prefix("golden:").or(name.strip_prefix("revised:")).unwrap_or(name).into(),
                        false,
                    )
                });
                let (name, is_negated) =
                    own.or_else(|| self.pair.signal(var)).unwrap_or((format!("#{}", var.0), false));
                (format!("{}{}", printable(&name), ["'", "''"][miter.side(var) as usize]), is_negated)
            }
        };
        (name, is_negated ^ lit.is_negated())
    }
}
