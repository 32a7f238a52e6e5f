// The front ends, and which files and rules each is for.
#ifndef WARRANT_FRONTEND_H
#define WARRANT_FRONTEND_H

#include "checker/frontends/syntax.h"

typedef struct Parser Parser;

typedef struct {
  const char *calculus;       // Its name, which is also that of its default rules.
  const char *extension;      // With the dot, in lower case.
  const char *const *symbols; // Its operators and punctuation, then NULL. The longest match wins.
  // Pairs of a spelling and the symbol or word that it stands for, such as "λ" and "\\", then NULL.
  const char *const *aliases;
  const char *const *keywords; // The words that cannot be names, then NULL.
  // Reads the whole file, and calls parser_statement() for each statement.
  void (*parse)(Parser *parser);
  bool nested_comments;
  bool rule_words; // Words are those of the rule language: anything up to a blank or a symbol.
} Frontend;

// All of them, then NULL. The build lists each `const Frontend frontend_NAME` that it finds in
// checker/frontends/. The one called "terms" reads the rule language's term syntax, for any rules.
extern const Frontend *const frontends[];

// Each returns NULL if there is none.
const Frontend *frontend_named(const char *name);
const Frontend *frontend_for_path(const char *path);
// The front end of these rules or of the rules they extend; else "terms".
const Frontend *frontend_for_rules(const Rules *rules);

// Returns NULL after a syntax error, which it adds to `error`. The rules and the source must
// outlive the result, which the caller frees with program_free().
Program *frontend_parse(const Frontend *frontend, const Rules *rules, const Source *source,
                        Text *error);

#endif
