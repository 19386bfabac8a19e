import Checker.Core.Refutation
import Checker.Fleet.Cases.Owed

/-!
# The rows of a case over a list of routes

Variable `j` is 1 if a vehicle serves exactly the listed stops of route `j`.
-/

namespace Certroute.Fleet.Partition
open Refutation

/-- For each of `n` nodes, the routes that hold it. -/
def serving (n : Nat) (routes : Array (List Nat)) : Array (List Nat) :=
  (List.range routes.size).foldl (init := .replicate n []) fun index j =>
    (routes.getD j []).foldl (fun index v => index.modify v (j :: ·)) index

/-- A term for each route. -/
@[inline] def each (size : Nat) (coefficient : Nat → Int) : List (Nat × Int) :=
  (List.range size).map fun j => (j, coefficient j)

/-- The row of a step. `index` is `serving`. -/
def row (net : Net) (c : Case) (listed : List Nat) (routes index : Array (List Nat))
    (name : String) (args : List Json) : Checked Row :=
  if name = "stop" then do
    let [v] := args | throw "stop: expected 1 entry"
    let v ← v.index "stop" net.n
    need (v ∈ listed) s!"stop: node {v} is not listed"
    pure ⟨(index.getD v []).map (·, 1), 1, c.visited v⟩
  else if !args.isEmpty then throw s!"{name.take 40}: expected no entries"
  else if name = if net.maximise then "vehicles" else "buses" then
    pure { terms := each routes.size fun _ => 1, rhs := c.vehicles }
  else if net.maximise ∧ name = "some" then
    pure { terms := each routes.size fun _ => -1, rhs := -1 }
  else if net.maximise ∧ name = "reward" then
    pure { terms := each routes.size fun j => -sumOf (routes.getD j []) fun v => c.reward v
           rhs := (sumOf c.stops fun v => if listed.contains v then 0 else c.reward v) - c.target }
  else throw s!"unknown rule {name.take 40}"

/-- Confirm that the steps refute the rows over the routes that collect `least`. -/
def check (net : Net) (c : Case) (p : Prices) (least : Int) (steps : Json) : Checked Unit :=
  let routes := p.routes least
  let index := serving net.n routes
  refute (steps := steps)
    { size := routes.size, sure := fun _ => false, rule := row net c p.listed routes index
      index := fun j => if 0 ≤ j then min j.toNat routes.size else routes.size }

variable {net : Net} {c : Case} {plan : List (List Nat)} {routes : Array (List Nat)}
  {listed chosen : List Nat}

private theorem foldl_adds {σ : Type} (ok : σ → Prop) (size : σ → Int) {step : σ → Nat → σ}
    {f : Nat → Int} (adds : ∀ s a, ok s → ok (step s a) ∧ size (step s a) = size s + f a)
    (l : List Nat) (s : σ) (h : ok s) :
    ok (l.foldl step s) ∧ size (l.foldl step s) = size s + sumOf l f := by
  induction l generalizing s with
  | nil => exact ⟨h, (Int.add_zero _).symm⟩
  | cons a l ih => rw [sumOf_cons, ← Int.add_assoc, ← (adds s a h).2]; exact ih _ (adds s a h).1

theorem sumOf_serving {n v : Nat} (lt : v < n) (x : Nat → Int) :
    sumOf ((serving n routes).getD v []) x = sumOf (List.range routes.size) fun j =>
      x j * sumOf (routes.getD j []) fun w => if w = v then 1 else 0 := by
  have adds := @foldl_adds (Array (List Nat)) (v < ·.size) fun a => sumOf (a.getD v []) x
  rw [serving, (adds (f := fun j => x j * sumOf (routes.getD j []) fun w => if w = v then 1 else 0)
    (fun a j ok => ?_) _ _ (by simpa using lt)).2]
  · simp [lt]
  rw [← sumOf_mul]
  refine adds (fun a w ok => ⟨by simpa using ok, ?_⟩) _ _ ok
  by_cases same : w = v <;> simp [ok, same, Array.getElem_modify, Int.add_comm]

/-- The `chosen` routes are the listed parts of the plan's, each taken once. -/
structure Choice (routes : Array (List Nat)) (listed : List Nat) (collecting : Bool)
    (plan : List (List Nat)) (chosen : List Nat) : Prop where
  nodup : chosen.Nodup
  lt : ∀ j ∈ chosen, j < routes.size
  few : chosen.length ≤ plan.length
  some : collecting = true → plan ≠ [] → chosen ≠ []
  perm : (chosen.flatMap (routes.getD · [])).Perm (plan.flatten.filter (listed.contains ·))

