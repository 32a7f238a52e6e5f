// Reads the declarations of sorts, constructors, the environment and judgments.
#include "checker/rules/reader.h"
#include "checker/search/evaluate.h"

#include <string.h>

enum { DEEPEST_SORT = 16 };

Sort *signature_new_sort(Reader *reader, SortKind kind, const Sort *key, const Sort *element) {
  Sort *sort = arena_allocate(&reader->rules->arena, sizeof *sort);
  *sort = (Sort){.kind = kind, .key = key, .element = element};
  return sort;
}

static void add_sort(Reader *reader, Sort *sort, const char *name) {
  sort->name = name;
  rules_enter(reader->rules, NAMES_OF_SORTS, name, reader->rules->sorts.count);
  VECTOR_PUSH(reader->rules->sorts, sort);
}

void signature_start(Reader *reader) {
  add_sort(reader, signature_new_sort(reader, SORT_INT, NULL, NULL), "Int");
  add_sort(reader, signature_new_sort(reader, SORT_STRING, NULL, NULL), "String");
  add_sort(reader, signature_new_sort(reader, SORT_NAME, NULL, NULL), "Name");
}

static Sort *named_sort(Reader *reader) {
  const Word *name = reader_take(reader, WORD_PLAIN, "a sort");
  uint32_t found = rules_find(reader->rules, NAMES_OF_SORTS, name->text);
  if (!found) reader_unknown(reader, name, "sort", NAMES_OF_SORTS);
  return reader->rules->sorts.items[found - 1];
}

static int sort_depth(const Sort *sort) {
  return sort->element ? 1 + sort_depth(sort->element) : 0;
}

// SORT ::= NAME | Variable(SORT) | Bind(SORT, SORT) | List(SORT) | Map(SORT, SORT)
static const Sort *sort_expression(Reader *reader, int depth) {
  static const char *const formers[] = {"Variable", "Bind", "List", "Map"};
  Span span = reader->next->span;
  SortKind kind = SORT_DATA;
  for (size_t i = 0; i < COUNT_OF(formers); i++)
    if (reader_at(reader, formers[i]) && !strcmp(reader->next[1].text, "("))
      kind = (SortKind)(SORT_VARIABLE + i);
  if (kind == SORT_DATA) return named_sort(reader);
  if (depth > DEEPEST_SORT) reader_fail(reader, span, "sorts nest at most %d deep", DEEPEST_SORT);
  reader_advance(reader);
  reader_advance(reader);
  const Sort *key = NULL;
  if (kind == SORT_BIND || kind == SORT_MAP) {
    key = sort_expression(reader, depth + 1);
    if (kind == SORT_BIND && key->kind != SORT_VARIABLE)
      reader_fail(reader, span, "the first part of a Bind is a Variable sort");
    if (key->kind == SORT_DATA || key->kind > SORT_VARIABLE)
      reader_fail(reader, span, "the keys of a Map are of Int, String, Name or a Variable sort");
    reader_expect(reader, ",");
  }
  const Sort *element = sort_expression(reader, depth + 1);
  reader_expect(reader, ")");
  if (sort_depth(element) > DEEPEST_SORT)
    reader_fail(reader, span, "sorts nest at most %d deep", DEEPEST_SORT);
  if (kind == SORT_VARIABLE) {
    if (element->kind != SORT_DATA)
      reader_fail(reader, span, "a Variable stands for a sort that has constructors");
    uint32_t data = rules_find(reader->rules, NAMES_OF_SORTS, element->data->name);
    reader->rules->sorts.items[data - 1]->has_variables = true;
  }
  return signature_new_sort(reader, kind, key, element);
}

// A word has one meaning, so that no rule can be read in two ways.
static void require_unused(Reader *reader, const Word *word) {
  const Rules *rules = reader->rules;
  const char *meaning = NULL;
  if (rules_constructor(rules, word->text))
    meaning = "a constructor";
  else if (rules_metavariable_sort(rules, word->text))
    meaning = "a metavariable";
  else if (rules_find(rules, NAMES_OF_KEYWORDS, word->text))
    meaning = "a keyword of a judgment";
  else if (inference_is_reserved(word->text))
    meaning = "a keyword of the rule language";
  if (meaning) reader_fail(reader, word->span, "'%s' is already %s", word->text, meaning);
}

