// Recovers the run of a program from its derivation, for any calculus.
//
// A step that rewrites has a subject: an input with the sort of its first result. Proofs lift
// whole runs through a context, so the whole term is nowhere in them. It is kept here as a zipper,
// which moves down to each premise's subject and puts the premise's result in its place.
#include "checker/show/trace.h"

#include <string.h>

enum { MOST_SEARCHED = 2000, MOST_CONTEXT = 24 };

typedef struct {
  Term parent;
  const Sort *sort; // The parent's.
  uint32_t child;
} Turn;

typedef struct {
  StepId step;
  bool running; // Else the step is a type check, whose reductions are no part of the run.
  uint32_t next_premise;
  size_t depth;     // Of the zipper before the step moved it.
  Term outer_focus; // If the subject was not in the focus: that focus, to go back to.
  const Sort *outer_sort;
  size_t outer_top;
} Visit;

typedef struct {
  const Outline *outline;
  const Proof *proof;
  VECTOR(Turn) path;
  size_t top; // Where the path of the current whole term starts.
  Term focus;
  const Sort *sort;
  size_t width;
  Trace trace;
} Tracing;

typedef struct {
  Term before, after;
  const Sort *sort;
} Subject;

static Subject subject_of(const Proof *proof, StepId step) {
  const Judgment *judgment = proof_judgment(proof, step);
  Term terms[TERM_MAX_ARITY];
  proof_terms(proof, step, terms);
  uint32_t out = 0;
  while (out < judgment->output_count && judgment->sorts[judgment->outputs[out]]->kind != SORT_DATA)
    out++;
  for (uint32_t in = 0; out < judgment->output_count && in < judgment->input_count; in++) {
    const Sort *sort = judgment->sorts[judgment->outputs[out]];
    if (sort->data == judgment->sorts[judgment->inputs[in]]->data)
      return (Subject){terms[judgment->inputs[in]], terms[judgment->outputs[out]], sort};
  }
  return (Subject){0};
}

static const Sort *child_sort(const Rules *rules, Term term, const Sort *sort, uint32_t child) {
  const Constructor *constructor = rules_constructor_of(rules, term);
  if (constructor) return constructor->arguments[child];
  if (term_head(term) == HEAD_CONS) return child ? sort : sort->element;
  return child == 1 ? sort->key : child == 2 ? sort->element : sort;
}

// Moves to the outermost, leftmost occurrence that is under no binder.
static bool move_down(Tracing *tracing, Term wanted) {
  struct {
    Term term;
    const Sort *sort;
    uint32_t from, child;
  } *queue = memory_resize(NULL, MOST_SEARCHED + TERM_MAX_ARITY, sizeof *queue);
  queue[0].term = tracing->focus;
  queue[0].sort = tracing->sort;
  uint32_t at = 0, count = 1;
  for (; at < count && !term_equal(queue[at].term, wanted); at++) {
    Term term = queue[at].term;
    if (term_head(term) == HEAD_BIND || count >= MOST_SEARCHED) continue;
    for (uint32_t i = 0; i < term_arity(term); i++, count++) {
      queue[count].term = term_child(term, i);
      queue[count].sort = child_sort(tracing->proof->rules, term, queue[at].sort, i);
      queue[count].from = at;
      queue[count].child = i;
    }
  }
  bool found = at < count;
  if (found) {
    size_t length = 0;
    for (uint32_t up = at; up; up = queue[up].from) length++;
    VECTOR_RESERVE(tracing->path, length);
    size_t place = tracing->path.count += length;
    for (uint32_t up = at; up; up = queue[up].from)
      tracing->path.items[--place] =
          (Turn){queue[queue[up].from].term, queue[queue[up].from].sort, queue[up].child};
    tracing->focus = wanted;
    tracing->sort = queue[at].sort;
  }
  free(queue);
  return found;
}

static Term plug(Turn turn, Term term) {
  Term children[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < term_arity(turn.parent); i++)
    children[i] = i == turn.child ? term : term_child(turn.parent, i);
  return term_make(term_head(turn.parent), term_arity(turn.parent), children);
}

