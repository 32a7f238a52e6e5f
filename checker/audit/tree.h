// Programs as arrays of nodes in preorder, which are easy to cut and splice.
// A program is a list of statements. Unlike terms, trees outlive a term_release().
#ifndef WARRANT_TREE_H
#define WARRANT_TREE_H

#include "checker/audit/grammar.h"
#include "checker/audit/statement.h"

enum { TREE_MAX_NODES = 4000, TREE_NO_REPAIR = 0 };

// A list is a HEAD_NIL and a map a HEAD_EMPTY, with a child for each element. A HEAD_ENTRY has a
// key and a value. A HEAD_BOUND refers to the nearest HEAD_BIND with its `binder`, so a subtree can
// move without renumbering. In a tree made from a term, that is the number of binders outside.
typedef struct {
  uint32_t head, count;          // `count` children follow.
  uint32_t size, parent, hash;   // Set by tree_measure().
  CategoryId category, variable; // `variable` is the category of a variable or a binder's variable.
  uint32_t binder;
  Symbol name;
  int64_t value; // An integer, a Symbol, a free variable's number or a de Bruijn index.
} Node;

typedef VECTOR(Node) Tree;

// Appends the term's nodes. Returns false, leaving some of them, if there would be too many.
bool tree_add_term(Tree *tree, const Grammar *grammar, Term term, CategoryId category);
// The same for a whole program, in place of what the tree held, and measured.
bool tree_from_program(Tree *tree, const Grammar *grammar, Term program);
// Appends a subtree of another, measured, tree.
void tree_add(Tree *tree, const Node *root);
// Appends the subtree `root` with `replacement` in the place of its descendant `old`, and with
// `everywhere` also of each descendant that equals it.
void tree_add_replacing(Tree *tree, const Node *root, const Node *old, const Tree *replacement,
                        bool everywhere);
// Appends a list or map without one of its children.
void tree_add_without(Tree *tree, const Node *collection, const Node *child);
void tree_measure(Tree *tree);
// The caller frees the items of the result.
Tree tree_copy(const Tree *tree);
// The same for equal programs, in any process.
uint64_t tree_fingerprint(const Tree *tree);

// A variable that has lost its binder takes another one, which `salt` picks, unless that is
// TREE_NO_REPAIR. Returns 0 if there is none, or if a map has a key that cannot be one.
Term tree_to_term(const Node *root, const Grammar *grammar, uint32_t salt);

static inline bool tree_is_collection(const Node *node) {
  return node->head == HEAD_NIL || node->head == HEAD_EMPTY;
}

static inline const Node *tree_child(const Node *node, uint32_t position) {
  for (node++; position > 0; position--) node += node->size;
  return node;
}

#endif
