"""Export, import and merge."""
import re
import xml.etree.ElementTree as ElementTree

from storing import MIXED, ROOT, SMALL, StoreCase, chain

AWKWARD = "/* <a href=\"x\">&amp; ]]> 'é' λ\t𝔸 */  \n\n" + SMALL + "check B\t<:\n  A;  "


class Exchange(StoreCase):
    def setUp(self) -> None:
        super().setUp()
        self.check("replaced.f", SMALL)
        self.check("m.f", MIXED, status=1)
        self.check("<a&\"b'>.f", AWKWARD)
        self.check("replaced.f", SMALL)  # So that ids do not start at 1.
        self.warrant("export", "w.db", "-o", "w.xml")
        self.xml = (self.folder / "w.xml").read_text(encoding="utf-8")

    def test_the_schema_accepts_an_export_and_not_a_step_without_a_rule(self) -> None:
        self.write("bad.xml", re.sub(r'(<step id="\d+") rule="[^"]*"', r"\1", self.xml, count=1))
        for name, valid in (("w.xml", True), ("bad.xml", False)):
            result = self.start("xmllint", "--noout", "--relaxng", ROOT / "schema/certificate.rng",
                                name)
            self.assertEqual(result.returncode == 0, valid, result.stderr)

    def test_the_export_has_the_ids_and_text_of_the_database(self) -> None:
        root = ElementTree.fromstring(self.xml)
        self.assertEqual([(int(step.attrib["id"]), step.get("rule")) for step in root.iter("step")],
                         self.sql("SELECT id, rule FROM steps WHERE status = 'proved'"))
        self.assertEqual([(program.get("name"), program.findtext("source")) for program in root],
                         self.sql("SELECT name, source FROM programs ORDER BY id"))
        self.assertNotIn("path=", self.xml)
        self.verify("w.xml")

    def test_export_import_export_gives_the_same_bytes(self) -> None:
        self.warrant("import", "w.xml", "--db", "copy.db")
        self.assertEqual(self.export("copy.db"), self.xml)
        self.assertEqual(self.sql("SELECT * FROM rules", "copy.db"),
                         self.sql("SELECT * FROM rules"))
        self.verify("copy.db")

    def test_own_rules_travel_with_their_program(self) -> None:
        for comment in ("first", "second"):
            self.write("mine.rules",
                       f"calculus mine version 3 // <{comment}>\nextends fsub version 1\n")
            self.warrant("check", "--db", "mine.db", "--rules", "mine.rules", "replaced.f")
        (text,), = self.sql("SELECT text FROM calculus", "mine.db")
        self.assertIn("<second>", text)
        self.warrant("import", "-", "--db", "copy.db", input=self.export("mine.db"))
        self.assertEqual(self.export("copy.db"), self.export("mine.db"))
        self.assertIn(("mine", 3), self.sql("SELECT calculus, version FROM rules", "copy.db"))

    def test_reformatted_xml_imports_alike(self) -> None:
        for number, options in enumerate((["--noblanks"], ["--c14n"], ["--encode", "UTF-16"])):
            self.start("sh", "-c", 'xmllint "$@" w.xml > other.xml', "sh", *options)
            self.warrant("import", "other.xml", "--db", f"{number}.db")
            self.assertEqual(self.export(f"{number}.db"), self.xml)

    def test_ids_shift_past_those_in_use_and_nothing_arrives_twice(self) -> None:
        self.check("own.f", chain(50), "other.db")
        for _ in range(2):
            self.warrant("import", "w.xml", "--db", "other.db")
            self.warrant("merge", "--db", "other.db", "w.db", "other.db", "w.db")
        self.warrant("check", "--db", "other.db", "replaced.f")
        self.assertEqual(self.names("other.db"), ["own.f"] + self.names())
        self.assertEqual(self.sql("PRAGMA foreign_key_check", "other.db"), [])
        self.verify("other.db")

    def test_bad_xml_changes_nothing(self) -> None:
        secret = '<!DOCTYPE certificate [<!ENTITY e SYSTEM "m.f">]>\n<certificate'
        cases = [("format version 2 is newer", 'format="1"', 'new="x" format="2"'),
                 ("format version 0 is unknown", "(?s).*", '<certificate format="0">\n<?x  <'),
                 ("cannot have a DTD", "<certificate", secret),
                 ("not well-formed XML: Entity 'e'", "<source>", "<source>&e;"),
                 ("not well-formed XML", "</certificate>", ""),
                 ("not well-formed XML", "(?s).*", ""),
                 ("not a Warrant certificate", "(?s).*", "<html/>"),
                 ("has a namespace", "<certificate", '<certificate xmlns="urn:x"'),
                 ("<lemma> does not belong", "<claim", "<lemma/><claim"),
                 ("<term> does not belong", "<source>", '<term id="1" kind="Top"/><source>'),
                 ("text does not belong", "<claim", "trust me<claim"),
                 ("cannot have the attribute trusted", "<step ", '<step trusted="1" '),
                 ("<program> has no name", 'name="m.f"', ""),
                 ("has no rule", r' rule="[^"]*"', ""),
                 ("malformed status", 'status="failed"', 'status="proved"'),
                 ("unknown verdict", 'verdict="accepted"', 'verdict="fine"'),
                 ("comes after a step", "</program>", '<term id="1" kind="Top"/></program>'),
                 ("not an earlier term", r'<term id="(\d+)"', r'<term id="\1" children="\1"'),
                 ("not an earlier step", r'(<step id="(\d+)".*premises=")', r"\1\2 "),
                 ("not an earlier step", r'root="\d+"', 'root="4294967297"'),
                 ("malformed root", r'root="\d+"', 'root="9223372036854775808"'),
                 ("malformed terms", 'terms="', 'terms="-1 '),
                 ("outside 1 to 2^62", r'<term id="\d+"', '<term id="0"'),
                 ("stands where id", "(<term .*\n)", r"\1\1")]
        for message, pattern, replacement in cases:
            with self.subTest(message=message, replacement=replacement):
                self.write("bad.xml", re.sub(pattern, replacement, self.xml, count=1))
                self.refused(message, "import", "bad.xml", "--db", "w.db")
                self.refused(message, "import", "bad.xml", "--db", "new.db")

    def test_bad_xml_from_a_pipe_is_rolled_back(self) -> None:
        self.warrant("import", "-", "--db", "w.db", input=self.xml[:-30], status=2)
        self.assertEqual(self.export(), self.xml)

    def test_a_bad_database_is_not_merged(self) -> None:
        self.check("own.f", SMALL, "other.db")
        good = (self.folder / "w.db").read_bytes()
        last = "WHERE id = (SELECT max(id) FROM step)"
        cases = [("not an earlier step", f"UPDATE step SET premises = json_array(id) {last}"),
                 ("not an earlier term", f"UPDATE step SET terms = '[1]' {last}"),
                 ("malformed terms", f"UPDATE step SET terms = '[1,]' {last}"),
                 ("malformed rule", f"UPDATE step SET rule = x'00' {last}"),
                 ("unknown status", f"UPDATE step SET status = -1 {last}"),
                 ("wrong program", f"UPDATE step SET program = 99 {last}"),
                 ("steps are missing", f"DELETE FROM step {last}"),
                 ("malformed calculus", "DELETE FROM calculus")]
        for message, change in cases:
            with self.subTest(change=change):
                (self.folder / "bad.db").write_bytes(good)
                self.sql(change, "bad.db")
                self.refused(message, "merge", "--db", "other.db", "w.db", "bad.db")
                self.refused(message, "merge", "--db", "new.db", "w.db", "bad.db")

    def test_a_failed_export_keeps_the_old_file(self) -> None:
        self.refused("never overwrites", "export", "w.db", "-o", "w.db")
        self.refused("No such file", "export", "w.db", "-o", "none/w.xml")
        self.sql("UPDATE claim SET statement = char(27) || '[2J'")
        self.refused("a character that XML cannot hold", "export", "w.db", "-o", "w.xml")

    def test_each_format_is_told_from_the_other(self) -> None:
        self.refused("`warrant merge` reads", "import", "w.db", "--db", "new.db")
        self.refused("`warrant import` reads", "merge", "--db", "new.db", "w.xml")


