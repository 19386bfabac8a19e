/-!
# JSON values, and strict access to them

Each accessor takes a few words that say what is read, for the reason of a rejection.
-/

namespace Certroute

/-- A JSON value whose numbers are integers. `neg n` is `-n`, with `n > 0`. The sign is kept apart
because a `Nat` fits a machine word up to 2⁶³, and an `Int` only up to 2³¹. -/
inductive Json
  | null
  | bool (b : Bool)
  | pos (n : Nat)
  | neg (n : Nat)
  | str (s : String)
  | arr (items : Array Json)
  | obj (members : List (String × Json))
  deriving Inhabited

/-- A result, or the reason for a rejection. -/
abbrev Checked := Except String

/-- Reject unless the condition holds. The reason is computed only then. -/
@[macro_inline] def need (condition : Prop) [Decidable condition] (reason : String) :
    Checked Unit :=
  if condition then .ok () else .error reason

@[simp] theorem need_ok {c : Prop} [Decidable c] {reason : String} {u : Unit} :
    need c reason = .ok u ↔ c := by
  unfold need; split <;> simp [*]

@[simp] theorem bind_ok {ε α β : Type} {x : Except ε α} {f : α → Except ε β} {b : β} :
    x >>= f = .ok b ↔ ∃ a, x = .ok a ∧ f a = .ok b := by
  cases x <;> simp [bind, Except.bind]

@[simp] theorem map_ok {ε α β : Type} {x : Except ε α} {f : α → β} {b : β} :
    f <$> x = .ok b ↔ ∃ a, x = .ok a ∧ f a = b := by
  cases x <;> simp [Functor.map, Except.map]

@[simp] theorem pure_ok {ε α : Type} {a b : α} : (pure a : Except ε α) = .ok b ↔ a = b := by
  simp [pure, Except.pure]

@[simp] theorem throw_ok {ε α : Type} {e : ε} {b : α} : (throw e : Except ε α) = .ok b ↔ False := by
  simp [throw, throwThe, MonadExceptOf.throw]

namespace Json

def isNull : Json → Bool
  | null => true
  | _ => false

/-- Whether this is the given text. -/
def is (j : Json) (text : String) : Bool :=
  match j with
  | str s => s == text
  | _ => false

@[inline] def int (j : Json) (what : String) : Checked Int :=
  match j with
  | pos n => pure n
  | neg n => pure (-n)
  | _ => throw s!"{what}: expected an integer"

/-- An integer that is at least `low`. -/
@[inline] def nat (j : Json) (what : String) (low : Nat := 0) : Checked Nat :=
  match j with
  | pos n => if low ≤ n then pure n else throw s!"{what}: {n} is below {low}"
  | _ => throw s!"{what}: expected an integer of at least {low}"

/-- An integer from 0 to `size - 1`, such as a node. -/
@[inline] def index (j : Json) (what : String) (size : Nat) : Checked Nat :=
  match j with
  | pos n => if n < size then pure n else throw s!"{what}: {n} is not below {size}"
  | _ => throw s!"{what}: expected an integer of at least 0"

def boolean (j : Json) (what : String) : Checked Bool :=
  match j with
  | bool b => pure b
  | _ => throw s!"{what}: expected true or false"

def text (j : Json) (what : String) : Checked String :=
  match j with
  | str s => pure s
  | _ => throw s!"{what}: expected text"

def items (j : Json) (what : String) : Checked (Array Json) :=
  match j with
  | arr a => pure a
  | _ => throw s!"{what}: expected a list"

/-- A list of exactly `size` entries. -/
def sized (j : Json) (what : String) (size : Nat) : Checked (Array Json) := do
  let a ← j.items what
  need (a.size = size) s!"{what}: expected {size} entries, found {a.size}"
  pure a

def ints (j : Json) (what : String) : Checked (Array Int) := do
  (← j.items what).mapM (·.int what)

def nats (j : Json) (what : String) : Checked (Array Nat) := do
  (← j.items what).mapM (·.nat what)

/-- A list of integers from 0 to `size - 1`. -/
def indices (j : Json) (what : String) (size : Nat) : Checked (Array Nat) := do
  let a ← j.nats what
  need (a.all (· < size)) s!"{what}: an entry is not below {size}"
  pure a

/-- Split `[name, argument, …]`. -/
def tagged (j : Json) (what : String) : Checked (String × List Json) := do
  match (← j.items what).toList with
  | str name :: arguments => pure (name, arguments)
  | _ => throw s!"{what}: expected [name, ...]"

/-- The member of an object, if it has it. -/
def get? (j : Json) (name : String) : Option Json :=
  match j with
  | obj members => members.lookup name
  | _ => none

/-- The member of an object whose `fields` are confirmed. -/
def get (j : Json) (name : String) : Json := (j.get? name).getD null

/-- Confirm an object that has the members `names`, and no others but the `optional` ones. -/
def fields (j : Json) (what : String) (names : List String) (optional : List String := []) :
    Checked Unit := do
  let obj members := j | throw s!"{what}: expected an object"
  for name in names do
    need (j.get? name).isSome s!"{what}: {name} is missing"
  for (name, _) in members do
    need (name ∈ names ∨ name ∈ optional) s!"{what}: {name.take 40} is not part of the format"

theorem le_of_nat {j : Json} {what : String} {low n : Nat} (h : j.nat what low = .ok n) :
    low ≤ n := by
  unfold nat at h
  split at h
  · split at h <;> simp_all
  · simp at h

theorem lt_of_index {j : Json} {what : String} {size n : Nat} (h : j.index what size = .ok n) :
    n < size := by
  unfold index at h
  split at h
  · split at h <;> simp_all
  · simp at h

end Json
end Certroute
