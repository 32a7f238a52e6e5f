"""Virtual types: notation, errors, the size of derivations, and what the audit shows."""

import support

CORPUS = support.CORPUS / "virtual-types"
FLAWS = support.CORPUS / "virtual-types-printed" / "flaws"
BOX = "Box = {|T:*, it:T|}; box = {T=Nat, it=3} :: Box;\n"


class VirtualTypes(support.TestCase):
    def last(self, source):
        return self.check("a.vt", source)[-1]

    def test_spellings_of_one_type(self):
        for spelling in ("∀[A:*] Π[r:⦃∃T<:A, x:T⦄] r.T → A",
                         "All[A<:Top] Pi[r:{|T<:A, x:T|}] r.T -> A",
                         "forall[A, r:{exists T<:A, x:T}] Pi[_:r.T] A",
                         "∀[A:Top] Π[r:{|T ▷ U <: A, x/y:U,|}] (r).T → A"):
            with self.subTest(spelling):
                term = "\\[A:*] \\[r:{|T<:A, x:T|}] \\[y:r.T] (y :: A)"
                self.assertEqual(self.last(f"{term} : {spelling};")["verdict"], "accepted")
                same = f"check {spelling} <-> ∀[B:*] Π[s:{{|T<:B, x:T|}}] s.T → B;"
                self.assertEqual(self.last(same)["verdict"], "accepted")

    def test_a_program_may_redefine_names(self):
        results = self.check("a.vt", "a = 1; b = a; a = true; succ = \\[n:Nat] n + 2;\n"
                                     "eval {a=a, b=succ b, c=pred b};")
        self.assertEqual(results[-1]["value"], "{a = true, b = 3, c = 2}")

    def test_a_field_that_would_capture_prints_its_inner_name(self):
        result = self.last("T = Nat; check (\\[A:*] \\[a:A] {T=Bool, x=a}) T 1;")
        self.assertEqual(result["value"], "{|T/T' ↔ Bool, x: T|}")

    def test_errors_point_at_their_cause(self):
        for statement, column, message in (
                ("check succ box.it;", 12,
                 "box.it has the type box.T, which is not a subtype of Nat"),
                ("check box.ti;", 11, "box has no field ti"),
                ("check \\[x:box.U] x;", 11, "box has no type field U"),
                ("check {a=1, b=2, a=3};", 18, "the label a occurs twice"),
                ("check \\[x:List] x;", 11, "where a proper type is needed"),
                ("check Box Nat;", 7, "it is not a type operator"),
                ("check cons 1;", 7, "cons needs a type argument first"),
                ("check box Nat;", 7, "is not polymorphic"),
                ("check (\\[X<:Nat] 0) Bool;", 21, "Bool is not a subtype of the bound Nat"),
                ("check {T=1};", 10, "this is a term, where a type is needed"),
                ("check {t=Nat};", 10, "this is a type, where a term is needed"),
                ("check \\[n:Nat] Nat;", 7, "the body of this λ is a type"),
                ("assume n : Nat; eval n;", 22, "it depends on n, which is assumed")):
            with self.subTest(statement):
                result = self.last(BOX + statement)
                self.assertEqual(result["verdict"], "rejected")
                self.assertIn(f"a.vt:2:{column}:", result["message"])
                self.assertIn(message, result["message"].split("\n")[0])

    def test_syntax_errors(self):
        for source, message in (("check \\[x:*] x;", "starts with a capital letter"),
                                ("check \\[X:Nat] 1;", "expected a kind"),
                                ("check {|T=Nat|};", "'<->', '<:' or ':' in a record type"),
                                ("check {|a:Nat};", "expected ',' or '|}'"),
                                ("check {T/t=Nat};", "must both start with a capital letter"),
                                ("check fix Nat;", "as in fix T f"),
                                ("a = 1\nb = 2;", "a.vt:1:6: syntax error: expected ';'"),
                                ("eval " + "{a=" * 20000, "nested past the limit")):
            with self.subTest(message):
                self.write("a.vt", source)
                done = self.warrant("check", "--no-db", "a.vt", status=2)
                self.assertIn(message, done.stderr)

    def rejections(self, name):
        results = self.check(name, (CORPUS / name).read_text(encoding="utf-8"))
        return [result["message"] for result in results if result["verdict"] == "rejected"]

    def test_the_cow_class_fails_at_its_inherited_method(self):
        self.assertIn("the field eatALot has the type Belly → (plainAnimalClass self).FT → Belly",
                      self.rejections("animals.vt")[-1])

    def test_covariance_fails_at_the_manifest_field(self):
        for message in self.rejections("covariance.vt")[:3]:
            self.assertIn("the type field FT ↔ Grass does not give FT ↔ Food", message)

    def test_only_the_printed_rules_lose_a_type(self):
        for path in sorted(FLAWS.iterdir()):
            with self.subTest(path.name):
                done = self.warrant("audit", "--no-db", "--calculus", "virtual-types-printed", path,
                                    status=1)
                self.assertIn("0 stuck, 1 with preservation unproved", done.stdout)
                done = self.warrant("audit", "--db", "audit.db", path)
                self.assertIn("no counterexample found", done.stdout)
                self.verify("audit.db")

    def test_the_corpus_keeps_its_types(self):
        done = self.warrant("audit", "--no-db", *sorted(CORPUS.glob("*.vt")))
        self.assertIn(" 0 undecided", done.stdout)

    def test_random_programs_find_the_flaw_without_being_shown_it(self):
        seed = self.write("seed.vt", "eval (\\[b:{|T:*, it:T|}] b) {T=Nat, it=3};\n"
                                     "eval {it=true}.it;\n")
        self.warrant("audit", "--no-db", "--calculus", "virtual-types-printed", seed)
        self.warrant("audit", "--no-db", "--calculus", "virtual-types-printed", "--no-corpus",
                     "--random", 20000, seed, status=1)

    def test_a_derivation_grows_with_the_run(self):
        def steps(count):
            result = self.last("sum = fix (Nat->Nat) \\[f:Nat->Nat] \\[n:Nat]"
                               f" if iszero n then 0 else n + f (pred n); eval sum {count};")
            self.assertEqual(result["value"], str(count * (count + 1) // 2))
            return support.sql(self.folder / "warrant.db", "SELECT count(*) FROM steps")[0][0]

        self.assertLess(steps(400), 2.1 * steps(200))
