import Checker.Core.Refutation.Sums

/-! The arcs of a path, and how they meet nodes and cross borders. -/

namespace Certroute.Cycle

/-- The arcs of the path from `u` to `t` by way of these stops. -/
def hops (u t : Nat) : List Nat → List (Nat × Nat)
  | [] => [(u, t)]
  | v :: stops => (u, v) :: hops v t stops

variable {u t v : Nat} {stops : List Nat} {a : Nat × Nat}

theorem sum_tails (f : Nat → Int) : sumOf (hops u t stops) (f ·.1) = f u + sumOf stops f := by
  induction stops generalizing u <;> simp [hops, *]

theorem sum_heads (f : Nat → Int) : sumOf (hops u t stops) (f ·.2) = sumOf stops f + f t := by
  induction stops generalizing u <;> simp [hops, Int.add_assoc, *]

theorem tail_mem (h : a ∈ hops u t stops) : a.1 = u ∨ a.1 ∈ stops := by
  induction stops generalizing u with
  | nil => simp_all [hops]
  | cons v stops ih =>
    rcases List.mem_cons.1 h with rfl | h
    · exact .inl rfl
    · exact .inr (List.mem_cons.2 (ih h))

theorem head_mem (h : a ∈ hops u t stops) : a.2 = t ∨ a.2 ∈ stops := by
  induction stops generalizing u with
  | nil => simp_all [hops]
  | cons v stops ih =>
    rcases List.mem_cons.1 h with rfl | h
    · exact .inr List.mem_cons_self
    · exact (ih h).imp_right (List.mem_cons_of_mem _)

/-- If there is a stop, every arc meets one. -/
theorem meets_stop (h : a ∈ hops u t stops) (busy : stops ≠ []) : a.1 ∈ stops ∨ a.2 ∈ stops := by
  obtain ⟨v, stops, rfl⟩ := List.exists_cons_of_ne_nil busy
  rcases List.mem_cons.1 h with rfl | h
  · exact .inr List.mem_cons_self
  · exact .inl (List.mem_cons.2 (tail_mem h))

/-- 1 if the set `S` parts `u` from `v`. -/
def cross (S : Nat → Bool) (u v : Nat) : Int := bit (S u != S v)

theorem cross_comm (S : Nat → Bool) (u v : Nat) : cross S u v = cross S v u := by
  rw [cross, cross, bne_comm]

theorem cross_triangle (S : Nat → Bool) (u v t : Nat) :
    cross S u t ≤ cross S u v + cross S v t := by
  unfold cross; cases S u <;> cases S v <;> cases S t <;> decide

theorem cross_ends (S : Nat → Bool) :
    cross S u t ≤ sumOf (hops u t stops) fun a => cross S a.1 a.2 := by
  induction stops generalizing u with
  | nil => simp [hops]
  | cons v stops ih => exact Int.le_trans (cross_triangle S u v t) (Int.add_le_add_left ih _)

/-- A path crosses a border on its way to a stop, and again on its way on. -/
theorem cross_via (S : Nat → Bool) (mem : v ∈ stops) :
    cross S u v + cross S v t ≤ sumOf (hops u t stops) fun a => cross S a.1 a.2 := by
  induction stops generalizing u with
  | nil => cases mem
  | cons w stops ih =>
    rcases List.mem_cons.1 mem with rfl | mem
    · exact Int.add_le_add_left (cross_ends S) _
    · have := ih (u := w) mem
      have := cross_triangle S u w v
      simp only [hops, sumOf_cons]; omega

/-- Two arcs do not join the same two nodes. -/
def Apart (a b : Nat × Nat) : Prop := ¬(a.1 = b.1 ∧ a.2 = b.2) ∧ ¬(a.1 = b.2 ∧ a.2 = b.1)

/-- A path, or a cycle of three nodes or more, has no loop and takes no edge twice. -/
theorem hops_simple (nodup : (u :: stops).Nodup) (out : t ∉ stops)
    (long : u = t → 2 ≤ stops.length) :
    (∀ a ∈ hops u t stops, a.1 ≠ a.2) ∧ (hops u t stops).Pairwise Apart := by
  induction stops generalizing u with
  | nil => simpa [hops] using long
  | cons v stops ih =>
    obtain ⟨fresh, once⟩ := List.nodup_cons.1 nodup
    rw [List.mem_cons, not_or] at out fresh
    have rest := ih once out.2 fun e => absurd e.symm out.1
    refine ⟨List.forall_mem_cons.2 ⟨fresh.1, rest.1⟩, .cons (fun b mem => ⟨?_, ?_⟩) rest.2⟩
    · rintro ⟨rfl, -⟩
      exact (tail_mem mem).elim fresh.1 fresh.2
    · rintro ⟨rfl, rfl⟩
      have := long ((head_mem mem).resolve_right fresh.2)
      exact (meets_stop mem (by rintro rfl; simp at this)).elim (List.nodup_cons.1 once).1 fresh.2

end Certroute.Cycle
