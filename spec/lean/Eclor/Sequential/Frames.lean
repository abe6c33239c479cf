import Eclor.Conclusions
import Eclor.Runs

/-! What a frame computes, in Booleans (spec/sequential.md, "Frames"). View 3v is value(v), 3v + 1 is own(v), and
3v + 2 is known(v). -/

/-- How a view is computed. Each literal is a view. -/
inductive Op
  | zero
  | input (i : Nat)
  | inputKnown (i : Nat)
  | copy (l : Lit)
  | and (a b : Lit)
  /-- Whether a ∧ b is known, if p and q say that of a and b. -/
  | known (a b p q : Lit)

/-- For each input, its value and whether it is known. -/
abbrev Inputs := Nat → Bool × Bool

def Op.operands : Op → List Lit
  | .copy l => [l]
  | .and a b => [a, b]
  | .known a b p q => [a, b, p, q]
  | _ => []

def Op.eval (inputs : Inputs) (level : Lit → Bool) : Op → Bool
  | .zero => false
  | .input i => (inputs i).1
  | .inputKnown i => (inputs i).2
  | .copy l => level l
  | .and a b => level a && level b
  | .known a b p q => (level p && level q) || (level p && !level a) || (level q && !level b)

theorem Op.eval_congr {inputs f g} {op : Op} (same : ∀ l ∈ op.operands, f l = g l) : op.eval inputs f = op.eval inputs g := by
  cases op <;> simp_all [operands, eval]

/-- The view does not depend on itself, nor on one that does. -/
inductive Ready (ops : Nat → Op) : Nat → Prop
  | intro {view} : (∀ l ∈ (ops view).operands, Ready ops (l / 2)) → Ready ops view

theorem Ready.operand {ops view} (h : Ready ops view) : ∀ l ∈ (ops view).operands, Ready ops (l / 2) := by
  cases h; assumption

/-- The views that are ready have levels that fit their equations. -/
theorem solvable (ops : Nat → Op) (inputs : Inputs) :
    ∃ φ : Nat → Bool, ∀ view, Ready ops view → φ view = (ops view).eval inputs (holds φ) := by
  classical
  let below (a b : Nat) := Ready ops b ∧ ∃ l ∈ (ops b).operands, a = l / 2
  have acc {view} (h : Ready ops view) : Acc below view := by
    induction h with | intro _ ih => exact ⟨_, fun _ ⟨_, l, mem, same⟩ => same ▸ ih l mem⟩
  have wf : WellFounded below := ⟨fun view => ⟨_, fun _ h => (acc h.1).inv h⟩⟩
  refine ⟨wf.fix fun view φ => (ops view).eval inputs (holds fun v => if h : below v view then φ v h else false), fun view ready => ?_⟩
  rw [WellFounded.fix_eq]
  exact Op.eval_congr fun l mem => holds_congr (dif_pos ⟨ready, l, mem, rfl⟩)

noncomputable def solve (ops : Nat → Op) (inputs : Inputs) : Nat → Bool := (solvable ops inputs).choose

theorem Ready.solve {ops view} (h : Ready ops view) (inputs) :
    solve ops inputs view = (ops view).eval inputs (holds (solve ops inputs)) := (solvable ops inputs).choose_spec view h

/-- The view value(l) as a literal. -/
def valueOf (l : Lit) : Lit := 6 * (l / 2) + l % 2

@[simp] theorem valueOf_var (l : Lit) : valueOf l / 2 = 3 * (l / 2) := by unfold valueOf; omega

@[simp] theorem holds_valueOf (φ : Nat → Bool) (l : Lit) : holds φ (valueOf l) = holds (fun v => φ (3 * v)) l := by
  simp [holds, show valueOf l % 2 = l % 2 by unfold valueOf; omega]

def Table.ofList {α : Type} (items : List (Nat × α)) : Table (Option α) :=
  items.foldl (fun t (key, x) => t.set key (some x)) {}

theorem Table.mem_ofList {α : Type} {items : List (Nat × α)} {key x} (h : (ofList items).get key = some x) : (key, x) ∈ items := by
  refine List.foldlRecOn (motive := fun t : Table (Option α) => t.get key = some x → (key, x) ∈ items) items _ (by simp) ?_ h
  grind

/-- The invariant's relations and choices, by variable and by register. -/
structure Wiring where
  gates : Array (Lit × Lit) := #[]
  (relation unknown start : Table (Option Lit) := {})

def Invariant.wiring (inv : Invariant) : Wiring := ⟨inv.gates, .ofList inv.relations, .ofList inv.unknowns, {}⟩

def Invariant.startWiring (inv : Invariant) : Wiring := { inv.wiring with start := .ofList inv.starts }

def Invariant.related (inv : Invariant) : List Var := inv.relations.map (·.1)

namespace Machine
variable (M : Machine) (w : Wiring)

/-- Whether known(v) is anything but 1. -/
def isTracked (v : Var) : Bool := M.ignoreUnknown && v != 0 && v < M.size && M.isGolden v

/-- The signal that is chosen in the place of the input wire `v`. -/
def choice (v : Var) : Option Lit :=
  match M.role (M.inputOf v) with
  | .x true => if v ≤ M.inputs then w.unknown.get v else none
  | .state r _ => w.start.get r
  | _ => none

