import Checker.Core.Json
import Checker.Core.Refutation.Sums

/-! Sets of nodes, and arrays that gather something for each node. -/

namespace Certroute.Cycle

/-- A set of nodes below `size`, both listed and marked. -/
structure NodeSet (size : Nat) where
  nodes : List Nat
  marks : Array Bool
  size_marks : marks.size = size
  nodup : nodes.Nodup
  marked : ∀ v, marks.getD v false = true ↔ v ∈ nodes

namespace NodeSet
variable {size v : Nat}

@[inline] def has (S : NodeSet size) (v : Nat) : Bool := S.marks.getD v false

theorem has_iff {S : NodeSet size} : S.has v = true ↔ v ∈ S.nodes := S.marked v

theorem lt_of_mem {S : NodeSet size} (h : v ∈ S.nodes) : v < size :=
  Decidable.by_contra fun out => by simpa [has, S.size_marks, out] using has_iff.2 h

def empty (size : Nat) : NodeSet size :=
  ⟨[], .replicate size false, Array.size_replicate, .nil, fun v => by
    by_cases h : v < size <;> simp [h]⟩

def insert (S : NodeSet size) (v : Nat) : NodeSet size :=
  if h : v < size ∧ ¬S.has v = true then
    ⟨v :: S.nodes, S.marks.setIfInBounds v true, by simp [S.size_marks],
      List.nodup_cons.2 ⟨mt has_iff.2 h.2, S.nodup⟩, fun w => by
        by_cases e : v = w
        · subst e; simp [S.size_marks, h.1]
        · simpa [e, Ne.symm e] using S.marked w⟩
  else S

def of (size : Nat) (nodes : List Nat) : NodeSet size := nodes.foldl insert (empty size)

theorem has_of {nodes : List Nat} : (of size nodes).has v = decide (v ∈ nodes ∧ v < size) := by
  have step (S : NodeSet size) w : v ∈ (S.insert w).nodes ↔ v ∈ S.nodes ∨ v = w ∧ v < size := by
    unfold insert
    by_cases e : v = w
    · subst e; split <;> simp_all [has_iff]
    · split <;> simp [e]
  have all (S : NodeSet size) :
      v ∈ (nodes.foldl insert S).nodes ↔ v ∈ S.nodes ∨ v ∈ nodes ∧ v < size := by
    induction nodes generalizing S with
    | nil => simp
    | cons w nodes ih => rw [List.foldl_cons, ih, step, List.mem_cons, or_and_right, or_assoc]
  rw [Bool.eq_iff_iff, has_iff, of, all]
  simp [empty]

def read (size : Nat) (j : Json) (what : String) : Checked (NodeSet size) := do
  pure (of size (← j.indices what size).toList)

/-- A sum over the set picks a node if the set has it. -/
theorem sum_pick (S : NodeSet size) (v : Nat) (c : Int) :
    (sumOf S.nodes fun w => if w = v then c else 0) = if S.has v then c else 0 := by
  simp only [sumOf_single (f := fun _ => c) S.nodup, has_iff]

end NodeSet

variable {α β : Type} {key : β → Nat} {change : β → α → α} {items : List β} {cells : Array α}

/-- Let each item change the cell at its key. -/
@[inline] def scatter (key : β → Nat) (change : β → α → α) (items : List β) (cells : Array α) :
    Array α :=
  items.foldl (fun cells b => cells.modify (key b) (change b)) cells

@[simp] theorem size_scatter : (scatter key change items cells).size = cells.size := by
  unfold scatter; induction items generalizing cells <;> simp [*]

theorem getD_scatter {v : Nat} {d : α} (lt : v < cells.size) :
    (scatter key change items cells).getD v d =
      (items.filter (key · = v)).foldl (fun a b => change b a) (cells.getD v d) := by
  induction items generalizing cells with
  | nil => rfl
  | cons b items ih =>
    refine (ih (cells := cells.modify (key b) (change b)) (by simpa using lt)).trans ?_
    by_cases e : key b = v <;> simp [e, lt, Array.getElem_modify]

/-- If each item adds to a measure of its cell, a cell gains what its items add. -/
theorem measure_scatter {v : Nat} {d : α} (measure : α → Int) (gain : β → Int)
    (adds : ∀ b a, measure (change b a) = measure a + gain b) (lt : v < cells.size) :
    measure ((scatter key change items cells).getD v d) =
      measure (cells.getD v d) + sumOf items fun b => if key b = v then gain b else 0 := by
  have all (l : List β) a :
      measure (l.foldl (fun a b => change b a) a) = measure a + sumOf l gain := by
    induction l generalizing a <;> simp [*, Int.add_assoc]
  simp only [getD_scatter lt, all, sumOf_filter, decide_eq_true_eq]

/-- Scattering over a set changes the cell of each of its nodes once. -/
theorem NodeSet.getD_scatter {size v : Nat} {d : α} (S : NodeSet size) (f : α → α)
    (lt : v < cells.size) : (scatter id (fun _ => f) S.nodes cells).getD v d =
      if S.has v then f (cells.getD v d) else cells.getD v d := by
  rw [Cycle.getD_scatter lt]
  refine (congrArg (List.foldl _ _) (List.filter_eq (l := S.nodes) v)).trans ?_
  simp only [S.nodup.count, NodeSet.has_iff]
  split <;> rfl

end Certroute.Cycle
