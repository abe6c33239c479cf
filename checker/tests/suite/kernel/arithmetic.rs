//! The rules *define* and *word*: an honest proof, its forgeries, and random steps against brute force.

use eclor_check::format::{Equality, Rewrite, Step, Word};
use eclor_check::kernel::Fault::*;
use eclor_check::kernel::{CircuitKernel, Verdict, work_limit};
use eclor_check::logic::{ClauseId, Lit, Var};
use eclor_check::miter::{Miter, Side};
use fastrand::Rng;

use super::notation::clause;
use super::proofs::{Proof, about, elimination, miter};

/// Two half adders. The golden sum is v7 and its carry v5; the revised ones are ¬v10 and v11.
fn half_adders() -> Proof {
    let (golden, revised) = (["1 2", "-1 -2", "-5 -6"], ["3 -4", "-3 4", "-8 -9", "4 3"]);
    about(
        miter(&[false; 2], &golden, &revised, &["7 -10", "5 11"]),
        "define 1 4
         derive 4 | -5 -7 | g7.0
         word 5 | 7:-10 5:11 | 3 1 c1 c0, 4 2 c3 c2 | 7 1 2 | 5 1 2 | 10 1 2 | 11 1 2
         word 9 | 12:5 | 4 2 c3 c2 | 12 1 2 | 5 1 2
         cut golden | 5 6 7 8 9 10 11 | 1 2 3 4 6 8 9 | | c0 c1 c2 c3
         bound | c5 c6 c7 c8
         pin 10 | 7 c6 c5
         pin 11 | 5 c8 c7
         replay
         equivalent 0 | c5 | c6
         equivalent 1 | c7 | c8",
    )
}

/// Steps about the same circuits that conclude nothing.
fn lemmas(text: &str) -> Proof {
    Proof { text: format!("{text}\nundecided | 0 1"), ..half_adders() }
}

/// v12 = v5 ∧ v7 is 0, since a half adder's outputs exclude each other.
fn exclusion() -> Proof {
    lemmas("define 5 7 \n derive 4 | -5 -7 | g7.0 \n word 5 | 12:0 | | 12 5 7 | c4 | 0")
}

#[test]
fn words_conclude_points() {
    assert_eq!(half_adders().check().unwrap().verdicts, [Verdict::Equivalent, Verdict::Equivalent]);
}

#[test]
fn cut_does_not_separate_the_variable() {
    assert_eq!(half_adders().forged("| 7 1 2", "| 7 1"), CutDoesNotSeparate(Var(2)));
}

#[test]
fn remainder_is_not_zero() {
    assert_eq!(half_adders().forged("| 11 1 2", ""), RemainderNotZero);
    assert_eq!(half_adders().forged("7:-10", "7:10"), RemainderNotZero);
}

/// 2·(v5 − ¬v11) is 2 modulo 4, and would vanish under any larger weight. Nor may a weight be repeated,
/// under which crossed bits would cancel.
#[test]
fn weights_skip_a_power_of_two() {
    assert_eq!(half_adders().forged("5:11 |", "5:-11 |"), RemainderNotZero);
    assert_eq!(half_adders().forged("7:-10 5:11", "7:11 5:-10"), RemainderNotZero);
}

#[test]
fn product_cites_a_clause_that_is_not_proved() {
    assert_eq!(exclusion().forged("| c4 |", "| c5 |"), LaterClause(clause("c5")));
    assert_eq!(exclusion().forged("word", "delete | c4 \n word"), DeletedClause(clause("c4")));
    assert_eq!(exclusion().forged("-5 -7 |", "-5 -7 1 |"), NotBinary(clause("c4")));
    assert_eq!(exclusion().forged("| c4 |", "| c0 |"), RemainderNotZero);
}

/// u ∨ v makes u·v equal to u + v − 1. The sign of that constant shows only in a word of two bits.
#[test]
fn product_of_a_clause_with_no_negation_has_a_constant() {
    let proof = lemmas(
        "define -5 -5 \n define -7 -7 \n define -12 -13
         derive 4 | 12 13 | g12.2 g13.2 g7.0
         word 5 | 14:0 0:0 | | 14 12 13 | c4 | 0",
    );
    assert_eq!(proof.forged("14:0 0:0", "-14:0 0:-0"), RemainderNotZero);
}

#[test]
fn equality_is_not_what_its_clauses_say() {
    assert_eq!(half_adders().forged("3 1 c1 c0", "3 2 c1 c0"), NoEquality(clause("c1")));
    assert_eq!(half_adders().forged("3 1 c1 c0", "3 1 c1 c1"), NoEquality(clause("c1")));
    assert_eq!(half_adders().forged("3 1 c1 c0", "3 -1 c1 c0"), NoEquality(clause("c1")));
}

#[test]
fn inputs_are_taken_for_equal_without_eq() {
    assert_eq!(half_adders().forged("3 1 c1 c0, ", ""), CutDoesNotSeparate(Var(3)));
}

