// Builds syntax, and with it the terms.
#include "checker/frontends/parser.h"
#include "checker/terms/map.h"

#include <string.h>

static Syntax *new_syntax(Parser *parser, Term term, Span span, Syntax *const *children,
                          size_t count) {
  Syntax *syntax =
      arena_allocate(&parser->program->arena, sizeof *syntax + count * sizeof(Syntax *));
  for (size_t i = 0; i < count; i++) syntax->children[i] = children[i];
  syntax->term = term;
  syntax->span = span;
  syntax->child_count = (uint32_t)count;
  return syntax;
}

Syntax *syntax_leaf(Parser *parser, Term term, Span span) {
  return new_syntax(parser, term, span, NULL, 0);
}
Syntax *syntax_int(Parser *parser, int64_t value, Span span) {
  return syntax_leaf(parser, term_int(value), span);
}
Syntax *syntax_string(Parser *parser, Symbol text, Span span) {
  return syntax_leaf(parser, term_string(text), span);
}

Syntax *syntax_node(Parser *parser, const char *name, Span span, Syntax *const *children,
                    size_t count) {
  const Rules *rules = parser->program->rules;
  uint32_t known = table_get(&parser->constructors, (uintptr_t)name);
  const Constructor *constructor = known ? rules->declared[known - HEAD_FIRST_DECLARED].constructor
                                         : rules_constructor(rules, name);
  if (!constructor || constructor->arity != count)
    parser_fail(parser, span, "the rules of %s have no constructor '%s' of %zu arguments for this",
                rules->name, name, count);
  if (!known) table_put(&parser->constructors, (uintptr_t)name, constructor->head);
  Term terms[TERM_MAX_ARITY];
  for (size_t i = 0; i < count; i++) terms[i] = children[i]->term;
  return new_syntax(parser, term_make(constructor->head, constructor->arity, terms), span, children,
                    count);
}

Syntax *syntax_bind(Parser *parser, Symbol name, Syntax *body) {
  Syntax *syntax = new_syntax(parser, term_bind(name, body->term), body->span, &body, 1);
  syntax->name = name;
  return syntax;
}

void syntax_push(Parser *parser, SyntaxList *list, Syntax *item) {
  if (list->count == list->capacity) {
    list->capacity = 2 * list->capacity + 4;
    Syntax **items = arena_allocate(&parser->program->arena, list->capacity * sizeof(Syntax *));
    if (list->count) memcpy(items, list->items, list->count * sizeof(Syntax *));
    list->items = items;
  }
  list->items[list->count++] = item;
}

Syntax *syntax_list(Parser *parser, const SyntaxList *elements, Span span) {
  Term list = term_nil();
  for (size_t i = elements->count; i--;) list = term_cons(elements->items[i]->term, list);
  return new_syntax(parser, list, span, elements->items, elements->count);
}

static int by_key_then_place(const void *left, const void *right) {
  const Syntax *a = *(Syntax *const *)left, *b = *(Syntax *const *)right;
  int order = map_compare_keys(a->term, b->term);
  return order ? order : (a->span.start > b->span.start) - (a->span.start < b->span.start);
}

Syntax *syntax_map(Parser *parser, const SyntaxList *pairs, const char *what, Span span) {
  Arena *arena = &parser->program->arena;
  for (size_t i = 0; i < pairs->count; i += 2)
    if (!map_is_key(pairs->items[i]->term))
      parser_fail(parser, pairs->items[i]->span,
                  "a key is an integer, a string or a free variable");
  Syntax **sorted = arena_copy(arena, pairs->items, pairs->count * sizeof(Syntax *));
  Term *terms = arena_allocate(arena, pairs->count * sizeof(Term));
  qsort(sorted, pairs->count / 2, 2 * sizeof(Syntax *), by_key_then_place);
  size_t kept = 0;
  for (size_t i = 0; i < pairs->count; i += 2) {
    Term key = sorted[i]->term;
    if (kept && key == terms[kept - 2]) {
      if (term_head(key) != HEAD_STRING)
        parser_reject(parser, sorted[i]->span, "this %s occurs twice", what);
      else
        parser_reject(parser, sorted[i]->span, "the %s '%s' occurs twice", what,
                      symbol_text(term_string_value(key)));
      continue;
    }
    for (size_t part = 0; part < 2; part++, kept++)
      terms[kept] = (sorted[kept] = sorted[i + part])->term;
  }
  return new_syntax(parser, map_from_sorted(terms, kept / 2), span, sorted, kept);
}

typedef struct {
  Syntax *syntax; // Its own copy, whose children are replaced one by one.
  uint32_t inner, next_child;
} Shifting;

// A leaf may stand for a whole term, which is then taken apart to be shifted.
static Syntax *copy_to_shift(Parser *parser, const Syntax *syntax) {
  Term term = syntax->term;
  Syntax *parts[TERM_MAX_ARITY];
  uint32_t written = syntax->child_count, count = written ? written : term_arity(term);
  for (uint32_t i = 0; !written && i < count; i++)
    parts[i] = syntax_leaf(parser, term_child(term, i), syntax->span);
  Syntax *copy = new_syntax(parser, term, syntax->span, written ? syntax->children : parts, count);
  // On a copy that is not a Bind, a name marks children that mirror the term's own.
  copy->name = term_head(term) == HEAD_BIND ? syntax->name : !syntax->child_count;
  return copy;
}

static void rebuild(Parser *parser, Syntax *syntax, uint32_t amount) {
  Term old = syntax->term;
  uint32_t head = term_head(old), count = syntax->child_count;
  Term *terms = arena_allocate(&parser->program->arena, count * sizeof(Term));
  for (uint32_t i = 0; i < count; i++) terms[i] = syntax->children[i]->term;
  bool was_leaf = head != HEAD_BIND && syntax->name;
  if (head == HEAD_BOUND)
    syntax->term = term_bound(term_bound_index(old) + amount);
  else if (head == HEAD_BIND)
    syntax->term = term_bind(term_bind_name(old), terms[0]);
  else if (head == HEAD_CONS && !was_leaf)
    syntax->term = term_list(terms, count);
  else if (head == HEAD_ENTRY && !was_leaf)
    syntax->term = map_from_sorted(terms, count / 2);
  else
    syntax->term = term_make(head, count, terms);
  if (was_leaf) syntax->name = syntax->child_count = 0;
}

Syntax *syntax_shift(Parser *parser, Syntax *syntax, uint32_t inner, uint32_t amount) {
  if (!amount || term_loose(syntax->term) <= inner) return syntax;
  Syntax *root = copy_to_shift(parser, syntax);
  VECTOR(Shifting) stack = {0};
  VECTOR_PUSH(stack, (Shifting){root, inner, 0});
  while (stack.count) {
    Shifting *top = &VECTOR_LAST(stack);
    if (top->next_child == top->syntax->child_count) {
      rebuild(parser, VECTOR_POP(stack).syntax, amount);
      continue;
    }
    Syntax **child = &top->syntax->children[top->next_child++];
    uint32_t depth = top->inner + (term_head(top->syntax->term) == HEAD_BIND);
    if (term_loose((*child)->term) <= depth) continue;
    *child = copy_to_shift(parser, *child);
    VECTOR_PUSH(stack, (Shifting){*child, depth, 0});
  }
  free(stack.items);
  return root;
}
