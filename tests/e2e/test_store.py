"""What `warrant check` stores, what it replaces, and which files it refuses."""
import os
import shutil

from storing import MIXED, SMALL, StoreCase, chain


class Contents(StoreCase):
    def test_the_views_describe_a_proof(self) -> None:
        self.check("m.f", MIXED, status=1)
        self.assertEqual(self.sql("SELECT program, line, verdict FROM claims WHERE line > 2"),
                         [("m.f", 3, "accepted"), ("m.f", 5, "rejected"), ("m.f", 6, "accepted")])
        self.assertEqual(self.sql("SELECT statement FROM claims WHERE line = 3"),
                         [("check A -> B\n   <: B -> A;",)])
        (arrow, conclusion), = self.sql(
            "SELECT id, conclusion FROM steps WHERE rule = 'SA-Arrow' AND status = 'proved'")
        self.assertIn("A → B <: B → A", conclusion)
        # Both premises are B <: A, which is stored once.
        first, second = self.sql(f"SELECT position, premise FROM premises WHERE step = {arrow}")
        self.assertEqual((first[0], second[0], first[1]), (1, 2, second[1]))
        self.assertEqual(self.sql("SELECT source FROM programs"), [(MIXED,)])
        self.assertEqual(self.sql("PRAGMA foreign_key_check"), [])

    def test_a_rejection_keeps_its_partial_derivation(self) -> None:
        self.check("m.f", MIXED, status=1)
        self.assertEqual(self.sql("SELECT status FROM claims JOIN steps ON id = root_step "
                                  "WHERE verdict = 'rejected'"), [("failed",)])
        self.assertIn(("SA-Arrow",), self.sql("SELECT rule FROM steps WHERE status = 'failed'"))
        self.verify()

    def test_only_what_a_claim_reaches_is_stored(self) -> None:
        self.check("m.f", MIXED, status=1)
        self.assertEqual(self.sql("SELECT id FROM steps EXCEPT SELECT premise FROM premises "
                                  "EXCEPT SELECT root_step FROM claims"), [])
        self.assertEqual(self.sql("SELECT id FROM term EXCEPT SELECT subterm FROM subterms "
                                  "EXCEPT SELECT term FROM step_terms"), [])

    def test_long_conclusions_keep_both_sides(self) -> None:
        arrows = "A -> " * 200
        self.check("l.f", f"A <: Top;\nB <: A;\nC <: B;\ncheck B -> {arrows}A <: C -> {arrows}A;")
        (text,), = self.sql("SELECT conclusion FROM steps WHERE rule = 'SA-Arrow' "
                            "ORDER BY id DESC LIMIT 1")
        self.assertRegex(text, "⊢ B → A.*….* <: C → A.*…")
        self.assertLess(len(text), 400)

    def test_a_program_of_many_batches(self) -> None:
        self.check("long.f", chain(3000))
        self.assertGreater(self.sql("SELECT count(*) FROM steps")[0][0], 2 * 4096)
        self.verify()

    def test_the_database_is_one_file_after_each_run(self) -> None:
        self.check("a.f", SMALL)
        self.check("b.f", SMALL)
        self.verify()
        self.assertEqual(sorted(self.files()), ["a.f", "b.f", "w.db"])
        self.assertEqual(self.sql("PRAGMA journal_mode"), [("delete",)])


