import Checker.Core.Distinct
import Checker.Core.Json
import Checker.Core.Plan

/-!
# Feasibility and value of routes

The feasible solutions of `Spec` are the plans, with the same values. `confirmRoutes` tests a plan.
-/

namespace Certroute.Task
variable {T : Task} {u v time : Nat} {stops rest : List Nat} {plan routes : List (List Nat)}

theorem inTime_iff (lt : v < T.n) : T.toInstance.InTime v time ↔ T.InTime v time := by
  simp only [InTime, Instance.InTime, direct_eq lt, latest]
  refine and_congr_left' ?_
  cases T.windows with
  | none => simp
  | some w =>
    simp only [Option.mem_def, Option.some.injEq, forall_eq', Option.bind_some]
    cases w.closes.getD v none with
    | none => simp
    | some closes => simp only [Option.map_some, Option.some.injEq, forall_eq']; omega

theorem drives_iff (lt : u < T.n) : T.toInstance.Drives u time rest ↔ T.Drives u time rest := by
  induction rest generalizing u time with
  | nil => simp only [Drives, Instance.Drives, MayEnd, Instance.MayEnd, direct_eq lt]; rfl
  | cons v rest ih =>
    simp only [Drives, Instance.Drives, ← road_eq, Option.mem_def, road_eq_some, next]
    constructor
    · rintro ⟨_, ⟨linked, rfl⟩, inTime, more⟩
      have lt := (lt_of_linked linked).2
      exact ⟨linked, (inTime_iff lt).1 inTime, (ih lt).1 more⟩
    · rintro ⟨linked, inTime, more⟩
      have lt := (lt_of_linked linked).2
      exact ⟨_, ⟨linked, rfl⟩, (inTime_iff lt).2 inTime, (ih lt).2 more⟩

theorem stops_path (T : Task) (stops : List Nat) : T.stops (T.path stops) = stops := by
  unfold Instance.stops path; cases T.finish <;> simp

theorem mem_paths : v ∈ (plan.map T.path).flatten ↔
    v ∈ plan.flatten ∨ (plan ≠ [] ∧ (v = T.start ∨ T.finish = some v)) := by
  induction plan with
  | nil => simp
  | cons stops plan ih =>
    simp only [List.map_cons, List.flatten_cons, List.mem_append, ih]
    simp only [path, List.mem_cons, List.mem_append, Option.mem_toList]
    grind

/-- The routes of a plan are feasible, and only those of a plan. -/
theorem feasible_iff : T.Feasible (plan.map T.path) ↔ T.Plan plan := by
  have flat : (plan.map T.path).flatMap T.stops = plan.flatten := by
    simp only [List.flatMap_def, List.map_map, Function.comp_def, stops_path, List.map_id']
  have drives {time rest} := @drives_iff T _ time rest T.valid.start_lt
  constructor
  · rintro ⟨-, between, once, count, serves, carries, driven⟩
    simp only [List.forall_mem_map, stops_path, flat, List.length_map] at between once count carries
    refine ⟨fun stops mem => ⟨once.sublist (List.sublist_flatten_of_mem mem), between _ mem,
      carries _ mem, drives.1 (driven _ (List.mem_map_of_mem mem))⟩, once,
      fun p => by rwa [if_pos p] at count, fun p => by rwa [if_neg p] at count,
      fun v stop must => ?_⟩
    exact (mem_paths.1 (serves v (List.mem_range.2 stop.1) stop must)).resolve_right
      fun h => h.2.elim stop.2.1 stop.2.2
  · intro h
    refine ⟨?_, ?_, flat ▸ h.nodup, ?_,
      fun v _ stop must => mem_paths.2 (.inl (h.serves v stop must)), ?_, ?_⟩ <;>
      simp only [List.forall_mem_map, stops_path, List.length_map]
    · exact fun _ _ => rfl
    · exact fun _ mem => (h.route _ mem).isStop
    · split
      next p => exact h.buses p
      next p => exact h.count p
    · exact fun _ mem => (h.route _ mem).carries
    · exact fun _ mem => drives.2 (h.route _ mem).drives

theorem pathLength_eq {path : List Nat} (h : T.Linked path) :
    T.pathLength path = some (T.length path) := by
  induction path with
  | nil => rfl
  | cons u rest ih =>
    cases rest with
    | nil => rfl
    | cons v rest =>
      rw [Instance.pathLength, ih h.2, ← road_eq, road_eq_some.2 ⟨h.1, rfl⟩]; rfl

theorem Plan.reward_eq (h : T.Plan plan) (problem : T.problem ≠ .rvrp) :
    ((T.nodes.filter (· ∈ (plan.map T.path).flatten)).map T.reward).sum
      = T.endsReward + (plan.flatten.map T.reward).sum := by
  have some : plan ≠ [] := List.ne_nil_of_length_pos (h.count problem).1
  have isStop (v) (mem : v ∈ plan.flatten) : T.IsStop v :=
    have ⟨_, listed, mem⟩ := List.mem_flatten.1 mem
    (h.route _ listed).isStop v mem
  have perm : (T.nodes.filter (· ∈ (plan.map T.path).flatten)).Perm
      (T.start :: ((T.finish.filter (· ≠ T.start)).toList ++ plan.flatten)) := by
    have nodup := h.nodup
    have start := T.valid.start_lt
    have finish := @finish_lt T
    refine (List.perm_ext_iff_of_nodup (List.nodup_range.filter _) ?_).2 fun v => ?_
    · generalize plan.flatten = all at isStop nodup
      unfold Instance.IsStop at isStop
      cases given : T.finish with
      | none => simp; grind
      | some t => by_cases same : t = T.start <;> simp [Option.filter, same] <;> grind
    · simp only [List.mem_filter, List.mem_range, decide_eq_true_eq, mem_paths,
        List.mem_cons, List.mem_append, Option.mem_toList, Option.filter_eq_some_iff]
      have := fun mem => (isStop v mem).1
      have := @finish v
      generalize plan.flatten = all at *
      grind
  rw [(perm.map _).sum_nat, endsReward]
  cases T.finish with
  | none => simp
  | some t => by_cases same : t = T.start <;> simp [Option.filter, same, Nat.add_assoc]

theorem Plan.value_eq (h : T.Plan plan) : T.value (plan.map T.path) = T.worth plan := by
  unfold Instance.value worth
  cases problem : T.problem <;> simp only [Int.ofNat_eq_natCast]
  case rvrp => rw [List.length_map]
  case tspPath =>
    obtain ⟨stops, rfl⟩ := h.single (by simp [problem])
      (by simp [has, T.valid.minimise (by simp [Instance.maximise, problem])])
    simp [pathLength_eq (h.route stops (.head _)).linked, direct_eq T.valid.target_lt]
  all_goals rw [h.reward_eq (by simp [problem])]

/-- Every feasible solution has a plan of the same value. -/
theorem exists_plan (h : T.Feasible routes) :
    ∃ plan, T.Plan plan ∧ T.value routes = T.worth plan := by
  have same : (routes.map T.stops).map T.path = routes := by
    rw [List.map_map]
    exact (List.map_congr_left fun route mem => (h.ends route mem).symm).trans (List.map_id _)
  have plan : T.Plan (routes.map T.stops) := feasible_iff.1 (same.symm ▸ h)
  exact ⟨_, plan, by rw [← plan.value_eq, same]⟩

/-- The value of feasible routes, or why they are not. -/
def confirmRoutes (T : Task) (routes : List (List Nat)) : Checked Int := do
  let plan := routes.map T.stops
  let all := plan.flatten
  need (plan.map T.path == routes) "route: it does not go from the start to the end"
  need (all.all (T.IsStop ·)) "route: a stop is no node, or is the start or the end"
  need (distinct all) "routes: a node comes twice"
  need (T.problem = .rvrp → plan.all (· ≠ [])) "route: a bus has no stop"
  need (T.problem ≠ .rvrp → 1 ≤ plan.length ∧ plan.length ≤ T.vehicles.getD 1)
    "routes: there are none, or more than the vehicles"
  let seen := Std.HashSet.ofList all
  let wanted := if T.maximise then T.required.getD [] else T.nodes
  need (wanted.all fun v => T.IsStop v → seen.contains v) "routes: a stop is left out"
  need (plan.all fun stops => ∀ most ∈ T.capacity, (stops.map T.load).sum ≤ most)
    "route: its load is above the capacity"
  need (plan.all fun stops => T.Drives T.start (T.opens T.start) (stops ++ T.finish.toList))
    "route: it takes a missing road, or breaks a limit on time"
  pure (T.worth plan)

theorem confirmRoutes_sound {value : Int} (h : T.confirmRoutes routes = .ok value) :
    T.Feasible routes ∧ T.value routes = value := by
  simp only [confirmRoutes, bind_ok, need_ok, pure_ok, List.all_eq_true, decide_eq_true_eq,
    exists_const, beq_iff_eq, Std.HashSet.contains_ofList, List.contains_iff_mem] at h
  generalize routes.map T.stops = plan at h
  obtain ⟨rfl, isStop, once, buses, count, serves, carries, drives, rfl⟩ := h
  replace once := nodup_of_distinct once
  suffices h : T.Plan plan from ⟨feasible_iff.2 h, h.value_eq⟩
  refine ⟨fun stops mem => ?_, once, buses, count, fun v stop must => serves v ?_ stop⟩
  · have sub := List.sublist_flatten_of_mem mem
    exact ⟨once.sublist sub, fun v mem => isStop v (sub.subset mem), carries _ mem, drives _ mem⟩
  · split
    next maximise => exact must.resolve_left (by simp [maximise])
    next => exact List.mem_range.2 stop.1

end Certroute.Task