#[test]
fn equality_that_rests_on_eq_passes_for_one_of_the_gates_alone() {
    let pinned_apart = "derive 11 | -7 -10 | c5 \n bound | c11 c6 c7 c8 \n pin 10 | 7 c6 c11";
    let forged = half_adders().forged("bound | c5 c6 c7 c8\n         pin 10 | 7 c6 c5", pinned_apart);
    assert_eq!(forged, ExclusionOutsideBoundary(clause("c5")));
}

/// A clause outside the boundary formula may conclude a point only if it is untainted.
#[test]
fn product_passes_on_the_taint_of_its_clause() {
    let proof = about(
        miter(&[false], &["1 -1"], &[], &["3 0"]),
        "derive 2 | -3 -1 | g3.1
         word 3 | 3:0 | | 3 1 | 0 | c2
         cut golden | 3 | | |
         close
         equivalent 0 | c3 |",
    );
    assert_eq!(proof.forged("| c2", "| c0"), ExclusionOutsideBoundary(clause("c3")));
}

#[test]
fn gate_is_defined_over_itself_or_a_later_one() {
    assert_eq!(half_adders().forged("define 1 4", "define 1 -12"), UnknownVariable(Var(12)));
    assert_eq!(half_adders().forged("define 1 4", "define 13 4 \n define 1 4"), UnknownVariable(Var(13)));
}

#[test]
fn defined_gate_is_used_before_its_step() {
    assert_eq!(half_adders().forged("define 1 4", ""), UnknownVariable(Var(12)));
    assert_eq!(half_adders().forged("g7.0", "g7.0 g13.0"), UnknownClause(clause("g13.0")));
}

#[test]
fn defined_gate_joins_the_cut_or_the_boundary_formula() {
    assert_eq!(half_adders().forged("9 10 11 |", "9 10 11 12 |"), UnknownVariable(Var(12)));
    assert_eq!(half_adders().forged("c7 c8\n", "c7 c8 c9\n"), BoundaryOffCut(Var(12)));
    assert_eq!(half_adders().forged("pin 11 | 5", "pin 11 | 12"), UnknownVariable(Var(12)));
    let witness = "repair 0 c0 | | 12 \n replay";
    assert_eq!(half_adders().forged("replay", witness), UnknownVariable(Var(12)));
    let leaf = "implied 0 c0 | 12 | g12.0 \n replay";
    assert_eq!(half_adders().forged("replay", leaf), LeafUsesOutsideGate(clause("g12.0")));
}

#[test]
fn readings_run_in_a_circle() {
    assert_eq!(half_adders().forged("c2 | 12 1 2", "c2, 2 4 c2 c3 | 12 1"), WalkTooLong);
}

#[test]
fn word_is_malformed() {
    assert_eq!(half_adders().forged("12:5", ""), WordLength(0));
    assert_eq!(half_adders().forged("12:5", &"5:5 ".repeat(513)), WordLength(513));
    assert_eq!(half_adders().forged("| 7 1 2", "| 7 1 2 3 4 5 6 8"), CutTooWide(Var(7)));
    assert_eq!(half_adders().forged("| 7 1 2", "| 2147483655 1 2"), UnknownVariable(Var(2147483655)));
    assert_eq!(half_adders().forged("| 7 1 2", "| 7 1 2 13"), UnknownVariable(Var(13)));
    assert_eq!(half_adders().forged("word 9", "word 8"), NumberUsedTwice(8));
}

#[test]
fn problems_in_cnf_have_no_arithmetic() {
    assert_eq!(elimination().forged("close", "define 1 2 \n close"), MisplacedStep);
    assert_eq!(elimination().forged("close", "word 6 | 1:1 | \n close"), MisplacedStep);
}

/// The OR of 40 inputs has 2^40 − 1 terms.
#[test]
fn work_on_a_polynomial_is_bounded() {
    let miter = Miter::new(vec![false; 20]);
    let mut kernel = CircuitKernel::new(&miter, 0);
    let mut word = Word { number: 40, ..Word::default() };
    let mut none = Lit::TRUE;
    for input in (1..=40).map(Var) {
        kernel.apply(&Step::Define([none, !input.lit()])).unwrap();
        let gate = Var(40 + input.0);
        word.rewrites.insert(0, Rewrite::Substitute { var: gate, cut: vec![none.var(), input] });
        none = gate.lit();
    }
    word.bits.push([none, Lit::FALSE]);
    assert_eq!(kernel.apply(&Step::Word(word)), Err(TooMuchWork));
    assert_eq!([work_limit(2, 3), work_limit(512, 10_000)], [5 << 12, 1 << 25]);
}

/// One pair at every weight has the coefficient 2^k − 1, and a wrong top bit must still show.
#[test]
fn carries_pass_between_the_parts_of_a_coefficient() {
    for length in [63, 64, 65, 128, 129, 512] {
        let bits = "-5:-12 ".repeat(length);
        let proof = lemmas(&format!("define 2 1 \n word 4 | {bits}| | 12 1 2 | 5 1 2"));
        assert_eq!(proof.forged("-12 |", "-6 |"), RemainderNotZero, "{length} bits");
    }
}

