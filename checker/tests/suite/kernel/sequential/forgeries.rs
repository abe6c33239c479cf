//! Each way to forge a sequential proof, and each empty reason, beside an honest proof where there is one.

use std::sync::Arc;

use eclor_check::format::{Invariant, Purpose, Runs, View};
use eclor_check::kernel::obligations::{Obligations, Subject};
use eclor_check::kernel::{CircuitKernel, Fault, SequentialKernel, Verdict};
use eclor_check::logic::{Lit, Var};
use eclor_check::machine::{Machine, Role};
use eclor_check::miter::Side;
use eclor_check::read::Pair;
use eclor_check::{Circuits, Error, SetUp, Source};
use fastrand::Rng;

use super::offer::{Offer, random_runs, witnesses};
use super::solver;

const PROVED: Result<[bool; 1], Fault> = Ok([true]);
const OPEN: Result<[bool; 1], Fault> = Ok([false]);

/// Flip-flops that load `a`: reset to 0, reset to 1, and not reset.
const CLEARED: &str = r"\$_SDFF_PP0_ r(.C(clk), .R(rst), .D(a), .Q(z));";
const SET: &str = r"\$_SDFF_PP1_ r(.C(clk), .R(rst), .D(a), .Q(z));";
const PLAIN: &str = r"\$_DFF_P_ r(.C(clk), .D(a), .Q(z));";

struct Claim(Arc<Pair>);

fn read(bodies: [&str; 2], set_up: &SetUp) -> Result<Circuits, Error> {
    let module = |body| format!("module top(input clk, rst, a, b, output z); wire p, q, u; {body} endmodule");
    let [golden, revised] = bodies.map(|body| Source::new("top.v", module(body)));
    Circuits::read(&golden, &revised, set_up)
}

fn reset() -> SetUp {
    SetUp::new().reset("rst", true).reset_cycles(1)
}

fn claim(golden: &str, revised: &str, set_up: SetUp) -> Claim {
    Claim(read([golden, revised], &set_up).unwrap().pair)
}

fn relations(pairs: &[(Lit, Lit)]) -> Invariant {
    let relations = pairs.iter().map(|&(lit, by)| (lit.var(), by ^ lit.is_negated())).collect();
    Invariant { relations, ..Invariant::default() }
}

fn own(lit: Lit) -> Lit {
    View::Own.of(lit)
}

impl Claim {
    fn machine(&self) -> &Machine {
        self.0.machine.as_ref().unwrap()
    }

    fn held(&self, register: usize) -> Lit {
        self.machine().registers[register].held
    }

    /// The variables that one side has for the inputs with such a role.
    fn inputs(&self, side: Side, wanted: impl Fn(Role) -> bool) -> Vec<Lit> {
        let inputs = (0..).zip(&self.machine().roles).filter(|(_, role)| wanted(**role));
        inputs.map(|(input, _)| self.0.miter.input(side, input).lit()).collect()
    }

    fn kept(&self, side: Side, wanted: usize) -> Vec<Lit> {
        self.inputs(side, |role| matches!(role, Role::State { register, .. } if register == wanted))
    }

    /// Defined gate `number` of an invariant.
    fn gate(&self, number: usize) -> Lit {
        Var((self.0.miter.variables() + number) as u32).lit()
    }

    /// That the first register of each circuit keeps the same bits.
    fn same_bits(&self) -> Invariant {
        let revised = self.kept(Side::Revised, self.machine().golden_registers).into_iter().map(own);
        relations(&self.kept(Side::Golden, 0).into_iter().zip(revised).collect::<Vec<_>>())
    }

    fn offer(&self, invariant: Invariant) -> Offer {
        Offer { runs: witnesses(&mut Rng::with_seed(1), &self.0), invariant: Some(invariant), premises: None }
    }

    fn check<const N: usize>(&self, offer: &Offer) -> Result<[bool; N], Fault> {
        let verdicts = offer.check(&self.0)?;
        Ok(std::array::from_fn(|point| verdicts[point] == Verdict::Equivalent))
    }

    fn induct(&self, invariant: Invariant) -> Result<[bool; 1], Fault> {
        self.check(&self.offer(invariant))
    }

