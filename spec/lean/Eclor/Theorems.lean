import Eclor.Header
import Eclor.Sequential.Kernel

/-! The two checkers that `eclor-verified` runs, from the bytes of a certificate to verdicts, and what is proved
of them. `Circuits.lean` and `Runs.lean` define every word of the statements. -/

def orFail {α : Type} (cause : String) : Option α → Except String α
  | some a => .ok a
  | none => .error cause

def badMiter : String := "the miter is not well formed"

def badEnd : String := "a cut, a compare point or a relation is left open at its end"

/-- Most certificates never need the gates in F, so each is tried without them first. -/
def withWindow (window : Nat) (replay : Option Nat → Except String (Array Verdict)) : Except String (Array Verdict) :=
  match replay none with
  | .ok verdicts => .ok verdicts
  | .error _ => replay (some window)

/-- Replays a certificate against two circuits. -/
def check (m : Miter) (binding : Binding) (certificate : ByteArray) : Except String (Array Verdict) := do
  let (window, steps) ← Decoder.open binding certificate
  withWindow window fun window => do
    let kernel ← orFail badMiter (Kernel.start m window)
    let kernel ← steps.run (Kernel.step m) 1 kernel certificate.size
    orFail badEnd (kernel.finish m)

/-- Replays a certificate against a sequential claim. -/
def checkRuns (M : Machine) (binding : Binding) (certificate : ByteArray) : Except String (Array Verdict) := do
  let (window, steps) ← Decoder.open binding certificate
  orFail badMiter (require M.isSound)
  withWindow window fun window => do
    let kernel ← steps.run (SequentialKernel.step M window) 1 (.running {}) certificate.size
    orFail badEnd (kernel.finish M)

private theorem bind_ok {α β : Type} {x : Except String α} {f : α → Except String β} {b} (h : x >>= f = .ok b) :
    ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x
  · cases h
  · exact ⟨_, rfl, h⟩

private theorem orFail_ok {α : Type} {cause} {x : Option α} {a} (h : orFail cause x = .ok a) : x = some a := by
  cases x <;> cases h; rfl

private theorem withWindow_ok {window replay verdicts} (h : withWindow window replay = .ok verdicts) :
    ∃ window, replay window = .ok verdicts := by
  unfold withWindow at h
  split at h
  · cases h; exact ⟨_, ‹_›⟩
  · exact ⟨_, h⟩

/-- Whatever the bytes are: a point that `check` calls equivalent is so, and one that it calls different is so. -/
theorem check_sound {m binding certificate verdicts} (h : check m binding certificate = .ok verdicts) (point) :
    (m.Has verdicts .equivalent point → m.Equivalent point) ∧ (m.Has verdicts .different point → m.Different point) := by
  obtain ⟨_, -, h⟩ := bind_ok h
  obtain ⟨_, h⟩ := withWindow_ok h
  obtain ⟨_, started, h⟩ := bind_ok h
  obtain ⟨_, ran, h⟩ := bind_ok h
  have ok := Decoder.run_keeps (P := Kernel.Ok m) ran (Kernel.start_ok (orFail_ok started)) fun _ _ _ => Kernel.step_ok
  exact ⟨Kernel.finish_sound (orFail_ok h) ok _ _, Kernel.finish_sound (orFail_ok h) ok _ _⟩

/-- The same over all runs. The equivalent points share one set of choices. -/
theorem checkRuns_sound {M binding certificate verdicts} (h : checkRuns M binding certificate = .ok verdicts) :
    M.Equivalent (M.Has verdicts .equivalent) ∧ ∀ point, M.Has verdicts .different point → M.Different point := by
  obtain ⟨_, -, h⟩ := bind_ok h
  obtain ⟨_, wf, h⟩ := bind_ok h
  obtain ⟨_, h⟩ := withWindow_ok h
  obtain ⟨_, ran, h⟩ := bind_ok h
  have wf := Machine.sound (require_eq.1 (orFail_ok wf))
  exact SequentialKernel.finish_sound (orFail_ok h) <| Decoder.run_keeps (P := SequentialKernel.Ok M) ran
    (show Shown.Ok M {} from ⟨by simp, by simp, by simp⟩) fun _ _ _ h => SequentialKernel.step_ok h wf

/-- After any steps that the checker accepts, if the cut is closed and exact, its H is a boundary formula. -/
theorem exact_cut_has_boundary_formula {m : Miter} {window : Option Nat} {steps : List Step} {first kernel : Kernel}
    (started : Kernel.start m window = some first) (accepted : steps.foldlM (Kernel.step m) first = some kernel)
    (closed : kernel.isOpen = false) (exact : kernel.formula.exact = true) :
    m.IsBoundaryFormula (kernel.formula.free.get · = true) kernel.formula.members.Boundary :=
  (foldlM_keeps accepted (Kernel.start_ok started) fun _ _ _ _ => Kernel.step_ok).closed closed exact

-- The build fails if a theorem rests on anything but Lean's own three axioms.

/-- info: 'check_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms check_sound

/-- info: 'checkRuns_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms checkRuns_sound

/-- info: 'exact_cut_has_boundary_formula' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in #print axioms exact_cut_has_boundary_formula
