// The proof browser. It draws only the open part of a derivation, so a large one opens at once.
// Text from a certificate reaches the page only as text nodes.
"use strict";

/**
 * A step: id, rule, judgment, status, the start and end of its source in bytes, the texts of its
 * terms, its premises, the texts of its metavariables, and perhaps a note.
 * @typedef {[number, number, number, number, number, number, number[], number[], number[], string?]} Step
 * @typedef {{name: string, citation: string, premises: string, conclusion: string,
 *            metavariables: string[]}} Rule
 * @typedef {{heading: string, line: number, verdict: string, step: number, message: string,
 *            value: string, traceCut: boolean, trace: [number, string][]}} Root
 * @typedef {{source: string, judgments: Object<string, string[]>, rules: Rule[], roots: Root[],
 *            steps: Step[], texts: string[]}} Program
 * One place where a step stands in the tree. `from` and `to` bound the premises that are drawn.
 * @typedef {{step: number, parent: Place | null, children: Map<number, Place>, position: number,
 *            open: boolean, from: number, to: number}} Place
 */

const ID = 0, RULE = 1, JUDGMENT = 2, STATUS = 3, START = 4, END = 5, TERMS = 6, PREMISES = 7;
const VALUES = 8, NOTE = 9;
const PAGE = 8, DEEPEST_DRAWN = 12, FIRST_DRAWN_WIDTH = 125, WRAPPED_WIDTH = 44, SOURCE_WINDOW = 30000;

/** @type {(id: string) => HTMLElement} */
const part = (id) => /** @type {HTMLElement} */ (document.getElementById(id));
const chooser = /** @type {HTMLSelectElement} */ (part("statement"));
const searchBox = /** @type {HTMLInputElement} */ (part("search"));

/** @type {Program[]} */
const programs = Array.from(document.querySelectorAll("script.program"),
  (script) => JSON.parse(script.textContent || ""));
const statements = programs.flatMap((owner) => owner.roots.map((first) => ({ owner, first })));

/** @type {Program} */ let program;
/** @type {Root} */ let root;
/** @type {Uint8Array} */ let sourceBytes;
/** @type {Place | null} The lowest step drawn. */ let base = null;
/** @type {Place | null} */ let chosen = null;
/** @type {Map<number, number> | null} Each step's conclusion on a shortest way down. */ let below = null;
/** @type {number[]} */ let matches = [];
let matchPosition = -1, tracePosition = 0, sourceStart = 0;

/** @type {(tag: string, className: string, ...children: (Node | string)[]) => HTMLElement} */
function element(tag, className, ...children) {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...children);
  return made;
}

/** @type {(label: string, action: () => void) => HTMLElement} */
function button(label, action) {
  const made = element("button", "", label);
  made.tabIndex = -1;
  made.onclick = action;
  return made;
}

/** @type {(step: number) => string} */
function conclusionOf(step) {
  const terms = program.steps[step][TERMS];
  return program.judgments[program.steps[step][JUDGMENT]]
    .map((fixed, i) => fixed + (i < terms.length ? program.texts[terms[i]] : "")).join("").trim();
}

/** @type {(step: number) => string} */
function ruleNameOf(step) {
  const rule = program.rules[program.steps[step][RULE]];
  return rule ? rule.name : "no rule";
}

/** @type {(step: number, parent: Place | null, position: number) => Place} */
const newPlace = (step, parent, position) =>
  ({ step, parent, position, children: new Map(), open: false, from: 0, to: PAGE });

/** @type {(place: Place) => number[]} */
const premisesAt = (place) => program.steps[place.step][PREMISES];

/** @type {(place: Place, position: number) => Place} */
function premiseAt(place, position) {
  const child = place.children.get(position) || newPlace(premisesAt(place)[position], place, position);
  place.children.set(position, child);
  return child;
}

/** @type {(place: Place) => void} */
function toggle(place) {
  place.open = !place.open;
  choose(place);
}

