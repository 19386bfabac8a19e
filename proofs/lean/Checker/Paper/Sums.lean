/-! Sums over a list, and over the arcs of a path. -/

namespace Certroute.Paper

variable {α β : Type}

/-- The sum of `f` over `l`. -/
def sum (l : List α) (f : α → Int) : Int := (l.map f).sum

/-- A sum of natural numbers, for the inner loops: they stay unboxed up to 63 bits. -/
@[inline] def total (l : List α) (f : α → Nat) : Nat := l.foldl (fun s x => s + f x) 0

section
variable {l L : List α} {f g : α → Int} {x : α} {k : Int}

@[simp] theorem sum_nil : sum [] f = 0 := rfl

@[simp] theorem sum_cons : sum (x :: l) f = f x + sum l f := rfl

@[simp] theorem sum_append : sum (l ++ L) f = sum l f + sum L f := by simp [sum]

theorem sum_reverse : sum l.reverse f = sum l f := by simp [sum]

theorem sum_flatten {ls : List (List α)} : sum ls.flatten f = sum ls (sum · f) := by
  induction ls <;> simp [*]

theorem total_eq (l : List α) (f : α → Nat) : (total l f : Int) = sum l fun x => f x := by
  suffices ∀ s : Nat, (l.foldl (fun s x => s + f x) s : Nat) = s + sum l fun x => f x by
    simpa [total] using this 0
  induction l with
  | nil => simp
  | cons x l ih => intro s; rw [List.foldl_cons, ih, sum_cons]; omega

theorem sum_le (h : ∀ x ∈ l, f x ≤ g x) : sum l f ≤ sum l g := by
  induction l with
  | nil => exact Int.le_refl _
  | cons x l ih => exact Int.add_le_add (h x (.head _)) (ih fun y hy => h y (.tail _ hy))

theorem sum_congr (h : ∀ x ∈ l, f x = g x) : sum l f = sum l g :=
  congrArg List.sum (List.map_congr_left h)

@[simp] theorem sum_zero : sum l (fun _ => 0) = 0 := by induction l <;> simp [*]

theorem sum_nonneg (h : ∀ x, 0 ≤ f x) : 0 ≤ sum l f := by
  simpa using sum_le (l := l) fun x _ => h x

theorem sum_add : sum l (fun x => f x + g x) = sum l f + sum l g := by
  induction l <;> simp only [sum_nil, sum_cons] <;> omega

theorem sum_sub : sum l (fun x => f x - g x) = sum l f - sum l g := by
  induction l <;> simp only [sum_nil, sum_cons] <;> omega

theorem sum_mul : sum l (fun x => k * f x) = k * sum l f := by
  induction l <;> simp [Int.mul_add, *]

theorem sum_comm {m : List β} {f : α → β → Int} :
    sum l (fun x => sum m (f x)) = sum m fun y => sum l (f · y) := by
  induction l <;> simp [sum_add, *]

theorem sum_filter {p : α → Bool} : sum (l.filter p) f = sum l fun x => if p x then f x else 0 := by
  induction l with
  | nil => rfl
  | cons x l ih => by_cases h : p x <;> simp [h, ih]

theorem sum_single [DecidableEq α] (h : l.Nodup) (v : α) (k : Int) :
    sum l (fun x => if v = x then k else 0) = if v ∈ l then k else 0 := by
  induction l with
  | nil => rfl
  | cons x l ih =>
    have ⟨fresh, h⟩ := List.nodup_cons.1 h
    rw [sum_cons, ih h]
    by_cases e : v = x <;> simp [e, fresh]

/-- A list without repeats sums to no more than any list that has its entries. -/
theorem sum_subset (h : l.Nodup) (sub : ∀ x ∈ l, x ∈ L) (pos : ∀ x, 0 ≤ f x) :
    sum l f ≤ sum L f := by
  induction l generalizing L with
  | nil => exact sum_nonneg pos
  | cons x l ih =>
    have ⟨fresh, h⟩ := List.nodup_cons.1 h
    obtain ⟨s, t, rfl⟩ := List.append_of_mem (sub x (.head _))
    have := ih (L := s ++ t) h fun y hy => by
      have ne : y ≠ x := fun e => fresh (e ▸ hy)
      simpa [ne] using sub y (.tail _ hy)
    simp only [sum_append, sum_cons] at *
    omega

theorem le_sum (h : x ∈ l) (pos : ∀ x, 0 ≤ f x) : f x ≤ sum l f := by
  simpa using sum_subset (l := [x]) (by simp) (by simpa using h) pos

