import Checker.Core.Kind
import Checker.Fleet.Cases
import Checker.Fleet.Cases.Partition
import Checker.Fleet.PricesSound

/-! # The kind `gains`: a tree of cases, in each of which the routes cannot collect what they owe -/

namespace Certroute.Fleet.Gains
open Legs

/-- What a leaf needs each route to collect: more than `most`, or its partition's `least`. -/
def needs (most : Int) (partition : Json) : Checked Int :=
  if partition.isNull then pure (most + 1) else do
    partition.fields "partition" ["least", "steps"]
    (partition.get "least").int "least"

/-- Confirm that no solution is of this case. -/
def leaf (net : Net) (c : Case) (leaf : Json) : Checked Unit := do
  leaf.fields "leaf" ["unit", "stops", "tolls", "passes", "most", "partition"]
  let unit ← (leaf.get "unit").nat "unit"
  let most ← (leaf.get "most").int "most"
  let partition := leaf.get "partition"
  let least ← needs most partition
  let p ← Prices.check net (leaf.get "stops") most
    (some ⟨leaf.get "tolls", leaf.get "passes", least⟩)
  let due := c.due unit p most
  need (least ≤ due) s!"gains: a route must collect {due}, and the leaf needs {least}"
  if partition.isNull then pure () else Partition.check net c p least (partition.get "steps")

/-- The stops that the branches above a node of the tree visit, and those that they skip. -/
structure Branches where
  visited : List Nat
  skipped : List Nat

variable (T : Task)

/-- Take a step in the first open case, and give the cases that replace it. -/
def take (W : Ways) (bound : Option Nat) (b : Branches) (step : Json) :
    Checked (List Branches) := do
  let (name, [argument]) ← step.tagged "step" | throw "step: expected 1 entry"
  if name = "branch" ∧ T.maximise then
    let v ← argument.nat "branch"
    need (T.IsStop v) s!"branch: node {v} is no stop"
    pure [{ b with visited := v :: b.visited }, { b with skipped := v :: b.skipped }]
  else
    need (name = "leaf") s!"unknown rule {name.take 40}"
    leaf ((W.skip T b.skipped).net T) (.beyond T W bound b.visited b.skipped) argument
    pure []

/-- Take the steps, which list the tree depth first. -/
def replay (W : Ways) (bound : Option Nat) : List Json → List Branches → Checked Unit
  | [], pending => need pending.isEmpty s!"gains: {pending.length} branches have no leaf"
  | _ :: _, [] => throw "gains: a step follows the last leaf"
  | step :: steps, b :: pending => do replay W bound steps ((← take T W bound b step) ++ pending)

/-- The proof's `bound` if no solution beats it. With no bound, none must exist. -/
def prove (proof : Json) : Checked Finding := do
  proof.fields "proof" ["kind", "bound", "steps"]
  need (T.problem ≠ .tspPath) "proof: the kind gains does not apply to tsp-path"
  let steps ← (proof.get "steps").items "steps"
  if (proof.get "bound").isNull then
    replay T (.of T) none steps.toList [⟨[], []⟩]
    pure .infeasible
  else
    let bound ← (proof.get "bound").nat "the proof's bound" (if T.maximise then 0 else 2)
    if T.maximise ∧ steps.isEmpty ∧ (sumOf (List.range T.n) fun v => T.reward v) ≤ bound then
      pure (.bound bound)
    else
      replay T (.of T) (some bound) steps.toList [⟨[], []⟩]
      pure (.bound bound)

variable {T} {plan : List (List Nat)} {bound : Option Nat}

theorem leaf_sound {net c json u} (run : leaf net c json = .ok u) : ¬c.Has net plan := by
  simp only [leaf, bind_ok, need_ok] at run
  obtain ⟨_, -, unit, -, most, -, least, needed, p, priced, _, due, run⟩ := run
  have sound := Prices.check_sound priced
  split at run
  · next null =>
    rw [needs, if_pos null, pure_ok] at needed
    exact fun has => by have := has.due_le_most sound unit; omega
  · exact Partition.check_sound sound (by rintro _ ⟨⟩; exact Int.le_refl _) due run

/-- The plan visits and skips what the branches do. -/
def Branches.Fit (b : Branches) (plan : List (List Nat)) : Prop :=
  (∀ v ∈ b.visited, v ∈ plan.flatten) ∧ ∀ v ∈ b.skipped, v ∉ plan.flatten

