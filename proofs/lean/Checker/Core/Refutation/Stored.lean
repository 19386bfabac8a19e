import Checker.Core.Refutation.Rows

/-!
Rows as they are kept: in two flat arrays, which a sum reads in order.

A term is a size and a key. The key `2 * j` stands for variable `j`, and `2 * j + 1` for its
negative. Terms of variables that are fixed at 0 are left out.
-/

namespace Certroute.Refutation

structure Stored where
  keys : Array Nat
  sizes : Array Nat
  size_eq : sizes.size = keys.size
  rhs : Int
  equation : Bool

/-- Add a term, unless its variable is fixed at 0. -/
@[inline] def Stored.push (row : Stored) (box : Box) (key size : Nat) : Stored :=
  if box.get (key / 2) = 0 then row else
  { row with
    keys := row.keys.push key, sizes := row.sizes.push size, size_eq := by simp [row.size_eq] }

def Box.store (box : Box) (row : Row) : Stored :=
  row.terms.foldl (init := ⟨#[], #[], rfl, row.rhs, row.equation⟩) fun stored t =>
    stored.push box (if t.2 < 0 then t.1 + t.1 + 1 else t.1 + t.1) t.2.natAbs

/-- The row without the variables that have since been fixed at 0. -/
def Box.prune (box : Box) (row : Stored) : Stored :=
  row.keys.size.fold (init := ⟨#[], #[], rfl, row.rhs, row.equation⟩) fun i _ stored =>
    stored.push box (row.keys.getD i 0) (row.sizes.getD i 0)

variable {x : Nat → Int} {box : Box}

/-- The value of a key at `x`. -/
def unit (x : Nat → Int) (k : Nat) : Int := if k % 2 = 0 then x (k / 2) else -x (k / 2)

theorem unit_even (j : Nat) : unit x (j + j) = x j := by
  rw [unit, if_pos (by omega)]; congr 1; omega

theorem unit_odd (j : Nat) : unit x (j + j + 1) = -x j := by
  rw [unit, if_neg (by omega)]; congr 2; omega

theorem Box.Holds.unit (h : box.Holds x) {k : Nat} (e : box.get (k / 2) = 0) : unit x k = 0 := by
  simp [Refutation.unit, h.zero e]

def Stored.term (row : Stored) (x : Nat → Int) (i : Nat) : Int :=
  (row.sizes.getD i 0 : Nat) * unit x (row.keys.getD i 0)

def Stored.lhs (row : Stored) (x : Nat → Int) : Int := sumOf (List.range row.keys.size) (row.term x)

/-- The row holds at `x`, once `more` is added to its left side. -/
def Stored.Holds (row : Stored) (x : Nat → Int) (more : Int := 0) : Prop :=
  row.lhs x + more ≤ row.rhs ∧ (row.equation = true → row.lhs x + more = row.rhs)

theorem Stored.Holds.push {row : Stored} {key size : Nat} {more : Int} (hb : box.Holds x)
    (h : row.Holds x (size * unit x key + more)) : (row.push box key size).Holds x more := by
  unfold Stored.push
  split
  · next e => rwa [hb.unit e, Int.mul_zero, Int.zero_add] at h
  have old : (sumOf (List.range row.keys.size) fun i =>
      ((row.sizes.push size).getD i 0 : Nat) * unit x ((row.keys.push key).getD i 0)) = row.lhs x :=
    sumOf_congr fun i mem => by
      simp only [term, Array.getD_eq_getD_getElem?, Array.getElem?_push, row.size_eq,
        if_neg (Nat.ne_of_lt (List.mem_range.1 mem))]
  rw [Stored.Holds, ← old, ← Int.add_assoc] at h
  unfold Stored.Holds lhs term
  simpa only [Array.size_push, List.range_succ, sumOf_append, sumOf_cons, sumOf_nil, Int.add_zero,
    Array.getD_eq_getD_getElem?, Array.getElem?_push, row.size_eq, if_true, Option.getD_some]
    using h

/-- Pushing terms one by one builds the row that they make. -/
theorem Box.Holds.build {α : Type} (hb : box.Holds x) (key size : α → Nat) (terms : List α)
    {row : Stored} (h : row.Holds x (sumOf terms fun t => size t * Refutation.unit x (key t))) :
    (terms.foldl (fun row t => row.push box (key t) (size t)) row).Holds x := by
  induction terms generalizing row with
  | nil => exact h
  | cons t terms ih => exact ih (Stored.Holds.push hb h)

theorem Stored.holds_empty {v rhs : Int} {equation : Bool}
    (h : v ≤ rhs ∧ (equation = true → v = rhs)) : Holds ⟨#[], #[], rfl, rhs, equation⟩ x v := by
  rw [← Int.zero_add v] at h; exact h

theorem Box.Holds.store (hb : box.Holds x) {row : Row} (h : row.Holds x) :
    (box.store row).Holds x := by
  refine hb.build (fun t : Nat × Int => if t.2 < 0 then t.1 + t.1 + 1 else t.1 + t.1) (·.2.natAbs) _
    (Stored.holds_empty ?_)
  rw [sumOf_congr (g := fun t => t.2 * x t.1)]
  · exact h
  intro t _
  split
  · rw [unit_odd, Int.mul_neg, ← Int.neg_mul]; congr 1; omega
  · rw [unit_even]; congr 1; omega

theorem Box.Holds.prune (hb : box.Holds x) {row : Stored} (h : row.Holds x) :
    (box.prune row).Holds x := by
  have fold (n : Nat) (f : Nat → Stored → Stored) (init : Stored) :
      n.fold (fun i _ => f i) init = (List.range n).foldl (fun s i => f i s) init := by
    induction n with
    | zero => rfl
    | succ n ih => rw [Nat.fold_succ, ih, List.range_succ, List.foldl_append]; rfl
  rw [Box.prune, fold _ fun i s => s.push box (row.keys.getD i 0) (row.sizes.getD i 0)]
  rw [Stored.Holds, Int.add_zero] at h
  exact hb.build (row.keys.getD · 0) (row.sizes.getD · 0) _ (Stored.holds_empty h)

end Certroute.Refutation
