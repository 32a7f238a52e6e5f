// Asks the checker's search whether it accepts the claims of a stored program, ignoring their
// proofs. usage: recheck DB PROGRAM-ID. Exits 0 if it does, 1 if not, and 2 if it cannot read the
// program.
#include "certs/store.h"
#include "checker/search/checking.h"

#include <stdio.h>
#include <stdlib.h>

// Whether some answer to the claim's goal has the outputs that the claim's root states.
static bool accepts(Search *search, const Proof *proof, const Claim *claim, Term *environment) {
  const Budget budget = {100000000, 100000000};
  const Judgment *judgment = claim->judgment;
  Term stated[TERM_MAX_ARITY], found[TERM_MAX_ARITY];
  proof_terms(proof, claim->root, stated);
  Outcome outcome =
      search_prove(search, checking_goal(judgment, *environment, claim->terms), budget);
  if (judgment->gives_environment) *environment = stated[judgment->arity - 1];
  while (outcome.verdict == VERDICT_ACCEPTED) {
    proof_terms(proof, outcome.step, found);
    uint32_t same = 0;
    while (same < judgment->arity && term_equal(stated[same], found[same])) same++;
    if (same == judgment->arity) return true;
    outcome = search_next_answer(search, outcome.step, budget);
  }
  fprintf(stderr, "the claim at line %u is %s\n", claim->line, verdict_name(outcome.verdict));
  return false;
}

static bool accepts_all(StoredProgram *stored) {
  Certificate *certificate = &stored->certificate;
  Search *search = search_new(&certificate->proof);
  Term environment = stored->rules->first_environment;
  bool all = true;
  for (size_t i = 0; all && i < certificate->claims.count; i++)
    all = accepts(search, &certificate->proof, &certificate->claims.items[i], &environment);
  search_free(search);
  return all;
}

int main(int count, char **arguments) {
  if (count != 3) return 2;
  Text error = {0};
  Store *store = store_open(arguments[1], STORE_READ, &error);
  StoredProgram *stored = store ? store_read(store, strtoll(arguments[2], NULL, 10), &error) : NULL;
  int status = !stored ? 2 : !accepts_all(stored);
  if (!stored) fputs(text_string(&error), stderr);
  stored_program_free(stored);
  if (store) store_close(store);
  text_free(&error);
  return status;
}
