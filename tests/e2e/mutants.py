"""Mutates the certificates of the corpus, one cell or attribute at a time.

The verifier must refuse each mutant, or prove only claims that the checker also accepts. It must
never crash. Claims that differ from the original ones go to `recheck`, which searches anew.
"""
import argparse
import itertools
import random
import sqlite3
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any, Iterator, Optional

import support
from forging import (LISTS, Excerpts, Reverifier, Row, Tables, certify_corpus, sql_value,
                     write_database, xml_element, xml_program_start)

BATCH = 50  # Mutants of one excerpt in one format.
WEIGHTS = {"term": 35, "step": 45, "claim": 15, "program": 4, "calculus": 1}
DISPLAY_ONLY = {"conclusion", "note", "statement", "value", "message", "source", "syntax", "path"}
NOT_IN_XML = {"program", "position", "path", "calculus", "first_term", "term_count", "first_step",
              "step_count", "source"}
EXTREMES = [0, -1, 2**31 - 1, 2**31, 2**32, 2**63 - 1, -2**63]
ODD_VALUES = [None, "", "x", "\x1b[2J", "[]", "[0]", "[9223372036854775808]", "%s%n", 1.5, b"\xff"]


def mutate(rng: random.Random, rows: list[Row], row: Row, column: str) -> Any:
    """A new value for the cell. Most are plausible, since those get furthest."""
    value, other = row[column], rng.choice(rows)[column]
    if rng.random() < 0.08:
        return rng.choice([*ODD_VALUES, *EXTREMES])
    if isinstance(value, int) and rng.random() < 0.7:
        near = value + rng.choice([1, -1, 1, -1, 2, -2, 64, 2**31, 2**32, -2**32])
        return (near + 2**63) % 2**64 - 2**63
    if isinstance(value, list) and value and rng.random() < 0.9:
        i, j = rng.randrange(len(value)), rng.randrange(len(value))
        peers = [peer[column] for peer in rng.sample(rows, min(len(rows), 30))
                 if all(peer.get(name) == row.get(name) for name in ("kind", "judgment"))]
        borrowed = [peer[i] for peer in peers if len(peer) > i and peer[i] != value[i]][:1]
        return value[:i] + rng.choice([
            borrowed, borrowed, borrowed, [value[j]], [value[i] - 1], [value[i] + 1], [],
            [value[i]] * 2, [value[i] + 2**32], [row.get("id", 0)]]) + value[i + 1:]
    if column == "verdict":
        return rng.choice(["accepted", "rejected", "undecided"])
    return rng.randrange(3) if column == "status" else other


def proved_claims(tables: Tables) -> set[Any]:
    """What the accepted claims say, whatever the ids and the display names."""
    shapes: dict[int, int] = {}
    for row in tables["term"]:
        shapes[row["id"]] = hash((row["kind"], str(row["number"]),
                                  row["text"] if row["kind"] == "#string" else None,
                                  *(shapes[child] for child in row["children"])))
    steps = {row["id"]: row for row in tables["step"]}
    return {(claim["judgment"], *(shapes[term] for term in steps[claim["root_step"]]["terms"]))
            for claim in tables["claim"] if claim["verdict"] == "accepted"}


def excerpt(rng: random.Random, program: Excerpts) -> Tables:
    """An accepted claim, those above it that change the environment, and perhaps a failed one."""
    claims = program.tables["claim"]
    accepted = [claim for claim in claims if claim["verdict"] == "accepted"]
    last = rng.randrange(len(accepted))
    positions = [program.steps[claim["root_step"]]["terms"] for claim in accepted]
    # A declaration's last position is an output, and a later claim starts from it.
    kept = [claim for i, claim in enumerate(accepted[:last])
            if any(later[:1] == positions[i][-1:] != positions[i][:1]
                   for later in positions[i + 1:last + 1])]
    others = [claim for claim in claims if claim["verdict"] != "accepted"]
    kept += [accepted[last], *rng.sample(others, min(len(others), rng.randrange(2)))]
    return program.cut(claims=sorted(kept, key=lambda claim: claim["position"]))


