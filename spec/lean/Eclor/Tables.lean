/-! Arrays that behave as functions, and the means to reason about checks that may fail. -/

/-- A condition of a rule. A step that breaks one gives `none`. -/
@[inline] def require (condition : Bool) : Option Unit := if condition then some () else none

theorem require_eq {b : Bool} {u : Unit} : require b = some u ↔ b = true := by
  cases b <;> simp [require]

/-- Turns "this `do` block succeeded" into the list of what each of its lines gave. -/
macro "unpack " names:ident,* " at " h:ident : tactic =>
  `(tactic| simp only [$[$names:ident],*, Option.bind_eq_bind, Option.bind_eq_some_iff, require_eq, exists_const,
    Option.pure_def, Option.some.injEq, Prod.mk.injEq, Prod.exists, decide_eq_true_eq] at $h:ident)

/-- What each round of a loop keeps true, the loop keeps true. -/
theorem foldlM_keeps {σ α : Type} {f : σ → α → Option σ} {P : σ → Prop} {items : List α} {s t : σ}
    (h : items.foldlM f s = some t) (start : P s)
    (round : ∀ s x t, x ∈ items → f s x = some t → P s → P t) : P t := by
  induction items generalizing s with
  | nil => cases h; exact start
  | cons x rest ih =>
    unpack List.foldlM_cons at h
    obtain ⟨u, first, h⟩ := h
    exact ih h (round s x u (.head _) first start) fun s y t hy => round s y t (.tail _ hy)

/-- A loop that succeeds has had a round that succeeded for each item. -/
theorem foldlM_each {σ α : Type} {f : σ → α → Option σ} {items : List α} {s t : σ}
    (h : items.foldlM f s = some t) : ∀ x ∈ items, ∃ u v, f u x = some v := by
  induction items generalizing s with
  | nil => simp
  | cons x rest ih =>
    unpack List.foldlM_cons at h
    obtain ⟨u, first, h⟩ := h
    exact List.forall_mem_cons.2 ⟨⟨_, _, first⟩, ih h⟩

/-- An array that grows when it is written past its end, and reads as `default` there. -/
structure Table (α : Type) where
  cells : Array α := #[]

namespace Table
variable {α : Type} [Inhabited α]

@[inline] def get (t : Table α) (i : Nat) : α := if h : i < t.cells.size then t.cells[i] else default

def grow (cells : Array α) (i : Nat) (x : α) : Array α :=
  (cells ++ Array.replicate (i - cells.size) default).push x

@[inline] def set (t : Table α) (i : Nat) (x : α) : Table α :=
  if h : i < t.cells.size then ⟨t.cells.set i x⟩ else ⟨grow t.cells i x⟩

@[simp, grind =] theorem get_empty (i : Nat) : ({} : Table α).get i = default := by simp [get]

@[simp, grind =] theorem get_set (t : Table α) (i j : Nat) (x : α) :
    (t.set i x).get j = if j = i then x else t.get j := by
  unfold set get grow; split <;> grind

@[inline] def ofFn (n : Nat) (f : Nat → α) : Table α := ⟨Array.ofFn (n := n) fun i => f i⟩

@[simp, grind =] theorem get_ofFn (n i : Nat) (f : Nat → α) : (ofFn n f).get i = if i < n then f i else default := by
  simp [ofFn, get]

/-- Fills the cells from 0 to `n - 1`, each from those before it. -/
@[inline] def build (n : Nat) (f : Table α → Nat → α) : Table α :=
  n.fold (fun i _ t => t.set i (f t i)) ⟨Array.replicate n default⟩

theorem build_keeps {n : Nat} {f : Table α → Nat → α} (P : Nat → α → Prop) (blank : ∀ i, P i default)
    (cell : ∀ t i, i < n → (∀ j, P j (t.get j)) → P i (f t i)) : ∀ i, P i ((build n f).get i) := by
  have start : ∀ i, P i ((⟨Array.replicate n default⟩ : Table α).get i) := by unfold get; grind
  unfold build
  generalize (⟨Array.replicate n default⟩ : Table α) = t at start
  induction n with
  | zero => simpa using start
  | succ n ih =>
    have ih := ih fun t i h => cell t i (by omega)
    intro i
    rw [Nat.fold_succ, get_set]
    split
    · subst i; exact cell _ _ (by omega) ih
    · exact ih i

theorem get_mem {α : Type} {t : Table (Option α)} {i : Nat} {x : α} (h : t.get i = some x) : some x ∈ t.cells := by
  have : (default : Option α) = none := rfl
  unfold get at h; grind

/-- Adds `x` to the list of each key. -/
def note {β : Type} (t : Table (List β)) (x : β) : List Nat → Table (List β)
  | [] => t
  | key :: keys => note (t.set key (x :: t.get key)) x keys

@[simp, grind =] theorem mem_note {β : Type} (t : Table (List β)) (x y : β) (keys : List Nat) (k : Nat) :
    y ∈ (t.note x keys).get k ↔ y ∈ t.get k ∨ (y = x ∧ k ∈ keys) := by
  induction keys generalizing t <;> grind [note]

end Table

@[simp, grind =] theorem default_option {α : Type} : (default : Option α) = none := rfl
@[simp, grind =] theorem default_bool : (default : Bool) = false := rfl
@[simp, grind =] theorem default_nat : (default : Nat) = 0 := rfl

/-- A set of numbers that is emptied in constant time. -/
structure Marks where
  stamps : Table Nat
  now : Nat
  past : ∀ i, stamps.get i ≤ now

namespace Marks

def empty : Marks := ⟨{}, 1, by simp⟩

@[inline] def has (s : Marks) (i : Nat) : Bool := s.stamps.get i == s.now

@[inline] def insert (s : Marks) (i : Nat) : Marks := ⟨s.stamps.set i s.now, s.now, by have := s.past; grind⟩

@[inline] def clear (s : Marks) : Marks := ⟨s.stamps, s.now + 1, fun i => Nat.le_succ_of_le (s.past i)⟩

def insertAll (s : Marks) : List Nat → Marks
  | [] => s
  | i :: rest => (s.insert i).insertAll rest

@[simp, grind =] theorem has_insert (s : Marks) (i j : Nat) : (s.insert i).has j = (j == i || s.has j) := by
  grind [insert, has]

@[simp, grind =] theorem has_clear (s : Marks) (i : Nat) : s.clear.has i = false := by
  have := s.past i; grind [clear, has]

@[simp, grind =] theorem has_insertAll (s : Marks) (items : List Nat) (j : Nat) :
    (s.insertAll items).has j = true ↔ j ∈ items ∨ s.has j = true := by
  induction items generalizing s <;> grind [insertAll]

/-- The items that are not marked, in order and without repeats. -/
def distinct (s : Marks) (found : List Nat) : List Nat → Marks × List Nat
  | [] => (s, found.reverse)
  | i :: rest => if s.has i then s.distinct found rest else (s.insert i).distinct (i :: found) rest

end Marks
