"""Forged and damaged certificates, in both formats, against a calculus that needs no checker."""
import copy
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any

from forging import TINY, Forger, application, priority, to_xml, verify, write_database
from support import TestCase

BOUNDARIES = [2**31 - 1, 2**31, 2**32 - 1, 2**32, 2**32 + 1, 2**32 + 2, 2**63 - 1]


class Case(TestCase):
    def setUp(self) -> None:
        super().setUp()
        self.database = self.folder / "forged.db"

    def outcome(self, done: "subprocess.CompletedProcess[str]", status: int, *parts: str) -> str:
        self.assertEqual(done.returncode, status, done.stdout + done.stderr)
        for part in parts:
            self.assertIn(part, done.stderr if status else done.stdout)
        self.assertEqual("\nvalid: " in done.stdout, status == 0)
        return done.stdout

    def in_sqlite(self, f: Forger, status: int, *parts: str, options: Any = ()) -> str:
        write_database(f.tables, self.database, constraints=status == 0)
        return self.outcome(verify("--rules", TINY, *options, self.database), status, *parts)

    def in_xml(self, xml: bytes, status: int, *parts: str, options: Any = ()) -> str:
        return self.outcome(verify("--rules", TINY, *options, xml=xml), status, *parts)

    def in_both(self, f: Forger, status: int, *parts: str, options: Any = ()) -> str:
        self.in_sqlite(f, status, *parts, options=options)
        return self.in_xml(to_xml(f.tables), status, *parts, options=options)

    def changed(self, table: str, index: int, **cells: Any) -> Forger:
        f = application()
        f.tables[table][index].update(cells)
        return f


class Steps(Case):
    def test_the_honest_proof_passes(self) -> None:
        self.in_both(application(), 0, "proved env@1 ⊢ (λx₁: int. x₁) 7 : int",
                     "rules tiny version 1", "valid: 1 proved in 4 steps, 0 not accepted")

    def test_wrong_premises(self) -> None:
        for premises, reason in [
                ([4, 3], "4 is not an earlier step"), ([2, 5], "5 is not an earlier step"),
                ([2], "no step is cited"), ([2, 3, 3], "cites 3 premises, but the rule has 2"),
                ([3, 2], "step 3 has `7` where the rule needs `λx₁: int. x₁`")]:
            with self.subTest(premises):
                self.in_both(self.changed("step", 3, premises=premises), 1, "step 4, rule T-App",
                             reason)

    def test_a_cycle_of_steps(self) -> None:
        self.in_both(self.changed("step", 1, premises=[4]), 1, "step 2", "not an earlier step")

    def test_wrong_names(self) -> None:
        self.in_both(self.changed("step", 2, rule="Trust"), 1, "rule Trust", "no such rule")
        self.in_both(self.changed("step", 2, rule=None), 1, "must name its rule")
        self.in_both(self.changed("step", 2, rule="E-Sum"), 1, "does not conclude `check`")
        self.in_both(self.changed("step", 2, judgment="nothing"), 1, "no judgment `nothing`")
        self.in_both(self.changed("step", 2, status=3), 1, "status")

    def test_wrong_number_of_terms(self) -> None:
        self.in_both(self.changed("step", 2, terms=[1, 1]), 1, "takes 3 terms")
        self.in_both(self.changed("step", 2, terms=[1] * 10), 1, "more than 9 terms")

    def test_a_premise_of_another_judgment(self) -> None:
        f = application()
        root = f.row("step", 4)
        other = f.step("Mention", "mention", f.row("step", 3)["terms"][:2])
        f.step("T-App", "check", root["terms"], [2, other])
        self.in_both(f, 1, "step 5 proves `mention`, not `check`")

    def test_an_unproved_premise(self) -> None:
        for status in (1, 2):
            self.in_both(self.changed("step", 2, status=status), 1, "step 3 is not proved")

    def test_unproved_steps_are_still_checked(self) -> None:
        for rule, term, premise, reason in [
                ("Trust", 1, 1, "no such rule"), (None, 99, 1, "not an earlier term"),
                (None, 1, 5, "not an earlier step")]:
            f = application()
            f.step(rule, "check", [term], [premise], status=1)
            self.in_both(f, 1, "step 5", reason)

    def test_sums(self) -> None:
        for a, b, total, reason in [(2, 2, 4, ""), (2, 2, 5, "found `5` where the rule needs `4`"),
                                    (2, 2, 2**32 + 4, "needs `4`"),
                                    (2**63 - 1, 1, -2**63, "does not fit in 64 bits")]:
            f = Forger()
            redex = f.term("app", f.num(a), f.num(b))
            f.claim("reduce", [redex], f.step("E-Sum", "reduce", [f.map(), redex, f.num(total)]))
            self.in_both(f, 1 if reason else 0, reason)

    def test_a_captured_variable(self) -> None:
        for captured in (False, True):  # (λx. λy. x) y
            f = Forger()
            y, integer = f.variable(1, "y"), f.term("int")
            context = f.map([(y, integer)])
            f.claim("assume", [y, integer],
                    f.step("Assume", "assume", [f.map(), y, integer, context]))
            redex = f.term("app", f.lam(f.lam(f.term("#bound", number=1), "y")), y)
            result = f.lam(f.term("#bound", number=0) if captured else y, "y")
            f.claim("reduce", [redex], f.step("E-Beta", "reduce", [context, redex, result]))
            self.in_both(f, int(captured), "λy₁: int. y#1")

    def test_a_fresh_variable_that_is_in_use(self) -> None:
        f = Forger()
        x, integer = f.variable(1), f.term("int")
        context = f.map([(x, integer)])
        body = f.step("T-Var", "check", [context, x, integer])
        f.step("T-Abs", "check", [context, f.lam(f.term("#bound", number=0)),
                                  f.term("arrow", integer, integer)], [body])
        self.in_both(f, 1, "step 2, rule T-Abs")


