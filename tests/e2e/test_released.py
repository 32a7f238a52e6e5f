"""What was released keeps working: its certificates, and the meaning of its rules."""

import hashlib
import re
import shutil

import support

FIXTURES = support.ROOT / "tests/fixtures"
TOKEN = re.compile(r'^ +|"(?:\\.|[^"\\])*"|[()\[\]{},.]|[^\s"()\[\]{},.]+')


def meaning(text):
    """A digest of what the verifier reads: the text without its comments, hints and spacing."""
    lines = []
    for line in text.splitlines():
        tokens = [token.strip() for token in TOKEN.findall(line)] + ["//"]
        end = next(i for i, token in enumerate(tokens) if token.startswith(("//", "@")))
        if any(tokens[:end]):
            lines.append(" ".join(tokens[:end]))
    return hashlib.sha256("\n".join(lines).encode()).hexdigest()[:16]


class Released(support.TestCase):
    def test_certificates_of_every_format_verify_and_open_whole(self):
        databases = sorted(FIXTURES.glob("format-*.db"))
        self.assertTrue(databases)
        for fixture in databases:
            database = shutil.copy(fixture, self.folder)
            xml = fixture.with_suffix(".xml")
            proved = self.verify(xml).stdout
            self.assertEqual(self.verify(database).stdout, proved)
            self.warrant("import", xml, "--db", "imported.db")
            self.warrant("export", database, "-o", "exported.xml")
            for copy in ("imported.db", "exported.xml"):
                self.assertEqual(self.verify(copy).stdout, proved)
            claims = support.sql(database, "SELECT program, line, verdict FROM claims")
            shown = self.warrant("show", database, "--depth", "1").stdout
            for program, line, verdict in claims:
                self.assertIn(f"{program}:{line}: {verdict}: ", shown)
            self.write("later.deep", "check 1;")
            self.warrant("check", "--db", database, "later.deep")
            self.assertIn(proved.rsplit("valid", 1)[0], self.verify(database).stdout)
            (self.folder / "imported.db").unlink()

    def test_released_rules_keep_their_meaning(self):
        shipped = {}
        for path in (support.ROOT / "schema/rules").glob("*.rules"):
            text = path.read_text(encoding="utf-8")
            header = re.search(r"^calculus (\S+) version (\d+)", text, re.MULTILINE)
            shipped[header.groups()] = meaning(text)
        released = (FIXTURES / "released-rules.txt").read_text().splitlines()
        self.assertTrue(released)
        for name, version, digest in map(str.split, released):
            self.assertEqual(shipped.get((name, version)), digest,
                             f"{name} version {version} is released: give the change a new version")