    /// Offers a run to show that the output differs. Each step lists the inputs that are 1.
    fn trace(&self, power_up: &[u64], steps: &[&str]) -> Result<(), Fault> {
        let word = |ones: &str, name: &str| {
            u64::from(ones.split(' ').any(|one| name.starts_with(one) && !one.is_empty()))
        };
        let steps =
            steps.iter().map(|ones| self.0.inputs.iter().map(|input| word(ones, &input.name)).collect());
        let runs = Runs {
            purpose: Purpose::Different(vec![(0, 0)]),
            power_up: power_up.into(),
            steps: steps.collect(),
        };
        let verdicts = Offer { runs: vec![runs], ..Offer::default() }.check(&self.0)?;
        assert!(matches!(verdicts[0], Verdict::DifferentOnRun { .. }));
        Ok(())
    }
}

#[test]
fn an_invariant_that_does_not_hold_after_reset() {
    let toggling = |value| {
        format!(r"(* init = 1'b{value} *) wire t; \$_DFF_P_ r(.C(clk), .D(~t), .Q(t)); assign z = t;")
    };
    let (same, other) =
        (claim(&toggling(0), &toggling(0), reset()), claim(&toggling(0), &toggling(1), reset()));
    assert_eq!(same.induct(same.same_bits()), PROVED);
    assert_eq!(other.induct(other.same_bits()), Err(Fault::NotAfterReset(0)));
}

#[test]
fn an_invariant_that_is_false_implies_nothing() {
    let claim = claim(CLEARED, SET, reset());
    assert_eq!(claim.induct(relations(&[(Lit::FALSE, own(Lit::TRUE))])), Err(Fault::NotAfterReset(0)));
    let with_itself =
        Offer { premises: Some(vec![1]), ..claim.offer(relations(&[(Lit::FALSE, own(Lit::TRUE))])) };
    assert_eq!(claim.check::<1>(&with_itself), Err(Fault::NoSuchPremise(1)));
}

#[test]
fn an_invariant_that_is_false_in_every_case() {
    let claim = claim("assign z = a;", "assign z = ~a;", SetUp::new().sequential());
    let invariant = Invariant { split: vec![2], ..relations(&[(Lit::FALSE, own(Lit::TRUE))]) };
    assert_eq!(claim.induct(invariant), Err(Fault::NotAfterReset(0)));
}

/// That a signal is its own negation holds only while it is unknown: for ever of this register, and during
/// the reset of an input. Were either taken for known, H would be false and imply anything.
#[test]
fn an_invariant_that_holds_while_its_signal_is_unknown() {
    let is_unknown = |lit| relations(&[(lit, !own(lit))]);
    let set_up = || reset().ignore_unknown();
    let kept = claim(r"\$_FF_ r(.D(q), .Q(q)); assign z = a;", "assign z = ~a;", set_up());
    assert_eq!(kept.induct(is_unknown(kept.kept(Side::Golden, 0)[0])), OPEN);
    let clocked = claim(CLEARED, SET, set_up());
    let input = clocked.inputs(Side::Golden, |role| role == Role::Shared)[0];
    assert_eq!(clocked.induct(is_unknown(input)), Err(Fault::NotInductive(0)));
}

#[test]
fn an_invariant_that_is_assumed_where_it_is_to_be_proved() {
    let (same, other) =
        (claim(CLEARED, CLEARED, reset()), claim(CLEARED, &CLEARED.replace("(a)", "(b)"), reset()));
    assert_eq!(same.induct(same.same_bits()), PROVED);
    assert_eq!(other.induct(other.same_bits()), Err(Fault::NotInductive(1)));
    let [golden, revised] = other.0.miter.points()[0];
    assert_eq!(other.induct(relations(&[(golden, own(revised))])), Err(Fault::NotInductive(0)));
    let beyond = Offer { premises: Some(vec![3]), ..other.offer(other.same_bits()) };
    assert_eq!(other.check::<1>(&beyond), Err(Fault::NoSuchPremise(3)));
}

#[test]
fn an_invariant_that_does_not_imply_the_outputs() {
    let claim = claim(CLEARED, &format!("{} assign z = q ^ b;", CLEARED.replace("(z)", "(q)")), reset());
    assert_eq!(claim.induct(claim.same_bits()), OPEN);
}

