import Checker.Core.Task

/-!
# Feasible solutions as the kinds of proof see them

A *plan* lists the stops of each route. `Checker.Core.Routes` proves that the feasible solutions of
`Spec` are the plans, with the same values, so that a kind reasons about plans alone.
-/

namespace Certroute.Task
variable (T : Task)

/-- The whole route that has these stops. -/
def path (stops : List Nat) : List Nat := T.start :: (stops ++ T.finish.toList)

/-- The length of a path. -/
def length : List Nat → Nat
  | u :: v :: rest => T.dist u v + length (v :: rest)
  | _ => 0

/-- A path takes no missing road. -/
def Linked : List Nat → Prop
  | u :: v :: rest => T.linked u v = true ∧ Linked (v :: rest)
  | _ => True

/-- When the visit to `v` begins, straight after one to `u` that begins at `time`. -/
def next (u time v : Nat) : Nat := T.begins v (time + T.stay u + T.dist u v)

/-- A visit to `v` may begin at `time`. -/
def InTime (v time : Nat) : Prop :=
  (∀ latest ∈ T.latest v, (time : Int) ≤ latest) ∧ (∀ ride ∈ T.ride, time ≤ ride) ∧
  (T.problem = .rvrp → time ≤ T.direct v + T.limit)

/-- A route may end with a visit to `v` that begins at `time`. -/
def MayEnd (v time : Nat) : Prop :=
  match T.problem with
  | .rooted | .p2p | .tour => time + T.stay v ≤ T.opens T.start + T.limit
  | .regret => time ≤ T.direct v + T.limit
  | .rvrp | .tspPath => True

/-- After a visit to `u` that begins at `time`, a vehicle can visit these nodes and then stop. -/
def Drives (u time : Nat) : List Nat → Prop
  | [] => T.MayEnd u time
  | v :: rest =>
    T.linked u v = true ∧ T.InTime v (T.next u time v) ∧ Drives v (T.next u time v) rest

/-- One vehicle can serve these stops in this order. -/
structure Route (stops : List Nat) : Prop where
  nodup : stops.Nodup
  isStop : ∀ v ∈ stops, T.IsStop v
  carries : ∀ most ∈ T.capacity, (stops.map T.load).sum ≤ most
  drives : T.Drives T.start (T.opens T.start) (stops ++ T.finish.toList)

/-- A feasible solution, as the stops of each route. -/
structure Plan (plan : List (List Nat)) : Prop where
  route : ∀ stops ∈ plan, T.Route stops
  nodup : plan.flatten.Nodup
  buses : T.problem = .rvrp → ∀ stops ∈ plan, stops ≠ []
  count : T.problem ≠ .rvrp → 1 ≤ plan.length ∧ plan.length ≤ T.vehicles.getD 1
  serves : ∀ v, T.IsStop v → T.maximise = false ∨ v ∈ T.required.getD [] → v ∈ plan.flatten

/-- The rewards of the start and the end, which every solution collects, each once. -/
def endsReward : Nat :=
  T.reward T.start + match T.finish with
    | some t => if t = T.start then 0 else T.reward t
    | none => 0

/-- The value of a plan. -/
def worth (plan : List (List Nat)) : Int :=
  match T.problem with
  | .rvrp => plan.length
  | .tspPath => ((plan.map fun stops => T.length (T.path stops)).sum : Nat) - T.direct T.target
  | _ => (T.endsReward + (plan.flatten.map T.reward).sum : Nat)

instance (v time : Nat) : Decidable (T.InTime v time) := by unfold InTime; infer_instance

instance (v time : Nat) : Decidable (T.MayEnd v time) := by
  unfold MayEnd; split <;> infer_instance

