import pickle
import subprocess
import sys
from fractions import Fraction
from pathlib import Path

import escalier
import flint
import numpy
import pytest
import sympy
from sympy.abc import a, t, x, y, z

CUBIC = [x**2 - y, x * y - z]


def same(found, expected):
    return [sympy.expand(f - g) for f, g in zip(found, expected, strict=True)] == [0] * len(found)


def test_text_sympy_and_flint_give_one_basis():
    u, v = flint.fmpq_mpoly_ctx.get(("x", "y"), "lex").gens()
    inputs = [
        ["x^2 - y/2", "x*y = 1"],
        [x**2 - y / 2, sympy.Eq(x * y, 1)],
        [sympy.Poly(x**2 - y / 2, x, y), sympy.Poly(x * y - 1, x, y)],
        [u**2 - v / 2, u * v - 1],
    ]
    for polynomials in inputs:
        basis = escalier.groebner(polynomials, order="lex")
        assert basis.to_sympy() == [y**3 - 2, x - y**2 / 2]
    assert basis[1].terms() == [((1, 0), 1), ((0, 2), Fraction(-1, 2))]
    assert basis[1].to_flint(u.context()) == u - v**2 / 2
    assert not basis.proved and escalier.groebner(inputs[0], prove=True).proved


def test_a_ring_comes_along_with_its_polynomials():
    u, v = flint.nmod_mpoly_ctx.get(("v", "u"), modulus=7, ordering="degrevlex").gens()
    basis = escalier.groebner([2 * u - 1, v**2 - u])
    assert [str(f) for f in basis] == ["v + 3", "u^2 + 3"]
    assert escalier.member(basis, ["7", "1"]) == [True, False]
    assert str(escalier.groebner(sympy.Poly(2 * x - 1, x, modulus=7))[0]) == "x + 3"


def test_symbols_come_back_as_they_were_given():
    odd, twin, unit = sympy.Symbol("a b'"), sympy.Symbol("x", positive=True), sympy.Symbol("I")
    basis = escalier.groebner([odd - x, twin - 2, unit**2 + 2], [odd, twin, x, unit], order="lex")
    assert basis.to_sympy() == [unit**2 + 2, twin - 2, odd - x]


def test_parameters_and_roots_are_rebuilt_without_evaluation():
    basis = escalier.groebner([(a + 1) * x - a**2 / 3], [x])
    assert same(basis.to_sympy(), [3 * (a + 1) * x - a**2]) and basis.conditions == ["a + 1"]
    value = sympy.I / sympy.sqrt(2) - sympy.sqrt(6)
    assert same(escalier.groebner([x - value]).to_sympy(), [x - value])
    assert escalier.groebner([t * x - 1], [x], field=2, extension={t: t**2 + t + 1}).to_sympy() == [
        x + t + 1
    ]
    assert (
        sympy.cancel(
            escalier.reduce([(a - 1) * x - 2], x**2, variables=[x])[0].to_sympy() - 4 / (a - 1) ** 2
        )
        == 0
    )


def test_long_integers_cross_both_ways():
    large = 7**20_000
    assert escalier.groebner([3 * x - large])[0].terms()[1][1] == Fraction(-large, 3)
    assert escalier.solve([x + large])[0][x].exact == -large


def test_points():
    points = escalier.solve([x**2 + y**2 - 25, x * y - 12, x > 0])
    assert [(complex(p[x]), p["y"].exact) for p in points] == [(3, 4), (4, 3)]
    assert points.to_numpy().tolist() == [[3, 4], [4, 3]] and points.degree == 4
    assert sorted(escalier.solve("x^2 + 4").to_numpy()[:, 0].imag) == [-2, 2]
    assert escalier.solve("x^2 - 2", field=7).to_numpy().tolist() == [[3], [4]]
    assert escalier.solve(1 / x - 2)[0][x].exact == Fraction(1, 2)
    assert "<svg" in points.plot()._repr_svg_() and "3 & 4" in points._repr_latex_()


def test_infinitely_many_points_are_not_taken_for_none():
    found = escalier.solve([x * (x - 3), x * (y - 4)], samples=True)
    with pytest.raises(escalier.InputError, match="dimension is 1"):
        list(found)
    assert found.isolated.to_numpy().tolist() == [[3, 4]]
    assert {point[x].exact for point in found.samples} == {0, 3}


