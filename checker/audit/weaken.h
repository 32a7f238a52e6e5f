// Writes the rules file of a mutant: the same rules, with one premise dropped.
#ifndef WARRANT_WEAKEN_H
#define WARRANT_WEAKEN_H

#include "checker/rules/rules.h"

typedef struct {
  const Rule *rule;
  uint32_t premise; // For a `for`, the whole block is dropped.
} Loss;

// Whether the premise is a condition of its own, unlike `fresh`, `end` or a `for` that cannot fail.
bool weaken_is_condition(const Premise *premise);
// Replaces the text with the mutant.
void weaken_rules(Text *out, const Rules *rules, Loss loss);

#endif
