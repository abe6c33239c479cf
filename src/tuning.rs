//! Every constant that steers a search, each with its unit and its reason.
//!
//! None of them bears on soundness, but a change to one may change the bytes of a certificate. A
//! *tick* is the unit of work: about one assignment in a solver. A *word* is 64 patterns.

/// The table. It has a block for each stage or engine.
pub struct Tuning;

/// How far to look for the relatives of a gate.
#[derive(Clone, Copy)]
pub struct Reach {
    /// Leader gates to step back over.
    pub back: usize,
    /// The most signals in all.
    pub signals: usize,
    /// A signal with more readers than this is not searched for relatives.
    pub readers: u32,
}

/// The solver of SAT sweeping (`sat/small`), and CaDiCaL.
impl Tuning {
    /// Conflicts between restarts at least, so that the recent glue is a fair average.
    pub const MIN_RESTART: u32 = 16;
    /// Conflicts between restarts at most, since reductions wait for a restart.
    pub const MAX_RESTART: u32 = 300;
    /// Conflicts between reductions. Most questions end before the first.
    pub const REDUCTION_INTERVAL: usize = 700;
    /// Reasons that clause minimisation follows in a row, which bounds its recursion.
    pub const MINIMISATION_DEPTH: u32 = 48;
    /// Factor by which a conflict outweighs the one before. Short searches want a short memory.
    pub const ACTIVITY_GROWTH: f32 = 1.0 / 0.95;
    /// Variables tried as a split. Each costs two propagations.
    pub const SPLIT_CANDIDATES: usize = 32;
    /// Glue of the learned clauses that a case inherits, at most. Each costs a lemma.
    pub const INHERITED_GLUE: u32 = 8;
    /// Words of trace at which CaDiCaL gives up, before memory does: 4 GiB.
    pub const MAX_TRACE: usize = 1 << 30;
}

/// Relations and cuts (`proof`).
impl Tuning {
    /// Gates listed under one operand. Beyond that a hash table is quicker than the list.
    pub const STRASH_LIST: usize = 6;
    /// Facts kept for a variable, the latest. Each is looked at whenever the variable is loaded.
    pub const FACTS_PER_VARIABLE: usize = 48;
    /// Lemmas from which a proof is taken over through a cache, which costs its clearing.
    pub const LONG_PROOF: usize = 300;
    /// Slots of that cache: about the clauses of a large subcircuit.
    pub const IMPORT_CACHE: usize = 1 << 14;
    /// Layers of relations in a slice at most. Deeper slices need fewer pins.
    pub const SLICE_LAYERS: u32 = 4;
    /// Cuts that must remain for slices to get deeper, so that a proof still moves cut by cut.
    pub const MIN_CUTS: u32 = 32;
    /// Follower gates that the cuts pass before they go on, which keeps both programs in their caches.
    pub const CUT_REGION: u32 = 1 << 13;
    /// Blocks of 64 KiB by which the prover may be ahead of the checker, which bounds the memory between
    /// them.
    pub const CHECKER_BACKLOG: usize = 1024;
    /// Variables of a miter from which its names are freed during the search. That saves up to a third
    /// of the memory, and a failure pays for it with a second reading.
    pub const RELEASED_VARIABLES: usize = 1 << 20;
}

/// SAT sweeping: budgets.
impl Tuning {
    /// Ticks that any likely candidate may cost: enough for a local proof.
    pub const MIN_BUDGET: u64 = 5000;
    /// Ticks that an unlikely candidate may cost for a while after its credit has run out.
    pub const MIN_LONG_SHOT: u64 = 1500;
    /// Ticks of debt at which that ends, so that crowded classes cannot stall a pass.
    pub const LONG_SHOT_DEBT: u64 = 480_000;
    /// Ticks that counterexamples about the leader may take in a pass, besides a share of its credit.
    pub const REFUTATION_CREDIT: u64 = 60_000;
    /// Unlikely candidates earn one part in so many of each success. Few of them ever matter.
    pub const LONG_SHOT_SHARE: i64 = 8;
    /// Ticks of the attempts that run side by side: well above the cost of waking threads.
    pub const BATCH_TICKS: u64 = 100_000;
    /// Attempts side by side at least, to keep the cores busy.
    pub const MIN_BATCH: u64 = 8;
    /// Attempts side by side at most, since they cannot use each other's results.
    pub const MAX_BATCH: usize = 256;
    /// Second tries side by side at most, since they share one credit.
    pub const HARD_BATCH: usize = 32;
    /// Ticks that a definition found by a wide search earns: about two further searches.
    pub const DEFINITION_REWARD: u64 = 20_000;
    /// Ticks that the second pass may waste: a small part of a second.
    pub const FIRST_CREDIT: u64 = 1 << 21;
    /// Ticks of credit at most, far from overflow.
    pub const MAX_CREDIT: u64 = 1 << 44;
    /// Tries for a gate whose candidates keep being refuted. Each costs a simulation.
    pub const RETRIES: usize = 6;
    /// Unrelated gates in a row above which no local reason is to be found.
    pub const MAX_GAP: u16 = 48;
    /// Unsettled gates in a row above which only local reasons are sought, until a later pass.
    pub const MAX_DOUBT: u16 = 4;
    /// Ticks that a pass may waste above an unsettled gate, besides a share of its credit. A proof there
    /// mostly needs the one below.
    pub const DOUBTFUL_CREDIT: u64 = 50_000;
    /// Gates to one wide search for a definition when there is no credit, so that it can be earned back.
    pub const SEARCH_SAMPLING: u32 = 32;
    /// Levels of structural merges through which a merged gate's own logic can still be found.
    pub const HIDDEN_LEVELS: u8 = 6;
    /// Ticks above which a proof has a distant reason, so that its merge hides the gate's own logic.
    pub const DISTANT_PROOF: u64 = 300;
    /// Ticks above which a proof leaves facts. Cheaper ones are quicker to find again.
    pub const COSTLY_PROOF: u64 = 1000;
}

