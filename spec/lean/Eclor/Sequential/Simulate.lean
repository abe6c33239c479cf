import Eclor.Conclusions
import Eclor.Runs

/-! Runs from power-up in three values, for the rule *simulate* (spec/sequential.md, "Runs"). -/

/-- 64 runs, and which of their words count. -/
structure Runs where
  powerUp : Array UInt64
  steps : Array (Array UInt64)
  /-- Whether the golden power-up is unknown, and the golden shared inputs in the reset. -/
  hidesGolden : Bool
  givesX : Bool
  resetSteps : Nat

namespace Runs

def stimulus (runs : Runs) (lane : Nat) : Stimulus :=
  ⟨fun r => bit (runs.powerUp.getD r 0) lane, fun t i => bit ((runs.steps.getD t #[]).getD i 0) lane⟩

def input (M : Machine) (runs : Runs) (before : Table Lanes) (t : Nat) (v : Var) : Lanes :=
  let given := Lanes.given ((runs.steps.getD t #[]).getD (M.inputOf v) 0)
  match M.role (M.inputOf v) with
  | .state r next =>
    if t ≠ 0 then Lanes.read before next else match (M.register r).initial with
      | some level => .const level
      | none => if runs.hidesGolden && (M.register r).isGolden then .unknown else .given (runs.powerUp.getD r 0)
  | .x _ => if runs.givesX then given else .unknown
  | .free _ => .unknown
  | .shared => if t < runs.resetSteps && runs.hidesGolden && v ≤ M.inputs then .unknown else given
  | .clock => if t < runs.resetSteps then .const (t % 2 == 1) else given
  | .reset active => if t < runs.resetSteps then .const active else given

def step (M : Machine) (runs : Runs) (before : Table Lanes) (t : Nat) : Table Lanes :=
  M.simulate (runs.input M before t)

/-- The signals at step `t`. -/
def lanesAt (M : Machine) (runs : Runs) (t : Nat) : Table Lanes := (t + 1).fold (fun t _ before => runs.step M before t) {}

theorem lanesAt_fits {M : Machine} {runs : Runs} {lane} {s : Stimulus} (wf : M.WellFormed) (reset : runs.resetSteps = M.compared)
    (inputs : ∀ t i, (M.role i).isPort = true ∨ runs.givesX = true → s.input t i = (runs.stimulus lane).input t i)
    (powerUp : ∀ r, (runs.hidesGolden && (M.register r).isGolden) = false → s.powerUp r = (runs.stimulus lane).powerUp r)
    (t : Nat) : ∀ v, ((runs.lanesAt M t).get v).Fits lane (M.run s {} t v) := by
  have one : ∀ (before : Table Lanes) α t, (∀ v, (before.get v).Fits lane (α v)) →
      ∀ v, ((runs.step M before t).get v).Fits lane (M.wiresAfter s {} α t v) := by
    refine fun before α t fits => Miter.simulate_fits (Miter.value_obeys wf.ordered _ _) fun v notZero low => ?_
    have inputs := inputs t (M.inputOf v)
    rw [show M.wiresAfter s {} α t v = _ from Miter.value_inputOf (M.inputAfter s {} α t) notZero low]
    unfold input Machine.inputAfter
    cases role : M.role (M.inputOf v) <;>
      simp only [role, reset, Role.isPort, Role.inReset, stimulus, Option.getD_none, Option.getD_some, ite_self, true_or,
        forall_const] at inputs ⊢
    case state r next =>
      by_cases first : t = 0
      · simp only [first, ne_eq, not_true, if_false, if_true]
        cases (M.register r).initial
        · dsimp only; split
          · exact Lanes.unknown_fits
          · rw [Option.getD_none, powerUp r (Bool.eq_false_iff.2 ‹_›)]; exact Lanes.given_fits
        · exact Lanes.const_fits
      · simpa [first] using Lanes.read_fits fits next
    case free => exact Lanes.unknown_fits
    case x =>
      split
      · rw [inputs (.inr ‹_›)]; exact Lanes.given_fits
      · exact Lanes.unknown_fits
    all_goals rw [inputs]; split <;> simp only [Lanes.unknown_fits, Lanes.const_fits, Lanes.given_fits]
  induction t with
  | zero => exact one {} _ 0 fun v => by rw [Table.get_empty]; exact Lanes.unknown_fits
  | succ t ih => rw [lanesAt, Nat.fold_succ]; exact one _ _ _ ih

/-- The lanes in which a literal is surely 1, in a table that has them as two halves. -/
@[inline] def sure (halves : Array UInt32) (l : Lit) : UInt64 :=
  (halves.getD (2 * l) 0).toUInt64 ||| (halves.getD (2 * l + 1) 0).toUInt64 <<< 32

@[inline] def push (halves : Array UInt32) (one zero : UInt64) : Array UInt32 :=
  (((halves.push one.toUInt32).push (one >>> 32).toUInt32).push zero.toUInt32).push (zero >>> 32).toUInt32

/-- As `step`, for *known* runs, which are long and which no theorem needs. A half takes no allocation. -/
def stepInHalves (M : Machine) (runs : Runs) (before : Array UInt32) (t : Nat) : Array UInt32 :=
  let inputs := (2 * M.inputs).fold (init := push (.emptyWithCapacity (4 * M.size)) 0 (~~~0)) fun i _ halves =>
    match t, M.role (M.inputOf (i + 1)) with
    | _ + 1, .state _ next => push halves (sure before next) (sure before (next ^^^ 1))
    | _, _ => let lanes := runs.input M {} t (i + 1); push halves lanes.one lanes.zero
  M.gates.foldl (init := inputs) fun halves (a, b) =>
    push halves (sure halves a &&& sure halves b) (sure halves (a ^^^ 1) ||| sure halves (b ^^^ 1))

end Runs

/-- What the runs so far have shown. -/
structure Shown where
  /-- The registers that some reset leaves at 0, and at 1. -/
  (leftAt0 leftAt1 : Table Bool := {})
  /-- The points whose golden signal has been known. No theorem needs this. -/
  wasKnown : Table Bool := {}
  different : Table Bool := {}

namespace Shown

/-- Rule *simulate*. -/
def simulate (M : Machine) (shown : Shown) (powerUp : Array UInt64) (steps : Array (Array UInt64)) : Purpose → Option Shown
  | .resets =>
    if steps.size ≤ M.start then some shown else
    let lanes := Runs.lanesAt M ⟨powerUp, steps, false, true, M.compared⟩ M.start
    some { shown with
      leftAt0 := .ofFn M.registers.size fun r => shown.leftAt0.get r || (Lanes.read lanes (M.register r).held).zero != 0
      leftAt1 := .ofFn M.registers.size fun r => shown.leftAt1.get r || (Lanes.read lanes (M.register r).held).one != 0 }
  | .known =>
    let runs : Runs := ⟨powerUp, steps, M.ignoreUnknown, false, if M.ignoreUnknown then M.compared else M.cycleSteps⟩
    let (_, wasKnown) := steps.size.fold (init := (#[], shown.wasKnown)) fun t _ (before, known) =>
      let halves := runs.stepInHalves M before t
      (halves, if t < runs.resetSteps then known else .ofFn M.points.size fun p =>
        let golden := (M.points.getD p (0, 0)).1
        known.get p || Runs.sure halves golden ||| Runs.sure halves (golden ^^^ 1) != 0)
    some { shown with wasKnown }
  | .different points => do
    require (M.compared < steps.size)
    let lanes := Runs.lanesAt M ⟨powerUp, steps, true, false, M.compared⟩ (steps.size - 1)
    points.foldlM (init := shown) fun shown (index, lane) => do
      require (M.points[index]?.any (Lanes.differ lanes · lane))
      return { shown with different := shown.different.set index true }

structure Ok (M : Machine) (shown : Shown) : Prop where
  leftAt0 : ∀ r, shown.leftAt0.get r = true → ∃ s, holds (M.run s {} M.start) (M.register r).held = false
  leftAt1 : ∀ r, shown.leftAt1.get r = true → ∃ s, holds (M.run s {} M.start) (M.register r).held = true
  different : ∀ index point, M.points[index]? = some point → shown.different.get index = true → M.Different point

theorem some_bit {word : UInt64} (h : word ≠ 0) : ∃ lane, bit word lane = true :=
  Classical.byContradiction fun no => h <| UInt64.toBitVec_inj.1 <| BitVec.eq_of_getLsbD_eq fun lane _ => by
    simpa [bit] using not_exists.1 no lane

theorem simulate_ok {M : Machine} {shown shown' : Shown} {powerUp steps purpose}
    (h : shown.simulate M powerUp steps purpose = some shown') (wf : M.WellFormed) (ok : shown.Ok M) : shown'.Ok M := by
  cases purpose <;> unpack simulate at h
  case known => subst h; exact { ok with }
  case resets =>
    split at h <;> cases h
    · exact ok
    have fits lane := Lanes.read_fits (Runs.lanesAt_fits (runs := ⟨powerUp, steps, false, true, M.compared⟩) (lane := lane)
      wf rfl (fun _ _ _ => rfl) (fun _ _ => rfl) M.start)
    refine { ok with leftAt0 := fun r h => ?_, leftAt1 := fun r h => ?_ } <;> simp at h
    · exact h.2.elim (ok.leftAt0 r) fun h => (some_bit h).elim fun lane h => ⟨_, (fits lane _).2 h⟩
    · exact h.2.elim (ok.leftAt1 r) fun h => (some_bit h).elim fun lane h => ⟨_, (fits lane _).1 h⟩
  case different =>
    obtain ⟨late, h⟩ := h
    refine foldlM_keeps h ok fun shown ⟨index, lane⟩ _ _ h ok => ?_
    unpack id at h
    obtain ⟨differs, rfl⟩ := h
    refine { ok with different := fun i point found h => ?_ }
    by_cases new : i = index
    case neg => exact ok.different i point found (by simpa [new] using h)
    rw [← new, found] at differs
    refine ⟨Runs.stimulus ⟨powerUp, steps, true, false, M.compared⟩ lane, steps.size - 1, by omega, fun s ports revised => ?_⟩
    exact Lanes.differ_sound (Runs.lanesAt_fits wf rfl (fun t i h => ports t i (h.resolve_right nofun)) revised _) differs

end Shown
