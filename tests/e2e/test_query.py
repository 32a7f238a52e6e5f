"""`warrant query`: its formats, its refusals and each named query."""
import csv
import io
import json
from typing import Any

from storing import MIXED, ROOT, SMALL, StoreCase

TWICE = """(lambda f:Top -> Top. f (f f)) (lambda x:Top. x);
(lambda g:Top -> Top. g) (lambda x:Top. x) ((lambda x:Top. x) (lambda x:Top. x));
"""


class QueryCase(StoreCase):
    def setUp(self) -> None:
        super().setUp()
        self.check("m.f", MIXED, status=1)
        self.check("s.f", SMALL)

    def rows(self, *words: object) -> list[dict[str, Any]]:
        rows: list[dict[str, Any]] = json.loads(self.warrant("query", "w.db", "--json", *words))
        return rows

    def column(self, name: str, *words: object) -> list[Any]:
        return [row[name] for row in self.rows(*words)]


class Command(QueryCase):
    def test_a_table(self) -> None:
        sql = "SELECT 5 AS n, 'λ' || char(10) || 'two' AS text UNION ALL SELECT 100, NULL"
        self.assertEqual(self.warrant("query", "w.db", sql),
                         "n    text\n---  ----\n  5  λ\n     two\n100\n")

    def test_a_table_longer_than_its_measured_part(self) -> None:
        sql = ("WITH RECURSIVE n(i) AS (SELECT 1 UNION SELECT i + 1 FROM n LIMIT 2500) "
               "SELECT i FROM n")
        self.assertEqual(self.warrant("query", "w.db", sql).split()[2:],
                         [str(i) for i in range(1, 2501)])

    def test_json_keeps_types(self) -> None:
        self.assertEqual(self.rows("SELECT 1 a, 1.5 b, '\"1\\' c, NULL d, x'00ff' e, 9e999 f"),
                         [{"a": 1, "b": 1.5, "c": '"1\\', "d": None, "e": "00ff", "f": "Inf"}])
        self.assertEqual(self.rows("SELECT 1 WHERE 0"), [])

    def test_csv_has_no_formulas(self) -> None:
        sql = "SELECT '=1+1' AS \"@a\", ' +x' b, '-1' c, -1 d, 'a,\"b\"' || char(10) e, char(9) f"
        output = self.warrant("query", "w.db", sql, "--format", "csv")
        self.assertEqual(list(csv.reader(io.StringIO(output))),
                         [["'@a", "b", "c", "d", "e", "f"],
                          ["'=1+1", "' +x", "'-1", "-1", 'a,"b"\n', "'\t"]])

    def test_control_characters_never_reach_the_terminal(self) -> None:
        sql = "SELECT char(27, 7, 127, 155, 0, 8) || CAST(x'9b' AS TEXT) || 'end' AS \"\x1b\""
        for style in ("table", "csv", "json"):
            output = self.warrant("query", "w.db", sql, "--format", style)
            self.assertNotRegex(output, "[\x00-\x09\x0b-\x1f\x7f-\x9f]")
            self.assertIn("end", output)
        self.assertNotIn("\x1b", self.warrant("query", "w.db", 'SELECT [\x1b]', status=2))

    def test_nothing_can_be_written(self) -> None:
        for sql in ("DELETE FROM step", "DROP VIEW claims", "VACUUM INTO 'copy.db'",
                    "ATTACH 'other.db' AS other", "PRAGMA user_version = 9",
                    "PRAGMA journal_mode = WAL", "CREATE TEMP TABLE t (x)", "COMMIT;"):
            self.refused("can only read", "query", "w.db", sql)
        self.refused("one SQL statement", "query", "w.db", "SELECT 1; DELETE FROM step")

    def test_parameters(self) -> None:
        self.assertEqual(self.rows("SELECT :a a, ? b, :a c", "007", "a=7"),
                         [{"a": 7, "b": "007", "c": 7}])
        self.assertEqual(self.rows("subtyping-facts", "' OR 1 --"), [])
        self.refused("needs a value for step", "query", "w.db", "subtree")
        self.refused("the query takes line, program", "query", "w.db", "trace", "lien=3")

    def test_sql_from_standard_input(self) -> None:
        sql = self.warrant("query", "--sql", "rule-counts")
        self.assertEqual(self.warrant("query", "w.db", "-", input=sql),
                         self.warrant("query", "w.db", "rule-counts"))

    def test_mistakes(self) -> None:
        self.refused("did you mean 'rule-counts'?", "query", "w.db", "rule-count")
        self.refused("no such column: verdit", "query", "w.db", "SELECT verdit FROM claims")
        self.refused("integer overflow", "query", "w.db", "SELECT abs(-9223372036854775808)")


