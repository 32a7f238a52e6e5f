"""Runs the commands of docs/tutorial.md, and hunts down each of its nine faults."""

import json
import os
import re
import subprocess

from support import BUILD, ROOT, TestCase, rules_text, sql

TUTORIAL = (ROOT / "docs" / "tutorial.md").read_text(encoding="utf-8")
FAULTS = sorted((ROOT / "docs" / "tutorial").glob("fault*.rules"))


def blocks(language):
    return re.findall(rf"^```{language}\n(.*?)^```$", TUTORIAL, re.MULTILINE | re.DOTALL)


def as_pattern(output):
    """`...` stands for any lines if it is alone on its line, and else for any part of one."""
    return "".join(r"(?:.*\n)*" if line == "..." else ".*".join(
        map(re.escape, line.split("..."))) + r"\n" for line in output.splitlines())


class Tutorial(TestCase):
    def test_commands_print_what_the_page_shows(self):
        for folder in ("corpus", "docs", "schema"):
            (self.folder / folder).symlink_to(ROOT / folder)
        environment = dict(os.environ, PATH=f"{BUILD}{os.pathsep}{os.environ['PATH']}")
        transcripts = re.split(r"^\$ ", "".join(blocks("console")), flags=re.MULTILINE)[1:]
        self.assertGreater(len(transcripts), 10)
        for transcript in transcripts:
            command, expected = transcript.split("\n", 1)
            done = subprocess.run(["sh", "-c", command], cwd=self.folder, env=environment,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT,
                                  encoding="utf-8", check=False)
            status = f"[exit status {done.returncode}]\n" if done.returncode else ""
            self.assertRegex(done.stdout + status, rf"\A{as_pattern(expected)}\Z", command)

    def test_excerpts_are_from_the_rules(self):
        self.assertGreater(len(blocks("rules")), 5)
        for excerpt in blocks("rules"):
            self.assertIn(excerpt, rules_text("stlc"))

    def test_each_fault_is_found_from_the_rules_alone_and_shrunk(self):
        self.assertEqual(len(FAULTS), 9)
        for fault in FAULTS:
            with self.subTest(fault.name):
                database = f"{fault.stem}.db"
                found = json.loads(self.warrant(
                    "audit", "--rules", fault, "--random", "20000", "--no-corpus", "--no-baseline",
                    "--json", "--db", database, status=1).stdout)
                (name,) = found["counterexamples"]
                statement = (self.folder / name).read_text(encoding="utf-8").splitlines()[1]
                self.assertLessEqual(len(re.findall(r"app\(|lam\(", statement)), 4, statement)
                self.warrant("audit", "--no-db", "--rules", fault, name, status=1)
                self.warrant("audit", "--no-db", "--calculus", "stlc", name)
                self.warrant("audit", "--rules", fault, database)
                self.assertEqual(sql(self.folder / database,
                                     "SELECT verdict FROM claims WHERE kind = 'given'"),
                                 [("accepted",)])