/** @type {(place: Place, depth: number) => HTMLElement} */
function drawPremises(place, depth) {
  const count = premisesAt(place).length, row = element("div", "premises");
  row.setAttribute("role", "group");
  if (!count) return row;
  if (!place.open || depth === DEEPEST_DRAWN) {
    row.append(button(`+${count}`, () => place.open ? choose(premiseAt(place, 0)) : toggle(place)));
    return row;
  }
  const end = Math.min(place.to, count);
  if (place.from) row.append(button(`${place.from} earlier`, () => choose(premiseAt(place, place.from - 1))));
  for (let i = place.from; i < end; i++) row.append(drawStep(premiseAt(place, i), depth + 1));
  if (end < count) row.append(button(`${count - end} more`, () => choose(premiseAt(place, end))));
  return row;
}

/** @type {(place: Place, depth: number) => HTMLElement} */
function drawStep(place, depth) {
  const unproved = program.steps[place.step][STATUS] ? " unproved" : "";
  const conclusion = element("div", "conclusion" + unproved, element("span", "", conclusionOf(place.step)));
  conclusion.setAttribute("role", "treeitem");
  conclusion.setAttribute("aria-selected", String(place === chosen));
  if (premisesAt(place).length) conclusion.setAttribute("aria-expanded", String(place.open));
  conclusion.onclick = () => choose(place);
  const name = element("div", "name" + unproved, ruleNameOf(place.step));
  name.title = "Fold or unfold";
  name.onclick = () => toggle(place);
  return element("div", "step", drawPremises(place, depth), conclusion, name);
}

function drawTree() {
  const tree = part("tree"), lowest = base;
  tree.replaceChildren(lowest ? drawStep(lowest, 0) : "This statement has no derivation.");
  if (lowest && lowest.parent) {
    const down = button("↓ towards the statement", () => choose(lowest.parent));
    down.className = "down";
    tree.children[0].append(down);
  }
  const selected = tree.querySelector('[aria-selected="true"]');
  if (selected) selected.scrollIntoView({ block: "nearest", inline: "center" });
}

/** Shows the source around the bytes from `start` to `end`.
 * @type {(start: number, end: number) => void} */
function drawSource(start, end) {
  const decoder = new TextDecoder(), length = sourceBytes.length;
  /** @type {(at: number) => number} */
  const whole = (at) => at < length && (sourceBytes[at] & 0xc0) === 0x80 ? whole(at + 1) : at;
  const last = whole(Math.min(length, start + SOURCE_WINDOW)), markEnd = Math.min(end, last);
  sourceStart = whole(Math.max(0, start - SOURCE_WINDOW));
  const mark = element("mark", "", decoder.decode(sourceBytes.subarray(start, markEnd)));
  part("source").replaceChildren(decoder.decode(sourceBytes.subarray(sourceStart, start)), mark,
    decoder.decode(sourceBytes.subarray(markEnd, last)) + (last < length ? "…" : ""));
  mark.scrollIntoView({ block: "nearest", inline: "nearest" });
}

/** @type {(step: Step) => void} */
function drawDetail(step) {
  const rule = program.rules[step[RULE]], detail = part("detail");
  detail.replaceChildren();
  if (rule) {
    const schema = element("div", "", element("pre", "", rule.premises), element("pre", "below", rule.conclusion));
    const caption = element("figcaption", "", rule.name, element("small", "", `${rule.citation} #${step[ID]}`));
    const rows = rule.metavariables.map((name, i) =>
      element("tr", "", element("th", "", name), element("td", "", program.texts[step[VALUES][i]])));
    detail.append(element("figure", "rule", schema, caption), element("table", "", ...rows));
  }
  if (step[NOTE]) detail.append(element("pre", "unproved", step[NOTE] || ""));
}

/** Opens the way to a place, and moves the base of the tree if the place would be out of it.
 * @type {(place: Place | null) => void} */
function choose(place) {
  if (!place) return;
  chosen = place;
  /** @type {Place[]} */
  const way = [place];
  for (let at = place; at.parent && at !== base && way.length < DEEPEST_DRAWN; at = at.parent) {
    const parent = at.parent;
    parent.open = true;
    if (at.position < parent.from || at.position >= parent.to) {
      parent.from = at.position - at.position % PAGE;
      parent.to = parent.from + PAGE;
    }
    way.push(parent);
  }
  if (way[way.length - 1] !== base) base = way[Math.min(way.length - 1, 2)];
  const step = program.steps[place.step];
  if (step[END]) drawSource(step[START], step[END]);
  drawDetail(step);
  drawTree();
}

