import pickle

import escalier
import numpy
import pytest


def test_doubles_come_as_arrays_with_flags_and_survive_a_pickle(tmp_path):
    family = escalier.Family(["x^2 + y^2 - r", "y - m*x"], variables=["x", "y"], parameters="m r")
    family = pickle.loads(pickle.dumps(family))
    values = [[0.75, 25], [1, -2], [numpy.nan, 1]]
    points = family.solve(values)
    assert (family.degree, points.shape, points.dtype) == (2, (3, 2, 2), complex)
    assert numpy.allclose(abs(points[:2]), [[[4, 3]], [[1, 1]]])
    found = family.approximate(values, real=True, threads=1)
    assert numpy.allclose(sorted(found.points[0, :, 0]), [-4, 4])
    assert numpy.isnan(found.points[1:]).all() and (found.residuals[0] < 1e-15).all()
    assert list(found.degenerate) == [False, False, True]
    assert family.solve([]).shape == (0, 2, 2)
    family.write_cpp(tmp_path / "line.hpp")
    assert "namespace line {" in (tmp_path / "line.hpp").read_text()
    for wrong in ([[1, 2, 3]], [[1, 2], [3]], [[1j, 2]]):
        with pytest.raises(escalier.InputError):
            family.solve(wrong)


@pytest.mark.parametrize("prime", [11, 2**255 - 19])
def test_a_prime_of_any_size_gives_bases_points_and_syzygies(prime):
    family = escalier.Family(["x^2 - a^2", "y - b*x"], "x y", parameters="a b", field=prime)
    assert sorted(family.solve([[2, -1]])[0]) == [(2, prime - 2), (prime - 2, 2)]
    bases = family.bases(numpy.array([[2, 3], [2, 0]]))
    assert list(bases[1]) == list(escalier.groebner(["x^2 - 4", "y"], "x y", field=prime))
    assert [basis.recomputed for basis in bases] == [False, True]
    ((f, g),) = family.syzygies([[2, 3]])[0]
    assert escalier.member(["0"], [f"({f})*(x^2 - 4) + ({g})*(y - 3*x)"], field=prime) == [True]
    with pytest.raises(escalier.InputError):
        family.bases([[0.5, 1]])
