// Puts a calculus's grammar and rules into its own notation, as plain lines.
#ifndef WARRANT_TYPESET_H
#define WARRANT_TYPESET_H

#include "checker/rules/rules.h"

// Adds the rule's premises, each ending in a line end. Those inside a `for` are indented.
void typeset_premises(Text *out, const Rules *rules, const Rule *rule);
void typeset_conclusion(Text *out, const Rules *rules, const Rule *rule);
// Adds the name with its digits as subscripts.
void typeset_metavariable(Text *out, const char *name);
// Adds the judgment's form, and which positions are outputs.
void typeset_judgment(Text *out, const Rules *rules, const Judgment *judgment);
// Adds a line for each sort that has metavariables, and one for each further constructor.
void typeset_grammar(Text *out, const Rules *rules);

#endif
