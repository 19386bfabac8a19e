import Checker.Fleet.Labelling.Pass

/-!
# The labels that a pass keeps are closed

Every seed, and every label that follows from a kept one, is beaten by a label that is kept or
hopeless. This is all that later proofs know of the search.
-/

namespace Certroute.Fleet

/-- A label that waits or is settled beats `c`. -/
def Queue.Knows (q : Queue) (settled : Array Label) (c : Label) : Prop :=
  ∃ l, (q.heap.Has l ∨ l ∈ settled) ∧ l.Beats c

theorem Queue.Knows.trans {q : Queue} {settled : Array Label} {b c : Label}
    (h : q.Knows settled b) (k : b.Beats c) : q.Knows settled c :=
  let ⟨l, hl, beats⟩ := h
  ⟨l, hl, beats.trans k⟩

theorem Queue.offer_knows {q : Queue} {settled : Array Label} (offers : List Label)
    (h : ∀ c ∈ q.all, q.Knows settled c) :
    ∀ c, q.Knows settled c ∨ c ∈ offers ∨ c ∈ (offers.foldl offer q).all →
      (offers.foldl offer q).Knows settled c := by
  induction offers generalizing q with
  | nil => exact fun c hc => hc.elim id fun hc => h c (by simpa using hc)
  | cons l rest ih =>
    have one : ∀ c, q.Knows settled c ∨ c = l ∨ c ∈ (q.offer l).all →
        (q.offer l).Knows settled c := by
      simp only [offer]
      split
      · obtain ⟨a, ha, beats⟩ := beaten_sound ‹_›
        rintro c (hc | rfl | hc)
        · exact hc
        · exact (h a ha).trans beats
        · exact h c hc
      · intro c hc
        obtain ⟨a, ha, beats⟩ | rfl : q.Knows settled c ∨ c = l := by grind
        · exact ⟨a, ha.imp_left fun ha => Heap.has_merge.2 (.inl ha), beats⟩
        · exact ⟨c, .inl (Heap.has_merge.2 (.inr (.inl rfl))), .rfl⟩
    intro c hc
    refine ih (fun c hc => one c (.inr (.inr hc))) c ?_
    simp only [List.mem_cons, List.foldl_cons] at hc
    grind

namespace Pass

/-- The labels that must be accounted for. -/
def Owes (p : Pass) (kept : List Label) (c : Label) : Prop :=
  c ∈ p.first ∨ ∃ l ∈ kept, c ∈ p.next (p.leave l)

structure Closed (p : Pass) (kept : List Label) : Prop where
  quiet : ∀ l ∈ kept, p.alarm (p.leave l) = false
  beats : ∀ c, p.Owes kept c → ∃ l : Label, l.Beats c ∧ (p.hopeful l = true → l ∈ kept)

variable {p : Pass}

theorem forget_beats (l : Label) : (p.forget l).Beats l := by
  unfold forget
  split
  · exact .rfl
  · exact { Label.Beats.rfl (a := l) with stops := List.filter_sublist.subset }

theorem grow_closed {fuel : Nat} {q : Queue} {settled : Array Label} {shelves : Array Shelf}
    {kept result : List Label} (h : p.grow fuel q settled shelves kept = .ok result)
    (knows : ∀ c, c ∈ q.all ∨ p.Owes kept c → q.Knows settled c)
    (keeps : ∀ l ∈ settled, p.hopeful l = true → l ∈ kept)
    (quiet : ∀ l ∈ kept, p.alarm (p.leave l) = false) : p.Closed result := by
  induction fuel using Nat.strongRecOn generalizing q settled shelves kept with | _ fuel ih => ?_
  unfold grow at h
  split at h
  · cases h
    refine ⟨quiet, fun c hc => ?_⟩
    obtain ⟨l, hl, beats⟩ := knows c (.inr hc)
    exact ⟨l, beats, keeps l (hl.resolve_left id)⟩
  · contradiction
  rename_i fuel _ top left right all index
  replace ih := @ih fuel (Nat.lt_succ_self _)
  have pop : ∀ more : Array Label, (∀ l ∈ settled, l ∈ more) →
      (∃ a ∈ more, a.Beats (p.forget top)) → ∀ c, c ∈ all ∨ p.Owes kept c →
      Queue.Knows ⟨left.merge right, all, index⟩ more c := by
    intro more sub ⟨a, ha, ab⟩ c hc
    obtain ⟨l, (rfl | hl) | hl, beats⟩ := knows c hc
    · exact ⟨a, .inr ha, (ab.trans (forget_beats _)).trans beats⟩
    · exact ⟨l, .inl (Heap.has_merge.2 hl), beats⟩
    · exact ⟨l, .inr (sub l hl), beats⟩
  have push := pop (settled.push (p.forget top)) (fun _ => Array.mem_push_of_mem _)
    ⟨_, Array.mem_push_self, .rfl⟩
  dsimp only at h
  split at h
  · exact ih h (pop _ (fun _ => id) (beaten_sound ‹_›)) keeps quiet
  split at h
  · split at h
    · contradiction
    split at h
    · contradiction
    refine ih h (fun c hc => Queue.offer_knows _ (fun c hc => push c (.inl hc)) c ?_) ?_ ?_
    · rcases hc with hc | hc | ⟨l, hl, hc⟩
      · exact .inr (.inr hc)
      · exact .inl (push c (.inr (.inl hc)))
      · rcases List.mem_cons.1 hl with rfl | hl
        · exact .inr (.inl hc)
        · exact .inl (push c (.inr (.inr ⟨l, hl, hc⟩)))
    · intro l hl hope
      rcases Array.mem_push.1 hl with hl | rfl
      · exact List.mem_cons_of_mem _ (keeps l hl hope)
      · exact List.mem_cons_self
    · exact List.forall_mem_cons.2 ⟨Bool.eq_false_iff.2 ‹_›, quiet⟩
  · refine ih h push (fun l hl hope => ?_) quiet
    rcases Array.mem_push.1 hl with hl | rfl
    · exact keeps l hl hope
    · contradiction

theorem run_closed {kept : List Label} (h : p.run = .ok kept) : p.Closed kept := by
  refine grow_closed h (fun c hc => Queue.offer_knows _ (by simp) c (.inr ?_)) (by simp) (by simp)
  simpa [Owes, or_comm] using hc

end Pass
end Certroute.Fleet
