// The tabled, depth-first search, as a machine with stacks of its own.
//
// A frame works on one goal until it has one more answer. Answers are chained through
// Step.next_answer, so a choice point is just the step that was used. Asking for an answer past the
// last known one runs the goal's rules again, which is cheap because their premises are tabled.
#include "checker/search/attempt.h"
#include "checker/search/evaluate.h"

// A goal's state is the depth of the frame that has it open, or one of these.
enum { CLOSED = 0, HELD = 1, FIRST_DEPTH = 2, EXHAUSTED = INT32_MAX, WORK_PER_UNIT = 4 };
// With this bit, the goal has failed for as long as the goal at that depth stays open.
#define LEANING 0x80000000u

typedef struct {
  Term term;
  StepId first_answer;
  uint32_t state;
} Goal;

typedef struct {
  const Rule *rule; // NULL until one is started.
  Term term;        // The goal, with the names that it was asked with.
  uint32_t goal, next_rule, premise;
  uint32_t values, proved, choices, loops, pairs, leaning; // Where its part of each stack starts.
  uint32_t top_variable;
  uint32_t leaned_on; // The outermost open goal that a failure here has met.
  bool committed, running, supports_failures;
} Frame;

// The premise's current answer is the step at `proved` on that stack.
typedef struct {
  uint32_t premise, top_variable, proved, loops, pairs;
} Choice;

typedef struct {
  Term collection;
  uint32_t pairs, next, choices; // Its elements run from `pairs` to the top of that stack.
} Loop;

struct Search {
  Proof *proof;
  VECTOR(Goal) goals;
  VECTOR(Frame) frames;
  VECTOR(StepId) proved;
  VECTOR(Choice) choices;
  VECTOR(Loop) loops;
  Terms values, pairs;
  VECTOR(uint32_t) leaning, held; // Goals; and for `held`, each with the state that it had.
  Term repeated_goal;             // The first at which a run came back to where it had been.
  uint64_t work_seen, work, checking_work;
  Budget allowed;
  Term stopped_goal;      // What a search that ran out was about to ask for,
  StepId stopped_answer;  // and after which answer. The goal is 0 if it was at a `for`.
  const Rule *only_rule;  // While search_attempt() runs: the outermost frame's rule,
  Attempt *attempt;       // and the furthest that it has got,
  const Attempt *earlier; // after this one.
};

// What the machine does next. RECEIVE and RETURN come with a step, or with 0 for no answer.
typedef enum { NEXT_RULE, PROCEED, RECEIVE, BACKTRACK, RETURN, STOP } Action;

Search *search_new(Proof *proof) {
  Search *search = memory_zeroed(1, sizeof *search);
  search->proof = proof;
  return search;
}

void search_free(Search *search) {
  if (!search) return;
  void *stacks[] = {search->goals.items,   search->frames.items, search->proved.items,
                    search->choices.items, search->loops.items,  search->values.items,
                    search->pairs.items,   search->held.items,   search->leaning.items};
  for (size_t i = 0; i < COUNT_OF(stacks); i++) free(stacks[i]);
  free(search);
}

const char *verdict_name(Verdict verdict) {
  return (const char *[]){"accepted", "rejected", "undecided"}[verdict];
}

Term search_goal(const Judgment *judgment, const Term *inputs) {
  return term_outermost(judgment->head, judgment->input_count, inputs);
}

static const Judgment *judgment_of(const Search *search, Term goal) {
  return search->proof->rules->declared[term_head(goal) - HEAD_FIRST_DECLARED].judgment;
}

// Goals that differ only in the names of bound variables share one entry, unless they have
// outputs, which should keep the names that came in.
static Term table_key(const Search *search, Term goal) {
  Term plain[TERM_MAX_ARITY];
  bool renamed = term_plain_children(goal, plain);
  return renamed && !judgment_of(search, goal)->output_count
             ? term_outermost(term_head(goal), term_arity(goal), plain)
             : goal;
}

