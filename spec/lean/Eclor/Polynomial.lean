import Std.Data.HashMap
import Std.Data.HashSet
import Eclor.Logic

/-! Polynomials over variables that are 0 or 1 (spec/arithmetic.md, "Polynomials"). -/

/-- A product of variables, in rising order and with none twice. -/
abbrev Monomial := List Var

abbrev Terms := List (Monomial × Int)

def bitValue (b : Bool) : Int := if b then 1 else 0

def Monomial.value (α : Var → Bool) (t : Monomial) : Int := bitValue (t.all α)

def Terms.value (α : Var → Bool) : Terms → Int
  | [] => 0
  | (t, c) :: rest => c * t.value α + value α rest

def Monomial.insert (v : Var) : Monomial → Monomial
  | [] => [v]
  | u :: rest => if v < u then v :: u :: rest else if v = u then u :: rest else u :: insert v rest

def Terms.times (terms : Terms) (u : List Var) (k : Int) : Terms :=
  terms.map fun (t, c) => (u.foldr Monomial.insert t, c * k)

variable {α : Var → Bool}

theorem Monomial.value_union (t u : Monomial) : value α (u.foldr insert t) = t.value α * u.value α := by
  have one : ∀ v t, (insert v t).all α = (α v && t.all α) := by intro v t; induction t <;> grind [insert]
  have all : (u.foldr insert t).all α = (t.all α && u.all α) := by induction u <;> simp [*, Bool.and_left_comm]
  simp only [value, all]; cases t.all α <;> cases u.all α <;> rfl

theorem Terms.value_times (terms : Terms) (u k) : (terms.times u k).value α = terms.value α * (k * Monomial.value α u) := by
  induction terms with
  | nil => simp [times, value]
  | cons x rest ih => simp only [times, List.map_cons, value, Monomial.value_union] at ih ⊢; grind

theorem Terms.value_append (a b : Terms) : value α (a ++ b) = value α a + value α b := by
  induction a <;> simp [value, *, Int.add_assoc]

theorem Terms.value_perm {a b : Terms} (h : a.Perm b) : value α a = value α b := by
  induction h <;> (try simp only [value]) <;> omega

theorem value_insert (terms : Std.HashMap Monomial Int) (t c) :
    Terms.value α (terms.insert t c).toList = c * t.value α + Terms.value α (terms.erase t).toList := by
  have same : (terms.insert t c).Equiv ((terms.erase t).insert t c) := .of_forall_getElem?_eq (by grind)
  rw [Terms.value_perm (same.toList_perm.trans Std.HashMap.toList_insert_perm), List.filter_eq_self.2, Terms.value]
  intro (u, _) mem
  have := Std.HashMap.mem_toList_iff_getElem?_eq_some.1 mem
  grind

theorem value_erase (terms : Std.HashMap Monomial Int) (t) :
    Terms.value α terms.toList = terms[t]?.getD 0 * t.value α + Terms.value α (terms.erase t).toList := by
  match h : terms[t]? with
  | none => simpa using Terms.value_perm (Std.HashMap.Equiv.toList_perm (.of_forall_getElem?_eq (by grind)))
  | some c =>
    rw [← value_insert]
    exact Terms.value_perm (Std.HashMap.Equiv.toList_perm (.of_forall_getElem?_eq (by grind)))

structure Polynomial where
  /-- No coefficient here is 0. -/
  terms : Std.HashMap Monomial Int := {}
  /-- For each variable, the terms that have it. -/
  holders : Std.HashMap Var (Std.HashSet Monomial) := {}
  workLeft : Nat

namespace Polynomial

def value (α : Var → Bool) (p : Polynomial) : Int := Terms.value α p.terms.toList

def erase (p : Polynomial) (t : Monomial) : Polynomial :=
  { p with terms := p.terms.erase t, holders := t.foldl (fun holders v => holders.modify v (·.erase t)) p.holders }

def spend (p : Polynomial) (work : Nat) : Option Polynomial := do
  require (work ≤ p.workLeft)
  return { p with workLeft := p.workLeft - work }

def add (modulus : Int) (p : Polynomial) (t : Monomial) (c : Int) : Polynomial :=
  let old := p.terms[t]?.getD 0
  let sum := (old + c) % modulus
  if sum = 0 then p.erase t else { p with
    terms := p.terms.insert t sum
    holders := if old ≠ 0 then p.holders else
      t.foldl (fun holders v => holders.alter v fun set => some ((set.getD {}).insert t)) p.holders }

def addAll (modulus : Int) (p : Polynomial) : Terms → Option Polynomial
  | [] => some p
  | (t, c) :: rest => do ((← p.spend (1 + t.length)).add modulus t c).addAll modulus rest

