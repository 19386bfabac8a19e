import Spec

/-!
# The instance as the kinds of proof use it

A `Task` is an instance with fast distances, its direct trips, and the facts that were confirmed
of it. A kind reads distances through `road`, `dist` and `direct` alone, and so knows no rule.
-/

namespace Certroute

/-- What a kind of proof must know of, to be about an instance that has it. -/
inductive Feature
  | capacity | stays | ride | inbound | vehicles | windows | required | roads
  deriving DecidableEq

def Feature.all : List Feature :=
  [.capacity, .stays, .ride, .inbound, .vehicles, .windows, .required, .roads]

instance (I : Instance) (v : Nat) : Decidable (I.IsStop v) := by
  unfold Instance.IsStop; infer_instance

/-- The rules of the format that proofs rely on. -/
structure Instance.Valid (I : Instance) : Prop where
  start_lt : I.start < I.n
  target_lt : I.target < I.n
  road_self : ∀ v < I.n, I.road v v = some 0
  stay_start : I.stay I.start = 0
  stay_finish : ∀ t ∈ I.finish, I.stay t = 0
  load_start : I.load I.start = 0
  load_finish : ∀ t ∈ I.finish, I.load t = 0
  loads : I.capacity = none → I.loads = none
  minimise : I.maximise = false → I.vehicles = none
  tspPath : I.problem = .tspPath → I.capacity = none ∧ I.stays = none

/-- A valid instance, with what is worth computing once. -/
structure Task extends Instance where
  valid : toInstance.Valid
  /-- Whether there is a road. -/
  linked : Nat → Nat → Bool
  linked_eq : ∀ u v, linked u v = (toInstance.road u v).isSome
  /-- The length of a road, and 0 if there is none. -/
  dist : Nat → Nat → Nat
  dist_eq : ∀ u v, dist u v = (toInstance.road u v).getD 0
  directs : Array Nat
  directs_eq : ∀ v < n, directs.getD v 0 = toInstance.direct v
  /-- No road is missing. -/
  complete : Bool
  linked_of_complete : complete = true → ∀ {u v}, u < n → v < n → linked u v = true
  symmetric : Bool
  road_comm : symmetric = true → ∀ u v, toInstance.road u v = toInstance.road v u
  /-- The rule itself is a metric: a norm, or a norm rounded up. -/
  metric : Bool
  of_metric : metric = true → complete = true ∧ symmetric = true
  triangle : metric = true → ∀ {u v w}, u < n → v < n → w < n → dist u w ≤ dist u v + dist v w

namespace Task
variable (T : Task)

/-- The length of the road from `u` to `v`, if there is one. -/
@[inline] def road (u v : Nat) : Option Nat := if T.linked u v then some (T.dist u v) else none

/-- The direct trip. -/
@[inline] def direct (v : Nat) : Nat := T.directs.getD v 0

/-- The latest time at which a visit may begin, by its window. -/
def latest (v : Nat) : Option Int :=
  T.windows.bind fun w => (w.closes.getD v none).map fun (closes : Nat) =>
    (closes : Int) - (if w.finish then T.stay v else 0 : Nat)

/-- Whether the instance has the feature. A constraint counts as soon as it is stated. -/
def has : Feature → Bool
  | .capacity => T.capacity.isSome
  | .stays => T.stays.isSome
  | .ride => T.ride.isSome
  | .inbound => T.inbound
  | .vehicles => T.vehicles.isSome
  | .windows => T.windows.isSome
  | .required => T.required.isSome
  | .roads => !T.complete

/-- The instance has no feature but these. -/
def Within (covers : List Feature) : Prop := ∀ f, f ∉ covers → T.has f = false

variable {T} {u v d : Nat}

theorem road_eq (T : Task) (u v : Nat) : T.road u v = T.toInstance.road u v := by
  rw [road, T.linked_eq, T.dist_eq]; cases T.toInstance.road u v <;> rfl

theorem direct_eq (h : v < T.n) : T.direct v = T.toInstance.direct v := T.directs_eq v h

theorem road_eq_some : T.road u v = some d ↔ T.linked u v = true ∧ T.dist u v = d := by
  unfold road; split <;> simp [*]

theorem lt_of_linked (h : T.linked u v = true) : u < T.n ∧ v < T.n := by
  rw [T.linked_eq, Instance.road] at h
  exact Decidable.by_contra fun out => by rw [if_neg out] at h; cases h

theorem road_self (h : v < T.n) : T.road v v = some 0 := by
  rw [road_eq, T.valid.road_self v h]

theorem dist_comm (h : T.symmetric = true) (u v : Nat) : T.dist u v = T.dist v u := by
  rw [T.dist_eq, T.dist_eq, T.road_comm h]

theorem linked_comm (h : T.symmetric = true) (u v : Nat) : T.linked u v = T.linked v u := by
  rw [T.linked_eq, T.linked_eq, T.road_comm h]

theorem direct_of_linked (h : T.linked T.start v = true) : T.direct v = T.dist T.start v := by
  have road := (road_eq_some.2 ⟨h, rfl⟩).symm.trans (T.road_eq ..)
  rw [direct_eq (lt_of_linked h).2, Instance.direct, ← road]

theorem finish_lt (h : T.finish = some v) : v < T.n := by
  have := T.valid.start_lt
  have := T.valid.target_lt
  unfold Instance.finish at h
  split at h <;> simp at h <;> omega

theorem stay_eq_zero (h : T.has .stays = false) (v : Nat) : T.stay v = 0 := by
  simp_all [has, Instance.stay]

end Task
end Certroute
