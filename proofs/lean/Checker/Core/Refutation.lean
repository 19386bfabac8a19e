import Checker.Core.Json
import Checker.Core.Refutation.Total

/-!
# Refutation of a system of rows by rounding, fixing and branching

A model supplies the variables, which are 0 or 1, and its named rows. The steps list a binary tree
depth first, and must show that no point satisfies the rows.
-/

namespace Certroute.Refutation

/-- What the steps are about. The variables are `0, …, size - 1`. -/
structure Model where
  size : Nat
  /-- The variables that are 1 from the outset. -/
  sure : Nat → Bool
  /-- The variable that has this number in a certificate, or `size` if there is none. -/
  index : Int → Nat
  /-- The row of a name and its arguments. It rejects a name that it does not know. -/
  rule : String → List Json → Checked Row

/-- The point `x` is a solution of the model. -/
structure Model.Admits (m : Model) (x : Nat → Int) : Prop where
  binary : ∀ j, x j = 0 ∨ x j = 1
  outside : ∀ j, m.size ≤ j → x j = 0
  sure : ∀ j, j < m.size → m.sure j = true → x j = 1
  rule : ∀ name args row, m.rule name args = .ok row → row.Holds x

/-- What a step does with a sum of rows. -/
inductive Use
  | leaf | fix | round (divisor : Nat)

inductive Step
  | sum (cited : List (Nat × Int)) (use : Use)
  | limit (j : Nat) (upper : Bool)
  | branch (terms : List (Nat × Int)) (rhs : Int)
  | named (name : String) (args : List Json)

/-- Two lists of the same length, side by side. The second holds integers. -/
def weighted (keys : Array Nat) (weights : Json) : Checked (List (Nat × Int)) := do
  let weights ← weights.ints "multipliers"
  need (weights.size = keys.size) "multipliers: there must be one for each entry"
  pure (keys.toList.zip weights.toList)

/-- Of several terms of one variable, keep the last. -/
def lastOfEach (terms : List (Nat × Int)) : List (Nat × Int) :=
  (terms.reverse.mergeSort (·.1 ≤ ·.1)).eraseRepsBy (·.1 == ·.1)

def Step.read (m : Model) (step : Json) : Checked Step := do
  let (name, args) ← step.tagged "step"
  let cite (rows weights : Json) := do weighted (← rows.nats "rows") weights
  if name = "leaf" ∨ name = "fix" then
    let [rows, weights] := args | throw s!"{name}: expected 2 entries"
    return .sum (← cite rows weights) (if name = "leaf" then .leaf else .fix)
  else if name = "round" then
    let [rows, weights, divisor] := args | throw "round: expected 3 entries"
    return .sum (← cite rows weights) (.round (← divisor.nat "divisor"))
  else if name = "upper" ∨ name = "lower" then
    let [j] := args | throw s!"{name}: expected 1 entry"
    return .limit (m.index (← j.int "variable")) (name = "upper")
  else if name = "branch" then
    let [variables, weights, rhs] := args | throw "branch: expected 3 entries"
    let terms ← weighted ((← variables.ints "variables").map m.index) weights
    return .branch (lastOfEach terms) (← rhs.int "branch value")
  else return .named name args

/-- The box and the rows in force at one node of the tree. -/
structure Node where
  box : Box
  rows : Array Stored
  /-- The node is known to hold no solution. -/
  empty : Bool

namespace Node

def push (node : Node) (row : Row) : Node :=
  { node with rows := node.rows.push (node.box.store row) }

/-- Cut from the box the values that no solution of the row takes. -/
def tighten (node : Node) (row : Total) : Node :=
  let slack := node.box.slack row
  if slack < 0 then { node with empty := true }
  else { node with box := node.box.tighten row slack.toNat }

/-- The child in which the row holds. -/
def assume (node : Node) (row : Row) : Node := (node.push row).tighten row.total

/-- Drop the variables fixed at 0, which only saves time. -/
def forget (node : Node) : Node := { node with rows := node.rows.map node.box.prune }

/-- The row that restates one side of a variable's range. -/
def limit (node : Node) (j : Nat) (upper : Bool) : Row :=
  if upper then { terms := [(j, 1)], rhs := if node.box.get j = 0 then 0 else 1 }
  else { terms := [(j, -1)], rhs := if node.box.get j = 1 then -1 else 0 }

end Node

/-- No rounded row reaches this number, so that a short proof cannot make long ones. -/
def tooLarge : Nat := 10 ^ 200

