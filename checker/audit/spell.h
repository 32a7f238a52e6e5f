// Writes a generated program as source text.
#ifndef WARRANT_SPELL_H
#define WARRANT_SPELL_H

#include "checker/audit/tree.h"
#include "checker/frontends/frontend.h"

// Replaces the text with the program in the calculus's own syntax or, if that does not parse back
// to the same terms, in the term syntax. Returns the front end that reads it.
const Frontend *spell_program(Text *out, const Tree *program, const Grammar *grammar);

#endif
