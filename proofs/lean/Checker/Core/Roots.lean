import Spec

/-!
# The rules of distance

What the rounded roots of `Spec` are, and which rules obey the triangle inequality.
-/

namespace Certroute

theorem le_sqrt_iff {k n : Nat} : k ≤ Nat.sqrt n ↔ k * k ≤ n := by
  refine ⟨fun h => Nat.le_trans (Nat.mul_le_mul h h) (Nat.sqrt_le n), fun h => ?_⟩
  exact Nat.le_of_lt_succ (Nat.mul_self_lt_mul_self_iff.1 (Nat.lt_of_le_of_lt h n.lt_succ_sqrt))

/-- `rootUp a b` is the least `k` with `√(a/b) ≤ k`. -/
theorem rootUp_le_iff {a b k : Nat} (hb : 0 < b) : rootUp a b ≤ k ↔ a ≤ k * k * b := by
  have := @le_sqrt_iff k ((a - 1) / b)
  rw [Nat.le_div_iff_mul_le hb] at this
  unfold rootUp; split <;> omega

/-- `rootNearest a b` is the greatest `k` with `k - 1/2 ≤ √(a/b)`. -/
theorem le_rootNearest_iff {a b k : Nat} (hb : 0 < b) :
    k ≤ rootNearest a b ↔ (2 * k - 1) * (2 * k - 1) * b ≤ 4 * a := by
  rw [← Nat.le_div_iff_mul_le hb, ← le_sqrt_iff, rootNearest]; omega

theorem rootNearest_square (z : Nat) : rootNearest (z ^ 2) (1 ^ 2) = z := by
  have key (k : Nat) : k ≤ rootNearest (z ^ 2) (1 ^ 2) ↔ 2 * k - 1 ≤ 2 * z := by
    rw [le_rootNearest_iff (by decide), ← @Nat.mul_self_le_mul_self_iff _ (2 * z),
      show 4 * z ^ 2 = 2 * z * (2 * z) by grind, Nat.one_pow, Nat.mul_one]
  have := key z
  have := key (z + 1)
  omega

/-- Cauchy's inequality. -/
theorem dot_le (a b c d : Nat) :
    (a * c + b * d) * (a * c + b * d) ≤ (a ^ 2 + b ^ 2) * (c ^ 2 + d ^ 2) := by
  rcases Nat.le_total (a * d) (b * c) with h | h <;> obtain ⟨e, he⟩ := Nat.le.dest h <;>
    exact Nat.le.intro (k := e * e) (by grind)

/-- A Euclidean norm that is rounded up obeys the triangle inequality. -/
theorem rootUp_triangle {x y x₁ y₁ x₂ y₂ b : Nat} (hb : 0 < b) (hx : x ≤ x₁ + x₂)
    (hy : y ≤ y₁ + y₂) :
    rootUp (x ^ 2 + y ^ 2) b ≤ rootUp (x₁ ^ 2 + y₁ ^ 2) b + rootUp (x₂ ^ 2 + y₂ ^ 2) b := by
  have h₁ := (rootUp_le_iff (a := x₁ ^ 2 + y₁ ^ 2) hb).1 (Nat.le_refl _)
  have h₂ := (rootUp_le_iff (a := x₂ ^ 2 + y₂ ^ 2) hb).1 (Nat.le_refl _)
  generalize rootUp (x₁ ^ 2 + y₁ ^ 2) b = j at *
  generalize rootUp (x₂ ^ 2 + y₂ ^ 2) b = k at *
  have dot : x₁ * x₂ + y₁ * y₂ ≤ j * k * b := Nat.mul_self_le_mul_self_iff.1 <|
    calc _ ≤ _ := dot_le x₁ y₁ x₂ y₂
      _ ≤ _ := Nat.mul_le_mul h₁ h₂
      _ = _ := by grind
  rw [rootUp_le_iff hb]
  calc _ ≤ _ := Nat.add_le_add (Nat.pow_le_pow_left hx 2) (Nat.pow_le_pow_left hy 2)
    _ = (x₁ ^ 2 + y₁ ^ 2) + (x₂ ^ 2 + y₂ ^ 2) + 2 * (x₁ * x₂ + y₁ * y₂) := by grind
    _ ≤ j * j * b + k * k * b + 2 * (j * k * b) := by omega
    _ = _ := by grind

/-- Whether the rule is a norm, or a norm rounded up, on points in steps of `1/s`. -/
def Rule.metric (s : Nat) : Rule → Bool
  | .euc2d => false
  | .man2d | .max2d => s == 1
  | .ceil2d | .att | .euclidean | .manhattan => 0 < s

theorem Rule.triangle {rule : Rule} {s : Nat} (metric : rule.metric s = true) (scale : Nat)
    {x y x₁ y₁ x₂ y₂ : Nat} (hx : x ≤ x₁ + x₂) (hy : y ≤ y₁ + y₂) :
    rule.measure scale s x y ≤ rule.measure scale s x₁ y₁ + rule.measure scale s x₂ y₂ := by
  cases rule <;> simp only [Rule.metric, beq_iff_eq, decide_eq_true_eq] at metric <;>
    simp only [measure] <;> rw [← Nat.mul_add _ (_ : Nat)] <;> apply Nat.mul_le_mul_left
  case euc2d => cases metric
  case ceil2d => exact rootUp_triangle (Nat.pow_pos metric) hx hy
  case att => exact rootUp_triangle (Nat.mul_pos (by decide) (Nat.pow_pos metric)) hx hy
  case man2d => simp only [metric, rootNearest_square]; omega
  case max2d => simp only [metric, rootNearest_square]; omega
  case euclidean => exact rootUp_triangle (Nat.pow_pos metric) (by omega) (by omega)
  case manhattan =>
    exact rootUp_triangle (y := 0) (y₁ := 0) (y₂ := 0) (Nat.pow_pos metric) (by omega) (by omega)

end Certroute
