import Std.Data.HashSet
import Eclor.Formula

/-! The four rules that derive a D-sequent, and *retire* (spec/calculus.md, "D-sequents"). -/

structure Sequent where
  subspace : List Lit
  subject : ClauseId

/-- The clauses of F∖C. -/
@[inline] def Formula.other? (f : Formula) (subject id : ClauseId) : Option (List Lit) :=
  if id = subject then none else (f.members.get id).map (·.lits)

/-- An assignment that extends q and satisfies F∖C can be changed, in W only, into one that satisfies F. -/
def Formula.Redundant (f : Formula) (subject : ClauseId) (q : List Lit) : Prop :=
  ∀ α, α 0 = false → (∀ l ∈ q, holds α l = true) → (∀ id c, f.other? subject id = some c → Satisfies α c) →
    ∃ β, (∀ v, f.free.get v = true → β v = α v) ∧ f.members.Model β

/-- The valid D-sequents. -/
structure Sequents where
  /-- The number of the first. -/
  first : Nat := 0
  valid : Array Sequent := #[]
  literals : Nat := 0

namespace Sequents

def Ok (f : Formula) (s : Sequents) : Prop :=
  ∀ d ∈ s.valid, (f.members.get d.subject).isSome ∧ f.Redundant d.subject d.subspace

def lapse (s : Sequents) : Sequents := { first := s.first + s.valid.size }

def get? (s : Sequents) (number : Nat) : Option Sequent :=
  if number < s.first then none else s.valid[number - s.first]?

variable {m : Miter} {f f' : Formula} {s s' : Sequents}

theorem lapse_ok : s.lapse.Ok f := by simp [Ok, lapse]

theorem Ok.get (ok : s.Ok f) {number d} (h : s.get? number = some d) : f.Redundant d.subject d.subspace :=
  (ok d (by unfold get? at h; grind)).2

