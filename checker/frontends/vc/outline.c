// The first pass over a vc file: finds what each class declares, and skips the code.
#include "checker/frontends/vc/vc.h"

static bool at_base_type(const Parser *parser) {
  return parser_at(parser, "int") || parser_at(parser, "bool") || parser_at(parser, "string");
}

static bool skip_type(Parser *parser) {
  if (at_base_type(parser)) {
    parser_advance(parser);
    return true;
  }
  do {
    if (parser->token.kind != TOKEN_NAME && !parser_at(parser, "this") && !parser_at(parser, "out"))
      return false;
    parser_advance(parser);
  } while (parser_accept(parser, "."));
  return true;
}

bool vc_skip_declared_type(Parser *parser) {
  Token start = parser->token;
  uint32_t previous_end = parser->previous_end;
  if (skip_type(parser) && parser->token.kind == TOKEN_NAME) return true;
  parser_seek(parser, start);
  parser->previous_end = previous_end;
  return false;
}

// Returns the type's first token.
static Token type(Parser *parser, const char *what) {
  Token first = parser->token;
  if (!skip_type(parser))
    parser_expected(parser, parser_here(parser) == first.span.start ? what : "a name");
  return first;
}

static VcMember *add_member(Parser *parser, VcTable *table, VcClass *owner, VcMemberKind kind,
                            Token member_type, Token name) {
  VcMember *member = VC_NEW(parser, VcMember);
  *member = (VcMember){
      .kind = kind, .type = member_type, .name = name, .formal = name.symbol, .owner = owner};
  VcMembers *list = kind == VC_PARAMETER ? &owner->parameters : &owner->members;
  *(list->last ? &list->last->next : &list->first) = member;
  list->last = member;
  table->declaration_count++;
  return member;
}

// names = NAME {',' NAME}
static void names(Parser *parser, VcTable *table, VcClass *owner, VcMemberKind kind, Token first) {
  do add_member(parser, table, owner, kind, first, parser_name(parser, "a member's name"));
  while (parser_accept(parser, ","));
}

// initializer = ['this' '.'] NAME '=' NAME
static void note_initializer(Parser *parser, VcClass *owner) {
  Token start = parser->token;
  if (parser_accept(parser, "this")) parser_accept(parser, ".");
  Token field = parser->token;
  if (field.kind == TOKEN_NAME && (parser_advance(parser), parser_accept(parser, "=")) &&
      parser->token.kind == TOKEN_NAME) {
    Token value = parser_advance(parser);
    bool ends = parser_at(parser, ";") || parser_at(parser, "}");
    for (VcMember *parameter = owner->parameters.first; ends && parameter;
         parameter = parameter->next)
      if (parameter->name.symbol == value.symbol && !parameter->initializes) {
        parameter->initializes = field.symbol;
        parameter->initializer = start.span.start;
      }
  }
  parser_seek(parser, start);
}

static bool opens_group(const Parser *parser) {
  return parser_at(parser, "{") || parser_at(parser, "(");
}

// Skips a bracket of code. With an owner, it records the locals declared there.
static void group(Parser *parser, VcTable *table, VcClass *owner, bool has_initializers) {
  parser_enter(parser);
  const char *closer = parser_at(parser, "{") ? "}" : ")";
  VcMember *before = owner ? owner->members.last : NULL;
  parser_advance(parser);
  bool starts_statement = true;
  while (!parser_at(parser, "}") && !parser_at(parser, ")") && !parser_at(parser, "class") &&
         !parser_at(parser, "field") && parser->token.kind != TOKEN_END) {
    Token first = parser->token;
    if (starts_statement && has_initializers) note_initializer(parser, owner);
    if (starts_statement && owner && vc_skip_declared_type(parser)) {
      names(parser, table, owner, VC_LOCAL, first);
      starts_statement = false;
      continue;
    }
    starts_statement = parser_at(parser, ";") || parser_at(parser, "{");
    if (opens_group(parser))
      group(parser, table, owner, false);
    else
      parser_advance(parser);
  }
  uint32_t end = parser_expect(parser, closer).span.end;
  if (owner)
    for (VcMember *local = before ? before->next : owner->members.first; local; local = local->next)
      if (!local->scope.end) local->scope = (Span){local->name.span.start, end};
  parser_leave(parser);
}

void vc_skip_group(Parser *parser) {
  if (opens_group(parser))
    group(parser, NULL, NULL, false);
  else
    parser_advance(parser);
}

