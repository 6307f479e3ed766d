"""Polynomials and bases as results."""

from collections.abc import Iterable
from fractions import Fraction
from typing import Any

from . import _native
from ._names import Names, latex
from ._results import Answers

Coefficient = int | Fraction | str
Term = tuple[tuple[int, ...], Coefficient]


class Polynomial:
    """It stays in the library's compact form until its terms or its text are asked for."""

    def __init__(self, value: _native.Polynomial, names: Names) -> None:
        self._value: _native.Polynomial | None = value
        self._names = names
        self._stored: tuple[str, list[Term]] = ("", [])

    @property
    def variables(self) -> tuple[str, ...]:
        return self._names.variables

    def terms(self) -> list[Term]:
        """(exponents, coefficient) by decreasing monomial. Parameters and roots come as text."""
        if self._value is None:
            return list(self._stored[1])
        return [
            (exponents, top if isinstance(top, str) or bottom == 1 else Fraction(top, bottom))
            for exponents, top, bottom in self._value.terms()
        ]

    def to_sympy(self) -> Any:
        """An expression, in the symbols that were given."""
        import sympy

        symbols = [self._names.to_sympy(name) for name in self.variables]
        return sympy.Add(
            *(
                sympy.Mul(
                    self._names.expression(c)
                    if isinstance(c, str)
                    else sympy.Rational(c.numerator, c.denominator),
                    *(symbol**e for symbol, e in zip(symbols, exponents, strict=True) if e),
                )
                for exponents, c in self.terms()
            )
        )

    def to_flint(self, context: Any) -> Any:
        """In a python-flint context with the same variables."""
        import flint

        if tuple(context.names()) != self.variables:
            raise _native.InputError(f"the context's variables must be {', '.join(self.variables)}")
        return context.from_dict(
            {
                exponents: flint.fmpq(c.numerator, c.denominator) if isinstance(c, Fraction) else c
                for exponents, c in self.terms()
            }
        )

    def __str__(self) -> str:
        return self._stored[0] if self._value is None else self._value.text()

    __repr__ = __str__

    def __bool__(self) -> bool:
        return bool(self._stored[1]) if self._value is None else not self._value.is_zero()

    def _unordered(self) -> frozenset[tuple[frozenset[tuple[str, int]], Coefficient]]:
        """The terms, free of the monomial order and of variables that do not occur."""
        return frozenset(
            (frozenset((x, e) for x, e in zip(self.variables, exponents, strict=True) if e), c)
            for exponents, c in self.terms()
        )

    def __eq__(self, other: object) -> bool:
        """The same terms over the same numbers, in whatever order."""
        if not isinstance(other, Polynomial):
            return False
        a, b = self._names, other._names
        if a.numbers is not None and b.numbers is not None:
            has_roots = any(isinstance(c, str) for _, c in self.terms())
            if a.numbers != b.numbers or (has_roots and a.relations != b.relations):
                return False
        return self._unordered() == other._unordered()

    def __hash__(self) -> int:
        return hash(self._unordered())

    def __getstate__(self) -> dict[str, Any]:
        return {"_value": None, "_names": self._names, "_stored": (str(self), self.terms())}

    def _sympy_(self) -> Any:
        return self.to_sympy()

    def _repr_latex_(self) -> str:
        return f"${latex(str(self))}$"


class Basis(Answers[Polynomial]):
    """A reduced basis, by increasing leading monomial. As an argument it brings its ring along."""

    def __init__(self, elements: Iterable[Polynomial], names: Names, ring: dict[str, Any]) -> None:
        super().__init__(elements)
        self._names = names
        self._ring = ring

    @property
    def variables(self) -> tuple[str, ...]:
        return self._names.variables

    def to_sympy(self) -> list[Any]:
        return [element.to_sympy() for element in self]

    def _repr_latex_(self) -> str | None:
        most = 20_000  # Characters; a browser takes minutes over more.
        lines: list[str] = []
        for element in self:
            lines.append(f"& {latex(str(element))}")
            if sum(map(len, lines)) > most:
                return None
        return "$$\\begin{aligned}" + " \\\\ ".join(lines) + "\\end{aligned}$$"