#[test]
fn an_invariant_that_holds_in_some_cases_only() {
    let claim = claim(CLEARED, &CLEARED.replace("(a)", "(a & ~b)"), reset());
    for split in [vec![3], vec![3, 3], vec![2, 3, 0], vec![4], vec![99]] {
        assert_eq!(claim.induct(Invariant { split, ..claim.same_bits() }), Err(Fault::NotInductive(1)));
    }
    assert_eq!(
        claim.induct(Invariant { split: vec![0; 5], ..claim.same_bits() }),
        Err(Fault::FramesTooLarge)
    );
}

/// An invariant that chooses the first golden register to be the first revised one.
fn copying(claim: &Claim) -> Invariant {
    let by = own(claim.held(claim.machine().golden_registers));
    Invariant { starts: vec![(0, by)], ..claim.same_bits() }
}

/// A register that never changes, but for what a reset does.
fn constant(cell: &str, pins: &str) -> String {
    format!(r"\$_{cell}_ r(.C(clk), {pins} .D(z), .Q(z));")
}

#[test]
fn a_choice_for_a_register_that_the_reset_decides() {
    let [plain, cleared] = [constant("DFF_P", ""), constant("SDFF_PP0", ".R(rst),")];
    let free = claim(&plain, &plain, reset());
    assert_eq!(free.induct(copying(&free)), PROVED);
    let without_runs =
        Offer { runs: free.offer(copying(&free)).runs.split_off(1), ..free.offer(copying(&free)) };
    assert_eq!(free.check::<1>(&without_runs), Err(Fault::DecidedByReset(0)));

    let stated =
        |value| format!(r"(* init = 1'b{value} *) wire t; \$_DFF_P_ r(.C(clk), .D(t), .Q(t)); assign z = t;");
    for (golden, revised) in [(&cleared, &plain), (&stated(0), &stated(1))] {
        let decided = claim(golden, revised, reset());
        assert_eq!(decided.induct(copying(&decided)), Err(Fault::DecidedByReset(0)));
    }
}

#[test]
fn a_choice_for_a_register_whose_reset_three_values_miss() {
    let golden = r"\$_DFF_P_ r(.C(clk), .D(z ^ (z & rst)), .Q(z));";
    let claim = claim(golden, &constant("DFF_P", ""), reset());
    assert_eq!(claim.induct(copying(&claim)), Err(Fault::DecidedByReset(0)));
}

#[test]
fn a_register_that_the_reset_loads_with_x_can_be_chosen() {
    let claim = claim(&PLAIN.replace("(a)", "(rst ? 1'bx : z)"), PLAIN, reset());
    assert_eq!(claim.induct(Invariant { starts: vec![(0, Lit::FALSE)], ..Invariant::default() }), OPEN);
}

#[test]
fn a_choice_for_a_register_under_ignore_unknown() {
    let claim = claim(PLAIN, PLAIN, reset().ignore_unknown());
    assert_eq!(claim.induct(claim.same_bits()), PROVED);
    assert_eq!(claim.induct(copying(&claim)), Err(Fault::StartWithoutChoice));
}

#[test]
fn a_choice_for_a_revised_register() {
    let claim = claim("assign z = 1'b0;", &constant("DFF_P", ""), reset());
    let stays =
        relations(&claim.kept(Side::Revised, 0).iter().map(|&bit| (bit, Lit::FALSE)).collect::<Vec<_>>());
    assert_eq!(
        claim.induct(Invariant { starts: vec![(0, Lit::FALSE)], ..stays }),
        Err(Fault::DecidedByReset(0))
    );
}

#[test]
fn a_choice_that_makes_the_start_unlike_any_other_frame() {
    let latch = r"\$_DLATCH_P_ r(.E(1'b0), .D(a), .Q(q));";
    let claim = claim(&format!("{latch} assign z = a;"), "assign z = ~a;", reset());
    let [bit, twin] = Side::BOTH.map(|side| own(claim.kept(side, 0)[0]));
    let differ = |choice| Invariant { starts: vec![(0, choice)], ..relations(&[(claim.held(0), !twin)]) };
    assert_eq!(claim.induct(differ(Lit::TRUE)), Err(Fault::NotAfterReset(0)));
    assert!(matches!(claim.induct(differ(!twin)), Err(Fault::DependsOnItself(_))));
    assert!(matches!(claim.induct(differ(!bit)), Err(Fault::DependsOnItself(_))));

    // The clock is low at the start, so a flip-flop that holds 1 there has 1 for its first bit.
    let claim =
        self::claim(&format!("{} assign z = a;", PLAIN.replace("(z)", "(q)")), "assign z = ~a;", reset());
    let [clock, low] =
        [claim.inputs(Side::Golden, |role| role == Role::Clock)[0], claim.kept(Side::Golden, 0)[0]];
    let gates = vec![[own(claim.held(0)), !own(clock)], [own(claim.gate(0)), !own(low)]];
    let impossible =
        Invariant { gates, starts: vec![(0, Lit::TRUE)], ..relations(&[(claim.gate(1), Lit::TRUE)]) };
    assert_eq!(claim.induct(impossible), Err(Fault::NotAfterReset(0)));
}

