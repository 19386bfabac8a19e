import Checker.Cycle.Opening
import Checker.Cycle.RowsSound

/-! The opening keeps every edge of a solution, so an accepted proof leaves the model none. -/

namespace Certroute.Cycle

theorem shared_cons {k w : Nat} {left right : List (Nat × Nat)} (a b : Bool)
    (hl : ∀ p ∈ left, p.1 < k) (hr : ∀ p ∈ right, p.1 < k) :
    shared (if a then (k, w) :: left else left) (if b then (k, w) :: right else right) =
      (if a && b then w else 0) + shared left right := by
  cases a <;> cases b <;>
    simp only [Bool.false_eq_true, if_false, if_true, Bool.and_true, Bool.and_false, Nat.zero_add]
  · cases left with
    | nil => rw [shared, shared]
    | cons p left =>
      have lt := hl p List.mem_cons_self
      exact (shared.eq_3 ..).trans ((if_neg (Nat.ne_of_lt lt)).trans (if_neg (Nat.lt_asymm lt)))
  · cases right with
    | nil => cases left <;> rw [shared, shared]
    | cons p right =>
      have lt := hr p List.mem_cons_self
      exact (shared.eq_3 ..).trans ((if_neg (Nat.ne_of_gt lt)).trans (if_pos lt))
  · exact (shared.eq_3 ..).trans (if_pos rfl)

/-- The sum is well formed, and the paths satisfy it. -/
structure Opening.Holds (sum : Opening) (F : Frame) (paths : List (List Nat)) : Prop where
  visits : sum.visits.size = F.size
  tails : sum.tails.size = F.size
  heads : sum.heads.size = F.size
  sets : sum.sets.size = F.size
  older : ∀ v < F.size, ∀ p ∈ sum.sets.getD v [], p.1 < sum.count
  le : sumOf (F.visited paths) (sum.visits.getD · 0) + F.along paths sum.coef ≤ sum.rhs

variable {F : Frame} {paths : List (List Nat)} {sum : Opening} {reach : Option Reach}

theorem getD_replicate {α : Type} (n v : Nat) (a : α) : (Array.replicate n a).getD v a = a := by
  by_cases h : v < n <;> simp [h]

theorem Opening.zero_holds : (zero F.size).Holds F paths := by
  refine ⟨Array.size_replicate, Array.size_replicate, Array.size_replicate, Array.size_replicate,
    fun v _ p mem => ?_, ?_⟩
  · rw [zero, getD_replicate] at mem; cases mem
  · simp only [Frame.along, coef, zero, getD_replicate, shared, Int.natCast_zero, Int.zero_mul,
      Int.add_zero, sumOf_const, Int.mul_zero, Int.le_refl]

theorem Opening.Holds.coef_add (holds : sum.Holds F paths) {s : Shape F.size} {w : Int} {u v : Nat}
    (sign : 0 ≤ w ∨ s.both = 0 ∧ s.timed = false) (hu : u < F.size) (hv : v < F.size) (d : Int) :
    (sum.add s w).coef u v d = sum.coef u v d + w * s.coef u v d := by
  have both : (w.toNat * s.both : Nat) = w * s.both := by
    rcases sign with pos | zero
    · rw [Int.natCast_mul, Int.toNat_of_nonneg pos]
    · simp [zero.1]
  have price : ((sum.price + if s.timed then w.toNat else 0 : Nat) : Int) * d =
      sum.price * d + if s.timed then w * d else 0 := by
    cases timed : s.timed
    · simp
    · rw [if_pos rfl, if_pos rfl, Int.natCast_add, Int.add_mul,
        Int.toNat_of_nonneg (sign.resolve_right (by simp [timed]))]
  dsimp only [coef, add]
  rw [s.nodes.getD_scatter _ (holds.tails ▸ hu), s.nodes.getD_scatter _ (holds.heads ▸ hv),
    s.nodes.getD_scatter _ (holds.sets ▸ hu), s.nodes.getD_scatter _ (holds.sets ▸ hv),
    shared_cons _ _ (holds.older u hu) (holds.older v hv), price, Shape.coef]
  generalize w.toNat * s.both = extra at both
  generalize sum.tails.getD u 0 = a, sum.heads.getD v 0 = b, shared _ _ = c
  cases s.nodes.has u <;> cases s.nodes.has v <;> cases s.timed <;>
    simp only [Bool.false_eq_true, if_false, if_true, Bool.and_true, Bool.and_false, Int.mul_add,
      Int.mul_zero] <;> omega

