// Writes the rules file of a mutant: the same rules, with one premise dropped.
#include "checker/audit/weaken.h"

#include <inttypes.h>
#include <string.h>

bool weaken_is_condition(const Premise *premise) {
  if (premise->kind == PREMISE_FOR)
    return premise->terms[1]->kind != EXPR_DEFINE && premise->terms[1]->kind != EXPR_ANY;
  return premise->kind != PREMISE_FRESH && premise->kind != PREMISE_END &&
         premise->kind != PREMISE_COMMIT;
}

// The length of the string, word or other character that the text starts with.
static size_t token_length(const char *text) {
  size_t length = strcspn(text, " \t\n()[]{},.\"");
  if (*text != '"') return length > 0 ? length : 1;
  for (length = 1; text[length] && text[length] != '"'; length++)
    length += text[length] == '\\' && text[length + 1];
  return length + (text[length] == '"');
}

static bool is_lone_metavariable(const Rule *rule, const char *lines, const char *word,
                                 size_t length) {
  size_t uses = 0;
  for (const char *at = lines; *at; at += token_length(at))
    uses += token_length(at) == length && memcmp(at, word, length) == 0;
  for (uint32_t i = 0; uses == 1 && i < rule->metavariable_count; i++)
    if (strlen(rule->metavariables[i].name) == length &&
        memcmp(rule->metavariables[i].name, word, length) == 0)
      return true;
  return false;
}

// The premises from `first` to `last` are left out. A metavariable that then stands alone gets the
// underscore that the rule language asks for.
static void add_body(Text *out, const Rule *rule, uint32_t first, uint32_t last) {
  Text lines = {0};
  for (uint32_t i = 0; i < rule->premise_count; i++) {
    bool is_commit = rule->premises[i].kind == PREMISE_COMMIT;
    if (i < first || i > last)
      text_format(&lines, "  %s\n", is_commit ? "@commit" : rule->premises[i].text);
  }
  text_format(&lines, "  ---\n  %s\n", rule->conclusion.text);
  for (const char *at = text_string(&lines); *at; at += token_length(at)) {
    if (is_lone_metavariable(rule, text_string(&lines), at, token_length(at))) text_add(out, "_");
    text_add_bytes(out, at, token_length(at));
  }
  text_free(&lines);
}

void weaken_rules(Text *out, const Rules *rules, Loss loss) {
  const Rule *rule = loss.rule;
  const Premise *premise = &rule->premises[loss.premise];
  text_truncate(out, 0);
  if (rules->own_text)
    text_format(out, "%s\n", rules->own_text);
  else
    text_format(out, "calculus %s-mutant version 1\nextends %s version %" PRId64 "\n", rules->name,
                rules->name, rules->version);
  text_format(out, "\n// Premise %" PRIu32 " is dropped.\nreplace rule %s\n", loss.premise + 1,
              rule->name);
  add_body(out, rule, loss.premise, premise->kind == PREMISE_FOR ? premise->partner : loss.premise);
}
