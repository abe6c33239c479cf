import Eclor.Sequential.Frames

/-! Why the three obligations give the claim (spec/sequential.md, "Obligations"). -/

namespace Machine
variable (M : Machine)

/-- Whether a frame may have a wrong value for this input: a bit of state that is not always known. -/
def mayBeUnknown (i : Nat) : Bool := M.withState (fun _ next => M.isTracked (next / 2)) (fun _ => false) i

/-- Any wire but the revised copy of such an input. No circuit reads the other's state. -/
def isReadable (v : Var) : Bool := v ≤ M.inputs || 2 * M.inputs < v || !M.mayBeUnknown (M.inputOf v)

structure IsSound : Prop where
  miter : M.WellFormed
  start : M.start ≤ M.compared ∧ M.compared ≤ M.start + 1
  state : ∀ {i r next}, M.role i = .state r next → r < M.registers.size ∧ next / 2 < M.size ∧ M.isReadable (next / 2) = true
  gates : ∀ {v a b}, M.gate? v = some (a, b) → M.isReadable (a / 2) = true ∧ M.isReadable (b / 2) = true
  points : ∀ p ∈ M.points, M.isReadable (p.1 / 2) = true ∧ M.isReadable (p.2 / 2) = true

def isSound : Bool :=
  M.isWellFormed && (M.start ≤ M.compared && M.compared ≤ M.start + 1) &&
  M.roles.all (fun | .state r next => r < M.registers.size && next / 2 < M.size && M.isReadable (next / 2) | _ => true) &&
  M.gates.all (fun p => M.isReadable (p.1 / 2) && M.isReadable (p.2 / 2)) &&
  M.points.all fun p => M.isReadable (p.1 / 2) && M.isReadable (p.2 / 2)

variable {M}

