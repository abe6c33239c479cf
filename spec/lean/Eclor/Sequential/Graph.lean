import Std.Data.HashMap
import Eclor.Sequential.Frames

/-! The graph that all frames go into, with its goals (spec/sequential.md, "Frames"). -/

/-- What a leaf stands for. -/
inductive Leaf
  | now (input : Nat) | next (input : Nat) | known (input : Nat) | inReset
  | powerUp (register : Nat) | reset (step input : Nat)

inductive Node | zero | leaf (leaf : Leaf) | gate (a b : Lit)

/-- Two signals that must be equal where the first is known and the hypotheses are true. -/
structure Goal where
  /-- The compare point that it is about, or `none` for a relation. -/
  point : Option Nat
  (a b known : Lit)
  hypotheses : Array Lit

def Goal.IsMet (σ : Var → Bool) (g : Goal) : Prop :=
  holds σ g.known = true → (∀ h ∈ g.hypotheses, holds σ h = true) → holds σ g.a = holds σ g.b

structure Graph where
  nodes : Array Node := #[.zero]
  /-- Finds a gate by its operands. Each answer is confirmed. -/
  gates : Std.HashMap Nat Var := {}
  goals : Array Goal := #[]

/-- A level for each leaf and each variable of the graph, and the goals that are taken to be met. -/
structure World where
  leaf : Leaf → Bool
  σ : Var → Bool
  met : Option Nat → Prop
  zero : σ 0 = false

def Node.eval (leaf : Leaf → Bool) (σ : Var → Bool) : Node → Bool
  | .zero => false
  | .leaf l => leaf l
  | .gate a b => holds σ a && holds σ b

structure Graph.Fits (g : Graph) (W : World) : Prop where
  nodes : ∀ v node, g.nodes[v]? = some node → W.σ v = node.eval W.leaf W.σ
  goals : ∀ goal ∈ g.goals, W.met goal.point → goal.IsMet W.σ

/-- A computation that may fail, and only adds to the graph. -/
def Build (α : Type) := (g : Graph) → Option (α × { g' : Graph // ∀ W, g'.Fits W → g.Fits W })

namespace Build
variable {α β : Type} {W : World}

@[inline] protected def pure (a : α) : Build α := fun g => some (a, ⟨g, fun _ h => h⟩)

@[inline] protected def bind (x : Build α) (f : α → Build β) : Build β := fun g =>
  match x g with
  | none => none
  | some (a, ⟨middle, first⟩) => match f a middle with
    | none => none
    | some (b, ⟨last, second⟩) => some (b, ⟨last, fun W h => first W (second W h)⟩)

@[always_inline] instance : Monad Build where
  pure := Build.pure
  bind := Build.bind

@[inline] def ofOption (x : Option α) : Build α := fun g => x.map fun a => (a, ⟨g, fun _ h => h⟩)

@[inline] def size : Build Nat := fun g => some (g.nodes.size, ⟨g, fun _ h => h⟩)

/-- `x` gave `a`, on the way to a graph that fits the world. -/
def Gave (W : World) (x : Build α) (a : α) : Prop := ∃ g g', x g = some (a, g') ∧ g'.1.Fits W

theorem Gave.pure {a b : α} (h : Gave W (pure a) b) : a = b := by
  obtain ⟨_, _, ⟨⟩, _⟩ := h; rfl

theorem Gave.bind {x : Build α} {f : α → Build β} {b} (h : Gave W (x >>= f) b) : ∃ a, Gave W x a ∧ Gave W (f a) b := by
  obtain ⟨g, last, h, fits⟩ := h
  simp only [Bind.bind, Build.bind] at h
  split at h
  · cases h
  split at h <;> cases h
  next first _ _ kept second => exact ⟨_, ⟨_, _, first, kept W fits⟩, _, _, second, fits⟩

theorem Gave.ofOption {x : Option α} {a} (h : Gave W (ofOption x) a) : x = some a := by
  obtain ⟨_, _, h, _⟩ := h
  cases x <;> cases h; rfl

theorem Gave.foldlM {f : β → α → Build β} {P : β → Prop} {items : List α} {s t} (h : Gave W (items.foldlM f s) t)
    (start : P s) (round : ∀ s x t, Gave W (f s x) t → P s → P t) : P t := by
  induction items generalizing s with
  | nil => exact h.pure ▸ start
  | cons x rest ih => let ⟨_, first, h⟩ := Gave.bind h; exact ih h (round _ _ _ first start)

