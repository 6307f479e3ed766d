#!/usr/bin/env python3
"""Checks a certificate of Escalier's by multiplying polynomials out.

Usage: escalier-check [PROBLEM.json] CERTIFICATE.json

Exit codes: 0 everything is proved, 1 refused, 2 bad usage, 3 right but with targets unclaimed.

This file is the whole checker. It uses Python's standard library alone, and no code of the solver.
"""

import itertools
import json
import math
import operator
import re
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from fractions import Fraction
from typing import Any

Monomial = tuple[int, ...]
#: No coefficient is zero. Modulo p they are the integers from 1 to p - 1.
Polynomial = dict[Monomial, Fraction]
#: A monomial, and a positive coefficient that is 1 over a field.
Lead = tuple[Monomial, int]

MOST_BYTES = 1 << 30
MOST_VARIABLES = 10_000
MOST_NESTING = 100
MOST_EXPONENT = 1 << 31
MOST_CHOICES = 4096
#: Products of words that a text may take to expand, beyond 100 for each of its characters.
MOST_EXPANSION = 3_000_000


class Refused(Exception):
    """Says what is wrong, and where."""


def require(holds: object, complaint: str) -> None:
    if not holds:
        raise Refused(complaint)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Names the place of a refusal. A value of the wrong shape is refused too."""
    try:
        yield
    except Refused as refusal:
        raise Refused(f"{place}: {refusal}") from None
    except (LookupError, TypeError, ValueError, AttributeError, RecursionError) as error:
        raise Refused(f"{place}: malformed ({type(error).__name__}: {error!s:.80})") from None


def below(value: Any, end: int) -> int:
    require(type(value) is int and 0 <= value < end, f"{value!r:.40} is not an index below {end}")
    return int(value)


def listed(value: Any) -> list[Any]:
    require(isinstance(value, list), "a list is expected")
    return list(value)


def words(polynomial: Polynomial) -> int:
    return sum(
        1 + (c.numerator.bit_length() + c.denominator.bit_length()) // 64
        for c in polynomial.values()
    )


class Ring:
    """Polynomials over Q, over Z or modulo a number."""

    def __init__(self, variables: Any, field: Any) -> None:
        self.names: list[str] = listed(variables)
        require(len(set(self.names)) == len(self.names) <= MOST_VARIABLES, "bad list of variables")
        require(all(re.match(r"[^\W\d]", name) for name in self.names), "a variable has no name")
        self.one: Monomial = (0,) * len(self.names)
        longest_first = sorted(self.names, key=len, reverse=True)
        self.tokens = re.compile("|".join([*map(re.escape, longest_first), r"[\d.]+|\*\*|\S"]))
        self.is_integral = str(field) in ("Z", "ZZ")
        self.modulus = 0
        self.work_left: float = math.inf
        if not self.is_integral and str(field) not in ("Q", "QQ"):
            number = str(field)[3:-1] if re.fullmatch(r"GF\(.*\)", str(field)) else str(field)
            value = self.read(number)
            modulus = int(value.get(self.one, 0))
            require(value == self.constant(modulus) and modulus >= 0, "unknown field")
            self.modulus = modulus
            require(self.modulus == 0 or is_probably_prime(self.modulus), "the field is not prime")

    def constant(self, value: Fraction | int) -> Polynomial:
        value = Fraction(value)
        if self.modulus:
            value = Fraction(
                value.numerator * pow(value.denominator, -1, self.modulus) % self.modulus
            )
        require(value.denominator == 1 or not self.is_integral, "a fraction is no integer")
        return {self.one: value} if value else {}

    def sum_of_products(self, pairs: Iterable[tuple[Polynomial, Polynomial]]) -> Polynomial:
        """It works on integers over one denominator, since fractions are slow."""
        cleared = [(integers(a), integers(b)) for a, b in pairs]
        common = math.lcm(*(d * e for (_, d), (_, e) in cleared))
        total: dict[Monomial, int] = {}
        for (a, d), (b, e) in cleared:
            for m, c in a.items():
                factor = c * (common // (d * e))
                for n, other in b.items():
                    product = tuple(map(operator.add, m, n))
                    total[product] = total.get(product, 0) + factor * other
        if self.modulus:
            total = {m: c % self.modulus for m, c in total.items()}
        return {m: Fraction(c, common) for m, c in total.items() if c}

    def times(self, a: Polynomial, b: Polynomial) -> Polynomial:
        self.work_left -= words(a) * words(b)
        require(self.work_left >= 0, "the limit on the size of an expansion was passed")
        return self.sum_of_products([(a, b)])

    def power(self, base: Polynomial, exponent: int) -> Polynomial:
        if exponent <= 1:
            return base if exponent == 1 else self.constant(1)
        half = self.power(base, exponent // 2)
        square = self.times(half, half)
        return self.times(square, base) if exponent % 2 else square

    def read(self, given: Any) -> Polynomial:
        """Text, a whole number, or a list of [coefficient, exponents]."""
        if isinstance(given, list):
            given = (
                " + ".join(
                    f"({c})" + "".join(f"*{x}^{e}" for x, e in zip(self.names, m, strict=True))
                    for c, m in given
                )
                or "0"
            )
        require(type(given) in (str, int), "a polynomial is expected")
        self.work_left = MOST_EXPANSION + 100 * len(str(given))
        return Parser(self, str(given)).equation()

    def read_all(self, document: Any, key: str) -> list[Polynomial]:
        found = []
        with at(key):
            items = listed(document[key])
        for index, item in enumerate(items):
            with at(f"{key}[{index}]"):
                found.append(self.read(item))
        return found


def integers(polynomial: Polynomial) -> tuple[dict[Monomial, int], int]:
    common = math.lcm(*(c.denominator for c in polynomial.values()))
    return {m: c.numerator * (common // c.denominator) for m, c in polynomial.items()}, common


def is_probably_prime(number: int) -> bool:
    """A guard against slips. That the modulus is a prime is part of the problem."""
    bases = [b for b in (2, 3, 5, 7, 11) if b < number]
    return 1 < number < 1 << 20_000 and all(pow(b, number - 1, number) == 1 for b in bases)


class Parser:
    """Sums, products, powers, parentheses, division by numbers, `3x`, and one `=`."""

    def __init__(self, ring: Ring, text: str) -> None:
        self.ring = ring
        self.tokens = ["", *reversed(ring.tokens.findall(text))]

    def accept(self, *wanted: str) -> str:
        return self.tokens.pop() if self.tokens[-1] in wanted else ""

    def equation(self) -> Polynomial:
        sides = [(self.ring.constant(1), self.sum(0))]
        if self.accept("="):
            sides.append((self.ring.constant(-1), self.sum(0)))
        require(len(self.tokens) == 1, f"unexpected {self.tokens[-1]!r:.40}")
        return self.ring.sum_of_products(sides)

    def sum(self, depth: int) -> Polynomial:
        require(depth < MOST_NESTING, "the limit on nested parentheses was passed")
        terms: list[tuple[Polynomial, Polynomial]] = []
        while (sign := self.accept("+", "-")) or not terms:
            terms.append((self.ring.constant(-1 if sign == "-" else 1), self.product(depth)))
        return self.ring.sum_of_products(terms)

    def product(self, depth: int) -> Polynomial:
        value, sign = self.factor(depth), ""
        while True:
            last, sign = sign, self.accept("*", "/")
            if not sign and self.tokens[-1] != "(" and self.tokens[-1] not in self.ring.names:
                return value
            require(sign or last != "/", "a factor after a division needs its sign")
            other = self.factor(depth)
            if sign == "/":
                require(list(other) == [self.ring.one], "only a nonzero number may divide")
                other = self.ring.constant(1 / other[self.ring.one])
            value = self.ring.times(value, other)

    def factor(self, depth: int) -> Polynomial:
        require(len(self.tokens) > 1, "the text ends early")
        token = self.tokens.pop()
        if token == "(":
            base = self.sum(depth + 1)
            require(self.accept(")"), "a parenthesis is not closed")
        elif token in self.ring.names:
            base = {tuple(int(name == token) for name in self.ring.names): Fraction(1)}
        else:
            require(re.fullmatch(r"[0-9.]+", token), f"unexpected {token!r:.40}")
            require(self.tokens[-1] not in ("e", "E"), "a number before e needs a * sign")
            base = self.ring.constant(Fraction(token))
        if not self.accept("^", "**"):
            return base
        require(re.fullmatch(r"[0-9]{1,10}", self.tokens[-1]), "an exponent is expected")
        return self.ring.power(base, below(int(self.tokens.pop()), MOST_EXPONENT))


def combination(
    ring: Ring, items: Any, lines: list[Polynomial]
) -> list[tuple[Polynomial, Polynomial]]:
    return [(ring.read(factor), lines[below(line, len(lines))]) for line, factor in listed(items)]


def check_deduction(
    ring: Ring,
    part: Any,
    given: list[Polynomial],
    targets: list[Polynomial],
    nonzero: list[list[Polynomial]] | None = None,
) -> list[int]:
    """Returns the targets that lack a claim. Powers are allowed unless `nonzero` is None."""
    lines = list(given)
    for index, step in enumerate(listed(part["steps"])):
        with at(f"steps[{index}], which is line {len(lines)}"):
            line = ring.read(step["polynomial"])
            total = ring.sum_of_products(combination(ring, step["sum"], lines))
            require(line == total, "the polynomial is not the sum")
            lines.append(line)
    lists = nonzero or []
    require(math.prod(map(len, lists)) <= MOST_CHOICES, "the limit on choices was passed")
    shown = set()
    for index, claim in enumerate(listed(part["claims"])):
        with at(f"claims[{index}]"):
            target, line = (
                below(claim["target"], len(targets)),
                lines[below(claim["line"], len(lines))],
            )
            power = below(claim.get("power", 1), MOST_EXPONENT)
            require(power == 1 or (power > 1 and nonzero is not None), "this power is not allowed")
            choice = listed(claim.get("choice", [0] * len(lists)))
            ring.work_left = MOST_EXPANSION + 100 * words(line) ** 2
            product = targets[target]
            for members, member in zip(lists, choice, strict=True):
                product = ring.times(product, members[below(member, len(members))])
            require(line == ring.power(product, power), "the line is not what is claimed")
            shown.add((target, *choice))
    choices = list(itertools.product(*(range(len(members)) for members in lists)))
    return [k for k in range(len(targets)) if any((k, *c) not in shown for c in choices)]


def order_key(order: Any, size: int) -> Callable[[Monomial], tuple[int, ...]]:
    """Each key is linear in the exponents, and tells all monomials apart."""
    if order in ("lex", "plex"):
        return lambda m: m
    if order in ("grlex", "deglex"):
        return lambda m: (sum(m), *m)
    if order in ("grevlex", "degrevlex", "dp"):
        order = {"weights": [1] * size}
    ((kind, value),) = order.items()
    if kind == "blocks":
        sizes = [below(block["size"], size + 1) for block in value]
        require(sum(sizes) == size, "the blocks do not hold the variables")
        keys = [order_key(b.get("order", "grevlex"), s) for b, s in zip(value, sizes, strict=True)]
        parts = list(zip(keys, sizes, itertools.accumulate(sizes), strict=True))
        return lambda m: tuple(k for key, s, end in parts for k in key(m[end - s : end]))
    rows = {"weights": [value], "matrix": value}[kind]
    require(all(len(r) == size and all(type(w) is int for w in r) for r in rows), "bad weights")
    return lambda m: (*(sum(map(operator.mul, r, m)) for r in rows), *(-e for e in reversed(m)))


def divides(a: Lead, b: Lead) -> bool:
    return all(map(operator.le, a[0], b[0])) and b[1] % a[1] == 0


def lcm(a: Lead, b: Lead) -> Lead:
    return tuple(map(max, a[0], b[0])), math.lcm(a[1], b[1])


def are_coprime(a: Lead, b: Lead) -> bool:
    return not any(map(min, a[0], b[0])) and math.gcd(a[1], b[1]) == 1


def check_pairs(ring: Ring, certificate: Any, basis: list[Polynomial]) -> None:
    """Buchberger's criterion, which over Z is for whole terms."""
    with at("order"):
        key = order_key(certificate["order"], len(ring.one))
        for name in ring.names:
            require(key(*ring.read(name)) > key(ring.one), "it is no well-order")
    require(all(basis), "an element of the basis is zero")
    tops = [max(element, key=key) for element in basis]
    leads = [
        (m, abs(int(g[m])) if ring.is_integral else 1) for g, m in zip(basis, tops, strict=True)
    ]
    for index, element in enumerate(basis):
        for (m, c), (other, lead) in itertools.product(element.items(), enumerate(leads)):
            is_left = ring.is_integral and 0 <= c < lead[1]
            is_own = other == index and m == lead[0]
            require(
                is_own or is_left or not divides((lead[0], 1), (m, 1)),
                f"basis[{index}] is not reduced",
            )

    shown = set()
    for index, pair in enumerate(listed(certificate["pairs"])):
        with at(f"pairs[{index}]"):
            i, j = (below(k, len(basis)) for k in listed(pair["pair"]))
            top, size = lcm(leads[i], leads[j])
            halves = [
                (
                    {
                        tuple(map(operator.sub, top, tops[k])): ring.constant(
                            c / basis[k][tops[k]]
                        )[ring.one]
                    },
                    basis[k],
                )
                for k, c in ((i, size), (j, -size))
            ]
            terms = combination(ring, pair["sum"], basis)
            for factor, element in terms:
                first = max(element, key=key)
                is_lower = all(key(tuple(map(operator.add, m, first))) < key(top) for m in factor)
                require(is_lower, "a multiple is not below the lcm")
            require(
                ring.sum_of_products(halves) == ring.sum_of_products(terms),
                "the S-polynomial is not the sum",
            )
            shown |= {(i, j), (j, i)}
    check_chains(leads, shown)