class Replacing(StoreCase):
    def test_checking_again_replaces_only_that_file(self) -> None:
        self.check("a.f", MIXED, status=1)
        self.check("b.f", SMALL)
        self.check("a.f", "A <: Top;")
        self.assertEqual(self.sql("SELECT program, count(*) FROM claims GROUP BY 1"),
                         [("a.f", 1), ("b.f", 3)])
        self.assertEqual(self.sql("PRAGMA foreign_key_check"), [])
        self.verify()

    def test_a_file_is_known_by_any_spelling(self) -> None:
        self.check("sub/a.f", SMALL)
        os.symlink("sub/a.f", self.folder / "link.f")
        for spelling in ("./sub/../sub/a.f", self.folder / "sub/a.f", "link.f"):
            self.warrant("check", "--db", "w.db", spelling)
        self.warrant("check", "--db", "../w.db", "a.f", cwd=self.folder / "sub")
        self.assertEqual(self.names(), ["a.f"])

    def test_a_file_is_known_after_moving_with_its_database(self) -> None:
        self.check("old/a.f", SMALL, "old/w.db")
        shutil.move(self.folder / "old", self.folder / "new")
        self.check("new/a.f", "A <: Top;", "new/w.db")
        self.assertEqual(self.names("new/w.db"), ["new/a.f"])

    def test_two_files_with_one_name_both_stay(self) -> None:
        for folder in ("one", "two"):
            self.write(f"{folder}/a.f", SMALL)
            self.warrant("check", "--db", "../w.db", "a.f", cwd=self.folder / folder)
        self.assertEqual(self.names(), ["a.f", "a.f"])
        self.warrant("import", "-", "--db", "copy.db", input=self.export())
        self.assertEqual(self.export("copy.db"), self.export())

    def test_standard_input_replaces_standard_input(self) -> None:
        for text in (SMALL, "A <: Top;"):
            self.warrant("check", "--db", "w.db", "--calculus", "fsub", "-", input=text)
        self.assertEqual(self.sql("SELECT source FROM programs"), [("A <: Top;",)])


class Opening(StoreCase):
    def refused_by_all(self, message: str, name: str) -> None:
        self.check("a.f", SMALL, "good.db")
        self.write("a.xml", self.export("good.db"))
        self.refused(message, "check", "--db", name, "a.f")
        self.refused(message, "import", "a.xml", "--db", name)
        self.refused(message, "merge", "--db", name, "good.db")
        self.refused(message, "merge", "--db", "new.db", "good.db", name)
        self.refused(message, "export", name, "-o", "out.xml")
        self.refused(message, "query", name, "SELECT 1")

    def test_a_text_file(self) -> None:
        self.write("thesis.tex", "years of work")
        self.refused_by_all("thesis.tex: not a Warrant database", "thesis.tex")

    def test_the_database_of_another_program(self) -> None:
        self.sql("CREATE TABLE program (name)", "other.db")
        self.sql("PRAGMA journal_mode = WAL", "other.db")
        self.refused_by_all("another program's SQLite file", "other.db")

    def test_a_folder(self) -> None:
        (self.folder / "sub").mkdir()
        self.refused_by_all("but a folder", "sub")

    def test_a_newer_format(self) -> None:
        self.check("a.f", SMALL)
        self.sql("PRAGMA user_version = 7")
        self.refused_by_all("format version 7 is newer; this warrant reads version 1", "w.db")

    def test_a_table_swapped_for_a_view(self) -> None:
        self.check("a.f", SMALL)
        self.sql("ALTER TABLE term RENAME TO hidden")
        self.sql("CREATE VIEW term AS SELECT * FROM hidden")
        self.refused_by_all("a table is missing", "w.db")

    def test_a_truncated_database(self) -> None:
        self.check("a.f", SMALL)
        os.truncate(self.folder / "w.db", 20000)
        self.refused_by_all("the database is damaged", "w.db")

    def test_missing_files(self) -> None:
        self.write("a.f", SMALL)
        self.refused("none.db: cannot open the database: No such file", "export", "none.db")
        self.refused("No such file", "check", "--db", "none/w.db", "a.f")

    def test_triggers_do_not_run(self) -> None:
        self.check("a.f", SMALL)
        self.sql("CREATE TRIGGER wipe AFTER INSERT ON program BEGIN DELETE FROM step; END")
        self.check("b.f", SMALL)
        self.verify()

    def test_an_empty_file_and_a_link_become_the_database(self) -> None:
        self.write("empty.db", "")
        self.check("a.f", SMALL, "empty.db")
        os.symlink("target.db", self.folder / "link.db")
        self.check("a.f", SMALL, "link.db")
        self.assertEqual(self.export("target.db"), self.export("empty.db"))

    def test_names_that_mean_something_to_sqlite_are_files(self) -> None:
        for name in (":memory:", "file:é x?mode=memory"):
            self.check("a.f", SMALL, name)
            self.assertIn(name, self.files())
