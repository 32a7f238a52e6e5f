// Says why a statement was not accepted, and keeps its partial derivation.
#ifndef WARRANT_EXPLAIN_H
#define WARRANT_EXPLAIN_H

#include "checker/search/checking.h"

// Each sets the claim's message and root, and the checking's blame. Call them straight after the
// search, with the budget that it had. For a goal that no source spells, pass a statement that has
// only a judgment and a span.
void explain_rejection(Checking *checking, const Statement *statement, Term goal, Budget budget,
                       Claim *claim);
void explain_undecided(Checking *checking, const Statement *statement, Term goal, Outcome outcome,
                       Claim *claim);

#endif
