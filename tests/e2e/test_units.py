"""The calculi of units: inferred signatures, error messages, and what the audit settles."""

import re

import support

FLAWS = support.CORPUS / "units-printed" / "flaws"
NEXT = "unit import one: int export |> int in one + 1 end"

COVARIANT_ARROWS = """calculus covariant version 1
extends units version 1

replace rule arrow≤
  τ1 ≤ τ1'
  τ2' ≤ τ2
  ---
  arrow(τ1, τ2) ≤ arrow(τ1', τ2')
"""


class Answers(support.TestCase):
    def value(self, source, name="a.units"):
        result = self.check(name, source)[-1]
        self.assertEqual(result["verdict"], "accepted", result)
        return result["value"]

    def test_a_unit_depends_through_its_own_equations(self):
        self.assertEqual(
            self.value("check unit import type a, type b export type c, type d |> int "
                       "type c = e -> int type e = b "
                       "type d = l, unL a | r, unR a <> isL in 0 end;"),
            "sig import type a = a, type b = b export type c = c, type d = d "
            "depends c ~> b |> int end")

    def test_a_compound_depends_through_a_hidden_type(self):
        self.assertEqual(
            self.value("check compound import type a export type c |> int "
                       "link unit import type a export type b |> int type b = a in 0 end "
                       "with type a provides type b "
                       "and unit import type b export type c |> int type c = b in 0 end "
                       "with type b provides type c end;"),
            "sig import type a = a export type c = c depends c ~> a |> int end")

    def test_a_compound_reduces_to_the_merged_unit(self):
        self.assertEqual(
            self.value("eval compound import export f "
                       "link unit import g export f val f = fn n => g n in 1 end with g provides f "
                       "and unit import export g = f val f = fn n => n in 2 end "
                       "with provides g end;", "a.unitd"),
            "unit import export f = f val f = fn n => f' n val f' = fn n => n in (1; 2) end")

    def test_a_printed_unit_is_source(self):
        unit = self.value("eval compound import type t, k: int export |> int link "
                          "unit import k: int export |> int in (fn n: int => n) (-2) * k end "
                          "with k: int provides end;")
        self.assertEqual(self.value(f"eval invoke {unit} with (type t <- int, k: int <- 4);"), "-8")

    def test_a_supplied_type_does_not_capture(self):
        self.assertEqual(
            self.value("check unit import type a, x: a export |> a in "
                       "invoke unit import type a = b, type c, y: c export |> c in y end "
                       "with (type a = b <- int, type c <- a, y: a <- x) end;"),
            "sig import type a = a, x: a export |> a end")

    def test_a_loop_is_undecided(self):
        for name, source in (
                ("a.unitd", "eval (fn f => f f) (fn f => f f);"),
                ("a.units", "eval letrec val f: int -> int = fn n: int => f n in f 0 end;")):
            self.assertEqual(self.check(name, source)[0]["verdict"], "undecided")

    def test_a_certificate_grows_with_the_steps_and_not_the_type_store(self):
        def size(count):
            database = self.folder / f"{count}.db"
            self.write("a.units", "eval letrec val go: int -> int = fn n: int => if n == 0 then 0 "
                       "else letrec type t = a, unA int | b, unB int <> isA in unA (a 1) end "
                       f"+ go (n - 1) in go {count} end;")
            done = self.warrant("check", "--db", database, "a.units")
            self.assertIn(f"accepted: {count}", done.stdout)
            return database.stat().st_size
        self.assertLess(size(400), 12 * size(40))


class Errors(support.TestCase):
    def assert_error(self, marked, *phrases, name="a.units", status=1):
        """The caret must underline just the text between « and »."""
        self.write(name, marked.replace("«", "").replace("»", ""))
        error = self.warrant("check", "--no-db", name, status=status).stderr
        start, end = marked.index("«"), marked.index("»") - 1
        self.assertIn(f"{name}:1:{start + 1}: ", error)
        underline = re.findall(r"\| *(\^~*)$", error, re.MULTILINE)[0]
        self.assertEqual(len(underline), end - start, error)
        for phrase in phrases:
            self.assertIn(phrase, error)

    def test_missing_import(self):
        self.assert_error(f"check invoke «{NEXT}»;", "the unit imports 'one: int'", "rule invoke⊢")

    def test_unsupplied_with_clause(self):
        self.assert_error(f"check compound import export |> int link {NEXT} "
                          "with «one: int» provides end;",
                          "nor another unit's provides clause supply 'one: int'")

    def test_two_types_of_one_name(self):
        self.assert_error("check compound import type t export |> int link «unit import export "
                          "type t, x: t |> int type t = int val x: t = 1 in 0 end» "
                          "with type t provides x: t end;",
                          "'x' has the type t', where t is needed")

    def test_cycle_of_equations(self):
        self.assert_error("check letrec type a = «int -> b» type b = a in 0 end;",
                          "the type equation for 'a' is cyclic")

    def test_error_under_an_equation(self):
        self.assert_error("check letrec type n = int val f: n -> n = fn x: n => x in f «true» end;",
                          "the argument true does not have the type int")

    def test_undefined_export(self):
        self.assert_error("check fn x => unit import export «x» in 1 end;",
                          "exports 'x', but does not define it", name="a.unitd")

    def test_stuck_link(self):
        self.assert_error("eval compound import export link «unit import a export in a end» "
                          "with provides end;",
                          "imports 'a', which its with clause lacks", name="a.unitd")

    def test_value_for_a_type(self):
        self.assert_error("check fn x: int => fn y: «x» => y;", "'x' is a value, not a type")

    def test_syntax(self):
        self.assert_error("check unit import export «in» 1 end;", "expected '|>'", status=2)
        self.assert_error("check letrec type t = a, unA int «in» 1 end;", "the second variant",
                          status=2)
        self.assert_error("eval fn x«:» int => x;", "dynamic units have no types", name="a.unitd",
                          status=2)


class Soundness(support.TestCase):
    def test_each_printed_flaw_is_found_and_repaired(self):
        for name, finding, repaired in (
                ("forgotten-dependency", "is stuck", "rejected"),
                ("long-cycle", "is stuck", "rejected"),
                ("hidden-dependency", "is stuck", "rejected"),
                ("escaping-type", "no proof of preservation", "accepted")):
            with self.subTest(name):
                path = FLAWS / f"{name}.units"
                done = self.warrant("audit", "--no-db", "--calculus", "units-printed", path,
                                    status=1)
                self.assertIn(finding, done.stdout + done.stderr)
                self.assertEqual(self.check("a.units", path.read_bytes())[0]["verdict"], repaired)
                if repaired == "accepted":
                    self.warrant("audit", "--no-db", path)

    def test_the_other_reading_of_the_arrow_rule_gets_stuck(self):
        source = ("check ((fn u: sig import export |> int end => invoke u) "
                  f"as sig import one: int export |> int end -> int) {NEXT};")
        self.assertEqual(self.check("a.units", source)[0]["verdict"], "rejected")
        self.write("covariant.rules", COVARIANT_ARROWS)
        done = self.warrant("audit", "--no-db", "--rules", "covariant.rules", "a.units", status=1)
        self.assertIn("is stuck", done.stdout + done.stderr)

    def test_every_step_of_the_corpus_is_proved(self):
        for calculus in ("units", "units-dynamic"):
            done = self.warrant("audit", "--no-db", *support.corpus_files(calculus))
            self.assertRegex(done.stdout, r"[1-9]\d\d steps proved, 0 undecided")
