import Eclor.Sequential.Graph

/-! The three obligations of an invariant, as goals over frames (spec/sequential.md, "Obligations"). -/

namespace Obligations
open Build Frame

abbrev Signals := Nat → Lit × Lit

variable (M : Machine) (inv : Invariant)

/-- Fresh inputs for step `t`. -/
def fresh (label : Nat → Leaf) (t : Nat) : Build Signals := do
  let values ← tabulate M.inputs fun i => match M.forced t i with
    | some level => pure level.toNat
    | none => leaf (label i)
  return fun i => (values.getD i 0, ((M.role i).isKnown (M.compared ≤ t)).toNat)

def carry (F : Frame) (others : Signals) : Signals :=
  M.withState (fun _ next => (F.read (valueOf next), F.view (3 * (next / 2) + 2))) others

/-- Gives the inputs that are taken case by case the bits of `case`. -/
def split : List Nat → Nat → Signals → Signals
  | [], _, T => T
  | k :: rest, case, T => split rest (case / 2) fun i => if i = k ∧ (M.role i).isPort then (case % 2, (T i).2) else T i

def hypothesis (F : Frame) (v : Var) : Build Lit := do
  let onlyOwn ← and (F.view (3 * v + 1)) (neg (F.view (3 * v)))
  let onlyValue ← and (neg (F.view (3 * v + 1))) (F.view (3 * v))
  return neg (← and (F.view (3 * v + 2)) (← or onlyOwn onlyValue))

/-- For each case, a frame over the related variables, and the goal of each relation there. -/
def relations (w : Wiring) (order cases : List Nat) (inputs : Signals) (hypotheses : Array Lit) : Build (Array (Array Unit)) :=
  tabulate (2 ^ cases.length) fun case => do
    let F ← make M w inv.related order (split M cases case inputs)
    let related := inv.related.toArray
    tabulate related.size fun k =>
      let v := related.getD k 0
      demand ⟨none, F.view (3 * v + 1), F.view (3 * v), F.view (3 * v + 2), hypotheses⟩

/-- The inputs of the assumed frame, but for the case, and those of the step after it. -/
def twoSteps : Build (Signals × Signals) := do
  let first ← fresh M .now M.compared
  let second ← fresh M .next M.compared
  let inReset ← leaf .inReset
  let known ← tabulate M.inputs fun i => match M.role i with
    | .state .. => leaf (.known i)
    | .shared => pure (if M.start < M.compared then neg inReset else 1)
    | role => pure (role.isKnown true).toNat
  return (fun i => ((first i).1, known.getD i 0), second)

/-- Obligations 2 and 3. -/
def induct : Build Unit := do
  let w := inv.wiring
  let vars := M.nextStates ++ M.pointWires ++ inv.related
  let whole ← ofOption (order M w vars)
  let relatedOnly ← ofOption (order M w inv.related)
  let steps ← twoSteps M
  let related := inv.related.toArray
  let _ ← tabulate (2 ^ inv.split.length) fun case => do
    let F ← make M w vars whole (split M inv.split case steps.1)
    let hypotheses ← tabulate related.size fun k => hypothesis F (related.getD k 0)
    let _ ← tabulate M.points.size fun p =>
      let point := M.points.getD p (0, 0)
      demand ⟨some p, F.read (valueOf point.1), F.read (valueOf point.2), F.view (3 * (point.1 / 2) + 2), hypotheses⟩
    relations M inv w relatedOnly inv.split (carry M F steps.2) hypotheses

/-- The inputs at a step up to the start. -/
def unroll (order : List Nat) : Nat → Build Signals
  | 0 => do
    let powerUp ← tabulate M.registers.size fun r => match (M.register r).initial with
      | some level => pure level.toNat
      | none => leaf (.powerUp r)
    let others ← fresh M (.reset 0) 0
    return M.withState (fun r _ => (powerUp.getD r 0, (M.register r).initial.isSome.toNat)) others
  | t + 1 => do
    let F ← make M {} M.nextStates order (← unroll order t)
    return carry M F (← fresh M (.reset (t + 1)) (t + 1))

/-- Obligation 1. -/
def start : Build (Array (Array Unit)) := do
  let whole ← ofOption (order M {} M.nextStates)
  let relatedOnly ← ofOption (order M inv.startWiring inv.related)
  let inputs ← unroll M whole M.start
  relations M inv inv.startWiring relatedOnly (if M.start < M.compared then [] else inv.split) inputs #[]

/-- The levels of the leaves that make the frames those of one stimulus, and of one step and the next. -/
def leaves (s : Stimulus) (now : Inputs) (isCompared : Bool) (next : Nat → Bool) : Leaf → Bool
  | .now i => (now i).1
  | .known i => (now i).2
  | .inReset => !isCompared
  | .next i => next i
  | .powerUp r => s.powerUp r
  | .reset t i => s.input t i

