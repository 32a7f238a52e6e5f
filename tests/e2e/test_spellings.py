"""The other ways to write a form: those of the papers' examples, and those that users expect."""

import support

POINT = "nu pt <- [pt | Point -< {x: Int}, point = [this: pt.Point | ]];\n"
SIGNED = "let U = unit import export x: int |> int val x: int = 3 in x end;\n"


class Spellings(support.TestCase):
    def assert_outcomes(self, name, cases):
        """Each case is a program, and the value or else the verdict of its last statement."""
        for source, outcome in cases:
            with self.subTest(source):
                last = self.check(name, source)[-1]
                self.assertIn(outcome, (last["verdict"], last.get("value")), last)

    def assert_refused(self, name, source, message):
        self.write(name, source)
        self.assertIn(message, self.warrant("check", name, status=2).stderr)

    def test_nuobj(self):
        self.assert_outcomes("a.nuobj", [
            (POINT + "eval (new pt.point &_{pt.Point} [x = 4]).x;", "4"),
            (POINT + "check pt.point &_{{}} [x = 4];", "rejected"),
            (POINT + "check pt.Point ∋ (x: Int);", "accepted"),
            ("eval (lambda (b: Bool) !b)(true);", "false"),
            ("eval let a = 3 in let a = a + 1 in (\\(b: Int) a * b)(2);", "8"),
            ("let a = 3; let twice = \\(n: Int) 2 * n; let b = 1 in twice(a) + b", "7"),
            ("check let a = a in 1;", "rejected"),
            ("nu let <- [in = 1]; eval let.in;", "1"),
        ])

    def test_virtual_types(self):
        self.assert_outcomes("a.vt", [
            ("n : Nat = 3; eval succ n;", "4"),
            ("n : Top = 3; check succ n;", "rejected"),
            ("none : List Nat = nil Nat; eval null Nat none;", "true"),
            ("eval let none : List Nat = nil Nat in null Nat none;", "true"),
            ("let N = Nat; let a : N = 2; let b = 1 in a + b;", "3"),
            ("Id = \\[X:*] X; check Id Nat = Nat;", "accepted"),
            ("Id = \\[X:*] X; check Id Nat = Top;", "rejected"),
        ])

    def test_vc(self):
        self.assert_outcomes("a.vc", [
            ("class A {\n field int f\n int v\n A(int f) { this.f = f; }\n}\nnew A(2).f", "2"),
            ("String name(boolean b) { if (b) \"y\" else \"n\"; } eval name(true);", '"y"'),
            ("class String { } class A { String s; } eval new A().s;", "null"),
        ])
        self.assert_refused("a.vc", "class A { int v int w }", "expected ';'")

    def test_vc_has_no_static_paths(self):
        self.write("a.vc", "class A { class B { } } class C { A.B b; }")
        self.assertIn("1:35: rejected: 'A' is a class, but a type's path leads to an object",
                      self.warrant("check", "a.vc", status=1).stderr)

    def test_units(self):
        self.assert_outcomes("a.units", [
            (SIGNED + "check U : sig import y: bool export ▷ int end;", "accepted"),
            (SIGNED + "check U : sig export x: bool |> int;", "rejected"),
            (SIGNED + "eval (λ(u: sig import export |> int) ⇒ invoke u) U;", "3"),
            (SIGNED + "eval invoke compound |> int link U provides x: int "
                      "and unit import x: int |> int in x + 1 end with x: int end;", "4"),
            ("eval invoke unit import s = t :: Ω x: t |> t in x end "
             "with (type s <- int, x: int <- 1);", "1"),
            ("eval letrec type t = int; val x: t = 1; in x + 1 end;", "2"),
            ("eval let a: int = 1 + 1 in let val b: int = a * 3 in a + b end end;", "8"),
            ("check let a: bool = 1 in a;", "rejected"),
            ("let n: int = 4; eval n;", "4"),
            ("let n: bool = 4;", "rejected"),
        ])
        self.assert_outcomes("a.unitd", [("eval let a = 1 + 1 in a * a;", "4")])
        self.assert_refused("a.unitd", "check 1 : int;", "dynamic units have no types")

    def test_java(self):
        self.assert_outcomes("a.cjava", [
            ("class A { int f(int n) { if (n == 0) { return 1; } 0; return n * f(n - 1); } }"
             " eval (new A).f(5);", "120"),
            ("class A { int f(int n) { if (n < 0) return 1; else if (n == 0) return 2;"
             " return 3; } } eval (new A).f(0) * 10 + (new A).f(1);", "23"),
            ("eval f(1);", "rejected"),
            ("class A { int v; } eval let a = new A in (a.v = 3; a.v);", "3"),
            ("class A { abstract int f(); } check new A;", "rejected"),
            ("class A { String s; } eval (new A).s;", '""'),
            ("class A { String s; } class String { } eval (new A).s;", "null"),
        ])
        for source, message in [
            ("class A { abstract int f() { 1 } }", "can be marked abstract"),
            ("abstract class A { }", "leave out 'abstract'"),
            ("class A { int f() { int k = 2; k } }", "write 'let k = ... in ...'"),
            ("class A { int f(bool b) { if (b) { if (b) return 1; 2 } 3 } }", "expected 'else'"),
        ]:
            with self.subTest(source):
                self.assert_refused("a.cjava", source, message)
