import Checker.Paper.Cuts

/-! The bound that multipliers give on one leg of a block of the paper's preflow LPs. -/

namespace Certroute.Paper

/-- The simple paths from `root` over `nodes` that visit `via`, and end there if `closed`. -/
structure Leg where
  root : Nat
  via : Nat
  nodes : List Nat
  gain : Nat → Nat
  closed : Bool

/-- The nodes that an arc of the leg may leave. -/
def Leg.tails (leg : Leg) : List Nat :=
  (leg.root :: leg.nodes).filter fun a => !(leg.closed && a == leg.via)

/-- The path that visits `l` after the root is one of the leg's. -/
structure Leg.Allows (leg : Leg) (l : List Nat) : Prop where
  simple : l.Nodup
  within : ∀ u ∈ l, u ∈ leg.nodes
  visits : leg.via ∈ l
  ends : leg.closed → ∀ e ∈ arcs leg.root l, e.1 ≠ leg.via

/-- The multipliers of a leg's rows. Only differences of `climb` count, so it is not negative. -/
structure Rows where
  balance : Array Nat
  climb : Array Nat
  cuts : List Cut

/-- The positive parts of the coefficients of the arcs from `tails` into `b`. A loop has none.
Multipliers often exceed a machine word, so most arcs are dismissed by their length alone. -/
def Rows.into (rows : Rows) (c : Nat → Nat → Nat) (price : Nat) (tails : List Nat) (b : Nat) :
    Nat :=
  let around := holding rows.cuts b
  let most := rows.balance.getD b 0 + weight around
  let reach := (most + rows.climb.getD b 0) / price
  total tails fun a =>
    if reach < c a b ∧ 0 < price then 0 else
    let rise := rows.climb.getD b 0 - rows.climb.getD a 0
    let cost := rows.balance.getD a 0 + price * c a b
    if most + rise ≤ cost then 0 else rows.balance.getD b 0 + weightWithout around a + rise - cost

/-- The right sides of a leg's rows, plus the most that its variables can add. -/
def Leg.bound (leg : Leg) (c : Nat → Nat → Nat) (denominator price : Nat) (rows : Rows) : Int :=
  let visit (u : Nat) : Int := denominator * leg.gain u - weightAt rows.cuts u
  let tails := leg.tails
  rows.balance.getD leg.root 0 + rows.climb.getD leg.root 0 - rows.climb.getD leg.via 0
    + visit leg.via + sum leg.nodes (fun u => if leg.via = u then 0 else max 0 (visit u))
    + total leg.nodes (rows.into c price tails)

variable {l : List Nat} {a v n : Nat}

/-- On its way to `v` a path rises by at least the difference in height. -/
theorem climbs (h : Nat → Nat) (on : v ∈ a :: l) :
    (h v : Int) - h a ≤ along (fun a b => (h b - h a : Nat)) a l := by
  induction l generalizing a with
  | nil => simp [List.mem_singleton.1 on]
  | cons b l ih =>
    rcases List.mem_cons.1 on with rfl | on
    · exact Int.le_trans (by omega) (along_nonneg fun _ _ => Int.natCast_nonneg _)
    · have := ih on
      rw [along_cons]
      omega

/-- The coefficients of a path's arcs sum to at most the positive parts of all. -/
theorem Leg.Allows.arcs_le {leg : Leg} (path : leg.Allows l) (rows : Rows) (c : Nat → Nat → Nat)
    (price : Nat) :
    along (fun a b => (rows.balance.getD b 0 - rows.balance.getD a 0 : Int)
      + (rows.climb.getD b 0 - rows.climb.getD a 0 : Nat) + load rows.cuts a b) leg.root l
    ≤ total leg.nodes (rows.into c price leg.tails) + price * along (c · ·) leg.root l := by
  have tails : ∀ e ∈ arcs leg.root l, e.1 ∈ leg.tails := fun e he => by
    refine List.mem_filter.2 ⟨List.cons_subset_cons _ path.within (mem_arcs he).1, ?_⟩
    cases h : leg.closed
    · rfl
    · simpa using path.ends h e he
  simp only [Rows.into, total_eq]
  refine Int.le_trans ?_ (Int.add_le_add_right
    (along_le_all path.simple path.within tails fun _ _ => Int.natCast_nonneg _) _)
  rw [← along_mul, ← along_add]
  refine along_le fun e _ => ?_
  have := weightWithout_le (holding rows.cuts e.2) e.1
  rw [load]
  split
  · rename_i far
    have := Nat.mul_comm .. ▸ (Nat.div_lt_iff_lt_mul far.2).1 far.1
    omega
  · split <;> omega

/-- Weak duality for one leg, with its length still priced. -/
theorem Leg.Allows.le_bound {leg : Leg} {rows : Rows} (path : leg.Allows l)
    (cuts : Separate rows.cuts n leg.root) (c : Nat → Nat → Nat) (denominator price : Nat) :
    denominator * sum l (leg.gain ·)
      ≤ leg.bound c denominator price rows + price * along (c · ·) leg.root l := by
  have visits (z : Nat → Int) :
      sum l z ≤ z leg.via + sum leg.nodes fun u => if leg.via = u then 0 else max 0 (z u) := by
    refine Int.le_trans ?_ (Int.add_le_add_left
      (sum_subset path.simple path.within fun u => by split <;> omega) _)
    rw [← (sum_single path.simple leg.via (z leg.via)).trans (if_pos path.visits), ← sum_add]
    exact sum_le fun u _ => by grind
  have nodes := visits fun u => denominator * leg.gain u - weightAt rows.cuts u
  have steps := path.arcs_le rows c price
  have entered := cuts.entered l
  have rises := climbs (rows.climb.getD · 0) (List.mem_cons_of_mem leg.root path.visits)
  rw [sum_sub, sum_mul, sum_weightAt path.simple] at nodes
  rw [along_add, along_add, along_potential fun u => (rows.balance.getD u 0 : Nat)] at steps
  simp only [Leg.bound] at *
  omega

end Certroute.Paper
