// What a front end produces: statements, whose terms remember where in the source they stand.
//
// Hash-consing merges equal terms, so positions live in this parallel tree of occurrences.
#ifndef WARRANT_SYNTAX_H
#define WARRANT_SYNTAX_H

#include "checker/rules/rules.h"

// The children are a constructor's arguments, a Bind's body, a list's elements, or a map's key,
// value, key, value... in the order of the keys. A leaf may stand for any term.
typedef struct Syntax {
  Term term;
  Span span;
  Symbol name; // Of a Bind's variable.
  uint32_t child_count;
  struct Syntax *children[];
} Syntax;

typedef VECTOR(Syntax *) SyntaxList;

typedef struct {
  const Judgment *judgment;
  Syntax *terms[TERM_MAX_ARITY]; // The inputs, without the environment.
  Span span;
  uint32_t *rests_on; // The earlier statements that must be accepted for this one to be.
  size_t rests_on_count;
  // A fault that the front end found, such as an unknown name. It rejects the statement.
  const char *fault;
  Span fault_span;
} Statement;

typedef struct {
  const Rules *rules;
  const Source *source;
  const char *syntax; // The front end's name.
  VECTOR(Statement) statements;
  Arena arena;
} Program;

void program_free(Program *program);

#endif
