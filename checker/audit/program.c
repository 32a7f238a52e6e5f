// Audits the statements of one program, and stores the proofs as claims beside theirs.
#include "certs/store.h"
#include "checker/audit/findings.h"
#include "checker/search/explain.h"

#include <inttypes.h>
#include <string.h>

enum { CLAIM_TEXT_LIMIT = 120, REPORT_LIMIT = 400 };
// A term that grows at each step has a quadratic audit, which must fill neither memory nor disk.
enum { WORK_FOR_A_RUN = 10000000, STORED_STEPS_IF_CUT_OFF = 100 };

typedef struct {
  Checking checking;
  Run run;
  const AuditOptions *options;
  Tally *tally;
  Text *report;
} Auditing;

void audit_claim_text(Text *out, const Proof *proof, StepId root) {
  print_step(out, &(Printer){.rules = proof->rules, .limit = CLAIM_TEXT_LIMIT}, proof, root);
}

// Gives the claim its partial derivation, as if it were a statement that stood where `own` does.
static void explain(Auditing *auditing, const Fact *fact, const Statement *own, Claim *claim) {
  Checking *checking = &auditing->checking;
  Statement statement = {.judgment = claim->judgment, .span = own->span};
  explain_rejection(checking, &statement, fact->goal, auditing->run.limits.step, claim);
  const char *label = ": rejected: ", *reason = strstr(claim->message, label);
  if (!reason || fact->line->kind != LINE_PRESERVE || auditing->options->json) return;
  reason += strlen(label);
  text_format(auditing->report, "  %-15s%.*s\n", "not preserved:", (int)strcspn(reason, "\n"),
              reason);
}

static void add_claim(Auditing *auditing, const Fact *fact, const Statement *own, uint32_t line) {
  Certificate *certificate = &auditing->checking.certificate;
  const Judgment *judgment = fact->line->judgment;
  Claim claim = {.kind = memory_copy_string(fact->line->hint->name),
                 .line = line,
                 .judgment = judgment,
                 .verdict = fact->verdict,
                 .root = fact->step};
  for (uint32_t i = 0; i < claim_term_count(judgment); i++)
    claim.terms[i] = term_child(fact->goal, i + judgment->takes_environment);
  if (fact->verdict == VERDICT_REJECTED && !fact->step) {
    explain(auditing, fact, own, &claim);
  } else if (fact->verdict != VERDICT_ACCEPTED) {
    StepStatus status = fact->verdict == VERDICT_REJECTED ? STEP_FAILED : STEP_UNDECIDED;
    claim.root = proof_add(&certificate->proof, status, NULL, fact->goal, NULL, NULL, 0);
    Text message = {0};
    text_add(&message, status == STEP_FAILED ? "the audit found no proof of " : "undecided: ");
    Printer printer = {.rules = certificate->proof.rules, .limit = REPORT_LIMIT};
    print_judgment(&message, &printer, judgment, fact->wanted);
    claim.message = text_take(&message);
  }
  Text text = {0};
  if (auditing->options->database) audit_claim_text(&text, &certificate->proof, claim.root);
  claim.statement = text_take(&text);
  VECTOR_PUSH(certificate->claims, claim);
}

static void add_json(Auditing *auditing, uint32_t line) {
  const Run *run = &auditing->run;
  text_add(auditing->report, "{\"file\":");
  text_add_json(auditing->report, auditing->checking.program->source->name);
  text_format(auditing->report,
              ",\"line\":%" PRIu32 ",\"verdict\":\"%s\",\"steps\":%" PRIu64
              ",\"undecided\":%" PRIu64 "}\n",
              line, findings_verdict(run), run->proved, run->undecided);
}

static void record_run(Auditing *auditing, const Statement *statement) {
  const Run *run = &auditing->run;
  const Program *program = auditing->checking.program;
  Certificate *certificate = &auditing->checking.certificate;
  uint32_t line = source_line(program->source, statement->span.start);
  batch_count_run(auditing->tally, run);
  auditing->tally->stuck += run->flaw == FLAW_STUCK;
  auditing->tally->unpreserved += run->flaw == FLAW_UNPRESERVED;
  Printer printer = {
      .rules = program->rules, .names = &auditing->checking.names, .limit = REPORT_LIMIT};
  if (auditing->options->json)
    add_json(auditing, line);
  else
    findings_add_run(auditing->report, run, &printer, program->source, statement->span);
  // The audit's claims hold in the environment before the statement.
  bool goes_last = statement->judgment->gives_environment;
  Claim own = goes_last ? VECTOR_POP(certificate->claims) : (Claim){0};
  for (size_t i = 0; i < run->facts.count; i++)
    if (!run->cut_off || run->flaw != FLAW_NONE ||
        run->facts.items[i].depth < STORED_STEPS_IF_CUT_OFF)
      add_claim(auditing, &run->facts.items[i], statement, line);
  if (goes_last) VECTOR_PUSH(certificate->claims, own);
}

static bool has_footing(const Checking *checking, const Statement *statement) {
  for (size_t i = 0; i < statement->rests_on_count; i++)
    if (checking->verdicts.items[statement->rests_on[i]] != VERDICT_ACCEPTED) return false;
  return !statement->fault;
}

static void audit_statement(Auditing *auditing, const Statement *statement, Term environment) {
  const PropertyLine *form = property_form(auditing->run.property, statement->judgment);
  if (!form) return;
  auditing->tally->candidates++;
  if (!has_footing(&auditing->checking, statement)) return;
  Term terms[TERM_MAX_ARITY];
  uint32_t count = claim_term_count(statement->judgment);
  for (uint32_t i = 0; i < count; i++) terms[i] = statement->terms[i]->term;
  Budget budget = checking_budget(&auditing->checking, terms, count);
  uint64_t steps = auditing->options->steps ? auditing->options->steps : AUDIT_FILE_STEPS;
  uint64_t work =
      auditing->options->budget > WORK_FOR_A_RUN ? auditing->options->budget : WORK_FOR_A_RUN;
  auditing->run.limits = (RunLimits){budget, budget, steps, work};
  run_statement(&auditing->run, form, environment, terms);
  if (auditing->run.well_formed == VERDICT_ACCEPTED) record_run(auditing, statement);
}

static bool store_certificate(Certificate *certificate, const char *database, const char *path,
                              Text *error) {

  Store *store = store_open(database, STORE_WRITE, error);
  bool stored = store && store_write(store, certificate, path, error);
  store_close(store);
  return stored;
}

bool audit_program(Program *program, const Property *property, const AuditOptions *options,
                   const char *path, Tally *tally, Text *report, Text *error) {
  Auditing auditing = {.options = options, .tally = tally, .report = report};
  Checking *checking = &auditing.checking;
  checking_start(checking, program, options->budget);

  auditing.run = (Run){
      .property = property, .proof = &checking->certificate.proof, .search = checking->search};
  for (size_t i = 0; i < program->statements.count; i++) {
    Term environment = checking->environment;
    checking_next(checking);
    audit_statement(&auditing, &program->statements.items[i], environment);
  }
  bool stored = !options->database ||
                store_certificate(&checking->certificate, options->database, path, error);
  run_free(&auditing.run);
  checking_free(checking);
  return stored;
}
