// Looks things up in a set of rules.
#include "checker/rules/reader.h"

#include <string.h>

static const char *const function_names[FUNCTION_COUNT] = {
    "add",  "subtract", "multiply", "divide",   "remainder", "concat", "size",  "reverse",
    "keys", "values",   "union",    "restrict", "without",   "free",   "subst", "needed"};

uint32_t rules_find(const Rules *rules, Namespace names, const char *name) {
  return table_get(&rules->meanings, table_pair(names, symbol_from(name)));
}

void rules_enter(Rules *rules, Namespace names, const char *name, size_t index) {
  table_put(&rules->meanings, table_pair(names, symbol_from(name)), (uint32_t)index + 1);
}

const Constructor *rules_constructor(const Rules *rules, const char *name) {
  uint32_t found = rules_find(rules, NAMES_OF_CONSTRUCTORS, name);
  return found ? rules->constructors.items[found - 1] : NULL;
}

const Judgment *rules_judgment(const Rules *rules, const char *name) {
  uint32_t found = rules_find(rules, NAMES_OF_JUDGMENTS, name);
  return found ? rules->judgments.items[found - 1] : NULL;
}

// A dropped rule leaves its name behind, with an index that is empty or someone else's.
const Rule *rules_rule(const Rules *rules, const char *name) {
  uint32_t found = rules_find(rules, NAMES_OF_RULES, name);
  const Rule *rule = found && found <= rules->rules.count ? rules->rules.items[found - 1] : NULL;
  return rule && !strcmp(rule->name, name) ? rule : NULL;
}

const Hint *rules_hint(const Hint *hints, const char *name) {
  while (hints && strcmp(hints->name, name) != 0) hints = hints->next;
  return hints;
}

static const struct Declared *declared_of(const Rules *rules, Term term) {
  static const struct Declared nothing;
  size_t index = (size_t)term_head(term) - HEAD_FIRST_DECLARED;
  return index < rules->constructors.count + rules->judgments.count ? &rules->declared[index]
                                                                    : &nothing;
}

const Constructor *rules_constructor_of(const Rules *rules, Term term) {
  return declared_of(rules, term)->constructor;
}

const Judgment *rules_judgment_of(const Rules *rules, Term goal) {
  return declared_of(rules, goal)->judgment;
}

const Sort *rules_metavariable_sort(const Rules *rules, const char *word) {
  word += *word == '_';
  size_t length = strcspn(word, "_");
  while (length && strchr("0123456789'", word[length - 1])) length--;
  uint32_t found =
      table_get(&rules->meanings, table_pair(NAMES_OF_STEMS, symbol_from_bytes(word, length)));
  return found ? rules->sorts.items[found - 1] : NULL;
}

int rules_metavariable(const Rule *rule, const char *name, size_t length) {
  if (length && *name == '_') name++, length--;
  for (uint32_t i = 0; i < rule->metavariable_count; i++)
    if (strlen(rule->metavariables[i].name) == length &&
        !memcmp(rule->metavariables[i].name, name, length))
      return (int)i;
  return -1;
}

Function rules_function(const char *name) {
  Function function = 0;
  while (function < FUNCTION_COUNT &&
         !(function_names[function] && !strcmp(function_names[function], name)))
    function++;
  return function;
}

const char *rules_function_name(Function function) { return function_names[function]; }

static bool is_text(const Sort *sort) {
  return sort->kind == SORT_STRING || sort->kind == SORT_NAME;
}

// A part that is NULL is not known: the elements of [], or what the variables of free() stand for.
bool rules_sort_fits(const Sort *given, const Sort *wanted) {
  if (given == wanted || !given || !wanted) return true;
  if (given->kind == SORT_VARIABLE && wanted->kind == SORT_DATA)
    return given->element ? given->element->data == wanted->data : wanted->data->has_variables;
  if (is_text(given) && is_text(wanted)) return true;
  return given->kind == wanted->kind && given->data == wanted->data &&
         rules_sort_fits(given->key, wanted->key) &&
         rules_sort_fits(given->element, wanted->element);
}

void rules_describe_sort(Text *out, const Sort *sort) {
  static const char *const kinds[] = {"",         "Int",  "String", "Name",
                                      "Variable", "Bind", "List",   "Map"};
  text_add(out, !sort ? "_" : sort->name ? sort->name : kinds[sort->kind]);
  if (!sort || sort->name || sort->kind < SORT_VARIABLE) return;
  text_add(out, "(");
  if (sort->kind == SORT_BIND || sort->kind == SORT_MAP) {
    rules_describe_sort(out, sort->key);
    text_add(out, ", ");
  }
  rules_describe_sort(out, sort->element);
  text_add(out, ")");
}

void rules_free(Rules *rules) {
  if (!rules) return;
  for (size_t i = 0; i < rules->judgments.count; i++) free(rules->judgments.items[i]->rules.items);
  for (size_t i = 0; i < rules->sources.count; i++) source_free(rules->sources.items[i]);
  free(rules->sorts.items);
  free(rules->constructors.items);
  free(rules->judgments.items);
  free(rules->rules.items);
  free(rules->lineage.items);
  free(rules->sources.items);
  table_free(&rules->meanings);
  arena_free(&rules->arena);
  free(rules);
}
