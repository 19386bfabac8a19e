import Checker.Core.Plan
import Checker.Fleet.Legs.Ways

/-! # A feasible route as a path of trips, with a time at each node -/

namespace Certroute.Fleet.Legs
variable (T : Task)

/-- The stops, and then the finish if the problem has one. -/
def closed (route : List Nat) : List Nat := route ++ if T.maximise then [T.n] else []

/-- A trip leads from the start or a stop to a stop or the finish, between their times. -/
structure Step (time : Nat → Nat) (u v : Nat) : Prop where
  tail : u = T.start ∨ T.IsStop u
  head : T.IsStop v ∨ v = T.n
  takes : ∃ d, trip T (farthest T) u v = some d ∧ time u + d ≤ time v

/-- From `u` on, the route makes its trips and keeps its windows and limits at these times. -/
structure Timed (time : Nat → Nat) (u : Nat) (route : List Nat) : Prop where
  steps : ∀ {a b rest}, a :: b :: rest <:+ u :: closed T route → Step T time a b
  visits : ∀ v ∈ route, T.opens v ≤ time v ∧ T.InTime v (time v)
  finishes : T.maximise = true → time T.n ≤ horizon T (farthest T)

/-- The time at each node of a route that goes on from `u` at the time `t`, and at the finish. -/
def clock (u t : Nat) (route : List Nat) (x : Nat) : Nat :=
  if x = u then t else
  match route with
  | [] => t + (trip T (farthest T) u T.n).getD 0
  | v :: rest => clock v (T.next u t v) rest x

variable {T} {time : Nat → Nat} {u v w t : Nat} {route : List Nat}

theorem lt_of_tail (h : u = T.start ∨ T.IsStop u) : u < T.n :=
  h.elim (· ▸ T.valid.start_lt) (·.1)

theorem le_of_head (h : T.IsStop v ∨ v = T.n) : v < T.n + 1 :=
  Nat.lt_succ_of_le (h.elim (Nat.le_of_lt ·.1) Nat.le_of_eq)

theorem le_before {v : Option Nat} {a b : Int} (le : a ≤ b)
    (window : ∀ x ∈ v, ∀ latest ∈ T.latest x, a ≤ latest) : a ≤ before T v b := by
  unfold before; split
  · exact le
  · next latest h =>
    obtain ⟨x, hx, h⟩ := Option.bind_eq_some_iff.1 h
    have := window x hx latest h
    omega

theorem trip_of_linked (h : T.linked u v = true) (far : Nat) :
    trip T far u v = some (T.dist u v + T.stay u) := by
  simp [trip, Task.road, h, Nat.ne_of_lt (Task.lt_of_linked h).2]

/-- A route that keeps its limit reaches the finish in time. -/
theorem reaches_finish (most : T.maximise = true) (lt : u < T.n)
    (h : T.Drives u t T.finish.toList) :
    ∃ d, trip T (farthest T) u T.n = some d ∧ (t + d : Nat) ≤ horizon T (farthest T) := by
  cases last : T.finish with
  | none =>
    have far : T.direct u ≤ farthest T :=
      List.le_max?_getD_of_mem (List.mem_map_of_mem (List.mem_range.2 lt))
    rw [last] at h
    cases p : T.problem <;> simp [Instance.finish, Instance.maximise, p] at last most <;>
      simp [Task.Drives, Task.MayEnd, p] at h <;>
      simp [trip, horizon, before, Instance.finish, p] <;> omega
  | some e =>
    rw [last] at h
    obtain ⟨linked, inTime, ends⟩ := h
    have next : T.next u t e = t + (T.dist u e + T.stay u) := by
      simp only [Task.next, Instance.begins, last, if_true]; omega
    rw [next] at inTime ends
    have : T.problem ≠ .regret ∧ t + (T.dist u e + T.stay u) ≤ T.opens T.start + T.limit := by
      cases p : T.problem <;> simp [Instance.finish, Instance.maximise, p] at last most <;>
        simp only [Task.Drives, Task.MayEnd, p] at ends <;> exact ⟨nofun, by omega⟩
    refine ⟨T.dist u e + T.stay u, by simp [trip, this.1, last, Task.road, linked], ?_⟩
    refine le_before (by omega) ?_
    rw [last]; rintro _ ⟨⟩; exact inTime.1

