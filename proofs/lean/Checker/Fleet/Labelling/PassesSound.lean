import Checker.Fleet.Labelling.Sweep
import Checker.Core.Json

/-!
# The passes lose no route that collects enough

By induction on the passes, the legs that are left hold the route, and each pass admits it to the
next. So the last one finds any route that collects more than `most`.
-/

namespace Certroute.Fleet

variable {t : Tariff} {route : List Nat} {delay : Nat → Nat} {ends : Ends} {arcs : List Arc}
  {u v : Nat}

theorem Next.priced (h : Next t route u (some v)) : t.priced v = true ∧ v ∈ route := by
  obtain ⟨_, _, rfl, h⟩ := h
  exact ⟨List.find?_some h, by simp [List.mem_of_find?_eq_some h]⟩

theorem Next.reverse (h : Next t route u (some v)) (priced : t.priced u = true) :
    Next t route.reverse v (some u) := by
  obtain ⟨before, _, rfl, h⟩ := h
  obtain ⟨-, between, after, rfl, free⟩ := List.find?_eq_some_iff_append.1 h
  exact ⟨after.reverse, between.reverse ++ u :: before.reverse, by simp,
    List.find?_eq_some_iff_append.2 ⟨priced, _, _, rfl, by simpa using free⟩⟩

/-- A route, and how it begins and ends among the priced stops. -/
structure Course (t : Tariff) (ends : Ends) (route : List Nat) (delay : Nat → Nat) : Prop where
  walk : t.net.Walk route delay
  listed : ∀ v, t.priced v = true → v ∈ t.listed
  horizon : ∀ v ∈ route, v ∈ t.listed → delay v ≤ t.horizon
  first : ∀ v, route.find? t.priced = some v → ∃ added, (added, v) ∈ ends.first ∧ added ≤ delay v
  last : ∀ v ∈ t.listed, Next t route v none → delay v ≤ ends.last v

/-- The arcs hold the leg from each listed stop of the route to the next priced one. -/
def Links (t : Tariff) (arcs : List Arc) (route : List Nat) (delay : Nat → Nat) : Prop :=
  ∀ u ∈ t.listed, ∀ v, Next t route u (some v) →
    ∃ added, ⟨u, v, added⟩ ∈ arcs ∧ delay u + added ≤ delay v

/-- The route in the order in which a pass meets its stops. -/
def order (route : List Nat) : Bool → List Nat
  | true => route
  | false => route.reverse

/-- The route's times, as a pass counts them. -/
def Tariff.clock (t : Tariff) (delay : Nat → Nat) : Bool → Nat → Nat
  | true, v => delay v
  | false, v => t.horizon - delay v

theorem order_perm (route : List Nat) (forward : Bool) : (order route forward).Perm route := by
  cases forward
  · exact route.reverse_perm
  · exact .refl _

/-- If there is a pass before, the route collects `least` and that pass admits it. -/
def Admitted (t : Tariff) (behind : Option (Memo Reach)) (least : Int) (route : List Nat)
    (delay : Nat → Nat) (forward : Bool) : Prop :=
  ∀ reach ∈ behind, least ≤ t.value route ∧
    Admits t reach (t.priced · = true) (order route forward) (t.clock delay forward)

theorem View.Has.only {view : View} {active : Nat → Prop} {clock : Nat → Nat}
    (h : view.Has t active route clock) (sub : ∀ v, t.priced v = true → active v) :
    (view.only t.priced).Has t (t.priced · = true) route clock where
  window v mem hv := h.window v mem (sub v hv)
  seed v hv next := (h.seed v (sub v hv) next).imp fun _ h => ⟨List.mem_filter.2 ⟨h.1, hv⟩, h.2⟩
  arc v u hv next := (h.arc v u (sub v hv) next).imp fun _ h => ⟨List.mem_filter.2 ⟨h.1, hv⟩, h.2⟩

namespace Course

variable (c : Course t ends route delay)
include c

theorem forward (links : Links t arcs route delay) :
    (t.view ends arcs true).Has t (t.priced · = true) route.reverse (t.clock delay true) where
  window v mem _ := by
    have := c.walk.timely v (List.mem_reverse.1 mem)
    simp only [Tariff.view, Tariff.clock]
    omega
  seed v hv := fun ⟨after, before, e, free⟩ =>
    c.first v <| List.find?_eq_some_iff_append.2 ⟨hv, before.reverse, after.reverse,
      by simpa using congrArg List.reverse e, by simpa using free⟩
  arc v u hv next :=
    links u (c.listed u next.priced.1) v (route.reverse_reverse ▸ next.reverse hv)

theorem backward (links : Links t arcs route delay) :
    (t.view ends arcs false).Has t (· ∈ t.listed) route (t.clock delay false) where
  window v mem hv := by
    have := c.walk.timely v mem
    have := c.horizon v mem hv
    simp only [Tariff.view, Tariff.clock]
    omega
  seed v hv next := by
    have := c.last v hv next
    refine ⟨_, List.mem_map_of_mem hv, ?_⟩
    simp only [Tariff.clock]
    omega
  arc v u hv next := by
    obtain ⟨added, arc, timely⟩ := links v hv u next
    have := c.horizon u next.priced.2 (c.listed u next.priced.1)
    refine ⟨added, List.mem_map.2 ⟨_, arc, rfl⟩, ?_⟩
    simp only [Tariff.clock]
    omega

