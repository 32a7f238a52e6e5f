// The tabled search for derivations (docs/hints.md).
#ifndef WARRANT_SEARCH_H
#define WARRANT_SEARCH_H

#include "checker/search/proof.h"

typedef enum { VERDICT_ACCEPTED, VERDICT_REJECTED, VERDICT_UNDECIDED } Verdict;

// Units of work in all, and how many of them may be spent outside the judgments marked @runs.
typedef struct {
  uint64_t total, checking;
} Budget;

typedef struct {
  Verdict verdict;
  StepId step;        // The proof, if accepted.
  uint64_t spent;     // Units of work.
  const char *limit;  // If undecided at a stated limit and not the budget: which one.
  Term repeated_goal; // If undecided because a run came back to where it had been: that goal.
} Outcome;

typedef struct Search Search;

// The search adds its steps to the proof, which must outlive it. Its table lasts until it is
// freed. Only one search may be in use at a time, since goals keep their table entry in the term.
Search *search_new(Proof *proof);
void search_free(Search *search);

// `inputs` has a term for each input of the judgment.
Term search_goal(const Judgment *judgment, const Term *inputs);
Outcome search_prove(Search *search, Term goal, Budget budget);
// The answer to the same goal that comes after a proved step; rejected if there is none.
Outcome search_next_answer(Search *search, StepId previous, Budget budget);
// Goes on with a search that has just run out, under a larger budget that counts its work so far.
Outcome search_resume(Search *search, Budget budget);

// "accepted", "rejected" or "undecided".
const char *verdict_name(Verdict verdict);

#endif
