"""The verifier's reading of the rule language, its command line, and its independence."""
import re
import subprocess
from pathlib import Path
from typing import Any

from forging import TINY, Forger, application, to_xml, verify, write_database
from support import ROOT, TestCase

SOURCES = ROOT / "certs/verifier"
LEAST, MOST = -2**63, 2**63 - 1

# Each term has the first value and not the second. x1, x2 and x3 are fresh variables.
VALUES = [
    ("add(2, -5)", "-3", "3"), ("subtract(2, 5)", "-3", "3"), ("multiply(-4, 5)", "-20", "20"),
    ("divide(-7, 2)", "-3", "-4"), ("remainder(-7, 2)", "-1", "1"),
    (f"remainder({LEAST}, -1)", "0", "1"),
    ('concat("a\\"", "\\tb")', '"a\\"\\tb"', '"ab"'),
    ("concat([1, 2], [3])", "[1, 2, 3]", "[3, 1, 2]"),
    ('size("λx")', "3", "2"), ("size([4 | [5]])", "2", "1"), ("size({1 := 1, 1 := 2})", "1", "2"),
    ("reverse([1, 2, 3])", "[3, 2, 1]", "[1, 2, 3]"), ("[7, 8][1]", "8", "7"),
    ("keys({5 := 0, -1 := 0, 3 := 0})", "[-1, 3, 5]", "[3, 5, -1]"),
    ('keys({"é" := 0, "ab" := 0, "a" := 0})', '["a", "ab", "é"]', '["é", "a", "ab"]'),
    ("values({x2 := 1, x1 := 2})", "[2, 1]", "[1, 2]"), ("{1 := 2}[1 := 3][1]", "3", "2"),
    ("{1 := 1, 2 := 2, 3 := 3, 4 := 4}", "{4 := 4, 2 := 2, 1 := 1, 3 := 3}", "{}"),
    ("union({1 := 1, 2 := 2}, {2 := 5, 3 := 3})", "{1 := 1, 2 := 5, 3 := 3}",
     "{1 := 1, 2 := 2, 3 := 3}"),
    ("restrict({1 := 1, 2 := 2}, {2 := 5, 3 := 3})", "{2 := 2}", "{2 := 5}"),
    ("without({1 := 1, 2 := 2}, {2 := 5, 3 := 3})", "{1 := 1}", "{2 := 2}"),
    ("free([x3, x2. x2, {x1 := 0}])", "[x1, x3]", "[x1, x2, x3]"),
    ("x1. app(x1, x3)", "x2. app(x2, x3)", "x3. app(x3, x3)"),
    ("[x1. x2. app(x1, x2)][0][x2]", "x3. app(x2, x3)", "x2. app(x2, x2)"),
    ("subst(x2. app(x1, x2), x1, x2)", "x3. app(x2, x3)", "x2. app(x2, x2)"),
    ("needed({x1 := 1, x2 := x1, x3 := 3}, 0, x2)", "{x1 := 1, x2 := x1}", "{x2 := x1}"),
    ("needed({x1 := x2, x2 := x1}, x1, x3)", "{x1 := x2, x2 := x1}", "{x1 := x2}"),
]
HOLDING = [
    "1 != 2", "1 < 2", "2 <= 2", "2 in [1, 2]", "1 ∈ {1 := 2}", "2 ∉ {1 := 2}", "3 notin []",
    "num(1) unlike app(_, _)", "num(1) unlike _x", "[1, 2] unlike [n, n]; n = 5",
    "[n | es] = [1, 2]; es = [2]", "for n in []; 1 = 2; end",
    "for n1 := n2 in [5, 7]; collect add(n1, n2) in [5, 8]",
    "for n1 := n2 in {4 := 5}; collect add(n1, n2) in {4 := 9}",
    "for n in {}; collect n in {}", "for n in [1, 2]; n1 = n; end; n1 = 9",
    "for es in [[1], [2, 3]]; for n in es; collect n in es1; collect size(es1) in [1, 2]",
    "for _ in [1, 2]; fresh y; collect y in [y1, y2]; y1 ≠ y2; fresh y3; y3 ∉ [x3, y1, y2]",
    f"for _ in {[0] * 70}; fresh y; collect y in es; free(reverse(es)) = es;"
    "for y in es; [y] = free(y); [x1, y] = free([y, x1]); end",
    "1 \\\n  < 2 // comment (", '[1,\n2] = [1, 2] @else "("',
]
FAILING = [
    "1 ≠ 1", "2 < 2", "3 <= 2", "3 in [1, 2]", "2 ∈ {1 := 2}", "1 ∉ {1 := 2}", "1 notin [1]",
    "num(1) unlike num(_)", "x1 unlike _x", "[n, n] = [1, 2]", "_y = num(1)", "[] = {}",
    "for n in [1, 2]; n < 2; end", "for num(_) in [num(1), x1]; end", "n = 1; for n in [1, 2]; end",
    "for n in [1]; collect n in []", "_ = divide(1, 0)", "_ = remainder(1, 0)",
    f"_ = add({MOST}, 1)", f"_ = subtract({LEAST}, 1)", f"_ = multiply({MOST}, 2)",
    f"_ = divide({LEAST}, -1)", "_ = [1][1]", "_ = [1][-1]", "_ = {1 := 1}[2]",
    "_ = x1. {x1 := 0}", "_ = subst({x1 := 0}, x1, x2)", "1 ≠ [1][1]",
    "_ = add(int, 1)", "_ = size(1)", "_ = keys([])", "_ = [1 | 2]", "_ = {int := 1}",
    '_ = {1 := 1, "a" := 1}', "for _ in 1; end",
]
MISTAKEN = [
    ("1 = n", "`n`, which is not bound"), ("1 = _", "not bound"),
    ("1 = nmu(1)", "unknown word `nmu`"), ("1 << 2", "unknown word or judgment"),
    ("helpr(1)", "unknown word"), ("_ = zed", "unknown word"),
    ("_ = num(1, 2)", "takes 1 arguments"), ("helper(1, 2)", "expected 1 terms"),
    ("for _ in []", "still open"), ("end", "no `for` is open"), ("fresh n", "takes a variable"),
    (f"_ = {MOST + 1}", "64-bit integer"), ('_ = "a', "does not end"), ("_ = [1", "never closed"),
    ("_ = " + "[" * 3000, "limit of 2000 tokens"), ("for _ in []; " * 101, "limit of 100"),
]