theorem sum_perm (h : l.Perm L) : sum l f = sum L f := by
  induction h with
  | nil => rfl
  | cons | swap => simp only [sum_cons]; omega
  | trans _ _ a b => exact a.trans b

theorem sum_le_length (h : ∀ x ∈ l, f x ≤ k) : sum l f ≤ l.length * k := by
  induction l with
  | nil => simp
  | cons x l ih =>
    have := Int.add_le_add (h x (.head _)) (ih fun y hy => h y (.tail _ hy))
    simp only [sum_cons, List.length_cons, Int.natCast_succ, Int.add_mul]
    omega

end

/-- The arcs of the path that begins at `a` and then visits `l`. -/
def arcs (a : Nat) (l : List Nat) : List (Nat × Nat) := (a :: l).zip l

/-- The sum of `f` over the arcs of that path. -/
def along (f : Nat → Nat → Int) (a : Nat) (l : List Nat) : Int :=
  sum (arcs a l) fun e => f e.1 e.2

section
variable {f g : Nat → Nat → Int} {a b : Nat} {l : List Nat} {e : Nat × Nat} {k : Int}

@[simp] theorem along_nil : along f a [] = 0 := rfl

@[simp] theorem along_cons : along f a (b :: l) = f a b + along f b l := rfl

theorem mem_arcs (h : e ∈ arcs a l) : e.1 ∈ a :: l ∧ e.2 ∈ l := List.of_mem_zip h

theorem along_nonneg (h : ∀ a b, 0 ≤ f a b) : 0 ≤ along f a l := sum_nonneg fun _ => h _ _

theorem along_add : along (fun a b => f a b + g a b) a l = along f a l + along g a l := sum_add

theorem along_mul : along (fun a b => k * f a b) a l = k * along f a l := sum_mul

theorem along_le (h : ∀ e ∈ arcs a l, f e.1 e.2 ≤ g e.1 e.2) : along f a l ≤ along g a l :=
  sum_le h

theorem along_heads (f : Nat → Int) : along (fun _ b => f b) a l = sum l f := by
  induction l generalizing a <;> simp [*]

theorem along_potential (p : Nat → Int) :
    along (fun a b => p b - p a) a l = p (l.getLastD a) - p a := by
  induction l generalizing a with
  | nil => simp
  | cons b l ih => rw [along_cons, ih, List.getLastD_cons]; omega

theorem along_append {m : List Nat} :
    along f a (l ++ m) = along f a l + along f (l.getLastD a) m := by
  induction l generalizing a with
  | nil => simp
  | cons b l ih => rw [List.cons_append, along_cons, along_cons, ih, List.getLastD_cons]; omega

theorem along_reverse (symm : ∀ a b, f a b = f b a) :
    along f b (l.reverse ++ [a]) = along f a (l ++ [b]) := by
  induction l generalizing a with
  | nil => simp [symm a b]
  | cons x l ih =>
    rw [List.reverse_cons, along_append, ih, List.getLastD_concat, List.cons_append]
    simp only [along_cons, along_nil, symm x a]
    omega

theorem arcs_ne (simple : l.Nodup) (leaves : l.head? ≠ some a) (h : e ∈ arcs a l) : e.1 ≠ e.2 := by
  induction l generalizing a with
  | nil => cases h
  | cons b l ih =>
    have ⟨fresh, simple⟩ := List.nodup_cons.1 simple
    rcases List.mem_cons.1 h with rfl | h
    · exact fun e => leaves (congrArg some e.symm)
    · exact ih simple (fun e => fresh (List.mem_of_head? e)) h

theorem tail_mem_of_arcs (h : e ∈ arcs a (l ++ [b])) : e.1 ∈ a :: l := by
  induction l generalizing a with
  | nil => simp [List.mem_singleton.1 h]
  | cons x l ih =>
    rcases List.mem_cons.1 h with rfl | h
    · exact .head _
    · exact .tail _ (ih h)

/-- A path that enters no node twice takes no arc twice. -/
theorem along_le_all {tails heads : List Nat} (simple : l.Nodup) (hh : ∀ b ∈ l, b ∈ heads)
    (ht : ∀ e ∈ arcs a l, e.1 ∈ tails) (pos : ∀ a b, 0 ≤ f a b) :
    along f a l ≤ sum heads fun b => sum tails (f · b) := by
  refine Int.le_trans ?_ (sum_subset simple hh fun b => sum_nonneg (pos · b))
  rw [← along_heads (a := a)]
  exact along_le fun e he => le_sum (f := (f · e.2)) (ht e he) (pos · _)

end

end Certroute.Paper