class Claims(Case):
    def test_a_sound_proof_of_another_claim(self) -> None:
        self.in_both(self.changed("claim", 0, root_step=3), 1, "its proof is about `7`")
        self.in_both(self.changed("claim", 0, judgment="reduce"), 1, "proves `check`, not `reduce`")

    def test_an_assumption_that_the_claim_does_not_show(self) -> None:
        f = application()
        f.claim("check", [f.variable(1)], 1)
        self.in_both(f, 1, "its proof assumes `x#1: int`")

    def test_assumptions_are_printed_and_only_accepted_ones_count(self) -> None:
        for accepted in (True, False):
            f = application()
            context, x, integer = f.row("step", 1)["terms"]
            proof = f.step("Assume", "assume", [f.map(), x, integer, context])
            f.claim("assume", [x, integer], proof if accepted else None,
                    "accepted" if accepted else "rejected")
            f.claim("check", [x], 1)
            self.in_both(f, int(not accepted), *(
                ["env@2 = x#1: int", "proved env@2 ⊢ x#1 : int"] if accepted else ["assumes"]))

    def test_relabelled_verdicts(self) -> None:
        f = application()
        goal = f.term("app", f.num(1), f.num(2))
        attempt = f.step("T-App", "check", [f.map(), goal], status=1)
        claim = f.claim("check", [goal], attempt, "rejected")
        self.in_both(f, 0, "1 not accepted")
        claim["verdict"] = "accepted"
        self.in_both(f, 1, "step 5 is not proved")
        f.row("step", attempt).update(status=0, terms=[f.map(), goal, f.term("int")])
        self.in_both(f, 1, "step 5, rule T-App")
        self.in_both(self.changed("claim", 0, root_step=None), 1, "has no proof")
        self.in_both(self.changed("claim", 0, verdict="Accepted"), 1, "verdict is unknown")
        self.in_both(self.changed("claim", 0, verdict="rejected"), 1, "but has a proof")

    def test_empty_certificates(self) -> None:
        self.in_both(Forger(), 1, "nothing is proved")
        self.in_both(self.changed("claim", 0, verdict="undecided", root_step=None), 1,
                     "nothing is proved")
        f = Forger()
        f.tables["program"].clear()
        self.in_both(f, 1, "nothing is proved")

    def test_a_judgment_that_is_no_claim(self) -> None:
        f = Forger()
        one = f.num(1)
        f.claim("helper", [one], f.step("Helper", "helper", [one]))
        self.in_both(f, 1, "do not let `helper` be claimed")

    def test_wrong_number_of_terms(self) -> None:
        self.in_both(self.changed("claim", 0, terms=[]), 1, "too few terms")
        whole = application().tables["claim"][0]["terms"]
        self.in_both(self.changed("claim", 0, terms=whole * 2), 1, "too many terms")

    def test_open_terms(self) -> None:
        f = Forger()
        f.mention(f.lam(f.term("#bound", number=1)))
        self.in_both(f, 1, "outside its binder")
        f = Forger()
        f.mention(f.term("app", f.num(1), f.variable(3, "ghost")))
        self.in_both(f, 1, "`ghost#3` is not declared")

    def declared(self) -> tuple[Forger, int, int]:
        f = Forger()
        x, integer = f.variable(1), f.term("int")
        context = f.map([(x, integer)])
        f.claim("assume", [x, integer], f.step("Assume", "assume", [f.map(), x, integer, context]))
        return f, x, context

    def test_a_variable_that_has_left_the_environment(self) -> None:
        f, x, context = self.declared()
        f.mention(x, context)
        f.claim("forget", [], f.step("Forget", "forget", [context, f.map()]))
        self.in_both(f, 0)
        f.mention(x)
        self.in_both(f, 1, "line 4", "is not declared")

    def test_ill_sorted_claims(self) -> None:
        for build in [
                lambda f, x: f.term("int"), lambda f, x: f.term("num", f.num(1)),
                lambda f, x: f.term("num", x), lambda f, x: f.term("typed", x),
                lambda f, x: f.term("tuple", f.map()), lambda f, x: f.term("table", f.term("#nil")),
                lambda f, x: f.term("lam", f.term("int"), f.num(1)),
                lambda f, x: f.lam(f.term("typed", f.term("#bound", number=0))),
                lambda f, x: f.term("record", f.map([(f.term("#int", number=1), x)])),
                lambda f, x: f.term("tuple", f.term("#cons", f.term("int"), f.term("#nil")))]:
            f, x, context = self.declared()
            f.mention(build(f, x), context)
            self.in_both(f, 1, "is not of the sort")


