// What the parts of warrant-verify share.
//
// A reader (sqlite.c, xml.c) hands each row to program.c. That rebuilds the terms (terms.c,
// maps.c), has each proved step replayed (replay.c) against the rules file (lexer.c, rules.c,
// premises.c), and has each claim checked (claims.c) and printed (print.c). Nothing searches. A
// check that fails ends the run through fail(), so no function returns an error.
#ifndef WARRANT_VERIFIER_H
#define WARRANT_VERIFIER_H

#include <errno.h>
#include <inttypes.h>
#include <setjmp.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { VALID, INVALID, TROUBLE };                                         // The exit statuses.
enum { MAX_MAP_HEIGHT = 200, MAX_LINE_TOKENS = 2000, MAX_NESTING = 100 }; // These bound recursion.
enum { MAX_ARITY = 9, MAX_METAVARIABLES = 1000, MAX_RULES_BYTES = 1 << 24 };
enum { MAX_VARIABLE = INT32_MAX, BASE_WORK = 50000000, WORK_PER_ROW = 1000 };

typedef uint32_t Id; // A term. Equal terms have equal ids, and 0 is no term.

typedef struct {
  const char *at; // NULL for a missing value.
  size_t size;
} Text;

// The built-in kinds of term. Those of constructors follow them.
enum { INT, STRING, VARIABLE, BOUND, BIND, NIL, CONS, EMPTY, ENTRY, CONSTRUCTOR };
enum { LEFT, KEY, VALUE, RIGHT }; // The children of an ENTRY.

typedef struct {
  uint16_t kind;
  uint8_t arity, height; // Only a map has a height.
  uint32_t loose;        // How many binders it needs around it.
  uint32_t highest;      // Its highest free variable.
  uint32_t extra;        // The size of a list or map. The display name of a variable or binder.
  uint32_t first_64[2];  // A bit for each of the variables 1 to 64 that is free in it.
  Id child[];            // Up to BOUND, the two halves of a number instead.
} Term;

typedef struct Word Word;

typedef struct Sort {
  int kind;    // INT, STRING, VARIABLE, BIND, CONS, ENTRY or CONSTRUCTOR.
  Word *shape; // Its spelling without other names, which is the same for equal sorts.
  const struct Sort *key, *value; // Variable(value), Bind(key, value), List(value), Map(key, value)
  const char *entry, *separator;
  bool is_name;
} Sort;

typedef struct {
  const Sort *sort, *argument[MAX_ARITY];
  unsigned kind, arity;
  int level;
  const char *notation;
} Constructor;

typedef struct {
  Word *name, *position[MAX_ARITY];
  const Sort *sort[MAX_ARITY];
  bool output[MAX_ARITY], claim;
  unsigned arity;
  const char *before[MAX_ARITY + 1]; // How it is written before each position, and at the end.
} Judgment;

// clang-format off
typedef enum {
  ANY, META, NUMBER, QUOTED, BUILD, ABSTRACT, INDEX, UPDATE, ADD, SUBTRACT, MULTIPLY, DIVIDE,
  REMAINDER, CONCAT, UNION, RESTRICT, WITHOUT, NEEDED, SUBST, SIZE, REVERSE, KEYS, VALUES, FREE
} Operation;
typedef enum {
  JUDGMENT, MATCHES, DIFFERS, UNLIKE, LESS, AT_MOST, IN, NOT_IN, FRESH, FOR, END, COLLECT
} Test;
// clang-format on

typedef struct Expression {
  Operation operation;
  bool only_variable;
  int64_t number; // The slot of a META, the value of a NUMBER, the kind that BUILD makes.
  Word *word;
  struct Expression *first, *next; // Its first argument; the one after it among its parent's.
} Expression;

typedef struct Premise {
  Test test;
  const Judgment *judgment;
  Expression *term[MAX_ARITY]; // Of a FOR: the key or NULL, the pattern, the list or map.
  struct Premise *next, *body; // The body of a FOR stops with its END or COLLECT.
  const char *text;
} Premise;

typedef struct {
  Premise *premises, *conclusion;
} Rule;

