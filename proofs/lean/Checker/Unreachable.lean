import Checker.Core.Dijkstra
import Checker.Core.Kind

/-!
# The kinds `unreachable` and `unservable`

One node that every solution visits is out of reach, even by the fastest walk.
-/

namespace Certroute.Unreachable
variable (T : Task)

/-- A walk goes on from its origin, and from a stop whose visit is not too late for its window. -/
def walk (origin : Nat) : Move := fun u time v =>
  if T.linked u v ∧ (u = origin ∨ (T.IsStop u ∧ ∀ latest ∈ T.latest u, (time : Int) ≤ latest)) then
    some (T.next u time v)
  else none

/-- No route has a visit to `v` that begins at `time` or later. -/
def TooLate (v time : Nat) : Prop :=
  ¬ T.InTime v time ∨ ((T.problem = .rooted ∨ T.problem = .p2p ∨ T.problem = .tour) ∧
    T.opens T.start + T.limit < time + T.stay v)

instance (v time : Nat) : Decidable (TooLate T v time) := by unfold TooLate; infer_instance

/-- When a visit to `v` can begin, after one to `origin` begins at `time`; `none` if too late. -/
def soonest (origin time v : Nat) : Checked (Option Nat) := do
  let best := dijkstra T.n (walk T origin) origin time
  need (Closed T.n (walk T origin) origin time best) "the earliest times failed their test"
  pure (((best.getD v none).map (·.time)).filter (¬ TooLate T v ·))

/-- Whether it is plain that no route visits `v`. -/
def blocked (v : Nat) : Checked Bool := do
  if ∃ most ∈ T.capacity, most < T.load v then pure true else
  match ← soonest T T.start (T.opens T.start) v, T.finish.filter (· ≠ v) with
  | none, _ => pure true
  | some _, none => pure false
  | some time, some t => Option.isNone <$> soonest T v time t

/-- Confirm that every solution reaches `v`, and none can. -/
def prove (v : Nat) : Checked Finding := do
  need (T.finish = some v ∧ v ≠ T.start ∨
    T.IsStop v ∧ (T.maximise = false ∨ v ∈ T.required.getD [])) s!"a solution may leave out {v}"
  need (← blocked T v) s!"the shortest way to {v} is within the limits"
  pure .infeasible

variable {T} {origin u v time later : Nat} {stops via rest : List Nat}

theorem not_tooLate (le : time ≤ later) (inTime : T.InTime v later)
    (drives : T.Drives v later rest) : ¬ TooLate T v time := by
  rintro (late | ⟨problem, over⟩)
  · exact late ⟨fun l mem => by have := inTime.1 l mem; omega,
      fun r mem => Nat.le_trans le (inTime.2.1 r mem), fun p => Nat.le_trans le (inTime.2.2 p)⟩
  · obtain ⟨final, ends, -, spent⟩ := drives.last
    simp only [List.map_cons, List.sum_cons] at spent
    rcases problem with p | p | p <;> simp only [Task.MayEnd, p] at ends <;> omega

/-- A part of a route is a walk, so closed arrivals are no later than its visits. -/
theorem by_drives {best : Array (Option Arrival)}
    (closed : Closed T.n (walk T origin) origin time best) (reached : By best u later)
    (goes : u = origin ∨ T.IsStop u ∧ T.InTime u later) (inner : ∀ w ∈ via, T.IsStop w)
    (drives : T.Drives u later (via ++ v :: rest)) :
    ∃ visit, By best v visit ∧ T.InTime v visit ∧ T.Drives v visit rest := by
  have step {u later w} (reached : By best u later)
      (goes : u = origin ∨ T.IsStop u ∧ T.InTime u later) (linked : T.linked u w = true) :
      By best w (T.next u later w) := by
    obtain ⟨known, mem, le⟩ := reached
    have lt := Task.lt_of_linked linked
    have moves : walk T origin u known.time w = some (T.next u known.time w) :=
      if_pos ⟨linked, goes.imp_right fun h => ⟨h.1, fun l mem => by have := h.2.1 l mem; omega⟩⟩
    refine (closed.2 u (List.mem_range.2 lt.1) known mem w (List.mem_range.2 lt.2) _ moves).mono ?_
    unfold Task.next Instance.begins; split <;> omega
  induction via generalizing u later with
  | nil => exact ⟨_, step reached goes drives.1, drives.2⟩
  | cons w via ih =>
    rw [List.forall_mem_cons] at inner
    exact ih (step reached goes drives.1) (.inr ⟨inner.1, drives.2.1⟩) inner.2 drives.2.2

