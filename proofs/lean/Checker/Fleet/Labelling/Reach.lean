import Checker.Fleet.Labelling.Label

/-!
# The labels that a pass has kept at one stop

A walk from the other side asks whether one of them can complete it. The theorem is that the answer
is yes whenever one can.
-/

namespace Certroute.Fleet

/-- Loads and the best gain with each, both falling. -/
inductive Front
  | nil
  | cons (load gain : Nat) (rest : Front)

namespace Front

/-- Whether a point has a load of at most `spare`, and gains `wanted`. -/
def reaches (spare wanted : Nat) : Front → Bool
  | nil => false
  | cons load gain rest => wanted ≤ gain && (load ≤ spare || rest.reaches spare wanted)

def lighter (limit : Nat) : Front → Front
  | nil => nil
  | f@(cons load _ rest) => if load < limit then f else rest.lighter limit

def enter (load gain : Nat) : Front → Front
  | nil => cons load gain nil
  | f@(cons l g rest) =>
    if gain < g then cons l g (rest.enter load gain) else cons load gain (f.lighter load)

@[inline] def top : Front → Nat
  | nil => 0
  | cons _ gain _ => gain

def topLoad : Front → Nat
  | nil => 0
  | cons load _ _ => load

variable {spare wanted load gain : Nat} {f : Front}

theorem le_top (h : f.reaches spare wanted = true) : wanted ≤ f.top := by
  cases f <;> simp_all [reaches, top]

theorem reaches_lighter (h : f.reaches spare wanted = true) :
    load ≤ spare ∨ (f.lighter load).reaches spare wanted = true := by
  induction f <;> grind [reaches, lighter]

theorem reaches_enter (h : f.reaches spare wanted = true ∨ load ≤ spare ∧ wanted ≤ gain) :
    (f.enter load gain).reaches spare wanted = true := by
  induction f with
  | nil => simpa [enter, reaches, and_comm] using h
  | cons l g rest ih =>
    have := @reaches_lighter spare wanted load (cons l g rest)
    grind [enter, reaches]

theorem reaches_mono (h : f.reaches load gain = true) (hl : load ≤ spare) (hg : wanted ≤ gain) :
    f.reaches spare wanted = true := by
  induction f <;> grind [reaches]

end Front

/-- Labels by falling time, each with the front of itself and of those that follow it. -/
inductive Trail
  | nil
  | cons (load gain : Nat) (stops : List Nat) (front : Front) (earlier : Trail)

namespace Trail

@[inline] def front : Trail → Front
  | nil => .nil
  | cons _ _ _ front _ => front

def push (l : Label) (t : Trail) : Trail :=
  cons l.load l.gain l.stops
    (if t.front.reaches l.load l.gain then t.front else t.front.enter l.load l.gain) t

def of (labels : List Label) : Trail := labels.foldr push nil

def drop : Nat → Trail → Trail
  | k + 1, cons _ _ _ _ earlier => earlier.drop k
  | _, t => t

/-- Whether a label is light enough, gains `wanted`, and recalls none of `seen`. -/
def joins (spare wanted : Nat) (seen : List Nat) : Trail → Bool
  | nil => false
  | cons load gain stops front earlier =>
    wanted ≤ front.top && (wanted ≤ gain && load ≤ spare && stops.all (!seen.contains ·) ||
      earlier.joins spare wanted seen)

variable {spare wanted : Nat} {l : Label} {labels : List Label}

theorem drop_of (k : Nat) : (of labels).drop k = of (labels.drop k) := by
  induction labels generalizing k with
  | nil => cases k <;> rfl
  | cons _ _ ih => cases k with
    | zero => rfl
    | succ k => exact ih k

theorem reaches_of (h : l ∈ labels) (hl : l.load ≤ spare) (hg : wanted ≤ l.gain) :
    (of labels).front.reaches spare wanted = true := by
  induction labels with
  | nil => contradiction
  | cons a rest ih =>
    show Front.reaches _ _ (if (of rest).front.reaches a.load a.gain then (of rest).front
      else (of rest).front.enter a.load a.gain) = true
    rcases List.mem_cons.1 h with rfl | h <;> split
    · exact Front.reaches_mono ‹_› hl hg
    · exact Front.reaches_enter (.inr ⟨hl, hg⟩)
    · exact ih h
    · exact Front.reaches_enter (.inl (ih h))

theorem joins_of {seen : List Nat} (h : l ∈ labels) (hl : l.load ≤ spare) (hg : wanted ≤ l.gain)
    (apart : ∀ v ∈ l.stops, v ∉ seen) : (of labels).joins spare wanted seen = true := by
  induction labels with
  | nil => contradiction
  | cons a rest ih =>
    refine Bool.and_eq_true_iff.2 ⟨decide_eq_true (Front.le_top (reaches_of h hl hg)), ?_⟩
    rcases List.mem_cons.1 h with rfl | h
    · exact Bool.or_eq_true_iff.2 (.inl (by simpa [hl, hg] using apart))
    · exact Bool.or_eq_true_iff.2 (.inr (ih h))

end Trail

