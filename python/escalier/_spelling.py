"""Text, SymPy and python-flint objects, spelt for the library's parser."""

import math
import numbers
import re
from collections.abc import Iterable, Sequence
from typing import Any

from ._native import InputError
from ._polynomials import Polynomial

NAME = re.compile(r"[^\W\d]\w*(\[\d+(,\d+)*\]|_\{\d+(,\d+)*\})?", re.ASCII)
RELATIONS = {"==": "=", "!=": "!=", "<": "<", "<=": "<=", ">": ">", ">=": ">="}


def package_of(value: object) -> str:
    """It goes by the class, so that nothing need be imported."""
    packages = {kind.__module__.partition(".")[0] for kind in type(value).__mro__}
    return min(packages & {"sympy", "flint"}, default="")


def is_one(value: object) -> bool:
    """Whether it is one polynomial or name, as against a list of them."""
    if isinstance(value, str) or not isinstance(value, Iterable):
        return True
    return (
        hasattr(value, "coeffs")
        or hasattr(value, "rel_op")
        or hasattr(value, "is_Add")
        and not hasattr(value, "__len__")
    )


def is_constant(value: object) -> bool:
    """Whether it is one of SymPy's named numbers, such as pi."""
    return bool(getattr(value, "is_NumberSymbol", False))


def _way_forward(value: Any) -> str:
    if getattr(value, "is_number", False) and value.is_algebraic:
        return (
            "put a symbol t in its place and pass extension={t: sympy.minimal_polynomial(value, t)}"
            " or add that polynomial as an equation"
        )
    if getattr(value, "is_number", False):
        return "put a symbol in its place and pass that under parameters=, or use a fraction"
    return "put a new symbol in its place, with an equation for it if it has one"


def listed(value: Any) -> list[Any]:
    return [value] if is_one(value) else list(value)


def number(top: int, bottom: int = 1) -> str:
    """Long numbers go in hexadecimal, since Python may refuse to print them in decimal."""
    digits = str(top) if top.bit_length() < 2000 else hex(top)
    if bottom == 1:
        return digits if top >= 0 else f"({digits})"
    return f"({digits}/{number(bottom)})"


def sum_of_terms(terms: Iterable[tuple[Sequence[int], str]], names: Sequence[str]) -> str:
    products = (
        "*".join([factor, *(f"{x}^{e}" for x, e in zip(names, exponents, strict=True) if e)])
        for exponents, factor in terms
    )
    return "+".join(products) or "0"


