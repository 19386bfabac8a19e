import Checker.Paper.Common
import Checker.Paper.Leg

/-! Blocks of legs, and the largest of their bounds. The kinds `blocks` and `r1` rest on it. -/

namespace Certroute.Paper

/-- Legs whose lengths sum to at most `cap`. -/
structure Block where
  legs : List Leg
  cap : Nat

/-- There is a path for each leg, and together they have this gain and this length. -/
inductive Walks (T : Task) : List Leg → Int → Int → Prop
  | nil : Walks T [] 0 0
  | cons {leg : Leg} {legs l gain length} : leg.Allows l → Walks T legs gain length →
    Walks T (leg :: legs) (sum l (leg.gain ·) + gain) (along (T.dist · ·) leg.root l + length)

/-- Some paths of the block have this gain. -/
def Block.Collects (T : Task) (block : Block) (gain : Int) : Prop :=
  ∃ length, Walks T block.legs gain length ∧ length ≤ block.cap

/-- A fraction that is not negative. -/
structure Ratio where
  top : Nat
  bottom : Nat
  pos : 0 < bottom

/-- The gain is at most the fraction. -/
def Ratio.Limits (r : Ratio) (gain : Int) : Prop := r.bottom * gain ≤ r.top

def Ratio.max (r s : Ratio) : Ratio := if r.top * s.bottom ≤ s.top * r.bottom then s else r

/-- Read a leg's heights, and shift them so that none is negative. -/
def readClimb (n : Nat) (j : Json) : Checked (Array Nat) := do
  let heights ← (← j.sized "climb" n).mapM (·.int "climb height")
  let least := heights.foldl min 0
  pure (heights.map fun h => (h - least).toNat)

/-- Read the multipliers of each leg, and sum the legs' bounds. -/
def legsBound (T : Task) (denominator price : Nat) : List Leg → List Json → Checked Int
  | [], [] => pure 0
  | leg :: legs, j :: js => do
    j.fields "leg" ["balance", "climb", "cuts"]
    let balance ← (← (j.get "balance").sized "balance" T.n).mapM (·.nat "balance multiplier")
    let climb ← readClimb T.n (j.get "climb")
    let cuts ← readCuts T.n leg.root (j.get "cuts")
    let others ← legsBound T denominator price legs js
    pure (leg.bound T.dist denominator price ⟨balance, climb, cuts⟩ + others)
  | _, _ => throw "legs: there are too many or too few"

/-- A limit on what the block collects, or 0 if that is more. -/
def Block.bound (T : Task) (block : Block) (j : Json) : Checked Ratio := do
  j.fields "block" ["denominator", "length", "legs"]
  let denominator ← (j.get "denominator").nat "denominator"
  let price ← (j.get "length").nat "length multiplier"
  let legs ← legsBound T denominator price block.legs (← (j.get "legs").items "legs").toList
  if pos : 0 < denominator then pure ⟨(price * block.cap + legs).toNat, denominator, pos⟩
  else throw "denominator: 0 is below 1"

/-- The largest of 0 and the bounds of the blocks of these nodes. -/
def largest (T : Task) (blockOf : Nat → Block) : List Nat → List Json → Checked Ratio
  | [], [] => pure ⟨0, 1, Nat.one_pos⟩
  | v :: nodes, j :: js => do
    pure (Ratio.max (← (blockOf v).bound T j) (← largest T blockOf nodes js))
  | _, _ => throw "blocks: there are too many or too few"

/-- The routes from the start that end at `v` and keep the limit on regret there. -/
def regretBlock (T : Task) (gain : Nat → Nat) (v : Nat) : Block :=
  ⟨[⟨T.start, v, clients T, gain, false⟩], T.direct v + T.limit⟩

variable {T : Task} {gain : Int} {r s : Ratio}

