"""A block's multipliers: valued in floats during the search, written as integers after it."""

from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from certroute.checker.paper.preflow import Block
from certroute.model.matrices import Floats
from certroute.solvers.paper.lp.cuts import Cut
from certroute.solvers.paper.rounding.recover import rationals

_DIGITS = 15


def membership(cuts: list[Cut], n: int) -> NDArray[np.bool_]:
    """Row k marks the nodes of the set of cut k."""
    inside = np.zeros((len(cuts), n), dtype=bool)
    for k, (members, _) in enumerate(cuts):
        inside[k, list(members)] = True
    return inside


@dataclass
class LegDuals:
    """The multipliers of one leg's rows, in units of reward."""

    balance: Floats
    cuts: dict[Cut, float]
    heights: list[int]  # the climb row, which is multiplied by the price of length

    @cached_property
    def charges(self) -> Floats:
        """What the cuts take from each node's gain."""
        nodes, weights = [u for _, u in self.cuts], list(self.cuts.values())
        return np.bincount(nodes, weights, len(self.balance)).astype(float)

    def earnings(self) -> Floats:
        """What each arc earns in the balance and cut rows, before its length is charged."""
        inside = membership(list(self.cuts), len(self.balance))
        entering = (~inside.T * np.array(list(self.cuts.values()))) @ inside
        return np.asarray(entering + self.balance - self.balance[:, None])


@dataclass
class Duals:
    """Multipliers for all rows of a block. ``price`` is a reward for each unit of length."""

    price: Fraction
    legs: list[LegDuals]

    @classmethod
    def zero(cls, n: int, block: Block) -> "Duals":
        """The multipliers whose bound is the sum of all gains."""
        return cls(Fraction(0), [LegDuals(np.zeros(n), {}, [0] * n) for _ in block.legs])

    def _floats(self) -> list[float]:
        return [y for leg in self.legs for y in (*leg.balance.tolist(), *leg.cuts.values())]

    def rounded(self, cap: int, gain: int) -> dict[str, Any]:
        """The certificate's block, fine enough to keep all that the floats know of ``gain``."""
        places = max(0, _DIGITS - len(str(gain)))
        fine, step = 10**places, 10 ** len(str(cap)) if self.price else 1
        numerators = [round(y * fine) * step for y in self._floats()]
        return self._document(fine * step, round(self.price * fine * step), numerators)

    def recovered(self) -> dict[str, Any] | None:
        """The certificate's block at the rational vertex behind the floats, if they show one."""
        found = rationals([float(self.price), *self._floats()])
        return None if found is None else self._document(found[1], found[0][0], found[0][1:])

    def _document(self, denominator: int, price: int, numerators: list[int]) -> dict[str, Any]:
        stream, legs = iter(numerators), []
        for leg in self.legs:
            balance = [next(stream) for _ in leg.balance]
            cuts = [[sorted(inside), u, next(stream)] for inside, u in leg.cuts]
            climb = [price * height for height in leg.heights]
            legs.append({"balance": balance, "climb": climb, "cuts": [c for c in cuts if c[2]]})
        return {"denominator": denominator, "length": price, "legs": legs}