// The note may be left from another search, so it counts only if the entry points back.
static uint32_t goal_index(Search *search, Term term) {
  term = table_key(search, term);
  uint32_t index = term_note(term);
  if (index < search->goals.count && search->goals.items[index].term == term) return index;
  term_set_note(term, (uint32_t)search->goals.count);
  VECTOR_PUSH(search->goals, (Goal){term, 0, CLOSED});
  return term_note(term);
}

static Goal *goal_of(Search *search, Term term) {
  uint32_t index = goal_index(search, term);
  return &search->goals.items[index];
}

static void push_frame(Search *search, Term term, uint32_t goal) {
  bool running = judgment_of(search, term)->runs ||
                 (search->frames.count && VECTOR_LAST(search->frames).running);
  VECTOR_PUSH(search->frames, (Frame){.term = term,
                                      .goal = goal,
                                      .values = (uint32_t)search->values.count,
                                      .proved = (uint32_t)search->proved.count,
                                      .choices = (uint32_t)search->choices.count,
                                      .loops = (uint32_t)search->loops.count,
                                      .pairs = (uint32_t)search->pairs.count,
                                      .leaning = (uint32_t)search->leaning.count,
                                      .leaned_on = EXHAUSTED,
                                      .running = running});
  VECTOR_RESERVE(search->values, RULES_MAX_METAVARIABLES);
}

static void clear_frame(Search *search, const Frame *frame) {
  search->values.count = frame->values;
  search->proved.count = frame->proved;
  search->choices.count = frame->choices;
  search->loops.count = frame->loops;
  search->pairs.count = frame->pairs;
}

static bool charge(Search *search) {
  uint64_t work = term_work - search->work_seen + WORK_PER_UNIT;
  search->work_seen = term_work;
  search->work += work;
  if (!search->frames.count || !VECTOR_LAST(search->frames).running) search->checking_work += work;
  return search->work / WORK_PER_UNIT <= search->allowed.total &&
         search->checking_work / WORK_PER_UNIT <= search->allowed.checking;
}

// A run that meets itself does not fail: it never ends. So no failure above it is ever final.
static void lean_on(Search *search, const Goal *goal) {
  Frame *frame = &VECTOR_LAST(search->frames);
  uint32_t depth = goal->state & ~LEANING;
  if (goal->state == depth && depth >= FIRST_DEPTH) {
    Frame *open = &search->frames.items[depth - FIRST_DEPTH];
    const Judgment *judgment = judgment_of(search, goal->term);
    open->supports_failures = true;
    if (judgment->runs || (open->running && judgment->output_count)) {
      if (!search->repeated_goal) search->repeated_goal = goal->term;
      depth = HELD;
    }
  }
  if (depth < frame->leaned_on) frame->leaned_on = depth;
}

static void forget_leaning(Search *search, size_t kept) {
  while (search->leaning.count > kept)
    search->goals.items[VECTOR_POP(search->leaning)].state = CLOSED;
}

// Gets the goal's answer after `previous`, from the table or by opening a frame.
static Action ask(Search *search, Term term, StepId previous, StepId *answer) {
  uint32_t index = goal_index(search, term);
  Goal *goal = &search->goals.items[index];
  if (!charge(search)) {
    search->stopped_goal = term;
    search->stopped_answer = previous;
    return STOP;
  }
  *answer = previous ? proof_step(search->proof, previous)->next_answer : goal->first_answer;
  if (*answer || goal->state == EXHAUSTED) return RECEIVE;
  if (goal->state == CLOSED) {
    goal->state = FIRST_DEPTH + (uint32_t)search->frames.count;
    push_frame(search, term, index);
    return NEXT_RULE;
  }
  lean_on(search, goal);
  return RECEIVE;
}

static bool is_attempted(const Search *search) {
  return search->only_rule && search->frames.count == 1;
}

