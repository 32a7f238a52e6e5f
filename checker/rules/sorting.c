// Checks a rule's sorts and the flow of its values, in the order in which a rule is read.
//
// Sorts flow inwards where they are known and outwards otherwise. A NULL sort, or part of one, is
// not known yet, as for the elements of [].
#include "checker/rules/reader.h"

enum { DEEPEST_LOOP = 8, BUILT_IN_INT = 0, BUILT_IN_STRING = 1 };

enum {
  LISTS = 1 << SORT_LIST,
  MAPS = 1 << SORT_MAP,
  TEXTS = 1 << SORT_STRING | 1 << SORT_NAME,
  VARIABLES = 1 << SORT_VARIABLE,
  KEYS = TEXTS | VARIABLES | 1 << SORT_INT
};

typedef struct {
  Reader *reader;
  uint64_t bound;
  // Since each metavariable was bound: where, and how often it has occurred.
  Span binding[RULES_MAX_METAVARIABLES];
  uint32_t occurrences[RULES_MAX_METAVARIABLES];
} Flow;

static const Sort *term(Flow *flow, Expr *expr, const Sort *wanted);

static const Sort *built_in(const Flow *flow, size_t index) {
  return flow->reader->rules->sorts.items[index];
}

static const Sort *former(Flow *flow, SortKind kind, const Sort *key, const Sort *element) {
  return signature_new_sort(flow->reader, kind, key, element);
}

static _Noreturn void mismatch(Flow *flow, const Expr *expr, const Sort *given,
                               const Sort *wanted) {
  Text *message = &flow->reader->message;
  text_truncate(message, 0);
  text_add(message, "this has the sort ");
  rules_describe_sort(message, given);
  text_add(message, ", but the sort ");
  rules_describe_sort(message, wanted);
  text_add(message, " is wanted");
  reader_fail(flow->reader, expr->span, "%s", text_string(message));
}

// The smallest sort that holds both.
static const Sort *join(Flow *flow, const Expr *expr, const Sort *given, const Sort *other) {
  if (!given || !other || given == other) return given ? given : other;
  if (given->kind == other->kind && given->kind >= SORT_BIND && !(given->name && other->name))
    return former(flow, given->kind, join(flow, expr, given->key, other->key),
                  join(flow, expr, given->element, other->element));
  if (rules_sort_fits(given, other)) return other;
  if (!rules_sort_fits(other, given)) mismatch(flow, expr, given, other);
  return given;
}

static const Sort *of_kind(Flow *flow, Expr *expr, const Sort *wanted, unsigned kinds,
                           const char *what) {
  const Sort *sort = term(flow, expr, wanted);
  if (!(kinds >> sort->kind & 1)) reader_fail(flow->reader, expr->span, "expected %s", what);
  return sort;
}

static const Sort *indexed(Flow *flow, Expr *const *parts) {
  const Sort *sort =
      of_kind(flow, parts[0], NULL, LISTS | MAPS | 1 << SORT_BIND, "a list, map or Bind");
  term(flow, parts[1],
       sort->kind == SORT_LIST  ? built_in(flow, BUILT_IN_INT)
       : sort->kind == SORT_MAP ? sort->key
                                : sort->key->element);
  if (!sort->element) reader_fail(flow->reader, parts[0]->span, "this is always empty");
  return sort->element;
}

static const Sort *updated(Flow *flow, Expr *expr, const Sort *wanted) {
  Expr **parts = expr->children;
  if (wanted && wanted->kind != SORT_MAP) wanted = NULL;
  const Sort *map = of_kind(flow, parts[0], wanted, MAPS, "a map"), *known = wanted ? wanted : map;
  const Sort *key = of_kind(flow, parts[1], known->key, KEYS, "an integer, a string or a variable");
  const Sort *value = term(flow, parts[2], wanted ? wanted->element : NULL);
  if (map->name && rules_sort_fits(value, map->element)) return map;
  return join(flow, expr, former(flow, SORT_MAP, key, value), map);
}