theorem Ratio.Limits.mono (h : r.Limits gain) (le : r.top * s.bottom ≤ s.top * r.bottom) :
    s.Limits gain := by
  have := Int.mul_le_mul_of_nonneg_right h (Int.natCast_nonneg s.bottom)
  have le := Int.ofNat_le.2 le
  refine Int.le_of_mul_le_mul_right ?_ (Int.natCast_pos.2 r.pos)
  grind

theorem Ratio.limits_max (h : r.Limits gain ∨ s.Limits gain) : (r.max s).Limits gain := by
  unfold Ratio.max
  split <;> rcases h with h | h <;> exact h.mono (by omega)

theorem Walks.le_legsBound {legs : List Leg} {length bound : Int} {denominator price : Nat}
    {js : List Json} (walks : Walks T legs gain length)
    (h : legsBound T denominator price legs js = .ok bound) :
    denominator * gain ≤ bound + price * length := by
  induction walks generalizing js bound with
  | nil => cases js <;> cases h; simp
  | cons path _ ih =>
    cases js with
    | nil => simp [legsBound] at h
    | cons j js =>
      simp only [legsBound, bind_ok, pure_ok] at h
      obtain ⟨_, -, _, -, balance, -, climb, -, cuts, read, _, others, rfl⟩ := h
      have := ih others
      have := path.le_bound (rows := ⟨balance, climb, cuts⟩) (separate_of_readCuts read) T.dist
        denominator price
      simp only [Int.mul_add]
      omega

/-- Weak duality for one block. -/
theorem Block.Collects.le_bound {block : Block} {j : Json} (collects : block.Collects T gain)
    (h : block.bound T j = .ok r) : r.Limits gain := by
  simp only [Block.bound, bind_ok] at h
  obtain ⟨_, -, denominator, -, price, -, _, -, _, legs, h⟩ := h
  have ⟨_, walks, fits⟩ := collects
  have := walks.le_legsBound legs
  have := Int.mul_le_mul_of_nonneg_left fits (Int.natCast_nonneg price)
  split at h <;> cases h
  simp only [Ratio.Limits]
  omega

/-- No block collects more than the largest bound. -/
theorem largest_sound {blockOf : Nat → Block} {nodes : List Nat} {js : List Json} {v : Nat}
    (h : largest T blockOf nodes js = .ok r) (on : v ∈ nodes)
    (collects : (blockOf v).Collects T gain) : r.Limits gain := by
  induction nodes generalizing js r with
  | nil => cases on
  | cons u nodes ih =>
    cases js with
    | nil => simp [largest] at h
    | cons j js =>
      simp only [largest, bind_ok, pure_ok] at h
      obtain ⟨_, own, _, others, rfl⟩ := h
      rcases List.mem_cons.1 on with rfl | on
      · exact Ratio.limits_max (.inl (collects.le_bound own))
      · exact Ratio.limits_max (.inr (ih others on))

theorem Leg.Allows.collects {leg : Leg} {l : List Nat} {cap : Nat} (path : leg.Allows l)
    (fits : along (T.dist · ·) leg.root l ≤ cap) :
    Block.Collects T ⟨[leg], cap⟩ (sum l (leg.gain ·)) :=
  ⟨_, by simpa using Walks.cons (T := T) path .nil, fits⟩

/-- A route belongs to the block of its last stop. -/
theorem regretBlock_collects {l : List Nat} (route : T.Route l) (stop : l ≠ [])
    (plain : T.Within []) (problem : T.problem = .regret ∨ T.problem = .rvrp) (gain : Nat → Nat) :
    ∃ v ∈ l, (regretBlock T gain v).Collects T (sum l (gain ·)) := by
  have on : l.getLastD T.start ∈ l := by
    obtain ⟨a, l, rfl⟩ := List.exists_cons_of_ne_nil stop
    rw [List.getLastD_cons]
    exact List.getLastD_mem_cons
  exact ⟨_, on, Leg.Allows.collects (leg := ⟨T.start, _, clients T, gain, false⟩)
    ⟨route.nodup, fun u hu => mem_clients.2 (route.isStop u hu), on, nofun⟩
    (regret_le route plain problem)⟩

end Certroute.Paper
