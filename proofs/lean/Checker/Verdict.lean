import Checker.Core.Kind
import Checker.Core.Routes

/-! # From a task, a proof and a claim to the claim's truth -/

namespace Certroute

/-- The kinds of proof that the format has, each with the version that brought it. -/
def formatKinds : List (String × Nat) :=
  [("tree", 1), ("unreachable", 1), ("prices", 1), ("blocks", 1), ("r1", 1), ("r2", 1),
    ("r-tsp", 1), ("no-route", 2), ("paths", 2), ("unservable", 2), ("gains", 2)]

/-- For each of the paper's kinds of proof, the kind of its rounding and its factors. -/
def paperKinds : List (String × String × List Nat) :=
  [("blocks", "arborescences", [3, 6]), ("r1", "r1", [27]), ("r2", "r2", [15]),
    ("r-tsp", "spanning", [2])]

def Problem.factors : Problem → List Nat
  | .rooted | .regret => [3]
  | .p2p | .tour => [6]
  | .rvrp => [15, 27]
  | .tspPath => [2]

/-- Confirm that a factor, a rounding and a point stand only where the format allows them. Return
the members that are present and not tested further, on which the theorem does not rest. -/
def extras (T : Task) (version : Nat) (kind : String) (claim : Claim) (proof rounding : Json) :
    Checked (List String) := do
  let paper := paperKinds.lookup kind
  if let .solved _ _ _ (some factor) := claim then
    need (factor ∈ T.problem.factors) s!"factor: {factor} is no theorem's"
    need (T.symmetric ∧ !Feature.all.any T.has)
      "factor: the paper needs symmetric distances, all roads and no side constraint"
    need (paper.all (factor ∈ ·.2) ∨ T.n = 1) s!"factor: {factor} does not belong to {kind}"
  else
    need rounding.isNull "rounding: a trace needs a factor to confirm"
  need (rounding.isNull ∨ paper.any ((rounding.get "kind").is ·.1))
    s!"rounding: its kind does not belong to {kind}"
  let point := (proof.get? "point").isSome
  need (point → 2 ≤ version) "point: it needs version 2"
  return (if rounding.isNull then [] else ["rounding"]) ++ (if point then ["point"] else [])

/-- Confirm a claim by a proof of the given kind. -/
def judge (T : Task) (kind : Kind) (proof : Json) (claim : Claim) : Checked Unit := do
  need (∀ f ∈ Feature.all, f ∉ kind.covers → T.has f = false)
    s!"proof: the kind {kind.name} does not cover the instance's constraints"
  match claim with
  | .infeasible =>
    match ← kind.prove T proof with
    | .infeasible => pure ()
    | .bound _ => throw "routes: there are none, and no proof that none is feasible"
  | .solved routes value bound factor =>
    let actual ← T.confirmRoutes routes
    need (actual = value) s!"value: states {value}, has {actual}"
    need (∀ f ∈ factor, if T.maximise then bound ≤ f * value else value ≤ f * bound)
      "factor: value and bound are further apart"
    match ← kind.prove T proof with
    | .infeasible => throw s!"{kind.name}: it claims a solution"
    | .bound proved => need (proved = bound) s!"bound: states {bound}, the proof gives {proved}"

theorem judge_sound {T : Task} {kind : Kind} {proof : Json} {claim : Claim}
    (h : judge T kind proof claim = .ok ()) : claim.Holds T.toInstance := by
  simp only [judge, bind_ok, need_ok, exists_const] at h
  obtain ⟨covered, h⟩ := h
  have sound {finding} := kind.sound T proof finding fun f => covered f (by cases f <;> decide)
  cases claim with
  | infeasible =>
    obtain ⟨_ | _, proved, h⟩ := bind_ok.1 h
    · cases h
    · exact fun _ feasible => (Task.exists_plan feasible).elim fun _ h => sound proved _ h.1
  | solved routes value bound factor =>
    simp only [bind_ok, need_ok, exists_const] at h
    obtain ⟨_, confirmed, rfl, within, _ | _, proved, h⟩ := h
    · obtain rfl := need_ok.1 h
      obtain ⟨feasible, worth⟩ := Task.confirmRoutes_sound confirmed
      refine ⟨feasible, worth, fun other feasible => ?_, within⟩
      obtain ⟨plan, valid, same⟩ := Task.exists_plan feasible
      exact same ▸ sound proved plan valid
    · cases h

end Certroute