/-- Use a sum at `node`, and give the nodes that are open afterwards. -/
def Use.apply (node : Node) (later : List Node) (sum : Total) : Use → Checked (List Node)
  | .leaf => do
    need (node.empty = true ∨ node.box.slack sum < 0) "the leaf is no contradiction"
    pure later
  | .fix =>
    let node := node.tighten sum
    pure ((if later.isEmpty then node.forget else node) :: later)
  | .round divisor => do
    need (0 < divisor) "divisor: 0 is below 1"
    let row := sum.round divisor
    need (row.rhs.natAbs < tooLarge ∧ row.terms.all (·.2.natAbs < tooLarge))
      "a rounded row has more than 200 digits"
    pure (node.push row :: later)

/-- Take a step at `node`. Give the nodes that are open afterwards, and the cells for sums. -/
def Step.apply (m : Model) (node : Node) (later : List Node) (cells : Array Nat) :
    Step → Checked (List Node × Array Nat)
  | .sum cited use => do
    let (row, cells) ← total node.box node.rows cited cells [] 0
    pure (← use.apply node later row, cells)
  | .limit j upper => pure (node.push (node.limit j upper) :: later, cells)
  | .branch terms rhs =>
    let other := { terms := terms.map fun t => (t.1, -t.2), rhs := -rhs - 1 }
    pure (node.assume { terms, rhs } :: node.assume other :: later, cells)
  | .named name args => do
    let row ← m.rule name args
    pure (node.push row :: later, cells)

/-- Take the steps, each at the first open node. The last step must close the last one. -/
def replay (m : Model) : List Json → (number : Nat) → List Node → Array Nat → Checked Unit
  | [], _, nodes, _ => need nodes.isEmpty s!"tree: {nodes.length} branches have no leaf"
  | _ :: _, number, [], _ => throw s!"tree step {number}: it follows the last leaf"
  | step :: steps, number, node :: later, cells =>
    match Step.read m step >>= Step.apply m node later cells with
    | .error reason => throw s!"tree step {number}: {reason}"
    | .ok (nodes, cells) => replay m steps (number + 1) nodes cells

def Model.box (m : Model) : Box := ⟨⟨Array.ofFn (n := m.size) fun j => if m.sure j then 1 else 2⟩⟩

