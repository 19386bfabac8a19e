import Checker.Core.Kind
import Checker.Fleet.Cases
import Checker.Fleet.Cases.Partition
import Checker.Fleet.PricesSound

/-! # The kind `prices`: no bus collects more than `most`, so few buses fall short -/

namespace Certroute.Fleet.Buses
open Legs
variable (T : Task)

/-- How many parts of at most `part` it takes to make up `whole`. -/
def parts (whole : Int) (part : Nat) : Int := (whole + part - 1) / part

/-- Any stop takes a bus, and no bus carries more than its capacity. -/
def byLoad : Int :=
  max (if 1 < T.n then 1 else 0)
    (parts (sumOf (List.range T.n) fun v => T.load v) (max (T.capacity.getD 0) 1))

/-- The number of buses that the prices prove, with their partition if they have one. -/
def byPrices (stops : Json) (most : Nat) (partition : Json) : Checked Int := do
  let W := Ways.of T
  let net := (W.skip T []).net T
  let p ← Prices.check net stops most none
  if partition.isNull then pure (parts ((Case.beyond T W none [] []).owed 0 p) most) else
  partition.fields "partition" ["buses", "steps"]
  let buses ← (partition.get "buses").nat "buses" 1
  let c := Case.beyond T W (some (buses + 1)) [] []
  Partition.check net c p (c.due 0 p most) (partition.get "steps")
  pure (buses + 1 : Nat)

/-- A number of buses that no solution goes below. -/
def prove (proof : Json) : Checked Finding := do
  proof.fields "proof" ["kind", "stops", "most", "partition"]
  need (T.problem = .rvrp) "proof: the kind prices applies to rvrp alone"
  let most ← (proof.get "most").nat "most" 1
  let stops ← (proof.get "stops").items "stops"
  if stops.isEmpty ∧ (proof.get "partition").isNull then pure (.bound (byLoad T))
  else .bound <$> byPrices T (proof.get "stops") most (proof.get "partition")

variable {T} {plan : List (List Nat)}

theorem parts_le {whole count : Int} {part : Nat} (pos : 0 < part) (le : whole ≤ count * part) :
    parts whole part ≤ count :=
  Int.le_of_lt_add_one (Int.ediv_lt_of_lt_mul (by omega) (by rw [Int.add_mul]; omega))

theorem byLoad_le (rvrp : T.problem = .rvrp) (h : T.Plan plan) : byLoad T ≤ plan.length := by
  have served v (lt : v < T.n) (ne : v ≠ T.start) : v ∈ plan.flatten :=
    h.serves v ⟨lt, ne, by simp [Instance.finish, rvrp]⟩ (.inl (by simp [Instance.maximise, rvrp]))
  refine Int.max_le.2 ⟨?_, parts_le (Nat.le_max_right ..) ?_⟩
  · cases plan with
    | cons => rw [List.length_cons]; omega
    | nil =>
      refine Int.le_of_eq (if_neg fun two => ?_)
      by_cases first : T.start = 0
      · exact nomatch served 1 two (by omega)
      · exact nomatch served 0 (by omega) (by omega)
  have all : (sumOf (List.range T.n) fun v => T.load v) = sumOf plan.flatten fun v => T.load v := by
    rw [← sumOf_part List.nodup_range h.nodup fun v mem => List.mem_range.2 (isStop_of_mem h mem).1]
    refine sumOf_congr fun v mem => ?_
    by_cases start : v = T.start
    · simp [start, T.valid.load_start]
    · rw [if_pos (served v (List.mem_range.1 mem) start)]
  rw [all, sumOf_flatten, ← sumOf_const]
  refine sumOf_le fun route mem => ?_
  have := load_le (h.route route mem)
  rw [← cast_sum_map]; omega

theorem byPrices_le {stops partition : Json} {most : Nat} {bound : Int} (rvrp : T.problem = .rvrp)
    (pos : 0 < most) (run : byPrices T stops most partition = .ok bound) (h : T.Plan plan) :
    bound ≤ plan.length := by
  have problem : T.problem ≠ .tspPath := by simp [rvrp]
  obtain ⟨p, priced, run⟩ := bind_ok.1 run
  have sound := Prices.check_sound priced
  split at run
  · cases run
    have has := Case.beyond_has (bound := none) (visited := []) (skipped := []) problem h
      nofun nofun nofun
    exact parts_le pos (Int.le_trans (has.owed_le sound 0) (sound.sum_le has.walks))
  · simp only [bind_ok, pure_ok] at run
    obtain ⟨_, -, buses, some, _, refuted, rfl⟩ := run
    refine Decidable.by_contra fun fewer =>
      Partition.check_sound sound nofun (Int.le_refl _) refuted (Case.beyond_has problem h ?_ nofun nofun)
    rintro _ ⟨⟩
    exact ⟨by simpa [Instance.NoBetter, Instance.maximise, Task.worth, rvrp] using fewer,
      fun _ => Nat.succ_le_succ (Json.le_of_nat some)⟩

/-- **What a proof of the kind `prices` finds is true.** -/
theorem prove_sound {proof : Json} {finding : Finding} (run : prove T proof = .ok finding) :
    finding.Holds T := by
  simp only [prove, bind_ok, need_ok] at run
  obtain ⟨_, -, _, rvrp, most, pos, _, -, run⟩ := run
  have holds {b : Int} (le : ∀ plan, T.Plan plan → b ≤ plan.length) :
      (Finding.bound b).Holds T := by
    simpa [Finding.Holds, Instance.NoBetter, Instance.maximise, Task.worth, rvrp] using le
  split at run
  · cases run; exact holds fun _ => byLoad_le rvrp
  · obtain ⟨_, priced, rfl⟩ := map_ok.1 run
    exact holds fun _ => byPrices_le rvrp (Json.le_of_nat pos) priced

def kind : Kind where
  name := "prices"
  covers := Feature.all
  prove := prove
  sound _ _ _ _ := prove_sound

end Certroute.Fleet.Buses
