"""The command line as a newcomer spells it: standard input, output files, and common slips."""

import json
import subprocess

import support

SUM = "eval 1 + 2;\n"


class StandardInput(support.TestCase):
    def setUp(self):
        super().setUp()
        self.check("sum.deep", SUM)
        self.database = (self.folder / "warrant.db").read_bytes()

    def piped(self, content, *words, status=0):
        done = subprocess.run([support.WARRANT, *words], input=content, capture_output=True,
                              cwd=self.folder)
        self.assertEqual(done.returncode, status, done.stderr)
        return (done.stdout + done.stderr).decode()

    def test_a_database_reads_as_its_file_does(self):
        for command, *rest in [["show"], ["export"], ["query", "rule-counts"]]:
            self.assertEqual(self.piped(self.database, command, "-", *rest),
                             self.warrant(command, "warrant.db", *rest).stdout)
        self.piped(self.database, "merge", "--db", "copy.db", "-")
        self.assertEqual(self.warrant("export", "copy.db").stdout,
                         self.warrant("export", "warrant.db").stdout)

    def test_what_is_no_whole_database_is_refused(self):
        logging = self.database[:18] + b"\2\2" + self.database[20:]
        for content, cause in [(b"", "not a Warrant database"), (SUM.encode(), "not a Warrant"),
                               (self.database[:5000], "<stdin>: "), (logging, "-wal")]:
            self.assertIn(cause, self.piped(content, "export", "-", status=2))

    def test_no_database_is_written_to_a_dash(self):
        done = self.warrant("check", "--db", "-", "sum.deep", status=2)
        self.assertIn("name a file", done.stderr)
        self.assertFalse((self.folder / "-").exists())


class Slips(support.TestCase):
    def refused(self, line):
        return self.warrant(*line.split(), status=2).stderr

    def test_a_file_of_the_wrong_kind_is_named_as_such(self):
        self.check("sum.deep", SUM)
        self.write("mine.rules", support.rules_text("stlc"))
        self.write("bare.xml", self.warrant("export", "warrant.db").stdout.split("\n", 1)[1])
        for line, advice in [("check warrant.db", "a database, not a program"),
                             ("audit bare.xml", "warrant import"),
                             ("show bare.xml", "warrant import"),
                             ("check mine.rules sum.deep", "put --rules before"),
                             ("check --calculus mine.rules sum.deep", "use --rules"),
                             ("check --rules deep sum.deep", "use --calculus"),
                             ("show -o proof.pdf", "pdflatex"),
                             ("show --format json", "the formats are")]:
            self.assertIn(advice, self.refused(line))
        self.assertFalse((self.folder / "proof.pdf").exists())

    def test_the_named_calculus_decides_the_syntax(self):
        found = self.check("top.deep", "lambda x:Top. x;", "--calculus", "fsub")
        self.assertEqual(found[0]["value"], "λx: Top. x")
        self.warrant("audit", "warrant.db")

    def test_slips_in_rules_get_advice(self):
        for premise, advice in [("Γ ⊢ e2: T1", "'e2 :'"), ("1 > 0", "write '<'"),
                                ("e1 == e2", "write '='"), ("--", "three or more")]:
            self.write("m.rules", support.rules_text("stlc").replace("Γ ⊢ e2 : T1", premise))
            self.assertIn(advice, self.refused("rules m.rules"))

    def test_a_query_about_what_is_not_stored_is_an_error(self):
        for name in ["one/sum.deep", "two/sum.deep", "two/other.deep"]:
            self.check(name, SUM)
        for query, cause in [("rule-counts othr.deep", "did you mean 'other.deep'"),
                             ("proof-difference other.deep none", "no program 'none'"),
                             ("trace program=sum.deep", "could be 'one/sum.deep' or"),
                             ("subtree 9999", "no step '9999'"),
                             ("unused-rules vc", "no calculus 'vc'")]:
            self.assertIn(cause, self.refused("query warrant.db " + query))
        for name in ["other.deep", "./two/other.deep"]:
            rows = self.warrant("query", "warrant.db", "trace", "1", name, "--json").stdout
            self.assertEqual([row["program"] for row in json.loads(rows)], ["two/other.deep"])

    def test_rules_takes_the_option_that_check_does(self):
        self.assertEqual(self.warrant("rules", "--calculus", "stlc").stdout,
                         self.warrant("rules", "stlc").stdout)


class OutputFiles(support.TestCase):
    def test_translate_and_query_write_what_they_would_print(self):
        self.check("top.f", "lambda x:Top. x;")
        for line, name, same in [("translate top.f", "top.nuobj", ""),
                                 ("query warrant.db rule-counts", "counts.csv", " --csv")]:
            self.warrant(*line.split(), "-o", name)
            self.assertEqual((self.folder / name).read_text(encoding="utf-8"),
                             self.warrant(*(line + same).split()).stdout)
            self.warrant(*line.split(), "-o", line.split()[1], status=2)
        self.verify("warrant.db")


class RandomAudit(support.TestCase):
    RUN = "audit --calculus stlc --random 600".split()

    def test_a_named_database_has_proofs_and_equals_its_shards(self):
        self.assertEqual(self.warrant(*self.RUN, "--db", "whole.db").stdout,
                         self.warrant(*self.RUN, "--no-db").stdout)
        self.warrant("audit", "whole.db")
        for shard in "12":
            self.warrant(*self.RUN, "--shard", f"{shard}/2", "--db", f"{shard}.db")
            self.verify(f"{shard}.db")
        self.warrant("merge", "--db", "all.db", "2.db", "1.db")
        self.assertEqual(self.warrant("export", "all.db").stdout,
                         self.warrant("export", "whole.db").stdout)

    def test_an_empty_shard_says_so(self):
        self.assertIn("this shard is empty", self.warrant(*self.RUN, "--shard", "9/9").stdout)

    def test_a_counterexample_that_cannot_be_written_is_printed(self):
        self.write("taken", "")
        done = self.warrant("audit", "--rules", support.ROOT / "docs/tutorial/fault5-tail.rules",
                            "--random", 3000, "--out", "taken", status=2)
        self.assertRegex(done.stderr, r"(?s)check app\(tl.*cannot write taken/")

    def test_a_file_with_nothing_to_run_says_so(self):
        self.write("a.deep", "check 1 <: Int;")
        self.assertIn("no statement has a form", self.warrant("audit", "a.deep").stdout)
