#!/usr/bin/env python3
"""Solves families in doubles on one thread, and prints how fast and how well, beside PoseLib."""

import argparse
import importlib
import re
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import escalier
import numpy as np
from figures import markdown
from planted import FAMILIES, random_rotation
from report import svg, text

COLOURS = [
    "#0072b2",
    "#e69f00",
    "#009e73",
    "#cc79a7",
    "#56b4e9",
    "#d55e00",
    "#000000",
    "#999999",
    "#882255",
]


def timed(work: Callable[[], Any]) -> tuple[Any, float]:
    start = time.perf_counter()
    return work(), time.perf_counter() - start


def errors_of(points: Any, planted: Any) -> Any:
    """Of the nearest solution of each instance, relative to the planted one's length."""
    distances = np.linalg.norm(points - planted[:, None], axis=2)
    return np.nan_to_num(distances, nan=np.inf).min(axis=1) / np.linalg.norm(planted, axis=1)


def poselib_microseconds(count: int) -> float:
    poselib, dice, views = importlib.import_module("poselib"), np.random.default_rng(0), []
    for _ in range(count):
        scene = dice.normal(size=(5, 3))
        pair = (scene, scene @ random_rotation(dice).T + dice.normal(size=3))
        views.append([view / np.linalg.norm(view, axis=1)[:, None] for view in pair])
    return 1e6 * timed(lambda: [poselib.essential_matrix_5pt(a, b) for a, b in views])[1] / count


def plot(errors: dict[str, Any]) -> str:
    """The share of instances whose error is below each power of ten."""

    def x(exponent: float) -> float:
        return 60 + 40 * (exponent + 17)

    parts = [text(10, 18, "Instances whose planted solution is found to this relative error")]
    parts += [text(x(e), 305, f"1e{e}", "middle") for e in range(-16, -4, 2)]
    for share in range(0, 101, 25):
        parts += [text(52, 289 - 250 * share // 100, f"{share}%", "end")]
        parts += [f'<path d="M60 {285 - 2.5 * share}H540" stroke="#ddd"/>']
    for index, (name, own) in enumerate(errors.items()):
        curve = [(x(e), 285 - 250 * np.mean(own <= 10**e)) for e in np.linspace(-17, -5, 61)]
        lines = "M" + " ".join(f"{a:.0f},{b:.1f}" for a, b in curve) + f"M560 {46 + 20 * index}h20"
        parts += [f'<path d="{lines}" fill="none" stroke-width="2" stroke="{COLOURS[index]}"/>']
        parts += [text(586, 50 + 20 * index, name)]
    return svg(320, parts)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--only", default="", metavar="REGEX")
    parser.add_argument("--instances", type=int, default=10_000)
    parser.add_argument("--plot", type=Path, metavar="FILE.svg")
    arguments = parser.parse_args()
    rows = [["family", "solutions", "learning", "real", "found", "complex", "found", "all found"]]
    errors: dict[str, Any] = {}
    for name in filter(re.compile(arguments.only).search, FAMILIES):
        given, dice = FAMILIES[name](), np.random.default_rng(1)
        count = arguments.instances
        values, planted = map(
            np.array, zip(*(given.instance(dice) for _ in range(count)), strict=True)
        )
        start = time.perf_counter()
        family = escalier.Family(
            given.polynomials,
            given.variables,
            parameters=given.parameters,
            relations=given.relations,
            threads=1,
        )
        rows.append([name, str(family.degree), f"{time.perf_counter() - start:.2f} s"])
        for real in (True, False):
            start = time.perf_counter()
            found = family.approximate(values, real)
            microseconds = 1e6 * (time.perf_counter() - start) / count
            own = errors_of(found.points, planted)
            errors.setdefault(name, own)
            rows[-1] += [f"{float(f'{microseconds:.2g}'):,g} µs", f"{np.mean(own < 1e-6):.2%}"]
        rows[-1].append(f"{np.mean(~found.incomplete & ~found.degenerate):.2%}")
    print(markdown(rows))
    rival = poselib_microseconds(10_000)
    print(f"\nPoseLib's `essential_matrix_5pt`, called from Python, takes {rival:.1f} µs.")
    if arguments.plot:
        arguments.plot.write_text(plot(errors))


if __name__ == "__main__":
    main()