/-- A search tree that leads from a time to the trail of the labels that are no later. A node
has the load and the gain of the best label up to its own, which settle most questions early. -/
inductive Reach
  | leaf (trail : Trail)
  | node (time load gain : Nat) (sooner later : Reach)

/-- Two parts of a route fit if their loads sum to at most `capacity`, their times to at most
`horizon`, and their gains to at least `target`. -/
structure Limits where
  capacity : Nat
  horizon : Nat
  target : Nat

namespace Reach

def find (time : Nat) : Reach → Trail
  | leaf trail => trail
  | node t _ _ sooner later => if time < t then sooner.find time else later.find time

/-- Whether a label is no later than `time`, has a load of at most `spare`, and gains `wanted`. -/
def reaches (time spare wanted : Nat) : Reach → Bool
  | leaf trail => trail.front.reaches spare wanted
  | node t load gain sooner later =>
    if time < t then wanted ≤ gain && sooner.reaches time spare wanted
    else wanted ≤ gain && load ≤ spare || later.reaches time spare wanted

/-- The tree that tells the first `count` labels apart. `trail` is that of `labels`. -/
def build (count : Nat) (labels : List Label) (trail : Trail) : Reach :=
  if count = 0 then leaf trail else
    match labels.drop (count / 2) with
    | [] => leaf trail
    | l :: rest =>
      let middle := trail.drop (count / 2)
      node l.time middle.front.topLoad middle.front.top
        (build (count - count / 2 - 1) rest (middle.drop 1)) (build (count / 2) labels trail)

def of (labels : List Label) : Reach :=
  let sorted := labels.mergeSort fun a b => b.time ≤ a.time
  build sorted.length sorted (.of sorted)

/-- Whether a label fits a walk with this time, load and gain. -/
@[inline] def allows (r : Reach) (limits : Limits) (time load gain : Nat) : Bool :=
  time ≤ limits.horizon && load ≤ limits.capacity &&
    r.reaches (limits.horizon - time) (limits.capacity - load) (limits.target - gain)

/-- Whether a label fits such a walk, and recalls none of `seen`. -/
def joins (r : Reach) (limits : Limits) (time load gain : Nat) (seen : List Nat) : Bool :=
  (r.find (limits.horizon - time)).joins (limits.capacity - load) (limits.target - gain) seen

variable {time spare wanted : Nat} {l : Label} {labels : List Label}

theorem build_finds (count : Nat) (h : l ∈ labels) (ht : l.time ≤ time) (hl : l.load ≤ spare)
    (hg : wanted ≤ l.gain) (sorted : labels.Pairwise fun a b => b.time ≤ a.time) :
    (build count labels (.of labels)).reaches time spare wanted = true ∧
    ∃ found, l ∈ found ∧ (build count labels (.of labels)).find time = .of found := by
  induction count using Nat.strongRecOn generalizing labels with | _ count ih => ?_
  rw [build]
  split
  · exact ⟨Trail.reaches_of h hl hg, _, h, rfl⟩
  split
  · exact ⟨Trail.reaches_of h hl hg, _, h, rfl⟩
  rename_i a rest e
  simp only [find, reaches, Trail.drop_of, e]
  split
  · rw [← List.take_append_drop (count / 2) labels, e] at h sorted
    obtain ⟨-, after, across⟩ := List.pairwise_append.1 sorted
    have mem : l ∈ a :: rest := (List.mem_append.1 h).resolve_left fun h => by
      have := across l h a List.mem_cons_self
      omega
    exact (ih (count - count / 2 - 1) (by omega)
      ((List.mem_cons.1 mem).resolve_left (by rintro rfl; omega)) after.of_cons).imp_left fun h =>
        Bool.and_eq_true_iff.2 ⟨decide_eq_true (Front.le_top (Trail.reaches_of mem hl hg)), h⟩
  · exact (ih (count / 2) (by omega) h sorted).imp_left fun h => Bool.or_eq_true_iff.2 (.inr h)

/-- A label that fits is found. -/
theorem of_fits {limits : Limits} {load gain : Nat} (h : l ∈ labels)
    (ht : time + l.time ≤ limits.horizon) (hl : load + l.load ≤ limits.capacity)
    (hg : limits.target ≤ gain + l.gain) :
    (of labels).allows limits time load gain = true ∧
      ∀ seen, (∀ v ∈ l.stops, v ∉ seen) → (of labels).joins limits time load gain seen = true := by
  have sorted := List.pairwise_mergeSort (le := fun a b : Label => b.time ≤ a.time)
    (by simp only [decide_eq_true_eq]; omega)
    (by simp only [Bool.or_eq_true, decide_eq_true_eq]; omega) labels
  obtain ⟨reaches, found, hf, e⟩ := build_finds (time := limits.horizon - time)
    (spare := limits.capacity - load) (wanted := limits.target - gain)
    (labels.mergeSort fun a b => b.time ≤ a.time).length (List.mem_mergeSort.2 h) (by omega)
    (by omega) (by omega) (sorted.imp of_decide_eq_true)
  simp only [allows, joins, of, e, Bool.and_eq_true, decide_eq_true_eq]
  exact ⟨⟨by omega, reaches⟩, fun _ => Trail.joins_of hf (by omega) (by omega)⟩

end Reach
end Certroute.Fleet
