import Checker.Core.Refutation.Sums
import Checker.Fleet.Net

/-! # A case of solutions, and what its routes must collect -/

namespace Certroute.Fleet

/-- At most `vehicles` routes that serve the `visited` stops and earn `target` in rewards. -/
structure Case where
  vehicles : Nat
  /-- Every stop that may be visited. -/
  stops : List Nat
  reward : Nat → Nat
  visited : Nat → Bool
  target : Int

/-- These routes are of the case. Only buses may be none at all, and then one could stay at home. -/
structure Case.Has (c : Case) (net : Net) (plan : List (List Nat)) : Prop where
  distinct : c.stops.Nodup
  walks : ∀ route ∈ plan, ∃ delay, net.Walk route delay
  nodup : plan.flatten.Nodup
  few : plan.length ≤ c.vehicles
  idle : plan = [] → net.maximise = false ∧ 0 < c.vehicles ∧ ∃ delay, net.Walk [] delay
  possible : ∀ v ∈ plan.flatten, v ∈ c.stops
  serves : ∀ v, c.visited v = true → v ∈ plan.flatten
  earns : c.target ≤ sumOf plan.flatten fun v => c.reward v

/-- The least that the routes collect together, where a reward of 1 is worth `unit`. -/
def Case.owed (c : Case) (unit : Nat) (p : Prices) : Int :=
  unit * c.target - sumOf p.tolls (·.amount) - sumOf c.stops fun v =>
    let surplus : Int := unit * c.reward v - p.price v
    if 0 < surplus ∨ c.visited v then surplus else 0

/-- The least that each route collects, if none collects more than `most`. -/
def Case.due (c : Case) (unit : Nat) (p : Prices) (most : Int) : Int :=
  c.owed unit p - (c.vehicles - 1) * max most 0

variable {c : Case} {net : Net} {plan : List (List Nat)} {p : Prices} {most : Int}
  {floor : Option Int}

/-- A sum over a part of a list is at most one over the whole, if the rest adds nothing negative. -/
theorem sumOf_le_whole {part whole : List Nat} {f g : Nat → Int} (hp : part.Nodup)
    (hw : whole.Nodup) (sub : ∀ v ∈ part, v ∈ whole) (inside : ∀ v ∈ part, f v ≤ g v)
    (outside : ∀ v, v ∉ part → 0 ≤ g v) : sumOf part f ≤ sumOf whole g := by
  rw [← sumOf_part hw hp sub]
  refine sumOf_le fun v _ => ?_
  split
  · next mem => exact inside v mem
  · next out => exact outside v out

theorem cast_sum_map {α : Type} (l : List α) (f : α → Nat) :
    ((l.map f).sum : Nat) = sumOf l fun a => f a := by
  induction l <;> simp [*]

theorem sumOf_flatten {f : Nat → Int} : sumOf plan.flatten f = sumOf plan (sumOf · f) := by
  induction plan <;> simp [*]

/-- At most one route pays a toll, since no two have two of its three stops. -/
theorem Toll.paid_once {toll : Toll} (three : toll.stops.length = 3) (nodup : plan.flatten.Nodup) :
    sumOf plan (toll.due ·) ≤ toll.amount := by
  have few : plan.flatten.countP (toll.stops.contains ·) ≤ 3 := by
    rw [List.countP_eq_length_filter, ← three]
    exact (nodup.sublist List.filter_sublist).length_le_of_subset fun v mem =>
      List.contains_iff_mem.1 (List.mem_filter.1 mem).2
  have : sumOf plan (toll.due ·) ≤ toll.due plan.flatten := by
    clear nodup
    induction plan with
    | nil => exact Int.natCast_nonneg _
    | cons route plan ih =>
      rw [List.flatten_cons, List.countP_append] at few
      refine Int.le_trans (Int.add_le_add_left (ih (by omega)) _) ?_
      simp only [Toll.due, List.flatten_cons, List.countP_append]
      split <;> split <;> split <;> omega
  refine Int.le_trans this ?_
  unfold Toll.due; split <;> omega

