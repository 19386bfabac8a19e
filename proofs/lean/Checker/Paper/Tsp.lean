import Checker.Paper.Common

/-! The kind `r-tsp`: the dual of (R-TSP), of (P), or of the form with degree rows. -/

namespace Certroute.Paper

/-- The nodes that a route enters. With one node it does not move. -/
def entered (T : Task) : List Nat :=
  if clients T = [] ∧ T.target = T.start then [] else clients T ++ [T.target]

/-- The multipliers of the rows, each over `denominator`. -/
structure Duals where
  denominator : Nat
  balance : Nat → Int
  degree : Nat → Int
  cuts : List Cut

/-- The negative part of an arc's reduced cost. -/
def Duals.deficit (y : Duals) (T : Task) (table : Array (Array Nat)) (a b : Nat) : Nat :=
  if a = b then 0 else
  (y.balance b - y.balance a + y.degree b + entry table a b - y.denominator * T.dist a b).toNat

/-- The deficits of all arcs. -/
def Duals.deficits (y : Duals) (T : Task) : Nat :=
  let nodes := List.range T.n
  let table := loads y.cuts T.n
  total nodes fun b => total nodes (y.deficit T table · b)

/-- The right sides of the rows, but for the balance of the end. -/
def Duals.sides (y : Duals) (T : Task) : Int :=
  weight y.cuts - y.balance T.start + sum (entered T) y.degree

/-- Read `size` integers, as a function that is 0 beyond them. -/
def readInts (j : Json) (what : String) (size : Nat) : Checked (Nat → Int) := do
  let a ← (← j.sized what size).mapM (·.int what)
  pure (a.getD · 0)

/-- The dual value, less the direct trip to the end. -/
def proveTsp (T : Task) (proof : Json) : Checked Int := do
  need (T.problem = .tspPath) "proof: the kind r-tsp does not apply to this problem"
  let form ← (proof.get "form").text "form"
  need (form ∈ ["flow", "preflow", "degree"]) "proof: unknown form"
  let denominator ← (proof.get "denominator").nat "denominator" 1
  let balance ← readInts (proof.get "balance") "balance" T.n
  need (form = "preflow" → ∀ v ∈ List.range T.n, 0 ≤ balance v) "balance: a multiplier is below 0"
  let degree ← readInts (proof.get "degree") "degree" (if form = "degree" then T.n else 0)
  let cuts ← readCuts T.n T.start (proof.get "cuts")
  let y : Duals := ⟨denominator, balance, degree, cuts⟩
  let arrives := if form = "preflow" then 0 else balance T.target
  -- Beside a point the duals must limit (P) itself, where an arc may carry up to `n`.
  let most := if form = "preflow" ∧ (proof.get? "point").isSome then T.n else 1
  let value := y.sides T + arrives - (most * y.deficits T : Nat)
  pure (ceilDiv value denominator - T.direct T.target)

variable {T : Task} {l : List Nat}

/-- Weak duality, for a path without loops that enters each of its nodes once. -/
theorem Duals.le_along (y : Duals) (separate : Separate y.cuts T.n T.start) (simple : l.Nodup)
    (leaves : l.head? ≠ some T.start) (small : ∀ v ∈ l, v < T.n)
    (all : ∀ v < T.n, v ≠ T.start → v ∈ l) :
    weight y.cuts + y.balance (l.getLastD T.start) - y.balance T.start + sum l y.degree
      ≤ y.denominator * along (T.dist · ·) T.start l + y.deficits T := by
  have tails : ∀ e ∈ arcs T.start l, e.1 < T.n := fun e he =>
    (List.mem_cons.1 (mem_arcs he).1).elim (· ▸ T.valid.start_lt) (small _)
  have cuts := separate.entered l
  rw [weightIf_all fun k hk => all _ (separate k hk).1 (separate.node_ne hk)] at cuts
  have deficits := along_le_all (f := (y.deficit T (loads y.cuts T.n) · ·)) simple
    (fun v hv => List.mem_range.2 (small v hv)) (fun e he => List.mem_range.2 (tails e he))
    fun _ _ => Int.natCast_nonneg _
  have steps : along (fun a b => y.balance b - y.balance a + y.degree b + load y.cuts a b) T.start l
      ≤ along (fun a b => y.denominator * T.dist a b + y.deficit T (loads y.cuts T.n) a b)
        T.start l := along_le fun e he => by
    rw [deficit, if_neg (arcs_ne simple leaves he),
      entry_loads (tails e he) (small _ (mem_arcs he).2)]
    omega
  simp only [along_add, along_potential, along_heads, along_mul] at steps
  simp only [Duals.deficits, total_eq]
  omega

