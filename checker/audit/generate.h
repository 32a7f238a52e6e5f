// Generates a subtree of a given sort, from the grammar and from the patterns of the rules.
#ifndef WARRANT_GENERATE_H
#define WARRANT_GENERATE_H

#include "checker/audit/dice.h"
#include "checker/audit/tree.h"

// What to generate.
typedef struct {
  const Tree *program; // Measured. It lends its names, variables and subterms.
  const Node *site;    // The variables in scope at this node of the program can be used.
  CategoryId category;
  uint32_t fuel; // About how many nodes.
  uint32_t head; // If not 0, the constructor or judgment at the root.
  // If set, the result must hold this subtree.
  const Node *focus;
  // If set too, this descendant of the focus becomes a variable, which the result binds, and stands
  // outside the binder. That undoes a substitution.
  const Node *part;
  // Or, if this is set, the result must hold this subtree as well, and neither under a new binder.
  const Node *companion;
} Request;

// Start with {.grammar, .dice}.
typedef struct {
  const Grammar *grammar;
  Dice dice;
  Request request;
  Tree *out;
  uint32_t binder_count, focus_count, part_count;
  size_t first_new_variable;
  VECTOR(struct Hole) holes;
  VECTOR(struct InScope) scope;
} Generator;

// Appends the subtree. Returns false, and leaves `out` as it was, if this attempt came to nothing.
bool generate_subtree(Generator *generator, const Request *request, Tree *out);
// A random descendant of `root`, or itself, of the category and of at most that size; or NULL.
const Node *generate_pick(Generator *generator, const Node *root, CategoryId category,
                          uint32_t largest);
// The same for a node of the program, likelier one near `around`.
const Node *generate_pick_near(Generator *generator, const Tree *program, const Node *around,
                               CategoryId category, uint32_t largest);
void generate_free(Generator *generator);

#endif
