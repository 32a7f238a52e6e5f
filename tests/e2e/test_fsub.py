"""F<:: the syntax of purefsub, the errors, and the size of derivations."""

import support

# Declares x as a type or as a term, and then claims x <: Top.
ONE_VARIABLE = """<certificate format="1">
<program name="a.f" calculus="fsub" version="1" syntax="fsub"><source/>
<term id="1" kind="#variable" number="1" text="x"/><term id="2" kind="Top"/>
<term id="3" kind="#empty"/><term id="4" kind="#entry" children="3 1 2 3"/>
<term id="5" kind="context" children="3 3"/><term id="6" kind="context" children="{context}"/>
<step id="1" rule="WF-Type" judgment="wf" terms="3 2" conclusion=""/>
<step id="2" rule="Declare-{sort}" judgment="declare{sort}" terms="5 1 2 6" premises="1"
      conclusion=""/>
<step id="3" rule="SA-Top" judgment="subtype" terms="{bounds} 1 2" conclusion=""/>
<step id="4" rule="Check-Subtype" judgment="checkSubtype" terms="6 1 2" premises="3" conclusion=""/>
<claim line="1" kind="statement" statement="" judgment="declare{sort}" terms="1 2"
       verdict="accepted" root="2"/>
<claim line="2" kind="statement" statement="" judgment="checkSubtype" terms="1 2"
       verdict="accepted" root="4"/>
</program></certificate>
"""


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
                ("A; (lambda a:A. a) (lambda b:A. b);", "1:21", "A → A, which is not a subtype"),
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
        self.write("sound.xml", ONE_VARIABLE.format(sort="Type", context="4 3", bounds="4"))
        self.verify("sound.xml")
        self.write("forged.xml", ONE_VARIABLE.format(sort="Term", context="3 4", bounds="3"))
        self.assertIn("not of the sort Type", self.verify("forged.xml", status=1).stderr)

    def test_a_derivation_grows_with_the_steps_and_not_their_depth(self):
        def steps(depth):
            self.check("a.f", "(lambda f:Top->Top. " + "f (" * depth + "f" + ")" * depth
                       + ") (lambda a:Top. lambda b:Top. a);")
            return support.sql(self.folder / "warrant.db", "SELECT count(*) FROM steps")[0][0]
        self.assertLess(steps(400), 11 * steps(40))
