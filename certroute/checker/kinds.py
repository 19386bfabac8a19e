"""Every kind of proof, with the function that checks it.

A reader who cares about one kind needs ``core``, ``verdict``, and the files named here for it.
"""

from . import unreachable
from .cycle import paths, tree
from .fleet import prices
from .paper import theorems

FACTORS = theorems.FACTORS

KINDS = {
    **unreachable.KINDS,
    **tree.KINDS,
    **paths.KINDS,
    **prices.KINDS,
    **theorems.KINDS,
}
