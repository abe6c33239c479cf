import Eclor.Conclusions
import Eclor.Needed
import Eclor.Sequents
import Eclor.Word

/-! The checker for two circuits: which rule each step calls, and when it may (spec/calculus.md, "The order of
steps"). -/

structure Kernel where
  db : Clauses
  formula : Formula
  needed : Needed
  /-- Whether F has the clauses of gates. Without them the checker is faster, but refuses D-sequents. -/
  hasGates : Bool
  sequents : Sequents := {}
  /-- Room for propagation. It holds nothing between steps. -/
  marks : Marks := .empty
  slices : Array (List Var) := #[]
  isOpen : Bool := false
  goldenLeads : Bool := true
  verdicts : Table (Option Verdict) := {}

def Verdict.IsTrue (m : Miter) (point : Lit × Lit) : Verdict → Prop
  | .equivalent => m.Equivalent point
  | .different => m.Different point
  | .undecided => True

namespace Kernel

/-- With no window given, F will have no gates. -/
def start (m : Miter) (window : Option Nat) : Option Kernel := do
  require m.isWellFormed
  return { db := .start m, formula := .start m (window.getD 1), needed := .start m, hasGates := window.isSome }

def reach (m : Miter) (hasGates : Bool) (f : Formula) (v : Var) : Option Formula :=
  if hasGates then f.enter m v else f.pass m v

/-- Rule *cut*. No closure here may hold `k`, or each cut would copy its tables. -/
def cut (m : Miter) (k : Kernel) (goldenLeads : Bool) (enter leave unpin : List Var) (drop : List ClauseId) :
    Option Kernel := do
  let needed ← enter.foldlM (Needed.enter m) k.needed
  let f ← enter.foldlM (reach m k.hasGates) k.formula
  let slices := if k.hasGates && f.window != 0 then k.slices.push enter else k.slices
  let old := if f.window < slices.size then slices.getD (slices.size - 1 - f.window) [] else []
  let f ← (old.flatMap fun v => [6 * v, 6 * v + 2, 6 * v + 4]).foldlM Formula.forget f
  let pins ← f.pins.unpin m unpin leave
  require (goldenLeads == k.goldenLeads || pins.count == 0)
  let f ← drop.foldlM Formula.drop { f with pins }
  require (leave.all (needed.readers.get · == 0))
  let formula ← leave.foldlM Formula.leave f
  return { k with formula, needed, slices, goldenLeads, sequents := k.sequents.lapse, isOpen := true }

/-- Gives an open point a verdict. The caller must justify it. -/
def conclude (m : Miter) (k : Kernel) (index : Nat) (verdict : Verdict) : Option Kernel := do
  let point ← m.points[index]?
  require (!k.isOpen && (k.verdicts.get index).isNone)
  return { k with verdicts := k.verdicts.set index (some verdict), needed := k.needed.release m point }

def step (m : Miter) (k : Kernel) : Step → Option Kernel
  | .derive number clause hints => do
    let (db, marks) ← k.db.derive k.marks number clause hints
    return { k with db, marks }
  | .delete ids => do
    require (ids.all fun id => (k.formula.members.get id).isNone)
    return { k with db := ← ids.foldlM Clauses.delete k.db }
  | .define a b => return { k with db := ← k.db.define a b }
  | .word number bits equalities rewrites => return { k with db := ← k.db.word number bits equalities rewrites }
  | .cut goldenLeads enter leave unpin drop => do
    require (!k.isOpen)
    k.cut m goldenLeads enter leave unpin drop
  | .bound ids => do
    require k.isOpen
    return { k with formula := ← ids.foldlM (Formula.bound k.db) k.formula }
  | .sequent number subject rule => do
    require (k.isOpen && k.hasGates)
    let (sequents, marks) ← k.sequents.derive m k.db k.formula k.marks number subject rule
    return { k with sequents, marks }
  | .retire root => do
    require k.isOpen
    return { k with formula := ← k.sequents.retire k.formula root, sequents := k.sequents.lapse }
  | .pin v tree => do
    require k.isOpen
    let pins ← k.formula.pins.pin m k.formula.members k.formula.free k.goldenLeads v tree
    return { k with formula := { k.formula with pins } }
  | .close => do
    require k.isOpen
    return { k with formula := ← k.formula.close, sequents := k.sequents.lapse, isOpen := false }
  | .replay => do
    require k.isOpen
    return { k with formula := ← k.formula.replay m k.goldenLeads, sequents := k.sequents.lapse, isOpen := false }
  | .equivalent index first second => do
    require (m.points[index]?.any (equivalent k.db k.formula first second))
    k.conclude m index .equivalent
  | .different words points => do
    require (!points.isEmpty && words.size == m.inputs)
    let lanes := m.underEq words
    points.foldlM (init := k) fun k (index, lane) => do
      require (m.points[index]?.any (Lanes.differ lanes · lane))
      k.conclude m index .different
  | .beta index values => do
    require (!k.isOpen)
    require (m.points[index]?.any (beta m k.formula values))
    k.conclude m index .different
  | .undecided points => do
    require (!k.isOpen)
    points.foldlM (·.conclude m · .undecided) k
  | .simulate .. | .induct .. => none

/-- The end mark: the verdict of each point. -/
def finish (m : Miter) (k : Kernel) : Option (Array Verdict) := do
  require (!k.isOpen && m.points.size.all fun index _ => (k.verdicts.get index).isSome)
  return .ofFn (n := m.points.size) fun index => (k.verdicts.get index).getD .undecided

structure Ok (m : Miter) (k : Kernel) : Prop where
  wf : m.WellFormed
  db : k.db.Ok m
  formula : k.formula.Ok m
  sequents : k.sequents.Ok k.formula
  closed : k.isOpen = false → k.formula.Closed m
  verdicts : ∀ index point verdict, m.points[index]? = some point → k.verdicts.get index = some verdict →
    verdict.IsTrue m point

variable {m : Miter} {k k' : Kernel}

theorem start_ok {window} (h : start m window = some k) : k.Ok m := by
  unpack start at h
  obtain ⟨wf, rfl⟩ := h
  have wf := Miter.wellFormed wf
  have f := Formula.start_ok m (window.getD 1)
  exact ⟨wf, Clauses.start_ok wf, f.1, by simp [Sequents.Ok], fun _ => f.2, by simp⟩

theorem cut_ok {leader enter leave unpin drop} (h : k.cut m leader enter leave unpin drop = some k') (ok : k.Ok m) :
    k'.Ok m := by
  unpack cut at h
  obtain ⟨_, -, f1, entered, f2, forgotten, pins, unpinned, -, f3, dropped, -, f4, left, rfl⟩ := h
  have good := foldlM_keeps entered ok.formula fun _ _ _ _ h => by
    unfold reach at h
    split at h
    · exact Formula.enter_ok h ok.wf
    · exact Formula.pass_ok h
  have good := foldlM_keeps forgotten good fun _ _ _ _ => Formula.forget_ok
  have good := foldlM_keeps (P := Formula.Ok m) dropped { good with pins := Pins.unpin_ok unpinned good.pins }
    fun _ _ _ _ => Formula.drop_ok
  have good := foldlM_keeps left good fun _ _ _ _ => Formula.leave_ok
  exact { ok with formula := good, sequents := Sequents.lapse_ok, closed := nofun }

theorem conclude_ok {index verdict} (h : k.conclude m index verdict = some k') (ok : k.Ok m)
    (justified : ∀ point, m.points[index]? = some point → verdict.IsTrue m point) : k'.Ok m := by
  unpack conclude at h
  obtain ⟨_, _, -, -, rfl⟩ := h
  refine { ok with verdicts := fun i point v found h => ?_ }
  simp only [Table.get_set] at h
  split at h
  · cases h; subst i; exact justified _ found
  · exact ok.verdicts i point v found h

theorem step_ok {s} (h : k.step m s = some k') (ok : k.Ok m) : k'.Ok m := by
  cases s <;> unpack step at h
  case derive => obtain ⟨_, _, h, rfl⟩ := h; exact { ok with db := Clauses.derive_ok h ok.db }
  case delete =>
    obtain ⟨-, _, h, rfl⟩ := h
    exact { ok with db := foldlM_keeps h ok.db fun _ _ _ _ => Clauses.delete_ok }
  case define => obtain ⟨_, h, rfl⟩ := h; exact { ok with db := Clauses.define_ok h ok.db }
  case word => obtain ⟨_, h, rfl⟩ := h; exact { ok with db := Clauses.word_ok h ok.db }
  case cut => exact cut_ok h.2 ok
  case bound =>
    obtain ⟨isOpen, f, h, rfl⟩ := h
    have good := foldlM_keeps (P := fun f => f.Ok m ∧ k.sequents.Ok f) h ⟨ok.formula, ok.sequents⟩
      fun _ _ _ _ h good => ⟨Formula.bound_ok h ok.wf ok.db good.1, good.2.bound h⟩
    exact { ok with formula := good.1, sequents := good.2, closed := by simp [isOpen] }
  case sequent =>
    obtain ⟨-, _, _, h, rfl⟩ := h
    exact { ok with sequents := Sequents.derive_ok h ok.formula ok.sequents }
  case retire =>
    obtain ⟨isOpen, _, h, rfl⟩ := h
    exact { ok with
      formula := Sequents.retire_ok h ok.formula ok.sequents, sequents := Sequents.lapse_ok, closed := by simp [isOpen] }
  case pin =>
    obtain ⟨-, _, h, rfl⟩ := h
    exact { ok with formula := { ok.formula with pins := Pins.pin_ok h ok.formula.pins } }
  case close =>
    obtain ⟨-, _, h, rfl⟩ := h
    have good := Formula.close_ok h ok.formula
    exact { ok with formula := good.1, sequents := Sequents.lapse_ok, closed := fun _ => good.2 }
  case replay =>
    obtain ⟨-, _, h, rfl⟩ := h
    have good := Formula.replay_ok h ok.wf ok.formula
    exact { ok with formula := good.1, sequents := Sequents.lapse_ok, closed := fun _ => good.2 }
  case equivalent =>
    exact conclude_ok h.2 ok fun _ found => equivalent_sound (by simpa [found] using h.1) ok.wf ok.db ok.formula
  case different =>
    refine foldlM_keeps h.2 ok fun _ _ _ _ h ok => ?_
    unpack id at h
    exact conclude_ok h.2 ok fun _ found => different_sound (by simpa [found] using h.1) ok.wf
  case beta =>
    exact conclude_ok h.2.2 ok fun _ found =>
      beta_sound (by simpa [found] using h.2.1) ok.wf (ok.closed (by simpa using h.1))
  case undecided => exact foldlM_keeps h.2 ok fun _ _ _ _ h ok => conclude_ok h ok fun _ _ => trivial
  all_goals cases h

theorem finish_sound {result} (h : k.finish m = some result) (ok : k.Ok m) (verdict point) (has : m.Has result verdict point) :
    verdict.IsTrue m point := by
  unpack finish at h
  obtain ⟨-, rfl⟩ := h
  obtain ⟨index, found, has⟩ := has
  obtain ⟨_, rfl⟩ := Array.getElem?_eq_some_iff.1 has
  rw [Array.getElem_ofFn]
  match h : k.verdicts.get index with
  | none => trivial
  | some verdict => exact ok.verdicts index point verdict found h

end Kernel