theorem timed_of_drives {u t : Nat} {route : List Nat} (tail : u = T.start ∨ T.IsStop u)
    (stops : ∀ v ∈ route, T.IsStop v) (nodup : (u :: route).Nodup)
    (drives : T.Drives u t (route ++ T.finish.toList))
    (agree : ∀ x, x ∈ u :: route ∨ x = T.n → time x = clock T u t route x) :
    time u = t ∧ Timed T time u route := by
  have now : time u = t := by rw [agree u (by simp), clock.eq_def, if_pos rfl]
  have lt := lt_of_tail tail
  refine ⟨now, ?_⟩
  match route with
  | [] =>
    have last (most : T.maximise = true) :
        Step T time u T.n ∧ time T.n ≤ horizon T (farthest T) := by
      obtain ⟨d, takes, le⟩ := reaches_finish most lt drives
      have : time T.n = t + d := by
        rw [agree _ (.inr rfl), clock, if_neg (Nat.ne_of_gt lt), takes]; rfl
      exact ⟨⟨tail, .inr rfl, d, takes, by omega⟩, by omega⟩
    refine ⟨fun {a b rest} suffix => ?_, nofun, fun most => (last most).2⟩
    cases most : T.maximise <;> simp [closed, most, List.suffix_cons_iff] at suffix
    obtain ⟨rfl, rfl, -⟩ := suffix
    exact (last most).1
  | v :: rest =>
    obtain ⟨fresh, nodup⟩ := List.nodup_cons.1 nodup
    obtain ⟨stop, stops⟩ := List.forall_mem_cons.1 stops
    obtain ⟨next, ih⟩ := timed_of_drives (route := rest) (.inr stop) stops nodup
      drives.2.2 fun x mem => by
        rw [agree x (mem.imp_left (List.mem_cons_of_mem _)), clock, if_neg]
        rintro rfl
        exact mem.elim fresh (Nat.ne_of_lt lt)
    refine ⟨fun suffix => ?_, List.forall_mem_cons.2 ⟨⟨?_, next ▸ drives.2.1⟩, ih.visits⟩,
      ih.finishes⟩
    · rcases List.suffix_cons_iff.1 suffix with same | suffix
      · cases same
        exact ⟨tail, .inl stop, _, trip_of_linked drives.1 _, by have := T.le_next u t v; omega⟩
      · exact ih.steps suffix
    · rw [next, Task.next, Instance.begins, if_neg stop.2.2]; omega

/-- A feasible route has such times. -/
theorem timed (h : T.Route route) :
    ∃ time, time T.start = T.opens T.start ∧ Timed T time T.start route :=
  ⟨_, timed_of_drives (.inl rfl) h.isStop
    (List.nodup_cons.2 ⟨fun mem => (h.isStop _ mem).2.1 rfl, h.nodup⟩) h.drives fun _ _ => rfl⟩

/-- Under a metric rule, no detour over a stop is quicker than the trip itself. -/
theorem trip_triangle (metric : T.metric = true) {far a b : Nat} (hu : u < T.n) (hv : v < T.n)
    (first : trip T far u v = some a) (second : trip T far v w = some b) :
    ∃ c, trip T far u w = some c ∧ c ≤ a + b := by
  have linked {x y} := T.linked_of_complete (T.of_metric metric).1 (u := x) (v := y)
  have detour {x b} (h : (T.road v x).map (· + T.stay v) = some b) :
      ∃ c, (T.road u x).map (· + T.stay u) = some c ∧ c ≤ T.dist u v + T.stay u + b := by
    obtain ⟨d, road, rfl⟩ := Option.map_eq_some_iff.1 h
    obtain ⟨link, rfl⟩ := Task.road_eq_some.1 road
    have hx := (Task.lt_of_linked link).2
    have := T.triangle metric hu hv hx
    exact ⟨T.dist u x + T.stay u, by simp [Task.road, linked hu hx], by omega⟩
  cases (trip_of_linked (linked hu hv) far).symm.trans first
  revert second
  unfold trip; split
  · exact detour
  split
  · have start := T.valid.start_lt
    have := T.triangle metric start hu hv
    rw [Task.direct_of_linked (linked start hu), Task.direct_of_linked (linked start hv)]
    rintro ⟨⟩; exact ⟨_, rfl, by omega⟩
  split
  · exact fun _ => ⟨_, rfl, by omega⟩
  · exact detour

theorem Step.trans (metric : T.metric = true) (first : Step T time u v) (second : Step T time v w) :
    Step T time u w := by
  obtain ⟨a, ha, _⟩ := first.takes
  obtain ⟨b, hb, _⟩ := second.takes
  obtain ⟨c, hc, _⟩ := trip_triangle metric (lt_of_tail first.tail) (lt_of_tail second.tail) ha hb
  exact ⟨first.tail, second.head, c, hc, by omega⟩

end Certroute.Fleet.Legs