/** @returns {Map<number, number>} */
function waysDown() {
  if (below) return below;
  const found = below = new Map(root.step < 0 ? [] : [[root.step, -1]]);
  for (const step of found.keys()) {
    for (const premise of program.steps[step][PREMISES]) if (!found.has(premise)) found.set(premise, step);
  }
  return found;
}

/** @type {(step: number) => void} */
function chooseStep(step) {
  if (!chosen || !waysDown().has(step)) return;
  const way = [];
  for (let at = step; at !== root.step; at = waysDown().get(at) || 0) way.push(at);
  let place = chosen;
  while (place.parent) place = place.parent;
  for (const next of way.reverse()) place = premiseAt(place, premisesAt(place).indexOf(next));
  // A step far from the base would be lost among the neighbours of the steps below it.
  base = place.parent || place;
  place.open = true;
  choose(place);
}

/** @type {(move: number) => void} */
function moveTrace(move) {
  const count = root.trace.length;
  tracePosition = Math.max(0, Math.min(count, tracePosition + move));
  if (tracePosition === count) {
    part("position").textContent = root.traceCut ? "the trace is cut here (see --trace); result" : "result";
    part("state").textContent = root.value;
    return;
  }
  const [step, text] = root.trace[tracePosition];
  const [before, rest = ""] = text.split("\u0001"), [redex, after = ""] = rest.split("\u0002");
  part("position").textContent = `${tracePosition + 1} of ${count}${root.traceCut ? "+" : ""}`;
  part("state").replaceChildren(before, element("mark", "", redex), after);
  if (move) chooseStep(step);
}

/** Opens steps, lowest first, while the tree's estimated width fits.
 * @type {(top: Place) => void} */
function openFirstSteps(top) {
  /** @type {(step: number) => number} */
  const widthOf = (step) => Math.min(WRAPPED_WIDTH, conclusionOf(step).length) + ruleNameOf(step).length + 4;
  const queue = [top];
  let width = widthOf(top.step);
  for (const place of queue) {
    const premises = premisesAt(place).slice(0, PAGE);
    const extra = Math.max(0, premises.reduce((sum, step) => sum + widthOf(step), 0) -
      Math.min(WRAPPED_WIDTH, conclusionOf(place.step).length));
    if (queue.length > 2 && (width + extra > FIRST_DRAWN_WIDTH || queue.length > 40)) continue;
    width += extra;
    place.open = true;
    queue.push(...premises.map((_, i) => premiseAt(place, i)));
  }
}

/** The premise where an unproved statement stopped.
 * @type {(top: Place) => Place} */
function deepestUnproved(top) {
  for (let place = top; ;) {
    const premises = premisesAt(place), last = premises.length - 1;
    if (last < 0 || !program.steps[premises[last]][STATUS]) return place;
    place = premiseAt(place, last);
  }
}

/** @type {(index: number) => void} */
function chooseStatement(index) {
  if (!statements[index]) return;
  chooser.selectedIndex = index;
  if (program !== statements[index].owner) sourceBytes = new TextEncoder().encode(statements[index].owner.source);
  ({ owner: program, first: root } = statements[index]);
  below = null;
  tracePosition = 0;
  base = chosen = root.step < 0 ? null : newPlace(root.step, null, 0);
  part("message").hidden = !root.message;
  part("message").textContent = root.message;
  part("stepper").hidden = !root.trace.length && !root.value;
  part("rule-names").replaceChildren(...program.rules.map((rule) => new Option(rule.name)));
  part("detail").replaceChildren();
  let lineStart = 0;
  for (let line = 1; line < root.line; line++) lineStart = sourceBytes.indexOf(10, lineStart) + 1;
  drawSource(lineStart, lineStart);
  moveTrace(0);
  search();
  if (base) openFirstSteps(base);
  if (base) choose(deepestUnproved(base));
  else drawTree();
}

