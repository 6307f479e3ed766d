"""How each solver is asked, in its fastest mode, to write an answer to a file."""

import json
import mmap
import re
import shutil
import subprocess
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import Path

from systems import System


@dataclass
class Measurement:
    solver: str
    status: str  # "done", "cut off" or "failed"
    seconds: float
    megabytes: float
    phases: dict[str, float] = field(default_factory=dict)
    agrees: bool | None = None


@dataclass(frozen=True)
class Call:
    """What a solver is given. It leaves its answer in `folder / "answer"`."""

    system: System
    folder: Path
    threads: int

    def write(self, name: str, text: str) -> str:
        (self.folder / name).write_text(text, encoding="utf-8")
        return name

    def write_for_msolve(self) -> str:
        names, body = ",".join(self.system.variables), ",\n".join(self.system.polynomials)
        return self.write("problem.ms", f"{names}\n{self.system.characteristic}\n{body}\n")


Command = Callable[[Call], list[str] | None]


def escalier(program: Path, *extra: str) -> Command:
    def command(call: Call) -> list[str]:
        system = call.system
        problem: dict[str, object] = {
            "variables": system.variables,
            "field": "Z" if system.over_integers else system.characteristic,
            "polynomials": system.polynomials,
        }
        if system.parameters:
            problem["parameters"] = system.parameters
        if system.task == "lex":
            problem["order"] = "lex"
        elif system.task == "eliminate":
            problem |= {"task": "eliminate", "eliminate": system.variables[: system.eliminated]}
        elif system.task == "cofactors":
            problem["cofactors"] = True
        elif system.task in ("syzygies", "decompose", "primary", "milnor"):
            problem["task"] = system.task
        elif system.task != "basis":
            problem |= {"task": "solve", "domain": system.task}
        file = call.write("problem.json", json.dumps(problem))
        options = ["-o", "answer", "-v", "--backend", "cpu"]
        threads = [] if "--threads" in extra else ["--threads", str(call.threads)]
        return [str(program.resolve()), file, *options, *threads, *extra]

    return command


def msolve(call: Call) -> list[str] | None:
    system = call.system
    if system.task not in ("basis", "real") or system.parameters or system.over_integers:
        return None
    file = call.write_for_msolve()
    # Its probabilistic linear algebra is the fast one, but over Q it turns the trace off.
    mode = ["-g", "2", *(["-l", "44"] if system.characteristic > 2**15 else [])]
    if system.task == "real":
        mode = ["-p", "64"]
    return ["msolve", *mode, "-t", str(call.threads), "-f", file, "-o", "answer"]


def grobx(python: Path) -> Command:
    def command(call: Call) -> list[str] | None:
        if call.system.task != "basis" or call.system.parameters or call.system.over_integers:
            return None
        found = f"grobx.groebner(open('{call.write_for_msolve()}').read(), threads={call.threads})"
        return [
            str(python.absolute()),
            "-c",
            f"import grobx; open('answer', 'w').write({found}.basis)",
        ]

    return command


def giac(call: Call) -> list[str] | None:
    system = call.system
    if system.task != "basis" or system.parameters or system.over_integers:
        return None
    modulus = f" % {system.characteristic}" if system.characteristic else ""

    script = (
        f"threads:={call.threads}:;proba_epsilon:=1e-7:;"
        f"G:=gbasis([{','.join(system.polynomials)}]{modulus},[{','.join(system.variables)}],revlex):;"
        'f:=fopen("answer"):;fprint(f,Unquoted,G):;fclose(f):;'
    )
    return ["giac", call.write("problem.giac", script)]


