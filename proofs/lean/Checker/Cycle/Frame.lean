import Checker.Core.Plan
import Checker.Cycle.Hops

/-!
# The cycle model: its nodes and arcs, and the solutions that a proof rules out

Each route is a path from the start to `last`, which is a dummy node `n` if the route's end is free.
-/

namespace Certroute.Cycle

/-- The model of the routes that beat `bound`. A `team` may have several, and its two ends differ:
a closed route then ends at the dummy, which is a copy of the start. -/
structure Frame where
  T : Task
  bound : Int
  directed : Bool
  team : Bool
  symmetric : directed = false → T.symmetric = true

namespace Frame
variable (F : Frame)

abbrev start : Nat := F.T.start

def last : Nat :=
  match F.T.finish with
  | some t => if F.team = true ∧ t = F.start then F.T.n else t
  | none => F.T.n

/-- The number of nodes, the dummy included. -/
def size : Nat := max F.T.n (F.last + 1)

/-- The most time that a route of a better solution takes. -/
def limit : Int := if F.T.maximise then F.T.limit else F.bound - 1 + F.T.direct F.T.target

def stay (v : Nat) : Int := if v < F.T.n then F.T.stay v else 0

def load (v : Nat) : Int := if v < F.T.n then F.T.load v else 0

def reward (v : Nat) : Nat := if v < F.T.n then F.T.reward v else 0

/-- What a free end at `u` adds. Regret counts neither the direct trip nor the last stay. -/
def parting (u : Nat) : Int := if F.T.problem = .regret then -F.T.direct u - F.T.stay u else 0

def linked (u v : Nat) : Bool :=
  if v < F.T.n then F.T.linked u v else F.T.finish.all (F.T.linked u)

def length (u v : Nat) : Int :=
  if v < F.T.n then F.T.dist u v else
  match F.T.finish with
  | some t => F.T.dist u t
  | none => F.parting u

/-- The nodes that every solution visits. -/
def sure (v : Nat) : Bool :=
  v = F.start ∨ v = F.last ∨ F.T.maximise = false ∨ v ∈ F.T.required.getD []

/-- The time from leaving `u` to the end, by way of these stops. -/
def spent (u : Nat) (stops : List Nat) : Int :=
  sumOf (hops u F.last stops) fun a => F.length a.1 a.2 + F.stay a.2

def visited (paths : List (List Nat)) : List Nat :=
  F.start :: (paths.flatten ++ if F.last = F.start then [] else [F.last])

def arcs (paths : List (List Nat)) : List (Nat × Nat) := paths.flatMap (hops F.start F.last)

/-- The variable of an arc. In an undirected model it has the lesser node first. -/
def edge (a : Nat × Nat) : Nat × Nat := if F.directed = true ∨ a.1 < a.2 then a else (a.2, a.1)

def edges (paths : List (List Nat)) : List (Nat × Nat) := (F.arcs paths).map F.edge

/-- The value of the variable of a node. -/
def visits (paths : List (List Nat)) (v : Nat) : Int := bit (v ∈ F.visited paths)

/-- The sum, over the edges in use, of a coefficient that may depend on ends and length. -/
def along (paths : List (List Nat)) (coef : Nat → Nat → Int → Int) : Int :=
  sumOf (F.edges paths) fun e => coef e.1 e.2 (F.length e.1 e.2)

/-- The paths, each given by its stops, beat the bound. A closed route of one or two nodes is no
cycle, and a team's route without a stop is left out. -/
structure Solution (paths : List (List Nat)) : Prop where
  nodup : paths.flatten.Nodup
  stop : ∀ v ∈ paths.flatten, v < F.T.n ∧ v ≠ F.start ∧ v ≠ F.last
  linked : ∀ p ∈ paths, ∀ a ∈ hops F.start F.last p, F.linked a.1 a.2 = true
  time : ∀ p ∈ paths, F.spent F.start p ≤ F.limit
  long : ∀ p ∈ paths, F.start = F.last → 2 ≤ p.length
  single : F.team = false → ∃ p, paths = [p] ∧ ∀ most ∈ F.T.capacity, sumOf p F.load ≤ most
  busy : F.team = true → ∀ p ∈ paths, p ≠ []
  count : paths.length ≤ F.T.vehicles.getD 1
  sure : ∀ v < F.size, F.sure v = true → v ∈ F.visited paths
  better : F.T.maximise = true → F.bound < sumOf (F.visited paths) (F.reward ·)

