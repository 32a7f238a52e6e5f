// The scopes of units: blocks of mutually recursive names, for values and for types.
#include "checker/frontends/units/units.h"

#include <string.h>

typedef struct Binder {
  Symbol name;
  UnitsNamespace space;
  struct Binder *later, *outer;
} Binder;

struct UnitsBlock {
  Binder *first[2], **next[2]; // By role.
  Binder *innermost;           // Of those that were opened.
  UnitsBlock *later;
};

Syntax *units_read_twice(Parser *parser, Syntax *(*production)(Parser *parser)) {
  UnitsState *state = units_state(parser);
  Token first = parser->token;
  state->surveying = true;
  state->next_block = &state->blocks;
  production(parser);
  parser_seek(parser, first);
  state->surveying = false;
  state->next_block = &state->blocks;
  return production(parser);
}

static const ScopeEntry *find(const Parser *parser, Symbol name, UnitsNamespace space) {
  const ScopeEntry *entry = scope_find(parser, name);
  while (entry && entry->tag != (int)space)
    entry = entry->shadowed ? &parser->scope.items[entry->shadowed - 1] : NULL;
  return entry;
}

static bool is_bound_from(const ScopeEntry *entry, uint32_t depth) {
  return entry && !entry->term && entry->level >= depth;
}

UnitsBlock *units_open_block(Parser *parser) {
  UnitsState *state = units_state(parser);
  if (state->surveying) {
    UnitsBlock *made = arena_allocate(&parser->program->arena, sizeof *made);
    for (size_t role = 0; role < COUNT_OF(made->first); role++)
      made->next[role] = &made->first[role];
    *state->next_block = made;
    state->next_block = &made->later;
    return made;
  }
  UnitsBlock *block = *state->next_block;
  state->next_block = &block->later;
  uint32_t outside = state->depth;
  *block->next[UNITS_DECLARED] = block->first[UNITS_MENTIONED];
  for (Binder *binder = block->first[UNITS_DECLARED]; binder; binder = binder->later) {
    // A name declared twice gets one variable, and the rules refuse it.
    if (is_bound_from(find(parser, binder->name, binder->space), outside)) continue;
    scope_open(parser, binder->name, (int)binder->space);
    state->depth++;
    binder->outer = block->innermost;
    block->innermost = binder;
  }
  return block;
}

Syntax *units_close_block(Parser *parser, const UnitsBlock *block, Syntax *body) {
  for (const Binder *binder = block->innermost; binder; binder = binder->outer) {
    const char *constructor = binder->space == UNITS_TYPE ? "bindType" : "bindValue";
    body = NODE(parser, constructor, body->span, scope_close(parser, body));
    units_state(parser)->depth--;
  }
  return body;
}

Syntax *units_bind(Parser *parser, UnitsBlock *block, UnitsRole role, Token name,
                   UnitsNamespace space) {
  if (units_state(parser)->surveying) {
    Binder *binder = arena_allocate(&parser->program->arena, sizeof *binder);
    *binder = (Binder){.name = name.symbol, .space = space};
    *block->next[role] = binder;
    block->next[role] = &binder->later;
  }
  return units_use(parser, name, space);
}

static Syntax *placeholder(Parser *parser, Token name, UnitsNamespace space) {
  return LEAF(parser, space == UNITS_TYPE ? "void" : "nothing", name.span);
}

Syntax *units_use(Parser *parser, Token name, UnitsNamespace space) {
  const UnitsState *state = units_state(parser);
  if (state->surveying) return placeholder(parser, name, space);
  const ScopeEntry *entry = find(parser, name.symbol, space);
  if (!is_bound_from(entry, state->supplied_depth))
    for (const UnitsSupplied *supplied = state->supplied; supplied; supplied = supplied->earlier)
      if (supplied->name == name.symbol)
        return syntax_shift(parser, supplied->type, 0, state->depth - state->supplied_depth);
  if (entry) return scope_use_entry(parser, entry, name.span);
  if (space == UNITS_TYPE && !strcmp(name.text, "str")) // The paper's spelling.
    return NODE(parser, "primitive", name.span, LEAF(parser, "string", name.span));
  if (!scope_find(parser, name.symbol)) return scope_use(parser, name);

  parser_reject(parser, name.span, "'%s' %s", name.text,
                space == UNITS_TYPE ? "is a value, not a type" : "is a type, not a value");
  return placeholder(parser, name, space);
}
