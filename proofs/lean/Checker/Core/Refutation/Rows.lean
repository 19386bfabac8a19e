import Checker.Core.Refutation.Sums

/-! Rows over variables that are 0 or 1, the box of those variables, and what one row implies. -/

namespace Certroute.Refutation

/-- The sum of `c` times variable `j`, over the terms `(j, c)`, is at most `rhs`, or equal to it.
A variable may come in several terms. -/
structure Row where
  terms : List (Nat × Int)
  rhs : Int
  equation : Bool := false

/-- The left side of a row at the point `x`. -/
def Row.lhs (row : Row) (x : Nat → Int) : Int := sumOf row.terms fun t => t.2 * x t.1

/-- The point `x` satisfies the row. -/
def Row.Holds (row : Row) (x : Nat → Int) : Prop :=
  row.lhs x ≤ row.rhs ∧ (row.equation = true → row.lhs x = row.rhs)

/-- A term as a sign and a size, because a `Nat` stays unboxed up to 63 bits and an `Int` to 32. -/
structure Term where
  var : Nat
  size : Nat
  neg : Bool

def Term.coef (t : Term) : Int := if t.neg then -t.size else t.size

def Term.value (x : Nat → Int) (t : Term) : Int := t.coef * x t.var

def Term.of (j : Nat) (c : Int) : Term := ⟨j, c.natAbs, c < 0⟩

theorem Term.value_of {x j c} : (Term.of j c).value x = c * x j := by
  have : (Term.of j c).coef = c := by simp only [coef, of, decide_eq_true_eq]; omega
  rw [value, this]; rfl

/-- An inequality to fix variables by, such as a sum of rows. -/
structure Total where
  terms : List Term
  rhs : Int

def Total.Holds (row : Total) (x : Nat → Int) : Prop := sumOf row.terms (Term.value x) ≤ row.rhs

def Row.total (row : Row) : Total := ⟨row.terms.map fun t => .of t.1 t.2, row.rhs⟩

theorem Row.Holds.total {row : Row} {x} (h : row.Holds x) : row.total.Holds x := by
  simpa only [Total.Holds, Row.total, sumOf_map, Term.value_of, Row.lhs] using h.1

/-- One byte for each variable: its value if it is fixed, and 2 if it is free. -/
structure Box where
  bytes : ByteArray

namespace Box

/-- A variable that does not exist is 0. -/
@[inline] def get (box : Box) (j : Nat) : UInt8 :=
  if h : j < box.bytes.size then box.bytes[j] else 0

@[inline] def fix (box : Box) (j : Nat) (one : Bool) : Box :=
  ⟨box.bytes.set! j (if one then 1 else 0)⟩

/-- The point `x` lies in the box. -/
def Holds (box : Box) (x : Nat → Int) : Prop :=
  ∀ j, x j = 0 ∧ box.get j ≠ 1 ∨ x j = 1 ∧ box.get j ≠ 0

variable {box : Box} {x : Nat → Int}

theorem Holds.zero (h : box.Holds x) {j} (e : box.get j = 0) : x j = 0 := by
  simpa [e] using h j

theorem Holds.fix (h : box.Holds x) {j one} (e : x j = bit one) : (box.fix j one).Holds x := by
  intro i
  by_cases hi : i = j ∧ i < box.bytes.size
  · obtain ⟨rfl, hi⟩ := hi
    cases one <;> simp [get, Box.fix, hi, e]
  · have : (box.fix j one).get i = box.get i := by
      have size : (box.fix j one).bytes.size = box.bytes.size := ByteArray.size_set! ..
      unfold get
      by_cases lt : i < box.bytes.size
      · rw [dif_pos lt, dif_pos (Nat.lt_of_lt_of_eq lt size.symm)]
        exact box.bytes.getElem_set!_ne j i _ (fun e => hi ⟨e.symm, lt⟩) lt
      · rw [dif_neg lt, dif_neg fun h => lt (Nat.lt_of_lt_of_eq h size)]
    exact this ▸ h i

