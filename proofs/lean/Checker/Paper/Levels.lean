import Checker.Paper.Red

/-! The dynamic program of the kind `r2`, which gives each level a sentinel. -/

namespace Certroute.Paper

/-- The largest of `least` and the values of `f`. -/
@[inline] def highest (l : List Nat) (f : Nat → Nat) (least : Nat) : Nat :=
  l.foldl (fun most x => max most (f x)) least

theorem le_highest (l : List Nat) (f : Nat → Nat) (least : Nat) :
    least ≤ highest l f least ∧ ∀ x ∈ l, f x ≤ highest l f least := by
  induction l generalizing least with
  | nil => exact ⟨Nat.le_refl _, nofun⟩
  | cons x l ih =>
    have ⟨first, rest⟩ := ih (max least (f x))
    exact ⟨Nat.le_trans (Nat.le_max_left ..) first,
      List.forall_mem_cons.2 ⟨Nat.le_trans (Nat.le_max_right ..) first, rest⟩⟩

/-- Put `d` into a rising list, unless it is there. -/
def insertLevel (d : Nat) : List Nat → List Nat
  | [] => [d]
  | e :: l => if d < e then d :: e :: l else if d = e then e :: l else e :: insertLevel d l

theorem mem_insertLevel {d x : Nat} {l : List Nat} : x ∈ insertLevel d l ↔ x = d ∨ x ∈ l := by
  induction l <;> grind [insertLevel]

theorem insertLevel_rising {d : Nat} {l : List Nat} (h : l.Pairwise (· < ·)) :
    (insertLevel d l).Pairwise (· < ·) := by
  induction l with
  | nil => simp [insertLevel]
  | cons e l ih =>
    have ⟨first, rest⟩ := List.pairwise_cons.1 h
    rw [insertLevel]
    split
    · exact .cons (by grind) h
    split
    · exact h
    · exact .cons (fun x hx => by have := mem_insertLevel.1 hx; grind) (ih rest)

theorem filter_below_succ {l : List Nat} (rising : l.Pairwise (· < ·)) (t : Nat) :
    l.filter (· < t + 1) = l.filter (· < t) ++ if t ∈ l then [t] else [] := by
  induction l with
  | nil => rfl
  | cons d l ih =>
    have ⟨first, rising⟩ := List.pairwise_cons.1 rising
    rw [List.filter_cons, List.filter_cons, ih rising]
    by_cases h : d < t
    · simp [h, Nat.lt_succ_of_lt h, Nat.ne_of_gt h]
    · have none : l.filter (· < t) = [] := List.filter_eq_nil_iff.2 (by grind)
      have : t ∉ l := by grind
      grind

/-- The data of the program: the stops among `n` nodes, their distances, and the multipliers. -/
structure Layers where
  n : Nat
  stops : List Nat
  D : Nat → Nat
  c : Nat → Nat → Nat
  cuts : List Cut
  price : Nat

namespace Layers
variable (L : Layers)

/-- The distinct values of `D` at the stops, in rising order. -/
def levels : List Nat := L.stops.foldr (fun v => insertLevel (L.D v)) []

/-- At the level `d` the sentinel may change, and then it meets the cuts of that level. -/
def step (best : Array Nat) (d : Nat) : Array Nat :=
  let behind := L.stops.filter (L.D · < d)
  let here := L.cuts.filter (L.D ·.node = d)
  .ofFn (n := L.n) fun v =>
    let own := L.D v
    weight (holding here v) + highest (if d ≤ own then behind else [])
      (fun u => best.getD u 0 - L.price * (L.D u + L.c u v - own)) (best.getD v 0)

/-- The most that sentinels can meet, less their priced regret. -/
def top : Nat :=
  let best := L.levels.foldl L.step #[]
  highest L.stops (best.getD · 0) 0

/-- The scores after the levels below `t`. -/
def before (t : Nat) : Array Nat := (L.levels.filter (· < t)).foldl L.step #[]

theorem levels_spec : L.levels.Pairwise (· < ·) ∧ ∀ v ∈ L.stops, L.D v ∈ L.levels := by
  unfold levels
  induction L.stops with
  | nil => exact ⟨.nil, nofun⟩
  | cons v l ih => exact ⟨insertLevel_rising ih.1, by grind [mem_insertLevel]⟩

