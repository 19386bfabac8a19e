import Checker.Fleet.Labelling.Passes
import Std.Data.HashSet.Basic

/-!
# The list of routes

Paths grow forward over the listed stops, one stop in each layer. A path is given up when no label
of the last pass can bring it to `least` (docs/certificate/buses.md, "The partition").
-/

namespace Certroute.Fleet

/-- For a last stop and a set of stops in rising order, the least delay of a path. -/
abbrev Layer := Std.HashMap (Nat × List Nat) Nat

/-- An entry of a layer, with what its stops collect. -/
structure Path where
  last : Nat
  seen : List Nat
  delay : Nat
  value : Int

structure Lister where
  tariff : Tariff
  least : Int
  ahead : Memo Reach
  /-- Whether a label must also recall none of the path's stops. -/
  strict : Bool
  onward : Memo (List (Nat × Nat) × Int)

namespace Lister

/-- Carry a path with this load and gain along one leg. -/
@[inline] def step (s : Lister) (limits : Limits) (path : Path) (load gain : Nat) (layer : Layer)
    (leg : Nat × Nat) : Layer :=
  let ahead := s.ahead.get leg.2
  if ahead.allows limits (path.delay + leg.1) load gain && !path.seen.contains leg.2 then
    let delay := max (path.delay + leg.1) (s.tariff.net.opens leg.2)
    let key := (leg.2, path.seen.merge [leg.2])
    if layer[key]?.any (· ≤ delay) then layer
    else if !s.strict || ahead.joins limits delay load gain path.seen then layer.insert key delay
    else layer
  else layer

def extend (s : Lister) (limits : Limits) (layer : Layer) (path : Path) : Layer :=
  (s.onward.get path.last).1.foldl
    (s.step limits path (s.tariff.weight path.seen) (s.tariff.base + path.value).toNat) layer

/-- Whether a path is a route as it stands. -/
def whole (s : Lister) (path : Path) : Bool :=
  (s.tariff.net.maximise || !path.seen.isEmpty) && s.least ≤ path.value &&
    path.delay ≤ (s.onward.get path.last).2

/-- The sets of the routes in so many layers, some of them more than once. -/
def sets (s : Lister) : Nat → Layer → List (List Nat)
  | 0, _ => []
  | fuel + 1, layer =>
    let paths := layer.toList.map fun ((last, seen), delay) =>
      Path.mk last seen delay (s.tariff.value seen)
    let found := (paths.filter s.whole).map (·.seen)
    found ++ s.sets fuel (paths.foldl (s.extend (s.tariff.limits s.least)) ∅)

end Lister

namespace Tariff

/-- A set of nodes, as the legs take it. -/
def flags (t : Tariff) (member : Nat → Bool) : Array Bool := .ofFn (n := t.net.n) (member ·)

/-- The legs between listed stops, less those between priced stops that are not among `arcs`. -/
def legs (t : Tariff) (arcs : List Arc) : Memo (List (Nat × Nat) × Int) :=
  let listed := t.flags t.listed.contains
  let left := Std.HashSet.ofList (arcs.map fun arc => (arc.tail, arc.head))
  .of t.net.n fun u =>
    if u = t.net.start ∨ u ∈ t.listed then
      let onward := t.net.onward listed u
      (onward.1.filter fun leg => !t.priced u || !t.priced leg.2 || left.contains (u, leg.2),
        onward.2)
    else ([], -1)

/-- Each set once, by the rising sum of 2 to the places of its stops in `listed`. -/
def numbered (t : Tariff) (sets : List (List Nat)) : Array (List Nat) :=
  let bit := Memo.of t.net.n fun v => 1 <<< t.listed.idxOf v
  let keyed := (Std.HashSet.ofList sets).toList.map fun set => ((set.map bit.get).sum, set)
  ((keyed.mergeSort (·.1 ≤ ·.1)).map (·.2)).toArray

/-- The sets of listed stops that a route can serve, and that collect `least`. -/
def routes (t : Tariff) (ahead : Memo Reach) (arcs : List Arc) (strict : Bool) (least : Int) :
    Array (List Nat) :=
  t.numbered <| Lister.sets ⟨t, least, ahead, strict, t.legs arcs⟩ (t.listed.length + 1) <|
    (∅ : Layer).insert (t.net.start, []) 0

end Tariff
end Certroute.Fleet