/// SAT sweeping: simulation and candidate classes.
impl Tuning {
    /// Words simulated at once: one AVX2 register.
    pub const SIMULATION_BLOCK: usize = 4;
    /// Such blocks that form the first classes. Further random ones split few.
    pub const RANDOM_BLOCKS: usize = 4;
    /// Random words that the pattern store starts with: twice a signature, to have a choice.
    pub const FRESH_WORDS: usize = 16;
    /// Words kept of those that split a class. Their neighbours are likely to split more.
    pub const RECENT_WORDS: usize = 32;
    /// Gates on which one word is simulated and compared in the time of a tick.
    pub const SIMULATED_PER_TICK: u64 = 24;
    /// Words in a row that split nothing, after which no credit is worth more of them.
    pub const MAX_IDLE_WORDS: u64 = 4096;
    /// Earlier members above which a class is mostly of signals that are rarely true, and not equal at all.
    pub const CROWDED_CLASS: usize = 4;
    /// Gates that are sorted by level together. They fit a cache, and the levels of a whole chip do not.
    pub const PASS_REGION: usize = 1 << 15;
    /// Gates in a cell at most: a cover of 64 minterms has fewer.
    pub const CELL_GATES: u32 = 400;
    /// Gates more than leaves that make a tree a cover: it reads its leaves again and again.
    pub const COVER_SURPLUS: u32 = 4;
    /// Words of neighbours in a step of hill climbing: one AVX2 register.
    pub const CLIMB_WORDS: usize = 4;
    /// Operands of an AND below which there is no slope to climb.
    pub const CLIMB_MIN_OPERANDS: usize = 6;
    /// Operands at most: they are counted in eight bits.
    pub const CLIMB_MAX_OPERANDS: usize = 255;
    /// Gates that hill climbing simulates in the time of a tick.
    pub const CLIMBED_PER_TICK: u64 = 48;
    /// Steps without gain that show a local maximum, after which the search starts afresh.
    pub const CLIMB_PATIENCE: u32 = 48;
    /// Random words tried for a difference that holds for all free values, since they cost less than a
    /// solver.
    pub const FREE_VALUE_WORDS: usize = 4;
    /// Conflicts for the first such point. Each failure halves it, so that many points cannot stall the
    /// run.
    pub const FREE_VALUE_CONFLICTS: u32 = 20_000;
}

/// SAT sweeping: relatives and definitions.
impl Tuning {
    /// Where to look first for an equal relative: a mapped gate's counterpart has the same leaves.
    pub const REACH_SAME_LEAVES: Reach = Reach { back: 0, signals: 80, readers: 256 };
    /// Where to look next: about the size of a local rewrite.
    pub const REACH_NEAR: Reach = Reach { back: 12, signals: 120, readers: 64 };
    /// Where to look last: several rewrites on top of each other.
    pub const REACH_FAR: Reach = Reach { back: 48, signals: 480, readers: 64 };
    /// Unrelated gates in a row from which that is worth its cost.
    pub const FAR_GAP: u16 = 3;
    /// Where to look first for a support: most definitions are over the nearest signals.
    pub const SUPPORT_CLOSE: Reach = Reach { back: 2, signals: 32, readers: 1024 };
    /// Where a wide search looks, for a support of two. The signals grow with the support.
    pub const SUPPORT_WIDE: Reach = Reach { back: 24, signals: 300, readers: 1024 };
    /// The same with the gates that read something else too, which only real patterns can judge.
    pub const SUPPORT_WIDEST: Reach = Reach { back: 0, signals: 400, readers: 24 };
    /// Unrelated gates in a row from which a support may be larger, or lie where no path leads.
    pub const REMOTE_GAP: u16 = 4;
    /// Ticks that the scan for such signals takes.
    pub const REMOTE_TICKS: u64 = 200;
    /// Follower gates with no counterpart below which a solver needs no definitions.
    pub const MIN_ALONE: usize = 100;
    /// Signals in a support. A larger one is seldom found in the time that a search has.
    pub const MAX_SUPPORT: usize = 4;
    /// Ticks for one search for a support, which is exponential in its size.
    pub const SUPPORT_TICKS: u64 = 12_000;
    /// Ticks that it takes to check a support on every pattern.
    pub const SUPPORT_CHECK_TICKS: u64 = 2;
    /// Words in the pattern store, which bounds its memory: 256 MiB.
    pub const STORE_CAPACITY: usize = 1 << 25;
    /// Words for one signal. Each search for a support sorts them.
    pub const STORE_COLUMNS: usize = 256;
    /// Leader gates on either side of a place that are scanned for implied signals, which keeps a pass
    /// linear.
    pub const IMPLIED_SPAN: usize = 4096;
    /// Implied signals that join the relatives: the tightest ones.
    pub const MAX_IMPLIED: usize = 24;
}

