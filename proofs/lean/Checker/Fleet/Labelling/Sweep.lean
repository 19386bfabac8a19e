import Checker.Fleet.Labelling.Closed
import Checker.Fleet.Labelling.Serves

/-!
# A pass follows every route that matters

At each stop of the route it keeps a label that serves as well as the route's own part. Here a route
is a list `back` that the pass goes through from its last member to its first.
-/

namespace Certroute.Fleet

/-- `u` is on the route, and `next` is the first priced stop after it. -/
def Next (t : Tariff) (route : List Nat) (u : Nat) (next : Option Nat) : Prop :=
  ∃ before after, route = before ++ u :: after ∧ after.find? t.priced = next

/-- The labels of `reach` turn away no walk that does as well as the route up to an active stop. -/
def Admits (t : Tariff) (reach : Memo Reach) (active : Nat → Prop) (route : List Nat)
    (clock : Nat → Nat) : Prop :=
  ∀ done v rest, route = done ++ v :: rest → active v → ∀ least ≤ t.value route,
    ∀ time load gain : Nat, time ≤ clock v → load ≤ t.weight done → t.base + t.value done ≤ gain →
      (reach.get v).allows (t.limits least) time load gain = true ∧
      ∀ seen, seen ⊆ done → (reach.get v).joins (t.limits least) time load gain seen = true

/-- The view has the route, with these times, at its active stops. -/
structure View.Has (view : View) (t : Tariff) (active : Nat → Prop) (back : List Nat)
    (clock : Nat → Nat) : Prop where
  window : ∀ v ∈ back, active v → view.soonest v ≤ clock v ∧ clock v < view.bound v
  seed : ∀ v, active v → Next t back v none → ∃ time, (time, v) ∈ view.seeds ∧ time ≤ clock v
  arc : ∀ v u, active v → Next t back v (some u) →
    ∃ added, ⟨u, v, added⟩ ∈ view.arcs ∧ clock u + added ≤ clock v

/-- A finished pass, and a route that it must not lose. -/
structure Sweep (t : Tariff) (view : View) (aim : Aim) (kept : List Label) (active : Nat → Prop)
    (back : List Nat) (clock : Nat → Nat) : Prop where
  closed : (t.pass view aim).Closed kept
  has : view.Has t active back clock
  priced : ∀ v, t.priced v = true → active v
  nodup : back.Nodup
  light : t.weight back ≤ t.net.capacity
  behind : ∀ reach ∈ aim.behind,
    aim.least ≤ t.value back ∧ Admits t reach (t.priced · = true) back.reverse clock

theorem Pass.recall_subset (set : Bits) (members : List Nat) : recall set members ⊆ members := by
  unfold recall
  split
  · exact List.Subset.refl _
  · exact List.filter_sublist.subset

namespace Sweep

variable {t : Tariff} {view : View} {aim : Aim} {kept : List Label} {active : Nat → Prop}
  {back rest done : List Nat} {clock : Nat → Nat} {u v : Nat} {l : Label}
  (s : Sweep t view aim kept active back clock)
include s

theorem admitted (e : back = rest ++ v :: done) (h : Serves t l done) {time : Nat}
    (timely : time ≤ clock v) : ∀ r ∈ ((t.pass view aim).stops.get v).behind,
      r.allows (t.limits aim.least) time l.load l.gain = true ∧
      r.joins (t.limits aim.least) time l.load l.gain l.stops = true := by
  intro r hr
  simp only [Tariff.pass, Memo.get_of, Option.mem_def, Option.ite_none_right_eq_some,
    Option.map_eq_some_iff] at hr
  obtain ⟨priced, reach, hr, rfl⟩ := hr
  obtain ⟨rich, admits⟩ := s.behind reach hr
  have := admits done.reverse v rest.reverse (by simp [e]) priced aim.least
    (by rwa [t.value_perm back.reverse_perm]) time l.load l.gain timely
    (t.weight_perm done.reverse_perm ▸ h.load) (t.value_perm done.reverse_perm ▸ h.value)
  exact ⟨this.1, this.2 _ fun _ hv => List.mem_reverse.2 (h.stops hv)⟩