fn choosing(var: Lit, by: Lit) -> Invariant {
    Invariant { unknowns: vec![(var.var(), by)], ..Invariant::default() }
}

const WITH_X: &str = "assign z = a ? 1'bx : b;";
const WITHOUT_X: &str = "assign z = a | b;";

#[test]
fn a_choice_for_an_undriven_net() {
    let written = claim(WITH_X, WITHOUT_X, reset());
    let x = written.inputs(Side::Golden, |role| role == Role::Unknown)[0];
    assert_eq!(written.induct(choosing(x, Lit::TRUE)), PROVED);
    assert_eq!(written.induct(Invariant::default()), OPEN);

    let undriven = claim("assign z = a ? u : b;", WITHOUT_X, reset());
    let net = undriven.inputs(Side::Golden, |role| role == Role::Free)[0];
    assert_eq!(undriven.induct(choosing(net, Lit::TRUE)), Err(Fault::NotAGoldenUnknown(net.var())));
}

#[test]
fn a_choice_for_a_revised_x_an_input_or_a_gate() {
    let claim = claim(WITHOUT_X, WITH_X, reset());
    for lit in (0..=claim.0.miter.variables() as u32).map(|var| Var(var).lit()) {
        assert_eq!(claim.induct(choosing(lit, Lit::TRUE)), Err(Fault::NotAGoldenUnknown(lit.var())));
    }
}

#[test]
fn a_choice_for_a_latch_with_no_enable_in_a_loop() {
    let text = ".model top\n.inputs clk a\n.outputs z\n.latch a s ah NIL 0\n.latch s z ah clk 0\n\
                .latch q e al clk\n.names clk e gated\n11 1\n.latch a q re gated\n.end\n";
    let source = Source::new("top.blif", text);
    let claim = Claim(Circuits::read(&source, &source, &SetUp::new().sequential()).unwrap().pair);
    assert!(!claim.machine().early_data.is_empty() && !claim.machine().roles.contains(&Role::Unknown));
}

#[test]
fn a_choice_that_depends_on_itself() {
    let claim = claim(WITH_X, WITHOUT_X, reset());
    let (x, [golden, _]) =
        (claim.inputs(Side::Golden, |role| role == Role::Unknown)[0], claim.0.miter.points()[0]);
    let through_a_gate =
        Invariant { gates: vec![[!own(claim.gate(0)), Lit::TRUE]], ..choosing(x, own(claim.gate(0))) };
    for invariant in [choosing(x, !own(x)), choosing(x, View::Value.of(!golden)), through_a_gate] {
        assert!(matches!(claim.induct(invariant), Err(Fault::DependsOnItself(_))));
    }
    assert_eq!(claim.induct(choosing(x, !own(x))), Err(Fault::DependsOnItself(x.var())));
}

/// A register that loads x would have to foresee `a`. No variable stands for a later step, and the nearest
/// thing, the signal that the register is about to take, is x itself.
#[test]
fn a_choice_that_depends_on_a_later_step() {
    let claim = claim(r"\$_FF_ r(.D(1'bx), .Q(q)); assign z = q & b;", "assign z = a & b;", reset());
    let (x, views) =
        (claim.inputs(Side::Golden, |role| role == Role::Unknown)[0], 3 * claim.0.miter.variables() as u32);
    for by in (0..2 * views).map(Lit) {
        assert!(matches!(claim.induct(choosing(x, by)), Ok([false]) | Err(Fault::DependsOnItself(_))));
    }
    assert_eq!(claim.induct(choosing(x, Var(views).lit())), Err(Fault::UnknownVariable(Var(views))));
}

