import Checker.Core.Task
import Checker.Fleet.Legs.Search

/-!
# The soonest and the latest time of each visit

A route that collects rewards closes with a trip to one more node, the finish, whose number is `n`.
Times are those of the instance's clock. The rules are in docs/certificate/buses.md and gains.md.
-/

namespace Certroute.Fleet.Legs

/-- The values of `f` below `size`. -/
@[inline] def tabulate {α : Type} (size : Nat) (f : Nat → α) : Array α := (Array.range size).map f

theorem getD_tabulate {α : Type} {size v : Nat} {f : Nat → α} {d : α} (h : v < size) :
    (tabulate size f).getD v d = f v := by
  simp [tabulate, h]

variable (T : Task)

/-- The longest direct trip. -/
def farthest : Nat := ((List.range T.n).map T.direct).max?.getD 0

/-- The time from the start of a visit to `u` until `v` is reached, if there is a road. -/
def trip (far u v : Nat) : Option Nat :=
  if v ≠ T.n then (T.road u v).map (· + T.stay u)
  else if T.problem = .regret then some (far - T.direct u)
  else match T.finish with
    | none => some (T.stay u)
    | some t => (T.road u t).map (· + T.stay u)

/-- The least sum of trips from `origin`, by way of stops, to each stop and the finish. -/
@[specialize] def shortest (trip : Nat → Nat → Option Nat) (origin : Nat) : Array (Option Nat) :=
  if T.metric then tabulate (T.n + 1) fun v => if v = origin then some 0 else trip origin v
  else
    let heads := (List.range (T.n + 1)).filter fun v => T.IsStop v ∨ v = T.n
    Search.run (fun u => heads.filterMap fun v => (trip u v).map (·, v))
      (fun u => u = origin ∨ T.IsStop u) (fun _ _ => true) (T.n + 1) origin

/-- The shortest ways to the finish, if there is one. -/
def homeward (far : Nat) : Array (Option Nat) :=
  if T.maximise then shortest T (fun v u => trip T far u v) T.n else #[]

/-- The time, or the last start that the window of `v` allows if that is sooner. -/
def before (v : Option Nat) (time : Int) : Int :=
  match v.bind T.latest with
  | none => time
  | some latest => min time latest

/-- The latest time at the finish. -/
def horizon (far : Nat) : Int :=
  before T T.finish (T.opens T.start + T.limit + if T.problem = .regret then far else 0 : Nat)

/-- The latest time of a visit to `v`, if it can have one. `back` has the ways to the finish. -/
def deadline (far : Nat) (back : Array (Option Nat)) (v : Nat) : Option Int :=
  if T.IsStop v then
    if T.maximise then (back.getD v none).map fun (way : Nat) => before T v (horizon T far - way)
    else some (min (T.direct v + T.limit) (T.ride.getD (T.direct v + T.limit)) : Nat)
  else if T.maximise ∧ v = T.n then some (horizon T far) else none

/-- When a node can be visited. A *delay* counts from `way`, the time of the shortest way there.
It is at least `opens`, and less than `shut`, which is 0 if no route comes. -/
structure Slot where
  way : Nat := 0
  opens : Nat := 0
  shut : Nat := 0

/-- The slot of `v`, from the length of the shortest way to it and its deadline. -/
def Slot.of (v : Nat) : Option Nat → Option Int → Slot
  | none, _ => {}
  | some length, none => { way := T.opens T.start + length }
  | some length, some latest =>
    let way := T.opens T.start + length
    let opens := if v = T.n then 0 else T.opens v
    if (v = T.n ∨ T.load v ≤ T.capacity.getD 0) ∧ (max opens way : Nat) ≤ latest then
      ⟨way, opens - way, latest.toNat - way + 1⟩
    else { way }

/-- What all cases of a proof share: the longest direct trip, and the slot of each node. -/
structure Ways where
  far : Nat
  slots : Array Slot

def Ways.of : Ways :=
  let far := farthest T
  let ways := shortest T (trip T far) T.start
  let back := homeward T far
  ⟨far, tabulate (T.n + 1) fun v => .of T v (ways.getD v none) (deadline T far back v)⟩

@[inline] def Ways.slot (W : Ways) (v : Nat) : Slot := W.slots.getD v {}

end Certroute.Fleet.Legs
