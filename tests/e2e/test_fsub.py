"""F<:: the syntax of purefsub, the errors, and the size of derivations."""

import support


class Fsub(support.TestCase):
    def values(self, source):
        return [result.get("value") or result["verdict"] for result in self.check("a.f", source)]

    def test_what_purefsub_allows(self):
        source = ("/* a /* nested */ comment */ X; Y' <: X -> X; && : Y'; _u : X;\n"
                  "&& _u; lambda _:X. _u; lambda Z. lambda z:Z. z;")
        self.assertEqual(self.values(source),
                         ["accepted"] * 4 + ["&& _u", "λ_: X. _u", "λZ <: Top. λz: Z. z"])

    def test_check_and_eval_can_be_variables(self):
        self.assertEqual(self.values("check : Top -> Top; eval : Top; check eval; eval;"),
                         ["accepted", "accepted", "check eval", "eval"])

    def test_substitution_does_not_capture(self):
        self.assertEqual(self.values("Y; check (lambda X. lambda Y. lambda f:X->Y. f) [Y];")[1],
                         "∀Y' <: Top. (Y → Y') → Y → Y'")

    def test_errors_point_at_their_cause(self):
        for source, place, message in (
                ("A; (lambda a:A. a) (lambda b:A. b);", "1:21", "A → A, which is not a subtype of A"),
                ("A; (lambda X<:A. lambda x:X. x) [Top];", "1:34", "not a subtype of the bound A"),
                ("lambda f:Top. lambda x:Top. f x;", "1:29", "Top is not a function type"),
                ("A; check A -> A <: Top -> A;", "1:10", "parameters are contravariant"),
                ("Animal; lambda a:Animl. a;", "1:18", "did you mean 'Animal'?")):
            with self.subTest(source):
                report = self.check("a.f", source)[-1]["message"]
                self.assertIn(f"a.f:{place}:", report)
                self.assertIn(message, report)

    def test_syntax_errors(self):
        for source, message in (("X; (lambda Y. lambda y:Y. y) X;", "goes in brackets, as in [X]"),
                                ("lambda _:Top. _;", "expected a term"),
                                ("check All x. x <: Top;", "starts with a capital letter"),
                                ("/* /* */ X;", "comment")):
            with self.subTest(source):
                self.write("a.f", source)
                self.assertIn(message, self.warrant("check", "a.f", status=2).stderr)

    def test_a_term_variable_is_no_type(self):
        """The front end cannot say this, but a certificate could."""
        self.write("a.terms", "declareTerm(x, Top);\ncheckSubtype(x, Top);")
        done = self.warrant("check", "--calculus", "fsub", "a.terms", status=None)
        self.assertNotEqual(done.returncode, 0)
        self.assertIn("x is not a type variable", done.stderr)

    def test_a_derivation_grows_with_the_steps_and_not_their_depth(self):
        def steps(depth):
            self.check("a.f", "(lambda f:Top->Top. " + "f (" * depth + "f" + ")" * depth
                       + ") (lambda a:Top. lambda b:Top. a);")
            return support.sql(self.folder / "warrant.db", "SELECT count(*) FROM steps")[0][0]
        self.assertLess(steps(400), 11 * steps(40))
