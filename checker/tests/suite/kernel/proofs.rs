//! Small honest proofs, written out step by step, and the means to forge them.

use eclor_check::format::Step;
use eclor_check::kernel::{CircuitKernel, EliminationKernel, Fault, Problem, Stats, Verdict};
use eclor_check::miter::{Miter, Side};

use super::notation::{lits, steps};
use super::observer::observe;

/// What a proof is about.
#[derive(Clone, Debug)]
pub enum Subject {
    Circuits { miter: Miter, window: u32 },
    Cnf(Problem),
}

/// What a kernel made of a whole proof.
#[derive(Debug, Default, PartialEq)]
pub struct Proved {
    pub verdicts: Vec<Verdict>,
    pub result: Vec<Vec<eclor_check::logic::Lit>>,
    pub satisfiable: Option<bool>,
    pub stats: Stats,
}

impl Subject {
    /// A fault comes with the position of its step. That of the end mark is the number of steps.
    pub fn check(&self, steps: &[Step]) -> Result<Proved, (usize, Fault)> {
        let run = |apply: &mut dyn FnMut(&Step) -> Result<(), Fault>| {
            steps.iter().enumerate().try_for_each(|(at, step)| apply(step).map_err(|fault| (at, fault)))
        };
        let proved = match self {
            Subject::Circuits { miter, window } => {
                observe((miter, None), *window, steps);
                let mut kernel = CircuitKernel::new(miter, *window);
                run(&mut |step| kernel.apply(step))?;
                kernel.finish().map(|outcome| Proved {
                    verdicts: outcome.verdicts().to_vec(),
                    stats: outcome.stats(),
                    ..Proved::default()
                })
            }
            Subject::Cnf(problem) => {
                let mut kernel = EliminationKernel::new(problem);
                run(&mut |step| kernel.apply(step))?;
                kernel.finish().map(|done| Proved {
                    result: done.result,
                    satisfiable: done.satisfiable,
                    stats: done.stats,
                    ..Proved::default()
                })
            }
        };
        proved.map_err(|fault| (steps.len(), fault))
    }
}

#[derive(Clone)]
pub struct Proof {
    pub subject: Subject,
    pub text: String,
}

impl Proof {
    pub fn check(&self) -> Result<Proved, Fault> {
        self.subject.check(&steps(&self.text)).map_err(|(_, fault)| fault)
    }

    /// The proof with `new` in the one place where it has `old`.
    pub fn with(&self, old: &str, new: &str) -> Proof {
        assert_eq!(self.text.matches(old).count(), 1, "`{old}` must occur once");
        Proof { text: self.text.replace(old, new), ..self.clone() }
    }

    pub fn windowed(mut self, slices: u32) -> Proof {
        if let Subject::Circuits { window, .. } = &mut self.subject {
            *window = slices;
        }
        self
    }

    /// The fault of this proof, which must be valid, once `old` has become `new`.
    #[track_caller]
    pub fn forged(&self, old: &str, new: &str) -> Fault {
        self.check().expect("the honest proof is accepted");
        self.with(old, new).check().expect_err("the forgery is rejected")
    }
}

/// Gates and points are pairs of literals.
pub fn miter(free: &[bool], golden: &[&str], revised: &[&str], points: &[&str]) -> Miter {
    let mut miter = Miter::new(free.to_vec());
    for (side, gates) in [(Side::Golden, golden), (Side::Revised, revised)] {
        for operands in gates.iter().map(|text| lits(text)) {
            miter.add_gate(side, operands[0], operands[1]);
        }
    }
    points.iter().map(|text| lits(text)).for_each(|signals| miter.add_point(signals[0], signals[1]));
    miter
}

pub fn about(miter: Miter, text: &str) -> Proof {
    Proof { subject: Subject::Circuits { miter, window: 0 }, text: text.into() }
}

/// `quantified` has a 0 or 1 for each variable from 1.
fn cnf(quantified: &str, a: &[&str], b: &[&str], from_a_alone: bool, text: &str) -> Proof {
    let problem = Problem {
        quantified: [false].into_iter().chain(quantified.chars().map(|flag| flag == '1')).collect(),
        clauses: a.iter().chain(b).map(|clause| lits(clause)).collect(),
        taken: (0..a.len() + b.len()).map(|number| number < a.len()).collect(),
        from_a_alone,
    };
    Proof { subject: Subject::Cnf(problem), text: text.into() }
}

