import Std.Data.HashMap.Lemmas

/-!
# Tables that only save time

A function whose values are stored, and a list split by a key.
-/

namespace Certroute.Fleet

variable {α : Type}

/-- A function on numbers, with its first values in a table. -/
structure Memo (α : Type) where
  table : Array α
  rule : Nat → α

def Memo.of (n : Nat) (rule : Nat → α) : Memo α := ⟨Array.ofFn (n := n) (rule ·), rule⟩

@[inline] def Memo.get (m : Memo α) (i : Nat) : α :=
  if h : i < m.table.size then m.table[i] else m.rule i

@[simp] theorem Memo.get_of (n : Nat) (rule : Nat → α) (i : Nat) :
    (Memo.of n rule).get i = rule i := by
  unfold get of
  split <;> simp

/-- The members of a list, by their keys. -/
@[specialize] def group (key : α → Nat) (xs : List α) : Std.HashMap Nat (List α) :=
  xs.foldl (fun m x => m.insert (key x) (x :: m.getD (key x) [])) ∅

/-- What no step of a fold spoils holds at the end, if it held at first or a step brings it. -/
theorem foldl_keeps {σ : Type} {f : σ → α → σ} {P : σ → Prop} (keeps : ∀ s x, P s → P (f s x))
    {xs : List α} {s : σ} (h : P s ∨ ∃ x ∈ xs, ∀ s, P (f s x)) : P (xs.foldl f s) := by
  induction xs generalizing s with
  | nil => simpa using h
  | cons y ys ih =>
    rcases h with h | ⟨x, hx, h⟩
    · exact ih (.inl (keeps _ _ h))
    · rcases List.mem_cons.1 hx with rfl | hx
      · exact ih (.inl (h _))
      · exact ih (.inr ⟨x, hx, h⟩)

theorem mem_group (key : α → Nat) {xs : List α} {x : α} (h : x ∈ xs) :
    x ∈ (group key xs).getD (key x) [] := by
  refine foldl_keeps (P := fun m : Std.HashMap Nat (List α) => x ∈ m.getD (key x) []) ?_
    (.inr ⟨x, h, by simp⟩)
  intro m y hm
  rw [Std.HashMap.getD_insert]
  split <;> simp_all

end Certroute.Fleet
