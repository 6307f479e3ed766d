"""The names of a result, and the SymPy objects that they stand for."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from . import _native


@dataclass(frozen=True)
class Names:
    variables: tuple[str, ...]
    parameters: tuple[str, ...] = ()
    #: Those adjoined to the field.
    roots: tuple[str, ...] = ()
    #: For the names that came from SymPy.
    originals: dict[str, Any] = field(default_factory=dict, compare=False)
    #: The numbers, such as "Q" or "GF(7)". None in a pickle of release 0.2.0, which did not say.
    numbers: str | None = None
    #: The polynomials of the roots that have names of their own.
    relations: tuple[str, ...] = ()

    def to_sympy(self, name: str) -> Any:
        import sympy

        if name in self.originals:
            return self.originals[name]
        if root := re.fullmatch(r"sqrt\((.*)\)", name):
            return sympy.sqrt(self.expression(root[1]))
        return sympy.I if name == "I" and name in self.roots else sympy.Symbol(name)

    def name_of(self, key: object) -> str:
        return next((name for name, given in self.originals.items() if given == key), str(key))

    def expression(self, text: str) -> Any:
        """Builds a coefficient from the library's own spelling. Nothing is evaluated."""
        names = sorted(self.parameters + self.roots, key=len, reverse=True)
        tokens = re.findall("|".join([*map(re.escape, names), r"\d+", r"\S"]), text)
        return self._sum(iter(tokens))

    def _sum(self, tokens: Iterator[str]) -> Any:
        import sympy

        terms: list[Any] = []
        factors: list[Any] = []
        power = 1
        for token in tokens:
            if token == ")":
                break
            if token in "+-":
                terms += [sympy.Mul(*factors)] if factors else []
                factors = [sympy.Integer(-1)] if token == "-" else []
            elif token in "*/":
                power = -1 if token == "/" else 1
            elif token == "^":
                factors[-1] **= int(next(tokens))
            else:
                factors.append(self._atom(token, tokens) ** power)
                power = 1
        return sympy.Add(*terms, sympy.Mul(*factors))

    def _atom(self, token: str, tokens: Iterator[str]) -> Any:
        import sympy

        if token == "(":
            return self._sum(tokens)
        return sympy.Integer(_native.integer(token)) if token.isdigit() else self.to_sympy(token)


def latex(text: str) -> str:
    """Of a polynomial as the library spells it."""
    text = re.sub(r"sqrt\(([^()]*)\)", r"\\sqrt{\1}", text)
    text = re.sub(r"(?<![\w^])(\d+)/(\d+)", r"\\frac{\1}{\2}", text)
    text = re.sub(r"\b([^\W\d_]+)_?(\d+)\b", r"\1_{\2}", text)
    text = re.sub(r"_(?!\{)", r"\\_", text)
    return re.sub(r"\^(\d+)", r"^{\1}", text).replace("*", " ")
