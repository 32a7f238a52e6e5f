// The terms, patterns and side conditions of rules, given values for their metavariables.
#ifndef WARRANT_EVALUATE_H
#define WARRANT_EVALUATE_H

#include "checker/rules/rules.h"

enum { EVALUATE_MAX_STRING_BYTES = 1 << 20 };

// Names the stated limit that an evaluation ran into, until the caller clears it. The evaluation
// itself has no value.
extern const char *evaluate_limit;

// Returns 0 if the term has no value.
Term evaluate_term(const Expr *expr, const Term *values);
// Binds metavariables as it goes, even if it then fails.
bool evaluate_match(const Expr *pattern, Term term, Term *values);
// For the premises from PREMISE_MATCH to PREMISE_NOT_IN.
bool evaluate_condition(const Premise *premise, Term *values);
// The goal of a PREMISE_JUDGMENT, or 0 if an input has no value.
Term evaluate_goal(const Premise *premise, const Term *values);
// The variable of a PREMISE_FRESH, given its number.
Term evaluate_fresh(const Rule *rule, const Premise *premise, uint32_t number, const Term *values);
// Appends key, value, key, value... of a map, or index, element... of a list.
void evaluate_elements(Term collection, Terms *pairs);
// Rebuilds a map or list like `collection` from such pairs.
Term evaluate_collect(Term collection, const Term *pairs, size_t count);

#endif
