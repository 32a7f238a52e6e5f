// Audits one generated program after another, and measures what each adds to the coverage.
//
// A step's signature is its rule and the constructors of its inputs. A feature is the signature of
// a step with that of one premise. A program with a new feature is worth varying further.
#include "checker/audit/trial.h"

#include "checker/audit/dice.h"
#include "checker/search/checking.h"
#include "checker/search/evaluate.h"

#include <string.h>

enum {
  TIDY_WORDS = 1 << 17,

  BASE_BUDGET = 2000,
  BUDGET_FOR_EACH_NODE = 100,
  STEP_BUDGET_FACTOR = 8, // A reduct gets more, as giving up on it costs a verdict.
  RUN_BUDGET_FACTOR = 4
};

void trial_resume(Trial *trial) {
  trial->proof = (Proof){.rules = trial->setting.property->rules};
  trial->run.search = search_new(&trial->proof);
  trial->place_of_step.count = trial->covered.count = 0;
}

void trial_pause(Trial *trial) {
  search_free(trial->run.search);
  proof_free(&trial->proof);
  table_free(&trial->tried);
  term_release(trial->mark);
}

void trial_open(Trial *trial, const TrialSetting *setting) {
  *trial = (Trial){.setting = *setting, .mark = term_mark()};
  trial->run = (Run){.property = setting->property, .proof = &trial->proof};
  trial->reached = memory_zeroed(setting->property->rules->rules.count + 1, sizeof(bool));
  trial_resume(trial);
}

void trial_close(Trial *trial) {
  trial_pause(trial);
  run_free(&trial->run);
  table_free(&trial->features);
  free(trial->declarations.items);
  free(trial->unvisited.items);
  free(trial->place_of_step.items);
  free(trial->covered.items);
  free(trial->reached);
}

bool trial_is_full(const Trial *trial) { return term_mark() - trial->mark > TIDY_WORDS; }

void trial_tidy(Trial *trial) {
  if (!trial_is_full(trial)) return;
  trial_pause(trial);
  trial_resume(trial);
}

bool trial_has_tried(const Trial *trial, Term program) { return table_get(&trial->tried, program); }

static RunLimits limits_for(const Trial *trial, size_t size) {
  uint64_t given = trial->setting.budget;
  uint64_t step = given;
  if (!given) {
    given = BASE_BUDGET + BUDGET_FOR_EACH_NODE * size;
    step = given * STEP_BUDGET_FACTOR;
  }
  uint64_t work = step > UINT64_MAX / RUN_BUDGET_FACTOR ? step : step * RUN_BUDGET_FACTOR;
  return (RunLimits){{given, given}, {step, step}, trial->setting.steps, work};
}

Term trial_declare(Trial *trial, Term statement, Term environment, size_t size) {
  Term terms[TERM_MAX_ARITY];
  const Judgment *judgment = statement_read(trial->proof.rules, statement, terms);
  if (!property_declares(judgment)) return 0;
  Outcome outcome = search_prove(trial->run.search, checking_goal(judgment, environment, terms),
                                 limits_for(trial, size).given);
  if (outcome.verdict != VERDICT_ACCEPTED) return 0;
  VECTOR_PUSH(trial->declarations, outcome.step);
  environment = proof_output(&trial->proof, outcome.step, judgment->output_count - 1);
  return statement_is_closed_in(statement, environment) ? environment : 0;
}

bool trial_run(Trial *trial, Term program, size_t size) {
  const Property *property = trial->setting.property;
  table_put(&trial->tried, program, 1);
  trial->run.limits = limits_for(trial, size);
  trial->run.well_formed = VERDICT_REJECTED;
  trial->declarations.count = 0;
  evaluate_limit = NULL;
  Term environment = property->rules->first_environment;
  for (; term_head(term_child(program, 1)) == HEAD_CONS; program = term_child(program, 1)) {
    environment = trial_declare(trial, term_child(program, 0), environment, size);
    if (!environment) return false;
  }
  Term terms[TERM_MAX_ARITY], statement = term_child(program, 0);
  const PropertyLine *form =
      property_form(property, statement_read(property->rules, statement, terms));
  if (!form || !statement_is_closed_in(statement, environment)) return false;
  run_statement(&trial->run, form, environment, terms);
  return trial->run.well_formed == VERDICT_ACCEPTED;
}