#[test]
fn two_choices_for_one_x_or_one_register() {
    let claim = claim(&format!("{WITH_X} {}", PLAIN.replace("(z)", "(q)")), WITHOUT_X, reset());
    let x = claim.inputs(Side::Golden, |role| role == Role::Unknown)[0].var();
    let unknowns = Invariant { unknowns: vec![(x, Lit::TRUE), (x, Lit::FALSE)], ..Invariant::default() };
    assert_eq!(claim.induct(unknowns), Err(Fault::ReplacedTwice(x)));
    let starts = Invariant { starts: vec![(0, Lit::TRUE), (0, Lit::FALSE)], ..Invariant::default() };
    assert!(matches!(claim.induct(starts), Err(Fault::ReplacedTwice(_))));
}

/// That a gate is 0 is proved for obligation 2 with the help of H. Each step of that proof is then offered
/// for the same goals without that premise.
#[test]
fn a_lemma_used_where_its_premises_do_not_hold() {
    let claim = claim(CLEARED, CLEARED, reset());
    let [golden, revised] = [(Side::Golden, 0), (Side::Revised, 1)].map(|(side, at)| claim.kept(side, at));
    let gates: Vec<[Lit; 2]> =
        (0..4).map(|k| [golden[k / 2], !revised[k / 2]].map(|bit| own(bit ^ (k % 2 == 1)))).collect();
    let invariant = Invariant { gates, ..relations(&[0, 1, 2, 3].map(|k| (claim.gate(k), Lit::FALSE))) };
    assert_eq!(claim.induct(invariant.clone()), PROVED);
    let without = Offer { premises: Some(vec![]), ..claim.offer(invariant.clone()) };
    assert_eq!(claim.check::<1>(&without), Err(Fault::NotInductive(0)));

    let (miter, machine) = (&claim.0.miter, claim.machine());
    let goals = Obligations::new(miter, machine, &invariant).unwrap().goals;
    let cited = |goal: &_| matches!(goal, Subject::Step(_) | Subject::Point(_));
    let premises: Vec<Vec<u32>> =
        goals.iter().map(|goal| if cited(&goal.subject) { vec![1, 2, 3, 4] } else { vec![] }).collect();
    let mut kernel = SequentialKernel::new(miter, machine);
    let (steps, proved) = solver::prove(&kernel.induct(&invariant, &premises).unwrap());
    assert!(!proved.contains(&false));
    for bare in (0..goals.len()).filter(|&goal| cited(&goals[goal].subject)) {
        let mut fewer = premises.clone();
        fewer[bare].clear();
        let other = kernel.induct(&invariant, &fewer).unwrap();
        let mut inner = CircuitKernel::new(&other, 0);
        assert!(steps.iter().try_for_each(|step| inner.apply(step)).is_err());
    }
    assert_eq!(kernel.induct(&invariant, &premises[1..]).err(), Some(Fault::WrongValueCount));
}

/// The reset holds during obligation 1 alone: this pair agrees for as long as it lasts.
#[test]
fn a_fact_of_the_reset_used_after_it() {
    let claim = claim("assign z = 1'b0;", "assign z = ~rst;", reset());
    let reset = claim.inputs(Side::Revised, |role| role == Role::Reset(true))[0];
    assert_eq!(claim.induct(Invariant::default()), OPEN);
    assert_eq!(claim.induct(relations(&[(reset, Lit::TRUE)])), Err(Fault::NotInductive(0)));
}

#[test]
fn a_value_that_three_valued_simulation_knows_is_compared() {
    let set_up = || reset().ignore_unknown();
    assert_eq!(claim(WITH_X, WITHOUT_X, set_up()).induct(Invariant::default()), PROVED);
    assert_eq!(claim(WITH_X, "assign z = a;", set_up()).induct(Invariant::default()), OPEN);
    let masked = claim("assign z = a & 1'bx | b;", "assign z = ~a | b;", set_up());
    assert_eq!(masked.induct(Invariant::default()), OPEN);
}

/// The clock gate makes a loop. The output is wrong only while both latches are open.
#[test]
fn a_loop_does_not_make_the_data_of_a_latch_unknown() {
    let gate = r"\$_DLATCH_N_ g(.E(clk), .D(u), .Q(e)); \$_DFF_P_ r(.C(clk & e), .D(a), .Q(u));";
    let golden = format!(
        r"wire e; {gate} \$_DLATCH_P_ l(.E(b), .D(a), .Q(p)); \$_DLATCH_P_ m(.E(b), .D(p), .Q(q)); assign z = b & q;"
    );
    let claim = claim(&golden, "assign z = b & ~a;", reset().ignore_unknown());
    assert_eq!(claim.induct(Invariant::default()), OPEN);
}

