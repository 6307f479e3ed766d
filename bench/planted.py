"""Families from vision and robotics, whose instances in doubles have a known real solution."""

import itertools
from collections.abc import Callable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

Matrix = list[list[str]]
Line = tuple[Matrix, str, str]
AXES = range(3)


@dataclass
class Planted:
    variables: list[str]
    parameters: list[str]
    polynomials: list[str]
    #: From a NumPy generator to the values of the parameters, and a solution.
    instance: Callable[[Any], tuple[Any, Any]]
    relations: list[str] = field(default_factory=list)


def names(letter: str, count: int) -> list[str]:
    return [f"{letter}{i}" for i in range(count)]


def symbols(letter: str, rows: int = 3, columns: int = 3) -> Matrix:
    return [names(f"{letter}{i}", columns) for i in range(rows)]


def flat(matrix: Sequence[Sequence[str]]) -> list[str]:
    return [entry for row in matrix for entry in row]


def dot(a: Sequence[str], b: Sequence[str]) -> str:
    return "(" + " + ".join(f"{u}*{v}" for u, v in zip(a, b, strict=True)) + ")"


def transposed(a: Matrix) -> Matrix:
    return [list(column) for column in zip(*a, strict=True)]


def times(*factors: Matrix) -> Matrix:
    if len(factors) == 1:
        return factors[0]
    right = transposed(times(*factors[1:]))
    return [[dot(row, column) for column in right] for row in factors[0]]


def cross(a: Sequence[str], b: Sequence[str]) -> list[str]:
    return [f"({a[i - 2]}*{b[i - 1]} - {a[i - 1]}*{b[i - 2]})" for i in AXES]


def rotation_equations(r: Matrix) -> list[str]:
    pairs = list(itertools.combinations_with_replacement(AXES, 2))
    lengths = [f"{dot(m[i], m[j])} - {int(i == j)}" for m in (r, transposed(r)) for i, j in pairs]
    return lengths + [f"{cross(r[i - 2], r[i - 1])[j]} - {r[i][j]}" for i in AXES for j in AXES]


def random_rotation(dice: Any) -> Any:
    axis = dice.normal(size=3) / dice.normal()
    skew = np.cross(np.eye(3), axis)
    return np.linalg.solve(np.eye(3) - skew, np.eye(3) + skew)


def three_point_pose() -> Planted:
    sides = [(0, 1), (1, 2), (2, 0)]
    x, c, d = names("x", 3), names("c", 3), names("d", 3)

    def instance(dice: Any) -> tuple[Any, Any]:
        points = dice.normal(size=(3, 3)) + [0, 0, 4]
        depths = np.linalg.norm(points, axis=1)
        rays = points / depths[:, None]
        squares = [np.sum((points[i] - points[j]) ** 2) for i, j in sides]
        return [*(rays[i] @ rays[j] for i, j in sides), *squares], depths

    laws = [f"{x[i]}^2 + {x[j]}^2 - 2*{c[i]}*{x[i]}*{x[j]} - {d[i]}" for i, j in sides]
    return Planted(x, c + d, laws, instance)


def relative_pose(points: int, focal: float = 1) -> Planted:
    """With six points, the cameras share an unknown focal length of about this size."""
    unknowns = ["x", "y", "z"][: 8 - points]
    basis = [symbols(letter) for letter in "abcd"[: 9 - points]]
    f = [[dot([*unknowns, "1"], [m[i][j] for m in basis]) for j in AXES] for i in AXES]
    weights = ["1", "1", "w" if points == 6 else "1"]
    weighted = [[f"({f[i][j]}*{weights[j]})" for j in AXES] for i in AXES]
    square = times(weighted, transposed(f)) if points == 6 else times(f, transposed(f))
    if points == 6:
        square = [[f"({square[i][j]}*{weights[j]})" for j in AXES] for i in AXES]
    trace = "(" + " + ".join(square[i][i] for i in AXES) + ")"
    cubics = [f"2*{a} - {trace}*{b}" for a, b in zip(flat(times(square, f)), flat(f), strict=True)]

    def instance(dice: Any) -> tuple[Any, Any]:
        length = focal * dice.uniform(0.5, 2) if points == 6 else 1
        camera = np.diag([length, length, 1])
        turn, move = random_rotation(dice), dice.normal(size=3)
        scene = dice.normal(size=(points, 3))
        rows = [np.outer(camera @ (turn @ p + move), camera @ p).ravel() for p in scene]
        kernel = np.linalg.svd(rows / np.linalg.norm(rows, axis=1)[:, None])[2][points:]
        back = np.linalg.inv(camera)
        known = kernel @ (back @ np.cross(np.eye(3), move) @ turn @ back).ravel()
        return kernel.ravel(), [*known[:-1] / known[-1], *[length**-2][: points - 5]]

    parameters = [name for matrix in basis for name in flat(matrix)]
    polynomials = [dot(f[0], cross(f[1], f[2])), *cubics]
    return Planted(unknowns + ["w"][: points - 5], parameters, polynomials, instance)