function search() {
  const wanted = searchBox.value.trim().toLowerCase();
  const fits = program.rules.map((rule) => rule.name.toLowerCase().includes(wanted));
  matches = !wanted ? [] : [...waysDown().keys()].filter((step) =>
    fits[program.steps[step][RULE]] || `#${program.steps[step][ID]}` === wanted);
  matchPosition = -1;
  part("matches").textContent = wanted ? `${matches.length} in this statement` : "";
}

/** @type {(move: number) => void} */
function moveMatch(move) {
  if (!matches.length) return;
  matchPosition = (Math.max(matchPosition, -move) + move + matches.length) % matches.length;
  part("matches").textContent = `${matchPosition + 1} of ${matches.length}`;
  chooseStep(matches[matchPosition]);
}

/** @type {(move: number) => void} */
function moveSideways(move) {
  const parent = chosen && chosen.parent, position = chosen ? chosen.position + move : -1;
  if (parent && position >= 0 && position < premisesAt(parent).length) choose(premiseAt(parent, position));
}

function switchTheme() {
  const page = document.documentElement;
  const dark = page.dataset.theme ? page.dataset.theme === "dark" : matchMedia("(prefers-color-scheme: dark)").matches;
  page.dataset.theme = dark ? "light" : "dark";
}

// A click in the source goes to the last statement of this program that starts at or above it.
function followSourceClick() {
  const selection = getSelection();
  if (!selection || !selection.isCollapsed || !selection.anchorNode) return;
  const range = document.createRange();
  range.setStart(part("source"), 0);
  range.setEnd(selection.anchorNode, selection.anchorOffset);
  const line = sourceBytes.subarray(0, sourceStart).filter((byte) => byte === 10).length +
    range.toString().split("\n").length;
  let best = -1;
  statements.forEach(({ owner, first }, index) => {
    if (owner === program && first.line <= line && (best < 0 || first.line > statements[best].first.line)) best = index;
  });
  if (best !== chooser.selectedIndex) chooseStatement(best);
}

/** @type {Object<string, () => unknown>} */
const keys = {
  ArrowUp: () => chosen && premisesAt(chosen).length && choose(premiseAt(chosen, chosen.from)),
  ArrowDown: () => chosen && choose(chosen.parent),
  ArrowLeft: () => moveSideways(-1),
  ArrowRight: () => moveSideways(1),
  Enter: () => chosen && toggle(chosen),
  " ": () => chosen && toggle(chosen),
  r: () => choose(base = chosen),
  j: () => chooseStatement(chooser.selectedIndex + 1),
  k: () => chooseStatement(chooser.selectedIndex - 1),
  "[": () => moveTrace(-1),
  "]": () => moveTrace(1),
  "/": () => searchBox.select(),
  n: () => moveMatch(1),
  N: () => moveMatch(-1),
  t: switchTheme,
};

/** @type {(event: KeyboardEvent) => void} */
function pressKey(event) {
  if (event.ctrlKey || event.metaKey || event.altKey || event.target === chooser) return;
  if (event.target === searchBox) {
    if (event.key === "Enter") moveMatch(1);
    if (event.key === "Enter" || event.key === "Escape") part("tree").focus();
    return;
  }
  const pressesButton = event.target instanceof HTMLButtonElement && ["Enter", " "].includes(event.key);
  if (pressesButton || !keys[event.key]) return;
  event.preventDefault();
  keys[event.key]();
}

part("theme").onclick = switchTheme;
if (statements.length) {
  for (const { first } of statements) chooser.add(new Option(first.heading));
  chooser.onchange = () => chooseStatement(chooser.selectedIndex);
  searchBox.oninput = search;
  part("back").onclick = () => moveTrace(-1);
  part("forward").onclick = () => moveTrace(1);
  part("source").onclick = followSourceClick;
  document.addEventListener("keydown", pressKey);
  // Declarations come first, so the page opens at the first program's last statement.
  chooseStatement(statements.map(({ owner }) => owner).lastIndexOf(statements[0].owner));
  part("tree").focus({ preventScroll: true });
}
