// Makes a new candidate program from one that is known.
#ifndef WARRANT_VARY_H
#define WARRANT_VARY_H

#include "checker/audit/generate.h"

// Start with {.generator = {.grammar, .dice}}.
typedef struct {
  Generator generator;
  const Tree *program, *donor;
  const Node *site; // What `replacement` is to replace.
  Tree replacement, borrowed, drafts[2];
} Varier;

// Both trees are measured programs; the donor lends subtrees. Returns a program as a term, or 0 if
// this attempt came to nothing.
Term vary_program(Varier *varier, const Tree *program, const Tree *donor);
// The same for a program that is made from nothing but the grammar.
Term vary_invent(Varier *varier);
void vary_free(Varier *varier);

#endif
