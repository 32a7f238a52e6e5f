// What the front ends share: tokens, errors, scopes and the building of syntax.
//
// A front end is a recursive-descent parser over these functions. A syntax error jumps out of it,
// so it allocates only from the program's arena. The lexer knows // and /* */ comments, decimal
// integers, "strings", and words of letters, digits, '_' and primes.
#ifndef WARRANT_PARSER_H
#define WARRANT_PARSER_H

#include "checker/frontends/frontend.h"
#include "checker/terms/table.h"

#include <setjmp.h>

enum { PARSER_MAX_NESTING = 10000 };

typedef enum {
  TOKEN_END,
  TOKEN_NAME,
  TOKEN_KEYWORD,
  TOKEN_SYMBOL,
  TOKEN_INTEGER,
  TOKEN_STRING
} TokenKind;

typedef struct {
  TokenKind kind;
  Symbol symbol;    // The word or symbol after aliases, a string's value or an integer's digits.
  const char *text; // The same, as text.
  Span span;
} Token;

// What a name stands for.
typedef struct {
  Symbol name;
  int tag;            // The front end's own, such as "type" or "term".
  Term term;          // What a definition stands for; 0 for a variable bound inside a term.
  uint32_t level;     // For a bound variable: how many binders are outside it.
  uint32_t statement; // For a definition: the statement that made it.
  uint32_t shadowed;  // The earlier entry with this name, plus 1; or 0.
} ScopeEntry;

struct Parser {
  Program *program;
  const Frontend *frontend;
  Token token;           // The next one.
  uint32_t previous_end; // Where the last one taken ended.
  void *state;           // The front end's own.
  // The rest belongs to parser.c, lexer.c, scope.c and build.c.
  VECTOR(ScopeEntry) scope;
  Table innermost, word_kinds, constructors, rested_on;
  uint32_t binder_count, variable_count, nesting;
  VECTOR(uint32_t) rests_on;
  const char *fault;
  Span fault_span;
  struct Spelling *spellings[256];
  struct RecentWord *recent_words;
  Text scratch, *error;
  jmp_buf escape;
};

// ---- Tokens. `text` is a word or a symbol, and never matches a string.

Token parser_advance(Parser *parser);
static inline bool parser_at(const Parser *parser, const char *text) {
  const char *next = parser->token.text;
  while (*text && *next == *text) next++, text++;
  return *next == *text && parser->token.kind != TOKEN_STRING;
}
static inline bool parser_accept(Parser *parser, const char *text) {
  if (!parser_at(parser, text)) return false;
  parser_advance(parser);
  return true;
}
Token parser_expect(Parser *parser, const char *text);
// `what` completes "expected ...", as in "a slot's label".
Token parser_name(Parser *parser, const char *what);
// Takes a TOKEN_INTEGER, and refuses one past 64 bits.
int64_t parser_integer(Parser *parser, bool negative);
// The token `distance` after the next one.
Token parser_peek(Parser *parser, uint32_t distance);
// Goes back, or forward, to a token that was the next one at some time.
void parser_seek(Parser *parser, Token token);
static inline uint32_t parser_here(const Parser *parser) { return parser->token.span.start; }
// Whether a line ends between the last token taken and the next one.
bool parser_at_line_start(const Parser *parser);
// From `start` to the end of the last token taken.
static inline Span parser_since(const Parser *parser, uint32_t start) {
  return (Span){start, parser->previous_end < start ? start : parser->previous_end};
}

// ---- Errors

// A syntax error: the whole file is refused.
_Noreturn void parser_fail(Parser *parser, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// The syntax error "expected WHAT, found ...".
_Noreturn void parser_expected(Parser *parser, const char *what);
// Rejects the statement being read, and goes on. The first fault is the one reported.
void parser_reject(Parser *parser, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// Put these around every recursive production, to keep to PARSER_MAX_NESTING.
void parser_enter(Parser *parser);
void parser_leave(Parser *parser);

// ---- Scopes. Bound variables become de Bruijn indices as they are read, so a Syntax must end up
// under just the binders that were open then. syntax_shift() moves one under more.

// Opens the scope of a bound variable. A name of 0 can never be referred to.
void scope_open(Parser *parser, Symbol name, int tag);
// Closes the innermost such scope, and returns the Bind of `body`.
Syntax *scope_close(Parser *parser, Syntax *body);
// Lets the name stand for a term without loose indices in all later statements, each of which then
// rests on the last statement added. No scope may be open.
void scope_define(Parser *parser, Symbol name, int tag, Term term);
// A free variable with the next number, for a statement that adds it to the environment.
Syntax *scope_new_variable(Parser *parser, Token name);
// The innermost entry, valid until the scopes change; NULL if there is none.
const ScopeEntry *scope_find(const Parser *parser, Symbol name);
// What the name stands for. An unknown one rejects the statement, with a suggestion.
Syntax *scope_use(Parser *parser, Token name);
// The same for a given entry, such as a self variable that the source leaves out.
Syntax *scope_use_entry(Parser *parser, const ScopeEntry *entry, Span span);

// ---- Syntax, all owned by the program.

// NODE(parser, "app", span, function, argument); LEAF(parser, "Int", span).
#define NODE(parser, name, span, ...)                                                              \
  syntax_node(parser, name, span, (Syntax *[]){__VA_ARGS__},                                       \
              sizeof((Syntax *[]){__VA_ARGS__}) / sizeof(Syntax *))
#define LEAF(parser, name, span) syntax_node(parser, name, span, NULL, 0)

// `name` must last as long as the parser. It is a syntax error if the rules lack the constructor.
Syntax *syntax_node(Parser *parser, const char *name, Span span, Syntax *const *children,
                    size_t count);
Syntax *syntax_leaf(Parser *parser, Term term, Span span);
Syntax *syntax_int(Parser *parser, int64_t value, Span span);
Syntax *syntax_string(Parser *parser, Symbol text, Span span);
// For sugar: a Bind around a body that was built for it, with no scope_open().
Syntax *syntax_bind(Parser *parser, Symbol name, Syntax *body);
// For sugar: `syntax` as it must be under `amount` more binders, put outside its `inner` innermost.
Syntax *syntax_shift(Parser *parser, Syntax *syntax, uint32_t inner, uint32_t amount);
// Adds to a list, which starts as {0} and grows in the arena: do not free it.
void syntax_push(Parser *parser, SyntaxList *list, Syntax *item);
Syntax *syntax_list(Parser *parser, const SyntaxList *elements, Span span);
// `pairs` holds key, value, key, value... in any order. A repeated key rejects the statement, with
// `what` ("slot") in the message.
Syntax *syntax_map(Parser *parser, const SyntaxList *pairs, const char *what, Span span);

// ---- Statements

#define STATEMENT(parser, claim, span, ...)                                                        \
  parser_statement(parser, claim, span, (Syntax *[]){__VA_ARGS__},                                 \
                   sizeof((Syntax *[]){__VA_ARGS__}) / sizeof(Syntax *))

// Adds a statement that claims the named judgment, and returns its index.
uint32_t parser_statement(Parser *parser, const char *claim, Span span, Syntax *const *terms,
                          size_t count);
// Makes the statement being read rest on an earlier one. scope_use() does so by itself.
void parser_rest_on(Parser *parser, uint32_t statement);

#endif
