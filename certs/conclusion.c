// The readable text of steps, with each position cut short so that all of them stay visible.
#include "certs/conclusion.h"

#include "certs/store.h"

enum { POSITION_BYTES = 80 };

void conclusions_add(Conclusions *conclusions, Text *out, const Judgment *judgment,
                     const Term *terms) {
  Printer printer = {
      .rules = conclusions->rules, .names = conclusions->names, .limit = POSITION_BYTES};
  print_judgment(out, &printer, judgment, terms);
}

void conclusions_free(Conclusions *conclusions) { *conclusions = (Conclusions){0}; }

void store_step_text(Text *out, const Proof *proof, const struct Names *names, StepId step) {
  Conclusions conclusions = {.rules = proof->rules, .names = names};
  Term terms[TERM_MAX_ARITY];
  proof_terms(proof, step, terms);
  conclusions_add(&conclusions, out, proof_judgment(proof, step), terms);
  conclusions_free(&conclusions);
}
