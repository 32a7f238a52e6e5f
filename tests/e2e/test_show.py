"""warrant show and warrant rules as text, LaTeX and DOT."""

import os
import pty
import re
import shutil
import subprocess
import unittest
import xml.etree.ElementTree

import support

PROGRAM = """let r = mu s { a: Int = 1; b: Int = 2; c = s.a + s.b; };
eval (1 + 2) * (r.c + 4);
check r &
  { a: Int = 10; };
check r.c <: Int;
"""
MARKUP = r'</script><b>&amp; \input{absent} $x^_%#~ "]; é 漢'
HOSTILE = 'eval "' + MARKUP.replace("\\", "\\\\").replace('"', '\\"') + '";'
HOSTILE_NAME = "a&b_{$%}\"\x1b[31m.deep"


def needs(*tools):
    return unittest.skipUnless(all(map(shutil.which, tools)), f"needs {' and '.join(tools)}")


class Showing(support.TestCase):
    def setUp(self):
        super().setUp()
        self.check("p.deep", PROGRAM)

    def show(self, *options):
        return self.warrant("show", "warrant.db", *options).stdout

    def add_a_program_of_each_calculus(self):
        for calculus in support.calculi():
            path = min(support.corpus_files(calculus), key=lambda file: file.stat().st_size)
            self.warrant("check", "--calculus", calculus, path, status=None)


class Text(Showing):
    def test_a_tree_uses_let_names_and_prints_shared_subproofs_once(self):
        text = self.show("--line", "2", "--width", "0")
        self.assertRegex(text, r"├ ∅ ⊢ r\.c \+ 4 wf +W-Operator #\d+")
        lines = re.findall(r"W-Record #\d+.*", self.show("--width", "0"))
        expanded = [line for line in lines if not line.endswith(("(above)", "…"))]
        self.assertEqual(len(expanded), len(set(expanded)))
        self.assertIn("(above)", "".join(lines))

    def test_a_trace_shows_the_whole_term_and_marks_the_redex(self):
        lines = [re.sub(r"  \S+ #\d+$", "", line) for line in self.show("--line", "2").split("\n")]
        self.assertEqual(lines[2:10], [
            "  ⟦(1 + 2)⟧ * (r.c + 4)", "→ 3 * (⟦r.c⟧ + 4)", "→ 3 * ((⟦r.a⟧ + r.b) + 4)",
            "→ 3 * ((1 + ⟦r.b⟧) + 4)", "→ 3 * (⟦(1 + 2)⟧ + 4)", "→ 3 * ⟦(3 + 4)⟧", "→ ⟦3 * 7⟧",
            "→ 21"])
        self.assertIn("--trace 0", self.show("--line", "2", "--trace", "3"))

    def test_a_rejection_shows_its_path_and_the_alternatives(self):
        text = self.show("--line", "4")
        self.assertRegex(text, r"✗ ∅ ⊢ r & \{a: Int = 10;\} wf +W-Isect")
        self.assertRegex(text, r"└ ✗ ∅ ⊢ 10 ≡ 1")
        self.assertIn("also tried: ", text)

    def test_options_pick_a_step_a_depth_and_the_bookkeeping(self):
        (root,), = support.sql(self.folder / "warrant.db",
                               "SELECT root_step FROM claims WHERE line = 5")
        self.assertEqual(re.findall(r"#(\d+)", self.show("--step", root, "--depth", "1")),
                         [str(root)])
        folded = {str(step) for step, in support.sql(
            self.folder / "warrant.db", "SELECT id FROM steps WHERE role = 'bookkeeping'")}
        self.assertFalse(folded & set(re.findall(r"#(\d+)", self.show("--line", "2"))))
        self.assertTrue(folded & set(re.findall(r"#(\d+)", self.show("--line", "2", "--all"))))

    def test_every_calculus_fits_the_width(self):
        self.add_a_program_of_each_calculus()
        self.check("deep.deep", "eval " + "1 + " * 300 + "1;")
        for width in (50, 100):
            lines = self.show("--width", width).split("\n")
            self.assertEqual([line for line in lines if len(line) > width], [])

    def test_what_is_not_there_is_an_error(self):
        for options, message in [(["--line", "99"], "no statement is on line 99"),
                                 (["--step", "99999"], "there is no step 99999"),
                                 (["--program", "p.dep"], "did you mean 'p.deep'?"),
                                 (["--format", "htlm"], "did you mean 'html'?"),
                                 (["--dept", "2"], "did you mean '--depth'?"),
                                 (["-o", "warrant.db"], "cannot write")]:
            done = self.warrant("show", "-o", "out.txt", *options, status=2)
            self.assertIn(message, done.stderr)
        self.warrant("rules", "deep", "-o", "warrant.db", status=2)
        self.assertEqual(sorted(os.listdir(self.folder)), ["p.deep", "warrant.db"])
        self.verify("warrant.db")

    def on_terminal(self, **variables):
        screen, device = pty.openpty()
        with subprocess.Popen([support.WARRANT, "show", "--line", "5", "--depth", "1"],
                              stdout=device, cwd=self.folder,
                              env={**os.environ, "TERM": "xterm", "NO_COLOR": "", **variables}):
            shown = os.read(screen, 4096)
        os.close(screen)
        os.close(device)
        return shown

    def test_colour_only_on_a_terminal(self):
        self.assertIn(b"\x1b[", self.on_terminal())
        self.assertNotIn(b"\x1b", self.on_terminal(NO_COLOR="1"))
        self.check(HOSTILE_NAME, HOSTILE)
        support.sql(self.folder / "warrant.db", "UPDATE claim SET statement = char(27) || 'c'")
        self.assertNotIn("\x1b", self.show())

    def test_rules_are_in_the_notation_of_the_calculus(self):
        self.assertRegex(self.warrant("rules", "fsub").stdout,
                         r"Δ ⊢ T₁ <: S₁\n +Δ ⊢ S₂ <: T₂\n +─+ SA-Arrow.*\n"
                         r" +Δ ⊢ S₁ → S₂ <: T₁ → T₂")
        listed = [line.split()[0] for line in self.warrant("rules").stdout.splitlines()]
        self.assertEqual(sorted(listed), support.calculi())


