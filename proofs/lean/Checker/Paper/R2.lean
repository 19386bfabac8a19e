import Checker.Paper.Common
import Checker.Paper.Levels

/-! The kind `r2`: the dual of (R2), on a metric. -/

namespace Certroute.Paper

/-- The triangle inequality, tested on symmetric distances. -/
def triangles (T : Task) : Bool :=
  let nodes := List.range T.n
  nodes.all fun u =>
    let lower := (List.range u).map fun w => (w, T.dist u w)
    nodes.all fun v =>
      let first := T.dist u v
      lower.all fun (w, direct) => direct ≤ first + T.dist v w

/-- By how much the load of an edge exceeds its priced length. -/
def overload (T : Task) (table : Array (Array Nat)) (price a b : Nat) : Nat :=
  entry table a b + entry table b a - price * T.dist a b

/-- Twice the most that one bus's sentinels and red edges can meet of the cuts' multipliers. -/
def busMeets (T : Task) (cuts : List Cut) (regret length : Nat) : Nat :=
  let nodes := List.range T.n
  let table := loads cuts T.n
  2 * Layers.top ⟨T.n, clients T, T.direct, T.dist, cuts, regret⟩
    + 2 * (regret * T.limit) + 3 * (length * T.limit)
    + total nodes fun a => total nodes (overload T table length a)

/-- The cuts' multipliers over the most that a bus can meet, and at least 1 if there is a stop. -/
def proveR2 (T : Task) (proof : Json) : Checked Int := do
  need (T.problem = .rvrp) "proof: the kind r2 does not apply to this problem"
  need (T.metric || triangles T) "proof: the kind r2 needs a metric"
  let regret ← (proof.get "regret").nat "regret multiplier"
  let length ← (proof.get "length").nat "length multiplier"
  let cuts ← readCuts T.n T.start (proof.get "cuts")
  let buses := ceilDiv (2 * sum (clients T) (weightAt cuts ·)) (busMeets T cuts regret length)
  pure (max (if clients T = [] then 0 else 1) buses)

variable {T : Task}

theorem direct_eq_dist (plain : T.Within []) {v : Nat} (h : v < T.n) :
    T.direct v = T.dist T.start v :=
  Task.direct_of_linked (T.linked_of_complete (by simpa [Task.has] using plain .roads (by simp))
    T.valid.start_lt h)

theorem metric_of_triangles (plain : T.Within []) (symmetric : T.symmetric = true)
    (h : (T.metric || triangles T) = true) : Metric (clients T) T.direct T.dist := by
  have self {u} (hu : u < T.n) : T.dist u u = 0 := (Task.road_eq_some.1 (Task.road_self hu)).2
  have symm := Task.dist_comm symmetric
  have triangle {u v w} (hu : u < T.n) (hv : v < T.n) (hw : w < T.n) :
      T.dist u w ≤ T.dist u v + T.dist v w := by
    rcases Bool.or_eq_true_iff.1 h with h | h
    · exact T.triangle h hu hv hw
    simp only [triangles, List.all_map, List.all_eq_true, List.mem_range, Function.comp,
      decide_eq_true_eq] at h
    rcases Nat.lt_trichotomy w u with lt | rfl | lt
    · exact h u hu v hv w lt
    · simp [self hu]
    · rw [symm u w, symm u v, symm v w, Nat.add_comm]
      exact h w hw v hv u lt
  have small {u} (hu : u ∈ clients T) : u < T.n := (mem_clients.1 hu).1
  refine ⟨fun _ hu => self (small hu), fun _ _ _ _ => symm .., fun u hu v hv => ?_,
    fun _ hu _ hv _ hw => triangle (small hu) (small hv) (small hw)⟩
  rw [direct_eq_dist plain (small hu), direct_eq_dist plain (small hv)]
  exact triangle T.valid.start_lt (small hu) (small hv)

