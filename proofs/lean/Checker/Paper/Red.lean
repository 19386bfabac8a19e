import Checker.Paper.Cuts

/-!
The red edges of a route, and the argument of the kind `r2` about one route.

`D` is the distance from the start. An edge is red if a stop before it has a `D` at least that of
a stop after it. Red edges join the stops into intervals, whose first stops are the sentinels.
-/

namespace Certroute.Paper

variable {D : Nat → Nat} {c : Nat → Nat → Nat} {l stops : List Nat} {a s v low high : Nat}
  {best : Nat → Nat → Int} {top k x : Int}

/-- The least `D` of `a` and the stops `l`. -/
def lowest (D : Nat → Nat) (a : Nat) : List Nat → Nat
  | [] => D a
  | b :: l => min (D a) (lowest D b l)

theorem lowest_le (h : v ∈ a :: l) : lowest D a l ≤ D v := by
  induction l generalizing a <;> grind [lowest]

theorem lowest_attained (D : Nat → Nat) (a : Nat) (l : List Nat) :
    ∃ v ∈ a :: l, D v = lowest D a l := by
  induction l generalizing a with
  | nil => exact ⟨a, .head _, rfl⟩
  | cons b l ih =>
    have ⟨v, on, e⟩ := ih b
    by_cases h : D a ≤ D v
    · exact ⟨a, .head _, by rw [lowest]; omega⟩
    · exact ⟨v, .tail _ on, by rw [lowest]; omega⟩

/-- The sum of `f` over the red edges after `a`, where `high` is the largest `D` so far. -/
def red (D : Nat → Nat) (f : Nat → Nat → Int) (high a : Nat) : List Nat → Int
  | [] => 0
  | b :: l => (if lowest D b l ≤ high then f a b else 0) + red D f (max high (D b)) b l

/-- What the step from `u` to `v` adds to the regret. -/
def detour (D : Nat → Nat) (c : Nat → Nat → Nat) (u v : Nat) : Int := D u + c u v - D v

/-- What the argument needs of the distances between the `stops`. -/
structure Metric (stops : List Nat) (D : Nat → Nat) (c : Nat → Nat → Nat) : Prop where
  self : ∀ u ∈ stops, c u u = 0
  symm : ∀ u ∈ stops, ∀ v ∈ stops, c u v = c v u
  direct : ∀ u ∈ stops, ∀ v ∈ stops, D v ≤ D u + c u v
  triangle : ∀ u ∈ stops, ∀ v ∈ stops, ∀ w ∈ stops, c u w ≤ c u v + c v w

/-- Lemma 5.3: the red edges have at most 3/2 of the regret as their length. They pass each height
three times; the last terms are the credit for the heights that are passed in part. -/
theorem red_length (metric : Metric stops D c) (on : ∀ v ∈ a :: l, v ∈ stops) (h : D a ≤ high) :
    2 * red D (c · ·) high a l
      ≤ 3 * along (detour D c) a l + 2 * (high - D a) - 2 * (D a - lowest D a l : Int) := by
  induction l generalizing a high with
  | nil => simp only [red, along_nil, lowest]; omega
  | cons b l ih =>
    have ⟨ha, on⟩ := List.forall_mem_cons.1 on
    have hb := on b (.head _)
    have := ih on (Nat.le_max_right high (D b))
    have := metric.direct a ha b hb
    have := metric.direct b hb a ha
    have := metric.symm a ha b hb
    have : lowest D b l ≤ D b := lowest_le (.head _)
    rw [red, along_cons, lowest, detour]
    split <;> omega

/-- What the red edges carry is at most their priced length, plus what exceeds that on any edge. -/
theorem red_le {f g h : Nat → Nat → Int} (on : ∀ v ∈ a :: l, v ∈ stops)
    (le : ∀ a ∈ stops, ∀ b ∈ stops, f a b ≤ k * g a b + h a b) (pos : ∀ a b, 0 ≤ h a b) :
    red D f high a l ≤ k * red D g high a l + along h a l := by
  induction l generalizing a high with
  | nil => simp [red]
  | cons b l ih =>
    have ⟨ha, on⟩ := List.forall_mem_cons.1 on
    have := ih (high := max high (D b)) on
    have := le a ha b (on b (.head _))
    have := pos a b
    rw [red, red, along_cons, Int.mul_add]
    split <;> omega

/-- A simple path takes each edge at most once, in one of its two directions. -/
theorem along_edges {f : Nat → Nat → Int} {nodes : List Nat} (simple : (a :: l).Nodup)
    (on : ∀ v ∈ a :: l, v ∈ nodes) (pos : ∀ a b, 0 ≤ f a b) :
    along (fun a b => f a b + f b a) a l ≤ sum nodes fun u => sum nodes (f u) := by
  refine Int.le_trans ?_ (sum_subset simple on fun u => sum_nonneg (pos u))
  refine Int.le_trans ?_ (sum_le fun u _ => sum_subset simple on (pos u))
  clear simple on
  induction l generalizing a with
  | nil => simpa using pos a a
  | cons b l ih =>
    have := @ih b
    have := pos a a
    have := le_sum (List.mem_cons_self (a := b) (l := l)) (pos a)
    have := le_sum (f := (f · a)) (List.mem_cons_self (a := b) (l := l)) (pos · a)
    generalize hm : b :: l = m at *
    simp only [sum_cons, sum_add]
    rw [← hm, along_cons, hm]
    omega