variable {M inv} {W : World}

@[simp] theorem holds_toNat (b : Bool) : holds W.σ b.toNat = b := by cases b <;> simp [W.zero]

theorem fresh_sound {label t T} (h : Gave W (fresh M label t) T) :
    Carries W.σ M.inputs T (M.fresh (fun i => W.leaf (label i)) t) := by
  obtain ⟨values, each, h⟩ := h.bind
  cases h.pure
  refine fun i low => ⟨?_, holds_toNat _⟩
  have := each.get low 0
  simp only [Machine.fresh]
  split at this
  next h => rw [← this.pure, h]; simp
  next h => rw [this.leaf, h]; rfl

theorem carry_sound {F : Frame} {φ vars T I} (shows : F.Shows W.σ φ vars) (states : M.nextStates ⊆ vars)
    (others : Carries W.σ M.inputs T I) : Carries W.σ M.inputs (carry M F T) (M.carry φ I) := by
  intro i low
  simp only [carry, Machine.carry, Machine.withState]
  split
  next role => have mem := states (Machine.mem_nextStates role); exact ⟨shows.value mem, (shows _ mem).2.2⟩
  next => exact others i low

/-- Some case fits any inputs. -/
theorem split_sound {T I} (carries : Carries W.σ M.inputs T I) (cases : List Nat) :
    ∃ case < 2 ^ cases.length, Carries W.σ M.inputs (split M cases case T) I := by
  induction cases generalizing T with
  | nil => exact ⟨0, by simp, carries⟩
  | cons k rest ih =>
    obtain ⟨case, low, fits⟩ := ih (T := fun i => if i = k ∧ (M.role i).isPort then ((I k).1.toNat, (T i).2) else T i)
      fun i low => by have := carries i low; dsimp only; split <;> simp_all
    have := Bool.toNat_lt (I k).1
    refine ⟨2 * case + (I k).1.toNat, by rw [List.length_cons]; omega, ?_⟩
    rwa [split, show (2 * case + (I k).1.toNat) / 2 = case by omega, show (2 * case + (I k).1.toNat) % 2 = (I k).1.toNat by omega]