theorem Opening.Holds.add (holds : sum.Holds F paths) (h : F.Solution paths) {s : Shape F.size}
    {w : Int} (meets : F.Meets paths s.visits s.coef)
    (sign : 0 ≤ w ∨ s.visits.equation = true ∧ s.both = 0 ∧ s.timed = false) :
    (sum.add s w).Holds F paths := by
  refine ⟨size_scatter.trans holds.visits, size_scatter.trans holds.tails,
    size_scatter.trans holds.heads, size_scatter.trans holds.sets, fun v lt p mem => ?_, ?_⟩
  · dsimp only [Opening.add] at mem
    rw [s.nodes.getD_scatter _ (holds.sets ▸ lt)] at mem
    have old mem := Nat.lt_succ_of_lt (holds.older v lt p mem)
    split at mem
    · exact (List.mem_cons.1 mem).elim (fun e => e ▸ Nat.lt_succ_self _) old
    · exact old mem
  have edges : F.along paths (sum.add s w).coef =
      F.along paths sum.coef + w * F.along paths s.coef := by
    unfold Frame.along
    rw [← sumOf_mul, ← sumOf_add]
    exact sumOf_congr fun e mem =>
      holds.coef_add (sign.imp_right (·.2)) (h.edge_lt mem).1 (h.edge_lt mem).2 _
  have nodes : sumOf (F.visited paths) ((sum.add s w).visits.getD · 0) =
      sumOf (F.visited paths) (sum.visits.getD · 0) + w * s.visits.lhs (F.visits paths) := by
    refine (sumOf_congr fun v mem => measure_scatter id (fun t : Nat × Int => w * t.2)
      (fun _ _ => rfl) (holds.visits ▸ h.visited_lt mem)).trans ?_
    rw [sumOf_add, sumOf_comm, Refutation.Row.lhs, ← sumOf_mul]
    refine congrArg _ (sumOf_congr fun t _ => ?_)
    simp only [eq_comm (a := t.1), sumOf_single (f := fun _ => w * t.2) h.visited_nodup]
    split <;> simp [Frame.visits, ‹_›]
  have row : w * (s.visits.lhs (F.visits paths) + F.along paths s.coef) ≤ w * s.visits.rhs :=
    sign.elim (Int.mul_le_mul_of_nonneg_left meets.1)
      fun e => Int.le_of_eq (congrArg _ (meets.2 e.1))
  have := holds.le
  rw [Int.mul_add] at row
  rw [edges, nodes]
  show _ ≤ sum.rhs + w * s.visits.rhs
  omega

/-- A sum of terms that are not positive only falls when it takes in more. -/
theorem sumOf_cover {α : Type} [DecidableEq α] {part all : List α} {f : α → Int}
    (nodup : part.Nodup) (neg : ∀ a, f a ≤ 0) (sub : ∀ a ∈ part, f a < 0 → a ∈ all) :
    sumOf all f ≤ sumOf part f := by
  refine Int.le_trans (b := sumOf all fun b => sumOf part fun a => if a = b then f a else 0)
    (sumOf_le fun b _ => ?_) ?_
  · have := neg b
    rw [sumOf_single nodup]; omega
  rw [sumOf_comm]
  refine sumOf_le fun a mem => ?_
  have nonneg b (_ : b ∈ all) : 0 ≤ -if a = b then f a else 0 := by have := neg a; omega
  by_cases lt : f a < 0
  · have := le_sumOf nonneg (sub a mem lt)
    rw [sumOf_neg, if_pos rfl] at this; omega
  · have := sumOf_nonneg nonneg
    rw [sumOf_neg] at this; omega

namespace Frame

theorem gather_sound {pairs : List Json} {whole : Opening} (h : F.Solution paths)
    (holds : sum.Holds F paths) (run : F.gather sum pairs = .ok whole) : whole.Holds F paths := by
  induction pairs generalizing sum with
  | nil => cases run; exact holds
  | cons pair pairs ih =>
    simp only [gather, bind_ok, need_ok] at run
    obtain ⟨_, -, _, -, s, named, w, -, _, sign, run⟩ := run
    exact ih (holds.add h (h.named named) sign) run

theorem keep_sound {edges kept nodes all} {e : Nat × Nat} (run : F.keep edges kept nodes = .ok all)
    (mem : e ∈ kept ∨ e ∈ nodes.flatMap edges) : e ∈ all := by
  induction nodes generalizing kept with
  | nil => cases run; simpa using mem
  | cons u nodes ih =>
    obtain ⟨_, -, run⟩ := bind_ok.1 run
    refine ih run ?_
    rwa [Array.mem_def, Array.toList_appendList, List.mem_append, ← Array.mem_def, or_assoc,
      ← List.mem_append]

