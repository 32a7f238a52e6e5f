// Replays one step against its rule (docs/rule-language.md, "What a rule means").
//
// Where the language computes a term and compares it, match() takes the stored term apart instead,
// with binding turned off. That decides the same, and builds nothing.
#include "verifier.h"

static Id values[MAX_METAVARIABLES];     // By slot. 0 is unbound.
static int64_t trail[MAX_METAVARIABLES]; // The bound slots, oldest first.
static size_t bound_count, used_count;
static const Numbers *cited_steps;
static uint32_t highest; // The highest variable so far.
static Id found, wanted; // Where match() last failed. `wanted` is 0 for a pattern.

static void forget_after(size_t count) {
  while (bound_count > count) values[trail[--bound_count]] = 0;
}

static Id of_kind(Id term, bool fits, const char *description) {
  REQUIRE(fits, "`%s` is not %s", print_term(term, NULL), description);
  return term;
}

static int64_t integer(Id term) {
  return term_number(of_kind(term, kind_of(term) == INT, "an integer"));
}
static Id variable(Id term) { return of_kind(term, kind_of(term) == VARIABLE, "a variable"); }
static Id list(Id term) { return of_kind(term, is_list(term), "a list"); }
static Id map(Id term) { return of_kind(term, is_map(term), "a map"); }
static const Word *string(Id term) {
  return word_at(term_number(of_kind(term, kind_of(term) == STRING, "a string")));
}

static Id arithmetic(Operation operation, int64_t a, int64_t b) {
  int64_t result = 0;
  REQUIRE(b || operation < DIVIDE, "division by zero");
  bool overflow = operation == ADD        ? __builtin_add_overflow(a, b, &result)
                  : operation == SUBTRACT ? __builtin_sub_overflow(a, b, &result)
                  : operation == MULTIPLY ? __builtin_mul_overflow(a, b, &result)
                                          : operation == DIVIDE && a == INT64_MIN && b == -1;
  REQUIRE(!overflow, "the result does not fit in 64 bits");
  if (operation == DIVIDE) result = a / b;
  if (operation == REMAINDER && b != -1) result = a % b;
  return term_leaf(INT, result);
}

static Id look_up(Id a, Id b) {
  if (kind_of(a) == BIND) return term_instantiate(a, b);
  if (is_list(a)) {
    REQUIRE(integer(b) >= 0 && integer(b) < term_at(a)->extra, "the list has no such element");
    for (int64_t i = integer(b); i; i--, spend(1)) a = child_of(a, 1);
    return child_of(a, 0);
  }
  Id value = map_find(map(a), b);
  REQUIRE(value, "the map has no key `%s`", print_term(b, NULL));
  return value;
}

static Id join_strings(const Word *a, const Word *b) {
  static Buffer joined;
  spend(((int64_t)a->size + b->size) / 64);
  joined.count = 0;
  append(&joined, a->text, a->size);
  append(&joined, b->text, b->size);
  return term_leaf(STRING, word_of((Text){joined.at, joined.count})->index);
}

static Id compute(const Expression *e) {
  if (e->operation == META && values[e->number]) return values[e->number];
  size_t base = stack.count;
  unsigned count = 0;
  Id a[MAX_ARITY] = {0}, result = nil;
  for (const Expression *argument = e->first; argument; argument = argument->next) {
    Id value = compute(argument);
    if (e->operation != NEEDED || !count)
      a[count++] = value;
    else
      a[1] = map_union(a[1] ? a[1] : empty, term_free(value));
  }
  switch (e->operation) {
  case ANY: fail(TROUBLE, "the rule computes `_`, which is not bound");
  case META: fail(TROUBLE, "the rule computes `%s`, which is not bound", e->word->text);
  case NUMBER: return term_leaf(INT, e->number);
  case QUOTED: return term_leaf(STRING, e->number);
  case BUILD: return term_make((unsigned)e->number, count, a);
  case ABSTRACT: return term_abstract(variable(a[0]), a[1]);
  case INDEX: return look_up(a[0], a[1]);
  case UPDATE: return map_put(map(a[0]), a[1], a[2]);
  case UNION: return map_union(map(a[0]), map(a[1]));
  case RESTRICT:
  case WITHOUT: return map_filter(map(a[0]), map(a[1]), e->operation == RESTRICT);
  case SUBST: return term_substitute(a[0], variable(a[1]), a[2]);
  case NEEDED: return map_needed(map(a[0]), a[1]);
  case KEYS: return push_elements(map(a[0]), KEY), pop_list(base, nil);
  case VALUES: return push_elements(map(a[0]), VALUE), pop_list(base, nil);
  case FREE: return push_elements(term_free(a[0]), KEY), pop_list(base, nil);
  case CONCAT:
    if (!is_list(a[0])) return join_strings(string(a[0]), string(a[1]));
    return push_elements(a[0], VALUE), pop_list(base, list(a[1]));
  case SIZE:
    return term_leaf(INT,
                     is_list(a[0]) || is_map(a[0]) ? term_at(a[0])->extra : string(a[0])->size);
  case REVERSE:
    for (Id rest = list(a[0]); rest != nil; rest = child_of(rest, 1))
      result = term_cons(child_of(rest, 0), result);
    return result;
  default: return arithmetic(e->operation, integer(a[0]), integer(a[1]));
  }
}

