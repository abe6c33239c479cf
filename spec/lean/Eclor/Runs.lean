import Eclor.Circuits

/-! Runs of two circuits from power-up, and what a sequential verdict says of them (spec/sequential.md, "The
claim"). This page has definitions only. -/

/-- What an input of the miter stands for. -/
inductive Role
  /-- A port, or an output of a box. -/
  | shared
  /-- A port that runs during the reset. -/
  | clock
  /-- A port that has this level during the reset. -/
  | reset (active : Bool)
  /-- A bit that a register keeps. At the next step it has the present level of `next`. -/
  | state (register : Nat) (next : Lit)
  /-- An `x` that the golden netlist writes, or the revised one. -/
  | x (golden : Bool)
  /-- Any other value that nobody controls. The early data of a latch in a loop is one. -/
  | free (early : Bool)
  deriving DecidableEq

structure Register where
  /-- What it would be with no clear, preset or open latch. -/
  held : Lit := 0
  initial : Option Bool := none
  isGolden : Bool := false

/-- A miter that is one step of a run. -/
structure Machine extends Miter where
  roles : Array Role
  registers : Array Register
  /-- How many steps the cycles of a reset take. -/
  cycleSteps : Nat
  /-- The first step that is compared. Those before it are the reset. -/
  compared : Nat
  /-- The step at which the registers have their values after reset: `compared`, or the one before. -/
  start : Nat
  ignoreUnknown : Bool

/-- All that the world decides: each register at power-up, and each input at each step. -/
structure Stimulus where
  powerUp : (register : Nat) → Bool
  input : (step input : Nat) → Bool

/-- What the golden circuit decides in its place. `{}` is no choice at all. -/
structure Choices where
  x : (step input : Nat) → Option Bool := fun _ _ => none
  afterReset : (register : Nat) → Option Bool := fun _ => none

def Role.isPort : Role → Bool
  | .shared | .clock | .reset _ => true
  | _ => false

/-- The level that the reset gives an input at one of its steps. -/
def Role.inReset (step : Nat) : Role → Option Bool
  | .clock => some (step % 2 == 1)
  | .reset active => some active
  | _ => none

/-- Whether simulation in three values knows wire `v` of the golden circuit, given which inputs it knows. It
knows an AND if it knows both operands, or knows one to be 0. -/
def Miter.knows (m : Miter) (wires : Var → Bool) (inputs : Nat → Bool) (v : Var) : Bool :=
  if v = 0 ∨ m.isGolden v = false then true
  else match m.gate? v with
    | some (a, b) =>
      if a / 2 < v ∧ b / 2 < v then
        let p := m.knows wires inputs (a / 2)
        let q := m.knows wires inputs (b / 2)
        (p && q) || (p && !holds wires a) || (q && !holds wires b)
      else false
    | none => inputs (v - 1)
termination_by v
decreasing_by all_goals omega

namespace Machine
variable (M : Machine) (s : Stimulus) (c : Choices)

def role (input : Nat) : Role := M.roles.getD input (.free false)

def register (r : Nat) : Register := M.registers.getD r {}

/-- Input `i` at step `t`, after a step whose wires were `before`. -/
def inputAfter (before : Var → Bool) (t i : Nat) : Bool :=
  match M.role i with
  | .state r next =>
    let kept := if t = 0 then (M.register r).initial.getD (s.powerUp r) else holds before next
    if t = M.start then (c.afterReset r).getD kept else kept
  | role => if t < M.compared then (role.inReset t).getD (s.input t i) else s.input t i

/-- Every wire at step `t`, after a step whose wires were `before`. -/
def wiresAfter (before : Var → Bool) (t : Nat) : Var → Bool :=
  M.value (fun i => (c.x t i).getD (M.inputAfter s c before t i)) (M.inputAfter s c before t)

/-- The run: every wire at every step. -/
def run : Nat → Var → Bool
  | 0 => M.wiresAfter s c (fun _ => false) 0
  | t + 1 => M.wiresAfter s c (run t) (t + 1)

/-- Whether the golden run in three values knows input `i` at step `t`, if it knew the wires `before`. -/
def knowsInput (before : Var → Bool) (t i : Nat) : Bool :=
  match M.role i with
  | .state r next => if t = 0 then (M.register r).initial.isSome else before (next / 2)
  | .shared => M.compared ≤ t
  | .clock | .reset _ => true
  | .x _ => false
  | .free early => early

/-- Which wires the golden run in three values knows at each step. -/
def known : Nat → Var → Bool
  | 0 => M.knows (M.run s c 0) (M.knowsInput (fun _ => false) 0)
  | t + 1 => M.knows (M.run s c (t + 1)) (M.knowsInput (known t) (t + 1))

/-- A golden register that some reset leaves at 0, and some reset at 1. -/
def IsLeftOpen (r : Nat) : Prop :=
  (M.register r).isGolden = true ∧ ∀ level, ∃ s, holds (M.run s {} M.start) (M.register r).held = level

/-- The golden circuit may choose its own `x` from the start, and the registers that the reset leaves open. Under
`--ignore-unknown` it chooses nothing. -/
def Allows : Prop :=
  (∀ t i, c.x t i ≠ none → M.role i = .x true ∧ M.start ≤ t ∧ M.ignoreUnknown = false) ∧
  (∀ r, c.afterReset r ≠ none → M.IsLeftOpen r ∧ M.ignoreUnknown = false)

/-- Whatever the world does, under one set of choices all these points are equal at every compared step. Under
`--ignore-unknown` a point is compared only where its golden signal is known. -/
def Equivalent (points : Lit × Lit → Prop) : Prop :=
  ∀ s, ∃ c, M.Allows c ∧ ∀ point t, points point → M.compared ≤ t →
    (M.ignoreUnknown = true → M.known s c t (point.1 / 2) = true) →
    holds (M.run s c t) point.1 = holds (M.run s c t) point.2

/-- Some trace at the ports, with some power-up of the revised circuit, tells the two signals apart at a compared
step: whatever the golden power-up is, and every `x` and free value. -/
def Different (point : Lit × Lit) : Prop :=
  ∃ (trace : Stimulus) (t : Nat), M.compared ≤ t ∧ ∀ s : Stimulus,
    (∀ u i, (M.role i).isPort = true → s.input u i = trace.input u i) →
    (∀ r, (M.register r).isGolden = false → s.powerUp r = trace.powerUp r) →
    holds (M.run s {} t) point.1 ≠ holds (M.run s {} t) point.2

end Machine
