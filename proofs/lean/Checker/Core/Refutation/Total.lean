import Checker.Core.Refutation.Stored

/-!
Weighted sums of rows, in time proportional to their terms.

All sums share one array of cells, which is 0 between them. A cell gathers the terms of one key.
-/

namespace Certroute.Refutation

/-- Add `weight` times the first `count` terms of a row to the cells, negated if `flip`, and note
the variables used. -/
def pour (box : Box) (keys sizes : Array Nat) (weight : Nat) (flip : Bool) :
    (count : Nat) → Array Nat → List Nat → Array Nat × List Nat
  | 0, cells, used => (cells, used)
  | i + 1, cells, used =>
    let key := keys.getD i 0
    if box.get (key / 2) = 0 then pour box keys sizes weight flip i cells used else
    let k := if flip then if key % 2 = 0 then key + 1 else key - 1 else key
    let size := sizes.getD i 0
    let old := cells.getD k 0
    pour box keys sizes weight flip i
      (cells.setIfInBounds k (old + if size = 1 then weight else weight * size))
      (if old = 0 then key / 2 :: used else used)

/-- Move the used cells into terms, one for each variable. -/
def drain : List Nat → Array Nat → List Term → List Term × Array Nat
  | [], cells, terms => (terms, cells)
  | j :: used, cells, terms =>
    let p := cells.getD (j + j) 0
    let q := cells.getD (j + j + 1) 0
    drain used ((cells.setIfInBounds (j + j) 0).setIfInBounds (j + j + 1) 0) <|
      if p = q then terms else if q < p then ⟨j, p - q, false⟩ :: terms
      else ⟨j, q - p, true⟩ :: terms

/-- The sum of the cited rows times their multipliers, and the cells for the next sum. -/
def total (box : Box) (rows : Array Stored) :
    List (Nat × Int) → Array Nat → List Nat → Int → Except String (Total × Array Nat)
  | [], cells, used, rhs =>
    let (terms, cells) := drain used cells []
    .ok ({ terms, rhs }, cells)
  | (i, weight) :: cited, cells, used, rhs =>
    match rows[i]? with
    | none => .error "a sum cites a row that is not in scope"
    | some row =>
      if weight < 0 ∧ row.equation = false then .error "an inequality has a negative multiplier"
      else
        let (cells, used) :=
          pour box row.keys row.sizes weight.natAbs (weight < 0) row.keys.size cells used
        total box rows cited cells used (rhs + weight * row.rhs)

variable {x : Nat → Int} {box : Box} {cells : Array Nat} {used : List Nat} {v : Int}

/-- The cells stand for a left side of value `v` at `x`, and `used` lists its variables. -/
structure Tally (x : Nat → Int) (cells : Array Nat) (used : List Nat) (v : Int) : Prop where
  fits : ∀ k, cells.size ≤ k → x (k / 2) = 0
  noted : ∀ k, cells.getD k 0 ≠ 0 → k / 2 ∈ used
  value : (sumOf (List.range cells.size) fun k => (cells.getD k 0 : Nat) * unit x k) = v

theorem Tally.blank (fits : ∀ k, cells.size ≤ k → x (k / 2) = 0) (zero : ∀ k, cells.getD k 0 = 0) :
    Tally x cells [] 0 :=
  ⟨fits, fun k h => absurd (zero k) h, sumOf_zero fun k _ => by rw [zero]; exact Int.zero_mul _⟩

private theorem getD_set (k i c : Nat) : (cells.setIfInBounds k c).getD i 0 =
    if i = k ∧ k < cells.size then c else cells.getD i 0 := by
  simp only [Array.getD_eq_getD_getElem?, Array.getElem?_setIfInBounds]
  by_cases e : k = i
  · subst e; by_cases h : k < cells.size <;> simp [h]
  · simp [e, Ne.symm e]

private theorem getD_clear (k : Nat) : (cells.setIfInBounds k 0).getD k 0 = 0 := by
  by_cases h : k < cells.size <;> simp [h]

theorem Tally.set (h : Tally x cells used v) (k c : Nat) {more : List Nat}
    (sub : ∀ j ∈ used, j ∈ more) (mem : c ≠ 0 → k / 2 ∈ more) :
    Tally x (cells.setIfInBounds k c) more (v + (c - (cells.getD k 0 : Nat)) * unit x k) := by
  refine ⟨by simpa using h.fits, fun i => ?_, ?_⟩
  · rw [getD_set]; split
    · next e => exact e.1 ▸ mem
    · exact fun ne => sub _ (h.noted i ne)
  · have one := sumOf_single (f := fun k => (c - (cells.getD k 0 : Nat)) * unit x k)
      (List.nodup_range (n := cells.size)) k
    have out : ¬k < cells.size → unit x k = 0 := fun _ => by simp [unit, h.fits k (by omega)]
    rw [ite_eq_left_iff.2 fun no => by rw [out (mt List.mem_range.2 no), Int.mul_zero]] at one
    rw [← h.value, ← one, ← sumOf_add, Array.size_setIfInBounds]
    refine sumOf_congr fun i hi => ?_
    rw [getD_set]
    by_cases e : i = k
    · subst e; simp only [List.mem_range.1 hi, and_self, if_true, Int.sub_mul]; omega
    · simp only [e, false_and, if_false, Int.add_zero]