#[test]
fn a_trace_on_which_the_golden_output_is_unknown() {
    let (reset_steps, one) = (["", "", ""], ["", "", "", ""]);
    assert_eq!(claim(CLEARED, SET, reset()).trace(&[], &one), Ok(()));
    assert_eq!(claim(CLEARED, SET, reset()).trace(&[], &reset_steps), Err(Fault::EndsInReset));
    assert_eq!(claim(CLEARED, SET, reset()).trace(&[], &[]), Err(Fault::EndsInReset));
    // What the golden circuit powers up with, loads during the reset, writes as x or leaves undriven.
    for golden in [&constant("DFF_P", ""), PLAIN, "assign z = 1'bx;", "assign z = u;"] {
        assert_eq!(claim(golden, SET, reset()).trace(&[], &one), Err(Fault::NoDifference(0)));
    }
    assert_eq!(claim(PLAIN, SET, reset()).trace(&[], &["", "", "", "rst", "clk"]), Ok(()));
}

#[test]
fn a_trace_that_picks_a_revised_x_or_another_initial_value() {
    let steps = ["", "", "", "revised"];
    assert_eq!(claim(CLEARED, "assign z = 1'bx;", reset()).trace(&[], &steps), Err(Fault::NoDifference(0)));
    assert_eq!(claim(CLEARED, &constant("DFF_P", ""), reset()).trace(&[0, 1], &steps), Ok(()));
    let stated = r"(* init = 1'b0 *) wire t; \$_DFF_P_ r(.C(clk), .D(t), .Q(t)); assign z = t;";
    assert_eq!(claim(CLEARED, stated, reset()).trace(&[0, 1], &steps), Err(Fault::NoDifference(0)));
}

#[test]
fn a_trace_that_breaks_a_tie() {
    let [golden, revised] = ["assign z = a;", "assign z = a | b;"];
    assert_eq!(claim(golden, revised, SetUp::new().sequential()).trace(&[], &["b"]), Ok(()));
    let tied = claim(golden, revised, SetUp::new().sequential().tie("b", false));
    let all = Runs {
        purpose: Purpose::Different(vec![(0, 0)]),
        power_up: vec![],
        steps: vec![vec![1, 1, 0, 1, 1]],
    };
    assert_eq!(Offer { runs: vec![all], ..Offer::default() }.check(&tied.0), Err(Fault::NoDifference(0)));
}

#[test]
fn a_trace_that_breaks_the_reset() {
    // Without the reset, or without its clock, the revised register would keep its 1.
    let (revised, steps) = (constant("SDFF_PP0", ".R(rst),"), ["", "", "", ""]);
    assert_eq!(claim("assign z = 1'b0;", &revised, SetUp::new().sequential()).trace(&[1], &steps), Ok(()));
    assert_eq!(claim("assign z = 1'b0;", &revised, reset()).trace(&[1], &steps), Err(Fault::NoDifference(0)));
}

#[test]
fn a_design_with_no_reset_is_not_proved_by_its_freedom() {
    let (same, other) = (
        claim(PLAIN, PLAIN, SetUp::new().sequential()),
        claim(PLAIN, &PLAIN.replace("(a)", "(b)"), SetUp::new().sequential()),
    );
    assert_eq!(same.induct(copying(&same)), PROVED);
    assert_eq!(other.induct(copying(&other)), Err(Fault::NotInductive(1)));
    let toggling = r"\$_DFF_P_ r(.C(clk), .D(~z), .Q(z));";
    let never_known = claim(toggling, PLAIN, SetUp::new().ignore_unknown());
    let unknown = never_known.kept(Side::Golden, 0).into_iter().map(|bit| [View::Known.of(bit), Lit::TRUE]);
    let invariant = Invariant {
        gates: unknown.collect(),
        ..relations(&[0, 1].map(|k| (never_known.gate(k), Lit::FALSE)))
    };
    assert_eq!(never_known.induct(invariant), OPEN);
}