static void add_stem(Reader *reader, Sort *sort) {
  Rules *rules = reader->rules;
  const Word *stem = reader_advance(reader);
  require_unused(reader, stem);
  if (strchr(stem->text, '_') || strchr("0123456789'", stem->text[strlen(stem->text) - 1]))
    reader_fail(reader, stem->span, "a stem has no '_', and does not end in a digit or a prime");
  rules_enter(rules, NAMES_OF_STEMS, stem->text, rules->sorts.count - 1);
  text_truncate(&reader->scratch, 0);
  if (sort->first_stem)
    text_format(&reader->scratch, "%s, ", sort->stems);
  else
    sort->first_stem = stem->text;
  text_add(&reader->scratch, stem->text);
  sort->stems = arena_copy(&rules->arena, reader->scratch.bytes, reader->scratch.length);
  for (size_t i = 0; i < rules->constructors.count; i++) {
    const char *name = rules->constructors.items[i]->name;
    if (*name == *stem->text && rules_metavariable_sort(rules, name))
      reader_fail(reader, stem->span, "this stem would make the constructor '%s' a metavariable",
                  name);
  }
}

static void hint_lines(Reader *reader, Hint **hints, HintPlace place) {
  reader_end_line(reader, hints);
  while (reader_in_block(reader) && reader->next->kind == WORD_HINT) reader_end_line(reader, hints);
  hints_check(reader, *hints, place);
}

// "sort" NAME ["=" SORT] ["with" STEM...] [ENTRY SEPARATOR]
void signature_sort(Reader *reader) {
  const Word *name = reader_take(reader, WORD_PLAIN, "the name of a sort");
  if (rules_find(reader->rules, NAMES_OF_SORTS, name->text))
    reader_fail(reader, name->span, "there is already a sort '%s'", name->text);
  Sort *sort = signature_new_sort(reader, SORT_DATA, NULL, NULL);
  sort->data = sort;
  if (reader_accept(reader, "=")) {
    *sort = *sort_expression(reader, 0);
    sort->first_stem = NULL;
    sort->hints = NULL;
  }
  add_sort(reader, sort, name->text);
  if (reader_accept(reader, "with"))
    while (reader->next->kind == WORD_PLAIN) add_stem(reader, sort);
  if (reader->next->kind == WORD_STRING) {
    Span span = reader->next->span;
    if (sort->kind != SORT_LIST && sort->kind != SORT_MAP)
      reader_fail(reader, span, "only a List or a Map has a notation of its own");
    sort->entry_template = reader_advance(reader)->text;
    sort->separator = reader_take(reader, WORD_STRING, "the separator, in quotes")->text;
    const Sort *parts[] = {sort->key ? sort->key : sort->element, sort->element};
    hints_check_template(reader, span, sort->entry_template, parts, sort->key ? 2 : 1);
  }
  hint_lines(reader, &sort->hints, ON_SORT);
  const Hint *empty = rules_hint(sort->hints, "empty");
  if (empty) sort->empty = empty->arguments[0];
}

static void add_position(Reader *reader, const Sort **sorts, const char **names, uint32_t *count) {
  const Word *word = reader_take(reader, WORD_PLAIN, "a metavariable");
  const Sort *sort = rules_metavariable_sort(reader->rules, word->text);
  if (!sort)
    reader_fail(reader, word->span,
                "'%s' is not a metavariable: no sort lists its stem after 'with'", word->text);
  if (*count == TERM_MAX_ARITY)
    reader_fail(reader, word->span, "past the limit of %d positions", TERM_MAX_ARITY);
  sorts[*count] = sort;
  names[(*count)++] = word->text;
}

// ["(" METAVARIABLE, ... ")"]
static uint32_t positions(Reader *reader, const Sort **sorts, const char **names) {
  uint32_t count = 0;
  if (!reader_accept(reader, "(")) return 0;
  do add_position(reader, sorts, names, &count);
  while (reader_accept(reader, ","));
  reader_expect(reader, ")");
  return count;
}

