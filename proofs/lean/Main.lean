import Checker
import Parser

/-! # The program `certroute-verified`: one line of JSON for each certificate -/

open Certroute

def checkBytes (data : ByteArray) : Verdict :=
  match parse data with
  | .ok certificate => check certificate
  | .error reason => .unreadable reason

def report (verdict : Verdict) : String :=
  let line (word : String) (value bound factor : Option Int) (reason : Option String)
      (unchecked : List String) :=
    let number (n : Option Int) := n.elim "null" toString
    s!"\{\"verdict\":\"{word}\",\"value\":{number value},\"bound\":{number bound}," ++
    s!"\"factor\":{number factor},\"reason\":{reason.elim "null" quoted}," ++
    s!"\"unchecked\":[{",".intercalate (unchecked.map quoted)}]}"
  match verdict with
  | .proved (.solved _ value bound factor) unchecked =>
    line "accepted" value bound (factor.map Int.ofNat) none unchecked
  | .proved .infeasible unchecked => line "infeasible" none none none none unchecked
  | .rejected reason => line "rejected" none none none reason []
  | .unreadable reason => line "unreadable" none none none reason []
  | .notCovered reason => line "not-covered" none none none reason []

def exitCode : Verdict → UInt32
  | .proved .. => 0
  | .rejected _ => 1
  | .unreadable _ => 2
  | .notCovered _ => 3

def checkFile (path : String) : IO Verdict := do
  try
    checkBytes <$> if path == "-" then IO.getStdin >>= (·.readBinToEnd) else IO.FS.readBinFile path
  catch error => return .unreadable (toString error)

def main (arguments : List String) : IO UInt32 := do
  if arguments.isEmpty || arguments.any (·.startsWith "--") then
    IO.eprintln "usage: certroute-verified FILE...  (plain JSON; - is standard input)"
    return 2
  let mut worst := 0
  for path in arguments do
    let verdict ← checkFile path
    IO.println (report verdict)
    (← IO.getStdout).flush
    worst := max worst (exitCode verdict)
  return worst
