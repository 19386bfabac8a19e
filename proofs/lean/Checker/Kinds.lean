import Checker.Core.Kind

/-! # Every kind of proof that has its theorem -/

namespace Certroute

def kinds : List Kind := [
]

end Certroute
