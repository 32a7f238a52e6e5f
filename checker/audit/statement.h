// Generated statements and programs, as terms. A program is a list of statements, of which the last
// is audited and the others add to the environment.
#ifndef WARRANT_STATEMENT_H
#define WARRANT_STATEMENT_H

#include "checker/rules/rules.h"

// `head` is that of a judgment, and `terms` are its inputs without the environment.
Term statement_make(uint32_t head, uint32_t count, const Term *terms);
uint32_t statement_head(Term statement);
// Returns the judgment, and fills in the inputs.
const Judgment *statement_read(const Rules *rules, Term statement, Term terms[TERM_MAX_ARITY]);
// Whether each of its free variables occurs in the environment, which may be 0.
bool statement_is_closed_in(Term statement, Term environment);
// Leaves out the declarations of variables that nothing later mentions. The program may be 0.
Term statement_prune(Term program);

#endif
