"""What the tests of the store share: small programs, and ways to look at a database."""
import contextlib
import os
import pathlib
import sqlite3
import subprocess
import tempfile
import unittest
from typing import Any

from support import ROOT, VERIFY, WARRANT

__all__ = ["ROOT", "WARRANT", "SMALL", "MIXED", "StoreCase", "chain"]

SMALL = "A <: Top;\nB <: A;\ncheck B <: A;\n"
MIXED = """A <: Top;
B <: A;
check A -> B
   <: B -> A;
check B -> A <: A -> B;
(lambda Y<:A. lambda y:Y. y) [B];
"""


def chain(length: int) -> str:
    """A program with several steps and terms for each of `length` type variables."""
    bounds = "".join(f"X{i} <: X{i - 1};\n" for i in range(1, length + 1))
    return f"X0 <: Top;\n{bounds}check X{length} <: X0;\n"


class StoreCase(unittest.TestCase):
    """Runs each test in a folder of its own."""

    def setUp(self) -> None:
        scratch = tempfile.TemporaryDirectory(prefix="warrant-")
        self.addCleanup(scratch.cleanup)
        self.folder = pathlib.Path(scratch.name)

    def start(self, *command: object, **options: Any) -> "subprocess.CompletedProcess[str]":
        options.setdefault("cwd", self.folder)
        return subprocess.run([str(word) for word in command], capture_output=True, timeout=120,
                              encoding="utf-8", errors="replace", check=False, **options)

    def warrant(self, *words: object, status: int = 0, **options: Any) -> str:
        """Returns standard output, or standard error if the status should be 2."""
        result = self.start(WARRANT, *words, **options)
        self.assertEqual(result.returncode, status, result.stdout + result.stderr)
        return result.stderr if status == 2 else result.stdout

    def write(self, name: str, text: str) -> None:
        (self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        (self.folder / name).write_text(text, encoding="utf-8")

    def check(self, name: str, text: str, database: str = "w.db", status: int = 0) -> None:
        self.write(name, text)
        self.warrant("check", "--db", database, name, status=status)

    def verify(self, name: str = "w.db") -> None:
        result = self.start(VERIFY, name)
        self.assertEqual(result.returncode, 0, result.stdout + result.stderr)

    def export(self, name: str = "w.db") -> str:
        return self.warrant("export", name)

    def sql(self, statement: str, database: str = "w.db") -> list[Any]:
        with contextlib.closing(sqlite3.connect(self.folder / database)) as connection:
            with connection:
                return connection.execute(statement).fetchall()

    def names(self, database: str = "w.db") -> list[str]:
        return [name for name, in self.sql("SELECT name FROM program ORDER BY id", database)]

    def files(self) -> dict[str, bytes]:
        return {name: (self.folder / name).read_bytes() for name in os.listdir(self.folder)
                if (self.folder / name).is_file()}

    def refused(self, message: str, *words: object) -> None:
        """The command exits with 2 and the message, and changes no file."""
        before = self.files()
        self.assertIn(message, self.warrant(*words, status=2))
        self.assertEqual(self.files(), before)
