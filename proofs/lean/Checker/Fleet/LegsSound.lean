import Checker.Fleet.Legs
import Checker.Fleet.Legs.WaysSound

/-! # Every feasible route is a walk of the network of legs -/

namespace Certroute.Fleet.Legs.Ways
variable {T : Task} {W : Ways} {time : Nat → Nat} {u v : Nat} {route : List Nat}

/-- The time of a visit, less that of the shortest way. -/
def delay (W : Ways) (time : Nat → Nat) (v : Nat) : Nat := time v - (W.slot v).way

/-- Skipping stops of other routes does this one no harm. -/
theorem Keeps.skip (h : W.Keeps T time route) (stops : ∀ v ∈ route, T.IsStop v) {skipped : List Nat}
    (avoids : ∀ v ∈ route, v ∉ skipped) : (W.skip T skipped).Keeps T time route := by
  have slot {v} (lt : v < T.n + 1) : (W.skip T skipped).slot v = _ := getD_tabulate lt
  have way {v} (lt : v < T.n + 1) : ((W.skip T skipped).slot v).way = (W.slot v).way ∧
      ((W.skip T skipped).slot v).opens = (W.slot v).opens := by
    rw [slot lt]; split <;> exact ⟨rfl, rfl⟩
  have start := Nat.lt_succ_of_lt T.valid.start_lt
  have lt : ∀ v ∈ T.start :: closed T route, v < T.n + 1 := List.forall_mem_cons.2
    ⟨start, fun v mem => le_of_head ((head_of_mem_closed stops mem).imp_left (·.2))⟩
  refine ⟨h.far, h.steps, (way start).1 ▸ h.leaves, fun v mem => ?_, fun v mem => ?_, ?_⟩
  · rw [(way (lt v mem)).1, (way (lt v mem)).2]; exact h.opens v mem
  · rw [slot (lt v (.tail _ mem)), if_neg]
    · exact h.shut v mem
    · exact fun ⟨lt, out⟩ => (head_of_mem_closed stops mem).elim (avoids v ·.1 out) (by omega)
  · intro u mem v d step takes
    rw [(way (lt u mem)).1, (way (le_of_head step.head)).1]
    exact h.least u mem step takes

theorem Keeps.delay_lt (h : W.Keeps T time route) (mem : v ∈ closed T route) :
    W.delay time v < (W.slot v).shut := by
  have := h.shut v mem; have := h.opens v (.tail _ mem)
  unfold delay; omega

theorem Keeps.delay_le (h : W.Keeps T time route) (mem : v ∈ T.start :: closed T route) :
    W.delay time v ≤ W.room T v := by
  unfold room; split
  · next same => simp [same, delay, h.leaves]
  · next ne => have := h.delay_lt ((List.mem_cons.1 mem).resolve_left ne); omega

/-- A trip between two nodes of the route is an arc. -/
theorem Keeps.arc (h : W.Keeps T time route) (hu : u ∈ T.start :: closed T route)
    (hv : v ∈ closed T route) (step : Step T time u v) :
    ∃ added, W.arc T u v = some added ∧ W.delay time u + added ≤ W.delay time v := by
  obtain ⟨d, takes, _⟩ := step.takes
  rw [← h.far] at takes
  have := h.least u hu step takes; have := h.opens u hu
  have := h.opens v (.tail _ hv); have := h.shut v hv
  refine ⟨(W.slot u).way + d - (W.slot v).way, ?_, by unfold delay; omega⟩
  rw [Ways.arc, if_neg (by omega), takes]
  exact if_pos (by omega)

/-- Induction along the part of a path from `u` over `inner` to `v`. -/
theorem along {path inner rest : List Nat} {P Q : Nat → Prop} (first : P u)
    (suffix : u :: (inner ++ v :: rest) <:+ path) (goes : ∀ b ∈ inner, Q b → P b)
    (step : ∀ {a b rest}, a :: b :: rest <:+ path → P a → Q b) : Q v := by
  induction inner generalizing u with
  | nil => exact step suffix first
  | cons b inner ih =>
    rw [List.forall_mem_cons] at goes
    exact ih (goes.1 (step suffix first)) ((List.suffix_cons ..).trans suffix) goes.2

theorem mem_of_suffix {a b x : Nat} {rest path : List Nat} (h : a :: rest <:+ x :: path)
    (mem : b ∈ rest) : b ∈ path := by
  rcases List.suffix_cons_iff.1 h with same | suffix
  · cases same; exact mem
  · exact suffix.subset (.tail _ mem)

