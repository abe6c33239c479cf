import Eclor.Sequential.Induction
import Eclor.Sequential.Obligations

/-! The rule *induct*: from an invariant to the miter of its goals (spec/sequential.md, "Obligations"). -/

open Build

/-- A goal as a compare point: each of its signals, ANDed with the premises of these numbers. -/
def Goal.withPremises (goal : Goal) (premises : List Nat) : Build (Lit × Lit) := do
  ofOption (require ((← size) + premises.length < 2 ^ 27))
  let all ← premises.foldlM (init := 1) fun all premise => do
    and all (← ofOption (if premise = 0 then some goal.known else goal.hypotheses[premise - 1]?))
  return (← and all goal.a, ← and all goal.b)

theorem Goal.withPremises_sound {W : World} {goal : Goal} {premises point} (h : Gave W (goal.withPremises premises) point)
    (equal : holds W.σ point.1 = holds W.σ point.2) : goal.IsMet W.σ := by
  obtain ⟨_, -, h⟩ := h.bind
  obtain ⟨_, -, h⟩ := h.bind
  obtain ⟨all, loop, h⟩ := h.bind
  obtain ⟨_, a, h⟩ := h.bind
  obtain ⟨_, b, h⟩ := h.bind
  cases h.pure
  intro known assumed
  have : holds W.σ all = true := loop.foldlM (P := (holds W.σ · = true)) (by simp [W.zero]) fun _ _ _ h before => by
    obtain ⟨_, found, h⟩ := h.bind
    have found := found.ofOption
    rw [h.and, before]
    split at found
    · cases found; exact known
    · exact assumed _ (Array.mem_of_getElem? found)
  simpa [a.and, b.and, this] using equal

def Node.operands : Node → List Lit
  | .gate a b => [a, b]
  | _ => []

namespace Graph

def node (g : Graph) (v : Var) : Node := g.nodes[v]?.getD .zero

def isOrdered (g : Graph) : Bool :=
  (g.node 0 matches .zero) && g.nodes.size.all fun v _ => (g.node v).operands.all (· / 2 < v)

noncomputable def level (g : Graph) (leaf : Leaf → Bool) (v : Var) : Bool :=
  (g.node v).eval leaf fun u => if u < v then g.level leaf u else false

/-- Any levels of the leaves give levels to the graph. -/
theorem level_fits {g : Graph} (ordered : g.isOrdered = true) (leaf) :
    g.level leaf 0 = false ∧ ∀ v node, g.nodes[v]? = some node → g.level leaf v = node.eval leaf (g.level leaf) := by
  simp only [isOrdered, Bool.and_eq_true, Nat.all_eq_finRange_all, List.all_eq_true, decide_eq_true_eq] at ordered
  refine ⟨by rw [level]; have := ordered.1; split at this <;> simp_all [Node.eval], fun v node found => ?_⟩
  have lower := ordered.2 ⟨v, (Array.getElem?_eq_some_iff.1 found).1⟩ (List.mem_finRange _)
  rw [level]
  simp only [Graph.node, found, Option.getD_some] at lower ⊢
  cases node <;> try rfl
  simp only [Node.operands, List.forall_mem_cons] at lower
  simp [Node.eval, holds, lower.1, lower.2.1]