def singular(method: str) -> Command:
    def command(call: Call) -> list[str] | None:
        system = call.system
        order = {"lex": "lp", "milnor": "ds"}.get(system.task, "dp")
        gone = system.variables[: system.eliminated]
        if gone and method == "modStd":
            order = f"(dp({len(gone)}),dp)"
        expression = {
            ("eliminate", "eliminate"): f"interred(eliminate(@i, {'*'.join(gone)}))",
            ("eliminate", "modStd"): f"nselect(modStd(@i, 0), 1..{len(gone)})",
            ("basis", "std"): "std(@i)",
            ("lex", "std"): "std(@i)",
            ("cofactors", "std"): "liftstd(@i, @t)",
            ("syzygies", "std"): "ideal(matrix(syz(@i)))",
            ("decompose", "minAssGTZ"): "sum_of(minAssGTZ(@i))",
            ("primary", "primdecGTZ"): "primes_of(primdecGTZ(@i))",
            ("primary", "primdecSY"): "primes_of(primdecSY(@i))",
            ("milnor", "std"): "vdim(std(jacob(@i[1]))), vdim(std(jacob(@i[1]) + @i))",
            ("lex", "stdfglm"): "stdfglm(@i)",
            ("lex", "modStd"): "modStd(@i, 0)",
        }.get((system.task, method))
        if expression is None:
            return None
        # A library takes longer to load than a small problem does in all.
        libraries = {
            "modStd": f'LIB "modstd.lib"; LIB "elim.lib"; setcores({call.threads});',
            "minAssGTZ": 'LIB "primdec.lib"; proc sum_of(list l) { ideal all;'
            "for (int k = 1; k <= size(l); k++) { all = all, std(l[k]); } return(all); }",
        }.get(method, "")
        if system.task == "primary":
            libraries = (
                'LIB "primdec.lib"; proc primes_of(list l) { ideal all; option(redSB);'
                "for (int k = 1; k <= size(l); k++) { all = all, std(l[k][2]); } return(all); }"
            )
        # Reduced tails would slow these down, and only their invariants are compared.
        options = "" if system.task in ("primary", "milnor") else "option(redSB); option(redTail);"
        if method == "stdfglm":  # In positive dimension it only complains.
            expression += "; if (vdim(@g) < 0) { quit; }"
        base = "integer" if system.over_integers else str(system.characteristic)
        names = ",".join(system.variables)
        ring = f"({','.join([base, *system.parameters])})" if system.parameters else base
        flatten = (
            "for (int @n = 1; @n <= ncols(@g); @n++) { @g[@n] = cleardenom(@g[@n]); }"
            f"ring @flat = {base}, ({names},{','.join(system.parameters)}), dp; short = 0;"
            "ideal @g = imap(@r, @g);"
        )
        script = (
            f"{libraries} {options} ring @r = {ring}, ({names}), {order};"
            f"short = 0; matrix @t; ideal @i = {','.join(system.polynomials)};"
            f"ideal @g = {expression}; {flatten if system.parameters else ''}"
            'link @f = ":w answer"; write(@f, "# basis"); for (int @k = 1; @k <= ncols(@g); @k++)'
            "{ if (@g[@k] != 0) { write(@f, @g[@k]); } }"
            'write(@f, "# Cofactors", @t); close(@f); quit;'
        )
        return ["Singular", "-q", call.write("problem.sing", script)]

    return command


def installed_peers(python: Path) -> dict[str, Command]:
    methods = ("std", "stdfglm", "modStd", "eliminate", "minAssGTZ", "primdecGTZ", "primdecSY")
    peers = {"msolve": msolve, "giac": giac} | {f"Singular {m}": singular(m) for m in methods}
    peers = {name: command for name, command in peers.items() if shutil.which(name.split()[0])}
    if subprocess.run([python, "-c", "import grobx"], capture_output=True).returncode == 0:
        peers["grobx"] = grobx(python)
    return peers


def warm_memory(megabytes: int = 600) -> None:
    """A virtual machine may hand its free memory back to its host, and a page then costs fifty
    times as much when it is first touched. So touch it just before a run."""
    with mmap.mmap(-1, megabytes << 20, flags=mmap.MAP_PRIVATE) as memory:
        memory.madvise(mmap.MADV_HUGEPAGE)
        memory[:: mmap.PAGESIZE] = bytes(len(memory) // mmap.PAGESIZE)


def measure(solver: str, command: list[str], folder: Path, limit: float) -> Measurement:
    """Times the whole process. GNU time gives the memory, which a child of Python would inherit."""
    (folder / "answer").unlink(missing_ok=True)
    warm_memory()
    start = time.perf_counter()
    run = subprocess.run(
        ["time", "-f", "%M", "-o", "memory", "timeout", "-k", "1", str(limit), *command],
        cwd=folder,
        stdin=subprocess.DEVNULL,
        capture_output=True,
        text=True,
        errors="replace",
    )
    seconds = time.perf_counter() - start
    done = run.returncode == 0 and (folder / "answer").exists()
    status = "done" if done else "cut off" if seconds >= limit else "failed"
    megabytes = int((folder / "memory").read_text().split()[-1]) / 1024
    summary = "".join(re.findall(r"^Seconds by phase: (.*)$", run.stderr, re.MULTILINE))
    phases = {name: float(value) for name, value in re.findall(r"(\w+) ([\d.]+)", summary)}
    if phases:
        phases["input_and_output"] = max(0, round(seconds - sum(phases.values()), 3))
    return Measurement(solver, status, round(seconds, 3), round(megabytes), phases)
