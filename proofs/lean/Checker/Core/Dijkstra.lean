/-!
# Earliest times

Dijkstra's algorithm is not proved correct. `Closed` is what a caller tests of its answer.
-/

namespace Certroute

/-- When `v` is reached from `u` at `time`, as `step u time v`, if it can be. -/
abbrev Move := Nat → Nat → Nat → Option Nat

/-- A time at which a node is reached, and the nodes before it on the way, the latest first. -/
structure Arrival where
  time : Nat
  before : List Nat

/-- The earliest arrival at each of `n` nodes. -/
@[specialize] def dijkstra (n : Nat) (step : Move) (origin time : Nat) : Array (Option Arrival) :=
  Id.run do
    let mut best := (Array.replicate n none).setIfInBounds origin (some ⟨time, []⟩)
    let mut settled := Array.replicate n false
    let mut next := some (origin, time)
    for _ in [0:n] do
      let some (u, now) := next | break
      settled := settled.setIfInBounds u true
      let way := u :: ((best.getD u none).map (·.before)).getD []
      next := none
      for v in [0:n] do
        if settled.getD v true then continue
        if let some reached := step u now v then
          if (best.getD v none).all (reached < ·.time) then
            best := best.setIfInBounds v (some ⟨reached, way⟩)
        if let some known := best.getD v none then
          if next.all (known.time < ·.2) then next := some (v, known.time)
    return best

/-- The arrivals have `v` no later than `time`. -/
def By (best : Array (Option Arrival)) (v time : Nat) : Prop :=
  ∃ known ∈ best.getD v none, known.time ≤ time

/-- The arrivals include the origin, and no step improves on them. -/
def Closed (n : Nat) (step : Move) (origin time : Nat) (best : Array (Option Arrival)) : Prop :=
  By best origin time ∧ ∀ u ∈ List.range n, ∀ known ∈ best.getD u none,
    ∀ v ∈ List.range n, ∀ reached ∈ step u known.time v, By best v reached

instance (best : Array (Option Arrival)) (v time : Nat) : Decidable (By best v time) := by
  unfold By; infer_instance

instance (n : Nat) (step : Move) (origin time : Nat) (best : Array (Option Arrival)) :
    Decidable (Closed n step origin time best) := by
  unfold Closed; infer_instance

theorem By.mono {best : Array (Option Arrival)} {v a b : Nat} (h : By best v a) (le : a ≤ b) :
    By best v b :=
  h.imp fun _ h => ⟨h.1, Nat.le_trans h.2 le⟩

end Certroute