theorem soonest_sound {found : Option Nat} (h : soonest T origin time v = .ok found)
    (le : time ≤ later) (inner : ∀ w ∈ via, T.IsStop w)
    (drives : T.Drives origin later (via ++ v :: rest)) :
    ∃ early visit, found = some early ∧ early ≤ visit ∧ T.Drives v visit rest := by
  simp only [soonest, bind_ok, need_ok, pure_ok, exists_const] at h
  obtain ⟨closed, rfl⟩ := h
  obtain ⟨visit, ⟨known, mem, le⟩, inTime, drives⟩ :=
    by_drives closed (closed.1.mono le) (.inl rfl) inner drives
  refine ⟨known.time, visit, ?_, le, drives⟩
  rw [Option.mem_def.1 mem]
  exact Option.filter_some_pos (decide_eq_true (not_tooLate le inTime drives))

theorem blocked_sound (h : blocked T v = .ok true) (route : T.Route stops) :
    v ∉ stops ∧ T.finish ≠ some v := by
  unfold blocked at h
  split at h
  next heavy =>
    obtain ⟨most, capacity, heavy⟩ := heavy
    refine ⟨fun mem => ?_, fun finish => by have := T.valid.load_finish v finish; omega⟩
    obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
    have := route.carries most capacity
    simp only [List.map_append, List.map_cons, List.sum_append, List.sum_cons] at this
    omega
  obtain ⟨found, first, h⟩ := bind_ok.1 h
  have drives := route.drives
  constructor
  · intro mem
    obtain ⟨before, after, rfl⟩ := List.append_of_mem mem
    rw [List.append_assoc] at drives
    obtain ⟨early, visit, rfl, le, drives⟩ := soonest_sound first (Nat.le_refl _)
      (fun w mem => route.isStop w (List.mem_append_left _ mem)) drives
    cases finish : T.finish.filter (· ≠ v) <;> rw [finish] at h
    · cases h
    obtain ⟨_, second, none⟩ := map_ok.1 h
    rw [(Option.filter_eq_some_iff.1 finish).1] at drives
    obtain ⟨_, _, rfl, -⟩ := soonest_sound second le
      (fun w mem => route.isStop w (List.mem_append_right _ (.tail _ mem))) drives
    cases none
  · intro finish
    rw [finish] at drives h
    obtain ⟨_, _, rfl, -⟩ := soonest_sound first (Nat.le_refl _) route.isStop drives
    simp [Option.filter] at h

theorem prove_sound {finding : Finding} (h : prove T v = .ok finding) : finding.Holds T := by
  simp only [prove, bind_ok, need_ok, pure_ok, exists_const] at h
  obtain ⟨needed, _, blocked, rfl, rfl⟩ := h
  intro plan valid
  rcases needed with ⟨finish, -⟩ | ⟨stop, must⟩
  · obtain ⟨stops, mem⟩ := List.exists_mem_of_length_pos
      (valid.count fun p => by simp [Instance.finish, p] at finish).1
    exact (blocked_sound blocked (valid.route _ mem)).2 finish
  · obtain ⟨stops, listed, mem⟩ := List.mem_flatten.1 (valid.serves v stop must)
    exact (blocked_sound blocked (valid.route _ listed)).1 mem

/-- No route reaches the end of `p2p`. -/
def unreachable : Kind where
  name := "unreachable"
  covers := Feature.all
  prove T proof := do
    proof.fields "proof" ["kind"]
    need (T.problem = .p2p) "unreachable: this kind applies to p2p alone"
    prove T T.target
  sound _ _ _ _ h := by
    simp only [bind_ok] at h
    obtain ⟨_, _, _, _, h⟩ := h
    exact prove_sound h

/-- No route serves a stop that must be served. -/
def unservable : Kind where
  name := "unservable"
  covers := Feature.all
  prove T proof := do
    proof.fields "proof" ["kind", "stop"]
    prove T (← (proof.get "stop").index "stop" T.n)
  sound _ _ _ _ h := by
    simp only [bind_ok] at h
    obtain ⟨_, _, _, _, h⟩ := h
    exact prove_sound h

end Certroute.Unreachable
