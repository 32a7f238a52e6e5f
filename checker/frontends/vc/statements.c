// The statements of a vc file. Each is about the file's classes, or those of its own `with` clause.
#include "checker/frontends/vc/vc.h"

// A top-level definition, or else a statement that starts at `first`.
typedef struct Item {
  VcClass *definition;
  Token first;
  Span span;
  VcTable *own_table;
  struct Item *next;
} Item;

static const struct {
  const char *word, *claim;
} commands[] = {
    {"check", "check"}, {"eval", "eval"}, {"heap", "finalHeap"}, {"unchecked", "unchecked"}};

// The claim of the statement that starts here; NULL if none does. None of the words is reserved.
static const char *claim_here(const Parser *parser) {
  for (size_t i = 0; i < COUNT_OF(commands); i++)
    if (parser_at(parser, commands[i].word)) return commands[i].claim;
  return parser_at(parser, "new") ? "eval" : NULL;
}

static bool at_with(Parser *parser) {
  if (!parser_at(parser, "with")) return false;
  Token next = parser_peek(parser, 1);
  return next.kind == TOKEN_SYMBOL && next.symbol == symbol_from("{");
}

// with = 'with' '{' {definition} '}'
static VcTable *with(Parser *parser) {
  VcTable *table = VC_NEW(parser, VcTable);
  parser_expect(parser, "with");
  parser_expect(parser, "{");
  while (!parser_accept(parser, "}"))
    if (!parser_accept(parser, ";")) vc_outline_definition(parser, table);
  return table;
}

static void outline_statement(Parser *parser, Item *item) {
  if (parser_accept(parser, "check")) parser_accept(parser, "class");
  for (;;) {
    bool ends = parser->token.kind == TOKEN_END || parser_at(parser, "class") || at_with(parser);
    if (ends) break;
    if (parser_accept(parser, ";")) {
      if (!parser_at(parser, "else")) return;
    } else {
      vc_skip_group(parser);
    }
  }
  if (at_with(parser)) item->own_table = with(parser);
  if (parser->token.kind != TOKEN_END) parser_expect(parser, ";");
}

static void reject_fault(Parser *parser, const VcClass *class) {
  if (class->fault.message) parser_reject(parser, class->fault.span, "%s", class->fault.message);
}

// A class is rejected with any class that it uses. It can rest on an earlier one's statement, but a
// later one has to be part of its claim. A class that was claimed in that way rests on none, or a
// fault in two classes that use each other would be blamed on the first.
static SyntaxList claimed_classes(Parser *parser, const VcTable *table, VcClass *class) {
  SyntaxList names = {0};
  bool may_rest = !class->claimed_by;
  class->claimed_by = class;
  syntax_push(parser, &names, syntax_string(parser, class->name.symbol, class->name.span));
  for (size_t i = 0; i < names.count; i++) {
    const VcClass *user =
        i ? vc_find_name(table, term_string_value(names.items[i]->term))->introduction : class;
    for (const VcMention *mention = user->mentions; mention; mention = mention->next) {
      VcClass *used = vc_find_name(table, mention->name.symbol)->introduction;
      if (used->claimed_by == class) continue;
      used->claimed_by = class;
      if (used->statement && may_rest)
        parser_rest_on(parser, used->statement - 1);
      else
        syntax_push(parser, &names, syntax_string(parser, used->name.symbol, mention->name.span));
    }
  }
  return names;
}

static void class_statement(Parser *parser, const VcTable *table, VcClass *class) {
  const VcName *name = vc_find_name(table, class->name.symbol);
  for (const VcClass *other = name->definitions; other; other = other->next_of_name)
    if (other->statement)
      parser_reject(parser, class->name.span, "'%s' is defined twice", class->name.text);
  reject_fault(parser, class);
  SyntaxList names = claimed_classes(parser, table, class);
  class->statement = 1 + STATEMENT(parser, "checkClass", class->span, table->syntax,
                                   syntax_list(parser, &names, class->span));
}

// classes = NAME {',' NAME}
static Syntax *classes(Parser *parser, const VcTable *table) {
  uint32_t start = parser_here(parser);
  SyntaxList names = {0};
  do {
    Token name = parser_name(parser, "a class's name");
    const VcName *known = vc_find_name(table, name.symbol);
    if (known && known->introduction) reject_fault(parser, known->introduction);
    syntax_push(parser, &names, vc_class_name(parser, name, false));
  } while (parser_accept(parser, ","));
  return syntax_list(parser, &names, parser_since(parser, start));
}

// The rules ask for CT OK anyway. Resting on the classes keeps an error from being reported twice.
static void rest_on_classes(Parser *parser, const VcTable *table) {
  for (const VcClass *class = table->root.first_nested; class; class = class->next_sibling)
    if (class->statement)
      parser_rest_on(parser, class->statement - 1);
    else
      reject_fault(parser, class);
}

// statement = (('check' | 'eval' | 'heap' | 'unchecked') expression | 'new' ...
//              | 'check' 'class' classes) [with] ';'
static void statement(Parser *parser, VcTable *table, const Item *item) {
  VcPlace *place = parser->state;
  *place = (VcPlace){table, &table->root, &table->root};
  table->root.fault = (VcFault){0};
  parser_seek(parser, item->first);
  const char *claim = claim_here(parser);
  bool is_check = parser_at(parser, "check");
  bool is_unchecked = parser_at(parser, "unchecked");
  if (!parser_at(parser, "new")) parser_advance(parser);
  Syntax *subject;
  if (is_check && parser_accept(parser, "class")) {
    claim = "checkClass";
    subject = classes(parser, table);
  } else {
    subject = vc_expression(parser);
    if (!is_unchecked) rest_on_classes(parser, table);
  }
  if (parser->token.kind != TOKEN_END && !at_with(parser)) parser_expect(parser, ";");
  if (!is_unchecked) reject_fault(parser, &table->root);
  STATEMENT(parser, claim, item->span, table->syntax, subject);
}

// file = {definition | statement}
static void file(Parser *parser) {
  parser->state = VC_NEW(parser, VcPlace);
  VcTable *table = VC_NEW(parser, VcTable);
  Item *items = NULL;
  for (Item **end = &items; parser->token.kind != TOKEN_END;) {
    if (parser_accept(parser, ";")) continue;
    Item *item = *end = VC_NEW(parser, Item);
    end = &item->next;
    item->first = parser->token;
    if (claim_here(parser))
      outline_statement(parser, item);
    else
      item->definition = vc_outline_definition(parser, table);
    item->span = parser_since(parser, item->first.span.start);
  }
  Token last = parser->token;
  vc_build_table(parser, table);
  for (const Item *item = items; item; item = item->next) {
    if (item->own_table) vc_build_table(parser, item->own_table);
    if (item->definition)
      class_statement(parser, table, item->definition);
    else
      statement(parser, item->own_table ? item->own_table : table, item);
  }
  parser_seek(parser, last);
}

static const char *const symbols[] = {"{", "}", "(", ")", ",", ";", ".", "=", OPERATOR_SYMBOLS,
                                      NULL};
static const char *const aliases[] = {"boolean", "bool", OPERATOR_ALIASES, NULL};
static const char *const keywords[] = {"class", "extends", "field",  "new",    "this",
                                       "out",   "null",    "if",     "then",   "else",
                                       "int",   "bool",    "string", "return", OPERATOR_KEYWORDS,
                                       NULL};

const Frontend frontend_vc = {.calculus = "vc",
                              .extension = ".vc",
                              .symbols = symbols,
                              .aliases = aliases,
                              .keywords = keywords,
                              .parse = file};
