import Eclor.Clauses
import Eclor.Pins

/-! The formula F and the cut, and that an exact cut's H is a boundary formula (spec/calculus.md, "The formula F"
and "Cuts"). -/

structure Formula where
  members : Members
  /-- For each variable, the clauses that mention it and are in F, or have been. -/
  holders : Table (List ClauseId)
  /-- The cut, and the constant. -/
  free : Table Bool
  /-- Every clause of P is here. -/
  dropped : List ClauseId := []
  window : Nat
  exact : Bool := true
  pins : Pins

def Members.Model (F : Members) (α : Var → Bool) : Prop := ∀ id c, F.get id = some c → Satisfies α c.lits

/-- The levels on the cut are *real*: one input vector gives them in both circuits. -/
def Miter.Real (m : Miter) (free : Table Bool) (α : Var → Bool) : Prop :=
  ∃ x, ∀ v, free.get v = true → m.value x x v = α v

namespace Formula

structure Ok (m : Miter) (f : Formula) : Prop where
  zero : f.free.get 0 = true
  old : ∀ v, f.free.get v = true → v < m.size
  held : ∀ id c, f.members.get id = some c → ∀ l ∈ c.lits, id ∈ f.holders.get (l / 2)
  onCut : ∀ id c, f.members.get id = some ⟨.boundary, c⟩ → ∀ l ∈ c, f.free.get (l / 2) = true
  implied : ∀ id c, f.members.get id = some ⟨.boundary, c⟩ → ∀ x, Satisfies (m.value x x) c
  gates : ∀ id c, f.members.get id = some ⟨.gate, c⟩ → ∀ g r, Satisfies (m.value g r) c
  listed : ∀ id c, f.members.get id = some ⟨.dropped, c⟩ → id ∈ f.dropped
  /-- With no window, a model of M has reachable levels on the cut. -/
  reachable : f.window = 0 → ∀ α, α 0 = false → (∀ id c, f.members.get id = some ⟨.gate, c⟩ → Satisfies α c) →
    ∃ g r, ∀ v, f.free.get v = true → m.value g r v = α v
  /-- Invariant 3, in a form that lasts while a cut is open. -/
  real : f.window = 0 → f.exact = true → ∀ α, α 0 = false → f.members.Model α → m.Real f.free α
  pins : f.pins.Ok m f.members f.free

/-- If the cut is exact, its H is a boundary formula. -/
def Closed (m : Miter) (f : Formula) : Prop :=
  f.exact = true → m.IsBoundaryFormula (f.free.get · = true) f.members.Boundary

