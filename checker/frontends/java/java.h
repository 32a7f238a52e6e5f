// What the files of the ClassicJava and MixedJava front ends share.
//
// Definitions may come in any order, so the whole file is first read into items. Only then does
// each item become a statement, which carries the definitions that it needs.
#ifndef WARRANT_JAVA_H
#define WARRANT_JAVA_H

#include "checker/frontends/parser.h"

// A definition, a `check` or an `eval`.
typedef struct JavaItem {
  struct JavaItem *next;
  const char *claim;
  Symbol name; // What it defines; 0 if it is no definition.
  Syntax *syntax;
  Syntax *with; // The definitions that it brings in place of the file's, or NULL.
  Span span;
  SyntaxList types;        // The names of types that it mentions.
  SyntaxList members;      // The names of the fields and methods that it declares.
  SyntaxList null_members; // Those that it selects from null, which has no type to name them.
  const char *fault;       // The first error that the rules cannot see, or NULL.
  Span fault_span;
} JavaItem;

// How an expression can end.
typedef struct {
  const Syntax *expression;
  bool is_null;          // Only in null.
  bool always_returns;   // Only in places marked `return`.
  uint32_t return_count; // In so many places marked `return`.
} JavaEnding;

// The parser's `state`.
typedef struct {
  bool has_mixins;
  bool defines_string;    // If not, `String` spells `string`.
  JavaItem *first, *item; // `item` is being read.
  uint32_t item_count;
  JavaEnding ending;     // Of the latest expression that has a notable one.
  uint32_t return_count; // In the method or statement being read.
} JavaState;

// The tags of variables in the parser's scopes.
enum { JAVA_VARIABLE, JAVA_NULL_VARIABLE };

static inline JavaState *java_state(const Parser *parser) { return parser->state; }

// Takes the name of a class, mixin or interface, and notes that the current item mentions it.
Syntax *java_type_name(Parser *parser, const char *what);
// Takes a type.
Syntax *java_type(Parser *parser);
// Takes an expression.
Syntax *java_expression(Parser *parser);
// Takes the inside of a pair of braces or parentheses.
Syntax *java_sequence(Parser *parser);
// Given the whole of a method's body or a statement's expression, refuses a `return` that does not
// end it: the calculi have no jumps. Returns its argument.
Syntax *java_check_returns(Parser *parser, Syntax *expression);
// Opens the scope of a variable. Nothing can refer to one named `_`.
void java_open_variable(Parser *parser, Token name, int tag);
// Takes a definition, whose first child is its name. Returns NULL if none comes next.
Syntax *java_definition(Parser *parser);
// Gives the current item a fault, unless it has one. The message is copied.
void java_fault(Parser *parser, Span span, const char *message);
// Adds a statement for each item, in order.
void java_add_statements(Parser *parser);

#endif
