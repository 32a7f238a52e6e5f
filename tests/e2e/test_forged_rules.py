"""For each rule of each calculus, forges a real step so that only that rule can refuse it.

The forged step keeps its rule, its judgment and its proved premises. One of its terms gives way to
one that another step has in the same position, so every id is valid and every term well-sorted.
"""
import itertools
from collections import defaultdict
from typing import Iterator

import support
from forging import Excerpts, Reverifier, Row, Tables, certify_corpus, to_xml

TRIES_PER_POSITION = 8


class Original:
    """A proved step, in its program."""

    def __init__(self, excerpts: Excerpts, step: Row, peers: list[Row]) -> None:
        self.excerpts, self.step, self.peers = excerpts, step, peers

    def forgeries(self) -> Iterator[Row]:
        """Some may happen to be true. The last positions, where outputs tend to be, come first."""
        terms = self.step["terms"]
        for i in reversed(range(len(terms))):
            others = sorted({peer["terms"][i] for peer in self.peers} - {terms[i]})
            for other in others[::len(others) // TRIES_PER_POSITION + 1]:
                yield dict(self.step, terms=[*terms[:i], other, *terms[i + 1:]])

    def rough_forgeries(self) -> Iterator[Row]:
        """For a judgment with too few steps to borrow from: terms of any sort."""
        terms = self.step["terms"]
        for i, other in itertools.product(range(len(terms)), list(self.excerpts.terms)[:4]):
            yield dict(self.step, terms=[*terms[:i], other, *terms[i + 1:]])


def originals(programs: list[Tables]) -> dict[str, list[Original]]:
    """For each rule, its first step in each program. Those with small proofs come first."""
    found = defaultdict(list)
    for tables in programs:
        excerpts, peers = Excerpts(tables), defaultdict(list)
        sizes: dict[int, int] = {}
        first: dict[str, Row] = {}
        for step in tables["step"]:
            if step["status"] == 0:
                peers[step["judgment"]].append(step)
                sizes[step["id"]] = 1 + sum(sizes[premise] for premise in step["premises"])
                first.setdefault(step["rule"], step)
        for rule, step in first.items():
            original = Original(excerpts, step, peers[step["judgment"]])
            found[rule].append((sizes[step["id"]], original))
    return {rule: [original for _, original in sorted(steps, key=lambda pair: pair[0])]
            for rule, steps in found.items()}


class ForgedRules(support.TestCase):
    def refusal(self, original: Original, forged: Row) -> str:
        """Why the forged step was refused, or nothing. The real step before it must pass."""
        tables = original.excerpts.cut([original.step, forged])
        status, message = self.verifier.verify(to_xml(tables))
        self.assertEqual(status, 1, message)
        if "nothing is proved" in message:
            return ""
        self.assertIn(f"step {len(tables['step'])}, rule {forged['rule']}", message)
        return message

    def forge(self, steps: list[Original]) -> None:
        for original, forged in itertools.chain(
                ((step, forged) for step in steps[:3] for forged in step.forgeries()),
                ((steps[0], forged) for forged in steps[0].rough_forgeries())):
            if ", at `" in self.refusal(original, forged):
                return
        # Only an axiom can hold of all terms. What is left to forge is its list of premises.
        real = steps[0].step
        self.assertEqual(real["premises"], [])
        self.assertIn("but the rule has 0",
                      self.refusal(steps[0], dict(real, premises=[real["id"]])))

    def forge_each_rule(self, calculus: str) -> None:
        steps = originals(certify_corpus(calculus, self.folder / "check.db"))
        rules = {name for name, in support.sql(self.folder / "check.db", "SELECT name FROM rule")}
        if support.is_variant(calculus):
            rules &= support.rules_declared_by(calculus)
        if not rules <= set(steps):
            steps = {**originals(certify_corpus(calculus, self.folder / "audit.db", "audit")),
                     **steps}
        self.verifier = Reverifier(calculus, self.folder / "forged.xml")
        self.addCleanup(self.verifier.close)
        for rule in sorted(rules & set(steps)):
            with self.subTest(rule):
                self.forge(steps[rule])
        self.assertEqual(sorted(rules - set(steps)), [], "the corpus has no step to forge")


for name in support.calculi():
    setattr(ForgedRules, "test_" + name.replace("-", "_"),
            lambda self, calculus=name: self.forge_each_rule(calculus))
