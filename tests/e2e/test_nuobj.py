"""νObj: errors, answers, the size of derivations, and what the audit shows."""

import support

POINTS = ("nu g <- [g | P -< {at: Int, same: g.P -> Boolean},"
          " p = [me: g.P | same = \\(o: g.P) o.at == me.at]]; nu a <- g.p & [at = 0];\n")


class Nuobj(support.TestCase):
    def last(self, source):
        return self.check("a.nuobj", source)[-1]

    def test_errors_point_at_their_cause(self):
        for statement, column, message in (
                ("check a.same(1);", 14, "the argument 1 does not have the type g.P"),
                ("check new g.p;", 11, "it does not define at: Int"),
                ("check new a;", 11, "only a class can be instantiated"),
                ("check g.p & [at = true];", None, "at: Boolean does not conform to at: Int"),
                ("check a.ta;", 7, "a has no field ta"),
                ("check [s | x = 1, y = s.x];", 23, "y is not contractive"),
                ("check [s | f = \\(n: Int) s.g(n), g = \\(n: Int) n + true];", 52,
                 "+ needs an operand of type Int"),
                ("check {s | A = {a: s.A}} wf;", 20, "refers to itself"),
                ("check \\(o: g.Q) o;", 12, "has no type member Q"),
                ("check \\(o: P) o;", 12, "as in self.P"),
                ("check nu m <- [N -< {}]; \\(n: m.N) 1;", 7,
                 "would leave the scope of the object m")):
            with self.subTest(statement):
                result = self.last(POINTS + statement)
                self.assertEqual(result["verdict"], "rejected")
                self.assertIn(f"a.nuobj:2:{column or ''}", result["message"])
                self.assertIn(message, result["message"].split("\n")[0])

    def test_syntax_errors(self):
        for source, message in (("check [s | T <: {}];", "declare 'T' in its self type"),
                                ("check {T: Int} wf;", "a capital letter starts a type label"),
                                ("check {t = Int} wf;", "a small letter starts the label"),
                                ("check {T = Int}.T wf;", "with '#', not '.'"),
                                ("nu m <- []; eval m.T;", "'.T' makes a type")):
            with self.subTest(source):
                self.write("a.nuobj", source)
                self.assertIn(message, self.warrant("check", "a.nuobj", status=2).stderr)

    def test_an_answer_binds_the_objects_that_it_needs(self):
        source = "nu top <- []; eval nu junk <- []; nu o <- [a = nu i <- [t = top]; i]; o;"
        self.assertEqual(self.last(source)["value"],
                         "ν i ← [_: {} | t = top]; ν o ← [_: {} | a = i]; o")

    def test_sugar_6_gives_the_self_type_of_section_2_1(self):
        self.assertEqual(self.last("eval [s: {a: Int} | b = 1] & [s: {b: Int} | a = 2];")["value"],
                         "[_: {a: Int} & ({b: Int} & {a: Int, b: Int}) | a = 2, b = 1]")

    def test_sugar_2_does_not_double_the_work_at_each_level(self):
        nested = "[a: " * 60 + "s.T" + "]" * 60
        self.assertEqual(self.last(f"check {{s | T <: {{}}, f: {nested}}};")["verdict"], "accepted")

    def test_what_has_no_end_is_undecided(self):
        self.assertEqual(self.last("check [s | a = [b = s.a]];")["verdict"], "undecided")
        results = self.check("a.nuobj", "nu m <- [m | f = \\(n: Int) m.f(n)]; eval m.f(0);",
                             "--budget", 100000)
        self.assertEqual([result["verdict"] for result in results], ["accepted", "undecided"])

    def test_a_derivation_grows_with_the_steps_and_not_the_heap(self):
        def steps(count):
            result = self.last("nu m <- [m | f = \\(n: Int) if (n == 0) 0 else n + m.f(n - 1)];"
                               f"eval m.f({count});")
            self.assertEqual(result["value"], str(count * (count + 1) // 2))
            return support.sql(self.folder / "warrant.db", "SELECT count(*) FROM steps")[0][0]
        self.assertLess(steps(200), 11 * steps(20))

    def test_the_audit_proves_every_step_of_the_corpus(self):
        files = sorted((support.CORPUS / "nuobj").glob("*.nuobj"))
        done = self.warrant("audit", "--no-db", *files)
        self.assertIn(" 0 undecided", done.stdout + done.stderr)

    def test_the_audit_shows_the_flaws(self):
        for calculus, name, finding in (("nuobj-printed", "bottom-path", "1 stuck"),
                                        ("nuobj", "error-argument", "0 stuck, 1 with")):
            path = support.CORPUS / calculus / "flaws" / f"{name}.nuobj"
            done = self.warrant("audit", "--no-db", "--calculus", calculus, path, status=1)
            self.assertIn(finding, done.stdout + done.stderr)