class Named(QueryCase):
    def setUp(self) -> None:
        super().setUp()
        (self.arrow,), = self.sql("SELECT id FROM steps WHERE rule = 'SA-Arrow' "
                                  "AND status = 'proved'")

    def test_each_is_listed_and_gives_the_same_rows_in_the_sqlite3_shell(self) -> None:
        values = {"step": self.arrow, "name": "B", "first": "m.f", "second": "s.f"}
        listing = self.warrant("query", "--list").splitlines()[::2]
        files = sorted((ROOT / "schema/queries").iterdir())
        self.assertEqual([line.split()[0] for line in listing], [path.stem for path in files])
        for line, path in zip(listing, files):
            given = {name: values.get(name, 3) for name in line.split()[1:] if name[0] != "["}
            script = "".join(f".parameter set :{name} {value}\n" for name, value in given.items())
            shell = self.start("sqlite3", "-json", "w.db", input=script + path.read_text("utf-8"))
            self.assertEqual(shell.stderr, "")
            self.assertEqual(json.loads(shell.stdout), self.rows(path.stem, *given.values()))

    def test_rule_counts(self) -> None:
        counts = {row["rule"]: row["steps"] for row in self.rows("rule-counts", "m.f")}
        self.assertEqual((counts["SA-Arrow"], counts["SA-Trans-TVar"]), (1, 1))
        self.assertNotIn("SA-Arrow", self.column("rule", "rule-counts", "s.f"))

    def test_unused_rules(self) -> None:
        unused, used = self.column("rule", "unused-rules"), self.column("rule", "rule-counts")
        self.assertIn("SA-All", unused)
        self.assertCountEqual(unused + used, self.column("rule", "SELECT rule FROM rules"))

    def test_subtree(self) -> None:
        self.assertEqual(self.column("rule", "subtree", self.arrow),
                         ["SA-Arrow", "SA-Trans-TVar", "SA-Refl-TVar"])

    def test_line_steps(self) -> None:
        self.assertIn(self.arrow, self.column("id", "line-steps", 3, "m.f"))
        self.assertEqual(self.rows("line-steps", 4), self.rows("line-steps", 3, "m.f"))
        self.assertNotIn(self.arrow, self.column("id", "line-steps", 5))

    def test_step_users(self) -> None:
        root, = self.column("id_or_line", "step-users", self.arrow)
        user, = self.rows("step-users", root)
        self.assertEqual((user["user"], user["id_or_line"]), ("statement", 3))

    def test_largest_proofs(self) -> None:
        first, second = self.rows("largest-proofs", 2)
        self.assertEqual((first["line"], second["line"]), (6, 3))
        self.assertEqual(first["steps"], len(self.rows("subtree", first["root_step"])))

    def test_subtyping_facts(self) -> None:
        self.check("n.f", f"A <: Top;\nAB <: A;\nB <: A;\ncheck AB <: A;\n"
                          f"check {'A -> ' * 99}B <: Top;\ncheck {'A -> ' * 99}A <: Top;")
        self.assertEqual(self.column("rule", "subtyping-facts", "B", "m.f"),
                         ["SA-Trans-TVar", "SA-Arrow"])
        self.assertEqual(self.column("rule", "subtyping-facts", "B", "n.f"), ["SA-Top"])

    def test_trace(self) -> None:
        self.check("t.f", TWICE)
        self.assertEqual(self.column("rule", "trace", "program=m.f"), ["E-TappTabs"])
        # The last two steps are one shared step, which the first statement proved.
        first, second, third = self.column("id", "trace", 2, "t.f")
        self.assertEqual(second, third)
        self.assertGreater(first, second)

    def test_why_failed(self) -> None:
        path = self.rows("why-failed")
        self.assertEqual({row["line"] for row in path}, {5})
        self.assertEqual(path[1]["rule"], "SA-Arrow")
        self.assertTrue(path[-1]["goal"].endswith("⊢ Top <: B"), path[-1])

    def test_proof_difference(self) -> None:
        rows = self.rows("proof-difference", "s.f", "m.f")
        self.assertIn((0, 1, "SA-Arrow"), [tuple(row.values())[:3] for row in rows])
        self.assertNotIn("SA-Trans-TVar", [row["rule"] for row in rows])
        self.assertEqual(self.rows("proof-difference", "m.f", "m.f"), [])
