// A rules file, read and sort-checked (docs/rule-language.md, docs/hints.md).
#ifndef WARRANT_RULES_H
#define WARRANT_RULES_H

#include "checker/source/source.h"
#include "checker/terms/table.h"
#include "checker/terms/term.h"

enum { RULES_MAX_METAVARIABLES = 64, RULES_ATOMIC_LEVEL = 100 };

// Every hint is kept with what it stands on. Its arguments are its words and strings.
typedef struct Hint {
  const char *name; // Without the '@'.
  const char **arguments;
  size_t argument_count;
  const Source *source;
  Span span;
  struct Hint *next;
} Hint;

typedef enum {
  SORT_DATA,
  SORT_INT,
  SORT_STRING,
  SORT_NAME,
  SORT_VARIABLE, // element: the sort it stands for
  SORT_BIND,     // key: the variable's sort; element: the body's
  SORT_LIST,     // element
  SORT_MAP       // key, element
} SortKind;

typedef struct Sort {
  SortKind kind;
  const char *name;
  const struct Sort *key, *element;
  const struct Sort *data; // For SORT_DATA: the sort first declared, of which this may be an alias.
  bool has_variables;      // Set on `data` when some Variable sort stands for it.
  const char *entry_template, *separator, *empty; // Each may be NULL.
  const char *first_stem;                         // NULL if it has no metavariable.
  const char *stems;                              // All of them, with commas between.
  Hint *hints;
} Sort;

typedef struct {
  const char *name;
  uint32_t head, arity;
  const Sort *sort, *arguments[TERM_MAX_ARITY];
  const char *argument_names[TERM_MAX_ARITY];
  const char *template, *unused_template, *same_template, *trims; // Each may be NULL.
  int level;
  Hint *hints;
} Constructor;

typedef enum {
  FUNCTION_ADD,
  FUNCTION_SUBTRACT,
  FUNCTION_MULTIPLY,
  FUNCTION_DIVIDE,
  FUNCTION_REMAINDER,
  FUNCTION_CONCAT,
  FUNCTION_SIZE,
  FUNCTION_REVERSE,
  FUNCTION_KEYS,
  FUNCTION_VALUES,
  FUNCTION_UNION,
  FUNCTION_RESTRICT,
  FUNCTION_WITHOUT,
  FUNCTION_FREE,
  FUNCTION_SUBST,
  FUNCTION_NEEDED,
  FUNCTION_INDEX, // a[b]
  FUNCTION_PUT,   // a[b := c], and each entry of {b := c}
  FUNCTION_CLOSE, // a. b
  FUNCTION_COUNT
} Function;

typedef enum {
  EXPR_ANY,      // _
  EXPR_DEFINE,   // The occurrence that binds metavariable `index`.
  EXPR_USE,      // Any other occurrence.
  EXPR_CONSTANT, // The term `index`: an integer, a string, [], {} or a bare constructor.
  EXPR_NODE,     // The head `index`, a constructor's or HEAD_CONS, with children.
  EXPR_CALL      // The Function `index`, with children.
} ExprKind;

// A term or a pattern in a rule.
typedef struct Expr {
  ExprKind kind;
  uint32_t index, child_count;
  bool only_variables; // An EXPR_DEFINE that matches nothing but a free variable.
  struct Expr **children;
  const Sort *sort;
  Span span;
} Expr;

typedef struct Judgment {
  const char *name;
  uint32_t head; // A goal is the term with this head and the inputs as its children.
  uint32_t arity, input_count, output_count;
  const Sort *sorts[TERM_MAX_ARITY];
  const char *position_names[TERM_MAX_ARITY];
  bool is_output[TERM_MAX_ARITY];
  uint32_t inputs[TERM_MAX_ARITY], outputs[TERM_MAX_ARITY]; // Their positions.
  const char *shape;                                        // "_ ⊢ _ wf", or NULL if only prefix.
  const char *template;                                     // Never NULL.
  bool is_claim, takes_environment, gives_environment;
  bool first_answer_only, runs;
  VECTOR(struct Rule *) rules; // In the order they are tried.
  Hint *hints;
} Judgment;

