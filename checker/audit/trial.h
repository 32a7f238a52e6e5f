// Audits one generated program after another, and measures what each adds to the coverage.
#ifndef WARRANT_TRIAL_H
#define WARRANT_TRIAL_H

#include "checker/audit/run.h"
#include "checker/audit/statement.h"

// Rules by their index. Past its size, several share a place.
enum { RULE_SET_SIZE = 256 };
typedef struct {
  uint64_t words[RULE_SET_SIZE / 64];
} RuleSet;

static inline bool rule_set_has(const RuleSet *set, uint32_t rule) {
  return set->words[rule / 64] >> rule % 64 & 1;
}

// What is known of a step and the derivation above it.
typedef struct {
  uint32_t signature;
  RuleSet rules;
} Covered;

typedef struct {
  const Property *property;
  uint64_t budget;          // For each goal; 0 for one that suits the program's size.
  uint64_t steps;           // For each run.
  const Property *baseline; // See baseline.h; may be NULL.
} TrialSetting;

// Its programs share one table of goals, so what they have in common is proved once.
typedef struct {
  TrialSetting setting;
  Proof proof;
  Run run; // What the last program did.
  Term mark;
  Table tried;
  VECTOR(StepId) declarations, unvisited;
  VECTOR(uint32_t) place_of_step; // In `covered`, plus 1; 0 until the step is visited.
  VECTOR(Covered) covered;
  const Table *old_features; // If set, these are not new.
  Table features;
  bool *reached; // By rule.
  // Of the last program that was covered.
  bool is_novel;
  RuleSet rules, checking_rules; // All that it used, and those that made it well-formed.
} Trial;

// Only one trial may be open at a time, and it must stay where it is until it is closed. Closing
// it releases every term made since it was opened.
void trial_open(Trial *trial, const TrialSetting *setting);
void trial_close(Trial *trial);
// Releases those terms too, and lets another trial be open until this one resumes.
void trial_pause(Trial *trial);
void trial_resume(Trial *trial);
// Whether the terms have outgrown the processor's cache.
bool trial_is_full(const Trial *trial);
// Pauses and resumes, if the trial is full.
void trial_tidy(Trial *trial);

// Whether trial_run() was given this program since the terms were last released.
bool trial_has_tried(const Trial *trial, Term program);
// Checks the declarations of a program of about `size` nodes, and audits its last statement.
// Returns whether it is well-formed.
bool trial_run(Trial *trial, Term program, size_t size);
// Returns the environment after the statement, or 0 if that is no accepted declaration.
Term trial_declare(Trial *trial, Term statement, Term environment, size_t size);
// After a well-formed program's run: adds its derivations to `reached` and `features`, and
// describes it.
void trial_cover(Trial *trial);

#endif
