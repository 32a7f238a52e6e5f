"""`warrant translate`: section 5 of the νObj paper, and its Lemma 1."""

import json

import support
from fsub_terms import Context, Generator, show

TERMS = 1000


def random_program(seed, terms):
    """Closed terms and terms under declarations, at their minimal types and at supertypes."""
    generator, declared, lines = Generator(seed), Context(), []
    for _ in range(2):
        name, bound = generator.fresh("A"), generator.type(declared, 2)
        declared = declared.with_bound(name, bound)
        variable, its = generator.fresh("a"), generator.type(declared, 2)
        declared = declared.with_variable(variable, its)
        lines += [f"{name} <: {show(bound)};", f"{variable} : {show(its)};"]
    seen = set()
    while len(seen) < terms:
        context = declared if len(seen) % 2 else Context()
        term, minimal = generator.term(context, 2)
        if " " in term and term not in seen:
            seen.add(term)
            larger = show(generator.supertype(context, minimal))
            lines += [f"{term};", f"check {term} : {larger};",
                      f"check {show(minimal)} <: {larger};"]
    return "\n".join(lines)


class Translate(support.TestCase):
    def translate(self, source):
        self.write("source.f", source)
        return self.warrant("translate", "source.f").stdout

    def verdicts(self, name, source):
        return {result["line"]: result["verdict"] for result in self.check(name, source, "--no-db")}

    def test_lemma_1_on_random_terms(self):
        for seed in range(TERMS // 50):
            source = random_program(seed, 50)
            self.write(f"{seed}.nuobj", self.translate(source))
            self.write(f"{seed}.f", source)
        files = sorted(self.folder.glob("[0-9]*.*"))
        done = self.warrant("check", "--json", *files)
        results = [json.loads(line) for line in done.stdout.splitlines()]
        self.assertEqual([result["verdict"] for result in results],
                         ["accepted"] * 2 * (3 * TERMS + 4 * TERMS // 50))
        self.verify("warrant.db")

    def test_the_identity_function_of_section_5(self):
        self.assertEqual(
            self.translate("check lambda X. lambda x:X. x;"),
            "check new [val = [X: {Arg <: {}} | fun = [res = "
            "new [val = [x: {arg: X.Arg} | fun = [res = x.arg]]]]]]"
            " : {val: [X: {Arg <: {}} | fun: [res: "
            "{val: [x: {arg: X.Arg} | fun: [res: X.Arg]]}]]};\n")

    def test_the_corpus_keeps_its_verdicts_and_lines(self):
        for name in ("bounded.f", "encodings.f", "reduction.f", "ghelli.f"):
            source = (support.CORPUS / "fsub" / name).read_text(encoding="utf-8")
            with self.subTest(name):
                self.assertEqual(self.verdicts("a.nuobj", self.translate(source)),
                                 self.verdicts("a.f", source))

    def test_ghelli_is_undecided_in_both(self):
        source = (support.CORPUS / "fsub" / "ghelli.f").read_text(encoding="utf-8")
        self.write("ghelli.nuobj", self.translate(source))
        for name in ("source.f", "ghelli.nuobj"):
            self.assertIn("keeps growing", self.warrant("check", "--no-db", name, status=3).stderr)

    def test_names_neither_clash_nor_capture(self):
        source = ("Int; new : Int; Int <: Int; + : Int -> Int; x : Int; y : Int; _ : Top;\n"
                  "+ y;\n"
                  "lambda if:Int. lambda x:Int. lambda x:Top. lambda _:Top. + if;\n"
                  "lambda Y. (lambda X. lambda x:X. lambda Y. lambda y:Y. x) [Y];\n"
                  "(lambda c:Top. c) (lambda f:All Z. Z. lambda c:Top. c);\n"
                  "check new : Int;\n")
        wanted = {**dict.fromkeys(range(1, 6), "accepted"), 6: "rejected"}
        self.assertEqual(self.verdicts("a.f", source), wanted)
        self.assertEqual(self.verdicts("a.nuobj", self.translate(source)), wanted)

    def test_a_term_without_a_type_is_still_translated(self):
        self.assertEqual(self.verdicts("a.nuobj", self.translate("lambda x:Top. x x;")),
                         {1: "rejected"})

    def test_standard_input(self):
        self.assertEqual(self.warrant("translate", "-", stdin="X;").stdout,
                         "assume X: {Arg <: {}};\n")

    def test_bad_input_prints_no_translation(self):
        for name, source, status, message in (
                ("a.f", "X;\nlambda x:Y. x;", 1, "a.f:2:10: error: unknown name 'Y'"),
                ("a.f", "lambda x. x;", 2, "a.f:1:9"),
                ("a.nuobj", "eval 1;", 2, "only F<: can be translated")):
            self.write(name, source)
            done = self.warrant("translate", name, status=status)
            self.assertEqual(done.stdout, "")
            self.assertIn(message, done.stderr)
        self.assertIn("missing.f", self.warrant("translate", "missing.f", status=2).stderr)
        self.assertIn("one F<: file", self.warrant("translate", status=2).stderr)