static void note_feature(Trial *trial, uint64_t feature) {
  feature |= 1;
  if (table_get(&trial->features, feature) ||
      (trial->old_features && table_get(trial->old_features, feature)))
    return;
  table_put(&trial->features, feature, 1);
  trial->is_novel = true;
}

static const Covered *covered(const Trial *trial, StepId step) {
  return &trial->covered.items[trial->place_of_step.items[step] - 1];
}

static void add_rules(RuleSet *set, const RuleSet *more) {
  for (size_t i = 0; i < COUNT_OF(set->words); i++) set->words[i] |= more->words[i];
}

// The step's premises have been visited.
static void visit_step(Trial *trial, StepId id) {
  const Step *step = proof_step(&trial->proof, id);
  const Rule *rule = proof_rule(&trial->proof, id);
  uint64_t hash = rule->index;
  for (uint32_t i = 0; i < term_arity(step->goal); i++) {
    uint32_t head = term_head(term_child(step->goal, i));
    hash = hash * 1021 + (head >= HEAD_FIRST_DECLARED ? head : 0);
  }
  Covered own = {(uint32_t)dice_mix(0, hash), {{0}}};
  own.rules.words[rule->index % RULE_SET_SIZE / 64] = (uint64_t)1 << rule->index % 64;
  for (uint32_t i = 0; i < step->premise_count; i++) {
    const Covered *above = covered(trial, proof_premise(&trial->proof, id, i));

    add_rules(&own.rules, &above->rules);
    note_feature(trial, dice_mix(own.signature + (i < 3 ? i : 3), above->signature));
  }
  trial->is_novel |= !trial->reached[rule->index];
  trial->reached[rule->index] = true;
  VECTOR_PUSH(trial->covered, own);
  trial->place_of_step.items[id] = (uint32_t)trial->covered.count;
}

static void visit_derivation(Trial *trial, StepId root) {
  VECTOR_PUSH(trial->unvisited, root);
  while (trial->unvisited.count > 0) {
    StepId step = VECTOR_LAST(trial->unvisited);
    size_t waiting = trial->unvisited.count;
    bool is_new = !trial->place_of_step.items[step];
    for (uint32_t i = 0; is_new && i < proof_step(&trial->proof, step)->premise_count; i++)
      if (!trial->place_of_step.items[proof_premise(&trial->proof, step, i)])
        VECTOR_PUSH(trial->unvisited, proof_premise(&trial->proof, step, i));
    if (trial->unvisited.count > waiting) continue;
    if (is_new) visit_step(trial, step);
    trial->unvisited.count--;
  }
  add_rules(&trial->rules, &covered(trial, root)->rules);
}

void trial_cover(Trial *trial) {
  size_t added = trial->proof.steps.count - trial->place_of_step.count;
  VECTOR_RESERVE(trial->place_of_step, added);
  memset(trial->place_of_step.items + trial->place_of_step.count, 0, added * sizeof(uint32_t));
  trial->place_of_step.count += added;
  trial->is_novel = false;
  trial->rules = (RuleSet){{0}};
  for (size_t i = 0; i < trial->declarations.count; i++)
    visit_derivation(trial, trial->declarations.items[i]);
  for (size_t i = 0; i < trial->run.facts.count; i++) {
    const Fact *fact = &trial->run.facts.items[i];
    if (fact->verdict == VERDICT_ACCEPTED) visit_derivation(trial, fact->step);
    if (fact->line->kind == LINE_GIVEN) trial->checking_rules = trial->rules;
  }
}
