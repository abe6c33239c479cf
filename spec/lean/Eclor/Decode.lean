import Eclor.Steps

/-! Bytes to steps (spec/format.md). Nothing is proved here, and nothing need be: the theorems hold whatever
steps come out. -/

structure Decoder where
  bytes : ByteArray
  position : Nat
  isFormat1 : Bool
  (var lit gate stored derived sequent point : UInt32 := 0)

namespace Decoder

abbrev M := EStateM Unit Decoder

@[inline] def byte : M UInt8 := fun d =>
  if h : d.position < d.bytes.size then .ok d.bytes[d.position] { d with position := d.position + 1 } else .error () d

/-- The bytes of a number after its second. -/
def moreBytes (number shift : UInt64) : Nat → M UInt64
  | 0 => throw ()
  | left + 1 => do
    let b ← byte
    let number := number ||| (b &&& 0x7f).toUInt64 <<< shift
    if b ≥ 0x80 then moreBytes number (shift + 7) left
    else if b == 0 || (shift == 63 && b > 1) then throw ()
    else return number

@[inline] def number : M UInt64 := do
  let b ← byte
  if b < 0x80 then return b.toUInt64
  let c ← byte
  let low := (b &&& 0x7f).toUInt64 ||| (c &&& 0x7f).toUInt64 <<< 7
  if c ≥ 0x80 then moreBytes low 14 8 else if c == 0 then throw () else return low

@[inline] def below (bound : UInt64) : M UInt64 := do
  let n ← number
  if n < bound then return n else throw ()

@[inline] def advance (register code : UInt32) : UInt32 := register + ((code >>> 1) ^^^ (0 - (code &&& 1)))

@[inline] def offset (register : Decoder → UInt32) (set : Decoder → UInt32 → Decoder) : M Nat := do
  let code ← below 0x100000000
  modifyGet fun d => let n := advance (register d) code.toUInt32; (n.toNat, set d n)

def flag : M Bool := return (← below 2) == 1
def index : M Nat := return (← below 0x100000000).toNat
def oneVariable : M Var := offset (·.var) ({ · with var := · })
@[inline] def literal : M Lit := offset (·.lit) ({ · with lit := · })
def newClause : M Nat := offset (·.derived) fun d n => { d with derived := n, stored := n }
def sequentNumber : M Nat := offset (·.sequent) ({ · with sequent := · })
def pointNumber : M Nat := offset (·.point) ({ · with point := · })

@[inline] def clause : M ClauseId := do
  let code ← below 0x200000000
  let isStored := code &&& 1 == 1
  let n ← modifyGet fun d =>
    let n := advance (if isStored then d.stored else d.gate) (code >>> 1).toUInt32
    (n, if isStored then { d with stored := n } else { d with gate := n })
  if n < 0x80000000 then return (n <<< 1 ||| (code &&& 1).toUInt32).toNat else throw ()

@[specialize] def items {α : Type} (item : M α) (found : List α) : Nat → M (List α)
  | 0 => return found.reverse
  | left + 1 => do items item ((← item) :: found) left

@[inline] def list {α : Type} (item : M α) : M (List α) := do items item [] (← below 0x20000001).toNat

@[inline] def pair {α β : Type} (first : M α) (second : M β) : M (α × β) := return (← first, ← second)

def variables : M (List Var) := list oneVariable
def literals : M (List Lit) := list literal
def clauses : M (List ClauseId) := list clause
def words : M (Array UInt64) := return (← list number).toArray
def lanes : M (List (Nat × Nat)) := list (pair pointNumber (return (← below 64).toNat))
def literalPairs : M (List (Lit × Lit)) := list (pair literal literal)
def choices : M (List (Var × Lit)) := list (pair oneVariable literal)
def oneClause : M ClauseId := clause
def oneLiteral : M Lit := literal
def maybe : M (Option ClauseId) := do if ← flag then some <$> oneClause else pure none
def node : M PinNode := do if ← flag then .join <$> oneVariable else .leaf <$> oneClause
def equality : M Equality := return ⟨← oneLiteral, ← oneLiteral, ← oneClause, ← oneClause⟩

def rewrite : M Rewrite := do
  if ← flag then .product <$> oneClause else return .substitute (← oneVariable) (← variables)

def purpose : M Purpose := do
  match ← below 3 with
  | 0 => return .resets
  | 1 => return .known
  | _ => .different <$> lanes

def invariant : M Invariant :=
  return ⟨(← literalPairs).toArray, ← choices, ← choices, ← list (pair index oneLiteral), ← list index⟩

/-- The next step, or `none` at the end mark. -/
def step : M (Option Step) := do
  let tag ← byte
  if tag == 0 then return none
  if tag > 18 && (← get).isFormat1 then throw ()
  some <$> match tag with
  | 1 => return .cut (!(← flag)) (← variables) (← variables) (← variables) (← clauses)
  | 2 => return .derive (← newClause) (← literals) (← clauses)
  | 3 => .delete <$> clauses
  | 4 => .bound <$> clauses
  | 5 => return .sequent (← sequentNumber) (← oneClause) (.satisfied (← literals))
  | 6 => return .sequent (← sequentNumber) (← oneClause) (.implied (← literals) (← clauses))
  | 7 => return .sequent (← sequentNumber) (← oneClause) (.repair (← literals) (← literals) (← list (pair oneClause clauses)))
  | 8 => return .sequent (← sequentNumber) (← oneClause) (.join (← sequentNumber) (← list (pair oneVariable sequentNumber)))
  | 9 => .retire <$> sequentNumber
  | 10 => return .pin (← oneVariable) (← list node)
  | 11 => pure .close
  | 12 => pure .replay
  | 13 => return .equivalent (← pointNumber) (← maybe) (← maybe)
  | 14 => return .different (← words) (← lanes)
  | 15 => return .beta (← pointNumber) (← list flag).toArray
  | 16 => .undecided <$> list pointNumber
  | 19 => return .define (← oneLiteral) (← oneLiteral)
  | 20 => return .word (← newClause) (← literalPairs) (← list equality) (← list rewrite)
  | 21 => return .simulate (← purpose) (← words) (← list words)
  | 22 => return .induct (← invariant) (← list (list index))
  | _ => throw ()

/-- Applies each step to the state, as far as the end mark, which must be the last byte before the checksum. -/
@[specialize] def run {σ : Type} (apply : σ → Step → Option σ) (count : Nat) (d : Decoder) (state : σ) : Nat → Except String σ
  | 0 => .error "it is cut short"
  | fuel + 1 => match step d with
    | .error .. => .error s!"step {count} is malformed, or is of a kind that this program does not cover"
    | .ok none d => if d.position + 32 == d.bytes.size then .ok state else .error "it has bytes after its end"
    | .ok (some s) d => match apply state s with
      | none => .error s!"step {count} breaks its rule"
      | some state => run apply (count + 1) d state fuel

theorem run_keeps {σ : Type} {apply : σ → Step → Option σ} {P : σ → Prop} {count d s t fuel}
    (h : run apply count d s fuel = .ok t) (start : P s) (round : ∀ s x t, apply s x = some t → P s → P t) : P t := by
  induction fuel generalizing count d s with
  | zero => cases h
  | succ fuel ih =>
    rw [run] at h
    generalize step d = next at h
    split at h
    · cases h
    · split at h <;> cases h; exact start
    · split at h
      · cases h
      · exact ih h (round _ _ _ ‹_› start)

end Decoder
