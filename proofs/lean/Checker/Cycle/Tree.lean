import Checker.Core.Kind
import Checker.Cycle.OpeningSound
import Checker.Cycle.Plans

/-! # The kinds `tree` and `no-route`: refutations of the cycle model of one better route -/

namespace Certroute.Cycle

/-- The stops of the feasible closed routes of one or two nodes, which are no cycles. -/
def shortRoutes (T : Task) : List (List Nat) :=
  if T.finish ≠ some T.start then [] else
  let stops := (List.range T.n).filter (T.IsStop ·)
  let needed := stops.filter fun v => T.maximise = false ∨ v ∈ T.required.getD []
  ([] :: stops.map ([·])).filter fun route =>
    needed.all (· ∈ route) ∧ (∀ most ∈ T.capacity, (route.map T.load).sum ≤ most) ∧
      T.Drives T.start (T.opens T.start) (route ++ T.finish.toList)

/-- The best of a bound and the values of some routes. -/
def best (T : Task) (bound : Int) (routes : List (List Nat)) : Int :=
  routes.foldr (init := bound) fun stops b =>
    if T.maximise then max (T.worth [stops]) b else min (T.worth [stops]) b

def readReach (F : Frame) (j : Json) : Checked (Option Reach) :=
  if j.isNull then pure none else some <$> F.confine j

/-- The bound that a proof establishes. -/
def proveTree (T : Task) (proof : Json) : Checked Int := do
  proof.fields "proof" ["kind", "bound", "directed", "reach", "opening", "steps"]
  need (T.problem ≠ .rvrp) "proof: the kind tree does not apply to rvrp"
  let directed ← (proof.get "directed").boolean "proof directed"
  let bound ← (proof.get "bound").int "proof bound"
  let opening ← (proof.get "opening").items "opening"
  if symmetric : directed = false → T.symmetric = true then
    let F : Frame := { T, bound, directed, team := false, symmetric }
    F.refute (← readReach F (proof.get "reach")) opening.toList
      (fun name args => Shape.form <$> F.named name args) (proof.get "steps")
    pure (best T bound (shortRoutes T))
  else throw "proof: asymmetric distances need a directed model"

/-- The longest road from `u`. -/
def farthest (T : Task) (u : Nat) : Nat := T.n.fold (fun v _ most => max most (T.dist u v)) 0

/-- Accept only if no route beats a bound that every route would beat. -/
def proveNoRoute (T : Task) (proof : Json) : Checked Unit := do
  let bound ← proveTree T proof
  need (if T.maximise then bound < 0
    else sumOf (List.range T.n) (farthest T ·) - T.direct T.target < bound)
    s!"no-route: a route may have the value {bound}"

/-! ## Soundness -/

/-- Windows are covered as a relaxation: no row knows of them, and waiting only adds time. -/
def treeCovers : List Feature := [.roads, .stays, .capacity, .required, .windows]

variable {T : Task} {proof : Json} {stops : List Nat} {plan : List (List Nat)} {bound : Int}

theorem mem_shortRoutes (h : T.Plan [stops]) (closed : T.finish = some T.start)
    (short : stops.length < 2) : stops ∈ shortRoutes T := by
  have route := h.route stops List.mem_cons_self
  rw [shortRoutes, if_neg (not_not_intro closed)]
  refine List.mem_filter.2 ⟨?_, decide_eq_true ⟨?_, route.carries, route.drives⟩⟩
  · match stops, route.isStop with
    | [], _ => exact List.mem_cons_self
    | [v], isStop =>
      have isStop := isStop v List.mem_cons_self
      exact List.mem_cons_of_mem _ (List.mem_map.2
        ⟨v, List.mem_filter.2 ⟨List.mem_range.2 isStop.1, decide_eq_true isStop⟩, rfl⟩)
    | _ :: _ :: _, _ => simp only [List.length_cons] at short; omega
  · simp only [List.all_eq_true, List.mem_filter, decide_eq_true_eq]
    exact fun v mem => List.flatten_singleton (l := stops) ▸ h.serves v mem.1.2 mem.2

theorem noBetter_best {routes : List (List Nat)}
    (h : T.NoBetter (T.worth [stops]) bound ∨ stops ∈ routes) :
    T.NoBetter (T.worth [stops]) (best T bound routes) := by
  induction routes with
  | nil => exact h.resolve_right List.not_mem_nil
  | cons route routes ih =>
    rw [List.mem_cons, or_left_comm] at h
    have either := h.imp (fun e => congrArg (T.worth [·]) e) ih
    rw [best, List.foldr_cons, ← best]
    unfold Instance.NoBetter at either ⊢
    cases e : T.maximise <;> simp only [e, Bool.false_eq_true, if_true, if_false] at either ⊢ <;>
      omega

theorem readReach_sound {F : Frame} {j reach} (run : readReach F j = .ok reach) :
    ∀ r ∈ reach, F.Confines r := by
  rintro r rfl
  unfold readReach at run
  split at run
  · cases run
  · obtain ⟨_, run, ⟨⟩⟩ := map_ok.1 run
    exact Frame.confine_sound run

