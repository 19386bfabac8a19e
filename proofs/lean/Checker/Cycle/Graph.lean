import Checker.Core.Refutation
import Checker.Cycle.Frame
import Checker.Cycle.NodeSet

/-!
# The edges that the opening kept, as the variables of a refutation

Node `v` is variable `v`, and the kept edges follow in their order. A row is described by a formula
for the coefficient of an edge, and listed over the kept edges that meet its set.
-/

namespace Certroute.Cycle
open Refutation

/-- A described row: its node terms and right side, and the coefficient of each edge. -/
structure Form (size : Nat) where
  visits : Row
  /-- An edge with no end in this set has the coefficient 0. -/
  support : NodeSet size
  coef : Nat → Nat → Int → Int

/-- The paths satisfy the row with these node terms and edge coefficients. -/
def Frame.Meets (F : Frame) (paths : List (List Nat)) (visits : Row)
    (coef : Nat → Nat → Int → Int) : Prop :=
  visits.lhs (F.visits paths) + F.along paths coef ≤ visits.rhs ∧
    (visits.equation = true → visits.lhs (F.visits paths) + F.along paths coef = visits.rhs)

def Form.Holds (F : Frame) (form : Form F.size) (paths : List (List Nat)) : Prop :=
  F.Meets paths form.visits form.coef ∧ ∀ u v d, u < F.size →
    form.support.has u = false → form.support.has v = false → form.coef u v d = 0

structure Edge where
  var : Nat
  tail : Nat
  head : Nat
  length : Int

structure Graph where
  /-- By tail, and then by head. -/
  edges : Array Edge
  outs : Array (List Edge)
  ins : Array (List Edge)

def Edge.at (F : Frame) (kept : Array (Nat × Nat)) (k : Nat) : Edge :=
  let e := kept.getD k (0, 0)
  ⟨F.size + k, e.1, e.2, F.length e.1 e.2⟩

def Graph.of (F : Frame) (kept : Array (Nat × Nat)) : Graph :=
  let all := (List.range kept.size).map (Edge.at F kept)
  ⟨all.toArray, scatter (·.tail) List.cons all (.replicate F.size []),
    scatter (·.head) List.cons all (.replicate F.size [])⟩

/-- Add the edges' terms that are not 0. -/
@[inline] def addTerms (coef : Edge → Int) (edges : List Edge) (terms : List (Nat × Int)) :=
  edges.foldl (init := terms) fun terms e =>
    let c := coef e
    if c = 0 then terms else (e.var, c) :: terms

/-- List a row. An edge with both ends in the set is listed at its tail. -/
def Graph.row {size : Nat} (G : Graph) (form : Form size) : Row :=
  let terms := form.support.nodes.foldl (init := form.visits.terms.filter (·.1 < size))
    fun terms v => terms
      |> addTerms (fun e => form.coef e.tail e.head e.length) (G.outs.getD v [])
      |> addTerms (fun e => if form.support.has e.tail then 0 else form.coef e.tail e.head e.length)
        (G.ins.getD v [])
  { form.visits with terms }

/-- The variable of a certificate's number: `v` for a node, `size * (u + 1) + v` for an edge. -/
def Graph.index (G : Graph) (size : Nat) (number : Int) : Nat :=
  let j := number.toNat
  let absent := size + G.edges.size
  if number < 0 then absent else if j < size then j else
  let before (e f : Edge) : Bool := e.tail < f.tail ∨ e.tail = f.tail ∧ e.head < f.head
  (G.edges.binSearch ⟨0, j / size - 1, j % size, 0⟩ before).elim absent (·.var)

/-- The system that the steps refute. -/
def Frame.model (F : Frame) (kept : Array (Nat × Nat))
    (rule : String → List Json → Checked (Form F.size)) : Model :=
  let G := Graph.of F kept
  let size := F.size
  { size := size + kept.size
    sure := fun j => j < size && F.sure j
    index := G.index size
    rule := fun name args => G.row <$> rule name args }

variable {F : Frame} {paths : List (List Nat)} {kept : Array (Nat × Nat)}

/-- The values of all variables for these paths. -/
def Frame.point (F : Frame) (paths : List (List Nat)) (kept : Array (Nat × Nat)) (j : Nat) : Int :=
  if j < F.size then F.visits paths j
  else bit (j - F.size ∈ (F.edges paths).map kept.toList.idxOf)

theorem sum_addTerms (x : Nat → Int) (coef : Edge → Int) (edges : List Edge) (terms) :
    sumOf (addTerms coef edges terms) (fun t => t.2 * x t.1) =
      sumOf terms (fun t => t.2 * x t.1) + sumOf edges fun e => coef e * x e.var := by
  induction edges generalizing terms with
  | nil => exact (Int.add_zero _).symm
  | cons e edges ih =>
    refine (ih _).trans ?_
    by_cases zero : coef e = 0 <;> simp [zero]; omega

/-- The buckets of a set's nodes hold the edges whose key is in the set. -/
theorem sum_buckets {size : Nat} (S : NodeSet size) (key : Edge → Nat) (all : List Edge)
    (g : Edge → Int) :
    (sumOf S.nodes fun v => sumOf ((scatter key List.cons all (.replicate size [])).getD v []) g) =
      sumOf all fun e => if S.has (key e) then g e else 0 := by
  simp only [← S.sum_pick]
  rw [sumOf_comm (l := all)]
  refine sumOf_congr fun v mem => ?_
  have lt := S.lt_of_mem mem
  rw [measure_scatter (sumOf · g) g (fun _ _ => Int.add_comm ..) (by simpa using lt)]
  simp [lt, eq_comm (a := v)]

