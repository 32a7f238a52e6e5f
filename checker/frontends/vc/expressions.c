// The types and expressions of vc, with the `this`, `out` and `new` that the source leaves out.
#include "checker/frontends/vc/vc.h"

// A receiver as far as it has been read: a path, until it becomes some other expression.
typedef struct {
  uint32_t start, outs;
  Span span;
  SyntaxList fields;
  Syntax *expression;
} Chain;

static Syntax *path(Parser *parser, const Chain *chain) {
  SyntaxList outs = {0};
  for (uint32_t i = 0; i < chain->outs; i++)
    syntax_push(parser, &outs, LEAF(parser, "out", chain->span));
  return NODE(parser, "this", chain->span, syntax_list(parser, &outs, chain->span),
              syntax_list(parser, &chain->fields, chain->span));
}

Syntax *vc_spine(Parser *parser, uint32_t outs, Span span) {
  return path(parser, &(Chain){.outs = outs, .span = span});
}

static Syntax *chain_expression(Parser *parser, const Chain *chain) {
  if (chain->expression) return chain->expression;
  return NODE(parser, "follow", chain->span, path(parser, chain));
}

static bool is_spine(const Chain *chain) { return !chain->expression && !chain->fields.count; }

Syntax *vc_class_name(Parser *parser, Token name, bool is_qualified) {
  VcPlace *place = parser->state;
  const VcName *known = vc_find_name(place->table, name.symbol);
  if (!known || !known->introduction) {
    vc_note_unknown(parser, name, true, is_qualified);
  } else if (known->introduction->depth == 1) {
    VcMention *mention = VC_NEW(parser, VcMention);
    *mention = (VcMention){name, place->top_level->mentions};
    place->top_level->mentions = mention;
  }
  return syntax_string(parser, name.symbol, name.span);
}

// Gives a bare name the `out`s that lead to the object at that depth. Java's `this.x` in a method
// would be rejected by the rules too, but not in words that say what to write.
static void reach(Parser *parser, Chain *chain, Token name, bool is_bare, uint32_t depth) {
  const VcPlace *place = parser->state;
  if (depth >= place->inside->depth) return;
  if (is_bare)
    chain->outs = place->inside->depth - depth;
  else if (place->inside->is_method && is_spine(chain) && !chain->outs)
    vc_note_fault(parser, name.span,
                  "in a method 'this' is the activation, which has no '%s': leave out 'this.'",
                  name.text);
}

static Syntax *class_of(Parser *parser, Chain *chain, Token name, bool is_bare) {
  const VcPlace *place = parser->state;
  const VcName *known = vc_find_name(place->table, name.symbol);
  if (known && known->introduction)
    reach(parser, chain, name, is_bare, known->introduction->depth - 1);
  return vc_class_name(parser, name, !is_bare);
}

// Returns the member's formal name, and sets whether it is a field.
static Syntax *member_of(Parser *parser, Chain *chain, Token name, bool is_bare, bool *is_field) {
  const VcPlace *place = parser->state;
  const VcMember *member = NULL;
  if (is_spine(chain) && !chain->outs) member = vc_find_local(place->inside, name);
  if (!member) {
    const VcName *known = vc_find_name(place->table, name.symbol);
    member = known ? known->member : NULL;
    bool is_out_of_scope = member && (member->kind == VC_LOCAL || member->kind == VC_PARAMETER);
    if (is_bare && is_out_of_scope) member = NULL;
    if (member) reach(parser, chain, name, is_bare, member->owner->depth);
  }
  if (!member) vc_note_unknown(parser, name, false, !is_bare);
  *is_field = member && (member->kind == VC_FIELD || member->kind == VC_PARAMETER);
  return syntax_string(parser, member ? member->formal : name.symbol, name.span);
}

static bool at_dot_out(Parser *parser) {
  if (!parser_at(parser, ".")) return false;
  Token next = parser_peek(parser, 1);
  return next.kind == TOKEN_KEYWORD && next.symbol == symbol_from("out");
}

// spine = ('this' | 'out') {'.' 'out'}
static bool spine(Parser *parser, Chain *chain) {
  if (parser_accept(parser, "out"))
    chain->outs++;
  else if (!parser_accept(parser, "this"))
    return false;
  for (; at_dot_out(parser); chain->outs++) {
    parser_advance(parser);
    parser_advance(parser);
  }
  chain->span = parser_since(parser, chain->start);
  return true;
}

static Token selector(Parser *parser, const char *what) {
  if (parser_at(parser, "out"))
    parser_fail(parser, parser->token.span, "'out' can only follow 'this' or another 'out'");
  return parser_name(parser, what);
}

static Chain start_chain(const Parser *parser) {
  return (Chain){.start = parser_here(parser), .span = parser->token.span};
}

