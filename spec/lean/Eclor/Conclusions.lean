import Eclor.Formula

/-! The three ways to decide a compare point (spec/calculus.md, "Conclusions"). -/

variable {m : Miter} {db : Clauses} {f : Formula} {point : Lit × Lit}

/-- Whether the clause `id` shows that `a` and `b` are not both false. -/
def excludes (db : Clauses) (f : Formula) (a b : Lit) (id : Option ClauseId) : Bool :=
  id.all (fun id => (db.stored? id).isSome) &&
  (a == 1 || b == 1 || a == neg b || id.any fun id => (db.stored? id).any fun c =>
    ((f.members.get id).any (·.part = .boundary) || !c.tainted) && c.lits.all fun l => l == 0 || l == a || l == b)

theorem excludes_sound {a b id} (h : excludes db f a b id = true) (wf : m.WellFormed) (ok : db.Ok m)
    (oldA : a / 2 < m.size) (oldB : b / 2 < m.size) (x) : holds (m.value x x) a = true ∨ holds (m.value x x) b = true := by
  simp only [excludes, Bool.and_eq_true, Bool.or_eq_true, Option.any_eq_true, List.all_eq_true, beq_iff_eq] at h
  obtain ⟨-, ((rfl | rfl) | rfl) | ⟨id, -, c, found, -, only⟩⟩ := h
  · simp
  · simp
  · simp
  · obtain ⟨l, mem, hl⟩ := ok.true_on wf found (fun l mem => by have := only l mem; omega) x
    rcases only l mem with (rfl | rfl) | rfl
    · simp at hl
    · exact .inl hl
    · exact .inr hl

/-- Rule *equivalent*. -/
def equivalent (db : Clauses) (f : Formula) (first second : Option ClauseId) (point : Lit × Lit) : Bool :=
  f.free.get (point.1 / 2) && f.free.get (point.2 / 2) &&
  excludes db f (neg point.1) point.2 first && excludes db f point.1 (neg point.2) second

theorem equivalent_sound {first second} (h : equivalent db f first second point = true) (wf : m.WellFormed)
    (clauses : db.Ok m) (ok : f.Ok m) : m.Equivalent point := by
  simp only [equivalent, Bool.and_eq_true] at h
  obtain ⟨⟨⟨a, b⟩, first⟩, second⟩ := h
  intro x
  have first := excludes_sound first wf clauses (ok.old _ (by rwa [neg_var])) (ok.old _ b) x
  have second := excludes_sound second wf clauses (ok.old _ a) (ok.old _ (by rwa [neg_var])) x
  grind

/-- Which input a wire from 1 to 2n is. -/
def Miter.inputOf (m : Miter) (v : Var) : Nat := if v ≤ m.inputs then v - 1 else v - 1 - m.inputs

theorem Miter.value_inputOf (x) {v : Var} (notZero : 0 < v) (low : v ≤ 2 * m.inputs) : m.value x x v = x (m.inputOf v) := by
  rw [value_input _ _ low]; grind [inputOf]

/-- Both circuits on the same 64 vectors, with every free value unknown. -/
def Miter.underEq (m : Miter) (words : Array UInt64) : Table Lanes :=
  m.simulate fun v => if m.isFree (m.inputOf v) then .unknown else .given (words.getD (m.inputOf v) 0)

/-- Rule *different*. -/
theorem different_sound {words lane} (h : Lanes.differ (m.underEq words) point lane = true) (wf : m.WellFormed) :
    m.Different point := by
  refine ⟨fun i => bit (words.getD i 0) lane, fun y same => ?_⟩
  refine Lanes.differ_sound (Miter.simulate_fits (Miter.value_obeys wf.ordered y y) fun v notZero low => ?_) h
  split
  · exact Lanes.unknown_fits
  · rw [Miter.value_inputOf y notZero low, same _ (Bool.eq_false_iff.2 ‹_›)]; exact Lanes.given_fits

/-- Rule *beta*. -/
def beta (m : Miter) (f : Formula) (values : Array Bool) (point : Lit × Lit) : Bool :=
  let model := m.simulate fun v => .const (values.getD (v - 1) false)
  let byCut := m.decidedBy f.free.get
  let byInputs := m.decidedBy fun v => v == 0 || (v ≤ 2 * m.inputs && !m.isFree (m.inputOf v))
  f.exact && values.size == 2 * m.inputs &&
  (byCut.get (point.1 / 2) && byCut.get (point.2 / 2)) && (byInputs.get (point.1 / 2) && byInputs.get (point.2 / 2)) &&
  f.members.cells.all (·.all fun c => c.part != .boundary || c.lits.any fun l => bit (Lanes.read model l).one 0) &&
  Lanes.differ model point 0

theorem beta_sound {values} (h : beta m f values point = true) (wf : m.WellFormed) (closed : f.Closed m) :
    m.Different point := by
  simp only [beta, Bool.and_eq_true] at h
  obtain ⟨⟨⟨⟨⟨exact, -⟩, byCut⟩, byInputs⟩, model⟩, differs⟩ := h
  have obeys := Miter.value_obeys wf.ordered
  let g i := values.getD i false
  let r i := values.getD (m.inputs + i) false
  have fits := Miter.simulate_fits (input := fun v => .const (values.getD (v - 1) false)) (lane := 0) (obeys g r)
    fun v notZero low => by
      have : m.value g r v = values.getD (v - 1) false := by
        rw [Miter.value_input _ _ low, if_neg (by omega)]; split
        · rfl
        · exact congrArg (values.getD · false) (by omega)
      rw [this]; exact Lanes.const_fits
  obtain ⟨x, real⟩ := ((closed exact).2 g r).1 fun c ⟨id, found⟩ => by
    obtain ⟨l, mem, hl⟩ := List.any_eq_true.1 (show c.any _ = true from Array.all_eq_true'.1 model _ (Table.get_mem found))
    exact ⟨l, mem, (Lanes.read_fits fits l).1 hl⟩
  refine ⟨x, fun y same => ?_⟩
  have cut := Miter.decidedBy_sound (obeys x x) (obeys g r) real
  have inputs := Miter.decidedBy_sound (base := fun v => v == 0 || (v ≤ 2 * m.inputs && !m.isFree (m.inputOf v)))
    (obeys y y) (obeys x x) fun v h => by
      by_cases zero : v = 0
      · simp [zero]
      · simp [zero] at h
        rw [Miter.value_inputOf y (by omega) h.1, Miter.value_inputOf x (by omega) h.1, same _ h.2]
  rw [holds_congr ((inputs _ byInputs.1).trans (cut _ byCut.1)), holds_congr ((inputs _ byInputs.2).trans (cut _ byCut.2))]
  exact Lanes.differ_sound fits differs