/-- A solution that beats the bound stays in some open case, so the tree is never done. -/
theorem replay_sound {steps pending u} (problem : T.problem ≠ .tspPath) (h : T.Plan plan)
    (beats : ∀ b ∈ bound, ¬T.NoBetter (T.worth plan) b ∧ (T.maximise = false → 2 ≤ b))
    (run : replay T (.of T) bound steps pending = .ok u) : ∀ b ∈ pending, ¬b.Fit plan := by
  induction steps generalizing pending with
  | nil => cases List.isEmpty_iff.1 (need_ok.1 run); nofun
  | cons step steps ih =>
    cases pending with
    | nil => nofun
    | cons b pending =>
      obtain ⟨next, taken, run⟩ := bind_ok.1 run
      obtain ⟨below, later⟩ := List.forall_mem_append.1 (ih run)
      refine List.forall_mem_cons.2 ⟨fun fit => ?_, later⟩
      obtain ⟨_, -, taken⟩ := bind_ok.1 taken
      split at taken
      · split at taken <;> simp only [bind_ok, pure_ok] at taken
        · obtain ⟨v, -, _, -, rfl⟩ := taken
          by_cases mem : v ∈ plan.flatten
          · exact below _ (.head _) ⟨List.forall_mem_cons.2 ⟨mem, fit.1⟩, fit.2⟩
          · exact below _ (.tail _ (.head _)) ⟨fit.1, List.forall_mem_cons.2 ⟨mem, fit.2⟩⟩
        · obtain ⟨_, -, _, closed, -⟩ := taken
          exact leaf_sound closed (Case.beyond_has problem h beats fit.1 fit.2)
      · cases taken

/-- No solution earns more than all the rewards. -/
theorem worth_le (most : T.maximise = true) (h : T.Plan plan) :
    T.worth plan ≤ sumOf (List.range T.n) fun v => T.reward v := by
  have stop {v} := isStop_of_mem h (v := v)
  have le {ends : List Nat} (nodup : ends.Nodup) (are : ∀ v ∈ ends, v < T.n ∧ ¬T.IsStop v) :=
    sumOf_le_whole (f := fun v => T.reward v) (part := ends ++ plan.flatten)
      (List.nodup_append.2 ⟨nodup, h.nodup, fun a ha _ hb same => (are a ha).2 (same ▸ stop hb)⟩)
      List.nodup_range (List.forall_mem_append.2
        ⟨fun v mem => List.mem_range.2 (are v mem).1, fun _ mem => List.mem_range.2 (stop mem).1⟩)
      (fun _ _ => Int.le_refl _) fun _ _ => Int.natCast_nonneg _
  have start : T.start < T.n ∧ ¬T.IsStop T.start := ⟨T.valid.start_lt, (·.2.1 rfl)⟩
  have one := le (ends := [T.start]) (by simp) (by simpa using start)
  rw [worth_of_maximise most, Task.endsReward]
  split
  · next t last =>
    split
    · exact one
    · next ne =>
      simpa [Int.add_assoc] using le (ends := [T.start, t]) (by simpa using Ne.symm ne)
        (by simpa using ⟨start, Task.finish_lt last, (·.2.2 last)⟩)
  · exact one

/-- **What a proof of the kind `gains` finds is true.** -/
theorem prove_sound {proof : Json} {finding : Finding} (run : prove T proof = .ok finding) :
    finding.Holds T := by
  simp only [prove, bind_ok, need_ok] at run
  obtain ⟨_, -, _, problem, steps, -, run⟩ := run
  split at run <;> obtain ⟨bound, read, run⟩ := bind_ok.1 run
  · cases run
    exact fun plan h =>
      replay_sound (bound := none) problem h nofun read ⟨[], []⟩ (.head _) ⟨nofun, nofun⟩
  split at run
  · next all =>
    cases run
    intro plan h
    rw [Instance.NoBetter, if_pos all.1]
    exact Int.le_trans (worth_le all.1 h) all.2.2
  · obtain ⟨_, done, run⟩ := bind_ok.1 run
    cases run
    refine fun plan h => Classical.byContradiction fun beats =>
      replay_sound problem h ?_ done ⟨[], []⟩ (.head _) ⟨nofun, nofun⟩
    rintro _ ⟨⟩
    exact ⟨beats, fun least => by simpa [least] using Json.le_of_nat read⟩

def kind : Kind where
  name := "gains"
  covers := Feature.all
  prove := prove
  sound _ _ _ _ := prove_sound

end Certroute.Fleet.Gains
