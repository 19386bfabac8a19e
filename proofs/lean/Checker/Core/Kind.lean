import Checker.Core.Json
import Checker.Core.Plan

/-! # What a kind of proof declares about itself -/

namespace Certroute

/-- What a proof establishes. A bound is already rounded: down when maximising, else up. -/
inductive Finding
  | bound (bound : Int)
  | infeasible

/-- No plan beats the bound, or there is no plan. -/
def Finding.Holds (T : Task) : Finding → Prop
  | .bound b => ∀ plan, T.Plan plan → T.NoBetter (T.worth plan) b
  | .infeasible => ∀ plan, ¬ T.Plan plan

/-- A kind of proof, with its theorem. `prove` reads the whole `proof` member, and is called only on
tasks whose features it `covers`. -/
structure Kind where
  name : String
  covers : List Feature
  prove : Task → Json → Checked Finding
  sound : ∀ T proof finding, T.Within covers → prove T proof = .ok finding → finding.Holds T

end Certroute