/// SAT sweeping: cases of a select signal.
impl Tuning {
    /// Gates with no counterpart that must read a signal for it to be tried as a select: a narrow word's.
    pub const SELECT_READERS: u32 = 8;
    /// Such signals tried on each side, the most read. Each costs two simulations.
    pub const SELECT_CANDIDATES: usize = 3;
    /// Ticks of sweeping for each gate after which a look for selects costs next to nothing in comparison.
    pub const LOOK_TICKS: u64 = 256;
    /// Gates from which such a look counts counterparts on a sample, since hashing is most of its cost.
    pub const SELECT_SAMPLE: usize = 2048;
    /// A select must give a counterpart to a quarter of the gates that have none, and in the end to one in 2 to
    /// this power. Holding a mere data input gains less.
    pub const SELECT_SHARE_BITS: u32 = 5;
    /// Looks for a select after which operand isolation is split too, since definitions have not related it.
    pub const ISOLATION_PATIENCE: u32 = 3;
    /// Literals that a case takes to be true: a select, and the inputs of its decoder.
    pub const CASE_IMPLIED: usize = 64;
    /// Splits that may merge nothing, before plain passes have their turn again.
    pub const FRUITLESS_SPLITS: usize = 3;
}

/// SAT sweeping: the subcircuit of a question.
impl Tuning {
    /// Ticks that it takes to load a gate into the solver. A cell takes more.
    pub const LOAD_TICKS: u64 = 4;
    /// Leader gates loaded at first, in search of where the two cones meet: a local rewrite has fewer.
    pub const FIRST_SUBCIRCUIT: usize = 40;
    /// Gates by which a subcircuit grows along a model, besides a twelfth. A model mostly shows few that
    /// the proof lacks.
    pub const MIN_GROWTH: usize = 40;
    /// Gates below which it grows in all directions, since that is still cheap.
    pub const SMALL_SUBCIRCUIT: usize = 100;
    /// Gates above which it grows without waiting for a model, which can be harder to find than the proof.
    pub const LARGE_SUBCIRCUIT: usize = 2500;
    /// Merged gates whose own logic is loaded at each growth. Most proofs need none.
    pub const REVEALED_AT_ONCE: usize = 8;
    /// The same in all, since each doubles some logic.
    pub const MAX_REVEALED: usize = 64;
    /// Conflicts above which a question is worth the copying that cuts it into parts.
    pub const PLAIN_CONFLICTS: usize = 40;
    /// Parts that run side by side. It is fixed, so that the threads change no byte.
    pub const PARTS_AT_ONCE: usize = 8;
    /// Ticks that a part gets in its first turns, so that an easy counterexample is found soon.
    pub const MIN_PART_TICKS: u64 = 10_000;
    /// Ticks that it gets at most. They rise with the work done, since each turn ends in a wait.
    pub const MAX_PART_TICKS: u64 = 500_000;
    /// Conflicts after which a part is split. A split loses learned clauses, and an early one spoils a
    /// proof that has a structure.
    pub const SPLIT_CONFLICTS: usize = 10_000;
    /// The same for the only part, which leaves the other cores idle.
    pub const SPLIT_CONFLICTS_ALONE: usize = 500;
    /// Ticks from which an unsettled question is kept, to go on later. Less is quicker to do again.
    pub const SUSPENDED_TICKS: u64 = 20_000;
    /// It goes on only with a budget of one part in so many of its work. A smaller one is for a fresh start,
    /// which new facts may have made easy.
    pub const RESUMED_SHARE: u64 = 8;
    /// Bytes that such questions may take in all.
    pub const SUSPENDED_BYTES: usize = 256 << 20;
}

