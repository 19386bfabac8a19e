import Checker.Fleet.Cases.Owed
import Checker.Fleet.LegsSound

/-! # The solutions that beat a bound, as a case -/

namespace Certroute.Fleet
open Legs
variable (T : Task)

/-- The greatest common divisor of the stops' rewards, or 1 if they are all 0. -/
def rewardStep (stops : List Nat) : Nat := max (stops.foldr (fun v => Nat.gcd (T.reward v)) 0) 1

/-- The solutions better than `bound`, or all of them, that visit and skip these stops. -/
def Case.beyond (W : Ways) (bound : Option Nat) (visited skipped : List Nat) : Case :=
  let all := (List.range T.n).filter (T.IsStop ·)
  if T.maximise then
    let needed v := decide (T.IsStop v ∧ (v ∈ visited ∨ v ∈ T.required.getD []))
    let stops := all.filter fun v => ((W.slot v).shut ≠ 0 ∧ v ∉ skipped) ∨ needed v
    let step := rewardStep T stops
    { vehicles := T.vehicles.getD 1, stops, reward := T.reward, visited := needed
      target := match bound with
        | none => 0
        | some bound => ((bound - T.endsReward : Int) / step + 1) * step }
  else
    { vehicles := match bound with
        | none => max all.length 1
        | some bound => bound - 1
      stops := all, reward := fun _ => 0, visited := (T.IsStop ·), target := 0 }

variable {T} {plan : List (List Nat)}

theorem rewardStep_dvd {stops part : List Nat} (sub : ∀ v ∈ part, v ∈ stops) :
    (rewardStep T stops : Int) ∣ sumOf part fun v => T.reward v := by
  have each v (mem : v ∈ stops) : stops.foldr (fun v => Nat.gcd (T.reward v)) 0 ∣ T.reward v := by
    clear sub
    induction mem with
    | head => exact Nat.gcd_dvd_left ..
    | tail _ _ ih => exact Nat.dvd_trans (Nat.gcd_dvd_right ..) ih
  induction part with
  | nil => exact Int.dvd_zero _
  | cons v part ih =>
    rw [List.forall_mem_cons] at sub
    refine Int.dvd_add (Int.natCast_dvd_natCast.2 ?_) (ih sub.2)
    rw [rewardStep, Nat.max_def]; split
    · exact Nat.one_dvd _
    · exact each v sub.1

theorem isStop_of_mem (h : T.Plan plan) {v : Nat} (mem : v ∈ plan.flatten) : T.IsStop v :=
  have ⟨route, mem, on⟩ := List.mem_flatten.1 mem
  (h.route route mem).isStop v on

theorem worth_of_maximise (most : T.maximise = true) :
    T.worth plan = T.endsReward + sumOf plan.flatten fun v => T.reward v := by
  rw [← cast_sum_map, Task.worth]
  cases p : T.problem <;> first | rfl | simp [Instance.maximise, p] at most

private theorem length_le_flatten (h : ∀ route ∈ plan, route ≠ []) :
    plan.length ≤ plan.flatten.length := by
  induction plan with
  | nil => exact Nat.le_refl _
  | cons route plan ih =>
    rw [List.forall_mem_cons] at h
    have := ih h.2; have := List.length_pos_iff.2 h.1
    rw [List.flatten_cons, List.length_append, List.length_cons]; omega

/-- A solution that beats the bound, and visits and skips the stops, is of that case. -/
theorem Case.beyond_has {bound : Option Nat} {visited skipped : List Nat}
    (problem : T.problem ≠ .tspPath) (h : T.Plan plan)
    (beats : ∀ b ∈ bound, ¬T.NoBetter (T.worth plan) b ∧ (T.maximise = false → 2 ≤ b))
    (visits : ∀ v ∈ visited, v ∈ plan.flatten) (skips : ∀ v ∈ skipped, v ∉ plan.flatten) :
    (beyond T (.of T) bound visited skipped).Has (((Ways.of T).skip T skipped).net T) plan := by
  have walks route (mem : route ∈ plan) := (Ways.walks problem (h.route route mem)).2 skipped
    fun v on out => skips v out (List.mem_flatten_of_mem mem on)
  have distinct := (List.nodup_range (n := T.n)).sublist (List.filter_sublist (p := (T.IsStop ·)))
  have stops v (mem : v ∈ plan.flatten) : v ∈ (List.range T.n).filter (T.IsStop ·) :=
    have stop := isStop_of_mem h mem
    List.mem_filter.2 ⟨List.mem_range.2 stop.1, decide_eq_true stop⟩
  unfold beyond
  generalize (List.range T.n).filter (T.IsStop ·) = all at distinct stops
  by_cases most : T.maximise = true
  · have count := h.count fun p => by simp [Instance.maximise, p] at most
    rw [if_pos most]
    extract_lets needed kept step
    have possible v (mem : v ∈ plan.flatten) : v ∈ kept :=
      have ⟨route, on, at_⟩ := List.mem_flatten.1 mem
      List.mem_filter.2 ⟨stops v mem, decide_eq_true <|
        .inl ⟨(Ways.walks problem (h.route route on)).1 v at_, (skips v · mem)⟩⟩
    refine ⟨distinct.sublist List.filter_sublist, walks, h.nodup, count.2,
      fun none => by simp [none] at count, possible, fun v so => ?_, ?_⟩
    · obtain ⟨stop, so⟩ := of_decide_eq_true so
      exact so.elim (visits v) (h.serves v stop <| .inr ·)
    cases bound with
    | none => exact sumOf_nonneg fun _ _ => Int.natCast_nonneg _
    | some b =>
      have more := (beats b rfl).1
      rw [Instance.NoBetter, if_pos most, worth_of_maximise most] at more
      obtain ⟨k, multiple⟩ : (step : Int) ∣ _ := rewardStep_dvd possible
      have pos : 0 < (step : Int) := Int.natCast_pos.2 (Nat.le_max_right ..)
      dsimp only
      rw [multiple, Int.mul_comm step] at more ⊢
      exact Int.mul_le_mul_of_nonneg_right (Int.ediv_lt_of_lt_mul pos (by omega)) (Int.le_of_lt pos)
  · rw [if_neg most]
    have least := Bool.eq_false_iff.2 most
    have rvrp := rvrp_of_minimise problem least
    have enough : plan.length ≤ (match bound with | none => max all.length 1 | some b => b - 1) ∧
        0 < match bound with | none => max all.length 1 | some b => b - 1 := by
      cases bound with
      | none =>
        have := length_le_flatten (h.buses rvrp)
        have := h.nodup.length_le_of_subset (l₂ := all) fun v => stops v
        dsimp only; omega
      | some b =>
        have fewer := (beats b rfl).1
        have := (beats b rfl).2 least
        simp only [Instance.NoBetter, if_neg most, Task.worth, rvrp] at fewer
        dsimp only; omega
    have home : T.Route [] := ⟨.nil, nofun, fun _ _ => Nat.zero_le _,
      by simp [Instance.finish, Task.Drives, Task.MayEnd, rvrp]⟩
    exact ⟨distinct, walks, h.nodup, by cases bound <;> exact enough.1,
      fun _ => ⟨least, by cases bound <;> exact enough.2,
        (Ways.walks problem home).2 skipped nofun⟩,
      stops, fun v stop => h.serves v (of_decide_eq_true stop) (.inl least),
      sumOf_nonneg fun _ _ => Int.le_refl _⟩

end Certroute.Fleet
