import Checker.Fleet.Labelling.Pass
import Checker.Fleet.Labelling.Tariff

/-!
# The passes of a proof

They run in turn forward and backward. Each is pruned by the one before, and drops the legs that it
finds of no use (docs/certificate/gains.md).
-/

namespace Certroute.Fleet

/-- How routes begin and end: the legs from the start, and the greatest delay at a last stop. -/
structure Ends where
  first : List (Nat × Nat)
  last : Nat → Int

/-- The network as a pass in one direction sees it. -/
structure View where
  seeds : List (Nat × Nat)
  arcs : List Arc
  soonest : Nat → Nat
  bound : Nat → Nat
  rank : Nat → Nat

def View.only (view : View) (active : Nat → Bool) : View :=
  { view with
    seeds := view.seeds.filter (active ·.2)
    arcs := view.arcs.filter (active ·.head) }

def Arc.along (arc : Arc) (forward : Bool) : Arc :=
  if forward then arc else ⟨arc.head, arc.tail, arc.delay⟩

/-- What a pass heeds, and which walks it is after. -/
structure Aim where
  near : Nat → List Nat
  /-- It heeds the first so many tolls. -/
  count : Nat
  behind : Option (Memo Reach)
  least : Int
  alarm : Label → Bool

namespace Tariff

def view (t : Tariff) (ends : Ends) (arcs : List Arc) : Bool → View
  | true =>
    { seeds := ends.first, arcs, soonest := t.net.opens
      bound := fun v => (t.net.room v + 1).toNat
      rank := fun v => (t.net.way v).toNat }
  | false =>
    { seeds := t.listed.map fun v => ((t.horizon - ends.last v).toNat, v)
      arcs := arcs.map (·.along false)
      soonest := fun v => (t.horizon - t.net.room v).toNat
      bound := fun v => t.horizon + 1 - t.net.opens v
      rank := fun v => 2 ^ 62 - (t.net.way v).toNat }

def limits (t : Tariff) (least : Int) : Limits :=
  ⟨t.net.capacity, t.horizon, (least + 2 * t.base).toNat⟩

/-- Whether toll `i` is among the first `count`, and has the stop `v`. -/
def heeds (t : Tariff) (count v i : Nat) : Bool := i < count && (t.toll i).stops.contains v

def pass (t : Tariff) (view : View) (aim : Aim) : Pass :=
  let arcs := group (·.tail) view.arcs
  let tolls := List.range t.tolls.size
  let recalled := group (·.1) <| (tolls.take aim.count).flatMap fun i =>
    ((t.toll i).stops ++ (t.toll i).near).map (·, i)
  { stops := .of t.net.n fun v =>
      { soonest := view.soonest v, bound := view.bound v, rank := view.rank v
        load := t.net.load v
        worth := (t.price.get v + t.base).toNat
        due := (tolls.filter (t.heeds aim.count v)).map fun i => (i, (t.toll i).amount)
        near := .of (aim.near v)
        marks := .of ((recalled.getD v []).map (·.2))
        behind := if t.priced v then aim.behind.map (·.get v) else none
        arcs := arcs.getD v [] }
    limits := t.limits aim.least, base := t.base, seeds := view.seeds, alarm := aim.alarm }

/-- Drop the legs between priced stops that no label takes, if the pass was pruned. -/
def useful (t : Tariff) (p : Pass) (kept : List Label) (forward pruned : Bool) (arcs : List Arc) :
    List Arc :=
  if pruned then
    let leaving := p.leaving kept
    arcs.filter fun arc =>
      let turned := arc.along forward
      !t.priced arc.tail || (leaving.get turned.tail).any (p.takes · turned)
  else arcs

/-- Make a pass over the priced stops for each count of neighbours and tolls, the last one forward.
Return the legs that are left, and the labels of that pass. -/
def passes (t : Tariff) (ends : Ends) (least : Int) (arcs : List Arc)
    (behind : Option (Memo Reach)) :
    List (Nat × Nat) → Except String (List Arc × Option (Memo Reach))
  | [] => pure (arcs, behind)
  | sizes :: rest => do
    let forward := rest.length % 2 == 0
    let p := t.pass ((t.view ends arcs forward).only t.priced)
      ⟨fun v => (t.near v).take sizes.1, sizes.2, behind, least, fun _ => false⟩
    let kept ← p.run
    t.passes ends least (t.useful p kept forward behind.isSome arcs) (some (p.reach kept)) rest

/-- The last pass: backward, over all listed stops, and refuted by a whole walk above `most`. -/
def final (t : Tariff) (ends : Ends) (least most : Int) (arcs : List Arc)
    (behind : Option (Memo Reach)) : Pass :=
  let first := group (·.2) ends.first
  let above := (most + t.base + 1).toNat
  t.pass (t.view ends arcs false) ⟨t.near, t.tolls.size, behind, least, fun l =>
    above ≤ l.gain && (first.getD l.stop []).any (·.1 + l.time ≤ t.horizon)⟩

end Tariff
end Certroute.Fleet