/// The paper's algorithm (`engines/levels`).
impl Tuning {
    /// Buffers on an input at most: the depth of any likely logic that one circuit has in front.
    pub const MAX_BUFFERS: usize = 8;
    /// The lowest gates of each circuit that choose the buffers. Each is compared with all gates near its
    /// level.
    pub const ALIGNED_GATES: usize = 96;
    /// Words of random patterns that suggest seeds. The solver refutes what they miss.
    pub const SIGNATURE_WORDS: usize = 16;
    /// Relatives that a support is chosen from. Their subsets are listed in full.
    pub const SEED_RELATIVES: usize = 12;
    /// Signals in the support of a seed. Its clauses double with each.
    pub const SEED_SUPPORT: usize = 4;
    /// Guesses for one variable. Each wrong one costs a call of the solver.
    pub const SEED_GUESSES: usize = 24;
    /// Conflicts for one clause of a seed, which only saves work and is never needed.
    pub const SEED_CONFLICTS: u64 = 2000;
    /// Conflicts in a unit of the Luby sequence of restarts.
    pub const PQE_RESTART_UNIT: u64 = 128;
    /// Conflicts for which branches keep to the caller's values, since a repair near the point gives a
    /// large subspace.
    pub const PQE_PATIENCE: u64 = 64;
    /// Resolvents at which the worse half is first dropped, to keep propagation quick.
    pub const PQE_FIRST_REDUCTION: usize = 4000;
    /// Conflicts that it is worth to find out whether a boundary clause can do without one literal.
    pub const SHORTENING_CONFLICTS: u64 = 200;
    /// Ticks for a clause that the PQE solver loads.
    pub const PQE_CLAUSE_TICKS: u64 = 2;
    /// Clauses that the propagation of a leaf looks at in a tick.
    pub const PQE_VISITS_PER_TICK: u64 = 4;
    /// Ticks that `--cuts levels` spends on minimal cuts: a few seconds. Their cost grows exponentially, so
    /// more would gain little.
    pub const MINIMAL_TICKS: u64 = 40_000_000;
    /// Ticks that minimal cuts take for a gate at the least. A miter that this rules out is not tried.
    pub const MINIMAL_TICKS_PER_GATE: u64 = 10_000;
    /// Hints from which a lemma that several relations share is a seed, so that no tree repeats it.
    pub const SHARED_HINTS: u32 = 64;
    /// Hints that one tree may spend on deriving retired clauses again: the fewest and the most. More make
    /// the boundary formulas smaller, and the certificate larger.
    pub const REPEATED_HINTS: (usize, usize) = (16, 512);
    /// The same for all trees together, within those bounds.
    pub const ALL_REPEATED_HINTS: usize = 8_000_000;
}