// routine = '(' [type NAME {',' type NAME}] ')' block
static void routine(Parser *parser, VcTable *table, VcClass *owner, Token first, bool has_result) {
  owner->has_constructor = true;
  owner->has_result = has_result;
  owner->result = first;
  parser_expect(parser, "(");
  if (!parser_at(parser, ")")) do {
      Token parameter_type = type(parser, "a parameter's type");
      add_member(parser, table, owner, VC_PARAMETER, parameter_type,
                 parser_name(parser, "a parameter's name"));
    } while (parser_accept(parser, ","));
  parser_expect(parser, ")");
  if (!parser_at(parser, "{")) parser_expected(parser, "'{'");
  owner->body = parser->token;
  group(parser, table, owner, !owner->is_method);
  owner->constructor_span = parser_since(parser, first.span.start);
}

static VcClass *add_class(Parser *parser, VcTable *table, VcClass *outer, Token name) {
  VcClass *class = VC_NEW(parser, VcClass);
  class->name = name;
  class->depth = outer->depth + 1;
  *(outer->last_nested ? &outer->last_nested->next_sibling : &outer->first_nested) = class;
  outer->last_nested = class;
  *(table->last ? &table->last->next_in_table : &table->first) = class;
  table->last = class;
  table->declaration_count++;
  return class;
}

// method = type NAME routine
static VcClass *method(Parser *parser, VcTable *table, VcClass *outer, Token result) {
  VcClass *class = add_class(parser, table, outer, parser_name(parser, "a method's name"));
  class->is_method = true;
  routine(parser, table, class, result, true);
  class->span = class->constructor_span;
  return class;
}

// constructor = [type] NAME routine
static void constructor(Parser *parser, VcTable *table, VcClass *owner, Token first) {
  Token name = parser_advance(parser);
  if (name.symbol != owner->name.symbol)
    parser_fail(parser, name.span,
                "'%s' needs a result type: only the constructor, '%s', goes without one", name.text,
                owner->name.text);
  if (owner->has_constructor)
    parser_fail(parser, name.span, "class '%s' already has a constructor", name.text);
  routine(parser, table, owner, first, first.span.start != name.span.start);
}

static bool at_routine(Parser *parser) {
  if (parser->token.kind != TOKEN_NAME) return false;
  Token next = parser_peek(parser, 1);
  return next.kind == TOKEN_SYMBOL && next.symbol == symbol_from("(");
}

static VcClass *class_definition(Parser *parser, VcTable *table, VcClass *outer);

// member = class | constructor | method | ['field'] type names ';'
// As in Figure 5, the ';' may be left out at the end of a line.
static void member(Parser *parser, VcTable *table, VcClass *owner) {
  if (parser_at(parser, "class")) {
    class_definition(parser, table, owner);
    return;
  }
  if (at_routine(parser)) {
    constructor(parser, table, owner, parser->token);
    return;
  }
  bool is_field = parser_accept(parser, "field");
  Token first = type(parser, is_field ? "the field's type" : "a member or '}'");
  if (is_field || !at_routine(parser)) {
    names(parser, table, owner, is_field ? VC_FIELD : VC_VARIABLE, first);
    if (parser_at(parser, "="))
      parser_fail(parser, parser->token.span,
                  "a member has no initial value: set it in the constructor");
    if (!parser_at(parser, "}") && !parser_at_line_start(parser)) parser_expect(parser, ";");
  } else if (parser->token.symbol == owner->name.symbol) {
    constructor(parser, table, owner, first);
  } else {
    method(parser, table, owner, first);
  }
}

// class = 'class' NAME ['extends' [NAME {',' NAME}]] '{' {member | ';'} '}'
static VcClass *class_definition(Parser *parser, VcTable *table, VcClass *outer) {
  parser_enter(parser);
  uint32_t start = parser_expect(parser, "class").span.start;
  VcClass *class = add_class(parser, table, outer, parser_name(parser, "a class's name"));
  if (parser_accept(parser, "extends") && !parser_at(parser, "{")) {
    VcMention **end = &class->superclasses;
    do {
      *end = VC_NEW(parser, VcMention);
      (*end)->name = parser_name(parser, "a superclass's name, with no path");
      end = &(*end)->next;
    } while (parser_accept(parser, ","));
  }
  parser_expect(parser, "{");
  while (!parser_accept(parser, "}"))
    if (!parser_accept(parser, ";")) member(parser, table, class);
  class->span = parser_since(parser, start);
  parser_leave(parser);
  return class;
}

// definition = class | method
VcClass *vc_outline_definition(Parser *parser, VcTable *table) {
  if (parser_at(parser, "class")) return class_definition(parser, table, &table->root);
  Token first = parser->token;
  if (!vc_skip_declared_type(parser) || !at_routine(parser)) {
    parser_seek(parser, first);
    parser_expected(parser, "a class, a method, 'check' or 'eval'");
  }
  return method(parser, table, &table->root, first);
}
