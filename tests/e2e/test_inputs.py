"""Files as people save them, bad input, the stated limits, and the command line."""

import json
import os
import re
import resource
import unittest

import support

PROGRAM = """// Café
let r = µs { naïve = "é"; n = 1; };
eval r.naïve;
check r.n <: Bool;
"""


def saved_forms(text):
    yield "marked UTF-8", text.encode("utf-8-sig")
    yield "UTF-16", text.encode("utf-16")
    yield "big-endian UTF-16", ("\ufeff" + text).encode("utf-16-be")
    yield "unmarked UTF-16", text.encode("utf-16-le")
    yield "CRLF", text.replace("\n", "\r\n").encode()
    yield "CR", text.replace("\n", "\r").encode()
    yield "no final newline", text.rstrip().encode()
    for name, blank in [("tabs", "\t"), ("no-break spaces", "\u00a0")]:
        yield name, re.sub(r'("[^"\n]*")| ', lambda found: found[1] or blank, text).encode()


class SavedFiles(support.TestCase):
    def outcome(self, name, content, *options):
        keys = ("line", "verdict", "value", "error_line", "error_column")
        return [[result.get(key) for key in keys] for result in self.check(name, content, *options)]

    def test_programs(self):
        clean = self.outcome("p.deep", PROGRAM)
        self.assertEqual([row[1:3] for row in clean],
                         [["accepted", None], ["accepted", '"é"'], ["rejected", None]])
        others = [("Windows-1252", PROGRAM.encode("cp1252")), ("mu", PROGRAM.replace("µ", "μ"))]
        for form, content in [*saved_forms(PROGRAM), *others]:
            with self.subTest(form):
                self.assertEqual(self.outcome("my földer/é p.DEEP", content), clean)
        self.verify("warrant.db")

    def test_rules(self):
        rules = support.rules_text("stlc")
        program = (support.corpus_files("stlc")[0]).read_text()
        clean = self.outcome("p.terms", program, "--calculus", "stlc")
        latin = "calculus mine version 1\n// Café\nextends stlc version 1\n".encode("cp1252")
        for form, content in [*saved_forms(rules), ("Windows-1252", latin)]:
            with self.subTest(form):
                self.write("mes règles.RULES", content)
                self.assertEqual(self.outcome("p.terms", program, "--rules", "mes règles.RULES"),
                                 clean)
                self.verify("--rules", "mes règles.RULES", "warrant.db")

    def test_what_cannot_be_read_names_the_cause_and_changes_nothing(self):
        self.check("good.deep", "check 1;")
        before = (self.folder / "warrant.db").read_bytes()
        self.write("other.deep", "check 2;")
        for content, message in [
                ("// λ\n".encode() + b"check \xe9;", "2:7: error: the file mixes UTF-8"),
                (b"check \x1b[0m1;", "1:7: error: the control character U+001B"),
                ("check 1;".encode("utf-16")[:-1], "UTF-16 or UTF-32 is damaged"),
                ("eval “a”;", "strings take straight quotes"),
                ("check 1\ncheck 2;", "1:8: syntax error: expected ';'"),
                ("check (1;", "1:9: syntax error: expected ')', found ';'"),
                ("/* check 1;", "1:1: syntax error: this comment does not end"),
                ("eval 9223372036854775808;", "1:6: syntax error: this integer is past the limit")]:
            with self.subTest(message):
                self.write("bad.deep", content)
                done = self.warrant("check", "other.deep", "bad.deep", status=2)
                self.assertIn(message, done.stderr)
                self.assertEqual(done.stdout, "")
        self.write("notes.txt", "check 1;")
        for name, message in [("absent.deep", "No such file"), (".", "Is a directory"),
                              ("notes.txt", "name a calculus with --calculus")]:
            self.assertIn(message, self.warrant("check", name, status=2).stderr)
        self.assertEqual((self.folder / "warrant.db").read_bytes(), before)


def cap_memory_and_time():
    resource.setrlimit(resource.RLIMIT_AS, (3 << 30, 3 << 30))
    resource.setrlimit(resource.RLIMIT_CPU, (120, 120))
    resource.setrlimit(resource.RLIMIT_STACK, (1 << 20, 1 << 20))
    resource.setrlimit(resource.RLIMIT_FSIZE, (200 << 20, 200 << 20))


