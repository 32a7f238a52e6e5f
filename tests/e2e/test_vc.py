"""vc: the paper's exact answers, the informal notation, errors, the audit and large heaps."""

import json
import random
import re

import support

FIGURES = (support.CORPUS / "vc" / "figures.vc").read_text(encoding="utf-8")
FLAWS = support.CORPUS / "vc-printed" / "flaws"

# The corpus has the paper's programs under other names. These turn them back.
PAPER_NAMES = {
    "Core": "Base", "CoreMinus": "WithNeg", "CoreValue": "WithEval", "Full": "NegAndEval",
    "Client": "Test", "Term": "Exp", "Num": "Lit", "Minus": "Neg", "negate": "buildNeg",
    "amount": "value", "value": "eval", "origin": "zero", "operand": "e", "plain": "f1",
    "rich": "f2", "first": "n", "second": "n2", "family": "ne", "term": "ex",
}


class PaperAnswers(support.TestCase):
    def setUp(self):
        super().setUp()
        program = re.sub(r"\w+", lambda word: PAPER_NAMES.get(word[0], word[0]), FIGURES)
        self.results = self.check("figures.vc", program)
        self.heap = next(result["value"] for result in self.results if "↦" in str(result))

    def sql(self, query, *parameters):
        return support.sql(self.folder / "warrant.db", query, *parameters)

    def conclusions(self, judgment):
        rows = self.sql("SELECT conclusion FROM step WHERE judgment = ? AND status = 0", judgment)
        return {text for text, in rows}

    def test_figure_9_is_the_final_heap(self):
        # The figure leaves out the activations of methods, and numbers the rest without gaps.
        objects = [text for text in self.heap.split("; ") if not re.search("‖ (build|eval)", text)]
        numbers = {text.split()[0]: f"ι{number}" for number, text in enumerate(objects)}
        self.assertEqual([re.sub(r"ι\d+", lambda at: numbers[at[0]], text) for text in objects], [
            "ι0 ↦ ⟦⊥ ‖ root ‖⟧",
            "ι1 ↦ ⟦ι0 ‖ NegAndEval ‖ zero: null⟧",
            "ι2 ↦ ⟦ι0 ‖ NegAndEval ‖ zero: ι5⟧",
            "ι3 ↦ ⟦ι0 ‖ Test ‖ f1: ι1, f2: ι2, n: ι4, n2: ι6⟧",
            "ι4 ↦ ⟦ι1 ‖ Neg ‖ e: null⟧",
            "ι5 ↦ ⟦ι2 ‖ Lit ‖ value: 0⟧",
            "ι6 ↦ ⟦ι2 ‖ Neg ‖ e: ι5⟧"])

    def premises(self, step):
        return self.sql("SELECT id, conclusion FROM premises JOIN steps ON premise = id "
                        "WHERE step = ? ORDER BY position", step)

    def test_figure_11_is_the_derivation_of_the_call(self):
        [(step, rule)] = self.sql(
            "SELECT id, rule FROM steps WHERE conclusion = ?",
            "Test ⊢ new this.buildNeg(this.f2, this.f2.zero) : ⟨Test⟩.f2.Neg")
        self.assertEqual(rule, "T6")
        premises = self.premises(step)
        self.assertEqual([text for _, text in premises[:2] + premises[3:5]], [
            "Test ⊢ this : ⟨Test⟩",
            "M(⟨Test⟩.buildNeg) = [Test.buildNeg]",
            "Test ⊢ this.f2 : ⟨Test⟩.f2",
            "Test ⊢ this.f2.zero : ⟨Test⟩.f2.Lit"])
        self.assertIn("Constr(Test.buildNeg) = this.ne.Neg buildNeg(this.out.out.WithNeg ne, "
                      "this.ne.Exp ex)", premises[2][1])
        self.assertEqual([text for premise, _ in premises[6:] for _, text in self.premises(premise)
                          if "object type" not in text], [
            "W(⟨Test⟩, this.out.WithNeg) = ⟨⟩.WithNeg",
            "C(⟨Test⟩.f2) = ⟨⟩.NegAndEval",
            "⟨⟩.NegAndEval <: ⟨⟩.WithNeg",
            "W(⟨Test⟩.f2, this.Exp) = ⟨Test⟩.f2.Exp",
            "C(⟨Test⟩.f2.Lit) = ⟨Test⟩.f2.Lit",
            "⟨Test⟩.f2.Lit <: ⟨Test⟩.f2.Exp",
            "W(⟨Test⟩.f2, this.Neg) = ⟨Test⟩.f2.Neg"])

    def test_the_mixins_of_section_4_2(self):
        family = "[Base, WithNeg, WithEval, NegAndEval]"
        self.assertIn(f"Defs({family}, Neg) = [WithNeg.Neg, NegAndEval.Neg]",
                      self.conclusions("Defs"))
        expansions = self.conclusions("Expand")
        self.assertIn(f"Expand({family}, WithNeg.Neg) = [Base.Exp, WithEval.Exp, WithNeg.Neg]",
                      expansions)
        self.assertIn(f"Expand({family}, NegAndEval.Neg) = [NegAndEval.Neg]", expansions)
        mixes = {text.split(" = ")[1] for text in self.conclusions("Mix")}
        self.assertIn(family, mixes)
        self.assertIn("[Base.Exp, WithEval.Exp, WithNeg.Neg, NegAndEval.Neg]", mixes)

    def test_the_mixins_of_section_5_2(self):
        mixins = self.conclusions("mixins")
        self.assertIn("M(⟨Test⟩.f1.Neg) = [Base.Exp, WithNeg.Neg]", mixins)
        self.assertIn("M(⟨Test⟩.f2.Exp) = [Base.Exp, WithEval.Exp]", mixins)


