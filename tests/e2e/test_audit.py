"""warrant audit on programs and on databases, and the declaration of the property."""

import json
import shutil

from support import CORPUS, WARRANT, TestCase, calculi, is_variant, run, sql

# A number counts down. `fork` goes two ways, and from `trap` there is no way on.
COUNTER = """calculus counter version 1
sort Term with t
sort Number = Int with n
syntax Term
  down(n)
  up(n)
  fork(t, t)
  spin
  trap
  oops
  odd
  slow
judgment ok(t)
  claim
judgment next(t, t')
  output t'
  claim
judgment done(t)
  claim
judgment excused(t)
  claim
judgment endless(n)
rule Endless
  endless(add(n, 1))
  ---
  endless(n)
rule Ok
  t ∉ [odd, oops, slow]
  ---
  ok(t)
rule Ok/slow
  endless(0)
  ---
  ok(slow)
rule Down
  0 < n
  ---
  next(down(n), down(subtract(n, 1)))
rule Up
  ---
  next(up(n), up(add(n, 1)))
rule Left
  ---
  next(fork(t, _), t)
rule Right
  ---
  next(fork(_, t), t)
rule Spin
  ---
  next(spin, spin)
rule Done
  t ∈ [down(0), odd, slow]
  ---
  done(t)
rule Excused
  ---
  excused(oops)
"""
SMALL_STEP = """@audit ok t
@given ok t
@result done t
@error excused t
@step next t t'
@preserve ok t'
"""
BIG_STEP = SMALL_STEP.replace("@step", "@run").replace("done t", "done t'").replace(
    "excused t", "excused t'")


class Programs(TestCase):
    def audit(self, term, *options, status, declaration=SMALL_STEP):
        self.write("counter.rules", COUNTER + declaration)
        self.write("a.terms", f"ok {term};\n")
        done = self.warrant("audit", "--rules", "counter.rules", "--json", *options, "a.terms",
                            status=status)
        found = json.loads(done.stdout)
        return found["verdict"], found["steps"], found["undecided"]

    def claims(self):
        return sql(self.folder / "warrant.db", "SELECT kind, verdict FROM claims ORDER BY position")

    def test_every_step_is_stored_and_verified(self):
        self.assertEqual(self.audit("down(2)", status=0), ("proved", 2, 0))
        self.assertEqual([kind for kind, _ in self.claims()],
                         ["statement", "given", "step", "preserve", "step", "preserve", "result"])
        self.assertIn("7 proved", self.verify("--rules", "counter.rules", "warrant.db").stdout)

    def test_stuck_is_told_from_unpreserved(self):
        self.assertEqual(self.audit("fork(trap, trap)", status=1), ("stuck", 1, 0))
        self.assertEqual(self.claims()[-1], ("step", "rejected"))
        self.assertEqual(self.audit("fork(odd, odd)", status=1), ("unpreserved", 0, 0))
        self.assertIn(("preserve", "rejected"), self.claims())
        self.warrant("audit", "--rules", "counter.rules", "warrant.db")

    def test_every_answer_of_a_step_is_followed(self):
        self.assertEqual(self.audit("fork(down(1), down(3))", status=0), ("proved", 5, 0))
        for term in ("fork(down(1), trap)", "fork(trap, down(1))"):
            self.assertEqual(self.audit(term, status=1)[0], "stuck")

    def test_permitted_error_need_not_be_well_formed(self):
        self.assertEqual(self.audit("fork(oops, oops)", status=0), ("proved", 1, 0))

    def test_undecided_step_is_never_passed(self):
        self.assertEqual(self.audit("fork(slow, slow)", "--budget", "500", status=3),
                         ("undecided", 0, 1))
        self.assertIn(("preserve", "undecided"), self.claims())

    def test_a_loop_is_audited_whole_and_a_growing_run_is_cut_off(self):
        self.assertEqual(self.audit("spin", status=0), ("proved", 1, 0))
        self.assertEqual(self.audit("up(0)", "--steps", "7", status=3), ("undecided", 7, 0))
        self.assertEqual(self.audit("down(7)", "--steps", "7", status=0), ("proved", 7, 0))

    def test_a_run_that_is_cut_off_stores_only_its_start(self):
        self.assertEqual(self.audit("up(0)", status=3), ("undecided", 10000, 0))
        self.assertEqual(self.claims().count(("step", "accepted")), 100)

    def test_big_step(self):
        for term, verdict, status in [("down(1)", "proved", 0), ("fork(oops, oops)", "proved", 0),
                                      ("down(2)", "stuck", 1), ("trap", "stuck", 1),
                                      ("fork(odd, odd)", "unpreserved", 1)]:
            with self.subTest(term):
                self.assertEqual(self.audit(term, status=status, declaration=BIG_STEP)[0], verdict)

    def test_faulty_declarations_are_refused_with_their_place(self):
        self.write("a.terms", "ok spin;\n")
        first = COUNTER.count("\n")
        for old, new, line, message in [
                ("given ok", "given okk", 2, "unknown judgment 'okk'; did you mean 'ok'?"),
                ("done t", "done t t", 3, "has 1 positions, but 2 words"),
                ("done t", "done u", 3, "'u' is an input of done, but has no value yet"),
                ("done t", "done 3", 3, "does not have the sort"),
                ("done t", "endless 3", 3, "must be marked 'claim'"),
                ("@preserve", "@preserves", 6, "unknown hint"),
                ("t'", "u", 5, "must output a name with a prime"),
                ("@given ok t\n", "", 1, "needs a @given"),
                ("@step next t t'\n", "", 1, "exactly one @step or @run")]:
            with self.subTest(message):
                self.write("bad.rules", COUNTER + SMALL_STEP.replace(old, new))
                error = self.warrant("audit", "--rules", "bad.rules", "a.terms", status=2).stderr
                self.assertIn(f"bad.rules:{first + line}:", error)
                self.assertIn(message, error)
        self.write("bad.rules", COUNTER)
        self.assertIn("declare no soundness property",
                      self.warrant("audit", "--rules", "bad.rules", "a.terms", status=2).stderr)
        self.assertFalse((self.folder / "warrant.db").exists())

    def test_a_bad_file_changes_nothing(self):
        self.write("good.deep", "check 1;")
        self.write("bad.deep", "check (;")
        for name in ("bad.deep", "missing.deep"):
            self.assertIn(name, self.warrant("audit", "good.deep", name, status=2).stderr)
        self.assertFalse((self.folder / "warrant.db").exists())

    def test_printed_deep_gets_stuck_where_deep_refuses(self):
        program = CORPUS / "deep" / "flaws" / "self-equivalence.deep"
        done = self.warrant("audit", "--calculus", "deep-printed", program, status=1)
        self.assertIn("2 stuck", done.stdout)
        self.assertIn("true + 1", done.stdout)
        self.warrant("audit", "--calculus", "deep-printed", "warrant.db")
        self.assertIn("audited 0 programs", self.warrant("audit", program).stdout)

    def test_no_corpus_has_a_counterexample_outside_its_flaws(self):
        for calculus in calculi():
            files = sorted((CORPUS / calculus).glob("*.*"))
            if is_variant(calculus) or not files:
                continue
            with self.subTest(calculus):
                done = self.warrant("audit", "--calculus", calculus, "--no-db", "--json", "--steps",
                                    "300", *files, status=None)
                self.assertIn(done.returncode, (0, 3), done.stdout + done.stderr)
                self.assertIn('"proved"', done.stdout)