@unittest.skipIf(support.SANITIZED, support.NOT_SANITIZED)
class Limits(support.TestCase):
    def capped(self, name, content, status):
        self.write(name, content)
        done = self.warrant("check", name, status=status, preexec_fn=cap_memory_and_time)
        return done.stdout + done.stderr

    def test_nesting_is_refused_past_its_limit_in_every_front_end(self):
        for extension in ("deep", "f", "nuobj", "vt", "vc", "unitd", "units", "cjava", "mjava"):
            with self.subTest(extension):
                self.assertIn("nested past the limit of 10000",
                              self.capped("p." + extension, "eval " + "(" * 200000, 2))
        self.assertIn("accepted: 1", self.capped("p.deep", f"eval {'(' * 3000}1{')' * 3000};", 0))

    def test_a_long_chain_needs_no_stack(self):
        self.assertIn("accepted: 30001", self.capped("p.deep", "eval 1" + " + 1" * 30000 + ";", 0))
        self.verify("warrant.db")
        self.assertIn("p.deep:1:6: rejected",
                      self.capped("p.deep", "eval true" + " + 1" * 30000 + ";", 1))

    def test_a_huge_file_is_refused(self):
        os.symlink("/dev/zero", self.folder / "endless.deep")
        done = self.warrant("check", "endless.deep", status=2, preexec_fn=cap_memory_and_time)
        self.assertIn("past the limit of 256 MiB", done.stderr)

    def test_integers_and_strings_stop_at_their_limits(self):
        self.assertIn("limit of 64 bits", self.capped("p.deep", f"eval {2 ** 63 - 1} + 1;", 2))
        self.assertIn("limit of 1 MiB", self.capped(
            "p.deep", 'eval mu g { f(s: String): String = g.f(s ++ s); }.f("a");', 2))

    def test_a_run_that_does_not_end_is_undecided_and_small(self):
        for body in ("g.f(n)", "1 + g.f(n + 1)"):
            output = self.capped("p.deep", f"eval mu g {{ f(n: Int): Int = {body}; }}.f(0);", 3)
            self.assertIn("undecided", output)
            self.assertLess((self.folder / "warrant.db").stat().st_size, 1 << 20)

    def test_a_term_much_larger_as_a_tree_prints_cut_short(self):
        program = "let t0 = { };\n" + "".join(
            f"let t{i + 1} = {{ a = t{i}; b = t{i}; }};\n" for i in range(80)) + "eval t80;"
        self.assertIn("…", self.capped("p.deep", program, 0))
        self.verify("warrant.db")


class CommandLine(support.TestCase):
    def test_every_command_has_help_with_examples(self):
        listing = self.warrant("--help").stdout.split("commands:\n")[1].split("\n\n")[0]
        commands = [line.split()[0] for line in listing.splitlines()]
        self.assertEqual(commands, ["audit", "check", "export", "import", "merge", "query",
                                    "rules", "show", "translate"])
        for command in commands:
            self.assertRegex(self.warrant(command, "--help").stdout,
                             rf"(?s)^usage: warrant {command}.*examples:.*warrant {command}")
        self.assertEqual(self.warrant("--version").stdout.split()[1],
                         self.verify("--version").stdout.split()[1])

    def test_misspellings_get_a_suggestion(self):
        for words, meant in [(["chek"], "check"), (["check", "--jsno"], "--json"),
                             (["check", "--calculus", "depe", "-"], "deep")]:
            self.assertIn(f"did you mean '{meant}'?", self.warrant(*words, status=2).stderr)
        results = self.check("p.deep", "check \\(count: Int). cuont;\ncheck { size = 1; }.sise;")
        for result, meant in zip(results, ("count", "size"), strict=True):
            self.assertIn(f"did you mean '{meant}'?", result["message"])

    def test_exit_statuses_and_standard_input(self):
        looping = "eval mu g { f: Int = g.f; }.f;"
        for program, status in [("check 1;", 0), ("", 0), (looping + "check 1 & 2;", 1),
                                ("check", 2), (looping + "check 1;", 3)]:
            self.warrant("check", "--no-db", "--calculus", "deep", "-", stdin=program,
                         status=status)
        self.assertEqual(os.listdir(self.folder), [])

    def test_a_statement_rests_on_its_declarations(self):
        results = self.check("p.deep", "let a = 1 & 2;\nlet b = a;\ncheck b;\ncheck 3;")
        self.assertEqual([result["verdict"] for result in results], ["rejected"] * 3 + ["accepted"])
        self.assertIn("rests on the declaration at line 2", results[2]["message"])

    def test_values_keep_the_users_names(self):
        results = self.check("p.deep", "eval { f = \\(a: Int). a; g = \\(b: Int). b; };\n"
                             "eval (\\(x: Int). \\(kept: Int). kept)(1);")
        self.assertEqual([result["value"] for result in results],
                         ["{f = λ(a: Int). a; g = λ(b: Int). b;}", "λ(kept: Int). kept"])

    def test_many_files_give_the_result_of_one_at_a_time(self):
        names = [self.write(f"{i}.deep", f"eval {i} + 1;\ncheck {i} <: 3;").name for i in range(7)]
        together = self.warrant("check", "--json", "--db", "a.db", *names, status=1).stdout
        apart = [self.warrant("check", "--json", "--db", "b.db", name, status=None).stdout
                 for name in names]
        self.assertEqual(together, "".join(apart))
        self.assertEqual(json.loads(together.splitlines()[12])["value"], "7")
        self.assertEqual(*(self.warrant("export", name).stdout for name in ("a.db", "b.db")))

    def test_bash_completion(self):
        for line, wanted in [("warrant ex", "export"), ("warrant show --fo", "--format"),
                             ("warrant-verify --calculus fs", "fsub")]:
            script = (f'source "$0"; COMP_WORDS=({line}); COMP_CWORD={line.count(" ")}; _warrant '
                      '"$COMP_WORDS" "${COMP_WORDS[-1]}" "${COMP_WORDS[-2]}"; echo ${COMPREPLY[*]}')
            done = support.run("bash", "-c", script, support.ROOT / "checker/cli/completion.bash",
                               env={"PATH": f"{support.BUILD}:{os.environ['PATH']}"})
            self.assertEqual(done.stdout.strip(), wanted)
