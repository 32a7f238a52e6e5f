// Parses the terms, premises and conclusions of rules.
#include "verifier.h"

// In the order of Operation, from ADD.
static const char *const functions[] = {
    "add",     "subtract", "multiply", "divide", "remainder", "concat", "union",  "restrict",
    "without", "needed",   "subst",    "size",   "reverse",   "keys",   "values", "free"};

// clang-format off
static const struct { const char *form; Test test; } conditions[] = {
    {"_ = _", MATCHES}, {"_ != _", DIFFERS}, {"_ ≠ _", DIFFERS}, {"_ unlike _", UNLIKE},
    {"_ in _", IN}, {"_ ∈ _", IN}, {"_ notin _", NOT_IN}, {"_ ∉ _", NOT_IN},
    {"_ < _", LESS}, {"_ <= _", AT_MOST}, {"fresh _", FRESH},
    {"for _ in _", FOR}, {"for _ := _ in _", FOR}, {"end", END}, {"collect _ in _", COLLECT}};
// clang-format on

static const Rule *current_rule;
static unsigned slot_count;

void parse_begin(const Rule *rule) { current_rule = rule, slot_count = 0; }

const Sort *metavariable_sort(const Word *word) {
  const char *text = word->text + (word->text[0] == '_');
  for (size_t size = strlen(text); size; size--) {
    if (text[size] != '_' && text[size + strspn(text + size, "0123456789'")]) continue;
    spend((int64_t)size);
    const Sort *sort = word_of((Text){text, size})->stem_of;
    if (sort) return sort;
  }
  return NULL;
}

static bool is_integer(const Word *word) {
  const char *digits = word->text + (word->text[0] == '-');
  return *digits && !digits[strspn(digits, "0123456789")];
}

static bool is_call(void) {
  return token->type == WORD && token[1].type == '(' && !token[1].spaced;
}

static bool starts_term(void) {
  if (token->type != WORD) return token->type && strchr("[{\"", token->type);
  const Word *word = token->word;
  return is_call() || is_integer(word) || word->constructor || !strcmp(word->text, "_") ||
         metavariable_sort(word);
}

static Expression *node(Operation operation, int64_t number, Expression *first) {
  Expression *made = allocate(sizeof *made);
  *made = (Expression){.operation = operation, .number = number, .first = first};
  return made;
}

// arguments = "(" [term {"," term}] ")"
static unsigned parse_arguments(Expression **link) {
  unsigned count = 0;
  token_expect("(");
  for (; !token_accept(")"); link = &(*link)->next) {
    if (count++) token_expect(",");
    *link = parse_term();
  }
  return count;
}

// elements = term ("," elements | ["|" term] "]")
static Expression *parse_elements(void) {
  Expression *first = parse_term();
  if (token_accept(",")) {
    first->next = parse_elements();
  } else {
    first->next = token_accept("|") ? parse_term() : node(BUILD, NIL, NULL);
    token_expect("]");
  }
  return node(BUILD, CONS, first);
}

// map = [term ":=" term {"," term ":=" term}] "}"
static Expression *parse_map(void) {
  Expression *map = node(BUILD, EMPTY, NULL);
  for (; !token_accept("}"); map = node(UPDATE, 0, map)) {
    if (map->operation == UPDATE) token_expect(",");
    map->next = parse_term();
    token_expect(":=");
    map->next->next = parse_term();
  }
  return map;
}

// application = (constructor | function) [arguments]
static Expression *parse_application(void) {
  bool call = is_call();
  const Word *name = token_take(WORD, "a term");
  Expression *made = node(BUILD, name->constructor ? name->constructor->kind : 0, NULL);
  unsigned arity = name->constructor ? name->constructor->arity : 0;
  for (Operation f = ADD; f <= FREE && !name->constructor; f++)
    if (!strcmp(functions[f - ADD], name->text))
      made->operation = f, arity = f < SUBST ? 2 : f == SUBST ? 3 : 1;
  EXPECT(name->constructor || made->operation != BUILD, "unknown word `%s`", name->text);
  unsigned count = call ? parse_arguments(&made->first) : 0;
  EXPECT(count == arity || (made->operation == NEEDED && count > arity),
         "`%s` takes %u arguments, not %u", name->text, arity, count);
  return made;
}

