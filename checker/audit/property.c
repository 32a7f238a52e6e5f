// Reads and checks the soundness property that a rules file declares in its hints.
#include "checker/audit/property.h"

#include "checker/terms/map.h"

#include <errno.h>
#include <string.h>

static const char *const line_names[LINE_KIND_COUNT] = {"audit", "given", "result",  "error",
                                                        "step",  "run",   "preserve"};

static bool refuse(Text *error, const Hint *hint, const char *format, ...) PRINTF_LIKE(3, 4);

static bool refuse(Text *error, const Hint *hint, const char *format, ...) {
  Text message = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&message, format, arguments);
  va_end(arguments);
  source_report(error, hint->source, hint->span, "error", text_string(&message));
  text_free(&message);
  return false;
}

// Returns 0 if the word is no constant. `fits` says whether it is one of the sort.
static Term constant_of(const Rules *rules, const char *word, const Sort *sort, bool *fits) {
  const Constructor *constructor = rules_constructor(rules, word);
  if (constructor && constructor->arity == 0) {
    *fits = rules_sort_fits(constructor->sort, sort);
    return term_make(constructor->head, 0, NULL);
  }
  if (strcmp(word, "{}") == 0 || strcmp(word, "[]") == 0) {
    *fits = sort->kind == (*word == '{' ? SORT_MAP : SORT_LIST);
    return *word == '{' ? map_empty() : term_nil();
  }
  char *end;
  errno = 0;
  int64_t value = strtoll(word, &end, 10);
  *fits = sort->kind == SORT_INT && errno == 0;
  return end != word && !*end ? term_int(value) : 0;
}

static uint32_t find_name(const Property *property, const char *word, size_t length) {
  for (uint32_t name = 1; name <= property->name_count; name++)
    if (strlen(property->names[name]) == length && !memcmp(property->names[name], word, length))
      return name;
  return 0;
}

static bool read_word(Property *property, PropertyLine *line, uint32_t position, Text *error) {
  const char *text = line->hint->arguments[position + 1];
  const Sort *sort = line->judgment->sorts[position];
  PropertyWord *word = &line->words[position];
  if (strcmp(text, "_") == 0) return true;
  bool fits;
  word->constant = constant_of(property->rules, text, sort, &fits);
  if (!word->constant) {
    word->name = find_name(property, text, strlen(text));
    if (!word->name) {
      if (property->name_count + 1 == PROPERTY_MAX_NAMES)
        return refuse(error, line->hint, "a property has at most %d names", PROPERTY_MAX_NAMES - 1);
      word->name = ++property->name_count;
      property->names[word->name] = text;
      property->sorts[word->name] = sort;
    }
    fits = rules_sort_fits(property->sorts[word->name], sort);
  }
  return fits || refuse(error, line->hint, "'%s' does not have the sort of position %u of %s", text,
                        position + 1, line->judgment->name);
}

static bool read_line(Property *property, LineKind kind, const Hint *hint, Text *error) {
  if (hint->argument_count == 0)
    return refuse(error, hint, "@%s needs a judgment, and a word for each position", hint->name);
  const Judgment *judgment = rules_judgment(property->rules, hint->arguments[0]);
  if (!judgment) {
    Suggestion suggestion = {.misspelt = hint->arguments[0]};
    for (size_t i = 0; i < property->rules->judgments.count; i++)
      suggestion_consider(&suggestion, property->rules->judgments.items[i]->name);
    Text advice = {0};
    suggestion_add(&advice, &suggestion);
    refuse(error, hint, "unknown judgment '%s'%s", hint->arguments[0], text_string(&advice));
    text_free(&advice);
    return false;
  }
  if (!judgment->is_claim)
    return refuse(error, hint, "the judgment %s must be marked 'claim', to store its proofs",
                  judgment->name);
  if (judgment->gives_environment && kind != LINE_AUDIT)
    return refuse(error, hint, "the judgment %s outputs the environment, which the audit must keep",
                  judgment->name);
  if (hint->argument_count - 1 != judgment->arity)
    return refuse(error, hint, "the judgment %s has %u positions, but %zu words follow it",
                  judgment->name, judgment->arity, hint->argument_count - 1);
  PropertyLine line = {.kind = kind, .judgment = judgment, .hint = hint};
  for (uint32_t position = 0; position < judgment->arity; position++)
    if (!read_word(property, &line, position, error)) return false;
  VECTOR_PUSH(property->lines[kind], line);
  return true;
}