def check_chains(leads: list[Lead], shown: set[tuple[int, int]]) -> None:
    """Every pair must be linked by pairs that are shown, are coprime, or have a smaller lcm."""
    pairs = list(itertools.combinations(leads, 2))
    for term in {lcm(a, b) for a, b in pairs}:
        reached, *rest = (k for k, lead in enumerate(leads) if divides(lead, term))
        frontier = [reached]
        while frontier and rest:
            i = frontier.pop()
            for j in list(rest):
                if (
                    (i, j) in shown
                    or are_coprime(leads[i], leads[j])
                    or lcm(leads[i], leads[j]) != term
                ):
                    rest.remove(j)
                    frontier.append(j)
        if rest:
            raise Refused(f"pairs: nothing links the elements {reached} and {rest[0]}")
    # Over Z, this makes the basis a strong one.
    for a, b in pairs:
        common = (lcm(a, b)[0], math.gcd(a[1], b[1]))
        require(
            divides(a, common) or any(divides(c, common) for c in leads), "the basis is not strong"
        )


def statement_of(document: Any, ring: Ring, task: str) -> dict[str, Any]:
    """What a problem asks, or what a certificate says that it asks."""
    found: dict[str, Any] = {"polynomials": ring.read_all(document, "polynomials")}
    if task == "basis":
        with at("order"):
            key = order_key(document.get("order", "grevlex"), len(ring.one))
            found["order"] = [key(*ring.read(name)) for name in ring.names]
    else:
        asked = "other" if task == "equal" else "targets"
        found[asked] = ring.read_all(document, asked)
    found["radical"] = task == "member" and document.get("radical", False) is True
    with at("nonzero"):
        lists = listed(document.get("nonzero", []))
        require(task == "prove" or not lists, "only prove takes conditions")
        found["nonzero"] = [
            [ring.read(f) for f in (m if isinstance(m, list) else [m])] for m in lists
        ]
    return found


