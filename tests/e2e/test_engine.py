"""The search and the rule language, on small rules that are each about one thing."""

import random

import support

HEADER = """calculus probe version 1
sort Number = Int with n m
sort Numbers = List(Number) with ns
sort Table = Map(Number, Number) with M N
sort Text = String with s
"""

GRAPH = """
judgment edge(M, n, m)
  output m
judgment reaches(M, n, m)
  claim
rule Edge/first
  ---
  edge(M, n, M[multiply(n, 2)])
rule Edge/second
  ---
  edge(M, n, M[add(multiply(n, 2), 1)])
rule Here
  ---
  reaches(_M, n, n)
rule Further
  edge(M, n, n')
  reaches(M, n', m)
  ---
  reaches(M, n, m)
"""

CHOICE = """
judgment member(ns, n)
  output n
  {member_hint}
rule Head
  ---
  member([n | _], n)
rule Tail
  member(ns, n)
  ---
  member([_ | ns], n)
judgment pair(ns, n, ns')
  output ns'
  claim
rule Pair
  member(ns, n1)
  {rule_hint}
  member(ns, n2)
  n = add(n1, n2)
  ---
  pair(ns, n, [n1, n2])
"""

COUNTING = """
judgment climb(n, m)
  claim
  {hint}
rule Arrive
  ---
  climb(n, n)
rule Climb
  climb({next}, m)
  ---
  climb(n, m)
"""