variable {view : View} {aim : Aim} {kept : List Label} {active : Nat → Prop} {forward : Bool}

theorem sweep (run : (t.pass view aim).run = .ok kept)
    (has : view.Has t active (order route !forward) (t.clock delay forward))
    (priced : ∀ v, t.priced v = true → active v)
    (behind : Admitted t aim.behind aim.least route delay forward) :
    Sweep t view aim kept active (order route !forward) (t.clock delay forward) := by
  have perm := order_perm route !forward
  refine ⟨Pass.run_closed run, has, priced, perm.nodup_iff.2 c.walk.nodup,
    t.weight_perm perm ▸ c.walk.light, ?_⟩
  rw [t.value_perm perm, show (order route !forward).reverse = order route forward by
    cases forward <;> simp [order]]
  exact behind

theorem admits (s : Sweep t view aim kept active (order route !forward) (t.clock delay forward))
    (listed : ∀ v, active v → v ∈ t.listed) :
    Admits t ((t.pass view aim).reach kept) active (order route !forward)
      (t.clock delay !forward) := by
  refine s.admits fun v mem hv => ?_
  have := c.horizon v ((order_perm _ _).mem_iff.1 mem) (listed v hv)
  cases forward <;> simp only [Tariff.clock, Bool.not_true, Bool.not_false] <;> omega

theorem useful (s : Sweep t view aim kept active (order route !forward) (t.clock delay forward))
    (links : Links t arcs route delay) (pruned : Bool) :
    Links t (t.useful (t.pass view aim) kept forward pruned arcs) route delay := by
  cases pruned
  · exact links
  intro u hu v next
  obtain ⟨added, arc, timely⟩ := links u hu v next
  refine ⟨added, List.mem_filter.2 ⟨arc, Bool.or_eq_true_iff.2 ?_⟩, timely⟩
  cases priced : t.priced u
  · exact .inl rfl
  cases forward
  · have := c.horizon v next.priced.2 (c.listed v next.priced.1)
    exact .inr (s.taken (s.priced u priced) next (by simp only [Tariff.clock]; omega))
  · exact .inr (s.taken (s.priced v next.priced.1) (next.reverse priced) timely)

theorem passes {least : Int} {behind : Option (Memo Reach)} {sizes : List (Nat × Nat)}
    {result : List Arc × Option (Memo Reach)}
    (h : t.passes ends least arcs behind sizes = .ok result)
    (rich : sizes ≠ [] → least ≤ t.value route) (links : Links t arcs route delay)
    (admitted : Admitted t behind least route delay (!sizes.length % 2 == 0)) :
    Links t result.1 route delay ∧ Admitted t result.2 least route delay false := by
  induction sizes generalizing arcs behind with
  | nil => cases h; exact ⟨links, admitted⟩
  | cons size rest ih =>
    obtain ⟨kept, run, h⟩ := bind_ok.1 h
    have rich := rich (List.cons_ne_nil _ _)
    rw [show (!(size :: rest).length % 2 == 0) = (rest.length % 2 == 0) by
      rw [Bool.eq_iff_iff]; simp; omega] at admitted
    generalize (rest.length % 2 == 0) = forward at *
    have s := c.sweep (forward := forward) (active := (t.priced · = true)) run (by
      cases forward
      · exact (c.backward links).only c.listed
      · exact (c.forward links).only fun _ => id) (fun _ => id) admitted
    refine ih h (fun _ => rich) (c.useful s links _) ?_
    rintro _ ⟨⟩
    exact ⟨rich, c.admits s c.listed⟩

/-- What the last pass shows of a route that the passes before have not lost. -/
theorem final {least most : Int} {behind : Option (Memo Reach)}
    (run : (t.final ends least most arcs behind).run = .ok kept)
    (links : Links t arcs route delay) (admitted : Admitted t behind least route delay false) :
    (∀ v, route.find? t.priced = some v → t.value route ≤ most) ∧
    Admits t ((t.final ends least most arcs behind).reach kept) (· ∈ t.listed) route delay ∧
    ∀ pruned, Links t (t.useful (t.final ends least most arcs behind) kept false pruned arcs)
      route delay := by
  have s := c.sweep (forward := false) run (c.backward links) c.listed admitted
  refine ⟨fun v found => ?_, c.admits s fun _ => id, c.useful s links⟩
  obtain ⟨l, hl, rfl, timely, serves⟩ := s.leaves (rest := []) (done := route) rfl found
  obtain ⟨added, first, early⟩ := c.first _ found
  have := c.horizon _ (List.mem_of_find?_eq_some found) (c.listed _ (List.find?_some found))
  have timely : l.time ≤ t.horizon - delay l.stop := timely
  have gain := serves.value
  rcases Bool.and_eq_false_iff.1 (s.closed.quiet l hl) with quiet | quiet
  · have := of_decide_eq_false quiet
    omega
  · refine absurd (decide_eq_true ?_) (List.any_eq_false.1 quiet _ (mem_group (·.2) first))
    show added + l.time ≤ _
    omega

end Course
end Certroute.Fleet
