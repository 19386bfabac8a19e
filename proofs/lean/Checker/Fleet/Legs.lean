import Checker.Fleet.Legs.Ways
import Checker.Fleet.Net

/-!
# The legs that a vehicle can drive between chosen stops

The leg from `u` to an end is the least delay that a path adds which has no other end inside it.
-/

namespace Certroute.Fleet.Legs
variable (T : Task) (W : Ways)

/-- The slots of a case that skips these stops. -/
def Ways.skip (skipped : List Nat) : Ways where
  far := W.far
  slots := tabulate (T.n + 1) fun v =>
    if v < T.n ∧ v ∈ skipped then { W.slot v with shut := 0 } else W.slot v

/-- The greatest delay at a node, or -1 if it is closed. -/
def Ways.room (v : Nat) : Int := if v = T.start then 0 else ((W.slot v).shut : Int) - 1

/-- The delay that the trip from `u` to `v` adds, unless it is too slow. -/
def Ways.arc (u v : Nat) : Option Nat :=
  if (W.slot v).shut = 0 then none else
  (trip T W.far u v).bind fun time =>
    let added := (W.slot u).way + time - (W.slot v).way
    if (W.slot u).opens + added < (W.slot v).shut then some added else none

/-- The arcs that leave each node, computed when they are first wanted. -/
def Ways.arcs : Array (Thunk (List (Nat × Nat))) :=
  tabulate T.n fun u => .mk fun _ => (List.range (T.n + 1)).filterMap fun v =>
    (W.arc T u v).map (·, v)

variable (arcs : Array (Thunk (List (Nat × Nat)))) (ends : Array Bool)

/-- The leg from `u` to each end and to the finish. Under a metric rule it is the arc. -/
def Ways.leaving (u : Nat) : Array (Option Nat) :=
  if T.metric then
    tabulate (T.n + 1) fun v => if v = T.n ∨ ends.getD v false then W.arc T u v else none
  else
    Search.run (fun v => (arcs.getD v (.pure [])).get) (fun v => v = u ∨ !ends.getD v false)
      (fun v delay => delay < (W.slot v).shut) (T.n + 1) u

/-- The legs from `u`, and the greatest delay there for a finish before any of `ends`. -/
def Ways.onward (u : Nat) : List (Nat × Nat) × Int :=
  if W.room T u < 0 then ([], -1) else
  let least := W.leaving T arcs ends u
  let legs := (List.range T.n).filterMap fun v =>
    if v ≠ u ∧ ends.getD v false then (least.getD v none).map (·, v) else none
  if T.maximise then
    (legs, match least.getD T.n none with
      | none => -1
      | some added => min (W.room T T.n - added) (W.room T u))
  else (legs, W.room T u)

/-- The network on which the labelling and the listing run. -/
def Ways.net : Net :=
  let arcs := W.arcs T
  { n := T.n, start := T.start, stop := T.finish, maximise := T.maximise
    capacity := T.capacity.getD 0, load := T.load
    opens := fun v => (W.slot v).opens, room := W.room T, way := fun v => (W.slot v).way
    onward := W.onward T arcs }

end Certroute.Fleet.Legs
