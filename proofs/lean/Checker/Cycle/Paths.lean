import Checker.Core.Kind
import Checker.Cycle.OpeningSound
import Checker.Cycle.Plans

/-! # The kind `paths`: a refutation of the sum of the paths of a better team -/

namespace Certroute.Cycle
namespace Frame
variable (F : Frame)

/-- No more paths meet the end `e` than there are vehicles. -/
def fleetRow (e : Nat) : Form F.size where
  visits := { terms := [], rhs := (F.T.vehicles.getD 1 : Nat) }
  support := .of F.size [e]
  coef u v _ := bit (u = e) + bit (v = e)

/-- Each path leads out of a set that holds just one of the ends. -/
def throughRow (S : NodeSet F.size) : Form F.size :=
  let e := if S.has F.start then F.start else F.last
  { visits := { terms := [], rhs := 0 }, support := S
    coef := fun u v _ => bit (u = e) + bit (v = e) - cross S.has u v }

/-- Twice the least time beyond each node, less the limit. -/
def toll (r : Reach) (v : Nat) : Int := 2 * min (r.before v) (r.after v) - F.limit

/-- A function, read from a table of its first values. -/
@[inline] def lookUp (table : Array Int) (f : Nat → Int) (v : Nat) : Int :=
  if h : v < table.size then table[v] else f v

theorem lookUp_ofFn (n : Nat) (f : Nat → Int) : lookUp (.ofFn (n := n) (f ·)) f = f := by
  funext v; simp [lookUp]

/-- Each stretch of a path inside the set leaves time to come from an end and go to the other. -/
def timeRow (toll : Nat → Int) (S : NodeSet F.size) : Form F.size where
  visits := F.everyNode (fun v => if S.has v then 2 * F.stay v else 0) 0
  support := S
  coef u v length :=
    if S.has u then 2 * length + if S.has v then 0 else toll v
    else if S.has v then 2 * length + toll u else 0

/-- The row of a name and its arguments, for a team. -/
def teamRule (r : Reach) (name : String) (args : List Json) : Checked (Form F.size) :=
  let argument : Checked Json := match args with
    | [j] => pure j
    | _ => throw s!"{name}: expected 1 entry"
  if name = "fleet" then do
    let e ← (← argument).index name F.size
    need (e = F.start ∨ e = F.last) "fleet: the node is no end"
    pure (F.fleetRow e)
  else if name = "through" then do
    let S ← NodeSet.read F.size (← argument) name
    need (S.has F.start ≠ S.has F.last) "through: the set must hold 1 of the two ends"
    pure (F.throughRow S)
  else if name = "time" then do
    let S ← NodeSet.read F.size (← argument) name
    need (F.Inner S) "time: the set must hold 0 of the two ends"
    let tolls := Array.ofFn (n := F.size) (F.toll r ·)
    pure (F.timeRow (lookUp tolls (F.toll r)) S)
  else Shape.form <$> F.named name args

end Frame

/-- The bound that a proof establishes. -/
def provePaths (T : Task) (proof : Json) : Checked Int := do
  proof.fields "proof" ["kind", "bound", "reach", "steps"]
  need (T.maximise = true) "proof: the kind paths applies only where rewards are collected"
  let bound ← (proof.get "bound").int "proof bound"
  if symmetric : T.symmetric = true then
    let F : Frame := { T, bound, directed := false, team := true, symmetric := fun _ => symmetric }
    let r ← F.confine (proof.get "reach")
    F.refute (some r) [] (F.teamRule r) (proof.get "steps")
    pure bound
  else throw "proof: the kind paths needs symmetric distances"

/-! ## Soundness -/

namespace Frame
variable {F : Frame} {paths : List (List Nat)} {r : Reach} {S : NodeSet F.size} {e : Nat}

theorem start_ne_last (team : F.team = true) : F.start ≠ F.last := by
  have ne := Nat.ne_of_lt F.start_lt
  unfold last
  split
  · split
    · exact ne
    · next no => exact fun e => no ⟨team, e.symm⟩
  · exact ne

