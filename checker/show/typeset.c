// Puts a calculus's grammar and rules into its own notation. Recursion is as deep as a rule's text.
#include "checker/show/typeset.h"

#include "checker/render/print.h"

#include <string.h>

typedef struct {
  Text *out;
  const Rules *rules;
  const Rule *rule;
} Setting;

static void add_expr(const Setting *setting, const Expr *expr, int level);

void typeset_metavariable(Text *out, const char *name) {
  for (; *name; name++)
    if (*name >= '0' && *name <= '9')
      text_add_code_point(out, 0x2080u + (uint32_t)(*name - '0'));
    else
      text_add_bytes(out, name, 1);
}

static const char *stem_of(const Sort *sort) {
  return sort && sort->first_stem ? sort->first_stem : "x";
}

static bool is_call(const Expr *expr, Function function) {
  return expr->kind == EXPR_CALL && expr->index == function;
}

// The variable that the rule opens a Bind with, if it does.
static const Expr *opening_variable(const Rule *rule, const Expr *bind) {
  for (uint32_t i = 0; bind->kind <= EXPR_USE && bind->kind != EXPR_ANY && i < rule->premise_count;
       i++) {
    const Premise *premise = &rule->premises[i];
    for (size_t j = 1; premise->kind == PREMISE_FRESH && j < TERM_MAX_ARITY && premise->terms[j];
         j++)
      if (premise->terms[j]->kind == EXPR_USE && premise->terms[j]->index == bind->index)
        return premise->terms[0];
  }
  return NULL;
}

static void add_binder(const Setting *setting, const Expr *bind, const Sort *sort) {
  const Expr *variable =
      is_call(bind, FUNCTION_CLOSE) ? bind->children[0] : opening_variable(setting->rule, bind);
  if (variable)
    add_expr(setting, variable, 0);
  else
    text_add(setting->out, stem_of(sort ? sort->key : NULL));
}

static void fill_template(const Setting *setting, const char *template, Expr *const *parts,
                          const Sort *const *sorts) {
  for (Hole hole; (template = print_next_hole(setting->out, template, &hole));) {
    const Expr *part = parts[hole.position];
    const Sort *sort = sorts[hole.position];
    // Some lists leave it to each entry to set itself off from the text before.
    if (sort && sort->entry_template && *sort->entry_template == ' ') text_add(setting->out, " ");
    if (hole.is_binder) {
      add_binder(setting, part, sort);
    } else if (is_call(part, FUNCTION_CLOSE)) {
      add_expr(setting, part->children[1], hole.level);
    } else {
      add_expr(setting, part, hole.level);
      if (!sort || sort->kind != SORT_BIND || part->kind == EXPR_ANY) continue;
      text_add(setting->out, "[");
      add_binder(setting, part, sort);
      text_add(setting->out, "]");
    }
  }
}

static void add_call(const Setting *setting, const char *name, const Expr *expr) {
  text_add(setting->out, name);
  for (uint32_t i = 0; i < expr->child_count; i++) {
    text_add(setting->out, i ? ", " : "(");
    add_expr(setting, expr->children[i], 0);
  }
  text_add(setting->out, ")");
}

static void add_list(const Setting *setting, const Expr *list) {
  const Sort *sort = list->sort;
  const char *template = sort ? sort->entry_template : NULL;
  // Without its brackets, a list of one could not be told from its element.
  text_add(setting->out, "[");
  for (const char *separator = ""; list->kind == EXPR_NODE;
       list = list->children[1], separator = ", ") {
    text_add(setting->out, separator);
    fill_template(setting, template ? template : "$1", list->children,
                  (const Sort *[]){sort ? sort->element : NULL});
  }
  if (list->kind != EXPR_CONSTANT) {
    text_add(setting->out, " | ");
    add_expr(setting, list, 0);
  }
  text_add(setting->out, "]");
}

// A context grows as the papers write it, and any other map by M[k ↦ v].
static void add_update(const Setting *setting, const Expr *put) {
  const Sort *sort = put->sort;
  const Expr *map = put->children[0];
  bool from_empty = map->kind == EXPR_CONSTANT;
  if (!from_empty) add_expr(setting, map, RULES_ATOMIC_LEVEL);
  bool as_context = sort->entry_template && sort->key->kind == SORT_VARIABLE;
  if (as_context && !from_empty) text_add(setting->out, sort->separator);
  fill_template(setting,
                as_context   ? sort->entry_template
                : from_empty ? "{$1 ↦ $2}"
                             : "[$1 ↦ $2]",
                put->children + 1, (const Sort *[]){NULL, as_context ? sort->element : NULL});
}

static void add_function(const Setting *setting, const Expr *call) {
  static const char *const templates[FUNCTION_COUNT] = {
      [FUNCTION_ADD] = "($1 + $2)",      [FUNCTION_SUBTRACT] = "($1 − $2)",
      [FUNCTION_MULTIPLY] = "($1 × $2)", [FUNCTION_SUBST] = "[$2 ↦ $3]$1:100",
      [FUNCTION_INDEX] = "$1:100[$2]",   [FUNCTION_CLOSE] = "$1. $2"};
  if (call->index == FUNCTION_PUT)
    add_update(setting, call);
  else if (!templates[call->index])
    add_call(setting, rules_function_name(call->index), call);
  else
    fill_template(setting, templates[call->index], call->children,
                  (const Sort *[]){NULL, NULL, NULL});
}

