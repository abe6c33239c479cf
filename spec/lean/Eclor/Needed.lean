import Eclor.Logic

/-! Which gates are above the cut, and which variables are needed (spec/calculus.md, "Cuts").

Nothing is proved here. These conditions only reject more certificates: where the theorem needs Invariant 2, in
the rule *beta*, the checker confirms it by a pass of its own. -/

structure Needed where
  above : Table Bool
  /-- For each variable, its readers: open points, and gates above the cut that have readers. -/
  readers : Table Nat

namespace Needed

@[inline] def change (f : Nat → Nat) (readers : Table Nat) (operands : Lit × Lit) : Table Nat :=
  let readers := readers.set (operands.1 / 2) (f (readers.get (operands.1 / 2)))
  readers.set (operands.2 / 2) (f (readers.get (operands.2 / 2)))

def start (m : Miter) : Needed where
  above := .ofFn m.size (2 * m.inputs < ·)
  readers := m.size.foldRev (init := m.points.foldl (change (· + 1)) (.ofFn m.size fun _ => 0)) fun v _ readers =>
    match m.gate? v with
    | some operands => if readers.get v > 0 then change (· + 1) readers operands else readers
    | none => readers

def enter (m : Miter) (n : Needed) (v : Var) : Option Needed := do
  require (n.above.get v)
  let operands ← m.gate? v
  return ⟨n.above.set v false, if n.readers.get v > 0 then change (· - 1) n.readers operands else n.readers⟩

/-- A point that has its verdict reads its signals no more. -/
def release (m : Miter) (n : Needed) (point : Lit × Lit) : Needed :=
  ⟨n.above, unread n.above (2 * m.size) n.readers [point.1, point.2]⟩
where unread (above : Table Bool) : Nat → Table Nat → List Lit → Table Nat
  | fuel + 1, readers, l :: rest =>
    let left := readers.get (l / 2) - 1
    let rest := match m.gate? (l / 2) with
      | some (a, b) => if left == 0 && above.get (l / 2) then a :: b :: rest else rest
      | none => rest
    unread above fuel (readers.set (l / 2) left) rest
  | _, readers, _ => readers

end Needed