/-- Computes `f` of each number below `n`, in order. -/
@[inline] def tabulate (n : Nat) (f : Nat → Build α) : Build (Array α) := loop n #[]
where @[specialize] loop : Nat → Array α → Build (Array α)
  | 0, found => pure found
  | left + 1, found => f found.size >>= fun a => loop left (found.push a)

theorem Gave.tabulate {n} {f : Nat → Build α} {all} (h : Gave W (tabulate n f) all) :
    all.size = n ∧ ∀ i (low : i < all.size), Gave W (f i) all[i] := by
  suffices ∀ n found, Gave W (tabulate.loop f n found) all → (∀ i (low : i < found.size), Gave W (f i) found[i]) →
      all.size = found.size + n ∧ ∀ i (low : i < all.size), Gave W (f i) all[i] by simpa using this n #[] h nofun
  intro n
  induction n with
  | zero => intro found h each; cases Gave.pure h; exact ⟨rfl, each⟩
  | succ n ih =>
    intro found h each
    obtain ⟨a, first, h⟩ := Gave.bind h
    have := ih _ h (by clear ih; grind)
    exact ⟨by simp at this; omega, this.2⟩

theorem Gave.get {n i} {f : Nat → Build α} {all} (h : Gave W (Build.tabulate n f) all) (low : i < n) (default : α) :
    Gave W (f i) (all.getD i default) := by
  simpa [h.tabulate.1, low] using h.tabulate.2 i (h.tabulate.1 ▸ low)

theorem fits_push {g : Graph} {node gates} (h : ({ g with nodes := g.nodes.push node, gates } : Graph).Fits W) :
    g.Fits W ∧ W.σ g.nodes.size = node.eval W.leaf W.σ :=
  ⟨⟨fun v n found => h.nodes v n (by grind), h.goals⟩, h.nodes _ _ (by simp)⟩

def leaf (l : Leaf) : Build Lit := fun g =>
  some (2 * g.nodes.size, ⟨{ g with nodes := g.nodes.push (.leaf l) }, fun _ h => (fits_push h).1⟩)

theorem Gave.leaf {l x} (h : Gave W (leaf l) x) : holds W.σ x = W.leaf l := by
  obtain ⟨_, _, ⟨⟩, fits⟩ := h
  simpa [Node.eval] using (fits_push fits).2

def gate (a b : Lit) : Build Lit := fun g =>
  let key := a * 2654435761 + b
  match g.gates[key]? with
  | some v => match g.nodes[v]? with
    | some (.gate c d) => if c = a ∧ d = b then some (2 * v, ⟨g, fun _ h => h⟩) else none
    | _ => none
  | none =>
    let v := g.nodes.size
    some (2 * v, ⟨{ g with nodes := g.nodes.push (.gate a b), gates := g.gates.insert key v }, fun _ h => (fits_push h).1⟩)

theorem Gave.gate {a b x} (h : Gave W (gate a b) x) : holds W.σ x = (holds W.σ a && holds W.σ b) := by
  obtain ⟨g, _, h, fits⟩ := h
  simp only [Build.gate] at h
  repeat' split at h
  all_goals cases h
  next found same => simpa [Node.eval, same] using fits.nodes _ _ found
  next => simpa [Node.eval] using (fits_push fits).2

def and (a b : Lit) : Build Lit :=
  let low := min a b
  let high := max a b
  if low = 0 ∨ low = neg high then pure 0 else if low = 1 ∨ low = high then pure high else gate low high

theorem Gave.and {a b x} (h : Gave W (and a b) x) : holds W.σ x = (holds W.σ a && holds W.σ b) := by
  have sorted : (holds W.σ a && holds W.σ b) = (holds W.σ (min a b) && holds W.σ (max a b)) := by
    rcases Nat.le_total a b with le | le <;> simp [le, Nat.min_eq_left, Nat.min_eq_right, Nat.max_eq_left, Nat.max_eq_right, Bool.and_comm]
  rw [sorted]
  simp only [Build.and] at h
  generalize min a b = low, max a b = high at h
  split at h
  next fold => cases h.pure; rcases fold with rfl | rfl <;> simp [W.zero]
  split at h
  next fold => cases h.pure; rcases fold with rfl | rfl <;> simp [W.zero]
  exact h.gate

