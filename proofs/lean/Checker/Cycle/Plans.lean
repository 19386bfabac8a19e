import Checker.Cycle.Frame

/-! A plan that beats the bound is a solution of the cycle model. -/

namespace Certroute.Cycle

theorem cast_sum {α : Type} (l : List α) (f : α → Nat) : ((l.map f).sum : Nat) = sumOf l (f ·) := by
  induction l <;> simp [*]

namespace Frame
variable (F : Frame) {plan : List (List Nat)} {stops : List Nat} {u v : Nat}

theorem isStop_iff : F.T.IsStop v ↔ v < F.T.n ∧ v ≠ F.start ∧ v ≠ F.last := by
  refine and_congr_right fun lt => and_congr_right fun ne => ?_
  rcases F.last_cases with h | h
  · exact ⟨fun _ => by omega, fun _ e => ne (h.2 v e)⟩
  · simp [h.2, eq_comm]

/-- The last arc of a path stands for the road to the end, or for a free end. -/
theorem last_arc (h : F.T.Linked (u :: F.T.finish.toList)) : F.linked u F.last = true ∧
    F.length u F.last = F.T.length (u :: F.T.finish.toList) + F.parting u := by
  unfold linked length
  cases e : F.T.finish with
  | none => simp [last, e, Task.length]
  | some t =>
    have : F.T.problem ≠ .regret := fun p => by simp [Instance.finish, p] at e
    rw [e] at h
    rcases F.last_cases with c | c
    · simp [c.1, Task.length, parting, this, h.1]
    · cases e.symm.trans c.2
      simp [c.1, Task.length, parting, this, h.1]

theorem path_arcs (real : ∀ v ∈ stops, v < F.T.n)
    (h : F.T.Linked (u :: (stops ++ F.T.finish.toList))) :
    (∀ a ∈ hops u F.last stops, F.linked a.1 a.2 = true) ∧
    F.spent u stops = F.T.length (u :: (stops ++ F.T.finish.toList)) +
      (stops.map F.T.stay).sum + F.parting (stops.getLastD u) := by
  induction stops generalizing u with
  | nil => simp [hops, spent_nil, stay_last, F.last_arc h]
  | cons v stops ih =>
    rw [List.forall_mem_cons] at real
    have rest := ih real.2 h.2
    refine ⟨List.forall_mem_cons.2 ⟨(if_pos real.1).trans h.1, rest.1⟩, ?_⟩
    rw [spent_cons, rest.2, length, stay, if_pos real.1, if_pos real.1, List.getLastD_cons]
    simp only [List.cons_append, Task.length, List.map_cons, List.sum_cons]
    omega

theorem worth_eq (h : F.T.Plan plan) (maximise : F.T.maximise = true) :
    F.T.worth plan = sumOf (F.visited plan) (F.reward ·) := by
  have worth : F.T.worth plan = (F.T.endsReward + (plan.flatten.map F.T.reward).sum : Nat) := by
    unfold Task.worth; split <;> simp_all [Instance.maximise]
  have stops : sumOf plan.flatten (F.T.reward ·) = sumOf plan.flatten (F.reward ·) :=
    sumOf_congr fun v mem => by
      obtain ⟨p, hp, mem⟩ := List.mem_flatten.1 mem
      rw [reward, if_pos ((h.route p hp).isStop v mem).1]
  rw [worth, Int.natCast_add, cast_sum, stops, sum_visited, Task.endsReward, Int.natCast_add,
    Int.add_right_comm, show F.reward F.start = _ from if_pos F.start_lt]
  congr 1
  rcases F.last_cases with c | c
  · cases e : F.T.finish with
    | none => simp [reward, c.1]
    | some t => simp [reward, c.1, c.2 t e]
  · simp only [c.2, reward, if_pos c.1]; split <;> rfl

/-- Each route of a better plan keeps within the model's limit. Waiting for a window only adds. -/
theorem spent_le (h : F.T.Plan plan) (problem : F.T.problem ≠ .rvrp) (mem : stops ∈ plan)
    (better : ¬F.T.NoBetter (F.T.worth plan) F.bound) : F.spent F.start stops ≤ F.limit := by
  have route := h.route stops mem
  rw [(F.path_arcs (fun v mem => (route.isStop v mem).1) route.linked).2]
  have budget := route.budget
  unfold limit parting
  cases p : F.T.problem
  case rvrp => exact absurd p problem
  case regret =>
    have := route.regret (.inl p)
    simp only [Instance.maximise, Instance.finish, p, if_true, Option.toList_none, List.append_nil]
    omega
  case tspPath =>
    have one := le_sumOf (f := fun p => (F.T.length (F.T.path p) : Int))
      (fun _ _ => Int.natCast_nonneg _) mem
    have stays : (stops.map F.T.stay).sum = 0 := List.sum_eq_zero_iff_forall_eq_nat.2 <|
      List.forall_mem_map.2 fun v _ => by simp [Instance.stay, (F.T.valid.tspPath p).2]
    rw [← cast_sum] at one
    simp only [Instance.NoBetter, Task.worth, Instance.maximise, p, reduceCtorEq, if_false]
      at better ⊢
    rw [Task.path] at one
    omega
  all_goals
    simp only [Instance.maximise, p, Task.path, if_true, reduceCtorEq, if_false] at budget ⊢
    have := budget (by simp)
    omega

/-- The routes of a better plan, less any without a stop if they are a team's, solve the model. -/
theorem solution {paths : List (List Nat)} (h : F.T.Plan plan) (problem : F.T.problem ≠ .rvrp)
    (better : ¬F.T.NoBetter (F.T.worth plan) F.bound) (sub : paths.Sublist plan)
    (same : paths.flatten = plan.flatten) (long : ∀ p ∈ paths, F.start = F.last → 2 ≤ p.length)
    (single : F.team = false → ∃ p, paths = [p]) (busy : F.team = true → ∀ p ∈ paths, p ≠ []) :
    F.Solution paths := by
  have route p (mem : p ∈ paths) := h.route p (sub.subset mem)
  refine ⟨same ▸ h.nodup, fun v mem => ?_, fun p mem => ?_,
    fun p mem => F.spent_le h problem (sub.subset mem) better, long, fun team => ?_, busy,
    Nat.le_trans sub.length_le (h.count problem).2, fun v lt sure => ?_, fun maximise => ?_⟩
  · obtain ⟨p, hp, mem⟩ := List.mem_flatten.1 mem
    exact F.isStop_iff.1 ((route p hp).isStop v mem)
  · exact (F.path_arcs (fun v hv => ((route p mem).isStop v hv).1) (route p mem).linked).1
  · obtain ⟨p, rfl⟩ := single team
    have route := route p List.mem_cons_self
    refine ⟨p, rfl, fun most mem => Int.le_trans (Int.le_of_eq ?_)
      (Int.ofNat_le.2 (route.carries most mem))⟩
    rw [cast_sum]
    exact sumOf_congr fun v mem => if_pos (route.isStop v mem).1
  · rw [mem_visited, same, Decidable.or_iff_not_imp_left, Decidable.or_iff_not_imp_left]
    refine fun first final => h.serves v (F.isStop_iff.2 ⟨?_, first, final⟩) ?_
    · unfold size at lt
      rcases F.last_cases with ⟨_, -⟩ | ⟨_, -⟩ <;> omega
    · exact ((of_decide_eq_true sure).resolve_left first).resolve_left final
  · rw [Instance.NoBetter, if_pos maximise, F.worth_eq h maximise, visited, ← same] at better
    exact Int.not_le.1 better

end Frame
end Certroute.Cycle