static const Sort *call(Flow *flow, Expr *expr, const Sort *wanted) {
  static const uint32_t arities[FUNCTION_COUNT] = {2, 2, 2, 2, 2, 2, 1, 1, 1, 1,
                                                   2, 2, 2, 1, 3, 2, 2, 3, 2};
  Function function = expr->index;
  Expr **parts = expr->children;
  uint32_t count = expr->child_count;
  if (function == FUNCTION_NEEDED ? count < 2 : count != arities[function])
    reader_fail(flow->reader, expr->span, "'%s' takes %u arguments", rules_function_name(function),
                arities[function]);
  const Sort *number = built_in(flow, BUILT_IN_INT), *first = NULL;
  switch (function) {
  case FUNCTION_CONCAT:
  case FUNCTION_UNION:
    first = function == FUNCTION_UNION
                ? of_kind(flow, parts[0], wanted, MAPS, "a map")
                : of_kind(flow, parts[0], wanted, TEXTS | LISTS, "a string or a list");
    return join(flow, parts[1], term(flow, parts[1], wanted), first);
  case FUNCTION_SIZE:
    of_kind(flow, parts[0], NULL, TEXTS | LISTS | MAPS, "a string, a list or a map");
    return number;
  case FUNCTION_REVERSE: return of_kind(flow, parts[0], wanted, LISTS, "a list");
  case FUNCTION_KEYS:
  case FUNCTION_VALUES:
    first = of_kind(flow, parts[0], NULL, MAPS, "a map");
    return former(flow, SORT_LIST, NULL, function == FUNCTION_KEYS ? first->key : first->element);
  case FUNCTION_RESTRICT:
  case FUNCTION_WITHOUT:
    first = of_kind(flow, parts[0], wanted, MAPS, "a map");
    term(flow, parts[1], former(flow, SORT_MAP, first->key, NULL));
    return first;
  case FUNCTION_FREE:
    term(flow, parts[0], NULL);
    return former(flow, SORT_LIST, NULL, former(flow, SORT_VARIABLE, NULL, NULL));
  case FUNCTION_SUBST:
    first = term(flow, parts[0], NULL);
    term(flow, parts[2], of_kind(flow, parts[1], NULL, VARIABLES, "a variable")->element);
    return first->kind == SORT_VARIABLE && first->element ? first->element : first;
  case FUNCTION_NEEDED:
    for (uint32_t i = 1; i < count; i++) term(flow, parts[i], NULL);
    first = of_kind(flow, parts[0], wanted, MAPS, "a map");
    if (first->key && first->key->kind != SORT_VARIABLE)
      reader_fail(flow->reader, parts[0]->span, "expected a map whose keys are variables");
    return first;
  case FUNCTION_INDEX: return indexed(flow, parts);
  case FUNCTION_PUT: return updated(flow, expr, wanted);
  case FUNCTION_CLOSE:
    first = of_kind(flow, parts[0], NULL, VARIABLES, "a variable");
    return former(
        flow, SORT_BIND, first,
        term(flow, parts[1], wanted && wanted->kind == SORT_BIND ? wanted->element : NULL));
  default:
    term(flow, parts[0], number);
    term(flow, parts[1], number);
    return number;
  }
}

static const Sort *constant_sort(Flow *flow, const Expr *expr) {
  switch (term_head(expr->index)) {
  case HEAD_INT: return built_in(flow, BUILT_IN_INT);
  case HEAD_STRING: return built_in(flow, BUILT_IN_STRING);
  case HEAD_NIL: return former(flow, SORT_LIST, NULL, NULL);
  case HEAD_EMPTY: return former(flow, SORT_MAP, NULL, NULL);
  default: return expr->sort;
  }
}

static const Constructor *constructor_of(const Flow *flow, const Expr *expr) {
  Constructor *const *constructor = flow->reader->rules->constructors.items;
  while ((*constructor)->head != expr->index) constructor++;
  return *constructor;
}

static const Sort *occurrence(Flow *flow, const Expr *expr) {
  const Metavariable *metavariable = &flow->reader->metavariables.items[expr->index];
  const char *text = flow->reader->source->text;
  if (!flow->occurrences[expr->index]++)
    flow->binding[expr->index] = expr->span;
  else if (text[expr->span.start] == '_' || text[flow->binding[expr->index].start] == '_')
    reader_fail(flow->reader, expr->span, "'%s' is used again, so it must not start with '_'",
                metavariable->name);
  return metavariable->sort;
}

