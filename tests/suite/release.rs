//! What a program written against release 0.1.0 may name, hidden paths included. It must compile.

use eclor::control::Control;
use eclor::sat::Lemmas;
use eclor::sat::small::{Legacy, Solver, Status};
use eclor::{Circuits, Options, SetUp, Source, Stats};
use eclor_check::logic::ClauseId;

#[allow(unused_imports)]
#[rustfmt::skip]
const _: () = {
    { use eclor::{Circuits, Counterexample, Eliminated, Elimination, Error, InputError, Options, Point, Proof,
        Report, SetUp, Solution, Source, Stats, Verdict, interpolate, pqe, prove}; }
    { use eclor::bytes::{Encoder, encode, tag_of}; }
    { use eclor::cli::{Cli}; }
    { use eclor::control::{Control}; }
    { use eclor::cuts::adaptive::{prove}; }
    { use eclor::cuts::levels::{Algorithm, Parameters, prove, whole_gates}; }
    { use eclor::cuts::levels::boundary::{BoundaryFormula, Failure, Relaxation, boundary_formula}; }
    { use eclor::pqe::{Effort, Stopped}; }
    { use eclor::pqe::cnf::{Models, Relaxation, take_out}; }
    { use eclor::sat::{Answer, Cadical, Lemmas}; }
    { use eclor::sat::small::{Legacy, MAX_GENERAL, Solver, Status}; }
    { use eclor::steps::{Emitter, StepSink}; }
    { use eclor_check::{Circuits, Eliminated, Elimination, Error, InputError, Point, Report, SetUp, Source,
        Stats, Verdict}; }
    { use eclor_check::archive::{Files, MANIFEST, SUMS, check, hash, is_plain, manifest, sums}; }
    { use eclor_check::certificates::{Certificates, verify_file}; }
    { use eclor_check::claim::{Binding, Digest, Matching, Settings}; }
    { use eclor_check::cli::{CertificateArgs, Cli, Exit, LimitArgs, PairArgs, SetUpArgs, Take, main, print,
        print_report}; }
    { use eclor_check::format::{CutChange, Decoder, Fingerprint, FormatError, HEADER_LIMIT, Header, MAGIC,
        PinNode, Rule, Shard, Step, Touched, VERSION, header_encoding, tag}; }
    { use eclor_check::kernel::{CircuitKernel, Counterexample, Eliminated, EliminationKernel, Fault, Outcome,
        Problem, SUBSPACE_LIMIT, Stats, Verdict}; }
    { use eclor_check::logic::{ClauseId, ClauseName, Lit, Var}; }
    { use eclor_check::miter::{MAX_VARIABLES, Miter, Side}; }
    { use eclor_check::read::{BlackBox, Design, Dialect, Dimacs, Free, Input, InputError, InputKind, Limits,
        MapEntry, NetName, Node, Origin, Pair, Pin, Point, PointKind, Port, Register, RegisterKind, Setup,
        Source, Unmatched, dimacs_number, dump, instance_key, map_line, printable, read_designs, read_dimacs,
        read_map, read_pair}; }
    { use eclor_check::verify::{Rejection, Verified, verify_circuits, verify_elimination}; }
};

#[test]
fn stats_can_be_taken_apart_and_are_the_sums_of_the_steps() {
    let golden = Source::new("g.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(z)\nz = XOR(a, b)\n");
    let revised = Source::new("r.bench", "INPUT(a)\nINPUT(b)\nOUTPUT(z)\ny = XNOR(b, a)\nz = NOT(y)\n");
    let circuits = Circuits::read(&golden, &revised, &SetUp::new()).unwrap();
    let report = eclor::prove(&circuits, &Options::new()).unwrap().report;
    let Stats { cuts, exact_cuts, largest_boundary: _, derivations: _, d_sequents, joins } = report.stats();
    let steps = report.steps();
    assert_eq!((steps.d_sequents, steps.joins, steps.replays, exact_cuts), (0, 0, cuts, cuts));
    assert_eq!((d_sequents, joins), (steps.retired_by_replay, steps.pin_nodes));
    assert!(d_sequents > 0 && joins > 0 && steps.pins > 0);
}

#[test]
#[allow(deprecated)]
fn the_solver_answers_to_its_old_names() {
    let mut solver = Solver::default();
    solver.clear();
    let [a, b] = [false; 2].map(|phase| solver.add_var(phase));
    solver.add_clause(ClauseId(0), &[a.lit(), b.lit()]);
    let legacy: Legacy = solver.legacy();
    assert_eq!(solver.export_legacy(&legacy, &[], &[a, b], &mut Lemmas::new(0)), []);
    let mut part = solver.fork(&[!a.lit(), !b.lit()], Some(&legacy));
    assert_eq!(part.solve(u64::MAX, usize::MAX, &Control::default()), Status::Unsatisfiable);
}
