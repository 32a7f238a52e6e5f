// Writes a generated program as source text.
#include "checker/audit/spell.h"

#include "checker/render/print.h"

// A front end numbers free variables in the order of their declarations.
static Term renumbered(const Tree *program, const Grammar *grammar) {
  Tree copy = tree_copy(program);
  Table numbers = {0};
  for (Node *node = copy.items; node < copy.items + copy.count; node++) {
    if (node->head != HEAD_VARIABLE) continue;
    uint64_t variable = table_pair((uint32_t)node->value, node->name);
    if (!table_get(&numbers, variable)) table_put(&numbers, variable, (uint32_t)numbers.count + 1);
    node->value = table_get(&numbers, variable);
  }
  Term term = tree_to_term(copy.items, grammar, TREE_NO_REPAIR);
  table_free(&numbers);
  free(copy.items);
  return term;
}

static void print_program(Text *out, const Printer *printer, Term program) {
  text_truncate(out, 0);
  for (; term_head(program) == HEAD_CONS; program = term_child(program, 1)) {
    Term terms[TERM_MAX_ARITY];
    const Judgment *judgment = statement_read(printer->rules, term_child(program, 0), terms);
    print_statement(out, printer, judgment, terms);
    text_add(out, "\n");
  }
}

static bool is_same(const Program *parsed, Term program) {
  for (size_t i = 0; i < parsed->statements.count; i++, program = term_child(program, 1)) {
    const Statement *statement = &parsed->statements.items[i];
    Term terms[TERM_MAX_ARITY];
    if (term_head(program) != HEAD_CONS || statement->fault ||
        statement_read(parsed->rules, term_child(program, 0), terms) != statement->judgment)
      return false;
    for (uint32_t input = 0; input < claim_term_count(statement->judgment); input++)
      if (!term_equal(terms[input], statement->terms[input]->term)) return false;
  }
  return term_head(program) == HEAD_NIL;
}

static bool parses_back(const Text *text, const Frontend *frontend, const Rules *rules,
                        Term program) {
  Text ignored = {0};
  Source *source = source_decode("program", text_string(text), text->length, &ignored);
  Program *parsed = source ? frontend_parse(frontend, rules, source, &ignored) : NULL;
  bool same = parsed && is_same(parsed, program);
  if (parsed) program_free(parsed);
  if (source) source_free(source);
  text_free(&ignored);
  return same;
}

const Frontend *spell_program(Text *out, const Tree *program, const Grammar *grammar) {
  const Frontend *own = frontend_for_rules(grammar->rules), *terms = frontend_named("terms");
  Term term = renumbered(program, grammar);
  if (own != terms) {
    print_program(out, &(Printer){.rules = grammar->rules}, term);
    if (parses_back(out, own, grammar->rules, term)) return own;
  }
  print_program(out, &(Printer){.rules = grammar->rules, .term_syntax = true}, term);
  return terms;
}
