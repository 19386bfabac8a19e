import Checker.Core.Direct
import Oracle.Enumerate

/-! # The enumeration lists exactly the feasible solutions -/

namespace Certroute.Instance
variable {I : Instance} {routes : List (List Nat)}

theorem mem_deals {free : List Nat} {k : Nat}
    (ends : ∀ route ∈ routes, route = I.start :: I.stops route ++ I.finish.toList)
    (once : (routes.flatMap I.stops).Nodup) (sub : ∀ v ∈ routes.flatMap I.stops, v ∈ free)
    (few : routes.length ≤ k) : routes ∈ I.deals free k := by
  induction routes generalizing free k with
  | nil => cases k <;> simp [deals]
  | cons route rest ih =>
    obtain _ | k := k
    · cases few
    rw [List.forall_mem_cons] at ends
    rw [List.flatMap_cons, List.nodup_append] at once
    rw [List.flatMap_cons, List.forall_mem_append] at sub
    refine .tail _ (List.mem_flatMap.2 ⟨I.stops route,
      mem_selections once.1 sub.1 (once.1.length_le_of_subset sub.1), ?_⟩)
    rw [← ends.1]
    refine List.mem_map_of_mem (ih ends.2 once.2.1 (fun v mem => ?_) (Nat.le_of_succ_le_succ few))
    exact List.mem_filter.2 ⟨sub.2 v mem, decide_eq_true fun own => once.2.2 v own v mem rfl⟩

theorem length_le_stops (h : ∀ route ∈ routes, I.stops route ≠ []) :
    routes.length ≤ (routes.flatMap I.stops).length := by
  induction routes with
  | nil => simp
  | cons route rest ih =>
    rw [List.forall_mem_cons] at h
    have := List.length_pos_iff.2 h.1
    have := ih h.2
    simp only [List.flatMap_cons, List.length_append, List.length_cons]
    omega

theorem mem_wellFormed (h : I.Feasible routes) : routes ∈ I.wellFormed := by
  unfold wellFormed
  extract_lets free
  have sub (v) (mem : v ∈ routes.flatMap I.stops) : v ∈ free := by
    obtain ⟨route, listed, mem⟩ := List.mem_flatMap.1 mem
    have stop := h.between route listed v mem
    exact List.mem_filter.2 ⟨List.mem_range.2 stop.1, by simpa using stop⟩
  refine mem_deals h.ends h.once sub ?_
  have count := h.count
  split <;> rename_i problem <;> simp only [problem, if_true, if_false] at count
  · exact Nat.le_trans (length_le_stops count) (h.once.length_le_of_subset sub)
  · exact count.2

theorem mem_solutions : routes ∈ I.solutions ↔ I.Feasible routes := by
  simp only [solutions, List.mem_flatMap, List.mem_filter, decide_eq_true_eq]
  exact ⟨fun ⟨_, _, _, h⟩ => h, fun h => ⟨routes, mem_wellFormed h, .head _, h⟩⟩

end Certroute.Instance
