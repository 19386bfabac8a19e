import Checker.Fleet.Prices
import Checker.Fleet.RoutesSound

/-!
# Confirmed prices keep their promise

No route collects more than `most`, and every route that collects enough is listed.
-/

namespace Certroute.Fleet

namespace Tariff

variable {t : Tariff} {route : List Nat} {delay : Nat → Nat}

theorem of_unlisted {net : Net} {entries : List (Nat × Int × List Nat)} {tolls : Array Toll}
    (v : Nat) (h : v ∉ (of net entries tolls).listed) : (of net entries tolls).price.get v = 0 := by
  have : entries.lookup v = none := List.lookup_eq_none_iff.2 fun entry mem =>
    bne_iff_ne.2 fun e => h (List.mem_map.2 ⟨entry, mem, e.symm⟩)
  simp only [of, Memo.get_of, this, Option.getD_none]

/-- A route of the network is one of the labelling. -/
theorem course (valid : t.Valid) (horizon : ∀ v ∈ t.listed, (t.net.room v).toNat ≤ t.horizon)
    (walk : t.net.Walk route delay) (whole : Bool) :
    Course t ⟨(t.opening whole).1, fun v => (t.onward.get v).2⟩ route delay ∧
    Links t (t.arcs t.onward) route delay ∧
    (route.find? t.priced = none → 0 ≤ (t.opening whole).2) := by
  have follows := walk.onward (t.flags t.priced)
  rw [t.getD_flags fun v hv => (valid.stops v (valid.listed v hv)).1] at follows
  have start := follows _ _ (List.suffix_refl _)
  have later := fun u before after (e : route = before ++ u :: after) =>
    follows u after ⟨t.net.start :: before, by simp [e]⟩
  have table : ∀ u ∈ t.listed, t.onward.get u = t.net.onward (t.flags t.priced) u :=
    fun u hu => by simp only [onward, Memo.get_of, if_pos hu]
  refine ⟨⟨walk, valid.listed, fun v on hv => ?_, fun v found => ?_, ?_⟩, ?_, fun found => ?_⟩
  · have := walk.timely v on
    have := horizon v hv
    omega
  · rw [found] at start
    cases whole
    · exact ⟨0, List.mem_map_of_mem (valid.listed v (List.find?_some found)), Nat.zero_le _⟩
    · obtain ⟨added, leg, timely⟩ := start
      exact ⟨added, leg, by omega⟩
  · intro v hv ⟨before, after, e, found⟩
    have := later v before after e
    rwa [found, ← table v hv] at this
  · intro u hu v ⟨before, after, e, found⟩
    have := later u before after e
    rw [found, ← table u hu] at this
    obtain ⟨added, leg, timely⟩ := this
    exact ⟨added, List.mem_flatMap.2 ⟨u, hu, List.mem_map.2 ⟨_, leg, rfl⟩⟩, timely⟩
  · rw [found] at start
    cases whole
    · exact Int.le_refl 0
    · exact Int.le_trans (Int.natCast_nonneg _) start

theorem label_sound {whole : Bool} {sizes : List (Nat × Nat)} {floor most : Int} {p : Prices}
    (h : t.label whole sizes floor most = .ok p) :
    ∃ routes, p = t.prices routes ∧ ∀ route delay, t.Valid →
      (∀ v ∈ t.listed, (t.net.room v).toNat ≤ t.horizon) → t.net.Walk route delay →
      t.value route ≤ most ∧ ∀ least ≤ t.value route, (sizes ≠ [] → floor ≤ least) →
        (t.net.maximise = true ∨ ∃ v ∈ route, v ∈ t.listed) →
        ∃ set ∈ routes least, set.Perm (route.filter t.listed.contains) := by
  simp only [label, bind_ok, need_ok, pure_ok] at h
  obtain ⟨_, empty, left, passes, kept, run, rfl⟩ := h
  refine ⟨_, rfl, fun route delay valid horizon walk => ?_⟩
  obtain ⟨c, links, direct⟩ := t.course valid horizon walk whole
  have found := fun rich =>
    have before := c.passes passes rich links nofun
    c.final run before.1 before.2
  refine ⟨Int.not_lt.1 fun above => ?_, fun least rich floor some => ?_⟩
  · cases first : route.find? t.priced with
    | none =>
      have := direct first
      have := t.total_unpriced (List.find?_eq_none.1 first)
      simp only [value] at above
      omega
    | some v => exact Int.not_le.2 above ((found fun _ => by omega).1 v first)
  · obtain ⟨-, admits, links⟩ := found fun h => by have := floor h; omega
    exact t.routes_complete _ valid walk (links _) admits rich some

end Tariff

variable {net : Net} {stops : Json} {most : Int} {extras : Option Extras} {p : Prices}

/-- Prices that pass the check bound every route, and list all that collect enough. -/
theorem Prices.check_sound (h : Prices.check net stops most extras = .ok p) :
    p.Sound net most (extras.map (·.least)) := by
  simp only [check, bind_ok, need_ok] at h
  obtain ⟨entries, -, tolls, -, sizes, read, _, nodup, _, listed, _, three, h⟩ := h
  obtain ⟨routes, rfl, sound⟩ := Tariff.label_sound h
  have three := fun toll mem => (three toll mem).1
  have sound := fun route delay => sound route delay
    ⟨listed, fun v hv => Decidable.by_contra fun h => bne_iff_ne.1 hv (Tariff.of_unlisted v h)⟩
    fun v hv => List.le_max?_getD_of_mem (List.mem_map.2 ⟨v, hv, rfl⟩)
  have le := fun route delay (walk : net.Walk route delay) =>
    (Tariff.of net entries tolls).collects_le_value (routes := routes) walk.nodup three
  refine ⟨nodup, listed, Tariff.of_unlisted, three,
    fun route delay walk => Int.le_trans (le _ _ walk) (sound _ _ walk).1,
    fun route delay least walk floor rich =>
      (sound _ _ walk).2 least (Int.le_trans rich (le _ _ walk)) fun some => ?_⟩
  cases extras with
  | none => cases read; exact absurd rfl some
  | some extras => exact floor _ rfl

end Certroute.Fleet
