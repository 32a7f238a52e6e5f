// What random programs are made of: the sorts, constructors and patterns of the rules, and how
// often the seeds use each.
#ifndef WARRANT_GRAMMAR_H
#define WARRANT_GRAMMAR_H

#include "checker/audit/property.h"
#include "checker/terms/table.h"

// A category is a sort with its aliases merged, but for those of Int, String and Name, which tell
// labels from class names. Programs, statements and the entries of a map have categories too.
typedef uint16_t CategoryId;
enum { CATEGORY_NONE, CATEGORY_PROGRAM, CATEGORY_STATEMENT, CATEGORY_FIRST_SORT };

// An input of a rule's conclusion.
typedef struct {
  const Rule *rule;
  const Expr *pattern;
} Template;

// Choosing from a list with repeats gives each item its weight.
typedef VECTOR(uint32_t) Heads;

typedef struct {
  const Sort *sort;
  SortKind kind;
  bool is_entry;
  CategoryId key, element; // As in Sort. But a map has entries as elements, and they have the keys.
  Heads constructors, leaves;
  uint32_t smallest, smallest_size; // The constructor of the smallest term, if there is one.
  VECTOR(Template) templates;
  VECTOR(int64_t) atoms; // Integers, or Symbols.
} Category;

typedef struct {
  const Property *property;
  const Rules *rules;
  VECTOR(Category) categories;
  struct HeadInfo {
    CategoryId arguments[TERM_MAX_ARITY];
    Heads seen_at[TERM_MAX_ARITY]; // What the seeds have there; HEAD_BOUND for any variable.
    uint32_t arity, uses, weight;
  } * heads;
  Heads declarations; // The judgments that add to the environment.
  Table category_of_sort;
} Grammar;

void grammar_start(Grammar *grammar, const Property *property);
// Counts one node of a seed.
void grammar_observe(Grammar *grammar, uint32_t parent_head, uint32_t position, uint32_t head);
void grammar_observe_atom(Grammar *grammar, CategoryId id, int64_t atom);
// Sets the weights. With `seen_only`, a constructor that no seed has is never generated.
void grammar_finish(Grammar *grammar, bool seen_only);
void grammar_free(Grammar *grammar);

// The category of a child of a node with this head and category.
CategoryId grammar_child(const Grammar *grammar, uint32_t head, CategoryId category,
                         uint32_t position);

// Whether a variable of the first category can stand where the second is wanted.
static inline bool grammar_variable_fits(const Grammar *grammar, CategoryId variable,
                                         CategoryId wanted) {
  return variable == wanted || grammar->categories.items[variable].element == wanted;
}

#endif
