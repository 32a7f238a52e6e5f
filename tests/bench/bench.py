"""Times whole processes, Warrant's beside Prolog's and Redex's, and prints a Markdown table.

usage: bench.py BUILD [tree|start|verify|scale|large|cores|browser]...
Each time is the best wall-clock time of a few runs. Memory is the peak resident size.
"""

import contextlib
import os
import pathlib
import shutil
import sqlite3
import subprocess
import sys
import tempfile
import time
from typing import Callable, NamedTuple

import workload

HERE = pathlib.Path(__file__).resolve().parent
BUILD = pathlib.Path(sys.argv[1]).resolve()
WARRANT, VERIFY = str(BUILD / "warrant"), str(BUILD / "warrant-verify")
AMPLE_BUDGET = "--budget=2000000000"
MIB = 1 << 20


class Cost(NamedTuple):
    seconds: float
    memory: float  # MiB.

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.memory:.0f} MiB"


def measure(*command: str, runs: int = 3, fresh: str = "") -> Cost:
    """`fresh` is a file to remove before each run."""
    def run(*words: str) -> float:
        if fresh:
            pathlib.Path(fresh).unlink(missing_ok=True)
        started = time.perf_counter()
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL)
        return time.perf_counter() - started

    # A child of this process would report this process's own peak, so GNU time measures memory.
    times = [run("/usr/bin/time", "-f", "%M", "-o", "memory", *command)]
    times += [run(*command) for _ in range(runs - 1)]
    return Cost(min(times), int(pathlib.Path("memory").read_text()) / 1024)


def write(name: str, text: str) -> str:
    pathlib.Path(name).write_text(text + "\n")
    return name


def store(program: str, *options: str, runs: int = 3) -> Cost:
    return measure(WARRANT, "check", "--db=p.db", *options, program, runs=runs, fresh="p.db")


def stored_steps() -> int:
    with contextlib.closing(sqlite3.connect("p.db")) as database:
        return int(database.execute("SELECT sum(steps) FROM programs").fetchone()[0])


def report(work: str, measured: str, target: str, met: bool) -> None:
    print(f"| {work} | {measured} | {target} | {'yes' if met else '**no**'} |", flush=True)


def compare(work: str, ours: Cost, rival: str, theirs: Cost, wanted: float) -> None:
    ratio = theirs.seconds / ours.seconds
    report(work, f"{ours}: {ratio:.1f} times as fast as {rival} ({theirs})",
           f"{wanted} times" if wanted > 1 else "as fast", ratio >= wanted)


def tree() -> None:
    files = {syntax: write("tree." + syntax, workload.tree("100000", syntax))
             for syntax in ("f", "pl", "sexp")}
    shutil.copy(HERE / "fsub.rkt", ".")
    subprocess.run(["raco", "make", "fsub.rkt"], check=True)
    prolog = measure("swipl", "-O", str(HERE / "fsub.pl"), "--", files["pl"], runs=9)
    # With its cache on, Redex does not finish this in five minutes.
    redex = measure("racket", "fsub.rkt", files["sexp"], "tuned-nocache", runs=2)
    unstored = measure(WARRANT, "check", "--no-db", files["f"], runs=9)
    stored = store(files["f"], runs=9)
    compare("`tree 100000`, `--no-db`", unstored, "Prolog", prolog, 5)
    compare("the same", unstored, "tuned Redex", redex, 75)
    compare("`tree 100000`, stored and committed", stored, "Prolog", prolog, 1)
    compare("the same", stored, "tuned Redex", redex, 15)


def start() -> None:
    prolog = measure("swipl", "-g", "halt", runs=50)
    program = write("line.deep", "eval 1 + 2;")
    compare("a one-line program, `--no-db`", measure(WARRANT, "check", "--no-db", program, runs=50),
            "Prolog's start-up", prolog, 5)
    compare("the same, into a new database", store(program, runs=50), "Prolog's start-up", prolog,
            5)