class Case(TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.tiny = TINY.read_text()
        self.proof = application()

    def outcome(self, status: int, part: str, *arguments: Any) -> None:
        done = verify(*arguments, xml=to_xml(self.proof.tables))
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        self.assertIn(part, done.stderr if status else done.stdout)


class Language(Case):
    def probe(self, premises: str, status: int, part: str) -> None:
        lines = f"  fresh x1; fresh x2; fresh x3; {premises}\n".replace(";", "\n ")
        rules = f"{self.tiny}judgment probe()\n  claim\nrule Probe\n{lines}  ---\n  probe()\n"
        self.proof = Forger()
        self.proof.claim("probe", [], self.proof.step("Probe", "probe", []))
        with self.subTest(premises):
            self.outcome(status, part, "--rules", self.write("probe.rules", rules))

    def test_values(self) -> None:
        for term, right, wrong in VALUES:
            self.probe(f"{right} = {term}", 0, "proved probe()")
            self.probe(f"{wrong} = {term}", 1, "step 1, rule Probe, at `")

    def test_premises(self) -> None:
        for premises in HOLDING:
            self.probe(premises, 0, "proved probe()")
        for premises in FAILING:
            self.probe(premises, 1, "step 1, rule Probe, at `")

    def test_mistakes_in_a_rule(self) -> None:
        for premises, message in MISTAKEN:
            self.probe(premises, 2, message)

    def test_mistakes_in_declarations_have_a_position(self) -> None:
        line = self.tiny.count("\n") + 1
        for text, message in [
                ("axiom A", "1: error: unknown declaration"), ("sort Term", "6: error: the sort"),
                ("sort S = List(Q)", "15: error: unknown sort `Q`"),
                ("rule T-Num", "6: error: the rule `T-Num` is declared twice"),
                ("drop rule Q", "11: error: there is no rule"),
                ("rule Q", "7: error: the rule above has no conclusion"),
                ("judgment again is Γ ⊢ e : e'", "27: error: another judgment has the same form"),
                ("extends absent version 1", "24: error: found no rules `absent` version 1")]:
            self.outcome(2, f"bad.rules:{line}:{message}", "--rules",
                         self.write("bad.rules", self.tiny + text))

    def test_rules_as_people_save_them(self) -> None:
        micro = self.tiny.replace("with T\n", "with T μ\n").replace("T = Γ[x]", "µ = Γ[x]\n  T = μ")
        western = self.tiny.translate(str.maketrans("Γ⊢⟶λ→", "Ç†»£›")).replace("∉", "notin")
        for content in ["\ufeff" + self.tiny, self.tiny.replace("\n", "\r\n"), self.tiny.rstrip(),
                        self.tiny.replace("\n", "\r"), self.tiny.replace("  ", "\t"), micro,
                        self.tiny.replace(" ", "\xa0"), self.tiny.encode("utf-16"),
                        self.tiny.encode("utf-16-be"), western.encode("cp1252")]:
            self.outcome(0, "valid: 1 proved", "--rules", self.write("my règles.RULES", content))
        self.outcome(2, "mixes UTF-8", "--rules",
                     self.write("a.rules", self.tiny.encode() + b"\xe9"))
        self.outcome(2, "not text", "--rules", self.write("a.rules", self.tiny + "\0"))


class ChoiceOfRules(Case):
    def variant(self, text: str, name: str = "variant") -> Path:
        self.write("tiny.rules", self.tiny)
        self.proof.tables["calculus"][0]["name"] = name
        return self.write("variant.rules",
                          f"calculus {name} version 1\nextends tiny version 1\n{text}")

    def test_extends_replace_and_drop(self) -> None:
        self.outcome(0, "rules variant version 1", "--rules",
                     self.variant("extends tiny version 1"))
        self.outcome(1, "no such rule", "--rules", self.variant("drop rule T-Num"))
        self.outcome(1, "step 3, rule T-Num", "--rules",
                     self.variant("replace rule T-Num\n  n < 7\n  ---\n  Γ ⊢ num(n) : int"))
        self.outcome(0, "UNSOUND: a reason", "--rules", self.variant('unsound "a reason"'))
        self.outcome(2, "only letters", "--rules", self.variant("extends a/tiny version 1"))

    def test_rules_inside_a_certificate_are_not_used(self) -> None:
        self.proof.tables["calculus"][0]["text"] = self.tiny
        done = verify(write_database(self.proof.tables, self.folder / "own.db"))
        self.assertEqual(done.returncode, 1)
        self.assertIn("are not shipped: name their file with --rules", done.stderr)

    def test_versions_must_agree(self) -> None:
        self.proof.tables["calculus"][0]["version"] = 2
        self.outcome(1, "needs version 2 of `tiny`", "--rules", TINY)
        self.proof.tables["calculus"][0].update(name="primitives", version=99)
        self.outcome(1, "`primitives` version 99 are not shipped")

    def test_a_calculus_name_is_no_path(self) -> None:
        self.proof.tables["calculus"][0]["name"] = str(TINY.with_suffix(""))
        self.outcome(1, "are not shipped")


class CommandLine(Case):
    def test_help_and_version(self) -> None:
        self.assertIn("Examples:", verify("--help").stdout)
        self.assertRegex(verify("--version").stdout, r"^warrant-verify \d+\.\d+\.\d+\n$")

    def test_usage_and_missing_files(self) -> None:
        cases: list[tuple[list[Any], str]] = [
                ([], "expected one certificate"), (["a", "b"], "expected one certificate"),
                (["--ruls", "a"], "unknown option --ruls"), (["--rules"], "must follow --rules"),
                (["--width", "x", "a"], "positive number"),
                (["--rules", "a", "--calculus", "b", "c"], "name one set of rules"),
                ([self.folder / "absent.db"], "No such file"), ([self.folder], "Is a directory"),
                (["--rules", self.folder / "absent", "a"], "absent: error: No such file"),
                ([self.write("empty.db", "")], "it is empty"),
                ([self.write("notes.db", "Some notes. " * 100)], "not a certificate")]
        for arguments, message in cases:
            done = verify(*arguments)
            self.assertEqual((done.returncode, done.stdout), (2, ""), arguments)
            self.assertIn(message, done.stderr)
        self.assertFalse((self.folder / "absent.db").exists())

    def test_notation(self) -> None:
        f = self.proof = Forger()
        rest = f.term("#cons", f.term("record", f.map()), f.term("#nil"))
        pair = f.term("#cons", f.num(-1), rest)
        inner = f.term("app", f.term("app", f.num(1), f.num(2)), f.term("tuple", pair))
        f.mention(f.term("app", f.num(0), inner))
        self.outcome(0, "mention(env@1, 0 (1 2 tuple([-1, {}])))", "--rules", TINY)
        self.outcome(0, "1 2 tuple([(-1), {}])", "--rules", self.write(
            "tight.rules", self.tiny.replace("with es", 'with es "$1:70" ", "').replace(
                "tuple(es)", 'tuple(es) "tuple([$1])"')))

    def test_width(self) -> None:
        self.outcome(0, "⊢ (λx…[cut] : int", "--rules", TINY, "--width", 5)


class Independence(Case):
    def test_size(self) -> None:
        self.assertLessEqual(sum(path.read_text().count("\n") for path in SOURCES.iterdir()), 2500)

    def test_it_includes_nothing_of_the_checker(self) -> None:
        included = {name for path in SOURCES.iterdir()
                    for name in re.findall(r'#\s*include\s*"(.*)"', path.read_text())}
        self.assertEqual(included, {"verifier.h"})

    def test_the_documented_command_builds_it_alone(self) -> None:
        (command,) = re.findall(r"^cc .*", (ROOT / "docs/trust.md").read_text(), re.MULTILINE)
        (self.folder / "certs/verifier").mkdir(parents=True)
        for path in SOURCES.iterdir():
            self.write(f"certs/verifier/{path.name}", path.read_bytes())
        subprocess.run(command, shell=True, cwd=self.folder, check=True)
        done = subprocess.run([self.folder / "warrant-verify", "--rules", TINY, "-"],
                              input=to_xml(self.proof.tables), capture_output=True)
        self.assertIn(b"valid: 1 proved", done.stdout)
