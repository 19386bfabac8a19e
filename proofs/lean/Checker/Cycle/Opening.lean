import Checker.Cycle.Reach
import Checker.Cycle.Rows

/-! The opening: one weighted sum of rows over all pairs of nodes, and the edges that it leaves. -/

namespace Certroute.Cycle

/-- A sum of shapes. Its arrays have an entry for each node. -/
structure Opening where
  visits : Array Int
  tails : Array Int
  heads : Array Int
  /-- The number of each row whose set has the node, falling, and what it adds to an edge inside. -/
  sets : Array (List (Nat × Nat))
  count : Nat := 0
  /-- The multiplier of an edge's length. -/
  price : Nat := 0
  rhs : Int := 0

/-- What the rows that are in both lists add. -/
def shared : List (Nat × Nat) → List (Nat × Nat) → Nat
  | [], _ => 0
  | _ :: _, [] => 0
  | a :: left, b :: right =>
    if a.1 = b.1 then a.2 + shared left right
    else if b.1 < a.1 then shared left (b :: right) else shared (a :: left) right

namespace Opening

def zero (size : Nat) : Opening :=
  { visits := .replicate size 0, tails := .replicate size 0, heads := .replicate size 0
    sets := .replicate size [] }

def add {size : Nat} (sum : Opening) (s : Shape size) (weight : Int) : Opening :=
  let tail := weight * s.tail
  let head := weight * s.head
  let set := (sum.count, weight.toNat * s.both)
  { visits := scatter (·.1) (fun t c => c + weight * t.2) s.visits.terms sum.visits
    tails := scatter id (fun _ => (· + tail)) s.nodes.nodes sum.tails
    heads := scatter id (fun _ => (· + head)) s.nodes.nodes sum.heads
    sets := scatter id (fun _ => (set :: ·)) s.nodes.nodes sum.sets
    count := sum.count + 1
    price := sum.price + if s.timed then weight.toNat else 0
    rhs := sum.rhs + weight * s.visits.rhs }

def coef (sum : Opening) (u v : Nat) (length : Int) : Int :=
  sum.tails.getD u 0 + sum.heads.getD v 0 + sum.price * length +
    (shared (sum.sets.getD u []) (sum.sets.getD v []) : Nat)

end Opening

namespace Frame
variable (F : Frame)

/-- Add the pairs of a row and its multiplier to the sum. -/
def gather (sum : Opening) : List Json → Checked Opening
  | [] => pure sum
  | pair :: pairs => do
    let pair ← pair.sized "opening" 2
    let row ← pair[0]!.tagged "opening"
    let s ← F.named row.1 row.2
    let weight ← pair[1]!.int "opening: multiplier"
    need (0 ≤ weight ∨ s.visits.equation = true ∧ s.both = 0 ∧ s.timed = false)
      "opening: an inequality has a negative multiplier"
    gather (sum.add s weight) pairs

/-- The edges from `u` that have a variable, and a coefficient of at most `cap`. -/
def cheap (reach : Option Reach) (sum : Opening) (scan : Scan) (cap : Int) (u : Nat) :
    List (Nat × Nat) :=
  (F.near scan u (F.firstHead u) (cap - sum.tails.getD u 0)).filterMap fun v =>
    let length := F.length u v
    if F.Usable reach u v length ∧ sum.coef u v length ≤ cap then some (u, v) else none

/-- The right side of the sum minus the least that its left side can be. -/
def slack (reach : Option Reach) (sum : Opening) (scan : Scan) : Int :=
  sum.rhs
    - sumOf (List.range F.size) (fun v =>
      if F.sure v then sum.visits.getD v 0 else min (sum.visits.getD v 0) 0)
    - sumOf (F.origins reach) fun u =>
      sumOf (F.cheap reach sum scan (-1) u) fun e => min (sum.coef e.1 e.2 (F.length e.1 e.2)) 0

/-- Join the edges from each node. The limit keeps memory bounded. -/
def keep (edges : Nat → List (Nat × Nat)) (kept : Array (Nat × Nat)) :
    List Nat → Checked (Array (Nat × Nat))
  | [] => pure kept
  | u :: nodes => do
    let kept := kept ++ edges u
    need (F.size + kept.size ≤ 2000000) "opening: more than 2000000 variables remain"
    keep edges kept nodes

/-- The edges that the opening allows, or `none` if it allows no solution at all. -/
def sieve (reach : Option Reach) (opening : List Json) : Checked (Option (Array (Nat × Nat))) := do
  let sum ← F.gather (.zero F.size) opening
  let scan := Scan.of F.T.n (sum.heads.getD · 0) sum.price
  let slack := F.slack reach sum scan
  if slack < 0 then pure none
  else some <$> F.keep (F.cheap reach sum scan slack) #[] (F.origins reach)

/-- Accept only if the opening and the steps, with these named rows, refute the model. -/
def refute (reach : Option Reach) (opening : List Json)
    (rule : String → List Json → Checked (Form F.size)) (steps : Json) : Checked Unit := do
  let kept ← F.sieve reach opening
  Refutation.refute (F.model (kept.getD #[]) rule) steps kept.isNone

end Frame
end Certroute.Cycle