class Terms(Case):
    def test_ids_at_the_boundaries(self) -> None:
        for number in BOUNDARIES + [2**63, 2**64 + 2, 0, -1]:
            with self.subTest(number):
                self.in_both(self.changed("step", 3, premises=[number, 3]), 1, "step 4")
                self.in_both(self.changed("term", 4, children=[number]), 1, "term 5")
                if number < 2**63:
                    self.in_both(self.changed("claim", 0, root_step=number), 1, "earlier step")
                    self.in_both(self.changed("term", 4, id=number), 1)
                    for column in ("first_term", "term_count", "first_step", "step_count"):
                        self.in_sqlite(self.changed("program", 0, **{column: number}), 1)

    def test_large_ids_are_fine_when_consistent(self) -> None:
        for first in (2**31 - 2, 2**32 - 2, 2**63 - 4):
            f = Forger()
            f.program.update(first_term=first, first_step=first + 3)
            f.mention(f.num(1))
            self.in_both(f, 0, "mention(env@1, 1)")

    def test_indices_and_variables_at_the_boundaries(self) -> None:
        for number in BOUNDARIES + [-1, -2**63]:
            f = Forger()
            f.mention(f.lam(f.term("#bound", number=number)))
            self.in_both(f, 1)
            self.in_both(self.changed("term", 2, number=number), 1)

    def test_more_than_64_binders(self) -> None:
        for count in (65, 257, 1000):
            for slip in (0, 64):
                f = Forger()
                seven = f.num(7)
                body = f.term("#bound", number=count)
                result = f.term("#bound", number=count - slip) if slip else seven
                integer = f.term("int")
                for _ in range(count):
                    body = f.term("lam", integer, f.term("#bind", body))
                    result = f.term("lam", integer, f.term("#bind", result))
                redex = f.term("app", f.lam(body), seven)
                f.claim("reduce", [redex], f.step("E-Beta", "reduce", [f.map(), redex, result]))
                self.in_both(f, int(slip > 0))

    def test_a_deep_term_needs_no_stack(self) -> None:
        f = Forger()
        seven = result = f.num(7)
        body = f.term("#bound", number=0)
        for _ in range(60000):
            body, result = f.term("app", body, seven), f.term("app", result, seven)
        redex = f.term("app", f.lam(body), seven)
        f.claim("reduce", [redex], f.step("E-Beta", "reduce", [f.map(), redex, result]))
        self.assertLess(len(self.in_xml(to_xml(f.tables), 0, "7 7 7", "…[cut]")), 2000)

    def test_a_tree_exponentially_larger_than_its_dag(self) -> None:
        for wrong in (0, 1):
            f = Forger()
            body, result = f.term("#bound", number=0), f.num(7 + wrong)
            for _ in range(300):
                body, result = f.term("app", body, body), f.term("app", result, result)
            redex = f.term("app", f.lam(body), f.num(7))
            f.claim("reduce", [redex], f.step("E-Beta", "reduce", [f.map(), redex, result]))
            self.assertLess(len(self.in_both(f, wrong, "…[cut]")), 2000)

    def test_work_is_bounded(self) -> None:
        f = Forger()
        body = f.term("#bound", number=0)
        for _ in range(2000):
            body = f.term("app", body, body)
        for _ in range(1000):  # Reaches the chain below under each number of binders.
            body = f.term("app", body, f.lam(body))
        f.mention(f.lam(body))
        self.in_both(f, 2, "more work than the limit", options=["--work", 1])

    def test_cyclic_terms(self) -> None:
        self.in_both(self.changed("term", 4, children=[5]), 1, "term 5", "not an earlier term")
        self.in_both(self.changed("term", 4, children=[9]), 1, "term 5", "not an earlier term")

    def test_malformed_terms(self) -> None:
        self.in_both(self.changed("term", 4, kind="numb"), 1, "no constructor `numb`")
        self.in_both(self.changed("term", 4, children=[]), 1, "takes 1 children")
        self.in_both(self.changed("term", 4, number=1), 1, "takes no number")
        self.in_both(self.changed("term", 3, number=None), 1, "takes a number")
        self.in_both(self.changed("term", 3, kind="#string", number=None), 1, "its text")
        self.in_both(self.changed("term", 4, kind="#cons", children=[4, 4]), 1, "not a list")

    def test_duplicate_ids(self) -> None:
        for table in ("term", "step"):
            f = application()
            f.tables[table].insert(2, f.tables[table][1])
            self.in_both(f, 1, "consecutive")

    def test_two_programs_share_no_id(self) -> None:
        f = application()
        other = copy.deepcopy(f.tables)
        other["program"][0]["id"] = 2
        for table in ("program", "term", "step", "claim"):
            f.tables[table] += [dict(row, program=2) if "program" in row else row
                                for row in other[table]]
        self.in_both(f, 1)

    def test_a_step_of_another_program(self) -> None:
        f, second = application(), Forger()
        second.program.update(id=2, first_term=100, first_step=5)
        second.claim("check", [second.num(7)], 3)
        for table in ("program", "term", "claim"):
            f.tables[table] += second.tables[table]
        self.in_both(f, 1, "3 is not an earlier step of this program")

    def test_maps_have_one_shape(self) -> None:
        high, middle, low = sorted(range(1, 4), key=priority, reverse=True)
        self.assertEqual((high, middle, low), (2, 1, 3))
        for shape, reason in [
                (((None, 1, None), 2, (None, 3, None)), ""),
                (((None, 3, None), 2, (None, 1, None)), "out of order"),
                (((None, 1, (None, 3, None)), 2, None), "out of order"),
                (((None, 2, None), 2, None), "same key twice"),
                ((None, 1, (None, 2, None)), "lower priority")]:
            f = Forger()

            def tree(node: Any) -> int:
                return f.term("#entry", tree(node[0]), f.term("#int", number=node[1]), f.num(0),
                              tree(node[2])) if node else f.map()
            f.mention(f.term("table", tree(shape)))
            self.in_both(f, 1 if reason else 0, reason or "table({1 := 0, 2 := 0, 3 := 0})")

    def test_duplicate_and_unsorted_labels(self) -> None:
        for labels, reason in [("aa", "same key twice"), ("ba", "out of order")]:
            f = Forger()
            fields = f.map()
            for label in labels:
                fields = f.term("#entry", fields, f.term("#string", text=label), f.num(0), f.map())
            f.mention(f.term("record", fields))
            self.in_both(f, 1, reason)

    def test_malformed_maps(self) -> None:
        self.in_both(self.changed("term", 4, kind="#entry", children=[1, 2, 2, 1]), 1, "a key is")
        self.in_both(self.changed("term", 4, kind="#entry", children=[2, 4, 2, 1]), 1, "not a map")

    def test_a_map_that_is_a_chain(self) -> None:
        def with_priority(h: int) -> int:
            for shift, factor in ((31, 0x94d049bb133111eb), (27, 0xbf58476d1ce4e5b9), (30, 1)):
                h = (h ^ h >> shift ^ h >> 2 * shift) * pow(factor, -1, 2**64) % 2**64
            return (h - 0x9e3779b97f4a7c15 + 2**63) % 2**64 - 2**63
        f, last = Forger(), -2**63
        chain = nothing = f.map()
        for key in map(with_priority, range(60000)):
            if last < key < last + 2**57:
                chain = f.term("#entry", chain, f.term("#int", number=key), nothing, nothing)
                last = key
        self.in_both(f, 2, "past the limit of 200 levels")