// type = 'int' | 'bool' | 'string' | [spine '.'] {NAME '.'} NAME
// 'String' spells 'string' unless the program declares that name.
Syntax *vc_type(Parser *parser) {
  static const char *const bases[] = {"int", "bool", "string"};
  Chain chain = start_chain(parser);
  for (size_t i = 0; i < COUNT_OF(bases); i++)
    if (parser_accept(parser, bases[i]))
      return NODE(parser, "primitive", chain.span, LEAF(parser, bases[i], chain.span));
  const VcPlace *place = parser->state;
  if (!vc_find_name(place->table, parser->token.symbol) && parser_accept(parser, "String"))
    return NODE(parser, "primitive", chain.span, LEAF(parser, "string", chain.span));
  bool is_bare = !spine(parser, &chain);
  if (!is_bare) parser_expect(parser, ".");
  Token name = selector(parser, "a class's name");
  for (bool is_field; parser_accept(parser, "."); is_bare = false) {
    const VcName *known = vc_find_name(place->table, name.symbol);
    if (known && known->introduction && !known->member)
      vc_note_fault(parser, name.span,
                    "'%s' is a class, but a type's path leads to an object: name a field or "
                    "parameter that holds one",
                    name.text);
    Syntax *field = member_of(parser, &chain, name, is_bare, &is_field);
    syntax_push(parser, &chain.fields, field);
    chain.span.end = name.span.end;
    name = selector(parser, "a class's name");
  }
  Syntax *class = class_of(parser, &chain, name, is_bare);
  return NODE(parser, "classIn", parser_since(parser, chain.start), path(parser, &chain), class);
}

// arguments = '(' [expression {',' expression}] ')'
static Syntax *arguments(Parser *parser) {
  uint32_t start = parser_expect(parser, "(").span.start;
  SyntaxList list = {0};
  if (!parser_at(parser, ")")) do
      syntax_push(parser, &list, vc_expression(parser));
    while (parser_accept(parser, ","));
  parser_expect(parser, ")");
  return syntax_list(parser, &list, parser_since(parser, start));
}

// selection = NAME [arguments | '=' expression]
// Returns whether it is a call.
static bool selection(Parser *parser, Chain *chain, bool is_bare) {
  Token name = selector(parser, "a member's name");
  bool is_call = parser_at(parser, "(");
  bool is_field = false;
  Syntax *formal = is_call ? class_of(parser, chain, name, is_bare)
                           : member_of(parser, chain, name, is_bare, &is_field);
  if (is_call || parser_accept(parser, "=")) {
    Syntax *receiver = chain_expression(parser, chain);
    Syntax *rest = is_call ? arguments(parser) : vc_expression(parser);
    chain->expression = NODE(parser, is_call ? "new" : "assign", parser_since(parser, chain->start),
                             receiver, formal, rest);
  } else if (is_field && !chain->expression) {
    syntax_push(parser, &chain->fields, formal);
    chain->span = parser_since(parser, chain->start);
  } else {
    chain->expression =
        NODE(parser, is_field ? "select" : "read", parser_since(parser, chain->start),
             chain_expression(parser, chain), formal);
  }
  return is_call;
}

// local = type NAME {',' NAME} ['=' expression]
// The outline has declared it, so all that is left is the assignment, or NULL.
static Syntax *local(Parser *parser) {
  const VcPlace *place = parser->state;
  if (!place->inside->depth)
    parser_fail(parser, parser->token.span, "only a method or a constructor can have locals");
  for (;;) {
    Chain chain = start_chain(parser);
    Token name = parser_name(parser, "a local's name");
    if (parser_at(parser, "=")) {
      parser_seek(parser, name);
      selection(parser, &chain, true);
      return chain.expression;
    }
    if (!parser_accept(parser, ",")) return NULL;
  }
}

static bool skip_initializer(Parser *parser) {
  const VcPlace *place = parser->state;
  const VcMember *parameter = place->inside->parameters.first;
  while (parameter && !(parameter->initializes && parameter->initializer == parser_here(parser)))
    parameter = parameter->next;
  while (parameter && !parser_at(parser, ";") && !parser_at(parser, "}")) parser_advance(parser);
  return parameter;
}

static Syntax *sequence(Parser *parser, const SyntaxList *list, Span span) {
  if (!list->count) return LEAF(parser, "null", span);
  Syntax *rest = list->items[list->count - 1];
  for (size_t i = list->count - 1; i-- > 0;)
    rest = NODE(parser, "sequence", ((Span){list->items[i]->span.start, rest->span.end}),
                list->items[i], rest);
  return rest;
}

// statements = {(local | expression) ';'}, where ';' may be left out after '}' and at the end
static Span statements(Parser *parser, const char *opener, const char *closer, SyntaxList *list) {
  uint32_t start = parser_expect(parser, opener).span.start;
  while (!parser_accept(parser, closer)) {
    if (parser_accept(parser, ";") || skip_initializer(parser)) continue;
    Syntax *statement = vc_skip_declared_type(parser) ? local(parser) : vc_expression(parser);
    if (statement) syntax_push(parser, list, statement);
    bool after_block = parser->program->source->text[parser->previous_end - 1] == '}';
    if (!after_block && !parser_at(parser, closer)) parser_expect(parser, ";");
  }
  return parser_since(parser, start);
}

