// Generated statements and programs, as terms.
#include "checker/audit/statement.h"

#include "checker/terms/binding.h"

// A goal has the head of its judgment too, but may never be inside another term.
enum { STATEMENT_MARK = 1 << 26 };

Term statement_make(uint32_t head, uint32_t count, const Term *terms) {
  return term_make(head | STATEMENT_MARK, count, terms);
}

uint32_t statement_head(Term statement) { return term_head(statement) ^ STATEMENT_MARK; }

const Judgment *statement_read(const Rules *rules, Term statement, Term terms[TERM_MAX_ARITY]) {
  for (uint32_t i = 0; i < term_arity(statement); i++) terms[i] = term_child(statement, i);
  return rules->declared[statement_head(statement) - HEAD_FIRST_DECLARED].judgment;
}

static bool declares_variable(Term statement, Term variable) {
  for (uint32_t i = 0; i < term_arity(statement); i++)
    if (term_head(term_child(statement, i)) == HEAD_VARIABLE &&
        (!variable || term_child(statement, i) == variable))
      return true;
  return false;
}

Term statement_prune(Term program) {
  if (!program || term_top_variable(program) == 0) return program;
  Terms statements = {0};
  for (; term_head(program) == HEAD_CONS; program = term_child(program, 1))
    VECTOR_PUSH(statements, term_child(program, 0));
  while (statements.count > 0) {
    Term statement = VECTOR_POP(statements);
    bool needed = term_head(program) == HEAD_NIL || !declares_variable(statement, 0);
    for (Term used = binding_free_variables(program); term_head(used) == HEAD_CONS;
         used = term_child(used, 1))
      needed |= declares_variable(statement, term_child(used, 0));
    if (needed) program = term_cons(statement, program);
  }
  free(statements.items);
  return program;
}

bool statement_is_closed_in(Term statement, Term environment) {
  if (term_top_variable(statement) == 0) return true;
  return environment && binding_free_variables(term_cons(statement, term_list(&environment, 1))) ==
                            binding_free_variables(environment);
}