#[test]
fn an_output_that_is_always_unknown_is_not_proved() {
    for golden in ["assign z = 1'bx;", "assign z = a ^ 1'bx;"] {
        for set_up in [reset(), reset().ignore_unknown(), SetUp::new().sequential()] {
            let claim = claim(golden, golden, set_up);
            let [x, other] = [(Side::Golden, 0), (Side::Revised, 1)]
                .map(|(side, at)| claim.inputs(side, |role| role == Role::Unknown)[at]);
            assert_eq!(claim.induct(choosing(x, own(other))), OPEN);
        }
    }
}

#[test]
fn a_run_that_knows_an_output_too_early_proves_nothing() {
    let no_reset = || SetUp::new().sequential();
    for (set_up, waits) in [(reset(), true), (no_reset(), true), (no_reset().ignore_unknown(), false)] {
        let claim = claim("assign z = a;", "assign z = a;", set_up);
        let early = if waits { claim.machine().cycle_steps } else { 0 };
        for (steps, expected) in [(early, OPEN), (early + 1, PROVED)] {
            let runs = vec![random_runs(&mut Rng::with_seed(1), &claim.0, Purpose::Known, steps)];
            assert_eq!(claim.check(&Offer { runs, ..claim.offer(Invariant::default()) }), expected);
        }
    }
}

#[test]
fn only_a_bare_x_may_stand_for_an_output_that_is_never_known() {
    let [golden, revised] = ["1'bx", "a"].map(|z| {
        let text = format!("module top(input a, output w, y, z); assign w = a, y = 1'bx, z = {z}; endmodule");
        Source::new("top.v", text)
    });
    let claim = Claim(Circuits::read(&golden, &revised, &SetUp::new().ignore_unknown()).unwrap().pair);
    let offer = claim.offer(Invariant::default());
    assert_eq!(claim.check(&offer), Ok([true, true, false]));

    let mut kernel = SequentialKernel::new(&claim.0.miter, claim.machine());
    offer.runs.into_iter().for_each(|runs| kernel.simulate(&Arc::new(runs)).unwrap());
    let no_goals = kernel.induct(&Invariant::default(), &[]).unwrap();
    let outcome = kernel.finish(CircuitKernel::new(&no_goals, 0).finish().unwrap()).unwrap();
    assert_eq!(outcome.induction().unwrap().1, [1, 2]);
}

#[test]
fn a_proof_with_no_run_or_no_invariant_proves_nothing() {
    let claim = claim(CLEARED, CLEARED, reset());
    assert_eq!(claim.check(&Offer { runs: vec![], ..claim.offer(claim.same_bits()) }), OPEN);
    assert_eq!(claim.check(&Offer { invariant: None, ..claim.offer(claim.same_bits()) }), OPEN);
}

#[test]
fn a_reset_cannot_be_tied_active() {
    let refusal = read([CLEARED, PLAIN], &reset().tie("rst", true)).unwrap_err().to_string();
    assert!(refusal.contains("--reset rst names no input, or one that is tied"), "{refusal}");
    let stuck = claim(CLEARED, &CLEARED.replace("(rst)", "(1'b1)"), reset());
    assert_eq!(stuck.induct(stuck.same_bits()), Err(Fault::NotInductive(1)));
    assert_eq!(stuck.trace(&[], &["", "", "", "a", "clk"]), Ok(()));
}

#[test]
fn clocks_are_found_on_pins_and_else_through_gates() {
    let clocks = |body: &str, set_up: SetUp| {
        let claim = claim(body, body, set_up);
        let names =
            claim.0.inputs.iter().zip(&claim.machine().roles).filter(|(_, role)| **role == Role::Clock);
        names.map(|(input, _)| input.name.clone()).collect::<Vec<_>>()
    };
    let gated = r"\$_DFF_P_ g(.C(a & b), .D(a), .Q(q));";
    assert_eq!(clocks(&format!("{gated} {}", PLAIN.replace("(clk)", "(~clk)")), reset()), ["clk"]);
    assert_eq!(clocks(&format!("{gated} assign z = q;"), reset()), ["a", "b"]);
    assert_eq!(clocks(PLAIN, reset().clock("b")), ["b"]);
}

#[test]
fn a_flip_flop_that_reaches_its_own_clock_is_refused() {
    let refusal = read([&PLAIN.replace("(clk)", "(clk & z)"), PLAIN], &reset()).unwrap_err().to_string();
    assert!(refusal.contains("flip-flop r reaches its own clock"), "{refusal}");
}
