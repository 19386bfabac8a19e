/-!
# Labels, and a heap of them

A forward pass counts a label's *time* as its delay, and a backward pass as the horizon less the
greatest delay that it allows. Either way less is better. A gain is stored with a large base added,
because a `Nat` fits a machine word up to 2⁶³ and an `Int` only up to 2³¹.
-/

namespace Certroute.Fleet

/-- A walk as it arrives at `stop`, which does not count yet in its load, gain and memory. -/
structure Label where
  stop : Nat
  time : Nat
  /-- Breaks ties in the order of the work. -/
  rank : Nat
  load : Nat
  gain : Nat
  /-- The stops that it recalls, in rising order. -/
  stops : List Nat
  /-- The tolls of which it recalls a stop, in rising order. -/
  marks : List Nat

/-- The first label serves wherever the second does. -/
structure Label.Beats (a b : Label) : Prop where
  stop : a.stop = b.stop
  time : a.time ≤ b.time
  load : a.load ≤ b.load
  gain : b.gain ≤ a.gain
  stops : a.stops ⊆ b.stops
  marks : a.marks ⊆ b.marks

theorem Label.Beats.rfl {a : Label} : a.Beats a := by
  constructor <;> simp

theorem Label.Beats.trans {a b c : Label} (h : a.Beats b) (k : b.Beats c) : a.Beats c :=
  ⟨h.stop.trans k.stop, Nat.le_trans h.time k.time, Nat.le_trans h.load k.load,
    Nat.le_trans k.gain h.gain, h.stops.trans k.stops, h.marks.trans k.marks⟩

/-- Whether `guess` is the place of a label in `labels` that beats `b`. -/
@[inline] def beaten (labels : Array Label) (guess : Nat) (b : Label) : Bool :=
  if h : guess < labels.size then
    let a := labels[guess]
    a.stop == b.stop && a.time ≤ b.time && a.load ≤ b.load && b.gain ≤ a.gain &&
      a.stops.isSublist b.stops && a.marks.isSublist b.marks
  else false

theorem beaten_sound {labels : Array Label} {guess : Nat} {b : Label}
    (h : beaten labels guess b = true) : ∃ a ∈ labels, a.Beats b := by
  unfold beaten at h
  split at h
  · simp only [Bool.and_eq_true, beq_iff_eq, decide_eq_true_eq, List.isSublist_iff_sublist] at h
    obtain ⟨⟨⟨⟨⟨h1, h2⟩, h3⟩, h4⟩, h5⟩, h6⟩ := h
    exact ⟨_, Array.getElem_mem _, h1, h2, h3, h4, h5.subset, h6.subset⟩
  · contradiction

/-- The order of the work. A label comes before those that it beats. -/
def Label.before (a b : Label) : Bool :=
  if a.time != b.time then a.time < b.time
  else if a.rank != b.rank then a.rank < b.rank
  else if a.stop != b.stop then a.stop < b.stop
  else if a.gain != b.gain then b.gain < a.gain
  else if a.load != b.load then a.load < b.load
  else a.stops.length + a.marks.length < b.stops.length + b.marks.length

/-- A leftist heap. Soundness needs only that it loses nothing. -/
inductive Heap
  | nil
  | node (depth : Nat) (top : Label) (left right : Heap)

namespace Heap

@[inline] def depth : Heap → Nat
  | nil => 0
  | node d .. => d

def merge : Heap → Heap → Heap
  | nil, h | h, nil => h
  | node d x l r, node d' y l' r' =>
    if x.before y then
      let m := merge r (node d' y l' r')
      if l.depth < m.depth then node (l.depth + 1) x m l else node (m.depth + 1) x l m
    else
      let m := merge (node d x l r) r'
      if l'.depth < m.depth then node (l'.depth + 1) y m l' else node (m.depth + 1) y l' m

def Has (a : Label) : Heap → Prop
  | nil => False
  | node _ x l r => a = x ∨ l.Has a ∨ r.Has a

theorem has_merge {a : Label} {g h : Heap} : (g.merge h).Has a ↔ g.Has a ∨ h.Has a := by
  fun_induction merge g h <;> simp +zetaDelta only [Has, false_or, or_false, *] <;> ac_nf

end Heap
end Certroute.Fleet