theorem relations_sound {w order cases T I hypotheses done} (h : Gave W (relations M inv w order cases T hypotheses) done)
    (carries : Carries W.σ M.inputs T I) (met : W.met none) :
    AllReady (M.ops w) inv.related ∧ ((∀ h ∈ hypotheses, holds W.σ h = true) → inv.Holds (solve (M.ops w) I)) := by
  obtain ⟨case, low, carries⟩ := split_sound carries cases
  obtain ⟨F, made, goals⟩ := (Gave.get h low #[]).bind
  obtain ⟨ready, shows⟩ := make_sound made carries
  refine ⟨ready, fun assumed v mem known => ?_⟩
  obtain ⟨value, own, isKnown⟩ := shows v mem
  obtain ⟨k, low, rfl⟩ := List.getElem_of_mem mem
  have := (goals.get (i := k) low ()).demand met
  rw [show inv.related.toArray.getD k 0 = inv.related[k] by simp [low]] at this
  exact own ▸ value ▸ this (isKnown.trans known) assumed

variable {s : Stimulus} {now : Inputs} {isCompared : Bool} {next : Nat → Bool}

theorem twoSteps_sound {steps} (h : Gave W (twoSteps M) steps) (world : W.leaf = leaves s now isCompared next)
    (late : M.IsLate now isCompared) :
    Carries W.σ M.inputs steps.1 now ∧ Carries W.σ M.inputs steps.2 (M.fresh next M.compared) := by
  obtain ⟨first, hf, h⟩ := h.bind
  obtain ⟨second, hs, h⟩ := h.bind
  obtain ⟨inReset, hr, h⟩ := h.bind
  obtain ⟨known, hk, h⟩ := h.bind
  cases h.pure
  refine ⟨fun i low => ⟨?_, ?_⟩, by simpa only [world, leaves] using fresh_sound hs⟩
  · simpa [Machine.fresh, Machine.forced, world, leaves] using (fresh_sound hf i low).1
  have gave := hk.get low 0
  have bit := late.2 i
  dsimp only
  generalize known.getD i 0 = signal at gave
  cases role : M.role i <;> simp only [role] at gave bit
  case state => rw [gave.leaf, world]; rfl
  case shared =>
    rw [← gave.pure, bit (by simp)]; split
    · simp [hr.leaf, world, leaves, Role.isKnown]
    · simp [W.zero, Role.isKnown, late.1 (by omega)]
  all_goals rw [← gave.pure, bit (by simp), holds_toNat]; rfl

theorem induct_sound {done} (h : Gave W (induct M inv) done) (world : W.leaf = leaves s now isCompared next)
    (late : M.IsLate now isCompared) (met : W.met none) : M.Keeps inv (fun index => W.met (some index)) now next := by
  obtain ⟨whole, -, h⟩ := h.bind
  obtain ⟨relatedOnly, -, h⟩ := h.bind
  obtain ⟨steps, inputs, h⟩ := h.bind
  obtain ⟨_, h, -⟩ := h.bind
  obtain ⟨first, second⟩ := twoSteps_sound inputs world late
  obtain ⟨case, low, first⟩ := split_sound first inv.split
  obtain ⟨F, made, h⟩ := (h.get low #[]).bind
  obtain ⟨hypotheses, stated, h⟩ := h.bind
  obtain ⟨_, points, h⟩ := h.bind
  obtain ⟨ready, shows⟩ := make_sound made first
  have assumed (H : inv.Holds (solve (M.ops inv.wiring) now)) : ∀ h ∈ hypotheses, holds W.σ h = true := by
    intro x mem
    obtain ⟨k, low, rfl⟩ := Array.getElem_of_mem mem
    have h := stated.tabulate.2 k low
    have mem : inv.related.toArray.getD k 0 ∈ inv.related := by
      have : k < inv.related.length := by have := stated.tabulate.1; simp at this; omega
      simp [this]
    generalize inv.related.toArray.getD k 0 = v at h mem
    obtain ⟨_, a, h⟩ := Gave.bind h
    obtain ⟨_, b, h⟩ := h.bind
    obtain ⟨_, c, h⟩ := h.bind
    obtain ⟨_, d, h⟩ := h.bind
    obtain ⟨value, own, known⟩ := shows v (List.mem_append_right _ mem)
    simp only [← h.pure, holds_neg, d.and, c.or, a.and, b.and, value, own, known]
    cases isKnown : solve (M.ops inv.wiring) now (3 * v + 2)
    · rfl
    · simp [H v mem isKnown]
  refine ⟨ready, fun H => ?_, fun H index point proved found known => ?_⟩
  · exact (relations_sound h (carry_sound shows (fun _ mem => by simp [mem]) second) met).2 (assumed H)
  · have wires : point.1 / 2 ∈ M.pointWires ∧ point.2 / 2 ∈ M.pointWires := by
      constructor <;> exact List.mem_flatMap.2 ⟨point, Array.mem_toList_iff.2 (Array.mem_of_getElem? found), by simp⟩
    have goal := (points.get (Array.getElem?_eq_some_iff.1 found).1 ()).demand proved
    rw [show M.points.getD index (0, 0) = point by simp [found]] at goal
    rw [← shows.value (by simp [wires]), ← shows.value (by simp [wires])]
    exact goal ((shows _ (by simp [wires])).2.2.trans known) (assumed H)

theorem unroll_sound {order t T} (h : Gave W (unroll M order t) T) (world : W.leaf = leaves s now isCompared next)
    (registers : ∀ {i r next}, M.role i = .state r next → r < M.registers.size) :
    (0 < t → AllReady (M.ops {}) M.nextStates) ∧ Carries W.σ M.inputs T (M.reset s t) := by
  induction t generalizing T with
  | zero =>
    obtain ⟨powerUp, each, h⟩ := Gave.bind h
    obtain ⟨_, others, h⟩ := h.bind
    cases h.pure
    refine ⟨nofun, fun i low => ?_⟩
    simp only [Machine.reset, Machine.withState]
    split
    next r _ role =>
      have := each.get (registers role) 0
      refine ⟨?_, holds_toNat _⟩
      dsimp only
      split at this
      next h => rw [← this.pure, h]; simp
      next h => rw [this.leaf, h, world]; rfl
    next => simpa only [world, leaves] using fresh_sound others i low
  | succ t ih =>
    obtain ⟨_, before, h⟩ := Gave.bind h
    obtain ⟨F, made, h⟩ := h.bind
    obtain ⟨_, others, h⟩ := h.bind
    cases h.pure
    obtain ⟨ready, shows⟩ := make_sound made (ih before).2
    exact ⟨fun _ => ready, carry_sound shows (fun _ mem => mem) (by simpa only [world, leaves] using fresh_sound others)⟩

theorem start_sound {done} (h : Gave W (start M inv) done) (world : W.leaf = leaves s now isCompared next)
    (registers : ∀ {i r next}, M.role i = .state r next → r < M.registers.size) (met : W.met none) : M.Starts inv s := by
  obtain ⟨_, -, h⟩ := h.bind
  obtain ⟨_, -, h⟩ := h.bind
  obtain ⟨_, unrolled, h⟩ := h.bind
  obtain ⟨plain, carries⟩ := unroll_sound unrolled world registers
  obtain ⟨ready, H⟩ := relations_sound h carries met
  exact ⟨plain, ready, H (by simp)⟩

end Obligations
