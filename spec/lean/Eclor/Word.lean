import Eclor.Clauses
import Eclor.Polynomial

/-! The rule *word* (spec/arithmetic.md). -/

/-- A Boolean function of the places of a cut. -/
inductive CutFunction | zero | place (p : Nat) | not (f : CutFunction) | and (f g : CutFunction)

def CutFunction.at (r : Nat) : CutFunction → Bool
  | .zero => false
  | .place p => r.testBit p
  | .not f => !f.at r
  | .and f g => f.at r && g.at r

abbrev Readings := Std.HashMap Var Lit

/-- The function of a literal over `cut`, and how many more variables the walk may meet. -/
def walk (circuit : Miter) (readings : Readings) (cut : List Var) : Nat → Nat → Lit → Option (CutFunction × Nat)
  | depth + 1, left + 1, l =>
    Option.map (fun (f, left) => (if l % 2 == 1 then .not f else f, left)) <|
      if l / 2 ∈ cut then some (.place (cut.idxOf (l / 2)), left)
      else if l / 2 = 0 then some (.zero, left)
      else match readings[l / 2]? with
        | some other => walk circuit readings cut depth left other
        | none => do
          let (a, b) ← circuit.gate? (l / 2)
          let (f, left) ← walk circuit readings cut depth left a
          let (g, left) ← walk circuit readings cut depth left b
          return (.and f g, left)
  | _, _, _ => none

variable {α : Var → Bool}

def Readings.True (readings : Readings) (α : Var → Bool) : Prop := ∀ v l, readings[v]? = some l → α v = holds α l

theorem walk_sound {circuit readings cut depth left l f rest} (h : walk circuit readings cut depth left l = some (f, rest))
    (obeys : circuit.Obeys α) (read : readings.True α) : f.at (row α cut) = holds α l := by
  induction depth generalizing left l f rest with
  | zero => simp [walk] at h
  | succ depth ih =>
    match left with
    | 0 => simp [walk] at h
    | left + 1 =>
    rw [walk, Option.map_eq_some_iff] at h
    obtain ⟨⟨g, _⟩, h, ⟨⟩⟩ := h
    suffices g.at (row α cut) = α (l / 2) by unfold holds; cases l % 2 == 1 <;> simp [CutFunction.at, this]
    split at h
    next mem => cases h; exact row_bit mem
    split at h
    next zero => cases h; rw [zero, obeys.zero]; rfl
    split at h
    next other found => rw [ih h, read _ _ found]
    unpack id at h
    obtain ⟨a, b, gate, _, _, first, _, _, second, rfl, -⟩ := h
    rw [CutFunction.at, ih first, ih second, obeys.gate gate]

/-- The polynomial of a literal, times a weight. -/
def Terms.ofLit (l : Lit) (weight : Int) : Terms :=
  if l % 2 == 1 then [([], weight), ([l / 2], -weight)] else [([l / 2], weight)]

/-- Σ 2^i ([a_i] − [b_i]), times a weight. -/
def difference (weight : Int) : List (Lit × Lit) → Terms
  | [] => []
  | (a, b) :: bits => .ofLit a weight ++ .ofLit b (-weight) ++ difference (2 * weight) bits

