"""The tasks about ideals.

Each takes the keys of the ring (variables, parameters, field, order, extension) and the options
of the command line (threads, prove, time_limit, ...) as keywords.
"""

from __future__ import annotations

import json
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from . import _native
from ._calls import perform
from ._polynomials import Basis, Polynomial
from ._question import Question
from ._results import Answer, Answers, Verdict
from ._types import Expressions, Options, RingOptions, Settings, Symbol, Symbols

if TYPE_CHECKING:
    from typing_extensions import Unpack


def run(
    problem: Mapping[str, Any] | str, *, ideal: str | None = None, **options: Unpack[Settings]
) -> dict[str, Any]:
    """Answers a problem file, as a dict or as its text in any format, with the JSON result.

    `ideal` names the one to take from a script.
    """
    text = problem if isinstance(problem, str) else json.dumps(dict(problem), ensure_ascii=False)
    written, _ = perform(
        lambda call: _native.Problem.parse(text, ideal, call).run(call).json(call), options
    )
    document: dict[str, Any] = json.loads(written)
    return document


def groebner(
    polynomials: Expressions, variables: Symbols | None = None, **options: Unpack[RingOptions]
) -> Basis:
    """The reduced Gröbner basis, or in a local order a minimal standard basis."""
    return Question("basis", polynomials, {"variables": variables, **options}).basis()


def verify(polynomials: Expressions, **options: Unpack[Options]) -> Verdict:
    """Whether they are a basis as they stand. If not, see `.witness`."""
    question = Question("verify", polynomials, options)
    document = question.document()
    return question.answer(Verdict(document["is_basis"]), document)


def _with_targets(
    task: str, polynomials: Expressions, targets: Expressions, options: Options
) -> tuple[Question, list[str]]:
    question = Question(task, polynomials, options)
    texts = question.texts(targets)
    return question.having(targets=texts), texts


def divide(
    divisors: Expressions, targets: Expressions, **options: Unpack[Options]
) -> Answers[tuple[list[Polynomial], Polynomial]]:
    """For each target, the quotients and the remainder of textbook division."""
    question, texts = _with_targets("divide", divisors, targets, options)
    found, ideal = question.on_ideal(lambda i, call: _native.divide(i, i.read(texts), call))
    rows = [question.polynomials([*quotients, remainder], ideal) for quotients, remainder in found]
    return question.answer(Answers((row[:-1], row[-1]) for row in rows))


def reduce(
    polynomials: Expressions, targets: Expressions, **options: Unpack[Options]
) -> Answers[Polynomial]:
    """The normal form of each target modulo the ideal."""
    question, texts = _with_targets("reduce", polynomials, targets, options)
    found, ideal = question.on_ideal(lambda i, call: _native.normal_forms(i, i.read(texts), call))
    return question.answer(Answers(question.polynomials(found, ideal)))


def member(
    polynomials: Expressions,
    targets: Expressions,
    *,
    radical: bool = False,
    **options: Unpack[Options],
) -> Answers[bool]:
    """Whether each target lies in the ideal, or in its radical."""
    question, _ = _with_targets("member", polynomials, targets, options)
    return question.answer(Answers(question.having(radical=radical).document()["members"]))


def cofactors(
    polynomials: Expressions, targets: Expressions, **options: Unpack[Options]
) -> Answers[list[Polynomial] | None]:
    """For each target, a factor for every polynomial; None for a non-member."""
    question, texts = _with_targets("member", polynomials, targets, options)
    found, ideal = question.on_ideal(lambda i, call: _native.cofactors(i, i.read(texts), call))
    rows = (None if row is None else question.polynomials(row, ideal) for row in found)
    return question.answer(Answers(rows))


def syzygies(polynomials: Expressions, **options: Unpack[Options]) -> Answers[list[Polynomial]]:
    """Generators of the relations among the polynomials."""
    question = Question("syzygies", polynomials, options)
    found, ideal = question.on_ideal(_native.syzygies)
    return question.answer(Answers(question.polynomials(row, ideal) for row in found))


def _with_other(
    task: str, polynomials: Expressions, other: Expressions, options: Options
) -> Question:
    question = Question(task, polynomials, options)
    return question.having(other=question.texts(other))


def equal(polynomials: Expressions, other: Expressions, **options: Unpack[Options]) -> Verdict:
    """Whether the two lists generate one ideal."""
    question = _with_other("equal", polynomials, other, options)
    return question.answer(Verdict(question.document()["equal"]))


def intersect(polynomials: Expressions, other: Expressions, **options: Unpack[Options]) -> Basis:
    """The intersection of two ideals."""
    return _with_other("intersect", polynomials, other, options).basis()


def quotient(polynomials: Expressions, other: Expressions, **options: Unpack[Options]) -> Basis:
    """The first ideal's quotient by the other."""
    return _with_other("quotient", polynomials, other, options).basis()


def saturate(polynomials: Expressions, other: Expressions, **options: Unpack[Options]) -> Basis:
    """The first ideal's saturation by the other."""
    return _with_other("saturate", polynomials, other, options).basis()


def eliminate(polynomials: Expressions, names: Symbols, **options: Unpack[Options]) -> Basis:
    """The members of the ideal that are free of these variables."""
    question = Question("eliminate", polynomials, options)
    return question.having(eliminate=question.names(names)).basis()


def homogenize(polynomials: Expressions, name: Symbol, **options: Unpack[Options]) -> Basis:
    """The projective closure, with this new variable last."""
    question = Question("homogenize", polynomials, options)
    return question.having(homogenizer=question.speller.name(name)).basis()


def describe(polynomials: Expressions, **options: Unpack[Options]) -> Answer:
    """`.dimension`, `.degree`, `.leading_monomials`, `.standard_monomials`, `.hilbert_series`,
    `.hilbert_numerator` and `.hilbert_polynomial`."""
    question = Question("describe", polynomials, options)
    return question.answer(Answer(), question.document())


def radical(polynomials: Expressions, **options: Unpack[Options]) -> Basis:
    """The radical of the ideal."""
    return Question("radical", polynomials, options).basis()


def decompose(polynomials: Expressions, **options: Unpack[Options]) -> Answers[Basis]:
    """The minimal primes, each with its `.dimension` and `.degree`."""
    question = Question("decompose", polynomials, options)
    found, _ = question.on_ideal(_native.decompose)
    primes = (
        question.answer(
            question.basis_of(part.prime), {"dimension": part.dimension, "degree": part.degree}
        )
        for part in found
    )
    return question.answer(Answers(primes))


def primary(polynomials: Expressions, **options: Unpack[Options]) -> Answers[Basis]:
    """Primary components, each with its `.prime`, `.dimension`, `.degree` and `.embedded`."""
    question = Question("primary", polynomials, options)
    found, _ = question.on_ideal(_native.primary)
    components = (
        question.answer(
            question.basis_of(part.basis),
            {
                "prime": question.basis_of(part.prime),
                "dimension": part.dimension,
                "degree": part.degree,
                "embedded": part.embedded,
            },
        )
        for part in found
    )
    return question.answer(Answers(components))
