"""The manual shows real output, and its links lead somewhere. `make manual` rewrites the output."""

import os
import re

import support

PAGES = [support.ROOT / "README.md", *sorted((support.ROOT / "docs").rglob("*.md"))]
TRANSCRIPT = re.compile(r"^```console\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMAND = re.compile(r"^\$ ((?:[^\n]|\n {4}(?![ \d]*\| ))*)$", re.MULTILINE)
SAMPLE = re.compile(r"`(\w+\.\w+)`:\n\n```\n(.*?)```", re.DOTALL)


def anchors(page):
    headings = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading).lower().replace(" ", "-") for heading in headings}


class Manual(support.TestCase):
    def require(self, path, real):
        if os.environ.get("WARRANT_REWRITE_MANUAL"):
            path.write_text(real, encoding="utf-8")
        self.assertEqual(path.read_text(encoding="utf-8").splitlines(), real.splitlines(),
                         f"{path.name} is out of date: run `make manual`")

    def replay(self, transcript):
        variables = {"PATH": f"{support.BUILD}:{os.environ['PATH']}", "COLUMNS": "100"}
        shown = ""
        for command in COMMAND.findall(transcript[1]):
            done = support.run("sh", "-c", "exec 2>&1\n" + command, cwd=self.folder,
                               env={**os.environ, **variables})
            self.assertNotIn(done.returncode, (2, 127), command + "\n" + done.stdout)
            shown += f"$ {command}\n{done.stdout.rstrip()}".rstrip() + "\n"
        return f"```console\n{shown}```"

    def test_commands_print_what_the_pages_show(self):
        # The tutorial leaves out parts of its output, so it has a test of its own.
        for page in (page for page in PAGES if page.name != "tutorial.md"):
            with self.subTest(page.name):
                self.setUp()
                (self.folder / "corpus").symlink_to(support.CORPUS)
                text = page.read_text(encoding="utf-8")
                for name, sample in SAMPLE.findall(text):
                    self.write(name, sample)
                    if page.name == "sql.md":
                        self.warrant("check", name, status=None)
                self.require(page, TRANSCRIPT.sub(self.replay, text))

    def test_the_cookbook_has_every_query(self):
        cookbook = (support.ROOT / "docs/sql.md").read_text(encoding="utf-8")
        for query in (support.ROOT / "schema/queries").iterdir():
            self.assertIn(f"$ warrant query warrant.db {query.stem}", cookbook)

    def test_the_rule_reference_is_current(self):
        for calculus in support.calculi():
            if not support.is_variant(calculus):
                self.require(support.ROOT / f"docs/rules/{calculus}.txt",
                             self.warrant("rules", calculus).stdout)

    def test_links_lead_somewhere(self):
        broken = []
        for page in PAGES:
            prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(encoding="utf-8"), flags=re.S)
            for path, anchor in re.findall(r"\]\(([^()#:\s]*)#?([\w-]*)\)", prose):
                target = page.parent / path if path else page
                if not target.exists() or (anchor and anchor not in anchors(target)):
                    broken.append(f"{page.name}: {path}#{anchor}")
        self.assertEqual(broken, [])
