import Checker.Fleet.Labelling.Tables
import Checker.Fleet.Net

/-!
# What a list of stops weighs and is worth

The prices and tolls of a proof once they are read, with the sums that labels keep track of.
-/

namespace Certroute.Fleet

structure Tariff where
  net : Net
  listed : List Nat
  price : Memo Int
  near : Nat → List Nat
  tolls : Array Toll
  /-- What is added to every stored gain. A lower gain is rounded up, which is sound. -/
  base : Nat
  /-- No listed stop has more room. -/
  horizon : Nat

theorem sum_add_sum_filter_le {xs : List Nat} {f g h : Nat → Nat} {P : Nat → Bool}
    (le : ∀ i ∈ xs, f i + (if P i then g i else 0) ≤ h i) :
    (xs.map f).sum + ((xs.filter P).map g).sum ≤ (xs.map h).sum := by
  induction xs with
  | nil => exact Nat.le_refl _
  | cons x xs ih =>
    obtain ⟨head, tail⟩ := List.forall_mem_cons.1 le
    have := ih tail
    rw [List.filter_cons]
    split <;> simp only [*, if_true, List.map_cons, List.sum_cons] at head ⊢ <;> omega

theorem sum_le_sum {xs : List Nat} {f h : Nat → Nat} (le : ∀ i ∈ xs, f i ≤ h i) :
    (xs.map f).sum ≤ (xs.map h).sum :=
  Nat.le_trans (Nat.le_add_right _ _) (sum_add_sum_filter_le (P := fun _ => false) (g := f) le)

namespace Tariff

def priced (t : Tariff) (v : Nat) : Bool := t.price.get v != 0

def toll (t : Tariff) (i : Nat) : Toll := t.tolls.getD i ⟨[], 0, []⟩

/-- How many of the stops are in toll `i`. -/
def count (t : Tariff) (i : Nat) (stops : List Nat) : Nat :=
  stops.countP ((t.toll i).stops.contains ·)

/-- The most that a walk has paid: each toll once for every two of its stops, but for the stop
that a mark stands for. -/
def fee (t : Tariff) (marks stops : List Nat) : Nat :=
  ((List.range t.tolls.size).map fun i =>
    (t.toll i).amount * ((t.count i stops - if i ∈ marks then 1 else 0) / 2)).sum

def total (t : Tariff) (stops : List Nat) : Int := (stops.map t.price.get).sum

/-- What the stops collect, if none comes twice. -/
def value (t : Tariff) (stops : List Nat) : Int := t.total stops - t.fee [] stops

def weight (t : Tariff) (stops : List Nat) : Nat := (stops.map t.net.load).sum

variable {t : Tariff} {a b : List Nat} {v : Nat}

theorem weight_cons : t.weight (v :: a) = t.net.load v + t.weight a := rfl

theorem total_cons : t.total (v :: a) = t.price.get v + t.total a := rfl

theorem weight_append : t.weight (a ++ b) = t.weight a + t.weight b := by simp [weight]

theorem weight_perm (h : a.Perm b) : t.weight a = t.weight b := (h.map _).sum_nat

theorem value_perm (h : a.Perm b) : t.value a = t.value b := by
  have : t.total a = t.total b := (h.map _).foldr_eq' (by intros; omega) _
  simp only [value, fee, count, this, h.countP_eq]

theorem total_unpriced (h : ∀ v ∈ a, ¬t.priced v = true) : t.total a = 0 := by
  induction a with
  | nil => rfl
  | cons v a ih =>
    obtain ⟨head, tail⟩ := List.forall_mem_cons.1 h
    simpa [total_cons, ih tail, priced] using head

theorem fee_mono {marks fewer : List Nat} (hm : fewer ⊆ marks) (h : a.Sublist b) :
    t.fee marks a ≤ t.fee fewer b := by
  refine sum_le_sum fun i _ => Nat.mul_le_mul_left _ ?_
  have : t.count i a ≤ t.count i b := h.countP_le
  have := @hm i
  split <;> split <;> first | omega | simp_all

theorem value_append_le : t.value (a ++ b) ≤ t.value a + t.value b := by
  have : t.fee [] a + t.fee [] b ≤ t.fee [] (a ++ b) := by
    conv => lhs; rhs; rw [fee, ← List.filter_eq_self.2 fun i (_ : i ∈ List.range _) => rfl]
    refine sum_add_sum_filter_le fun i _ => ?_
    rw [if_pos rfl, ← Nat.mul_add]
    refine Nat.mul_le_mul_left _ ?_
    simp only [count, List.countP_append, List.not_mem_nil, if_false]
    omega
  have : t.total (a ++ b) = t.total a + t.total b := by simp [total]
  simp only [value]
  omega

theorem value_cons_le : t.value (v :: a) ≤ t.price.get v + t.value a := by
  have := t.fee_mono (List.Subset.refl []) (List.sublist_cons_self v a)
  simp only [value, total_cons]
  omega

/-- To leave out stops that have no price adds no load, and loses no value. -/
theorem filter_le {P : Nat → Bool} (h : ∀ v, t.priced v = true → P v = true)
    (hb : b.Perm (a.filter P)) : t.weight b ≤ t.weight a ∧ t.value a ≤ t.value b := by
  have whole := (hb.append_right _).trans (List.filter_append_perm P a)
  have := t.total_unpriced (a := a.filter (!P ·)) fun v hv priced => by simp [h v priced] at hv
  have := t.value_append_le (a := b) (b := a.filter (!P ·))
  rw [← weight_perm whole, ← value_perm whole, weight_append]
  simp only [value] at *
  omega

def prices (t : Tariff) (routes : Int → Array (List Nat)) : Prices :=
  ⟨t.listed, t.price.get, t.tolls.toList, routes⟩

theorem collects_le_value {routes : Int → Array (List Nat)} (nodup : a.Nodup)
    (three : ∀ toll ∈ t.tolls.toList, toll.stops.length = 3) :
    (t.prices routes).collects a ≤ t.value a := by
  have e : t.tolls.toList = (List.range t.tolls.size).map t.toll :=
    List.ext_getElem (by simp) fun i h _ => by simp [toll, show i < t.tolls.size from h]
  have : t.fee [] a ≤ (t.tolls.toList.map (·.due a)).sum := by
    rw [e, List.map_map]
    refine sum_le_sum fun i hi => ?_
    have : t.count i a ≤ 3 := by
      rw [← three _ (e ▸ List.mem_map_of_mem hi), count, List.countP_eq_length_filter]
      exact (nodup.sublist List.filter_sublist).length_le_of_subset fun v => by simp
    show _ * ((t.count i a - 0) / 2) ≤ if 2 ≤ t.count i a then (t.toll i).amount else 0
    split
    · rw [show (t.count i a - 0) / 2 = 1 by omega, Nat.mul_one]; exact Nat.le_refl _
    · rw [show (t.count i a - 0) / 2 = 0 by omega]; exact Nat.le_refl _
  simp only [Prices.collects, prices, value, total]
  omega

end Tariff
end Certroute.Fleet
