"""A verifier of VIPR 1.0 proofs of infeasibility, written from the format's specification."""

from collections import defaultdict
from fractions import Fraction
from math import ceil, floor
from typing import NamedTuple

SENSES = {"L": -1, "E": 0, "G": 1}


class InvalidError(Exception):
    pass


class Constraint(NamedTuple):
    sense: int
    rhs: Fraction
    terms: dict
    assumptions: frozenset = frozenset()

    def holds(self, point):
        excess = sum(c * point.get(j, 0) for j, c in self.terms.items()) - self.rhs
        return excess * self.sense >= 0 if self.sense else excess == 0

    @property
    def absurd(self):
        return not self.terms and not self.holds({})

    def dominates(self, other):
        if self.absurd:
            return True
        if self.terms != other.terms or self.sense not in (0, other.sense):
            return False
        return (self.rhs - other.rhs) * other.sense >= 0 if other.sense else self.rhs == other.rhs


def need(condition, reason):
    if not condition:
        raise InvalidError(reason)


class Proof:
    """Making one verifies the text. Every variable must be an integer."""

    def __init__(self, text):
        lines = text.splitlines()
        while lines[0].startswith("%"):
            del lines[0]
        self.tokens = iter(" ".join(lines).split())
        self.expect("VER 1.0 VAR")
        self.variables = [self.word() for _ in range(self.whole())]
        self.expect("INT")
        integers = [self.whole() for _ in range(self.whole())]
        need(integers == list(range(len(self.variables))), "a variable is no integer")
        self.expect("OBJ min 0 CON")
        count, bounds = self.whole(), self.whole()
        self.names, self.rules = [], []
        self.given = [self.constraint() for _ in range(count)]
        need(all(len(c.terms) == 1 for c in self.given[:bounds]), "the bounds must come first")
        self.known = list(self.given)
        self.expect("RTP infeas SOL 0 DER")
        for _ in range(self.whole()):
            self.known.append(self.derivation())
        need(next(self.tokens, None) is None, "text after the last derivation")
        need(len(set(self.names)) == len(self.names), "a name comes twice")
        need(self.known[-1].absurd and not self.known[-1].assumptions, "nothing is refuted")

    def word(self):
        word = next(self.tokens, None)
        need(word is not None, "the file ends early")
        return word

    def whole(self):
        return int(self.word())

    def number(self):
        word = self.word()
        return Fraction(word) if "/" in word else int(word)

    def expect(self, words):
        for word in words.split():
            need(self.word() == word, f"expected {word}")

    def pairs(self, limit):
        pairs = [(self.whole(), self.number()) for _ in range(self.whole())]
        need(len(dict(pairs)) == len(pairs), "an index comes twice")
        need(all(0 <= index < limit for index, _ in pairs), "an index is out of range")
        return {index: value for index, value in pairs if value}

    def constraint(self):
        self.names.append(self.word())
        return Constraint(SENSES[self.word()], self.number(), self.pairs(len(self.variables)))

    def derivation(self):
        claim = self.constraint()
        self.expect("{")
        self.rules.append(rule := self.word())
        if rule == "asm":
            assumptions = frozenset([len(self.known)])
        elif rule == "uns":
            assumptions = self.unsplit(claim)
        else:
            need(rule in ("lin", "rnd"), "unknown rule")
            derived = self.combination(rounded=rule == "rnd")
            need(derived.dominates(claim), f"{self.names[-1]} does not follow")
            assumptions = derived.assumptions
        self.expect("} -1")
        return claim._replace(assumptions=assumptions)

    def combination(self, rounded):
        parts = [(self.known[i], weight) for i, weight in self.pairs(len(self.known)).items()]
        senses = {part.sense * (1 if weight > 0 else -1) for part, weight in parts} - {0}
        need(len(senses) <= 1, "the multipliers' signs disagree")
        sense, terms = sum(senses), defaultdict(int)
        for part, weight in parts:
            for j, c in part.terms.items():
                terms[j] += weight * c
        rhs = sum(weight * part.rhs for part, weight in parts)
        if rounded:
            need(sense and all(c == int(c) for c in terms.values()), "it cannot be rounded")
            rhs = ceil(rhs) if sense > 0 else floor(rhs)
        assumptions = frozenset().union(*(part.assumptions for part, _ in parts))
        return Constraint(sense, rhs, {j: c for j, c in terms.items() if c}, assumptions)

    def unsplit(self, claim):
        indices = [self.whole() for _ in range(4)]
        need(all(0 <= i < len(self.known) for i in indices), "an index is out of range")
        one, first, other, second = (self.known[i] for i in indices)
        need(one.dominates(claim) and other.dominates(claim), "a side does not give the claim")
        below, above = sorted((first, second), key=lambda side: side.sense)
        need((below.sense, above.sense) == (-1, 1) and below.terms == above.terms, "no split")
        need(all(c == int(c) for c in (below.rhs, *below.terms.values())), "no integer split")
        need(above.rhs == below.rhs + 1, "the two sides leave a gap")
        return (one.assumptions - {indices[1]}) | (other.assumptions - {indices[3]})
