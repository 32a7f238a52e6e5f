// The readable text of steps, with each position cut short so that all of them stay visible.
#include "certs/conclusion.h"

#include "certs/store.h"

#include <string.h>

// A context is the same from step to step, and says least about each.
enum { POSITION_BYTES = 80, CONTEXT_BYTES = 40 };
enum { RECENT_BITS = 10, RECENT_BYTES = 168, PRINTED_BEFORE_KEEPING = 256 };

// Most steps repeat a context or a small term that a step just before them had.
typedef struct Printed {
  const Sort *sort;
  Term term;
  int level;
  size_t limit, length;
  char bytes[RECENT_BYTES];
} Printed;

// Returns NULL if the text is not to be kept.
static Printed *place_for(Conclusions *conclusions, Hole hole, Term term) {
  if (++conclusions->printed_count == PRINTED_BEFORE_KEEPING)
    conclusions->recent = memory_zeroed((size_t)1 << RECENT_BITS, sizeof(Printed));
  if (!conclusions->recent || hole.is_binder) return NULL;
  return &conclusions->recent[(uint32_t)(term * 0x9e3779b1U) >> (32 - RECENT_BITS)];
}

static void add_position(Conclusions *conclusions, Text *out, Hole hole, Term term,
                         const Sort *sort) {
  bool is_context =
      !hole.position && (sort->kind == SORT_MAP || sort == conclusions->rules->environment_sort);
  size_t limit = is_context ? CONTEXT_BYTES : POSITION_BYTES;
  Printed *kept = place_for(conclusions, hole, term);
  if (kept && kept->term == term && kept->sort == sort && kept->level == hole.level &&
      kept->limit == limit) {
    text_add_bytes(out, kept->bytes, kept->length);
    return;
  }
  Printer printer = {.rules = conclusions->rules, .names = conclusions->names, .limit = limit};
  Text *text = &conclusions->scratch;
  text_truncate(text, 0);
  print_hole(text, &printer, hole, term, sort);
  text_add_bytes(out, text_string(text), text->length);
  if (!kept || text->length > RECENT_BYTES) return;
  kept->sort = sort;
  kept->term = term;
  kept->level = hole.level;
  kept->limit = limit;
  kept->length = text->length;
  memcpy(kept->bytes, text_string(text), text->length);
}

void conclusions_add(Conclusions *conclusions, Text *out, const Judgment *judgment,
                     const Term *terms) {
  const char *template = judgment->template;
  for (Hole hole; (template = print_next_hole(out, template, &hole));)
    if (hole.position < judgment->arity)
      add_position(conclusions, out, hole, terms[hole.position], judgment->sorts[hole.position]);
}

void conclusions_free(Conclusions *conclusions) {
  free(conclusions->recent);
  text_free(&conclusions->scratch);
}

void store_step_text(Text *out, const Proof *proof, const struct Names *names, StepId step) {
  Conclusions conclusions = {.rules = proof->rules, .names = names};
  Term terms[TERM_MAX_ARITY];
  proof_terms(proof, step, terms);
  conclusions_add(&conclusions, out, proof_judgment(proof, step), terms);
  conclusions_free(&conclusions);
}
