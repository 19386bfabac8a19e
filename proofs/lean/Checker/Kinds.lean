import Checker.Cycle.Paths
import Checker.Cycle.Tree
import Checker.Unreachable

/-! # Every kind of proof that has its theorem -/

namespace Certroute

def kinds : List Kind := [
  Cycle.tree,
  Cycle.noRoute,
  Cycle.paths,
  Unreachable.unreachable,
  Unreachable.unservable,
]

end Certroute
