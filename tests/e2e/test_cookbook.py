"""The commands of docs/sql.md print what the page shows. `make cookbook` rewrites the page."""
import os
import re

from storing import ROOT, WARRANT, StoreCase

PAGE = ROOT / "docs/sql.md"
EXAMPLE = re.compile(r"^```console\n\$ ((?:[^\n]|\n {4})*)\n(?s:.*?)^```$", re.MULTILINE)


class Cookbook(StoreCase):
    def run_example(self, example: "re.Match[str]") -> str:
        path = f"{os.path.dirname(WARRANT)}:{os.environ['PATH']}"
        result = self.start("sh", "-c", example[1], env={**os.environ, "PATH": path})
        self.assertEqual(result.stderr, "", example[1])
        return f"```console\n$ {example[1]}\n{result.stdout}```"

    def test_the_page_shows_real_output(self) -> None:
        page = PAGE.read_text(encoding="utf-8")
        for name, text in re.findall(r"`(\w+\.f)`:\n\n```\n(.*?)```", page, re.DOTALL):
            self.write(name, text)
            self.start(WARRANT, "check", name)
        real = EXAMPLE.sub(self.run_example, page)
        if os.environ.get("WARRANT_REWRITE_COOKBOOK"):
            PAGE.write_text(real, encoding="utf-8")
        else:
            self.assertEqual(page.splitlines(), real.splitlines(), "run `make cookbook`")
        for query in (ROOT / "schema/queries").iterdir():
            self.assertIn(f"$ warrant query warrant.db {query.stem}", page)