class Names(Case):
    def test_terminal_escapes(self) -> None:
        for control in ("\x1b[2J", "\x9b2J", "\r", "\n", "\x07", "\u202e", "\0"):
            f = Forger()
            f.program["name"] = f"a{control}b"
            label = f.term("#string", text=f"l{control}")
            fields = f.term("#entry", f.map(), label, f.term("text", label), f.map())
            f.mention(f.lam(f.term("record", fields), f"v{control}"))
            printed = self.in_sqlite(f, 0, 'λx₁: int. {"l\\u{')
            f.row("step", 1)["rule"] = f"r{control}"
            printed += verify("--rules", TINY, write_database(f.tables, self.database)).stderr
            self.assertEqual(printed.count("\n"), 5)
            self.assertTrue(printed.replace("\n", "").isprintable(), repr(printed))

    def test_names_cannot_pass_for_syntax(self) -> None:
        f = Forger()
        label = f.term("#string", text='a = 1; b"')
        fields = f.term("#entry", f.map(), label, f.term("#bound", number=1), f.map())
        f.mention(f.lam(f.lam(f.term("record", fields), "int"), "int"))
        self.in_both(f, 0, 'λint₁: int. λint₂: int. {"a = 1; b\\"" = int₁}')

    def test_display_text_is_never_printed_as_proved(self) -> None:
        f = self.changed("claim", 0, statement="check false;", value="false")
        f.row("step", 4)["conclusion"] = "false"
        self.assertNotIn("false", self.in_both(f, 0))


