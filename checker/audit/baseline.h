// Compares a variant with the rules that it changes, its baseline.
//
// A variant's own flaws are nearly always in the programs that only the variant accepts.
#ifndef WARRANT_BASELINE_H
#define WARRANT_BASELINE_H

#include "checker/audit/tree.h"
#include "checker/audit/trial.h"

// Loads the shipped calculus of which the rules are a variant: one that they extend or copy without
// adding syntax or a property, and that is not marked unsound. Returns NULL if there is none.
// Otherwise the caller frees the result, and `baseline` before it.
Rules *baseline_load(const Property *property, Property *baseline);

// Whether the baseline lacks this rule of the variant, or words it otherwise.
bool baseline_lacks(const Property *baseline, const Rule *rule);

// These two open a trial of their own, for the setting's baseline.

// Sets a flag for each program: whether the baseline rejects it.
void baseline_rejects(const TrialSetting *setting, const Grammar *grammar, const Tree *programs,
                      size_t count, bool *rejected);
// Whether the program is a counterexample to the baseline. False if there is no baseline.
bool baseline_shares_flaw(const TrialSetting *setting, const Grammar *grammar, const Tree *program);

#endif