theorem exists_choice {collecting : Bool} (nodup : plan.flatten.Nodup)
    (complete : ∀ route ∈ plan, (collecting = true ∨ ∃ v ∈ route, v ∈ listed) →
      ∃ set ∈ routes, set.Perm (route.filter (listed.contains ·))) :
    ∃ chosen, Choice routes listed collecting plan chosen := by
  induction plan with
  | nil => exact ⟨[], .nil, nofun, Nat.le_refl _, fun _ h => absurd rfl h, .nil⟩
  | cons route plan ih =>
    obtain ⟨-, nodup, apart⟩ := List.nodup_append.1 nodup
    obtain ⟨chosen, h⟩ := ih nodup fun r mem => complete r (.tail _ mem)
    have same (none : ∀ v ∈ route, v ∉ listed) (some : collecting = true → chosen ≠ []) :
        Choice routes listed collecting (route :: plan) chosen := by
      refine ⟨h.nodup, h.lt, Nat.le_succ_of_le h.few, fun so _ => some so, ?_⟩
      rw [List.flatten_cons, List.filter_append,
        List.filter_eq_nil_iff.2 fun v mem => mt List.contains_iff_mem.1 (none v mem)]
      exact h.perm
    by_cases counts : collecting = true ∨ ∃ v ∈ route, v ∈ listed
    · obtain ⟨set, mem, perm⟩ := complete route (.head _) counts
      obtain ⟨j, lt, get⟩ := Array.getElem_of_mem mem
      have get : routes.getD j [] = set := by simp [lt, get]
      by_cases taken : j ∈ chosen
      · refine ⟨chosen, same (fun v mem on => ?_) fun _ => List.ne_nil_of_mem taken⟩
        have again := h.perm.subset (List.mem_flatMap.2 ⟨j, taken,
          get ▸ perm.symm.subset (List.mem_filter.2 ⟨mem, List.contains_iff_mem.2 on⟩)⟩)
        exact apart v mem v (List.mem_filter.1 again).1 rfl
      · refine ⟨j :: chosen, List.nodup_cons.2 ⟨taken, h.nodup⟩,
          List.forall_mem_cons.2 ⟨lt, h.lt⟩, Nat.succ_le_succ h.few, fun _ _ => nofun, ?_⟩
        rw [List.flatMap_cons, List.flatten_cons, List.filter_append, get]
        exact perm.append h.perm
    · exact ⟨chosen, same (fun v mem on => counts (.inr ⟨v, mem, on⟩))
      fun so => absurd (.inl so) counts⟩

private theorem sumOf_of_perm {a b : List Nat} (h : a.Perm b) (f : Nat → Int) :
    sumOf a f = sumOf b f :=
  (h.map f).foldr_eq' (f := (· + ·)) (fun x _ y _ z => Int.add_left_comm y x z) 0

/-- The chosen routes satisfy every row. -/
theorem row_holds (h : c.Has net plan) (choice : Choice routes listed net.maximise plan chosen)
    {name args r} (made : row net c listed routes (serving net.n routes) name args = .ok r) :
    r.Holds fun j => if j ∈ chosen then 1 else 0 := by
  have picks (f : Nat → Int) : (sumOf (List.range routes.size) fun j =>
      (if j ∈ chosen then 1 else 0) * f j) = sumOf chosen f := by
    rw [← sumOf_part List.nodup_range choice.nodup fun j mem => List.mem_range.2 (choice.lt j mem)]
    exact sumOf_congr fun j _ => by split <;> omega
  have atMost {f rhs} (le : sumOf chosen f ≤ rhs) :
      Row.Holds { terms := each routes.size f, rhs } fun j => if j ∈ chosen then 1 else 0 :=
    ⟨by simpa only [Row.lhs, each, sumOf_map, Int.mul_comm (f _), picks] using le, nofun⟩
  have stops (f : Nat → Int) : (sumOf chosen fun j => sumOf (routes.getD j []) f) =
      sumOf (plan.flatten.filter (listed.contains ·)) f := by
    rw [← sumOf_flatMap, sumOf_of_perm choice.perm]
  unfold row at made
  by_cases stop : name = "stop"
  · rw [if_pos stop] at made
    split at made
    · simp only [bind_ok, need_ok, pure_ok] at made
      obtain ⟨v, lt, _, on, rfl⟩ := made
      simp only [Row.Holds, Row.lhs, sumOf_map, Int.one_mul]
      rw [sumOf_serving (Json.lt_of_index lt), picks, stops,
        sumOf_single (f := fun _ => 1) (h.nodup.sublist List.filter_sublist)]
      exact ⟨by split <;> decide, fun visited =>
        if_pos (List.mem_filter.2 ⟨h.serves v visited, List.contains_iff_mem.2 on⟩)⟩
    · cases made
  rw [if_neg stop] at made
  generalize (if net.maximise = true then "vehicles" else "buses") = count at made
  split at made
  · cases made
  split at made
  · cases made
    have := choice.few; have := h.few
    exact atMost (by rw [sumOf_const]; omega)
  split at made
  · next so =>
    cases made
    have := List.length_pos_iff.2 <| choice.some so.1 fun none =>
      Bool.eq_false_iff.1 (h.idle none).1 so.1
    exact atMost (by rw [sumOf_const]; omega)
  split at made <;> cases made
  have earns := h.earns
  have unlisted := sumOf_le_whole (g := fun v => if listed.contains v then 0 else c.reward v)
    (f := fun v => c.reward v - if listed.contains v then (c.reward v : Int) else 0)
    h.nodup h.distinct h.possible (fun v _ => by split <;> omega) fun v _ => by split <;> omega
  rw [sumOf_sub] at unlisted
  exact atMost (by rw [sumOf_neg, stops, sumOf_filter]; omega)

/-- A case has no solution if each route would collect `least`, and the partition is refuted. -/
theorem check_sound {p : Prices} {most least : Int} {floor : Option Int} {unit : Nat} {steps u}
    (sound : p.Sound net most floor) (above : ∀ f ∈ floor, f ≤ least)
    (due : least ≤ c.due unit p most) (run : check net c p least steps = .ok u) :
    ¬c.Has net plan := fun h => by
  obtain ⟨chosen, choice⟩ := exists_choice h.nodup fun route mem => (h.walks route mem).elim
    fun delay walk =>
      sound.complete route delay least walk above (Int.le_trans due (h.due_le sound unit mem))
  exact refute_sound (x := fun j => if j ∈ chosen then 1 else 0) run
    ⟨fun j => by split <;> simp, fun j le => if_neg fun mem => Nat.not_lt.2 le (choice.lt j mem),
      nofun, fun _ _ _ => row_holds h choice⟩

end Certroute.Fleet.Partition
