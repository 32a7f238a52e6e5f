// The front end of both calculi of units: the typed one is the dynamic one with annotations.
//
// The names of a unit, letrec, compound or signature are in scope before the text that declares
// them. So each statement is read twice: a survey notes what every such block declares, and the
// second reading opens those binders as it enters the block.
#ifndef WARRANT_UNITS_H
#define WARRANT_UNITS_H

#include "checker/frontends/parser.h"

typedef enum { UNITS_VALUE, UNITS_TYPE } UnitsNamespace;

// An export or a with clause only mentions a name. It is bound after those that are declared, so if
// nothing declares it the rules can say so.
typedef enum { UNITS_DECLARED, UNITS_MENTIONED } UnitsRole;

typedef struct UnitsBlock UnitsBlock;

// A type that an invoke supplies, which the annotations of its later links may name.
typedef struct UnitsSupplied {
  Symbol name;
  Syntax *type;
  const struct UnitsSupplied *earlier;
} UnitsSupplied;

typedef struct {
  bool typed, surveying;
  UnitsBlock *blocks, **next_block; // In the order in which the statement opens them.
  uint32_t depth;                   // How many binders are open.
  const UnitsSupplied *supplied;    // Set only while a link's annotation is read.
  uint32_t supplied_depth;
} UnitsState;

static inline UnitsState *units_state(const Parser *parser) { return parser->state; }
static inline bool units_at_type(const Parser *parser) {
  return units_state(parser)->typed && parser_at(parser, "type");
}

// ---- names.c

// Runs `production` as a survey, and then again from the same token. Returns its second result.
Syntax *units_read_twice(Parser *parser, Syntax *(*production)(Parser *parser));
// Opens the binders of the block that starts here. The arena owns the result.
UnitsBlock *units_open_block(Parser *parser);
// Closes them around `body`, and returns the Block.
Syntax *units_close_block(Parser *parser, const UnitsBlock *block, Syntax *body);
// Notes that the block binds the name, and returns its variable.
Syntax *units_bind(Parser *parser, UnitsBlock *block, UnitsRole role, Token name,
                   UnitsNamespace space);
// What the name stands for. If nothing, the statement is rejected.
Syntax *units_use(Parser *parser, Token name, UnitsNamespace space);

// ---- types.c

// Reads a type.
Syntax *units_type(Parser *parser);
// Reads ": type" in the typed calculus and nothing in the dynamic one. Returns an Annotation.
Syntax *units_annotation(Parser *parser);
// The same for "|> type" and a Result.
Syntax *units_result(Parser *parser);
// Reads the ":: *" that may follow the name of a type.
void units_kind(Parser *parser);
// Reads the keyword and its list, which is empty if both are left out: of Ports if `ports`, else of
// Specs. `block` binds its internal names.
Syntax *units_clause(Parser *parser, const char *keyword, bool ports, UnitsBlock *block,
                     UnitsRole role);

// ---- forms.c. Each reads the form that starts with its keyword.

Syntax *units_letrec(Parser *parser);
Syntax *units_unit(Parser *parser);
Syntax *units_compound(Parser *parser);
Syntax *units_invoke(Parser *parser);

// ---- expressions.c. From the loosest to the tightest.

Syntax *units_sequence(Parser *parser);
Syntax *units_expression(Parser *parser);
Syntax *units_operand(Parser *parser);

#endif