// Most rules are ruled out by the head of one input, so that is tested in line.
static bool fits_conclusion(const Rule *rule, Term goal, Term *values) {
  const Judgment *judgment = rule->conclusion.judgment;
  for (uint32_t i = 0; i < judgment->input_count; i++) {
    const Expr *pattern = rule->conclusion.terms[judgment->inputs[i]];
    Term input = term_child(goal, i);
    if (pattern->kind == EXPR_DEFINE && !pattern->only_variables)
      values[pattern->index] = input;
    else if ((pattern->kind == EXPR_NODE && pattern->index != term_head(input)) ||
             !evaluate_match(pattern, input, values))
      return false;
  }
  return true;
}

static Action give_up(Search *search, StepId *answer) {
  Frame frame = VECTOR_POP(search->frames);
  *answer = 0;
  if (search->only_rule && !search->frames.count) return RETURN;
  Goal *goal = &search->goals.items[frame.goal];
  if (frame.leaned_on >= goal->state) {
    goal->state = EXHAUSTED;
    if (frame.supports_failures) forget_leaning(search, frame.leaning);
    return RETURN;
  }
  // What leaned on this goal now leans on what it does.
  goal->state = LEANING | frame.leaned_on;
  for (size_t i = frame.leaning; frame.supports_failures && i < search->leaning.count; i++) {
    Goal *dependent = &search->goals.items[search->leaning.items[i]];
    if (dependent->state > goal->state) dependent->state = goal->state;
    term_work++;
  }
  VECTOR_PUSH(search->leaning, frame.goal);
  if (search->frames.count) lean_on(search, goal);
  return RETURN;
}

static Action next_rule(Search *search, StepId *answer) {
  Frame *frame = &VECTOR_LAST(search->frames);
  Term goal = frame->term;
  const Judgment *judgment = judgment_of(search, goal);
  clear_frame(search, frame);
  while (!frame->committed && frame->next_rule < judgment->rules.count) {
    const Rule *rule = judgment->rules.items[frame->next_rule++];
    if (is_attempted(search) && rule != search->only_rule) continue;
    if (!fits_conclusion(rule, goal, search->values.items + frame->values)) continue;
    search->values.count += rule->metavariable_count;
    frame->rule = rule;
    frame->premise = 0;
    frame->top_variable = term_top_variable(goal);
    return PROCEED;
  }
  return evaluate_limit ? STOP : give_up(search, answer);
}

static const Premise *current_premise(const Frame *frame) {
  const Rule *rule = frame->rule;
  return frame->premise < rule->premise_count ? &rule->premises[frame->premise] : &rule->conclusion;
}

static void describe_frame(const Search *search, const Frame *frame, size_t proved_end,
                           Attempt *attempt) {
  attempt_free(attempt);
  attempt->goal = frame->term;
  attempt->rule = frame->rule;
  if (!frame->rule) return;
  attempt->premise = current_premise(frame);
  attempt->committed = frame->committed;
  for (uint32_t i = 0; i < frame->rule->metavariable_count; i++)
    VECTOR_PUSH(attempt->values,
                attempt->premise->bound >> i & 1 ? search->values.items[frame->values + i] : 0);
  for (size_t i = frame->proved; i < proved_end; i++)
    VECTOR_PUSH(attempt->proved, search->proved.items[i]);
  if (attempt->premise != &frame->rule->conclusion && attempt->premise->kind == PREMISE_JUDGMENT)
    attempt->subgoal = evaluate_goal(attempt->premise, attempt->values.items);
}

static void record_failure(Search *search) {
  const Frame *frame = &search->frames.items[0];
  Attempt *attempt = search->attempt;
  if (attempt->rule && (attempt->premise == &frame->rule->conclusion ||
                        attempt->premise - frame->rule->premises >= frame->premise))
    return;
  describe_frame(search, frame, search->proved.count, attempt);
  if (search->loops.count)
    attempt->element = (search->loops.items[0].next - search->loops.items[0].pairs) / 2 + 1;
  if (!attempt->subgoal) return;
  const Goal *subgoal = goal_of(search, attempt->subgoal);
  attempt->unwanted = subgoal->first_answer;
  attempt->circular = subgoal->state == HELD;
}

