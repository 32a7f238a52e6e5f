// Compares a variant with the rules that it changes, its baseline.
#include "checker/audit/baseline.h"

#include "checker/base/bundle.h"

#include <string.h>

// The parts of a calculus that is split over several files have no corpus.
static bool has_corpus(const char *name) {
  Text folder = {0};
  text_format(&folder, "corpus/%s/", name);
  bool found = false;
  for (size_t i = 0; bundled_files[i][0]; i++)
    found |= strncmp(bundled_files[i][0], folder.bytes, folder.length) == 0;
  text_free(&folder);
  return found;
}

static bool are_same_sorts(const Sort *const *ours, const Sort *const *theirs, size_t count) {
  for (size_t i = 0; i < count; i++)
    if (ours[i]->kind != theirs[i]->kind || strcmp(ours[i]->name, theirs[i]->name) != 0)
      return false;
  return true;
}

static bool is_same_declaration(struct Declared ours, struct Declared theirs) {
  if (ours.judgment && theirs.judgment)
    return strcmp(ours.judgment->name, theirs.judgment->name) == 0 &&
           ours.judgment->arity == theirs.judgment->arity &&
           ours.judgment->input_count == theirs.judgment->input_count &&
           are_same_sorts(ours.judgment->sorts, theirs.judgment->sorts, ours.judgment->arity);
  return ours.constructor && theirs.constructor &&
         strcmp(ours.constructor->name, theirs.constructor->name) == 0 &&
         ours.constructor->arity == theirs.constructor->arity &&
         are_same_sorts(ours.constructor->arguments, theirs.constructor->arguments,
                        ours.constructor->arity);
}

// Then one term serves as a program for both.
static bool have_same_heads(const Rules *variant, const Rules *extended) {
  if (variant->constructors.count != extended->constructors.count ||
      variant->judgments.count < extended->judgments.count)
    return false;
  for (size_t i = 0; i < extended->constructors.count + extended->judgments.count; i++) {
    struct Declared ours = variant->declared[i], theirs = extended->declared[i];
    if (!is_same_declaration(ours, theirs)) return false;
  }
  for (size_t i = extended->judgments.count; i < variant->judgments.count; i++)
    if (property_declares(variant->judgments.items[i])) return false;
  return true;
}

static bool have_same_property(const Property *variant, const Property *extended) {
  for (LineKind kind = 0; kind < LINE_KIND_COUNT; kind++) {
    if (variant->lines[kind].count != extended->lines[kind].count) return false;
    for (size_t i = 0; i < variant->lines[kind].count; i++) {
      const PropertyLine *ours = &variant->lines[kind].items[i],
                         *theirs = &extended->lines[kind].items[i];
      if (ours->judgment->head != theirs->judgment->head ||
          memcmp(ours->words, theirs->words, sizeof ours->words) != 0)
        return false;
    }
  }
  return true;
}

Rules *baseline_load(const Property *property, Property *baseline) {
  const Rules *rules = property->rules;
  // A user's edited copy of a shipped file is a variant of that file.
  for (size_t i = rules->own_text ? 0 : 1; i < rules->lineage.count; i++) {
    if (!has_corpus(rules->lineage.items[i])) continue;
    Text ignored = {0};
    *baseline = (Property){0};
    Rules *extended = rules_load_shipped(rules->lineage.items[i], 0, &ignored);
    bool fits = extended && !extended->unsound && have_same_heads(rules, extended) &&
                property_read(baseline, extended, &ignored) &&
                have_same_property(property, baseline);
    text_free(&ignored);
    if (fits) return extended;
    property_free(baseline);
    if (extended) rules_free(extended);
  }
  return NULL;
}

static bool is_same_line(const Premise *left, const Premise *right) {
  return left->kind == right->kind &&
         (left->kind == PREMISE_COMMIT || strcmp(left->text, right->text) == 0);
}

bool baseline_lacks(const Property *baseline, const Rule *rule) {
  const Rule *old = rules_rule(baseline->rules, rule->name);
  bool same = old && old->premise_count == rule->premise_count &&
              is_same_line(&old->conclusion, &rule->conclusion);
  for (uint32_t i = 0; same && i < rule->premise_count; i++)
    same = is_same_line(&old->premises[i], &rule->premises[i]);
  return !same;
}

static void open_baseline(Trial *trial, const TrialSetting *setting, uint64_t steps) {
  trial_open(trial, &(TrialSetting){setting->baseline, setting->budget, steps, NULL});
}

void baseline_rejects(const TrialSetting *setting, const Grammar *grammar, const Tree *programs,
                      size_t count, bool *rejected) {
  Trial trial;
  open_baseline(&trial, setting, 0);
  for (size_t i = 0; i < count; i++) {
    trial_run(&trial, tree_to_term(programs[i].items, grammar, TREE_NO_REPAIR), programs[i].count);
    rejected[i] = trial.run.well_formed == VERDICT_REJECTED;
    trial_tidy(&trial);
  }
  trial_close(&trial);
}

bool baseline_shares_flaw(const TrialSetting *setting, const Grammar *grammar,
                          const Tree *program) {
  if (!setting->baseline) return false;
  Trial trial;
  open_baseline(&trial, setting, setting->steps);
  Term term = tree_to_term(program->items, grammar, TREE_NO_REPAIR);
  bool shares = trial_run(&trial, term, TREE_MAX_NODES) && trial.run.flaw != FLAW_NONE;
  trial_close(&trial);
  return shares;
}