theorem before_succ (t : Nat) :
    L.before (t + 1) = if t ∈ L.levels then L.step (L.before t) t else L.before t := by
  rw [before, filter_below_succ L.levels_spec.1, List.foldl_append]
  split <;> rfl

variable {L} {v : Nat}

theorem le_step (best : Array Nat) (d : Nat) (hv : v < L.n) :
    (best.getD v 0 : Nat) + met L.cuts L.D d (d + 1) v ≤ ((L.step best d).getD v 0 : Nat) ∧
    ∀ u ∈ L.stops, L.D u < d → d ≤ L.D v → L.D v ≤ L.D u + L.c u v →
      (best.getD u 0 : Nat) - L.price * detour L.D L.c u v + met L.cuts L.D d (d + 1) v
        ≤ ((L.step best d).getD v 0 : Nat) := by
  have gain : met L.cuts L.D d (d + 1) v = weight (holding (L.cuts.filter (L.D ·.node = d)) v) := by
    rw [weight, total_eq, holding, sum_filter, sum_filter]
    exact sum_congr fun k _ => by grind
  have ⟨stays, moves⟩ := le_highest (if d ≤ L.D v then L.stops.filter (L.D · < d) else [])
    (fun u => best.getD u 0 - L.price * (L.D u + L.c u v - L.D v)) (best.getD v 0)
  have get (f : Fin L.n → Nat) : (Array.ofFn f).getD v 0 = f ⟨v, hv⟩ := by simp [hv]
  simp only [step, get]
  refine ⟨by omega, fun u hu below above direct => ?_⟩
  have := moves u (by simp [hu, below, above])
  rw [show detour L.D L.c u v = (L.D u + L.c u v - L.D v : Nat) by rw [detour]; omega]
  omega

/-- A sentinel that stays gains what it meets. -/
theorem stays (nodes : ∀ k ∈ L.cuts, k.node ∈ L.stops) (hv : v < L.n) {x : Int} {low t t' : Nat}
    (le : t ≤ t') (score : x + met L.cuts L.D low t v ≤ ((L.before t).getD v 0 : Nat)) :
    x + met L.cuts L.D low t' v ≤ ((L.before t').getD v 0 : Nat) := by
  induction le with
  | refl => exact score
  | @step d _ ih =>
    have parts : met L.cuts L.D low (d + 1) v
        ≤ met L.cuts L.D low d v + met L.cuts L.D d (d + 1) v :=
      weightIf_le_add fun k _ => by grind
    rw [Nat.succ_eq_add_one, before_succ]
    split
    · have := (le_step (L.before d) d hv).1
      omega
    · have : met L.cuts L.D d (d + 1) v = 0 := weightIf_none fun k hk _ => by
        have := L.levels_spec.2 _ (nodes k hk)
        grind
      omega

/-- The program tries every way to give the levels their sentinels. -/
theorem table (nodes : ∀ k ∈ L.cuts, k.node ∈ L.stops) (small : ∀ v ∈ L.stops, v < L.n)
    (metric : Metric L.stops L.D L.c) :
    Table L.stops L.D L.c L.cuts L.price (fun t s => ((L.before t).getD s 0 : Nat)) L.top := by
  have empty (t s : Nat) : met L.cuts L.D t t s = 0 := weightIf_none fun _ _ _ => by omega
  refine ⟨fun s hs t => ?_, fun u hu v hv w hw below above t le => ?_, fun s hs t => ?_⟩
  · have := stays nodes (small s hs) (x := 0) (low := 0) t.zero_le (by rw [empty]; omega)
    omega
  · refine stays nodes (small v hv) (t := L.D w + 1) le ?_
    rw [before_succ, if_pos (L.levels_spec.2 w hw)]
    exact (le_step _ _ (small v hv)).2 u hu below above (metric.direct u hu v hv)
  · have ⟨late, all⟩ := le_highest L.levels (· + 1) t
    have grows := stays nodes (small s hs) (x := ((L.before t).getD s 0 : Nat)) (low := t) late
      (by rw [empty]; omega)
    generalize highest L.levels (· + 1) t = last at grows all
    have ends : (L.before last).getD s 0 ≤ L.top := by
      rw [before, (List.filter_eq_self (p := (· < last))).2 fun d hd => decide_eq_true (all d hd)]
      exact (le_highest L.stops ((L.levels.foldl L.step #[]).getD · 0) 0).2 s hs
    have : 0 ≤ met L.cuts L.D t last s := weightIf_nonneg
    omega

end Layers
end Certroute.Paper