def or (a b : Lit) : Build Lit := do return neg (← and (neg a) (neg b))

theorem Gave.or {a b x} (h : Gave W (or a b) x) : holds W.σ x = (holds W.σ a || holds W.σ b) := by
  obtain ⟨_, first, h⟩ := h.bind
  cases h.pure; simp [first.and]

/-- Adds a goal, unless it is met for a trivial reason. -/
def demand (goal : Goal) : Build Unit := fun g =>
  if goal.a = goal.b ∨ goal.known = 0 then some ((), ⟨g, fun _ h => h⟩)
  else some ((), ⟨{ g with goals := g.goals.push goal }, fun _ h => ⟨h.nodes, fun x mem => h.goals x (by simp [mem])⟩⟩)

theorem Gave.demand {goal u} (h : Gave W (demand goal) u) (met : W.met goal.point) : goal.IsMet W.σ := by
  obtain ⟨g, _, h, fits⟩ := h
  unfold Build.demand at h
  split at h <;> cases h
  next trivial => rcases trivial with h | h <;> simp [Goal.IsMet, h, W.zero]
  next => exact fits.goals goal (by simp) met

end Build

/-- The nodes, out of `count`, that `roots` reach: depth first, each after its operands. Whoever uses the order
confirms it. -/
@[specialize] def postOrder (count : Nat) (operands : Nat → List Lit) (roots : List Nat) : Option (Array Nat) :=
  (·.2) <$> roots.foldlM (init := ((⟨.replicate count false⟩ : Table Bool), #[])) fun (done, order) root =>
    if done.get root then some (done, order) else walk (2 * count + 1) done order [root]
where @[specialize] walk : Nat → Table Bool → Array Nat → List Nat → Option (Table Bool × Array Nat)
  | 0, _, _, _ => none
  | _, done, order, [] => some (done, order)
  | fuel + 1, done, order, path@(node :: rest) =>
    match (operands node).find? fun l => !done.get (l / 2) with
    | some l => walk fuel done order (l / 2 :: path)
    | none => walk fuel (done.set node true) (order.push node) rest

/-- For each view that has been computed, its signal in the graph. -/
abbrev Frame := Table (Option Lit)

namespace Frame

@[inline] def view (F : Frame) (view : Nat) : Lit := (F.get view).getD 0

@[inline] def read (F : Frame) (l : Lit) : Lit := if l % 2 == 1 then neg (F.view (l / 2)) else F.view (l / 2)

theorem holds_read {F : Frame} {σ φ l} (h : holds σ (F.view (l / 2)) = φ (l / 2)) : holds σ (F.read l) = holds φ l := by
  rw [holds.eq_1 φ, ← h, read]; cases l % 2 == 1 <;> simp

/-- The signals `T` have the levels `I`, for each of `n` inputs. -/
def Carries (σ : Var → Bool) (n : Nat) (T : Nat → Lit × Lit) (I : Inputs) : Prop :=
  ∀ i < n, holds σ (T i).1 = (I i).1 ∧ holds σ (T i).2 = (I i).2

open Build

def compute (n : Nat) (inputs : Nat → Lit × Lit) (F : Frame) : Op → Build Lit
  | .zero => pure 0
  | .input i => ofOption (if i < n then some (inputs i).1 else none)
  | .inputKnown i => ofOption (if i < n then some (inputs i).2 else none)
  | .copy l => pure (F.read l)
  | .and a b => Build.and (F.read a) (F.read b)
  | .known a b p q => do
    let both ← Build.and (F.read p) (F.read q)
    let first ← Build.and (F.read p) (neg (F.read a))
    let second ← Build.and (F.read q) (neg (F.read b))
    let either ← Build.or first second
    if both = 1 then pure both else Build.or both either

variable {W : World}

theorem compute_sound {n T I F op x} (h : Gave W (compute n T F op) x) (carries : Carries W.σ n T I) :
    holds W.σ x = op.eval I fun l => holds W.σ (F.read l) := by
  cases op
  case zero => cases Gave.pure h; simp [Op.eval, W.zero]
  case input i => have := Gave.ofOption h; simp at this; exact this.2 ▸ (carries i this.1).1
  case inputKnown i => have := Gave.ofOption h; simp at this; exact this.2 ▸ (carries i this.1).2
  case copy => cases Gave.pure h; rfl
  case and => exact Gave.and h
  obtain ⟨both, hb, h⟩ := Gave.bind h
  obtain ⟨_, first, h⟩ := h.bind
  obtain ⟨_, second, h⟩ := h.bind
  obtain ⟨_, either, h⟩ := h.bind
  simp only [Op.eval, ← hb.and]
  split at h
  next one => cases h.pure; simp [one, W.zero]
  next => simp [h.or, either.or, first.and, second.and, Bool.or_assoc]

/-- The views that a frame over these variables computes, in order. -/
def order (M : Machine) (w : Wiring) (vars : List Var) : Option (List Nat) :=
  (·.toList) <$> postOrder (3 * (M.size + w.gates.size)) (fun view => (M.ops w view).operands)
    (vars.flatMap fun v => [3 * v, 3 * v + 1, 3 * v + 2])

def make (M : Machine) (w : Wiring) (vars : List Var) (order : List Nat) (inputs : Nat → Lit × Lit) : Build Frame := do
  ofOption (require ((← size) + 8 * order.length < 2 ^ 27))
  let F ← order.foldlM (init := (⟨.replicate (3 * (M.size + w.gates.size)) none⟩ : Frame)) fun F view => do
    let op := M.ops w view
    ofOption (require (op.operands.all fun l => (F.get (l / 2)).isSome))
    return F.set view (some (← compute M.inputs inputs F op))
  ofOption (require (vars.all fun v => (F.get (3 * v)).isSome && (F.get (3 * v + 1)).isSome && (F.get (3 * v + 2)).isSome))
  return F

/-- The three views of these variables have the levels `φ`. -/
def Shows (σ : Var → Bool) (F : Frame) (φ : Nat → Bool) (vars : List Var) : Prop :=
  ∀ v ∈ vars, holds σ (F.view (3 * v)) = φ (3 * v) ∧ holds σ (F.view (3 * v + 1)) = φ (3 * v + 1) ∧
    holds σ (F.view (3 * v + 2)) = φ (3 * v + 2)

theorem make_sound {M w vars order T I F} (h : Gave W (make M w vars order T) F) (carries : Carries W.σ M.inputs T I) :
    AllReady (M.ops w) vars ∧ F.Shows W.σ (solve (M.ops w) I) vars := by
  obtain ⟨_, -, h⟩ := h.bind
  obtain ⟨_, -, h⟩ := h.bind
  obtain ⟨G, loop, h⟩ := h.bind
  obtain ⟨_, whole, h⟩ := h.bind
  cases h.pure
  have whole := require_eq.1 whole.ofOption
  simp only [List.all_eq_true, Bool.and_eq_true] at whole
  have good := loop.foldlM
    (P := fun F : Frame => ∀ view, (F.get view).isSome → Ready (M.ops w) view ∧ holds W.σ (F.view view) = solve (M.ops w) I view)
    (by simp [Table.get]) fun F view _ h good u there => by
      obtain ⟨_, operands, h⟩ := h.bind
      obtain ⟨x, computed, h⟩ := h.bind
      cases h.pure
      have operands := List.all_eq_true.1 (require_eq.1 operands.ofOption)
      by_cases new : u = view
      case neg => simpa [Frame.view, new] using good u (by simpa [new] using there)
      have ready : Ready (M.ops w) view := ⟨fun l mem => (good _ (operands l mem)).1⟩
      simp only [new, Frame.view, Table.get_set, if_true, Option.getD_some, ready.solve, compute_sound computed carries]
      exact ⟨ready, Op.eval_congr fun l mem => holds_read (good _ (operands l mem)).2⟩
  refine ⟨fun v mem => ?_, fun v mem => ?_⟩ <;> obtain ⟨⟨a, b⟩, c⟩ := whole v mem
  · exact ⟨(good _ a).1, (good _ b).1, (good _ c).1⟩
  · exact ⟨(good _ a).2, (good _ b).2, (good _ c).2⟩

theorem Shows.value {σ F φ vars l} (h : Shows σ F φ vars) (mem : l / 2 ∈ vars) :
    holds σ (F.read (valueOf l)) = holds (fun v => φ (3 * v)) l :=
  (holds_read (by simpa using (h _ mem).1)).trans (holds_valueOf φ l)

end Frame