/// Word-level algebra (`engines/algebra`).
impl Tuning {
    /// Ticks that a gate costs to be copied, simulated and searched for adders.
    pub const NETWORK_TICKS: u64 = 20;
    /// Gates that the search for carry chains visits in a tick.
    pub const CHAIN_WORK_PER_TICK: u64 = 8;
    /// Open gates for each unmatched XOR of a side, below which the logic is taken for arithmetic. Two multipliers have 9.
    pub const GATES_PER_XOR: u64 = 40;
    /// Times the cost of a pass that the other engines get first, where no word is in sight.
    pub const ALGEBRA_PATIENCE: u64 = 24;
    /// The same after a pass whose words have failed.
    pub const WORD_PATIENCE: u64 = 12;
    /// The same if the logic is taken for arithmetic, where sweeping has little hope.
    pub const ARITHMETIC_PATIENCE: u64 = 1;
    /// Passes in a row, each without the twins that the one before has refuted.
    pub const CORRECTIONS: usize = 8;
    /// Work on the polynomial for each cell in the first pass. A clean tree takes 25, and a mapped one 120.
    pub const WORK_PER_CELL: u64 = 150;
    /// Gates for each cell of a multiplier. A pass wastes what one word over all its gates may take.
    pub const GATES_PER_CELL: usize = 4;
    /// Work on top of that, for the tangled low and high columns that a word of any length has.
    pub const WORK_PER_WORD: u64 = 100_000;
    /// Failed passes after which the work that a word may take triples no more.
    pub const MAX_RAISES: u32 = 5;
    /// Terms ever made in one reduction, of about 200 bytes each.
    pub const MAX_TERMS: usize = 1 << 22;
    /// Factors on the growth of a cell that is a mere factor, by turns from pass to pass.
    pub const FACTOR_PENALTIES: [i64; 3] = [16, 1000, 3];
    /// Blocks of 128 pairs of inputs that are simulated in a pass: all pairs of 256 inputs.
    pub const PAIR_BLOCKS: usize = 260;
    /// Ticks for each gate that the search with a fixed factor takes in a pass.
    pub const FACTOR_TICKS: u64 = 200;
    /// Questions that share those ticks at least.
    pub const FACTOR_QUESTIONS: u64 = 16;
    /// Inputs whose cofactors are tried as a factor. In a truncated product the high bits have few.
    pub const FACTOR_PROBES: usize = 6;
    /// Levels above the logic of the open points that are taken too: those of the low bits of a prefix adder.
    pub const SURROUNDINGS: u8 = 16;
    /// Words of uniform patterns, of the eight of a signal. They tell most signals apart; the rest make long carries.
    pub const UNIFORM_WORDS: usize = 5;
    /// Signals looked at among those with the same values. More are a crowd of nearly constant ones.
    pub const MAX_NAMESAKES: usize = 64;
    /// Cuts of up to three leaves kept for a gate. An adder's sum has about eight.
    pub const MAX_CUTS: usize = 16;
    /// Gates above two addends that are searched for the next sum, at the start of a chain. Most starts are false.
    pub const CHAIN_REACH: usize = 256;
    /// More such gates for each column below, since a prefix tree grows wider and deeper.
    pub const REACH_PER_COLUMN: usize = 48;
    /// Gates that those searches may visit in all, for each gate of the network.
    pub const CHAIN_WORK: u64 = 400;
    /// Growth up to which all cells of the least growth are replaced together.
    pub const SMALL_GROWTH: i64 = 4;
    /// Terms of a signal above which it is taken for an operand, whose changes seldom alter a cell's growth.
    pub const OPERAND_TERMS: u32 = 16;
    /// Work on the polynomial for which such changes are ignored.
    pub const OPERAND_LAG: u64 = 20_000;
    /// Waiting cells that are looked at in a tick.
    pub const LOOKS_PER_TICK: u64 = 8;
    /// Inputs up to which all pairs are simulated, to tell the top bits of a signed product apart.
    pub const SEPARATING_INPUTS: usize = 256;
    /// Open points up to which each is tried as the next bit of a proved word, or as the top bit of an incomplete one.
    pub const TOP_BITS: usize = 2;
    /// Gates just below a carry whose operands are all looked at: those of a full adder.
    pub const NEAR_CARRY: usize = 12;
    /// Gates above two addends that are searched for the ways to their carry: their share of a prefix tree.
    pub const COFACTOR_GATES: usize = 600;
    /// Gates below a carry among which its addends are sought at most. Only rare signals lead to so many.
    pub const CARRY_CONE: usize = 200;
    /// Signals that are tried as the addend of a half adder: about the columns of a word.
    pub const HALF_ADDERS: usize = 48;
    /// Gates that the search for weights may evaluate, for each gate below the word.
    pub const FLIP_WORK: u64 = 3000;
    /// Such gates in a tick.
    pub const FLIPS_PER_TICK: u64 = 16;
    /// Gates from which a block that has bits of a word is taken for a part of its final adder.
    pub const LARGE_BLOCK: usize = 24;
    /// Gates up to which any other block is reduced as it is. In a larger one, the guesses at adders are kept.
    pub const SMALL_BLOCK: usize = 150;
    /// Addends of the final adder in one column. With more, a solver would not prove its twins.
    pub const MAX_ADDENDS: usize = 12;
    /// Bits of the longest word that `export` tries to prove without algebra. Solvers manage no wider product.
    pub const EXPORTED_WORD: usize = 24;
    /// Ticks after which it gives up.
    pub const EXPORT_TICKS: u64 = 200_000_000;
    /// Bits of the shortest word. Sweeping proves shorter ones.
    pub const MIN_WORD: usize = 8;
    /// Adders of the smallest word that is completed. Six tall columns are already too much for a solver.
    pub const MIN_ADDERS: usize = 32;
    /// Failed passes after which that is tried although some words are whole.
    pub const COMPLETION_EFFORT: u32 = 3;
    /// Signals of one column that are searched for the bit below it.
    pub const COLUMN_REACH: usize = 64;
    /// Carries into a column that are followed to the bit below. The deepest is nearly always right.
    pub const CARRIES_TRIED: usize = 4;
    /// Operands over which a gate is replaced at once: the four bits of a digit in radix 8, and one more.
    pub const OPERAND_CUT: usize = 5;
    /// Gates between it and them at most.
    pub const OPERAND_CONE: usize = 24;
    /// Patterns on fewer of which a nearly constant signal takes its other value.
    pub const RARE_PATTERNS: u32 = 6;
    /// Levels below a gate that two signals share at which a path around it is still noticed.
    pub const SHARED_DEPTH: u32 = 8;
    /// Gates and ticks for a clause that removes a product. Its reason is local, or it is not worth having.
    pub const PRODUCT_BUDGET: (usize, u64) = (200, 5000);
    /// Gates and ticks for each half of the equality of a signal and its twin.
    pub const TWIN_BUDGET: (usize, u64) = (20_000, 4_000_000);
    /// Signals with the values of a proved bit that are tried as its duplicates. More are nearly constant ones.
    pub const DUPLICATES: usize = 4;
    /// Gates and ticks for each half of such an equality. A duplicate reads the same addends.
    pub const DUPLICATE_BUDGET: (usize, u64) = (4000, 100_000);
    /// Terms of a cell up to which its growth is always up to date.
    pub const FEW_TERMS: u32 = 32;
    /// Work on the polynomial, for each term beyond those, for which it may be out of date.
    pub const GROWTH_LAG: u64 = 256;
}