/-- **No route beats the bound of an accepted `tree` proof.** -/
theorem proveTree_sound (within : T.Within treeCovers) (run : proveTree T proof = .ok bound)
    (h : T.Plan plan) :
    T.problem ≠ .rvrp ∧ ∃ stops, plan = [stops] ∧ T.NoBetter (T.worth plan) bound := by
  simp only [proveTree, bind_ok, need_ok] at run
  obtain ⟨_, -, _, problem, directed, -, stated, -, _, -, run⟩ := run
  obtain ⟨stops, rfl⟩ := h.single problem (within _ (by decide))
  refine ⟨problem, stops, rfl, ?_⟩
  split at run
  case isFalse => cases run
  next symmetric =>
  simp only [bind_ok, pure_ok] at run
  obtain ⟨reach, confined, _, refuted, rfl⟩ := run
  refine noBetter_best (Classical.byContradiction fun no => ?_)
  let F : Frame := { T, bound := stated, directed, team := false, symmetric }
  have long (closed : T.start = F.last) : 2 ≤ stops.length :=
    Nat.le_of_not_lt fun short => F.last_cases.elim
      (fun c => Nat.ne_of_lt F.start_lt (closed.trans c.1))
      fun c => no (.inr (mem_shortRoutes h (c.2.trans (congrArg some closed.symm)) short))
  have solution := F.solution h problem (no ∘ .inl) (.refl _) rfl
    (List.forall_mem_singleton.2 long) (fun _ => ⟨stops, rfl⟩) Bool.noConfusion
  refine Frame.refute_sound refuted (readReach_sound confined) solution fun name args form run => ?_
  obtain ⟨s, named, rfl⟩ := map_ok.1 run
  exact Shape.holds (solution.named named)

theorem dist_le_farthest {u v : Nat} (lt : v < T.n) : T.dist u v ≤ farthest T u := by
  unfold farthest
  generalize T.n = n at lt
  induction n with
  | zero => cases lt
  | succ n ih =>
    rw [Nat.fold_succ]
    rcases Nat.lt_succ_iff_lt_or_eq.1 lt with lt | rfl
    · exact Nat.le_trans (ih lt) (Nat.le_max_left ..)
    · exact Nat.le_max_right ..

/-- A route to an end leaves each node at most once. -/
theorem length_le_farthest (route : T.Route stops) {t : Nat} (finish : T.finish = some t) :
    T.length (T.path stops) ≤ sumOf (List.range T.n) (farthest T ·) := by
  have along u (l : List Nat) (real : ∀ v ∈ l, v < T.n) :
      T.length (u :: (l ++ [t])) ≤ sumOf (u :: l) (farthest T ·) := by
    induction l generalizing u with
    | nil => simpa [Task.length] using dist_le_farthest (Task.finish_lt finish)
    | cons v l ih =>
      rw [List.forall_mem_cons] at real
      exact Int.add_le_add (Int.ofNat_le.2 (dist_le_farthest real.1)) (ih v real.2)
  have real v mem := (route.isStop v mem).1
  rw [Task.path, finish]
  refine Int.le_trans (along _ _ real) ?_
  rw [← sumOf_part (k := T.start :: stops) (List.nodup_range (n := T.n))
    (List.nodup_cons.2 ⟨fun mem => (route.isStop _ mem).2.1 rfl, route.nodup⟩)
    fun v mem => List.mem_range.2 ((List.mem_cons.1 mem).elim (· ▸ T.valid.start_lt) (real v))]
  exact sumOf_le fun v _ => by split <;> omega

/-- **An accepted `no-route` proof leaves no route.** -/
theorem proveNoRoute_sound {u : Unit} (within : T.Within treeCovers)
    (run : proveNoRoute T proof = .ok u) : ¬T.Plan plan := by
  intro h
  obtain ⟨bound, proved, beaten⟩ := bind_ok.1 run
  obtain ⟨problem, stops, rfl, le⟩ := proveTree_sound within proved h
  replace beaten := need_ok.1 beaten
  cases p : T.problem <;> simp only [Instance.NoBetter, Instance.maximise, Task.worth, p, if_true,
    Bool.false_eq_true, if_false, List.map, List.sum_cons, List.sum_nil] at le beaten
  case rvrp => exact problem p
  case tspPath =>
    have := length_le_farthest (h.route stops List.mem_cons_self) (t := T.target)
      (by rw [Instance.finish, p])
    omega
  all_goals omega

def tree : Kind where
  name := "tree"
  covers := treeCovers
  prove T proof := .bound <$> proveTree T proof
  sound T proof finding within run := by
    obtain ⟨bound, proved, rfl⟩ := map_ok.1 run
    exact fun plan h => (proveTree_sound within proved h).2.elim fun _ => And.right

def noRoute : Kind where
  name := "no-route"
  covers := treeCovers
  prove T proof := (fun _ => .infeasible) <$> proveNoRoute T proof
  sound T proof finding within run := by
    obtain ⟨_, proved, rfl⟩ := map_ok.1 run
    exact fun _ => proveNoRoute_sound within proved

end Certroute.Cycle
