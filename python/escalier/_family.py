"""Systems that differ only in the values of their parameters."""

from __future__ import annotations

import dataclasses
import operator
import os
from collections.abc import Callable, Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple, TypeVar

from . import _native
from ._calls import perform
from ._polynomials import Basis, Polynomial
from ._question import Question
from ._results import Answers
from ._types import Expressions, RingOptions, Settings, Symbols

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack

T = TypeVar("T")


class Approximations(NamedTuple):
    """Solutions in doubles, which are neither proved nor probable."""

    #: (instances, degree, variables), padded with NaN.
    points: Any
    #: (instances, degree): the largest ratio of an equation's value to the sum of its terms' sizes.
    residuals: Any
    #: Which instances lack some solutions, that were lost to rounding or are multiple.
    incomplete: Any
    #: Which are not like the general instance, or not finite. They have no solutions.
    degenerate: Any


class Family:
    """Learned once, and then solved over Q in doubles, or modulo a prime exactly.

    `relations` are polynomials in the parameters that all instances obey, up to rounding.
    The family's options hold for each call, unless they are given again there.
    """

    def __init__(
        self,
        polynomials: Expressions,
        variables: Symbols | None = None,
        *,
        relations: Expressions = (),
        **options: Unpack[RingOptions],
    ) -> None:
        question = Question("solve", polynomials, {"variables": variables, **options})
        question.having(relations=question.texts(relations), instances=[])
        self._family = question.on_problem(_native.Family.learn)
        self._question = question
        ring = self._family.ideal()
        self.variables, self.parameters = tuple(ring.variables()), tuple(ring.parameters())
        self._prime = 0 if ring.field() == "Q" else _native.integer(ring.field()[3:-1])

    @property
    def degree(self) -> int:
        """The number of solutions for general values."""
        return self._family.degree()

    def solve(self, values: Any, real: bool = False, **options: Unpack[Settings]) -> Any:
        """Takes a row of values for each instance.

        Over Q it gives the `points` of `approximate`. Modulo a prime it gives, for each instance, a
        list of tuples of integers, or None if its solutions have positive dimension.
        """
        if not self._prime:
            return self.approximate(values, real, **options).points
        if real:
            raise _native.InputError("a family modulo a prime has no real solutions")
        return self._exactly(
            self._family.points,
            values,
            options,
            lambda points: points and [tuple(map(_native.integer, point)) for point in points],
        )

    def approximate(
        self, values: ArrayLike, real: bool = False, **options: Unpack[Settings]
    ) -> Approximations:
        """All complex solutions or the real ones alone, with their residuals and flags."""
        import numpy

        try:
            rows = numpy.atleast_2d(values)
        except ValueError:
            self._rows(values)
            raise
        rows = rows if rows.size else rows.reshape(0, len(self.parameters))
        if rows.ndim != 2 or rows.shape[1] != len(self.parameters) or rows.dtype.kind == "c":
            raise _native.InputError(
                f"expected rows of {len(self.parameters)} real numbers, one for each parameter, "
                f"not {rows.dtype} in the shape {rows.shape}"
            )
        doubles = numpy.ascontiguousarray(rows, numpy.float64)
        found, _ = perform(
            lambda call: self._family.solve(doubles, bool(real), call),
            {**self._question.options, **options},
        )
        shape = (len(rows), self.degree)
        points = found.numbers() if real else found.numbers().view(numpy.complex128)
        status = found.status()
        return Approximations(
            points.reshape(*shape, len(self.variables)),
            found.residuals().reshape(shape),
            status == 1,
            status == 2,
        )

    def bases(self, values: Any, **options: Unpack[Settings]) -> Answers[Basis]:
        """Modulo a prime. A basis that departed from the plan has `recomputed` set."""

        def basis(outcome: tuple[_native.Ideal, bool]) -> Basis:
            found = self._question.basis_of(outcome[0])
            vars(found)["recomputed"] = outcome[1]
            return found

        bases = self._exactly(self._family.bases, values, options, basis)
        for found in bases:
            found.proved, found.proof = bases.proved, bases.proof
        return bases

    def syzygies(self, values: Any, **options: Unpack[Settings]) -> Answers[list[list[Polynomial]]]:
        """Modulo a prime: for each instance, generators of the relations among the polynomials."""
        names = dataclasses.replace(self._question.names_in(self._family.ideal()), parameters=())
        return self._exactly(
            self._family.syzygies,
            values,
            options,
            lambda rows: [[Polynomial(entry, names) for entry in row] for row in rows],
        )

    def write_cpp(self, path: str | os.PathLike[str], namespace: str | None = None) -> None:
        """A header that needs no Escalier. By default, its namespace is the file's name."""
        text = self._family.write_cpp(namespace or Path(path).stem)
        Path(path).write_text(text, encoding="utf-8")

    def _rows(self, values: Any) -> list[Any]:
        rows = list(values)
        rows = [rows] if rows and not isinstance(rows[0], Iterable) else rows
        for index, row in enumerate(rows):
            if len(row) != len(self.parameters):
                raise _native.InputError(
                    f"instances[{index}]: expected one number for each of the "
                    f"{len(self.parameters)} parameters, but there are {len(row)}"
                )
        return rows

    def _exactly(
        self,
        work: Callable[[list[_native.BigInteger], _native.Call], list[Any]],
        values: Any,
        options: Settings,
        convert: Callable[[Any], T],
    ) -> Answers[T]:
        width = 8 * (self._prime.bit_length() // 64 + 1)
        try:
            data = b"".join(
                (operator.index(value) % self._prime).to_bytes(width, "little")
                for row in (self._rows(values) if self._prime else ())
                for value in row
            )
        except TypeError as error:
            raise _native.InputError(f"modulo a prime, the values are integers: {error}") from None
        residues = _native.residues(data, width)
        found, report = perform(
            lambda call: work(residues, call), {**self._question.options, **options}
        )
        answers = Answers(map(convert, found))
        answers.proved, answers.proof = report.proved, report.proof
        return answers

    def __reduce__(self) -> tuple[Any, ...]:
        keys = {k: v for k, v in self._question.keys.items() if k not in ("task", "instances")}
        settings = {k: v for k, v in self._question.options.items() if not callable(v)}
        return _learn_family, (keys | settings,)


def _learn_family(keys: dict[str, Any]) -> Family:
    return Family(**keys)
