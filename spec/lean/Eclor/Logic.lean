import Eclor.Steps
import Eclor.Tables

/-! Facts about literals and the values of a miter, and two passes over it: simulation in three values, and
which wires a set of wires decides. -/

@[inline] def neg (l : Lit) : Lit := if l % 2 = 0 then l + 1 else l - 1

@[simp, grind =] theorem neg_var (l : Lit) : neg l / 2 = l / 2 := by unfold neg; split <;> omega

@[simp, grind =] theorem neg_neg (l : Lit) : neg (neg l) = l := by grind [neg]

@[simp, grind =] theorem holds_neg (α : Var → Bool) (l : Lit) : holds α (neg l) = !holds α l := by
  have : (neg l % 2 == 1) = !(l % 2 == 1) := by grind [neg]
  simp [holds, this]

@[simp] theorem holds_even (α : Var → Bool) (v : Var) : holds α (2 * v) = α v := by simp [holds]

@[simp] theorem holds_odd (α : Var → Bool) (v : Var) : holds α (2 * v + 1) = !α v := by
  simp [holds, show (2 * v + 1) / 2 = v by omega]

@[simp, grind =] theorem holds_zero (α : Var → Bool) : holds α 0 = α 0 := holds_even α 0

@[simp, grind =] theorem holds_one (α : Var → Bool) : holds α 1 = !α 0 := holds_odd α 0

theorem holds_congr {α β : Var → Bool} {l : Lit} (h : α (l / 2) = β (l / 2)) : holds α l = holds β l := by
  simp [holds, h]

theorem Satisfies.congr {α β : Var → Bool} {c : List Lit} (h : Satisfies α c)
    (same : ∀ l ∈ c, α (l / 2) = β (l / 2)) : Satisfies β c :=
  let ⟨l, mem, hl⟩ := h; ⟨l, mem, holds_congr (same l mem) ▸ hl⟩

namespace Miter

/-- Levels that agree with the constant and with every gate: a model of the paper's G^rlx. -/
structure Obeys (m : Miter) (α : Var → Bool) : Prop where
  zero : α 0 = false
  gate : ∀ {v a b}, m.gate? v = some (a, b) → α v = (holds α a && holds α b)

/-- EQ: the two circuits have the same inputs. -/
def SameInputs (m : Miter) (α : Var → Bool) : Prop := ∀ i < m.inputs, α (1 + i) = α (1 + m.inputs + i)

/-- Each gate reads lower wires. -/
def Ordered (m : Miter) : Prop := ∀ {v a b}, m.gate? v = some (a, b) → a / 2 < v ∧ b / 2 < v

/-- Whether a literal is a constant, or a wire of one circuit. -/
def belongs (m : Miter) (golden : Bool) (l : Lit) : Bool := l / 2 == 0 || m.isGolden (l / 2) == golden

structure WellFormed (m : Miter) : Prop where
  ordered : m.Ordered
  sides : ∀ {v a b}, m.gate? v = some (a, b) → m.belongs (m.isGolden v) a ∧ m.belongs (m.isGolden v) b
  points : ∀ p ∈ m.points, p.1 / 2 < m.size ∧ p.2 / 2 < m.size ∧ m.belongs true p.1 ∧ m.belongs false p.2

def isWellFormed (m : Miter) : Bool :=
  m.size.all (fun v _ => match m.gate? v with
    | some (a, b) => a / 2 < v && b / 2 < v && m.belongs (m.isGolden v) a && m.belongs (m.isGolden v) b
    | none => true) &&
  m.points.all fun p => p.1 / 2 < m.size && p.2 / 2 < m.size && m.belongs true p.1 && m.belongs false p.2

variable {m : Miter}

theorem gate_range {v : Var} {g : Lit × Lit} (h : m.gate? v = some g) : 2 * m.inputs < v ∧ v < m.size := by
  grind [gate?, size]

theorem no_gate {v : Var} (h : m.gate? v = none) : v ≤ 2 * m.inputs ∨ m.size ≤ v := by grind [gate?, size]

theorem wellFormed (h : m.isWellFormed = true) : m.WellFormed := by
  simp only [isWellFormed, Bool.and_eq_true, Nat.all_eq_finRange_all, List.all_eq_true, Array.all_eq_true',
    decide_eq_true_eq] at h
  have gates := fun v a b (g : m.gate? v = some (a, b)) => by
    simpa only [g, Bool.and_eq_true, decide_eq_true_eq] using h.1 ⟨v, (gate_range g).2⟩ (List.mem_finRange _)
  exact ⟨fun g => (gates _ _ _ g).1.1, fun g => ⟨(gates _ _ _ g).1.2, (gates _ _ _ g).2⟩, by grind⟩

