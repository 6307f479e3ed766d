#!/usr/bin/env python3
"""Measures every figure of the manual, and writes its tables, its chart and the README's headline.

A table stands between the lines <!-- NAME --> and <!-- end -->. A run that is interrupted goes on
where it stopped, as long as the commit is the same.
"""

import argparse
import json
import re
import shutil
import statistics
import subprocess
import sys
from collections.abc import Callable
from functools import partial
from pathlib import Path

import figures
import shapes
from figures import markdown, output
from report import Row, chart, table, times
from solvers import Measurement

ROOT = Path(__file__).resolve().parent.parent
BUILD = ROOT / "build"
HEADLINE = {
    "classic": "classic systems modulo 65521",
    "rational": "classic systems over Q",
    "applications": "applications modulo 65521",
    "corpus": "public systems over Q",
    "real": "real solutions",
}
#: The arguments of compare.py for each set.
SETS = {
    "classic": ["--peers", "grobx"],
    "word": ["--peers", "grobx"],
    "rational": ["--peers", "grobx", "--also=--normalize primitive"],
    "applications": ["--peers", "grobx"],
    "corpus": ["--peers", "grobx"],
    "wide": ["--peers", "grobx"],
    "widest": ["--peers", "none"],
    "binary": ["--peers", "none"],
    "cliffs": ["--peers", "Singular (std|eliminate)$"],
    "components": ["--peers", "minAssGTZ"],
    "primary": ["--peers", "primdec", "--limit", "20"],
    "milnor": ["--peers", "Singular std$", "--limit", "60"],
    "orders": ["--peers", "stdfglm|modStd|eliminate", "--limit", "10"],
    "proofs": ["--peers", "none", "--also=--prove"],
    "real": ["--peers", "msolve"],
    "complex": ["--peers", "none"],
}


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    for name in ("corpus", "cliffs"):
        parser.add_argument(f"--{name}", required=True, metavar="FOLDER", help="as for compare.py")
    parser.add_argument("--python", default=sys.executable, help="the one that has grobx")
    return parser.parse_args()


def rows_of(name: str, arguments: argparse.Namespace, folder: Path) -> list[Row]:
    results = folder / name / "results.json"
    if not results.exists():
        flags = [f"--{key}={value}" for key, value in vars(arguments).items()]
        command = [str(ROOT / "bench" / "compare.py"), name, *SETS[name], *flags]
        if subprocess.run([sys.executable, *command, "--output", folder / name]).returncode != 0:
            results.unlink(missing_ok=True)
            sys.exit(f"in the set {name}, Escalier failed or an answer differs")
    rows = [
        Row(name, r["system"], Measurement(**r["ours"]), [Measurement(**m) for m in r["others"]])
        for r in json.loads(results.read_text())
    ]
    if SETS[name][1] != "none" and not all(row.rival() for row in rows):
        results.unlink()
        sys.exit(f"the set {name} needs a peer that is missing or has failed: {SETS[name][1]}")
    return rows


def kept(path: Path, measure: Callable[[], str]) -> str:
    if not path.exists():
        path.write_text(measure())
    return path.read_text()


def headline(sets: dict[str, list[Row]]) -> str:
    leads = [[row.ratio() or 0 for row in sets[name]] for name in HEADLINE]
    peers = [rival.solver for name in HEADLINE if (rival := sets[name][0].rival())]
    return markdown(
        [
            ["", *HEADLINE.values()],
            ["peer", *peers],
            ["geometric mean", *(times(statistics.geometric_mean(some)) for some in leads)],
            ["least", *(times(min(some)) for some in leads)],
        ]
    )


def losses(sets: dict[str, list[Row]]) -> str:
    lost = [
        [row.system, name, rival.solver, times(lead)]
        for name, rows in sets.items()
        for row in rows
        if (rival := row.rival()) and (lead := row.ratio()) and lead < 1
    ]
    return markdown([["system", "set", "peer", "lead"], *lost]) if lost else "None in this run."


def primitive(rows: list[Row]) -> str:
    leads = [(row.ratio() or 0) * row.ours.seconds / row.others[-1].seconds for row in rows]
    mean, least = times(statistics.geometric_mean(leads)), times(min(leads))
    return f"With primitive output, as grobx has, the mean lead is {mean} and the least {least}."


def scaling(folder: Path) -> str:
    subprocess.run([sys.executable, ROOT / "bench" / "scaling.py", "--output", folder], check=True)
    return (folder / "table.md").read_text()


def fill(page: Path, blocks: dict[str, str]) -> None:
    def block(marked: re.Match[str]) -> str:
        return f"<!-- {marked[1]} -->\n{blocks[marked[1]].strip()}\n<!-- end -->"

    page.write_text(re.sub(r"<!-- (\w+) -->.*?<!-- end -->", block, page.read_text(), flags=re.S))


def main() -> None:
    arguments = parse_arguments()
    if output("git", "-C", ROOT, "status", "--porcelain", "src", "include", "python"):
        sys.exit("commit the sources first, so that the figures can name their commit")
    subprocess.run(["cmake", "-B", BUILD, "-S", ROOT, "-DESCALIER_TESTS=ON"], check=True)
    benchmarks = ("kernels", "plans", "cancellation", "scaling")
    targets = ["escalier_program", *(f"escalier-{name}" for name in benchmarks)]
    subprocess.run(["cmake", "--build", BUILD, "--parallel", "--target", *targets], check=True)
    folder = BUILD / "benchmark" / output("git", "-C", ROOT, "rev-parse", "HEAD").strip()
    folder.mkdir(parents=True, exist_ok=True)
    drop_in = partial(output, sys.executable, ROOT / "bench" / "drop_in.py", "--limit", "20")
    blocks = {"python": kept(folder / "python.md", drop_in)}
    for figure in (
        figures.machine,
        figures.kernel,
        figures.reading,
        figures.plans,
        figures.cancellation,
        figures.lifting,
        shapes.tables,
        shapes.chains,
        shapes.special,
    ):
        blocks[figure.__name__] = kept(folder / f"{figure.__name__}.md", partial(figure, BUILD))
    sets = {name: rows_of(name, arguments, folder) for name in SETS}
    blocks |= {name: table(rows) for name, rows in sets.items()}
    blocks |= {"headline": headline(sets), "losses": losses(sets)}
    blocks["primitive"] = primitive(sets["rational"])
    blocks["scaling"] = kept(folder / "scaling.md", partial(scaling, folder / "scaling"))
    shutil.copy(folder / "scaling" / "chart.svg", ROOT / "docs" / "scaling.svg")
    fill(ROOT / "README.md", blocks)
    fill(ROOT / "docs" / "performance.md", blocks)
    bases = [row for name in HEADLINE if name != "real" for row in sets[name]]
    (ROOT / "docs" / "performance.svg").write_text(chart(bases))


if __name__ == "__main__":
    main()
