// What the parts of the rules reader share. An error jumps out to the loader.
#ifndef WARRANT_READER_H
#define WARRANT_READER_H

#include "checker/rules/rules.h"

#include <setjmp.h>

typedef enum {
  WORD_END,
  WORD_LINE_END,
  WORD_PLAIN,
  WORD_INTEGER,
  WORD_PUNCTUATION,
  WORD_STRING,
  WORD_HINT
} WordKind;

typedef struct {
  WordKind kind;
  const char *text; // For a string, its value.
  Span span;
  bool touches_previous, in_first_column;
  Hint *hint;
} Word;

// Rules.meanings maps a namespace and a name to an index, plus 1, into the matching vector.
typedef enum {
  NAMES_OF_SORTS = 1,
  NAMES_OF_STEMS,
  NAMES_OF_CONSTRUCTORS,
  NAMES_OF_JUDGMENTS,
  NAMES_OF_SHAPES,
  NAMES_OF_KEYWORDS,
  NAMES_OF_RULES,
  NAMES_OF_FILES
} Namespace;

typedef struct {
  Rules *rules;
  const Source *source; // The file being read,
  const Word *next;     // and its next word.
  uint32_t previous_end, nesting, head_count;
  VECTOR(Premise) premises;           // Of the rule being read.
  VECTOR(Metavariable) metavariables; // The same.
  VECTOR(Word) words;
  Text scratch, message, own_text, *error;
  jmp_buf escape;
} Reader;

// ---- words.c

// Splits the reader's source into words, which last as long as the rules.
const Word *words_split(Reader *reader);
const Word *reader_advance(Reader *reader);
bool reader_at(const Reader *reader, const char *text);
bool reader_accept(Reader *reader, const char *text);
void reader_expect(Reader *reader, const char *text);
// `what` completes "expected ...".
const Word *reader_take(Reader *reader, WordKind kind, const char *what);
// Takes a string, or returns NULL if none comes next.
const char *reader_optional_string(Reader *reader);
int64_t reader_integer(Reader *reader, const char *what);
// Takes the end of a line, and appends its hints to the list, which may be NULL to allow none.
void reader_end_line(Reader *reader, Hint **hints);
// Whether an indented line comes next.
bool reader_in_block(const Reader *reader);
_Noreturn void reader_fail(Reader *reader, Span span, const char *format, ...) PRINTF_LIKE(3, 4);
// Fails with "unknown WHAT 'word'", and suggests a name from the namespace.
_Noreturn void reader_unknown(Reader *reader, const Word *word, const char *what, Namespace names);
// Fails with "unknown WHAT 'misspelt'" and the suggestion.
_Noreturn void reader_misspelt(Reader *reader, Span span, const char *what,
                               const Suggestion *suggestion);

// ---- rules.c

// Returns the index plus 1, or 0.
uint32_t rules_find(const Rules *rules, Namespace names, const char *name);
void rules_enter(Rules *rules, Namespace names, const char *name, size_t index);
// Returns NULL if the word is not a metavariable.
const Sort *rules_metavariable_sort(const Rules *rules, const char *word);
// Returns FUNCTION_COUNT if there is none.
Function rules_function(const char *name);

// ---- signature.c: each reads the rest of a declaration.

void signature_start(Reader *reader);
void signature_sort(Reader *reader);
void signature_syntax(Reader *reader);
void signature_environment(Reader *reader);
void signature_judgment(Reader *reader);
Sort *signature_new_sort(Reader *reader, SortKind kind, const Sort *key, const Sort *element);

// ---- inference.c

void inference_rule(Reader *reader, bool replacing);
void inference_drop(Reader *reader);
Expr *inference_term(Reader *reader);
// The keywords and shapes of the premises that need no declaration.
bool inference_is_reserved(const char *word);

// ---- sorting.c

// Checks the sorts and the flow of values, and marks the occurrences that bind.
void sorting_check_rule(Reader *reader, Rule *rule);
// For a term without metavariables.
void sorting_check_term(Reader *reader, Expr *expr, const Sort *wanted);

// ---- hints.c

typedef enum {
  ON_SORT = 1,
  ON_CONSTRUCTOR = 2,
  ON_JUDGMENT = 4,
  ON_RULE = 8,
  ON_PREMISE = 16
} HintPlace;

void hints_check(Reader *reader, const Hint *hints, HintPlace place);
bool hints_is_for_rule(const Hint *hint);
void hints_check_template(Reader *reader, Span span, const char *template, const Sort *const *sorts,
                          size_t count);
// The metavariables that a premise's hints name must be bound when it fails.
void hints_check_premise(Reader *reader, const Rule *rule, const Premise *premise);

#endif
