"""Certificates as plain rows, which a test can build, change and write in either format."""
import json
import sqlite3
import subprocess
from contextlib import closing
from pathlib import Path
from typing import Any, Iterable, Optional, Sequence
from xml.sax.saxutils import quoteattr

from support import BUILD, ROOT, VERIFY, WARRANT, corpus_files, run, sql

Row = dict[str, Any]
Tables = dict[str, list[Row]]

TINY = ROOT / "tests/forged/tiny.rules"
TABLES = ("calculus", "program", "term", "step", "claim")
LISTS = ("children", "terms", "premises")


def verify(*arguments: Any, xml: Optional[bytes] = None) -> "subprocess.CompletedProcess[str]":
    """Runs the verifier, on `xml` if that is given. Output that is not UTF-8 is an error."""
    command = [str(VERIFY), *map(str, arguments), *([] if xml is None else ["-"])]
    done = subprocess.run(command, input=xml or b"", capture_output=True, timeout=300)
    return subprocess.CompletedProcess(
        command, done.returncode, done.stdout.decode(), done.stderr.decode())


class Reverifier:
    """Keeps the verifier running, to verify one path as often as a test rewrites it."""

    def __init__(self, calculus: str, path: Path) -> None:
        self.path = path
        self.process = subprocess.Popen([BUILD / "reverify", calculus, path], stdin=subprocess.PIPE,
                                        stdout=subprocess.DEVNULL, stderr=subprocess.PIPE)

    def verify(self, xml: Optional[bytes] = None) -> tuple[int, str]:
        """The status and the refusal. Anything but those two lines is a crash."""
        assert self.process.stdin and self.process.stderr
        if xml is not None:
            self.path.unlink(missing_ok=True)
            self.path.write_bytes(xml)
        self.process.stdin.write(b"\n")
        self.process.stdin.flush()
        first = self.process.stderr.readline().decode()
        if first == "0\n":
            return 0, ""
        second = self.process.stderr.readline().decode()
        if second not in ("1\n", "2\n") or not first[:-1].isprintable():
            raise AssertionError(first + second + self.process.communicate()[1].decode())
        return int(second), first

    def close(self) -> None:
        rest = self.process.communicate()[1]
        assert self.process.returncode == 0, rest


def certify_corpus(calculus: str, database: Path, command: str = "check") -> list[Tables]:
    """Runs `warrant check` or `warrant audit` on a corpus folder, and reads what it stored."""
    run(WARRANT, command, "--db", database, "--calculus", calculus, *corpus_files(calculus))
    programs = sql(database, "SELECT id FROM program") if database.exists() else []
    return [read_program(database, program) for program, in programs]


def read_program(database: Path, program: int) -> Tables:
    with closing(sqlite3.connect(database)) as connection:
        connection.row_factory = sqlite3.Row
        where = {
            "calculus": "id = (SELECT calculus FROM program WHERE id = ?)",
            "program": "id = ?",
            "claim": "program = ? ORDER BY position",
            **{table: f"id IN (SELECT {table}.id FROM program p JOIN {table} ON {table}.id BETWEEN"
                      f" first_{table} AND first_{table} + {table}_count - 1 WHERE p.id = ?)"
               for table in ("term", "step")}}
        tables = {table: [dict(row) for row in connection.execute(
            f"SELECT * FROM {table} WHERE {where[table]}", (program,))] for table in TABLES}
    for row in tables["term"] + tables["step"] + tables["claim"]:
        row.update({name: json.loads(row[name]) for name in LISTS if name in row})
    return tables


def sql_value(value: Any) -> Any:
    return json.dumps(value, separators=(",", ":")) if isinstance(value, list) else value