class Documents(Showing):
    def compile(self, name):
        log = self.expect(support.run("pdflatex", "-interaction=nonstopmode", "-no-shell-escape",
                                      name + ".tex", cwd=self.folder), 0).stdout
        self.assertNotIn("Overfull", log)
        return support.run("pdftotext", name + ".pdf", "-", cwd=self.folder).stdout

    @needs("pdflatex", "pdftotext")
    def test_latex_compiles_and_splits_into_lemmas(self):
        self.add_a_program_of_each_calculus()
        self.check("long.deep", "eval " + "1 + " * 100 + "1;\ncheck { " +
                   "".join(f"s{i} = {i};" for i in range(40)) + "};")
        self.check(HOSTILE_NAME, HOSTILE)
        self.show("-o", "proof.tex")
        source = (self.folder / "proof.tex").read_text()
        cited = set(re.findall(r"Lemma~(\d+)", source))
        self.assertGreater(len(cited), 10)
        self.assertEqual(cited, set(re.findall(r"\\textit\{Lemma (\d+)\.", source)))
        self.assertIn("input{absent}", self.compile("proof"))

    @needs("pdflatex", "pdftotext")
    def test_the_rules_of_every_calculus_compile(self):
        for calculus in support.calculi():
            if support.is_variant(calculus):
                continue
            with self.subTest(calculus):
                self.warrant("rules", calculus, "-o", "rules.tex")
                self.assertNotIn("U+", self.compile("rules"))

    @needs("dot")
    def test_dot_renders_each_step_once_and_text_as_text(self):
        self.check(HOSTILE_NAME, HOSTILE)
        graph = self.show("--format", "dot", "--all", "--width", "200")
        picture = xml.etree.ElementTree.fromstring(
            self.expect(support.run("dot", "-Tsvg", stdin=graph), 0).stdout)
        labels = [text.text for text in picture.iter("{http://www.w3.org/2000/svg}text")]
        steps = support.sql(self.folder / "warrant.db", "SELECT rule || ' #' || id FROM steps")
        self.assertEqual([labels.count(label) for label, in steps if label],
                         [1 for label, in steps if label])
        self.assertTrue(any(label.endswith(HOSTILE) for label in labels))
