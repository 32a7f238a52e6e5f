// Writes a checked program to the store: its claims, and the steps and terms that they reach.
//
// Steps keep their order. A term is numbered when a step first needs it, so that ids depend on the
// proof alone and not on what else the process has built.
#include "certs/catalog.h"
#include "certs/conclusion.h"
#include "certs/feed.h"

#include <string.h>

typedef struct {
  const Proof *proof;
  Feed *feed;
  RowRanges ranges;
  uint32_t *term_numbers; // Within the program, from 1; 0 until the term is written.
  uint32_t *step_numbers; // The same; 0 for a step that no claim reaches.
  Terms pending;
  Ids premises;
  Conclusions conclusions;
  Text text;
} Writer;

// No term is shorter than its header, so no two share a place.
static uint32_t *number_of(const Writer *writer, Term term) {
  return &writer->term_numbers[term / TERM_HEADER_WORDS];
}

static int64_t term_id(const Writer *writer, Term term) {
  return writer->ranges.first[ROW_TERM] + *number_of(writer, term) - 1;
}

static int64_t step_id(const Writer *writer, StepId step) {
  return writer->ranges.first[ROW_STEP] + writer->step_numbers[step] - 1;
}

static uint32_t child_count(Term term) {
  return term_head(term) < HEAD_BIND ? 0 : term_arity(term);
}

static void write_term(Writer *writer, Term term) {
  *number_of(writer, term) = (uint32_t)++writer->ranges.count[ROW_TERM];
  uint32_t head = term_head(term);
  int64_t children[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < child_count(term); i++)
    children[i] = term_id(writer, term_child(term, i));
  Row row;
  row.kind = ROW_TERM;
  Cell *cells = row.cells;
  cells[CELL_ID] = cell_number(term_id(writer, term));
  cells[TERM_KIND] = cell_text(head < HEAD_FIRST_DECLARED
                                   ? row_term_kinds[head]
                                   : rules_constructor_of(writer->proof->rules, term)->name);
  cells[TERM_NUMBER] = cells[TERM_TEXT] = (Cell){0};
  cells[TERM_CHILDREN] = cell_ids(children, child_count(term));
  switch (head) {
  case HEAD_INT: cells[TERM_NUMBER] = cell_number(term_int_value(term)); break;
  case HEAD_STRING: cells[TERM_TEXT] = cell_text(symbol_text(term_string_value(term))); break;
  case HEAD_BOUND: cells[TERM_NUMBER] = cell_number(term_bound_index(term)); break;
  case HEAD_BIND: cells[TERM_TEXT] = cell_text(symbol_text(term_bind_name(term))); break;
  case HEAD_VARIABLE:
    cells[TERM_NUMBER] = cell_number(term_variable_number(term));
    cells[TERM_TEXT] = cell_text(symbol_text(term_variable_name(term)));
    break;
  default: break;
  }
  feed_add(writer->feed, &row);
}

// Writes whatever is new in the term, children first, and returns its id.
static int64_t need_term(Writer *writer, Term root) {
  if (!*number_of(writer, root)) VECTOR_PUSH(writer->pending, root);
  while (writer->pending.count) {
    Term term = VECTOR_LAST(writer->pending);
    uint32_t next = 0, count = child_count(term);
    while (next < count && *number_of(writer, term_child(term, next))) next++;
    if (next < count)
      VECTOR_PUSH(writer->pending, term_child(term, next));
    else
      write_term(writer, VECTOR_POP(writer->pending));
  }
  return term_id(writer, root);
}

static bool write_step(Writer *writer, StepId id) {
  const Proof *proof = writer->proof;
  const Step *step = proof_step(proof, id);
  const Judgment *judgment = proof_judgment(proof, id);
  const Rule *rule = proof_rule(proof, id);
  writer->step_numbers[id] = (uint32_t)++writer->ranges.count[ROW_STEP];
  Term terms[TERM_MAX_ARITY];
  proof_terms(proof, id, terms);
  int64_t term_ids[TERM_MAX_ARITY];
  size_t term_count = 0;
  for (uint32_t i = 0; i < judgment->arity; i++)
    if (terms[i]) term_ids[term_count++] = need_term(writer, terms[i]);
  writer->premises.count = 0;
  for (uint32_t i = 0; i < step->premise_count; i++)
    VECTOR_PUSH(writer->premises, step_id(writer, proof_premise(proof, id, i)));
  text_truncate(&writer->text, 0);
  conclusions_add(&writer->conclusions, &writer->text, judgment, terms);
  Row row = {ROW_STEP,
             {[CELL_ID] = cell_number(step_id(writer, id)),
              [STEP_STATUS] = cell_number(step->status),
              [STEP_RULE] = cell_text(rule ? rule->name : NULL),
              [STEP_JUDGMENT] = cell_text(judgment->name),
              [STEP_TERMS] = cell_ids(term_ids, term_count),
              [STEP_PREMISES] = cell_ids(writer->premises.items, writer->premises.count),
              [STEP_TEXT] = cell_text(text_string(&writer->text)),
              [STEP_NOTE] = cell_text(proof_note(proof, id))}};
  return feed_add(writer->feed, &row);
}

