import Checker.Core.Json
import Checker.Cycle.Scan

/-! Lower bounds on a route's time up to and from each node, and the edges that they leave. -/

namespace Certroute.Cycle

structure Reach where
  befores : Array Int
  afters : Array Int

def Reach.before (r : Reach) (v : Nat) : Int := r.befores.getD v 0

def Reach.after (r : Reach) (v : Nat) : Int := r.afters.getD v 0

namespace Frame
variable (F : Frame)

/-- A route may come to `u`. Only under `regret` can the rest of it make up for lost time. -/
abbrev Reaches (r : Reach) (u : Nat) : Prop := F.T.problem = .regret ∨ r.before u ≤ F.limit

/-- The nodes that an edge can leave. -/
def origins (reach : Option Reach) : List Nat :=
  (List.range F.T.n).filter fun u => reach.all (F.Reaches · u)

/-- Read the bounds, and confirm that no road undercuts them. -/
def confine (j : Json) : Checked Reach := do
  let sides ← j.sized "reach" 2
  let r : Reach := ⟨← sides[0]!.ints "reach", ← sides[1]!.ints "reach"⟩
  need (r.befores.size = F.size ∧ r.afters.size = F.size) "reach: expected an entry for each node"
  need (r.before F.start = 0 ∧ r.after F.last = 0) "reach: an end's own bound is not 0"
  let arrivals := Scan.of F.T.n (fun v => F.stay v - r.before v) 1
  let onward := Scan.of F.T.n r.after 1
  need ((F.origins r).all fun u => (F.near arrivals u 0 (-r.before u - 1)).all fun v =>
    F.linked u v = true → r.before v ≤ r.before u + F.length u v + F.stay v)
    "reach: a shorter way leads to a node"
  need ((F.origins r).all fun u => (F.near onward u 0 (r.after u - F.stay u - 1)).all fun v =>
    F.linked u v = true → r.after u ≤ F.stay u + F.length u v + r.after v)
    "reach: a node is nearer to the end"
  pure r

/-- The pair, of this length, has a variable. -/
abbrev Usable (reach : Option Reach) (u v : Nat) (length : Int) : Prop :=
  (∀ r ∈ reach, r.before u + length + r.after v ≤ F.limit ∨
    F.directed = false ∧ r.before v + length + r.after u ≤ F.limit) ∧
  F.linked u v = true ∧ u ≠ v ∧
  (F.directed = true → F.start ≠ F.last → v ≠ F.start ∧ u ≠ F.last) ∧
  (F.team = true → ¬(u = F.start ∧ v = F.last) ∧ ¬(v = F.start ∧ u = F.last))

/-- The least head of an edge from `u`. -/
def firstHead (u : Nat) : Nat := if F.directed then 0 else u + 1

/-! ## Soundness -/

/-- What `confine` confirms. -/
structure Confines (r : Reach) : Prop where
  ends : r.before F.start = 0 ∧ r.after F.last = 0
  road : ∀ u v, u < F.T.n → F.Reaches r u → v < F.size → F.linked u v = true →
    r.before v ≤ r.before u + F.length u v + F.stay v ∧
      r.after u ≤ F.stay u + F.length u v + r.after v

/-- The bounds hold at both ends of an arc, after whose head the route still takes `rest`. -/
def Fits (r : Reach) (u v : Nat) (rest : Int) : Prop :=
  r.before u + F.length u v + F.stay v + rest ≤ F.limit ∧ r.after v ≤ F.stay v + rest ∧
    F.Reaches r u ∧ F.Reaches r v

/-- The bounds hold all along the path from `u`. -/
def Timely (r : Reach) (u : Nat) : List Nat → Prop
  | [] => F.Fits r u F.last 0
  | v :: stops => F.Fits r u v (F.spent v stops) ∧ Timely r v stops

variable {F} {r : Reach} {reach : Option Reach} {paths : List (List Nat)} {stops : List Nat}
variable {u : Nat} {a : Nat × Nat}

theorem mem_origins (lt : u < F.T.n) (h : ∀ r ∈ reach, F.Reaches r u) : u ∈ F.origins reach :=
  List.mem_filter.2 ⟨List.mem_range.2 lt, by
    cases reach with
    | none => rfl
    | some r => exact decide_eq_true (h r rfl)⟩

theorem confine_sound {j : Json} (run : F.confine j = .ok r) : F.Confines r := by
  simp only [confine, bind_ok, need_ok, pure_ok, List.all_eq_true, decide_eq_true_eq] at run
  obtain ⟨_, -, _, -, _, -, _, -, _, ends, _, forth, _, back, rfl⟩ := run
  refine ⟨ends, fun u v real reaches lt linked => ?_⟩
  have mem := mem_origins (reach := some _) real fun _ e => Option.some.inj e ▸ reaches
  constructor <;> refine Decidable.by_contra fun no => no ?_
  · exact forth u mem v (mem_near (Nat.zero_le v) lt (by omega)) linked
  · exact back u mem v (mem_near (Nat.zero_le v) lt (by omega)) linked

