import Spec

/-!
# The solutions of a small instance, by enumeration

Candidates are sifted by `Feasible` itself, and by nothing of the checker's. Held against another
program's solutions, this shows a specification that says too little or too much.
-/

namespace Certroute.Instance
variable (I : Instance)

local instance (v : Nat) : Decidable (I.IsStop v) := by unfold IsStop; infer_instance

instance (v time : Nat) : Decidable (I.InTime v time) := by unfold InTime; infer_instance

instance (v time : Nat) : Decidable (I.MayEnd v time) := by unfold MayEnd; split <;> infer_instance

instance decidableDrives (u time : Nat) : (rest : List Nat) → Decidable (I.Drives u time rest)
  | [] => inferInstanceAs (Decidable (I.MayEnd u time))
  | v :: rest =>
    have (next : Nat) := decidableDrives v next rest
    by unfold Drives; infer_instance

instance (routes : List (List Nat)) : Decidable (I.Feasible routes) :=
  decidable_of_decidable_of_iff (p := _ ∧ _ ∧ _ ∧ _ ∧ _ ∧ _ ∧ _)
    (h := ⟨fun ⟨a, b, c, d, e, f, g⟩ => ⟨a, b, c, d, e, f, g⟩,
      fun h => ⟨h.1, h.2, h.3, h.4, h.5, h.6, h.7⟩⟩)

/-- Every way to deal some of the `free` stops, in some order, to at most `k` routes. -/
def deals (free : List Nat) : (k : Nat) → List (List (List Nat))
  | 0 => [[]]
  | k + 1 => [] :: (selections free free.length).flatMap fun stops =>
    (deals (free.filter (· ∉ stops)) k).map ((I.start :: stops ++ I.finish.toList) :: ·)

/-- Candidates of the right shape. `Oracle.Complete` proves that no solution is missing. -/
def wellFormed : List (List (List Nat)) :=
  let free := I.nodes.filter (I.IsStop ·)
  I.deals free (if I.problem = .rvrp then free.length else I.vehicles.getD 1)

/-- A list with one entry dropped, or one of `extra` put in, or put in an entry's place. -/
def edits {α : Type} (extra entries : List α) : List (List α) :=
  (List.range (entries.length + 1)).flatMap fun i =>
    entries.eraseIdx i :: extra.flatMap fun x => [entries.insertIdx i x, entries.set i x]

/-- The routes with one fault: a repeat, a wrong end, a number that is no node, a route more or
less. -/
def spoiled (routes : List (List Nat)) : List (List (List Nat)) :=
  edits ([] :: (I.start :: I.finish.toList) :: routes) routes ++
    routes.zipIdx.flatMap fun (route, i) => (edits (I.n :: I.nodes) route).map (routes.set i)

/-- The feasible ones among the well-formed candidates and their spoiled copies, with repeats. -/
def solutions : List (List (List Nat)) :=
  I.wellFormed.flatMap fun routes =>
    let copies := if routes.length ≤ 1 ∨ I.Feasible routes then I.spoiled routes else []
    (routes :: copies).filter (I.Feasible ·)

end Certroute.Instance
