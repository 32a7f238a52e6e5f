"""ClassicJava and MixedJava: messages, the paper's exact answers, the audit and proof sizes."""

import support

DOORS = support.CORPUS / "mixedjava" / "doors.mjava"


class JavaTestCase(support.TestCase):
    def conclusions(self, rule):
        rows = support.sql(self.folder / "warrant.db",
                           "SELECT conclusion FROM steps WHERE rule = ? AND status = 'proved'",
                           rule)
        return [conclusion for conclusion, in rows]


class Messages(JavaTestCase):
    def assert_blames(self, name, marked, message):
        """The last statement is rejected with the message, at the place marked with '§'."""
        before = marked[:marked.index("§")].split("\n")
        result = self.check(name, marked.replace("§", ""))[-1]
        self.assertEqual(result["message"].split("\n")[0],
                         f"{name}:{len(before)}:{len(before[-1]) + 1}: rejected: {message}")

    def test_classes(self):
        for marked, message in [
            ("class A { }\n§class A { }", "A is already defined"),
            ("class A extends §B { }", "there is no class named B"),
            ("class A { int a; §bool a; }", "A declares the field a twice"),
            ("class A { int a; §Gone b; }", "there is no type named Gone"),
            ("class A { int m(int x, §Gone y); }", "there is no type named Gone"),
            ("class A { int m(int x, int §x); }",
             "the method already has a parameter of this name"),
            ("class A { int m() { 1 } }\nclass B extends A { §bool m() { true } }",
             "the method m has the type () → bool in B, but () → int in A"),
            ("interface I { int m(); }\nclass A §implements I { }",
             "A implements I, but has no method m of the type () → int"),
            ("class A { int m(); }\nclass B extends A { int m() { super.§m() } }",
             "super cannot call m, which is abstract in A"),
            ("class A { int m(); }\ncheck new §A;",
             "A cannot be instantiated: the method m of A is abstract"),
            ("class A { int count; int m() { this.count + this.§cuont } }",
             "A has no field cuont; did you mean 'count'?"),
            ("class A { string s(string q) { q }\n int m(int p, string q) { this.s(q); §q } }",
             "q has the type string, where int is expected"),
            ("class A { int m(int x) { this.m§() } }",
             "the number of arguments is 0, but m takes 1"),
            ("class A { }\nclass B { }\ncheck §view A new B;",
             "B cannot be viewed as A: neither class extends the other"),
            ("check new A with { class A { int m() { §true } } };",
             "true has the type bool, where int is expected"),
        ]:
            with self.subTest(marked):
                self.assert_blames("a.cjava", marked, message)

    def test_mixins(self):
        start = "interface I { int m(); }\nmixin A extends I { int n; }\nmixin B { int n; }\n"
        for marked, message in [
            ("mixin C = A compose §B;", "A extends I, which B does not implement"),
            ("check new §A;", "A cannot be instantiated: it extends I, not Empty"),
            ("mixin C = B compose B;\ncheck §view B new C;",
             "more than one part of C is a B; first view the object as the part that you mean"),
            ("mixin C = B compose B;\ncheck (new C).§n;",
             "C contains more than one field n; view the object as the mixin that you mean"),
            ("mixin C extends I { int k() { super.§k() } }",
             "super cannot call k: it is not in I, the interface that C extends"),
        ]:
            with self.subTest(marked):
                self.assert_blames("a.mjava", start + marked, message)

    def test_a_faulty_definition_spoils_only_what_uses_it(self):
        for body in ("true", "unknown"):
            results = self.check("a.cjava", "eval new User;\nclass User { Bad bad; }\n"
                                 f"class Bad {{ int m() {{ {body} }} }}\n"
                                 "class Good { }\neval new Good;\neval new User;")
            self.assertEqual([result["verdict"] for result in results],
                             ["rejected"] * 3 + ["accepted"] * 2 + ["rejected"])
            self.assertIn("a.cjava:3:23: rejected", results[0]["message"])

    def test_syntax_errors(self):
        for name, text, message in [
            ("a.cjava", "mixin A { }", "ClassicJava has no mixins"),
            ("a.mjava", "class A { }", "MixedJava has no classes"),
            ("a.mjava", "mixin A = B compose C compose D;", "a composition has two parts"),
            ("a.cjava", "eval new A(1);", "there are no constructors"),
            ("a.cjava", "class A { int n = 1; }", "a field cannot have an initial value"),
            ("a.cjava", "interface I { int n; }", "an interface cannot declare a field"),
            ("a.cjava", "class A { int m() { if (true) { return 1; } else { 2 }; 3 } }",
             "'return' cannot leave early"),
            ("a.cjava", "eval 1 + { return 2; };", "'return' cannot leave early"),
            ("a.cjava", "clas A { }", "expected a definition, 'check' or 'eval'"),
        ]:
            with self.subTest(text):
                self.write(name, text)
                self.assertIn(message, self.warrant("check", name, status=2).stderr)

    def test_a_run_that_repeats_is_undecided(self):
        results = self.check("a.cjava", "class A { int m() { this.m() } }\neval (new A).m();")
        self.assertEqual(results[-1]["verdict"], "undecided")


