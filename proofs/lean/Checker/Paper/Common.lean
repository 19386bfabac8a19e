import Checker.Core.Kind
import Checker.Paper.Cuts

/-! What the paper's four kinds of proof share: their instances, their members, and their cuts. -/

namespace Certroute.Paper

/-- The nodes other than the start and the end, in rising order. -/
def clients (T : Task) : List Nat := (List.range T.n).filter (T.IsStop ·)

/-- The same task, with its distances computed once. -/
def tabulated (T : Task) : Task :=
  let table := Array.ofFn (n := T.n) fun b => Array.ofFn (n := T.n) fun a => T.dist a b
  have same (a b : Nat) : entry table a b = T.dist a b := by
    by_cases h : a < T.n ∧ b < T.n
    · simp [entry, table, h]
    · rw [T.dist_eq, Instance.road, if_neg h]
      by_cases hb : b < T.n <;> simp_all [entry, table]
  { T with
    dist := fun a b => entry table a b
    dist_eq := by simpa only [same] using T.dist_eq
    triangle := by simpa only [same] using T.triangle }

theorem tabulated_eq (T : Task) : tabulated T = T := by
  have same : (tabulated T).dist = T.dist := by
    funext a b
    exact ((tabulated T).dist_eq a b).trans (T.dist_eq a b).symm
  cases T
  exact (Task.mk.injEq ..).mpr ⟨rfl, rfl, same, rfl, rfl, rfl, rfl⟩

/-- A bound is sound on the paper's instances: symmetric ones without side constraints. -/
def Sound (prove : Task → Json → Checked Int) : Prop :=
  ∀ T proof bound, T.Within [] → T.symmetric = true → prove T proof = .ok bound →
    (Finding.bound bound).Holds T

/-- A kind whose proof has these `members`. It may also have a `point`, which is not confirmed. -/
def kind (name : String) (members : List String) (prove : Task → Json → Checked Int)
    (sound : Sound prove) : Kind where
  name
  covers := []
  prove T proof := do
    proof.fields "proof" ("kind" :: members) ["point"]
    need (T.n ≤ 400) s!"proof: {T.n} nodes are more than 400"
    need T.symmetric "proof: the distances are not symmetric"
    pure (.bound (← prove (tabulated T) proof))
  sound T proof finding plain h := by
    simp only [tabulated_eq, bind_ok, need_ok, pure_ok] at h
    obtain ⟨_, -, _, -, _, symmetric, bound, h, rfl⟩ := h
    exact sound T proof bound plain symmetric h

/-- Read `[members, node, multiplier]`. -/
def readCut (n : Nat) (j : Json) : Checked Cut := do
  let #[members, node, weight] ← j.items "cut" | throw "cut: expected 3 entries"
  let inside ← (← members.items "cut").foldlM (init := .replicate n false) fun inside u => do
    pure (inside.setIfInBounds (← u.index "cut node" n) true)
  pure ⟨inside, ← node.nat "cut node", ← weight.nat "cut multiplier"⟩

def readCuts (n root : Nat) (j : Json) : Checked (List Cut) := do
  let cuts ← (← j.items "cuts").toList.mapM (readCut n)
  need (Separate cuts n root) "cut: a set lacks its node, or holds the root"
  pure cuts

/-- `a / b` rounded up, and 0 if `b` is. -/
def ceilDiv (a : Int) (b : Nat) : Int := -(-a / b)

variable {T : Task} {v : Nat} {l : List Nat} {plan : List (List Nat)}

theorem ceilDiv_le {a k : Int} {b : Nat} (h : a ≤ k * b) (zero : b = 0 → 0 ≤ k) :
    ceilDiv a b ≤ k := by
  by_cases e : b = 0
  · simpa [ceilDiv, e] using zero e
  · exact Int.neg_le_of_neg_le (Int.le_ediv_of_mul_le (by omega) (by rw [Int.neg_mul]; omega))

theorem mem_clients : v ∈ clients T ↔ T.IsStop v := by
  simpa [clients] using fun h : T.IsStop v => h.1

theorem clients_nodup : (clients T).Nodup := List.nodup_range.filter _

theorem separate_of_readCuts {n root : Nat} {j : Json} {cuts : List Cut}
    (h : readCuts n root j = .ok cuts) : Separate cuts n root := by
  simp only [readCuts, bind_ok, need_ok, pure_ok] at h
  obtain ⟨_, _, _, _, _, h, rfl⟩ := h
  exact h

theorem length_eq_along (T : Task) (a : Nat) (l : List Nat) :
    T.length (a :: l) = along (T.dist · ·) a l := by
  induction l generalizing a <;> simp [Task.length, *]

/-- The last stop of a route keeps the limit on regret. -/
theorem regret_le (route : T.Route l) (plain : T.Within [])
    (problem : T.problem = .regret ∨ T.problem = .rvrp) :
    along (T.dist · ·) T.start l ≤ T.direct (l.getLastD T.start) + T.limit := by
  have := route.regret problem
  rw [Task.stay_eq_zero (plain _ (by simp))] at this
  rw [← length_eq_along]
  omega

/-- A problem that collects no rewards visits just the clients. -/
theorem visits_clients (h : T.Plan plan) (all : T.maximise = false) :
    plan.flatten.Perm (clients T) := by
  refine (List.perm_ext_iff_of_nodup h.nodup clients_nodup).2 fun v => ?_
  rw [mem_clients]
  refine ⟨fun on => ?_, fun stop => h.serves v stop (.inl all)⟩
  have ⟨l, hl, on⟩ := List.mem_flatten.1 on
  exact (h.route l hl).isStop v on

/-- If no bus collects more than `most` of the stops' prices, it takes their sum over `most`. -/
theorem buses_needed (h : T.Plan plan) (problem : T.problem = .rvrp) {price : Nat → Int}
    {scale most : Nat} (each : ∀ l, T.Route l → l ≠ [] → scale * sum l price ≤ most) :
    ceilDiv (scale * sum (clients T) price) most ≤ plan.length := by
  refine ceilDiv_le ?_ fun _ => by omega
  rw [← sum_perm (visits_clients h (by simp [Instance.maximise, problem])), sum_flatten, ← sum_mul]
  exact sum_le_length fun l hl => each l (h.route l hl) (h.buses problem l hl)

end Certroute.Paper
