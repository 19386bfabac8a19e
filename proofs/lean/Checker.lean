import Decode
import Checker.Core.Prepare
import Checker.Kinds
import Checker.Verdict

/-!
# The checker and its theorem

`check` is the function that the program runs on a parsed certificate, and `check_sound` says what
its verdict means.
-/

namespace Certroute

inductive Verdict
  /-- The claim is true. `unchecked` names the members that are present and were not tested. -/
  | proved (claim : Claim) (unchecked : List String)
  | rejected (reason : String)
  | unreadable (reason : String)
  /-- The format has this kind of proof, and `kinds` does not. -/
  | notCovered (reason : String)

/-- The verdict on a certificate of a known version, or why it is rejected. -/
def examine (certificate : Json) (version : Nat) : Checked Verdict := do
  certificate.fields "certificate" ["format", "version", "notes", "instance", "routes", "value",
    "bound", "factor", "proof", "rounding"]
  let stated := certificate.get "instance"
  let proof := certificate.get "proof"
  let T ← (← decodeInstance stated).prepare
  need (2 ≤ version ∨ (T.1.complete ∧ (stated.get? "constraints").isNone))
    "instance: constraints and missing roads need version 2"
  let name ← (proof.get "kind").text "proof kind"
  need ((formatKinds.lookup name).any (· ≤ version)) "proof: an unknown kind"
  match kinds.find? (·.name == name) with
  | none => return .notCovered s!"the kind {name} has no theorem"
  | some kind =>
    let claim ← decodeClaim certificate
    let unchecked ← extras T.1 version name claim proof (certificate.get "rounding")
    judge T.1 kind proof claim
    return .proved claim unchecked

def check (certificate : Json) : Verdict :=
  match (certificate.get "format").is "certroute-certificate", certificate.get "version" with
  | false, _ => .unreadable "not a certificate: it lacks the format certroute-certificate"
  | true, .pos version =>
    if version = 1 ∨ version = 2 then
      match examine certificate version with
      | .ok verdict => verdict
      | .error reason => .rejected reason
    else .unreadable s!"this checker reads versions 1 and 2, not {version}"
  | true, _ => .unreadable "this checker reads versions 1 and 2"

/-- **The theorem.** If the checker says that a claim is proved, then it is the claim that the
certificate states, and it is true of the instance that the certificate states. -/
theorem check_sound {certificate : Json} {claim : Claim} {unchecked : List String}
    (h : check certificate = .proved claim unchecked) :
    ∃ I, decodeInstance (certificate.get "instance") = .ok I ∧
      decodeClaim certificate = .ok claim ∧ claim.Holds I := by
  have ⟨version, h⟩ : ∃ version, examine certificate version = .ok (.proved claim unchecked) := by
    unfold check at h
    repeat' split at h
    all_goals cases h
    exact ⟨_, ‹_›⟩
  simp only [examine, bind_ok] at h
  obtain ⟨-, -, I, decoded, ⟨T, rfl⟩, -, -, -, name, -, -, -, h⟩ := h
  split at h
  · cases h
  · simp only [bind_ok, pure_ok] at h
    obtain ⟨_, stated, _, -, _, judged, ⟨⟩⟩ := h
    exact ⟨_, decoded, stated, judge_sound judged⟩

/-- info: 'Certroute.check_sound' depends on axioms: [propext, Classical.choice, Quot.sound] -/
#guard_msgs in
#print axioms check_sound

end Certroute