def write_database(tables: Tables, path: Path, constraints: bool = True) -> Path:
    """Without `constraints`, the columns have no types or keys, and so can hold anything."""
    path.unlink(missing_ok=True)
    with closing(sqlite3.connect(path)) as connection:
        connection.executescript("PRAGMA synchronous = OFF; PRAGMA journal_mode = OFF;"
                                 + (ROOT / "schema/tables.sql").read_text())
        for table, rows in tables.items():
            if not constraints:
                names = [column[1] for column in connection.execute(f"PRAGMA table_info({table})")]
                connection.execute(f"DROP TABLE {table}")
                connection.execute(f"CREATE TABLE {table} ({', '.join(names)})")
            for row in rows:
                connection.execute(
                    f"INSERT INTO {table} ({', '.join(row)}) VALUES ({', '.join('?' * len(row))})",
                    [sql_value(value) for value in row.values()])
        connection.commit()
    return path


def xml_attributes(row: Row) -> str:
    def spell(value: Any) -> str:
        return quoteattr(" ".join(map(str, value)) if isinstance(value, list) else str(value))
    return "".join(f" {name}={spell(value)}" for name, value in row.items()
                   if value is not None and value != [])


def xml_element(table: str, row: Row) -> str:
    """The element for a row of term, step or claim."""
    shown = {"root" if name == "root_step" else name: value for name, value in row.items()
             if name not in ("program", "position")}
    if table == "step":
        table = "step" if row["status"] == 0 else "attempt"
        shown["status"] = {0: None, 1: "failed", 2: "undecided"}.get(row["status"], row["status"])
    return f"<{table}{xml_attributes(shown)}/>\n"


def xml_program_start(program: Row, calculus: Row) -> str:
    return "<program" + xml_attributes(
        {"name": program["name"], "calculus": calculus["name"], "version": calculus["version"],
         "syntax": program["syntax"]}) + "><source/>\n"


def to_xml(tables: Tables) -> bytes:
    parts = ['<certificate format="1">\n']
    for program in tables["program"]:
        calculus = next(row for row in tables["calculus"] if row["id"] == program["calculus"])
        parts.append(xml_program_start(program, calculus))
        parts += [xml_element(table, row) for table in ("term", "step", "claim")
                  for row in tables[table] if row["program"] == program["id"]]
        parts.append("</program>\n")
    return "".join(parts + ["</certificate>\n"]).encode()


def priority(key: int) -> int:
    """Of an integer key or a variable's number, as docs/certificates.md defines it."""
    h = (key + 0x9e3779b97f4a7c15) % 2**64
    h = (h ^ h >> 30) * 0xbf58476d1ce4e5b9 % 2**64
    h = (h ^ h >> 27) * 0x94d049bb133111eb % 2**64
    return h ^ h >> 31


class Forger:
    """Adds rows to a certificate of one program. Each method returns the new row's id."""

    def __init__(self, tables: Optional[Tables] = None) -> None:
        self.tables = tables or {
            "calculus": [{"id": 1, "name": "tiny", "version": 1, "text": None}],
            "program": [{"id": 1, "name": "forged", "calculus": 1, "syntax": "terms",
                         "first_term": 1, "term_count": 0, "first_step": 1, "step_count": 0,
                         "source": ""}],
            "term": [], "step": [], "claim": []}
        self.program = self.tables["program"][0]

    def row(self, table: str, number: int) -> Row:
        return self.tables[table][number - self.program[f"first_{table}"]]

    def add(self, table: str, row: Row) -> int:
        number: int = self.program[f"first_{table}"] + self.program[f"{table}_count"]
        self.program[f"{table}_count"] += 1
        self.tables[table].append({**row, "id": number, "program": self.program["id"]})
        return number

    def term(self, kind: str, *children: int, number: Optional[int] = None,
             text: Optional[str] = None) -> int:
        return self.add("term", {"kind": kind, "number": number, "text": text,
                                 "children": list(children)})

    def variable(self, number: int, name: str = "x") -> int:
        return self.term("#variable", number=number, text=name)

    def num(self, number: int) -> int:
        return self.term("num", self.term("#int", number=number))

    def lam(self, body: int, name: str = "x") -> int:
        return self.term("lam", self.term("int"), self.term("#bind", body, text=name))

    def map(self, entries: Sequence[tuple[int, int]] = ()) -> int:
        """The entries are ids of keys and values, in order of the keys, which have numbers."""
        if not entries:
            return self.term("#empty")
        top = max(range(len(entries)),
                  key=lambda i: priority(self.row("term", entries[i][0])["number"]))
        return self.term("#entry", self.map(entries[:top]), *entries[top],
                         self.map(entries[top + 1:]))

    def step(self, rule: Optional[str], judgment: str, terms: Sequence[int],
             premises: Sequence[int] = (), status: int = 0) -> int:
        return self.add("step", {"status": status, "rule": rule, "judgment": judgment,
                                 "terms": list(terms), "premises": list(premises),
                                 "conclusion": "", "note": None})

    def claim(self, judgment: str, terms: Sequence[int], root: Optional[int],
              verdict: str = "accepted") -> Row:
        line = len(self.tables["claim"]) + 1
        self.tables["claim"].append(
            {"program": self.program["id"], "position": line, "line": line, "kind": "statement",
             "statement": "", "judgment": judgment, "terms": list(terms), "verdict": verdict,
             "root_step": root})
        return self.tables["claim"][-1]

    def mention(self, term: int, context: Optional[int] = None) -> None:
        """Claims the judgment of tiny.rules that holds of every term."""
        root = self.step("Mention", "mention", [context or self.map(), term])
        self.claim("mention", [term], root)


