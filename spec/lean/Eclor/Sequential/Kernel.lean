import Eclor.Kernel
import Eclor.Sequential.Goals
import Eclor.Sequential.Simulate

/-! The checker for a sequential claim (spec/sequential.md, "The order of steps"). -/

inductive SequentialKernel
  | running (shown : Shown)
  /-- After *induct*: the miter of the goals, what each is about, and the checker for that miter. -/
  | proving (shown : Shown) (m : Miter) (subjects : Array (Option Nat)) (kernel : Kernel)

namespace SequentialKernel

def step (M : Machine) (window : Option Nat) : SequentialKernel → Step → Option SequentialKernel
  | running shown, .simulate purpose powerUp steps => return running (← shown.simulate M powerUp steps.toArray purpose)
  | running shown, .induct inv premises => do
    require (inv.starts.all fun (r, _) => shown.leftAt0.get r && shown.leftAt1.get r && (M.register r).isGolden)
    -- Not covered: that a choice changes nothing that three values know rests on the form of a register's gates.
    require (inv.starts.isEmpty || !M.ignoreUnknown)
    let (m, subjects) ← inv.goals M premises.toArray
    return proving shown m subjects (← Kernel.start m window)
  | running _, _ => none
  | proving shown m subjects kernel, s => return proving shown m subjects (← kernel.step m s)

/-- Whether a run has known the point's golden signal, or need not. -/
def isMeant (M : Machine) (shown : Shown) (anyKnown : Bool) (index : Nat) : Bool :=
  let v := (M.points.getD index (0, 0)).2 / 2
  shown.wasKnown.get index || (M.ignoreUnknown && anyKnown && 0 < v && v ≤ 2 * M.inputs && M.role (M.inputOf v) matches .x _)

def verdicts (M : Machine) (shown : Shown) (isProved : Nat → Bool) : Array Verdict :=
  .ofFn (n := M.points.size) fun index =>
    if shown.different.get index then .different else if isProved index then .equivalent else .undecided

/-- The end mark: the verdict of each point. -/
def finish (M : Machine) : SequentialKernel → Option (Array Verdict)
  | running shown => some (verdicts M shown fun _ => false)
  | proving shown m subjects kernel => do
    let met ← kernel.finish m
    let unmet := Std.HashSet.ofList <|
      ((List.range subjects.size).filter (met[·]? != some .equivalent)).map (subjects.getD · none)
    require (!unmet.contains none)
    let anyKnown := shown.wasKnown.cells.contains true
    return verdicts M shown fun index => !unmet.contains (some index) && isMeant M shown anyKnown index

def Ok (M : Machine) : SequentialKernel → Prop
  | running shown => shown.Ok M
  | proving shown m subjects kernel => shown.Ok M ∧ kernel.Ok m ∧ M.ReducesTo m subjects

variable {M : Machine} {k k' : SequentialKernel}

theorem step_ok {window s} (h : k.step M window s = some k') (wf : M.IsSound) (ok : k.Ok M) : k'.Ok M := by
  unfold step at h
  split at h <;> (try unpack id at h)
  · obtain ⟨_, h, rfl⟩ := h; exact Shown.simulate_ok h wf.miter ok
  · obtain ⟨shown, covered, m, subjects, goals, _, started, rfl⟩ := h
    have kernel := Kernel.start_ok started
    refine ⟨ok, kernel, Invariant.goals_sound goals wf kernel.wf fun start mem => ?_⟩
    have shown := List.all_eq_true.1 shown start mem
    simp only [Bool.and_eq_true] at shown
    exact ⟨⟨shown.2, fun | false => ok.leftAt0 _ shown.1.1 | true => ok.leftAt1 _ shown.1.2⟩,
      by simpa [List.ne_nil_of_mem mem] using covered⟩
  · cases h
  · obtain ⟨_, h, rfl⟩ := h; exact ⟨ok.1, Kernel.step_ok h ok.2.1, ok.2.2⟩

theorem verdicts_sound {shown : Shown} {isProved} (ok : shown.Ok M)
    (equivalent : M.Equivalent fun point => ∃ index, isProved index = true ∧ M.points[index]? = some point) :
    M.Equivalent (M.Has (verdicts M shown isProved) .equivalent) ∧
      ∀ point, M.Has (verdicts M shown isProved) .different point → M.Different point := by
  constructor
  · intro s
    obtain ⟨c, allowed, equal⟩ := equivalent s
    refine ⟨c, allowed, fun point t ⟨index, found, h⟩ => equal point t ⟨index, ?_, found⟩⟩
    simp only [verdicts, Array.getElem?_ofFn] at h; grind
  · intro point ⟨index, found, h⟩
    refine ok.different index point found ?_
    simp only [verdicts, Array.getElem?_ofFn] at h; grind

theorem finish_sound {result} (h : k.finish M = some result) (ok : k.Ok M) :
    M.Equivalent (M.Has result .equivalent) ∧ ∀ point, M.Has result .different point → M.Different point := by
  cases k <;> unpack finish at h
  · exact h ▸ verdicts_sound ok fun _ => ⟨{}, by simp [Machine.Allows], by simp⟩
  next shown m subjects kernel =>
  obtain ⟨met, finished, relations, rfl⟩ := h
  refine verdicts_sound ok.1 (ok.2.2 _ fun j low wanted point found => ?_)
  refine Kernel.finish_sound finished ok.2.1 .equivalent point ⟨j, found, Classical.byContradiction fun unmet => ?_⟩
  have listed : (Std.HashSet.ofList (((List.range subjects.size).filter (met[·]? != some .equivalent)).map
      (subjects.getD · none))).contains subjects[j] = true := by
    rw [Std.HashSet.contains_ofList, List.contains_iff_mem]
    exact List.mem_map.2 ⟨j, by simp [low, unmet], by simp [low]⟩
  cases subject : subjects[j] <;> rw [subject] at listed
  · rw [listed] at relations; cases relations
  · have := wanted _ subject; rw [listed] at this; cases this

end SequentialKernel