def test_the_tasks_about_ideals():
    curve = y**3 - z**2
    assert escalier.eliminate(CUBIC, x).to_sympy() == [curve]
    assert escalier.member(CUBIC, [curve, x]) == [True, False]
    assert escalier.member(x**2, x, radical=True) == [True]
    assert escalier.reduce(CUBIC, x**2 + 1)[0].to_sympy() == y + 1
    factors, missing = escalier.cofactors(CUBIC, [curve, x])
    (quotients, remainder), (relation,) = escalier.divide(CUBIC, x**4)[0], escalier.syzygies(CUBIC)

    def combined(row):
        return sympy.expand(sum(f.to_sympy() * g for f, g in zip(row, CUBIC, strict=True)))

    assert combined(factors) == curve and missing is None
    assert combined(quotients) + remainder.to_sympy() == x**4
    assert any(relation) and combined(relation) == 0
    assert not escalier.verify(CUBIC) and escalier.verify(escalier.groebner(CUBIC))
    assert escalier.equal([x, y], [x + y, x - y]) and not escalier.equal(x, y)
    assert escalier.intersect(x, y).to_sympy() == [x * y]
    assert escalier.quotient(x**2 * y, x).to_sympy() == [x * y]
    assert escalier.saturate(x**2 * y, x).to_sympy() == [y]
    assert escalier.homogenize(x**2 - y, t).to_sympy() == [x**2 - y * t]
    assert escalier.radical(x**2 * y).to_sympy() == [x * y]
    assert [(p.to_sympy(), p.dimension) for p in escalier.decompose([x * y, x * z])] == [
        ([x], 2),
        ([z, y], 1),
    ]
    assert escalier.describe(CUBIC).degree == 3
    assert escalier.run({"task": "describe", "polynomials": ["x^2"]})["dimension"] == 0


def test_the_tasks_about_shapes():
    parabola = escalier.implicitize({x: t, y: t**2})
    assert parabola.to_sympy() == [x**2 - y] and list(parabola.inverse) == ["t"]
    cubic = escalier.toric([[3, 2, 1, 0], [0, 1, 2, 3]], variables="a b c d")
    assert [str(f) for f in cubic] == ["c^2 - b*d", "b*c - a*d", "b^2 - a*c"]
    assert sorted(cubic.moves) == [[-1, 1, 1, -1], [-1, 2, -1, 0], [0, -1, 2, -1]]
    assert escalier.groebner([x / 2 - y / 3], normalize="primitive").to_sympy() == [3 * x - 2 * y]
    assert same(
        escalier.offset(x**2 + y**2 - 9, 1).to_sympy(), [(x**2 + y**2 - 4) * (x**2 + y**2 - 16)]
    )
    assert escalier.singularities(y**2 - x**3).to_numpy().tolist() == [[0, 0]]
    extrema = escalier.optimize(z**2, x**2 + y**2 + z**2 - 1)
    assert (extrema.minimum.exact, extrema.maximum.exact) == (0, 1)
    assert escalier.prove(x * y, y, nonzero=x) == [True]
    refuted = escalier.prove(x * y, y)
    assert refuted == [False] and refuted.counterexamples[0][x].exact == 0


def test_a_plan_gives_each_instances_own_basis():
    plan = pickle.loads(pickle.dumps(escalier.Plan(["x^2 + 2*y + 3", "x*y + 4*x + 5"], field=101)))
    assert plan.coefficients.tolist() == [1, 2, 3, 1, 4, 5]
    rows = numpy.random.default_rng(1).integers(1, 101, (20, 6))
    rows[7, 0] = 0
    bases = plan.apply(rows)
    assert bases.recomputed[7] and not bases.recomputed.all()
    for row, found in zip(rows.tolist(), bases.coefficients, strict=True):
        system = [row[0] * x**2 + row[1] * y + row[2], row[3] * x * y + row[4] * x + row[5]]
        expected = sympy.groebner(system, x, y, modulus=101, order="grevlex").polys[::-1]
        terms = zip(bases.elements, map(tuple, bases.exponents), found, strict=True)
        assert {term for term in terms if term[2]} == {
            (i, m, int(c) % 101) for i, f in enumerate(expected) for m, c in f.terms()
        }
    with pytest.raises(escalier.InputError, match="float64"):
        plan.apply(rows / 2)


def test_a_plans_options_hold_unless_given_again():
    plan = escalier.Plan(["x^2 + 2*y", "x*y + 3"], field=32003, prove=True)
    for own in (plan, pickle.loads(pickle.dumps(plan))):
        assert own.apply([1, 5, 2, 7]).recomputed.all()
        assert not own.apply([1, 5, 2, 7], prove=False).recomputed.any()


def test_long_coefficients_come_as_integers():
    (element,) = escalier.basis([3 * x - 7**6000])
    assert element.terms() == [((1,), 1), ((0,), Fraction(-(7**6000), 3))]
    assert [bool(f) for f in escalier.normal_forms([x], [x**2, x + 1])] == [False, True]


