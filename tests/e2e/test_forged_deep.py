"""Forgeries of real DEEP certificates, checked against the shipped rules."""
from typing import Any

import support
from forging import Excerpts, Forger, Tables, read_program, to_xml, verify, write_database

# true ≡ (λ(x: Int). x)(true) <: (λ(x: Int). Int)(true) ≡ Int, where neither middle term is wf.
THROUGH_A_MIDDLE_TERM = """calculus lax version 1
extends deep version 1
rule S-Trans
  @before S-Literal
  fresh x
  Γ ⊢ app(lam(type(Int), x. x), literal(true)) <: literal(true)
  Γ ⊢ app(lam(type(Int), x. type(Int)), literal(true)) <: type(Int)
  ---
  Γ ⊢ literal(true) <: type(Int)
"""


class ForgedDeep(support.TestCase):
    def certify(self, source: str, *options: Any) -> Tables:
        self.check("program.deep", source, *options)
        return read_program(self.folder / "warrant.db", 1)

    def refused(self, tables: Tables, *parts: str) -> None:
        database = write_database(tables, self.folder / "forged.db")
        for done in verify(database), verify(xml=to_xml(tables)):
            self.expect(done, 1)
            for part in parts:
                self.assertIn(part, done.stderr)

    def test_a_wrong_sum(self) -> None:
        tables = self.certify("eval 20 + 22;")
        next(term for term in tables["term"] if term["number"] == 42)["number"] = 43
        self.refused(tables, "rule P-Add", "found `43` where the rule needs `42`")

    def test_a_captured_variable(self) -> None:
        f = Forger(self.certify("assume y <: Int; check (\\(x: Int). \\(y: Int). x)(y) <: "
                                "\\(z: Int). Int;"))
        step = next(step for step in f.tables["step"] if step["rule"] == "SE-Apply")
        bound, _ = f.row("term", step["terms"][-1])["children"]
        step["terms"][-1] = f.term("lam", bound, f.term("#bind", f.term("#bound", number=0)))
        self.refused(f.tables, f"step {step['id']}, rule SE-Apply")

    def test_a_rejected_statement_relabelled(self) -> None:
        tables = self.certify("check 1 <: Int; check true <: Int;")
        tables["claim"][1]["verdict"] = "accepted"
        self.refused(tables, "is not proved")
        tables["claim"][1]["root_step"] = tables["claim"][0]["root_step"]
        self.refused(tables, "it states `true`, but its proof is about `1`")

    def test_a_hidden_assumption(self) -> None:
        tables = self.certify("assume x <: Int; check x <: Int;")
        del tables["claim"][0]
        self.refused(tables, "its proof assumes `x#1 <: Int`")

    def test_true_is_an_int_through_an_ill_formed_middle_term(self) -> None:
        rules = self.write("lax.rules", THROUGH_A_MIDDLE_TERM)
        tables = self.certify("check true <: Int;", "--rules", rules)
        self.assertIn("true, <:, Int", self.verify("--rules", rules, "warrant.db").stdout)
        self.refused(tables, "--rules")
        tables["calculus"][0]["name"] = "deep"
        self.refused(tables, "rule S-Trans", "no such rule")
        step = next(step for step in tables["step"] if step["rule"] == "S-Trans")
        others = support.sql(self.folder / "warrant.db", "SELECT name FROM rule WHERE judgment = ?"
                             " AND name != 'S-Trans'", step["judgment"])
        self.assertGreater(len(others), 10)
        for name, in others:
            forged = Excerpts(tables).cut([dict(step, rule=name)])
            self.refused(forged, f"step {len(forged['step'])}, rule {name}")

    def test_unsound_rules_are_used_only_when_named(self) -> None:
        tables = self.certify("check { a = 1; } ≡ mu x { a = x.a; };", "--calculus", "deep-printed")
        self.assertIn("UNSOUND", self.verify("--calculus", "deep-printed", "warrant.db").stdout)
        self.refused(tables, "are unsound", "--calculus deep-printed")
        self.verify("--calculus", "deep", "warrant.db", status=1)
        tables["calculus"][0]["name"] = "deep"
        self.refused(tables, "rule S-Record")

    def test_named_rules_must_be_used(self) -> None:
        self.certify("check 1;")
        rules = self.write("lax.rules", THROUGH_A_MIDDLE_TERM)
        for options in (["--calculus", "deep-printed"], ["--rules", rules]):
            done = self.verify(*options, "warrant.db", status=1)
            self.assertIn("no program is under", done.stderr)
