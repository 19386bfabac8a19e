import Checker.Fleet.Labelling.PassesSound
import Checker.Fleet.Routes
import Std.Data.HashSet.Lemmas

/-!
# The list of routes is complete

Each layer has a path with the route's own listed stops so far, and no more delay.
-/

namespace Certroute.Fleet

def Layer.Has (layer : Layer) (key : Nat × List Nat) (delay : Nat) : Prop :=
  ∃ known, layer[key]? = some known ∧ known ≤ delay

variable {t : Tariff} {route : List Nat} {delay : Nat → Nat} {arcs : List Arc}

theorem Tariff.getD_flags {member : Nat → Bool} (h : ∀ v, member v = true → v < t.net.n) :
    (fun v => (t.flags member).getD v false) = member := by
  funext v
  by_cases lt : v < t.net.n
  · simp [flags, lt]
  · simp [flags, lt, mt (h v) lt]

theorem Tariff.mem_numbered {sets : List (List Nat)} {set : List Nat} (h : set ∈ sets) :
    set ∈ t.numbered sets :=
  List.mem_toArray.2 <| List.mem_map.2 ⟨_, List.mem_mergeSort.2 (List.mem_map_of_mem
    (Std.HashSet.mem_toList.2 (Std.HashSet.mem_ofList.2 (List.contains_iff_mem.2 h)))), rfl⟩

namespace Lister

variable {s : Lister} {limits : Limits} {path : Path} {load gain late : Nat} {layer : Layer}
  {key : Nat × List Nat}

theorem step_keeps (leg : Nat × Nat) (h : layer.Has key late) :
    (s.step limits path load gain layer leg).Has key late := by
  simp only [step]
  repeat' split
  any_goals exact h
  rename_i later _
  obtain ⟨known, e, le⟩ := h
  rw [Layer.Has, Std.HashMap.getElem?_insert]
  split
  · rename_i same
    rw [eq_of_beq same, e, Option.any_some, decide_eq_true_eq] at later
    exact ⟨_, rfl, by omega⟩
  · exact ⟨known, e, le⟩

theorem step_brings {added v : Nat} (fresh : v ∉ path.seen)
    (timely : max (path.delay + added) (s.tariff.net.opens v) ≤ late)
    (admits : ∀ time ≤ late, (s.ahead.get v).allows limits time load gain = true ∧
      (s.ahead.get v).joins limits time load gain path.seen = true) :
    (s.step limits path load gain layer (added, v)).Has (v, path.seen.merge [v]) late := by
  simp only [step, (admits (path.delay + added) (by omega)).1, (admits _ timely).2,
    List.contains_eq_mem, fresh, decide_false, Bool.not_false, Bool.and_self, Bool.or_true, if_true]
  split
  · obtain ⟨known, e, le⟩ := (Option.any_eq_true _ _).1 ‹_›
    exact ⟨known, e, Nat.le_trans (of_decide_eq_true le) timely⟩
  · exact ⟨_, Std.HashMap.getElem?_insert_self, timely⟩

end Lister

/-- What the listing needs to know of the listed stops. -/
structure Tariff.Valid (t : Tariff) : Prop where
  stops : ∀ v ∈ t.listed, v < t.net.n ∧ v ≠ t.net.start ∧ some v ≠ t.net.stop
  listed : ∀ v, t.priced v = true → v ∈ t.listed

/-- The legs hold the route's next step from its start or from a listed stop. -/
theorem Tariff.legs_follow (valid : t.Valid) (walk : t.net.Walk route delay)
    (links : Links t arcs route delay) {done rest : List Nat} {u : Nat} (e : route = done ++ rest)
    (last : done = [] ∧ u = t.net.start ∨ u ∈ t.listed ∧ ∃ before, done = before ++ [u]) :
    (∀ v, rest.find? t.listed.contains = some v →
      ∃ added, (added, v) ∈ ((t.legs arcs).get u).1 ∧ delay u + added ≤ delay v) ∧
    (rest.find? t.listed.contains = none → delay u ≤ ((t.legs arcs).get u).2) := by
  have onward := walk.onward (t.flags t.listed.contains) u rest (by
    obtain ⟨rfl, rfl⟩ | ⟨_, before, rfl⟩ := last
    · exact ⟨[], by simp [e]⟩
    · exact ⟨t.net.start :: before, by simp [e]⟩)
  rw [t.getD_flags fun v hv => (valid.stops v (List.contains_iff_mem.1 hv)).1] at onward
  simp only [legs, Memo.get_of, if_pos (last.imp And.right And.left)]
  refine ⟨fun v found => ?_, fun found => by rwa [found] at onward⟩
  rw [found] at onward
  obtain ⟨added, leg, timely⟩ := onward
  refine ⟨added, List.mem_filter.2 ⟨leg, ?_⟩, timely⟩
  cases hu : t.priced u
  · rfl
  cases hv : t.priced v
  · rfl
  obtain ⟨_, rfl⟩ | ⟨listed, before, rfl⟩ := last
  · exact absurd rfl (valid.stops _ (valid.listed _ hu)).2.1
  obtain ⟨-, between, after, split, free⟩ := List.find?_eq_some_iff_append.1 found
  obtain ⟨_, arc, -⟩ := links u listed v ⟨before, rest, by simp [e],
    List.find?_eq_some_iff_append.2 ⟨hv, between, after, split, fun w hw => by
      have := free w hw
      have := valid.listed w
      cases h : t.priced w <;> simp_all only [List.contains_eq_mem] <;> simp_all⟩⟩
  exact Bool.or_eq_true_iff.2 <| .inr <| Std.HashSet.contains_ofList.trans <|
    List.contains_iff_mem.2 (List.mem_map.2 ⟨_, arc, rfl⟩)

