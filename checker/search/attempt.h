// A rule that was tried on a goal and did not get through, as the search reports it.
#ifndef WARRANT_ATTEMPT_H
#define WARRANT_ATTEMPT_H

#include "checker/search/search.h"

typedef struct {
  Term goal;
  const Rule *rule;       // NULL if no rule's conclusion fits the goal.
  const Premise *premise; // Where it stopped; the conclusion if an output had no value.
  Term subgoal;           // The goal of that premise, if it is a judgment.
  StepId unwanted;        // An answer to the subgoal that did not match, if it had one.
  bool circular;          // The subgoal was already being tried.
  bool committed;
  uint32_t element;      // If it stopped inside a `for`: at which element of the outermost, from 1.
  Terms values;          // Of the rule's metavariables.
  VECTOR(StepId) proved; // The premises before it.
  Text others;           // For whoever blames this attempt: the other rules that were tried.
} Attempt;

typedef VECTOR(Attempt) Attempts;

void attempt_free(Attempt *attempt);
void attempts_free(Attempts *attempts);

// Tries one rule on a goal that has failed, and fills in how far it gets at best. If `earlier` is
// an attempt of it that stopped inside a `for`, that goes on after the element where it stopped.
// Returns false if the rule does not fail at a premise, or the budget, which it uses up, runs out.
// The goal then counts as open, as it did when the goals below it were first tried.
bool search_attempt(Search *search, Term goal, const Rule *rule, const Attempt *earlier,
                    Budget *budget, Attempt *attempt);
// Closes the goals that were attempted, but for the first `kept`.
void search_forget_attempts(Search *search, size_t kept);

// The goals that were open when the last search was stopped undecided, outermost first.
size_t search_open_count(const Search *search);
Term search_open_goal(const Search *search, size_t index);
void search_open_attempt(const Search *search, size_t index, Attempt *attempt);

#endif