def lin2(left, right):
    """Figure 8's five cases, in order."""
    if not left and not right:
        return []
    if left and right and left[-1] == right[-1]:
        return lin2(left[:-1], right[:-1]) + right[-1:]
    if right and right[-1] not in left:
        return lin2(left, right[:-1]) + right[-1:]
    if left[-1] not in right:
        return lin2(left[:-1], right) + left[-1:]
    return lin2([mixin for mixin in left if mixin != right[-1]], right[:-1]) + right[-1:]


class Linearization(support.TestCase):
    def test_random_hierarchies_follow_figure_8(self):
        chance = random.Random(1)
        program, wanted = "", set()
        for group in "ABCDEFGHIJ":
            mixins = {}
            for name in (f"{group}{number}" for number in range(9)):
                above = chance.sample(sorted(mixins), min(len(mixins), chance.randrange(4)))
                merged = []
                for superclass in above:
                    merged = lin2(merged, mixins[superclass])
                mixins[name] = merged + [name]
                program += f"class {name} extends {', '.join(above)} {{ }}\n"
                wanted.add(f"M(⟨⟩.{name}) = [{', '.join(mixins[name])}]")
        self.check("random.vc", program)
        steps = support.sql(self.folder / "warrant.db", "SELECT rule, conclusion FROM steps")
        self.assertEqual({text for rule, text in steps if rule == "M/class"}, wanted)
        self.assertIn("Lin2/5", {rule for rule, _ in steps})


class Notation(support.TestCase):
    def test_informal_and_formal_are_the_same_terms(self):
        self.check("both.vc", """
            check class A, B with {
              class A { field int x; int y; A(int a) { this.x = a; } int m(int x) { int t = y; } }
              class B extends A { B(int x) { } int m(int z) { int t; out.m(z + x); } }
            };
            check class A, B with {
              class A extends {
                this.out.A A(int x) { this; }
                class m extends { int m(int x'2) { this.t = this.out.y; } ; int x'2; int t }
                ; int x; int y
              }
              class B extends A {
                this.out.B B(int x) { this; }
                class m extends {
                  int m(int x'2) { new this.out.m(this.x'2 + this.out.x); } ; ; int t'2
                } ; ;
              }
            };""")
        informal, formal = support.sql(self.folder / "warrant.db",
                                       "SELECT terms, verdict FROM claim")
        self.assertEqual(informal, formal)
        self.assertEqual(formal[1], "accepted")

    def test_values(self):
        for program, value in [
            ("int f(int a) { if (a < 0) -a else a; } eval f(-4);", "4"),
            ("int f(int a) { if (a) - 1 < 0 then 1 else 2; } eval f(0);", "1"),
            ("int f() { int a = 1; if (true) { int a = 2; } a; } eval f();", "1"),
            ("eval new A().check(); class A { int eval, with; int check() { eval + with } }", "0"),
            ("class A { int A() { 3; } } new A()", "3"),
        ]:
            with self.subTest(program):
                results = self.check("value.vc", program)
                self.assertEqual([result["value"] for result in results if "value" in result],
                                 [value])