/-- A route that collects `least`, and that the last pass has not lost, is listed. -/
theorem Tariff.routes_complete {ahead : Memo Reach} {least : Int} (strict : Bool) (valid : t.Valid)
    (walk : t.net.Walk route delay) (links : Links t arcs route delay)
    (admits : Admits t ahead (· ∈ t.listed) route delay) (rich : least ≤ t.value route)
    (some : t.net.maximise = true ∨ ∃ v ∈ route, v ∈ t.listed) :
    ∃ set ∈ t.routes ahead arcs strict least, set.Perm (route.filter t.listed.contains) := by
  have listed := fun v hv => List.contains_iff_mem.2 (valid.listed v hv)
  suffices ∀ fuel done rest u seen (layer : Layer), route = done ++ rest →
      (done = [] ∧ u = t.net.start ∨ u ∈ t.listed ∧ ∃ before, done = before ++ [u]) →
      seen.Perm (done.filter t.listed.contains) → layer.Has (u, seen) (delay u) →
      (rest.filter t.listed.contains).length < fuel →
      ∃ set ∈ Lister.sets ⟨t, least, ahead, strict, t.legs arcs⟩ fuel layer,
        set.Perm (route.filter t.listed.contains) from
    (this _ [] route _ [] _ rfl (.inl ⟨rfl, rfl⟩) .nil
      ⟨0, Std.HashMap.getElem?_insert_self, Nat.zero_le _⟩
      (Nat.lt_succ_of_le ((walk.nodup.sublist List.filter_sublist).length_le_of_subset
        fun v hv => List.contains_iff_mem.1 (List.mem_filter.1 hv).2))).imp
      fun _ h => ⟨t.mem_numbered h.1, h.2⟩
  intro fuel
  induction fuel with
  | zero => intros; contradiction
  | succ fuel ih => ?_
  intro done rest u seen layer e last perm ⟨known, entry, early⟩ short
  have path : Path.mk u seen known (t.value seen) ∈ layer.toList.map fun ((last, seen), delay) =>
      Path.mk last seen delay (t.value seen) :=
    List.mem_map.2 ⟨_, Std.HashMap.mem_toList_iff_getElem?_eq_some.2 entry, rfl⟩
  obtain ⟨goes, stops⟩ := t.legs_follow valid walk links e last
  cases found : rest.find? t.listed.contains with
  | none =>
    have perm : seen.Perm (route.filter t.listed.contains) := by
      rwa [e, List.filter_append, List.filter_eq_nil_iff.2 (List.find?_eq_none.1 found),
        List.append_nil]
    refine ⟨seen, List.mem_append_left _ (List.mem_map.2 ⟨_, List.mem_filter.2 ⟨path, ?_⟩, rfl⟩),
      perm⟩
    have := (t.filter_le listed perm).2
    have := stops found
    simp only [Lister.whole, Bool.and_eq_true, Bool.or_eq_true, decide_eq_true_eq]
    refine ⟨⟨some.imp_right fun ⟨v, on, hv⟩ => ?_, by omega⟩, by omega⟩
    simpa using List.ne_nil_of_mem
      (perm.mem_iff.2 (List.mem_filter.2 ⟨on, List.contains_iff_mem.2 hv⟩))
  | some v =>
    obtain ⟨added, leg, timely⟩ := goes v found
    obtain ⟨hv, between, after, rfl, free⟩ := List.find?_eq_some_iff_append.1 found
    have free : between.filter t.listed.contains = [] :=
      List.filter_eq_nil_iff.2 fun w hw => by simpa using free w hw
    rw [← List.append_assoc] at e
    have perm : seen.Perm ((done ++ between).filter t.listed.contains) := by
      rwa [List.filter_append, free, List.append_nil]
    have sub : seen ⊆ done ++ between := perm.subset.trans List.filter_sublist.subset
    have opens := (walk.timely v (by simp [e])).1
    have ⟨light, value⟩ := t.filter_le listed perm
    refine (ih (done ++ between ++ [v]) after v (seen.merge [v]) _ (by simp [e])
      (.inr ⟨List.contains_iff_mem.1 hv, _, rfl⟩) ?_ ?_ ?_).imp
      fun _ h => ⟨List.mem_append_right _ h.1, h.2⟩
    · rw [List.filter_append, List.filter_cons_of_pos hv]
      exact (List.merge_perm_append _).trans (perm.append_right _)
    · have keeps := fun {s limits path load gain} layer leg =>
        @Lister.step_keeps s limits path load gain (delay v) layer (v, seen.merge [v]) leg
      refine foldl_keeps (P := (Layer.Has · _ _))
        (fun _ _ h => foldl_keeps (P := (Layer.Has · _ _)) keeps (.inl h))
        (.inr ⟨_, path, fun _ => foldl_keeps (P := (Layer.Has · _ _)) keeps
          (.inr ⟨_, leg, fun _ => Lister.step_brings ?_ ?_ fun time ht => ?_⟩)⟩)
      · exact fun h => (List.nodup_append.1 (e ▸ walk.nodup)).2.2 v (sub h) v List.mem_cons_self rfl
      · dsimp only
        omega
      · exact (admits _ v after e (List.contains_iff_mem.1 hv) least rich time _
          (t.base + t.value seen).toNat ht light (by omega)).imp_right (· seen sub)
    · rw [List.filter_append, free, List.filter_cons_of_pos hv] at short
      exact Nat.lt_of_succ_lt_succ short

end Certroute.Fleet
