import Checker.Fleet.Legs.Timed

/-! # A feasible route visits each node within its slot, and no trip lowers its delay -/

namespace Certroute.Fleet.Legs
variable {T : Task} {time : Nat → Nat} {u v : Nat} {route : List Nat}

/-- The origin's way is 0, and no trip shortens a way. -/
theorem shortest_closed {trip : Nat → Nat → Option Nat} {origin : Nat} (lt : origin < T.n + 1)
    (triangle : T.metric = true → ∀ {v w a b}, T.IsStop v → T.IsStop w ∨ w = T.n → w ≠ origin →
      trip origin v = some a → trip v w = some b → ∃ c, trip origin w = some c ∧ c ≤ a + b) :
    (shortest T trip origin).getD origin none = some 0 ∧
    ∀ {v w a b}, v = origin ∨ T.IsStop v → T.IsStop w ∨ w = T.n →
      (shortest T trip origin).getD v none = some a → trip v w = some b →
      Within (shortest T trip origin) w (a + b) := by
  unfold shortest; split
  · next metric =>
    refine ⟨by rw [getD_tabulate lt, if_pos rfl], fun {v w a b} tail head way takes => ?_⟩
    rw [getD_tabulate (tail.elim (· ▸ lt) (le_of_head <| .inl ·))] at way
    rw [Within, getD_tabulate (le_of_head head)]
    split
    · exact ⟨0, rfl, Nat.zero_le _⟩
    next ne =>
    split at way
    · next same => exact ⟨b, same ▸ takes, Nat.le_add_left ..⟩
    · next other => exact triangle metric (tail.resolve_left other) head ne way takes
  · refine (Search.run_closed _ _ _ lt).imp_right fun closed v w a b tail head way takes => ?_
    refine closed v a way (decide_eq_true tail) (b, w) ?_ (le_of_head head) rfl
    exact List.mem_filterMap.2 ⟨w, List.mem_filter.2
      ⟨List.mem_range.2 (le_of_head head), decide_eq_true head⟩, by rw [takes]; rfl⟩

/-- What passes from each node of a path to the next holds of all, if it holds of the first. -/
theorem forward {P : Nat → Prop} (first : P u)
    (step : ∀ {a b rest}, a :: b :: rest <:+ u :: route → P a → P b) : ∀ v ∈ u :: route, P v := by
  induction route generalizing u with
  | nil => simpa using first
  | cons v rest ih =>
    exact List.forall_mem_cons.2 ⟨first, ih (step (List.suffix_refl _) first)
      fun suffix => step (suffix.trans (List.suffix_cons ..))⟩

/-- The same, from the last node. -/
theorem backward {P : Nat → Prop} (last : P u)
    (step : ∀ {a b rest}, a ∈ route → a :: b :: rest <:+ route ++ [u] → P b → P a) :
    ∀ v ∈ route ++ [u], P v := by
  induction route with
  | nil => simpa using last
  | cons v rest ih =>
    have ih := ih fun mem suffix => step (.tail _ mem) (suffix.trans (List.suffix_cons ..))
    obtain ⟨b, more, next⟩ := List.exists_cons_of_ne_nil (l := rest ++ [u]) (by simp)
    exact List.forall_mem_cons.2
      ⟨step (rest := more) (.head _) (next ▸ List.suffix_refl _) (ih b (next ▸ .head _)), ih⟩

theorem rvrp_of_minimise (problem : T.problem ≠ .tspPath) (least : T.maximise = false) :
    T.problem = .rvrp := by
  cases p : T.problem <;> simp_all [Instance.maximise]

/-- The visits keep their deadlines. -/
theorem Timed.deadlines (h : Timed T time T.start route) (stops : ∀ v ∈ route, T.IsStop v)
    (problem : T.problem ≠ .tspPath) (mem : v ∈ closed T route) :
    ∃ latest : Int, time v ≤ latest ∧
      deadline T (farthest T) (homeward T (farthest T)) v = some latest := by
  cases most : T.maximise with
  | false =>
    have mem : v ∈ route := by simpa [closed, most] using mem
    obtain ⟨-, -, ride, regret⟩ := h.visits v mem
    have := regret (rvrp_of_minimise problem most)
    rw [deadline, if_pos (stops v mem), if_neg (by simp [most])]
    refine ⟨_, ?_, rfl⟩
    cases longest : T.ride with
    | none => simp only [Option.getD_none]; omega
    | some r => have := ride r longest; simp only [Option.getD_some]; omega
  | true =>
    have path : closed T route = route ++ [T.n] := by simp [closed, most]
    have finishes := h.finishes most
    rw [path] at mem
    rcases List.mem_append.1 mem with stop | last
    · obtain ⟨zero, closed⟩ := shortest_closed (T := T) (trip := fun v u => trip T (farthest T) u v)
        (Nat.lt_succ_self _) fun metric v w a b hv hw ne first second =>
          Nat.add_comm .. ▸ trip_triangle metric (hw.resolve_right ne).1 hv.1 second first
      rw [homeward, if_pos most]
      generalize shortest .. = back at zero closed
      obtain ⟨way, known, le⟩ := backward
        (P := fun v => ∃ way, back.getD v none = some way ∧ time v + way ≤ time T.n)
        ⟨0, zero, Nat.le_refl _⟩ (fun mem suffix ⟨way, known, _⟩ => by
          obtain ⟨-, head, d, takes, _⟩ := h.steps ((path ▸ suffix).trans (List.suffix_cons ..))
          obtain ⟨less, known, _⟩ := closed head.symm (.inl (stops _ mem)) known takes
          exact ⟨less, known, by omega⟩) v mem
      refine ⟨before T v (horizon T (farthest T) - way), le_before (by omega) ?_, ?_⟩
      · rintro _ ⟨⟩; exact (h.visits v stop).2.1
      · rw [deadline, if_pos (stops v stop), if_pos most, known]; rfl
    · cases List.mem_singleton.1 last
      exact ⟨_, finishes, by simp [deadline, Instance.IsStop, most]⟩