/-- Accept the steps only if they refute the model. With `empty`, the caller knows already that it
has no solution, and the steps need only be well formed. -/
def refute (m : Model) (steps : Json) (empty : Bool := false) : Checked Unit := do
  let steps ← steps.items "tree steps"
  replay m steps.toList 0 [⟨m.box, #[], empty⟩] (Array.replicate (2 * m.size) 0)

/-! ## Soundness: a solution always lies in some open node -/

def Node.Holds (node : Node) (x : Nat → Int) : Prop :=
  node.box.Holds x ∧ (∀ row ∈ node.rows, row.Holds x) ∧ node.empty = false

variable {m : Model} {x : Nat → Int} {node : Node} {later nodes : List Node}

theorem Node.Holds.push (h : node.Holds x) {row : Row} (hr : row.Holds x) :
    (node.push row).Holds x :=
  ⟨h.1, fun r mem => (Array.mem_push.1 mem).elim (h.2.1 r) (· ▸ h.1.store hr), h.2.2⟩

theorem Node.Holds.tighten (h : node.Holds x) {row : Total} (hr : row.Holds x) :
    (node.tighten row).Holds x := by
  rw [Node.tighten, if_neg (Int.not_lt.2 (h.1.slack hr))]
  exact ⟨h.1.tighten hr, h.2⟩

theorem Node.Holds.assume (h : node.Holds x) {row : Row} (hr : row.Holds x) :
    (node.assume row).Holds x :=
  (h.push hr).tighten hr.total

theorem Node.Holds.forget (h : node.Holds x) : node.forget.Holds x :=
  ⟨h.1, Array.forall_mem_map.2 fun row mem => h.1.prune (h.2.1 row mem), h.2.2⟩

theorem Node.Holds.limit (h : node.Holds x) (j : Nat) (upper : Bool) :
    (node.limit j upper).Holds x := by
  rcases h.1 j with ⟨e, ne⟩ | ⟨e, ne⟩ <;> cases upper <;>
    simp [Node.limit, Row.Holds, Row.lhs, e, ne] <;> split <;> omega

/-- The point lies in one of the nodes. -/
def Within (x : Nat → Int) (nodes : List Node) : Prop := ∃ node ∈ nodes, node.Holds x

theorem within_cons : Within x (node :: later) ↔ node.Holds x ∨ Within x later := by
  simp [Within]

theorem Use.apply_sound {use : Use} {sum : Total} (run : use.apply node later sum = .ok nodes)
    (hs : node.Holds x → sum.Holds x) (h : node.Holds x ∨ Within x later) : Within x nodes := by
  cases use <;> simp only [apply, bind_ok, need_ok, pure_ok] at run
  · obtain ⟨_, closed, rfl⟩ := run
    refine h.resolve_left fun h => closed.elim (by simp [h.2.2]) ?_
    exact Int.not_lt.2 (h.1.slack (hs h))
  · subst run
    refine within_cons.2 (h.imp_left fun h => ?_)
    split
    · exact (h.tighten (hs h)).forget
    · exact h.tighten (hs h)
  · obtain ⟨_, pos, _, -, rfl⟩ := run
    exact within_cons.2 (h.imp_left fun h => h.push ((hs h).round h.1 (by omega)))

theorem Step.apply_sound {step : Step} {cells after : Array Nat} (hx : m.Admits x)
    (run : step.apply m node later cells = .ok (nodes, after)) (blank : Tally x cells [] 0)
    (h : node.Holds x ∨ Within x later) : Within x nodes ∧ Tally x after [] 0 := by
  cases step with simp only [apply, bind_ok, pure_ok, Prod.mk.injEq] at run
  | sum cited use =>
    obtain ⟨⟨row, _⟩, summed, _, used, rfl, rfl⟩ := run
    have sound := total_sound blank summed
    exact ⟨Use.apply_sound used (fun h => sound.2 h.1 h.2.1 (Int.le_refl _)) h, sound.1⟩
  | limit j upper =>
    obtain ⟨rfl, rfl⟩ := run
    exact ⟨within_cons.2 (h.imp_left fun h => h.push (h.limit j upper)), blank⟩
  | branch terms rhs =>
    obtain ⟨rfl, rfl⟩ := run
    refine ⟨?_, blank⟩
    rw [within_cons, within_cons, ← or_assoc]
    refine h.imp_left fun h => ?_
    by_cases le : (sumOf terms fun t => t.2 * x t.1) ≤ rhs
    · exact .inl (h.assume ⟨le, nofun⟩)
    · refine .inr (h.assume ⟨?_, nofun⟩)
      simp only [Row.lhs, sumOf_map, Int.neg_mul, sumOf_neg]; omega
  | named name args =>
    obtain ⟨row, made, rfl, rfl⟩ := run
    exact ⟨within_cons.2 (h.imp_left fun h => h.push (hx.rule _ _ _ made)), blank⟩

theorem replay_sound {steps number cells} (hx : m.Admits x) (blank : Tally x cells [] 0)
    (h : Within x nodes) : replay m steps number nodes cells ≠ .ok () := by
  induction steps generalizing number nodes cells with
  | nil => obtain ⟨_, mem, -⟩ := h; simp [replay, List.ne_nil_of_mem mem]
  | cons step steps ih =>
    cases nodes with
    | nil => simp [replay]
    | cons node later =>
      rw [replay]
      split
      · simp
      · next run =>
        obtain ⟨_, -, run⟩ := bind_ok.1 run
        have next := Step.apply_sound hx run blank (within_cons.1 h)
        exact ih next.2 next.1

theorem Model.Admits.box (hx : m.Admits x) : m.box.Holds x := by
  intro j
  have get : m.box.get j = if j < m.size then if m.sure j then 1 else 2 else 0 := by
    let f (j : Fin m.size) : UInt8 := if m.sure j then 1 else 2
    exact dite_congr (congrArg (j < ·) (Array.size_ofFn (f := f)))
      (fun _ => Array.getElem_ofFn (f := f) _) fun _ => rfl
  rw [get]
  split
  · next lt =>
    split
    · next sure => exact .inr ⟨hx.sure j lt sure, by decide⟩
    · exact (hx.binary j).imp (⟨·, by decide⟩) (⟨·, by decide⟩)
  · exact .inl ⟨hx.outside j (by omega), by decide⟩

/-- **Accepted steps leave the model no solution.** -/
theorem refute_sound {steps : Json} {u : Unit} (run : refute m steps = .ok u) : ¬m.Admits x := by
  intro hx
  obtain ⟨_, -, run⟩ := bind_ok.1 run
  refine replay_sound hx (.blank (fun k le => hx.outside _ ?_) fun k => ?_)
    (within_cons.2 (.inl ⟨hx.box, by simp, rfl⟩)) run
  · rw [Array.size_replicate] at le; omega
  · by_cases lt : k < 2 * m.size <;> simp [lt]

end Certroute.Refutation
