import Checker.Fleet.Labelling.Reach
import Checker.Fleet.Labelling.Search
import Checker.Fleet.Labelling.Tables

/-!
# One pass of the labelling

Walks grow from one end of the routes, less those that lose (docs/certificate/buses.md and
gains.md). The same code runs forward and backward.
-/

namespace Certroute.Fleet

structure Arc where
  tail : Nat
  head : Nat
  delay : Nat

/-- What a pass knows of a stop. -/
structure Stop where
  soonest : Nat
  /-- The first time that is too late. -/
  bound : Nat
  rank : Nat
  load : Nat
  /-- The price, plus the base. -/
  worth : Nat
  /-- The mark and the amount of each toll that the stop is in. -/
  due : List (Nat × Nat)
  /-- The stops and the marks that a walk still recalls here. -/
  near : Bits
  marks : Bits
  /-- The labels of a pass the other way. A walk goes on only if one of them fits it. -/
  behind : Option Reach
  arcs : List Arc

structure Pass where
  stops : Memo Stop
  limits : Limits
  base : Nat
  /-- The time and the stop of each walk that has just that stop. -/
  seeds : List (Nat × Nat)
  /-- Whether a label, as it leaves its stop, refutes the proof. -/
  alarm : Label → Bool

/-- The labels that wait, and all that ever did, with an index by `Label.key` and time. -/
structure Queue where
  heap : Heap
  all : Array Label
  index : Std.HashMap Nat Stairs

/-- Let a label wait, unless one that beats it has done so. -/
def Queue.offer (q : Queue) (l : Label) : Queue :=
  let key := l.key
  if beaten q.all ((q.index.getD key {}).find l.time l.gain) l then q else
    let index := q.index.alter key fun s => some ((s.getD {}).enter l.time l.gain q.all.size)
    ⟨q.heap.merge (.node 1 l .nil .nil), q.all.push l, index⟩

/-- A pass that needs more labels is rejected: a cycle that adds no delay may gain for ever. -/
def maxLabels : Nat := 5000000

namespace Pass

def first (p : Pass) : List Label :=
  p.seeds.filterMap fun (time, v) =>
    let s := p.stops.get v
    if time < s.bound then some ⟨v, max time s.soonest, s.rank, 0, p.base, [], []⟩ else none

/-- Forget the stops that no walk can go on to. -/
def forget (p : Pass) (l : Label) : Label :=
  if l.stops.all fun v => l.time < (p.stops.get v).bound then l
  else { l with stops := l.stops.filter fun v => l.time < (p.stops.get v).bound }

/-- Whether the pass before has a label that completes this one. -/
def hopeful (p : Pass) (l : Label) : Bool :=
  (p.stops.get l.stop).behind.all (·.joins p.limits l.time l.load l.gain l.stops)

/-- The label with the load and the price of its stop. -/
def enter (p : Pass) (l : Label) : Label :=
  let s := p.stops.get l.stop
  { l with load := l.load + s.load, gain := l.gain + s.worth - p.base }

/-- The label as it leaves its stop: it pays for the marks that it has, and takes the others. -/
def leave (p : Pass) (l : Label) : Label :=
  let due := (p.stops.get l.stop).due
  let inside := p.enter l
  { inside with
    gain := inside.gain - (due.map fun (i, amount) => if l.marks.contains i then amount else 0).sum
    stops := l.stops.merge [l.stop]
    marks := (l.marks.filter fun i => due.all (·.1 != i)).merge
      ((due.map (·.1)).filter (!l.marks.contains ·)) }

/-- Whether a label that has left its stop is in time along the arc, and may then be completed. -/
@[inline] def takes (p : Pass) (l : Label) (arc : Arc) : Bool :=
  let s := p.stops.get arc.head
  l.time + arc.delay < s.bound &&
    s.behind.all (·.allows p.limits (l.time + arc.delay) l.load l.gain)

/-- The members of a list that are in the set. The list is shared where none is dropped. -/
@[inline] def recall (set : Bits) (members : List Nat) : List Nat :=
  if members.all set.has then members else members.filter set.has

/-- The labels that follow from one that has left its stop. -/
def next (p : Pass) (l : Label) : List Label :=
  (p.stops.get l.stop).arcs.filterMap fun arc =>
    let s := p.stops.get arc.head
    if p.takes l arc && !l.stops.contains arc.head && l.load + s.load ≤ p.limits.capacity then
      some ⟨arc.head, max (l.time + arc.delay) s.soonest, s.rank, l.load, l.gain,
        recall s.near l.stops, recall s.marks l.marks⟩
    else none

/-- Take up the waiting labels by rising time. Those that none beats are `settled`, with `shelves`
as their index, and those of them that are hopeful are `kept`. -/
def grow (p : Pass) (fuel : Nat) (q : Queue) (settled : Array Label) (shelves : Array Shelf)
    (kept : List Label) : Except String (List Label) :=
  match fuel, q with
  | _, ⟨.nil, _, _⟩ => .ok kept
  | 0, _ => .error "prices: too many labels"
  | fuel + 1, ⟨.node _ top left right, all, index⟩ =>
    let q : Queue := ⟨left.merge right, all, index⟩
    let l := p.forget top
    let sign := l.sign
    let shelf := shelves.getD l.stop {}
    if beaten settled (shelf.find l sign shelf.signs.size) l then p.grow fuel q settled shelves kept
    else
      let shelves := shelves.modify l.stop (·.enter l sign settled.size)
      if p.hopeful l then
        let out := p.leave l
        if p.alarm out then .error "prices: a walk collects more than most"
        else if maxLabels < q.all.size then .error "prices: too many labels"
        else p.grow fuel ((p.next out).foldl Queue.offer q) (settled.push l) shelves (l :: kept)
      else p.grow fuel q (settled.push l) shelves kept

/-- The labels that the pass keeps. -/
def run (p : Pass) : Except String (List Label) :=
  p.grow maxLabels (p.first.foldl Queue.offer ⟨.nil, #[], ∅⟩) #[]
    (.replicate p.stops.table.size {}) []

/-- The kept labels of each stop, for a pass the other way. -/
def reach (p : Pass) (kept : List Label) : Memo Reach :=
  let labels := group (·.stop) kept
  .of p.stops.table.size fun v => .of ((labels.getD v []).map p.enter)

/-- The kept labels as they leave each stop. -/
def leaving (p : Pass) (kept : List Label) : Memo (List Label) :=
  let labels := group (·.stop) kept
  .of p.stops.table.size fun v => (labels.getD v []).map p.leave

end Pass
end Certroute.Fleet