theorem last_cases : F.last = F.T.n ∧ (∀ t, F.T.finish = some t → t = F.start) ∨
    F.last < F.T.n ∧ F.T.finish = some F.last := by
  unfold last
  cases e : F.T.finish with
  | none => exact .inl ⟨rfl, nofun⟩
  | some t =>
    dsimp only
    split
    · next h => exact .inl ⟨rfl, fun _ e => Option.some.inj e ▸ h.2⟩
    · exact .inr ⟨Task.finish_lt e, rfl⟩

theorem start_lt : F.start < F.T.n := F.T.valid.start_lt

theorem last_lt : F.last < F.size := by unfold size; omega

theorem lt_size {v : Nat} (h : v < F.T.n) : v < F.size := by unfold size; omega

theorem stay_start : F.stay F.start = 0 := by simp [stay, F.T.valid.stay_start]

theorem load_start : F.load F.start = 0 := by simp [load, F.T.valid.load_start]

theorem stay_last : F.stay F.last = 0 := by
  rcases F.last_cases with h | h
  · simp [stay, h.1]
  · simp [stay, F.T.valid.stay_finish _ h.2]

theorem load_last : F.load F.last = 0 := by
  rcases F.last_cases with h | h
  · simp [load, h.1]
  · simp [load, F.T.valid.load_finish _ h.2]

theorem spent_nil (u : Nat) : F.spent u [] = F.length u F.last + F.stay F.last := Int.add_zero _

theorem spent_cons (u v : Nat) (stops : List Nat) :
    F.spent u (v :: stops) = F.length u v + F.stay v + F.spent v stops := rfl

variable {F} {paths : List (List Nat)} {v : Nat} {a : Nat × Nat}

theorem mem_visited : v ∈ F.visited paths ↔ v = F.start ∨ v = F.last ∨ v ∈ paths.flatten := by
  rw [visited, List.mem_cons, List.mem_append]
  generalize paths.flatten = stops
  split <;> simp [*, or_comm]

theorem sum_visited (f : Nat → Int) : sumOf (F.visited paths) f =
    f F.start + sumOf paths.flatten f + if F.last = F.start then 0 else f F.last := by
  rw [visited, sumOf_cons, sumOf_append, Int.add_assoc]
  split <;> simp

namespace Solution

theorem stop_of (h : F.Solution paths) {p} (hp : p ∈ paths) (hv : v ∈ p) :
    v < F.T.n ∧ v ≠ F.start ∧ v ≠ F.last :=
  h.stop v (List.mem_flatten_of_mem hp hv)

theorem visited_lt (h : F.Solution paths) (mem : v ∈ F.visited paths) : v < F.size := by
  rcases mem_visited.1 mem with rfl | rfl | mem
  · exact F.lt_size F.start_lt
  · exact F.last_lt
  · exact F.lt_size (h.stop v mem).1

theorem visited_nodup (h : F.Solution paths) : (F.visited paths).Nodup := by
  have stop := h.stop
  have nodup := h.nodup
  unfold visited
  generalize paths.flatten = stops at stop nodup
  have start : F.start ∉ stops := fun mem => (stop _ mem).2.1 rfl
  split
  · simp [start, nodup]
  · next ne =>
    simpa [start, nodup, Ne.symm ne, List.nodup_append] using fun v mem => (stop v mem).2.2

/-- A sum over the visited nodes, in terms of their variables. -/
theorem sum_visits (h : F.Solution paths) (f : Nat → Int) :
    (sumOf (List.range F.size) fun v => f v * F.visits paths v) = sumOf (F.visited paths) f := by
  rw [← sumOf_part List.nodup_range h.visited_nodup
    fun v mem => List.mem_range.2 (h.visited_lt mem)]
  exact sumOf_congr fun v _ => by by_cases e : v ∈ F.visited paths <;> simp [visits, e]

theorem simple (h : F.Solution paths) {p} (hp : p ∈ paths) :
    (∀ a ∈ hops F.start F.last p, a.1 ≠ a.2) ∧ (hops F.start F.last p).Pairwise Apart :=
  hops_simple (List.nodup_cons.2 ⟨fun mem => (h.stop_of hp mem).2.1 rfl,
    h.nodup.sublist (List.sublist_flatten_of_mem hp)⟩) (fun mem => (h.stop_of hp mem).2.2 rfl)
    (h.long p hp)

