// Splits a program into tokens, by the symbols and keywords of its front end.
#ifndef WARRANT_LEXER_H
#define WARRANT_LEXER_H

#include "checker/frontends/parser.h"

// Sets up the parser's tables, and reads the first token.
void lexer_start(Parser *parser);
// The first token at or after the offset.
Token lexer_token_at(Parser *parser, uint32_t offset);

#endif
