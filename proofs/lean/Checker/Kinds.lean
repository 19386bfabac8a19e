import Checker.Cycle.Paths
import Checker.Cycle.Tree
import Checker.Fleet.Kinds.Gains
import Checker.Fleet.Kinds.Prices
import Checker.Unreachable
import Checker.Paper.Blocks
import Checker.Paper.R1
import Checker.Paper.R2
import Checker.Paper.Tsp

/-! # Every kind of proof that has its theorem -/

namespace Certroute

def kinds : List Kind := [
  Cycle.tree,
  Cycle.noRoute,
  Cycle.paths,
  Fleet.Buses.kind,
  Fleet.Gains.kind,
  Unreachable.unreachable,
  Unreachable.unservable,
  Paper.blocks,
  Paper.r1,
  Paper.r2,
  Paper.rTsp,
]

end Certroute