/// Diagnosis.
impl Tuning {
    /// Gates evaluated in the search for inputs to drop from a counterexample, so that the report stays
    /// prompt.
    pub const REDUCTION_EFFORT: usize = 1 << 22;
    /// Gates evaluated on each side in trying inversions, for the same reason.
    pub const DIVERGENCE_EFFORT: usize = 1 << 21;
    /// Gates evaluated to see which other points an inversion mends, for the same reason.
    pub const GROUPING_EFFORT: usize = 1 << 23;
    /// Words of 64 such points at most. Those beyond are only grouped by bus.
    pub const GROUPED_WORDS: usize = 128;
}

/// Suggestions (`explain/advice`).
impl Tuning {
    /// Ticks for all trial proofs together, beyond as many as the failed search took.
    pub const TRIAL_TICKS: u64 = 1 << 24;
    /// The same for each variable of the miter, if that is less: a small pair should fail at once.
    pub const TRIAL_TICKS_PER_VARIABLE: u64 = 1 << 12;
    /// Trial proofs at most: one for each kind of change, and a spare.
    pub const MOST_TRIALS: usize = 6;
    /// Variables of all their miters together, since each reads the files again. One is always allowed.
    pub const TRIAL_VARIABLES: usize = 1 << 21;
    /// Variables of a miter past which `--sequential` is named and not tried.
    pub const SEQUENTIAL_TRIAL_VARIABLES: usize = 1 << 15;
    /// Variables of a miter past which no tie or map is looked for. Each takes 64 bytes to simulate.
    pub const SUGGESTION_VARIABLES: usize = 1 << 22;
    /// Ports in one suggestion. More would not be a common cause.
    pub const MOST_TIES: usize = 6;
    /// The likeliest ties that are simulated before one is chosen.
    pub const TIES_SIMULATED: usize = 4;
    /// Gates evaluated in looking for resets, 32 ports at a time and scalars first.
    pub const RESET_EFFORT: usize = 1 << 22;
}

/// Induction (`engines/induction`).
impl Tuning {
    /// Steps of the runs that suggest candidates, at least and at most. They need only flush what powers up
    /// unknown: counterexamples to induction do the rest.
    pub const RUN_STEPS: [usize; 2] = [32, 192];
    /// Steps of those runs that are kept as samples, about. Every search for a definition reads them all.
    pub const RUN_SAMPLES: usize = 20;
    /// Steps for which those runs go on after they have last refuted a candidate: in the first search,
    /// if it has definitions, and in a careful one.
    pub const QUIET_STEPS: [usize; 2] = [64, 512];
    /// The same in gates, at most.
    pub const QUIET_GATES: usize = 1 << 23;
    /// Samples that count as recent. Half of the new patterns start near these.
    pub const RECENT_SAMPLES: usize = 8;
    /// Words of samples, 16 bytes each, past which simulation no longer refines.
    pub const SAMPLE_WORDS: usize = 1 << 26;
    /// Golden registers that may lose their equal before a search is abandoned. One state that no run
    /// reaches can refute true relations, and each of those refutes more.
    pub const FALLEN_REGISTERS: usize = 8;
    /// The one search that is never abandoned, counted from 0.
    pub const PATIENT_SEARCH: u64 = 5;
    /// Searches below this number are made again with PDR if they are abandoned.
    pub const PDR_SEARCHES: u64 = 3;
    /// Ticks of the plain searches before such a one starts, and its ticks for each of theirs after that.
    pub const TICKS_BEFORE_PDR: u64 = 1 << 24;
    pub const PDR_SHARE: u64 = 16;
    /// How many times their share the plain searches may reach before one pauses. Most end by then.
    pub const PLAIN_LEAD: u64 = 4;
    /// Ticks for each gate past which it gets no further turn.
    pub const PDR_SEARCH_TICKS_PER_GATE: u64 = 1 << 15;
    /// Steps simulated after a state that satisfies the candidates: two edges of a clock.
    pub const FOLLOWED_STEPS: usize = 3;
    /// Patterns in a row that refute nothing before the goals go to a solver: at first, and once PDR has ruled
    /// states out, which makes the goals harder.
    pub const IDLE_PATTERNS: [usize; 2] = [3, 12];
    /// The most state codes and supports that every goal then cites from the first.
    pub const CITED_TABLES: usize = 16;
    /// Relations that have failed and are tried again before all others, at a time.
    pub const SUSPECT_GOALS: usize = 256;
    /// The most signals that define a register. A binary state of up to 256 codes fits.
    pub const REGISTER_SUPPORT: usize = 8;
    /// The most signals that a search for a support holds before it drops the needless ones.
    pub const SUPPORT_GROWTH: usize = 12;
    /// Samples on which a support is sought first.
    pub const SUPPORT_WORDS: usize = 24;
    /// Pairs of conflicting states by which the next signal of a support is picked.
    pub const SUPPORT_PAIRS: usize = 128;
    /// Those pairs after each of which three in four candidates drop out.
    pub const SUPPORT_HEAT: usize = 24;
    /// Conflicts in the other samples that are taken in after a round.
    pub const SUPPORT_NEW_WORDS: usize = 8;
    /// Rounds of that. A support that needs more is seldom the true one.
    pub const SUPPORT_ROUNDS: usize = 8;
    /// Registers with no equal up to which a full table over registers is tried before a single gate.
    pub const FEW_LONE_REGISTERS: usize = 48;
    /// Searches for one register's definition. Each further one follows a refuted guess.
    pub const DEFINITION_SEARCHES: u32 = 32;
    /// Words that all searches for definitions may read. Unrelated circuits use them up.
    pub const DEFINITION_WORK: u64 = 1 << 31;
    /// Defined registers outside state machines from which a pair counts as retimed.
    pub const RETIMED_REGISTERS: usize = 8;
    /// Gates simulated for the inversions that may mend one pattern, in frames of 512 states.
    pub const CORRECTION_GATES: usize = 1 << 23;
    /// Inputs on which an inversion must mend a state.
    pub const CORRECTION_INPUTS: u64 = 4;
    /// The most codes of one state machine. Each costs a few gates for each of its registers.
    pub const CODE_ROWS: usize = 128;
    /// Combinations for each code of a constraint past which a search with PDR draws its states from the codes.
    pub const SPARSE_CODE: u128 = 32;
    /// Patterns by which choices for `x` are mended. Each repair adds one, so this bounds the repairs too.
    pub const CHOICE_PATTERNS: usize = 48;
    /// Choices looked at in one repair. Each costs two frames.
    pub const CHOICE_SUSPECTS: usize = 256;
    /// Gates in all the cases of two frames, past which a further input is not split.
    pub const SPLIT_GATES: usize = 1 << 22;
    /// Ticks for the runs on which outputs are known: before the proof, and for those left after it.
    pub const KNOWN_TICKS: [u64; 2] = [1 << 19, 1 << 29];
    /// Ticks of a search's first turn. Later turns have four times the last, and prove the goals anew.
    pub const INDUCTION_TICKS: u64 = 1 << 27;
    /// The most searches for an invariant, each with another guess at the power-up.
    pub const SEARCHES: u64 = 12;
    /// Ticks past which no further search starts.
    pub const RESTART_TICKS: u64 = 1 << 28;
    /// Ticks of the one turn that the other points get once a difference has settled the verdict.
    pub const AFTER_DIFFERENCE_TICKS: u64 = 1 << 21;
    /// Ticks for differences between two turns of induction, at least.
    pub const LEAST_DIFFERENCE_TICKS: u64 = 1 << 23;
    /// A search that is still getting on has so many ticks for each one that goes to differences.
    pub const UNFINISHED_SHARE: u64 = 8;
    /// Ticks after which the search for differences ends, once induction has.
    pub const DIFFERENCE_TICKS: u64 = 1 << 29;
    /// The same for each gate, so that a small pair is given up soon.
    pub const DIFFERENCE_TICKS_PER_GATE: u64 = 1 << 16;
}

