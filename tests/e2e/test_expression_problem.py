"""Holds docs/expression-problem.md to the programs that it quotes and measures."""

import re

import support

PAGE = (support.ROOT / "docs" / "expression-problem.md").read_text(encoding="utf-8")
PROGRAMS = {calculus: next((support.CORPUS / calculus).glob("expression-problem.*"))
            for calculus in ("deep", "mixedjava", "vc")}


class ExpressionProblem(support.TestCase):
    def test_the_excerpts_are_from_the_corpus(self):
        for calculus, path in PROGRAMS.items():
            lines = [line.split("//")[0].rstrip() for line in path.read_text("utf-8").split("\n")]
            for line in re.findall(f"```{calculus}\n(.*?)\n```", PAGE, re.DOTALL)[0].split("\n"):
                self.assertIn(line, lines)

    def test_the_sizes_are_those_that_its_query_prints(self):
        self.warrant("check", "--quiet", *PROGRAMS.values(), status=1)
        query = re.findall(r'warrant query sizes.db "(.*?)"', PAGE, re.DOTALL)[0]
        measured = support.sql(self.folder / "warrant.db", query)
        stated = re.findall(r"^\| (\w+) \| (\d+) \| (\d+) \|$", PAGE, re.MULTILINE)
        self.assertEqual([row[0] for row in stated], list(PROGRAMS))
        for printed, written in zip(measured, stated):
            for steps, figure in zip(printed[1:], written[1:]):
                self.assertAlmostEqual(int(figure), steps, delta=0.15 * steps, msg=measured)
