// Follows a derivation through the source: which occurrence each goal is about.
#ifndef WARRANT_PLACE_H
#define WARRANT_PLACE_H

#include "checker/frontends/syntax.h"

typedef struct {
  const Syntax *inputs[TERM_MAX_ARITY]; // Of the goal; NULL for one that the rules computed.
  const Syntax *focus;                  // What to point at; NULL for the whole statement.
} Place;

Place place_of_statement(const Statement *statement);
// The place of a premise of a rule that is applied at `outer`, given the metavariables' values.
Place place_of_premise(const Program *program, const Statement *statement, const Place *outer,
                       const Rule *rule, const Premise *premise, const Term *values);
Span place_span(const Place *place, const Statement *statement);

#endif
