"""Gröbner bases and polynomial systems.

>>> import escalier
>>> [str(f) for f in escalier.groebner(["x^2 - y", "x*y - 1"], order="lex")]
['y^3 - 1', 'x - y^2']
"""

from . import _native
from ._calls import Progress
from ._family import Approximations, Family
from ._ideals import (
    cofactors,
    decompose,
    describe,
    divide,
    eliminate,
    equal,
    groebner,
    homogenize,
    intersect,
    member,
    primary,
    quotient,
    radical,
    reduce,
    run,
    saturate,
    syzygies,
    verify,
)
from ._modules import Resolution, Submodule, minimize, resolve
from ._native import BackendError, CheckError, Error, InputError, LimitError
from ._plan import Plan
from ._points import Coordinate, Point, Solutions
from ._polynomials import Basis, Polynomial
from ._results import Answer, Answers
from ._shapes import implicitize, milnor, offset, optimize, prove, singularities, solve, toric

# The names that these tasks have in a problem file and in C++.
basis = groebner_basis = groebner
members = member
normal_forms = reduce
singular_points = singularities

__version__ = _native.version()
__all__ = [
    "Answer",
    "Answers",
    "Approximations",
    "BackendError",
    "Basis",
    "CheckError",
    "Coordinate",
    "Error",
    "Family",
    "InputError",
    "LimitError",
    "Plan",
    "Point",
    "Polynomial",
    "Progress",
    "Resolution",
    "Solutions",
    "Submodule",
    "basis",
    "cofactors",
    "decompose",
    "describe",
    "divide",
    "eliminate",
    "equal",
    "groebner",
    "groebner_basis",
    "homogenize",
    "implicitize",
    "intersect",
    "member",
    "members",
    "milnor",
    "minimize",
    "normal_forms",
    "offset",
    "optimize",
    "primary",
    "prove",
    "quotient",
    "radical",
    "reduce",
    "resolve",
    "run",
    "saturate",
    "singular_points",
    "singularities",
    "solve",
    "syzygies",
    "toric",
    "verify",
]

# Pickles and tracebacks name the public place, so that the private ones may change.
for _name in __all__:
    globals()[_name].__module__ = __name__
