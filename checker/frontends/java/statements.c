// Turns the items of a ClassicJava or MixedJava file into statements.
//
// A `check` or an `eval` is a whole program of the paper: its expression, with the definitions that
// it mentions, directly or not. So one faulty definition spoils only what uses it. A definition is
// checked against the whole file's table. The rules trust none of this: were a definition left
// out, the statement would be rejected.
#include "checker/frontends/java/java.h"

typedef struct {
  Parser *parser;
  const JavaItem **items;
  uint32_t count;
  // From a name to the first item, plus 1, that defines that type or declares that member.
  Table type_items, member_items;
  uint32_t *reached_by;     // For each item: the last item, plus 1, that was found to use it.
  VECTOR(uint32_t) reached; // What the current item uses.
} Linker;

static uint32_t item_named(const Table *table, const Syntax *name) {
  return table_get(table, term_string_value(name->term));
}

static bool is_predefined(const Linker *linker, Symbol name) {
  return name == symbol_from("Empty") ||
         (name == symbol_from("Object") && !java_state(linker->parser)->has_mixins);
}

static void index_item(Linker *linker, uint32_t index) {
  const JavaItem *item = linker->items[index];
  if (!item->name || is_predefined(linker, item->name) ||
      table_get(&linker->type_items, item->name)) {
    return;
  }
  table_put(&linker->type_items, item->name, index + 1);
  for (size_t i = 0; i < item->members.count; i++) {
    if (!item_named(&linker->member_items, item->members.items[i]))
      table_put(&linker->member_items, term_string_value(item->members.items[i]->term), index + 1);
  }
}

static bool is_first_definition(const Linker *linker, uint32_t index) {
  Symbol name = linker->items[index]->name;
  return name && table_get(&linker->type_items, name) == index + 1;
}

static void reach_names(Linker *linker, uint32_t user, const Table *table,
                        const SyntaxList *names) {
  for (size_t i = 0; i < names->count; i++) {
    uint32_t found = item_named(table, names->items[i]);
    if (found && found != user + 1 && linker->reached_by[found - 1] != user + 1) {
      linker->reached_by[found - 1] = user + 1;
      VECTOR_PUSH(linker->reached, found - 1);
    }
  }
}

static void reach_from(Linker *linker, uint32_t user, const JavaItem *item) {
  reach_names(linker, user, &linker->type_items, &item->types);
  reach_names(linker, user, &linker->member_items, &item->null_members);
}

static int compare_indices(const void *left, const void *right) {
  uint32_t a = *(const uint32_t *)left;
  uint32_t b = *(const uint32_t *)right;
  return (a > b) - (a < b);
}

// Lists the definitions that the item uses, in the order of the file, from the item `from` on. It
// rests on the earlier ones, whose own verdicts cover what they use.
static Syntax *used_definitions(Linker *linker, uint32_t user, uint32_t from) {
  linker->reached.count = 0;
  reach_from(linker, user, linker->items[user]);
  for (size_t i = 0; i < linker->reached.count; i++) {
    if (linker->reached.items[i] >= from)
      reach_from(linker, user, linker->items[linker->reached.items[i]]);
  }
  if (linker->reached.count)
    qsort(linker->reached.items, linker->reached.count, sizeof(uint32_t), compare_indices);
  SyntaxList list = {0};
  for (size_t i = 0; i < linker->reached.count; i++) {
    uint32_t index = linker->reached.items[i];
    const JavaItem *used = linker->items[index];
    if (index < user) {
      parser_rest_on(linker->parser, index);
    } else if (used->fault) {
      parser_reject(linker->parser, used->fault_span, "%s", used->fault);
    }
    if (index >= from) syntax_push(linker->parser, &list, used->syntax);
  }
  return syntax_list(linker->parser, &list, linker->items[user]->span);
}

static Syntax *all_definitions(const Linker *linker) {
  SyntaxList list = {0};
  for (uint32_t i = 0; i < linker->count; i++) {
    if (is_first_definition(linker, i))
      syntax_push(linker->parser, &list, linker->items[i]->syntax);
  }
  return syntax_list(linker->parser, &list, (Span){0, 0});
}

// The rules refuse a table with a name twice. Only the second definition gets such a table.
static void add_redefinition(const Linker *linker, const JavaItem *item) {
  Parser *parser = linker->parser;
  SyntaxList both = {0};
  uint32_t first = table_get(&linker->type_items, item->name);
  if (first) syntax_push(parser, &both, linker->items[first - 1]->syntax);
  syntax_push(parser, &both, item->syntax);
  STATEMENT(parser, item->claim, item->span, item->syntax, syntax_list(parser, &both, item->span),
            syntax_list(parser, &(SyntaxList){0}, item->span));
}

void java_add_statements(Parser *parser) {
  const JavaState *state = java_state(parser);
  Arena *arena = &parser->program->arena;
  Linker linker = {.parser = parser,
                   .items = arena_allocate(arena, state->item_count * sizeof(JavaItem *)),
                   .reached_by = arena_allocate(arena, state->item_count * sizeof(uint32_t))};
  for (const JavaItem *item = state->first; item; item = item->next) {
    linker.items[linker.count] = item;
    index_item(&linker, linker.count++);
  }
  Syntax *table = all_definitions(&linker);
  for (uint32_t i = 0; i < linker.count; i++) {
    const JavaItem *item = linker.items[i];
    if (item->fault) parser_reject(parser, item->fault_span, "%s", item->fault);
    if (!item->name) {
      Syntax *definitions = item->with ? item->with : used_definitions(&linker, i, 0);
      STATEMENT(parser, item->claim, item->span, item->syntax, definitions);
    } else if (is_first_definition(&linker, i)) {
      STATEMENT(parser, item->claim, item->span, item->syntax, table,
                used_definitions(&linker, i, i));
    } else {
      add_redefinition(&linker, item);
    }
  }
  table_free(&linker.type_items);
  table_free(&linker.member_items);
  free(linker.reached.items);
}
