import doctest
import multiprocessing
import os
import signal
import subprocess
import sys
import threading
from pathlib import Path

import escalier
import pytest


def cyclic(n):
    sums = [
        "+".join("*".join(f"x{(i + j) % n}" for j in range(k)) for i in range(n))
        for k in range(1, n)
    ]
    return [*sums, "*".join(f"x{i}" for i in range(n)) + "-1"]


ENDLESS = cyclic(13)


def test_another_thread_runs_meanwhile_and_ctrl_c_ends_the_call():
    started = threading.Event()

    def interrupt():
        started.wait()
        os.kill(os.getpid(), signal.SIGINT)

    threading.Thread(target=interrupt).start()
    with pytest.raises(KeyboardInterrupt):
        escalier.groebner(ENDLESS, progress=lambda _: started.set())
    assert len(escalier.groebner(cyclic(5))) == 20


def test_limits_and_callbacks_raise():
    with pytest.raises(escalier.LimitError, match="time"):
        escalier.groebner(ENDLESS, time_limit=0.1)
    with pytest.raises(ZeroDivisionError):
        escalier.groebner(ENDLESS, progress=lambda _: 1 / 0)


def test_a_time_limit_returns_from_inside_flint():
    program = """
import escalier, os
try:
    escalier.decompose(["x^2520 - 1"], time_limit=0.5)
except escalier.LimitError as error:
    print(error, flush=True)
os._exit(0)
"""
    printed = subprocess.check_output([sys.executable, "-c", program], text=True, timeout=60)
    assert "time limit" in printed


def test_the_bar_shows_on_request(capsys):
    with pytest.raises(escalier.LimitError):
        escalier.groebner(ENDLESS, time_limit=1, progress=True)
    assert "degree" in capsys.readouterr().err


def test_the_interpreter_outlives_a_lack_of_memory():
    program = f"""
import escalier, resource
resource.setrlimit(resource.RLIMIT_AS, (600 << 20, 600 << 20))
try:
    escalier.groebner({ENDLESS}, threads=2)
except escalier.LimitError as error:
    print(error, len(escalier.groebner(["x"])))
"""
    assert (
        subprocess.check_output([sys.executable, "-c", program], text=True)
        == "the memory limit was reached 1\n"
    )


def test_a_forked_child_computes():
    expected = escalier.groebner(cyclic(6), threads=2)
    with multiprocessing.get_context("fork").Pool(1) as pool:
        assert pool.apply_async(escalier.groebner, [cyclic(6)], {"threads": 2}).get(60) == expected


def test_sympy_is_not_imported_unasked():
    program = "import escalier, sys; escalier.solve('x - 1'); print('sympy' in sys.modules)"
    assert subprocess.check_output([sys.executable, "-c", program], text=True) == "False\n"


@pytest.mark.parametrize("page", ["README.md", "docs/python.md", "docs/families.md"])
def test_the_manual_is_true(page):
    root = Path(os.environ.get("ESCALIER_DOCS", Path(__file__).parents[2]))
    text = (root / page).read_text().replace("```", "\n")
    test = doctest.DocTestParser().get_doctest(text, {}, page, page, 0)
    assert test.examples and not doctest.DocTestRunner().run(test).failed
