// Writes terms and types of F<: as νObj source, by section 5 of the νObj paper.
#ifndef WARRANT_TRANSLATION_H
#define WARRANT_TRANSLATION_H

#include "checker/rules/rules.h"
#include "checker/terms/table.h"

enum { TRANSLATION_MAX_BYTES = SOURCE_MAX_BYTES };

// Start with {.rules = those of fsub}.
typedef struct {
  const Rules *rules;
  Text text;
  // The rest belongs to translation.c.
  Table declared;         // The νObj name of each free variable.
  Table states;           // Whether each name is in scope.
  VECTOR(Symbol) binders; // The names of the bound variables in scope, outermost first.
} Translation;

// Adds the template to the text. In it, $1 and $2 are the translations of the terms, and !1
// declares the variable that is the first of them. Stops the program past TRANSLATION_MAX_BYTES.
void translation_add(Translation *translation, const char *template, const Term terms[2]);
void translation_free(Translation *translation);

#endif