/-- Each path has one edge at each end. -/
theorem Solution.along_end (h : F.Solution paths) (team : F.team = true)
    (isEnd : e = F.start ∨ e = F.last) :
    F.along paths (fun u v _ => bit (u = e) + bit (v = e)) = paths.length := by
  have out : e ∉ paths.flatten := fun mem => isEnd.elim (h.stop e mem).2.1 (h.stop e mem).2.2
  have ne := start_ne_last team
  rw [h.along_eq fun _ _ _ _ => Int.add_comm .., sumOf_add, (h.degrees e).1, (h.degrees e).2,
    decide_eq_false out]
  rcases isEnd with rfl | rfl <;> simp [ne, ne.symm]

theorem Solution.fleetRow (h : F.Solution paths) (team : F.team = true)
    (isEnd : e = F.start ∨ e = F.last) : (F.fleetRow e).Holds F paths := by
  refine ⟨⟨?_, nofun⟩, fun u v _ _ hu hv => ?_⟩
  · have := h.count
    simp only [Frame.fleetRow, h.along_end team isEnd, Refutation.Row.lhs, sumOf_nil]; omega
  · have lt : e < F.size := isEnd.elim (· ▸ F.lt_size F.start_lt) (· ▸ F.last_lt)
    have off {w} (no : (NodeSet.of F.size [e]).has w = false) : w ≠ e := by
      rintro rfl; simp [NodeSet.has_of, lt] at no
    simp [Frame.fleetRow, off hu, off hv]

theorem Solution.throughRow (h : F.Solution paths) (team : F.team = true)
    (parts : S.has F.start ≠ S.has F.last) : (F.throughRow S).Holds F paths := by
  unfold Frame.throughRow
  generalize own : (if S.has F.start then F.start else F.last) = e
  have isEnd : (e = F.start ∨ e = F.last) ∧ S.has e = true := by
    split at own <;> subst own
    · exact ⟨.inl rfl, ‹_›⟩
    · next no => exact ⟨.inr rfl, by simpa [no] using parts⟩
  refine ⟨⟨?_, nofun⟩, fun u v _ _ (hu : S.has u = false) (hv : S.has v = false) => ?_⟩
  · have leaves : paths.length * 1 ≤ F.along paths fun u v _ => cross S.has u v := by
      rw [h.along_cross, ← sumOf_const]
      refine sumOf_le fun p _ => Int.le_trans ?_ (cross_ends S.has)
      rw [cross, bne_iff_ne.2 parts]; decide
    have own := h.along_end team isEnd.1
    simp only [along, sumOf_sub, Refutation.Row.lhs, sumOf_nil] at leaves own ⊢
    omega
  · have off {w} (no : S.has w = false) : w ≠ e := by rintro rfl; simp [isEnd.2] at no
    simp [cross, hu, hv, off hu, off hv]

/-- The share in the time row of the path from `u`. Inside the set, a stretch is still open. -/
theorem Timely.share {u : Nat} {stops : List Nat} (h : F.Timely r u stops)
    (out : S.has F.last = false) :
    (sumOf (hops u F.last stops) fun a =>
      (F.timeRow (F.toll r) S).coef a.1 a.2 (F.length a.1 a.2)) +
      (sumOf stops fun v => if S.has v then 2 * F.stay v else 0) ≤
      if S.has u then 2 * F.spent u stops - F.limit else 0 := by
  induction stops generalizing u with
  | nil =>
    have := h.2.1
    simp only [hops, sumOf_cons, sumOf_nil, timeRow, out, spent_nil, toll, Bool.false_eq_true,
      if_false]
    split <;> omega
  | cons v stops ih =>
    have rest := ih h.2
    obtain ⟨before, after, -⟩ := h.1
    rw [hops, sumOf_cons, sumOf_cons, spent_cons]
    generalize sumOf (hops v F.last stops) _ = edges, sumOf stops _ = stays at rest ⊢
    cases hu : S.has u <;> cases hv : S.has v <;>
      simp only [timeRow, toll, hu, hv, Bool.false_eq_true, if_false, if_true] at rest ⊢ <;> omega