theorem takes (e : back = rest ++ v :: done) (hv : active v) (h : Serves t l done) {added : Nat}
    (timely : l.time + added ≤ clock v) : (t.pass view aim).takes l ⟨u, v, added⟩ = true := by
  have window := s.has.window v (by simp [e]) hv
  refine Bool.and_eq_true_iff.2 ⟨?_, (Option.all_eq_true _ _).2 fun r hr =>
    (s.admitted e h timely r hr).1⟩
  simp only [Tariff.pass, Memo.get_of, decide_eq_true_eq]
  omega

/-- A kept label arrives at `v`, if one leaves the priced stop before. -/
theorem arrives_of (e : back = rest ++ v :: done) (hv : active v)
    (ih : ∀ u, done.find? t.priced = some u →
      ∃ l ∈ kept, l.stop = u ∧ l.time ≤ clock u ∧ Serves t ((t.pass view aim).leave l) done) :
    ∃ l ∈ kept, l.stop = v ∧ l.time ≤ clock v ∧ Serves t l done := by
  have window := s.has.window v (by simp [e]) hv
  suffices ∃ c, (t.pass view aim).Owes kept c ∧ c.stop = v ∧ c.time ≤ clock v ∧ Serves t c done by
    obtain ⟨c, owed, rfl, timely, serves⟩ := this
    obtain ⟨l, beats, keeps⟩ := s.closed.beats c owed
    have serves := serves.mono beats.load beats.gain beats.stops beats.marks
    have timely := Nat.le_trans beats.time timely
    refine ⟨l, keeps ((Option.all_eq_true _ _).2 fun r hr => ?_), beats.stop, timely, serves⟩
    exact (s.admitted e serves timely r (beats.stop ▸ hr)).2
  cases found : done.find? t.priced with
  | none =>
    obtain ⟨time, seed, timely⟩ := s.has.seed v hv ⟨_, _, e, found⟩
    refine ⟨⟨v, max time (view.soonest v), view.rank v, 0, t.base, [], []⟩,
      .inl (List.mem_filterMap.2 ⟨_, seed, ?_⟩), rfl, Nat.max_le.2 ⟨timely, window.1⟩,
      Nat.zero_le _, List.nil_subset _, by simp, ?_⟩
    · simp only [Tariff.pass, Memo.get_of]
      rw [if_pos (by omega)]
    · have := t.total_unpriced (List.find?_eq_none.1 found)
      dsimp only
      omega
  | some u =>
    obtain ⟨added, arc, timely⟩ := s.has.arc v u hv ⟨_, _, e, found⟩
    obtain ⟨l, hl, rfl, early, serves⟩ := ih u found
    generalize left : (t.pass view aim).leave l = out at serves
    have stop : out.stop = l.stop := left ▸ rfl
    have time : out.time = l.time := left ▸ rfl
    have takes := s.takes (u := l.stop) (added := added) e hv serves (by omega)
    have fresh : v ∉ out.stops := fun h =>
      (List.nodup_cons.1 (List.nodup_append.1 (e ▸ s.nodup)).2.1).1 (serves.stops h)
    have light : out.load + t.net.load v ≤ t.net.capacity := by
      have := s.light
      rw [e, Tariff.weight_append, Tariff.weight_cons] at this
      have := serves.load
      omega
    refine ⟨⟨v, max (out.time + added) (view.soonest v), view.rank v, out.load, out.gain,
      Pass.recall ((t.pass view aim).stops.get v).near out.stops,
      Pass.recall ((t.pass view aim).stops.get v).marks out.marks⟩, .inr ⟨l, hl, ?_⟩, rfl,
      Nat.max_le.2 ⟨by omega, window.1⟩, serves.mono (Nat.le_refl _) (Nat.le_refl _)
        (Pass.recall_subset _ _) (Pass.recall_subset _ _)⟩
    rw [left]
    refine List.mem_filterMap.2 ⟨⟨l.stop, v, added⟩, ?_, ?_⟩
    · simp only [Tariff.pass, Memo.get_of, stop]
      exact mem_group (·.tail) arc
    · simp only [takes]
      simp [Tariff.pass, Tariff.limits, fresh, light]

