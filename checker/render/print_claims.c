// Prints judgments, steps, statements and values, and keeps the names that statements give.
#include "checker/render/print.h"

#include <string.h>

enum { MOST_PRIMES = 255, VALUE_BYTES = 1 << 20 };

static Term claim_term_named(const Claim *claim, const char *name) {
  const Judgment *judgment = claim->judgment;
  for (uint32_t i = judgment->takes_environment; i < judgment->input_count; i++)
    if (!strcmp(judgment->position_names[judgment->inputs[i]], name))
      return claim->terms[i - judgment->takes_environment];
  return 0;
}

// A name that is given again gets a prime, kept above the symbol.
void names_add_claim(Names *names, const Claim *claim) {
  const Hint *hint = rules_hint(claim->judgment->hints, "names");
  if (!hint || claim->verdict != VERDICT_ACCEPTED) return;
  Term name = claim_term_named(claim, hint->arguments[0]);
  Term term = claim_term_named(claim, hint->arguments[1]);
  if (term_head(name) != HEAD_STRING || !term_string_value(name) || !term) return;
  uint32_t primes = table_get(&names->taken, name);
  if (primes > MOST_PRIMES || table_get(&names->name_of_term, term_representative(term))) return;
  table_put(&names->taken, name, primes + 1);
  bool is_literal = term_arity(term) == 1 && !term_arity(term_child(term, 0));
  bool wraps_literal = term_arity(term) == 1 && term_arity(term_child(term, 0)) == 1 &&
                       term_head(term_child(term, 0)) != HEAD_BIND &&
                       !term_arity(term_child(term_child(term, 0), 0));
  // After `let n = 1`, not every 1 is n.
  if (!is_literal && !wraps_literal)
    table_put(&names->name_of_term, term_representative(term),
              primes * (SYMBOL_MAX_COUNT + 1u) + term_string_value(name));
}

void names_add_all(Names *names, const Certificate *certificate) {
  for (size_t i = 0; i < certificate->claims.count; i++)
    names_add_claim(names, &certificate->claims.items[i]);
}

void names_free(Names *names) {
  table_free(&names->name_of_term);
  table_free(&names->taken);
}

void print_judgment(Text *out, const Printer *printer, const Judgment *judgment,
                    const Term *terms) {
  print_template(out, printer, judgment->template, terms, judgment->sorts, judgment->arity);
}

void print_goal(Text *out, const Printer *printer, Term goal) {
  const Judgment *judgment = rules_judgment_of(printer->rules, goal);
  Term terms[TERM_MAX_ARITY] = {0};
  for (uint32_t i = 0; i < judgment->input_count; i++)
    terms[judgment->inputs[i]] = term_child(goal, i);
  print_judgment(out, printer, judgment, terms);
}

void print_step(Text *out, const Printer *printer, const Proof *proof, StepId step) {
  Term terms[TERM_MAX_ARITY];
  proof_terms(proof, step, terms);
  print_judgment(out, printer, proof_judgment(proof, step), terms);
}

void print_statement(Text *out, const Printer *printer, const Judgment *judgment,
                     const Term *terms) {
  const Hint *source = printer->term_syntax ? NULL : rules_hint(judgment->hints, "source");
  const uint32_t *positions = judgment->inputs + judgment->takes_environment;
  if (source) {
    Term all[TERM_MAX_ARITY] = {0};
    for (uint32_t i = 0; i < claim_term_count(judgment); i++) all[positions[i]] = terms[i];
    print_template(out, printer, source->arguments[0], all, judgment->sorts, judgment->arity);
    return;
  }
  Printer plain = *printer;
  plain.term_syntax = true;
  text_add(out, judgment->name);
  for (uint32_t i = 0; i < claim_term_count(judgment); i++) {
    text_add(out, i ? ", " : " ");
    print_term(out, &plain, terms[i], judgment->sorts[positions[i]]);
  }
  text_add(out, ";");
}

bool print_value(Text *out, const Proof *proof, StepId root) {
  const Judgment *judgment = proof_judgment(proof, root);
  Printer printer = {.rules = proof->rules, .limit = VALUE_BYTES};
  uint32_t count = judgment->output_count - judgment->gives_environment;
  for (uint32_t i = 0; i < count; i++) {
    if (i) text_add(out, ", ");
    print_term(out, &printer, proof_output(proof, root, i), judgment->sorts[judgment->outputs[i]]);
  }
  return count > 0;
}