def verify() -> None:
    store(write("p.deep", workload.count("70000")), runs=1)
    subprocess.run([WARRANT, "export", "p.db", "-o", "p.xml"], check=True)
    for kind, rival, baseline in [("db", "a plain scan", [str(BUILD / "scan")]),
                                  ("xml", "xmllint", ["xmllint", "--stream", "--noout"])]:
        ours, theirs = measure(VERIFY, f"p.{kind}", runs=2), measure(*baseline, f"p.{kind}", runs=2)
        ratio = ours.seconds / theirs.seconds
        report(f"verifying {stored_steps():,} steps, from {'SQLite' if kind == 'db' else 'XML'}",
               f"{ours}: {ratio:.1f} times {rival} ({theirs.seconds:.3g} s)", "at most 3 times",
               ratio <= 3)


def scale() -> None:
    for name, small, large, most in [("wide", "10000", "100000", 15),
                                     ("count", "10000", "100000", 15),
                                     ("features", "10 50", "10 500", 15),
                                     ("features", "25 50", "50 50", 5)]:
        sizes = []
        for size in (small, large):
            cost = store(write("p.deep", workload.WORKLOADS[name](*size.split())))
            sizes.append((*cost, os.path.getsize("p.db") / MIB))
        ratios = [after / before for before, after in zip(*sizes)]
        report(f"`{name} {large}` against `{small}`",
               "{:.1f} times the time, {:.1f} the memory, {:.1f} the database ".format(*ratios) +
               "({:.3g} s, {:.0f} MiB, {:.0f} MiB)".format(*sizes[1]), f"at most {most} times",
               max(ratios) <= most)


def large() -> None:
    checked = store(write("p.deep", workload.features("50", "50")))
    verified = measure(VERIFY, "p.db")
    report("`features 50 50`", f"stored in {checked}; verified in {verified}", "10 s and 1 GiB",
           checked.seconds + verified.seconds <= 10 and max(checked[1], verified[1]) <= 1024)
    checked = store(write("p.deep", workload.count("700000")), AMPLE_BUDGET, runs=1)
    verified = measure(VERIFY, "p.db", runs=1)
    report(f"{stored_steps():,} steps of `count`", f"stored in {checked}; verified in {verified}",
           "2 GiB", max(checked.memory, verified.memory) <= 2048)


def cores() -> None:
    files = [write(f"{i}.deep", workload.features("20", str(20 + i % 2))) for i in range(16)]
    for option in ("--no-db", "--db=p.db"):
        one = measure("taskset", "-c", "0", WARRANT, "check", option, *files, fresh="p.db")
        every = measure(WARRANT, "check", option, *files, fresh="p.db")
        ratio = one.seconds / every.seconds
        report(f"16 files in one `check`, {'stored' if 'p.db' in option else '`--no-db`'}",
               f"{every.seconds:.3g} s: {ratio:.1f} times as fast as on one core",
               "uses all cores", ratio > 0.75 * len(os.sched_getaffinity(0)))


def browser() -> None:
    store(write("p.deep", workload.count("7000")), runs=1)
    subprocess.run([WARRANT, "show", "p.db", "--all", "-o", "p.html"], check=True)
    cost = measure("chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
                   "--disable-background-networking", "--disable-component-update",
                   "--disable-sync", "--user-data-dir=profile", "--screenshot=p.png",
                   *(["--no-sandbox"] if os.geteuid() == 0 else []),
                   pathlib.Path("p.html").resolve().as_uri())
    report(f"opening {stored_steps():,} steps in Chromium, from its start to a screenshot",
           f"{cost.seconds:.3g} s", "2 s", cost.seconds <= 2)


def main() -> None:
    parts: list[Callable[[], None]] = [tree, start, verify, scale, large, cores, browser]
    print("| Work | Measured | Target | Met |\n|---|---|---|---|")
    with tempfile.TemporaryDirectory(dir=BUILD) as folder, contextlib.chdir(folder):
        for part in parts:
            if part.__name__ in sys.argv[2:] or not sys.argv[2:]:
                part()


if __name__ == "__main__":
    main()