instance decidableDrives (u time : Nat) : (rest : List Nat) → Decidable (T.Drives u time rest)
  | [] => inferInstanceAs (Decidable (T.MayEnd u time))
  | v :: rest =>
    if h : T.linked u v = true ∧ T.InTime v (T.next u time v) then
      @decidable_of_iff _ _ ⟨fun more => ⟨h.1, h.2, more⟩, (·.2.2)⟩
        (decidableDrives v (T.next u time v) rest)
    else isFalse fun all => h ⟨all.1, all.2.1⟩

variable {T} {u time : Nat} {rest stops : List Nat} {plan : List (List Nat)}

theorem le_next (T : Task) (u time v : Nat) : time + T.stay u + T.dist u v ≤ T.next u time v := by
  unfold next Instance.begins; split <;> omega

theorem Drives.linked (h : T.Drives u time rest) : T.Linked (u :: rest) := by
  induction rest generalizing u time with
  | nil => trivial
  | cons v rest ih => exact ⟨h.1, ih h.2.2⟩

/-- The last visit begins no sooner than the driving and the stays before it allow. -/
theorem Drives.last (h : T.Drives u time rest) :
    ∃ final, T.MayEnd (rest.getLastD u) final ∧ (rest ≠ [] → T.InTime (rest.getLastD u) final) ∧
      time + T.length (u :: rest) + ((u :: rest).map T.stay).sum
        ≤ final + T.stay (rest.getLastD u) := by
  induction rest generalizing u time with
  | nil => exact ⟨time, h, by simp, by simp [length]⟩
  | cons v rest ih =>
    rw [List.getLastD_cons]
    have step := T.le_next u time v
    by_cases empty : rest = []
    · subst empty
      exact ⟨_, h.2.2, fun _ => h.2.1, by simp [length]; omega⟩
    · obtain ⟨final, ends, inTime, le⟩ := ih h.2.2
      refine ⟨final, ends, fun _ => inTime empty, ?_⟩
      simp only [length, List.map_cons, List.sum_cons] at le ⊢
      omega

theorem Route.linked (h : T.Route stops) : T.Linked (T.path stops) := h.drives.linked

/-- Driving and stays keep within the budget. -/
theorem Route.budget (h : T.Route stops)
    (problem : T.problem = .rooted ∨ T.problem = .p2p ∨ T.problem = .tour) :
    T.length (T.path stops) + (stops.map T.stay).sum ≤ T.limit := by
  obtain ⟨final, ends, -, le⟩ := h.drives.last
  simp only [List.map_cons, List.sum_cons, List.map_append, List.sum_append] at le
  rcases problem with p | p | p <;> simp only [MayEnd, p] at ends <;> unfold path <;> omega

/-- Driving and the stays before the last stop keep within its direct trip and the limit. -/
theorem Route.regret (h : T.Route stops) (problem : T.problem = .regret ∨ T.problem = .rvrp) :
    T.length (T.start :: stops) + (stops.map T.stay).sum
      ≤ T.direct (stops.getLastD T.start) + T.limit + T.stay (stops.getLastD T.start) := by
  have open_ : T.finish = none := by rcases problem with p | p <;> simp [Instance.finish, p]
  have drives := h.drives
  rw [open_, Option.toList_none, List.append_nil] at drives
  obtain ⟨final, ends, inTime, le⟩ := drives.last
  simp only [List.map_cons, List.sum_cons] at le
  rcases problem with p | p
  · simp only [MayEnd, p] at ends; omega
  · by_cases empty : stops = []
    · simp [empty, length]
    · have := (inTime empty).2.2 p; omega

/-- Without more vehicles, a problem other than `rvrp` has one route. -/
theorem Plan.single (h : T.Plan plan) (problem : T.problem ≠ .rvrp)
    (one : T.has .vehicles = false) : ∃ stops, plan = [stops] := by
  have count := h.count problem
  simp only [has, Option.isSome_eq_false_iff, Option.isNone_iff_eq_none] at one
  rw [one, Option.getD_none] at count
  exact List.length_eq_one_iff.1 (by omega)

end Certroute.Task