/// Property-directed reachability (`engines/induction/pdr`).
impl Tuning {
    /// Ticks for all its attempts. It comes last, so this only delays the verdict *undecided*.
    pub const PDR_TICKS: u64 = 1 << 28;
    /// Ticks for a try after the first search for an invariant: about one turn of the search for differences.
    pub const EARLY_PDR_TICKS: u64 = 1 << 21;
    /// Gates above which so short a try is hopeless.
    pub const EARLY_PDR_GATES: usize = 1000;
    /// Ticks for each gate at most, so that a small pair is given up soon.
    pub const PDR_TICKS_PER_GATE: u64 = 1 << 18;
    /// Ticks for proving the goals of its clauses. They are true, so this only guards against the unforeseen.
    pub const PDR_PROOF_TICKS: u64 = 1 << 32;
    /// Ticks for showing that no run reaches one state after which the circuits part, as a rule and while
    /// such tries run out of time.
    pub const PARTING_TICKS: [u64; 2] = [1 << 24, 4_000_000];
    /// Tries that may run out of them in one round.
    pub const PARTING_TIMEOUTS: usize = 2;
    /// Such states among 512 at which they are examined although simulation still refines.
    pub const PARTING_STATES: u32 = 48;
    /// Passes over the unreachable cubes that move random states out of them. Each move may enter another.
    pub const AVOIDING_PASSES: usize = 3;
    /// Registers for which a solver then looks for further such states.
    pub const EXHAUSTED_REGISTERS: usize = 16;
    /// Its ticks for one.
    pub const EXHAUSTING_TICKS: u64 = 1 << 21;
    /// Registers for which such a try may fail in one round.
    pub const PARTING_FAILURES: usize = 8;
    /// Visible bits that a cube would rather have than one hidden one.
    pub const PDR_HIDDEN_WEIGHT: u32 = 8;
    /// Hidden bits that one step of a false run may need and still have them all shown. Data needs more.
    pub const PDR_SHOWN_BITS: usize = 12;
    /// States that are blocked so that one literal can be dropped from a cube. More seldom succeed.
    pub const PDR_OBSTACLES: usize = 3;
    /// Points that may differ under one set of choices before these are given up.
    pub const PDR_RUNS: usize = 16;
    /// Steps after the reset of the random runs by which choices are judged. PDR finds what lies deeper.
    pub const CHOICE_STEPS: usize = 12;
    /// Local minima after which no choices are taken to fit. Each costs a few rounds over all signals.
    pub const CHOICE_SETBACKS: u32 = 8;
}

