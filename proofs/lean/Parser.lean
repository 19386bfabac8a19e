import Checker.Core.Distinct
import Checker.Core.Json

/-!
# From bytes to a JSON value

This file is trusted: the theorem begins with the value that it returns. It reads RFC 8259 in
UTF-8, and refuses a repeated key, a number that is no integer, and a run of over 200 digits.
-/

namespace Certroute.Parser

def maxDigits : Nat := 200
def maxDepth : Nat := 10000

/-- A reader of the bytes, whose state is its place in them. -/
abbrev Reader := ReaderT ByteArray (EStateM String Nat)

/-- The byte at a place, as a character. Past the end it is NUL, which JSON allows nowhere. -/
@[inline] def byteAt (data : ByteArray) (i : Nat) : Char :=
  if h : i < data.size then Char.ofUInt8 data[i] else '\x00'

@[inline] def peek : Reader Char := do return byteAt (← read) (← get)

@[inline] def next : Reader Char := do let c ← peek; modify (· + 1); return c

/-- Pass over `c` if it comes next, and say whether it did. -/
@[inline] def skip (c : Char) : Reader Bool := do
  if (← peek) == c then modify (· + 1); return true else return false

def expect (text : String) : Reader Unit := do
  for c in text.toList do
    unless ← skip c do throw s!"expected {text}"

/-- The first place from `i` on whose byte fails the test. -/
@[specialize] def past (test : Char → Bool) (data : ByteArray) (i : Nat) : Nat :=
  if i < data.size then if test (byteAt data i) then past test data (i + 1) else i else i

@[inline] def skipWhile (test : Char → Bool) : Reader Unit := do modify (past test (← read))

@[inline] def blanks : Reader Unit := skipWhile (· matches ' ' | '\t' | '\n' | '\r')

@[inline] def natural : Reader Nat := do
  let first ← get
  unless ← skip '0' do skipWhile Char.isDigit
  if (← get) == first then throw "expected a value"
  if (← peek) matches '.' | 'e' | 'E' then throw "the format has no numbers but integers"
  return (← read).foldl (fun n digit => 10 * n + (digit.toNat - '0'.toNat)) 0 first (← get)

/-- The four hexadecimal digits after `\u`. -/
def hex : Reader Nat := do
  let mut n := 0
  for _ in [0:4] do
    let some digit := "0123456789abcdef".toList.idxOf? (← next).toLower | throw "a bad \\u escape"
    n := 16 * n + digit
  return n

/-- The text of an escape, after its backslash. A Lean string cannot hold half of a surrogate pair,
so that is kept as a backslash and its number, and a true backslash is doubled. Texts are then equal
just when they were in the file, and no name that the checker knows holds a backslash. -/
def escape : Reader String := do
  match ← next with
  | '"' => return "\""
  | '/' => return "/"
  | '\\' => return "\\\\"
  | 'b' => return "\x08"
  | 'f' => return "\x0c"
  | 'n' => return "\n"
  | 'r' => return "\r"
  | 't' => return "\t"
  | 'u' =>
    let code ← hex
    let place ← get
    if 0xD800 ≤ code && code < 0xDC00 then
      if ← skip '\\' <&&> skip 'u' then
        let low ← hex
        if 0xDC00 ≤ low && low < 0xE000 then
          return (Char.ofNat (0x10000 + 0x400 * (code - 0xD800) + (low - 0xDC00))).toString
      set place
    if code == 0x5C then return "\\\\"
    return if 0xD800 ≤ code && code < 0xE000 then s!"\\{code}" else (Char.ofNat code).toString
  | _ => throw "a bad escape"

def string : Reader String := do
  unless ← skip '"' do throw "expected text"
  let mut bytes := ByteArray.empty
  repeat
    let first ← get
    skipWhile fun c => ' ' ≤ c && c != '"' && c != '\\'
    bytes := bytes ++ (← read).extract first (← get)
    if ← skip '"' then break
    unless ← skip '\\' do throw "text that does not end, or holds a control character"
    bytes := bytes ++ (← escape).toUTF8
  let some text := String.fromUTF8? bytes | throw "text that is not UTF-8"
  return text

/-- Entries with commas between them, from the opening bracket to the `closing` one. -/
@[inline] def entries {α : Type} (closing : Char) (entry : Reader α) : Reader (Array α) := do
  modify (· + 1)
  blanks
  if ← skip closing then return #[] else more #[] (← read).size
where
  @[specialize] more (found : Array α) : (most : Nat) → Reader (Array α)
  | 0 => throw "more entries than bytes"
  | most + 1 => do
    let found := found.push (← entry)
    blanks
    if ← skip ',' then more found most
    else if ← skip closing then return found
    else throw s!"expected a comma or {closing}"

def value : (depth : Nat) → Reader Json
  | 0 => throw "nested too deeply"
  | depth + 1 => do
    blanks
    match ← peek with
    | '[' => .arr <$> entries ']' (value depth)
    | '{' =>
      let members ← Array.toList <$> entries '}' do
        blanks
        let key ← string
        blanks
        expect ":"
        return (key, ← value depth)
      unless distinct (members.map (·.1)) do throw "an object repeats a key"
      return .obj members
    | '"' => .str <$> string
    | 'n' => expect "null"; return .null
    | 't' => expect "true"; return .bool true
    | 'f' => expect "false"; return .bool false
    | '-' => modify (· + 1); let n ← natural; return if n == 0 then .pos 0 else .neg n
    | _ => .pos <$> natural

def document : Reader Json := do
  let data ← read
  -- the length of the present run of digits, which stays once it is too long
  let run := data.foldl (init := 0) fun run byte =>
    if run > maxDigits || (Char.ofUInt8 byte).isDigit then run + 1 else 0
  if run > maxDigits then throw s!"a number has more than {maxDigits} digits"
  if (data.extract 0 3).data == #[0xEF, 0xBB, 0xBF] then set 3  -- a byte order mark
  let json ← value maxDepth
  blanks
  unless (← get) == data.size do throw "more follows the value"
  return json

end Parser

/-- The JSON value that the bytes hold, or why they hold none. -/
def parse (data : ByteArray) : Checked Json :=
  match Parser.document data 0 with
  | .ok json _ => pure json
  | .error reason place => throw s!"not a certificate: {reason} (near byte {place})"

/-- A reason as a JSON string. A character that is not plain ASCII becomes `?`. -/
def quoted (text : String) : String :=
  "\"" ++ text.map (fun c => if ' ' ≤ c ∧ c ≤ '~' ∧ c ≠ '"' ∧ c ≠ '\\' then c else '?') ++ "\""

end Certroute
