import Checker.Core.Json
import Checker.Fleet.Routes

/-!
# Prices on some stops, confirmed to give no route more than `most`

This reads the stops, tolls and passes of the kinds `prices` and `gains`, and runs the labelling.
-/

namespace Certroute.Fleet

/-- What the kind `gains` adds, as yet unread. Routes worth less than `least` may be lost. -/
structure Extras where
  tolls : Json
  passes : Json
  least : Int

def maxStops : Nat := 2000
def maxTolls : Nat := 200

/-- The listed stops, each with its price and its neighbours. -/
def readStops (n : Nat) (stops : Json) (signed : Bool) : Checked (List (Nat × Int × List Nat)) := do
  let entries ← stops.items "stops"
  need (entries.size ≤ maxStops ∧ (signed ∨ 1 ≤ entries.size)) "stops: too few or too many"
  entries.toList.mapM fun entry => do
    let entry ← entry.sized "priced stop" 3
    let price ← entry[1]!.int "price"
    need (signed ∨ 0 ≤ price) s!"price: {price} is below 0"
    pure (← entry[0]!.index "stop" n, price, (← entry[2]!.indices "neighbour" n).toList)

def readTolls (n : Nat) (tolls : Json) : Checked (Array Toll) := do
  let entries ← tolls.items "tolls"
  need (entries.size ≤ maxTolls) "tolls: too many"
  entries.mapM fun entry => do
    let entry ← entry.sized "toll" 3
    pure ⟨(← entry[0]!.indices "toll" n).toList, ← entry[1]!.nat "toll",
      (← entry[2]!.indices "toll" n).toList⟩

def readPasses (passes : Json) : Checked (List (Nat × Nat)) := do
  (← passes.items "passes").toList.mapM fun entry => do
    let entry ← entry.sized "pass" 2
    pure (← entry[0]!.nat "pass", ← entry[1]!.nat "pass")

namespace Tariff

def of (net : Net) (entries : List (Nat × Int × List Nat)) (tolls : Array Toll) : Tariff :=
  let listed := entries.map (·.1)
  let table := Memo.of net.n fun v => (entries.lookup v).getD (0, [])
  { net, listed, tolls
    price := .of net.n fun v => (table.get v).1
    near := fun v => (table.get v).2
    -- Only a walk that has lost every price and toll a thousand times over is rounded up.
    base := 2 ^ 60 + 1024 * ((entries.map (·.2.1.natAbs)).sum + (tolls.toList.map (·.amount)).sum)
    horizon := (listed.map fun v => (net.room v).toNat).max?.getD 0 }

/-- The legs from each listed stop to the priced ones, and the greatest delay there for a finish. -/
def onward (t : Tariff) : Memo (List (Nat × Nat) × Int) :=
  let priced := t.flags t.priced
  .of t.net.n fun u => if u ∈ t.listed then t.net.onward priced u else ([], -1)

def arcs (t : Tariff) (onward : Memo (List (Nat × Nat) × Int)) : List Arc :=
  t.listed.flatMap fun u => (onward.get u).1.map fun leg => ⟨u, leg.2, leg.1⟩

/-- The same for the start. Unless only `whole` walks count, one may begin anywhere at once. -/
def opening (t : Tariff) (whole : Bool) : List (Nat × Nat) × Int :=
  if whole then t.net.onward (t.flags t.priced) t.net.start else (t.listed.map (0, ·), 0)

/-- Confirm that no route collects more than `most`. -/
def label (t : Tariff) (whole : Bool) (sizes : List (Nat × Nat)) (least most : Int) :
    Checked Prices := do
  let opening := t.opening whole
  need (opening.2 < 0 ∨ 0 ≤ most) s!"prices: a route may collect 0, above {most}"
  let onward := t.onward
  let ends : Ends := ⟨opening.1, fun v => (onward.get v).2⟩
  let left ← t.passes ends (min least (most + 1)) (t.arcs onward) none sizes
  let p := t.final ends (min least (most + 1)) most left.1 left.2
  let kept ← p.run
  pure <| t.prices fun least =>
    t.routes (p.reach kept) (t.useful p kept false left.2.isSome left.1) left.2.isSome least

end Tariff

/-- Read prices, and confirm that they give no route more than `most`. With no `extras` none is
negative, and every walk is held to `most` wherever it begins. -/
def Prices.check (net : Net) (stops : Json) (most : Int) (extras : Option Extras) :
    Checked Prices := do
  let given := extras.getD ⟨.arr #[], .arr #[], 0⟩
  let entries ← readStops net.n stops extras.isSome
  let tolls ← readTolls net.n given.tolls
  let sizes ← readPasses given.passes
  let t := Tariff.of net entries tolls
  need t.listed.Nodup "prices: a stop comes twice"
  need (∀ v ∈ t.listed, v < net.n ∧ v ≠ net.start ∧ some v ≠ net.stop)
    "prices: the start and the end are no stops"
  need (∀ toll ∈ tolls.toList, toll.stops.length = 3 ∧ toll.stops.Nodup ∧ toll.stops.all t.priced)
    "toll: expected three stops that have a price"
  t.label extras.isSome sizes given.least most

end Certroute.Fleet
