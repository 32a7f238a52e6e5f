// The front end of vc: what its passes share.
//
// A name may be used before it is declared, so the file is read twice. outline.c finds the
// declarations and skips the code. names.c gives each member the unique name that the calculus
// wants. classes.c and expressions.c then go back and build the formal syntax of Figure 6.
//
// None of this looks a member up. In a well-formed program a name is declared at one depth of
// nesting only, and that depth alone says how many `out`s a bare name leaves out.
#ifndef WARRANT_VC_H
#define WARRANT_VC_H

#include "checker/frontends/operators.h"

typedef struct VcClass VcClass;

typedef enum { VC_PARAMETER, VC_FIELD, VC_VARIABLE, VC_LOCAL } VcMemberKind;

typedef struct VcMember {
  VcMemberKind kind;
  Token type, name; // The type is known by its first token.
  Symbol formal;    // Its name in the formal syntax.
  Span scope;       // Of a local.
  // For a constructor's parameter x, the f of a statement `this.f = x`, and where that starts.
  Symbol initializes;
  uint32_t initializer;
  VcClass *owner;
  struct VcMember *next;
} VcMember;

typedef struct {
  VcMember *first, *last;
} VcMembers;

// A class's name, in an `extends` clause or anywhere else.
typedef struct VcMention {
  Token name;
  struct VcMention *next;
} VcMention;

// Something that rejects a statement, such as a name that nothing declares.
typedef struct {
  const char *message; // NULL if there is none.
  Span span;
} VcFault;

// A class, a method or the root.
struct VcClass {
  Token name;
  Span span;
  uint32_t depth;        // The root's is 0.
  uint64_t outer_height; // The total height of the classes around it.
  bool is_method;
  VcMention *superclasses;
  // The constructor, or the method itself. `result` and `body` are their first tokens.
  bool has_constructor, has_result;
  Token result, body;
  Span constructor_span;
  VcMembers parameters, members;
  VcClass *first_nested, *last_nested, *next_sibling;
  VcClass *next_in_table, *next_of_name;
  // For the root and the top-level classes, which statements are made of.
  VcMention *mentions;
  VcFault fault;
  VcClass *claimed_by; // The last class whose statement reached it.
  uint32_t statement;  // Its index, plus 1; 0 until it is added.
};

typedef struct VcName {
  Symbol symbol;
  VcClass *definitions;  // The classes of this name.
  VcClass *introduction; // The one that the others refine.
  VcMember *member;      // The first member with this formal name.
  uint32_t height;       // Its longest chain of superclasses, plus 1; 0 until it is known.
  uint32_t copies;       // How many members were renamed apart from it.
  struct VcName *next;
} VcName;

// The classes of a file, or those of one `with` clause.
typedef struct {
  VcClass root, *first, *last;
  size_t declaration_count;
  VcName **buckets;
  size_t bucket_count;
  Syntax *syntax;
} VcTable;

// The parser's state while it builds syntax.
typedef struct {
  VcTable *table;
  VcClass *inside, *top_level;
} VcPlace;

#define VC_NEW(parser, type) ((type *)arena_allocate(&(parser)->program->arena, sizeof(type)))

// ---- outline.c

// Reads a top-level class or method into the table.
VcClass *vc_outline_definition(Parser *parser, VcTable *table);
// Moves past a type and returns true if a declaration comes next. Otherwise it stays where it is.
bool vc_skip_declared_type(Parser *parser);
// Moves past one token, or past a whole bracket if it opens one.
void vc_skip_group(Parser *parser);

// ---- names.c

// Call this once the table has all its definitions.
void vc_assign_names(Parser *parser, VcTable *table);
// Returns NULL if nothing in the table has the name.
const VcName *vc_find_name(const VcTable *table, Symbol symbol);
// The parameter or local of `inside` that the token means; NULL if there is none.
const VcMember *vc_find_local(const VcClass *inside, Token name);
// Records why the top-level class or statement being read must be rejected, unless it has a reason.
void vc_note_fault(Parser *parser, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// Records that a class's name, or else a member's, is declared nowhere. A qualified one is left to
// the rules, which can say whose member it is not, unless it looks like a misspelling.
void vc_note_unknown(Parser *parser, Token name, bool is_class, bool is_qualified);

// ---- expressions.c. The parser's state must be a VcPlace.

Syntax *vc_type(Parser *parser);
Syntax *vc_expression(Parser *parser);
// The body of the method or constructor being read. With `returns_this`, it ends in `this`.
Syntax *vc_body(Parser *parser, bool returns_this);
// The Name of a class, which also counts as a mention of it.
Syntax *vc_class_name(Parser *parser, Token name, bool is_qualified);
// The Path `this`, followed by `outs` times `out`.
Syntax *vc_spine(Parser *parser, uint32_t outs, Span span);

// ---- classes.c

// Names the table's members and sets its `syntax`. It leaves the parser at any token.
void vc_build_table(Parser *parser, VcTable *table);

#endif