theorem Solution.timeRow (h : F.Solution paths) (c : F.Confines r) (inner : F.Inner S) :
    (F.timeRow (F.toll r) S).Holds F paths := by
  refine ⟨⟨?_, nofun⟩, fun u v _ _ (hu : S.has u = false) (hv : S.has v = false) => by
    simp [Frame.timeRow, hu, hv]⟩
  have each := sumOf_le fun p (mem : p ∈ paths) => (h.timely c mem).share inner.2
  rw [h.along_eq, arcs, sumOf_flatMap,
    show (F.timeRow (F.toll r) S).visits = F.everyNode _ 0 from rfl,
    h.lhs_everyNode, sum_visited, ← List.flatMap_id, sumOf_flatMap]
  · simp only [inner.1, inner.2, Bool.false_eq_true, if_false, ite_self, sumOf_add, sumOf_const, id,
      everyNode] at each ⊢
    omega
  · intro _ u v d
    cases hu : S.has u <;> cases hv : S.has v <;> simp [Frame.timeRow, hu, hv]

theorem Solution.teamRule (h : F.Solution paths) (team : F.team = true) (c : F.Confines r)
    (name args form) (run : F.teamRule r name args = .ok form) : form.Holds F paths := by
  unfold Frame.teamRule at run
  extract_lets argument at run
  have checked {α} {read : Json → Checked α} {p : α → Prop} [DecidablePred p] {why : String}
      {row : α → Form F.size} (sound : ∀ a, p a → (row a).Holds F paths)
      (run : (do let a ← read (← argument); need (p a) why; pure (row a)) = .ok form) :
      form.Holds F paths := by
    simp only [bind_ok, need_ok, pure_ok] at run
    obtain ⟨_, -, a, -, _, holds, rfl⟩ := run
    exact sound a holds
  by_cases fleet : name = "fleet"
  · exact checked (fun _ => h.fleetRow team) ((if_pos fleet).symm.trans run)
  rw [if_neg fleet] at run
  by_cases through : name = "through"
  · exact checked (fun _ => h.throughRow team) ((if_pos through).symm.trans run)
  rw [if_neg through] at run
  by_cases time : name = "time"
  · rw [if_pos time] at run
    simp +zetaDelta only [lookUp_ofFn] at run
    exact checked (fun _ => h.timeRow c) run
  rw [if_neg time] at run
  obtain ⟨s, named, rfl⟩ := map_ok.1 run
  exact Shape.holds (h.named named)

end Frame

/-- **No team beats the bound of an accepted `paths` proof.** -/
theorem provePaths_sound {T : Task} {proof : Json} {bound : Int} {plan : List (List Nat)}
    (run : provePaths T proof = .ok bound) (h : T.Plan plan) : T.NoBetter (T.worth plan) bound := by
  simp only [provePaths, bind_ok, need_ok] at run
  obtain ⟨_, -, _, maximise, stated, -, run⟩ := run
  split at run
  case isFalse => cases run
  next symmetric =>
  simp only [bind_ok, pure_ok] at run
  obtain ⟨r, confined, _, refuted, rfl⟩ := run
  refine Classical.byContradiction fun better => ?_
  let F : Frame :=
    { T, bound := stated, directed := false, team := true, symmetric := fun _ => symmetric }
  have problem : T.problem ≠ .rvrp := fun p => by simp [Instance.maximise, p] at maximise
  have solution := F.solution h problem better List.filter_sublist List.flatten_filter_ne_nil
    (fun _ _ closed => absurd closed (F.start_ne_last rfl)) Bool.noConfusion
    fun _ _ mem => of_decide_eq_true (List.mem_filter.1 mem).2
  have c := Frame.confine_sound confined
  exact Frame.refute_sound refuted (by rintro _ ⟨⟩; exact c) solution (solution.teamRule rfl c)

/-- A capacity and windows are covered as a relaxation: no row knows of them. -/
def paths : Kind where
  name := "paths"
  covers := [.roads, .stays, .required, .vehicles, .capacity, .windows]
  prove T proof := .bound <$> provePaths T proof
  sound T proof finding _ run := by
    obtain ⟨bound, proved, rfl⟩ := map_ok.1 run
    exact fun _ => provePaths_sound proved

end Certroute.Cycle