def compare(problem: Any, ring: Ring, task: str, statement: dict[str, Any]) -> None:
    read = {
        "variables",
        "field",
        "task",
        "polynomials",
        "order",
        "targets",
        "other",
        "radical",
        "nonzero",
    }
    harmless = {"name", "comment", "$schema", "cofactors", "samples", "normalize"}
    unknown = sorted(problem.keys() - read - harmless)
    require(not unknown, f"the checker does not know the keys {unknown}")
    own = Ring(problem.get("variables", ring.names), problem.get("field", "Q"))
    require(own.names == ring.names, "the certificate has other variables")
    require(
        (own.modulus, own.is_integral) == (ring.modulus, ring.is_integral),
        "the certificate has another field",
    )
    require(problem.get("task", task) == task, "the certificate is of another task")
    for key, value in statement_of(problem, ring, task).items():
        require(value == statement[key], f'the certificate differs in "{key}"')


def check(certificate: Any, problem: Any = None) -> list[str]:
    """Raises Refused, or returns the targets that lack a claim."""
    with at("the certificate"):
        require(certificate.get("certificate_version", 1) == 1, "this version is unknown")
        ring = Ring(certificate["variables"], certificate.get("field", "Q"))
        if "task" not in certificate and isinstance(problem, dict):
            certificate = {"task": "basis"} | problem | certificate
        task = certificate["task"]
        require(task in ("member", "prove", "equal", "basis"), "this task has no certificate")
        statement = statement_of(certificate, ring, task)
    if problem is not None:
        with at("the problem"):
            compare(problem, ring, task, statement)
    with at("the certificate"):
        key = {"equal": "other", "basis": "basis"}.get(task, "targets")
        given, targets = statement["polynomials"], ring.read_all(certificate, key)
        nonzero = statement["nonzero"] if task == "prove" or statement["radical"] else None
        gaps = [f"{key}[{k}]" for k in check_deduction(ring, certificate, given, targets, nonzero)]
        if task in ("equal", "basis"):
            with at("converse"):
                missing = check_deduction(ring, certificate["converse"], targets, given)
            gaps += [f"polynomials[{k}]" for k in missing]
        if task == "basis":
            require(not gaps, f"there is no claim for {', '.join(gaps)}")
            check_pairs(ring, certificate, targets)
        return gaps