class Derivations(JavaTestCase):
    def test_a_program_may_end_in_a_bare_expression(self):
        results = self.check("a.cjava", "class A { int m() { return 4; } }\nnew A().m()")
        self.assertEqual(results[-1]["value"], "4")

    def test_return_may_end_each_branch(self):
        results = self.check("a.cjava", "class A { int m(int n) { 0; if (n == 0) { return 1; }"
                             " else { return n * this.m(n - 1); } } }\neval (new A).m(5);")
        self.assertEqual(results[-1]["value"], "120")

    def test_elaboration_names_the_declaring_class(self):
        self.check("a.cjava", "class A { int n; int m() { 1 } }\nclass B extends A { }\n"
                   "class C extends B { int m() { super.m() } }\ncheck (new C).n;")
        self.assertEqual(self.conclusions("get^c"), ["∅ ⊢e (new C).n ⇒ (new C):A.n : int"])
        self.assertEqual(self.conclusions("super^c"),
                         ["this: C ⊢e super.m() ⇒ super≡this:B.m() : int"])

    def test_an_eval_proves_the_conditions_on_its_own_table(self):
        self.check("a.cjava", "eval (new A).m() with { interface I { int m(); }"
                   " class A implements I { int n; int m() { 1 } } };")
        for rule in ("ClassesOnce", "InterfacesOnce", "FieldOnce", "MethodOnce", "CompleteClasses",
                     "CompleteInterfaces", "WellFoundedClasses", "WellFoundedInterfaces",
                     "InterfacesAbstract", "MethodsOK", "ImplementAll", "NoAbstractMethods"):
            self.assertTrue(self.conclusions(rule), rule)

    def test_the_chain_and_the_dispatches_of_section_4_3_3(self):
        self.warrant("check", DOORS, status=1)
        whole = "NeedsKey Guard NeedsSpell Guard Plain"
        self.assertIn(f"LockedMagicDoor ⟶ [{whole}]", self.conclusions("Chain/composite"))
        for found, view in [(whole, "Guard NeedsSpell Guard Plain"),
                            ("NeedsSpell Guard Plain", "Guard Plain")]:
            self.assertIn(f"⟨needs, [{found}]⟩ ∈ [{view}] in [{whole}]",
                          self.conclusions("Dispatch"))


class Audit(JavaTestCase):
    def test_every_step_of_the_corpus_is_proved(self):
        for calculus in ("classicjava", "mixedjava"):
            done = self.warrant("audit", "--no-db", *support.corpus_files(calculus))
            self.assertIn("steps proved, 0 undecided", done.stdout)

    def test_the_printed_rules_get_stuck(self):
        for flaw in sorted((support.CORPUS / "mixedjava-printed" / "flaws").iterdir()):
            with self.subTest(flaw.name):
                done = self.warrant("audit", "--no-db", "--calculus", "mixedjava-printed", flaw,
                                    status=1)
                self.assertIn("is stuck", done.stdout)
                self.warrant("check", "--no-db", flaw, status=1)

    def test_an_inconsistent_store_is_a_counterexample(self):
        """No expression reads the wrong field, so only the store can show the fault."""
        for calculus, name, text in [("classicjava", "a.cjava", "class A { int n; } eval new A;"),
                                     ("mixedjava", "a.mjava", "mixin A { int n; } eval new A;")]:
            with self.subTest(calculus):
                self.write(name, text)
                self.write("wrong.rules", f"calculus wrong version 1\nextends {calculus} version 1"
                           "\nreplace rule Initial/int\n  ---\n  initial(primitive(int), null)\n")
                done = self.warrant("audit", "--no-db", "--rules", "wrong.rules", name, status=1)
                self.assertIn("the field n of A has the type int, but holds", done.stdout)


class Size(JavaTestCase):
    def allocate(self, name, keyword, count):
        """Returns the steps, terms and bytes of a certificate for a list of `count` objects."""
        database = self.folder / f"{name}-{count}.db"
        results = self.check(name, f"""
            {keyword} Node {{
              Node next;
              Node grow(int n) {{
                if n == 0 then this else let x = new Node in {{ x.next = this; x.grow(n - 1) }}
              }}
            }}
            eval (new Node).grow({count - 1});""", "--db", database)
        self.assertEqual(results[-1]["value"], f"Node#{count}")
        sizes = support.sql(database, "SELECT steps, terms FROM programs")[0]
        self.verify(database)
        return (*sizes, database.stat().st_size)

    def assert_linear(self, name, keyword):
        """Steps times heap would be a hundred times as much."""
        for small, large in zip(*(self.allocate(name, keyword, count) for count in (1000, 10000))):
            self.assertLess(large, 13 * small)

    def test_ten_thousand_objects_of_a_class(self):
        self.assert_linear("a.cjava", "class")

    def test_ten_thousand_objects_of_a_mixin(self):
        self.assert_linear("a.mjava", "mixin")