class Merge(StoreCase):
    def test_shards_merge_into_the_whole(self) -> None:
        for index in range(7):
            self.check(f"p{index}.f", chain(index * 5 % 7), "whole.db")
            self.warrant("check", "--db", f"{index % 3}.db", f"p{index}.f")
        self.warrant("merge", "--db", "w.db", "2.db", "0.db", "1.db")
        self.assertEqual(self.export(), self.export("whole.db"))
        self.verify()

    def test_a_merged_file_is_still_known(self) -> None:
        self.check("sub/a.f", SMALL, "sub/part.db")
        self.warrant("merge", "--db", "w.db", "sub/part.db")
        self.check("sub/a.f", "A <: Top;")
        self.assertEqual(self.sql("SELECT source FROM programs"), [("A <: Top;",)])

    def test_different_programs_with_one_name_and_path_both_stay(self) -> None:
        self.check("a.f", SMALL, "one.db")
        self.check("a.f", "A <: Top;", "two.db")
        self.warrant("merge", "--db", "w.db", "one.db", "two.db")
        self.assertEqual(self.sql("SELECT source FROM programs"), [(SMALL,), ("A <: Top;",)])

    def test_audit_counts_add_up_once(self) -> None:
        for first in (0, 100):
            self.warrant("import", "-", "--db", f"{first}.db", input='<certificate format="1"/>')
            self.sql(f"INSERT INTO audit_batch VALUES ('fsub', 1, 5, {first}, 100, 7, 0, 0, '[]')",
                     f"{first}.db")
        self.warrant("merge", "--db", "w.db", "0.db", "100.db", "0.db")
        self.assertEqual(self.sql("SELECT seed, programs, steps FROM audits"), [(5, 200, 14)])
