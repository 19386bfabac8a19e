import Std.Data.HashSet.Lemmas

/-! # A test for repeats, in linear time -/

namespace Certroute
variable {α : Type} [BEq α] [Hashable α]

/-- Whether no entry comes twice, or is `seen` already. -/
@[specialize] def distinct (entries : List α) (seen : Std.HashSet α := {}) : Bool :=
  match entries with
  | [] => true
  | x :: rest => !seen.contains x && distinct rest (seen.insert x)

theorem nodup_of_distinct [LawfulBEq α] {entries : List α} {seen : Std.HashSet α}
    (h : distinct entries seen = true) : entries.Nodup := by
  suffices entries.Nodup ∧ ∀ x ∈ entries, seen.contains x = false from this.1
  induction entries generalizing seen with
  | nil => simp
  | cons x rest ih =>
    simp only [distinct, Bool.and_eq_true, Bool.not_eq_true'] at h
    obtain ⟨nodup, fresh⟩ := ih h.2
    simp only [Std.HashSet.contains_insert, Bool.or_eq_false_iff, beq_eq_false_iff_ne] at fresh
    exact ⟨List.nodup_cons.2 ⟨fun mem => (fresh x mem).1 rfl, nodup⟩,
      List.forall_mem_cons.2 ⟨h.1, fun y mem => (fresh y mem).2⟩⟩

end Certroute