/-- Whether the term is least, within the box, when its variable is 1. -/
@[inline] def leastAtOne (box : Box) (t : Term) : Bool :=
  box.get t.var == 1 || (box.get t.var != 0 && t.neg)

/-- The right side minus the least that the left side can be in the box. -/
def slack (box : Box) (row : Total) : Int :=
  row.terms.foldl (fun s t => if box.leastAtOne t then s - t.coef else s) row.rhs

/-- How far the term is above its least. -/
def excess (box : Box) (x : Nat → Int) (t : Term) : Int :=
  t.value x - if box.leastAtOne t then t.coef else 0

theorem Holds.excess_nonneg (h : box.Holds x) (t : Term) : 0 ≤ box.excess x t := by
  rcases h t.var with ⟨e, ne⟩ | ⟨e, ne⟩ <;> cases hn : t.neg <;>
    simp [excess, leastAtOne, Term.value, Term.coef, e, ne, hn] <;> split <;> omega

theorem excess_le_slack {row : Total} (hr : row.Holds x) :
    sumOf row.terms (box.excess x) ≤ box.slack row := by
  have le : _ ≤ _ := hr
  unfold slack
  generalize row.rhs = s, row.terms = ts at le
  have : ts.foldl (fun s t => if box.leastAtOne t then s - t.coef else s) s =
      s - sumOf ts (Term.value x) + sumOf ts (box.excess x) := by
    clear le
    induction ts generalizing s with
    | nil => simp
    | cons t ts ih => simp only [List.foldl_cons, ih, sumOf_cons, excess]; split <;> omega
  omega

theorem Holds.slack (h : box.Holds x) {row : Total} (hr : row.Holds x) : 0 ≤ box.slack row :=
  Int.le_trans (sumOf_nonneg fun t _ => h.excess_nonneg t) (excess_le_slack hr)

/-- Fix each free variable whose coefficient exceeds the slack, where its term is least. -/
def tighten (box : Box) (row : Total) (slack : Nat) : Box :=
  row.terms.foldl (init := box) fun b t =>
    if slack < t.size ∧ box.get t.var = 2 then b.fix t.var t.neg else b

theorem Holds.tighten (h : box.Holds x) {row : Total} (hr : row.Holds x) :
    (box.tighten row (box.slack row).toNat).Holds x := by
  refine List.foldlRecOn (motive := fun b : Box => b.Holds x) _ _ h fun b hb t mem => ?_
  split
  · next big =>
    have le := Int.le_trans (le_sumOf (fun t _ => h.excess_nonneg t) mem) (excess_le_slack hr)
    refine hb.fix ?_
    rcases h t.var with ⟨e, _⟩ | ⟨e, _⟩ <;> cases hn : t.neg <;>
      simp [excess, leastAtOne, Term.value, Term.coef, e, big.2, hn] at le ⊢ <;> omega
  · exact hb

end Box

/-- The row divided by `k`, with each number rounded down. -/
def Total.round (row : Total) (k : Int) : Row where
  terms := (row.terms.map fun t => (t.var, t.coef / k)).filter (·.2 != 0)
  rhs := row.rhs / k

/-- The rule of Chvátal and Gomory. -/
theorem Total.Holds.round {row : Total} {box : Box} {x k} (hr : row.Holds x) (h : box.Holds x)
    (pos : 0 < k) : (row.round k).Holds x := by
  refine ⟨Int.le_ediv_of_mul_le pos (Int.le_trans ?_ hr), nofun⟩
  rw [Int.mul_comm, Row.lhs, ← sumOf_mul, Total.round, sumOf_filter, sumOf_map]
  refine sumOf_le fun t _ => ?_
  have le : k * (t.coef / k) ≤ t.coef := Int.mul_ediv_self_le (by omega)
  rw [Term.value]
  rcases h t.var with ⟨e, _⟩ | ⟨e, _⟩
  · simp [e]
  · by_cases z : t.coef / k = 0 <;> simpa [e, z] using le

end Certroute.Refutation
