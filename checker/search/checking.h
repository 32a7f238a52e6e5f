// Checks a program's statements in order, and explains those that are not accepted.
#ifndef WARRANT_CHECKING_H
#define WARRANT_CHECKING_H

#include "checker/frontends/syntax.h"
#include "checker/render/print.h"
#include "checker/search/certificate.h"

typedef struct {
  Program *program;
  Certificate certificate;
  Search *search;
  Term environment; // As the statements so far have left it; 0 if the rules have none.
  Names names;
  uint64_t budget;          // For each statement; 0 for the default.
  bool verdicts_only;       // Skip messages, values and partial derivations.
  VECTOR(Verdict) verdicts; // Of the statements so far.
  bool reached_limit;       // Some statement stopped at a stated limit.
  Span blamed;              // Where the last statement that was not accepted went wrong,
  const Rule *blamed_rule;  // and in which rule; NULL if none applies.
} Checking;

// The program must outlive the checking, which must stay where it is until it is freed.
void checking_start(Checking *checking, Program *program, uint64_t budget);
// Checks the next statement and adds its claim, which stays valid until another claim is added.
// Returns NULL after the last statement.
const Claim *checking_next(Checking *checking);
void checking_free(Checking *checking);

// The goal that claims `terms` in the given environment.
Term checking_goal(const Judgment *judgment, Term environment, const Term *terms);
// The budget for claiming `terms`: the one given, or the default for their size.
Budget checking_budget(const Checking *checking, const Term *terms, size_t count);

#endif
