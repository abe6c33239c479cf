import Eclor.Circuits

/-! The steps of a certificate, as values (spec/format.md, "Steps"). -/

/-- The name of a clause: 2(3v + k) for clause k of gate v, and 2n + 1 for the stored clause n. -/
notation "ClauseId" => Nat

inductive Rule
  | satisfied (subspace : List Lit)
  | implied (subspace : List Lit) (hints : List ClauseId)
  | repair (subspace witness : List Lit) (touched : List (ClauseId × List ClauseId))
  | join (first : Nat) (others : List (Var × Nat))

inductive PinNode | leaf (clause : ClauseId) | join (on : Var)

structure Equality where
  (signal other : Lit)
  (first second : ClauseId)

inductive Rewrite | substitute (v : Var) (cut : List Var) | product (clause : ClauseId)

inductive Purpose | resets | known | different (points : List (Nat × Nat))

/-- The boundary formula at the register cut, and the golden circuit's choices. -/
structure Invariant where
  gates : Array (Lit × Lit) := #[]
  (relations unknowns : List (Var × Lit) := [])
  starts : List (Nat × Lit) := []
  split : List Nat := []

inductive Step
  | cut (goldenLeads : Bool) (enter leave unpin : List Var) (drop : List ClauseId)
  | derive (number : Nat) (clause : List Lit) (hints : List ClauseId)
  | delete (clauses : List ClauseId)
  | bound (clauses : List ClauseId)
  | sequent (number : Nat) (subject : ClauseId) (rule : Rule)
  | retire (root : Nat)
  | pin (v : Var) (tree : List PinNode)
  | close
  | replay
  | equivalent (point : Nat) (first second : Option ClauseId)
  | different (words : Array UInt64) (points : List (Nat × Nat))
  | beta (point : Nat) (values : Array Bool)
  | undecided (points : List Nat)
  | define (a b : Lit)
  | word (number : Nat) (bits : List (Lit × Lit)) (equalities : List Equality) (rewrites : List Rewrite)
  | simulate (purpose : Purpose) (powerUp : Array UInt64) (steps : List (Array UInt64))
  | induct (invariant : Invariant) (premises : List (List Nat))
