// Builds the formal class of Figure 6 for each class and method in an outline (section 3.3).
#include "checker/frontends/vc/vc.h"

static Syntax *declarations(Parser *parser, const VcMembers *members, bool are_variables,
                            Span span) {
  SyntaxList list = {0};
  for (const VcMember *member = members->first; member; member = member->next) {
    if (are_variables != (member->kind == VC_VARIABLE || member->kind == VC_LOCAL)) continue;
    parser_seek(parser, member->type);
    Syntax *type = vc_type(parser);
    Span name = member->name.span;
    syntax_push(parser, &list,
                NODE(parser, "declare", ((Span){type->span.start, name.end}), type,
                     syntax_string(parser, member->formal, name)));
  }
  return syntax_list(parser, &list, span);
}

// What the informal notation leaves out is `out.C C() { this; }`.
static Syntax *constructor(Parser *parser, const VcClass *class, Syntax *name, Syntax *parameters) {
  Syntax *result;
  if (class->has_result) {
    parser_seek(parser, class->result);
    result = vc_type(parser);
  } else {
    result = NODE(parser, "classIn", name->span, vc_spine(parser, 1, name->span), name);
  }
  if (!class->has_constructor)
    return NODE(parser, "constructor", name->span, result, name, parameters,
                NODE(parser, "follow", name->span, vc_spine(parser, 0, name->span)));
  parser_seek(parser, class->body);
  return NODE(parser, "constructor", class->constructor_span, result, name, parameters,
              vc_body(parser, !class->has_result));
}

static Syntax *nested_classes(Parser *parser, VcClass *outer);

static Syntax *formal_class(Parser *parser, VcClass *class) {
  VcPlace *place = parser->state;
  place->inside = class;
  if (class->depth == 1) place->top_level = class;
  Span span = class->span;
  Syntax *name = syntax_string(parser, class->name.symbol, class->name.span);
  SyntaxList superclasses = {0};
  for (const VcMention *above = class->superclasses; above; above = above->next)
    syntax_push(parser, &superclasses, vc_class_name(parser, above->name, true));
  Syntax *parameters = declarations(parser, &class->parameters, false, span);
  bool declares_parameters =
      class->is_method && vc_find_name(place->table, class->name.symbol)->introduction == class;
  Syntax *fields =
      declares_parameters ? parameters : declarations(parser, &class->members, false, span);
  Syntax *variables = declarations(parser, &class->members, true, span);
  Syntax *formal_constructor = constructor(parser, class, name, parameters);
  return NODE(parser, "class", span, name, syntax_list(parser, &superclasses, span),
              formal_constructor, nested_classes(parser, class), fields, variables);
}

// The outline has already kept the nesting within the parser's limit.
static Syntax *nested_classes(Parser *parser, VcClass *outer) {
  SyntaxList list = {0};
  for (VcClass *class = outer->first_nested; class; class = class->next_sibling)
    syntax_push(parser, &list, formal_class(parser, class));
  Span span = outer->span;
  if (list.count) span = (Span){outer->first_nested->span.start, outer->last_nested->span.end};
  return syntax_list(parser, &list, span);
}

void vc_build_table(Parser *parser, VcTable *table) {
  vc_assign_names(parser, table);
  VcPlace *place = parser->state;
  place->table = table;
  table->syntax = nested_classes(parser, &table->root);
}
