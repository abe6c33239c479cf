//! The ways in which a step can break a rule. Each message opens with the rule's name.

use crate::logic::{ClauseId, Var};

/// The most literals that the subspaces of the valid D-sequents may have in all. A join of a few
/// bytes can have a subspace as large as the circuit, so the file's size is no bound on them.
pub const SUBSPACE_LIMIT: usize = 1 << 26;

#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    #[error("order: a step of this kind cannot stand here")]
    MisplacedStep,
    #[error("order: the certificate ends inside a cut")]
    CutNeverClosed,
    #[error("notation: there is no variable {0}")]
    UnknownVariable(Var),
    #[error("numbering: number {0} is used twice")]
    NumberUsedTwice(u32),
    #[error("numbering: number {0} is not the next one")]
    NumberSkipped(u32),
    #[error("cost: the work is past its limit")]
    PastWorkLimit,

    #[error("derivation: there is no clause {0}")]
    UnknownClause(ClauseId),
    #[error("derivation: clause {0} has not been derived yet")]
    LaterClause(ClauseId),
    #[error("derivation: clause {0} has been deleted")]
    DeletedClause(ClauseId),
    #[error("derivation: hint {0} is neither unit nor false")]
    HintNotUnit(ClauseId),
    #[error("derivation: there are no hints")]
    NoHints,
    #[error("derivation: the hints reach no conflict")]
    NoConflict,

    #[error("formula: {0} is a gate clause, where a stored clause is needed")]
    NotStored(ClauseId),
    #[error("formula: clause {0} is in F, so it cannot be deleted or added")]
    AlreadyInFormula(ClauseId),
    #[error("formula: clause {0} is not in the boundary formula")]
    NotInBoundary(ClauseId),
    #[error("formula: the boundary formula mentions {0}, which is off the cut")]
    BoundaryOffCut(Var),
    #[error("formula: {0} clauses of the previous formula are never retired")]
    NeverRetired(usize),

    #[error("D-sequent: clause {0} is not in F, so it cannot be redundant there")]
    SubjectOutsideFormula(ClauseId),
    #[error("D-sequent: an assignment gives {0} a second value")]
    Contradictory(Var),
    #[error("D-sequent: a leaf uses the very clause {0} that it excuses")]
    LeafUsesOwnClause(ClauseId),
    #[error("D-sequent: a leaf uses clause {0}, which has left F")]
    LeafUsesRetiredClause(ClauseId),
    #[error("D-sequent: a leaf uses the lemma {0}, which is not in F")]
    LeafUsesLemma(ClauseId),
    #[error("D-sequent: a leaf uses the gate clause {0}, which is above the cut or below the window")]
    LeafUsesOutsideGate(ClauseId),
    #[error("D-sequent: the subspaces in use have more than {SUBSPACE_LIMIT} literals")]
    SubspacesTooLarge,
    #[error("satisfied: the subspace does not satisfy the clause")]
    NotSatisfied,
    #[error("repair: the witness sets the free variable {0}")]
    WitnessSetsFreeVariable(Var),
    #[error("repair: the witness does not satisfy the clause")]
    WitnessMissesClause,
    #[error("repair: clause {0} is listed twice or out of order")]
    TouchedOutOfOrder(ClauseId),
    #[error("repair: a clause that the witness touches is not examined")]
    TouchedClauseUnexamined,
    #[error("join: there is no D-sequent {0}")]
    UnknownSequent(u32),
    #[error("join: D-sequent {0} was derived before a clause left F")]
    SequentOutlivesClause(u32),
    #[error("join: D-sequent {0} was derived before the gates of this cut joined F")]
    SequentPredatesCut(u32),
    #[error("join: D-sequent {0} is about another clause")]
    JoinOfOtherClause(u32),
    #[error("join: the subspaces do not give {0} opposite values")]
    JoinOnWrongVariable(Var),
    #[error("join: the subspaces disagree on {0}")]
    JoinDisagrees(Var),
    #[error("retire: the subspace of root {0} is not empty")]
    RootNotEmpty(u32),
    #[error("retire: clause {0} was not dropped at this cut")]
    NotDropped(ClauseId),

    #[error("cut: {0} is not a gate above the cut")]
    CannotEnter(Var),
    #[error("cut: {0} is not on the cut")]
    NotOnCut(Var),
    #[error("cut: a path through {0} to an open compare point avoids the cut")]
    PathAvoidsCut(Var),

    #[error("replay: {0} is not an unpinned follower variable")]
    CannotPin(Var),
    #[error("replay: {0} has no pin to give up")]
    NoPin(Var),
    #[error("replay: a pin rests on the follower variable {0}, which is not pinned before it")]
    PinCircle(Var),
    #[error("replay: the nodes of a pin do not form one join tree")]
    MalformedTree,
    #[error("replay: leaf {0} is neither unit on the pinned variable nor false")]
    LeafDoesNotPin(ClauseId),
    #[error("replay: a pin outlives its clause {0}")]
    PinOutlivesClause(ClauseId),
    #[error("replay: a pin outlives its support {0}")]
    PinOutlivesSupport(Var),
    #[error("replay: the leader changes while pins stand")]
    LeaderChangesUnderPins,
    #[error("replay: {0} follower variables of the cut are not pinned")]
    FollowerNotPinned(usize),

    #[error("conclusion: there is no compare point {0}")]
    UnknownPoint(u32),
    #[error("conclusion: compare point {0} is concluded twice")]
    PointConcludedTwice(u32),
    #[error("conclusion: compare point {0} is left out")]
    PointLeftOut(u32),
    #[error("equivalent: clause {0} is not in the boundary formula, nor derived from the gates alone")]
    ExclusionOutsideBoundary(ClauseId),
    #[error("equivalent: nothing excludes that the signals of compare point {0} differ")]
    DifferenceNotExcluded(u32),
    #[error("conclusion: the number of values is not the number of inputs or variables")]
    WrongValueCount,
    #[error("different: the step names no compare point")]
    NoPoints,
    #[error("different: the vector shows no difference at compare point {0}")]
    NoDifference(u32),
    #[error("beta: the boundary formula is not exact")]
    BetaOverInexactFormula,
    #[error("beta: compare point {0} depends on a free value")]
    BetaOverFreeValue(u32),
    #[error("model: it falsifies clause {0}")]
    ModelFalsifies(ClauseId),

    #[error("define: there are too many variables")]
    TooManyVariables,
    #[error("word: it has {0} bits, and may have from 1 to 512")]
    WordLength(usize),
    #[error("word: clause {0} does not give its half of an equality")]
    NoEquality(ClauseId),
    #[error("word: clause {0} does not have two literals")]
    NotBinary(ClauseId),
    #[error("word: the cut of {0} has more than 6 variables")]
    CutTooWide(Var),
    #[error("word: a path to the input {0} avoids the cut of a substitution")]
    CutDoesNotSeparate(Var),
    #[error("word: the walk of a substitution meets too many variables")]
    WalkTooLong,
    #[error("word: the work on the polynomial is past its limit")]
    TooMuchWork,
    #[error("word: the remainder is not 0")]
    RemainderNotZero,
    #[error("simulate: a run that is to show a difference ends within the reset")]
    EndsInReset,
    #[error("induct: {0} is related or chosen twice")]
    ReplacedTwice(Var),
    #[error("induct: a value is chosen for {0}, which is no x of the golden circuit")]
    NotAGoldenUnknown(Var),
    #[error("induct: a value is chosen for register {0}, but no two resets leave it at 0 and at 1")]
    DecidedByReset(u32),
    #[error("induct: a value after reset is chosen, which --ignore-unknown does not allow")]
    StartWithoutChoice,
    #[error("induct: {0} depends on itself")]
    DependsOnItself(Var),
    #[error("induct: a goal has no premise {0}")]
    NoSuchPremise(u32),
    #[error("induct: the frames are too many or too large")]
    FramesTooLarge,
    #[error("induct: relation {0} is not proved to hold after reset")]
    NotAfterReset(usize),
    #[error("induct: relation {0} is not proved to hold at the next step")]
    NotInductive(usize),

    #[error("interpolant: the derivation of clause {0} uses B")]
    NotImpliedByA(ClauseId),
    #[error("unsatisfiable: clause {0} is not empty")]
    NotEmpty(ClauseId),
}

pub(super) type Result<T> = std::result::Result<T, Fault>;

/// Fails with `fault` unless `condition` holds.
#[inline]
pub(super) fn require(condition: bool, fault: Fault) -> Result<()> {
    if condition { Ok(()) } else { Err(fault) }
}
