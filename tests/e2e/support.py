"""What the end-to-end tests share: the programs under test, and a scratch folder for each test."""

import contextlib
import json
import os
import pathlib
import re
import sqlite3
import subprocess
import tempfile
import unittest

ROOT = pathlib.Path(__file__).resolve().parents[2]
BUILD = (ROOT / os.environ.get("WARRANT_BUILD", "build")).resolve()
WARRANT = BUILD / "warrant"
VERIFY = BUILD / "warrant-verify"
CORPUS = ROOT / "corpus"
SANITIZED = "sanitize" in BUILD.name
NOT_SANITIZED = "it is for the plain build only"
SANITIZER_STATUS = 86

for _variable in ("ASAN_OPTIONS", "UBSAN_OPTIONS"):
    os.environ.setdefault(_variable, f"exitcode={SANITIZER_STATUS}")


def run(*command, stdin="", **options):
    """Runs a command, and fails the test if it crashes or a sanitizer reports on it."""
    done = subprocess.run([str(word) for word in command], input=stdin, capture_output=True,
                          encoding="utf-8", errors="replace", timeout=900, **options)
    if done.returncode < 0 or done.returncode == SANITIZER_STATUS:
        raise AssertionError(f"{command} crashed with status {done.returncode}:\n{done.stderr}")
    return done


def sql(database, query, *parameters):
    with contextlib.closing(sqlite3.connect(database)) as connection, connection:
        return connection.execute(query, parameters).fetchall()


def calculi():
    return sorted(folder.name for folder in CORPUS.iterdir() if folder.is_dir())


def rules_text(calculus):
    return (ROOT / "schema" / "rules" / f"{calculus}.rules").read_text(encoding="utf-8")


def is_variant(calculus):
    return re.search(r"^unsound ", rules_text(calculus), re.MULTILINE) is not None


def rules_declared_by(calculus):
    """The rules of that very file, without those of the files it extends."""
    return set(re.findall(r"^(?:replace )?rule (\S+)", rules_text(calculus), re.MULTILINE))


def corpus_files(calculus):
    return sorted(path for path in (CORPUS / calculus).rglob("*.*") if path.is_file())


def expectations(path):
    """The `//=>` expectation of each line that has one."""
    lines = enumerate(path.read_text(encoding="utf-8").split("\n"), 1)
    return {number: found[1].strip() for number, line in lines
            if (found := re.search(r"//=> (.*)", line))}


class TestCase(unittest.TestCase):
    """Runs the programs in `self.folder`, which is new for each test."""

    maxDiff = None

    def setUp(self):
        scratch = tempfile.TemporaryDirectory(prefix="warrant-")
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def write(self, name, content):
        path = self.folder / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return path

    def expect(self, done, status):
        if status is not None:
            self.assertEqual(done.returncode, status, (done.stdout + done.stderr)[-3000:])
        return done

    def warrant(self, *words, status=0, stdin="", **options):
        """Asserts the exit status, unless that is None."""
        return self.expect(run(WARRANT, *words, stdin=stdin, cwd=self.folder, **options), status)

    def verify(self, *words, status=0):
        return self.expect(run(VERIFY, *words, cwd=self.folder), status)

    def check(self, name, content, *options):
        """Checks a program into warrant.db, and returns the JSON object of each statement."""
        self.write(name, content)
        done = self.warrant("check", "--json", *options, name, status=None)
        self.assertEqual(done.stderr, "")
        return [json.loads(line) for line in done.stdout.splitlines()]
