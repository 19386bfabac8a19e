import Checker.Fleet.Labelling.Label
import Std.Data.HashMap.Basic

/-!
# Finding a label that beats another

Nothing here is trusted or proved. A search returns a place in an array of labels, and `beaten`
tests the label at that place. What a memory recalls is not trusted either: to forget is sound.
-/

namespace Certroute.Fleet

/-- A set of small numbers, a bit for each. -/
structure Bits where
  bytes : ByteArray

def Bits.of (members : List Nat) : Bits :=
  let empty : ByteArray := ⟨.replicate (members.foldl max 0 / 8 + 1) 0⟩
  ⟨members.foldl (fun b i => b.set! (i / 8) (b.get! (i / 8) ||| (1 : UInt8) <<< i.toUInt8)) empty⟩

@[inline] def Bits.has (b : Bits) (i : Nat) : Bool :=
  if h : i / 8 < b.bytes.size then b.bytes[i / 8] >>> i.toUInt8 &&& 1 != 0 else false

/-- The guess of a search that finds nothing. -/
@[inline] def nowhere : Nat := 1000000000

/-- Triples of an amount used, a gain and a label's place, in a row. Amounts and gains rise. -/
structure Stairs where
  cells : Array Nat := #[]
  deriving Inhabited

namespace Stairs

/-- Of the triples from `low` to `high`, the first whose `field` is not below `limit`. -/
def bisect (s : Stairs) (field limit low high : Nat) : Nat :=
  if low < high then
    let middle := (low + high) / 2
    if s.cells.getD (3 * middle + field) 0 < limit then s.bisect field limit (middle + 1) high
    else s.bisect field limit low middle
  else low

@[inline] def below (s : Stairs) (field limit : Nat) : Nat :=
  s.bisect field limit 0 (s.cells.size / 3)

/-- The place of a label that uses no more and gains no less. -/
def find (s : Stairs) (used gain : Nat) : Nat :=
  let i := 3 * s.below 1 gain
  if i < s.cells.size && s.cells.getD i 0 ≤ used then s.cells.getD (i + 2) 0 else nowhere

def enter (s : Stairs) (used gain place : Nat) : Stairs :=
  let i := 3 * s.below 0 used
  let j := 3 * s.below 1 (gain + 1)
  let later := s.cells.extract j
  ⟨(((s.cells.shrink i).push used).push gain).push place ++ later⟩

end Stairs

@[inline] def stir (h : UInt64) (x : Nat) : UInt64 :=
  let h := (h + x.toUInt64 + 1) * 0x9E3779B97F4A7C15
  h ^^^ h >>> 29

/-- A hash of a label's stop, load and memory. -/
def Label.key (l : Label) : Nat :=
  (l.marks.foldl stir (stir (l.stops.foldl stir (stir 0 l.stop)) l.load) >>> 1).toNat

/-- A word with a bit for each member of a label's memory. Members may share a bit. -/
def Label.sign (l : Label) : Nat :=
  let word : UInt64 := l.stops.foldl (fun w v => w ||| (1 : UInt64) <<< (v % 63).toUInt64) 0
  UInt64.toNat (l.marks.foldl (fun w i => w ||| (1 : UInt64) <<< (62 - i % 63).toUInt64) word)

/-- The loads and gains of the labels that have come up at one stop with one memory. -/
structure Drawer where
  stops : List Nat
  marks : List Nat
  stairs : Stairs
  deriving Inhabited

/-- The drawers of one stop, each with its sign and its best gain. Labels come up by rising time,
so times need no search. -/
structure Shelf where
  signs : Array Nat := #[]
  tops : Array Nat := #[]
  drawers : Array Drawer := #[]
  deriving Inhabited

namespace Shelf

/-- Search the first so many drawers for a label that beats `l`. -/
def find (s : Shelf) (l : Label) (sign : Nat) : Nat → Nat
  | 0 => nowhere
  | i + 1 =>
    let other := s.signs.getD i 0
    if other &&& sign == other && l.gain ≤ s.tops.getD i 0 then
      let drawer := s.drawers[i]!
      let place := drawer.stairs.find l.load l.gain
      if place != nowhere && drawer.stops.isSublist l.stops && drawer.marks.isSublist l.marks then
        place
      else s.find l sign i
    else s.find l sign i

/-- Of the first so many drawers, the one with the memory of `l`. -/
def own (s : Shelf) (l : Label) (sign : Nat) : Nat → Nat
  | 0 => nowhere
  | i + 1 =>
    if s.signs.getD i 0 == sign && s.drawers[i]!.stops == l.stops && s.drawers[i]!.marks == l.marks
    then i else s.own l sign i

def enter (s : Shelf) (l : Label) (sign place : Nat) : Shelf :=
  let i := s.own l sign s.signs.size
  if i == nowhere then
    ⟨s.signs.push sign, s.tops.push l.gain,
      s.drawers.push ⟨l.stops, l.marks, ⟨#[l.load, l.gain, place]⟩⟩⟩
  else
    ⟨s.signs, s.tops.modify i (max l.gain),
      s.drawers.modify i fun d => { d with stairs := d.stairs.enter l.load l.gain place }⟩

end Shelf
end Certroute.Fleet