/// Register matching (`tools/matching`).
impl Tuning {
    /// Gates and edges that an attempt may visit in each round. One on the wrong track uses all, so the
    /// first rounds are short.
    pub const MATCH_EFFORTS: [u64; 3] = [1 << 25, 1 << 28, 1 << 31];
    /// Variables of a miter that needs the last round just to be looked at. Below that, circuits with
    /// unequal numbers of registers go without it.
    pub const MATCH_LARGE: usize = 1 << 20;
    /// Edges past which a register's further sources are left out, so that memory stays bounded.
    pub const MATCH_EDGES: usize = 1 << 26;
    /// Rounds of random patterns before a solver is asked, since they cost less.
    pub const MATCH_RANDOM_ROUNDS: usize = 3;
    /// Random states tried. A register that loads shows no change in one with probability 1/2.
    pub const MATCH_FILLINGS: u64 = 20;
    /// Blocks of 512 patterns that score a pairing. Each repair simulates them all.
    pub const MATCH_SCORE_BLOCKS: u64 = 4;
    /// Blocks of 512 patterns that decide a phase.
    pub const MATCH_PHASE_BLOCKS: u64 = 8;
    /// Surplus of agreements that decides it: six standard deviations of so many fair coins.
    pub const MATCH_PHASE_SURPLUS: i64 = 6 * 64;
    /// The likeliest culprits that are tried against each other, which is quadratic.
    pub const MATCH_SUSPECTS: usize = 32;
    /// Ticks for one rare pattern. Opening a decoder takes few.
    pub const MATCH_GOAL_TICKS: u64 = 1 << 13;
    /// Ticks for one search for rare patterns, which are only evidence.
    pub const MATCH_WITNESS_TICKS: u64 = 1 << 21;
    /// The visits of gates and edges that take as long as a tick.
    pub const MATCH_TICK: usize = 32;
}

/// The searches for runs (`engines/induction/runs`).
impl Tuning {
    /// Gates that three-valued simulation evaluates in a tick.
    pub const GATES_PER_TICK: u64 = 8;
    /// Ticks that a gate costs CaDiCaL outside its search: its clauses, and their simplification.
    pub const LOADING_TICKS: u64 = 80;
    /// Cycles of a batch of random runs. Each length gets the same share of the work.
    pub const RUN_CYCLES: [usize; 6] = [16, 64, 256, 1024, 4096, 16384];
    /// Which of those the second batch has.
    pub const SECOND_BATCH: usize = 2;
    /// Lanes of a batch whose inputs are uniform and change every cycle.
    pub const UNIFORM_LANES: u32 = 6;
    /// Cycles after which some buses change their habits, as a design is set up and then used.
    pub const PHASE_CYCLES: usize = 48;
    /// Cycles of a batch that goes on from a kept run, at least: about one instruction or transfer.
    pub const GUIDED_CYCLES: usize = 6;
    /// Bytes of the runs that coverage keeps, at most.
    pub const KEPT_BYTES: usize = 1 << 27;
    /// Tenths of the search for differences: random runs, guided ones, frames of cycles, frames of any
    /// steps, and frames after a kept run.
    pub const DIFFERENCE_SHARES: [u64; 5] = [3, 3, 2, 1, 1];
    /// Ticks granted from which differences are sought with a solver too.
    pub const FIRST_UNROLLING: u64 = 400_000;
    /// Ticks that the question about one frame may take at first.
    pub const FRAME_TICKS: u64 = 100_000;
    /// Frames given up before the search goes back to the first of them with a higher limit.
    pub const HARD_FRAMES: usize = 6;
    /// Frames of one unrolling at most.
    pub const MAX_FRAMES: usize = 1 << 12;
    /// Size of one unrolling at most, in gates without clauses: about 300 MiB.
    pub const MAX_UNROLLED: usize = 10_000_000;
    /// Cycles unrolled after a random run, at least.
    pub const DEEP_CYCLES: usize = 4;
    /// Ticks for making the first trace short and quiet.
    pub const SHRINK_TICKS: u64 = 8_000_000;
    /// Passes over all edits of a trace, at most. Edits that each help may together undo another.
    pub const SHRINK_PASSES: usize = 6;
    /// Ticks for each gate after which an output counts as never known, so that a small pair is given up soon.
    pub const KNOWN_TICKS_PER_GATE: u64 = 1 << 16;
    /// Ticks after which a register that no reset has left at both values counts as decided.
    pub const RESET_TICKS: u64 = 20_000_000;
}
