import Checker.Fleet.Labelling.Passes

/-!
# When a label serves as well as a part of a route
-/

namespace Certroute.Fleet

theorem Tariff.enter_pass (t : Tariff) (view : View) (aim : Aim) (l : Label) :
    ((t.pass view aim).enter l).load = l.load + t.net.load l.stop ∧
      l.gain + t.price.get l.stop ≤ ((t.pass view aim).enter l).gain := by
  simp only [Pass.enter, Tariff.pass, Memo.get_of, true_and]
  omega

/-- The label has no more load or memory than the stops `done`, and no less gain, even after it
pays for each mark that could cost it more than the route. -/
structure Serves (t : Tariff) (l : Label) (done : List Nat) : Prop where
  load : l.load ≤ t.weight done
  stops : l.stops ⊆ done
  marks : ∀ i ∈ l.marks, 1 ≤ t.count i done
  gain : t.base + t.total done ≤ l.gain + t.fee l.marks done

namespace Serves

variable {t : Tariff} {l k : Label} {done : List Nat} {view : View} {aim : Aim}

theorem value (h : Serves t l done) : t.base + t.value done ≤ l.gain := by
  have := t.fee_mono (List.nil_subset l.marks) (List.Sublist.refl done)
  have := h.gain
  simp only [Tariff.value]
  omega

theorem mono (h : Serves t l done) (load : k.load ≤ l.load) (gain : l.gain ≤ k.gain)
    (stops : k.stops ⊆ l.stops) (marks : k.marks ⊆ l.marks) : Serves t k done := by
  have := t.fee_mono marks (List.Sublist.refl done)
  have := h.gain
  exact ⟨Nat.le_trans load h.load, stops.trans h.stops, fun i hi => h.marks i (marks hi), by omega⟩

/-- A label need not know of a stop that has no price. -/
theorem skip {v : Nat} (h : Serves t l done) (free : ¬t.priced v = true) :
    Serves t l (v :: done) := by
  have sub := List.sublist_cons_self v done
  have := t.fee_mono (List.Subset.refl l.marks) sub
  have := h.gain
  have : t.price.get v = 0 := by simpa [Tariff.priced] using free
  exact ⟨Nat.le_trans h.load (Nat.le_add_left _ _), h.stops.trans sub.subset,
    fun i hi => Nat.le_trans (h.marks i hi) sub.countP_le, by rw [Tariff.total_cons]; omega⟩

/-- To leave a stop keeps a label as good as the route, tolls included. -/
theorem leave (h : Serves t l done) : Serves t ((t.pass view aim).leave l) (l.stop :: done) := by
  have due : ((t.pass view aim).stops.get l.stop).due = ((List.range t.tolls.size).filter
      (t.heeds aim.count l.stop)).map fun i => (i, (t.toll i).amount) := by
    simp only [Tariff.pass, Memo.get_of]
  have marks : ∀ i, i ∈ ((t.pass view aim).leave l).marks ↔
      if i < t.tolls.size ∧ t.heeds aim.count l.stop i = true then i ∉ l.marks
      else i ∈ l.marks := by
    intro i
    simp only [Pass.leave, due, List.mem_merge, List.mem_filter, List.all_map, List.map_map,
      List.all_eq_true, List.mem_map, List.mem_range, Function.comp_def, bne_iff_ne,
      Bool.not_eq_true', List.contains_eq_mem, decide_eq_false_iff_not]
    grind
  have grows : ∀ i, t.count i done ≤ t.count i (l.stop :: done) :=
    fun i => (List.sublist_cons_self _ _).countP_le
  have rises : ∀ i, t.heeds aim.count l.stop i = true →
      t.count i (l.stop :: done) = t.count i done + 1 :=
    fun i hi => List.countP_cons_of_pos (Bool.and_eq_true_iff.1 hi).2
  obtain ⟨load, gain⟩ := t.enter_pass view aim l
  refine ⟨?_, fun v hv => ?_, fun i hi => ?_, ?_⟩
  · have := h.load
    show ((t.pass view aim).enter l).load ≤ _
    rw [Tariff.weight_cons]
    omega
  · rcases List.mem_merge.1 hv with hv | hv
    · exact List.mem_cons_of_mem _ (h.stops hv)
    · exact List.mem_singleton.1 hv ▸ List.mem_cons_self
  · rw [marks] at hi
    split at hi
    · rw [rises i (And.right ‹_›)]
      omega
    · exact Nat.le_trans (h.marks i hi) (grows i)
  · let paid := (((List.range t.tolls.size).filter (t.heeds aim.count l.stop)).map fun i =>
      if l.marks.contains i then (t.toll i).amount else 0).sum
    have pays : ((t.pass view aim).leave l).gain = ((t.pass view aim).enter l).gain - paid := by
      simp only [Pass.leave, due, List.map_map, Function.comp_def, paid]
    have : t.fee l.marks done + paid ≤
        t.fee ((t.pass view aim).leave l).marks (l.stop :: done) := by
      refine sum_add_sum_filter_le fun i hi => ?_
      simp only [marks, List.mem_range.1 hi, true_and, List.contains_eq_mem, decide_eq_true_eq]
      by_cases heeds : t.heeds aim.count l.stop i = true
      · by_cases has : i ∈ l.marks
        · have := h.marks i has
          simp only [heeds, has, rises i heeds, if_true, not_true, if_false, ← Nat.mul_succ]
          exact Nat.mul_le_mul_left _ (by omega)
        · simp [heeds, has, rises i heeds]
      · have := grows i
        simp only [heeds, Bool.false_eq_true, if_false, Nat.add_zero]
        exact Nat.mul_le_mul_left _ (by omega)
    have := h.gain
    rw [Tariff.total_cons]
    omega

end Serves
end Certroute.Fleet