@[simp] theorem value_zero (g r) : m.value g r 0 = false := by simp [value]

theorem value_input (g r) {v : Var} (h : v ≤ 2 * m.inputs) :
    m.value g r v = if v = 0 then false else if v ≤ m.inputs then g (v - 1) else r (v - 1 - m.inputs) := by
  rw [value]; simp [h]

theorem value_beyond (g r) {v : Var} (h : m.size ≤ v) : m.value g r v = false := by
  rw [value]; grind [size, gate?]

theorem value_obeys (ordered : m.Ordered) (g r) : m.Obeys (m.value g r) := by
  refine ⟨value_zero g r, fun {v a b} h => ?_⟩
  have := gate_range h
  rw [value, if_neg (by omega), if_neg (by omega), if_neg (by omega)]
  simp only [h, ordered h, and_self, if_true, holds]

theorem value_same (x) : m.SameInputs (m.value x x) := by
  intro i h
  rw [value_input _ _ (by omega), value_input _ _ (by omega)]; grind

/-- The inputs decide every wire. -/
theorem Obeys.unique {α β} (ordered : m.Ordered) (hα : m.Obeys α) (hβ : m.Obeys β)
    (same : ∀ v ≤ 2 * m.inputs, α v = β v) : ∀ v < m.size, α v = β v := by
  intro v
  induction v using Nat.strongRecOn with | _ v ih =>
  intro h
  match g : m.gate? v with
  | none => exact same v (by have := no_gate g; omega)
  | some (a, b) =>
    have := ordered g
    rw [hα.gate g, hβ.gate g, holds_congr (ih _ this.1 (by omega)), holds_congr (ih _ this.2 (by omega))]

/-- Each circuit's wires depend on its own inputs alone. -/
theorem value_side (wf : m.WellFormed) (g r) (side : Bool) (v : Var) (h : m.isGolden v = side) :
    m.value g r v = m.value (if side then g else r) (if side then g else r) v := by
  induction v using Nat.strongRecOn with | _ v ih =>
  match gate : m.gate? v with
  | none =>
    rcases no_gate gate with low | high
    · rw [value_input _ _ low, value_input _ _ low]; grind [isGolden]
    · rw [value_beyond _ _ high, value_beyond _ _ high]
  | some (a, b) =>
    have operand : ∀ l, l / 2 < v → m.belongs (m.isGolden v) l → m.value g r (l / 2) =
        m.value (if side then g else r) (if side then g else r) (l / 2) := by
      intro l lower belongs
      by_cases zero : l / 2 = 0
      · simp [zero]
      · exact ih _ lower (by grind [Miter.belongs])
    rw [(value_obeys wf.ordered _ _).gate gate, (value_obeys wf.ordered _ _).gate gate,
      holds_congr (operand a (wf.ordered gate).1 (wf.sides gate).1),
      holds_congr (operand b (wf.ordered gate).2 (wf.sides gate).2)]

/-- Clause `k` of the gate `v = a ∧ b`. -/
@[inline] def gateClause (v : Var) (a b : Lit) (k : Nat) : List Lit :=
  if k = 0 then [2 * v + 1, a] else if k = 1 then [2 * v + 1, b] else [2 * v, neg a, neg b]

theorem gateClause_iff {α : Var → Bool} {v a b} :
    α v = (holds α a && holds α b) ↔ ∀ k, Satisfies α (gateClause v a b k) := by
  refine ⟨fun h k => ?_, fun h => ?_⟩
  · unfold gateClause; repeat' split
    all_goals simp [Satisfies]; grind
  · have := And.intro (h 0) (And.intro (h 1) (h 2))
    simp [gateClause, Satisfies] at this; grind

/-- The wires that are in `base`, or are gates over such wires. -/
@[inline] def decidedBy (m : Miter) (base : Var → Bool) : Table Bool :=
  .build m.size fun t v => base v || (m.gate? v).any fun (a, b) => t.get (a / 2) && t.get (b / 2)

