"""A short seeded run of what `make mutants` does at length."""
from collections import Counter

import support
from forging import TINY, Forger, write_database
from mutants import outcomes


class Mutants(support.TestCase):
    def test_each_is_refused_or_proves_what_the_checker_accepts(self) -> None:
        tally = Counter(outcome for calculus in support.calculi()
                        for _, outcome in outcomes(calculus, 200, seed=1))
        self.assertLessEqual(set(tally), {"refused", "same claims", "rechecked"})
        self.assertGreater(tally["refused"], tally["same claims"])

    def test_the_recheck_tells_true_claims_from_false(self) -> None:
        for total, status in [(4, 0), (5, 1)]:
            f = Forger()
            f.tables["calculus"][0]["text"] = TINY.read_text()
            redex = f.term("app", f.num(2), f.num(2))
            f.claim("reduce", [redex], f.step("E-Sum", "reduce", [f.map(), redex, f.num(total)]))
            database = write_database(f.tables, self.folder / "sum.db")
            self.expect(support.run(support.BUILD / "recheck", database, 1), status)