class Databases(TestCase):
    def setUp(self):
        super().setUp()
        self.write("a.deep", "let inc = \\(n: Int). n + 1;\neval inc(2);\ncheck inc(true);\n")
        self.warrant("audit", "--db", "good.db", "a.deep")

    def test_untouched_database_is_confirmed(self):
        output = self.warrant("audit", "good.db").stdout
        self.assertIn("valid:", output)
        self.assertIn("the source of 1 program parses to the certified terms", output)

    def test_what_the_verifier_cannot_see_is_caught(self):
        for change, message in [
                ("UPDATE program SET source = replace(source, '(2)', '(7)')", "does not parse to"),
                ("UPDATE program SET source = source || 'check 1;'", "has 4 statements"),
                ("UPDATE program SET source = 'check ('", "does not parse as"),
                ("UPDATE step SET conclusion = 'true <: Int' WHERE id = 2", "step 2 reads"),
                ("UPDATE claim SET value = '4' WHERE value = '3'", "the value on line 2"),
                ("UPDATE claim SET statement = 'eval 0;' WHERE value = '3'", "statement on line 2"),
                ("UPDATE claim SET statement = 'fine' WHERE kind = 'step'", "a claim of the audit"),
                ("UPDATE claim SET line = 9 WHERE value = '3'", "stored with line 9"),
                ("DROP VIEW steps", "the view 'steps'")]:
            with self.subTest(change):
                shutil.copy(self.folder / "good.db", self.folder / "bad.db")
                sql(self.folder / "bad.db", change)
                self.verify("bad.db")
                self.assertIn(message, self.warrant("audit", "bad.db", status=1).stdout)

    def test_invalid_proof_fails_in_the_verifier(self):
        sql(self.folder / "good.db",
            "UPDATE term SET number = 4 WHERE kind = '#int' AND number = 3")
        self.assertNotIn("parses", self.warrant("audit", "good.db", status=1).stdout)

    def test_missing_verifier_is_trouble(self):
        alone = shutil.copy(WARRANT, self.folder)
        done = self.expect(run(alone, "audit", "good.db", cwd=self.folder,
                               env={"PATH": str(self.folder)}), 2)
        self.assertIn("cannot run warrant-verify", done.stderr)
