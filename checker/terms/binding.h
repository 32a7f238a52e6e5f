// Substitution and free variables. None of this recurses on the C stack.
#ifndef WARRANT_BINDING_H
#define WARRANT_BINDING_H

#include "checker/terms/term.h"

// The body of `bind` with `argument` for its variable. Neither may have a loose index.
Term binding_open(Term bind, Term argument);
// Binds the free variable in `body`. Returns 0 if it is the key of a map there.
Term binding_close(Term variable, Term body);
// The list of the term's free variables, by number.
Term binding_free_variables(Term term);
bool binding_has_free_name(Term term, Symbol name);
// The entries of the map that the terms mention, directly or through other such entries.
Term binding_needed(Term map, const Term *terms, size_t count);
// Whether the loose index occurs in the term.
bool binding_uses_index(Term term, uint32_t index);

#endif
