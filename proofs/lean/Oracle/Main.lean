import Decode
import Oracle.Enumerate
import Parser

/-!
# The program `certroute-oracle`

It reads one `instance` member a line, and answers each with its optimum and its number of feasible
solutions. The time grows with the factorial of the stops: six nodes are about the most.
-/

open Certroute

def answer (line : String) : String :=
  match parse line.toUTF8 >>= decodeInstance with
  | .error reason => s!"\{\"error\":{quoted reason}}"
  | .ok I =>
    let solutions := (Std.HashSet.ofList I.solutions).toList
    let values := solutions.map I.value
    let optimum := if I.maximise then values.max? else values.min?
    s!"\{\"optimum\":{optimum.elim "null" toString},\"solutions\":{solutions.length}}"

def main : IO Unit := do
  repeat
    let line ← (← IO.getStdin).getLine
    if line.isEmpty then break
    IO.println (answer line)
    (← IO.getStdout).flush
