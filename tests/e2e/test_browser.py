"""The proof browser, driven through its keys in headless Chromium."""

import html
import json
import os
import re

import support
from test_show import HOSTILE, HOSTILE_NAME, MARKUP, PROGRAM, needs

DRIVER = """<script>
const seen = {};
const text = (selector) => document.querySelector(selector).textContent;
const count = (selector) => document.querySelectorAll(selector).length;
const press = (...names) => names.forEach((key) =>
  document.activeElement.dispatchEvent(new KeyboardEvent("keydown", { key, bubbles: true })));
const find = (wanted) => {
  press("/");
  document.getElementById("search").focus();
  document.activeElement.value = wanted;
  document.activeElement.dispatchEvent(new Event("input"));
  press("Enter");
};
try { %s } catch (error) { seen.error = String(error); }
document.documentElement.textContent = "SEEN" + JSON.stringify(seen) + "SEEN";
</script>"""


@needs("chromium")
class Browser(support.TestCase):
    def drive(self, script, *command):
        self.warrant(*(command or ["show"]), "-o", "page.html")
        page = (self.folder / "page.html").read_text()
        self.assertNotRegex(page, r"https?://|<link|\bsrc=")
        driven = self.write("driven.html", page + DRIVER % script)
        done = support.run(
            "chromium", "--headless", "--disable-gpu", "--disable-quic", "--no-first-run",
            "--disable-background-networking", "--disable-component-update", "--disable-sync",
            f"--user-data-dir={self.folder / 'profile'}", "--dump-dom", driven.as_uri(),
            *(["--no-sandbox"] if os.geteuid() == 0 else []))
        return json.loads(html.unescape(re.search("SEEN(.*)SEEN", done.stdout)[1]))

    def test_keys_search_folding_and_the_stepper(self):
        self.check("p.deep", PROGRAM)
        seen = self.drive("""
          press("k");
          seen.failed = text("[aria-selected=true]");
          seen.message = text("#message").includes("rejected");
          press("k", "ArrowUp", "ArrowUp", "ArrowRight");
          seen.step = [text("[aria-selected=true]"), text("#source mark")];
          seen.filled = [...document.querySelectorAll("#detail tr")].map((row) => row.textContent);
          const before = count(".step");
          press("Enter");
          const after = count(".step");
          press("Enter");
          seen.folds = before !== after && count(".step") === before;
          press("]");
          seen.stepper = [text("#state"), text("#state mark"), text("#detail figcaption")];
          find("e-operator");
          seen.matches = text("#matches");
          const paper = () => getComputedStyle(document.body).backgroundColor;
          seen.light = paper();
          press("t");
          seen.dark = paper();""")
        self.assertEqual(seen.get("error"), None)
        self.assertEqual((seen["failed"], seen["message"]), ("∅ ⊢ 10 ≡ 1", True))
        self.assertEqual(seen["step"], ["∅ ⊢ r.c + 4 wf", "r.c + 4"])
        self.assertIn("tr.c", seen["filled"])
        self.assertTrue(seen["folds"])
        self.assertEqual(seen["stepper"][:2], ["3 * (r.c + 4)", "r.c"])
        self.assertIn("E-Project", seen["stepper"][2])
        self.assertRegex(seen["matches"], r"^1 of \d+$")
        self.assertNotEqual(seen["light"], seen["dark"])

    def test_text_stays_text(self):
        self.check(HOSTILE_NAME, f"{HOSTILE} // <!-- <script> {MARKUP}")
        seen = self.drive('seen.source = text("#source"); seen.bold = count("b");')
        self.assertEqual(seen, {"source": f"{HOSTILE} // <!-- <script> {MARKUP}", "bold": 0})

    def test_a_large_proof_draws_only_what_is_open(self):
        self.check("long.deep", "let g = mu g { sum(n: Int): Int = "
                   "if n == 0 then 0 else n + g.sum(n - 1); };\neval g.sum(2000);")
        seen = self.drive('find("E-If/true"); seen.rule = text("#detail figcaption");'
                          'seen.drawn = count(".step");')
        self.assertIn("E-If/true", seen["rule"])
        self.assertLess(seen["drawn"], 100)

    def test_the_page_of_rules(self):
        seen = self.drive('seen.rules = [...document.querySelectorAll(".rule")]'
                          ".map((rule) => rule.textContent);", "rules", "fsub")
        self.assertTrue(any(rule.startswith("Δ ⊢ S <: TopSA-Top") for rule in seen["rules"]))
