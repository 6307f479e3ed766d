#!/usr/bin/env python3
"""Compares the answers to seeded random problems with Singular's, which is also the judge."""

import argparse
import json
import random
import subprocess
import sys
from collections import Counter
from dataclasses import dataclass, field
from pathlib import Path

VARIABLES = ["x", "y", "z"]


@dataclass(frozen=True)
class Kind:
    ring: str  # Singular's coefficients
    keys: dict[str, object] = field(default_factory=dict)
    constants: tuple[str, ...] = ("1",)
    preamble: str = ""


def extension(characteristic: int, polynomial: str) -> Kind:
    keys: dict[str, object] = {"field": characteristic, "extension": {"t": polynomial}}
    return Kind(f"({characteristic},t)", keys, ("t", "t^2"), f"minpoly = {polynomial};")


KINDS = {
    "GF(2)": Kind("2", {"field": 2}),
    "GF(2^8)": extension(2, "t^8+t^4+t^3+t+1"),
    "GF(32003^2)": extension(32003, "t^2+1"),
    "Q(t)": extension(0, "t^4+1"),
    "Q(a,b,c)": Kind("(0,a,b,c)", {"parameters": [*"abc"]}, (*"abc",)),
    "GF(p)(a,b)": Kind("(536870909,a,b)", {"field": 536870909, "parameters": [*"ab"]}, (*"ab",)),
    "Z": Kind("integer", {"field": "Z"}),
    "Z/360": Kind("(integer,360)", {"field": "Z/360"}),
    "radical": Kind("0", {"task": "radical"}),
    "decompose": Kind("0", {"task": "decompose"}),
    "decompose modulo 3": Kind("3", {"task": "decompose", "field": 3}),
    "primary": Kind("0", {"task": "primary"}),
    "primary modulo 2": Kind("2", {"task": "primary", "field": 2}),
    "local": Kind("0", {"order": "negdegrevlex"}),
    "local modulo 3": Kind("3", {"order": "negdegrevlex", "field": 3}),
    "neglex": Kind("0", {"order": "neglex"}),
}
ORDERS = {"grevlex": "dp", "lex": "lp", "negdegrevlex": "ds", "neglex": "ls"}

# Ours lies in the ideal, and as it stands it reduces their basis to zero.
SAME = """proc same(ideal ours, ideal theirs) {
  attrib(ours, "isSB", 1); theirs = std(theirs);
  return(size(reduce(theirs, ours)) + size(reduce(ours, theirs)) == 0); }
proc matched(list ours, list theirs) { int i, j, found;
  for (i = 1; i <= size(ours); i++) { for (j = 1; j <= size(theirs); j++) {
    found = found + same(ours[i], theirs[j]); } }
  return(found == size(ours) && found == size(theirs)); }"""
# Each component has one associated prime, which is the one given; together they give the ideal.
PRIMARY = """proc primes_of(ideal i) { list all = primdecSY(i); int k;
  for (k = 1; k <= size(all); k++) { all[k] = all[k][2]; } return(all); }
proc decomposes(list parts, list primes, ideal i) { ideal common = 1; int k;
  for (k = 1; k <= size(parts); k++) { common = intersect(common, parts[k]);
    if (!matched(list(primes[k]), primes_of(parts[k]))) { return(0); } }
  return(same(std(common), i) && matched(primes, primes_of(i))); }"""


def polynomial(dice: random.Random, kind: Kind, names: list[str], terms: int = 3) -> str:
    def term() -> str:
        factors = [dice.choice(["1", *kind.constants]), *dice.choices([*names, "1"], k=2)]
        return f"{dice.choice([-5, -3, -2, -1, 1, 2, 3, 4]):+d}*" + "*".join(factors)

    return "".join(term() for _ in range(terms)).lstrip("+")


def germ(dice: random.Random, name: str) -> str:
    monomials = ["*".join(dice.choices(VARIABLES, k=dice.randint(1, 4))) for _ in range(3)]
    power = f"{name}^{dice.randint(2, 5)}"
    return power + "".join(f"{dice.randint(-3, 3):+d}*{monomial}" for monomial in monomials)


def system(dice: random.Random, kind: Kind) -> list[str]:
    if "order" in kind.keys:
        return [germ(dice, name) for name in VARIABLES[: dice.choice([2, 3, 3])]]
    if "task" not in kind.keys:
        return [polynomial(dice, kind, VARIABLES) for _ in range(dice.randint(2, 3))]
    products = ["1"]
    for _ in range(dice.randint(2, 3)):  # Graphs over the other variables, or over some roots.
        names, bound = dice.sample(VARIABLES, 3), dice.randint(1, 3)
        piece = [
            f"{v}-({polynomial(dice, kind, names[min(bound, 2) :], 2)})" for v in names[:bound]
        ]
        products = [f"{f}*({g})^{dice.choice([1, 1, 1, 2])}" for f in products for g in piece]
    return products


def compare(program: Path, kind: Kind, seed: int) -> str:
    dice = random.Random(seed)
    polynomials = system(dice, kind)
    order = str(kind.keys.get("order", "lex" if seed % 3 == 0 else "grevlex"))
    order = "grevlex" if "task" in kind.keys else order
    problem = {"variables": VARIABLES, "polynomials": polynomials, "order": order, **kind.keys}
    command = [str(program), "-", "--format", "json", "--threads", "1", "--time-limit", "5"]
    run = subprocess.run(command, input=json.dumps(problem), capture_output=True, text=True)
    if run.returncode != 0:
        print(json.dumps(problem), run.stderr, file=sys.stderr)
        return "Escalier gave no answer"
    result = json.loads(run.stdout)

    def ideals(key: str) -> str:
        bases = [part[key] for part in result.get("components", [result])] or [["1"]]
        return f"list({','.join('ideal(' + (','.join(basis) or '0') + ')' for basis in bases)})"

    task = str(kind.keys.get("task"))
    expected = {"radical": "list(radical(i))", "decompose": "minAssGTZ(i)"}.get(task, "list(i)")
    verdict = f"matched({ideals('basis')}, {expected})"
    if task == "primary":
        verdict = f"decomposes({ideals('basis')}, {ideals('prime')}, i)"
    library = 'LIB "primdec.lib";' if "task" in kind.keys else ""
    script = (
        f"{library} {SAME} {PRIMARY} ring r = {kind.ring}, (x,y,z), {ORDERS[order]};"
        f"{kind.preamble} ideal i = {','.join(polynomials)}; {verdict}; quit;"
    )
    try:
        judged = subprocess.run(
            ["Singular", "-q"], input=script, capture_output=True, text=True, timeout=3
        )
    except subprocess.TimeoutExpired:
        return "Singular was cut off"
    if judged.stdout.split()[-1:] != ["1"]:
        print(json.dumps(problem), judged.stdout, file=sys.stderr)
        return "differ"
    return "agree"


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kinds", nargs="*", default=list(KINDS), help=", ".join(KINDS))
    parser.add_argument("--count", type=int, default=300)
    parser.add_argument(
        "--program", type=Path, default=Path(__file__).parents[1] / "build/escalier"
    )
    arguments = parser.parse_args()
    differ = 0
    for name in arguments.kinds:
        tally = Counter(compare(arguments.program, KINDS[name], i) for i in range(arguments.count))
        print(f"{name}: {dict(tally)}", flush=True)
        differ += tally["differ"]
    return int(differ > 0)


if __name__ == "__main__":
    sys.exit(main())
