// Says why a statement was not accepted: picks the failure to blame (docs/hints.md) and reports it.
#include "checker/search/explain.h"

#include "checker/render/failure.h"
#include "checker/search/place.h"

#include <inttypes.h>
#include <string.h>

enum {
  LONGEST_PATH = 200000,
  ANNOTATED_GOALS = 200, // Only this many goals of a path list the other rules that were tried.
  KEPT_OPEN_GOALS = 40,
  MOST_NOTES = 3,
  MOST_RETRIES = 100,
  GROWING_GOALS = 12,
  TERM_BYTES = 160
};

static Printer printer_for(const Checking *checking) {
  return (Printer){
      .rules = checking->program->rules, .names = &checking->names, .limit = TERM_BYTES};
}

static const Hint *premise_hint(const Attempt *attempt, const char *name) {
  return attempt->rule ? rules_hint(attempt->premise->hints, name) : NULL;
}

static uint64_t blame_of(const Attempt *attempt) {
  const Rule *rule = attempt->rule;
  uint64_t passed = attempt->premise == &rule->conclusion
                        ? rule->premise_count
                        : (uint64_t)(attempt->premise - rule->premises);
  return (uint64_t)attempt->committed << 34 | (uint64_t)!rules_hint(rule->hints, "quiet") << 33 |
         (uint64_t)(premise_hint(attempt, "else") != NULL) << 32 | passed;
}

// The attempt to blame for a goal; if annotated, with a note on the others.
static Attempt choose_attempt(Checking *checking, Term goal, Budget *budget, bool annotated) {
  const Judgment *judgment = rules_judgment_of(checking->program->rules, goal);
  Attempts tried = {0};
  size_t best = 0;
  for (size_t i = 0; i < judgment->rules.count; i++) {
    Attempt attempt = {0};
    if (!search_attempt(checking->search, goal, judgment->rules.items[i], NULL, budget, &attempt))
      continue;
    VECTOR_PUSH(tried, attempt);
    if (blame_of(&attempt) > blame_of(&tried.items[best])) best = tried.count - 1;
    if (attempt.committed) break;
  }
  Attempt blamed = tried.count ? tried.items[best] : (Attempt){.goal = goal};
  Printer printer = printer_for(checking);
  for (size_t i = 0; annotated && i < tried.count; i++) {
    if (i == best || rules_hint(tried.items[i].rule->hints, "quiet")) continue;
    text_add(&blamed.others, "\nalso tried: ");
    failure_describe(&blamed.others, &printer, &checking->certificate.proof, &tried.items[i]);
  }
  if (tried.count) tried.items[best] = (Attempt){0};
  attempts_free(&tried);
  return blamed;
}

static Term next_goal(const Attempt *attempt) {
  return attempt->unwanted || attempt->circular ? 0 : attempt->subgoal;
}

// Adds the attempts to blame, from this goal down. `depth` goals are above the path.
static void follow(Checking *checking, Term goal, Budget *budget, Attempts *path, size_t depth) {
  for (; goal && depth + path->count < LONGEST_PATH; goal = next_goal(&VECTOR_LAST(*path))) {
    Attempt attempt = choose_attempt(checking, goal, budget, depth + path->count < ANNOTATED_GOALS);
    // A rule may fit although the budget ran out before it could be tried again.
    if (!attempt.rule && path->count && (!budget->total || !budget->checking)) return;
    VECTOR_PUSH(*path, attempt);
  }
}

// Adds the path as unproved steps, innermost first, and returns the outermost.
static StepId keep_path(Checking *checking, Attempts *path, StepStatus status) {
  Proof *proof = &checking->certificate.proof;
  Printer printer = printer_for(checking);
  StepId below = 0;
  for (size_t i = path->count; i--;) {
    Attempt *attempt = &path->items[i];
    StepId last = below ? below : attempt->unwanted;
    if (last) VECTOR_PUSH(attempt->proved, last);
    below = proof_add(proof, status, attempt->rule, attempt->goal, NULL, attempt->proved.items,
                      (uint32_t)attempt->proved.count);
    if (status != STEP_FAILED || (i >= ANNOTATED_GOALS && i + 1 < path->count)) continue;
    Text note = {0};
    failure_describe(&note, &printer, proof, attempt);
    text_add(&note, text_string(&attempt->others));
    proof_set_note(proof, below, note.bytes);
    text_free(&note);
  }
  return below;
}