// Checks a term that is computed.
static const Sort *term(Flow *flow, Expr *expr, const Sort *wanted) {
  const Sort *sort = NULL;
  if (expr->kind == EXPR_ANY) {
    reader_fail(flow->reader, expr->span, "'_' has no value, but this term is computed");
  } else if (expr->kind == EXPR_USE) {
    if (!(flow->bound >> expr->index & 1))
      reader_fail(flow->reader, expr->span,
                  "'%s' has no value here: no input of the conclusion or earlier premise binds it",
                  flow->reader->metavariables.items[expr->index].name);
    sort = occurrence(flow, expr);
  } else if (expr->kind == EXPR_CONSTANT) {
    sort = constant_sort(flow, expr);
  } else if (expr->kind == EXPR_CALL) {
    sort = call(flow, expr, wanted);
  } else if (expr->index == HEAD_CONS) {
    const Sort *list = wanted && wanted->kind == SORT_LIST ? wanted : NULL;
    sort =
        former(flow, SORT_LIST, NULL, term(flow, expr->children[0], list ? list->element : NULL));
    sort = join(flow, expr, sort, of_kind(flow, expr->children[1], list, LISTS, "a list"));
  } else {
    const Constructor *constructor = constructor_of(flow, expr);
    for (uint32_t i = 0; i < expr->child_count; i++)
      term(flow, expr->children[i], constructor->arguments[i]);
    sort = constructor->sort;
  }
  if (!rules_sort_fits(sort, wanted)) mismatch(flow, expr, sort, wanted);
  expr->sort = wanted && wanted->name && (!sort->name || sort->kind == SORT_STRING) ? wanted : sort;
  return expr->sort;
}

// Checks a pattern against the sort of the values that it will meet.
static void pattern(Flow *flow, Expr *expr, const Sort *met) {
  if (expr->kind == EXPR_ANY) {
    expr->sort = met;
  } else if (expr->kind == EXPR_USE && !(flow->bound >> expr->index & 1)) {
    const Sort *sort = expr->sort = occurrence(flow, expr);
    expr->kind = EXPR_DEFINE;
    expr->only_variables = sort->kind == SORT_VARIABLE;
    flow->bound |= (uint64_t)1 << expr->index;
    if (!rules_sort_fits(met, sort) && !(expr->only_variables && rules_sort_fits(sort, met)))
      mismatch(flow, expr, sort, met);
  } else if (expr->kind == EXPR_NODE && expr->index == HEAD_CONS) {
    if (met && met->kind != SORT_LIST)
      mismatch(flow, expr, former(flow, SORT_LIST, NULL, NULL), met);
    pattern(flow, expr->children[0], met ? met->element : NULL);
    pattern(flow, expr->children[1], met);
    expr->sort = met;
  } else if (expr->kind == EXPR_NODE) {
    const Constructor *constructor = constructor_of(flow, expr);
    if (!rules_sort_fits(constructor->sort, met)) mismatch(flow, expr, constructor->sort, met);
    for (uint32_t i = 0; i < expr->child_count; i++)
      pattern(flow, expr->children[i], constructor->arguments[i]);
  } else {
    join(flow, expr, term(flow, expr, NULL), met);
    if (met && met->name && expr->kind == EXPR_CONSTANT) expr->sort = met;
  }
}

// Ends the life of the metavariables that were bound after `kept`.
static void forget(Flow *flow, uint64_t kept) {
  const Reader *reader = flow->reader;
  for (uint32_t i = 0; i < reader->metavariables.count; i++) {
    if (!((flow->bound & ~kept) >> i & 1)) continue;
    const Metavariable *metavariable = &reader->metavariables.items[i];
    if (flow->occurrences[i] == 1 && reader->source->text[flow->binding[i].start] != '_' &&
        metavariable->sort != reader->rules->environment_sort)
      reader_fail(flow->reader, flow->binding[i],
                  "'%s' is used only once; if that is meant, write '_%s'", metavariable->name,
                  metavariable->name);
    flow->occurrences[i] = 0;
  }
  flow->bound = kept;
}

static void condition(Flow *flow, Premise *premise) {
  Expr *left = premise->terms[0], *right = premise->terms[1];
  if (premise->kind == PREMISE_MATCH) {
    pattern(flow, left, term(flow, right, NULL));
  } else if (premise->kind == PREMISE_UNLIKE) {
    pattern(flow, right, term(flow, left, NULL));
    forget(flow, premise->bound);
  } else if (premise->kind == PREMISE_DIFFERENT) {
    const Sort *sort = term(flow, left, NULL);
    join(flow, right, term(flow, right, NULL), sort);
  } else if (premise->kind == PREMISE_IN || premise->kind == PREMISE_NOT_IN) {
    const Sort *sort = term(flow, left, NULL);
    const Sort *all = of_kind(flow, right, NULL, LISTS | MAPS, "a list or a map");
    join(flow, left, sort, all->kind == SORT_MAP ? all->key : all->element);
  } else {
    term(flow, left, built_in(flow, BUILT_IN_INT));
    term(flow, right, built_in(flow, BUILT_IN_INT));
  }
}

static bool is_computable(const Expr *expr, uint64_t bound) {
  if (expr->kind == EXPR_USE || expr->kind == EXPR_DEFINE) return bound >> expr->index & 1;
  for (uint32_t i = 0; i < expr->child_count; i++)
    if (!is_computable(expr->children[i], bound)) return false;
  return true;
}