class Databases(Case):
    def altered(self, sql: str, status: int, *parts: str) -> None:
        with closing(sqlite3.connect(write_database(application().tables, self.database))) as db:
            db.executescript(sql)
        before = self.database.read_bytes()
        self.outcome(verify("--rules", TINY, self.database), status, *parts)
        self.assertEqual(self.database.read_bytes(), before)

    def test_values_of_the_wrong_type(self) -> None:
        cells: list[tuple[str, int, str, list[Any]]] = [
                ("term", 3, "number", ["7", 7.0, b"7"]), ("term", 3, "kind", [b"#int", 1, None]),
                ("term", 4, "children", [b"[4]", 4, "4", "[4", "[4,]", "[,4]", "[4.0]", '["4"]']),
                ("term", 4, "id", [5.0]), ("step", 0, "status", ["0", 0.0, None]),
                ("step", 3, "premises", ["[2 3]", "[2,3]\0[", None]),
                ("claim", 0, "root_step", ["4", 4.0]), ("claim", 0, "verdict", [b"accepted", None]),
                ("calculus", 0, "version", ["1", 1.0]), ("calculus", 0, "name", ["tiny\0x", None])]
        for table, index, column, values in cells:
            for value in values:
                with self.subTest(column=column, value=value):
                    self.in_sqlite(self.changed(table, index, **{column: value}), 1)

    def test_a_table_swapped_for_a_view(self) -> None:
        for table in ("calculus", "program", "term", "step", "claim"):
            self.altered(f"ALTER TABLE {table} RENAME TO hidden;"
                         f"CREATE VIEW {table} AS SELECT * FROM hidden", 1, "is not a table")

    def test_a_virtual_table(self) -> None:
        self.altered("DROP TABLE term; CREATE VIRTUAL TABLE term USING"
                     " fts5(id, program, kind, number, text, children)", 1)

    def test_a_computed_column(self) -> None:
        self.altered("ALTER TABLE term RENAME kind TO k; ALTER TABLE term ADD kind AS (k)",
                     1, "computed column")

    def test_views_and_triggers_are_never_run(self) -> None:
        endless = "WITH RECURSIVE n(i) AS (SELECT 1 UNION ALL SELECT i FROM n) SELECT max(i) FROM n"
        self.altered(f"CREATE VIEW claims AS {endless};"
                     f"CREATE TRIGGER t BEFORE UPDATE ON claim BEGIN {endless}; END", 0)

    def test_rows_of_no_program(self) -> None:
        self.altered("INSERT INTO term VALUES (99, 1, 'int', NULL, NULL, '[]')", 1, "no program")
        self.altered("INSERT INTO step VALUES (0, 1, 0, 'Trust', 'check', '[]', '[]', '', NULL)", 1,
                     "no program")
        self.altered("INSERT INTO claim VALUES (2, 1, 1, '', '', 'check', '[]', 'accepted', 4,"
                     " NULL, NULL)", 1, "no program")
        self.altered("UPDATE step SET program = 2 WHERE id = 3", 1, "another program")
        self.altered("DELETE FROM calculus", 1, "`calculus` must hold text")
        self.altered("DELETE FROM step WHERE id = 4", 1, "a step is missing")

    def test_other_databases(self) -> None:
        self.altered("PRAGMA application_id = 7", 2, "not a Warrant database")
        self.altered("PRAGMA user_version = 2", 2, "format is version 2")
        self.altered("ALTER TABLE step DROP COLUMN premises", 1, "no such column")

    def test_a_vacuumed_database(self) -> None:
        self.altered("PRAGMA page_size = 512; VACUUM; ANALYZE", 0)

    def test_a_truncated_database(self) -> None:
        whole = write_database(application().tables, self.database).read_bytes()
        for size in (0, 1, 16, 100, 4096, len(whole) // 2, len(whole) - 4096):
            self.database.write_bytes(whole[:size])
            self.assertIn(verify("--rules", TINY, self.database).returncode, (1, 2), size)

    def test_a_writer_that_never_finished(self) -> None:
        with closing(sqlite3.connect(write_database(application().tables, self.database))) as db:
            db.executescript("PRAGMA journal_mode = WAL; UPDATE program SET name = 'committed';"
                             "PRAGMA cache_size = 1; BEGIN; DELETE FROM step;"
                             "UPDATE program SET source = zeroblob(100000)")
            for suffix in ("", "-wal"):
                (self.folder / f"left.db{suffix}").write_bytes(
                    Path(f"{self.database}{suffix}").read_bytes())
        self.outcome(verify("--rules", TINY, self.folder / "left.db"), 0, "committed")


class Documents(Case):
    def setUp(self) -> None:
        super().setUp()
        self.xml = to_xml(application().tables)

    def test_entities_and_dtds(self) -> None:
        secret = self.folder / "secret.txt"
        secret.write_text("<!ENTITY e 'leaked'>")
        laughs = "".join(f"<!ENTITY e{i + 1} '{f'&e{i};' * 10}'>" for i in range(12))
        for doctype in ["", f"SYSTEM '{secret}'", f"[<!ENTITY e SYSTEM '{secret}'>]",
                        f"[<!ENTITY % p SYSTEM '{secret}'> %p;]",
                        f"[<!ENTITY e0 'ha'>{laughs}<!ENTITY e '&e12;'>]",
                        "[<!ATTLIST claim verdict CDATA 'accepted'>]"]:
            xml = f"<!DOCTYPE certificate {doctype}>".encode() + self.xml.replace(b"forged", b"&e;")
            self.assertEqual(self.in_xml(xml, 1, "may not have a DTD"), "")
            for earlier_error in (b"<?a:b?>", b"<!-- -- -->"):
                self.assertEqual(self.in_xml(earlier_error + xml, 2, "line 1"), "")
        self.in_xml(self.xml.replace(b"forged", b"&e;"), 1, "malformed XML")

    def test_elements_out_of_place(self) -> None:
        for old, new in [
                (b"<source/>", b'<source><term id="1" kind="int"/></source>'),
                (b"<source/>", b"<axiom/>"), (b"<program", b"<claim/><program"),
                (b"<source/>", b'<i:include xmlns:i="urn:include"/>'),
                (b"<step ", b'<step xmlns="urn:other" '),
                (b"</program>", b'<term id="14" kind="int"/></program>'),
                (b' root="4"', b' root="4" root="3"'), (b' root="4"', b' root="0x4"'),
                (b"</certificate>", b"</certificate><certificate/>"),
                (b"</certificate>", b"</certificate>\0<claim/>")]:
            with self.subTest(new):
                self.in_xml(self.xml.replace(old, new, 1), 1)

    def test_other_documents(self) -> None:
        self.in_xml(b"<html/>", 2, "not a certificate")
        self.in_xml(b"check 1;", 2, "not a certificate")
        self.in_xml(self.xml.replace(b'format="1"', b'format="2"'), 2, "format is version 2")

    def test_a_truncated_document(self) -> None:
        for size in [*range(1, len(self.xml), 37), len(self.xml) - 2]:
            self.assertIn(verify("--rules", TINY, xml=self.xml[:size]).returncode, (1, 2), size)

    def test_reformatted_documents(self) -> None:
        xml = self.xml.replace(b"forged", "é&amp;λ".encode()).replace(
            b"<source/>", b"<!-- note --><?note?><source><![CDATA[<step/>]]></source>")
        for options in (["--format"], ["--noblanks"], ["--c14n"], ["--pretty", "2"],
                        ["--encode", "UTF-16"], ["--encode", "ISO-8859-1"]):
            again = subprocess.run(["xmllint", *options, "-"], input=xml, capture_output=True,
                                   check=True).stdout
            self.in_xml(again, 0, "program é&λ\n")
