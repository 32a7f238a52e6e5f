// The names of a vc program: where each is declared, and what it is called in the formal syntax.
//
// Section 3.3 makes fields of a method's parameters and variables of its locals, and WF6 wants all
// of those to have different names. So they are renamed apart, as x'2, x'3..., and only the method
// that the others override declares the parameters. The rules check the outcome like any program.
#include "checker/frontends/vc/vc.h"

static VcName *find(const VcTable *table, Symbol symbol) {
  VcName *name = table->buckets[symbol % table->bucket_count];
  while (name && name->symbol != symbol) name = name->next;
  return name;
}

const VcName *vc_find_name(const VcTable *table, Symbol symbol) { return find(table, symbol); }

static VcName *enter(Parser *parser, VcTable *table, Symbol symbol) {
  VcName *name = find(table, symbol);
  if (name) return name;
  VcName **bucket = &table->buckets[symbol % table->bucket_count];
  name = VC_NEW(parser, VcName);
  name->symbol = symbol;
  name->next = *bucket;
  return *bucket = name;
}

static VcMember *parameter_named(const VcClass *class, Symbol symbol) {
  VcMember *parameter = class->parameters.first;
  while (parameter && parameter->name.symbol != symbol) parameter = parameter->next;
  return parameter;
}

// The formal syntax has no keyword `field`: a member is a field if the constructor takes it.
static void enter_declarations(Parser *parser, VcTable *table, VcClass *class) {
  VcName *name = enter(parser, table, class->name.symbol);
  class->next_of_name = name->definitions;
  name->definitions = class;
  for (VcMember *member = class->members.first; member; member = member->next) {
    if (member->kind == VC_LOCAL) continue;
    if (class->has_result && parameter_named(class, member->name.symbol)) member->kind = VC_FIELD;
    name = enter(parser, table, member->formal);
    if (!name->member) name->member = member;
  }
}

// A cycle, which the rules will refuse, is cut where it closes.
static uint32_t height(Parser *parser, const VcTable *table, Symbol symbol) {
  VcName *name = find(table, symbol);
  if (!name) return 0;
  if (name->height) return name->height;
  parser_enter(parser);
  uint32_t most = name->height = 1;
  for (const VcClass *class = name->definitions; class; class = class->next_of_name)
    for (const VcMention *above = class->superclasses; above; above = above->next) {
      uint32_t through = height(parser, table, above->name.symbol) + 1;
      if (through > most) most = through;
    }
  parser_leave(parser);
  return name->height = most;
}

// A definition refines another only if some class around it is a subclass of the one around the
// other. So the introduction is the definition whose enclosing classes are lowest in total.
static void find_introductions(Parser *parser, const VcTable *table, VcClass *outer) {
  for (VcClass *class = outer->first_nested; class; class = class->next_sibling) {
    VcName *name = find(table, class->name.symbol);
    class->outer_height = outer->outer_height + height(parser, table, outer->name.symbol);
    if (!name->introduction || class->outer_height < name->introduction->outer_height)
      name->introduction = class;
    find_introductions(parser, table, class);
  }
}

static void rename_apart(Parser *parser, VcTable *table, VcMember *member) {
  VcName *original = enter(parser, table, member->name.symbol);
  VcName *name = original;
  while (name->member) {
    Text text = {0};
    text_format(&text, "%s'%u", member->name.text, ++original->copies + 1);
    Symbol symbol = symbol_from(text_string(&text));
    text_free(&text);
    name = enter(parser, table, symbol);
  }
  name->member = member;
  member->formal = name->symbol;
}

// `this.f = x` in a constructor only says that x is the argument for the field f.
static void name_after_field(const VcTable *table, VcMember *parameter) {
  const VcName *name = find(table, parameter->initializes);
  if (name && name->member && name->member->kind == VC_FIELD)
    parameter->formal = parameter->initializes;
  else
    parameter->initializes = 0;
}

