/-!
# What the checker's verdicts mean

This file defines an instance, a feasible solution and its value, and what a verdict claims. It
imports nothing, and says nothing of how a claim is proved.

For a reader new to Lean: `Nat` is 0, 1, 2, … and `Int` has a sign, both of any size. `/` rounds
down. `-` on `Nat` stops at 0, so a difference that can be negative is taken in `Int`. An `Option`
is `none` or `some x`, so `∀ x ∈ o, p x` holds when `o` is `none`, and `∃ x ∈ o, p x` fails.
`o.getD d` is the value, or `d` for `none`; `a.getD i d` is entry `i` of an array, or `d` past its
end. `x :: xs` puts `x` before a list, `++` joins two, and `Nodup` says that nothing repeats.
-/

namespace Certroute

/-! ## Distances

`Nat.sqrt` rounds down. The two theorems named here are in `Checker/Core/Roots.lean`, and need
`b > 0`: a scale of 0 is no part of the format.
-/

/-- `√(a/b)` rounded up: the least `k` with `a ≤ k² b`, as `rootUp_le_iff` proves. -/
def rootUp (a b : Nat) : Nat := if a = 0 then 0 else Nat.sqrt ((a - 1) / b) + 1

/-- The integer nearest to `√(a/b)`, a half going up, as `le_rootNearest_iff` proves. -/
def rootNearest (a b : Nat) : Nat := (Nat.sqrt (4 * a / b) + 1) / 2

/-- The rules that measure between points. The first five are TSPLIB's. -/
inductive Rule
  | euc2d | ceil2d | att | man2d | max2d | euclidean | manhattan
  deriving DecidableEq

/-- The distance of two points that are `x/s` and `y/s` apart along the axes, in steps of
`1/scale`. The last two rules round up at nine decimals, and their `scale` is a multiple of 10⁹. -/
def Rule.measure (scale s x y : Nat) : Rule → Nat
  | .euc2d => scale * rootNearest (x ^ 2 + y ^ 2) (s ^ 2)
  | .ceil2d => scale * rootUp (x ^ 2 + y ^ 2) (s ^ 2)
  | .att => scale * rootUp (x ^ 2 + y ^ 2) (10 * s ^ 2)
  | .man2d => scale * rootNearest ((x + y) ^ 2) (s ^ 2)
  | .max2d => scale * rootNearest (max x y ^ 2) (s ^ 2)
  | .euclidean => scale / 10 ^ 9 * rootUp ((10 ^ 9 * x) ^ 2 + (10 ^ 9 * y) ^ 2) (s ^ 2)
  | .manhattan => scale / 10 ^ 9 * rootUp ((10 ^ 9 * (x + y)) ^ 2) (s ^ 2)

/-- A matrix, with `none` for a missing road, or points in steps of `1/s` and a rule. -/
inductive Distances
  | matrix (rows : Array (Array (Option Nat)))
  | points (rule : Rule) (points : Array (Int × Int)) (s : Nat)

/-! ## An instance -/

inductive Problem
  | rooted | regret | p2p | tour | rvrp | tspPath
  deriving DecidableEq

/-- Time windows. With `finish`, a visit must be over when its window closes, not just begun. -/
structure Windows where
  finish : Bool
  opens : Array Nat
  closes : Array (Option Nat)

/-- The `instance` member of a certificate. Its nodes are `0, …, n - 1`, and each array has an entry
for each: `Decode.lean` gives no other instance. A side constraint that is absent is `none`. Lengths
and times count in `1/scale`. -/
structure Instance where
  problem : Problem
  n : Nat
  start : Nat
  /-- The end of `p2p` and `tsp-path`. It may be the start. No other problem reads it. -/
  target : Nat
  /-- The budget, or the limit on regret. -/
  limit : Nat
  scale : Nat
  rewards : Array Nat
  distances : Distances
  inbound : Bool
  capacity : Option Nat
  loads : Option (Array Nat)
  stays : Option (Array Nat)
  /-- The longest ride. -/
  ride : Option Nat
  vehicles : Option Nat
  required : Option (List Nat)
  windows : Option Windows

/-- Every list of at most `k` entries of `xs`, in any order, that uses no entry twice. -/
def selections (xs : List Nat) : (k : Nat) → List (List Nat)
  | 0 => [[]]
  | k + 1 => [] :: xs.flatMap fun x => (selections (xs.erase x) k).map (x :: ·)

namespace Instance
variable (I : Instance)

def nodes : List Nat := List.range I.n
def reward (v : Nat) : Nat := I.rewards.getD v 0
def load (v : Nat) : Nat := match I.loads with | some a => a.getD v 0 | none => 0
def stay (v : Nat) : Nat := match I.stays with | some a => a.getD v 0 | none => 0
def opens (v : Nat) : Nat := match I.windows with | some w => w.opens.getD v 0 | none => 0

/-- Where every route must end, if anywhere. -/
def finish : Option Nat :=
  match I.problem with
  | .p2p | .tspPath => some I.target
  | .tour => some I.start
  | .rooted | .regret | .rvrp => none

/-- Whether the problem collects rewards, so that a greater value is better. -/
def maximise : Bool :=
  match I.problem with
  | .rooted | .regret | .p2p | .tour => true
  | .rvrp | .tspPath => false