def reached(rows: dict[int, Row], column: str, roots: Iterable[int]) -> dict[int, int]:
    """Numbers the rows that the roots reach through `column`, in their old order."""
    seen, todo = set(), list(roots)
    while todo:
        if (number := todo.pop()) not in seen:
            seen.add(number)
            todo += rows[number][column]
    return {old: new for new, old in enumerate(sorted(seen), 1)}


class Excerpts:
    """Cuts a program down to some of its steps and claims, and what those need."""

    def __init__(self, tables: Tables) -> None:
        self.tables = tables
        self.terms = {row["id"]: row for row in tables["term"]}
        self.steps = {row["id"]: row for row in tables["step"]}

    def cut(self, forged: Sequence[Row] = (), claims: Sequence[Row] = ()) -> Tables:
        """The `forged` steps come last."""
        roots = [claim["root_step"] for claim in claims if claim["root_step"]]
        step_ids = reached(self.steps, "premises",
                           roots + [premise for step in forged for premise in step["premises"]])
        steps = [self.steps[old] for old in step_ids] + list(forged)
        term_ids = reached(self.terms, "children",
                           [term for row in [*steps, *claims] for term in row["terms"]])

        def renumber(row: Row, **cells: Any) -> Row:
            return {**row, **cells, **{
                name: [(step_ids if name == "premises" else term_ids)[old] for old in row[name]]
                for name in LISTS if name in row}}
        return {
            "calculus": self.tables["calculus"],
            "program": [dict(self.tables["program"][0], first_term=1, term_count=len(term_ids),
                             first_step=1, step_count=len(steps))],
            "term": [renumber(self.terms[old], id=new) for old, new in term_ids.items()],
            "step": [renumber(step, id=new) for new, step in enumerate(steps, 1)],
            "claim": [renumber(claim, root_step=step_ids.get(claim["root_step"]))
                      for claim in claims]}


def application() -> Forger:
    """Proves ⊢ (λx: int. x) 7 : int by T-Var, T-Abs, T-Num and T-App, as steps 1 to 4."""
    f = Forger()
    nothing, integer, x, seven = f.map(), f.term("int"), f.variable(1), f.num(7)
    identity = f.lam(f.term("#bound", number=0))
    whole = f.term("app", identity, seven)
    body = f.step("T-Var", "check", [f.map([(x, integer)]), x, integer])
    function = f.step("T-Abs", "check", [nothing, identity, f.term("arrow", integer, integer)],
                      [body])
    argument = f.step("T-Num", "check", [nothing, seven, integer])
    f.claim("check", [whole], f.step("T-App", "check", [nothing, whole, integer],
                                     [function, argument]))
    return f