/-- The multipliers that the sentinel `s` meets at the levels from `low` to below `high`. -/
def met (cuts : List Cut) (D : Nat → Nat) (low high s : Nat) : Int :=
  weightIf cuts fun k => low ≤ D k.node ∧ D k.node < high ∧ k.has s

/-- `best t s` is at least what sentinels can meet at the levels below `t`, less their priced
regret, if the last of them is `s`. In the end it is at most `top`. -/
structure Table (stops : List Nat) (D : Nat → Nat) (c : Nat → Nat → Nat) (cuts : List Cut)
    (price : Nat) (best : Nat → Nat → Int) (top : Int) : Prop where
  first : ∀ s ∈ stops, ∀ t, met cuts D 0 t s ≤ best t s
  next : ∀ u ∈ stops, ∀ v ∈ stops, ∀ w ∈ stops, D u < D w → D w ≤ D v → ∀ t, D w < t →
    best (D w) u - price * detour D c u v + met cuts D (D w) t v ≤ best t v
  last : ∀ s ∈ stops, ∀ t, best t s ≤ top

/-- The route is at `a`, in the interval of the sentinel `s`, which began at the level `low` with
the score `x`. Each cut that is still unpaid is met by a sentinel or entered by a red edge. -/
theorem Table.pays {cuts : List Cut} {price : Nat} (table : Table stops D c cuts price best top)
    (metric : Metric stops D c) (own : ∀ k ∈ cuts, k.has k.node) (hs : s ∈ stops)
    (on : ∀ v ∈ a :: l, v ∈ stops) (below : D s ≤ high) (began : low ≤ high)
    (above : ∀ v ∈ l, low ≤ D v) (score : ∀ t, low < t → x + met cuts D low t s ≤ best t s) :
    x + weightIf cuts (fun k => (low ≤ D k.node ∧ D k.node ≤ high ∧ k.has s)
        ∨ (k.node ∈ l ∧ (k.has s ∨ k.has a = false)))
      ≤ top + price * (detour D c s a + along (detour D c) a l)
        + red D (load cuts · ·) high a l := by
  induction l generalizing s a low high x with
  | nil =>
    have := metric.direct s hs a (on a (.head _))
    have : 0 ≤ price * (detour D c s a + along (detour D c) a []) :=
      Int.mul_nonneg (by omega) (by rw [along_nil, detour]; omega)
    have := score (high + 1) (by omega)
    have := table.last s hs (high + 1)
    refine Int.le_trans (Int.add_le_add_left (c := x) (b := met cuts D low (high + 1) s)
      (weightIf_le fun k _ => by grind)) ?_
    rw [red]
    omega
  | cons b l ih =>
    have ⟨ha, on⟩ := List.forall_mem_cons.1 on
    have hb := on b (.head _)
    have skip : price * detour D c s b ≤ price * (detour D c s a + detour D c a b) := by
      have := metric.triangle s hs a ha b hb
      exact Int.mul_le_mul_of_nonneg_left (by simp only [detour]; omega) (by omega)
    have least : ∀ v ∈ b :: l, lowest D b l ≤ D v := fun _ => lowest_le
    have := least b (.head _)
    have := above b (.head _)
    rw [red, along_cons]
    split
    · have rest := ih (high := max high (D b)) hs on (by omega) (by omega)
        (fun v hv => above v (.tail _ hv)) score
      refine Int.le_trans (Int.add_le_add_left (c := x) (weightIf_le_add
        (q := fun k => k.has a = false ∧ k.has b)
        (r := fun k => (low ≤ D k.node ∧ D k.node ≤ max high (D b) ∧ k.has s)
          ∨ (k.node ∈ l ∧ (k.has s ∨ k.has b = false))) fun k hk => ?_)) ?_
      · have := own k hk
        clear ih rest score skip least
        grind
      · simp only [Int.mul_add, ← load_eq] at rest skip ⊢
        omega
    · have ⟨w, hw, level⟩ := lowest_attained D b l
      have rest := ih (high := max high (D b)) (low := D w) hb on (by omega) (by omega)
        (fun v hv => level ▸ least v (.tail _ hv))
        (table.next s hs b hb w (on w hw) (by omega) (by omega))
      have paid := score (D w) (by omega)
      refine Int.le_trans (Int.add_le_add_left (c := x) (weightIf_le_add
        (q := fun k => low ≤ D k.node ∧ D k.node < D w ∧ k.has s)
        (r := fun k => (D w ≤ D k.node ∧ D k.node ≤ max high (D b) ∧ k.has b)
          ∨ (k.node ∈ l ∧ (k.has b ∨ k.has b = false))) fun k hk => ?_)) ?_
      · have := own k hk
        clear ih rest score skip least paid
        grind
      · have stay : detour D c b b = 0 := by rw [detour, metric.self b hb]; omega
        simp only [Int.mul_add, stay, met] at rest skip paid ⊢
        omega

end Certroute.Paper
