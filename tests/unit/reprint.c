// Seeded random terms, whose binders share a few names, print as text that parses back to them.
#include "checker/frontends/frontend.h"
#include "checker/render/print.h"
#include "checker/terms/map.h"
#include "tests/unit/dice.h"
#include "tests/unit/suites.h"

#include <stdio.h>
#include <string.h>

enum { ROUNDS = 3000, DEEPEST = 6, MOST_BINDERS = 256 };

typedef struct {
  const Rules *rules;
  const Sort *binders[MOST_BINDERS];
  uint32_t binder_count;
} Generator;

static Term random_term(Generator *generator, const Sort *sort, int depth);

// Returns 0 if the choice cannot be finished, such as a variable where none is bound.
static Term try_data(Generator *generator, const Sort *sort, int depth) {
  uint32_t count = generator->binder_count, index = count ? below(count) : 0;
  if (count && !below(3))
    return generator->binders[count - 1 - index]->data == sort->data ? term_bound(index) : 0;
  const Constructor *constructor =
      generator->rules->constructors.items[below((uint32_t)generator->rules->constructors.count)];
  if (constructor->sort != sort->data || (depth < 0 && constructor->arity)) return 0;
  Term children[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < constructor->arity; i++)
    if (!(children[i] = random_term(generator, constructor->arguments[i], depth - 1))) return 0;
  return term_make(constructor->head, constructor->arity, children);
}

static Term random_bind(Generator *generator, const Sort *sort, int depth) {
  char name[16];
  snprintf(name, sizeof name, "%s%s", sort->key->first_stem,
           (const char *[]){"", "'", "1"}[below(3)]);
  generator->binders[generator->binder_count++] = sort->key->element;
  Term body = random_term(generator, sort->element, depth);
  generator->binder_count--;
  return body ? term_bind(symbol_from(name), body) : 0;
}

static Term random_term(Generator *generator, const Sort *sort, int depth) {
  static const int64_t numbers[] = {0, 7, -3, INT64_MAX, INT64_MIN};
  static const char *const texts[] = {"a", "b", "c", "", "\"\\\n\té // $1"};
  Term term = 0;
  switch (sort->kind) {
  case SORT_INT: return term_int(numbers[below(COUNT_OF(numbers))]);
  case SORT_NAME: return term_string(symbol_from(texts[below(3)]));
  case SORT_STRING: return term_string(symbol_from(texts[below(COUNT_OF(texts))]));
  case SORT_BIND: return random_bind(generator, sort, depth);
  case SORT_MAP:
    term = map_empty();
    for (uint32_t entries = below(3); entries; entries--) {
      Term value = random_term(generator, sort->element, depth);
      if (value) term = map_put(term, random_term(generator, sort->key, depth), value);
    }
    return term;
  default:
    for (int tries = 0; !term && tries < 60; tries++) term = try_data(generator, sort, depth);
    return term;
  }
}

static void reprint(const char *calculus, const char *syntax) {
  Text error = {0}, text = {0};
  Rules *rules = rules_load_shipped(calculus, 0, &error);
  const Judgment *eval = rules_judgment(rules, "eval");
  Printer printer = {.rules = rules, .term_syntax = !strcmp(syntax, "terms")};
  int differences = 0, printed = 0;
  for (int round = 0; round < ROUNDS && !differences; round++) {
    Term term = random_term(&(Generator){.rules = rules}, eval->sorts[1], (int)below(DEEPEST));
    if (!term) continue;
    text_truncate(&text, 0);
    print_statement(&text, &printer, eval, &term);
    Source *source = source_decode("printed", text.bytes, text.length, &error);
    Program *program = frontend_parse(frontend_named(syntax), rules, source, &error);
    differences += !program || !term_equal(program->statements.items[0].terms[0]->term, term);
    if (differences) printf("\n%s\n%s", text.bytes, text_string(&error));
    printed++;
    program_free(program);
    source_free(source);
  }
  CU_ASSERT_EQUAL(differences, 0);
  CU_ASSERT(printed > ROUNDS / 2);
  rules_free(rules);
  text_free(&text);
  text_free(&error);
}

static void in_deep(void) { reprint("deep", "deep"); }
static void in_fsub(void) { reprint("fsub", "fsub"); }
static void in_term_syntax(void) { reprint("deep", "terms"); }

const Suite suite_reprint = {
    "reprint",
    (const CU_TestInfo[]){TEST(in_deep), TEST(in_fsub), TEST(in_term_syntax), CU_TEST_INFO_NULL}};