/-- The miter with these points, and for each of its variables the one of the graph that it copies. `isCopy`
confirms it. -/
def miter (g : Graph) (points : Array (Lit × Lit)) : Option (Miter × Array Var) := do
  let cone (side : Lit × Lit → Lit) := postOrder g.nodes.size (fun v => (g.node v).operands) (points.toList.map (side · / 2))
  let (golden, revised) := (← cone (·.1), ← cone (·.2))
  let reached := (golden ++ revised).foldl (·.set · true) ({} : Table Bool)
  let leaves := (Array.range g.nodes.size).filter fun v => reached.get v && g.node v matches .leaf _
  let (golden, revised) := (golden.filter (g.node · matches .gate ..), revised.filter (g.node · matches .gate ..))
  let number (vars : Array Var) (first : Nat) (copies : Table Var) := vars.size.fold (fun i _ t => t.set vars[i] (first + i)) copies
  let n := leaves.size
  let toGolden := number golden (1 + 2 * n) (number leaves 1 {})
  let toRevised := number revised (1 + 2 * n + golden.size) (number leaves (1 + n) {})
  let copy (copies : Table Var) (l : Lit) := 2 * copies.get (l / 2) + l % 2
  let gate (copies : Table Var) (v : Var) := match g.node v with
    | .gate a b => (copy copies a, copy copies b)
    | _ => (0, 0)
  let gates := golden.map (gate toGolden) ++ revised.map (gate toRevised)
  return (⟨n, #[], gates, golden.size, points.map fun (a, b) => (copy toGolden a, copy toRevised b)⟩,
    #[0] ++ leaves ++ leaves ++ golden ++ revised)

def isCopy (g : Graph) (points : Array (Lit × Lit)) (m : Miter) (origin : Var → Var) : Bool :=
  let lift (l : Lit) := 2 * origin (l / 2) + l % 2
  origin 0 == 0 && m.inputs.all (fun i _ => origin (1 + i) == origin (1 + m.inputs + i)) &&
  m.size.all (fun v _ => (m.gate? v).all fun (a, b) => match g.nodes[origin v]? with
    | some (.gate c d) => c == lift a && d == lift b
    | _ => false) &&
  m.points.map (fun (a, b) => (lift a, lift b)) == points

theorem isCopy_sound {g : Graph} {points m origin} {W : World} (h : g.isCopy points m origin = true) (wf : m.WellFormed)
    (fits : g.Fits W) {j : Nat} (low : j < points.size) (equivalent : ∀ point, m.points[j]? = some point → m.Equivalent point) :
    holds W.σ points[j].1 = holds W.σ points[j].2 := by
  simp only [isCopy, Bool.and_eq_true, Nat.all_eq_finRange_all, List.all_eq_true, beq_iff_eq] at h
  obtain ⟨⟨⟨zero, inputs⟩, gates⟩, rfl⟩ := h
  let α v := W.σ (origin v)
  have lift l : holds W.σ (2 * origin (l / 2) + l % 2) = holds α l := by
    rcases Nat.mod_two_eq_zero_or_one l with h | h <;> rw [holds.eq_1 α, h] <;> simp [α]
  have obeys : m.Obeys α := ⟨by simp [α, zero, W.zero], fun {v a b} gate => by
    have := gates ⟨v, (Miter.gate_range gate).2⟩ (List.mem_finRange _)
    simp only [gate, Option.all_some] at this
    split at this
    next found => simp only [Bool.and_eq_true, beq_iff_eq] at this; simpa only [Node.eval, this, lift] using fits.nodes _ _ found
    next => cases this⟩
  have same := obeys.unique wf.ordered (Miter.value_obeys wf.ordered (fun i => α (1 + i)) fun i => α (1 + i)) fun v low => by
    rw [Miter.value_input _ _ low]
    split
    · subst v; exact obeys.zero
    split
    · exact congrArg α (by omega)
    · exact congrArg W.σ (.symm ((inputs ⟨v - 1 - m.inputs, by omega⟩ (List.mem_finRange _)).trans (congrArg origin (by simp only; omega))))
  have low : j < m.points.size := by simpa using low
  obtain ⟨a, b, -⟩ := wf.points _ (Array.getElem_mem low)
  simp only [Array.getElem_map, lift, holds_congr (same _ a), holds_congr (same _ b)]
  exact equivalent _ (Array.getElem?_eq_getElem low) _

end Graph

/-- Every variable exists, no view is given twice, and only the golden circuit's `x` are chosen. The proof needs
none of this, since `Machine.ops` would ignore such an entry. -/
def Invariant.isTidy (M : Machine) (inv : Invariant) : Bool :=
  let variables := M.size + inv.gates.size
  let exist (items : List (Nat × Lit)) := items.all (·.2 / 2 < 3 * variables) && (Std.HashMap.ofList items).size == items.length
  variables < 2 ^ 29 && inv.split.length ≤ 4 && inv.gates.all (fun (a, b) => max a b / 2 < 3 * variables) &&
  exist inv.relations && exist inv.unknowns && exist inv.starts && inv.relations.all (·.1 < variables) &&
  inv.unknowns.all fun (v, _) => 0 < v && v ≤ M.inputs && M.role (v - 1) == .x true

/-- The miter of the goals, and what each of its points is about. -/
def Invariant.goals (M : Machine) (inv : Invariant) (premises : Array (List Nat)) : Option (Miter × Array (Option Nat)) := do
  require (inv.isTidy M)
  let stated ← (Obligations.induct M inv >>= fun _ => Obligations.start M inv) {}
  let goals := stated.2.1.goals
  require (premises.size == goals.size)
  let built ← (tabulate goals.size fun j => (goals.getD j ⟨none, 0, 0, 0, #[]⟩).withPremises (premises.getD j [])) stated.2.1
  let graph := built.2.1
  let (m, origin) ← graph.miter built.1
  require (graph.isOrdered && graph.isCopy built.1 m (origin.getD · 0))
  return (m, goals.map (·.point))

/-- If the goals of the relations and of some points are equivalent in `m`, those points are equivalent. -/
def Machine.ReducesTo (M : Machine) (m : Miter) (subjects : Array (Option Nat)) : Prop :=
  ∀ proved : Nat → Prop,
    (∀ j (low : j < subjects.size), (∀ index, subjects[j] = some index → proved index) →
      ∀ point, m.points[j]? = some point → m.Equivalent point) →
    M.Equivalent fun point => ∃ index, proved index ∧ M.points[index]? = some point

theorem Invariant.goals_sound {M : Machine} {inv : Invariant} {premises m subjects} (h : inv.goals M premises = some (m, subjects))
    (wf : M.IsSound) (miter : m.WellFormed) (leftOpen : ∀ start ∈ inv.starts, M.IsLeftOpen start.1 ∧ M.ignoreUnknown = false) :
    M.ReducesTo m subjects := by
  unpack goals, Bool.and_eq_true at h
  obtain ⟨-, _, ⟨first, _⟩, stated, -, points, ⟨graph, grown⟩, built, _, origin, -, ⟨ordered, copied⟩, rfl, rfl⟩ := h
  intro proved equivalent
  have both s now isCompared next : M.Starts inv s ∧ (M.IsLate now isCompared → M.Keeps inv proved now next) := by
    let leaf := Obligations.leaves s now isCompared next
    obtain ⟨zero, nodes⟩ := Graph.level_fits ordered leaf
    have fits : graph.Fits ⟨leaf, graph.level leaf, fun _ => False, zero⟩ := ⟨nodes, nofun⟩
    have each := Gave.tabulate ⟨_, _, built, fits⟩
    let W : World := ⟨leaf, graph.level leaf, fun subject => ∀ index, subject = some index → proved index, zero⟩
    have met : first.Fits W := ⟨(grown _ fits).nodes, fun goal mem wanted => by
      obtain ⟨j, low, rfl⟩ := Array.getElem_of_mem mem
      have inRange : j < points.size := each.1 ▸ low
      simpa [low] using Goal.withPremises_sound (each.2 j inRange)
        (Graph.isCopy_sound copied miter fits inRange (equivalent j (by simpa using low) (by simpa using wanted)))⟩
    obtain ⟨_, induct, start⟩ := Gave.bind ⟨_, _, stated, met⟩
    exact ⟨Obligations.start_sound start rfl (fun role => (wf.state role).1) nofun,
      fun late => by simpa [W] using Obligations.induct_sound induct rfl late nofun⟩
  exact Machine.equivalent_of_obligations wf (fun s => (both s default false default).1)
    (fun now isCompared next => (both ⟨default, default⟩ now isCompared next).2) leftOpen