/-- Two words whose difference is 0 modulo 2^k are equal. -/
theorem difference_zero {bits : List (Lit × Lit)} (h : 2 ^ bits.length ∣ (difference 1 bits).value α) :
    ∀ p ∈ bits, holds α p.1 = holds α p.2 := by
  have lit l w : (Terms.ofLit l w).value α = w * bitValue (holds α l) := by
    unfold Terms.ofLit holds
    cases l % 2 == 1 <;> cases h : α (l / 2) <;> simp [Terms.value, Monomial.value, bitValue, h]; omega
  have scale (bits) : ∀ w, (difference w bits).value α = w * (difference 1 bits).value α := by
    induction bits with
    | nil => simp [difference, Terms.value]
    | cons p bits ih =>
      intro w; simp only [difference, Terms.value_append, lit]; rw [ih (2 * w), ih (2 * 1)]; clear ih lit h; grind
  induction bits with
  | nil => simp
  | cons p bits ih =>
    obtain ⟨k, h⟩ := h
    simp only [difference, Terms.value_append, lit, List.length_cons, Int.pow_succ'] at h
    rw [scale, Int.mul_assoc 2 (2 ^ _)] at h
    have ⟨low, high⟩ : holds α p.1 = holds α p.2 ∧ (difference 1 bits).value α = 2 ^ bits.length * k := by
      generalize 2 ^ bits.length * k = n at h
      revert h; cases holds α p.1 <;> cases holds α p.2 <;> simp [bitValue] <;> omega
    exact List.forall_mem_cons.2 ⟨low, ih ⟨k, high⟩⟩

namespace Clauses

variable {m : Miter} {db db' : Clauses}

def assume (db : Clauses) (readings : Readings) (e : Equality) : Option Readings := do
  let first ← db.stored? e.first
  let second ← db.stored? e.second
  require (first.lits.all fun l => l == neg e.signal || l == e.other)
  require (second.lits.all fun l => l == e.signal || l == neg e.other)
  return readings.insert (e.signal / 2) (if e.signal % 2 == 1 then neg e.other else e.other)

theorem assume_sound {readings readings' e} (h : db.assume readings e = some readings')
    (model : ∀ {id c}, db.stored? id = some c → Satisfies α c.lits) (read : readings.True α) : readings'.True α := by
  unpack assume, List.all_eq_true at h
  obtain ⟨c, first, d, second, onlyC, onlyD, rfl⟩ := h
  obtain ⟨k, mk, hk⟩ := model first
  obtain ⟨l, ml, hl⟩ := model second
  have same : holds α e.signal = holds α e.other := by
    have := onlyC k mk; have := onlyD l ml; clear onlyC onlyD model; grind
  intro v l found
  rw [Std.HashMap.getElem?_insert] at found
  split at found
  next new =>
    cases found; rw [← eq_of_beq new]
    rw [holds] at same
    revert same; cases e.signal % 2 == 1 <;> simp +contextual
  next => exact read v l found

def rewrite (db : Clauses) (readings : Readings) (modulus : Int) (p : Polynomial) : Rewrite → Option Polynomial
  | .substitute v cut => do
    require (cut.length ≤ 6 && (v :: cut).all (· < db.circuit.size))
    let (f, _) ← walk db.circuit readings cut 1024 1024 (2 * v)
    let table := Table.ofFn (2 ^ cut.length) fun r => bitValue (f.at r)
    p.replace modulus [v] (multilinear table.get cut)
  | .product id => do
    let c ← db.stored? id
    match c.lits with
    | [a, b] =>
      let hasU := bitValue (a % 2 != 1)
      let hasV := bitValue (b % 2 != 1)
      p.replace modulus [a / 2, b / 2] ([([], -hasU * hasV), ([a / 2], hasV), ([b / 2], hasU)].filter (·.2 != 0))
    | _ => none

theorem rewrite_sound {readings modulus p p' r} (h : db.rewrite readings modulus p r = some p') (obeys : db.circuit.Obeys α)
    (model : ∀ {id c}, db.stored? id = some c → Satisfies α c.lits) (read : readings.True α) :
    modulus ∣ p'.value α - p.value α := by
  cases r <;> unpack rewrite at h
  · obtain ⟨-, f, _, walked, h⟩ := h
    exact Polynomial.replace_value h (by simp [multilinear_value, row_lt, walk_sound walked obeys read, Monomial.value])
  · obtain ⟨c, found, h⟩ := h
    have := model found
    split at h
    next a b binary =>
      refine Polynomial.replace_value h ?_
      simp only [binary, Satisfies, List.mem_cons, List.not_mem_nil, or_false, exists_eq_or_imp, exists_eq_left, holds] at this
      revert this
      cases ha : α (a / 2) <;> cases hb : α (b / 2) <;> rcases Nat.mod_two_eq_zero_or_one a with sa | sa <;>
        rcases Nat.mod_two_eq_zero_or_one b with sb | sb <;> simp [sa, sb, ha, hb, bitValue, Terms.value, Monomial.value]
    next => cases h

/-- Rule *word*. -/
def word (db : Clauses) (number : Nat) (bits : List (Lit × Lit)) (equalities : List Equality) (rewrites : List Rewrite) :
    Option Clauses := do
  require (1 ≤ bits.length && bits.length ≤ 512 && bits.all (fun (a, b) => db.exist [a, b]) && number == db.stored.size)
  let readings ← equalities.foldlM db.assume {}
  let modulus : Int := 2 ^ bits.length
  let empty : Polynomial := { workLeft := 2 ^ 12 * min (bits.length + rewrites.length) (2 ^ 13) }
  let p ← empty.addAll modulus (difference 1 bits)
  let p ← rewrites.foldlM (db.rewrite readings modulus) p
  require p.terms.isEmpty
  let tainted := equalities.any (fun e => db.isTainted e.first || db.isTainted e.second) ||
    rewrites.any fun | .product id => db.isTainted id | _ => false
  (bits.flatMap fun (a, b) => [[neg a, b], [a, neg b]]).foldlM (init := db) fun db c =>
    db.store db.stored.size ⟨(c.filter (· != 0)).eraseDups, tainted⟩

theorem word_ok {number bits equalities rewrites} (h : db.word number bits equalities rewrites = some db') (ok : db.Ok m) :
    db'.Ok m := by
  unpack word at h
  obtain ⟨-, readings, assumed, first, started, last, rewritten, zero, stored⟩ := h
  refine (foldlM_keeps (P := fun d => d.Ok m ∧ d.circuit = db.circuit) stored ⟨ok, rfl⟩ fun d c d' mem h ⟨good, old⟩ => ?_).1
  refine old ▸ store_ok h good fun α obeys same => ?_
  rw [old] at obeys same
  have model {id c} (h : db.stored? id = some c) := ok.stored h α obeys same
  have read : readings.True α :=
    foldlM_keeps (P := (Readings.True · α)) assumed (by simp [Readings.True]) fun _ _ _ _ h => assume_sound h model
  have kept := foldlM_keeps (P := fun p => 2 ^ bits.length ∣ p.value α - (difference 1 bits).value α) rewritten
    (by simpa [Polynomial.value, Terms.value] using Polynomial.addAll_value (α := α) started)
    fun _ _ _ _ h before => (Int.dvd_add (rewrite_sound h obeys model read) before).imp fun _ _ => by omega
  rw [← Std.HashMap.isEmpty_toList, List.isEmpty_iff] at zero
  obtain ⟨⟨a, b⟩, pair, mem⟩ := List.mem_flatMap.1 mem
  have equal : holds α a = holds α b := difference_zero (by simpa [Polynomial.value, zero, Terms.value] using kept) _ pair
  obtain ⟨l, mem, hl⟩ : Satisfies α c := by
    simp only [List.mem_cons, List.not_mem_nil, or_false] at mem
    rcases mem with rfl | rfl <;> simp [Satisfies, equal]
  have : l ≠ 0 := by rintro rfl; simp [obeys.zero] at hl
  exact ⟨l, by simp [mem, this], hl⟩

end Clauses
