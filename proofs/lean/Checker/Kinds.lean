import Checker.Unreachable

/-! # Every kind of proof that has its theorem -/

namespace Certroute

def kinds : List Kind := [
  Unreachable.unreachable,
  Unreachable.unservable,
]

end Certroute