static Span span_at(const Checking *checking, const Statement *statement, const Attempts *path,
                    size_t last) {
  Place place = place_of_statement(statement);
  for (size_t i = 0; i <= last && i < path->count && path->items[i].rule; i++) {
    const Attempt *attempt = &path->items[i];
    place = place_of_premise(checking->program, statement, &place, attempt->rule, attempt->premise,
                             attempt->values.items);
  }
  return place_span(&place, statement);
}

static size_t headline_of(const Attempts *path) {
  for (size_t i = path->count; i--;)
    if (premise_hint(&path->items[i], "else")) return i;
  size_t deepest = path->count - 1;
  return deepest - (deepest && !path->items[deepest].rule);
}

static void add_details(Text *report, const Checking *checking, const Attempts *path,
                        size_t headline) {
  Printer printer = printer_for(checking);
  const Proof *proof = &checking->certificate.proof;
  const Attempt *blamed = &path->items[headline], *deepest = &VECTOR_LAST(*path);
  if (blamed->rule) {
    text_format(report, "  rule %s", blamed->rule->name);
    if (*blamed->rule->citation) text_format(report, " (%s)", blamed->rule->citation);
    text_format(report, ", premise: %s\n  needs: ", blamed->premise->text);
    failure_describe_premise(report, &printer, proof, blamed);
    text_add(report, "\n  to show: ");
    print_goal(report, &printer, blamed->goal);
    text_add(report, "\n");
  }
  size_t noted[MOST_NOTES], count = 0;
  for (size_t i = path->count; i-- > headline && count < MOST_NOTES;)
    if (premise_hint(&path->items[i], "note")) noted[count++] = i;
  if (!count && deepest != blamed && (deepest->rule || deepest != blamed + 1)) {
    text_add(report, "  because: ");
    failure_describe(report, &printer, proof, deepest);
    text_add(report, "\n");
  }
  while (count) {
    const Attempt *attempt = &path->items[noted[--count]];
    Text note = {0};
    failure_message(&note, &printer, attempt, premise_hint(attempt, "note"));
    text_add(&note, "\n");
    if (!strstr(report->bytes, note.bytes)) text_format(report, "  note: %s", note.bytes);
    text_free(&note);
  }
}

static bool ends_in_symptom(const Attempts *path) {
  return premise_hint(&path->items[headline_of(path)], "symptom");
}

// A symptom at one element of a `for` often has its cause at a later one, which is then blamed.
static void look_past_symptom(Checking *checking, Budget *budget, Attempts *path) {
  size_t tries = 0;
  for (size_t at = headline_of(path); at-- && tries < MOST_RETRIES;) {
    Attempt earlier = path->items[at];
    while (earlier.element && tries++ < MOST_RETRIES) {
      search_forget_attempts(checking->search, at + 1);
      Attempts tail = {0};
      Attempt attempt = {0};
      if (!search_attempt(checking->search, earlier.goal, earlier.rule, &earlier, budget, &attempt))
        break;
      VECTOR_PUSH(tail, attempt);
      follow(checking, next_goal(&attempt), budget, &tail, at);
      bool is_cause = attempt.element && premise_hint(&tail.items[headline_of(&tail)], "else") &&
                      !ends_in_symptom(&tail);
      earlier = (Attempt){attempt.goal, attempt.rule, attempt.premise, .element = attempt.element};
      while (is_cause && path->count > at) attempt_free(&VECTOR_POP(*path));
      for (size_t i = 0; is_cause && i < tail.count; i++) VECTOR_PUSH(*path, tail.items[i]);
      if (is_cause) tail.count = 0;
      attempts_free(&tail);
      if (is_cause) return;
    }
  }
}