// NAME ["(" METAVARIABLE, ... ")"] [TEMPLATE [LEVEL]]
static void constructor(Reader *reader, const Sort *sort) {
  Rules *rules = reader->rules;
  const Word *name = reader_take(reader, WORD_PLAIN, "a constructor");
  require_unused(reader, name);
  if (strchr("#_", name->text[0]) || rules_function(name->text) != FUNCTION_COUNT)
    reader_fail(reader, name->span,
                "a constructor is not a function and does not start with # or _");
  Constructor *made = arena_allocate(&rules->arena, sizeof *made);
  *made = (Constructor){.name = name->text, .sort = sort, .level = RULES_ATOMIC_LEVEL};
  made->head = HEAD_FIRST_DECLARED + reader->head_count++;
  made->arity = positions(reader, made->arguments, made->argument_names);
  Span span = reader->next->span;
  made->template = reader_optional_string(reader);
  if (made->template) {
    hints_check_template(reader, span, made->template, made->arguments, made->arity);
    span = reader->next->span;
    int64_t level = reader->next->kind == WORD_INTEGER ? reader_integer(reader, "") : made->level;
    if (level < 0 || level > RULES_ATOMIC_LEVEL) reader_fail(reader, span, "a level is 0 to 100");
    made->level = (int)level;
  }
  hint_lines(reader, &made->hints, ON_CONSTRUCTOR);
  const Hint *unused = rules_hint(made->hints, "unused");
  if (unused) {
    made->unused_template = unused->arguments[0];
    hints_check_template(reader, unused->span, made->unused_template, made->arguments, made->arity);
  }
  const Hint *same = rules_hint(made->hints, "same"), *trims = rules_hint(made->hints, "trims");
  if (same) {
    if (!made->arity || made->arguments[0]->kind != SORT_NAME ||
        made->arguments[made->arity - 1]->kind != SORT_BIND)
      reader_fail(reader, same->span,
                  "@same needs a Name as the first argument and a Bind as the last");
    made->same_template = same->arguments[0];
    hints_check_template(reader, same->span, made->same_template, made->arguments, made->arity);
  }
  if (trims) made->trims = trims->arguments[0];
  rules_enter(rules, NAMES_OF_CONSTRUCTORS, made->name, rules->constructors.count);
  VECTOR_PUSH(rules->constructors, made);
}

// "syntax" SORT, then a constructor on each indented line
void signature_syntax(Reader *reader) {
  Span span = reader->next->span;
  const Sort *sort = named_sort(reader);
  if (sort->kind != SORT_DATA)
    reader_fail(reader, span, "only a sort declared without '=' has constructors");
  reader_end_line(reader, NULL);
  while (reader_in_block(reader)) constructor(reader, sort->data);
}

// "environment" SORT TERM
void signature_environment(Reader *reader) {
  Rules *rules = reader->rules;
  Span span = reader->next->span;
  if (rules->environment_sort) reader_fail(reader, span, "there is already an environment");
  for (size_t i = 0; i < rules->judgments.count; i++)
    if (rules->judgments.items[i]->is_claim)
      reader_fail(reader, span, "declare the environment before the first claim");
  rules->environment_sort = named_sort(reader);
  reader->metavariables.count = 0;
  Expr *first = inference_term(reader);
  sorting_check_term(reader, first, rules->environment_sort);
  Term no_values[1] = {0};
  rules->first_environment = evaluate_term(first, no_values);
  evaluate_limit = NULL;
  if (!rules->first_environment) reader_fail(reader, first->span, "this term has no value");
  reader_end_line(reader, NULL);
}

static const char *keep(const Text *text) { return symbol_text(symbol_from(text_string(text))); }

static void add_to_template(Text *template, const char *literal) {
  for (; *literal; literal++) {
    text_add_bytes(template, literal, 1);
    if (*literal == '$' || *literal == '%') text_add_bytes(template, literal, 1);
  }
}

// FORM ::= (METAVARIABLE | KEYWORD | ",")...
static void judgment_form(Reader *reader, Judgment *judgment) {
  Rules *rules = reader->rules;
  Text *shape = &reader->scratch, *template = &reader->message;
  text_truncate(shape, 0);
  Span span = reader->next->span;
  while (reader->next->kind == WORD_PLAIN || reader_at(reader, ",")) {
    const Word *word = reader->next;
    if (shape->length) text_add(shape, " ");
    if (template->length && !reader_at(reader, ",")) text_add(template, " ");
    if (rules_metavariable_sort(rules, word->text)) {
      add_position(reader, judgment->sorts, judgment->position_names, &judgment->arity);
      text_add(shape, "_");
      text_format(template, "$%u", judgment->arity);
      continue;
    }
    if (rules_constructor(rules, word->text) || word->text[0] == '_')
      reader_fail(reader, word->span, "'%s' is a term, so it cannot be a keyword", word->text);
    rules_enter(rules, NAMES_OF_KEYWORDS, reader_advance(reader)->text, 0);
    text_add(shape, word->text);
    add_to_template(template, word->text);
  }
  span.end = reader->previous_end;
  judgment->shape = keep(shape);
  uint32_t twin = rules_find(rules, NAMES_OF_SHAPES, judgment->shape);
  if (twin || !shape->length || inference_is_reserved(judgment->shape))
    reader_fail(reader, span, "the shape '%s' is taken by %s; use another keyword, and @show",
                judgment->shape,
                twin ? rules->judgments.items[twin - 1]->name : "the rule language");
  rules_enter(rules, NAMES_OF_SHAPES, judgment->shape, rules->judgments.count - 1);
}

