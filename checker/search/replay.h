// Recovers the values that a step gave to its rule's metavariables.
#ifndef WARRANT_REPLAY_H
#define WARRANT_REPLAY_H

#include "checker/search/proof.h"

// Fills in a value for each metavariable of the step's rule: 0 for one that an unproved step never
// bound, and for one inside a `for`, its last value. Returns the premise where an unproved step
// stopped, or NULL if it got through them all. The step must have a rule.
const Premise *replay_step(const Proof *proof, StepId step, Term values[RULES_MAX_METAVARIABLES]);

// The same, calling `visit` with the values so far before it takes each step that is cited.
typedef void (*ReplayVisit)(void *context, const Premise *premise, StepId cited,
                            const Term *values);
const Premise *replay_each(const Proof *proof, StepId step, Term values[RULES_MAX_METAVARIABLES],
                           ReplayVisit visit, void *context);

#endif
