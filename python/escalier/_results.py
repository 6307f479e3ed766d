"""What comes with every answer."""

from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any, TypeVar, overload

from . import _native
from ._calls import perform

T = TypeVar("T")


class Picture:
    """SVG, which a notebook shows."""

    def __init__(self, svg: str) -> None:
        self.svg = svg

    def save(self, path: str | Path) -> None:
        Path(path).write_text(self.svg, encoding="utf-8")

    def _repr_svg_(self) -> str:
        return self.svg


class Answer:
    """The further keys of the task's JSON result are its attributes."""

    #: False if the answer rests on random choices.
    proved: bool = False
    proof: Sequence[str] = ()
    #: With parameters: the answer holds where none of these vanishes.
    conditions: Sequence[str] = ()
    _result: _native.Result | None = None

    def __getattr__(self, name: str) -> Any:
        raise AttributeError(f"this result has no {name!r}")

    def plot(self) -> Picture:
        """What `--plot` draws. Raises InputError if there is nothing to draw."""
        if self._result is None:
            raise _native.InputError("this result has no picture; pickling does not keep one")
        return Picture(perform(self._result.svg, {})[0])

    def certificate(self, *, lean: bool = False, **settings: Any) -> str:
        """What `--certificate` writes, as JSON or for Lean 4. The settings are such as limits."""
        if self._result is None:
            raise _native.InputError("this result has no certificate; pickling does not keep one")
        return perform(self._result.lean if lean else self._result.certificate, settings)[0]

    def __getstate__(self) -> dict[str, Any]:
        return {**vars(self), "_result": None}

    def _public(self) -> dict[str, Any]:
        return {key: value for key, value in vars(self).items() if not key.startswith("_")}

    def __repr__(self) -> str:
        return f"Answer({', '.join(f'{key}={value!r}' for key, value in self._public().items())})"


class Verdict(Answer):
    """An answer that is true or false."""

    def __init__(self, holds: bool) -> None:
        self._holds = holds

    def __bool__(self) -> bool:
        return self._holds

    def __eq__(self, other: object) -> bool:
        return isinstance(other, bool | Verdict) and self._holds == bool(other)

    def __repr__(self) -> str:
        return repr(self._holds)


class Answers(Answer, Sequence[T]):
    """An answer that is a list."""

    def __init__(self, items: Iterable[T]) -> None:
        self._items = list(items)

    def _listed(self) -> list[T]:
        return self._items

    @overload
    def __getitem__(self, index: int) -> T: ...
    @overload
    def __getitem__(self, index: slice) -> list[T]: ...
    def __getitem__(self, index: int | slice) -> T | list[T]:
        return self._listed()[index]

    def __iter__(self) -> Iterator[T]:
        return iter(self._listed())

    def __len__(self) -> int:
        return len(self._listed())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | tuple | Answers) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(self._items)