def ownOp (v : Var) : Op :=
  match M.gate? v with
  | some (a, b) => .and (valueOf a) (valueOf b)
  | none =>
    if v = 0 then .zero
    else if v ≤ 2 * M.inputs then (M.choice w v).elim (.input (M.inputOf v)) .copy
    else w.gates[v - M.size]?.elim .zero fun (a, b) => .and a b

def knownOp (v : Var) : Op :=
  if M.isTracked v then
    match M.gate? v with
    | some (a, b) => .known (valueOf a) (valueOf b) (2 * (3 * (a / 2) + 2)) (2 * (3 * (b / 2) + 2))
    | none => .inputKnown (v - 1)
  else .copy 3

def ops (view : Nat) : Op :=
  if view % 3 = 0 then .copy ((w.relation.get (view / 3)).getD (2 * (view + 1)))
  else if view % 3 = 1 then M.ownOp w (view / 3)
  else M.knownOp (view / 3)

theorem ops_value (v) : M.ops w (3 * v) = .copy ((w.relation.get v).getD (2 * (3 * v + 1))) := by simp [ops]

theorem ops_own (v) : M.ops w (3 * v + 1) = M.ownOp w v := by simp [ops, show (3 * v + 1) / 3 = v by omega]

theorem ops_known (v) : M.ops w (3 * v + 2) = M.knownOp v := by simp [ops, show (3 * v + 2) / 3 = v by omega]

/-- The variables of the next signals of the state. -/
def nextStates : List Var := M.roles.toList.filterMap fun | .state _ next => some (next / 2) | _ => none

theorem mem_nextStates {M : Machine} {i r next} (h : M.role i = .state r next) : next / 2 ∈ M.nextStates := by
  have : Role.state r next ∈ M.roles := by simp only [role, Array.getD_eq_getD_getElem?] at h; grind
  exact List.mem_filterMap.2 ⟨_, Array.mem_toList_iff.2 this, rfl⟩

def pointWires : List Var := M.points.toList.flatMap fun p => [p.1 / 2, p.2 / 2]

/-- The known bit of an input that is not state, and that the reset does not fix. -/
def _root_.Role.isKnown (isCompared : Bool) : Role → Bool
  | .shared | .state .. => isCompared
  | .clock | .reset _ => true
  | .x _ => false
  | .free early => early

/-- The value that the reset gives input `i` at step `t`. -/
def forced (t i : Nat) : Option Bool := if t < M.compared then (M.role i).inReset t else none

def fresh (x : Nat → Bool) (t : Nat) : Inputs := fun i => ((M.forced t i).getD (x i), (M.role i).isKnown (M.compared ≤ t))

/-- Gives each state input what `state` says of its register and its next signal. -/
@[inline] def withState {α : Type} (state : Nat → Lit → α) (others : Nat → α) (i : Nat) : α :=
  match M.role i with
  | .state r next => state r next
  | _ => others i

def carry (φ : Nat → Bool) : Inputs → Inputs :=
  M.withState fun _ next => (holds (fun v => φ (3 * v)) next, φ (3 * (next / 2) + 2))

/-- The inputs at each step up to the start, with no relation and no choice. -/
noncomputable def reset (s : Stimulus) : Nat → Inputs
  | 0 => M.withState (fun r _ => ((M.register r).initial.getD (s.powerUp r), (M.register r).initial.isSome)) (M.fresh (s.input 0) 0)
  | t + 1 => M.carry (solve (M.ops {}) (reset s t)) (M.fresh (s.input (t + 1)) (t + 1))

end Machine

/-- All three views of these variables are ready. -/
def AllReady (ops : Nat → Op) (vars : List Var) : Prop :=
  ∀ v ∈ vars, Ready ops (3 * v) ∧ Ready ops (3 * v + 1) ∧ Ready ops (3 * v + 2)

/-- H holds in a frame. -/
def Invariant.Holds (inv : Invariant) (φ : Nat → Bool) : Prop :=
  ∀ v ∈ inv.related, φ (3 * v + 2) = true → φ (3 * v + 1) = φ (3 * v)

/-- Obligation 1, for one stimulus. -/
structure Machine.Starts (M : Machine) (inv : Invariant) (s : Stimulus) : Prop where
  plain : 0 < M.start → AllReady (M.ops {}) M.nextStates
  ready : AllReady (M.ops inv.startWiring) inv.related
  holds : inv.Holds (solve (M.ops inv.startWiring) (M.reset s M.start))

/-- Obligations 2 and 3, for one frame and the inputs after it. -/
structure Machine.Keeps (M : Machine) (inv : Invariant) (proved : Nat → Prop) (now : Inputs) (next : Nat → Bool) : Prop where
  ready : AllReady (M.ops inv.wiring) (M.nextStates ++ M.pointWires ++ inv.related)
  step : let φ := solve (M.ops inv.wiring) now
    inv.Holds φ → inv.Holds (solve (M.ops inv.wiring) (M.carry φ (M.fresh next M.compared)))
  points : let φ := solve (M.ops inv.wiring) now
    inv.Holds φ → ∀ index point, proved index → M.points[index]? = some point → φ (3 * (point.1 / 2) + 2) = true →
      holds (fun v => φ (3 * v)) point.1 = holds (fun v => φ (3 * v)) point.2

/-- Inputs whose known bits are those of the start or a later step, but for the state. -/
def Machine.IsLate (M : Machine) (now : Inputs) (isCompared : Bool) : Prop :=
  (M.compared ≤ M.start → isCompared = true) ∧ ∀ i, (∀ r next, M.role i ≠ .state r next) → (now i).2 = (M.role i).isKnown isCompared
