import Checker.Cycle.Frame

/-!
# The loop over all pairs of nodes

Both the test of `reach` and the opening ask, for each `u`, for the nodes `v` at which
`height v + price * length u v` is at most some room. A scan finds them, and a few more, in numbers
that are shifted and scaled down to fit a machine word. Its callers test what it finds exactly.
-/

namespace Certroute.Cycle

structure Scan where
  lowest : Int
  unit : Nat
  price : Nat
  heights : Array Nat

def Scan.of (n : Nat) (height : Nat → Int) (price : Nat) : Scan :=
  let lowest := (List.range n).foldr (fun v => min (height v)) 0
  let unit := price / 65536 + 1
  ⟨lowest, unit, price / unit, .ofFn (n := n) fun v => (height v - lowest).toNat / unit⟩

/-- Add those of the `count` nodes from `first` on that fit the room. -/
def sweep (dist : Nat → Nat → Nat) (heights : Array Nat) (price room u first : Nat) :
    (count : Nat) → List Nat → List Nat
  | 0, found => found
  | k + 1, found =>
    let v := first + k
    let h := heights.getD v 0
    sweep dist heights price room u first k
      (if h ≤ room ∧ h + price * dist u v ≤ room then v :: found else found)

/-- In rising order, the nodes from `first` on that may fit the room, and the dummy. -/
def Frame.near (F : Frame) (s : Scan) (u first : Nat) (room : Int) : List Nat :=
  let dummy := if F.T.n < F.size then [F.T.n] else []
  if room < s.lowest then dummy else
  sweep F.T.dist s.heights s.price ((room - s.lowest).toNat / s.unit) u first (F.T.n - first) dummy

theorem mem_sweep {dist heights price room u first count found v}
    (h : v ∈ found ∨
      first ≤ v ∧ v < first + count ∧ heights.getD v 0 + price * dist u v ≤ room) :
    v ∈ sweep dist heights price room u first count found := by
  induction count generalizing found with
  | zero => exact h.resolve_right (by omega)
  | succ k ih =>
    refine ih ?_
    rcases h with mem | ⟨low, high, fits⟩
    · exact .inl (by split <;> simp [mem])
    by_cases e : v = first + k
    · subst e
      exact .inl (by rw [if_pos ⟨by omega, fits⟩]; exact List.mem_cons_self)
    · exact .inr ⟨low, by omega, fits⟩

/-- A scan misses no node that fits. -/
theorem Frame.mem_near {F : Frame} {height : Nat → Int} {price u first v : Nat} {room : Int}
    (low : first ≤ v) (lt : v < F.size) (fits : height v + price * F.length u v ≤ room) :
    v ∈ F.near (.of F.T.n height price) u first room := by
  unfold near
  by_cases real : v < F.T.n
  case neg =>
    obtain rfl : v = F.T.n := by
      unfold size at lt
      rcases F.last_cases with ⟨_, -⟩ | ⟨_, -⟩ <;> omega
    simp only [if_pos lt]
    split
    · exact List.mem_cons_self
    · exact mem_sweep (.inl List.mem_cons_self)
  have lowest : (List.range F.T.n).foldr (fun v => min (height v)) 0 ≤ height v := by
    have mem := List.mem_range.2 real
    generalize List.range F.T.n = nodes at mem
    induction mem with
    | head => exact Int.min_le_left ..
    | tail _ _ ih => exact Int.le_trans (Int.min_le_right ..) ih
  rw [length, if_pos real, ← Int.natCast_mul] at fits
  have roomy : ¬room < (Scan.of F.T.n height price).lowest :=
    Int.not_lt.2 (Int.le_trans lowest (by omega))
  simp only [if_neg roomy]
  simp only [Scan.of]
  generalize List.foldr _ (0 : Int) _ = least at lowest ⊢
  have pos : 0 < price / 65536 + 1 := Nat.succ_pos _
  generalize price / 65536 + 1 = unit at pos ⊢
  refine mem_sweep (.inr ⟨low, by omega, (Nat.le_div_iff_mul_le pos).2 ?_⟩)
  have := Nat.div_mul_le_self (height v - least).toNat unit
  have := Nat.mul_le_mul_right (F.T.dist u v) (Nat.div_mul_le_self price unit)
  simp only [Array.getD_eq_getD_getElem?, Array.getElem?_ofFn, dif_pos real, Option.getD_some]
  rw [Nat.add_mul, Nat.mul_right_comm]
  omega

end Certroute.Cycle
