// Prints terms and judgments in the notation that their rules file gives.
#ifndef WARRANT_PRINT_H
#define WARRANT_PRINT_H

#include "checker/search/certificate.h"

// The names that statements such as `let` gave to terms. Zero is empty.
typedef struct Names {
  Table name_of_term, taken;
} Names;

// Records the name that an accepted claim gives, if its judgment has the hint @names.
void names_add_claim(Names *names, const Claim *claim);
void names_add_all(Names *names, const Certificate *certificate);
void names_free(Names *names);

typedef struct {
  const Rules *rules;
  const Names *names; // NULL to print every term in full.
  size_t limit;     // About how many bytes a term may take before it is cut with "…"; 0 for any.
  bool term_syntax; // Print in the rule language's own syntax, not in the calculus's notation.
} Printer;

// A stand-in for the term, to put inside another, that prints between these two control characters.
#define PRINT_MARK_OPEN "\x01"
#define PRINT_MARK_CLOSE "\x02"
Term print_marked(Term term);

// A place in a template.
typedef struct {
  uint32_t position; // From 0.
  int level;
  bool is_binder; // %N, not $N.
} Hole;

// Adds a template's text up to its next hole. Returns what follows the hole, or NULL at the end.
const char *print_next_hole(Text *out, const char *template, Hole *hole);

void print_hole(Text *out, const Printer *printer, Hole hole, Term term, const Sort *sort);

// Binders keep the user's names, with primes added only where two variables would be confused.
void print_term(Text *out, const Printer *printer, Term term, const Sort *sort);
// Fills in a template. A term that is 0 prints as "?".
void print_template(Text *out, const Printer *printer, const char *template, const Term *terms,
                    const Sort *const *sorts, size_t count);
// `terms` has one for each position of the judgment.
void print_judgment(Text *out, const Printer *printer, const Judgment *judgment, const Term *terms);
// The goal's outputs print as "?".
void print_goal(Text *out, const Printer *printer, Term goal);
void print_step(Text *out, const Printer *printer, const Proof *proof, StepId step);
// The statement that claims `terms`, which leave out the environment: by its @source hint, or in
// term syntax if it has none or the printer asks for that.
void print_statement(Text *out, const Printer *printer, const Judgment *judgment,
                     const Term *terms);
// The value of an accepted claim, in full. Returns false if its judgment has none.
bool print_value(Text *out, const Proof *proof, StepId root);

#endif
