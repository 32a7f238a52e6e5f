"""DEEP: what its errors blame, what its sugar means, and the claims that its manual page makes."""

import support

BASE = "let Base = mu m { A :: { size :: Int; }; f(x: Int): Int = x; };\n"


def product_line(features, classes):
    """Each feature adds a field to every class, and implements it with the feature's number."""
    lines = ["let F0 = mu m { Node :: { };"]
    lines += [f"C{c} :: m.Node &* {{ w{c}: Int = _; }};" for c in range(classes)] + ["};"]
    for f in range(1, features + 1):
        lines += [f"let F{f} = F{f - 1} &* mu m {{ Node :: {{ op{f}: Int = _; }};"]
        lines += [f"C{c} :: mu this {{ op{f}: Int = this.w{c} + {f}; }};" for c in range(classes)]
        lines += ["};"]
    return "\n".join(lines)


class Errors(support.TestCase):
    def assert_blames(self, marked, rule, message):
        """The statement is rejected at the part between « and »."""
        before, culprit = marked[:marked.index("»")].split("«")
        self.write("e.deep", BASE + marked.replace("«", "").replace("»", ""))
        report = self.warrant("check", "--no-db", "e.deep", status=1).stderr
        self.assertIn(f"e.deep:2:{len(before) + 1}: rejected: {message}", report)
        self.assertIn(f"| {' ' * len(before)}^{'~' * (len(culprit) - 1)}\n", report)
        self.assertIn(f"rule {rule} ", report)

    def test_application(self):
        self.assert_blames("check Base.f(Base.f(«true»));", "W-Apply",
                           "the argument true is not a subtype of Int")
        self.assert_blames("check «Base.f(1)»(2);", "W-Apply", "Base.f(1) is not a function")

    def test_misspelt_slot_in_a_refinement(self):
        self.assert_blames("check Base &* mu m { B :: m.A &* mu this { n = «this.sise»; }; };",
                           "W-Project", "this has no slot sise; did you mean 'size'?")

    def test_the_occurrence_that_fails(self):
        self.assert_blames("check Base &* mu m { g(y: Int) = m.f(y); h(y: Bool) = m.f(«y»); };",
                           "W-Apply", "the argument y is not a subtype of Int")

    def test_body_of_a_method(self):
        self.assert_blames("check { odd(n: Int): Bool = «n + 1»; };", "W-Field2",
                           "the implementation of odd is not a subtype of its range")
        self.assert_blames("check { odd(n: Int): Bool = if n < 0 then true else «n»; };", "W-If",
                           "the branch n is not a subtype of Bool")

    def test_composition(self):
        self.assert_blames("check { a = 3; z = 1; } & { z = 1; «a = 4»; };", "SE-ComposeRec",
                           "the slots (a = 3) and (a = 4) cannot be composed")
        self.assert_blames("check 1 + («3 & 4»);", "W-Isect", "3 and 4 have no intersection")
        self.assert_blames("check \\(c: { }). «c &* { n = 1; }»;", "W-Compose/instance",
                           "the exact type of c is not known here")

    def test_a_definition_rather_than_its_use(self):
        self.assert_blames("check mu g { B :: g.Z &* { n = 1; }; Z :: «g.Nope» &* { }; };",
                           "W-Project", "g has no slot Nope")

    def test_syntax(self):
        for source, message in (("check { a: Int; };", "1:15: syntax error: expected '= _'"),
                                ("check { a; };", "1:10: syntax error: expected '::', '=' or ':'"),
                                ("check \\(x). x;", "1:10: syntax error: expected ':'"),
                                ("1 + 1;", "1:1: syntax error: expected 'let', 'assume'")):
            with self.subTest(source):
                self.write("s.deep", source)
                self.assertIn(message, self.warrant("check", "--no-db", "s.deep", status=2).stderr)

    def test_growing_goal(self):
        [result] = self.check("u.deep", "check mu x { n: ^x = _; l = x.n.l; u = x.l + 1; };")
        self.assertEqual(result["verdict"], "undecided")
        self.assertIn("x.n.n.n", result["message"])
        self.assertIn("--budget", result["message"])


