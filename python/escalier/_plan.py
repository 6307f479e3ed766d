"""Learn once, apply many times, with NumPy arrays."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, NamedTuple

from . import _native
from ._calls import perform
from ._question import Question
from ._types import Expressions, RingOptions, Settings, Symbols

if TYPE_CHECKING:
    from numpy.typing import ArrayLike
    from typing_extensions import Unpack


class Bases(NamedTuple):
    """Column j is the coefficient of the monomial `exponents[j]` in the element `elements[j]`."""

    #: A row for each instance, with 0 where its basis has no such term.
    coefficients: Any
    exponents: Any
    elements: Any
    #: Which instances departed from the plan, and were computed in full.
    recomputed: Any


def _unpacked(ideal: _native.Ideal) -> tuple[Any, Any]:
    import numpy

    residues, monomials = _native.packed(ideal)
    width = len(ideal.variables()) + 1
    return numpy.frombuffer(residues, numpy.int64), numpy.frombuffer(
        monomials, numpy.uint32
    ).reshape(-1, width)


class Plan:
    """The bases of systems modulo a prime below 2^31 that have the terms of one model."""

    def __init__(
        self, model: Expressions, variables: Symbols | None = None, **options: Unpack[RingOptions]
    ) -> None:
        question = Question("basis", model, {"variables": variables, **options})
        self._plan, ideal = question.on_ideal(_native.Plan.learn)
        self._model = question.keys
        self._options = question.options
        self.variables = tuple(ideal.variables())
        #: The model's own coefficients, and the monomial and the polynomial of each.
        self.coefficients, monomials = _unpacked(ideal)
        self.exponents, self.elements = monomials[:, :-1], monomials[:, -1]

    def apply(self, coefficients: ArrayLike, **options: Unpack[Settings]) -> Bases:
        """Takes a row of integers for each instance, laid out like `self.coefficients`.

        The plan's own options hold, unless they are given again here.
        """
        import numpy

        rows = numpy.atleast_2d(coefficients)
        if rows.ndim != 2 or rows.shape[1] != len(self.coefficients):
            raise _native.InputError(
                f"expected rows of {len(self.coefficients)} numbers, not the shape {rows.shape}"
            )
        if not numpy.can_cast(rows.dtype, numpy.int64):
            raise _native.InputError(
                f"the coefficients must be integers within int64, not {rows.dtype}"
            )
        values = numpy.ascontiguousarray(rows, numpy.int64)
        outcomes, _ = perform(
            lambda call: self._plan.apply(values, call), {**self._options, **options}
        )

        columns: dict[bytes, int] = {}
        layouts: dict[bytes, Any] = {}
        placed = []
        for basis, _ in outcomes:
            residues, monomials = _unpacked(basis)
            if (key := monomials.tobytes()) not in layouts:
                layouts[key] = numpy.array(
                    [columns.setdefault(m.tobytes(), len(columns)) for m in monomials], int
                )
            placed.append((layouts[key], residues))
        table = numpy.zeros((len(rows), len(columns)), numpy.int64)
        for row, (layout, residues) in zip(table, placed, strict=True):
            row[layout] = residues
        terms = numpy.frombuffer(b"".join(columns), numpy.uint32).reshape(
            -1, len(self.variables) + 1
        )
        return Bases(
            table, terms[:, :-1], terms[:, -1], numpy.array([again for _, again in outcomes], bool)
        )

    def __reduce__(self) -> tuple[Any, ...]:
        settings = {key: value for key, value in self._options.items() if not callable(value)}
        return _relearn, (self._model | settings,)


def _relearn(keys: dict[str, Any]) -> Plan:
    return Plan(
        keys["polynomials"], **{k: v for k, v in keys.items() if k not in ("task", "polynomials")}
    )