theorem sound (h : M.isSound = true) : M.IsSound := by
  simp only [isSound, Bool.and_eq_true, Array.all_eq_true', decide_eq_true_eq] at h
  obtain ⟨⟨⟨⟨miter, start⟩, state⟩, gates⟩, points⟩ := h
  refine ⟨Miter.wellFormed miter, start, fun {i r next} h => ?_, fun {v a b} h => gates (a, b) ?_, points⟩
  all_goals clear gates points
  · simpa [and_assoc] using state (.state r next) (by clear state; simp only [role, Array.getD_eq_getD_getElem?] at h; grind)
  · clear state; unfold Miter.gate? at h; grind

/-- A frame agrees with the levels `α` wherever `K` says that they are known. -/
def Tracks (M : Machine) (w : Wiring) (φ α K : Nat → Bool) (v : Var) : Prop :=
  (Ready (M.ops w) (3 * v + 2) → φ (3 * v + 2) = K v) ∧
  (Ready (M.ops w) (3 * v) → M.isReadable v = true → K v = true → φ (3 * v) = α v)

theorem tracks {w : Wiring} {I : Inputs} {α K : Var → Bool} (wf : M.IsSound) (obeys : M.Obeys α)
    (related : ∀ v l, w.relation.get v = some l → Ready (M.ops w) (3 * v + 1) ∧ Ready (M.ops w) (3 * v + 2) ∧
      (solve (M.ops w) I (3 * v + 2) = true → solve (M.ops w) I (3 * v + 1) = solve (M.ops w) I (3 * v)))
    (untracked : ∀ v < M.size, M.isTracked v = false → K v = true)
    (gates : ∀ {v a b}, M.gate? v = some (a, b) →
      K v = ((K (a / 2) && K (b / 2)) || (K (a / 2) && !holds α a) || (K (b / 2) && !holds α b)))
    (known : ∀ v, M.isTracked v = true → M.gate? v = none → (I (v - 1)).2 = K v)
    (inputs : ∀ v, 0 < v → v ≤ 2 * M.inputs → M.isReadable v = true → K v = true → Ready (M.ops w) (3 * v + 1) →
      solve (M.ops w) I (3 * v + 1) = α v) :
    ∀ v < M.size, M.Tracks w (solve (M.ops w) I) α K v := by
  have zero (ready : Ready (M.ops w) (3 * 0 + 1)) : solve (M.ops w) I 1 = false := by
    rw [ready.solve, ops_own]; simp [ownOp, Miter.gate?, Op.eval]
  intro v
  induction v using Nat.strongRecOn with | _ v ih =>
  intro old
  have operand {l} (lower : l / 2 < v) (readable : M.isReadable (l / 2) = true) (ready : Ready (M.ops w) (valueOf l / 2))
      (isKnown : K (l / 2) = true) : holds (solve (M.ops w) I) (valueOf l) = holds α l :=
    (holds_valueOf ..).trans (holds_congr ((ih _ lower (by omega)).2 (valueOf_var l ▸ ready) readable isKnown))
  have knownView (ready : Ready (M.ops w) (3 * v + 2)) : solve (M.ops w) I (3 * v + 2) = K v := by
    have below := ready.operand
    rw [ready.solve]
    rw [ops_known, knownOp] at below ⊢
    cases tracked : M.isTracked v <;> simp only [tracked, if_true, Bool.false_eq_true, if_false] at below ⊢
    · simp [Op.eval, holds, zero (below 3 (.head _)), untracked v old tracked]
    match gate : M.gate? v with
    | none => exact known v tracked gate
    | some (a, b) =>
      simp only [gate, Op.operands, List.forall_mem_cons, Nat.mul_div_cancel_left _ Nat.two_pos] at below
      obtain ⟨la, lb⟩ := wf.miter.ordered gate
      have va := operand la (wf.gates gate).1 below.1
      have vb := operand lb (wf.gates gate).2 below.2.1
      simp only [Op.eval, holds_even, gates gate, (ih _ la (by omega)).1 below.2.2.1, (ih _ lb (by omega)).1 below.2.2.2.1]
      revert va vb; cases K (a / 2) <;> cases K (b / 2) <;> simp +contextual
  refine ⟨knownView, fun ready readable isKnown => ?_⟩
  have ⟨ready, same⟩ : Ready (M.ops w) (3 * v + 1) ∧ solve (M.ops w) I (3 * v + 1) = solve (M.ops w) I (3 * v) := by
    match h : w.relation.get v with
    | some l => let ⟨own, bit, H⟩ := related v l h; exact ⟨own, H ((knownView bit).trans isKnown)⟩
    | none =>
      refine ⟨by simpa [ops_value, h, Op.operands] using ready.operand, ?_⟩
      rw [ready.solve, ops_value, h]; simp [Op.eval]
  rw [← same]
  match gate : M.gate? v with
  | none =>
    by_cases isZero : v = 0
    · subst v; rw [obeys.zero]; exact zero ready
    · exact inputs v (by omega) (by have := Miter.no_gate gate; omega) readable isKnown ready
  | some (a, b) =>
    have below := ready.operand
    rw [ready.solve]
    simp only [ops_own, ownOp, gate, Op.operands, List.forall_mem_cons, Op.eval] at below ⊢
    have va := operand (wf.miter.ordered gate).1 (wf.gates gate).1 below.1
    have vb := operand (wf.miter.ordered gate).2 (wf.gates gate).2 below.2.1
    rw [gates gate] at isKnown
    rw [obeys.gate gate]
    revert va vb isKnown; cases K (a / 2) <;> cases K (b / 2) <;> simp +contextual

/-- `Miter.knows` under `--ignore-unknown`, and otherwise always. -/
def compares (M : Machine) (known : Var → Bool) (v : Var) : Bool := !M.ignoreUnknown || known v

theorem compares_untracked {α inputs v} (old : v < M.size) (h : M.isTracked v = false) : M.compares (M.knows α inputs) v = true := by
  unfold compares; rw [Miter.knows]; grind [isTracked]

theorem compares_gate (wf : M.WellFormed) {α inputs v a b} (gate : M.gate? v = some (a, b)) :
    let K := M.compares (M.knows α inputs)
    K v = ((K (a / 2) && K (b / 2)) || (K (a / 2) && !holds α a) || (K (b / 2) && !holds α b)) := by
  have range := Miter.gate_range gate
  unfold compares
  cases M.ignoreUnknown
  · rfl
  simp only [Bool.not_true, Bool.false_or]
  rw [Miter.knows.eq_1 _ _ _ v]
  cases side : M.isGolden v
  · have sure {l} (h : M.belongs (M.isGolden v) l = true) : M.knows α inputs (l / 2) = true := by
      rw [Miter.knows, if_pos]; rwa [side, Miter.belongs, Bool.or_eq_true, beq_iff_eq, beq_iff_eq] at h
    simp [sure (wf.sides gate).1, sure (wf.sides gate).2]
  · simp only [gate, wf.ordered gate, and_self, if_true]; rw [if_neg (by simp; omega)]

section Run
variable (M) (inv : Invariant) (s : Stimulus)

noncomputable def afterReset (r : Nat) : Option Bool :=
  (inv.startWiring.start.get r).map (holds (solve (M.ops inv.startWiring) (M.reset s M.start)))

/-- Puts the chosen values after reset into the inputs of step `t`, if that is the start. -/
noncomputable def restart (t : Nat) (I : Inputs) : Inputs := fun i =>
  (M.withState (fun r _ => if t = M.start then (M.afterReset inv s r).getD (I i).1 else (I i).1) (fun i => (I i).1) i, (I i).2)

def wiringAt (t : Nat) : Wiring := if t < M.start then {} else inv.wiring

noncomputable def inputsAt : Nat → Inputs
  | 0 => M.restart inv s 0 (M.reset s 0)
  | t + 1 => M.restart inv s (t + 1) (M.carry (solve (M.ops (M.wiringAt inv t)) (inputsAt t)) (M.fresh (s.input (t + 1)) (t + 1)))

/-- The frames of one run, each carried over to the next. -/
noncomputable def frameAt (t : Nat) : Nat → Bool := solve (M.ops (M.wiringAt inv t)) (M.inputsAt inv s t)

/-- The choices that the invariant makes in that run. -/
noncomputable def choices : Choices where
  x t i := if M.role i = .x true ∧ M.start ≤ t ∧ M.ignoreUnknown = false then some (M.frameAt inv s t (3 * (1 + i) + 1)) else none
  afterReset := M.afterReset inv s

variable {M inv s}

theorem restart_other {t I} (other : t ≠ M.start) : M.restart inv s t I = I := by
  funext i; simp only [restart, withState, other, if_false]; split <;> rfl

theorem inputsAt_early {t} (early : t ≤ M.start) : M.inputsAt inv s t = M.restart inv s t (M.reset s t) := by
  induction t with
  | zero => rfl
  | succ t ih => rw [inputsAt, ih (by omega), restart_other (t := t) (by omega), wiringAt, if_pos (by omega), reset]

theorem inputsAt_late {t} (late : M.start ≤ t) : M.IsLate (M.inputsAt inv s t) (M.compared ≤ t) := by
  refine ⟨fun _ => decide_eq_true (by omega), fun i other => ?_⟩
  cases t <;> simp only [inputsAt, restart, reset, carry, withState, fresh]

/-- The start is a frame like any other, because a choice sets all that a register keeps. -/
theorem start_frame {view} (ready : Ready (M.ops inv.startWiring) view) : Ready (M.ops inv.wiring) view ∧
    solve (M.ops inv.wiring) (M.restart inv s M.start (M.reset s M.start)) view = solve (M.ops inv.startWiring) (M.reset s M.start) view := by
  induction ready with | @intro view below ih =>
  have cases : (M.ops inv.wiring view = M.ops inv.startWiring view ∧
      ∀ i, M.ops inv.wiring view = .input i → ∀ r next, M.role i = .state r next → inv.startWiring.start.get r = none) ∨
      ∃ i r next l, M.ops inv.wiring view = .input i ∧ M.ops inv.startWiring view = .copy l ∧ M.role i = .state r next ∧
        inv.startWiring.start.get r = some l := by
    clear below ih
    unfold ops
    split
    · exact .inl ⟨rfl, nofun⟩
    split
    case isFalse => exact .inl ⟨rfl, by unfold knownOp; repeat' split <;> try simp⟩
    unfold ownOp
    split
    · exact .inl ⟨rfl, nofun⟩
    split
    · exact .inl ⟨rfl, nofun⟩
    split
    case isFalse => exact .inl ⟨rfl, by cases inv.wiring.gates[view / 3 - M.size]? <;> simp⟩
    unfold choice
    split
    next role => exact .inl ⟨rfl, by cases (if view / 3 ≤ M.inputs then inv.wiring.unknown.get (view / 3) else none) <;> simp [role]⟩
    next r next role =>
      rw [show inv.wiring.start.get r = none from Table.get_empty r]
      cases h : inv.startWiring.start.get r
      · exact .inl ⟨rfl, by simp [role, h]⟩
      · exact .inr ⟨_, r, next, _, rfl, rfl, role, h⟩
    next other => exact .inl ⟨rfl, by rintro _ ⟨⟩ r next role; exact (other r next role).elim⟩
  obtain ⟨same, unchosen⟩ | ⟨i, r, next, l, input, copy, role, chosen⟩ := cases
  · have ready : Ready (M.ops inv.wiring) view := ⟨fun l mem => (ih l (same ▸ mem)).1⟩
    refine ⟨ready, ?_⟩
    rw [ready.solve, (Ready.intro below).solve, Op.eval_congr fun l mem => holds_congr (ih l (same ▸ mem)).2, ← same]
    cases op : M.ops inv.wiring view <;> try rfl
    simp only [Op.eval, restart, withState]
    split
    next role => simp [afterReset, unchosen _ op _ _ role]
    next => rfl
  · have ready : Ready (M.ops inv.wiring) view := ⟨by simp [input, Op.operands]⟩
    refine ⟨ready, ?_⟩
    rw [ready.solve, (Ready.intro below).solve, input, copy]
    simp [Op.eval, restart, withState, role, afterReset, chosen]

variable {proved : Nat → Prop} (wf : M.IsSound) (starts : M.Starts inv s)
  (keeps : ∀ now isCompared next, M.IsLate now isCompared → M.Keeps inv proved now next)
include wf starts keeps

/-- H holds at every step from the start. -/
theorem always {t} (late : M.start ≤ t) : inv.Holds (solve (M.ops inv.wiring) (M.inputsAt inv s t)) := by
  obtain ⟨later, rfl⟩ := Nat.exists_eq_add_of_le late
  induction later with
  | zero =>
    intro v mem
    obtain ⟨a, b, c⟩ := starts.ready v mem
    rw [Nat.add_zero, inputsAt_early (Nat.le_refl _), (start_frame a).2, (start_frame b).2, (start_frame c).2]
    exact starts.holds v mem
  | succ later ih =>
    have := wf.start
    have next (x) : M.fresh x (M.start + later + 1) = M.fresh x M.compared := by
      funext i; simp [fresh, forced, show M.compared ≤ M.start + later + 1 by omega, show ¬M.start + later + 1 < M.compared by omega]
    rw [← Nat.add_assoc, inputsAt, restart_other (by omega), wiringAt, if_neg (by omega), next]
    exact (keeps _ _ _ (inputsAt_late (by omega))).step (ih (by omega))

/-- The inputs of the frame at step `t` are those of the run with the choices, but for state that is not known. -/
def Agrees (M : Machine) (inv : Invariant) (s : Stimulus) (before known : Var → Bool) (t : Nat) : Prop := ∀ i,
  (M.ignoreUnknown = true → (M.inputsAt inv s t i).2 = M.knowsInput known t i) ∧
  ((M.inputsAt inv s t i).1 = M.inputAfter s (M.choices inv s) before t i ∨
    (M.mayBeUnknown i = true ∧ M.ignoreUnknown = true ∧ M.knowsInput known t i = false))

theorem frame_tracks {before known t} (agrees : M.Agrees inv s before known t) :
    let α := M.wiresAfter s (M.choices inv s) before t
    ∀ v < M.size, M.Tracks (M.wiringAt inv t) (M.frameAt inv s t) α (M.compares (M.knows α (M.knowsInput known t))) v := by
  intro α
  have input {v} (notZero : 0 < v) (low : v ≤ M.inputs) : M.knows α (M.knowsInput known t) v = M.knowsInput known t (v - 1) := by
    rw [Miter.knows, if_neg (by simp [Miter.isGolden, low]; omega), Miter.gate?, if_pos (by omega)]
  refine tracks wf (Miter.value_obeys wf.miter.ordered _ _) (fun v l related => ?_) (fun _ => compares_untracked)
    (compares_gate wf.miter) (fun v tracked gate => ?_) fun v notZero low readable isKnown ready => ?_
  · by_cases early : t < M.start <;> simp only [wiringAt, early, if_true, if_false] at related ⊢
    · simp at related
    have mem : v ∈ inv.related := List.mem_map.2 ⟨_, Table.mem_ofList related, rfl⟩
    have ready := (keeps _ _ (s.input 0) (inputsAt_late (inv := inv) (s := s) (Nat.le_refl _))).ready v (List.mem_append_right _ mem)
    exact ⟨ready.2.1, ready.2.2, always wf starts keeps (by omega) v mem⟩
  · have := Miter.no_gate gate
    simp [isTracked, Miter.isGolden] at tracked
    rw [(agrees _).1 tracked.1.1.1, compares, tracked.1.1.1, input (by omega) (by omega)]; rfl
  have own := ready.solve (M.inputsAt inv s t)
  have noStart r : (M.wiringAt inv t).start.get r = none := by unfold wiringAt; split <;> exact Table.get_empty r
  simp only [ops_own, ownOp, Miter.gate?, low, if_true, Nat.ne_of_gt notZero, if_false] at own
  have same := (agrees (M.inputOf v)).2
  rw [show α v = _ from Miter.value_input _ _ low, if_neg (by omega)]
  by_cases golden : v ≤ M.inputs <;> simp only [Miter.inputOf, choice, noStart, isReadable, golden, if_true, if_false] at own same readable ⊢
  · rw [compares, input notZero golden] at isKnown
    have same := same.resolve_right fun h => by simp [h] at isKnown
    simp only [choices] at same ⊢
    split
    next => rw [show 1 + (v - 1) = v by omega]; rfl
    next unchosen =>
      rw [own, ← same]
      split <;> try rfl
      next role =>
      have early : t < M.start := by simp [knowsInput, role] at isKnown; simpa [role, isKnown] using unchosen
      simp [wiringAt, early, Op.eval]
  · rw [own, ← same.resolve_right fun h => by simp [h] at readable; omega]
    split <;> rfl

theorem run_tracks (t : Nat) : ∀ v < M.size,
    M.Tracks (M.wiringAt inv t) (M.frameAt inv s t) (M.run s (M.choices inv s) t) (M.compares (M.known s (M.choices inv s) t)) v := by
  induction t with
  | zero =>
    refine frame_tracks wf starts keeps fun i => ?_
    simp only [inputsAt, restart, reset, withState, fresh, forced, knowsInput, inputAfter, choices]
    cases M.role i <;> simp [Role.isKnown] <;> split <;> simp
  | succ t ih =>
    refine frame_tracks wf starts keeps fun i => ?_
    simp only [inputsAt, restart, carry, withState, fresh, forced, knowsInput, inputAfter, mayBeUnknown]
    cases role : M.role i
    case state r next =>
      obtain ⟨-, old, readable⟩ := wf.state role
      have ready : AllReady (M.ops (M.wiringAt inv t)) M.nextStates := by
        unfold wiringAt; split
        · exact starts.plain (by omega)
        · exact fun v mem => (keeps _ _ (s.input 0) (inputsAt_late (inv := inv) (s := s) (Nat.le_refl _))).ready v (by simp [mem])
      have ready := ready _ (mem_nextStates role)
      obtain ⟨bit, value⟩ := ih _ old
      simp only [Nat.add_one_ne_zero, if_false]
      refine ⟨fun ignores => (bit ready.2.2).trans (by simp [compares, ignores]), ?_⟩
      cases isKnown : M.compares (M.known s (M.choices inv s) t) (next / 2)
      · refine .inr ⟨Bool.of_not_eq_false fun untracked => ?_, by simpa [compares] using isKnown⟩
        cases t <;> rw [known, compares_untracked old untracked] at isKnown <;> cases isKnown
      · rw [← holds_congr (α := fun v => M.frameAt inv s t (3 * v)) (value ready.1 readable isKnown)]; exact .inl rfl
    all_goals simp [Role.isKnown] <;> split <;> simp

end Run

/-- The obligations give the claim. -/
theorem equivalent_of_obligations {inv : Invariant} {proved : Nat → Prop} (wf : M.IsSound) (starts : ∀ s, M.Starts inv s)
    (keeps : ∀ now isCompared next, M.IsLate now isCompared → M.Keeps inv proved now next)
    (leftOpen : ∀ start ∈ inv.starts, M.IsLeftOpen start.1 ∧ M.ignoreUnknown = false) :
    M.Equivalent fun point => ∃ index, proved index ∧ M.points[index]? = some point := by
  refine fun s => ⟨M.choices inv s, ⟨fun t i h => by simpa [choices] using h, fun r h => ?_⟩, ?_⟩
  · match chosen : inv.startWiring.start.get r with
    | none => simp [choices, afterReset, chosen] at h
    | some l => exact leftOpen _ (Table.mem_ofList chosen)
  intro point t ⟨index, isProved, found⟩ compared isKnown
  have late : M.start ≤ t := by have := wf.start; omega
  have mem := Array.mem_of_getElem? found
  obtain ⟨oldA, oldB, -, revised⟩ := wf.miter.points point mem
  have tracks := run_tracks wf (starts s) keeps t
  rw [frameAt, wiringAt, if_neg (by omega)] at tracks
  have obligations := keeps _ _ (s.input 0) (inputsAt_late (inv := inv) (s := s) late)
  have ⟨readyA, readyB⟩ := And.imp (obligations.ready (point.1 / 2)) (obligations.ready (point.2 / 2)) <| by
    constructor <;> exact List.mem_append_left _ (List.mem_append_right _
      (List.mem_flatMap.2 ⟨point, Array.mem_toList_iff.2 mem, by simp⟩))
  have knownA : M.compares (M.known s (M.choices inv s) t) (point.1 / 2) = true := by
    revert isKnown; unfold compares; cases M.ignoreUnknown <;> simp
  have knownB : M.compares (M.known s (M.choices inv s) t) (point.2 / 2) = true := by
    have : M.isTracked (point.2 / 2) = false := by
      simp only [Miter.belongs, Bool.or_eq_true, beq_iff_eq] at revised
      rcases revised with h | h <;> simp [isTracked, h]
    cases t <;> exact compares_untracked oldB this
  rw [← holds_congr (α := fun v => solve (M.ops inv.wiring) (M.inputsAt inv s t) (3 * v)) ((tracks _ oldA).2 readyA.1 (wf.points _ mem).1 knownA),
    ← holds_congr (α := fun v => solve (M.ops inv.wiring) (M.inputsAt inv s t) (3 * v)) ((tracks _ oldB).2 readyB.1 (wf.points _ mem).2 knownB)]
  exact obligations.points (always wf (starts s) keeps late) index point isProved found (((tracks _ oldA).1 readyA.2.2).trans knownA)

end Machine