static bool match(const Expression *e, Id term, bool binding) {
  found = term, wanted = 0;
  if (e->operation == BUILD) {
    if (kind_of(term) != e->number) return false;
    unsigned i = 0;
    for (const Expression *argument = e->first; argument; argument = argument->next)
      if (!match(argument, child_of(term, i++), binding)) return false;
    return true;
  }
  if (e->operation == META && values[e->number]) return (wanted = values[e->number]) == term;
  if (!binding || e->operation > META) return (wanted = compute(e)) == term;
  if (e->only_variable && kind_of(term) != VARIABLE) return false;
  if (e->operation == META) values[trail[bound_count++] = e->number] = term;
  return true;
}

// `step` is the cited step that holds the term, or 0.
static void must_match(const Expression *e, Id term, bool binding, int64_t step) {
  if (match(e, term, binding)) return;
  const char *where = step ? word_format("step %" PRId64 " has", step)->text : "found";
  REQUIRE(wanted, "%s `%s`, which does not match", where, print_term(found, NULL));
  fail(INVALID, "%s `%s` where the rule needs `%s`", where, print_term(found, NULL),
       print_term(wanted, NULL));
}

// Matches the inputs or the outputs of a judgment. Only those that bind bring in new variables.
static void match_positions(const Premise *line, const Id *terms, bool outputs, bool binding,
                            int64_t step) {
  for (unsigned i = 0; i < line->judgment->arity; i++) {
    if (line->judgment->output[i] != outputs) continue;
    must_match(line->term[i], terms[i], binding, step);
    if (binding && term_at(terms[i])->highest > highest) highest = term_at(terms[i])->highest;
  }
}

static bool contains(Id collection, Id element) {
  if (is_map(collection)) return map_find(collection, element);
  for (Id rest = list(collection); rest != nil; rest = child_of(rest, 1), spend(1))
    if (child_of(rest, 0) == element) return true;
  return false;
}

static void check_condition(const Premise *premise) {
  Test test = premise->test;
  Id a = compute(premise->term[0]), b = test == UNLIKE ? 0 : compute(premise->term[1]);
  size_t before = bound_count;
  bool holds = test == UNLIKE    ? !match(premise->term[1], a, true)
               : test == DIFFERS ? a != b
               : test == LESS    ? integer(a) < integer(b)
               : test == AT_MOST ? integer(a) <= integer(b)
                                 : contains(b, a) == (test == IN);
  forget_after(before);
  REQUIRE(holds || b, "it does not hold of `%s`", print_term(a, NULL));
  REQUIRE(holds, "it does not hold of `%s` and `%s`", print_term(a, NULL), print_term(b, NULL));
}

static void check_premises(const Premise *premise);

// The stack holds a map's keys, and then the values, which give way to what is collected.
static void check_loop(const Premise *loop) {
  const Premise *last = loop->body;
  while (last->next) last = last->next;
  Id over = compute(loop->term[2]), collected = empty;
  size_t keys = stack.count, before = bound_count;
  if (is_map(over)) push_elements(over, KEY);
  size_t base = stack.count;
  push_elements(over, VALUE);
  for (size_t i = 0; base + i < stack.count; i++, forget_after(before)) {
    place.premise = loop->text;
    Id key = is_map(over) ? stack.at[keys + i] : loop->term[0] ? term_leaf(INT, (int64_t)i) : 0;
    if (loop->term[0]) must_match(loop->term[0], key, true, 0);
    must_match(loop->term[1], stack.at[base + i], true, 0);
    check_premises(loop->body);
    Id value = last->test == COLLECT ? compute(last->term[0]) : 0;
    if (value && is_map(over)) collected = map_put(collected, key, value);
    stack.at[base + i] = value;
  }
  place.premise = last->text;
  if (last->test == COLLECT)
    must_match(last->term[1], is_map(over) ? collected : pop_list(base, nil), true, 0);
  stack.count = keys;
}

static void check_premises(const Premise *premise) {
  for (; premise; premise = premise->next, spend(1)) {
    place.premise = premise->text;
    if (premise->test == JUDGMENT) {
      REQUIRE(used_count < cited_steps->count, "no step is cited for this premise");
      int64_t step = cited_steps->at[used_count++];
      const Id *terms = program_proved(step, premise->judgment);
      match_positions(premise, terms, false, false, step);
      match_positions(premise, terms, true, true, step);
    } else if (premise->test == MATCHES) {
      must_match(premise->term[0], compute(premise->term[1]), true, 0);
    } else if (premise->test == FRESH) {
      EXPECT(highest < MAX_VARIABLE, "a fresh variable is past the limit of %d", MAX_VARIABLE);
      must_match(premise->term[0], term_leaf(VARIABLE, ++highest), true, 0);
    } else if (premise->test == FOR) {
      check_loop(premise);
    } else if (premise->test != END && premise->test != COLLECT) {
      check_condition(premise);
    }
  }
}

void replay_step(const Rule *rule, const Id *terms, const Numbers *cited) {
  forget_after(0);
  cited_steps = cited, used_count = highest = 0;
  place.premise = rule->conclusion->text;
  match_positions(rule->conclusion, terms, false, true, 0);
  check_premises(rule->premises);
  place.premise = rule->conclusion->text;
  match_positions(rule->conclusion, terms, true, false, 0);
  place.premise = NULL;
  REQUIRE(used_count == cited->count, "it cites %zu premises, but the rule has %zu", cited->count,
          used_count);
}

Id replay_constant(const Expression *expression) {
  forget_after(0);
  return compute(expression);
}