/-- Weak duality, for a route through every client. -/
theorem Duals.le_length (y : Duals) (separate : Separate y.cuts T.n T.start)
    (problem : T.problem = .tspPath) (visits : l.Perm (clients T)) :
    y.sides T + y.balance T.target ≤ y.denominator * T.length (T.path l) + y.deficits T := by
  have finish : T.finish = some T.target := by simp [Instance.finish, problem]
  have mem (v : Nat) : v ∈ l ↔ v < T.n ∧ v ≠ T.start ∧ T.target ≠ v := by
    simp [visits.mem_iff, mem_clients, Instance.IsStop, finish]
  have inside := T.valid.target_lt
  rw [sides, entered]
  split <;> rename_i still
  · obtain rfl : l = [] := (still.1 ▸ visits).eq_nil
    have := y.le_along separate .nil nofun nofun fun v => by have := mem v; grind
    have := Int.natCast_nonneg (y.denominator * T.length (T.path []))
    simp only [along_nil, List.getLastD_nil, still.2] at *
    omega
  · have := y.le_along (l := l ++ [T.target]) separate
      ((List.perm_append_singleton ..).nodup_iff.2
        (List.nodup_cons.2 ⟨by simp [mem], visits.nodup_iff.2 clients_nodup⟩))
      (by
        cases l with
        | nil => simpa [visits.symm.eq_nil] using still
        | cons v => simpa using ((mem v).1 (.head _)).2.1)
      (by grind) (by grind)
    rw [List.getLastD_concat, sum_perm (visits.append_right _)] at this
    rw [Task.path, finish, Option.toList_some, length_eq_along]
    omega

/-- No route has less regret than the bound. -/
theorem proveTsp_sound : Sound proveTsp := by
  intro T proof bound plain _ h
  simp only [proveTsp, bind_ok, need_ok, pure_ok] at h
  obtain ⟨_, problem, form, -, _, -, denominator, pos, balance, -, _, signs, degree, -, cuts,
    read, rfl⟩ := h
  intro plan feasible
  obtain ⟨l, rfl⟩ := feasible.single (by simp [problem]) (plain _ (by simp))
  have dual := Duals.le_length (l := l) ⟨denominator, balance, degree, cuts⟩
    (separate_of_readCuts read) problem
    (by simpa using visits_clients feasible (by simp [Instance.maximise, problem]))
  have pos := Json.le_of_nat pos
  have inside := T.valid.target_lt
  have arrives : (if form = "preflow" then 0 else balance T.target) ≤ balance T.target := by
    split
    · exact signs ‹_› _ (List.mem_range.2 inside)
    · exact Int.le_refl _
  have most := Nat.le_mul_of_pos_left
    (n := if form = "preflow" ∧ (proof.get? "point").isSome then T.n else 1)
    (Duals.deficits ⟨denominator, balance, degree, cuts⟩ T) (by split <;> omega)
  simp only [Instance.NoBetter, Instance.maximise, Task.worth, problem, List.map_cons, List.map_nil,
    List.sum_cons, List.sum_nil, Nat.add_zero]
  refine Int.sub_le_sub_right (ceilDiv_le ?_ (by omega)) _
  simp only [Int.mul_comm (denominator : Int)] at dual
  omega

def rTsp : Kind :=
  kind "r-tsp" ["form", "denominator", "balance", "degree", "cuts"] proveTsp proveTsp_sound

end Certroute.Paper