// Checks that each input of these lines has a value, and adds their outputs to `known`.
static bool check_flow(const Property *property, LineKind kind, uint32_t *known, Text *error) {
  for (size_t i = 0; i < property->lines[kind].count; i++) {
    const PropertyLine *line = &property->lines[kind].items[i];
    const Judgment *judgment = line->judgment;
    for (uint32_t input = 0; input < judgment->input_count; input++) {
      uint32_t position = judgment->inputs[input];
      PropertyWord word = line->words[position];
      if (!word.constant && !(word.name && *known >> word.name & 1))
        return refuse(error, line->hint, "'%s' is an input of %s, but has no value yet",
                      line->hint->arguments[position + 1], judgment->name);
    }
    if (kind != LINE_RESULT && kind != LINE_ERROR)
      for (uint32_t output = 0; output < judgment->output_count; output++)
        *known |= 1U << line->words[judgment->outputs[output]].name;
  }
  return true;
}

// The names that every form of statement gives a value.
static uint32_t names_of_statements(const Property *property) {
  uint32_t common = UINT32_MAX;
  for (size_t i = 0; i < property->lines[LINE_AUDIT].count; i++) {
    const PropertyLine *line = &property->lines[LINE_AUDIT].items[i];
    uint32_t names = 0;
    for (uint32_t input = 0; input < line->judgment->input_count; input++)
      names |= 1U << line->words[line->judgment->inputs[input]].name;
    common &= names;
  }
  return common;
}

static bool pair_primes(Property *property, uint32_t known, Text *error) {
  bool advances = false;
  for (uint32_t name = 1; name <= property->name_count; name++) {
    size_t length = strlen(property->names[name]);
    if (length < 2 || property->names[name][length - 1] != '\'' ||
        !((known & ~property->lasting) >> name & 1))
      continue;
    uint32_t plain = find_name(property, property->names[name], length - 1);
    if (!plain || !(property->lasting >> plain & 1)) continue;
    if (!rules_sort_fits(property->sorts[name], property->sorts[plain]))
      return refuse(error, property->move->hint, "'%s' does not have the sort of '%s'",
                    property->names[name], property->names[plain]);
    property->primed[plain] = name;
    advances = true;
  }
  return advances || property->move->kind == LINE_RUN ||
         refuse(error, property->move->hint,
                "a step must output a name with a prime, such as e' for the next e");
}

static bool check_property(Property *property, Text *error) {
  const Hint *first = property->lines[LINE_AUDIT].items[0].hint;
  if (property->lines[LINE_GIVEN].count == 0)
    return refuse(error, first, "the property needs a @given, to say which programs are accepted");
  if (property->lines[LINE_STEP].count + property->lines[LINE_RUN].count != 1)
    return refuse(error, first, "the property needs exactly one @step or @run");
  bool big_step = property->lines[LINE_RUN].count > 0;
  property->move = property->lines[big_step ? LINE_RUN : LINE_STEP].items;
  uint32_t known = names_of_statements(property);
  if (!check_flow(property, LINE_GIVEN, &known, error)) return false;
  property->lasting = known & ~1U;
  if (!check_flow(property, property->move->kind, &known, error)) return false;
  uint32_t at_end = big_step ? known : property->lasting;
  return check_flow(property, LINE_RESULT, &at_end, error) &&
         check_flow(property, LINE_ERROR, &at_end, error) &&
         check_flow(property, LINE_PRESERVE, &known, error) && pair_primes(property, known, error);
}

static bool check_weights(const Rules *rules, Text *error) {
  for (size_t i = 0; i < rules->constructors.count; i++)
    for (const Hint *hint = rules->constructors.items[i]->hints; hint; hint = hint->next) {
      if (strncmp(hint->name, "audit", strlen("audit")) != 0) continue;
      const char *weight = hint->argument_count == 1 ? hint->arguments[0] : "";
      size_t digits = strspn(weight, "0123456789");
      if (strcmp(hint->name, "audit-weight") != 0 || digits == 0 || digits > 3 || weight[digits])
        return refuse(error, hint, "expected @audit-weight and a number from 0 to 999");
    }
  return true;
}