static Action backtrack(Search *search, StepId *answer) {
  Frame *frame = &VECTOR_LAST(search->frames);
  if (evaluate_limit) return STOP;
  if (is_attempted(search)) record_failure(search);
  if (search->choices.count == frame->choices) return NEXT_RULE;
  Choice choice = VECTOR_POP(search->choices);
  StepId previous = search->proved.items[choice.proved];
  frame->premise = choice.premise;
  frame->top_variable = choice.top_variable;
  search->proved.count = choice.proved;
  search->loops.count = choice.loops;
  search->pairs.count = choice.pairs;
  return ask(search, proof_step(search->proof, previous)->goal, previous, answer);
}

static Action receive(Search *search, StepId *answer) {
  if (!*answer) return BACKTRACK;
  Frame *frame = &VECTOR_LAST(search->frames);
  const Premise *premise = &frame->rule->premises[frame->premise];
  const Step *step = proof_step(search->proof, *answer);
  uint32_t top_variable = frame->top_variable;
  for (uint32_t i = 0; i < step->output_count; i++) {
    Term output = proof_output(search->proof, *answer, i);
    if (!evaluate_match(premise->terms[premise->judgment->outputs[i]], output,
                        search->values.items + frame->values))
      return ask(search, step->goal, *answer, answer);
    if (term_top_variable(output) > top_variable) top_variable = term_top_variable(output);
  }
  if (!premise->judgment->first_answer_only &&
      (step->next_answer || goal_of(search, step->goal)->state != EXHAUSTED))
    VECTOR_PUSH(search->choices,
                (Choice){frame->premise, frame->top_variable, (uint32_t)search->proved.count,
                         (uint32_t)search->loops.count, (uint32_t)search->pairs.count});
  VECTOR_PUSH(search->proved, *answer);
  frame->top_variable = top_variable;
  frame->premise++;
  return PROCEED;
}

static bool has_outputs(const Proof *proof, StepId step, const Term *outputs, uint32_t count) {
  for (uint32_t i = 0; i < count; i++)
    if (!term_equal(proof_output(proof, step, i), outputs[i])) return false;
  return true;
}

static Action conclude(Search *search, StepId *answer) {
  const Frame *frame = &VECTOR_LAST(search->frames);
  const Premise *conclusion = &frame->rule->conclusion;
  const Judgment *judgment = conclusion->judgment;
  Term outputs[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < judgment->output_count; i++) {
    const Expr *output = conclusion->terms[judgment->outputs[i]];
    if (!(outputs[i] = evaluate_term(output, search->values.items + frame->values)))
      return BACKTRACK;
  }
  if (is_attempted(search)) return NEXT_RULE;
  Proof *proof = search->proof;
  Goal *goal = &search->goals.items[frame->goal];
  StepId last = 0;
  for (StepId known = goal->first_answer; known; known = proof_step(proof, known)->next_answer) {
    term_work++;
    if (has_outputs(proof, last = known, outputs, judgment->output_count)) return BACKTRACK;
  }
  uint32_t premise_count = (uint32_t)search->proved.count - frame->proved;
  *answer = proof_add(proof, STEP_PROVED, frame->rule, frame->term, outputs,
                      premise_count ? search->proved.items + frame->proved : NULL, premise_count);
  *(last ? &proof->steps.items[last].next_answer : &goal->first_answer) = *answer;
  bool nothing_left = search->choices.count == frame->choices && frame->leaned_on == EXHAUSTED &&
                      (frame->committed || frame->next_rule == judgment->rules.count);
  goal->state = judgment->first_answer_only || nothing_left ? EXHAUSTED : CLOSED;
  if (frame->supports_failures) forget_leaning(search, frame->leaning);
  clear_frame(search, frame);
  search->frames.count--;
  return RETURN;
}

