import Spec
import Checker.Core.Distinct
import Checker.Core.Json

/-!
# From a JSON value to an instance and a claim

This file is trusted: it says which instance and which claim of `Spec` a certificate states. Every
array gets one entry for each node, so `Spec` never reads past the end of one.
-/

namespace Certroute.Decode

def maxNodes : Nat := 20000

/-- What the text names. -/
def oneOf {α : Type} (j : Json) (what : String) (table : List (String × α)) : Checked α := do
  let some found := table.lookup (← j.text what) | throw s!"{what}: an unknown name"
  return found

/-- A list with an entry for each of `n` nodes. -/
@[inline] def each {α : Type} (j : Json) (what : String) (n : Nat)
    (entry : Json → String → Checked α) : Checked (Array α) := do
  (← j.sized what n).mapM (entry · what)

def amount (j : Json) (what : String) : Checked Nat := j.nat what

def amountOrNull (j : Json) (what : String) : Checked (Option Nat) :=
  if j.isNull then pure none else some <$> j.nat what

/-- The number of nodes. Their ids must differ as text, and mean nothing more to a verdict. -/
def size (j : Json) : Checked Nat := do
  let ids ← (← j.items "ids").mapM fun id => id.text "id" <|> toString <$> id.int "id"
  need (1 ≤ ids.size ∧ ids.size ≤ maxNodes) s!"ids: expected 1 to {maxNodes} nodes"
  need (distinct ids.toList) "ids: two nodes have the same id"
  return ids.size

def distances (j : Json) (n scale : Nat) (closure : Bool) : Checked Distances := do
  if (j.get "rule").is "matrix" then
    j.fields "distances" ["rule", "matrix"]
    return .matrix (← each (j.get "matrix") "matrix" n (each · · n amountOrNull))
  let rule ← oneOf (j.get "rule") "rule" [("EUC_2D", Rule.euc2d), ("CEIL_2D", .ceil2d),
    ("ATT", .att), ("MAN_2D", .man2d), ("MAX_2D", .max2d), ("euclidean", .euclidean),
    ("manhattan", .manhattan)]
  j.fields "distances" ["rule", "points", "scale"]
  need (!closure) "distances: a closure must be given as a matrix"
  need (rule = .euclidean ∨ rule = .manhattan → scale % 10 ^ 9 = 0)
    "distances: the scale is no multiple of 10^9"
  let points ← each (j.get "points") "points" n fun point what => do
    let #[x, y] ← point.ints what | throw "points: expected pairs"
    return (x, y)
  return .points rule points (← (j.get "scale").nat "distances scale" (low := 1))

def windows (j : Json) (n : Nat) : Checked Windows := do
  j.fields "windows" ["rule", "opens", "closes"]
  return {
    finish := ← oneOf (j.get "rule") "windows rule" [("start", false), ("finish", true)]
    opens := ← each (j.get "opens") "opens" n amount
    closes := ← each (j.get "closes") "closes" n amountOrNull }

/-- The side constraints that a problem may have. -/
def constraintsOf : Problem → List String
  | .rooted | .p2p | .tour => ["capacity", "stays", "vehicles", "required", "windows"]
  | .regret => ["capacity", "stays", "vehicles", "required"]
  | .rvrp => ["capacity", "stays", "ride", "inbound"]
  | .tspPath => []

end Decode

open Decode in
/-- The instance that the member `instance` states. -/
def decodeInstance (j : Json) : Checked Instance := do
  j.fields "instance" (optional := ["constraints"]) ["name", "problem", "ids", "start", "end",
    "limit", "scale", "rewards", "reward_scale", "distances", "closure"]
  let _ ← (j.get "name").text "name"
  let _ ← (j.get "reward_scale").nat "reward_scale" (low := 1)
  let problem ← oneOf (j.get "problem") "problem" [("rooted", Problem.rooted), ("regret", .regret),
    ("p2p", .p2p), ("tour", .tour), ("rvrp", .rvrp), ("tsp-path", .tspPath)]
  let n ← size (j.get "ids")
  let start ← (j.get "start").index "start" n
  let ends := problem = .p2p ∨ problem = .tspPath
  need (ends ∨ (j.get "end").isNull) "end: the problem takes none"
  let target ← if ends then (j.get "end").index "end" n else pure start
  let limit ← (j.get "limit").nat "limit"
  need (problem = .tspPath → limit = 0) "limit: tsp-path takes none"
  let scale ← (j.get "scale").nat "scale" (low := 1)
  let side := (j.get? "constraints").getD (.obj [])
  side.fields "constraints" [] (optional := constraintsOf problem)
  let capacity := side.get? "capacity"
  if let some capacity := capacity then
    capacity.fields "capacity" ["limit", "loads", "scale"]
    let _ ← (capacity.get "scale").nat "capacity scale" (low := 1)
  let inbound ← (side.get? "inbound").mapM (·.boolean "inbound")
  need (inbound ≠ some false) "inbound: expected true"
  return {
    problem, n, start, target, limit, scale
    rewards := ← each (j.get "rewards") "rewards" n amount
    distances := ← distances (j.get "distances") n scale (← (j.get "closure").boolean "closure")
    inbound := inbound.isSome
    capacity := ← capacity.mapM fun c => (c.get "limit").nat "capacity"
    loads := ← capacity.mapM fun c => each (c.get "loads") "loads" n amount
    stays := ← (side.get? "stays").mapM (each · "stays" n amount)
    ride := ← (side.get? "ride").mapM (·.nat "ride")
    vehicles := ← (side.get? "vehicles").mapM (·.nat "vehicles" (low := 1))
    required := ← (side.get? "required").mapM (Array.toList <$> ·.indices "required" n)
    windows := ← (side.get? "windows").mapM (windows · n) }

/-- The claim that a certificate states. With no routes and no value, it is that none exist. -/
def decodeClaim (j : Json) : Checked Claim := do
  let routes ← (← (j.get "routes").items "routes").mapM (Array.toList <$> ·.nats "route")
  if routes.isEmpty ∧ (j.get "value").isNull then
    need (["bound", "factor", "rounding"].all fun name => (j.get name).isNull)
      "routes: there are none, yet it claims a solution"
    return .infeasible
  return .solved routes.toList (← (j.get "value").int "value") (← (j.get "bound").int "bound")
    (← Decode.amountOrNull (j.get "factor") "factor")

end Certroute
