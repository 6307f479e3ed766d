"""From a function's arguments to a problem, and from its result to Python's values."""

import json
import re
from collections.abc import Callable, Iterable, Mapping
from typing import Any, TypeVar

from . import _native
from ._calls import perform
from ._names import Names
from ._polynomials import Basis, Polynomial
from ._results import Answer
from ._spelling import Speller, is_constant, is_one, listed

T = TypeVar("T")
A = TypeVar("A", bound=Answer)

RING_KEYS = ("variables", "parameters", "field", "order", "extension")
HEADING = {*RING_KEYS, "format_version", "task", "certainty", "proof", "conditions", "stats"}


def _naturally(name: str) -> list[str | int]:
    return [int(part) if part.isdigit() else part for part in re.split(r"(\d+)", name)]


class Question:
    """One call: its problem file, its options, and then its report."""

    def __init__(self, task: str, polynomials: Any, options: Mapping[str, Any]) -> None:
        self.speller = Speller()
        self.keys: dict[str, Any] = {"task": task}
        self._given = {key: options[key] for key in RING_KEYS if key in options}
        self.options = {key: value for key, value in options.items() if key not in RING_KEYS}
        self.having(normalize=self.options.pop("normalize", None))
        self._report: _native.Report | None = None
        self._result: _native.Result | None = None
        if isinstance(polynomials, Basis):
            self.speller.implied |= polynomials._ring
        if polynomials is not None:
            self.keys["polynomials"] = self.texts(polynomials)

    def texts(self, polynomials: Any) -> list[str]:
        return [self.speller.text(polynomial) for polynomial in listed(polynomials)]

    def names(self, symbols: Any) -> list[str]:
        if isinstance(symbols, str):
            return re.findall(r"(?:[^\s,\[({]|[\[({][^\])}]*.)+", symbols)
        return [self.speller.name(symbol) for symbol in listed(symbols)]

    def having(self, **keys: Any) -> "Question":
        self.keys |= {key: value for key, value in keys.items() if value is not None}
        return self

    def assuming(self, nonzero: Any) -> "Question":
        entries = [self.speller.text(e) if is_one(e) else self.texts(e) for e in listed(nonzero)]
        return self.having(nonzero=entries or None)

    def _ring(self) -> dict[str, Any]:
        given = {key: value for key, value in self._given.items() if value is not None}
        ring = self.speller.implied | given
        for key in {"variables", "parameters"} & ring.keys():
            ring[key] = self.names(ring[key])
        if "extension" in ring:
            pairs = ring["extension"].items()
            ring["extension"] = {self.speller.name(t): self.speller.text(f) for t, f in pairs}
        if "field" in ring:
            ring["field"] = str(ring["field"])
        if "order" in ring and not isinstance(ring["order"], dict):
            ring["order"] = str(ring["order"])
        # As in SymPy, the other symbols belong to the coefficients. Constants such as pi always do.
        takes_all = "variables" in ring and "parameters" not in given
        others = {n for n, s in self.speller.originals.items() if takes_all or is_constant(s)}
        taken = {
            *ring.get("variables", ()),
            *ring.get("parameters", ()),
            *ring.get("extension", ()),
            *self.keys.get("map", ()),
            self.keys.get("homogenizer"),
            *re.findall(r"\[\s*(.*?)\s*\]$", ring.get("field", "")),
        }
        ring["parameters"] = [*ring.get("parameters", ()), *sorted(others - taken, key=_naturally)]
        return {key: value for key, value in ring.items() if value or key == "variables"}

    def on_problem(self, work: Callable[[_native.Problem, _native.Call], T]) -> T:
        self.keys |= self._ring()
        text = json.dumps(self.keys, ensure_ascii=False)
        value, self._report = perform(
            lambda call: work(_native.Problem.parse(text, None, call), call),
            self.options,
            self.speller.originals,
        )
        return value

    def on_ideal(self, work: Callable[[_native.Ideal, _native.Call], T]) -> tuple[T, _native.Ideal]:
        """Calls one of the library's functions on the problem's polynomials."""
        return self.on_problem(lambda problem, call: (work(ideal := problem.ideal(), call), ideal))

    def basis(self) -> Basis:
        self._result = self.on_problem(_native.Problem.run)
        return self.basis_of(self._result.ideal())

    def document(self) -> dict[str, Any]:
        self._result, text = self.on_problem(
            lambda problem, call: (result := problem.run(call), result.json(call))
        )
        document: dict[str, Any] = json.loads(text)
        return document

    def answer(self, answer: A, document: dict[str, Any] | None = None) -> A:
        """Gives it the report, the picture, and the task's own keys."""
        if (report := self._report) is not None:
            answer.proved, answer.proof = report.proved, report.proof
            answer.conditions = report.conditions
        if (result := self._result) is not None:
            answer._result = result
            if document and "basis" in document and not isinstance(answer, Basis):
                document["basis"] = self.basis_of(result.ideal())
        for key, value in (document or {}).items():
            if key not in HEADING:
                setattr(answer, key, _native.integer(value) if key == "degree" else value)
        return answer

    def names_in(self, ideal: _native.Ideal) -> Names:
        parts = (ideal.variables(), ideal.parameters(), ideal.roots())
        variables, parameters, roots = map(tuple, parts)
        relations = tuple("".join(f.split()) for f in self.keys.get("extension", {}).values())
        return Names(variables, parameters, roots, self.speller.originals, ideal.field(), relations)

    def polynomials(
        self, values: Iterable[_native.Polynomial], ideal: _native.Ideal
    ) -> list[Polynomial]:
        names = self.names_in(ideal)
        return [Polynomial(value, names) for value in values]

    def basis_of(self, ideal: _native.Ideal) -> Basis:
        order = ideal.order()
        ring = {
            "variables": ideal.variables(),
            "parameters": ideal.parameters(),
            "field": ideal.field(),
            "order": json.loads(order) if order[0] in '{"' else order,
            "extension": self.keys.get("extension", {}),
        }
        return self.answer(
            Basis(self.polynomials(ideal.generators(), ideal), self.names_in(ideal), ring)
        )