// Starts the innermost loop's next element, or leaves the loop. The frame is at its `for`.
static bool next_element(Search *search, Frame *frame, Term *values) {
  const Premise *start = &frame->rule->premises[frame->premise];
  const Premise *end = &frame->rule->premises[start->partner];
  Loop loop = VECTOR_LAST(search->loops);
  if (loop.next < search->pairs.count) {
    const Term *pair = search->pairs.items + loop.next;
    return (!start->terms[0] || evaluate_match(start->terms[0], pair[0], values)) &&
           evaluate_match(start->terms[1], pair[1], values);
  }
  frame->premise = start->partner;
  search->loops.count--;
  search->pairs.count = loop.pairs;
  if (!end->terms[0]) return true;
  Term collected = evaluate_collect(loop.collection, search->pairs.items + loop.pairs,
                                    (loop.next - loop.pairs) / 2);
  return evaluate_match(end->terms[1], collected, values);
}

static bool start_loop(Search *search, Frame *frame, const Premise *premise, Term *values) {
  Term collection = evaluate_term(premise->terms[2], values);
  if (!collection) return false;
  uint32_t pairs = (uint32_t)search->pairs.count;
  VECTOR_RESERVE(search->pairs, 1);
  VECTOR_PUSH(search->loops, (Loop){collection, pairs, pairs, (uint32_t)search->choices.count});
  evaluate_elements(collection, &search->pairs);
  const Attempt *earlier =
      is_attempted(search) && search->loops.count == 1 ? search->earlier : NULL;
  if (earlier && premise <= earlier->premise &&
      earlier->premise <= &frame->rule->premises[premise->partner] &&
      pairs + 2 * (size_t)earlier->element <= search->pairs.count)
    VECTOR_LAST(search->loops).next += 2 * earlier->element;
  return next_element(search, frame, values);
}

static bool finish_element(Search *search, Frame *frame, const Premise *premise, Term *values) {
  Loop *loop = &VECTOR_LAST(search->loops);
  if (premise->terms[0]) {
    Term collected = evaluate_term(premise->terms[0], values);
    if (!collected) return false;
    search->pairs.items[loop->next + 1] = collected;
  }
  loop->next += 2;
  search->choices.count = loop->choices;
  frame->premise = premise->partner;
  return next_element(search, frame, values);
}

static void commit(Search *search, Frame *frame) {
  frame->committed = true;
  search->choices.count = frame->choices;
  for (size_t i = frame->loops; i < search->loops.count; i++)
    search->loops.items[i].choices = frame->choices;
}

static Action proceed(Search *search, StepId *answer) {
  Frame *frame = &VECTOR_LAST(search->frames);
  Term *values = search->values.items + frame->values;
  for (const Rule *rule = frame->rule; frame->premise < rule->premise_count; frame->premise++) {
    const Premise *premise = &rule->premises[frame->premise];
    bool holds = true;
    switch (premise->kind) {
    case PREMISE_JUDGMENT: {
      Term goal = evaluate_goal(premise, values);
      return goal ? ask(search, goal, 0, answer) : BACKTRACK;
    }
    case PREMISE_COMMIT: commit(search, frame); break;
    case PREMISE_FRESH:
      values[premise->terms[0]->index] =
          evaluate_fresh(rule, premise, ++frame->top_variable, values);
      break;
    case PREMISE_FOR:
      if (!charge(search)) return STOP;
      holds = start_loop(search, frame, premise, values);
      break;
    case PREMISE_END: holds = finish_element(search, frame, premise, values); break;
    default: holds = evaluate_condition(premise, values);
    }
    if (!holds) return BACKTRACK;
  }
  return conclude(search, answer);
}

// A stopped search keeps its frames for the report, so they are dropped only when the next starts.
static void begin(Search *search, Budget budget) {
  if (search->frames.count) clear_frame(search, &search->frames.items[0]);
  search->frames.count = 0;
  search->allowed = budget;
  search->work = search->checking_work = 0;
  search->work_seen = term_work;
  search->stopped_goal = search->repeated_goal = 0;
  forget_leaning(search, 0);
  evaluate_limit = NULL;
}