/-- *bound* keeps every D-sequent true. -/
theorem Ok.bound (ok : s.Ok f) {db id} (h : f.bound db id = some f') : s.Ok f' := by
  unpack Formula.bound, List.all_eq_true at h
  obtain ⟨c, -, onCut, h⟩ := h
  obtain ⟨empty, rfl⟩ := Formula.add_eq h
  intro d mem
  obtain ⟨there, redundant⟩ := ok d mem
  have other : id ≠ d.subject := by rintro rfl; simp [empty] at there
  refine ⟨by simp [other.symm, there], fun α zero within model => ?_⟩
  obtain ⟨β, same, fixed⟩ := redundant α zero within fun i e h => model i e (by
    simp only [Formula.other?, Table.get_set] at h ⊢; clear model within redundant; grind)
  refine ⟨β, same, fun i e h => ?_⟩
  simp only [Table.get_set] at h
  split at h
  · cases h
    exact (model id c.lits (by simp [Formula.other?, other])).congr fun l mem => (same _ (onCut l mem)).symm
  · exact fixed i e h

/-- Shows that F∖C implies the clause `base ++ probe`. -/
def within (db : Clauses) (f : Formula) (subject : ClauseId) (marks : Marks) (base probe : List Lit)
    (hints : List ClauseId) : Option Marks := do
  let (marks, unused) ← entails (f.other? subject) marks base probe hints
  require (db.areLive unused)
  return marks

theorem within_sound {db subject marks marks' base probe hints} {α : Var → Bool}
    (h : within db f subject marks base probe hints = some marks') (zero : α 0 = false)
    (model : ∀ id c, f.other? subject id = some c → Satisfies α c) : Satisfies α base ∨ Satisfies α probe := by
  unpack within at h
  obtain ⟨_, _, h, -⟩ := h
  exact entails_sound h zero model

def isRising : List Nat → Bool
  | a :: b :: rest => a < b && isRising (b :: rest)
  | _ => true

/-- Rule *repair*. `own` is C, and `base` is A. -/
def repair (m : Miter) (db : Clauses) (f : Formula) (subject : ClauseId) (marks : Marks) (own base witness : List Lit)
    (touched : List (ClauseId × List ClauseId)) : Option Marks := do
  let ω := Std.HashSet.ofList witness
  let listed := Std.HashSet.ofList (touched.map (·.1))
  require (ω.size == witness.length && witness.all (· / 2 < m.size) && isRising (touched.map (·.1)))
  require (witness.all fun l => !ω.contains (neg l))
  require (witness.all fun l => !f.free.get (l / 2))
  require (own.any ω.contains)
  require (witness.all fun l => (f.holders.get (l / 2)).all fun id =>
    listed.contains id || (f.other? subject id).all fun c => !c.contains (neg l))
  touched.foldlM (init := marks) fun marks (id, hints) => do
    let c ← f.other? subject id
    if c.any ω.contains then (if db.areLive hints then some marks else none)
    else within db f subject marks base (c.filter fun l => !ω.contains (neg l)) hints

theorem repair_sound {db subject marks marks' own base witness touched} {α : Var → Bool}
    (h : repair m db f subject marks own base witness touched = some marks') (ok : f.Ok m) (zero : α 0 = false)
    (model : ∀ id c, f.other? subject id = some c → Satisfies α c) (broken : ¬Satisfies α base) :
    ∃ β, (∀ v, f.free.get v = true → β v = α v) ∧ Satisfies β own ∧ ∀ id c, f.other? subject id = some c → Satisfies β c := by
  unpack repair at h
  obtain ⟨-, agrees, inW, meets, whole, each⟩ := h
  have agrees : ∀ l ∈ witness, neg l ∉ witness := by simpa using agrees
  have inW : ∀ l ∈ witness, f.free.get (l / 2) = false := by simpa using inW
  let β v := if 2 * v ∈ witness then true else if 2 * v + 1 ∈ witness then false else α v
  have ⟨sets, keeps⟩ : (∀ l ∈ witness, holds β l = true) ∧ ∀ l, neg l ∉ witness → holds α l = true → holds β l = true := by
    clear whole each meets model inW broken
    refine ⟨fun l mem => ?_, fun l => ?_⟩
    · have := agrees l mem; clear agrees
      obtain ⟨v, rfl | rfl⟩ : ∃ v, l = 2 * v ∨ l = 2 * v + 1 := ⟨l / 2, by omega⟩ <;> simp_all [β, neg]
    · clear agrees
      obtain ⟨v, rfl | rfl⟩ : ∃ v, l = 2 * v ∨ l = 2 * v + 1 := ⟨l / 2, by omega⟩ <;> simp +contextual [β, neg]
  have met : ∀ {c : List Lit}, c.any (Std.HashSet.ofList witness).contains = true → Satisfies β c := fun h =>
    let ⟨l, mem, h⟩ := List.any_eq_true.1 h; ⟨l, mem, sets l (by simpa using h)⟩
  refine ⟨β, fun v free => ?_, met meets, fun id c found => ?_⟩
  · have a := inW (2 * v); have b := inW (2 * v + 1)
    simp [show (2 * v + 1) / 2 = v by omega, free] at a b
    simp [β, a, b]
  obtain ⟨l, mem, hl⟩ := model id c found
  by_cases touches : neg l ∈ witness
  case neg => exact ⟨l, mem, keeps l touches hl⟩
  have held : id ∈ f.holders.get (neg l / 2) := by
    simp only [Formula.other?, Option.ite_none_left_eq_some, Option.map_eq_some_iff] at found
    obtain ⟨-, d, found, rfl⟩ := found
    exact neg_var l ▸ ok.held id d found l mem
  obtain ⟨hints, listed⟩ : ∃ hints, (id, hints) ∈ touched := by
    simpa [found, mem] using List.all_eq_true.1 (List.all_eq_true.1 whole _ touches) id held
  obtain ⟨_, _, h⟩ := foldlM_each each _ listed
  simp only [found, Option.bind_some] at h
  split at h
  next meets => exact met meets
  next =>
    obtain ⟨k, mem, hk⟩ := (within_sound h zero model).resolve_left broken
    rw [List.mem_filter] at mem
    exact ⟨k, mem.1, keeps k (by simpa using mem.2) hk⟩

/-- Rule *join*, for one item. -/
def join (s : Sequents) (subject : ClauseId) (q : List Lit) (item : Var × Nat) : Option (List Lit) := do
  let d ← s.get? item.2
  require (d.subject = subject)
  let l ← q.find? (· / 2 == item.1)
  require (d.subspace.contains (neg l))
  let q := q.filter (· != l)
  let more := d.subspace.filter fun k => k != neg l && !q.contains k
  require (more.all fun k => !q.contains (neg k))
  return more ++ q

theorem join_sound {subject q q' item} (h : s.join subject q item = some q') (ok : s.Ok f)
    (first : f.Redundant subject q) : f.Redundant subject q' := by
  unpack join at h
  obtain ⟨d, found, rfl, l, -, -, -, rfl⟩ := h
  intro α zero within
  cases side : holds α l
  · exact ok.get found α zero fun k mem => by have := within k; clear within first; grind
  · exact first α zero fun k mem => by have := within k; clear within first; grind

/-- The subspace that a rule gives to the clause `own`. -/
def subspace (m : Miter) (db : Clauses) (f : Formula) (s : Sequents) (marks : Marks) (subject : ClauseId)
    (own : List Lit) : Rule → Option (Marks × List Lit)
  | .satisfied q => leaf marks q fun marks base => within db f subject marks [] base []
  | .implied q hints => leaf marks q fun marks base => within db f subject marks base [] hints
  | .repair q witness touched => leaf marks q fun marks base => repair m db f subject marks own base witness touched
  | .join first others => do
    let d ← s.get? first
    require (d.subject = subject)
    return (marks, ← others.foldlM (s.join subject) d.subspace)
where leaf (marks : Marks) (q : List Lit) (rule : Marks → List Lit → Option Marks) : Option (Marks × List Lit) := do
  require (db.exist q)
  let (marks, q) := marks.clear.distinct [] q
  require (q.all fun l => l / 2 != 0 && !marks.has (neg l))
  return (← rule marks (q.map neg ++ own), q)

theorem subspace_sound {db marks marks' subject c rule q} (h : subspace m db f s marks subject c.lits rule = some (marks', q))
    (found : f.members.get subject = some c) (formula : f.Ok m) (ok : s.Ok f) : f.Redundant subject q := by
  have whole : ∀ {β}, Satisfies β c.lits → (∀ id d, f.other? subject id = some d → Satisfies β d) → f.members.Model β := by
    intro β own others id d h
    by_cases same : id = subject
    · subst id; cases found.symm.trans h; exact own
    · exact others id _ (by simp [Formula.other?, same, h])
  have leaf : ∀ {given check}, subspace.leaf db c.lits marks given check = some (marks', q) →
      (∀ {a b base α}, check a base = some b → α 0 = false → (∀ id d, f.other? subject id = some d → Satisfies α d) →
        ¬Satisfies α base → ∃ β, (∀ v, f.free.get v = true → β v = α v) ∧ f.members.Model β) → f.Redundant subject q := by
    intro given check h sound α zero within model
    unpack subspace.leaf at h
    obtain ⟨-, -, _, h, -, same⟩ := h
    rw [same] at h
    by_cases own : Satisfies α c.lits
    · exact ⟨α, fun _ _ => rfl, whole own model⟩
    · refine sound h zero model fun ⟨l, mem, hl⟩ => ?_
      rcases List.mem_append.1 mem with mem | mem
      · obtain ⟨k, assumed, rfl⟩ := List.mem_map.1 mem
        simp [within k assumed] at hl
      · exact own ⟨l, mem, hl⟩
  have nothing {α} : ¬Satisfies α [] := by simp [Satisfies]
  cases rule <;> unpack subspace at h
  case satisfied => exact leaf h fun h zero model broken => ((within_sound h zero model).elim nothing broken).elim
  case implied => exact leaf h fun h zero model broken => ((within_sound h zero model).elim broken nothing).elim
  case repair =>
    exact leaf h fun h zero model broken =>
      (repair_sound h formula zero model broken).imp fun _ ⟨same, own, others⟩ => ⟨same, whole own others⟩
  case join =>
    obtain ⟨d, first, rfl, _, joined, -, rfl⟩ := h
    exact foldlM_keeps joined (ok.get first) fun _ _ _ _ h => join_sound h ok

def derive (m : Miter) (db : Clauses) (f : Formula) (s : Sequents) (marks : Marks) (number : Nat) (subject : ClauseId)
    (rule : Rule) : Option (Sequents × Marks) := do
  require (number == s.first + s.valid.size && number < 2 ^ 31 && subject % 2 == 1)
  let c ← f.members.get subject
  let (marks, q) ← subspace m db f s marks subject c.lits rule
  require (s.literals + q.length ≤ 2 ^ 26)
  return ({ s with valid := s.valid.push ⟨q, subject⟩, literals := s.literals + q.length }, marks)

theorem derive_ok {db marks marks' number subject rule} (h : s.derive m db f marks number subject rule = some (s', marks'))
    (formula : f.Ok m) (ok : s.Ok f) : s'.Ok f := by
  unpack derive at h
  obtain ⟨-, c, found, _, q, h, -, rfl, -⟩ := h
  intro d mem
  rcases Array.mem_push.1 mem with mem | rfl
  · exact ok d mem
  · exact ⟨by simp [found], subspace_sound h found formula ok⟩

/-- Rule *retire*. -/
def retire (s : Sequents) (f : Formula) (root : Nat) : Option Formula := do
  let d ← s.get? root
  require (d.subspace = [])
  f.remove .dropped d.subject

theorem retire_ok {root} (h : s.retire f root = some f') (formula : f.Ok m) (ok : s.Ok f) : f'.Ok m := by
  unpack retire at h
  obtain ⟨d, found, empty, h⟩ := h
  refine Formula.remove_ok h formula nofun (fun _ => nofun) fun _ _ α zero model => ?_
  refine ok.get found α zero (by simp [empty]) fun id c h => ?_
  simp only [Formula.other?, Option.ite_none_left_eq_some, Option.map_eq_some_iff] at h
  obtain ⟨other, e, h, rfl⟩ := h
  exact model id e (by simp [other, h])

end Sequents
