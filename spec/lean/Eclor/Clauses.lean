import Eclor.Logic

/-! The stored clauses, and the rules *derive*, *delete* and *define* (spec/calculus.md, "Derivations"). -/

/-- Unit propagation from the literals that `marks` takes to be false, as far as a conflict. Also gives the
hints that were not used. -/
@[specialize] def propagate (usable : ClauseId → Option (List Lit)) (marks : Marks) :
    List ClauseId → Option (Marks × List ClauseId)
  | [] => none
  | hint :: hints => match usable hint with
    | none => none
    | some clause => match firstOpen marks clause with
      | [] => some (marks, hints)
      | unit :: rest =>
        if rest.all fun l => marks.has l || l == unit then propagate usable (marks.insert (neg unit)) hints else none
where firstOpen (marks : @& Marks) : List Lit → List Lit
  | [] => []
  | clause@(l :: rest) => if marks.has l then firstOpen marks rest else clause

/-- Lemma 1. -/
theorem propagate_sound {usable marks hints result α} (h : propagate usable marks hints = some result)
    (true_hints : ∀ id c, usable id = some c → Satisfies α c) (isFalse : ∀ l, marks.has l = true → holds α l = false) :
    False := by
  induction hints generalizing marks with
  | nil => simp [propagate] at h
  | cons hint hints ih =>
    have skip : ∀ c l, l ∈ c → holds α l = true → l ∈ propagate.firstOpen marks c := by
      intro c; induction c <;> grind [propagate.firstOpen]
    unfold propagate at h
    split at h
    · cases h
    next clause found =>
    obtain ⟨l, mem, hl⟩ := true_hints _ _ found
    have := skip _ _ mem hl
    split at h
    · grind
    · split at h
      · exact ih h (by grind)
      · cases h

/-- Shows that `base ++ probe` has a true literal: by the hints, or because the negation of a literal of
`probe` is among them. -/
@[specialize] def entails (usable : ClauseId → Option (List Lit)) (marks : Marks) (base probe : List Lit)
    (hints : List ClauseId) : Option (Marks × List ClauseId) :=
  let marks := ((marks.clear.insert 0).insertAll base).insertAll probe
  if probe.any fun l => marks.has (neg l) then some (marks, hints) else propagate usable marks hints

theorem entails_sound {usable marks base probe hints result} {α : Var → Bool}
    (h : entails usable marks base probe hints = some result) (zero : α 0 = false)
    (true_hints : ∀ id c, usable id = some c → Satisfies α c) : Satisfies α base ∨ Satisfies α probe := by
  apply Classical.byContradiction; intro no
  have isFalse : ∀ l, (((marks.clear.insert 0).insertAll base).insertAll probe).has l = true → holds α l = false := by
    grind [Satisfies]
  simp only [entails] at h
  split at h
  next clash =>
    obtain ⟨l, mem, has⟩ := List.any_eq_true.1 clash
    have := isFalse _ has
    grind [Satisfies]
  next => exact propagate_sound h true_hints isFalse

structure Stored where
  lits : List Lit
  tainted : Bool

structure Clauses where
  /-- The miter, and then the defined gates. -/
  circuit : Miter
  /-- By number. A deleted clause is `none`. -/
  stored : Array (Option Stored)

/-- Clause `n` of EQ. -/
def eqClause (inputs n : Nat) : List Lit :=
  let golden := 1 + n / 2
  let revised := 1 + inputs + n / 2
  if n % 2 = 0 then [2 * golden + 1, 2 * revised] else [2 * golden, 2 * revised + 1]

theorem sameInputs_iff {m : Miter} {α} : m.SameInputs α ↔ ∀ n < 2 * m.inputs, Satisfies α (eqClause m.inputs n) := by
  refine ⟨fun h n low => ?_, fun h i low => ?_⟩
  · have := h (n / 2) (by omega)
    simp only [eqClause]; split <;> simp [Satisfies, this]
  · have := And.intro (h (2 * i) (by omega)) (h (2 * i + 1) (by omega))
    simp [eqClause, Satisfies, show (2 * i + 1) / 2 = i by omega] at this; grind

/-- The paper's G implies the clause. -/
def Miter.Implies (m : Miter) (clause : List Lit) : Prop := ∀ α, m.Obeys α → m.SameInputs α → Satisfies α clause

namespace Clauses

def start (m : Miter) : Clauses := ⟨m, Array.ofFn (n := 2 * m.inputs) fun n => some ⟨eqClause m.inputs n, true⟩⟩

@[inline] def stored? (db : Clauses) (id : ClauseId) : Option Stored :=
  if id % 2 = 1 then db.stored[id / 2]?.getD none else none

/-- The literals of a live clause. -/
@[inline] def lits? (db : Clauses) (id : ClauseId) : Option (List Lit) :=
  if id % 2 = 1 then (db.stored? id).map (·.lits)
  else (db.circuit.gate? (id / 6)).map fun (a, b) => Miter.gateClause (id / 6) a b (id / 2 % 3)

def areLive (db : Clauses) (ids : List ClauseId) : Bool := ids.all fun id => (db.lits? id).isSome

def isTainted (db : Clauses) (id : ClauseId) : Bool := (db.stored? id).any (·.tainted)

def exist (db : Clauses) (lits : List Lit) : Bool := let size := db.circuit.size; lits.all (· / 2 < size)