typedef enum {
  PREMISE_JUDGMENT,  // terms: one for each position
  PREMISE_MATCH,     // terms: pattern, term
  PREMISE_DIFFERENT, // terms: a, b
  PREMISE_UNLIKE,    // terms: term, pattern
  PREMISE_LESS,      // terms: a, b
  PREMISE_AT_MOST,   // terms: a, b
  PREMISE_IN,        // terms: a, b
  PREMISE_NOT_IN,    // terms: a, b
  PREMISE_FRESH,     // terms: the metavariable, then the Binds that may lend it a name
  PREMISE_FOR,       // terms: key pattern or NULL, value pattern, collection
  PREMISE_END,       // terms: none, or for `collect` the term and the pattern
  PREMISE_COMMIT     // The hint @commit.
} PremiseKind;

typedef struct {
  PremiseKind kind;
  const Judgment *judgment;
  Expr *terms[TERM_MAX_ARITY];
  uint32_t partner; // The index of a PREMISE_FOR's PREMISE_END, and the reverse.
  uint64_t bound;   // A bit for each metavariable that is bound before this premise.
  const char *text; // As written.
  Span span;
  Hint *hints;
} Premise;

typedef struct {
  const char *name; // Without a leading '_'.
  const Sort *sort;
} Metavariable;

typedef struct Rule {
  const char *name, *citation; // The citation is "" if there is none.
  uint32_t index;              // In Rules.rules.
  Premise conclusion, *premises;
  uint32_t premise_count, metavariable_count;
  Metavariable *metavariables;
  const Source *source;
  Span span;
  Hint *hints;
} Rule;

typedef struct {
  const char *name;
  int64_t version;
  const char *unsound; // The reason, or NULL.
  // For a user's file: one text that holds it and the user's files it extends. NULL if shipped.
  const char *own_text;
  VECTOR(Sort *) sorts;
  VECTOR(Constructor *) constructors;
  VECTOR(Judgment *) judgments;
  VECTOR(Rule *) rules;
  struct Declared {
    const Constructor *constructor;
    const Judgment *judgment;
  } * declared;                 // By head, less HEAD_FIRST_DECLARED; one of the two is set.
  const Sort *environment_sort; // NULL if there is no environment.
  Term first_environment;
  Hint *hints;                  // Those in the first column.
  VECTOR(const char *) lineage; // Its own name, then those of the files it extends.
  VECTOR(Source *) sources;
  Table meanings; // From a name to its declaration: see reader.h.
  Arena arena;
} Rules;

// Each loader returns NULL and adds a positioned message to `error` on failure. The caller frees
// the result with rules_free(). It holds terms, so load rules before taking a term_mark().
// Version 0 means the newest.
Rules *rules_load_shipped(const char *name, int64_t version, Text *error);
Rules *rules_load_file(const char *path, Text *error);
// Loads text, such as an `own_text`, that extends only shipped files.
Rules *rules_load_text(const char *name, const char *text, size_t length, Text *error);
void rules_free(Rules *rules);

// Each returns NULL if there is none.
const Constructor *rules_constructor(const Rules *rules, const char *name);
const Judgment *rules_judgment(const Rules *rules, const char *name);
const Rule *rules_rule(const Rules *rules, const char *name);
const Hint *rules_hint(const Hint *hints, const char *name);
const Constructor *rules_constructor_of(const Rules *rules, Term term);
const Judgment *rules_judgment_of(const Rules *rules, Term goal);

// The index of the rule's metavariable with this name, or -1.
int rules_metavariable(const Rule *rule, const char *name, size_t length);
// Reads `$m` or `${m}` in the message of a hint, and returns what follows it.
const char *rules_message_name(const char *dollar, const char **name, size_t *length);

// NULL for the three that have a syntax of their own.
const char *rules_function_name(Function function);
// Whether every value of `given` is one of `wanted`.
bool rules_sort_fits(const Sort *given, const Sort *wanted);
// Adds the sort as a rules file would write it.
void rules_describe_sort(Text *out, const Sort *sort);

#endif
