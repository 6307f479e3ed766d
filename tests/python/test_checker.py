"""The checker refuses every damage to a certificate, and survives any input."""

import copy
import importlib.machinery
import json
import os
import random
import subprocess
import sys
import types
from importlib import resources
from pathlib import Path

import escalier
import pytest

checker = types.ModuleType("checker")
importlib.machinery.SourceFileLoader(
    "checker", str(resources.files("escalier") / "bin" / "escalier-check")
).exec_module(checker)

CURVE = ["x^2 - y*z/3", "x*y - z^2 + x", "y^3 - 2*z"]
PROBLEMS = {
    "member": {"polynomials": ["x^2 - y", "x*y - z"], "targets": ["y^3 - z^2", "x*z - y^2"]},
    "prove": {
        "polynomials": ["a*x^2", "b*x - a*x^2"],
        "targets": ["x"],
        "nonzero": [["a", "b"], "c"],
        "field": 7,
    },
    "equal": {"polynomials": ["x + y", "x - y^2"], "other": ["x + y", "y^2 + y"]},
    "basis": {"polynomials": CURVE, "order": {"weights": [2, 1, 3]}},
    "basis over Z": {"polynomials": ["6*x^2 - y", "10*x*y - 4"], "field": "Z"},
}


def certified(name):
    problem = dict(PROBLEMS[name])
    task = name.split()[0]
    lists = [problem.pop(key) for key in ("polynomials", "targets", "other") if key in problem]
    text = getattr(escalier, task)(*lists, **problem).certificate()
    return {"task": task, **PROBLEMS[name]}, json.loads(text)


def is_accepted(certificate, problem):
    try:
        return checker.check(certificate, problem) == []
    except checker.Refused:
        return False


def places(value, path=()):
    items = (
        value.items()
        if isinstance(value, dict)
        else enumerate(value)
        if isinstance(value, list)
        else ()
    )
    for key, inner in items:
        yield (*path, key), inner
        yield from places(inner, (*path, key))


def changed(document, path, *replacement):
    """Without a replacement, the part is dropped."""
    document = parent = copy.deepcopy(document)
    for key in path[:-1]:
        parent = parent[key]
    if replacement:
        parent[path[-1]] = replacement[0]
    else:
        del parent[path[-1]]
    return document


@pytest.mark.parametrize("name", PROBLEMS)
def test_each_part_matters(name):
    problem, certificate = certified(name)
    assert is_accepted(certificate, problem)
    for path, value in places(certificate):
        if isinstance(value, int | str):
            wrong = value + 1 if isinstance(value, int) else value + " + 1"
            assert not is_accepted(changed(certificate, path, wrong), problem), path
        if isinstance(path[-1], int):
            assert not is_accepted(changed(certificate, path), problem), path


def test_a_basis_is_more_than_two_inclusions():
    def verdict(polynomials, pairs, **keys):
        lines = {"steps": [], "claims": [{"target": k, "line": k} for k in range(len(polynomials))]}
        certificate = {
            "task": "basis",
            "variables": ["x", "y"],
            "polynomials": polynomials,
            "order": "grevlex",
            "basis": polynomials,
            "converse": lines,
            "pairs": pairs,
            **lines,
            **keys,
        }
        with pytest.raises(checker.Refused) as refusal:
            checker.check(certificate)
        return str(refusal.value)

    assert "nothing links" in verdict(["x^2 - y", "x*y - 1"], [])
    trivial = [{"pair": [0, 1], "sum": [[0, "y"], [1, "-x"]]}]
    assert "not below the lcm" in verdict(["x^2 - y", "x*y - 1"], trivial)
    assert "nothing links" in verdict(
        ["x*y", "x*z", "y*z - 1"], [{"pair": [0, 1], "sum": []}], variables=list("xyz")
    )
    assert "not reduced" in verdict(["y", "x + y"], [])
    assert "not strong" in verdict(["2*x", "3*y"], [], field="Z")
    assert "no well-order" in verdict(["x"], [], order={"weights": [-1, 1]})


def test_only_the_radical_takes_powers_and_only_fields_take_fractions():
    claim = {
        "task": "member",
        "variables": ["x"],
        "polynomials": ["x^2"],
        "targets": ["x"],
        "steps": [],
        "claims": [{"target": 0, "line": 0, "power": 2}],
    }
    assert is_accepted(claim | {"radical": True}, None)
    assert not is_accepted(claim, None)
    assert not is_accepted(claim | {"radical": True}, {"polynomials": ["x^2"], "targets": ["x"]})
    half = claim | {
        "polynomials": ["2*x"],
        "steps": [{"polynomial": "x", "sum": [[0, "1/2"]]}],
        "claims": [{"target": 0, "line": 1}],
    }
    assert is_accepted(half, None)
    assert not is_accepted(half | {"field": "Z"}, None)
    assert not is_accepted(half | {"steps": [{"polynomial": "x", "sum": [[1, "1"]]}]}, None)


@pytest.mark.parametrize(
    "text",
    ["(x + y + 1)^2000000000", "9^2000000000", "(" * 5000 + "x" + ")" * 5000, "x^99999999999"],
)
def test_the_reader_has_limits(text):
    with pytest.raises(checker.Refused, match="limit|exponent"):
        checker.Ring(["x", "y"], "Q").read(text)


def test_fuzzed_certificates_raise_nothing_but_refusals():
    dice = random.Random(0)
    junk = [
        None,
        True,
        -1,
        10**30,
        0.5,
        "",
        "(",
        "1/0",
        "x^",
        "0",
        "²",
        [],
        {},
        [[]],
        [[1, [2]]],
        "GF(1)",
        "GF(x)",
        "1/7",
    ]
    samples = [certified(name) for name in PROBLEMS]
    refused = 0
    rounds = 400 * int(os.environ.get("ESCALIER_TEST_MULTIPLIER", "1"))
    for _ in range(rounds):
        documents = list(dice.choice(samples))
        which = dice.randrange(2)
        path, value = dice.choice(list(places(documents[which])))
        wrong = dice.choice(junk)
        if isinstance(value, str) and dice.random() < 0.6:
            cut = dice.randrange(len(value) + 1)
            wrong = (
                value[:cut]
                + dice.choice("0123456789+-*/^()=. xe\0é")
                + value[cut + dice.randrange(2) :]
            )
        documents[which] = changed(documents[which], path, wrong)
        refused += not is_accepted(documents[1], documents[0])
    assert refused > rounds * 0.8


def test_the_command_names_the_first_step_that_fails(tmp_path):
    problem, certificate = certified("basis")
    for step in certificate["converse"]["steps"][1:]:
        step["polynomial"] += " + 1"
    (tmp_path / "p").write_text(json.dumps(problem))
    (tmp_path / "c").write_text(json.dumps(certificate))
    command = [Path(sys.executable).parent / "escalier-check", tmp_path / "p", tmp_path / "c"]
    run = subprocess.run(command, capture_output=True, text=True)
    assert run.returncode == 1
    line = len(certificate["basis"]) + 1
    assert f"converse: steps[1], which is line {line}: the polynomial is not" in run.stdout
