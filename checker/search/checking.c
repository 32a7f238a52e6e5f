// Checks a program's statements in order, passing the environment from one to the next.
#include "checker/search/explain.h"

enum { RUNNING_BUDGET = 15000000, CHECKING_BUDGET = 300000, CHECKING_BUDGET_PER_SUBTERM = 200 };

void checking_start(Checking *checking, Program *program, uint64_t budget) {
  *checking = (Checking){.program = program,
                         .certificate = {.source = program->source,
                                         .syntax = program->syntax,
                                         .proof.rules = program->rules},
                         .environment = program->rules->first_environment,
                         .budget = budget};
  checking->search = search_new(&checking->certificate.proof);
}

void checking_free(Checking *checking) {
  search_free(checking->search);
  certificate_free(&checking->certificate);
  names_free(&checking->names);
  free(checking->verdicts.items);
  *checking = (Checking){0};
}

Term checking_goal(const Judgment *judgment, Term environment, const Term *terms) {
  Term inputs[TERM_MAX_ARITY] = {environment};
  for (uint32_t i = 0; i < claim_term_count(judgment); i++)
    inputs[i + judgment->takes_environment] = terms[i];
  return search_goal(judgment, inputs);
}

static uint64_t count_subterms(const Term *terms, size_t count) {
  Terms waiting = {0};
  Term newest = 0;
  for (size_t i = 0; i < count; i++) {
    VECTOR_PUSH(waiting, terms[i]);
    newest = terms[i] > newest ? terms[i] : newest;
  }
  uint8_t *seen = memory_zeroed(newest / TERM_HEADER_WORDS / 8 + 1, 1);
  uint64_t subterms = 0;
  while (waiting.count) {
    Term term = VECTOR_POP(waiting);
    uint32_t bit = term / TERM_HEADER_WORDS;
    if (seen[bit / 8] >> bit % 8 & 1) continue;
    seen[bit / 8] |= (uint8_t)(1 << bit % 8);
    subterms++;
    for (uint32_t i = 0; i < term_arity(term); i++) VECTOR_PUSH(waiting, term_child(term, i));
  }
  free(waiting.items);
  free(seen);
  return subterms;
}

Budget checking_budget(const Checking *checking, const Term *terms, size_t count) {
  if (checking->budget) return (Budget){checking->budget, checking->budget};
  uint64_t checking_part =
      CHECKING_BUDGET + CHECKING_BUDGET_PER_SUBTERM * count_subterms(terms, count);
  return (Budget){checking_part + RUNNING_BUDGET, checking_part};
}

static void refuse(Checking *checking, Claim *claim, Verdict verdict, Span span, const char *why) {
  Text report = {0};
  claim->verdict = verdict;
  checking->blamed = span;
  if (checking->verdicts_only) return;
  source_report(&report, checking->program->source, span, verdict_name(verdict), why);
  claim->message = text_take(&report);
}

// A rejected declaration decides the matter; an undecided one leaves it open.
static bool refuse_early(Checking *checking, const Statement *statement, Claim *claim) {
  if (statement->fault) {
    refuse(checking, claim, VERDICT_REJECTED, statement->fault_span, statement->fault);
    return true;
  }
  for (Verdict verdict = VERDICT_REJECTED; verdict <= VERDICT_UNDECIDED; verdict++)
    for (size_t i = 0; i < statement->rests_on_count; i++) {
      uint32_t index = statement->rests_on[i];
      if (index >= checking->verdicts.count || checking->verdicts.items[index] != verdict) continue;
      const Program *program = checking->program;
      Text why = {0};
      text_format(&why, "this rests on the declaration at line %u, which is %s",
                  source_line(program->source, program->statements.items[index].span.start),
                  verdict_name(verdict));
      refuse(checking, claim, verdict, statement->span, why.bytes);
      text_free(&why);
      return true;
    }
  return false;
}

static void accept(Checking *checking, Claim *claim) {
  const Proof *proof = &checking->certificate.proof;
  if (claim->judgment->gives_environment)
    checking->environment = proof_output(proof, claim->root, claim->judgment->output_count - 1);
  if (checking->verdicts_only) return;
  names_add_claim(&checking->names, claim);
  Text value = {0};
  if (print_value(&value, proof, claim->root)) claim->value = text_take(&value);
}

static void prove(Checking *checking, const Statement *statement, Claim *claim) {
  Term goal = checking_goal(claim->judgment, checking->environment, claim->terms);
  // Most statements end within the smallest default, and then their size need not be counted.
  Budget budget = checking_budget(checking, claim->terms, 0);
  Outcome outcome = search_prove(checking->search, goal, budget);
  if (outcome.verdict != VERDICT_ACCEPTED && !outcome.limit && !outcome.repeated_goal) {
    budget = checking_budget(checking, claim->terms, claim_term_count(claim->judgment));
    if (outcome.verdict == VERDICT_UNDECIDED) outcome = search_resume(checking->search, budget);
  }
  claim->verdict = outcome.verdict;
  claim->root = outcome.step;
  checking->reached_limit |= outcome.limit != NULL;
  if (outcome.verdict == VERDICT_ACCEPTED)
    accept(checking, claim);
  else if (checking->verdicts_only)
    return;
  else if (outcome.verdict == VERDICT_REJECTED)
    explain_rejection(checking, statement, goal, budget, claim);
  else
    explain_undecided(checking, statement, goal, outcome, claim);
}

const Claim *checking_next(Checking *checking) {
  const Program *program = checking->program;
  if (checking->verdicts.count == program->statements.count) return NULL;
  const Statement *statement = &program->statements.items[checking->verdicts.count];
  Text text = {0};
  text_add_bytes(&text, program->source->text + statement->span.start,
                 statement->span.end - statement->span.start);
  Claim claim = {.kind = memory_copy_string("statement"),
                 .statement = text_take(&text),
                 .line = source_line(program->source, statement->span.start),
                 .judgment = statement->judgment};
  for (uint32_t i = 0; i < claim_term_count(claim.judgment); i++)
    claim.terms[i] = statement->terms[i]->term;
  checking->blamed = statement->span;
  checking->blamed_rule = NULL;
  if (!refuse_early(checking, statement, &claim)) prove(checking, statement, &claim);
  VECTOR_PUSH(checking->verdicts, claim.verdict);
  VECTOR_PUSH(checking->certificate.claims, claim);
  return &VECTOR_LAST(checking->certificate.claims);
}