// primary = "[" ("]" | elements) | "{" map | "_" | string | integer | application | metavariable
static Expression *parse_primary(void) {
  if (token_accept("[")) return token_accept("]") ? node(BUILD, NIL, NULL) : parse_elements();
  if (token_accept("{")) return parse_map();
  if (token_accept("_")) return node(ANY, 0, NULL);
  if (token->type == QUOTE) return node(QUOTED, token++->word->index, NULL);
  if (is_integer(token->word)) return node(NUMBER, token_integer(), NULL);
  const Sort *sort = metavariable_sort(token->word);
  if (!sort || token->word->constructor || is_call()) return parse_application();
  Word *name = token_take(WORD, "a term");
  if (name->slot_owner != current_rule) name->slot_owner = current_rule, name->slot = slot_count++;
  EXPECT(slot_count <= MAX_METAVARIABLES, "past the limit of %d metavariables", MAX_METAVARIABLES);
  Expression *made = node(META, name->slot, NULL);
  made->word = name, made->only_variable = sort->kind == VARIABLE;
  return made;
}

// term = metavariable "." term | primary {"[" term [":=" term] "]"}
Expression *parse_term(void) {
  Expression *term = parse_primary();
  if (term->only_variable && token_accept(".")) {
    term->next = parse_term();
    return node(ABSTRACT, 0, term);
  }
  while (!token->spaced && token_accept("[")) {
    Expression *key = term->next = parse_term();
    if (token_accept(":=")) key->next = parse_term();
    term = node(key->next ? UPDATE : INDEX, 0, term);
    token_expect("]");
  }
  return term;
}

// Whether the line is a judgment's name and its arguments, and nothing else.
static bool is_prefix_judgment(void) {
  if (!is_call() || !token->word->judgment) return false;
  const Token *at = token + 2;
  for (int open = 1; open && at->type; at++) open += (at->type == '(') - (at->type == ')');
  return !at->type;
}

static const char *line_text(void) {
  static Buffer text;
  text.count = 0;
  for (const Token *at = token; at->type; at++) {
    append(&text, " ", at > token && at->spaced);
    append(&text, "\"", at->type == QUOTE);
    append(&text, at->word->text, at->word->size);
    append(&text, "\"", at->type == QUOTE);
  }
  return word_of((Text){text.at, text.count})->text;
}

// premise = judgment arguments | {term | keyword}
Premise *parse_premise(void) {
  static Buffer form;
  Premise *premise = allocate(sizeof *premise);
  Expression **term = premise->term;
  unsigned count = 0;
  Place start = place;
  premise->text = line_text();
  if (is_prefix_judgment()) {
    premise->judgment = token++->word->judgment;
    count = parse_arguments(term);
    EXPECT(count == premise->judgment->arity, "expected %u terms", premise->judgment->arity);
    for (unsigned i = 1; i < count; i++) term[i] = term[i - 1]->next;
    return premise;
  }
  for (form.count = 0; token->type;) {
    append(&form, " ", form.count > 0);
    const Word *part = starts_term() ? word_format("_") : token++->word;
    append(&form, part->text, part->size);
    if (strcmp(part->text, "_") != 0) continue;
    EXPECT(count < MAX_ARITY, "a judgment has at most %d positions", MAX_ARITY);
    term[count++] = parse_term();
  }
  place = start;
  premise->judgment = word_of((Text){form.at, form.count})->form_of;
  for (size_t i = 0; i < sizeof conditions / sizeof *conditions; i++)
    if (!strcmp(conditions[i].form, form.at)) premise->test = conditions[i].test;
  EXPECT(premise->judgment || premise->test, "unknown word or judgment in `%s`", premise->text);
  EXPECT(!premise->judgment || !premise->test, "a judgment has the form of a built-in premise");
  EXPECT(premise->test != FRESH || term[0]->only_variable, "`fresh` takes a variable");
  if (premise->test == FOR && count == 2) term[2] = term[1], term[1] = term[0], term[0] = NULL;
  return premise;
}