// A text that is stored once, and all that the rules mean by it.
struct Word {
  uint64_t hash; // FNV-1a.
  uint32_t size, index;
  const Constructor *constructor;
  const Judgment *judgment, *form_of;
  const Rule *rule, *slot_owner;
  const Sort *sort, *stem_of;
  unsigned slot;
  bool has_variables, was_read;
  char text[];
};

#define ARRAY(type)                                                                                \
  struct {                                                                                         \
    type *at;                                                                                      \
    size_t count, room;                                                                            \
  }
#define RESERVE(a, n) ((n) > (a).room ? (a).at = grow((a).at, &(a).room, n, sizeof *(a).at) : 0)
#define PUSH(a, ...) (RESERVE(a, (a).count + 1), (a).at[(a).count++] = (__VA_ARGS__))

#define REQUIRE(condition, ...) ((condition) ? (void)0 : fail(INVALID, __VA_ARGS__))
#define EXPECT(condition, ...) ((condition) ? (void)0 : fail(TROUBLE, __VA_ARGS__))
#define PRINTF(n) __attribute__((format(printf, n, (n) + 1)))
typedef ARRAY(Id) Ids;
typedef ARRAY(char) Buffer;
typedef ARRAY(int64_t) Numbers;

// base.c

// What a failure is about. The parts that are NULL or 0 are left out of its message.
typedef struct {
  const char *file, *program, *row, *rule, *premise;
  int64_t id;
  int line, column;
} Place;
extern Place place;
extern jmp_buf on_failure;
extern int failure; // The status of the last one.
extern int64_t work_left;

// Reports the failure at `place`, and jumps to `on_failure`.
_Noreturn void fail(int status, const char *format, ...) PRINTF(2);
// Prints with control characters escaped.
void say(FILE *out, const char *format, ...) PRINTF(2);
// Decodes one character and steps over it. A byte that is not UTF-8 gives minus its value.
int32_t next_character(const char **text);
// Makes room for `count` items. Use it through RESERVE and PUSH.
void *grow(void *items, size_t *room, size_t count, size_t size);
// Adds bytes, and keeps a NUL after them.
void append(Buffer *buffer, const char *bytes, size_t size);
// Zeroed memory and interned words last until words_reset().
void *allocate(size_t size);
Word *word_of(Text text);
Word *word_format(const char *format, ...) PRINTF(1);
Word *word_at(int64_t index);
void words_reset(void);
// Reads all of the text as a decimal integer, or returns false.
bool parse_integer(Text text, int64_t *value);
// Counts work against the limit.
static inline void spend(int64_t units) {
  EXPECT((work_left -= units) >= 0, "checking this takes more work than the limit (see --work)");
}

// terms.c

typedef struct {
  Ids heap;        // A term's id is its offset here, so a Term * is stale once a term is made.
  uint64_t *slots; // Open addressing: a hash above an id, or 0.
  size_t count, room;
} Table;
extern Table term_table;
extern Ids stack; // Scratch space. Each user leaves it as it was found.
extern Id nil, empty;
static inline Term *term_at(Id id) { return (Term *)(term_table.heap.at + id); }
static inline unsigned kind_of(Id id) { return term_at(id)->kind; }
static inline Id child_of(Id id, unsigned i) { return term_at(id)->child[i]; }
static inline bool is_list(Id id) { return id == nil || kind_of(id) == CONS; }
static inline bool is_map(Id id) { return id == empty || kind_of(id) == ENTRY; }
static inline void push(Id id) { PUSH(stack, id); }

// Forgets every term.
void terms_reset(void);
// These return the one term with the given parts. A string's number is the index of its word.
Id term_make(unsigned kind, unsigned arity, const Id *children);
Id term_leaf(unsigned kind, int64_t number);
Id term_cons(Id first, Id rest);
int64_t term_number(Id leaf);
// Each takes closed terms, and fails where the rule language gives no value.
Id term_instantiate(Id binder, Id value);
Id term_abstract(Id variable, Id body);
Id term_substitute(Id term, Id variable, Id value);
// The free variables, as the keys of a map.
Id term_free(Id term);
// The cell that remembers the result for exactly this key: 0 at first, stale after the next call.
enum { INSTANTIATING, ABSTRACTING, SUBSTITUTING, COLLECTING, SORTING };
Id *memo_cell(unsigned purpose, Id term, uint32_t a, uint32_t b);
// Forgets all results if there are more than `most`.
void memo_trim(size_t most);

