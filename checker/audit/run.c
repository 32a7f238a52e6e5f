// Runs one statement, and proves progress and preservation at every step.
//
// A state gives a value to each name of the property. The states are explored depth-first, each
// once, so a run that comes back to an earlier state is audited whole.
#include "checker/audit/run.h"

static Outcome counted(Run *run, Outcome outcome) {
  run->spent += outcome.spent;
  return outcome;
}

static Budget budget_for(const Run *run, const PropertyLine *line) {
  return line->kind == LINE_GIVEN ? run->limits.given : run->limits.step;
}

static Fact pose(const PropertyLine *line, const RunState *state) {
  const Judgment *judgment = line->judgment;
  Fact fact = {.line = line, .depth = state->depth};
  for (uint32_t position = 0; position < judgment->arity; position++) {
    PropertyWord word = line->words[position];
    fact.wanted[position] = word.name ? state->values[word.name] : word.constant;
  }
  Term inputs[TERM_MAX_ARITY];
  for (uint32_t input = 0; input < judgment->input_count; input++)
    inputs[input] = fact.wanted[judgment->inputs[input]];
  fact.goal = search_goal(judgment, inputs);
  return fact;
}

// Whether the proof has the outputs that are wanted. If so, they give values to the line's names.
static bool take_answer(const Run *run, const Fact *fact, StepId step, RunState *state) {
  const Judgment *judgment = fact->line->judgment;
  for (uint32_t output = 0; output < judgment->output_count; output++) {
    Term wanted = fact->wanted[judgment->outputs[output]];
    if (wanted && !term_equal(wanted, proof_output(run->proof, step, output))) return false;
  }
  for (uint32_t output = 0; output < judgment->output_count; output++)
    state->values[fact->line->words[judgment->outputs[output]].name] =
        proof_output(run->proof, step, output);
  return true;
}

// Looks for a fitting answer after fact->step, or from the start if that is 0.
static void answer(Run *run, Fact *fact, RunState *state) {
  Budget budget = budget_for(run, fact->line);
  uint64_t spent_before = run->spent;
  for (;;) {
    Outcome outcome = counted(run, fact->step ? search_next_answer(run->search, fact->step, budget)
                                              : search_prove(run->search, fact->goal, budget));
    fact->verdict = outcome.verdict;
    if (outcome.verdict != VERDICT_ACCEPTED) return;
    fact->step = outcome.step;
    if (take_answer(run, fact, outcome.step, state)) return;
    if (++run->spent - spent_before > budget.checking) {
      fact->verdict = VERDICT_UNDECIDED;
      return;
    }
  }
}

// Proves the lines in order, as far as they hold.
static Verdict prove_all(Run *run, LineKind kind, RunState *state) {
  for (size_t i = 0; i < run->property->lines[kind].count; i++) {
    Fact fact = pose(&run->property->lines[kind].items[i], state);
    answer(run, &fact, state);
    VECTOR_PUSH(run->facts, fact);
    if (fact.verdict != VERDICT_ACCEPTED) return fact.verdict;
  }
  return VERDICT_ACCEPTED;
}

// Whether one of the lines holds. If none does, `missed` keeps the attempt that explains it best.
static bool prove_any(Run *run, LineKind kind, const RunState *state, Fact *missed) {
  for (size_t i = 0; i < run->property->lines[kind].count; i++) {
    RunState scratch = *state;
    Fact fact = pose(&run->property->lines[kind].items[i], state);
    answer(run, &fact, &scratch);
    if (fact.verdict == VERDICT_ACCEPTED) {
      VECTOR_PUSH(run->facts, fact);
      run->ended_in_error |= kind == LINE_ERROR;
      return true;
    }
    if (!missed->line || fact.verdict == VERDICT_UNDECIDED) *missed = fact;
  }
  return false;
}

static void record_no_progress(Run *run, const Fact *fact) {
  VECTOR_PUSH(run->facts, *fact);
  if (fact->verdict == VERDICT_UNDECIDED)
    run->undecided++;
  else
    run->flaw = FLAW_STUCK;
}

static void preserve(Run *run, RunState *state, bool might_be_error) {
  if (run->flaw != FLAW_NONE) return;
  Verdict verdict = prove_all(run, LINE_PRESERVE, state);
  if (verdict == VERDICT_REJECTED && might_be_error)
    verdict = VECTOR_LAST(run->facts).verdict = VERDICT_UNDECIDED;
  if (verdict == VERDICT_REJECTED) run->flaw = FLAW_UNPRESERVED;
  run->proved += verdict == VERDICT_ACCEPTED;
  run->undecided += verdict == VERDICT_UNDECIDED;
}