theorem reaches_of_spent (le : r.before u + F.spent u stops ≤ F.limit) : F.Reaches r u := by
  refine Decidable.or_iff_not_imp_left.2 fun problem => ?_
  have : 0 ≤ F.spent u stops := sumOf_nonneg fun a _ => Int.add_nonneg
    (by simp only [length, parting, if_neg problem]; split; omega; split <;> omega)
    (by unfold stay; omega)
  omega

theorem Confines.timely (c : F.Confines r) (lt : u < F.T.n) (real : ∀ v ∈ stops, v < F.T.n)
    (linked : ∀ a ∈ hops u F.last stops, F.linked a.1 a.2 = true)
    (le : r.before u + F.spent u stops ≤ F.limit) :
    F.Timely r u stops ∧ r.after u ≤ F.stay u + F.spent u stops := by
  induction stops generalizing u with
  | nil =>
    have reaches := reaches_of_spent le
    have road := c.road u F.last lt reaches F.last_lt (linked _ List.mem_cons_self)
    have := c.ends.2
    have := F.stay_last
    rw [spent_nil] at le ⊢
    exact ⟨⟨by omega, by omega, reaches, .inr (by omega)⟩, by omega⟩
  | cons v stops ih =>
    have reaches := reaches_of_spent le
    rw [hops] at linked
    rw [List.forall_mem_cons] at real linked
    have road := c.road u v lt reaches (F.lt_size real.1) linked.1
    rw [spent_cons] at le ⊢
    have onward : r.before v + F.spent v stops ≤ F.limit := by omega
    obtain ⟨timely, after⟩ := ih real.1 real.2 linked.2 onward
    exact ⟨⟨⟨by omega, after, reaches, reaches_of_spent onward⟩, timely⟩, by omega⟩

theorem Timely.fits (h : F.Timely r u stops) (mem : a ∈ hops u F.last stops) :
    ∃ rest, F.Fits r a.1 a.2 rest := by
  induction stops generalizing u with
  | nil => cases List.mem_singleton.1 mem; exact ⟨_, h⟩
  | cons v stops ih =>
    rcases List.mem_cons.1 mem with rfl | mem
    · exact ⟨_, h.1⟩
    · exact ih h.2 mem

theorem Solution.timely (h : F.Solution paths) (c : F.Confines r) (mem : stops ∈ paths) :
    F.Timely r F.start stops :=
  (c.timely F.start_lt (fun _ hv => (h.stop_of mem hv).1) (h.linked _ mem)
    (by rw [c.ends.1, Int.zero_add]; exact h.time _ mem)).1

/-- Each edge of a solution is among the pairs that the opening visits, and has a variable. -/
theorem Solution.usable (h : F.Solution paths) (c : ∀ r ∈ reach, F.Confines r)
    (mem : a ∈ F.edges paths) : a.1 ∈ F.origins reach ∧ F.firstHead a.1 ≤ a.2 ∧
      F.Usable reach a.1 a.2 (F.length a.1 a.2) := by
  obtain ⟨a, used, rfl⟩ := List.mem_map.1 mem
  obtain ⟨p, hp, hop⟩ := List.mem_flatMap.1 used
  obtain ⟨ne, real, -⟩ := h.arc used
  have fits r (hr : r ∈ reach) : r.before a.1 + F.length a.1 a.2 + r.after a.2 ≤ F.limit ∧
      F.Reaches r a.1 ∧ F.Reaches r a.2 := by
    obtain ⟨_, _, _, reaches⟩ := (h.timely (c r hr) hp).fits hop
    exact ⟨by omega, reaches⟩
  have team (team : F.team = true) :
      ¬(a.1 = F.start ∧ a.2 = F.last) ∧ ¬(a.2 = F.start ∧ a.1 = F.last) := by
    rcases meets_stop hop (h.busy team p hp) with mem | mem <;> have := h.stop_of hp mem <;> omega
  rcases h.edge_cases used with ⟨e, order⟩ | ⟨e, undirected, lt, length, linked⟩ <;> rw [e]
  · refine ⟨mem_origins real fun r hr => (fits r hr).2.1, ?_, fun r hr => .inl (fits r hr).1,
      h.linked p hp a hop, ne, fun _ differ => ⟨?_, ?_⟩, team⟩
    · unfold firstHead; split
      · exact Nat.zero_le _
      · next no => exact order.resolve_left no
    · exact (head_mem hop).elim (· ▸ differ.symm) (h.stop_of hp · |>.2.1)
    · exact (tail_mem hop).elim (· ▸ differ) (h.stop_of hp · |>.2.2)
  · exact ⟨mem_origins (Nat.lt_trans lt real) fun r hr => (fits r hr).2.2,
      by simpa [firstHead, undirected] using Nat.add_one_le_of_lt lt,
      fun r hr => .inr ⟨undirected, length ▸ (fits r hr).1⟩, linked.trans (h.linked p hp a hop),
      ne.symm, by simp [undirected], fun t => (team t).symm⟩

end Frame
end Certroute.Cycle