// The first hint of the last file that starts a property.
static const Hint *property_start(const Rules *rules) {
  const Source *declaring = NULL;
  for (const Hint *hint = rules->hints; hint; hint = hint->next)
    if (strcmp(hint->name, line_names[LINE_AUDIT]) == 0) declaring = hint->source;
  const Hint *start = rules->hints;
  while (start && start->source != declaring) start = start->next;
  return start;
}

bool property_read(Property *property, const Rules *rules, Text *error) {
  *property = (Property){.rules = rules};
  const Hint *start = property_start(rules);
  if (!start) {
    text_format(error,
                "warrant: the rules '%s' declare no soundness property; add the hints @audit, "
                "@given and @step (see docs/audit.md)\n",
                rules->name);
    return false;
  }
  for (const Hint *hint = start; hint; hint = hint->next) {
    LineKind kind = 0;
    while (kind < LINE_KIND_COUNT && strcmp(hint->name, line_names[kind]) != 0) kind++;
    // A misspelt line would silently weaken the property.
    if (kind == LINE_KIND_COUNT)
      return refuse(error, hint,
                    "unknown hint @%s; a property has @audit, @given, @result, @error, @step, @run "
                    "and @preserve",
                    hint->name);
    if (!read_line(property, kind, hint, error)) return false;
  }
  return check_property(property, error) && check_weights(rules, error);
}

void property_free(Property *property) {
  for (LineKind kind = 0; kind < LINE_KIND_COUNT; kind++) free(property->lines[kind].items);
  *property = (Property){0};
}

const PropertyLine *property_form(const Property *property, const Judgment *judgment) {
  for (size_t i = 0; i < property->lines[LINE_AUDIT].count; i++)
    if (property->lines[LINE_AUDIT].items[i].judgment == judgment)
      return &property->lines[LINE_AUDIT].items[i];
  return NULL;
}

bool property_declares(const Judgment *judgment) {
  return judgment->is_claim && judgment->gives_environment;
}

static bool is_dynamic(const Property *property, const Judgment *judgment) {
  for (LineKind kind = LINE_RESULT; kind <= LINE_RUN; kind++)
    for (size_t i = 0; i < property->lines[kind].count; i++)
      if (property->lines[kind].items[i].judgment == judgment) return true;
  return judgment->runs || rules_hint(judgment->hints, "reduction");
}

static bool *reach_rules(const Property *property, bool only_static) {
  const Rules *rules = property->rules;
  VECTOR(const Judgment *) pending = {0};
  for (size_t i = 0; i < rules->judgments.count; i++)
    if (property_declares(rules->judgments.items[i]))
      VECTOR_PUSH(pending, rules->judgments.items[i]);
  for (LineKind kind = LINE_GIVEN; kind <= (only_static ? LINE_GIVEN : LINE_PRESERVE); kind++)
    for (size_t i = 0; i < property->lines[kind].count; i++)
      VECTOR_PUSH(pending, property->lines[kind].items[i].judgment);
  bool *reached = memory_zeroed(rules->rules.count + 1, sizeof *reached);
  while (pending.count > 0) {
    const Judgment *judgment = VECTOR_POP(pending);
    if (only_static && is_dynamic(property, judgment)) continue;
    for (size_t i = 0; i < judgment->rules.count; i++) {
      const Rule *rule = judgment->rules.items[i];
      if (reached[rule->index]) continue;
      reached[rule->index] = true;
      for (uint32_t j = 0; j < rule->premise_count; j++)
        if (rule->premises[j].kind == PREMISE_JUDGMENT)
          VECTOR_PUSH(pending, rule->premises[j].judgment);
    }
  }
  free(pending.items);
  return reached;
}

bool *property_static_rules(const Property *property) { return reach_rules(property, true); }

bool *property_reachable_rules(const Property *property) { return reach_rules(property, false); }
