"""Isolated singularities that no weights fit: a family's name, its size and a seed."""

import random
from collections.abc import Callable

Germ = tuple[list[str], str]


def perturbed(size: int, degree: int, seed: int) -> Germ:
    """A power of each variable, and a few monomials of a little lower degree."""
    dice = random.Random(f"{size}/{degree}/{seed}")
    x = [f"x{i}" for i in range(size)]
    powers = [f"{name}^{degree + dice.randint(0, 3)}" for name in x]
    mixed = [
        f"{dice.randint(1, 5)}*" + "*".join(dice.choices(x, k=degree - dice.randint(0, 3)))
        for _ in range(size + 1)
    ]
    return x, "+".join(powers + mixed)


def degenerate(size: int, degree: int, seed: int) -> Germ:
    """The same, with a power of a quadric as the lowest form."""
    x, rest = perturbed(size, degree, seed)
    quadric = "+".join([f"{x[0]}*{x[1]}", *(f"{name}^2" for name in x[2:])])
    return x, f"({quadric if size > 2 else f'{x[0]}^2-{x[1]}^2'})^{max(2, degree // 3)}+{rest}"


FAMILIES: dict[str, Callable[[int, int, int], Germ]] = {
    family.__name__: family for family in (perturbed, degenerate)
}


NAMES = [
    "perturbed 3 8 4",
    "perturbed 3 9 3",
    "perturbed 3 9 7",
    "perturbed 3 9 15",
    "perturbed 3 9 20",
    "perturbed 3 10 2",
    "perturbed 4 6 3",
    "perturbed 4 6 10",
    "degenerate 3 8 20",
    "degenerate 3 9 7",
]


def generate(name: str) -> tuple[list[str], list[str]]:
    family, *sizes = name.split()
    variables, polynomial = FAMILIES[family](*map(int, sizes))
    return variables, [polynomial]