def test_results_are_pickled():
    for result in (
        escalier.groebner(CUBIC),
        escalier.solve("x^3 - 2"),
        escalier.decompose(x * y),
        escalier.equal(x, x),
    ):
        copy = pickle.loads(pickle.dumps(result))
        assert copy == result and copy.proved == result.proved
    assert pickle.loads(pickle.dumps(escalier.groebner(x**2 - y))).to_sympy() == [x**2 - y]


def test_latex():
    assert escalier.groebner("2*x1^12 - y")[0]._repr_latex_() == r"$x_{1}^{12} - \frac{1}{2} y$"


def test_errors_are_exceptions_and_text_is_not_run(tmp_path):
    with pytest.raises(ValueError, match="polynomials"):
        escalier.groebner([f"open('{tmp_path}/ran', 'w')"])
    assert not list(tmp_path.iterdir())
    with pytest.raises(escalier.InputError, match="sin"):
        escalier.groebner([sympy.sin(x)])
    with pytest.raises(TypeError, match="oder"):
        escalier.groebner(["x"], oder="lex")


def test_the_package_carries_the_commands():
    command = [Path(sys.executable).parent / "escalier", "-"]
    assert "x - 2" in subprocess.check_output(command, input="2*x = 4", text=True)
    assert "Escalier" in subprocess.check_output([f"{command[0]}-msolve", "-h"], text=True)


def test_polynomials_are_equal_by_their_terms_and_their_numbers():
    def only(text, **ring):
        return escalier.groebner([text], **ring)[0]

    assert only("x + 1", field=7) != only("x + 1")
    orders = [only("x + y^2", order="lex"), only("x + y^2"), only("x + y^2", variables="z y x")]
    assert len({*orders, pickle.loads(pickle.dumps(orders[0]))}) == 1
    assert only("x + t", extension={"t": "t^2 - 2"}) != only("x + t", extension={"t": "t^2 - 3"})


def test_constants_of_sympy_are_parameters_or_roots_or_come_with_advice():
    for constant in (sympy.pi, sympy.E**2, sympy.GoldenRatio):
        basis = escalier.groebner([x - constant * y, y - 2])
        assert basis.variables == ("x", "y")
        assert sympy.simplify(basis[1].to_sympy() - (x - 2 * constant)) == 0
    with pytest.raises(escalier.InputError, match="minimal_polynomial"):
        escalier.groebner([x - sympy.cbrt(2)])
    with pytest.raises(escalier.InputError, match="parameters="):
        escalier.groebner([x - sympy.log(2)])


def test_a_constant_in_text_is_named_but_a_symbol_is_not(recwarn):
    escalier.groebner([x - sympy.Symbol("E")])
    assert not recwarn
    with pytest.warns(UserWarning, match="read as a variable"):
        escalier.reduce(["x - E"], ["x"])


def test_an_ideal_of_a_script_is_picked_by_name():
    script = "ring r = 0, x, dp; ideal i = x2; ideal j = x3;"
    assert escalier.run(script, ideal="i")["basis"] == ["x^2"]


def test_primary_components_come_with_their_primes():
    line, point = escalier.primary([x**2, x * y])
    assert line.to_sympy() == [x] and not line.embedded and line.dimension == 1
    assert point.prime.to_sympy() == [y, x] and point.embedded
    assert escalier.equal(escalier.intersect(line, point), [x**2, x * y])


def test_local_orders_and_milnor_numbers():
    assert escalier.member([x - x**2], [x], order="negdegrevlex") == [True]
    basis = escalier.groebner([x - x**2, y**2 * (1 + x)], order="ds")
    assert escalier.describe(basis).degree == 2
    cusp = (y - 2) ** 2 - (x - sympy.Rational(1, 2)) ** 3
    for point in ({y: 2, x: Fraction(1, 2)}, [Fraction(1, 2), 2]):
        assert escalier.milnor(cusp, at=point).milnor == 2
    assert escalier.milnor(x**2 - y**2 * z).tjurina is None


def test_statements_and_extrema_over_the_reals():
    found = escalier.prove([x > 0], [x + 1 / x >= 2, x + 1 / x > 2])
    assert found == [True, False] and found.counterexamples[1][x].exact == 1
    assert escalier.prove([x**2 + y**2], [x], domain="real") == [True]
    ray = escalier.optimize(x, [sympy.Eq(x * y, 1), x >= 1])
    assert (ray.minimum.exact, ray.has_minimum) == (1, True)
    assert (ray.maximum, ray.has_maximum) == (None, False)


def test_coefficients_may_be_polynomials():
    basis = escalier.groebner([t * x - 1, t**2 * x], [x], field="Q[t]")
    assert basis.to_sympy() == [1]