variable {m : Miter} {f f' : Formula}

theorem Ok.boundary (ok : f.Ok m)
    (real : ∀ g r, (∀ c, f.members.Boundary c → Satisfies (m.value g r) c) → m.Real f.free (m.value g r)) :
    m.IsBoundaryFormula (f.free.get · = true) f.members.Boundary :=
  ⟨fun c ⟨id, found⟩ => ok.onCut id c found, fun g r => ⟨real g r, fun ⟨x, same⟩ c ⟨id, found⟩ =>
    (ok.implied id c found x).congr fun l mem => same _ (ok.onCut id c found l mem)⟩⟩

/-- Cut 0: the inputs, with H = EQ. -/
def start (m : Miter) (window : Nat) : Formula where
  members := .ofFn (4 * m.inputs) fun id => if id % 2 = 1 then some ⟨.boundary, eqClause m.inputs (id / 2)⟩ else none
  holders := .ofFn (1 + 2 * m.inputs) fun v =>
    let i := if v ≤ m.inputs then v - 1 else v - 1 - m.inputs
    [4 * i + 1, 4 * i + 3]
  free := .ofFn (1 + 2 * m.inputs) fun _ => true
  window
  pins := { loose := .ofFn 2 fun _ => List.range (1 + 2 * m.inputs) }

theorem start_ok (m : Miter) (window : Nat) : (start m window).Ok m ∧ (start m window).Closed m := by
  have member : ∀ id c, (start m window).members.get id = some c ↔
      id < 4 * m.inputs ∧ id % 2 = 1 ∧ c = ⟨.boundary, eqClause m.inputs (id / 2)⟩ := by grind [start]
  have free : ∀ v, (start m window).free.get v = true ↔ v ≤ 2 * m.inputs := by grind [start]
  have reach : ∀ α : Var → Bool, α 0 = false → ∀ v ≤ 2 * m.inputs,
      m.value (fun i => α (1 + i)) (fun i => α (1 + m.inputs + i)) v = α v := by
    intro α zero v low; rw [Miter.value_input _ _ low]; grind
  have real : ∀ α : Var → Bool, α 0 = false → (∀ c, (start m window).members.Boundary c → Satisfies α c) →
      m.Real (start m window).free α := by
    intro α zero model
    have same : m.SameInputs α := sameInputs_iff.2 fun n low => model _ ⟨2 * n + 1, (member _ _).2 (by grind)⟩
    refine ⟨fun i => α (1 + i), fun v low => ?_⟩
    rw [free] at low
    have := same (v - 1 - m.inputs)
    rw [Miter.value_input _ _ low]; clear member reach model free; grind
  have ok : (start m window).Ok m := by
    refine ⟨by simp [free], by grind [Miter.size], ?_, ?_, ?_, by simp [member], by simp [member],
      fun _ α zero _ => ⟨_, _, fun v h => reach α zero v ((free v).1 h)⟩,
      fun _ _ α zero model => real α zero fun c ⟨id, h⟩ => model id _ h, by simp [start], by simp [start], ?_⟩
    all_goals clear real reach
    · intro id c h l mem
      obtain ⟨_, _, rfl⟩ := (member _ _).1 h
      clear member free h
      simp only [start, Table.get_ofFn, eqClause] at mem ⊢; grind
    · intro id c h l mem
      obtain ⟨_, _, ⟨⟩⟩ := (member _ _).1 h
      rw [free]; clear member free h
      simp only [eqClause] at mem; grind
    · intro id c h x
      obtain ⟨_, _, ⟨⟩⟩ := (member _ _).1 h
      exact sameInputs_iff.1 (Miter.value_same x) _ (by omega)
    · intro v h _ _
      have := (free v).1 h
      simp [start, Bool.toNat_lt]; omega
  exact ⟨ok, fun _ => ok.boundary fun g r => real _ (by simp)⟩

/-- A clause joins F. -/
def add (f : Formula) (id : ClauseId) (c : Member) : Option Formula := do
  require (f.members.get id).isNone
  return { f with members := f.members.set id (some c), holders := f.holders.note id (c.lits.map (· / 2)) }

theorem add_eq {id c} (h : f.add id c = some f') : f.members.get id = none ∧
    f' = { f with members := f.members.set id (some c), holders := f.holders.note id (c.lits.map (· / 2)) } := by
  unpack add, Option.isNone_iff_eq_none at h; exact ⟨h.1, h.2.symm⟩

theorem add_ok {id part c} (h : f.add id ⟨part, c⟩ = some f') (ok : f.Ok m)
    (fits : (part = .gate ∧ ∀ g r, Satisfies (m.value g r) c) ∨
      (part = .boundary ∧ (∀ l ∈ c, f.free.get (l / 2) = true) ∧ ∀ x, Satisfies (m.value x x) c)) : f'.Ok m := by
  obtain ⟨empty, rfl⟩ := add_eq h
  clear h
  have kept : ∀ i d, f.members.get i = some d → (f.members.set id (some ⟨part, c⟩)).get i = some d := by grind
  exact { ok with
    held := by have := ok.held; clear fits kept; grind
    onCut := by have := ok.onCut; clear kept; grind
    implied := by have := ok.implied; clear kept; grind
    gates := by have := ok.gates; clear kept; grind
    listed := by have := ok.listed; clear kept; grind
    reachable := fun w α zero model => ok.reachable w α zero fun i d h => model i d (kept _ _ h)
    real := fun w e α zero model => ok.real w e α zero fun i d h => model i d (kept _ _ h)
    pins := ok.pins.keep fun i d h => .inl (kept _ _ h) }

/-- Rule *bound*. -/
def bound (db : Clauses) (f : Formula) (id : ClauseId) : Option Formula := do
  let c ← db.stored? id
  require (c.lits.all fun l => f.free.get (l / 2))
  f.add id ⟨.boundary, c.lits⟩

theorem bound_ok {db id} (h : f.bound db id = some f') (wf : m.WellFormed) (clauses : db.Ok m) (ok : f.Ok m) : f'.Ok m := by
  unpack bound, List.all_eq_true at h
  obtain ⟨c, found, onCut, h⟩ := h
  exact add_ok h ok (.inr ⟨rfl, onCut, clauses.true_on wf found fun l mem => ok.old _ (onCut l mem)⟩)

/-- Part 1 of the rule *cut*, for one gate. -/
def enter (m : Miter) (f : Formula) (v : Var) : Option Formula := do
  let (a, b) ← m.gate? v
  require (f.free.get (a / 2) && f.free.get (b / 2))
  let f ← f.add (6 * v) ⟨.gate, Miter.gateClause v a b 0⟩
  let f ← f.add (6 * v + 2) ⟨.gate, Miter.gateClause v a b 1⟩
  let f ← f.add (6 * v + 4) ⟨.gate, Miter.gateClause v a b 2⟩
  return { f with free := f.free.set v true, pins := f.pins.loosen m v }

theorem enter_ok {v} (h : f.enter m v = some f') (wf : m.WellFormed) (ok : f.Ok m) : f'.Ok m := by
  unpack enter, Bool.and_eq_true at h
  obtain ⟨a, b, gate, operands, f1, h1, f2, h2, f3, h3, rfl⟩ := h
  have valid k g r := Miter.gateClause_iff.1 ((Miter.value_obeys wf.ordered g r).gate gate) k
  have ok := add_ok h3 (add_ok h2 (add_ok h1 ok (.inl ⟨rfl, valid 0⟩)) (.inl ⟨rfl, valid 1⟩)) (.inl ⟨rfl, valid 2⟩)
  have ⟨free, there⟩ : f3.free = f.free ∧ ∀ k, ∃ id, f3.members.get id = some ⟨.gate, Miter.gateClause v a b k⟩ := by
    obtain ⟨-, rfl⟩ := add_eq h3; obtain ⟨-, rfl⟩ := add_eq h2; obtain ⟨-, rfl⟩ := add_eq h1
    exact ⟨rfl, fun | 0 => ⟨6 * v, by simp⟩ | 1 => ⟨6 * v + 2, by simp⟩ | _ + 2 => ⟨6 * v + 4, by simp [Miter.gateClause]⟩⟩
  rw [← free] at operands
  clear h1 h2 h3 valid free
  have extend : ∀ {α g r}, (∀ id c, f3.members.get id = some ⟨.gate, c⟩ → Satisfies α c) →
      (∀ u, f3.free.get u = true → m.value g r u = α u) → ∀ u, (f3.free.set v true).get u = true → m.value g r u = α u := by
    intro α g r model same u onCut
    by_cases new : u = v
    · rw [new, (Miter.value_obeys wf.ordered g r).gate gate, holds_congr (same _ operands.1), holds_congr (same _ operands.2)]
      exact (Miter.gateClause_iff.2 fun k => (there k).elim fun id h => model id _ h).symm
    · exact same u (by simpa [new] using onCut)
  exact { ok with
    zero := by simp [ok.zero]
    old := by have := ok.old; have := Miter.gate_range gate; clear extend there; grind
    onCut := fun id c h l mem => by simp [ok.onCut id c h l mem]
    reachable := fun w α zero model => let ⟨g, r, same⟩ := ok.reachable w α zero model; ⟨g, r, extend model same⟩
    real := fun w e α zero model => (ok.real w e α zero model).imp fun _ => extend fun id _ => model id _
    pins := { ok.pins with loose := by have := ok.pins.loose; clear extend there; grind [Pins.loosen] } }

/-- The same under a window so short that the gate's clauses never join F. -/
def pass (m : Miter) (f : Formula) (v : Var) : Option Formula := do
  let operands ← m.gate? v
  require (f.window ≠ 0)
  require (f.free.get (operands.1 / 2) && f.free.get (operands.2 / 2))
  return { f with free := f.free.set v true, pins := f.pins.loosen m v }

theorem pass_ok {v} (h : f.pass m v = some f') (ok : f.Ok m) : f'.Ok m := by
  unpack pass at h
  obtain ⟨_, _, gate, windowed, -, rfl⟩ := h
  exact { ok with
    zero := by simp [ok.zero]
    old := by have := ok.old; have := Miter.gate_range gate; grind
    onCut := fun id c h l mem => by simp [ok.onCut id c h l mem]
    reachable := (absurd · windowed)
    real := (absurd · windowed)
    pins := { ok.pins with loose := by have := ok.pins.loose; grind [Pins.loosen] } }

/-- A clause leaves F. -/
def remove (f : Formula) (part : Part) (id : ClauseId) : Option Formula := do
  let c ← f.members.get id
  require (c.part = part)
  return { f with members := f.members.set id none }

theorem remove_eq {part id} (h : f.remove part id = some f') :
    (∃ c, f.members.get id = some ⟨part, c⟩) ∧ f' = { f with members := f.members.set id none } := by
  unpack remove at h
  obtain ⟨c, found, rfl, rfl⟩ := h
  exact ⟨⟨_, found⟩, rfl⟩

/-- A clause of M may leave under a window, and one of P if it is redundant or the cut is not exact. -/
theorem remove_ok {part id} (h : f.remove part id = some f') (ok : f.Ok m) (notH : part ≠ .boundary)
    (notM : f.window = 0 → part ≠ .gate)
    (redundant : f.window = 0 → f.exact = true → ∀ α, α 0 = false → Members.Model (f.members.set id none) α →
      ∃ β, (∀ v, f.free.get v = true → β v = α v) ∧ f.members.Model β) : f'.Ok m := by
  obtain ⟨⟨c, found⟩, rfl⟩ := remove_eq h
  have was : ∀ {i d}, (f.members.set id none).get i = some d → f.members.get i = some d := by clear redundant; grind
  exact { ok with
    held := fun i d h => ok.held i d (was h)
    onCut := fun i d h => ok.onCut i d (was h)
    implied := fun i d h => ok.implied i d (was h)
    gates := fun i d h => ok.gates i d (was h)
    listed := fun i d h => ok.listed i d (was h)
    reachable := fun w α zero model => ok.reachable w α zero fun i d h => model i d (by clear redundant model; grind)
    real := fun w e α zero model =>
      let ⟨β, same, model⟩ := redundant w e α zero model
      (ok.real w e β ((same 0 ok.zero).trans zero) model).imp fun _ real v h => (real v h).trans (same v h)
    pins := ok.pins.keep fun i d h => .inl (by clear redundant; grind) }

/-- Part 2 of the rule *cut*, for one clause. -/
def forget (f : Formula) (id : ClauseId) : Option Formula := do
  require (f.window ≠ 0)
  f.remove .gate id

theorem forget_ok {id} (h : f.forget id = some f') (ok : f.Ok m) : f'.Ok m := by
  unpack forget at h
  exact remove_ok h.2 ok nofun (absurd · h.1) (absurd · h.1)

/-- Part 6 of the rule *cut*, for one clause. -/
def drop (f : Formula) (id : ClauseId) : Option Formula := do
  let c ← f.members.get id
  require (c.part = .boundary)
  require (f.pins.noneStands (f.pins.leafOf.get id))
  return { f with members := f.members.set id (some ⟨.dropped, c.lits⟩), dropped := id :: f.dropped }

theorem drop_ok {id} (h : f.drop id = some f') (ok : f.Ok m) : f'.Ok m := by
  unpack drop at h
  obtain ⟨⟨part, c⟩, found, rfl, unused, rfl⟩ := h
  exact { ok with
    held := fun i d h => by have := ok.held i d; have := ok.held id _ found; grind
    onCut := fun i d h => ok.onCut i d (by grind)
    implied := fun i d h => ok.implied i d (by grind)
    gates := fun i d h => ok.gates i d (by grind)
    listed := by have := ok.listed; grind
    reachable := fun w α zero model => ok.reachable w α zero fun i d h => model i d (by clear model; grind)
    real := fun w e α zero model => ok.real w e α zero fun i d h => by
      have := model i; clear model
      by_cases same : i = id <;> simp_all
      subst h; exact this
    pins := ok.pins.keep (by grind) }

/-- Part 7 of the rule *cut*, for one variable. `Needed` has its other condition. -/
def leave (f : Formula) (v : Var) : Option Formula := do
  require (f.free.get v && v != 0)
  require ((f.holders.get v).all fun id => (f.members.get id).all fun c => c.part != .boundary || c.lits.all (· / 2 != v))
  return { f with free := f.free.set v false }

theorem leave_ok {v} (h : f.leave v = some f') (ok : f.Ok m) : f'.Ok m := by
  unpack leave at h
  obtain ⟨notZero, unused, rfl⟩ := h
  have was : ∀ {u}, (f.free.set v false).get u = true → f.free.get u = true := by simp
  exact { ok with
    zero := by have := ok.zero; clear unused; grind
    old := fun u h => ok.old u (was h)
    onCut := fun id c found l mem => by
      have : l / 2 ≠ v := fun same => by
        have := List.all_eq_true.1 unused id (same ▸ ok.held id _ found l mem)
        simp [found] at this; exact this l mem same
      simp [this, ok.onCut id c found l mem]
    reachable := fun w α zero model => let ⟨g, r, same⟩ := ok.reachable w α zero model; ⟨g, r, fun u h => same u (was h)⟩
    real := fun w e α zero model => (ok.real w e α zero model).imp fun _ same u h => same u (was h)
    pins := { ok.pins with loose := fun u h => ok.pins.loose u (was h) } }

def isDropped (f : Formula) (id : ClauseId) : Bool := (f.members.get id).any (·.part = .dropped)

/-- Rule *close*. -/
def close (f : Formula) : Option Formula := do
  require (f.dropped.all fun id => !f.isDropped id)
  return { f with dropped := [], exact := f.exact && f.window == 0 }

theorem close_ok (h : f.close = some f') (ok : f.Ok m) : f'.Ok m ∧ f'.Closed m := by
  unpack close at h
  obtain ⟨retired, rfl⟩ := h
  have empty : ∀ id c, f.members.get id ≠ some ⟨.dropped, c⟩ := fun id c found => by
    simpa [isDropped, found] using List.all_eq_true.1 retired id (ok.listed id c found)
  refine ⟨{ ok with listed := fun id c h => absurd h (empty id c), real := fun w e => ok.real w (by simp_all) }, fun e => ?_⟩
  simp only [Bool.and_eq_true, beq_iff_eq] at e
  refine ok.boundary fun g r model => ok.real e.2 e.1 _ (by simp) fun
    | id, ⟨.gate, c⟩, h => ok.gates id c h g r
    | id, ⟨.boundary, c⟩, h => model c ⟨id, h⟩
    | id, ⟨.dropped, c⟩, h => absurd h (empty id c)

/-- Rule *replay*. -/
def replay (m : Miter) (goldenLeads : Bool) (f : Formula) : Option Formula := do
  let f ← (f.dropped.filter f.isDropped).foldlM (·.remove .dropped) { f with exact := false }
  let f ← f.close
  require ((f.pins.loose.get (!goldenLeads).toNat).all fun v =>
    !f.free.get v || v == 0 || m.isGolden v == goldenLeads || f.pins.isPinned v)
  return { f with exact := true, pins := { f.pins with loose := f.pins.loose.set (!goldenLeads).toNat [] } }

theorem replay_ok {leader} (h : f.replay m leader = some f') (wf : m.WellFormed) (ok : f.Ok m) :
    f'.Ok m ∧ f'.Closed m := by
  unpack replay at h
  obtain ⟨f1, removed, f2, closed, pinned, rfl⟩ := h
  have ⟨ok, _⟩ : f1.Ok m ∧ f1.exact = false := foldlM_keeps (P := fun f => f.Ok m ∧ f.exact = false) removed
    ⟨{ ok with real := nofun }, rfl⟩ fun f id f' _ h ⟨ok, e⟩ =>
      ⟨remove_ok h ok nofun (fun _ => nofun) (by simp [e]), by rw [(remove_eq h).2]; exact e⟩
  have ok := (close_ok closed ok).1
  have pinned : ∀ v, f2.free.get v = true → v ≠ 0 → m.isGolden v = !leader → f2.pins.standing.get v ≠ 0 := by
    intro v free notZero side no
    simpa [free, notZero, side, Pins.isPinned, no] using
      List.all_eq_true.1 pinned v (side ▸ ok.pins.loose v free notZero no)
  have real : ∀ g r, (∀ c, f2.members.Boundary c → Satisfies (m.value g r) c) → m.Real f2.free (m.value g r) := by
    refine fun g r model => ⟨if leader then g else r, fun v free => ?_⟩
    have led v side := (Miter.value_side wf g r leader v side).symm
    by_cases zero : v = 0
    · simp [zero]
    by_cases side : m.isGolden v = leader
    · exact led v side
    · exact ok.pins.agree (by simp) (by simp) leader (fun c h => ⟨h.elim fun id h => ok.implied id c h _, model c h⟩)
        led v (pinned v free zero (Bool.eq_not_of_ne side))
  refine ⟨{ ok with real := fun w _ α zero model => ?_, pins := { ok.pins with loose := fun v free zero no => ?_ } },
    fun _ => ok.boundary real⟩
  · obtain ⟨g, r, same⟩ := ok.reachable w α zero fun id _ => model id _
    refine (real g r fun c ⟨id, h⟩ => ?_).imp fun _ real v h => (real v h).trans (same v h)
    exact (model id _ h).congr fun l mem => (same _ (ok.onCut id c h l mem)).symm
  · have side : m.isGolden v = leader := by simpa using fun side => pinned v free zero side no
    have := ok.pins.loose v free zero no
    cases leader <;> simpa [side] using this

end Formula
