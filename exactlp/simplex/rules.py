"""Pivot rules. Each is written once, for the primal and the dual method alike.

Variables are numbered columns first, then rows, and a tie goes to the lowest number.
"""

import math
from abc import ABC, abstractmethod
from collections.abc import Callable, Mapping
from random import Random
from typing import TypeAlias

from gmpy2 import mpq

from exactlp.base.clock import checkpoint
from exactlp.base.errors import InputError
from exactlp.base.numbers import ZERO
from exactlp.simplex.side import Blocking, Pivot, Side
from exactlp.simplex.tableau import Tableau

Rates: TypeAlias = Mapping[int, mpq]
UserRule: TypeAlias = Callable[[Tableau, dict[str, mpq]], str]


class Rule:
    """Dantzig's rule, the greatest rate of gain. The other rules override parts of it."""

    bold = False
    """Whether phase 1 may pass several bounds in one step."""
    returns_allowed: float = 0
    """How often a run may come back to a basis before that is called a cycle."""

    def __init__(self, side: Side, random: Random) -> None:
        self.side, self.random = side, random

    def propose(self) -> int | None:
        """Return the chosen variable, or ``None`` if there is no candidate."""
        candidates = self.side.candidates()
        return self.choose(candidates) if candidates else None

    def choose(self, candidates: Rates) -> int:
        """Pick the variable to enter (primal) or to leave (dual)."""
        return _best(candidates, candidates.__getitem__)

    def break_tie(self, chosen: int, blocking: Blocking) -> int:
        """Pick the partner among those that the ratio test leaves."""
        return min(blocking.ties)

    def prepare(self, chosen: int, partner: int) -> None:
        """Update the rule's own records, just before the pivot."""

    def observe(self, pivot: Pivot, returns: int) -> None:
        """Learn of a pivot, and of how many times before the run has been at the new basis."""


def _best(candidates: Rates, merit: Callable[[int], object]) -> int:
    return max(sorted(candidates), key=merit)  # type: ignore[arg-type]


class Bland(Rule):
    """The lowest number. It cannot cycle."""

    def choose(self, candidates: Rates) -> int:
        return min(candidates)


class Lexicographic(Rule):
    """Dantzig's choice, with ties broken by an infinitesimal perturbation. It cannot cycle."""

    _epoch = -1

    def choose(self, candidates: Rates) -> int:
        if self._epoch != self.side.epoch:
            self._epoch, self._reference = self.side.epoch, self.side.reference()
        return super().choose(candidates)

    def break_tie(self, chosen: int, blocking: Blocking) -> int:
        if len(blocking.ties) == 1:
            return min(blocking.ties)
        terms = {
            k: self.side.perturbation(chosen, k, position, self._reference)
            for k, position in sorted(blocking.ties.items())
        }
        order = sorted(set().union(*terms.values()))
        return min(terms, key=lambda k: [terms[k].get(variable, ZERO) for variable in order])


class SteepestEdge(Rule):
    """The greatest gain for each unit of Euclidean distance, with exact weights."""

    def __init__(self, side: Side, random: Random) -> None:
        super().__init__(side, random)
        self._lengths: dict[int, mpq] = {}
        self._phase = side.phase

    def choose(self, candidates: Rates) -> int:
        if self._phase != self.side.phase:
            self._phase, self._lengths = self.side.phase, {}
        for k in candidates.keys() - self._lengths.keys():
            checkpoint()
            self._lengths[k] = self.side.edge_length(k)
        return _best(candidates, lambda k: candidates[k] ** 2 / self._lengths[k])

    def prepare(self, chosen: int, partner: int) -> None:
        """The recurrence of Goldfarb and Reid."""
        if chosen == partner:
            return
        lengths, cross = self._lengths, self.side.cross_line(partner)
        products, length = self.side.edge_products(chosen), lengths.pop(chosen)
        for k in cross.numerators.keys() & lengths.keys():
            checkpoint()
            ratio = mpq(cross.numerators[k], cross.numerators[chosen])
            lengths[k] += ratio * (ratio * length - 2 * products[k])
        lengths[partner] = length / cross[chosen] ** 2