def dense(*degrees: int) -> Planted:
    x = names("x", len(degrees))
    terms = [
        [
            m
            for k in range(1, d + 1)
            for m in itertools.combinations_with_replacement(range(len(x)), k)
        ]
        for d in degrees
    ]
    rows = [names(f"a{i}_", len(own) + 1) for i, own in enumerate(terms)]

    def instance(dice: Any) -> tuple[Any, Any]:
        point, values = dice.normal(size=len(x)), []
        for own in terms:
            coefficients = dice.normal(size=len(own))
            values += [*coefficients, -coefficients @ [np.prod(point[list(m)]) for m in own]]
        return values, point

    monomials = [[*("*".join(x[i] for i in m) for m in own), "1"] for own in terms]
    return Planted(x, flat(rows), list(map(dot, rows, monomials)), instance)


def planar_platform() -> Planted:
    """Three legs carry a rigid triangle in the plane: 6 poses."""
    feet, hips, squares = symbols("a", 3, 2), symbols("b", 3, 2), names("l", 3)
    legs = [
        f"(x + c*{b[0]} - s*{b[1]} - {a[0]})^2 + (y + s*{b[0]} + c*{b[1]} - {a[1]})^2 - {square}"
        for a, b, square in zip(feet, hips, squares, strict=True)
    ]

    def instance(dice: Any) -> tuple[Any, Any]:
        (a, b), place, angle = dice.normal(size=(2, 3, 2)), dice.normal(size=2), dice.uniform(0, 7)
        c, s = np.cos(angle), np.sin(angle)
        lengths = np.sum((place + b @ [[c, s], [-s, c]] - a) ** 2, axis=1)
        return [*a.ravel(), *b.ravel(), *lengths], [c, s, *place]

    return Planted([*"csxy"], flat(feet + hips) + squares, [*legs, "c^2 + s^2 - 1"], instance)


def stewart_platform() -> Planted:
    """The rotation r, the translation t, and u, which is t in the platform's own frame."""
    r, t, u = symbols("r"), names("t", 3), names("u", 3)
    feet, hips, squares = symbols("a", 6), symbols("b", 6), names("l", 6)
    legs = [
        f"k + 2*{dot(u, b)} - 2*{dot(a, t)} - 2*{dot(a, [dot(row, b) for row in r])}"
        f" + {dot(a, a)} + {dot(b, b)} - {square}"
        for a, b, square in zip(feet, hips, squares, strict=True)
    ]
    frames = [f"{dot(r[i], u)} - {t[i]}" for i in AXES]
    frames += [f"{dot(column, t)} - {u[i]}" for i, column in enumerate(transposed(r))]
    turned = [cross(t, column) for column in transposed(r)]
    frames += [f"{turned[j][i]} - {cross(r[i], u)[j]}" for i in AXES for j in AXES]

    def instance(dice: Any) -> tuple[Any, Any]:
        (a, b), turn, move = dice.normal(size=(2, 6, 3)), random_rotation(dice), dice.normal(size=3)
        lengths = np.sum((move + b @ turn.T - a) ** 2, axis=1)
        return [*a.ravel(), *b.ravel(), *lengths], [move @ move, *turn.ravel(), *move, *move @ turn]

    rigid = [*rotation_equations(r), *frames, f"{dot(t, t)} - k", f"{dot(u, u)} - k"]
    return Planted(["k", *flat(r), *t, *u], flat(feet + hips) + squares, legs + rigid, instance)