theorem Tally.pour (box : Box) (row : Stored) (w : Nat) (flip : Bool) (count : Nat)
    (h : Tally x cells used v) :
    Tally x (pour box row.keys row.sizes w flip count cells used).1
      (pour box row.keys row.sizes w flip count cells used).2
      (v + (if flip then -w else w : Int) * sumOf (List.range count) fun i =>
        if box.get (row.keys.getD i 0 / 2) = 0 then 0 else row.term x i) := by
  induction count generalizing cells used v with
  | zero => simpa [Refutation.pour] using h
  | succ i ih =>
    rw [Refutation.pour, List.range_succ, sumOf_append, Int.add_comm (sumOf ..), sumOf_cons,
      sumOf_nil, Int.add_zero, Int.mul_add, ← Int.add_assoc, Stored.term]
    generalize row.keys.getD i 0 = key, row.sizes.getD i 0 = size
    by_cases e : box.get (key / 2) = 0
    · rw [if_pos e, if_pos e]; exact ih (by simpa using h)
    rw [if_neg e, if_neg e]
    refine ih ?_
    have product : (if size = 1 then w else w * size) = w * size := by split <;> simp [*]
    generalize hk : (if flip then if key % 2 = 0 then key + 1 else key - 1 else key) = k
    have half : k / 2 = key / 2 := by
      subst hk
      split
      · split <;> omega
      · rfl
    have worth : (if flip then -w else w : Int) * (size * unit x key) =
        ((cells.getD k 0 + w * size : Nat) - (cells.getD k 0 : Nat) : Int) * unit x k := by
      rw [Int.natCast_add, Int.add_comm, Int.add_sub_cancel, Int.natCast_mul, Int.mul_assoc]
      cases flip
      · exact hk ▸ rfl
      · rw [if_pos rfl] at hk
        have other : unit x k = -unit x key := by
          unfold unit
          by_cases even : key % 2 = 0
          · rw [if_pos even] at hk; rw [half, if_pos even, if_neg (by omega)]
          · rw [if_neg even] at hk; rw [half, if_neg even, if_pos (by omega), Int.neg_neg]
        rw [other, if_pos rfl, Int.neg_mul, Int.mul_neg, Int.mul_neg]
    rw [product, worth]
    refine h.set k _ (fun j hj => by split <;> simp [hj]) fun _ => ?_
    split
    · simp [half]
    · next ne => exact h.noted k ne

theorem Tally.drain (terms : List Term) (h : Tally x cells used v) :
    Tally x (drain used cells terms).2 [] 0 ∧
      sumOf (drain used cells terms).1 (Term.value x) = v + sumOf terms (Term.value x) := by
  induction used generalizing cells terms v with
  | nil =>
    have blank := Tally.blank h.fits fun k => Decidable.of_not_not fun ne => nomatch h.noted k ne
    exact ⟨blank, by rw [← h.value, blank.value, Int.zero_add]; rfl⟩
  | cons j used ih =>
    have two := (h.set (j + j) 0 (fun _ => id) (absurd rfl)).set (j + j + 1) 0 (fun _ => id)
      (absurd rfl)
    have noted k (ne : ((cells.setIfInBounds (j + j) 0).setIfInBounds (j + j + 1) 0).getD k 0 ≠ 0) :
        k / 2 ∈ used := by
      refine (List.mem_cons.1 (two.noted k ne)).resolve_left fun e => ne ?_
      obtain rfl | rfl : k = j + j ∨ k = j + j + 1 := by omega
      · rw [getD_set, if_neg (by omega), getD_clear]
      · exact getD_clear _
    have next := fun terms => ih terms ⟨two.fits, noted, two.value⟩
    rw [Refutation.drain]
    refine ⟨(next _).1, (next _).2.trans ?_⟩
    rw [getD_set, if_neg (by omega), unit_even, unit_odd]
    generalize cells.getD (j + j) 0 = p, cells.getD (j + j + 1) 0 = q
    rcases Nat.lt_trichotomy p q with lt | rfl | lt
    · simp [Nat.ne_of_lt lt, Nat.lt_asymm lt, Term.value, Term.coef, Int.neg_mul, Int.mul_neg,
        Int.natCast_sub (Nat.le_of_lt lt), Int.sub_mul]
      omega
    · simp [Int.neg_mul, Int.mul_neg]; omega
    · simp [Nat.ne_of_gt lt, lt, Term.value, Term.coef, Int.neg_mul, Int.mul_neg,
        Int.natCast_sub (Nat.le_of_lt lt), Int.sub_mul]
      omega

/-- A sum leaves the cells at 0, and holds at each point of the box that satisfies the rows. -/
theorem total_sound {rows : Array Stored} {cited rhs sum after} (h : Tally x cells used v)
    (run : total box rows cited cells used rhs = .ok (sum, after)) :
    Tally x after [] 0 ∧ (box.Holds x → (∀ row ∈ rows, row.Holds x) → v ≤ rhs → sum.Holds x) := by
  induction cited generalizing cells used v rhs with
  | nil =>
    cases run
    refine ⟨(h.drain []).1, fun _ _ le => Int.le_trans (Int.le_of_eq (h.drain []).2) ?_⟩
    simpa using le
  | cons c cited ih =>
    obtain ⟨i, w⟩ := c
    rw [total] at run
    split at run
    · cases run
    next row found =>
    split at run
    · cases run
    next sign =>
    have next := ih (h.pour box row _ _ _) run
    refine ⟨next.1, fun hb hr le => next.2 hb hr (Int.add_le_add le ?_)⟩
    have holds := hr row (Array.mem_of_getElem? found)
    rw [Stored.Holds, Int.add_zero] at holds
    have weight : (if decide (w < 0) then -w.natAbs else w.natAbs : Int) = w := by
      simp only [decide_eq_true_eq]; omega
    rw [weight, sumOf_congr (g := row.term x) fun i _ =>
      ite_eq_right_iff.2 fun e => by rw [Stored.term, hb.unit e, Int.mul_zero]]
    cases e : row.equation
    · exact Int.mul_le_mul_of_nonneg_left holds.1 (by simpa [e] using sign)
    · exact Int.le_of_eq (congrArg _ (holds.2 e))

end Certroute.Refutation
