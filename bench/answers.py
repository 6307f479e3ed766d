"""Compares answers that different solvers have printed, without holding them in memory."""

import random
import re
import sys
from collections.abc import Iterator
from fractions import Fraction
from pathlib import Path

from systems import System

sys.set_int_max_str_digits(0)
TERM = re.compile(r"(?=.)([+-]?)(\d*)(?:/(\d+))?\*?([^+-]*)")
WORD_PRIME = 2**61 - 1


def polynomials(path: Path) -> Iterator[str]:
    """Each solver prints a polynomial on a line, in brackets or not."""
    with path.open(encoding="utf-8") as file:
        for line in file:
            if line.startswith(("# Cofactors", "# Valid where")):
                return
            if not line.startswith("#") and not line.endswith(("component\n", "components\n")):
                yield from filter(None, line.replace(" ", "").strip("[]:\n").split(","))


def associated_primes(path: Path) -> Iterator[str]:
    """Embedded components are not unique, so the peers print only the primes."""
    _, *components = path.read_text(encoding="utf-8").split("# Dimension")
    for component in components:
        yield from component.split("# Its prime")[-1].replace(" ", "").splitlines()[1:]
    if not components:
        yield from polynomials(path)


def real_points(path: Path, system: System) -> list[tuple[int, ...]]:
    """To 40 binary places, from our table or from msolve's intervals."""
    text = path.read_text(encoding="utf-8")
    count = len(system.variables)
    if text.startswith("#"):
        rows = [line.split()[1:] for line in text.splitlines() if line[0].isdigit()]
        values = [Fraction(word) for row in rows if len(row) == count for word in row]
    else:
        lower_ends = re.findall(r"\[(-?\d+)(?: / 2\^(\d+))?, -?\d", text)
        values = [Fraction(int(digits), 2 ** int(power or 0)) for digits, power in lower_ends]
    places = [round(value * 2**40) for value in values]
    return sorted(tuple(places[i : i + count]) for i in range(0, len(places), count))


def fingerprint(path: Path, system: System) -> list[tuple[int, ...]]:
    """For each polynomial, three sums that weigh each monomial at random, up to a common factor.

    Bases that differ only in the order and the scaling of their elements agree in this.
    """
    if system.task in ("real", "complex"):
        return real_points(path, system)
    if system.task == "syzygies":  # They are not unique.
        return []
    if system.task == "milnor":
        return [tuple(map(int, re.findall(r"\d+$", path.read_text(encoding="utf-8"), re.M)[:2]))]
    prime = system.characteristic or WORD_PRIME
    weights: dict[str, tuple[int, int, int]] = {}

    def weigh(monomial: str) -> tuple[int, int, int]:
        source = random.Random("*".join(sorted(re.sub(r"\^1\b", "", monomial).split("*"))))
        weights[monomial] = (
            source.randrange(prime),
            source.randrange(prime),
            source.randrange(prime),
        )
        return weights[monomial]

    prints = []
    for text in associated_primes(path) if system.task == "primary" else polynomials(path):
        a = b = c = 0
        inverses = {"": 1}
        # Over Z, solvers choose other remainders in the tails.
        terms = TERM.findall(text)[: 1 if system.over_integers else None]
        for sign, numerator, denominator, monomial in terms:
            if denominator not in inverses:
                inverses[denominator] = pow(int(denominator), -1, prime)
            value = int(sign + (numerator or "1")) % prime * inverses[denominator]
            x, y, z = weights.get(monomial) or weigh(monomial)
            a, b, c = a + value * x, b + value * y, c + value * z
        scale = pow(a % prime or b % prime or c % prime or 1, -1, prime)
        prints.append((a * scale % prime, b * scale % prime, c * scale % prime))
    return sorted(prints)