def arm() -> Planted:
    """Six revolute joints, with twists (p, q), lengths a and offsets d, reach a pose (r, t).

    The last joint's axis and origin are followed from both ends to the third link. As in Raghavan
    and Roth's method, their products give 14 equations in the other five joints.
    """
    c, s, p, q, a, d = (names(letter, 5) for letter in "cspqad")
    r, t = symbols("r"), names("t", 3)

    def turned(line: Line, cosine: str, sine: str, i: int, j: int) -> Line:
        vectors = [list(v) for v in line[0]]
        for v in vectors:
            v[i], v[j] = f"({cosine}*{v[i]} - {sine}*{v[j]})", f"({sine}*{v[i]} + {cosine}*{v[j]})"
        return vectors, line[1], line[2]

    def moved(line: Line, e: list[str]) -> Line:
        """Of the point o and the axis z: o, z, o x z, (o.o) z - 2 (o.z) o; o.o and o.z."""
        (o, z, m, w), square, along = line
        ee, ez, em = dot(e, e), dot(e, z), cross(e, m)
        return (
            [
                [f"({o[i]} + {e[i]})" for i in AXES],
                z,
                [f"({m[i]} + {cross(e, z)[i]})" for i in AXES],
                [f"({w[i]} - 2*{em[i]} + {ee}*{z[i]} - 2*{e[i]}*({along} + {ez}))" for i in AXES],
            ],
            f"({square} + 2*{dot(e, o)} + {ee})",
            f"({along} + {ez})",
        )

    zero = ["0", "0", "0"]
    hand: Line = ([zero, ["0", "0", "1"], zero, zero], "0", "0")
    for i in (4, 3, 2):
        hand = turned(moved(turned(hand, p[i], q[i], 1, 2), [a[i], "0", d[i]]), c[i], s[i], 0, 1)
    goal = moved(([zero, [row[2] for row in r], zero, zero], "0", "0"), t)
    for i in (0, 1):
        back = [f"(-{a[i]})", "0", f"(-{d[i]})"]
        goal = turned(moved(turned(goal, c[i], s[i], 1, 0), back), p[i], q[i], 2, 1)

    def instance(dice: Any) -> tuple[Any, Any]:
        angles, twists = dice.uniform(0, 2 * np.pi, size=(2, 6))
        lengths, offsets = dice.normal(size=(2, 5))
        rotation, place = np.eye(3), np.zeros(3)
        for i in range(5):
            (ci, pi), (si, qi) = np.cos([angles[i], twists[i]]), np.sin([angles[i], twists[i]])
            place = place + rotation @ [lengths[i] * ci, lengths[i] * si, offsets[i]]
            rotation = rotation @ [[ci, -si * pi, si * qi], [si, ci * pi, -ci * qi], [0, qi, pi]]
        shape = [*np.cos(twists[:5]), *np.sin(twists[:5]), *lengths, *offsets]
        return [*shape, *rotation.ravel(), *place], [*np.cos(angles[:5]), *np.sin(angles[:5])]

    circles = [f"{u}^2 + {v}^2 - 1" for u, v in zip(c + p, s + q, strict=True)]
    left, right = ([*flat(line[0]), line[1], line[2]] for line in (hand, goal))
    sides = [f"{u} - {v}" for u, v in zip(left, right, strict=True)]
    relations = circles[5:] + rotation_equations(r)
    return Planted(c + s, p + q + a + d + flat(r) + t, sides + circles[:5], instance, relations)


FAMILIES: dict[str, Callable[[], Planted]] = {
    "P3P": three_point_pose,
    "five-point pose": lambda: relative_pose(5),
    "six-point pose and focal length": lambda: relative_pose(6),
    "the same, in pixels": lambda: relative_pose(6, 1000),
    "planar platform": planar_platform,
    "four quadrics": lambda: dense(2, 2, 2, 2),
    "quartic and quintic": lambda: dense(4, 5),
    "6R arm": arm,
    "Stewart platform": stewart_platform,
}