static void add_expr(const Setting *setting, const Expr *expr, int level) {
  Text *out = setting->out;
  if (expr->kind == EXPR_ANY) {
    text_add(out, "_");
  } else if (expr->kind == EXPR_DEFINE || expr->kind == EXPR_USE) {
    typeset_metavariable(out, setting->rule->metavariables[expr->index].name);
  } else if (expr->kind == EXPR_CONSTANT) {
    size_t before = out->length;
    print_term(out, &(Printer){.rules = setting->rules}, expr->index, expr->sort);
    if (out->length == before)
      print_term(out, &(Printer){.rules = setting->rules, .term_syntax = true}, expr->index, NULL);
  } else if (expr->kind == EXPR_CALL) {
    add_function(setting, expr);
  } else if (expr->index == HEAD_CONS) {
    add_list(setting, expr);
  } else {
    const Constructor *constructor =
        setting->rules->declared[expr->index - HEAD_FIRST_DECLARED].constructor;
    if (constructor->level < level) text_add(out, "(");
    if (constructor->template)
      fill_template(setting, constructor->template, expr->children, constructor->arguments);
    else
      add_call(setting, constructor->name, expr);
    if (constructor->level < level) text_add(out, ")");
  }
}

static void add_premise(const Setting *setting, const Premise *premise) {
  static const char *const templates[] = {[PREMISE_MATCH] = "$1 = $2",
                                          [PREMISE_DIFFERENT] = "$1 ≠ $2",
                                          [PREMISE_UNLIKE] = "$1 is not of the form $2",
                                          [PREMISE_LESS] = "$1 < $2",
                                          [PREMISE_AT_MOST] = "$1 ≤ $2",
                                          [PREMISE_IN] = "$1 ∈ $2",
                                          [PREMISE_NOT_IN] = "$1 ∉ $2",
                                          [PREMISE_FRESH] = "$1 fresh",
                                          [PREMISE_FOR] = "for each $2 in $3:",
                                          [PREMISE_END] = "each $1 goes into $2"};
  const Sort *no_sorts[3] = {0};
  if (premise->judgment)
    fill_template(setting, premise->judgment->template, premise->terms, premise->judgment->sorts);
  else if (premise->kind == PREMISE_FOR && premise->terms[0])
    fill_template(setting, "for each $1 ↦ $2 in $3:", premise->terms, no_sorts);
  else
    fill_template(setting, templates[premise->kind], premise->terms, no_sorts);
}

void typeset_premises(Text *out, const Rules *rules, const Rule *rule) {
  int depth = 0;
  for (uint32_t i = 0; i < rule->premise_count; i++) {
    const Premise *premise = &rule->premises[i];
    if (premise->terms[0] || premise->judgment || premise->kind == PREMISE_FOR) {
      text_format(out, "%*s", 2 * depth, "");
      add_premise(&(Setting){out, rules, rule}, premise);
      text_add(out, "\n");
    }
    depth += (premise->kind == PREMISE_FOR) - (premise->kind == PREMISE_END);
  }
}

void typeset_conclusion(Text *out, const Rules *rules, const Rule *rule) {
  add_premise(&(Setting){out, rules, rule}, &rule->conclusion);
}

// Fills a template with the names of its own positions.
static void add_form(Text *out, const Rules *rules, const char *template, const char *const *names,
                     const Sort *const *sorts, uint32_t count) {
  Metavariable metavariables[TERM_MAX_ARITY];
  Expr exprs[TERM_MAX_ARITY], *parts[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < count; i++) {
    metavariables[i] = (Metavariable){names[i], sorts[i]};
    exprs[i] = (Expr){.kind = EXPR_USE, .index = i};
    parts[i] = &exprs[i];
  }
  Setting setting = {out, rules, &(Rule){.metavariables = metavariables}};
  if (template)
    fill_template(&setting, template, parts, sorts);
  else if (count)
    add_call(&setting, "", &(Expr){.children = parts, .child_count = count});
}

void typeset_judgment(Text *out, const Rules *rules, const Judgment *judgment) {
  add_form(out, rules, judgment->template, judgment->position_names, judgment->sorts,
           judgment->arity);
  for (uint32_t i = 0; i < judgment->output_count; i++) {
    text_add(out, i ? ", " : "   (computes ");
    typeset_metavariable(out, judgment->position_names[judgment->outputs[i]]);
  }
  if (judgment->output_count) text_add(out, ")");
}

static void add_productions(Text *out, const Rules *rules, const Sort *sort) {
  const char *lead = " ::= ";
  for (size_t i = 0; i < rules->constructors.count; i++) {
    const Constructor *constructor = rules->constructors.items[i];
    if (constructor->sort != sort) continue;
    text_format(out, "%s%s", lead, constructor->template ? "" : constructor->name);
    add_form(out, rules, constructor->template, constructor->argument_names, constructor->arguments,
             constructor->arity);
    lead = "\n    | ";
  }
}

void typeset_grammar(Text *out, const Rules *rules) {
  for (size_t i = 0; i < rules->sorts.count; i++) {
    Sort sort = *rules->sorts.items[i];
    if (!sort.first_stem) continue;
    text_format(out, "%s %s", sort.name, sort.stems);
    if (sort.data == rules->sorts.items[i]) {
      add_productions(out, rules, sort.data);
    } else {
      sort.name = sort.data ? sort.data->name : NULL;
      text_add(out, " = ");
      rules_describe_sort(out, &sort);
    }
    text_add(out, "\n");
  }
}