/-- A kept label leaves the last priced stop of each part of the route. -/
theorem leaves (e : back = rest ++ done) (found : done.find? t.priced = some u) :
    ∃ l ∈ kept, l.stop = u ∧ l.time ≤ clock u ∧ Serves t ((t.pass view aim).leave l) done := by
  induction done generalizing rest u with
  | nil => contradiction
  | cons v done ih =>
    have ih := fun u => @ih (rest ++ [v]) u (by simp [e])
    by_cases priced : t.priced v = true
    · obtain ⟨l, hl, rfl, timely, serves⟩ := s.arrives_of e (s.priced v priced) ih
      rw [List.find?_cons_of_pos priced] at found
      cases found
      exact ⟨l, hl, rfl, timely, serves.leave⟩
    · obtain ⟨l, hl, stop, timely, serves⟩ := ih u (List.find?_cons_of_neg priced ▸ found)
      exact ⟨l, hl, stop, timely, serves.skip priced⟩

/-- Some label takes each leg of the route. -/
theorem taken (hv : active v) (next : Next t back v (some u)) {added : Nat}
    (timely : clock u + added ≤ clock v) :
    (((t.pass view aim).leaving kept).get u).any ((t.pass view aim).takes · ⟨u, v, added⟩) =
      true := by
  obtain ⟨rest, done, e, found⟩ := next
  obtain ⟨l, hl, rfl, early, serves⟩ := s.leaves (rest := rest ++ [v]) (by simp [e]) found
  rw [Pass.leaving, Memo.get_of]
  exact List.any_eq_true.2 ⟨_, List.mem_map_of_mem (mem_group (·.stop) hl),
    s.takes e hv serves (Nat.le_trans (Nat.add_le_add_right early _) timely)⟩

/-- The labels of this pass admit the route in a pass the other way. -/
theorem admits {other : Nat → Nat} (fit : ∀ v ∈ back, active v → other v + clock v ≤ t.horizon) :
    Admits t ((t.pass view aim).reach kept) active back other := by
  intro rest v done e hv least rich time load gain ht hl hg
  obtain ⟨l, mem, rfl, timely, serves⟩ := s.arrives_of e hv fun _ =>
    s.leaves (rest := rest ++ [v]) (by simp [e])
  have fit := fit l.stop (by simp [e]) hv
  have light := s.light
  rw [e, Tariff.weight_append, Tariff.weight_cons] at light
  have whole : t.value back ≤ t.value rest + t.value (l.stop :: done) := e ▸ t.value_append_le
  have := t.value_cons_le (v := l.stop) (a := done)
  have := serves.value
  have := serves.load
  obtain ⟨_, _⟩ := t.enter_pass view aim l
  rw [Pass.reach, Memo.get_of]
  have fits := Reach.of_fits (limits := t.limits least) (time := time) (load := load) (gain := gain)
    (List.mem_map_of_mem (f := (t.pass view aim).enter) (mem_group (·.stop) mem))
    (show time + l.time ≤ t.horizon by omega) (show _ ≤ t.net.capacity by omega)
    (show (least + 2 * t.base).toNat ≤ _ by omega)
  refine ⟨fits.1, fun seen sub => fits.2 seen fun w hw again => ?_⟩
  exact (List.nodup_append.1 (e ▸ s.nodup)).2.2 w (sub again) w
    (List.mem_cons_of_mem _ (serves.stops hw)) rfl

end Sweep
end Certroute.Fleet
