/-!
# Dijkstra's search

It finds the shortest ways and the legs. A proof needs only that no label is too great, so the
theorems say that no arc improves on the result.
-/

namespace Certroute.Fleet.Legs

/-- The least length found so far to each node, and the nodes whose arcs are yet to be tried. -/
structure Search where
  least : Array (Option Nat)
  waiting : List Nat

/-- The node `v` has a label of at most `most`. -/
def Within (least : Array (Option Nat)) (v most : Nat) : Prop :=
  ∃ length, least.getD v none = some length ∧ length ≤ most

namespace Search
variable (arcs : Nat → List (Nat × Nat)) (through : Nat → Bool) (fits : Nat → Nat → Bool)

/-- Offer the node `w` a path of this length. -/
@[inline] def offer (s : Search) (w length : Nat) : Search :=
  if h : w < s.least.size ∧ fits w length then
    match s.least[w] with
    | none => ⟨s.least.set w (some length), if through w then w :: s.waiting else s.waiting⟩
    | some old => if length < old then ⟨s.least.set w (some length), s.waiting⟩ else s
  else s

/-- Try the arcs of the nearest waiting node, until none waits. -/
@[specialize] def loop : (fuel : Nat) → Search → Search
  | 0, s => s
  | fuel + 1, s =>
    if h : s.waiting = [] then s else
    let v := s.waiting.minOn (fun v => (s.least.getD v none).getD 0) h
    let base := (s.least.getD v none).getD 0
    loop fuel <| (arcs v).foldl (fun s arc => offer through fits s arc.2 (base + arc.1))
      ⟨s.least, s.waiting.erase v⟩

/-- The least length of a path from `origin` to each node below `size`. An arc is its length and
its head. A path goes on only `through` some nodes, and its length must fit each that it reaches. -/
@[inline] def run (size origin : Nat) : Array (Option Nat) :=
  (loop arcs through fits (size + 1)
    ⟨(Array.replicate size none).setIfInBounds origin (some 0), [origin]⟩).least

/-- The nodes that are done lie within `base`, and the waiting ones beyond. The arcs of the former
have been tried, but for `todo`. Each round uses up one of `fuel`. -/
structure Invariant (size origin fuel base : Nat) (todo : List (Nat × Nat)) (s : Search) :
    Prop where
  sized : s.least.size = size
  first : s.least.getD origin none = some 0
  enough : s.least.count none + s.waiting.length ≤ fuel
  beyond : ∀ w ∈ s.waiting, base ≤ (s.least.getD w none).getD 0
  done : ∀ v a, s.least.getD v none = some a → through v → v ∉ s.waiting →
    a ≤ base ∧ ∀ arc ∈ arcs v, arc.2 < size → fits arc.2 (a + arc.1) →
      Within s.least arc.2 (a + arc.1) ∨ a = base ∧ arc ∈ todo

variable {arcs through fits} {size origin fuel base : Nat} {todo : List (Nat × Nat)} {s : Search}

/-- An arc is tried, and changes nothing. -/
private theorem Invariant.keep {arc}
    (h : Invariant arcs through fits size origin fuel base (arc :: todo) s)
    (known : arc.2 < size → fits arc.2 (base + arc.1) → Within s.least arc.2 (base + arc.1)) :
    Invariant arcs through fits size origin fuel base todo s := by
  refine { h with done := fun v a label on gone => ?_ }
  obtain ⟨le, tried⟩ := h.done v a label on gone
  refine ⟨le, fun other mem lt fit => ?_⟩
  rcases tried other mem lt fit with within | ⟨rfl, mem⟩
  · exact .inl within
  · rcases List.mem_cons.1 mem with rfl | mem
    · exact .inl (known lt fit)
    · exact .inr ⟨rfl, mem⟩

/-- A node gets a first label, or a smaller one. -/
private theorem Invariant.lower {w length : Nat} {waiting : List Nat}
    (h : Invariant arcs through fits size origin fuel base todo s) (lt : w < s.least.size)
    (far : base ≤ length) (better : ∀ old, s.least.getD w none = some old → length < old)
    (more : s.waiting ⊆ waiting) (few : waiting ⊆ w :: s.waiting)
    (waits : s.least.getD w none = none → through w → w ∈ waiting)
    (enough : (s.least.set w (some length)).count none + waiting.length ≤ fuel) :
    Invariant arcs through fits size origin fuel base todo
      ⟨s.least.set w (some length), waiting⟩ := by
  have get v : (s.least.set w (some length)).getD v none =
      if w = v then some length else s.least.getD v none := by
    simp only [Array.getD_eq_getD_getElem?, Array.getElem?_set]; split <;> rfl
  refine ⟨by simpa using h.sized, ?_, enough, fun v mem => ?_, fun v a label on gone => ?_⟩
  · rw [get, if_neg, h.first]
    rintro rfl
    exact absurd (better 0 h.first) (Nat.not_lt_zero _)
  · rw [get]; split
    · exact far
    · next ne => exact h.beyond v ((List.mem_cons.1 (few mem)).resolve_left (Ne.symm ne))
  · rw [get] at label; split at label
    · subst v
      cases old : s.least.getD w none with
      | none => exact absurd (waits old on) gone
      | some b => have := (h.done w b old on (mt (more ·) gone)).1; have := better b old; omega
    · obtain ⟨le, tried⟩ := h.done v a label on (mt (more ·) gone)
      refine ⟨le, fun arc mem lt fit => (tried arc mem lt fit).imp_left fun ⟨b, old, le⟩ => ?_⟩
      rw [Within, get]; split
      · next same => exact ⟨_, rfl, by have := better b (same ▸ old); omega⟩
      · exact ⟨b, old, le⟩

