// The readable text of steps, as the view `steps` shows it.
#ifndef WARRANT_CONCLUSION_H
#define WARRANT_CONCLUSION_H

#include "checker/render/print.h"

// Start with {.rules, .names}.
typedef struct {
  const Rules *rules;
  const Names *names;
  struct Printed *recent; // NULL until enough has been printed to make it worth having.
  size_t printed_count;
  Text scratch;
} Conclusions;

// `terms` has one for each position of the judgment, and 0 for an output that is not known.
void conclusions_add(Conclusions *conclusions, Text *out, const Judgment *judgment,
                     const Term *terms);
void conclusions_free(Conclusions *conclusions);

#endif