/-- The route keeps to the slots at these times. -/
structure Ways.Keeps (W : Ways) (T : Task) (time : Nat → Nat) (route : List Nat) : Prop where
  far : W.far = farthest T
  steps : ∀ {a b rest}, a :: b :: rest <:+ T.start :: closed T route → Step T time a b
  leaves : time T.start = (W.slot T.start).way
  opens : ∀ v ∈ T.start :: closed T route, (W.slot v).way + (W.slot v).opens ≤ time v
  shut : ∀ v ∈ closed T route, time v < (W.slot v).way + (W.slot v).shut
  /-- No trip from a node of the route beats the shortest way. -/
  least : ∀ u ∈ T.start :: closed T route, ∀ {v d}, Step T time u v → trip T W.far u v = some d →
    (W.slot v).way ≤ (W.slot u).way + d

theorem Slot.way_of {length : Nat} {latest : Option Int} :
    (Slot.of T v (some length) latest).way = T.opens T.start + length := by
  cases latest
  · rfl
  · simp only [Slot.of, apply_ite Slot.way, ite_self]

theorem head_of_mem_closed (stops : ∀ v ∈ route, T.IsStop v) (mem : v ∈ closed T route) :
    v ∈ route ∧ T.IsStop v ∨ v = T.n := by
  rcases List.mem_append.1 mem with mem | mem
  · exact .inl ⟨mem, stops v mem⟩
  · split at mem <;> simp_all

theorem load_le (h : T.Route route) : (route.map T.load).sum ≤ T.capacity.getD 0 := by
  cases most : T.capacity with
  | some c => exact h.carries c most
  | none =>
    have : T.load = fun _ => 0 := funext fun v => by simp [Instance.load, T.valid.loads most]
    simp [this, List.map_const']

/-- Every feasible route keeps to the slots of `Ways.of`. -/
theorem Ways.keeps (problem : T.problem ≠ .tspPath) (h : T.Route route) :
    ∃ time, (Ways.of T).Keeps T time route := by
  obtain ⟨time, leaves, timed⟩ := timed h
  have start := Nat.lt_succ_of_lt T.valid.start_lt
  obtain ⟨zero, shorter⟩ := shortest_closed (T := T) (trip := trip T (farthest T)) start
    fun metric _ _ _ _ hv _ _ => trip_triangle metric T.valid.start_lt hv.1
  have slot {v} (lt : v < T.n + 1) : (Ways.of T).slot v = _ := getD_tabulate lt
  have deadlines {v} := timed.deadlines (v := v) h.isStop problem
  generalize shortest T (trip T (farthest T)) T.start = ways at zero shorter slot
  have reached := forward (u := T.start) (route := closed T route)
    (P := fun v => ∃ way, ways.getD v none = some way ∧ T.opens T.start + way ≤ time v)
    ⟨0, zero, by omega⟩ fun suffix ⟨way, known, _⟩ => by
      obtain ⟨tail, head, d, takes, _⟩ := timed.steps suffix
      obtain ⟨less, known, _⟩ := shorter tail head known takes
      exact ⟨less, known, by omega⟩
  have first : (Ways.of T).slot T.start = { way := T.opens T.start } := by
    rw [slot start, zero]
    simp [deadline, Instance.IsStop, Nat.ne_of_lt T.valid.start_lt, Slot.of]
  have within v (mem : v ∈ closed T route) :
      ((Ways.of T).slot v).way + ((Ways.of T).slot v).opens ≤ time v ∧
      time v < ((Ways.of T).slot v).way + ((Ways.of T).slot v).shut := by
    have head := head_of_mem_closed h.isStop mem
    obtain ⟨way, known, _⟩ := reached v (.tail _ mem)
    obtain ⟨latest, _, due⟩ := deadlines mem
    have opens : (if v = T.n then 0 else T.opens v) ≤ time v := by
      split
      · omega
      · next ne => exact (timed.visits v (head.resolve_right ne).1).1
    have light : v = T.n ∨ T.load v ≤ T.capacity.getD 0 := head.symm.imp_right fun ⟨mem, _⟩ => by
      obtain ⟨a, b, rfl⟩ := List.append_of_mem mem
      have := load_le h
      simp only [List.map_append, List.map_cons, List.sum_append, List.sum_cons] at this
      omega
    rw [slot (le_of_head (head.imp_left (·.2))), known, due, Slot.of]
    generalize (if v = T.n then 0 else T.opens v) = o at opens
    rw [if_pos ⟨light, by omega⟩]
    dsimp only; omega
  refine ⟨time, rfl, timed.steps, by rw [first, leaves], ?_, fun v mem => (within v mem).2, ?_⟩
  · exact List.forall_mem_cons.2 ⟨by rw [first, leaves]; exact Nat.le_refl _,
      fun v mem => (within v mem).1⟩
  · intro u mem v d step takes
    obtain ⟨way, known, -⟩ := reached u mem
    obtain ⟨less, next, _⟩ := shorter step.tail step.head known takes
    rw [slot (le_of_head step.head), slot (Nat.lt_succ_of_lt (lt_of_tail step.tail)), known, next,
      Slot.way_of, Slot.way_of]
    omega

end Certroute.Fleet.Legs
