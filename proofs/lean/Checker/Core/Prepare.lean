import Checker.Core.Direct
import Checker.Core.Json
import Checker.Core.Measure
import Checker.Core.Task

/-! # From an instance to its task -/

namespace Certroute.Instance
variable (I : Instance)

/-- Go on with the knowledge that the condition holds, or reject. -/
private def confirm (condition : Prop) [Decidable condition] (reason : String) :
    Checked (PLift condition) :=
  if h : condition then pure ⟨h⟩ else throw reason

/-- Test what proofs rely on, so that they need know nothing of how an instance was read. -/
def validate : Checked (PLift I.Valid) := do
  let ⟨a⟩ ← confirm (I.start < I.n ∧ I.target < I.n) "instance: a node is out of range"
  let ⟨b⟩ ← confirm (I.nodes.all fun v => I.road v v == some 0) "matrix: the diagonal is not 0"
  let ⟨c⟩ ← confirm (I.stay I.start = 0 ∧ ∀ t ∈ I.finish, I.stay t = 0)
    "stays: not 0 at the start and the end"
  let ⟨d⟩ ← confirm (I.load I.start = 0 ∧ ∀ t ∈ I.finish, I.load t = 0)
    "loads: not 0 at the start and the end"
  let stray := "constraints: one does not apply to the problem"
  let ⟨e⟩ ← confirm (I.capacity = none → I.loads = none) stray
  let ⟨f⟩ ← confirm (I.maximise = false → I.vehicles = none) stray
  let ⟨g⟩ ← confirm (I.problem = .tspPath → I.capacity = none ∧ I.stays = none) stray
  pure ⟨a.1, a.2, by simpa [nodes] using b, c.1, c.2, d.1, d.2, e, f, g⟩

/-- Whether every pair of nodes passes the test. -/
@[inline] private def allPairs (test : Nat → Nat → Bool) : Bool :=
  let nodes := I.nodes
  nodes.all fun u => nodes.all (test u)

private theorem of_allPairs {test : Nat → Nat → Bool} (h : I.allPairs test = true) {u v : Nat}
    (hu : u < I.n) (hv : v < I.n) : test u v = true :=
  List.all_eq_true.1 (List.all_eq_true.1 h u (List.mem_range.2 hu)) v (List.mem_range.2 hv)

variable (valid : I.Valid) (directs : Array Nat) (found : I.directs? = some directs)

/-- The task of an instance whose roads are looked up one by one. -/
def matrixTask : Task where
  toInstance := I
  valid
  directs
  directs_eq := directs?_eq found
  linked u v := (I.road u v).isSome
  linked_eq _ _ := rfl
  dist u v := (I.road u v).getD 0
  dist_eq _ _ := rfl
  complete := I.allPairs fun u v => (I.road u v).isSome
  linked_of_complete h _ _ := I.of_allPairs h
  symmetric := I.allPairs fun u v => I.road u v == I.road v u
  road_comm h u v := by
    by_cases inside : u < I.n ∧ v < I.n
    · exact eq_of_beq (I.of_allPairs h inside.1 inside.2)
    · rw [road, road, if_neg inside, if_neg (mt And.symm inside)]
  metric := false
  of_metric := nofun
  triangle := nofun

/-- The task of an instance of points. -/
def pointsTask {rule : Rule} {pairs : Array (Int × Int)} {s : Nat}
    (given : I.distances = .points rule pairs s) : Task where
  toInstance := I
  valid
  directs
  directs_eq := directs?_eq found
  linked u v := u < I.n ∧ v < I.n
  linked_eq u v := by
    simp only [road, given]
    split
    next inside => exact decide_eq_true inside
    next outside => exact decide_eq_false outside
  dist := (rule.ruler I.scale s).between I.n (pairs.map .ofPair)
  dist_eq := between_eq given
  complete := true
  linked_of_complete _ _ _ hu hv := decide_eq_true ⟨hu, hv⟩
  symmetric := true
  road_comm _ u v := by
    have swap (a b : Int) : (a - b).natAbs = (b - a).natAbs := by omega
    simp only [road, given, and_comm (a := u < I.n), swap (pairs.getD u _).1,
      swap (pairs.getD u _).2]
  metric := rule.metric s
  of_metric _ := ⟨rfl, rfl⟩
  triangle metric u v w hu hv hw := by
    simp only [between_eq given, road, given, hu, hv, hw, and_self, if_true, Option.getD_some]
    exact Rule.triangle metric _ (by omega) (by omega)

/-- The task of an instance, unless it breaks a rule of the format. -/
def prepare : Checked { T : Task // T.toInstance = I } := do
  let ⟨valid⟩ ← I.validate
  match found : I.directs?, given : I.distances with
  | none, _ => throw "instance: the shortest paths failed their test"
  | some directs, .matrix _ => pure ⟨I.matrixTask valid directs found, rfl⟩
  | some directs, .points .. => pure ⟨I.pointsTask valid directs found given, rfl⟩

end Certroute.Instance
