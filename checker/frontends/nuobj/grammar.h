// The productions of νObj's grammar that its files share (docs/calculi/nuobj.md).
#ifndef WARRANT_NUOBJ_GRAMMAR_H
#define WARRANT_NUOBJ_GRAMMAR_H

#include "checker/frontends/parser.h"

// The tags of names in scope. A function's parameter x stands for x.arg (section 3.2), and so does
// a name that `let` binds.
enum { NUOBJ_OBJECT, NUOBJ_PARAMETER };

// Whether the token is a word that starts with a capital letter, as type labels do.
bool nuobj_is_type_label(Token token);
// Whether the token is that word or symbol.
bool nuobj_token_is(Token token, const char *text);
// Whether the name of a base type, or Nothing, comes next.
bool nuobj_at_named_type(Parser *parser);
// Moves past the next token and, if it opens a bracket, past its partner or to the end of the file.
void nuobj_skip_brackets(Parser *parser);

// Takes a name, and returns the path that it stands for.
Syntax *nuobj_parse_name(Parser *parser);
// Takes "x |" if it comes next, and opens the scope of self, with or without a name.
void nuobj_parse_self(Parser *parser);
Syntax *nuobj_parse_type(Parser *parser);
// Adds a label and its declaration to `pairs`.
void nuobj_parse_declaration(Parser *parser, SyntaxList *pairs);
Syntax *nuobj_parse_term(Parser *parser);
// Whether "let x =" comes next. The word is not reserved.
bool nuobj_at_let(Parser *parser);
// Takes "let x = t", sets `name` to x, and returns the class [arg = t].
Syntax *nuobj_parse_let_head(Parser *parser, Token *name);

#endif