def without_repeats(items: list[tuple[str, Any]]) -> dict[str, Any]:
    require(len(dict(items)) == len(items), "a key is repeated")
    return dict(items)


def load(path: str) -> Any:
    with open(path, "rb") as file:
        data = file.read(MOST_BYTES + 1)
    with at(path):
        require(len(data) <= MOST_BYTES, "the limit of 2^30 bytes was passed")
        document = json.loads(data, object_pairs_hook=without_repeats, parse_float=str)
        require(isinstance(document, dict), "a JSON object is expected")
        return document


def main(paths: list[str]) -> int:
    if len(paths) not in (1, 2) or paths[0] in ("-h", "--help"):
        print(__doc__, file=sys.stderr)
        return 2
    if hasattr(sys, "set_int_max_str_digits"):
        sys.set_int_max_str_digits(1_000_000)
    try:
        certificate = load(paths[-1])
        gaps = check(certificate, load(paths[0]) if len(paths) == 2 else None)
    except (Refused, OSError, MemoryError) as refusal:
        print(f"refused: {str(refusal) or 'the memory ran out'}")
        return 1
    subject = "the problem" if len(paths) == 2 else "the problem as the certificate states it"
    print(f"accepted for {subject}" + (f", with no claim for {', '.join(gaps)}" if gaps else ""))
    return 3 if gaps else 0


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
