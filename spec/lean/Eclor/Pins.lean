import Eclor.Logic

/-! Pins: that the boundary formula leaves a variable one value at most (spec/calculus.md, "Replay"). -/

inductive Part | gate | boundary | dropped
  deriving DecidableEq

/-- A clause of F, which is in M, H or P. -/
structure Member where
  part : Part
  lits : List Lit

/-- F, by the names of its clauses. -/
abbrev Members := Table (Option Member)

/-- The clauses of H. -/
def Members.Boundary (F : Members) (clause : List Lit) : Prop := ∃ id, F.get id = some ⟨.boundary, clause⟩

/-- A pin is a variable and a serial number. It stands while the variable has that number. -/
structure Pins where
  /-- For each variable the number of its pin, or 0. -/
  standing : Table Nat := {}
  serial : Nat := 0
  /-- The pins, standing or not, that have each clause as a leaf, and that join on each variable. -/
  (leafOf joinOf : Table (List (Var × Nat)) := {})
  /-- For the revised and the golden side, a list that has every variable on the cut with no pin. -/
  loose : Table (List Var)
  count : Nat := 0

namespace Pins

def isPinned (p : Pins) (v : Var) : Bool := p.standing.get v != 0

def noneStands (p : Pins) (pins : List (Var × Nat)) : Bool := pins.all fun (v, n) => p.standing.get v != n

structure Ok (m : Miter) (F : Members) (free : Table Bool) (p : Pins) : Prop where
  /-- A pin's leaves and joins decide its variable, and each join is on the other side or an earlier pin. -/
  decides : ∀ v, p.standing.get v ≠ 0 → ∀ α β : Var → Bool, α 0 = false → β 0 = false →
    (∀ id c, (v, p.standing.get v) ∈ p.leafOf.get id → F.get id = some ⟨.boundary, c⟩ → Satisfies α c ∧ Satisfies β c) →
    (∀ y, (v, p.standing.get v) ∈ p.joinOf.get y →
      m.isGolden y ≠ m.isGolden v ∨ (p.standing.get y ≠ 0 ∧ p.standing.get y < p.standing.get v) → α y = β y) →
    α v = β v
  serials : ∀ v, p.standing.get v ≤ p.serial
  loose : ∀ v, free.get v = true → v ≠ 0 → p.standing.get v = 0 → v ∈ p.loose.get (m.isGolden v).toNat

variable {m : Miter} {F F' : Members} {free : Table Bool} {p p' : Pins}