/-- The routes together collect what is owed. -/
theorem Case.Has.owed_le (h : c.Has net plan) (sound : p.Sound net most floor) (unit : Nat) :
    c.owed unit p ≤ sumOf plan p.collects := by
  have collects : sumOf plan p.collects =
      sumOf plan.flatten p.price - sumOf p.tolls fun toll => sumOf plan (toll.due ·) := by
    rw [sumOf_flatten, sumOf_comm (l := p.tolls), ← sumOf_sub]
    exact sumOf_congr fun route _ => congrArg (_ - ·) (cast_sum_map ..)
  have tolls := sumOf_le fun toll mem => Toll.paid_once (sound.three toll mem) h.nodup
  have earns := Int.mul_le_mul_of_nonneg_left h.earns (Int.natCast_nonneg unit)
  have surplus := sumOf_le_whole (f := fun v => unit * c.reward v - p.price v)
    (g := fun v => if 0 < unit * c.reward v - p.price v ∨ c.visited v
      then unit * c.reward v - p.price v else 0) h.nodup h.distinct h.possible
    (fun v _ => by split <;> omega) fun v out => by
      split
      · next so => exact Int.le_of_lt (so.resolve_right (mt (h.serves v) out))
      · exact Int.le_refl _
  rw [sumOf_sub, sumOf_mul] at surplus
  simp only [owed]; omega

/-- No route collects more than `most`, so all of them at most their number times that. -/
theorem Prices.Sound.sum_le (sound : p.Sound net most floor)
    (walks : ∀ route ∈ plan, ∃ delay, net.Walk route delay) :
    sumOf plan p.collects ≤ plan.length * most :=
  sumOf_const ▸ sumOf_le fun route mem => (walks route mem).elim (sound.bounded route)

/-- Each route collects what the others cannot. -/
theorem Case.Has.due_le (h : c.Has net plan) (sound : p.Sound net most floor) (unit : Nat)
    {route : List Nat} (mem : route ∈ plan) : c.due unit p most ≤ p.collects route := by
  have owed := h.owed_le sound unit
  have few := h.few
  obtain ⟨a, b, rfl⟩ := List.append_of_mem mem
  have others := sound.sum_le (plan := a ++ b) fun r mem =>
    h.walks r (List.mem_append.2 ((List.mem_append.1 mem).imp_right (.tail _)))
  have : (a ++ b).length * most ≤ (c.vehicles - 1) * max most 0 :=
    Int.le_trans (Int.mul_le_mul_of_nonneg_left (Int.le_max_left ..) (Int.natCast_nonneg _))
      (Int.mul_le_mul_of_nonneg_right
        (by simp only [List.length_append, List.length_cons] at few ⊢; omega) (Int.le_max_right ..))
  simp only [sumOf_append, sumOf_cons] at owed others
  unfold due; omega

/-- So a case has no solution if that is more than `most`. -/
theorem Case.Has.due_le_most (h : c.Has net plan) (sound : p.Sound net most floor) (unit : Nat) :
    c.due unit p most ≤ most := by
  cases plan with
  | cons route _ =>
    obtain ⟨_, walk⟩ := h.walks route (.head _)
    exact Int.le_trans (h.due_le sound unit (.head _)) (sound.bounded _ _ walk)
  | nil =>
    obtain ⟨-, some, _, walk⟩ := h.idle rfl
    have home := sound.bounded _ _ walk
    have owed : _ ≤ (0 : Int) := h.owed_le sound unit
    have : 0 ≤ (c.vehicles - 1) * max most 0 := Int.mul_nonneg (by omega) (Int.le_max_right ..)
    rw [Prices.collects, cast_sum_map,
      sumOf_zero (l := p.tolls) fun _ _ => by simp [Toll.due]] at home
    simp only [List.map_nil, List.sum_nil] at home
    unfold due; omega

end Certroute.Fleet