theorem decidedBy_sound {base α β} (hα : m.Obeys α) (hβ : m.Obeys β) (same : ∀ v, base v = true → α v = β v) :
    ∀ v, (m.decidedBy base).get v = true → α v = β v := by
  refine Table.build_keeps (fun v d => d = true → α v = β v) (by simp) fun t v _ ih h => ?_
  simp only [Bool.or_eq_true, Option.any_eq_true, Prod.exists, Bool.and_eq_true] at h
  obtain h | ⟨a, b, g, ha, hb⟩ := h
  · exact same v h
  · rw [hα.gate g, hβ.gate g, holds_congr (ih _ ha), holds_congr (ih _ hb)]

end Miter

/-- Bit `lane` of a word. -/
def bit (word : UInt64) (lane : Nat) : Bool := word.toBitVec.getLsbD lane

/-- A signal in three values, on 64 vectors: the lanes in which it is surely 1, and surely 0. -/
structure Lanes where
  (one zero : UInt64)

namespace Lanes

def unknown : Lanes := ⟨0, 0⟩

instance : Inhabited Lanes := ⟨unknown⟩

def given (word : UInt64) : Lanes := ⟨word, ~~~word⟩

def const (b : Bool) : Lanes := if b then ⟨~~~0, 0⟩ else ⟨0, ~~~0⟩

@[inline] def read (t : Table Lanes) (l : Lit) : Lanes :=
  let s := t.get (l / 2)
  if l % 2 == 1 then ⟨s.zero, s.one⟩ else s

/-- What the signal says in one lane is true of the level `b`. -/
def Fits (s : Lanes) (lane : Nat) (b : Bool) : Prop :=
  (bit s.one lane = true → b = true) ∧ (bit s.zero lane = true → b = false)

theorem unknown_fits {lane b} : unknown.Fits lane b := by simp [Fits, unknown, bit]

theorem given_fits {word lane} : (given word).Fits lane (bit word lane) := by simp [Fits, given, bit]

theorem const_fits {b lane} : (const b).Fits lane b := by cases b <;> simp [Fits, const, bit]

theorem read_fits {t : Table Lanes} {lane} {α : Var → Bool} (h : ∀ v, (t.get v).Fits lane (α v)) (l : Lit) :
    (read t l).Fits lane (holds α l) := by
  have := h (l / 2)
  unfold read holds Fits at *; grind

/-- In this lane, one signal of the point is surely 1 and the other surely 0. -/
def differ (t : Table Lanes) (point : Lit × Lit) (lane : Nat) : Bool :=
  let a := read t point.1
  let b := read t point.2
  (bit a.one lane && bit b.zero lane) || (bit a.zero lane && bit b.one lane)

theorem differ_sound {t : Table Lanes} {lane point} {α : Var → Bool} (h : ∀ v, (t.get v).Fits lane (α v))
    (differs : differ t point lane = true) : holds α point.1 ≠ holds α point.2 := by
  have := read_fits h point.1
  have := read_fits h point.2
  grind [differ, Fits]

end Lanes

/-- Both circuits in three values. `input` gives the wires 1 to 2n. -/
@[specialize] def Miter.simulate (m : Miter) (input : Var → Lanes) : Table Lanes :=
  .build m.size fun t v => match m.gate? v with
    | some (a, b) =>
      let a := Lanes.read t a
      let b := Lanes.read t b
      ⟨a.one &&& b.one, a.zero ||| b.zero⟩
    | none => if v = 0 then .const false else input v

theorem Miter.simulate_fits {m : Miter} {input : Var → Lanes} {lane α} (obeys : m.Obeys α)
    (inputs : ∀ v, 0 < v → v ≤ 2 * m.inputs → (input v).Fits lane (α v)) :
    ∀ v, ((m.simulate input).get v).Fits lane (α v) := by
  refine Table.build_keeps (fun v (s : Lanes) => s.Fits lane (α v)) (fun _ => Lanes.unknown_fits) fun t v _ ih => ?_
  split
  next a b g =>
    have ha := Lanes.read_fits ih a
    have hb := Lanes.read_fits ih b
    simp only [Lanes.Fits, bit, obeys.gate g, UInt64.toBitVec_and, UInt64.toBitVec_or, BitVec.getLsbD_and,
      BitVec.getLsbD_or] at ha hb ⊢
    grind
  next g =>
    split
    · subst v; rw [obeys.zero]; exact Lanes.const_fits
    · exact inputs v (by omega) (by have := no_gate g; omega)
