import Eclor.Theorems

/-! The program `eclor-verified`: reads the miter, calls `check` or `checkRuns`, and prints the verdicts. Nothing
here is proved. -/

def usage : String := "Usage: eclor-verified MITER CERTIFICATE...

Replays certificates against two circuits, with a checker that is proved sound in Lean. MITER is what this prints:
  cargo run --release -p eclor-check --example miter -- GOLDEN REVISED [SET-UP]

Exit codes: 0 equivalent, 1 different, 2 bad usage or input, 3 compare points left open, 4 a rejected certificate"

/-- The numbers on the line that starts with `name` and a space. -/
def line (text : ByteArray) (name : String) : StateT Nat (Except String) (Array Nat) := fun start =>
  let first := start + name.utf8ByteSize + 1
  if (text.extract start first).data == (name ++ " ").toUTF8.data then numbers first #[] 0 false else .error s!"it has no line `{name}` at byte {start}"
where numbers (p : Nat) (found : Array Nat) (number : Nat) (isOpen : Bool) : Except String (Array Nat × Nat) :=
  if h : p < text.size then
    let b := text[p]
    if 48 ≤ b && b ≤ 57 && number < 2 ^ 31 then numbers (p + 1) found (10 * number + (b - 48).toNat) true else
    let found := if isOpen then found.push number else found
    if b == 10 then .ok (found, p + 1)
    else if b == 32 || b == 13 then numbers (p + 1) found 0 false
    else .error s!"its line `{name}` has a bad number at byte {p}"
  else .error "it is cut short"

/-- Reads a line whose items have `width` numbers each. -/
@[inline] def items {α : Type} (text : ByteArray) (name : String) (width : Nat) (item : (Nat → Nat) → α) :
    StateT Nat (Except String) (Array α) := do
  let numbers ← line text name
  if numbers.size % width != 0 then throw s!"its line `{name}` is not whole"
  return .ofFn (n := numbers.size / width) fun i => item fun k => numbers[width * i + k]!

structure Claim where
  binding : Binding
  miter : Miter
  machine : Option Machine
  /-- How many compare points have no partner, and so stay open. -/
  unmatched : Nat

def readClaim (text : ByteArray) : StateT Nat (Except String) Claim := do
  let #[unmatched, goldenGates, fitsFormat1] ← line text "miter" | throw "its first line is not whole"
  let bytes name := ByteArray.mk <$> items text name 1 fun n => .ofNat (n 0)
  let binding := Binding.mk (← bytes "binding") (← bytes "extension") (fitsFormat1 == 1)
  let free ← items text "free" 1 (· 0 == 1)
  let gates ← items text "gates" 2 fun n => (n 0, n 1)
  let miter : Miter := ⟨free.size, free, gates, goldenGates, ← items text "points" 2 fun n => (n 0, n 1)⟩
  let machine ← match ← line text "machine" with
    | #[] => pure none
    | #[cycleSteps, compared, start, ignoreUnknown] =>
      let roles ← items text "roles" 3 fun n => match n 0 with
        | 0 => Role.shared | 1 => .clock | 2 => .reset (n 1 == 1) | 3 => .state (n 1) (n 2) | 4 => .x (n 1 == 1)
        | _ => .free (n 1 == 1)
      let registers ← items text "registers" 3 fun n => Register.mk (n 0) (if n 1 < 2 then some (n 1 == 1) else none) (n 2 == 1)
      if roles.size != free.size || start > 513 then throw "its machine does not fit its miter"
      pure (some ⟨miter, roles, registers, cycleSteps, compared, start, ignoreUnknown == 1⟩)
    | _ => throw "its line `machine` is not whole"
  if (← get) != text.size then throw "it has bytes after its end"
  return ⟨binding, miter, machine, unmatched⟩

def fail (code : UInt32) (message : String) : IO UInt32 := IO.eprintln message *> pure code

def replay (path : String) (certificates : List String) : IO UInt32 := do
  match readClaim (← IO.FS.readBinFile path) 0 with
  | .error cause => fail 2 s!"error: {path} is not a miter: {cause}; see eclor-verified --help"
  | .ok (claim, _) =>
  if claim.machine.isSome && certificates.length > 1 then
    return ← fail 2 "error: two sequential proofs may make different choices; give one certificate"
  let mut verdicts := Array.replicate claim.miter.points.size Verdict.undecided
  for name in certificates do
    let bytes ← IO.FS.readBinFile name
    match claim.machine.elim (check claim.miter) checkRuns claim.binding bytes with
    | .error cause =>
      if cause == badMiter then return ← fail 2 s!"error: {path}: {cause}"
      return ← fail 4 s!"error: {name} is rejected: {cause}"
    | .ok found => verdicts := verdicts.zipWith (fun known new => if known == .undecided then new else known) found
  let (equivalent, different) := (verdicts.count .equivalent, verdicts.count .different)
  let undecided := verdicts.count .undecided + claim.unmatched
  IO.println s!"{equivalent} equivalent, {different} different, {undecided} undecided"
  for (verdict, index) in verdicts.zipIdx do
    if verdict != .equivalent then IO.println s!"point {index}: {if verdict == .different then "different" else "undecided"}"
  return if different > 0 then 1 else if undecided > 0 || equivalent == 0 then 3 else 0

def main : List String → IO UInt32
  | ["--help"] => IO.println usage *> pure 0
  | path :: first :: others => try replay path (first :: others) catch error => fail 2 s!"error: {error}"
  | _ => fail 2 usage
