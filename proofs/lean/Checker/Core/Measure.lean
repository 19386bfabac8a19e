import Checker.Core.Roots

/-!
# Distances between points, fast

Floating point only guesses a root. A test in integers confirms the guess, and where it fails the
root is taken as in `Spec`. The theorems assume nothing of a guess.
-/

namespace Certroute

@[inline] def approximate (n : Nat) : Float := n.toUInt64.toFloat

/-- The integer square root. -/
@[inline] def isqrt (n : Nat) : Nat :=
  let k := (approximate n).sqrt.toUInt64.toNat
  let square := k * k
  if square ≤ n ∧ n ≤ square + k + k then k else Nat.sqrt n

theorem isqrt_eq (n : Nat) : isqrt n = Nat.sqrt n := by
  unfold isqrt
  generalize (approximate n).sqrt.toUInt64.toNat = k
  have low := @le_sqrt_iff k n
  have high := @le_sqrt_iff (k + 1) n
  simp only [Nat.add_mul, Nat.mul_add] at high ⊢
  split <;> omega

/-- `x² + y²` as two digits in base 2⁶², each of which fits a machine word if `x` and `y` do. -/
@[inline] def squares (x y : Nat) : Nat × Nat :=
  let (a, b, c, d) := (x / 2147483648, x % 2147483648, y / 2147483648, y % 2147483648)
  let low := b * b + d * d
  let cross := a * b + c * d
  let middle := cross + cross + low / 2147483648
  (a * a + c * c + middle / 2147483648, 2147483648 * (middle % 2147483648) + low % 2147483648)

theorem squares_spec (x y : Nat) :
    x * x + y * y = (squares x y).1 * 2 ^ 62 + (squares x y).2 ∧ (squares x y).2 < 2 ^ 62 := by
  have digits (a b : Nat) : (2147483648 * a + b) * (2147483648 * a + b)
      = 2 ^ 62 * (a * a) + 2 ^ 32 * (a * b) + b * b := by grind
  have hx := digits (x / 2147483648) (x % 2147483648)
  have hy := digits (y / 2147483648) (y % 2147483648)
  rw [Nat.div_add_mod] at hx hy
  simp only [squares]
  omega

/-- Whether `x² + y² ≤ z²`, without a number beyond the machine's words. -/
@[inline] def inDisc (x y z : Nat) : Bool :=
  let (p, q) := (squares x y, squares z 0)
  p.1 < q.1 || (p.1 == q.1 && p.2 ≤ q.2)

theorem inDisc_iff (x y z : Nat) : inDisc x y z = true ↔ x * x + y * y ≤ z * z := by
  have := squares_spec x y
  have := squares_spec z 0
  simp only [inDisc, Bool.or_eq_true, Bool.and_eq_true, decide_eq_true_eq, beq_iff_eq]
  omega

/-- `√(x² + y²) / s` rounded up. -/
def normUp (x y s : Nat) : Nat :=
  let (a, b) := (approximate x, approximate y)
  let k := ((a * a + b * b).sqrt / approximate s).ceil.toUInt64.toNat
  if 0 < s ∧ inDisc x y (k * s) ∧ ¬ inDisc x y ((k - 1) * s) then k
  else rootUp (x * x + y * y) (s * s)

theorem normUp_eq (x y s : Nat) : normUp x y s = rootUp (x * x + y * y) (s * s) := by
  simp only [normUp, inDisc_iff]
  generalize (Float.toUInt64 _).toNat = k
  split
  next h =>
    have key (j : Nat) := @rootUp_le_iff (x * x + y * y) (s * s) j (Nat.mul_pos h.1 h.1)
    have high := key k
    have low := key (k - 1)
    rw [Nat.mul_mul_mul_comm] at high low
    omega
  next => rfl

/-- The integer nearest to `√(x² + y²) / s`. Small squares fit a machine word. -/
def normNearest (x y s : Nat) : Nat :=
  if x + y < 536870912 then (isqrt (4 * (x * x + y * y) / (s * s)) + 1) / 2 else
  let (a, b) := (approximate x, approximate y)
  let k := ((a * a + b * b).sqrt / approximate s).round.toUInt64.toNat
  if 0 < s ∧ ¬ inDisc (2 * x) (2 * y) ((2 * k - 1) * s) ∧
      inDisc (2 * x) (2 * y) ((2 * k + 1) * s - 1) then k
  else rootNearest (x * x + y * y) (s * s)

theorem normNearest_eq (x y s : Nat) : normNearest x y s = rootNearest (x * x + y * y) (s * s) := by
  simp only [normNearest, inDisc_iff, isqrt_eq]
  generalize (Float.toUInt64 _).toNat = k
  split
  · rfl
  split
  next h =>
    have key (j : Nat) := @le_rootNearest_iff (x * x + y * y) (s * s) j (Nat.mul_pos h.1 h.1)
    have low := key k
    have high := key (k + 1)
    rw [show 2 * (k + 1) - 1 = 2 * k + 1 by omega] at high
    rw [Nat.mul_mul_mul_comm] at high low
    rw [Nat.mul_mul_mul_comm 2 x, Nat.mul_mul_mul_comm 2 y] at h
    have := Nat.mul_self_lt_mul_self (Nat.sub_one_lt_of_lt (Nat.mul_pos (2 * k).add_one_pos h.1))
    omega
  next => rfl