/-- What is known of the ends of an arc in use. -/
theorem arc (h : F.Solution paths) (mem : a ∈ F.arcs paths) :
    a.1 ≠ a.2 ∧ a.1 < F.T.n ∧ a.1 ∈ F.visited paths ∧ a.2 ∈ F.visited paths := by
  obtain ⟨p, hp, mem⟩ := List.mem_flatMap.1 mem
  refine ⟨(h.simple hp).1 a mem, (tail_mem mem).elim (· ▸ F.start_lt) (h.stop_of hp · |>.1), ?_, ?_⟩
  · exact mem_visited.2 ((tail_mem mem).imp_right (.inr <| List.mem_flatten_of_mem hp ·))
  · exact mem_visited.2 (.inr ((head_mem mem).imp_right (List.mem_flatten_of_mem hp)))

theorem edge_lt (h : F.Solution paths) (mem : a ∈ F.edges paths) :
    a.1 < F.size ∧ a.2 < F.size := by
  obtain ⟨a, used, rfl⟩ := List.mem_map.1 mem
  obtain ⟨-, -, tail, head⟩ := h.arc used
  unfold edge
  split <;> simp only [h.visited_lt tail, h.visited_lt head, and_self]

/-- No edge is used twice: in a team each has a stop, which lies on one path. -/
theorem apart (h : F.Solution paths) : (F.arcs paths).Pairwise Apart := by
  refine List.pairwise_flatMap.2 ⟨fun p hp => (h.simple hp).2, ?_⟩
  cases team : F.team
  · obtain ⟨p, rfl, -⟩ := h.single team
    exact List.pairwise_singleton _ _
  refine (List.pairwise_flatten.1 h.nodup).2.imp_of_mem fun {p q} hp _ differ a ha b hb => ?_
  have off v (mem : v ∈ p) : v ≠ b.1 ∧ v ≠ b.2 :=
    ⟨(tail_mem hb).elim (· ▸ (h.stop_of hp mem).2.1) (differ v mem _),
      (head_mem hb).elim (· ▸ (h.stop_of hp mem).2.2) (differ v mem _)⟩
  unfold Apart
  rcases meets_stop ha (h.busy team p hp) with mem | mem <;> have := off _ mem <;> omega

theorem edges_nodup (h : F.Solution paths) : (F.edges paths).Nodup := by
  refine List.pairwise_map.2 (h.apart.imp fun {a b} apart same => ?_)
  unfold Apart at apart
  unfold edge at same
  split at same <;> split at same <;> simp only [Prod.ext_iff] at same <;> omega

/-- The variable of an arc is the arc, or its reverse, which is then just as good a road. -/
theorem edge_cases (h : F.Solution paths) (mem : a ∈ F.arcs paths) :
    F.edge a = a ∧ (F.directed = true ∨ a.1 < a.2) ∨
    F.edge a = (a.2, a.1) ∧ F.directed = false ∧ a.2 < a.1 ∧
      F.length a.2 a.1 = F.length a.1 a.2 ∧ F.linked a.2 a.1 = F.linked a.1 a.2 := by
  by_cases c : F.directed = true ∨ a.1 < a.2
  · exact .inl ⟨if_pos c, c⟩
  refine .inr ⟨if_neg c, ?_⟩
  rw [not_or, Bool.not_eq_true] at c
  obtain ⟨ne, real, -⟩ := h.arc mem
  have lt : a.2 < a.1 := by omega
  simp only [length, Frame.linked, if_pos real, if_pos (Nat.lt_trans lt real)]
  exact ⟨c.1, lt, congrArg _ (Task.dist_comm (F.symmetric c.1) ..),
    Task.linked_comm (F.symmetric c.1) ..⟩

/-- A sum over edges is one over arcs, if it cannot tell an arc from its reverse. -/
theorem along_eq (h : F.Solution paths) {coef : Nat → Nat → Int → Int}
    (comm : F.directed = false → ∀ u v d, coef u v d = coef v u d) :
    F.along paths coef = sumOf (F.arcs paths) fun a => coef a.1 a.2 (F.length a.1 a.2) := by
  refine sumOf_map.trans (sumOf_congr fun a mem => ?_)
  rcases h.edge_cases mem with ⟨e, -⟩ | ⟨e, undirected, -, length, -⟩ <;> rw [e]
  exact length ▸ comm undirected ..

end Solution
end Frame
end Certroute.Cycle