void explain_rejection(Checking *checking, const Statement *statement, Term goal, Budget budget,
                       Claim *claim) {
  Attempts path = {0};
  Text headline = {0}, report = {0};
  VECTOR_PUSH(path, choose_attempt(checking, goal, &budget, true));
  follow(checking, next_goal(&path.items[0]), &budget, &path, 0);
  if (ends_in_symptom(&path)) look_past_symptom(checking, &budget, &path);
  search_forget_attempts(checking->search, 0);

  size_t index = headline_of(&path);
  const Attempt *blamed = &path.items[index];
  Printer printer = printer_for(checking);
  Proof *proof = &checking->certificate.proof;
  if (premise_hint(blamed, "else"))
    failure_message(&headline, &printer, blamed, premise_hint(blamed, "else"));
  else
    failure_describe(&headline, &printer, proof, blamed);
  checking->blamed = span_at(checking, statement, &path, index);
  checking->blamed_rule = blamed->rule;
  source_report(&report, checking->program->source, checking->blamed, "rejected",
                text_string(&headline));
  add_details(&report, checking, &path, index);
  claim->message = text_take(&report);
  claim->root = keep_path(checking, &path, STEP_FAILED);
  text_free(&headline);
  attempts_free(&path);
}

// The head of the judgment with the most open goals, and how many it has.
static uint32_t busiest_head(const Search *search, size_t *count) {
  Table counts = {0};
  uint32_t busiest = 0;
  for (size_t i = 0; i < search_open_count(search); i++) {
    uint32_t head = term_head(search_open_goal(search, i)), seen = table_get(&counts, head) + 1;
    table_put(&counts, head, seen);
    if (seen > *count) *count = seen, busiest = head;
  }
  table_free(&counts);
  return busiest;
}

static void add_goal_line(Text *report, const Printer *printer, const char *label, Term goal) {
  text_format(report, "  %s: ", label);
  print_goal(report, printer, goal);
  text_add(report, "\n");
}

static void add_open_goals(Text *report, const Checking *checking, bool may_be_growing) {
  const Search *search = checking->search;
  Printer printer = printer_for(checking);
  size_t open = search_open_count(search), count = 0, seen = 0;
  uint32_t head = busiest_head(search, &count);
  if (!may_be_growing || count < GROWING_GOALS) {
    if (open) add_goal_line(report, &printer, "working on", search_open_goal(search, open - 1));
    return;
  }
  for (size_t i = 0; i < open; i++) {
    Term goal = search_open_goal(search, i);
    if (term_head(goal) != head) continue;
    if (++seen == 1) add_goal_line(report, &printer, "the goal keeps growing from", goal);
    if (seen == GROWING_GOALS / 2) add_goal_line(report, &printer, "through", goal);
    if (seen < count) continue;
    text_format(report, "  to, %zu goals later: ", count - 1);
    print_goal(report, &printer, goal);
    text_add(report, "\n");
  }
}

void explain_undecided(Checking *checking, const Statement *statement, Term goal, Outcome outcome,
                       Claim *claim) {
  Attempts path = {0};
  while (path.count < search_open_count(checking->search) && path.count < KEPT_OPEN_GOALS) {
    Attempt attempt = {0};
    search_open_attempt(checking->search, path.count, &attempt);
    // The premises of a run that does not end can be most of the memory.
    if (checking->verdicts_only || outcome.spent > LONGEST_PATH) attempt.proved.count = 0;
    VECTOR_PUSH(path, attempt);
  }
  if (!path.count) VECTOR_PUSH(path, (Attempt){.goal = goal});
  Text headline = {0}, report = {0};
  if (outcome.limit)
    text_add(&headline, outcome.limit);
  else if (outcome.repeated_goal)
    text_add(&headline, "the run comes back to where it has been, so it does not end");
  else
    text_format(&headline, "the budget ran out after %" PRIu64 " units of work", outcome.spent);
  checking->blamed = span_at(checking, statement, &path, path.count);
  checking->blamed_rule = VECTOR_LAST(path).rule;
  source_report(&report, checking->program->source, checking->blamed, "undecided",
                text_string(&headline));
  add_open_goals(&report, checking, !outcome.limit);
  uint64_t suggested = 1000;
  while (suggested < 3 * outcome.spent) suggested *= 10;
  Printer printer = printer_for(checking);
  if (outcome.repeated_goal)
    add_goal_line(&report, &printer, "the goal that repeats", outcome.repeated_goal);
  else if (!outcome.limit)
    text_format(&report, "  to search further, raise the budget: --budget %" PRIu64 "\n",
                suggested);
  claim->message = text_take(&report);
  claim->root = keep_path(checking, &path, STEP_UNDECIDED);
  proof_set_note(&checking->certificate.proof, claim->root, text_string(&headline));
  text_free(&headline);
  attempts_free(&path);
}
