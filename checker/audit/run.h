// Runs one statement, and proves progress and preservation at every step.
#ifndef WARRANT_RUN_H
#define WARRANT_RUN_H

#include "checker/audit/property.h"
#include "checker/search/search.h"

// From the least grave to the most.
typedef enum { FLAW_NONE, FLAW_UNPRESERVED, FLAW_STUCK } Flaw;

// A line of the property, tried on one state.
typedef struct {
  const PropertyLine *line;
  Term goal;
  Term wanted[TERM_MAX_ARITY]; // By position; 0 for an output that could be anything.
  Verdict verdict;
  StepId step;    // The proof; if not accepted, 0 or a proof with other outputs than those wanted.
  uint64_t depth; // How many steps lead to the state.
} Fact;

typedef struct {
  Budget given, step; // For each @given, and for each other line.
  uint64_t steps;     // The run is cut off after so many steps,
  uint64_t work;      // or so many units of work in all.
} RunLimits;

typedef struct {
  Term values[PROPERTY_MAX_NAMES];
  uint64_t depth;
} RunState;

// Start with {.property, .proof, .search, .limits}. Each run reuses the memory of the one before.
typedef struct {
  const Property *property;
  const Proof *proof;
  Search *search;
  RunLimits limits;
  // What the last run found.
  Verdict well_formed;
  Flaw flaw;
  uint64_t taken, proved, undecided; // Steps.
  bool cut_off, ended_in_error;
  uint64_t spent;
  VECTOR(Fact) facts; // All that was proved, and what was needed and not proved.
  VECTOR(RunState) pending;
  Table seen;
} Run;

// `terms` are the statement's inputs, without the environment. After a step that loses the
// property, the run goes on without it, to see whether the program gets stuck.
void run_statement(Run *run, const PropertyLine *form, Term environment, const Term *terms);
void run_free(Run *run);

#endif
