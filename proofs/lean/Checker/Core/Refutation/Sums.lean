/-! Finite sums of integers over lists, in which rows and their proofs are written. -/

namespace Certroute

variable {α β : Type} {l : List α} {f g : α → Int}

/-- The sum of `f` over the entries of `l`. -/
def sumOf (l : List α) (f : α → Int) : Int := (l.map f).sum

/-- 1 for true, 0 for false. -/
def bit (b : Bool) : Int := if b then 1 else 0

@[simp] theorem bit_true : bit true = 1 := rfl

@[simp] theorem bit_false : bit false = 0 := rfl

theorem bit_range (b : Bool) : 0 ≤ bit b ∧ bit b ≤ 1 := by cases b <;> decide

@[simp] theorem sumOf_nil : sumOf [] f = 0 := rfl

@[simp] theorem sumOf_cons {a : α} : sumOf (a :: l) f = f a + sumOf l f := rfl

@[simp] theorem sumOf_append {k : List α} : sumOf (l ++ k) f = sumOf l f + sumOf k f := by
  simp only [sumOf, List.map_append, List.sum_append_int]

@[simp] theorem sumOf_map {h : β → α} {k : List β} :
    sumOf (k.map h) f = sumOf k fun b => f (h b) := by
  simp only [sumOf, List.map_map]; rfl

theorem sumOf_flatMap {h : β → List α} {k : List β} :
    sumOf (k.flatMap h) f = sumOf k fun b => sumOf (h b) f := by
  induction k <;> simp [*]

theorem sumOf_filter {p : α → Bool} :
    sumOf (l.filter p) f = sumOf l fun a => if p a then f a else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih => cases h : p a <;> simp [h, ih]

theorem sumOf_le (h : ∀ a ∈ l, f a ≤ g a) : sumOf l f ≤ sumOf l g := by
  induction l with
  | nil => exact Int.le_refl _
  | cons a l ih =>
    rw [List.forall_mem_cons] at h
    exact Int.add_le_add h.1 (ih h.2)

theorem sumOf_congr (h : ∀ a ∈ l, f a = g a) : sumOf l f = sumOf l g :=
  congrArg List.sum (List.map_congr_left h)

theorem sumOf_const {c : Int} : (sumOf l fun _ => c) = l.length * c := by
  induction l <;> simp [*, Int.add_mul, Int.add_comm]

theorem sumOf_zero (h : ∀ a ∈ l, f a = 0) : sumOf l f = 0 := by
  rw [sumOf_congr h, sumOf_const, Int.mul_zero]

theorem sumOf_nonneg (h : ∀ a ∈ l, 0 ≤ f a) : 0 ≤ sumOf l f := by
  simpa [sumOf_const] using sumOf_le (f := fun _ => 0) h

theorem sumOf_add : (sumOf l fun a => f a + g a) = sumOf l f + sumOf l g := by
  induction l with
  | nil => rfl
  | cons a l ih => simp only [sumOf_cons, ih]; omega

theorem sumOf_mul {c : Int} : (sumOf l fun a => c * f a) = c * sumOf l f := by
  induction l <;> simp [*, Int.mul_add]

theorem sumOf_neg : (sumOf l fun a => -f a) = -sumOf l f := by
  simpa using sumOf_mul (l := l) (f := f) (c := -1)

theorem sumOf_sub : (sumOf l fun a => f a - g a) = sumOf l f - sumOf l g := by
  simp only [Int.sub_eq_add_neg, sumOf_add, sumOf_neg]

theorem sumOf_comm {k : List β} {h : α → β → Int} :
    (sumOf l fun a => sumOf k (h a)) = sumOf k fun b => sumOf l (h · b) := by
  induction l <;> simp [*, sumOf_add, sumOf_const]

theorem le_sumOf {a : α} (h : ∀ a ∈ l, 0 ≤ f a) (mem : a ∈ l) : f a ≤ sumOf l f := by
  obtain ⟨s, t, rfl⟩ := List.append_of_mem mem
  have := sumOf_nonneg (l := s) fun b hb => h b (by simp [hb])
  have := sumOf_nonneg (l := t) fun b hb => h b (by simp [hb])
  simp only [sumOf_append, sumOf_cons]; omega

/-- A list without repeats picks one entry at most once. -/
theorem sumOf_single [DecidableEq α] (nodup : l.Nodup) (b : α) :
    (sumOf l fun a => if a = b then f a else 0) = if b ∈ l then f b else 0 := by
  induction l with
  | nil => rfl
  | cons a l ih =>
    rw [List.nodup_cons] at nodup
    rw [sumOf_cons, ih nodup.2]
    by_cases h : a = b
    · subst h; simp [nodup.1]
    · simp [h, Ne.symm h]

/-- A sum over a part of a list, written as one over the whole. -/
theorem sumOf_part [DecidableEq α] {k : List α} (hl : l.Nodup) (hk : k.Nodup)
    (sub : ∀ a ∈ k, a ∈ l) : (sumOf l fun a => if a ∈ k then f a else 0) = sumOf k f := by
  rw [← sumOf_congr fun a _ => sumOf_single (f := fun _ => f a) hk a, sumOf_comm]
  refine sumOf_congr fun b hb => ?_
  simpa only [eq_comm (a := b), sub b hb, if_true] using sumOf_single (f := f) hl b

end Certroute
