"""Polynomials over the integers: just enough to multiply the benchmark systems out."""

import itertools
from collections import defaultdict
from collections.abc import Iterable

Monomial = tuple[str, ...]  # Sorted, with each variable as often as its exponent.


class Polynomial:
    def __init__(self, terms: Iterable[tuple[Monomial, int]] = ()) -> None:
        self.terms: defaultdict[Monomial, int] = defaultdict(int)
        for monomial, coefficient in terms:
            self.terms[monomial] += coefficient

    def __add__(self, other: "Polynomial | int") -> "Polynomial":
        return total([self, other])

    def __sub__(self, other: "Polynomial | int") -> "Polynomial":
        return self + other * -1

    def __mul__(self, other: "Polynomial | int") -> "Polynomial":
        pairs = itertools.product(self.terms.items(), of(other).terms.items())
        return Polynomial((tuple(sorted(m + n)), a * b) for (m, a), (n, b) in pairs)

    def text(self, prime: int) -> str:
        """With the coefficients reduced modulo the prime. Zero gives an empty text."""

        def powers(monomial: Monomial) -> str:
            counts = ((name, monomial.count(name)) for name in dict.fromkeys(monomial))
            return "".join(f"*{name}" + f"^{count}" * (count > 1) for name, count in counts)

        return "+".join(f"{c % prime}{powers(m)}" for m, c in self.terms.items() if c % prime)


def of(value: Polynomial | int | str) -> Polynomial:
    """A string is the name of a variable."""
    if isinstance(value, Polynomial):
        return value
    return Polynomial([((value,), 1) if isinstance(value, str) else ((), value)])


def total(addends: Iterable[Polynomial | int]) -> Polynomial:
    return Polynomial(term for addend in addends for term in of(addend).terms.items())