static uint32_t position_named(Reader *reader, const Judgment *judgment, const char *name,
                               Span span) {
  uint32_t matches = 0, position = 0;
  for (uint32_t i = 0; i < judgment->arity; i++)
    if (!strcmp(judgment->position_names[i], name)) position = i, matches++;
  if (matches != 1)
    reader_fail(reader, span, "%s position of this judgment is called '%s'",
                matches ? "more than one" : "no", name);
  return position;
}

static void judgment_modes(Reader *reader, Judgment *judgment) {
  while (reader_in_block(reader)) {
    if (reader_accept(reader, "claim")) {
      judgment->is_claim = true;
    } else if (reader_accept(reader, "output")) {
      do {
        const Word *name = reader_take(reader, WORD_PLAIN, "a position of the judgment");
        judgment->is_output[position_named(reader, judgment, name->text, name->span)] = true;
      } while (reader->next->kind == WORD_PLAIN);
    } else if (reader->next->kind != WORD_HINT) {
      reader_fail(reader, reader->next->span, "expected 'output', 'claim' or a hint");
    }
    reader_end_line(reader, &judgment->hints);
  }
  for (uint32_t i = 0; i < judgment->arity; i++)
    if (judgment->is_output[i])
      judgment->outputs[judgment->output_count++] = i;
    else
      judgment->inputs[judgment->input_count++] = i;
  if (!judgment->is_claim || !judgment->arity) return;
  const Sort *environment = reader->rules->environment_sort;
  uint32_t last = judgment->arity - 1;
  judgment->takes_environment = judgment->sorts[0] == environment && !judgment->is_output[0];
  judgment->gives_environment = judgment->sorts[last] == environment && judgment->is_output[last];
}

static void judgment_hints(Reader *reader, Judgment *judgment) {
  hints_check(reader, judgment->hints, ON_JUDGMENT);
  judgment->first_answer_only = !judgment->output_count || rules_hint(judgment->hints, "first");
  judgment->runs = rules_hint(judgment->hints, "runs") != NULL;
  for (const Hint *hint = judgment->hints; hint; hint = hint->next) {
    if (!strcmp(hint->name, "show")) judgment->template = hint->arguments[0];
    if (!strcmp(hint->name, "show") || !strcmp(hint->name, "source"))
      hints_check_template(reader, hint->span, hint->arguments[0], judgment->sorts,
                           judgment->arity);
    if (strcmp(hint->name, "names") != 0) continue;
    uint32_t name = position_named(reader, judgment, hint->arguments[0], hint->span);
    uint32_t named = position_named(reader, judgment, hint->arguments[1], hint->span);
    if (judgment->is_output[name] || judgment->is_output[named])
      reader_fail(reader, hint->span, "@names takes two inputs");
  }
}

// "judgment" NAME ("is" FORM | "(" METAVARIABLE, ... ")"), then its modes and hints
void signature_judgment(Reader *reader) {
  Rules *rules = reader->rules;
  const Word *name = reader_take(reader, WORD_PLAIN, "the name of a judgment");
  if (rules_judgment(rules, name->text))
    reader_fail(reader, name->span, "there is already a judgment '%s'", name->text);
  Judgment *judgment = arena_allocate(&rules->arena, sizeof *judgment);
  judgment->name = name->text;
  judgment->head = HEAD_FIRST_DECLARED + reader->head_count++;
  rules_enter(rules, NAMES_OF_JUDGMENTS, name->text, rules->judgments.count);
  VECTOR_PUSH(rules->judgments, judgment);
  Text *template = &reader->message;
  text_truncate(template, 0);
  if (reader_at(reader, "(")) {
    judgment->arity = positions(reader, judgment->sorts, judgment->position_names);
    add_to_template(template, name->text);
    for (uint32_t i = 0; i < judgment->arity; i++)
      text_format(template, "%s$%u", i ? ", " : "(", i + 1);
    text_add(template, ")");
  } else {
    reader_expect(reader, "is");
    judgment_form(reader, judgment);
  }
  judgment->template = keep(template);
  reader_end_line(reader, &judgment->hints);
  judgment_modes(reader, judgment);
  judgment_hints(reader, judgment);
}