/-- The route's part from `u` to the next end, or to the finish, adds at least the leg. -/
theorem Keeps.leaving (h : W.Keeps T time route) {inner rest : List Nat} {ends : Array Bool}
    (suffix : u :: (inner ++ v :: rest) <:+ T.start :: closed T route)
    (free : ∀ w ∈ inner, ends.getD w false = false) (last : v = T.n ∨ ends.getD v false = true) :
    ∃ added, (W.leaving T (W.arcs T) ends u).getD v none = some added ∧
      W.delay time u + added ≤ W.delay time v := by
  unfold Ways.leaving; split
  · next metric =>
    have step : Step T time u v := along (P := fun a => a = u ∨ Step T time u a) (.inl rfl) suffix
      (fun _ _ => .inr) fun suffix so =>
        so.elim (· ▸ h.steps suffix) (·.trans metric (h.steps suffix))
    rw [getD_tabulate (le_of_head step.head), if_pos last]
    exact h.arc (suffix.subset (.head _)) (mem_of_suffix suffix (by simp)) step
  · obtain ⟨b, more, next⟩ := List.exists_cons_of_ne_nil (l := inner ++ v :: rest) (by simp)
    obtain ⟨zero, shorter⟩ := Search.run_closed (fun v => ((W.arcs T).getD v (.pure [])).get)
      (fun v => v = u ∨ !ends.getD v false) (fun v delay => delay < (W.slot v).shut)
      (Nat.lt_succ_of_lt (lt_of_tail (h.steps (next ▸ suffix)).tail))
    generalize Search.run .. = least at zero shorter
    let Q w := ∃ added, least.getD w none = some added ∧ W.delay time u + added ≤ W.delay time w
    refine along (Q := Q) (P := fun a => (a = u ∨ !ends.getD a false) ∧ Q a)
      ⟨.inl rfl, 0, zero, Nat.le_refl _⟩ suffix
      (fun w mem so => ⟨.inr (by rw [free w mem]; rfl), so⟩) ?_
    intro a b _ suffix ⟨through, sofar, known, _⟩
    have step := h.steps suffix
    have mem := mem_of_suffix suffix (.head _)
    have := h.delay_lt mem
    obtain ⟨added, arc, _⟩ := h.arc (suffix.subset (.head _)) mem step
    have listed : (added, b) ∈ ((W.arcs T).getD a (.pure [])).get := by
      rw [arcs, getD_tabulate (lt_of_tail step.tail)]
      exact List.mem_filterMap.2 ⟨b, List.mem_range.2 (le_of_head step.head), by rw [arc]; rfl⟩
    obtain ⟨less, known, le⟩ := shorter a sofar known (decide_eq_true through) _ listed
      (le_of_head step.head) (decide_eq_true (by dsimp only; omega))
    exact ⟨less, known, by dsimp only at le; omega⟩

/-- A feasible route that keeps to the slots is a walk of their network. -/
theorem Keeps.walk (h : W.Keeps T time route) (feasible : T.Route route) :
    (W.net T).Walk route (W.delay time) := by
  refine ⟨feasible.nodup, load_le feasible, fun v mem => ?_, fun ends u rest suffix => ?_⟩
  · have mem : v ∈ T.start :: closed T route := .tail _ (List.mem_append_left _ mem)
    exact ⟨Nat.le_sub_of_add_le' (h.opens v mem), h.delay_le mem⟩
  have whole : u :: closed T rest <:+ T.start :: closed T route :=
    suffix.elim fun before same => ⟨before, by
      simpa [closed, net] using congrArg (· ++ if T.maximise then [T.n] else []) same⟩
  have room := h.delay_le (whole.subset (.head _))
  rw [show (W.net T).onward ends u = W.onward T (W.arcs T) ends u from rfl, onward,
    if_neg (by omega)]
  split
  · next v found =>
    obtain ⟨last, inner, more, rfl, free⟩ := List.find?_eq_some_iff_append.1 found
    rw [closed, List.append_assoc] at whole
    obtain ⟨added, leg, le⟩ := h.leaving (ends := ends) whole
      (fun w mem => (Bool.not_eq_true' _).mp (free w mem)) (.inr last)
    have mem : v ∈ inner ++ v :: more := by simp
    have nodup : (T.start :: route).Nodup :=
      List.nodup_cons.2 ⟨fun mem => (feasible.isStop _ mem).2.1 rfl, feasible.nodup⟩
    have ne : v ≠ u := fun same => (List.nodup_cons.1 (suffix.sublist.nodup nodup)).1 (same ▸ mem)
    refine ⟨added, ?_, le⟩
    simp only [apply_ite Prod.fst, ite_self]
    have stop := feasible.isStop v (mem_of_suffix suffix mem)
    exact List.mem_filterMap.2 ⟨v, List.mem_range.2 stop.1, by rw [if_pos ⟨ne, last⟩, leg]; rfl⟩
  · next none =>
    dsimp only; split
    · next most =>
      rw [closed, if_pos most] at whole
      obtain ⟨added, leg, le⟩ := h.leaving (ends := ends) whole
        (fun w mem => Bool.eq_false_iff.2 (List.find?_eq_none.1 none w mem)) (.inl rfl)
      have := h.delay_le (v := T.n) (whole.subset (by simp))
      simp only [leg]; omega
    · exact room

/-- A feasible route visits only open stops, and is a walk of each case that skips none of them. -/
theorem walks (problem : T.problem ≠ .tspPath) (feasible : T.Route route) :
    (∀ v ∈ route, ((of T).slot v).shut ≠ 0) ∧ ∀ skipped : List Nat, (∀ v ∈ route, v ∉ skipped) →
      ∃ delay, (((of T).skip T skipped).net T).Walk route delay :=
  have ⟨_, h⟩ := keeps problem feasible
  ⟨fun _ mem => Nat.ne_zero_of_lt (h.delay_lt (List.mem_append_left _ mem)),
    fun _ avoids => ⟨_, (h.skip feasible.isStop avoids).walk feasible⟩⟩

end Certroute.Fleet.Legs.Ways