/-- The length of the road from `u` to `v`, or `none` if there is none. The route of an inbound
bus is written from the start outward, so it drives each road from `v` to `u`. -/
def road (u v : Nat) : Option Nat :=
  if u < I.n ∧ v < I.n then
    match I.distances with
    | .matrix rows =>
      if I.inbound then (rows.getD v #[]).getD u none else (rows.getD u #[]).getD v none
    | .points rule points s =>
      let p := points.getD u (0, 0)
      let q := points.getD v (0, 0)
      some (rule.measure I.scale s (p.1 - q.1).natAbs (p.2 - q.2).natAbs)
  else none

/-- The length of a path, or `none` if it takes a missing road. -/
def pathLength : List Nat → Option Nat
  | u :: v :: rest => do some ((← I.road u v) + (← pathLength (v :: rest)))
  | _ => some 0

/-- The direct trip to `v`: the road from the start or, if that is missing, the shortest path.
Where there is no path either it is 0, and no route comes. -/
def direct (v : Nat) : Nat :=
  match I.road I.start v with
  | some d => d
  | none =>
    let ways := selections ((I.nodes.erase I.start).erase v) I.n
    (ways.filterMap fun via => I.pathLength (I.start :: via ++ [v])).min?.getD 0

/-! ## A feasible solution -/

/-- When a visit to `v` begins, for a vehicle that arrives at `time`. It waits for the window to
open, except at the end. -/
def begins (v time : Nat) : Nat := if I.finish = some v then time else max time (I.opens v)

/-- A visit to `v` that begins at `time` keeps its window, the longest ride and, on a bus, the
limit on regret. Without windows the clock starts at 0, so `time` is the ride of `v`. -/
def InTime (v time : Nat) : Prop :=
  (∀ w ∈ I.windows, ∀ closes ∈ w.closes.getD v none,
    time + (if w.finish then I.stay v else 0) ≤ closes) ∧
  (∀ ride ∈ I.ride, time ≤ ride) ∧
  (I.problem = .rvrp → time ≤ I.direct v + I.limit)

/-- A route whose last visit, to `v`, begins at `time` keeps its limit. -/
def MayEnd (v time : Nat) : Prop :=
  match I.problem with
  | .rooted | .p2p | .tour => time + I.stay v ≤ I.opens I.start + I.limit
  | .regret => time ≤ I.direct v + I.limit
  | .rvrp | .tspPath => True

/-- After a visit to `u` that begins at `time`, a vehicle can visit these nodes and then stop:
each road exists, each visit is in time, and the last one keeps the limit. -/
def Drives (u time : Nat) : List Nat → Prop
  | [] => I.MayEnd u time
  | v :: rest => ∃ d ∈ I.road u v,
    let next := I.begins v (time + I.stay u + d)
    I.InTime v next ∧ Drives v next rest

/-- A node that is neither the start nor the end. -/
def IsStop (v : Nat) : Prop := v < I.n ∧ v ≠ I.start ∧ I.finish ≠ some v

/-- A route without its first node, and without its last if the problem has an end. -/
def stops (route : List Nat) : List Nat :=
  if I.finish.isSome then route.tail.dropLast else route.tail

/-- The routes are a solution of the instance. -/
structure Feasible (routes : List (List Nat)) : Prop where
  /-- Each route goes from the start, by way of stops, to the end if there is one. -/
  ends : ∀ route ∈ routes, route = I.start :: I.stops route ++ I.finish.toList
  between : ∀ route ∈ routes, ∀ v ∈ I.stops route, I.IsStop v
  /-- No stop comes twice, in one route or in two. -/
  once : (routes.flatMap I.stops).Nodup
  /-- There is any number of buses, each with a stop. Other problems have 1 to `vehicles` routes. -/
  count : if I.problem = .rvrp then ∀ route ∈ routes, I.stops route ≠ []
    else 1 ≤ routes.length ∧ routes.length ≤ I.vehicles.getD 1
  /-- A problem that collects no rewards visits every stop, and any problem the required ones. -/
  serves : ∀ v ∈ I.nodes, I.IsStop v → I.maximise = false ∨ v ∈ I.required.getD [] →
    v ∈ routes.flatten
  carries : ∀ route ∈ routes, ∀ most ∈ I.capacity, ((I.stops route).map I.load).sum ≤ most
  /-- Each route leaves when the start opens, and keeps to the roads and the times. -/
  drives : ∀ route ∈ routes, I.Drives I.start (I.opens I.start) route.tail

/-- The value of a feasible solution: the number of buses; the regret of the one route of
`tsp-path` at its end, which is negative if it beats the direct road; or else the rewards of the
nodes that are visited, each once. -/
def value (routes : List (List Nat)) : Int :=
  match I.problem with
  | .rvrp => routes.length
  | .tspPath => Int.ofNat (routes.filterMap I.pathLength).sum - Int.ofNat (I.direct I.target)
  | _ => Int.ofNat ((I.nodes.filter (· ∈ routes.flatten)).map I.reward).sum

/-- The value `a` is no better than `b`. -/
def NoBetter (a b : Int) : Prop := if I.maximise then a ≤ b else b ≤ a

end Instance

/-! ## The verdicts -/

/-- What a certificate claims of its instance. -/
inductive Claim
  | solved (routes : List (List Nat)) (value bound : Int) (factor : Option Nat)
  | infeasible

/-- The claim is true. The verdict *accepted* says so of `solved`: the routes are feasible and have
the value, no solution beats the bound, and value and bound are within the factor, if there is one.
The verdict *infeasible* says that there is no solution. -/
def Claim.Holds (I : Instance) : Claim → Prop
  | .solved routes value bound factor =>
    I.Feasible routes ∧ I.value routes = value ∧
    (∀ other, I.Feasible other → I.NoBetter (I.value other) bound) ∧
    (∀ f ∈ factor, if I.maximise then bound ≤ f * value else value ≤ f * bound)
  | .infeasible => ∀ routes, ¬ I.Feasible routes

end Certroute