theorem idxOf_kept {e : Nat × Nat} (mem : e ∈ kept) :
    kept.toList.idxOf e < kept.size ∧ kept.getD (kept.toList.idxOf e) (0, 0) = e := by
  have lt : kept.toList.idxOf e < kept.size := List.idxOf_lt_length_of_mem mem.val
  exact ⟨lt, (dif_pos lt).trans (List.getElem_idxOf lt)⟩

/-- A sum over the kept edges, times their variables, is one over the edges in use. -/
theorem sum_kept (h : F.Solution paths) (sub : ∀ e ∈ F.edges paths, e ∈ kept)
    (coef : Nat → Nat → Int → Int) :
    (sumOf ((List.range kept.size).map (Edge.at F kept)) fun e =>
      coef e.tail e.head e.length * F.point paths kept e.var) = F.along paths coef := by
  have nodup : ((F.edges paths).map kept.toList.idxOf).Nodup :=
    List.pairwise_map.2 <| h.edges_nodup.imp_of_mem fun ha hb ne same =>
      ne (by rw [← (idxOf_kept (sub _ ha)).2, same, (idxOf_kept (sub _ hb)).2])
  let g (e : Edge) := coef e.tail e.head e.length
  have part := sumOf_part (f := fun k => g (.at F kept k)) List.nodup_range nodup <|
    List.forall_mem_map.2 fun e mem => List.mem_range.2 (idxOf_kept (sub e mem)).1
  rw [sumOf_map] at part ⊢
  refine (sumOf_congr fun k _ => ?_).trans (part.trans (sumOf_congr fun e mem => ?_))
  · rw [show (Edge.at F kept k).var = F.size + k from rfl, Frame.point, if_neg (by omega),
      Nat.add_sub_cancel_left]
    split <;> simp only [*, decide_true, decide_false, bit_true, bit_false, Int.mul_one,
      Int.mul_zero, g]
  · simp only [g, Edge.at, (idxOf_kept (sub e mem)).2]

theorem Form.Holds.row {form : Form F.size} (holds : form.Holds F paths) (h : F.Solution paths)
    (sub : ∀ e ∈ F.edges paths, e ∈ kept) :
    ((Graph.of F kept).row form).Holds (F.point paths kept) := by
  suffices lhs : ((Graph.of F kept).row form).lhs (F.point paths kept) =
      form.visits.lhs (F.visits paths) + F.along paths form.coef by
    rw [Row.Holds, lhs]; exact holds.1
  have fold (x : Nat → Int) (c d : Edge → Int) (A B : Nat → List Edge) (nodes : List Nat) terms :
      sumOf (nodes.foldl (fun terms v => addTerms d (B v) (addTerms c (A v) terms)) terms)
        (fun t => t.2 * x t.1) = sumOf terms (fun t => t.2 * x t.1) +
        ((sumOf nodes fun v => sumOf (A v) fun e => c e * x e.var) +
          sumOf nodes fun v => sumOf (B v) fun e => d e * x e.var) := by
    induction nodes generalizing terms with
    | nil => exact (Int.add_zero _).symm
    | cons v nodes ih => simp only [List.foldl_cons, ih, sum_addTerms, sumOf_cons]; omega
  refine (fold ..).trans ?_
  simp only [Graph.of, sum_buckets, ← sumOf_add]
  congr 1
  · refine sumOf_filter.trans (sumOf_congr fun t _ => ?_)
    by_cases lt : t.1 < F.size
    · simp [lt, Frame.point]
    · simp [lt, Frame.visits, mt h.visited_lt lt]
  · let met u v d := if form.support.has u || form.support.has v then form.coef u v d else 0
    refine (sumOf_congr fun e _ => ?_).trans
      ((sum_kept h sub met).trans (sumOf_congr fun e mem => ?_))
    · simp only [met]; cases form.support.has e.tail <;> cases form.support.has e.head <;> simp
    · refine ite_eq_left_iff.2 fun off => Eq.symm ?_
      rw [Bool.not_eq_true, Bool.or_eq_false_iff] at off
      exact holds.2 _ _ _ (h.edge_lt mem).1 off.1 off.2

/-- If the kept edges include those of a solution, it is a point of the model. -/
theorem Frame.Solution.admitted {rule : String → List Json → Checked (Form F.size)}
    (h : F.Solution paths) (sub : ∀ e ∈ F.edges paths, e ∈ kept)
    (sound : ∀ name args form, rule name args = .ok form → form.Holds F paths) :
    (F.model kept rule).Admits (F.point paths kept) := by
  refine ⟨fun j => ?_, fun j (le : F.size + kept.size ≤ j) => ?_, fun j _ sure => ?_,
    fun name args row run => ?_⟩
  · have either (b : Bool) : bit b = 0 ∨ bit b = 1 := by cases b <;> simp
    unfold point; split <;> exact either _
  · rw [point, if_neg (by omega), decide_eq_false, bit_false]
    intro mem
    obtain ⟨e, mem, at_⟩ := List.mem_map.1 mem
    have := (idxOf_kept (sub e mem)).1
    omega
  · simp only [model, Bool.and_eq_true, decide_eq_true_eq] at sure
    simp [point, sure.1, visits, h.sure j sure.1 sure.2]
  · obtain ⟨form, made, rfl⟩ := map_ok.1 run
    exact (sound _ _ _ made).row h sub

end Certroute.Cycle
