import Checker.Cycle.Rows

/-! Every solution satisfies the named rows. -/

namespace Certroute.Cycle
open Refutation

theorem Shape.holds {F : Frame} {paths} {s : Shape F.size} (h : F.Meets paths s.visits s.coef) :
    s.form.Holds F paths := by
  refine ⟨h, fun u v d lt => ?_⟩
  cases timed : s.timed
  · simp +contextual [form, coef, timed]
  · simp [form, timed, NodeSet.has_of, lt]

theorem NodeSet.has_empty {size v : Nat} : (empty size).has v = false :=
  Bool.eq_false_iff.2 fun h => nomatch has_iff.1 h

namespace Frame.Solution
variable {F : Frame} {paths : List (List Nat)} {u v : Nat}

theorem visits_eq (h : F.Solution paths) (v : Nat) : F.visits paths v =
    bit (F.start = v ∨ F.last = v) + bit (v ∈ paths.flatten) := by
  have stop := h.stop v
  simp only [visits, mem_visited, eq_comm (a := v), ne_eq] at stop ⊢
  generalize paths.flatten = stops at stop
  by_cases mem : v ∈ stops
  · simp [mem, stop mem]
  · simp [mem]

/-- Each path leaves the start and enters the end, and one leaves and enters a visited stop. -/
theorem degrees (h : F.Solution paths) (v : Nat) :
    sumOf (F.arcs paths) (fun a => bit (a.1 = v)) =
      paths.length * bit (F.start = v) + bit (v ∈ paths.flatten) ∧
    sumOf (F.arcs paths) (fun a => bit (a.2 = v)) =
      bit (v ∈ paths.flatten) + paths.length * bit (F.last = v) := by
  have stops : (sumOf paths fun p => sumOf p fun w => bit (w = v)) = bit (v ∈ paths.flatten) := by
    have one := sumOf_single (f := fun _ => 1) h.nodup v
    simp only [bit, decide_eq_true_eq]
    rw [← one, ← List.flatMap_id, sumOf_flatMap]; rfl
  simp only [arcs, sumOf_flatMap, sum_tails (fun w => bit (w = v)),
    sum_heads (fun w => bit (w = v)), sumOf_add, sumOf_const, stops, and_self]

theorem lhs_everyNode (h : F.Solution paths) (c : Nat → Int) (rhs : Int) :
    (F.everyNode c rhs).lhs (F.visits paths) = sumOf (F.visited paths) c :=
  sumOf_map.trans (h.sum_visits c)

/-- A row without edge terms. -/
theorem plain (h : F.Solution paths) {c : Nat → Int} {rhs : Int}
    (le : sumOf (F.visited paths) c ≤ rhs) :
    F.Meets paths (F.everyNode c rhs)
      (Shape.coef (size := F.size) { visits := F.everyNode c rhs }) :=
  ⟨by rw [h.lhs_everyNode, along, sumOf_zero (l := F.edges paths) fun _ _ => by
    simp [Shape.coef, NodeSet.has_empty], Int.add_zero]; exact le, nofun⟩

