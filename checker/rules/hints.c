// Checks hints and templates, so that a misspelt one is an error and not a silent no-op.
#include "checker/rules/reader.h"

#include <ctype.h>
#include <string.h>

static const struct {
  const char *name;
  unsigned places;
  size_t argument_count;
} known[] = {{"empty", ON_SORT, 1},         {"unused", ON_CONSTRUCTOR, 1},
             {"show", ON_JUDGMENT, 1},      {"first", ON_JUDGMENT, 0},
             {"runs", ON_JUDGMENT, 0},      {"bookkeeping", ON_JUDGMENT | ON_RULE, 0},
             {"reduction", ON_JUDGMENT, 0}, {"subtyping", ON_JUDGMENT, 0},
             {"source", ON_JUDGMENT, 1},    {"names", ON_JUDGMENT, 2},
             {"before", ON_RULE, 1},        {"quiet", ON_RULE, 0},
             {"else", ON_PREMISE, 1},       {"note", ON_PREMISE, 1},
             {"at", ON_PREMISE, 1},         {"whole", ON_PREMISE, 0},
             {"symptom", ON_PREMISE, 0},    {"same", ON_CONSTRUCTOR, 1},
             {"trims", ON_CONSTRUCTOR, 1}};

static size_t find_known(const Hint *hint) {
  size_t i = 0;
  while (i < COUNT_OF(known) && strcmp(known[i].name, hint->name) != 0) i++;
  return i;
}

bool hints_is_for_rule(const Hint *hint) {
  size_t i = find_known(hint);
  return i < COUNT_OF(known) && (known[i].places & ON_RULE);
}

void hints_check(Reader *reader, const Hint *hints, HintPlace place) {
  for (const Hint *hint = hints; hint; hint = hint->next) {
    if (!strncmp(hint->name, "audit", strlen("audit"))) continue; // The audit checks its own.
    size_t i = find_known(hint);
    if (i == COUNT_OF(known)) {
      Suggestion suggestion = {.misspelt = hint->name};
      suggestion_consider(&suggestion, "commit");
      for (i = 0; i < COUNT_OF(known); i++) suggestion_consider(&suggestion, known[i].name);
      reader_misspelt(reader, hint->span, "hint", &suggestion);
    }
    if (!(known[i].places & place))
      reader_fail(reader, hint->span, "@%s does not apply here", hint->name);
    if (hint->argument_count != known[i].argument_count)
      reader_fail(reader, hint->span, "@%s takes %zu words or strings, not %zu", hint->name,
                  known[i].argument_count, hint->argument_count);
  }
}

void hints_check_template(Reader *reader, Span span, const char *template, const Sort *const *sorts,
                          size_t count) {
  for (const char *at = template; (at = strpbrk(at, "$%")); at += 2) {
    if (at[1] == at[0]) continue;
    if (at[1] < '1' || at[1] > '0' + (int)count)
      reader_fail(reader, span, "'%c' must be doubled, or come before a position from 1 to %zu",
                  at[0], count);
    if (at[0] == '%' && sorts[at[1] - '1']->kind != SORT_BIND)
      reader_fail(reader, span, "position %c binds no variable for '%%' to name", at[1]);
  }
}

const char *rules_message_name(const char *dollar, const char **name, size_t *length) {
  bool braced = dollar[1] == '{';
  const char *start = *name = dollar + 1 + braced, *end = start;
  if (braced) end += strcspn(end, "}");
  while (!braced && (isalnum((unsigned char)*end) || *end == '_' || *end == '\'' || (*end & 0x80)))
    end++;
  *length = (size_t)(end - start);
  return end + (braced && *end);
}

static void require_bound(Reader *reader, const Rule *rule, const Premise *premise,
                          const Hint *hint, const char *name, size_t length) {
  int index = rules_metavariable(rule, name, length);
  if (index < 0 || !(premise->bound >> index & 1))
    reader_fail(reader, hint->span,
                "'%.*s' is not a metavariable that is bound before this premise", (int)length,
                name);
}

void hints_check_premise(Reader *reader, const Rule *rule, const Premise *premise) {
  for (const Hint *hint = premise->hints; hint; hint = hint->next) {
    if (!strcmp(hint->name, "at"))
      require_bound(reader, rule, premise, hint, hint->arguments[0], strlen(hint->arguments[0]));
    if (strcmp(hint->name, "else") != 0 && strcmp(hint->name, "note") != 0) continue;
    for (const char *at = hint->arguments[0], *name = NULL; (at = strchr(at, '$'));) {
      size_t length = 0;
      bool doubled = at[1] == '$';
      at = doubled ? at + 2 : rules_message_name(at, &name, &length);
      if (!doubled) require_bound(reader, rule, premise, hint, name, length);
    }
  }
}
