import Checker.Paper.Block

/-! The kind `blocks`: the dual of (R-O), of its regret form or of (P2P-O), block by block. -/

namespace Certroute.Paper

/-- The length of the way from the start by `u` to the end, if there is one. -/
def far (T : Task) (u : Nat) : Nat := T.direct u + (T.finish.map (T.dist · u)).getD 0

/-- The routes whose farthest client is `v`; for the problem `regret`, those that end at it. -/
def blockOf (T : Task) (v : Nat) : Block :=
  if T.problem = .regret then regretBlock T T.reward v else
  let nodes := (clients T).filter (far T · ≤ far T v)
  match T.finish with
  | none => ⟨[⟨T.start, v, nodes, T.reward, false⟩], T.limit⟩
  | some t =>
    let others (u : Nat) := if u = v then 0 else T.reward u
    ⟨[⟨T.start, v, nodes, T.reward, true⟩, ⟨t, v, nodes, others, true⟩], T.limit⟩

/-- The rewards of the ends plus the largest bound of a block. -/
def proveBlocks (T : Task) (proof : Json) : Checked Int := do
  need T.maximise "proof: the kind blocks does not apply to this problem"
  let most ← largest T (blockOf T) (clients T) (← (proof.get "blocks").items "blocks").toList
  pure (T.endsReward + most.top / most.bottom)

variable {T : Task} {l : List Nat}

theorem exists_farthest (f : Nat → Nat) (some : l ≠ []) : ∃ v ∈ l, ∀ u ∈ l, f u ≤ f v := by
  have some : l.map f ≠ [] := by simpa using some
  have ⟨v, on, e⟩ := List.mem_map.1 (List.max_mem some)
  exact ⟨v, on, fun u hu => e ▸ List.le_max_of_mem (List.mem_map_of_mem hu)⟩

/-- A path to `via` is one of a leg's that ends there. -/
theorem Leg.allows_to {leg : Leg} (simple : l.Nodup) (fresh : leg.via ∉ leg.root :: l)
    (within : ∀ u ∈ leg.via :: l, u ∈ leg.nodes) : leg.Allows (l ++ [leg.via]) where
  simple := (List.perm_append_singleton ..).nodup_iff.2
    (List.nodup_cons.2 ⟨fun h => fresh (.tail _ h), simple⟩)
  within u hu := within u ((List.perm_append_singleton ..).mem_iff.1 hu)
  visits := by simp
  ends _ _ he e := fresh (e ▸ tail_mem_of_arcs he)

/-- Each route with a stop belongs to the block of one of its stops. -/
theorem blockOf_collects (route : T.Route l) (stop : l ≠ []) (plain : T.Within [])
    (symmetric : T.symmetric = true) (maximise : T.maximise = true) :
    ∃ v ∈ l, (blockOf T v).Collects T (sum l (T.reward ·)) := by
  by_cases regret : T.problem = .regret
  · simpa only [blockOf, if_pos regret] using regretBlock_collects route stop plain (.inl regret) _
  have ⟨v, on, farthest⟩ := exists_farthest (far T) stop
  have within : ∀ u ∈ l, u ∈ (clients T).filter (far T · ≤ far T v) := fun u hu =>
    List.mem_filter.2 ⟨mem_clients.2 (route.isStop u hu), decide_eq_true (farthest u hu)⟩
  have fits : along (T.dist · ·) T.start (l ++ T.finish.toList) ≤ T.limit := by
    have := route.budget (by cases p : T.problem <;> simp_all [Instance.maximise])
    rw [← length_eq_along, ← Task.path]
    omega
  refine ⟨v, on, ?_⟩
  simp only [blockOf, if_neg regret]
  generalize (clients T).filter _ = nodes at within
  split <;> rename_i t finish
  · exact Leg.Allows.collects (leg := ⟨T.start, v, nodes, T.reward, false⟩)
      ⟨route.nodup, within, on, nofun⟩ (by simpa [finish] using fits)
  · have ⟨_, notStart, notEnd⟩ := route.isStop v on
    obtain ⟨p, q, rfl⟩ := List.append_of_mem on
    have ⟨fresh, simple⟩ := List.nodup_cons.1 (List.perm_middle.nodup_iff.1 route.nodup)
    have ⟨before, after, _⟩ := List.nodup_append.1 simple
    rw [List.mem_append, not_or] at fresh
    rw [finish] at notEnd fits
    have first := Leg.allows_to (leg := ⟨T.start, v, nodes, T.reward, true⟩) before
      (by simp [notStart, fresh.1]) fun u hu => within u (by grind)
    have second := Leg.allows_to (leg := ⟨t, v, nodes, fun u => if u = v then 0 else T.reward u,
      true⟩) (q.reverse_perm.nodup_iff.2 after) (by grind) fun u hu => within u (by grind)
    have walks := Walks.cons (T := T) first (.cons second .nil)
    have gains : sum q (fun u => (if u = v then 0 else T.reward u : Nat)) = sum q (T.reward ·) :=
      sum_congr fun u hu => by rw [if_neg fun e : u = v => fresh.2 (e ▸ hu)]
    refine ⟨_, by simpa [sum_reverse, gains, Int.add_assoc] using walks, ?_⟩
    rw [along_reverse (a := v) (b := t) fun a b => by rw [Task.dist_comm symmetric]]
    simpa [along_append, Int.add_assoc] using fits

/-- No route collects more than the bound. -/
theorem proveBlocks_sound : Sound proveBlocks := by
  intro T proof bound plain symmetric h
  simp only [proveBlocks, bind_ok, need_ok, pure_ok] at h
  obtain ⟨_, maximise, _, -, most, blocks, rfl⟩ := h
  intro plan feasible
  obtain ⟨l, rfl⟩ := feasible.single (fun p => by simp [Instance.maximise, p] at maximise)
    (plain _ (by simp))
  have route := feasible.route l (.head _)
  have limits : most.Limits (sum l (T.reward ·)) := by
    by_cases stop : l = []
    · simp [stop, Ratio.Limits]
    have ⟨v, on, collects⟩ := blockOf_collects route stop plain symmetric maximise
    exact largest_sound blocks (mem_clients.2 (route.isStop v on)) collects
  have worth : T.worth [l] = T.endsReward + sum l (T.reward ·) := by
    have : ((l.map T.reward).sum : Nat) = sum l (T.reward ·) := by
      clear limits route feasible
      induction l <;> simp [*]
    cases p : T.problem <;> simp [Instance.maximise, p] at maximise <;> simp [Task.worth, p, this]
  rw [Instance.NoBetter, if_pos maximise, worth]
  exact Int.add_le_add_left
    (Int.le_ediv_of_mul_le (Int.natCast_pos.2 most.pos) (Int.mul_comm .. ▸ limits)) _

def blocks : Kind := kind "blocks" ["blocks"] proveBlocks proveBlocks_sound

end Certroute.Paper