/// a ∧ b against b ∧ a, by one replay, and a against b, by a vector.
pub fn ands() -> Proof {
    about(
        miter(&[false; 2], &["1 2"], &["4 3"], &["5 6", "1 4"]),
        "different | 2 0 | 1:1
         cut golden | 5 6 | 1 2 3 4 | | c0 c1 c2 c3
         derive 4 | -5 6 | g5.0 g5.1 c0 c2 g6.2
         derive 5 | 5 -6 | g6.0 g6.1 c1 c3 g5.2
         bound | c4 c5
         pin 6 | 5 c5 c4
         replay
         equivalent 0 | c4 | c5",
    )
}

/// Two buffers on each side: v1, v3, v4 and v2, v5, v6. Point 1 has one side negated.
fn buffers() -> Miter {
    miter(&[false], &["1 1", "3 3"], &["2 2", "5 5"], &["4 6", "4 -6"])
}

/// The buffers, with each cut closed by D-sequents.
pub fn buffers_by_trees() -> Proof {
    about(
        buffers(),
        "cut golden | 3 5 | 1 2 | | c0 c1
         derive 2 | -3 5 | g3.0 c0 g5.2
         derive 3 | 3 -5 | g5.0 c1 g3.2
         bound | c2 c3
         implied 0 c0 | | g3.2 c2 g5.0
         retire 0
         implied 1 c1 | | g5.2 c3 g3.0
         retire 1
         close
         cut golden | 4 6 | 3 5 | | c2 c3
         derive 4 | -4 6 | g4.0 c2 g6.2
         derive 5 | 4 -6 | g6.0 c3 g4.2
         bound | c4 c5
         implied 2 c2 | | g4.2 c4 g6.0
         retire 2
         implied 3 c3 | | g6.2 c5 g4.0
         retire 3
         close
         equivalent 0 | c4 | c5
         beta 1 | 1 1",
    )
}

/// The buffers, by replay. The pin of v5 stands for two cuts, and one of v6 rests on it.
pub fn buffers_by_pins() -> Proof {
    about(
        buffers(),
        "cut golden | 3 5 | 1 2 | | c0 c1
         derive 2 | -3 5 | g3.0 c0 g5.2
         derive 3 | 3 -5 | g5.0 c1 g3.2
         bound | c2 c3
         pin 5 | 3 c3 c2
         replay
         cut golden | 6 | | |
         derive 4 | 5 -6 | g6.0
         derive 5 | -5 6 | g6.2
         bound | c4 c5
         pin 6 | 5 c4 c5
         replay
         cut golden | 4 | 3 5 | 6 | c2 c3 c4 c5
         derive 6 | -4 6 | g4.0 c2 c5
         derive 7 | 4 -6 | c4 c3 g4.2
         bound | c6 c7
         pin 6 | 4 c7 c6
         replay
         equivalent 0 | c6 | c7
         beta 1 | 1 1",
    )
}

/// a ∧ ¬a against the constant 0. H says nothing of the output: the gates alone exclude a 1.
pub fn constant_output() -> Proof {
    about(
        miter(&[false], &["1 -1"], &[], &["3 0"]),
        "cut golden | 3 | | |
         close
         derive 2 | -3 | g3.0 g3.1
         equivalent 0 | c2 |",
    )
}

/// Takes c0 and c1 out of the scope of v3 and v4, by all four D-sequent rules.
pub fn elimination() -> Proof {
    cnf(
        "0011",
        &["1 3", "1 3 4"],
        &["-3 2", "-3 4", "-4 2"],
        false,
        "derive 5 | 1 2 | c0 c2
         bound | c5
         implied 0 c1 | | c0
         retire 0
         satisfied 1 c0 | 1
         repair 2 c0 | -1 | 3 4 | c2 c5 | c3 | c4 c5
         join 3 c0 | 1 | 1:2
         retire 3
         close
         satisfiable | 1 0 0 0",
    )
}

/// v2 is an interpolant for v1 ∧ (v1 → v2) and ¬v2.
pub fn interpolant() -> Proof {
    cnf(
        "10",
        &["1", "-1 2"],
        &["-2"],
        true,
        "derive 3 | 2 | c0 c1
         bound | c3
         implied 0 c0 | | c3 c2
         retire 0
         implied 1 c1 | | c3
         retire 1
         close
         derive 4 | | c3 c2
         unsatisfiable c4",
    )
}
