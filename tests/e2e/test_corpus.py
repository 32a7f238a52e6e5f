"""Holds every calculus to its corpus: expectations, certificates, and the use of each rule."""

import json

import support

USED_RULES = """
WITH RECURSIVE reached(id) AS (
  SELECT root_step FROM claims WHERE verdict = 'accepted'
  UNION SELECT premise FROM premises JOIN reached ON step = reached.id)
SELECT DISTINCT rule FROM steps JOIN reached USING (id)"""


def meets(wanted, result):
    if wanted == "not accepted":
        return result.get("verdict") in ("rejected", "undecided")
    if wanted in ("accepted", "rejected", "undecided"):
        return result.get("verdict") == wanted
    return result.get("verdict") == "accepted" and result.get("value") == wanted


class Corpus(support.TestCase):
    def check_expectations(self, calculus, files):
        done = self.warrant("check", "--json", "--calculus", calculus, *files, status=None)
        self.assertEqual(done.stderr, "")
        results = [json.loads(line) for line in done.stdout.splitlines()]
        at = {(result["file"], result["line"]): result for result in results}
        unmet = []
        for path in files:
            wanted = support.expectations(path)
            unmet += [f"{path}:{line}: wanted {text}, got {at.get((str(path), line))}"
                      for line, text in wanted.items()
                      if not meets(text, at.get((str(path), line), {}))]
            unmet += [result["message"] for result in results if result["file"] == str(path)
                      and result["verdict"] != "accepted" and result["line"] not in wanted]
        self.assertEqual("\n".join(unmet), "")
        return [result["verdict"] for result in results]

    def check_certificates(self, calculus):
        self.verify("--calculus", calculus, "warrant.db")
        self.warrant("export", "warrant.db", "-o", "first.xml")
        self.verify("--calculus", calculus, "first.xml")
        self.warrant("import", "first.xml", "--db", "again.db")
        self.warrant("export", "again.db", "-o", "second.xml")
        exports = [(self.folder / name).read_bytes() for name in ("first.xml", "second.xml")]
        self.assertTrue(exports[0] == exports[1], "the second export differs")
        self.assertEqual(support.sql(self.folder / "warrant.db", "PRAGMA foreign_key_check"), [])

    def unused_rules(self, calculus, files):
        database = self.folder / "warrant.db"
        unused = {name for name, in support.sql(database, "SELECT name FROM rule")}
        unused -= {name for name, in support.sql(database, USED_RULES)}
        if unused:
            self.warrant("audit", "--db", "audit.db", "--calculus", calculus, *files, status=None)
        if (self.folder / "audit.db").exists():
            unused -= {name for name, in support.sql(self.folder / "audit.db", USED_RULES)}
        return unused

    def hold_to_corpus(self, calculus):
        files = support.corpus_files(calculus)
        verdicts = self.check_expectations(calculus, files)
        self.check_certificates(calculus)
        unused = self.unused_rules(calculus, files)
        if support.is_variant(calculus):
            unused &= support.rules_declared_by(calculus)
        else:
            self.assertGreaterEqual(verdicts.count("accepted"), 15)
            self.assertGreaterEqual(verdicts.count("rejected"), 15)
        self.assertEqual(sorted(unused), [])


for name in support.calculi():
    setattr(Corpus, "test_" + name.replace("-", "_"),
            lambda self, calculus=name: self.hold_to_corpus(calculus))
