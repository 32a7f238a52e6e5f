// Collects the sorts, constructors and patterns that random programs are made of.
#include "checker/audit/grammar.h"

#include <string.h>

enum { NO_SIZE = 1 << 20, MAX_ATOMS = 512 };

static bool same_category(const Category *left, const Category *right) {
  if (left->kind != right->kind || left->is_entry != right->is_entry) return false;
  if (left->kind == SORT_DATA) return left->sort->data == right->sort->data;
  if (left->kind == SORT_INT || left->kind == SORT_STRING || left->kind == SORT_NAME)
    return strcmp(left->sort->name, right->sort->name) == 0;
  return left->key == right->key && left->element == right->element;
}

static CategoryId intern(Grammar *grammar, Category category) {
  for (size_t id = CATEGORY_FIRST_SORT; id < grammar->categories.count; id++)
    if (same_category(&grammar->categories.items[id], &category)) return (CategoryId)id;
  if (grammar->categories.count == UINT16_MAX)
    fatal("the rules have too many sorts to generate programs from");
  VECTOR_PUSH(grammar->categories, category);
  return (CategoryId)(grammar->categories.count - 1);
}

static CategoryId category_of(Grammar *grammar, const Sort *sort) {
  CategoryId known = (CategoryId)table_get(&grammar->category_of_sort, (uintptr_t)sort);
  if (!sort || known) return known;
  Category category = {.sort = sort, .kind = sort->kind};
  if (sort->kind != SORT_DATA) {
    category.key = category_of(grammar, sort->key);
    category.element = category_of(grammar, sort->element);
  }
  if (sort->kind == SORT_MAP) {
    category.is_entry = true;
    category = (Category){.sort = sort, .kind = SORT_MAP, .element = intern(grammar, category)};
  }
  CategoryId id = intern(grammar, category);
  table_put(&grammar->category_of_sort, (uintptr_t)sort, id);
  return id;
}

static size_t head_count(const Rules *rules) {
  size_t count = HEAD_FIRST_DECLARED;
  for (size_t i = 0; i < rules->constructors.count; i++)
    if (rules->constructors.items[i]->head >= count) count = rules->constructors.items[i]->head + 1;
  for (size_t i = 0; i < rules->judgments.count; i++)
    if (rules->judgments.items[i]->head >= count) count = rules->judgments.items[i]->head + 1;
  return count;
}

void grammar_start(Grammar *grammar, const Property *property) {
  const Rules *rules = property->rules;
  *grammar = (Grammar){.property = property, .rules = rules};
  for (int id = 0; id < CATEGORY_FIRST_SORT; id++)
    VECTOR_PUSH(grammar->categories, (Category){.kind = SORT_LIST});
  grammar->categories.items[CATEGORY_PROGRAM].element = CATEGORY_STATEMENT;
  grammar->categories.items[CATEGORY_STATEMENT].kind = SORT_DATA;
  grammar->heads = memory_zeroed(head_count(rules), sizeof *grammar->heads);
  for (size_t i = 0; i < rules->constructors.count; i++) {
    const Constructor *constructor = rules->constructors.items[i];
    struct HeadInfo *info = &grammar->heads[constructor->head];
    category_of(grammar, constructor->sort);
    for (; info->arity < constructor->arity; info->arity++)
      info->arguments[info->arity] = category_of(grammar, constructor->arguments[info->arity]);
  }
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    struct HeadInfo *info = &grammar->heads[judgment->head];
    for (uint32_t input = judgment->takes_environment; input < judgment->input_count; input++)
      info->arguments[info->arity++] =
          category_of(grammar, judgment->sorts[judgment->inputs[input]]);
    if (property_declares(judgment)) VECTOR_PUSH(grammar->declarations, judgment->head);
  }
}

void grammar_observe(Grammar *grammar, uint32_t parent_head, uint32_t position, uint32_t head) {
  grammar->heads[head].uses++;
  if (parent_head >= HEAD_FIRST_DECLARED)
    VECTOR_PUSH(grammar->heads[parent_head].seen_at[position],
                head == HEAD_VARIABLE ? HEAD_BOUND : head);
}

void grammar_observe_atom(Grammar *grammar, CategoryId id, int64_t atom) {
  Category *category = &grammar->categories.items[id];
  for (size_t i = 0; i < category->atoms.count; i++)
    if (category->atoms.items[i] == atom) return;
  if (category->atoms.count < MAX_ATOMS) VECTOR_PUSH(category->atoms, atom);
}

// The square root of the uses keeps the rare constructors in play.
static uint32_t weight_of(const Constructor *constructor, uint32_t uses, bool seen_only) {
  const Hint *hint = rules_hint(constructor->hints, "audit-weight");
  if (hint) return (uint32_t)strtoul(hint->arguments[0], NULL, 10);
  uint32_t weight = seen_only ? 0 : 4;
  for (uint32_t root = 1; root * root <= uses; root++) weight++;
  return weight;
}

static void weigh_constructors(Grammar *grammar, bool seen_only) {
  for (size_t i = 0; i < grammar->rules->constructors.count; i++) {
    const Constructor *constructor = grammar->rules->constructors.items[i];
    struct HeadInfo *info = &grammar->heads[constructor->head];
    CategoryId id = category_of(grammar, constructor->sort);
    info->weight = weight_of(constructor, info->uses, seen_only);
    for (uint32_t copy = 0; copy < info->weight; copy++)
      VECTOR_PUSH(grammar->categories.items[id].constructors, constructor->head);
  }
}