// Adds each B in `B[x]` that is known when x is made fresh.
static void add_name_lenders(Premise *fresh, const Expr *expr) {
  if (expr->kind == EXPR_CALL && expr->index == FUNCTION_INDEX &&
      expr->children[0]->sort->kind == SORT_BIND && expr->children[1]->kind == EXPR_USE &&
      expr->children[1]->index == fresh->terms[0]->index &&
      is_computable(expr->children[0], fresh->bound)) {
    size_t count = 1;
    while (count < TERM_MAX_ARITY && fresh->terms[count]) count++;
    if (count < TERM_MAX_ARITY) fresh->terms[count] = expr->children[0];
  }
  for (uint32_t i = 0; i < expr->child_count; i++) add_name_lenders(fresh, expr->children[i]);
}

static void find_name_lenders(Rule *rule) {
  for (uint32_t i = 0; i < rule->premise_count; i++) {
    Premise *fresh = &rule->premises[i];
    for (uint32_t j = i + 1; fresh->kind == PREMISE_FRESH && j <= rule->premise_count; j++) {
      const Premise *later = j < rule->premise_count ? &rule->premises[j] : &rule->conclusion;
      for (size_t k = 0; later->kind != PREMISE_FRESH && k < TERM_MAX_ARITY; k++)
        if (later->terms[k]) add_name_lenders(fresh, later->terms[k]);
    }
  }
}

static void start_loop(Flow *flow, Premise *premise) {
  const Sort *all = of_kind(flow, premise->terms[2], NULL, LISTS | MAPS, "a list or a map");
  if (premise->terms[0])
    pattern(flow, premise->terms[0],
            all->kind == SORT_MAP ? all->key : built_in(flow, BUILT_IN_INT));
  pattern(flow, premise->terms[1], all->element);
}

static void end_loop(Flow *flow, Premise *premise, const Premise *loop) {
  const Sort *element = premise->terms[0] ? term(flow, premise->terms[0], NULL) : NULL;
  forget(flow, loop->bound);
  const Sort *all = loop->terms[2]->sort;
  if (element) pattern(flow, premise->terms[1], former(flow, all->kind, all->key, element));
}

static void positions(Flow *flow, const Premise *premise, bool outputs, bool as_patterns) {
  for (uint32_t i = 0; i < premise->judgment->arity; i++) {
    if (premise->judgment->is_output[i] != outputs) continue;
    if (as_patterns)
      pattern(flow, premise->terms[i], premise->judgment->sorts[i]);
    else
      term(flow, premise->terms[i], premise->judgment->sorts[i]);
  }
}

void sorting_check_rule(Reader *reader, Rule *rule) {
  Flow flow = {.reader = reader};
  uint32_t loops[DEEPEST_LOOP], depth = 0;
  positions(&flow, &rule->conclusion, false, true);
  for (uint32_t i = 0; i < rule->premise_count; i++) {
    Premise *premise = &rule->premises[i];
    Expr *first = premise->terms[0];
    premise->bound = flow.bound;
    hints_check_premise(reader, rule, premise);
    if (premise->kind == PREMISE_JUDGMENT) {
      positions(&flow, premise, false, false);
      positions(&flow, premise, true, true);
    } else if (premise->kind == PREMISE_FRESH) {
      pattern(&flow, first, NULL);
      if (first->kind != EXPR_DEFINE || !first->only_variables)
        reader_fail(reader, first->span, "'fresh' takes a new metavariable of a Variable sort");
    } else if (premise->kind == PREMISE_FOR) {
      if (depth == DEEPEST_LOOP)
        reader_fail(reader, premise->span, "'for' nests at most %d deep", DEEPEST_LOOP);
      loops[depth++] = i;
      start_loop(&flow, premise);
    } else if (premise->kind == PREMISE_END) {
      if (!depth) reader_fail(reader, premise->span, "there is no 'for' to close");
      premise->partner = loops[--depth];
      rule->premises[premise->partner].partner = i;
      end_loop(&flow, premise, &rule->premises[premise->partner]);
    } else if (premise->kind != PREMISE_COMMIT) {
      condition(&flow, premise);
    }
  }
  if (depth)
    reader_fail(reader, rule->premises[loops[depth - 1]].span,
                "this 'for' has no 'end' or 'collect'");
  rule->conclusion.bound = flow.bound;
  positions(&flow, &rule->conclusion, true, false);
  forget(&flow, 0);
  find_name_lenders(rule);
}

void sorting_check_term(Reader *reader, Expr *expr, const Sort *wanted) {
  Flow flow = {.reader = reader};
  term(&flow, expr, wanted);
}
