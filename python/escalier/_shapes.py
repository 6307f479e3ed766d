"""The tasks about points and shapes. They take the same keywords as those about ideals."""

from __future__ import annotations

import operator
from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any, SupportsIndex

from ._names import Names
from ._points import Coordinate, Point, Solutions
from ._polynomials import Basis
from ._question import Question
from ._results import Answer, Answers
from ._types import Conditions, Expression, Expressions, Options, RingOptions, Symbols

if TYPE_CHECKING:
    from typing_extensions import Unpack


def _names(question: Question, document: dict[str, Any]) -> Names:
    return Names(tuple(document["variables"]), originals=question.speller.originals)


def _solutions(question: Question, nonzero: Conditions, **keys: Any) -> Solutions:
    document = question.assuming(nonzero).having(**keys).document()
    names = _names(question, document)

    def points(key: str) -> list[Point] | None:
        found = document.pop(key, None)
        return None if found is None else [Point(point, names) for point in found]

    solutions = Solutions(points("solutions"), names)
    for key in ("isolated", "samples"):
        some = points(key)
        document[key] = None if some is None else question.answer(Solutions(some, names))
    for key in {"minimum", "maximum"} & document.keys():
        document[key] = document[key] and Coordinate._of(document[key])
    return question.answer(solutions, document)


def solve(
    polynomials: Expressions,
    variables: Symbols | None = None,
    *,
    domain: str | None = None,
    nonzero: Conditions = (),
    isolated: bool | None = None,
    samples: bool | None = None,
    **options: Unpack[RingOptions],
) -> Solutions:
    """The solutions of equations and inequalities, in certified boxes."""
    question = Question("solve", polynomials, {"variables": variables, **options})
    return _solutions(question, nonzero, domain=domain, isolated=isolated, samples=samples)


def singularities(
    polynomials: Expressions,
    *,
    domain: str | None = None,
    nonzero: Conditions = (),
    isolated: bool | None = None,
    samples: bool | None = None,
    **options: Unpack[Options],
) -> Solutions:
    """The singular points. `.basis` is that of their ideal."""
    question = Question("singularities", polynomials, options)
    return _solutions(question, nonzero, domain=domain, isolated=isolated, samples=samples)


def milnor(
    polynomial: Expression,
    at: Iterable[Expression] | Mapping[Any, Expression] | None = None,
    **options: Unpack[Options],
) -> Answer:
    """`.milnor` and `.tjurina` at a point or the origin; None where they are infinite."""
    question = Question("milnor", polynomial, options)
    speller = question.speller
    if isinstance(at, Mapping):
        question.having(at={speller.name(x): speller.text(value) for x, value in at.items()})
    elif at is not None:
        question.having(at=question.texts(at))
    return question.answer(Answer(), question.document())


def optimize(
    objective: Expression,
    constraints: Expressions = (),
    *,
    nonzero: Conditions = (),
    samples: bool | None = None,
    **options: Unpack[Options],
) -> Solutions:
    """The real critical points, each with its `.value`.

    `.minimum` and `.maximum` are None unless they are known to be attained. `.has_minimum` and
    `.has_maximum` say whether they are, and are None if a budget ran out.
    """
    question = Question("optimize", constraints, options)
    return _solutions(
        question, nonzero, objective=question.speller.text(objective), samples=samples
    )


def implicitize(functions: Mapping[Any, Expression], **options: Unpack[Options]) -> Basis:
    """The equations of the image of {x: f, y: g, ...}. `.inverse` is the map back, or None."""
    question = Question("implicitize", None, options)
    speller = question.speller
    question.having(map={speller.name(x): speller.text(f) for x, f in functions.items()})
    found = question.answer(Answer(), question.document())
    basis: Basis = question.answer(found.basis, {"inverse": found.inverse})
    return basis


def toric(matrix: Iterable[Iterable[SupportsIndex]], **options: Unpack[Options]) -> Basis:
    """The toric ideal of an integer matrix. `.moves` is a Markov basis."""
    question = Question("toric", None, options)
    question.having(matrix=[[operator.index(entry) for entry in row] for row in matrix])
    found = question.answer(Answer(), question.document())
    basis: Basis = question.answer(found.basis, {"moves": found.moves})
    return basis


def offset(polynomial: Expression, distance: Expression, **options: Unpack[Options]) -> Basis:
    """The parallel curve or surface."""
    question = Question("offset", polynomial, options)
    return question.having(distance=question.speller.text(distance)).basis()


def prove(
    hypotheses: Expressions,
    targets: Expressions,
    *,
    nonzero: Conditions = (),
    domain: str | None = None,
    **options: Unpack[Options],
) -> Answers[bool]:
    """Whether each target holds wherever the hypotheses do. See also `.counterexamples`.

    With an inequality among them, or with domain="real", only real points count.
    """
    question = Question("prove", hypotheses, options).assuming(nonzero).having(domain=domain)
    document = question.having(targets=question.texts(targets)).document()
    names = _names(question, document)
    found = document.get("counterexamples") or [None] * len(document["theorems"])
    examples = [point and Point(point, names) for point in found]
    return question.answer(Answers(document["theorems"]), {"counterexamples": examples})
