// Runs a step's rule again, taking each premise from the step instead of searching for it.
#include "checker/search/replay.h"

#include "checker/search/evaluate.h"

#include <string.h>

typedef struct {
  const Proof *proof;
  const Rule *rule;
  StepId step;
  uint32_t cited, top_variable;
  Term *values;
  ReplayVisit visit;
  void *context;
} Replay;

static bool cite(Replay *replay, const Premise *premise) {
  const Proof *proof = replay->proof;
  if (replay->cited == proof_step(proof, replay->step)->premise_count) return false;
  StepId cited = proof_premise(proof, replay->step, replay->cited++);
  if (proof_judgment(proof, cited) != premise->judgment) return false;
  if (replay->visit) replay->visit(replay->context, premise, cited, replay->values);
  if (proof_step(proof, cited)->status != STEP_PROVED) return false;
  for (uint32_t i = 0; i < premise->judgment->output_count; i++) {
    Term output = proof_output(proof, cited, i);
    if (term_top_variable(output) > replay->top_variable)
      replay->top_variable = term_top_variable(output);
    if (!evaluate_match(premise->terms[premise->judgment->outputs[i]], output, replay->values))
      return false;
  }
  return true;
}

static const Premise *run(Replay *replay, uint32_t from, uint32_t to);

static const Premise *loop(Replay *replay, uint32_t index) {
  const Premise *start = &replay->rule->premises[index], *stopped = NULL;
  const Premise *end = &replay->rule->premises[start->partner];
  Term *values = replay->values, collection = evaluate_term(start->terms[2], values);
  if (!collection) return start;
  Terms pairs = {0};
  evaluate_elements(collection, &pairs);
  for (size_t i = 0; !stopped && i < pairs.count; i += 2) {
    bool fits = (!start->terms[0] || evaluate_match(start->terms[0], pairs.items[i], values)) &&
                evaluate_match(start->terms[1], pairs.items[i + 1], values);
    stopped = fits ? run(replay, index + 1, start->partner) : start;
    if (stopped || !end->terms[0]) continue;
    pairs.items[i + 1] = evaluate_term(end->terms[0], values);
    if (!pairs.items[i + 1]) stopped = end;
  }
  if (!stopped && end->terms[0] &&
      !evaluate_match(end->terms[1], evaluate_collect(collection, pairs.items, pairs.count / 2),
                      values))
    stopped = end;
  free(pairs.items);
  return stopped;
}

static const Premise *run(Replay *replay, uint32_t from, uint32_t to) {
  for (uint32_t i = from; i < to; i++) {
    const Premise *premise = &replay->rule->premises[i];
    if (premise->kind == PREMISE_FOR) {
      const Premise *stopped = loop(replay, i);
      if (stopped) return stopped;
      i = premise->partner;
    } else if (premise->kind == PREMISE_FRESH) {
      replay->values[premise->terms[0]->index] =
          evaluate_fresh(replay->rule, premise, ++replay->top_variable, replay->values);
    } else if (premise->kind == PREMISE_JUDGMENT) {
      if (!cite(replay, premise)) return premise;
    } else if (premise->kind != PREMISE_COMMIT && !evaluate_condition(premise, replay->values)) {
      return premise;
    }
  }
  return NULL;
}

const Premise *replay_each(const Proof *proof, StepId step, Term values[RULES_MAX_METAVARIABLES],
                           ReplayVisit visit, void *context) {
  const Rule *rule = proof_rule(proof, step);
  const Judgment *judgment = rule->conclusion.judgment;
  Term goal = proof_step(proof, step)->goal;
  memset(values, 0, RULES_MAX_METAVARIABLES * sizeof *values);
  if (proof_judgment(proof, step) != judgment) return &rule->conclusion;
  for (uint32_t i = 0; i < judgment->input_count; i++)
    if (!evaluate_match(rule->conclusion.terms[judgment->inputs[i]], term_child(goal, i), values))
      return &rule->conclusion;
  Replay replay = {proof, rule, step, 0, term_top_variable(goal), values, visit, context};
  const Premise *stopped = run(&replay, 0, rule->premise_count);
  evaluate_limit = NULL;
  return stopped;
}

const Premise *replay_step(const Proof *proof, StepId step, Term values[RULES_MAX_METAVARIABLES]) {
  return replay_each(proof, step, values, NULL, NULL);
}