class Target:
    """A valid certificate in one format, to be mutated again and again."""

    def __init__(self, tables: Tables, form: str, verifier: Reverifier) -> None:
        self.tables, self.form, self.verifier = tables, form, verifier
        self.folder = verifier.path.parent
        self.claims = proved_claims(tables)
        self.lines = {table: [xml_element(table, row) for row in tables[table] if form == "xml"]
                      for table in ("term", "step", "claim")}
        self.connection = sqlite3.connect(
            ":memory:" if form == "xml" else write_database(tables, verifier.path),
            isolation_level=None)
        self.connection.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY;"
                                      "PRAGMA ignore_check_constraints = ON")

    def close(self) -> None:
        """The unchanged certificate must pass, or the refusals would have shown nothing."""
        self.connection.close()
        status, message = self.verifier.verify(self.xml(self.tables, "", 0)
                                               if self.form == "xml" else None)
        assert status == 0, message

    def verify_sqlite(self, table: str, row: Row, column: str,
                      value: Any) -> Optional[tuple[int, str]]:
        key = "position" if table == "claim" else "id"
        update = f"UPDATE {table} SET {column} = ? WHERE {key} = ?"
        try:
            self.connection.execute(update, (sql_value(value), row[key]))
        except sqlite3.IntegrityError:
            return None
        answer = self.verifier.verify()
        self.connection.execute(
            update, (sql_value(row[column]), sql_value(value) if column == key else row[key]))
        return answer

    def xml(self, mutant: Tables, table: str, index: int) -> bytes:
        lines = dict(self.lines)
        if table in lines:
            lines[table] = lines[table].copy()
            lines[table][index] = xml_element(table, mutant[table][index])
        return "".join([
            '<certificate format="1">',
            xml_program_start(mutant["program"][0], mutant["calculus"][0]),
            *lines["term"], *lines["step"], *lines["claim"], "</program></certificate>"]).encode()

    def judge_accepted(self, mutant: Tables) -> str:
        if proved_claims(mutant) <= self.claims:
            return "same claims"
        claims = [claim for claim in mutant["claim"] if claim["verdict"] == "accepted"]
        proof = write_database(Excerpts(mutant).cut(claims=claims), self.folder / "recheck.db")
        done = support.run(support.BUILD / "recheck", proof, mutant["program"][0]["id"])
        return "rechecked" if done.returncode == 0 else f"FAULT: {done.stderr}"

    def try_one(self, rng: random.Random) -> str:
        """Returns what came of one mutant, or nothing if the draw changed nothing."""
        (table,) = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
        rows = self.tables[table]
        row = rows[index := rng.randrange(len(rows))]
        column = rng.choice(list(row))
        value = mutate(rng, rows, row, column)
        absent = column in NOT_IN_XML or (table, column) in [
            ("program", "id"), ("calculus", "id"), ("calculus", "text")]
        if (sql_value(value) == sql_value(row[column]) or (self.form == "xml" and absent)
                or (column in DISPLAY_ONLY and rng.random() < 0.9)):
            return ""
        mutant = {**self.tables, table: [*rows[:index], {**row, column: value}, *rows[index + 1:]]}
        described = f"{self.form}, {self.tables['program'][0]['name']}: {row}: {column} = {value!r}"
        try:
            answer = (self.verifier.verify(self.xml(mutant, table, index)) if self.form == "xml"
                      else self.verify_sqlite(table, row, column, value))
        except AssertionError as crash:
            sys.exit(f"the verifier crashed on {described}\n{crash}")
        if answer is None:
            return ""
        if answer[0] != 0:
            return "refused"
        mutant[table][index][column] = as_read(value, column)
        outcome = self.judge_accepted(mutant)
        return f"{outcome} {described}" if outcome.startswith("FAULT") else outcome


def as_read(value: Any, column: str) -> Any:
    """An odd value that the verifier took, as the format defines its meaning."""
    if column in LISTS and not isinstance(value, list):
        return [value] if isinstance(value, int) else []
    return str(value) if column == "text" and value is not None else value


def outcomes(calculus: str, count: int, seed: int) -> Iterator[tuple[str, str]]:
    """The format and the outcome of at least `count` mutants."""
    rng = random.Random(f"{seed} {calculus}")
    with tempfile.TemporaryDirectory(prefix="warrant-") as name, \
            closing(Reverifier(calculus, Path(name) / "mutant")) as verifier:
        programs = [Excerpts(tables) for tables in certify_corpus(calculus, Path(name) / "all.db")
                    if any(claim["verdict"] == "accepted" for claim in tables["claim"])]
        programs.sort(key=lambda program: program.tables["program"][0]["name"])
        for _ in range(0, count, 2 * BATCH):
            # The smaller of two, since a mutant costs as much as its certificate is long.
            tables = min((excerpt(rng, rng.choice(programs)) for _ in range(2)),
                         key=lambda tables: len(tables["step"]))
            for form in ("sqlite", "xml"):
                with closing(Target(tables, form, verifier)) as target:
                    draws = (target.try_one(rng) for _ in itertools.count())
                    for outcome in itertools.islice(filter(None, draws), BATCH):
                        yield form, outcome


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--count", type=int, default=100000, help="at least this many in all")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("calculi", nargs="*", default=support.calculi())
    options = parser.parse_args()
    total: Counter[str] = Counter()
    for calculus in options.calculi:
        tally: Counter[str] = Counter()
        for form, outcome in outcomes(calculus, -(-options.count // len(options.calculi)),
                                      options.seed):
            tally.update(["mutants", form, outcome.partition(":")[0]])
            if outcome.startswith("FAULT"):
                print(outcome, flush=True)
        print(f"{calculus}: {dict(sorted(tally.items()))}", flush=True)
        total += tally
    print(f"all: {dict(sorted(total.items()))}")
    return int(total["FAULT"] > 0)


if __name__ == "__main__":
    sys.exit(main())