private theorem Invariant.offer {arc}
    (h : Invariant arcs through fits size origin fuel base (arc :: todo) s) :
    Invariant arcs through fits size origin fuel base todo
      (offer through fits s arc.2 (base + arc.1)) := by
  have enough := h.enough
  unfold Search.offer; split
  · next ok =>
    have get : s.least.getD arc.2 none = s.least[arc.2] := by simp [ok.1]
    have new : Within (s.least.set arc.2 (some (base + arc.1))) arc.2 (base + arc.1) :=
      ⟨_, by simp [ok.1], Nat.le_refl _⟩
    split
    · next old =>
      have := Array.count_pos_iff.2 (old ▸ Array.getElem_mem ok.1)
      refine (h.lower ok.1 (Nat.le_add_right ..) (by simp [get, old]) ?_ ?_ ?_ ?_).keep
        fun _ _ => new
      · split <;> simp
      · split <;> simp
      · intro _ on; simp [on]
      · rw [Array.count_set, old]
        cases through arc.2 <;> simp <;> omega
    · next b old =>
      split
      · next lt =>
        refine (h.lower ok.1 (Nat.le_add_right ..) ?_ (List.Subset.refl _) (by simp) ?_ ?_).keep
          fun _ _ => new
        · rw [get, old]; rintro _ ⟨⟩; exact lt
        · rw [get, old]; nofun
        · simpa [Array.count_set, old] using enough
      · exact h.keep fun _ _ => ⟨b, get.trans old, by omega⟩
  · next no => exact h.keep fun lt fit => absurd ⟨h.sized ▸ lt, fit⟩ no

private theorem Invariant.offers (h : Invariant arcs through fits size origin fuel base todo s) :
    Invariant arcs through fits size origin fuel base []
      (todo.foldl (fun s arc => Search.offer through fits s arc.2 (base + arc.1)) s) := by
  induction todo generalizing s with
  | nil => exact h
  | cons arc todo ih => exact ih h.offer

private theorem Invariant.loop (h : Invariant arcs through fits size origin fuel base [] s) :
    (loop arcs through fits fuel s).waiting = [] ∧ ∃ left last,
      Invariant arcs through fits size origin left last [] (loop arcs through fits fuel s) := by
  induction fuel generalizing s base with
  | zero => exact ⟨List.eq_nil_of_length_eq_zero (Nat.eq_zero_of_add_eq_zero_left
      (Nat.le_zero.1 h.enough)), _, _, h⟩
  | succ fuel ih =>
    unfold Search.loop; split
    · next empty => exact ⟨empty, _, _, h⟩
    next some =>
    have mem := List.minOn_mem (f := fun v => (s.least.getD v none).getD 0) (h := some)
    have nearest w (hw : w ∈ s.waiting) :
        (s.least.getD (s.waiting.minOn (fun v => (s.least.getD v none).getD 0) some) none).getD 0
          ≤ (s.least.getD w none).getD 0 :=
      List.apply_minOn_le_of_mem (f := fun v => (s.least.getD v none).getD 0) hw
    generalize s.waiting.minOn (fun v => (s.least.getD v none).getD 0) some = u at mem nearest
    refine ih (Invariant.offers ⟨h.sized, h.first, ?_, ?_, fun v a label on gone => ?_⟩)
    · have := h.enough; have := List.length_pos_of_mem mem
      simp only [List.length_erase_of_mem mem]; omega
    · exact fun w hw => nearest w (List.mem_of_mem_erase hw)
    · by_cases same : v = u
      · subst same
        have : a = (s.least.getD v none).getD 0 := (congrArg (·.getD 0) label).symm
        exact ⟨Nat.le_of_eq this, fun arc mem _ _ => .inr ⟨this, mem⟩⟩
      · obtain ⟨le, tried⟩ := h.done v a label on (mt (List.mem_erase_of_ne same).2 gone)
        exact ⟨Nat.le_trans le (h.beyond u mem), fun arc mem lt fit =>
          .inl ((tried arc mem lt fit).resolve_right (nomatch ·.2))⟩

/-- The origin has the label 0, and no arc that a path may take improves a label. -/
theorem run_closed (arcs through fits) (lt : origin < size) :
    (run arcs through fits size origin).getD origin none = some 0 ∧
    ∀ v a, (run arcs through fits size origin).getD v none = some a → through v →
      ∀ arc ∈ arcs v, arc.2 < size → fits arc.2 (a + arc.1) →
        Within (run arcs through fits size origin) arc.2 (a + arc.1) := by
  have start : Invariant arcs through fits size origin (size + 1) 0 []
      ⟨(Array.replicate size none).setIfInBounds origin (some 0), [origin]⟩ := by
    refine ⟨by simp, by simp [lt], ?_, by simp, fun v a label _ gone => ?_⟩
    · exact Nat.succ_le_succ (Nat.le_trans Array.count_le_size (by simp))
    · have ne : origin ≠ v := fun same => gone (by simp [same])
      by_cases inside : v < size <;> simp [ne, inside] at label
  obtain ⟨empty, _, _, h⟩ := start.loop
  exact ⟨h.first, fun v a label on arc mem lt fit =>
    ((h.done v a label on (by simp [empty])).2 arc mem lt fit).resolve_right (nomatch ·.2)⟩

end Search
end Certroute.Fleet.Legs