static Outcome run(Search *search, Action action, StepId answer) {
  while (action != STOP && search->frames.count) switch (action) {
    case NEXT_RULE: action = next_rule(search, &answer); break;
    case PROCEED: action = proceed(search, &answer); break;
    case BACKTRACK: action = backtrack(search, &answer); break;
    default: action = receive(search, &answer);
    }
  Outcome outcome = {.spent = search->work / WORK_PER_UNIT, .limit = evaluate_limit};
  evaluate_limit = NULL;
  if (action != STOP) {
    outcome.step = answer;
    outcome.verdict = answer                  ? VERDICT_ACCEPTED
                      : search->repeated_goal ? VERDICT_UNDECIDED
                                              : VERDICT_REJECTED;
    if (!answer) outcome.repeated_goal = search->repeated_goal;
    return outcome;
  }
  for (size_t i = search->only_rule != NULL; i < search->frames.count; i++)
    search->goals.items[search->frames.items[i].goal].state = CLOSED;
  outcome.verdict = VERDICT_UNDECIDED;
  return outcome;
}

static Outcome answer_after(Search *search, Term goal, StepId previous, Budget budget) {
  begin(search, budget);
  StepId answer = 0;
  Action action = ask(search, goal, previous, &answer);
  return run(search, action, answer);
}

Outcome search_prove(Search *search, Term goal, Budget budget) {
  return answer_after(search, goal, 0, budget);
}

Outcome search_next_answer(Search *search, StepId previous, Budget budget) {
  return answer_after(search, proof_step(search->proof, previous)->goal, previous, budget);
}

Outcome search_resume(Search *search, Budget budget) {
  for (uint32_t i = 0; i < search->frames.count; i++)
    search->goals.items[search->frames.items[i].goal].state = FIRST_DEPTH + i;
  search->allowed = budget;
  Term goal = search->stopped_goal;
  search->stopped_goal = 0;
  StepId answer = 0;
  Action action = goal ? ask(search, goal, search->stopped_answer, &answer) : PROCEED;
  return run(search, action, answer);
}

bool search_attempt(Search *search, Term goal, const Rule *rule, const Attempt *earlier,
                    Budget *budget, Attempt *attempt) {
  begin(search, *budget);
  uint32_t index = goal_index(search, goal);
  if (search->goals.items[index].state != HELD) {
    VECTOR_PUSH(search->held, index);
    VECTOR_PUSH(search->held, search->goals.items[index].state);
    search->goals.items[index].state = HELD;
  }
  attempt_free(attempt);
  search->only_rule = rule;
  search->attempt = attempt;
  search->earlier = earlier;
  push_frame(search, goal, index);
  Outcome outcome = run(search, NEXT_RULE, 0);
  search->only_rule = NULL;
  search->attempt = NULL;
  search->earlier = NULL;
  uint64_t checked = search->checking_work / WORK_PER_UNIT;
  budget->total -= outcome.spent < budget->total ? outcome.spent : budget->total;
  budget->checking -= checked < budget->checking ? checked : budget->checking;
  return attempt->rule != NULL;
}

void search_forget_attempts(Search *search, size_t kept) {
  while (search->held.count > 2 * kept) {
    uint32_t state = VECTOR_POP(search->held);
    search->goals.items[VECTOR_POP(search->held)].state = state;
  }
}

size_t search_open_count(const Search *search) { return search->frames.count; }

Term search_open_goal(const Search *search, size_t index) {
  return search->frames.items[index].term;
}

void search_open_attempt(const Search *search, size_t index, Attempt *attempt) {
  const Frame *frame = &search->frames.items[index];
  bool innermost = index + 1 == search->frames.count;
  describe_frame(search, frame, innermost ? search->proved.count : frame[1].proved, attempt);
  evaluate_limit = NULL;
}

void attempt_free(Attempt *attempt) {
  free(attempt->values.items);
  free(attempt->proved.items);
  text_free(&attempt->others);
  *attempt = (Attempt){0};
}

void attempts_free(Attempts *attempts) {
  for (size_t i = 0; i < attempts->count; i++) attempt_free(&attempts->items[i]);
  free(attempts->items);
  *attempts = (Attempts){0};
}