static RunState successor(const Property *property, const RunState *state) {
  RunState next = {.depth = state->depth};
  for (uint32_t name = 1; name <= property->name_count; name++) {
    uint32_t primed = property->primed[name];
    if (property->lasting >> name & 1)
      next.values[name] = state->values[primed && state->values[primed] ? primed : name];
  }
  return next;
}

static void visit_later(Run *run, const RunState *state) {
  Term key = term_nil();
  for (uint32_t name = 1; name <= run->property->name_count; name++)
    if (state->values[name]) key = term_cons(term_representative(state->values[name]), key);
  if (table_get(&run->seen, key)) return;
  table_put(&run->seen, key, 1);
  VECTOR_PUSH(run->pending, *state);
}

static void after_small_step(Run *run, RunState *state) {
  RunState next = successor(run->property, state);
  Fact missed = {0};
  if (prove_any(run, LINE_ERROR, &next, &missed)) {
    run->proved += run->flaw == FLAW_NONE;
    return;
  }
  preserve(run, state, missed.line && missed.verdict == VERDICT_UNDECIDED);
  next = successor(run->property, state);
  visit_later(run, &next);
}

static void after_big_step(Run *run, RunState *state) {
  Fact no_error = {0}, no_result = {0};
  if (prove_any(run, LINE_ERROR, state, &no_error)) {
    run->proved++;
    return;
  }
  bool might_be_error = no_error.line && no_error.verdict == VERDICT_UNDECIDED;
  if (prove_any(run, LINE_RESULT, state, &no_result) || !no_result.line)
    preserve(run, state, might_be_error);
  else
    record_no_progress(run, might_be_error ? &no_error : &no_result);
}

static bool is_over(Run *run) {
  bool is_spent = run->taken > 0 && run->spent > run->limits.work;
  if (run->flaw != FLAW_STUCK && (run->taken >= run->limits.steps || is_spent)) run->cut_off = true;
  return run->flaw == FLAW_STUCK || run->cut_off;
}

static void visit(Run *run, const RunState *state) {
  const PropertyLine *move = run->property->move;
  Fact missed = {0};
  if (move->kind == LINE_STEP &&
      (prove_any(run, LINE_RESULT, state, &missed) || prove_any(run, LINE_ERROR, state, &missed)))
    return;
  Fact fact = pose(move, state);
  for (bool moved = false;; moved = true) {
    RunState after = *state;
    answer(run, &fact, &after);
    if (fact.verdict != VERDICT_ACCEPTED) {
      bool might_be_result = !moved && missed.line && missed.verdict == VERDICT_UNDECIDED;
      if (!moved || fact.verdict == VERDICT_UNDECIDED)
        record_no_progress(run, might_be_result ? &missed : &fact);
      return;
    }
    if (is_over(run)) return;
    VECTOR_PUSH(run->facts, fact);
    run->taken++;
    after.depth++;
    (move->kind == LINE_STEP ? after_small_step : after_big_step)(run, &after);
    if (run->flaw == FLAW_STUCK || move->judgment->first_answer_only) return;
  }
}

// Returns false if the statement lacks a constant that the form asks for.
static bool name_inputs(const PropertyLine *form, Term environment, const Term *terms,
                        RunState *state) {
  const Judgment *judgment = form->judgment;
  for (uint32_t input = 0; input < judgment->input_count; input++) {
    PropertyWord word = form->words[judgment->inputs[input]];
    bool is_environment = judgment->takes_environment && input == 0;
    Term term = is_environment ? environment : terms[input - judgment->takes_environment];
    if (word.constant && word.constant != term) return false;
    if (word.name) state->values[word.name] = term;
  }
  return true;
}

void run_statement(Run *run, const PropertyLine *form, Term environment, const Term *terms) {
  run->flaw = FLAW_NONE;
  run->taken = run->proved = run->undecided = run->spent = 0;
  run->cut_off = run->ended_in_error = false;
  run->facts.count = run->pending.count = 0;
  RunState state = {0};
  run->well_formed = name_inputs(form, environment, terms, &state)
                         ? prove_all(run, LINE_GIVEN, &state)
                         : VERDICT_REJECTED;
  if (run->well_formed != VERDICT_ACCEPTED) return;
  state = successor(run->property, &state);
  visit_later(run, &state);
  while (run->pending.count > 0 && run->flaw != FLAW_STUCK && !run->cut_off) {
    state = VECTOR_POP(run->pending);
    visit(run, &state);
  }
  table_free(&run->seen);
}

void run_free(Run *run) {
  free(run->facts.items);
  free(run->pending.items);
}
