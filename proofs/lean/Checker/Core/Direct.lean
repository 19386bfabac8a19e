import Spec
import Checker.Core.Dijkstra
import Checker.Core.Distinct

/-!
# Direct trips where a road from the start is missing

Dijkstra's lengths are the least over all paths if no road improves on them, and each comes with a
path that has it.
-/

namespace Certroute

theorem mem_selections {via xs : List Nat} {k : Nat} (nodup : via.Nodup) (sub : ∀ v ∈ via, v ∈ xs)
    (short : via.length ≤ k) : via ∈ selections xs k := by
  induction via generalizing xs k with
  | nil => cases k <;> simp [selections]
  | cons v rest ih =>
    obtain _ | k := k
    · cases short
    rw [List.nodup_cons] at nodup
    refine .tail _ (List.mem_flatMap.2 ⟨v, sub v (.head _), List.mem_map_of_mem ?_⟩)
    refine ih nodup.2 (fun w mem => ?_) (Nat.le_of_succ_le_succ short)
    exact (List.mem_erase_of_ne fun same : w = v => nodup.1 (same ▸ mem)).2 (sub w (.tail _ mem))

namespace Instance
variable (I : Instance)

def drive : Move := fun u time v => (I.road u v).map (time + ·)

/-- Whether an arrival at `v` comes with a path of its length. -/
def attained (v : Nat) (known : Arrival) : Bool :=
  let via := known.before.reverse.tail
  distinct via && via.all (fun w => w < I.n ∧ w ≠ I.start ∧ w ≠ v) &&
    I.pathLength (I.start :: via ++ [v]) == some known.time

/-- The direct trips, if the tests confirm them. -/
def directs? : Option (Array Nat) :=
  let missing := I.nodes.filter fun v => (I.road I.start v).isNone
  let best := if missing = [] then #[] else dijkstra I.n I.drive I.start 0
  if missing = [] ∨ (Closed I.n I.drive I.start 0 best ∧
      ∀ v ∈ missing, ∀ known ∈ best.getD v none, I.attained v known) then
    some <| Array.ofFn (n := I.n) fun v =>
      (I.road I.start v).getD (((best.getD v none).map (·.time)).getD 0)
  else none

variable {I} {best : Array (Option Arrival)}

theorem lt_of_road {u v d : Nat} (h : I.road u v = some d) : u < I.n ∧ v < I.n :=
  Decidable.by_contra fun out => by rw [road, if_neg out] at h; cases h

/-- Closed arrivals are no later than any path. -/
theorem by_pathLength (closed : Closed I.n I.drive I.start 0 best) {u v time d : Nat}
    {via : List Nat} (h : By best u time) (path : I.pathLength (u :: via ++ [v]) = some d) :
    By best v (time + d) := by
  have step {u v time d} (h : By best u time) (road : I.road u v = some d) :
      By best v (time + d) := by
    obtain ⟨known, mem, le⟩ := h
    have lt := lt_of_road road
    exact (closed.2 u (List.mem_range.2 lt.1) known mem v (List.mem_range.2 lt.2) (known.time + d)
      (by simp [drive, road])).mono (by omega)
  induction via generalizing u time d with
  | nil => exact step h (by simpa [pathLength] using path)
  | cons w via ih =>
    simp only [List.cons_append, pathLength, Option.bind_eq_bind, Option.bind_eq_some_iff] at path
    obtain ⟨a, road, b, rest, sum⟩ := path
    cases sum
    exact Nat.add_assoc .. ▸ ih (step h road) rest

theorem direct_of_closed (closed : Closed I.n I.drive I.start 0 best) {v : Nat}
    (missing : I.road I.start v = none)
    (attained : ∀ known ∈ best.getD v none, I.attained v known) :
    I.direct v = ((best.getD v none).map (·.time)).getD 0 := by
  simp only [direct, missing]
  congr 1
  cases found : best.getD v none with
  | none =>
    refine List.min?_eq_none_iff.2 (List.eq_nil_iff_forall_not_mem.2 fun d mem => ?_)
    obtain ⟨via, -, path⟩ := List.mem_filterMap.1 mem
    obtain ⟨_, mem, -⟩ := by_pathLength closed closed.1 path
    rw [found] at mem; cases mem
  | some known =>
    have h := attained known found
    simp only [Instance.attained, Bool.and_eq_true, List.all_eq_true, decide_eq_true_eq,
      beq_iff_eq] at h
    obtain ⟨⟨nodup, inner⟩, path⟩ := h
    replace nodup := nodup_of_distinct nodup
    refine List.min?_eq_some_iff.2 ⟨List.mem_filterMap.2 ⟨_, ?_, path⟩, fun d mem => ?_⟩
    · refine mem_selections nodup (fun w mem => ?_) ?_
      · obtain ⟨lt, first, last⟩ := inner w mem
        exact (List.mem_erase_of_ne last).2 ((List.mem_erase_of_ne first).2 (List.mem_range.2 lt))
      · exact List.length_range (n := I.n) ▸
          nodup.length_le_of_subset fun w mem => List.mem_range.2 (inner w mem).1
    · obtain ⟨via, -, path⟩ := List.mem_filterMap.1 mem
      obtain ⟨_, mem, le⟩ := by_pathLength closed closed.1 path
      rw [found] at mem; cases mem
      simpa using le

theorem directs?_eq {directs : Array Nat} (h : I.directs? = some directs) (v : Nat)
    (lt : v < I.n) : directs.getD v 0 = I.direct v := by
  unfold directs? at h
  extract_lets missing best at h
  obtain ⟨tested, h⟩ := Option.ite_none_right_eq_some.1 h
  cases h
  rw [Array.getD_eq_getD_getElem?, Array.getElem?_ofFn, dif_pos lt, Option.getD_some]
  cases road : I.road I.start v with
  | some d => simp only [direct, road, Option.getD_some]
  | none =>
    have mem : v ∈ missing := List.mem_filter.2 ⟨List.mem_range.2 lt, by rw [road]; rfl⟩
    obtain ⟨closed, attained⟩ := tested.resolve_left (List.ne_nil_of_mem mem)
    exact (direct_of_closed closed road (attained v mem)).symm

end Instance
end Certroute
