"""warrant audit --random, --shard and --mutate."""

import json
import os
import pty
import shutil
import subprocess

from support import CORPUS, ROOT, WARRANT, TestCase, calculi, is_variant, rules_text, run, sql

FAULT = ROOT / "docs" / "tutorial" / "fault5-tail.rules"


class Random(TestCase):
    def audit(self, *options, status=0):
        return json.loads(self.warrant("audit", "--json", *options, status=status).stdout)

    def test_every_calculus_gets_programs_that_run(self):
        for calculus in calculi():
            if is_variant(calculus):
                continue
            with self.subTest(calculus):
                found = self.audit("--calculus", calculus, "--random", "250", "--sample", "50",
                                   "--keep-going", "--db", f"{calculus}.db", status=None)
                self.assertEqual((found["programs"], found["stuck"]), (250, 0))
                self.assertGreater(found["steps"], 150)
                self.warrant("audit", f"{calculus}.db")

    def test_result_depends_on_the_seed_and_not_on_the_cores(self):
        def stored(name, *options):
            found = self.audit("--calculus", "stlc", "--random", "1500", "--sample", "100",
                               "--db", name, *options)
            return found, sql(self.folder / name, "SELECT source FROM programs ORDER BY id")
        one = stored("one.db", "--jobs", "1")
        self.assertEqual(len(one[1]), 15)
        self.assertEqual(one, stored("three.db", "--jobs", "3"))
        self.assertNotEqual(one[1], stored("other.db", "--seed", "2")[1])

    def test_rules_never_reached_are_named(self):
        self.write("more.rules", "calculus more version 1\nextends stlc version 1\n"
                   "rule T-Never\n  n < n\n  ---\n  _Γ ⊢ num(n) : list\n")
        found = self.audit("--rules", "more.rules", "--random", "2000", "--no-db")
        self.assertEqual(found["never_reached"], ["T-Never"])

    def test_it_stops_at_the_first_counterexample_unless_told(self):
        first = self.audit("--rules", FAULT, "--random", "1000", status=1)
        self.assertLess(first["programs"], 1000)
        self.assertEqual(first["stuck"] + first["unpreserved"], 1)
        whole = self.audit("--rules", FAULT, "--random", "1000", "--keep-going", status=1)
        self.assertEqual(whole["programs"], 1000)
        self.assertEqual(whole["counterexamples"][0], first["counterexamples"][0])
        self.assertGreater(len(whole["counterexamples"]), 1)

    def test_the_flaw_of_printed_deep_is_found(self):
        # `make audit` finds it from the corpus. To save time, this starts from one sound program.
        self.write("near.deep", "check mu x { a = 1; b = x.a + 1; } & mu x { a = 0 + 1; };")
        self.warrant("audit", "--no-db", "--calculus", "deep-printed", "near.deep")
        found = self.audit("--calculus", "deep-printed", "--random", "200000", "--no-corpus",
                           "near.deep", status=1)
        (name,) = found["counterexamples"]
        self.assertTrue(name.endswith(".deep"))
        self.warrant("audit", "--calculus", "deep-printed", "warrant.db")
        self.warrant("audit", "--no-db", "--calculus", "deep", name)

    def test_no_seed_shows_that_flaw(self):
        files = sorted((CORPUS / "deep").glob("*.deep"))
        self.assertEqual(list((CORPUS / "deep-printed").glob("*.*")), [])
        self.warrant("audit", "--no-db", "--calculus", "deep-printed", *files)
        self.assertEqual(*(
            self.warrant("check", "--no-db", "--calculus", calculus, *files, status=None).stdout
            for calculus in ("deep", "deep-printed")))

    def test_a_variant_is_compared_with_its_baseline(self):
        self.write("same.rules", rules_text("stlc") + "// A copy.\n")
        output = self.warrant("audit", "--rules", "same.rules", "--random", "300").stdout
        self.assertIn("its baseline stlc rejects 0 programs", output)
        output = self.warrant("audit", "--rules", ROOT / "docs/tutorial/fault8-variable-type.rules",
                              "--random", "300", "--keep-going", status=1).stdout
        self.assertRegex(output, "its baseline stlc rejects [1-9]")

    def test_a_seed_that_is_a_counterexample_is_reported(self):
        self.write("flaw.deep", (CORPUS / "deep" / "flaws" / "self-equivalence.deep").read_bytes())
        found = self.audit("--calculus", "deep-printed", "--random", "1", "flaw.deep", status=1)
        self.assertEqual((found["stuck"], found["inherited"]), (1, 0))

    def test_seed_files_lend_their_terms(self):
        self.write("magic.rules", rules_text("stlc").replace("calculus stlc", "calculus magic")
                   + "rule T-Magic\n  n = multiply(4099, 3)\n  ---\n  _Γ ⊢ num(n) : list\n")
        self.write("seed.terms", "check num(12297);")
        self.audit("--rules", "magic.rules", "--random", "3000")
        self.audit("--rules", "magic.rules", "--random", "3000", "seed.terms", status=1)

    def test_weight_zero_keeps_a_constructor_out(self):
        self.write("light.rules", rules_text("stlc").replace("calculus stlc", "calculus light")
                   .replace('"λ%2: $1. $2" 0', '"λ%2: $1. $2" 0  @audit-weight 0'))
        found = self.audit("--rules", "light.rules", "--random", "500")
        self.assertIn("T-Abs", found["never_reached"])

    def test_rules_that_accept_nothing_are_not_passed(self):
        self.write("none.rules",
                   "calculus none version 1\nextends stlc version 1\ndrop rule Check\n")
        done = self.warrant("audit", "--rules", "none.rules", "--random", "10", status=2)
        self.assertIn("gave up", done.stderr)

    def test_progress_shows_only_on_a_terminal(self):
        words = ["audit", "--calculus", "stlc", "--no-db", "--random", "500"]
        self.assertEqual(self.warrant(*words).stderr, "")
        ours, theirs = pty.openpty()
        subprocess.run([WARRANT, *words], stdout=subprocess.DEVNULL, stderr=theirs, check=True)
        self.assertIn(b" of 500 programs", os.read(ours, 4096))
        os.close(ours)
        os.close(theirs)

    def test_bad_options_are_refused(self):
        for options in ["", "--random 0", "--random 5 --shard 0/2", "--random 5 --shard 3/2",
                        "--random 5 --shard 1", "--seed 1 a.deep", "--random 5 --seconds 1",
                        "--mutate --db a.db", "--mutate --rule W-Aply", "--random 5 missing.deep"]:
            with self.subTest(options):
                self.assertNotEqual(self.warrant("audit", *options.split(), status=2).stderr, "")
        self.assertEqual(list(self.folder.iterdir()), [])