class Errors(support.TestCase):
    def assert_error(self, marked, message, status):
        """`marked` has «» around what the caret must point at."""
        before, blamed, after = re.split("[«»]", marked)
        self.write("bad.vc", before + blamed + after)
        done = self.warrant("check", "--no-db", "bad.vc", status=status)
        report = re.search(r"bad.vc:1:(\d+): (.*)\n.*\n *\| *(\^~*)", done.stdout + done.stderr)
        self.assertEqual((int(report[1]), len(report[3])), (len(before) + 1, len(blamed)))
        self.assertIn(message, report[2])

    def test_the_static_errors_of_figure_5(self):
        line = " ".join(re.sub("//.*", "", FIGURES).split())
        for statement, message in [
            ("first.«value»();", "(some ⟨Client⟩.plain.Term) has no class or method value"),
            ("second = negate(rich, «plain.origin»);", "negate needs ⟨Client⟩.rich.Term for term, "
             "but the argument has the type ⟨Client⟩.plain.Num"),
        ]:
            with self.subTest(statement):
                marked = line.replace("second.value();", statement + " 0;")
                self.assert_error(marked, message, 1)

    def test_rejections_point_at_the_cause(self):
        for marked, message in [
            ("class A { class B extends «A» { } }", "no class A is defined in ⟨A⟩"),
            ("class A { «out.B» b; class B { } }", "⟨⟩ has no class B"),
            ("class A { int m() { 1; } } class B extends A { «bool m() { true; }» }",
             "must keep the signature of A.m"),
            ("class A { field int x; «A(int y) { }» }", "must take the fields, which are (int x)"),
            ("class A { int m() { «true»; } }", "A.m must return int"),
            ("class A { int m(int a) { «a» = 1; } }", "a is a field or a parameter"),
            ("class A { class B { } out.A v; «v».B b; }", "v is a variable"),
            ("class «A» extends B { } class B extends A { }", "inheritance is cyclic"),
            ("class A { field f.B «f»; A(f.B f) { } class B { } }", "field types are cyclic"),
            ("class A { int x; } class B { int «x»; }", "A declares x too"),
            ("class A { int m() { 1; } } class B { int «m»() { 1; } }", "do not refine a common"),
            ("class A { } class «A» { }", "'A' is defined twice"),
            ("class A { int x; int m() { this.«x»; } }", "leave out 'this.'"),
            ("class A { int size; int m() { «sise»; } }", "did you mean 'size'?"),
            ("class A { int area() { 1; } } eval new A().«aera»();", "did you mean 'area'?"),
            ("class A { int m() { 1; } } eval new A().«m»;", "write 'm(...)'"),
            ("int m() { if (true) { int a; } «a»; }", "out of scope"),
            ("eval 1; class A { int m() { «true»; } }", "A.m must return int"),
        ]:
            with self.subTest(marked):
                self.assert_error(marked, message, 1)

    def test_syntax_errors(self):
        for marked, message in [
            ("class A { «m»() { 1; } }", "'m' needs a result type"),
            ("class A { A() { } «A»() { } }", "already has a constructor"),
            ("class A { int x «=» 1; }", "set it in the constructor"),
            ("class A { int m() { 1; «class» B { } }", "expected '}'"),
            ("class A { } eval new A«;»", "expected '('"),
            ("int m(int a, int «a») { a; }", "two parameters are named 'a'"),
            ("int m(out.m a) { a.«out»; }", "'out' can only follow"),
            ("int m() { «return» 1; }", "there is no 'return'"),
            ("eval { int «x»; 1; };", "only a method or a constructor can have locals"),
        ]:
            with self.subTest(marked):
                self.assert_error(marked, message, 2)

    def test_a_class_is_rejected_with_those_it_uses_and_no_others(self):
        results = self.check("order.vc", "\n".join([
            "class Before { out.Middle middle; }", "class Middle { out.Bad bad; }",
            "class Apart { }", "class Bad { int m() { true; } }", "class After extends Bad { }"]))
        self.assertEqual([result["verdict"] for result in results],
                         ["rejected", "rejected", "accepted", "rejected", "rejected"])

    def test_a_cycle_of_field_types_does_not_exhaust_the_budget(self):
        results = self.check("cycle.vc", """
            class User { field out.Node node; node.f.C c; User(out.Node node) { } }
            class Node { field out.Node next; field next.f.C f; class C { } }""")
        self.assertEqual([result["verdict"] for result in results], ["rejected", "rejected"])

    def test_endless_recursion_is_undecided(self):
        results = self.check("loop.vc", "int f() { f(); } eval f();", "--budget", "20000")
        self.assertEqual(results[-1]["verdict"], "undecided")