theorem better_le (h : F.Solution paths) (maximise : F.T.maximise = true) :
    F.bound / F.unit < sumOf (F.visited paths) fun v => (F.reward v / F.unit : Nat) := by
  have divides v (mem : v ∈ List.range F.size) : F.unit ∣ F.reward v := by
    have gcd : (List.range F.size).foldr (fun v => Nat.gcd (F.reward v)) 0 ∣ F.reward v := by
      generalize List.range F.size = nodes at mem
      induction mem with
      | head => exact Nat.gcd_dvd_left ..
      | tail _ _ ih => exact Nat.dvd_trans (Nat.gcd_dvd_right ..) ih
    rw [Frame.unit, Nat.max_def]
    split
    · exact gcd
    · exact Nat.one_dvd _
  refine Int.ediv_lt_of_lt_mul (by unfold Frame.unit; omega) ?_
  rw [Int.mul_comm, ← sumOf_mul]
  refine Int.lt_of_lt_of_le (h.better maximise) (sumOf_le fun v mem => ?_)
  rw [← Int.natCast_mul, Nat.mul_div_cancel' (divides v (List.mem_range.2 (h.visited_lt mem)))]
  exact Int.le_refl _

/-- The arcs at one node, with a coefficient for those that leave and one for those that enter. -/
theorem along_node (h : F.Solution paths) (visits : Row) (v : Nat) {tail head : Int}
    (comm : F.directed = false → tail = head) :
    F.along paths (Shape.coef { visits, nodes := .of F.size [v], tail, head }) =
      tail * sumOf (F.arcs paths) (fun a => bit (a.1 = v)) +
        head * sumOf (F.arcs paths) (fun a => bit (a.2 = v)) := by
  rw [h.along_eq, ← sumOf_mul, ← sumOf_mul, ← sumOf_add]
  · refine sumOf_congr fun a mem => ?_
    obtain ⟨-, -, first, second⟩ := h.arc mem
    simp only [Shape.coef, NodeSet.has_of, h.visited_lt first, h.visited_lt second, and_true,
      List.mem_singleton]
    cases decide (a.1 = v) <;> cases decide (a.2 = v) <;> simp
  · intro undirected u w d
    simp only [Shape.coef, comm undirected]
    cases (NodeSet.of F.size [v]).has u <;> cases (NodeSet.of F.size [v]).has w <;> rfl

/-- Two nodes are joined at most once, and are then visited. -/
theorem joined_le (h : F.Solution paths) (visits : Row) (u v : Nat) :
    F.along paths (Shape.coef { visits, nodes := .of F.size [u, v], both := 1 }) ≤
      F.visits paths v := by
  have within {w} (has : (NodeSet.of F.size [u, v]).has w = true) : w = u ∨ w = v := by
    rw [NodeSet.has_of, decide_eq_true_eq, List.mem_cons, List.mem_singleton] at has
    exact has.1
  generalize NodeSet.of F.size [u, v] = S at within
  have coef : Shape.coef { visits, nodes := S, both := 1 } =
      fun a b _ => if S.has a && S.has b then 1 else 0 := by
    funext a b _; simp only [Shape.coef]; cases S.has a <;> cases S.has b <;> rfl
  rw [coef, h.along_eq fun _ _ _ _ => by rw [Bool.and_comm], ← sumOf_filter]
  have apart := h.apart.filter fun a => S.has a.1 && S.has a.2
  have each a (mem : a ∈ (F.arcs paths).filter fun a => S.has a.1 && S.has a.2) :
      (a.1 = u ∧ a.2 = v ∨ a.1 = v ∧ a.2 = u) ∧ v ∈ F.visited paths := by
    rw [List.mem_filter, Bool.and_eq_true] at mem
    obtain ⟨ne, -, first, second⟩ := h.arc mem.1
    have ends : a.1 = u ∧ a.2 = v ∨ a.1 = v ∧ a.2 = u := by
      have := within mem.2.1; have := within mem.2.2; omega
    exact ⟨ends, ends.elim (·.2 ▸ second) (·.1 ▸ first)⟩
  generalize (F.arcs paths).filter _ = joining at apart each
  match joining with
  | [] => exact (bit_range _).1
  | [a] => simp [Frame.visits, (each a List.mem_cons_self).2]
  | a :: b :: _ =>
    have := (each a (by simp)).1
    have := (each b (by simp)).1
    have : Apart a b := List.rel_of_pairwise_cons apart List.mem_cons_self
    unfold Apart at this; omega

theorem along_cross (h : F.Solution paths) (S : Nat → Bool) :
    F.along paths (fun u v _ => cross S u v) =
      sumOf paths fun p => sumOf (hops F.start F.last p) fun a => cross S a.1 a.2 := by
  rw [h.along_eq fun _ u v _ => cross_comm S u v, arcs, sumOf_flatMap]

theorem along_crossing (visits : Row) (S : NodeSet F.size) :
    F.along paths (F.crossing visits S).coef = -F.along paths fun u v _ => cross S.has u v := by
  refine (sumOf_congr fun e _ => ?_).trans sumOf_neg
  simp only [Shape.coef, crossing, cross]
  by_cases a : S.has e.1 = true <;> by_cases b : S.has e.2 = true <;> simp [a, b]

/-- The cycle through the start and `v` crosses a border between them twice. -/
theorem crosses (h : F.Solution paths) {S : NodeSet F.size} (inner : F.team = true → F.Inner S)
    (parts : S.has F.start ≠ S.has v) (mem : v ∈ F.visited paths) :
    2 ≤ F.along paths (fun u v _ => cross S.has u v) + cross S.has F.start F.last := by
  have first : cross S.has F.start v = 1 := by rw [cross, bne_iff_ne.2 parts]; rfl
  rw [h.along_cross]
  rcases mem_visited.1 mem with rfl | rfl | mem
  · exact absurd rfl parts
  · obtain ⟨p, rfl, -⟩ := h.single <| Bool.eq_false_iff.2 fun team =>
      parts ((inner team).1.trans (inner team).2.symm)
    have := cross_ends (u := F.start) (t := F.last) (stops := p) S.has
    simp only [sumOf_cons, sumOf_nil]; omega
  · obtain ⟨p, hp, mem⟩ := List.mem_flatten.1 mem
    have via := Int.le_trans (cross_via (u := F.start) (t := F.last) S.has mem) <| le_sumOf
      (f := fun p => sumOf (hops F.start F.last p) fun a => cross S.has a.1 a.2)
      (fun _ _ => sumOf_nonneg fun _ _ => (bit_range _).1) hp
    have := cross_triangle S.has F.start F.last v
    have := cross_comm S.has F.last v
    omega

/-- A solution that beats the rewards on the start's side visits the other. -/
theorem strays (h : F.Solution paths) {S : NodeSet F.size} (maximise : F.T.maximise = true)
    (little : F.homeward S ≤ F.bound) : ∃ v ∈ F.visited paths, S.has F.start ≠ S.has v := by
  refine Classical.byContradiction fun none => Int.not_le.2 (h.better maximise) ?_
  rw [← h.sum_visits]
  refine Int.le_trans (sumOf_le fun v _ => ?_) little
  by_cases mem : v ∈ F.visited paths
  · simp [visits, mem, Decidable.of_not_not fun ne => none ⟨v, mem, ne⟩]
  · simp [visits, mem]; omega

/-- **Each named row holds**, given its side condition. -/
theorem meets (h : F.Solution paths) {row : Named F.size} (allowed : F.allows row = true) :
    F.Meets paths (F.shape row).visits (F.shape row).coef := by
  cases row with simp only [allows, decide_eq_true_eq] at allowed
  | length =>
    obtain ⟨p, rfl, -⟩ := h.single allowed
    have time := h.time p List.mem_cons_self
    have coef : (F.shape .length).coef = fun _ _ d => d := by
      funext u v d; simp [shape, Shape.coef, NodeSet.has_empty]
    refine ⟨Int.le_trans (Int.le_of_eq ?_) time, nofun⟩
    rw [coef, h.along_eq fun _ _ _ _ => rfl]
    simp [shape, h.lhs_everyNode, sum_visited, spent, sumOf_add, sum_heads F.stay, arcs,
      F.stay_start, F.stay_last, Int.add_comm]
  | load =>
    obtain ⟨p, rfl, carries⟩ := h.single allowed.1
    obtain ⟨most, e⟩ := Option.isSome_iff_exists.1 allowed.2
    exact h.plain (by simpa [sum_visited, F.load_start, F.load_last, e] using carries most e)
  | better =>
    have := h.better_le allowed
    exact h.plain (by rw [sumOf_neg]; omega)
  | degree v =>
    suffices e : _ = _ from ⟨Int.le_of_eq e, fun _ => e⟩
    simp only [shape, h.along_node _ v fun _ => rfl, h.degrees v, Row.lhs, sumOf_cons, sumOf_nil,
      h.visits_eq, isEnd]
    generalize bit (v ∈ paths.flatten) = y
    cases team : F.team
    · obtain ⟨p, rfl, -⟩ := h.single team
      simp only [bit, decide_eq_true_eq, List.length_singleton, Int.natCast_one, Int.one_mul]
      omega
    · simp [(allowed team).1.symm, (allowed team).2.symm]; omega
  | balance v =>
    suffices e : _ = _ from ⟨Int.le_of_eq e, fun _ => e⟩
    simp only [shape, h.along_node (tail := 1) (head := -1) _ v (by simp [allowed.2]), h.degrees v,
      Row.lhs, sumOf_nil, isEnd]
    generalize bit (v ∈ paths.flatten) = y
    obtain ⟨p, rfl, -⟩ := h.single allowed.1
    simp only [bit, decide_eq_true_eq, List.length_singleton, Int.natCast_one, Int.one_mul]
    omega
  | edge u v =>
    have := h.joined_le ⟨[(v, -1)], 0, false⟩ u v
    exact ⟨by simp only [shape, Row.lhs, sumOf_cons, sumOf_nil]; omega, nofun⟩
  | cut S v =>
    refine ⟨?_, nofun⟩
    rw [shape, along_crossing]
    simp only [crossing, Row.lhs, sumOf_cons, sumOf_nil, visits]
    by_cases mem : v ∈ F.visited paths
    · have := h.crosses allowed.2 allowed.1 mem
      rw [decide_eq_true mem, bit_true]; omega
    · have : 0 ≤ F.along paths fun u v _ => cross S.has u v :=
        sumOf_nonneg fun _ _ => (bit_range _).1
      have : 0 ≤ cross S.has F.start F.last := (bit_range _).1
      rw [decide_eq_false mem, bit_false]; omega
  | detour S =>
    obtain ⟨v, mem, parts⟩ := h.strays allowed.1 allowed.2.1
    have := h.crosses allowed.2.2 parts mem
    refine ⟨?_, nofun⟩
    rw [shape, along_crossing]
    simp only [crossing, Row.lhs, sumOf_nil]; omega

theorem named (h : F.Solution paths) {name args s} (run : F.named name args = .ok s) :
    F.Meets paths s.visits s.coef := by
  simp only [Frame.named, bind_ok, need_ok, pure_ok] at run
  obtain ⟨row, -, _, allowed, rfl⟩ := run
  exact h.meets allowed

end Frame.Solution
end Certroute.Cycle