// block = '{' statements '}'
Syntax *vc_body(Parser *parser, bool returns_this) {
  SyntaxList list = {0};
  Span span = statements(parser, "{", "}", &list);
  Span brace = {span.end - 1, span.end};
  if (returns_this)
    syntax_push(parser, &list, NODE(parser, "follow", brace, vc_spine(parser, 0, brace)));
  return sequence(parser, &list, span);
}

// parenthesized = '(' statements ')'
static Syntax *parenthesized(Parser *parser) {
  SyntaxList list = {0};
  Span span = statements(parser, "(", ")", &list);
  if (!list.count) parser_fail(parser, span, "expected an expression between the parentheses");
  return sequence(parser, &list, span);
}

static Syntax *literal(Parser *parser, Span span, Syntax *value) {
  return NODE(parser, "literal", span, value);
}

static Syntax *binary(Parser *parser, Span span, Syntax *op, Syntax *left, Syntax *right) {
  return NODE(parser, "binary", span, op, left, right);
}

static Syntax *if_node(Parser *parser, Span span, Syntax *test, Syntax *yes, Syntax *no) {
  return NODE(parser, "if", span, test, yes, no);
}

// Tells `if (a) -b else c` from `if (a) - b < 0 then ...`.
static bool has_then(Parser *parser) {
  static const char *const stops[] = {"then", "else", "if", ";", "{", "}", ")", ","};
  Token start = parser->token;
  size_t stop = COUNT_OF(stops);
  while (stop == COUNT_OF(stops) && parser->token.kind != TOKEN_END) {
    vc_skip_group(parser);
    for (stop = 0; stop < COUNT_OF(stops) && !parser_at(parser, stops[stop]);) stop++;
  }
  parser_seek(parser, start);
  return stop == 0;
}

// conditional = 'if' (parenthesized | expression 'then') expression [[';'] 'else' expression]
static Syntax *conditional(Parser *parser) {
  uint32_t start = parser_expect(parser, "if").span.start;
  bool is_java_style = parser_at(parser, "(") && !has_then(parser);
  Syntax *test = is_java_style ? parenthesized(parser) : vc_expression(parser);
  if (!is_java_style) parser_expect(parser, "then");
  Syntax *yes = vc_expression(parser);
  if (parser_at(parser, ";")) {
    Token next = parser_peek(parser, 1);
    if (next.kind == TOKEN_KEYWORD && next.symbol == symbol_from("else")) parser_advance(parser);
  }
  if (parser_accept(parser, "else")) {
    Syntax *no = vc_expression(parser);
    return if_node(parser, parser_since(parser, start), test, yes, no);
  }
  Span span = parser_since(parser, start);
  Syntax *null = LEAF(parser, "null", span);
  return if_node(parser, span, test, NODE(parser, "sequence", span, yes, null), null);
}

// primary = 'null' | literal | parenthesized | conditional
static Syntax *primary(Parser *parser) {
  Span span = parser->token.span;
  if (parser_accept(parser, "null")) return LEAF(parser, "null", span);
  if (parser_at(parser, "(")) return parenthesized(parser);
  if (parser_at(parser, "if")) return conditional(parser);
  if (parser_at(parser, "return"))
    parser_fail(parser, span, "there is no 'return': a body's last expression is its result");
  Syntax *value = operators_literal(parser);
  if (!value) parser_expected(parser, "an expression");
  return literal(parser, span, value);
}

// chain = {'new'} (spine | selection | primary) {'.' selection}
// A call means the same with or without `new`, but each `new` needs a call.
static Syntax *chain(Parser *parser) {
  Chain chain = start_chain(parser);
  size_t news = 0;
  size_t calls = 0;
  while (parser_accept(parser, "new")) news++;
  if (parser->token.kind == TOKEN_NAME)
    calls += selection(parser, &chain, true);
  else if (!spine(parser, &chain))
    chain.expression = primary(parser);
  while (parser_accept(parser, ".")) calls += selection(parser, &chain, false);
  if (calls < news) parser_expected(parser, "'(' and the constructor's arguments");
  return chain_expression(parser, &chain);
}

// expression = block | conditional | chains joined by operators
Syntax *vc_expression(Parser *parser) {
  static const OperatorSyntax operators = {chain, literal, binary, if_node};
  parser_enter(parser);
  Syntax *expression = parser_at(parser, "{")    ? vc_body(parser, false)
                       : parser_at(parser, "if") ? conditional(parser)
                                                 : operators_parse(parser, &operators);
  parser_leave(parser);
  return expression;
}