class Audit(support.TestCase):
    def test_the_corpus_is_proved_and_verified(self):
        done = self.warrant("audit", *support.corpus_files("vc"))
        self.assertIn(" 0 undecided", done.stdout)
        self.verify("warrant.db")

    def test_printed_r6_reaches_a_type_error(self):
        program = FLAWS / "reordered-fields.vc"
        done = self.warrant("audit", "--calculus", "vc-printed", program, status=1)
        self.assertIn("⇝ TypeErr", done.stdout)
        self.verify("--calculus", "vc-printed", "warrant.db")
        self.warrant("audit", "--no-db", program)

    def test_printed_t1_breaks_the_heap(self):
        program = FLAWS / "null-family.vc"
        done = self.warrant("audit", "--no-db", "--calculus", "vc-printed", program, status=1)
        self.assertIn("the member part of ι4", done.stdout)
        done = self.warrant("check", "--no-db", "--json", program, status=1)
        self.assertEqual(json.loads(done.stdout.splitlines()[-1])["verdict"], "rejected")

    def test_a_value_that_does_not_agree_with_its_type_is_found(self):
        self.write("wrong.rules", "calculus wrong version 1\nextends vc version 1\n"
                   "replace rule T2\n  P, p ⊢ e : t\n  P, p ⊢ e' : _\n  ---\n"
                   "  P, p ⊢ sequence(e, e') : t\n")
        self.write("a.vc", "eval (new A(); new B()) with { class A { out.A A() { this; } } "
                   "class B { } };")
        done = self.warrant("audit", "--no-db", "--rules", "wrong.rules", "a.vc", status=1)
        self.assertIn("ι2 ▷ ⟨⟩.A", done.stdout)


class LargeHeaps(support.TestCase):
    def certificate_size(self, objects):
        """Each round makes a node and an activation, and updates the node."""
        database = self.folder / f"{objects}.db"
        results = self.check("grow.vc", f"""
            class Node {{ field out.Node next; int mark; Node(out.Node next) {{ mark = 1; }} }}
            int grow(int n, out.Node list) {{ if n == 0 then 0 else grow(n - 1, new Node(list)); }}
            eval grow({objects // 2}, null);""", "--db", database)
        self.assertEqual(results[-1]["value"], "0")
        self.verify(database)
        [(allocated,)] = support.sql(database, "SELECT count(*) FROM steps WHERE rule = 'R6'")
        self.assertGreater(allocated, objects)
        [(steps, terms)] = support.sql(database, "SELECT step_count, term_count FROM program")
        return steps, terms, database.stat().st_size

    def test_the_certificate_grows_with_the_steps(self):
        small, large = self.certificate_size(1000), self.certificate_size(10000)
        for measure, before, after in zip(("steps", "terms", "bytes"), small, large):
            self.assertLess(after, 13 * before, measure)