static bool write_claim(Writer *writer, const Claim *claim) {
  int64_t term_ids[TERM_MAX_ARITY];
  uint32_t term_count = claim_term_count(claim->judgment);
  for (uint32_t i = 0; i < term_count; i++) term_ids[i] = need_term(writer, claim->terms[i]);
  Row row = {ROW_CLAIM,
             {[CLAIM_LINE] = cell_number(claim->line),
              [CLAIM_KIND] = cell_text(claim->kind),
              [CLAIM_STATEMENT] = cell_text(claim->statement),
              [CLAIM_JUDGMENT] = cell_text(claim->judgment->name),
              [CLAIM_TERMS] = cell_ids(term_ids, term_count),
              [CLAIM_VERDICT] = cell_text(row_verdicts[claim->verdict]),
              [CLAIM_ROOT] = claim->root ? cell_number(step_id(writer, claim->root)) : (Cell){0},
              [CLAIM_VALUE] = cell_text(claim->value),
              [CLAIM_MESSAGE] = cell_text(claim->message)}};
  return feed_add(writer->feed, &row);
}

// Returns a nonzero number for each step that a claim reaches. Premises come before their step.
static uint32_t *mark_reached(const Certificate *certificate) {
  const Proof *proof = &certificate->proof;
  uint32_t *reached = memory_zeroed(proof->steps.count + 1, sizeof *reached);
  for (size_t i = 0; i < certificate->claims.count; i++)
    reached[certificate->claims.items[i].root] = 1;
  for (StepId id = (StepId)proof->steps.count; id > 0; id--)
    for (uint32_t i = 0; reached[id] && i < proof_step(proof, id)->premise_count; i++)
      reached[proof_premise(proof, id, i)] = 1;
  return reached;
}

static RowRanges write_rows(Store *store, const Certificate *certificate, int64_t program) {
  Names names = {0};
  names_add_all(&names, certificate);
  Writer writer = {.proof = &certificate->proof,
                   .ranges = catalog_next_ranges(store),
                   .term_numbers =
                       memory_zeroed(term_mark() / TERM_HEADER_WORDS + 1, sizeof(uint32_t)),
                   .step_numbers = mark_reached(certificate),
                   .conclusions = {.rules = certificate->proof.rules, .names = &names}};
  writer.feed = feed_start(store, program);
  bool ok = true;
  for (StepId id = 1; ok && id < writer.proof->steps.count; id++)
    if (writer.step_numbers[id]) ok = write_step(&writer, id);
  for (size_t i = 0; ok && i < certificate->claims.count; i++)
    ok = write_claim(&writer, &certificate->claims.items[i]);
  feed_finish(writer.feed);
  conclusions_free(&writer.conclusions);
  names_free(&names);
  free(writer.term_numbers);
  free(writer.step_numbers);
  free(writer.pending.items);
  free(writer.premises.items);
  text_free(&writer.text);
  return writer.ranges;
}

// An imported program has no path, so a file replaces it only if it has the same name and text.
static void remove_earlier(Store *store, const ProgramRow *program, int64_t calculus) {
  static const char find[] = "SELECT id FROM program WHERE path = ?1 UNION ALL "
                             "SELECT id FROM program WHERE name = ?2 AND path IS NULL "
                             "AND (?1 IS NULL OR source = ?3)";
  int64_t earlier = database_run(
      store, database_query(store, find, "ttt", program->path, program->name, program->source));
  if (earlier) catalog_remove(store, earlier, calculus);
}

bool store_write(Store *store, const Certificate *certificate, const char *path, Text *error) {
  const Rules *rules = certificate->proof.rules;
  char *relative = path && strcmp(path, "-") != 0 ? catalog_path(store, path) : NULL;
  ProgramRow program = {.name = certificate->source->name,
                        .calculus = rules->name,
                        .syntax = certificate->syntax,
                        .source = certificate->source->text,
                        .version = rules->version,
                        .rules = rules->own_text,
                        .path = relative};
  if (database_begin(store)) {
    int64_t calculus = catalog_calculus(store, &program, rules);
    remove_earlier(store, &program, calculus);
    int64_t id = catalog_next_program(store);
    RowRanges ranges = write_rows(store, certificate, id);
    catalog_add(store, id, &program, calculus, &ranges);
  }
  database_end(store);
  free(relative);
  return database_report(store, error);
}
