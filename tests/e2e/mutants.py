"""Mutates the certificates of the corpus, one cell or attribute at a time.

The verifier must refuse each mutant, or prove only claims that the checker also accepts. It must
never crash. Claims that differ from the original ones go to `recheck`, which searches anew.
"""
import argparse
import random
import sqlite3
import sys
import tempfile
from collections import Counter
from contextlib import closing
from pathlib import Path
from typing import Any, Iterator

import support
from forging import (LISTS, Excerpts, Row, Tables, certify_corpus, sql_value, verify,
                     write_database, xml_element, xml_program_start)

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


class Target:
    """One program, in both formats."""

    def __init__(self, tables: Tables, folder: Path) -> None:
        self.tables, self.folder = tables, folder
        self.calculus = tables["calculus"][0]["name"]
        self.claims = proved_claims(tables)
        self.database = write_database(tables, folder / "mutant.db")
        self.lines = {table: [xml_element(table, row) for row in tables[table]]
                      for table in ("term", "step", "claim")}

    def verify_sqlite(self, table: str, row: Row, column: str, value: Any) -> Any:
        key = "position" if table == "claim" else "id"
        with closing(sqlite3.connect(self.database, isolation_level=None)) as connection:
            connection.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = MEMORY;"
                                     "PRAGMA ignore_check_constraints = ON")
            update = f"UPDATE {table} SET {column} = ? WHERE {key} = ?"
            try:
                connection.execute(update, (sql_value(value), row[key]))
            except sqlite3.IntegrityError:
                return None
            done = verify("--calculus", self.calculus, self.database)
            connection.execute(
                update, (sql_value(row[column]), value if column == key else row[key]))
        return done

    def verify_xml(self, mutant: Tables, table: str, index: int) -> Any:
        lines = dict(self.lines)
        if table in lines:
            lines[table] = lines[table].copy()
            lines[table][index] = xml_element(table, mutant[table][index])
        xml = "".join(['<certificate format="1">',
                       xml_program_start(mutant["program"][0], mutant["calculus"][0]),
                       *lines["term"], *lines["step"], *lines["claim"], "</program></certificate>"])
        return verify("--calculus", self.calculus, xml=xml.encode())

    def judge_accepted(self, mutant: Tables) -> str:
        if proved_claims(mutant) <= self.claims:
            return "same claims"
        claims = [claim for claim in mutant["claim"] if claim["verdict"] == "accepted"]
        proof = write_database(Excerpts(mutant).cut(claims=claims), self.folder / "recheck.db")
        done = support.run(support.BUILD / "recheck", proof, mutant["program"][0]["id"])
        return "rechecked" if done.returncode == 0 else f"FAULT: {done.stderr}"

    def try_one(self, rng: random.Random, form: str) -> str:
        """Returns what came of one mutant, or nothing if the draw changed nothing."""
        (table,) = rng.choices(list(WEIGHTS), list(WEIGHTS.values()))
        rows = self.tables[table]
        row = rows[index := rng.randrange(len(rows))]
        column = rng.choice(list(row))
        value = mutate(rng, rows, row, column)
        absent = column in NOT_IN_XML or (table, column) in [
            ("program", "id"), ("calculus", "id"), ("calculus", "text")]
        if (sql_value(value) == sql_value(row[column]) or (form == "xml" and absent)
                or (column in DISPLAY_ONLY and rng.random() < 0.9)):
            return ""
        mutant = {**self.tables, table: [*rows[:index], {**row, column: value}, *rows[index + 1:]]}
        done = (self.verify_xml(mutant, table, index) if form == "xml"
                else self.verify_sqlite(table, row, column, value))
        if done is None:
            return ""
        if done.returncode == 0:
            mutant[table][index][column] = as_read(value, column)
            outcome = self.judge_accepted(mutant)
        else:
            clean = done.returncode in (1, 2) and done.stderr[:-1].isprintable()
            outcome = "refused" if clean else f"FAULT: status {done.returncode}: {done.stderr}"
        if outcome.startswith("FAULT"):
            outcome += f" {form}, {self.tables['program'][0]['name']}: {row}: {column} = {value!r}"
        return outcome


def as_read(value: Any, column: str) -> Any:
    """An odd value that the verifier took, as the format defines its meaning."""
    if column in LISTS and not isinstance(value, list):
        return [value] if isinstance(value, int) else []
    return str(value) if column == "text" and value is not None else value


def outcomes(calculus: str, count: int, seed: int) -> Iterator[tuple[str, str]]:
    """The format and the outcome of each mutant. Small programs get more of them."""
    rng = random.Random(f"{seed} {calculus}")
    with tempfile.TemporaryDirectory(prefix="warrant-") as name:
        programs = [tables for tables in certify_corpus(calculus, Path(name) / "corpus.db")
                    if any(claim["verdict"] == "accepted" for claim in tables["claim"])]
        programs.sort(key=lambda tables: tables["program"][0]["name"])
        weights = [1 / (1000 + len(tables["term"]) + len(tables["step"])) for tables in programs]
        # In batches, since writing a program out costs more than a few mutants do.
        batch = max(1, count // (4 * len(programs)), min(count, 20))
        draws = Counter(rng.choices(range(len(programs)), weights, k=-(-count // batch)))
        for index, batches in sorted(draws.items()):
            target = Target(programs[index], Path(name))
            for n in range(batches * batch):
                form = ("sqlite", "xml")[n % 2]
                while not (outcome := target.try_one(rng, form)):
                    pass
                yield form, outcome
            intact = verify("--calculus", calculus, target.database)
            assert intact.returncode == 0, intact.stderr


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