static uint32_t smallest_size(const Grammar *grammar, CategoryId id) {
  const Category *category = &grammar->categories.items[id];
  while (category->kind == SORT_BIND) category = &grammar->categories.items[category->element];
  return category->kind == SORT_DATA ? category->smallest_size : 1;
}

static uint32_t size_with(const Grammar *grammar, uint32_t head) {
  uint32_t size = 1;
  for (uint32_t position = 0; position < grammar->heads[head].arity; position++) {
    CategoryId id = grammar->heads[head].arguments[position];
    // A variable may be missing from the scope, so other leaves come first.
    size += smallest_size(grammar, id) + (grammar->categories.items[id].kind == SORT_VARIABLE);
  }
  return size;
}

static void find_smallest(Grammar *grammar) {
  for (size_t id = 0; id < grammar->categories.count; id++)
    grammar->categories.items[id].smallest_size = NO_SIZE;
  for (bool changed = true; changed;) {
    changed = false;
    for (size_t id = 0; id < grammar->categories.count; id++) {
      Category *category = &grammar->categories.items[id];
      for (size_t i = 0; i < category->constructors.count; i++) {
        uint32_t size = size_with(grammar, category->constructors.items[i]);
        if (size < category->smallest_size) {
          category->smallest = category->constructors.items[i];
          category->smallest_size = size;
          changed = true;
        }
      }
    }
  }
  for (size_t id = 0; id < grammar->categories.count; id++) {
    Category *category = &grammar->categories.items[id];
    for (size_t i = 0; i < category->constructors.count; i++) {
      uint32_t head = category->constructors.items[i];
      bool is_leaf = size_with(grammar, head) <= category->smallest_size + 2;
      for (uint32_t position = 0; position < grammar->heads[head].arity; position++)
        is_leaf &= grammar->heads[head].arguments[position] != id;
      if (is_leaf && category->smallest) VECTOR_PUSH(category->leaves, head);
    }
  }
}

// A nested pattern is mostly a redex, which chance alone would seldom build.
static void add_template(Grammar *grammar, const Rule *rule, const Expr *pattern, bool is_static) {
  if (pattern->kind != EXPR_NODE || pattern->index < HEAD_FIRST_DECLARED ||
      grammar->heads[pattern->index].weight == 0)
    return;
  uint32_t copies = is_static ? 1 : 2;
  for (uint32_t i = 0; i < pattern->child_count; i++)
    if (pattern->children[i]->kind == EXPR_NODE) copies = is_static ? 2 : 6;
  const Sort *sort =
      grammar->rules->declared[pattern->index - HEAD_FIRST_DECLARED].constructor->sort;
  CategoryId id = category_of(grammar, sort);
  while (copies-- > 0)
    VECTOR_PUSH(grammar->categories.items[id].templates, ((Template){rule, pattern}));
}

static void collect_templates(Grammar *grammar) {
  bool *reachable = property_reachable_rules(grammar->property);
  bool *is_static = property_static_rules(grammar->property);
  for (size_t i = 0; i < grammar->rules->rules.count; i++) {
    const Rule *rule = grammar->rules->rules.items[i];
    const Judgment *judgment = rule->conclusion.judgment;
    for (uint32_t input = 0; reachable[i] && input < judgment->input_count; input++)
      add_template(grammar, rule, rule->conclusion.terms[judgment->inputs[input]], is_static[i]);
  }
  free(reachable);
  free(is_static);
}

static void add_default_atoms(Grammar *grammar, CategoryId id) {
  static const char *const names[] = {"a", "b", "c"};
  const Category *category = &grammar->categories.items[id];
  bool is_text = category->kind == SORT_STRING || category->kind == SORT_NAME;
  if (category->kind == SORT_INT || (is_text && category->atoms.count == 0))
    for (uint32_t i = 0; i < COUNT_OF(names); i++)
      grammar_observe_atom(grammar, id, is_text ? symbol_from(names[i]) : i);
}

void grammar_finish(Grammar *grammar, bool seen_only) {
  weigh_constructors(grammar, seen_only);
  find_smallest(grammar);
  collect_templates(grammar);
  for (size_t id = CATEGORY_FIRST_SORT; id < grammar->categories.count; id++)
    add_default_atoms(grammar, (CategoryId)id);
}

void grammar_free(Grammar *grammar) {
  for (size_t id = 0; id < grammar->categories.count; id++) {
    Category *category = &grammar->categories.items[id];
    free(category->constructors.items);
    free(category->leaves.items);
    free(category->templates.items);
    free(category->atoms.items);
  }
  for (size_t head = head_count(grammar->rules); head-- > 0;)
    for (uint32_t position = 0; position < TERM_MAX_ARITY; position++)
      free(grammar->heads[head].seen_at[position].items);
  free(grammar->categories.items);
  free(grammar->heads);
  free(grammar->declarations.items);
  table_free(&grammar->category_of_sort);
}

CategoryId grammar_child(const Grammar *grammar, uint32_t head, CategoryId category,
                         uint32_t position) {
  if (head >= HEAD_FIRST_DECLARED) return grammar->heads[head].arguments[position];
  const Category *parent = &grammar->categories.items[category];
  return head == HEAD_ENTRY && position == 0 ? parent->key : parent->element;
}