/// A small miter with defined gates, and the truth table of each variable on the 8 vectors that EQ allows.
pub struct Sample {
    pub miter: Miter,
    pub defined: Vec<[Lit; 2]>,
    pub tables: Vec<u8>,
}

/// One of the clauses of EQ.
fn stored(rng: &mut Rng) -> ClauseId {
    ClauseId::stored(rng.u32(..6))
}

impl Sample {
    pub fn new(rng: &mut Rng) -> Sample {
        let tables = vec![0, 0xaa, 0xcc, 0xf0, 0xaa, 0xcc, 0xf0];
        let mut sample = Sample { miter: Miter::new(vec![false; 3]), defined: Vec::new(), tables };
        for side in Side::BOTH {
            let mut own: Vec<Lit> = (0..3).map(|input| sample.miter.input(side, input).lit()).collect();
            for _ in 0..4 {
                let [a, b] = [(); 2].map(|()| own[rng.usize(..own.len())] ^ rng.bool());
                sample.tables.push(sample.table(a) & sample.table(b));
                own.push(sample.miter.add_gate(side, a, b));
            }
        }
        for _ in 0..3 {
            let [a, b] = [(); 2].map(|()| sample.any(rng));
            sample.tables.push(sample.table(a) & sample.table(b));
            sample.defined.push([a, b]);
        }
        sample
    }

    fn any(&self, rng: &mut Rng) -> Lit {
        Lit(rng.u32(..2 * self.tables.len() as u32))
    }

    pub fn table(&self, lit: Lit) -> u8 {
        self.tables[lit.var().index()] ^ if lit.is_negated() { 0xff } else { 0 }
    }

    /// A pair of literals, most often of equal ones.
    fn pair(&self, rng: &mut Rng) -> [Lit; 2] {
        let a = self.any(rng);
        let equal = (0..2 * self.tables.len() as u32).map(Lit).filter(|&b| self.table(b) == self.table(a));
        let b = rng.choice(equal.collect::<Vec<_>>()).unwrap();
        [a, if rng.u8(..6) == 0 { self.any(rng) } else { b }]
    }

    /// A step that reduces some pairs all the way to the inputs, with some detours.
    pub fn word(&self, rng: &mut Rng) -> Word {
        let eq = |input: u32| Equality {
            signal: Var(4 + input).lit(),
            other: Var(1 + input).lit(),
            clauses: [1, 0].map(|which| ClauseId::stored(2 * input + which)),
        };
        let mut word = Word {
            number: 6,
            bits: (0..rng.usize(1..4)).map(|_| self.pair(rng)).collect(),
            equalities: (0..3).map(eq).collect(),
            rewrites: Vec::new(),
        };
        for var in (0..self.tables.len() as u32).rev().map(Var) {
            let mut cut: Vec<Var> = (0..rng.usize(..4)).map(|_| Var(rng.u32(..var.0.max(1)))).collect();
            cut.retain(|leaf| leaf.0 > 3);
            cut.extend([1, 2, 3].map(Var));
            rng.shuffle(&mut cut);
            word.rewrites.push(Rewrite::Substitute { var, cut });
            if var.0 > 6 && rng.bool() {
                word.rewrites.push(Rewrite::Product(stored(rng)));
            }
        }
        word
    }

    fn accepts(&self, word: &Word) -> bool {
        let mut kernel = CircuitKernel::new(&self.miter, 0);
        self.defined.iter().for_each(|&operands| kernel.apply(&Step::Define(operands)).unwrap());
        kernel.apply(&Step::Word(word.clone())).is_ok()
    }
}

/// A word that is reduced all the way to the inputs is accepted exactly if it is true, whatever is
/// tried on the way. With parts of the step changed at random, it is accepted only if it is true.
#[test]
fn words_agree_with_brute_force() {
    let mut rng = Rng::with_seed(12);
    let (mut proved, mut refused, mut survived) = (0, 0, 0);
    for _ in 0..3000 {
        let sample = Sample::new(&mut rng);
        let mut word = sample.word(&mut rng);
        let is_true = |word: &Word| word.bits.iter().all(|&[a, b]| sample.table(a) == sample.table(b));
        assert_eq!(sample.accepts(&word), is_true(&word), "{word:?}");
        *if is_true(&word) { &mut proved } else { &mut refused } += 1;

        for _ in 0..4 {
            let (at, lit) = (rng.usize(..word.rewrites.len()), sample.any(&mut rng));
            match (rng.u8(..5), &mut word.rewrites[at]) {
                (0, Rewrite::Substitute { cut, .. }) => _ = cut.pop(),
                (1, Rewrite::Substitute { var, .. }) => *var = lit.var(),
                (2, _) => word.equalities[rng.usize(..3)].other = lit,
                (3, _) => word.bits[0][1] = lit,
                (_, rewrite) => *rewrite = Rewrite::Product(stored(&mut rng)),
            }
            if sample.accepts(&word) {
                assert!(is_true(&word), "{word:?}");
                survived += 1;
            }
        }
    }
    assert!(proved > 500 && refused > 500 && survived > 500, "{proved}, {refused}, {survived}");
}