static void name_own_members(Parser *parser, VcTable *table, VcClass *class) {
  bool introduces = find(table, class->name.symbol)->introduction == class;
  for (VcMember *parameter = class->parameters.first; parameter; parameter = parameter->next) {
    if (parameter_named(class, parameter->name.symbol) != parameter)
      parser_fail(parser, parameter->name.span, "two parameters are named '%s'",
                  parameter->name.text);
    if (!class->is_method)
      name_after_field(table, parameter);
    else if (introduces)
      rename_apart(parser, table, parameter);
  }
  for (VcMember *member = class->members.first; member; member = member->next)
    if (member->kind == VC_LOCAL) rename_apart(parser, table, member);
}

// An overriding method takes the parameters' names of the one it overrides, as WF3 requires.
static void name_inherited_parameters(const VcTable *table, VcClass *class) {
  const VcClass *introduction = find(table, class->name.symbol)->introduction;
  if (!class->is_method && !introduction->is_method) return;
  const VcMember *original = introduction->parameters.first;
  for (VcMember *parameter = class->parameters.first; parameter && original;
       parameter = parameter->next, original = original->next)
    parameter->formal = original->formal;
}

void vc_assign_names(Parser *parser, VcTable *table) {
  table->bucket_count = 2 * table->declaration_count + 1;
  table->buckets = arena_allocate(&parser->program->arena, table->bucket_count * sizeof(VcName *));
  for (VcClass *class = table->first; class; class = class->next_in_table)
    enter_declarations(parser, table, class);
  find_introductions(parser, table, &table->root);
  for (VcClass *class = table->first; class; class = class->next_in_table)
    name_own_members(parser, table, class);
  for (VcClass *class = table->first; class; class = class->next_in_table)
    name_inherited_parameters(table, class);
}

static bool contains(Span span, Token token) {
  return span.start <= token.span.start && token.span.start < span.end;
}

const VcMember *vc_find_local(const VcClass *inside, Token name) {
  if (!contains(inside->constructor_span, name)) return NULL;
  const VcMember *found = parameter_named(inside, name.symbol);
  for (const VcMember *local = inside->members.first; local; local = local->next)
    if (local->kind == VC_LOCAL && local->name.symbol == name.symbol &&
        contains(local->scope, name))
      found = local;
  return found;
}

static void consider_members(Suggestion *suggestion, const VcMembers *members, bool with_locals) {
  for (const VcMember *member = members->first; member; member = member->next)
    if (with_locals || member->kind != VC_LOCAL) suggestion_consider(suggestion, member->name.text);
}

void vc_note_fault(Parser *parser, Span span, const char *format, ...) {
  VcPlace *place = parser->state;
  if (place->top_level->fault.message) return;
  Text text = {0};
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&text, format, arguments);
  va_end(arguments);
  place->top_level->fault =
      (VcFault){arena_copy(&parser->program->arena, text.bytes, text.length), span};
  text_free(&text);
}

void vc_note_unknown(Parser *parser, Token name, bool is_class, bool is_qualified) {
  VcPlace *place = parser->state;
  if (place->top_level->fault.message) return;
  Suggestion suggestion = {.misspelt = name.text};
  for (const VcClass *class = place->table->first; class; class = class->next_in_table)
    if (is_class)
      suggestion_consider(&suggestion, class->name.text);
    else
      consider_members(&suggestion, &class->members, false);
  if (!is_class) {
    consider_members(&suggestion, &place->inside->parameters, true);
    consider_members(&suggestion, &place->inside->members, true);
  }
  const VcName *other = find(place->table, name.symbol);
  if (is_qualified && !suggestion.best && !other) return;
  Text advice = {0};
  if (other && other->introduction)
    text_format(&advice, "; to call or instantiate it, write '%s(...)'", name.text);
  else if (other && !is_class)
    text_add(&advice, " here: a local or parameter of that name is out of scope");
  else
    suggestion_add(&advice, &suggestion);
  vc_note_fault(parser, name.span, "no %s is named '%s'%s",
                is_class ? "class or method" : "field or variable", name.text,
                text_string(&advice));
  text_free(&advice);
}
