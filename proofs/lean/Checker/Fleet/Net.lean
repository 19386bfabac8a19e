/-!
# Networks of legs, and what prices on them promise

All that the labelling and the listing know of an instance, and all that they tell the kinds
`prices` and `gains`. Times are delays, as in docs/certificate/buses.md.
-/

namespace Certroute.Fleet

/-- The stops, their windows and loads, and the legs between any choice of them. -/
structure Net where
  n : Nat
  start : Nat
  stop : Option Nat
  /-- Whether routes collect rewards, so that one with no listed stop is listed too. -/
  maximise : Bool
  capacity : Nat
  load : Nat → Nat
  opens : Nat → Nat
  /-- The greatest delay at a node, or -1 if it is closed. -/
  room : Nat → Int
  /-- The shortest way to a node. It only breaks ties in the order of the work. -/
  way : Nat → Int
  /-- For a set of ends and a node: the legs from it, each as the delay that it adds and the end
  that it reaches, and the greatest delay at that node for a finish before any end. -/
  onward : Array Bool → Nat → List (Nat × Nat) × Int

/-- The stops of one route in order, without the start and the end, with the delay at each. -/
structure Net.Walk (net : Net) (route : List Nat) (delay : Nat → Nat) : Prop where
  nodup : route.Nodup
  light : (route.map net.load).sum ≤ net.capacity
  timely : ∀ v ∈ route, net.opens v ≤ delay v ∧ (delay v : Int) ≤ net.room v
  /-- From the start or any stop, a leg leads to the next end in time, or else the route finishes
  in time. -/
  onward : ∀ (ends : Array Bool) (u : Nat) (rest : List Nat), u :: rest <:+ net.start :: route →
    match rest.find? (ends.getD · false) with
    | some v => ∃ added, (added, v) ∈ (net.onward ends u).1 ∧ delay u + added ≤ delay v
    | none => (delay u : Int) ≤ (net.onward ends u).2

/-- What a route pays for having two or more of three `stops`. A walk recalls one along `near`. -/
structure Toll where
  stops : List Nat
  amount : Nat
  near : List Nat

/-- What the route pays for this toll. -/
def Toll.due (toll : Toll) (route : List Nat) : Nat :=
  if 2 ≤ route.countP (toll.stops.contains ·) then toll.amount else 0

/-- Prices on some stops. -/
structure Prices where
  listed : List Nat
  price : Nat → Int
  tolls : List Toll
  /-- The sets of listed stops that a route can serve and that collect so much, by number. -/
  routes : Int → Array (List Nat)

/-- The prices of the route's stops, less its tolls. -/
def Prices.collects (p : Prices) (route : List Nat) : Int :=
  (route.map p.price).sum - ((p.tolls.map (·.due route)).sum : Nat)

/-- No route collects more than `most`. The lists are complete from `floor` on, if there is one. -/
structure Prices.Sound (p : Prices) (net : Net) (most : Int) (floor : Option Int) : Prop where
  nodup : p.listed.Nodup
  stops : ∀ v ∈ p.listed, v < net.n ∧ v ≠ net.start ∧ some v ≠ net.stop
  unlisted : ∀ v, v ∉ p.listed → p.price v = 0
  three : ∀ toll ∈ p.tolls, toll.stops.length = 3
  bounded : ∀ route delay, net.Walk route delay → p.collects route ≤ most
  complete : ∀ route delay least, net.Walk route delay → (∀ f ∈ floor, f ≤ least) →
    least ≤ p.collects route → (net.maximise = true ∨ ∃ v ∈ route, v ∈ p.listed) →
    ∃ set ∈ p.routes least, set.Perm (route.filter (p.listed.contains ·))

end Certroute.Fleet