theorem Ok.keep (ok : p.Ok m F free) (kept : ∀ id c, F.get id = some ⟨.boundary, c⟩ →
    F'.get id = some ⟨.boundary, c⟩ ∨ p.noneStands (p.leafOf.get id) = true) : p.Ok m F' free := by
  refine { ok with decides := fun v pinned α β a b leaves => ok.decides v pinned α β a b fun id c mem found => ?_ }
  refine leaves id c mem ((kept id c found).resolve_right fun h => ?_)
  simpa using List.all_eq_true.1 h _ mem

/-- Lemma 2. -/
theorem Ok.agree (ok : p.Ok m F free) {α β : Var → Bool} (a : α 0 = false) (b : β 0 = false) (leader : Bool)
    (models : ∀ c, F.Boundary c → Satisfies α c ∧ Satisfies β c) (same : ∀ v, m.isGolden v = leader → α v = β v)
    (v : Var) (pinned : p.standing.get v ≠ 0) : α v = β v := by
  induction h : p.standing.get v using Nat.strongRecOn generalizing v with | _ n ih =>
  by_cases side : m.isGolden v = leader
  · exact same v side
  · refine ok.decides v pinned α β a b (fun id c _ found => models c ⟨id, found⟩) fun y _ known => ?_
    rcases known with other | ⟨pinned, earlier⟩
    · exact same y (by rw [Bool.eq_not_of_ne other, Bool.eq_not_of_ne side, Bool.not_not])
    · exact ih _ (h ▸ earlier) y pinned rfl

/-- Checks the subtree at the head of `nodes`, on the path that makes `path` false. Gives the nodes after it. -/
def subtree (F : Members) (mayJoin : Var → Bool) (v : Var) : Nat → List Lit → List PinNode → Option (List PinNode)
  | depth + 1, path, .join y :: nodes => do
    require (mayJoin y)
    require (path.all (· / 2 != y))
    let nodes ← subtree F mayJoin v depth (2 * y :: path) nodes
    subtree F mayJoin v depth ((2 * y + 1) :: path) nodes
  | _ + 1, path, .leaf id :: nodes => do
    let c ← F.get id
    require (c.part = .boundary)
    require (c.lits.all (fun l => l == 2 * v || path.contains l) || c.lits.all fun l => l == 2 * v + 1 || path.contains l)
    return nodes
  | _, _, _ => none

theorem subtree_sound {mayJoin v depth path nodes rest} (h : subtree F mayJoin v depth path nodes = some rest)
    {α β : Var → Bool} (leaves : ∀ id c, .leaf id ∈ nodes → F.get id = some ⟨.boundary, c⟩ → Satisfies α c ∧ Satisfies β c)
    (joins : ∀ y, .join y ∈ nodes → mayJoin y = true → α y = β y) :
    rest ⊆ nodes ∧ ((∀ l ∈ path, holds α l = false ∧ holds β l = false) → α v = β v) := by
  induction depth generalizing path nodes rest with
  | zero => simp [subtree] at h
  | succ depth ih =>
    match nodes with
    | [] => simp [subtree] at h
    | .join y :: nodes =>
      unpack subtree at h
      obtain ⟨may, -, middle, low, high⟩ := h
      have low := ih low (fun id c mem => leaves id c (.tail _ mem)) fun y mem => joins y (.tail _ mem)
      have high := ih high (fun id c mem => leaves id c (.tail _ (low.1 mem))) fun y mem => joins y (.tail _ (low.1 mem))
      have same := joins y (.head _) may
      refine ⟨fun _ mem => .tail _ (low.1 (high.1 mem)), fun onPath => ?_⟩
      cases value : β y
      · exact low.2 (List.forall_mem_cons.2 ⟨by simp [same, value], onPath⟩)
      · exact high.2 (List.forall_mem_cons.2 ⟨by simp [same, value], onPath⟩)
    | .leaf id :: nodes =>
      unpack subtree at h
      obtain ⟨⟨part, c⟩, found, rfl, unit, rfl⟩ := h
      obtain ⟨⟨a, ma, ha⟩, b, mb, hb⟩ := leaves id c (.head _) found
      refine ⟨fun _ => .tail _, fun onPath => ?_⟩
      simp only [Bool.or_eq_true, List.all_eq_true, beq_iff_eq, List.contains_iff_mem] at unit
      rcases unit with unit | unit
      all_goals
        obtain rfl := (unit a ma).resolve_right fun h => by simp [onPath a h] at ha
        obtain rfl := (unit b mb).resolve_right fun h => by simp [onPath b h] at hb
        simp at ha hb; rw [ha, hb]

/-- Rule *pin*. -/
def pin (m : Miter) (F : Members) (free : Table Bool) (goldenLeads : Bool) (p : Pins) (v : Var)
    (tree : List PinNode) : Option Pins := do
  require (free.get v && v != 0 && m.isGolden v != goldenLeads)
  require (!p.isPinned v)
  let mayJoin y := free.get y && (m.isGolden y != m.isGolden v || p.isPinned y)
  let rest ← subtree F mayJoin v tree.length [0] tree
  require rest.isEmpty
  let n := p.serial + 1
  return { p with
    standing := p.standing.set v n, serial := n, count := p.count + 1
    leafOf := p.leafOf.note (v, n) (tree.filterMap fun | .leaf id => some id | _ => none)
    joinOf := p.joinOf.note (v, n) (tree.filterMap fun | .join y => some y | _ => none) }

theorem pin_ok {leader v tree} (h : p.pin m F free leader v tree = some p') (ok : p.Ok m F free) : p'.Ok m F free := by
  unpack pin at h
  obtain ⟨-, unpinned, rest, checked, -, rfl⟩ := h
  have unpinned : p.standing.get v = 0 := by simpa [isPinned] using unpinned
  have serials := ok.serials
  refine ⟨fun u pinned α β a b leaves joins => ?_, by grind, by have := ok.loose; grind⟩
  simp only [Table.get_set, Table.mem_note, List.mem_filterMap] at pinned leaves joins
  by_cases new : u = v
  · subst u
    refine (subtree_sound checked (fun id c mem => leaves id c (.inr ⟨by simp, _, mem, rfl⟩))
      fun y mem may => joins y (.inr ⟨by simp, _, mem, rfl⟩) ?_).2 (by simp [a, b])
    have := serials y
    clear leaves joins; grind [isPinned]
  · simp only [new, if_false] at pinned leaves joins
    refine ok.decides u pinned α β a b (fun id c mem => leaves id c (.inl mem)) fun y mem known => joins y (.inl mem) ?_
    clear leaves joins; grind

def loosen (m : Miter) (p : Pins) (v : Var) : Pins := { p with loose := p.loose.note v [(m.isGolden v).toNat] }

def release (m : Miter) (must : Bool) (p : Pins) (v : Var) : Option Pins :=
  if p.isPinned v then some (loosen m { p with standing := p.standing.set v 0, count := p.count - 1 } v)
  else if must then none else some p

/-- Parts 3 and 4 of the rule *cut*. -/
def unpin (m : Miter) (p : Pins) (unpin leave : List Var) : Option Pins := do
  let p ← unpin.foldlM (release m true) p
  let p ← leave.foldlM (release m false) p
  require ((unpin ++ leave).all fun v => p.noneStands (p.joinOf.get v))
  return p

theorem unpin_ok {us ls} (h : p.unpin m us ls = some p') (ok : p.Ok m F free) : p'.Ok m F free := by
  unpack unpin at h
  obtain ⟨p1, first, p2, second, unused, rfl⟩ := h
  let P (q : Pins) := q.leafOf = p.leafOf ∧ q.joinOf = p.joinOf ∧ q.serial = p.serial ∧
    (∀ v, q.standing.get v = p.standing.get v ∨ (q.standing.get v = 0 ∧ v ∈ us ++ ls)) ∧
    ∀ v, free.get v = true → v ≠ 0 → q.standing.get v = 0 → v ∈ q.loose.get (m.isGolden v).toNat
  have round : ∀ {must} q v q', v ∈ us ++ ls → release m must q v = some q' → P q → P q' := by
    intro must q v q' mem h ⟨a, b, c, d, e⟩
    unfold release at h
    split at h
    · cases h; exact ⟨a, b, c, by grind [loosen], by grind [loosen]⟩
    · split at h <;> cases h; exact ⟨a, b, c, d, e⟩
  have one : P p1 := foldlM_keeps first ⟨rfl, rfl, rfl, fun _ => .inl rfl, ok.loose⟩
    fun q v q' mem => round q v q' (List.mem_append_left _ mem)
  obtain ⟨leafOf, joinOf, serial, standing, loose⟩ : P p2 := foldlM_keeps second one
    fun q v q' mem => round q v q' (List.mem_append_right _ mem)
  refine ⟨fun v pinned α β a b leaves joins => ?_, fun v => by have := ok.serials v; have := standing v; omega, loose⟩
  have same := (standing v).resolve_right fun h => pinned h.1
  refine ok.decides v (same ▸ pinned) α β a b (leafOf ▸ same ▸ leaves) fun y mem known => ?_
  rw [← same, ← joinOf] at mem
  refine joins y mem ?_
  rcases standing y with kept | ⟨-, ended⟩
  · rwa [kept, same]
  · simpa using List.all_eq_true.1 (List.all_eq_true.1 unused y ended) _ mem

end Pins
