"""The benchmark systems. The number after a family's name is its number of variables."""

import itertools
import json
import random
import re
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from pathlib import Path

import applications
import decomposable
import singularities

LARGE_PRIME = 1073741827
BN254 = 21888242871839275222246405745257275088548364400416034343698204186575808495617


@dataclass(frozen=True)
class System:
    name: str
    variables: list[str]
    polynomials: list[str]
    characteristic: int = 0
    # "basis" in grevlex, "lex", "eliminate", "real", "complex", "cofactors", "syzygies",
    # "decompose", "primary" or "milnor"
    task: str = "basis"
    eliminated: int = 0  # the first variables
    parameters: list[str] = field(default_factory=list)
    over_integers: bool = False


def product(a: str, b: str) -> str:
    return f"{a}^2" if a == b else f"{a}*{b}"


def cyclic(x: list[str]) -> list[str]:
    n = len(x)
    sums = [
        "+".join("*".join(x[(i + j) % n] for j in range(k)) for i in range(n)) for k in range(1, n)
    ]
    return [*sums, "*".join(x) + "-1"]


def katsura(x: list[str]) -> list[str]:
    n = len(x)
    system = [x[0] + "".join(f"+2*{v}" for v in x[1:]) + "-1"]
    for m in range(n - 1):
        pairs = [tuple(sorted((abs(i), abs(m - i)))) for i in range(1 - n, n) if abs(m - i) < n]
        terms = [f"{pairs.count(p)}*{product(x[p[0]], x[p[1]])}" for p in sorted(set(pairs))]
        system.append("+".join(terms) + f"-{x[m]}")
    return system


def eco(x: list[str]) -> list[str]:
    *y, last = x
    system = [
        f"{y[k]}*{last}"
        + "".join(f"+{a}*{b}*{last}" for a, b in zip(y, y[k + 1 :], strict=False))
        + f"-{k + 1}"
        for k in range(len(y))
    ]
    return [*system, "+".join(y) + "+1"]


def noon(x: list[str]) -> list[str]:
    return ["+".join(f"10*{a}*{b}^2" for b in x if b != a) + f"-11*{a}+10" for a in x]


def reimer(x: list[str]) -> list[str]:
    return [
        "".join(f"{2 * (-1) ** i:+d}*{v}^{k}" for i, v in enumerate(x)).lstrip("+") + "-1"
        for k in range(2, len(x) + 2)
    ]


def dense(x: list[str], degree: int, source: random.Random) -> str:
    """Every monomial up to the degree, with a coefficient of one or two digits."""
    tails = [
        "".join(
            f"*{v}" + (f"^{chosen.count(v)}" * (chosen.count(v) > 1)) for v in dict.fromkeys(chosen)
        )
        for d in range(degree, -1, -1)
        for chosen in itertools.combinations_with_replacement(x, d)
    ]
    terms = (f"{source.choice([-1, 1]) * source.randint(1, 99):+d}{tail}" for tail in tails)
    return "".join(terms).lstrip("+")


def randquad(x: list[str]) -> list[str]:
    source = random.Random(f"{len(x)}/1")
    return [dense(x, 2, source) for _ in x]


def randcubic(x: list[str]) -> list[str]:
    source = random.Random(f"{len(x)}/3")
    return [dense(x, 3, source) for _ in x]


FAMILIES: dict[str, Callable[[list[str]], list[str]]] = {
    family.__name__: family for family in (cyclic, katsura, eco, noon, reimer, randquad, randcubic)
}


def family(name: str, characteristic: int = 0, task: str = "basis") -> System:
    """For a name such as "cyclic 9"."""
    kind, size = name.split()
    variables = [f"x{i + 1}" for i in range(int(size))]
    return System(name, variables, FAMILIES[kind](variables), characteristic, task)


def eliminations() -> list[System]:
    """A surface from its parametrization, a discriminant, and projections of curves."""
    source = random.Random("eliminations")
    surface = [f"{name}-({dense(['s', 't'], 3, source)})" for name in "xyz"]
    degree = 8
    letters = [f"a{i}" for i in range(degree)]
    monic = f"t^{degree}+" + "+".join(f"{a}*t^{i}" for i, a in enumerate(letters))
    slope = f"{degree}*t^{degree - 1}+" + "+".join(
        f"{i}*{a}*t^{i - 1}" for i, a in enumerate(letters) if i > 0
    )
    space = [f"x{i + 1}" for i in range(5)]
    curve = [dense(space, 2, source) for _ in range(4)]
    cubics = [dense(space[:4], degree, source) for degree in (3, 3, 2)]
    return [
        System("cubic patch", [*"stxyz"], surface, task="eliminate", eliminated=2),
        System("discriminant 8", ["t", *letters], [monic, slope], task="eliminate", eliminated=1),
        System("quadrics 5 to 2", space, curve, task="eliminate", eliminated=3),
        System("cubics 4 to 2", space[:4], cubics, task="eliminate", eliminated=2),
    ]