theorem Solution.cheap (h : F.Solution paths) (c : ∀ r ∈ reach, F.Confines r) {e : Nat × Nat}
    (mem : e ∈ F.edges paths) {cap : Int} (le : sum.coef e.1 e.2 (F.length e.1 e.2) ≤ cap) :
    e ∈ (F.origins reach).flatMap
      (F.cheap reach sum (.of F.T.n (sum.heads.getD · 0) sum.price) cap) := by
  obtain ⟨origin, low, usable⟩ := h.usable c mem
  refine List.mem_flatMap.2 ⟨e.1, origin, List.mem_filterMap.2
    ⟨e.2, mem_near low (h.edge_lt mem).2 ?_, if_pos ⟨usable, le⟩⟩⟩
  unfold Opening.coef at le
  omega

/-- The positive coefficients of a solution's edges sum to at most the slack. -/
theorem Solution.le_slack (h : F.Solution paths) (c : ∀ r ∈ reach, F.Confines r)
    (holds : sum.Holds F paths) :
    (sumOf (F.edges paths) fun e => max (sum.coef e.1 e.2 (F.length e.1 e.2)) 0) ≤
      F.slack reach sum (.of F.T.n (sum.heads.getD · 0) sum.price) := by
  have edges := sumOf_cover (f := fun e => min (sum.coef e.1 e.2 (F.length e.1 e.2)) 0)
    h.edges_nodup (fun _ => Int.min_le_right ..)
    fun e mem neg => h.cheap (sum := sum) (cap := -1) c mem (by omega)
  have nodes : sumOf (List.range F.size)
      (fun v => if F.sure v then sum.visits.getD v 0 else min (sum.visits.getD v 0) 0) ≤
      sumOf (F.visited paths) (sum.visits.getD · 0) := by
    rw [← h.sum_visits]
    refine sumOf_le fun v mem => ?_
    by_cases visited : v ∈ F.visited paths
    · rw [visits, decide_eq_true visited, bit_true]; omega
    · rw [visits, decide_eq_false visited, bit_false,
        if_neg (mt (h.sure v (List.mem_range.1 mem)) visited)]
      omega
  have parts : F.along paths sum.coef =
      (sumOf (F.edges paths) fun e => max (sum.coef e.1 e.2 (F.length e.1 e.2)) 0) +
        sumOf (F.edges paths) fun e => min (sum.coef e.1 e.2 (F.length e.1 e.2)) 0 :=
    (sumOf_congr fun _ _ => by omega).trans sumOf_add
  have := holds.le
  rw [sumOf_flatMap] at edges
  unfold slack
  omega

theorem sieve_sound {opening result} (h : F.Solution paths) (c : ∀ r ∈ reach, F.Confines r)
    (run : F.sieve reach opening = .ok result) :
    ∃ kept, result = some kept ∧ ∀ e ∈ F.edges paths, e ∈ kept := by
  obtain ⟨sum, gathered, run⟩ := bind_ok.1 run
  have le := h.le_slack c (gather_sound h Opening.zero_holds gathered)
  have nonneg e (_ : e ∈ F.edges paths) := Int.le_max_right (sum.coef e.1 e.2 (F.length e.1 e.2)) 0
  dsimp only at run
  rw [if_neg (Int.not_lt.2 (Int.le_trans (sumOf_nonneg nonneg) le))] at run
  obtain ⟨kept, joined, rfl⟩ := map_ok.1 run
  exact ⟨kept, rfl, fun e mem => keep_sound joined <| .inr <| h.cheap c mem <|
    Int.le_trans (Int.le_max_left _ 0) (Int.le_trans (le_sumOf nonneg mem :) le)⟩

/-- **An accepted proof leaves the model no solution**, if its named rows are sound. -/
theorem refute_sound {opening rule steps u} (run : F.refute reach opening rule steps = .ok u)
    (c : ∀ r ∈ reach, F.Confines r) (h : F.Solution paths)
    (sound : ∀ name args form, rule name args = .ok form → form.Holds F paths) : False := by
  obtain ⟨_, sieved, run⟩ := bind_ok.1 run
  obtain ⟨kept, rfl, sub⟩ := sieve_sound h c sieved
  exact Refutation.refute_sound run (h.admitted sub sound)

end Frame
end Certroute.Cycle
