import Checker.Paper.Block

/-! The kind `r1`: the dual of (R1). -/

namespace Certroute.Paper

/-- The stops' prices over the most that a bus can collect, whichever stop is its last. -/
def proveR1 (T : Task) (proof : Json) : Checked Int := do
  need (T.problem = .rvrp) "proof: the kind r1 does not apply to this problem"
  let prices ← (← (proof.get "prices").sized "prices" T.n).mapM (·.nat "a price")
  let blocks ← (proof.get "blocks").items "blocks"
  let most ← largest T (regretBlock T (prices.getD · 0)) (clients T) blocks.toList
  pure (ceilDiv (most.bottom * sum (clients T) fun v => (prices.getD v 0 : Nat)) most.top)

/-- No solution has fewer buses than the bound. -/
theorem proveR1_sound : Sound proveR1 := by
  intro T proof bound plain _ h
  simp only [proveR1, bind_ok, need_ok, pure_ok] at h
  obtain ⟨_, problem, _, -, prices, -, _, -, most, blocks, rfl⟩ := h
  intro plan feasible
  simp only [Instance.NoBetter, Instance.maximise, Task.worth, problem]
  refine buses_needed feasible problem fun l route stop => ?_
  have ⟨v, on, collects⟩ := regretBlock_collects route stop plain (.inr problem) (prices.getD · 0)
  exact largest_sound blocks (mem_clients.2 (route.isStop v on)) collects

def r1 : Kind := kind "r1" ["prices", "blocks"] proveR1 proveR1_sound

end Certroute.Paper