/-- Invariant 1, and that defining gates has changed nothing of the miter `m`. -/
structure Ok (m : Miter) (db : Clauses) : Prop where
  inputs : db.circuit.inputs = m.inputs
  ordered : db.circuit.Ordered
  gates : ∀ {v g}, m.gate? v = some g → db.circuit.gate? v = some g
  implied : ∀ c, some c ∈ db.stored → db.circuit.Implies c.lits

variable {m : Miter} {db db' : Clauses}

theorem start_ok (wf : m.WellFormed) : (start m).Ok m := by
  refine ⟨rfl, wf.ordered, id, fun c mem α _ same => ?_⟩
  obtain ⟨n, h⟩ := Array.mem_ofFn.1 mem
  cases h; exact sameInputs_iff.1 same n n.2

theorem Ok.stored (ok : db.Ok m) {id c} (h : db.stored? id = some c) : db.circuit.Implies c.lits :=
  ok.implied c (by unfold stored? at h; grind)

theorem Ok.live (ok : db.Ok m) {id c} (h : db.lits? id = some c) : db.circuit.Implies c := by
  unfold lits? at h
  split at h <;> obtain ⟨x, found, rfl⟩ := Option.map_eq_some_iff.1 h
  · exact ok.stored found
  · exact fun α obeys _ => Miter.gateClause_iff.1 (obeys.gate found) _

/-- A stored clause over the wires of the miter is true on every input vector. -/
theorem Ok.true_on (ok : db.Ok m) (wf : m.WellFormed) {id c} (h : db.stored? id = some c)
    (old : ∀ l ∈ c.lits, l / 2 < m.size) (x) : Satisfies (m.value x x) c.lits := by
  have obeys := Miter.value_obeys ok.ordered x x
  refine (ok.stored h _ obeys (Miter.value_same x)).congr fun l mem => ?_
  refine Miter.Obeys.unique wf.ordered ⟨obeys.zero, fun g => obeys.gate (ok.gates g)⟩
    (Miter.value_obeys wf.ordered x x) (fun v low => ?_) _ (old l mem)
  rw [Miter.value_input _ _ low, Miter.value_input _ _ (ok.inputs ▸ low), ok.inputs]

def store (db : Clauses) (number : Nat) (c : Stored) : Option Clauses := do
  require (number == db.stored.size && number < 2 ^ 31)
  return { db with stored := db.stored.push (some c) }

theorem store_ok {number c} (h : db.store number c = some db') (ok : db.Ok m) (implied : db.circuit.Implies c.lits) :
    db'.Ok m ∧ db'.circuit = db.circuit := by
  unpack store at h
  obtain ⟨-, rfl⟩ := h
  exact ⟨{ ok with implied := by have := ok.implied; grind }, rfl⟩

/-- Rule *derive*. -/
def derive (db : Clauses) (marks : Marks) (number : Nat) (clause : List Lit) (hints : List ClauseId) :
    Option (Clauses × Marks) := do
  require (db.exist clause)
  let (marks, clause) := (marks.clear.insert 0).distinct [] clause
  let (marks, unused) ← entails db.lits? marks [] clause hints
  require (db.areLive unused)
  let used := if unused.isEmpty then hints else hints.take (hints.length - unused.length)
  return (← db.store number ⟨clause, used.any db.isTainted⟩, marks)

theorem derive_ok {marks marks' number clause hints} (h : db.derive marks number clause hints = some (db', marks'))
    (ok : db.Ok m) : db'.Ok m := by
  unpack derive at h
  obtain ⟨-, _, _, refuted, -, _, stored, rfl, -⟩ := h
  refine (store_ok stored ok fun α obeys same => ?_).1
  exact (entails_sound refuted obeys.zero fun _ _ found => ok.live found α obeys same).resolve_left nofun

/-- Rule *delete*. -/
def delete (db : Clauses) (id : ClauseId) : Option Clauses := do
  require (db.stored? id).isSome
  return { db with stored := db.stored.setIfInBounds (id / 2) none }

theorem delete_ok {id} (h : db.delete id = some db') (ok : db.Ok m) : db'.Ok m := by
  unpack delete at h
  obtain ⟨-, rfl⟩ := h
  exact { ok with implied := fun c mem => ok.implied c (by simpa using Array.mem_or_eq_of_mem_setIfInBounds mem) }

/-- Rule *define*. -/
def define (db : Clauses) (a b : Lit) : Option Clauses := do
  require (a / 2 < db.circuit.size && b / 2 < db.circuit.size)
  require (db.circuit.size < 2 ^ 29)
  return { db with circuit := { db.circuit with gates := db.circuit.gates.push (a, b) } }

theorem define_ok {a b} (h : db.define a b = some db') (ok : db.Ok m) : db'.Ok m := by
  unpack define at h
  obtain ⟨older, -, rfl⟩ := h
  have gate : ∀ v, ({ db.circuit with gates := db.circuit.gates.push (a, b) } : Miter).gate? v =
      if v = db.circuit.size then some (a, b) else db.circuit.gate? v := by grind [Miter.gate?, Miter.size]
  have kept : ∀ {v g}, db.circuit.gate? v = some g →
      ({ db.circuit with gates := db.circuit.gates.push (a, b) } : Miter).gate? v = some g :=
    fun g => by rw [gate, if_neg (Nat.ne_of_lt (Miter.gate_range g).2), g]
  refine ⟨ok.inputs, fun {v _ _} g => ?_, fun g => kept (ok.gates g), fun c mem α obeys same => ?_⟩
  · rw [gate] at g
    split at g
    · grind
    · exact ok.ordered g
  · exact ok.implied c mem α ⟨obeys.zero, fun g => obeys.gate (kept g)⟩ same

end Clauses