/-- The multipliers of the cuts whose node is on one route. -/
theorem le_busMeets {a : Nat} {l : List Nat} {cuts : List Cut} (route : T.Route (a :: l))
    (plain : T.Within []) (problem : T.problem = .rvrp) (symmetric : T.symmetric = true)
    (metric : Metric (clients T) T.direct T.dist) (separate : Separate cuts T.n T.start)
    (regret length : Nat) :
    2 * weightIf cuts (·.node ∈ a :: l) ≤ busMeets T cuts regret length := by
  have on : ∀ v ∈ a :: l, v ∈ clients T := fun v hv => mem_clients.2 (route.isStop v hv)
  have small : ∀ v ∈ clients T, v < T.n := fun _ hv => (mem_clients.1 hv).1
  have ha := on a (.head _)
  have own : ∀ k ∈ cuts, k.has k.node := fun k hk => (separate k hk).2.1
  have nodes : ∀ k ∈ cuts, k.node ∈ clients T := fun k hk => mem_clients.2
    ⟨(separate k hk).1, separate.node_ne hk, by simp [Instance.finish, problem]⟩
  have limit : along (detour T.direct T.dist) a l ≤ T.limit := by
    have fits := regret_le route plain (.inr problem)
    rw [along_cons, List.getLastD_cons, ← direct_eq_dist plain (small a ha)] at fits
    have := along_add (f := detour T.direct T.dist)
      (g := fun a b => (T.direct b - T.direct a : Int)) (a := a) (l := l)
    rw [along_potential (T.direct ·), show (fun a b => detour T.direct T.dist a b
      + (T.direct b - T.direct a : Int)) = (T.dist · · : Nat → Nat → Int) by
        funext a b; rw [detour]; omega] at this
    omega
  have table := Layers.table (L := ⟨T.n, clients T, T.direct, T.dist, cuts, regret⟩) nodes small
    metric
  have paid := Int.le_trans (Int.add_le_add_left (c := 0)
      (weightIf_le (cuts := cuts) (p := (·.node ∈ a :: l)) fun k hk => by grind))
    (table.pays (low := 0) (x := 0) metric own ha on (Nat.le_refl _) (Nat.zero_le _)
      (fun _ _ => Nat.zero_le _) fun t _ => (Int.zero_add _).symm ▸ table.first a ha t)
  have short : 2 * red T.direct (T.dist · ·) (T.direct a) a l ≤ 3 * T.limit := by
    have := red_length metric on (Nat.le_refl _)
    have : lowest T.direct a l ≤ T.direct a := lowest_le (.head _)
    omega
  let over (a b : Nat) : Int := overload T (loads cuts T.n) length a b
  have carried := red_le (D := T.direct) (high := T.direct a) (f := (load cuts · ·))
    (k := length) (g := (T.dist · ·)) (h := over) on (fun a ha b hb => by
      simp only [over, overload, entry_loads (small a ha) (small b hb)]
      omega) fun _ _ => Int.natCast_nonneg _
  have edges := along_edges (f := over) route.nodup
    (fun v hv => List.mem_range.2 (small v (on v hv))) fun _ _ => Int.natCast_nonneg _
  rw [along_add, show (fun a b => over b a) = over by
    funext a b; simp only [over, overload, Task.dist_comm symmetric a b, Nat.add_comm]] at edges
  have limit := Int.mul_le_mul_of_nonneg_left limit (Int.natCast_nonneg regret)
  have short := Int.mul_le_mul_of_nonneg_left short (Int.natCast_nonneg length)
  have stay : detour T.direct T.dist a a = 0 := by rw [detour, metric.self a ha]; omega
  simp only [Int.mul_left_comm (length : Int)] at short
  simp only [stay, Int.zero_add] at paid
  simp only [busMeets, Int.natCast_add, total_eq]
  simp only [over] at edges carried
  omega

/-- No solution has fewer buses than the bound. -/
theorem proveR2_sound : Sound proveR2 := by
  intro T proof bound plain symmetric h
  simp only [proveR2, bind_ok, need_ok, pure_ok] at h
  obtain ⟨_, problem, _, metric, regret, -, length, -, cuts, read, rfl⟩ := h
  intro plan feasible
  simp only [Instance.NoBetter, Instance.maximise, Task.worth, problem]
  refine Int.max_le.2 ⟨?_, buses_needed (scale := 2) feasible problem fun l route stop => ?_⟩
  · cases plan with
    | nil =>
      have none := visits_clients feasible (by simp [Instance.maximise, problem])
      simp [none.symm.eq_nil]
    | cons => rw [List.length_cons]; split <;> omega
  · obtain ⟨a, l, rfl⟩ := List.exists_cons_of_ne_nil stop
    rw [sum_weightAt route.nodup]
    exact le_busMeets route plain problem symmetric (metric_of_triangles plain symmetric metric)
      (separate_of_readCuts read) regret length

def r2 : Kind := kind "r2" ["regret", "length", "cuts"] proveR2 proveR2_sound

end Certroute.Paper
