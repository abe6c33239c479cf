import Eclor.Decode

/-! The checksum and the header of a certificate (spec/format.md). They find accidents and mix-ups. No theorem
rests on them. -/

namespace Sha256

/-- The first 32 bits of the fraction of the `degree`th root of each of the first `count` primes (FIPS 180-4). -/
def roots (degree count : Nat) : Array UInt32 :=
  let primes := (List.range 312).filter fun n => n ≥ 2 && (List.range n).all fun d => d < 2 || n % d != 0
  (primes.take count).toArray.map fun p => UInt32.ofNat <|
    (40).foldRev (init := 0) fun bit _ root =>
      if (root + 2 ^ bit) ^ degree ≤ p * 2 ^ (32 * degree) then root + 2 ^ bit else root

def constants : Array UInt32 := roots 3 64

@[inline] def rotate (x n : UInt32) : UInt32 := x >>> n ||| x <<< (32 - n)

def rounds (bytes : @& ByteArray) (start : Nat) (hash w : Array UInt32) (i : Nat) (a b c d e f g h : UInt32) : Array UInt32 :=
  if i < 64 then
    let word :=
      if i < 16 then
        let p := start + 4 * i
        bytes[p]!.toUInt32 <<< 24 ||| bytes[p + 1]!.toUInt32 <<< 16 ||| bytes[p + 2]!.toUInt32 <<< 8 ||| bytes[p + 3]!.toUInt32
      else
        let x := w[i - 15]!
        let y := w[i - 2]!
        w[i - 16]! + (rotate x 7 ^^^ rotate x 18 ^^^ x >>> 3) + w[i - 7]! + (rotate y 17 ^^^ rotate y 19 ^^^ y >>> 10)
    let s := h + (rotate e 6 ^^^ rotate e 11 ^^^ rotate e 25) + (e &&& f ^^^ ~~~e &&& g) + constants[i]! + word
    let t := (rotate a 2 ^^^ rotate a 13 ^^^ rotate a 22) + (a &&& b ^^^ a &&& c ^^^ b &&& c)
    rounds bytes start hash (w.push word) (i + 1) (s + t) a b c (d + s) e f g
  else hash.zipWith (· + ·) #[a, b, c, d, e, f, g, h]
termination_by 64 - i

def blocks (bytes : ByteArray) (length : Nat) (hash : Array UInt32) : Array UInt32 :=
  (length / 64).fold (init := hash) fun i _ h =>
    rounds bytes (64 * i) h (.emptyWithCapacity 64) 0 h[0]! h[1]! h[2]! h[3]! h[4]! h[5]! h[6]! h[7]!

def bigEndian (width n : Nat) : ByteArray := ⟨.ofFn (n := width) fun i => .ofNat (n >>> (8 * (width - 1 - i)))⟩

/-- The digest of the first `length` bytes. -/
def digest (bytes : ByteArray) (length : Nat) : ByteArray :=
  let tail := bytes.extract (length / 64 * 64) length |>.push 0x80
  let tail := tail ++ bigEndian ((120 - tail.size) % 64) 0 ++ bigEndian 8 (8 * length)
  (blocks tail tail.size (blocks bytes length (roots 2 8))).foldl (· ++ bigEndian 4 ·.toNat) .empty

end Sha256

/-- The bytes that the header of a certificate must have for one claim. -/
structure Binding where
  /-- The fields from `golden` to `undriven`. -/
  fields : ByteArray
  /-- Those that follow the shard in format 2. -/
  extension : ByteArray
  fitsFormat1 : Bool

/-- The window of a certificate, and a decoder at its first step. -/
def Decoder.open (binding : Binding) (bytes : ByteArray) : Except String (Nat × Decoder) := do
  let u32 (p : Nat) := (bytes.extract p (p + 4)).data.foldr (fun b n => 256 * n + b.toNat) 0
  let has (p : Nat) (part : ByteArray) := (bytes.extract p (p + part.size)).data == part.data
  let check (condition : Bool) (cause : String) : Except String Unit := if condition then .ok () else .error cause
  check (has 0 (ByteArray.mk #[0x89] ++ "ECLOR\r\n".toUTF8)) "it is not an eclor certificate"
  check (u32 8 == 1 || u32 8 == 2) "its format is neither 1 nor 2"
  check (has (bytes.size - 32) (Sha256.digest bytes (bytes.size - 32))) "its checksum does not match its bytes"
  check (u32 16 == 0) "it is about formulas in CNF, which this program does not cover"
  let window := 20 + binding.fields.size
  let isShard := has (window + 4) ⟨#[1]⟩
  let extension := window + if isShard then 13 else 5
  let isFormat1 := u32 8 == 1
  check (has 20 binding.fields && if isFormat1 then binding.fitsFormat1 else has extension binding.extension)
    "it was made for other files or another set-up"
  let position := extension + if isFormat1 then 0 else binding.extension.size
  check (position == 16 + u32 12 &&
    if isShard then 1 ≤ u32 (window + 5) && u32 (window + 5) ≤ u32 (window + 9) else has (window + 4) ⟨#[0]⟩)
    "its header is damaged"
  return (u32 window, { bytes, position, isFormat1 })