class Engine(support.TestCase):
    def run_rules(self, rules, program, *options):
        self.write("probe.rules", HEADER + rules)
        results = self.check("p.terms", program, "--rules", "probe.rules", *options)
        if any(result["verdict"] == "accepted" for result in results):
            self.verify("--rules", "probe.rules", "warrant.db")
        return results

    def answers(self, rules, program, *options):
        return [result.get("value", result["verdict"])
                for result in self.run_rules(rules, program, *options)]

    def test_cycles_fail_without_spoiling_the_table(self):
        generator = random.Random(1)
        program, wanted = "", []
        for _ in range(30):
            edges = {key: generator.randrange(12) for key in range(24) if generator.random() < 0.7}
            table = "{" + ", ".join(f"{key} := {to}" for key, to in edges.items()) + "}"
            for start in range(12):
                seen = [start]
                for node in seen:
                    seen += {edges[k] for k in (2 * node, 2 * node + 1) if k in edges} - set(seen)
                program += f"reaches {table}, {start}, 0;\n"
                wanted.append("accepted" if 0 in seen else "rejected")
        self.assertEqual(self.answers(GRAPH, program), wanted)

    def test_many_paths_in_a_cycle_are_not_exponential(self):
        table = ", ".join(f"{key} := {(key // 2 + 1 + key % 2) % 200}" for key in range(400))
        self.assertEqual(self.answers(GRAPH, f"reaches {{{table}}}, 0, -1;"), ["rejected"])

    def test_backtracking_and_the_hints_that_stop_it(self):
        program = "pair [1, 5, 9], 14;\npair [1, 5, 9], 10;\npair [1, 5, 9], 3;"
        for member_hint, rule_hint, wanted in [
                ("", "", ["[5, 9]", "[1, 9]", "rejected"]),
                ("", "@commit", ["rejected", "[1, 9]", "rejected"]),
                ("@first", "", ["rejected"] * 3)]:
            rules = CHOICE.format(member_hint=member_hint, rule_hint=rule_hint)
            self.assertEqual(self.answers(rules, program), wanted)

    def test_a_growing_goal_is_undecided_and_named(self):
        rules = COUNTING.format(hint="", next="add(n, 1)")
        result, = self.run_rules(rules, "climb 0, -1;")
        self.assertEqual(result["verdict"], "undecided")
        self.assertIn("keeps growing from: climb(0, -1)", result["message"])
        self.assertRegex(result["message"], r"--budget \d+")
        self.warrant("check", "--rules", "probe.rules", "p.terms", status=3)

    def test_the_budget_decides_and_depth_needs_no_stack(self):
        rules = COUNTING.format(hint="", next="add(n, 1)")
        self.assertEqual(self.answers(rules, "climb 0, 50;", "--budget", "20"), ["undecided"])
        self.assertEqual(self.answers(rules, "climb 0, 200000;", "--budget", "1000000"),
                         ["accepted"])

    def test_a_run_that_meets_itself_is_undecided(self):
        for hint, wanted in [("", "rejected"), ("@runs", "undecided")]:
            rules = COUNTING.format(hint=hint, next="remainder(add(n, 1), 3)")
            self.assertEqual(self.answers(rules, "climb 0, 7;\nclimb 1, 7;"), [wanted] * 2)

    def test_functions_and_conditions(self):
        lowest = -2 ** 63
        cases = [("n", "n = divide(-7, 2)", "-3"), ("n", "n = remainder(-7, 2)", "-1"),
                 ("n", "n = divide(1, 0)", "rejected"), ("n", f"n = remainder({lowest}, -1)", "0"),
                 ("n", 'n = size("é")', "2"), ("n", "n = size({1 := 2, 1 := 3})", "1"),
                 ("n", "n = [4, 5][1]", "5"), ("n", "n = [4, 5][2]", "rejected"),
                 ("s", 's = concat("a\\"", "\\n")', '"a\\"\\n"'),
                 ("ns", "ns = concat(reverse([1, 2]), keys({9 := 0, -1 := 0}))", "[2, 1, -1, 9]"),
                 ("ns", "ns = values(union({1 := 1, 2 := 2}, {2 := 7}))", "[1, 7]"),
                 ("M", "M = without({1 := 1, 2 := 2}, restrict({1 := 0}, {1 := 5}))", "{2 := 2}"),
                 ("M", "for m := n in {1 := 5, 2 := 6}\n  collect add(m, n) in M",
                  "{1 := 6, 2 := 8}"),
                 ("ns", "for n in [1, 2]\n  for m in [n, 5]\n  n <= m\n  end\n  collect n in ns",
                  "[1, 2]"),
                 ("ns", "for n in [1, 2]\n  n < 2\n  collect n in ns", "rejected"),
                 ("n", "n = 1\n  [n] unlike [_, _]\n  n notin [2]\n  n in {1 := 0}", "1"),
                 ("n", "n = 1\n  n unlike [4][n]", "rejected")]
        rules = "".join(f"judgment c{i}({output})\n  output {output}\n  claim\n"
                        f"rule R{i}\n  {premises}\n  ---\n  c{i}({output})\n"
                        for i, (output, premises, _) in enumerate(cases))
        program = "".join(f"c{i};\n" for i in range(len(cases)))
        self.assertEqual(self.answers(rules, program), [wanted for _, _, wanted in cases])

    def test_integers_never_wrap(self):
        rules = COUNTING.format(hint="", next="multiply(n, 2)")
        result, = self.run_rules(rules, "climb 1, 0;")
        self.assertEqual(result["verdict"], "undecided")
        self.assertIn("past the limit of 64 bits", result["message"])
        self.warrant("check", "--rules", "probe.rules", "p.terms", status=2)

    def test_a_variant_replaces_adds_and_drops_rules(self):
        self.write("probe.rules", HEADER + CHOICE.format(member_hint="@first", rule_hint=""))
        self.write("variant.rules", """calculus variant version 1
extends probe version 1
drop rule Head
replace rule Tail
  ---
  member([_, n | _], n)
rule Third
  @before Tail
  ---
  member([_, _, n], n)
""")
        results = self.check("p.terms", "pair [1, 5, 9], 18;\npair [1, 5], 10;\npair [1], 2;",
                             "--rules", "variant.rules")
        self.assertEqual([result.get("value") for result in results], ["[9, 9]", "[5, 5]", None])
        self.verify("--rules", "variant.rules", "warrant.db")

    def test_mistakes_in_rules_are_positioned(self):
        judgment = "judgment twice is n doubles m\n  output m\n"
        for text, place, message in [
                ("rule R\n  ---\n  n doubles add(n, n1)", "10:20", "'n1' has no value here"),
                ("rule R\n  n doubles m1\n  ---\n  n doubles n", "9:13", "'m1' is used only once"),
                ("rule R\n  ---\n  n doubles nn", "10:13", "unknown metavariable"),
                ("rule R\n  twise(n, m)\n  ---\n  n doubles m", "9:3", "did you mean 'twice'?"),
                ("rule R\n  ---\n  n doubles n n", "10:3", "unknown judgment"),
                ("rule R\n  ---\n  n doubles [n]", "10:13", "the sort Number is wanted"),
                ("rule R\n  n doubles n", "8:6", "no indented '---' line"),
                ("rule R\n  for m in [n]\n  m < 1\n  ---\n  n doubles n", "9:3", "has no 'end'"),
                ("rule R\n  @comit\n  ---\n  n doubles n", "9:3", "did you mean 'commit'?"),
                ('rule R\n  0 < n @else "$m"\n  ---\n  n doubles n', "9:9", "'m' is not a meta"),
                ("rule R\n  ---\n  n doubles add(n, n", "10:16", "never closed"),
                ("drop rule R", "8:11", "unknown rule 'R'"),
                ("judgment again is n doubles n", "8:19", "is taken by twice"),
                ("sort S = List(Numbr)", "8:15", "did you mean 'Number'?"),
                ("extends absent version 1", "8:9", "no rules called 'absent'")]:
            with self.subTest(text):
                self.write("probe.rules", HEADER + judgment + text)
                done = self.warrant("check", "--rules", "probe.rules", "-", status=2)
                self.assertIn(f"probe.rules:{place}: error: ", done.stderr)
                self.assertIn(message, done.stderr)
        self.assertFalse((self.folder / "warrant.db").exists())
