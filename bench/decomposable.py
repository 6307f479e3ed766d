"""Ideals with several components: a family's name, and its size."""

import itertools
import random
from collections.abc import Callable

Ideal = tuple[list[str], list[str]]


def matrix(rows: int, columns: int, letter: str = "x") -> list[list[str]]:
    return [[f"{letter}{i}{j}" for j in range(columns)] for i in range(rows)]


def flat(*matrices: list[list[str]]) -> list[str]:
    return [name for entries in matrices for row in entries for name in row]


def adjacent(rows: int, columns: int) -> Ideal:
    """The adjacent 2 by 2 minors."""
    x = matrix(rows, columns)
    cells = itertools.product(range(rows - 1), range(columns - 1))
    return flat(x), [f"{x[i][j]}*{x[i + 1][j + 1]}-{x[i][j + 1]}*{x[i + 1][j]}" for i, j in cells]


def permanents(rows: int, columns: int) -> Ideal:
    """All 2 by 2 permanents."""
    x = matrix(rows, columns)
    return flat(x), [
        f"{x[i][k]}*{x[j][m]}+{x[i][m]}*{x[j][k]}"
        for i, j in itertools.combinations(range(rows), 2)
        for k, m in itertools.combinations(range(columns), 2)
    ]


def complexes(rows: int, inner: int, columns: int) -> Ideal:
    """Two matrices whose product is zero."""
    x, y = matrix(rows, inner), matrix(inner, columns, "y")
    cells = itertools.product(range(rows), range(columns))
    return flat(x, y), ["+".join(f"{x[i][k]}*{y[k][j]}" for k in range(inner)) for i, j in cells]


def cyclic(size: int, dropped: int = 0) -> Ideal:
    """Cyclic roots, less the last so many equations."""
    x = [f"x{i}" for i in range(size)]
    sums = [
        "+".join("*".join(x[(i + j) % size] for j in range(k)) for i in range(size))
        for k in range(1, size)
    ]
    return x, [*sums, "*".join(x) + "-1"][: size - dropped]


def noon(size: int) -> Ideal:
    x = [f"x{i}" for i in range(size)]
    return x, ["+".join(f"10*{a}*{b}^2" for b in x if b != a) + f"-11*{a}+10" for a in x]


def sparse(size: int, count: int, seed: int = 0) -> Ideal:
    """Random trinomials of degree at most 3."""
    dice = random.Random(f"{size}/{count}/{seed}")
    x = [f"x{i}" for i in range(size)]

    def term() -> str:
        factors = dice.choices(x, k=dice.randint(2, 3))
        return f"{dice.choice([-3, -2, -1, 1, 2, 3]):+d}*" + "*".join(factors)

    return x, ["".join(term() for _ in range(3)).lstrip("+") for _ in range(count)]


def hankel(rows: int, columns: int) -> Ideal:
    """All 2 by 2 permanents of a Hankel matrix."""
    x = [f"x{i}" for i in range(rows + columns - 1)]
    return x, sorted(
        {
            f"{x[i + k]}*{x[j + m]}+{x[i + m]}*{x[j + k]}"
            for i, j in itertools.combinations(range(rows), 2)
            for k, m in itertools.combinations(range(columns), 2)
        }
    )


def edges(size: int, power: int) -> Ideal:
    """A power of the edge ideal of a cycle."""
    x = [f"x{i}" for i in range(size)]
    sides = [f"{x[i - 1]}*{x[i]}" for i in range(size)]
    return x, list(map("*".join, itertools.combinations_with_replacement(sides, power)))


def linear_form(x: list[str], dice: random.Random) -> str:
    terms = (f"{dice.choice([-2, -1, 1, 2]):+d}*{name}" for name in dice.sample(x, 3))
    return "(" + "".join(terms).lstrip("+") + ")"


def subspaces(size: int, count: int, seed: int = 0) -> Ideal:
    """The product of the ideals of some subspaces of codimension 3, from a few hyperplanes."""
    dice = random.Random(f"{size}/{count}/{seed}")
    x = [f"x{i}" for i in range(size)]
    forms = [linear_form(x, dice) for _ in range(size + 1)]
    factors = [dice.sample(forms, 3) for _ in range(count)]
    return x, sorted({"*".join(sorted(chosen)) for chosen in itertools.product(*factors)})


def arrangement(size: int, count: int, seed: int = 0) -> Ideal:
    """The partial derivatives of a product of hyperplanes x_i - x_j and x_i + x_j."""
    dice = random.Random(f"{size}/{count}/{seed}")
    x = [f"x{i}" for i in range(size)]
    roots = [(a, sign, b) for a, b in itertools.combinations(x, 2) for sign in "+-"]
    planes = dice.sample(roots, count)

    def derivative(name: str) -> str:
        return "0" + "".join(
            (own[1] if name == own[2] else "+")
            + "*".join(f"({''.join(plane)})" for plane in planes if plane != own)
            for own in planes
            if name in own
        )

    return x, list(map(derivative, x))


def binomials(size: int, count: int, seed: int = 0) -> Ideal:
    """Random differences of monomials of degree 3."""
    dice = random.Random(f"{size}/{count}/{seed}")
    x = [f"x{i}" for i in range(size)]
    return x, ["-".join("*".join(dice.choices(x, k=3)) for _ in "ab") for _ in range(count)]


FAMILIES: dict[str, Callable[..., Ideal]] = {
    family.__name__: family
    for family in (
        *(adjacent, permanents, complexes, cyclic, noon, sparse),
        *(hankel, edges, subspaces, arrangement, binomials),
    )
}
NAMES = [
    "adjacent 3 6",
    "adjacent 3 7",
    "adjacent 2 11",
    "permanents 3 7",
    "permanents 4 5",
    "complexes 2 4 3",
    "complexes 3 3 4",
    "cyclic 6",
    "cyclic 6 1",
    "adjacent 4 5",
]
#: Each has embedded components.
EMBEDDED = [
    "permanents 3 6",
    "permanents 4 4",
    "adjacent 3 4",
    "arrangement 5 7",
    "binomials 7 6",
    "binomials 8 6",
    "edges 7 5",
    "hankel 11 14",
    "subspaces 6 4 2",
    "sparse 5 4 6",
]


def generate(name: str) -> Ideal:
    family, *sizes = name.split()
    return FAMILIES[family](*map(int, sizes))