class GreatestImprovement(Rule):
    """The greatest gain over the whole step."""

    def choose(self, candidates: Rates) -> int:
        def gain(k: int) -> tuple[bool, mpq]:
            checkpoint()
            blocking = self.side.ratio_test(k)
            return (True, ZERO) if blocking is None else (False, candidates[k] * blocking.length)

        return _best(candidates, gain)


class RandomEdge(Rule):
    """Any candidate, with equal chance. It may come back to a basis, but it will get away."""

    returns_allowed = math.inf

    def choose(self, candidates: Rates) -> int:
        return self.random.choice(sorted(candidates))


class Custom(Rule):
    """The user's function. It may have a memory or dice, so one return proves no cycle."""

    returns_allowed = 100

    def __init__(self, function: UserRule, side: Side, random: Random) -> None:
        super().__init__(side, random)
        self.function = function

    def choose(self, candidates: Rates) -> int:
        dictionary = self.side.dictionary
        tableau = Tableau(dictionary.lp, dictionary.basis())
        numbers = {tableau.variables[k]: k for k in sorted(candidates)}
        rates = {name: mpq(candidates[k]) / self.side.scale for name, k in numbers.items()}
        answer = self.function(tableau, rates)
        if not isinstance(answer, str) or answer not in numbers:
            raise InputError(f"the rule chose {answer!r}; the candidates are {', '.join(numbers)}")
        return numbers[answer]


class Guarded(Rule, ABC):
    """A rule that ends: on a return to a basis, Bland's takes over until the objective moves."""

    bold = True
    returns_allowed = math.inf
    cautious = False

    @abstractmethod
    def favourite(self, candidates: Rates) -> int:
        """Make the rule's own choice."""

    @abstractmethod
    def best_partner(self, chosen: int, blocking: Blocking) -> int:
        """Break a tie in the rule's own way."""

    def choose(self, candidates: Rates) -> int:
        return min(candidates) if self.cautious else self.favourite(candidates)

    def break_tie(self, chosen: int, blocking: Blocking) -> int:
        if self.cautious or len(blocking.ties) == 1:
            return min(blocking.ties)
        return self.best_partner(chosen, blocking)

    def observe(self, pivot: Pivot, returns: int) -> None:
        self.cautious = pivot.degenerate and (self.cautious or returns > 0)


class Devex(Guarded):
    """Harris's estimate of the steepest edge, with sizes counted in whole bits."""

    def __init__(self, side: Side, random: Random) -> None:
        super().__init__(side, random)
        self._weights: dict[int, int] = {}

    def favourite(self, candidates: Rates) -> int:
        weights = self._weights
        return _best(
            candidates, lambda k: (_size(candidates[k]) - weights.get(k, 0), candidates[k])
        )

    def best_partner(self, chosen: int, blocking: Blocking) -> int:
        line, fixed = self.side.line(chosen).numerators, self.side.dictionary.fixed
        return max(
            sorted(blocking.ties), key=lambda k: (k == chosen or k in fixed, abs(line.get(k, 0)))
        )

    def prepare(self, chosen: int, partner: int) -> None:
        if chosen == partner:
            return
        weights, line, cross = self._weights, self.side.line(chosen), self.side.cross_line(partner)
        length = max(
            line.bits - 1 - line.denominator.bit_length() * (1 + (line.denominator > 1)), 0
        )
        shift = length - cross.numerators[chosen].bit_length()
        for k, value in cross.numerators.items():
            if (weight := value.bit_length() + shift) > weights.get(k, 0):
                weights[k] = weight
        weights[partner] = max(shift + cross.denominator.bit_length(), 0)


def _size(value: mpq) -> int:
    return int(value.numerator.bit_length() - value.denominator.bit_length())


RULE_BY_NAME: dict[str, type[Rule]] = {
    "devex": Devex,
    "dantzig": Rule,
    "bland": Bland,
    "lexicographic": Lexicographic,
    "steepest-edge": SteepestEdge,
    "greatest-improvement": GreatestImprovement,
    "random-edge": RandomEdge,
}
RULES = tuple(RULE_BY_NAME)
"""The names that the option ``rule`` takes."""