theorem rootUp_cancel {g : Nat} (hg : 0 < g) (a b : Nat) :
    rootUp (g * a) (g * b) = rootUp a b := by
  rcases Nat.eq_zero_or_pos b with rfl | hb
  · simp [rootUp, Nat.mul_eq_zero, Nat.ne_of_gt hg]
  · have key (k : Nat) : rootUp (g * a) (g * b) ≤ k ↔ rootUp a b ≤ k := by
      rw [rootUp_le_iff (Nat.mul_pos hg hb), rootUp_le_iff hb, Nat.mul_left_comm,
        Nat.mul_le_mul_left_iff hg]
    exact Nat.le_antisymm ((key _).2 (Nat.le_refl _)) ((key _).1 (Nat.le_refl _))

/-- A rule with its constants. `top / bottom` is `10⁹ / s` in lowest terms. -/
structure Ruler where
  (rule : Rule) (scale nanos s top bottom : Nat)

def Rule.ruler (rule : Rule) (scale s : Nat) : Ruler :=
  ⟨rule, scale, scale / 10 ^ 9, s, 10 ^ 9 / (10 ^ 9).gcd s, s / (10 ^ 9).gcd s⟩

def Ruler.measure (r : Ruler) (x y : Nat) : Nat :=
  match r.rule with
  | .euc2d => r.scale * normNearest x y r.s
  | .ceil2d => r.scale * normUp x y r.s
  | .att =>
    let square := x * x + y * y
    r.scale * if square = 0 then 0 else isqrt ((square - 1) / (10 * (r.s * r.s))) + 1
  | .man2d => r.scale * normNearest (x + y) 0 r.s
  | .max2d => r.scale * normNearest (max x y) 0 r.s
  | .euclidean => r.nanos * normUp (r.top * x) (r.top * y) r.bottom
  | .manhattan => r.nanos * normUp (r.top * (x + y)) 0 r.bottom

theorem normUp_lowest {m : Nat} (hm : 0 < m) (s x y : Nat) :
    normUp (m / m.gcd s * x) (m / m.gcd s * y) (s / m.gcd s)
      = rootUp ((m * x) ^ 2 + (m * y) ^ 2) (s ^ 2) := by
  have pos := Nat.gcd_pos_of_pos_left s hm
  have top := Nat.mul_div_cancel' (Nat.gcd_dvd_left m s)
  have bottom := Nat.mul_div_cancel' (Nat.gcd_dvd_right m s)
  rw [normUp_eq, ← rootUp_cancel (Nat.mul_pos pos pos)]
  generalize m / m.gcd s = a, s / m.gcd s = b at *
  generalize m.gcd s = g at *
  subst top bottom
  congr 1 <;> grind

theorem Rule.measure_ruler (rule : Rule) (scale s x y : Nat) :
    (rule.ruler scale s).measure x y = rule.measure scale s x y := by
  cases rule
  case euclidean => exact congrArg _ (normUp_lowest (by decide) s x y)
  case manhattan => exact congrArg _ (normUp_lowest (by decide) s (x + y) 0)
  all_goals simp only [ruler, Ruler.measure, measure, isqrt_eq, normUp_eq, normNearest_eq, rootUp,
    Nat.pow_two, Nat.mul_zero, Nat.add_zero]

/-- A point with each coordinate as a difference of naturals, which unlike integers stay in a
machine word beyond 2³¹. -/
structure Point where
  (east west north south : Nat)

def Point.ofPair (p : Int × Int) : Point := ⟨p.1.toNat, (-p.1).toNat, p.2.toNat, (-p.2).toNat⟩

/-- The distance of two of the `n` points, and 0 for any other numbers. -/
def Ruler.between (r : Ruler) (n : Nat) (points : Array Point) (u v : Nat) : Nat :=
  if u < n ∧ v < n then
    let (p, q) := (points.getD u (.ofPair (0, 0)), points.getD v (.ofPair (0, 0)))
    let gap (a b : Nat) := a - b + (b - a)
    r.measure (gap (p.east + q.west) (q.east + p.west))
      (gap (p.north + q.south) (q.north + p.south))
  else 0

theorem Instance.between_eq {I : Instance} {rule : Rule} {pairs : Array (Int × Int)} {s : Nat}
    (given : I.distances = .points rule pairs s) (u v : Nat) :
    (rule.ruler I.scale s).between I.n (pairs.map .ofPair) u v = (I.road u v).getD 0 := by
  simp only [Ruler.between, road, given, Array.getD_eq_getD_getElem?, Array.getElem?_map,
    Option.getD_map]
  split
  · simp only [Point.ofPair, Rule.measure_ruler, Option.getD_some]
    congr 1 <;> omega
  · rfl

end Certroute
