/-! Two circuits, their values, and what a verdict says of them (spec/calculus.md, "The miter").

This page has definitions only. With `Runs.lean`, it is all that the statements in `Theorems.lean` mean. -/

/-- A wire, by its number. Wire 0 is the constant 0. -/
notation "Var" => Nat

/-- A wire or its inverse: twice the wire's number, plus 1 for the inverse. -/
notation "Lit" => Nat

/-- The level of a literal, given the level of each wire. -/
def holds (wires : Var → Bool) (l : Lit) : Bool := wires (l / 2) ^^ (l % 2 == 1)

/-- The golden and the revised circuit, as AND gates. Wires run: the constant, the golden inputs, the
revised inputs, the golden gates, the revised gates. -/
structure Miter where
  /-- How many inputs each circuit has. -/
  inputs : Nat
  /-- Which of them nobody controls: an `x`, an undriven net or the like. -/
  free : Array Bool
  /-- The two operands of each gate. -/
  gates : Array (Lit × Lit)
  /-- How many of the gates are golden. -/
  goldenGates : Nat
  /-- The compare points: a golden and a revised signal each. -/
  points : Array (Lit × Lit)

namespace Miter

def size (m : Miter) : Nat := 1 + 2 * m.inputs + m.gates.size

def isFree (m : Miter) (input : Nat) : Bool := m.free.getD input false

/-- The operands of wire `v`, if a gate drives it. -/
@[inline] def gate? (m : Miter) (v : Var) : Option (Lit × Lit) :=
  if v ≤ 2 * m.inputs then none else m.gates[v - (1 + 2 * m.inputs)]?

/-- Whether a wire is in the golden circuit. The constant counts as golden. -/
def isGolden (m : Miter) (v : Var) : Bool :=
  v ≤ m.inputs || (2 * m.inputs < v && v ≤ 2 * m.inputs + m.goldenGates)

/-- The level of wire `v`, when each circuit has its own vector at its inputs. A gate reads lower
wires only: the checker refuses any other miter. -/
def value (m : Miter) (golden revised : Nat → Bool) (v : Var) : Bool :=
  if v = 0 then false
  else if v ≤ m.inputs then golden (v - 1)
  else if v ≤ 2 * m.inputs then revised (v - 1 - m.inputs)
  else match m.gate? v with
    | some (a, b) =>
      if a / 2 < v ∧ b / 2 < v then
        (m.value golden revised (a / 2) ^^ (a % 2 == 1)) && (m.value golden revised (b / 2) ^^ (b % 2 == 1))
      else false
    | none => false
termination_by v
decreasing_by all_goals omega

/-- The two signals are equal on every input vector. -/
def Equivalent (m : Miter) (point : Lit × Lit) : Prop :=
  ∀ x, holds (m.value x x) point.1 = holds (m.value x x) point.2

/-- Some input vector tells the two signals apart, whatever the inputs are that nobody controls. -/
def Different (m : Miter) (point : Lit × Lit) : Prop :=
  ∃ x : Nat → Bool, ∀ y, (∀ i, m.isFree i = false → y i = x i) →
    holds (m.value y y) point.1 ≠ holds (m.value y y) point.2

end Miter

/-- A clause is a list of literals, of which one at least must be 1. -/
def Satisfies (wires : Var → Bool) (clause : List Lit) : Prop := ∃ l ∈ clause, holds wires l = true

/-- The clauses `H` are a boundary formula of a cut, in the paper's sense. They mention only wires of the
cut. Of the levels that the circuits can give the cut, each on a vector of its own, they admit just
those that one vector gives both. -/
def Miter.IsBoundaryFormula (m : Miter) (cut : Var → Prop) (H : List Lit → Prop) : Prop :=
  (∀ clause, H clause → ∀ l ∈ clause, cut (l / 2)) ∧
  ∀ golden revised, (∀ clause, H clause → Satisfies (m.value golden revised) clause) ↔
    ∃ x, ∀ v, cut v → m.value x x v = m.value golden revised v

inductive Verdict | equivalent | different | undecided
  deriving DecidableEq

/-- The list of verdicts, which has one for each compare point in turn, gives this verdict to this point. -/
def Miter.Has (m : Miter) (verdicts : Array Verdict) (verdict : Verdict) (point : Lit × Lit) : Prop :=
  ∃ index : Nat, m.points[index]? = some point ∧ verdicts[index]? = some verdict