class Notation(support.TestCase):
    def test_sugar_and_printing(self):
        cases = (
            ("{ f(x: Int, y: x): y = y; }",
             "{f: (λ(x: Int). λ(y: x). y) = λ(x: Int). λ(y: x). y;}"),
            ("\\(a: Bool). a && !a || a",
             "λ(a: Bool). if[Bool] (if[Bool] a then (if[Bool] a then false else true) else false) "
             "then true else a"),
            ("\\(a: Bool). if a then a else 1 < 2", "λ(a: Bool). if[Bool] a then a else 1 < 2"),
            ("\\(a: Bool). if a then a else a", "λ(a: Bool). if[Object] a then a else a"),
            ("{ n: Object = if true then 1 else 2; }",
             "{n: Object = if[Object] true then 1 else 2;}"),
            ("mu self { b: Int = 0; a = ^self.b; } &* { b: Int = -1; }",
             "μself{a = ↑self.b; b: Int = -1;}"))
        for source, printed in cases:
            with self.subTest(source):
                results = self.check("n.deep", f"eval {source};\neval {printed};")
                self.assertEqual([result.get("value") for result in results], [printed] * 2)

    def test_a_program_may_define_string(self):
        results = self.check("n.deep", "let String = { n = 1; };\neval String.n;")
        self.assertEqual(results[1]["value"], "1")


class Proofs(support.TestCase):
    def steps(self, source):
        for result in self.check("p.deep", source):
            self.assertEqual(result["verdict"], "accepted")
        return support.sql(self.folder / "warrant.db", "SELECT count(*) FROM steps")[0][0]

    def test_separate_compilation(self):
        """Section 6.5: an inherited field's interface is checked again, its implementation not."""
        self.steps(product_line(5, 3))
        self.verify("warrant.db")
        checks = support.sql(self.folder / "warrant.db", """
            WITH RECURSIVE below(line, step) AS (
              SELECT line, root_step FROM claims
              UNION SELECT line, premise FROM below JOIN premises USING (step))
            SELECT rule, count(DISTINCT id), count(DISTINCT line)
            FROM below JOIN steps ON id = step
            WHERE rule IN ('W-Field1', 'W-Field2') AND conclusion LIKE '%(op1: Int = %'
            GROUP BY rule ORDER BY rule""")
        # One check of op1's implementation for each class, which all five features share.
        self.assertEqual(checks, [("W-Field1", 1, 5), ("W-Field2", 3, 5)])
        everything = "SELECT count(*) FROM steps WHERE rule = 'W-Field2'"
        self.assertEqual(support.sql(self.folder / "warrant.db", everything), [(5 * 3,)])

    def test_growth(self):
        small = self.steps(product_line(6, 4))
        self.assertLess(self.steps(product_line(6, 40)), 11 * small)
        self.assertLess(self.steps(product_line(12, 4)), 4 * small)
        count = "eval mu g {{ f(n: Int): Int = if n == 0 then 0 else n + g.f(n - 1); }}.f({});"
        self.assertLess(self.steps(count.format(1000)), 11 * self.steps(count.format(100)))


class Audit(support.TestCase):
    def audit(self, *words, status):
        return self.warrant("audit", *words, status=status).stdout

    def test_every_step_of_the_corpus_is_proved(self):
        programs = sorted((support.CORPUS / "deep").glob("*.deep"))
        self.assertRegex(self.audit(*programs, status=0), r"[1-9][\d,]* steps proved, 0 undecided")
        self.verify("warrant.db")

    def test_the_printed_rule_gets_stuck(self):
        flaw = support.CORPUS / "deep" / "flaws" / "self-equivalence.deep"
        report = self.audit("--calculus", "deep-printed", flaw, status=1)
        self.assertIn("2 stuck", report)
        self.verify("--calculus", "deep-printed", "warrant.db")
        self.assertIn("audited 0 programs", self.audit("--no-db", flaw, status=None))

    def test_absorption(self):
        flaws = support.CORPUS / "deep" / "flaws"
        unproved = "0 stuck, 1 with preservation unproved"
        printed = ("--no-db", "--calculus", "deep-printed")
        self.assertIn(unproved, self.audit(*printed, flaws / "absorption.deep", status=1))
        self.assertIn(unproved, self.audit("--no-db", flaws / "two-absorptions.deep", status=1))

    def test_each_check_in_a_step_is_needed(self):
        unchecked = {
            "SE-Apply/exact": "Γ ⊢ t ◁ →* lam(_, B)\n  ---\n  Γ ⊢ app(t, u) ◁ → B[u]",
            "SE-Project/implementation":
                "Γ ⊢ t ≡ →* rec(R)\n  concrete(_, u) = R[t][l]\n  ---\n  Γ ⊢ proj(t, l) ≡ → u",
            "SE-If": "Γ ⊢ s ≡ →* v\n  if(T, v, t, u) → s'\n  ---\n  Γ ⊢ if(T, s, t, u) ≡ → s'"}
        programs = support.CORPUS / "deep" / "checked-steps.deep"
        for name, rule in unchecked.items():
            with self.subTest(name):
                self.write("loose.rules", "calculus loose version 1\nextends deep version 1\n"
                           f"replace rule {name}\n  {rule}\n")
                report = self.audit("--no-db", "--rules", "loose.rules", programs, status=1)
                self.assertIn("1 stuck", report)