class Shards(TestCase):
    AUDIT = ["audit", "--rules", str(FAULT), "--random", "2300", "--seed", "5", "--sample", "200"]

    def assert_shards_equal_the_whole(self):
        self.warrant(*self.AUDIT, "--keep-going", "--db", "whole.db", status=1)
        self.warrant("merge", "--db", "merged.db", "shard-3.db", "shard-1.db", "shard-2.db")
        contents = []
        for name in ("whole", "merged"):
            self.warrant("export", f"{name}.db", "-o", f"{name}.xml")
            contents.append(((self.folder / f"{name}.xml").read_bytes(),
                             sql(self.folder / f"{name}.db", "SELECT * FROM audit_batch")))
        self.assertEqual(*contents)
        self.assertEqual(sql(self.folder / "merged.db", "SELECT programs FROM audits"), [(2300,)])
        self.verify("--rules", FAULT, "merged.db")

    def test_merged_shards_equal_the_unsplit_run(self):
        for shard in (1, 2, 3):
            self.warrant(*self.AUDIT, "--shard", f"{shard}/3", "--db", f"shard-{shard}.db",
                         status=1)
        self.assert_shards_equal_the_whole()

    def test_gnu_parallel_drives_them(self):
        if not shutil.which("parallel") and not os.environ.get("WARRANT_NO_SKIP"):
            self.skipTest("GNU parallel is not installed")
        # Its exit status counts the shards that found something.
        self.expect(run("parallel", "--quote", WARRANT, *self.AUDIT, "--jobs", "1",
                        "--shard", "{}/3", "--db", "shard-{}.db", ":::", 1, 2, 3,
                        cwd=self.folder, env=dict(os.environ, HOME=str(self.folder))), 3)
        self.assert_shards_equal_the_whole()


class Mutants(TestCase):
    def mutate(self, *options):
        lines = self.warrant("audit", "--mutate", "--json", *options).stdout.splitlines()
        return {(row["rule"], row["position"]): row for row in map(json.loads, lines)}

    def test_each_premise_has_its_fate(self):
        self.write("mine.rules", "calculus mine version 1\nextends stlc version 1\n"
                   "replace rule T-Num\n  n <= n\n  ---\n  _Γ ⊢ num(n) : int\n")
        rows = self.mutate("--rules", "mine.rules", "--random", "500", "--out", "mutants")
        self.assertEqual({key: row["verdict"] for key, row in rows.items()}, {
            ("T-Num", 1): "survived", ("T-Var", 1): "needed", ("T-Abs", 2): "needed",
            ("T-App", 1): "needed", ("T-App", 2): "caught", ("Check", 1): "needed"})
        self.assertEqual(rows["T-Num", 1]["newly_accepted"], 0)
        self.warrant("audit", "--rules", "mutants/T-App-2.rules", "mutants/T-App-2.terms", status=1)
        self.warrant("audit", "--rules", "mine.rules", "mutants/T-App-2.terms")

    def test_a_flaw_of_the_intact_rules_catches_no_mutant(self):
        self.write("mine.rules", FAULT.read_text(encoding="utf-8")
                   + "replace rule T-Num\n  n <= n\n  ---\n  _Γ ⊢ num(n) : int\n")
        rows = self.mutate("--rules", "mine.rules", "--rule", "T-Num", "--random", "1000")
        self.assertEqual([row["verdict"] for row in rows.values()], ["survived"])

    def test_deep_needs_the_bound_of_an_argument(self):
        rows = self.mutate("--rule", "W-Apply", "--random", "250")
        (row,) = [row for row in rows.values() if row["premise"] == "Γ ⊢ u <: T"]
        self.assertEqual(row["verdict"], "caught")
