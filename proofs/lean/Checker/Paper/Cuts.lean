import Checker.Paper.Sums

/-! Cuts with multipliers, which all the paper's LPs have, and the load that they put on arcs. -/

namespace Certroute.Paper

/-- A set of nodes, one of its members, and a multiplier. -/
structure Cut where
  inside : Array Bool
  node : Nat
  weight : Nat

@[inline] def Cut.has (k : Cut) (u : Nat) : Bool := k.inside.getD u false

/-- Each set holds its node, one of `n`, and lacks the root. -/
def Separate (cuts : List Cut) (n root : Nat) : Prop :=
  ∀ k ∈ cuts, k.node < n ∧ k.has k.node ∧ k.has root = false
deriving Decidable

/-- The cuts whose set holds `b`. -/
def holding (cuts : List Cut) (b : Nat) : List Cut := cuts.filter (·.has b)

def weight (cuts : List Cut) : Nat := total cuts (·.weight)

/-- The multipliers of the cuts whose set lacks `a`. -/
def weightWithout (cuts : List Cut) (a : Nat) : Nat :=
  total cuts fun k => if k.has a then 0 else k.weight

/-- The multipliers of the sets that the arc from `a` to `b` enters. -/
def load (cuts : List Cut) (a b : Nat) : Nat := weightWithout (holding cuts b) a

/-- The loads of all arcs between `n` nodes, by head. -/
def loads (cuts : List Cut) (n : Nat) : Array (Array Nat) :=
  .ofFn (n := n) fun b =>
    let around := holding cuts b
    .ofFn (n := n) fun a => weightWithout around a

/-- What a table by head has for the arc from `a` to `b`. -/
@[inline] def entry (table : Array (Array Nat)) (a b : Nat) : Nat := (table.getD b #[]).getD a 0

/-- The multipliers of the cuts whose node is `u`. -/
def weightAt (cuts : List Cut) (u : Nat) : Nat :=
  total cuts fun k => if k.node = u then k.weight else 0

/-- The multipliers of the cuts that meet a condition. -/
def weightIf (cuts : List Cut) (p : Cut → Prop) [DecidablePred p] : Int :=
  sum cuts fun k => if p k then k.weight else 0

variable {cuts : List Cut} {p q r : Cut → Prop} [DecidablePred p] [DecidablePred q]
  [DecidablePred r] {a b n root : Nat}

theorem weightIf_nonneg : 0 ≤ weightIf cuts p := sum_nonneg fun _ => by split <;> omega

theorem weightIf_le (h : ∀ k ∈ cuts, p k → q k) : weightIf cuts p ≤ weightIf cuts q :=
  sum_le fun k hk => by have := h k hk; grind

theorem weightIf_le_add (h : ∀ k ∈ cuts, p k → q k ∨ r k) :
    weightIf cuts p ≤ weightIf cuts q + weightIf cuts r := by
  simp only [weightIf, ← sum_add]
  exact sum_le fun k hk => by have := h k hk; grind

theorem weightIf_none (h : ∀ k ∈ cuts, ¬ p k) : weightIf cuts p = 0 :=
  (sum_congr fun k hk => if_neg (h k hk)).trans sum_zero

theorem weightIf_all (h : ∀ k ∈ cuts, p k) : weightIf cuts p = weight cuts :=
  (sum_congr fun k hk => if_pos (h k hk)).trans (total_eq ..).symm

theorem load_eq : load cuts a b = weightIf cuts fun k => k.has a = false ∧ k.has b := by
  rw [load, weightWithout, total_eq, holding, sum_filter]
  exact sum_congr fun k _ => by cases ha : k.has a <;> cases hb : k.has b <;> simp [ha, hb]

theorem entry_loads (ha : a < n) (hb : b < n) : entry (loads cuts n) a b = load cuts a b := by
  simp [entry, loads, load, ha, hb]

theorem weightWithout_le (cuts : List Cut) (a : Nat) : weightWithout cuts a ≤ weight cuts := by
  rw [← Int.ofNat_le, weightWithout, weight, total_eq, total_eq]
  exact sum_le fun k _ => by split <;> omega

theorem sum_weightAt {l : List Nat} (simple : l.Nodup) :
    sum l (fun u => weightAt cuts u) = weightIf cuts (·.node ∈ l) := by
  simp only [weightAt, total_eq, apply_ite Nat.cast]
  rw [sum_comm]
  exact sum_congr fun k _ => sum_single simple ..

theorem Separate.node_ne {k : Cut} (h : Separate cuts n root) (hk : k ∈ cuts) : k.node ≠ root :=
  fun e => Bool.false_ne_true ((h k hk).2.2.symm.trans (e ▸ (h k hk).2.1))

/-- The cut rows: a path from the root enters the set of each cut whose node it visits. -/
theorem Separate.entered (h : Separate cuts n root) (l : List Nat) :
    weightIf cuts (·.node ∈ l) ≤ along (fun a b => load cuts a b) root l := by
  suffices ∀ a, weightIf cuts (fun k => k.has a = false ∧ k.node ∈ l)
      ≤ along (fun a b => load cuts a b) a l from
    Int.le_trans (weightIf_le fun k hk on => ⟨(h k hk).2.2, on⟩) (this root)
  induction l with
  | nil => exact fun a => Int.le_of_eq (weightIf_none (by simp))
  | cons b l ih =>
    intro a
    rw [along_cons, load_eq]
    refine Int.le_trans (weightIf_le_add fun k hk => ?_) (Int.add_le_add_left (ih b) _)
    have := (h k hk).2.1
    grind

end Certroute.Paper