def from_file(path: Path) -> System:
    """Reads msolve's or GamBa's format."""
    names, characteristic, body = path.read_text().split("\n", 2)
    polynomials = [text for text in re.sub(r"\s", "", body).split(",") if text]
    return System(
        path.stem, re.findall(r"\w+", names), polynomials, int(characteristic.strip(" ,"))
    )


def families(names: str, characteristic: int = 0, task: str = "basis") -> list[System]:
    return [family(name, characteristic, task) for name in names.split(", ")]


def from_problem(path: Path) -> System:
    """Reads a problem file whose polynomials are multiplied out."""
    problem = json.loads(path.read_text(encoding="utf-8"))
    ring = str(problem.get("field", "Q"))
    gone = problem.get("eliminate", [])
    task = problem.get("task", "lex" if problem.get("order") == "lex" else "basis")
    return System(
        path.stem,
        gone + [name for name in problem["variables"] if name not in gone],
        problem["polynomials"],
        int(ring) if ring.isdigit() else 0,
        "cofactors" if problem.get("cofactors") else task,
        len(gone),
        problem.get("parameters", []),
        ring == "Z",
    )


def problems_in(folder: Path | None) -> Iterable[System]:
    return map(from_problem, sorted(folder.glob("*.json")) if folder else [])


def application(name: str, characteristic: int = applications.PRIME) -> System:
    return System(name, *applications.generate(name, characteristic), characteristic)


def boolean_quadrics(size: int) -> System:
    """The field equations of GF(2), and twice as many quadrics with a planted solution."""
    source = random.Random(f"{size}/2")
    point = {f"x{i + 1}": source.randrange(2) for i in range(size)}
    pairs = list(itertools.combinations_with_replacement(point, 2))
    system = [f"{x}^2+{x}" for x in point]
    for _ in range(2 * size):
        chosen = [pair for pair in pairs if source.randrange(2)]
        value = sum(point[a] * point[b] for a, b in chosen) % 2
        system.append("+".join(a if a == b else f"{a}*{b}" for a, b in chosen) + "+1" * value)
    return System(f"mq {size}", list(point), system, 2)


def benchmark_sets(folders: dict[str, Path | None]) -> dict[str, Iterable[System]]:
    """The sets that are slow to make are made as they are gone through, which can be done once."""
    classic = "cyclic 9, katsura 13, eco 13, noon 9, reimer 8, randquad 12"
    wide = "katsura 12, cyclic 8, eco 12"
    sparse = folders.get("sparse")
    applied = (
        "colouring 70, sat 45, latin 5, toric 6, mq 18, minrank 6, flystel 6, powerflow 7, "
        "reactions 36"
    )
    return {
        "classic": families(classic, applications.PRIME),
        "prime": families(classic, LARGE_PRIME),
        "word": families(f"{classic}, randcubic 7", 2**31 - 1),
        "rational": families("cyclic 8, katsura 11, eco 12, noon 8, reimer 7, randquad 8"),
        "applications": map(application, applied.split(", ")),
        "corpus": problems_in(folders.get("corpus")),
        "cliffs": problems_in(folders.get("cliffs")),
        "binary": map(boolean_quadrics, (24, 26, 28)),
        "components": (
            System(name, *decomposable.generate(name), task="decompose")
            for name in decomposable.NAMES
        ),
        "primary": (
            System(name, *decomposable.generate(name), task="primary")
            for name in decomposable.EMBEDDED
        ),
        "milnor": (
            System(name, *singularities.generate(name), task="milnor")
            for name in singularities.NAMES
        ),
        "sparse": map(from_file, sorted(sparse.glob("*.txt")) if sparse else []),
        "wide": [*families(wide, 2**64 - 59), application("flystel 6", 2**64 - 59)],
        "widest": [*families(wide, BN254), application("flystel 6", BN254)],
        "large": [*families("katsura 14, eco 14", LARGE_PRIME), family("katsura 12")],
        "scaling": [
            *families("cyclic 9, eco 14, noon 9, reimer 8", applications.PRIME),
            *families("katsura 12, eco 13, randquad 8, cyclic 8"),
        ],
        "orders": [*families("katsura 8, cyclic 6, eco 9", task="lex"), *eliminations()],
        "real": families("katsura 11, eco 11, noon 6, reimer 6, cyclic 7, randquad 8", task="real"),
        "complex": families("katsura 11", task="complex"),
        "proofs": families("katsura 11, eco 12, noon 8, cyclic 8, reimer 7, randquad 7"),
        "others": [
            *families("randcubic 7, cyclic 8, noon 8", 251),
            *families("randcubic 5, eco 11"),
        ],
        "quick": [*families("cyclic 7, randcubic 5", LARGE_PRIME), family("katsura 8")],
    }
