import Checker.Cycle.Graph

/-! The named rows of the cycle model, as docs/certificate.md lists them. -/

namespace Certroute.Cycle
open Refutation

inductive Named (size : Nat)
  | length | load | better
  | degree (v : Nat)
  | balance (v : Nat)
  | edge (u v : Nat)
  | cut (S : NodeSet size) (v : Nat)
  | detour (S : NodeSet size)

def Named.read (size : Nat) (name : String) (args : List Json) : Checked (Named size) := do
  let node (j : Json) := j.index name size
  match name, args with
  | "length", [] => return .length
  | "load", [] => return .load
  | "better", [] => return .better
  | "degree", [v] => return .degree (← node v)
  | "balance", [v] => return .balance (← node v)
  | "edge", [u, v] => return .edge (← node u) (← node v)
  | "cut", [S, v] => return .cut (← NodeSet.read size S name) (← node v)
  | "detour", [S] => return .detour (← NodeSet.read size S name)
  | _, _ => throw s!"no rule {name.take 40} takes {args.length} arguments"

/-- A row whose coefficient on an edge is `tail` if its tail is in the set, plus `head` if its head
is, plus `both` if both are, plus its length if `timed`. -/
structure Shape (size : Nat) where
  visits : Row
  nodes : NodeSet size := .empty size
  tail : Int := 0
  head : Int := 0
  both : Nat := 0
  timed : Bool := false

def Shape.coef {size : Nat} (s : Shape size) (u v : Nat) (length : Int) : Int :=
  let c := if s.nodes.has u then if s.nodes.has v then s.tail + s.head + s.both else s.tail
    else if s.nodes.has v then s.head else 0
  if s.timed then c + length else c

def Shape.form {size : Nat} (s : Shape size) : Form size :=
  ⟨s.visits, if s.timed then .of size (List.range size) else s.nodes, s.coef⟩

namespace Frame
variable (F : Frame)

/-- The set holds neither end. -/
abbrev Inner (S : NodeSet F.size) : Prop := S.has F.start = false ∧ S.has F.last = false

/-- The rewards on the start's side of the set. -/
def homeward (S : NodeSet F.size) : Int :=
  sumOf (List.range F.size) fun v => if S.has v = S.has F.start then F.reward v else 0

/-- The side condition of a row. -/
def allows : Named F.size → Bool
  | .length => F.team = false
  | .load => F.team = false ∧ F.T.capacity.isSome = true
  | .better => F.T.maximise
  | .degree v => F.team = true → v ≠ F.start ∧ v ≠ F.last
  | .balance _ => F.team = false ∧ F.directed = true
  | .edge _ _ => true
  | .cut S v => S.has F.start ≠ S.has v ∧ (F.team = true → F.Inner S)
  | .detour S => F.T.maximise = true ∧ F.homeward S ≤ F.bound ∧ (F.team = true → F.Inner S)

/-- The greatest common divisor of the rewards, or 1 if they are all 0. -/
def unit : Nat := max 1 ((List.range F.size).foldr (fun v => Nat.gcd (F.reward v)) 0)

/-- A row with a term for each node. -/
def everyNode (c : Nat → Int) (rhs : Int) : Row :=
  { terms := (List.range F.size).map fun v => (v, c v), rhs }

/-- 1 if `v` is this end of an open model. -/
def isEnd (e v : Nat) : Int := bit (F.start ≠ F.last ∧ e = v)

/-- The node terms, less the edges that cross the border of the set. -/
def crossing (visits : Row) (nodes : NodeSet F.size) : Shape F.size :=
  { visits, nodes, tail := -1, head := -1, both := 2 }

def shape : Named F.size → Shape F.size
  | .length => { visits := F.everyNode F.stay F.limit, timed := true }
  | .load => { visits := F.everyNode F.load (F.T.capacity.getD 0 : Nat) }
  | .better =>
    let g := F.unit
    { visits := F.everyNode (fun v => -(F.reward v / g : Nat)) (-(F.bound / g) - 1) }
  | .degree v =>
    { visits := ⟨[(v, -2)], -F.isEnd F.start v - F.isEnd F.last v, true⟩
      nodes := .of F.size [v], tail := 1, head := 1 }
  | .balance v =>
    { visits := ⟨[], F.isEnd F.start v - F.isEnd F.last v, true⟩
      nodes := .of F.size [v], tail := 1, head := -1 }
  | .edge u v => { visits := ⟨[(v, -1)], 0, false⟩, nodes := .of F.size [u, v], both := 1 }
  | .cut S v => F.crossing ⟨[(v, 2)], cross S.has F.start F.last, false⟩ S
  | .detour S => F.crossing ⟨[], cross S.has F.start F.last - 2, false⟩ S

/-- The row of a name and its arguments. -/
def named (name : String) (args : List Json) : Checked (Shape F.size) := do
  let row ← Named.read F.size name args
  need (F.allows row = true) s!"{name}: the row's side condition fails"
  pure (F.shape row)

end Frame
end Certroute.Cycle