variable {modulus : Int} {p p' : Polynomial}

theorem add_value (p : Polynomial) (t c) : modulus ∣ (p.add modulus t c).value α - p.value α - c * t.value α := by
  have := value_erase (α := α) p.terms t
  have divided := Int.emod_add_mul_ediv (p.terms[t]?.getD 0 + c) modulus
  refine ⟨-((p.terms[t]?.getD 0 + c) / modulus) * t.value α, ?_⟩
  simp only [add]
  generalize p.terms[t]?.getD 0 = old at *
  generalize (old + c) / modulus = quotient at *
  generalize (old + c) % modulus = sum at *
  split <;> simp only [value, erase, value_insert] <;> grind

theorem addAll_value {terms} (h : p.addAll modulus terms = some p') : modulus ∣ p'.value α - p.value α - terms.value α := by
  induction terms generalizing p with
  | nil => cases h; simp [Terms.value]
  | cons x rest ih =>
    unpack addAll, spend at h
    obtain ⟨_, ⟨-, rfl⟩, h⟩ := h
    obtain ⟨k, sum⟩ := Int.dvd_add (ih h) (add_value (α := α) { p with workLeft := p.workLeft - (1 + x.1.length) } x.1 x.2)
    exact ⟨k, by simp only [value, Terms.value] at sum ⊢; omega⟩

/-- Takes out those of the candidates that `old` divides, and gives their quotients. -/
def divide (p : Polynomial) (old : List Var) (quotient : Terms) : List Monomial → Polynomial × Terms
  | [] => (p, quotient)
  | t :: rest =>
    if old.all t.contains then
      let c := p.terms[t]?.getD 0
      (p.erase t).divide old ((t.filter (!old.contains ·), c) :: quotient) rest
    else p.divide old quotient rest

theorem divide_value (p : Polynomial) (old quotient candidates) :
    (p.divide old quotient candidates).1.value α + (p.divide old quotient candidates).2.value α * Monomial.value α old =
      p.value α + quotient.value α * Monomial.value α old := by
  induction candidates generalizing p quotient with
  | nil => rfl
  | cons t rest ih =>
    unfold divide; split
    next divides =>
      have all : t.all α = ((t.filter (!old.contains ·)).all α && old.all α) := by
        clear ih; rw [Bool.eq_iff_iff]; simp at divides ⊢; grind
      have split : t.value α = Monomial.value α (t.filter (!old.contains ·)) * Monomial.value α old := by
        simp only [Monomial.value, all]; cases old.all α <;> simp [bitValue]
      rw [ih]; simp only [value, erase, Terms.value]
      rw [value_erase p.terms t, split, Int.add_mul, Int.mul_assoc]; omega
    next => exact ih ..

def addProduct (modulus : Int) (quotient : Terms) (p : Polynomial) : Terms → Option Polynomial
  | [] => some p
  | (u, k) :: rest => do (← p.addAll modulus (quotient.times u k)).addProduct modulus quotient rest

theorem addProduct_value {quotient new} (h : p.addProduct modulus quotient new = some p') :
    modulus ∣ p'.value α - p.value α - quotient.value α * new.value α := by
  induction new generalizing p with
  | nil => cases h; simp [Terms.value]
  | cons x rest ih =>
    unpack addProduct at h
    obtain ⟨_, first, h⟩ := h
    obtain ⟨k, sum⟩ := Int.dvd_add (ih h) (addAll_value (α := α) first)
    exact ⟨k, by simp only [Terms.value_times, Terms.value, Int.mul_add] at sum ⊢; omega⟩

/-- Replaces the product of `old` by `new`. -/
def replace (modulus : Int) (p : Polynomial) (old : List Var) (new : Terms) : Option Polynomial := do
  let candidates := (p.holders[old.headD 0]?.map (·.toList)).getD []
  let (p, quotient) := (← p.spend candidates.length).divide old [] candidates
  p.addProduct modulus quotient new

/-- Lemma 3. -/
theorem replace_value {old new} (h : p.replace modulus old new = some p') (same : new.value α = Monomial.value α old) :
    modulus ∣ p'.value α - p.value α := by
  unpack replace, spend at h
  generalize (p.holders[old.headD 0]?.map (·.toList)).getD [] = candidates at h
  obtain ⟨_, ⟨-, rfl⟩, h⟩ := h
  obtain ⟨k, sum⟩ := addProduct_value (α := α) h
  have := divide_value (α := α) { p with workLeft := p.workLeft - candidates.length } old [] candidates
  exact ⟨k, by simp only [same, value, Terms.value] at sum this ⊢; omega⟩

end Polynomial

/-- The row of a truth table over `cut` that the levels select. -/
def row (α : Var → Bool) : List Var → Nat
  | [] => 0
  | v :: cut => (α v).toNat + 2 * row α cut

theorem row_lt (cut : List Var) : row α cut < 2 ^ cut.length := by
  induction cut with
  | nil => simp [row]
  | cons v cut ih => have := Bool.toNat_lt (α v); simp only [row, List.length_cons]; omega

theorem row_bit {cut : List Var} {v} (mem : v ∈ cut) : (row α cut).testBit (cut.idxOf v) = α v := by
  induction cut with
  | nil => cases mem
  | cons u cut ih =>
    by_cases same : u = v
    · subst u; simp only [List.idxOf_cons_self, row]; cases α v <;> simp
    · have half : row α (u :: cut) / 2 = row α cut := by have := Bool.toNat_lt (α u); simp only [row]; omega
      rw [List.idxOf_cons, beq_false_of_ne same, cond_false, Nat.testBit_succ, half]
      exact ih (by grind)

/-- The multilinear polynomial of a function of the rows. -/
def multilinear (f : Nat → Int) : List Var → Terms
  | [] => if f 0 = 0 then [] else [([], f 0)]
  | v :: cut =>
    multilinear (fun r => f (2 * r)) cut ++ (multilinear (fun r => f (1 + 2 * r) - f (2 * r)) cut).times [v] 1

theorem multilinear_value (f cut) : (multilinear f cut).value α = f (row α cut) := by
  induction cut generalizing f with
  | nil => unfold multilinear; split <;> simp [Terms.value, Monomial.value, bitValue, row, *]
  | cons v cut ih =>
    simp only [multilinear, Terms.value_append, Terms.value_times, ih, row]
    cases h : α v <;> simp [Monomial.value, bitValue, h]; omega