// Takes in as much of the context as leaves the redex in view.
static void add_marked_term(Text *out, const Tracing *tracing) {
  Printer printer = outline_printer(tracing->outline, tracing->width);
  Term term = print_marked(tracing->focus);
  const Sort *sort = tracing->sort;
  Text wider = {0};
  print_term(out, &printer, term, sort);
  size_t at = tracing->path.count;
  for (; at > tracing->top && (!tracing->width || tracing->path.count - at < MOST_CONTEXT); at--) {
    term = plug(tracing->path.items[at - 1], term);
    text_truncate(&wider, 0);
    print_term(&wider, &printer, term, tracing->path.items[at - 1].sort);
    const char *open = strstr(text_string(&wider), PRINT_MARK_OPEN);
    if (!open || (tracing->width &&
                  text_width(wider.bytes, (size_t)(open - wider.bytes)) > tracing->width / 2))
      break;
    text_truncate(out, 0);
    text_add(out, wider.bytes);
  }
  if (at > tracing->top) {
    text_truncate(&wider, 0);
    text_format(&wider, "… %s …", text_string(out));
    text_truncate(out, 0);
    text_add(out, wider.bytes);
  }
  text_free(&wider);
}

static void add_line(Tracing *tracing, StepId step, bool in_context) {
  Text text = {0};
  if (in_context)
    add_marked_term(&text, tracing);
  else
    outline_conclusion(&text, tracing->outline, step, tracing->width);
  VECTOR_PUSH(tracing->trace.lines, (TraceLine){step, text_take(&text)});
}

static Visit enter(Tracing *tracing, StepId step, bool running) {
  Visit visit = {step, running || proof_judgment(tracing->proof, step)->runs,
                 .depth = tracing->path.count};
  Subject subject = subject_of(tracing->proof, step);
  if (!subject.before || (tracing->focus && move_down(tracing, subject.before))) return visit;
  visit.outer_focus = tracing->focus ? tracing->focus : subject.before;
  visit.outer_sort = tracing->focus ? tracing->sort : subject.sort;
  visit.outer_top = tracing->top;
  tracing->top = tracing->path.count;
  tracing->focus = subject.before;
  tracing->sort = subject.sort;
  return visit;
}

static void leave(Tracing *tracing, Visit visit) {
  const Proof *proof = tracing->proof;
  Subject subject = subject_of(proof, visit.step);
  bool innermost = true;
  for (uint32_t i = 0; i < proof_step(proof, visit.step)->premise_count; i++)
    innermost &= !tracing->outline->reduces[proof_premise(proof, visit.step, i)];
  if (outline_is_reduction(proof, visit.step) && (innermost || !subject.before))
    add_line(tracing, visit.step, subject.before);
  if (subject.after) tracing->focus = subject.after;
  while (tracing->path.items && tracing->path.count > visit.depth) {
    Turn turn = VECTOR_POP(tracing->path);
    tracing->focus = plug(turn, tracing->focus);
    tracing->sort = turn.sort;
  }
  if (!visit.outer_focus) return;
  tracing->focus = visit.outer_focus;
  tracing->sort = visit.outer_sort;
  tracing->top = visit.outer_top;
}

Trace trace_of(const Outline *outline, StepId root, size_t width) {
  const Proof *proof = outline->proof;
  Tracing tracing = {.outline = outline, .proof = proof, .width = width};
  uint64_t longest = outline->options.trace_length;
  VECTOR(Visit) visits = {0};
  // Rules that mark no judgment @runs may still have claims that compute a result.
  bool running = root && (outline_is_reduction(proof, root) ||
                          (!outline->runs[root] && subject_of(proof, root).after));
  if (root && outline->reduces[root]) VECTOR_PUSH(visits, enter(&tracing, root, running));
  while (visits.count && (!longest || tracing.trace.lines.count <= longest)) {
    Visit *visit = &VECTOR_LAST(visits);
    if (visit->next_premise == proof_step(proof, visit->step)->premise_count) {
      leave(&tracing, VECTOR_POP(visits));
      continue;
    }
    StepId premise = proof_premise(proof, visit->step, visit->next_premise++);
    if (outline->reduces[premise] && (visit->running || outline->runs[premise]))
      VECTOR_PUSH(visits, enter(&tracing, premise, visit->running));
  }
  tracing.trace.cut_short = longest && tracing.trace.lines.count > longest;
  if (tracing.trace.cut_short) free(VECTOR_POP(tracing.trace.lines).text);
  free(visits.items);
  free(tracing.path.items);
  return tracing.trace;
}

void trace_free(Trace *trace) {
  for (size_t i = 0; i < trace->lines.count; i++) free(trace->lines.items[i].text);
  free(trace->lines.items);
}