class Speller:
    """Remembers what the objects have said about their ring."""

    def __init__(self) -> None:
        self.originals: dict[str, Any] = {}
        self._names: dict[Any, str] = {}
        #: Keys of a problem file that a Poly or a flint context implies.
        self.implied: dict[str, Any] = {}

    def name(self, symbol: Any) -> str:
        """A symbol keeps its name if the library reads that, and no other has taken it."""
        if isinstance(symbol, str):
            return symbol
        if package_of(symbol) != "sympy":
            return str(symbol)
        if symbol not in self._names:
            name = str(symbol).replace(", ", ",")
            is_readable = NAME.fullmatch(name) or (name.isalpha() and name.isidentifier())
            if not is_readable or name in self.originals or name in ("I", "sqrt"):
                name = f"_symbol{len(self.originals)}"
            self._names[symbol], self.originals[name] = name, symbol
        return self._names[symbol]

    def adopt(self, originals: dict[str, Any]) -> None:
        self.originals |= originals
        self._names |= {symbol: name for name, symbol in originals.items()}

    def text(self, value: Any) -> str:
        if isinstance(value, str):
            return value
        if isinstance(value, Polynomial):
            self.adopt(value._names.originals)
            return str(value)
        if (package := package_of(value)) == "sympy":
            return self._sympy(value)
        if package == "flint":
            return self._flint(value)
        if isinstance(value, numbers.Rational) and not isinstance(value, bool):
            return number(int(value.numerator), int(value.denominator))
        if isinstance(value, float) and math.isfinite(value):
            return f"({float(value)!r})"
        raise InputError(f"{value!r} is not a polynomial: give text, SymPy or python-flint")

    def _imply(self, **keys: Any) -> None:
        for key, value in keys.items():
            if key == "variables":
                value = list(dict.fromkeys([*self.implied.get(key, []), *value]))
            elif self.implied.get(key, value) != value:
                raise InputError(
                    f"the polynomials differ in their {key}: {self.implied[key]} and {value}"
                )
            self.implied[key] = value

    def _sympy(self, value: Any) -> str:
        if getattr(value, "is_Poly", False) or hasattr(value, "ring"):
            return self._sympy_terms(value)
        if getattr(value, "is_Rational", False):
            return number(value.p, value.q)
        if getattr(value, "is_Symbol", False) or getattr(value, "is_Indexed", False):
            return self.name(value)
        kind = type(value).__name__
        is_read = kind in ("Add", "Mul") or hasattr(value, "rel_op")
        is_read = is_read or (kind == "Pow" and value.exp.is_Integer)
        parts = [self._sympy(part) for part in value.args] if is_read else []
        match kind:
            case "Add":
                return f"({'+'.join(parts)})"
            case "Mul":
                return "*".join(parts)
            case "Pow" if value.exp.is_Integer:
                return (
                    f"({parts[0]})^{value.exp}"
                    if value.exp >= 0
                    else f"(1/({parts[0]})^{-value.exp})"
                )
            case "Pow" if value.base.is_Integer and (2 * value.exp).is_Integer:
                return f"sqrt({value.base})*{self._sympy(value.base ** ((2 * value.exp - 1) / 2))}"
            case "GoldenRatio":
                return "((1+sqrt(5))/2)"
            case "Pi" | "Exp1" | "EulerGamma" | "Catalan":
                return self.name(value)
            case "exp" if value.exp.is_Integer:
                return f"{self.name(value.base)}^({value.exp})"
            case "Float":
                return f"({value})"
            case "ImaginaryUnit":
                return "I"
            case "BooleanTrue" | "BooleanFalse":
                return "0" if value else "1"
        if hasattr(value, "rel_op"):
            return f"{parts[0]} {RELATIONS[value.rel_op]} {parts[1]}"
        raise InputError(
            f"{value} is not a polynomial or a quotient of polynomials; {_way_forward(value)}"
        )

    def _sympy_terms(self, value: Any) -> str:
        is_poly = not hasattr(value, "ring")
        domain = value.domain if is_poly else value.ring.domain
        names = [self.name(symbol) for symbol in (value.gens if is_poly else value.ring.symbols)]
        self._imply(variables=names)
        if domain.is_FiniteField:
            self._imply(field=str(domain.characteristic()))
        terms = value.terms() if is_poly else [(m, domain.to_sympy(c)) for m, c in value.terms()]
        return sum_of_terms(((m, self._sympy(c)) for m, c in terms), names)

    def _flint(self, value: Any) -> str:
        kind = type(value).__name__
        if kind in ("fmpz", "fmpq", "nmod", "fmpz_mod"):
            return number(int(value.p), int(value.q)) if kind == "fmpq" else number(int(value))
        base, _, shape = kind.rpartition("_")
        if base not in ("fmpz", "fmpq", "nmod", "fmpz_mod") or shape not in ("poly", "mpoly"):
            raise InputError(f"flint's {kind} is not supported; give the polynomial as text")
        if shape == "mpoly":
            holder, names, terms = value.context(), value.context().names(), value.terms()
            self._imply(order=holder.ordering().value)
        else:
            holder, names, terms = value, ["x"], (((e,), c) for e, c in enumerate(value.coeffs()))
        self._imply(variables=names)
        if "mod" in base:
            self._imply(
                field=f"Z/{holder.modulus()}"
                if _is_composite(holder.modulus())
                else str(holder.modulus())
            )
        return sum_of_terms(((m, self.text(c)) for m, c in terms), names)


def _is_composite(modulus: Any) -> bool:
    import flint

    return not flint.fmpz(modulus).is_probable_prime()
