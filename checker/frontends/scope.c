// Resolves names: to de Bruijn indices inside a term, and to terms between statements.
#include "checker/frontends/parser.h"

// Suggestions are a courtesy, so a huge scope is searched only near its end.
enum { MOST_SUGGESTED = 2000 };

static void add_entry(Parser *parser, ScopeEntry entry) {
  entry.shadowed = table_get(&parser->innermost, entry.name + 1ull);
  entry.shadowed -= entry.shadowed != 0;
  VECTOR_PUSH(parser->scope, entry);
  // The table has no room for 0, so it holds the entry's index plus 2, and 1 for none.
  table_put(&parser->innermost, entry.name + 1ull, (uint32_t)parser->scope.count + 1);
}

void scope_open(Parser *parser, Symbol name, int tag) {
  add_entry(parser, (ScopeEntry){.name = name, .tag = tag, .level = parser->binder_count++});
}

Syntax *scope_close(Parser *parser, Syntax *body) {
  ScopeEntry entry = VECTOR_POP(parser->scope);
  parser->binder_count--;
  table_put(&parser->innermost, entry.name + 1ull, entry.shadowed + 1);
  return syntax_bind(parser, entry.name, body);
}

void scope_define(Parser *parser, Symbol name, int tag, Term term) {
  add_entry(parser, (ScopeEntry){.name = name,
                                 .tag = tag,
                                 .term = term,
                                 .statement = (uint32_t)parser->program->statements.count - 1});
}

Syntax *scope_new_variable(Parser *parser, Token name) {
  return syntax_leaf(parser, term_variable(++parser->variable_count, name.symbol), name.span);
}

const ScopeEntry *scope_find(const Parser *parser, Symbol name) {
  uint32_t found = name ? table_get(&parser->innermost, name + 1ull) : 0;
  return found > 1 ? &parser->scope.items[found - 2] : NULL;
}

Syntax *scope_use_entry(Parser *parser, const ScopeEntry *entry, Span span) {
  if (!entry->term)
    return syntax_leaf(parser, term_bound(parser->binder_count - 1 - entry->level), span);
  parser_rest_on(parser, entry->statement);
  return syntax_leaf(parser, entry->term, span);
}

Syntax *scope_use(Parser *parser, Token name) {
  const ScopeEntry *entry = scope_find(parser, name.symbol);
  if (entry) return scope_use_entry(parser, entry, name.span);
  if (!parser->fault) {
    Suggestion suggestion = {.misspelt = name.text};
    const ScopeEntry *entries = parser->scope.items;
    for (size_t i = parser->scope.count; entries && i && parser->scope.count - i < MOST_SUGGESTED;
         i--)
      suggestion_consider(&suggestion, symbol_text(entries[i - 1].name));
    for (const char *const *word = parser->frontend->keywords; word && *word; word++)
      suggestion_consider(&suggestion, *word);
    text_truncate(&parser->scratch, 0);
    suggestion_add(&parser->scratch, &suggestion);
    parser_reject(parser, name.span, "unknown name '%s'%s", name.text,
                  text_string(&parser->scratch));
  }
  return scope_new_variable(parser, name);
}