// maps.c

// Builds an ENTRY from untrusted children, and fails unless it has the one shape of its map.
Id map_checked(const Id *children);
// The key's value, or 0.
Id map_find(Id map, Id key);
// The functions of the rule language. map_filter() is `restrict` if `keep`, else `without`.
Id map_put(Id map, Id key, Id value);
Id map_union(Id map, Id winner);
Id map_filter(Id map, Id keys, bool keep);
Id map_needed(Id map, Id variables);
// Pushes the elements of a list, or each KEY or VALUE of a map, in order.
void push_elements(Id collection, unsigned part);
// Pops the stack down to `base`, and returns what was there as a list that ends in `rest`.
Id pop_list(size_t base, Id rest);

// lexer.c

enum { WORD = 'w', QUOTE = '"', LINE_END = 0 }; // Punctuation is its own type.
typedef struct {
  char type;
  bool spaced;
  int line, column;
  Word *word;
} Token;
typedef struct {
  const char *at;
  int line, column;
} Lexer;
extern const Token *token; // The next one on the line.

// The file's text in UTF-8, or NULL if it cannot be opened.
const char *lexer_read_file(const char *path);
// Reads the next line that has tokens, or returns false.
bool lexer_next_line(Lexer *lexer);
// Steps over the next token: if it is this word or punctuation; or else fails; if it has this type.
bool token_accept(const char *text);
void token_expect(const char *text);
Word *token_take(char type, const char *description);
int64_t token_integer(void);

// rules.c and premises.c

typedef struct {
  Word *name;
  int64_t version;
  const char *path, *unsound; // `path` is NULL for shipped rules.
  const Sort *environment;
  const Expression *first_environment;
  ARRAY(const Constructor *) constructors; // By kind.
} Calculus;
extern Calculus calculus;

// Each replaces `calculus` and every word. The second returns false if no such rules are shipped.
void rules_load_file(const char *path);
bool rules_load_shipped(const char *name, int64_t version);
// The sort of a child of a term that has `sort`. NULL if that is unknown.
const Sort *sort_of_child(Id term, const Sort *sort, unsigned i);
// The sort of a metavariable, or NULL for another word.
const Sort *metavariable_sort(const Word *word);
// Starts to number the metavariables of a rule; parses a term; parses a line of the rule.
void parse_begin(const Rule *rule);
Expression *parse_term(void);
Premise *parse_premise(void);

// replay.c

// Fails unless the rule derives `terms` from exactly the cited steps.
void replay_step(const Rule *rule, const Id *terms, const Numbers *cited);
// The value of an expression outside any rule.
Id replay_constant(const Expression *expression);

// program.c and claims.c

typedef struct {
  const char *calculus, *rules;
  int64_t width, work;
} Options;
extern Options options;

// A row of a certificate. Its lists still hold the certificate's ids.
typedef struct {
  int64_t id, number; // Of a claim: its line, and its root. Of a step: `number` is its status.
  bool has_number;
  Text name, text; // A term's kind and text; a step's judgment and rule; a claim's, and verdict.
  Numbers terms, premises;
} Row;

// Verifies a certificate, prints the result and returns the exit status. It may be called again.
int verify_file(const char *path);
// A reader calls the first once, and then the others for each program, in this order.
void program_format(int64_t version);
void program_begin(Text name, Text calculus_name, int64_t version);
void program_term(const Row *row);
void program_step(const Row *row);
void program_claim(const Row *row);
// Parses ids that have `separator` between them.
void program_parse_ids(Numbers *ids, Text text, char separator);
// The terms of a step, which must be an earlier proved step of this judgment.
const Id *program_proved(int64_t step, const Judgment *judgment);
// Starts from the first environment.
void claims_begin(void);
// Fails unless the proved terms are those of the statement in the current environment. Prints it.
void claims_check(const Judgment *judgment, const Id *proved, const Id *inputs, size_t count);

// print.c

// A term in the rules' notation, cut at the width. `sort` may be NULL. The last two results last.
const char *print_term(Id term, const Sort *sort);

// sqlite.c and xml.c. A failure leaves the reader open, so the caller closes it in every case.

void sqlite_read(const char *path);
void sqlite_close(void);
void xml_read(FILE *file);
void xml_close(void);

#endif
