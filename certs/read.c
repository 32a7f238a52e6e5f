// Reads a stored program back into memory, refusing whatever the printer could not safely walk.
#include "certs/catalog.h"
#include "certs/scan.h"

#include "checker/terms/map.h"

#include <inttypes.h>
#include <string.h>

// Leaves room to count binders and fresh variables on top of a stored number.
enum { MAX_VARIABLE = INT32_MAX };

typedef struct {
  Term term;
  const Sort *sort;
} Sorted;

typedef struct {
  Scan scan;
  RowRanges ranges;
  const Rules *rules;
  Certificate *certificate;
  Terms terms;
  VECTOR(StepId) premises;
  Table heads, rule_numbers; // By the symbol of a name.
  Table sort_numbers, sorted;
  VECTOR(Sorted) pending;
} Reader;

static bool refuse(Reader *reader, const char *problem) {
  const Row *row = &reader->scan.row;
  int64_t number = row->kind == ROW_CLAIM ? reader->scan.rows_read : row->cells[CELL_ID].number;
  return database_fail(reader->scan.store, "%s: %s %" PRId64 " %s", reader->scan.program.name,
                       row_formats[row->kind].name, number, problem);
}

static Term term_at(const Reader *reader, const Cell *list, size_t index) {
  return reader->terms.items[list->ids[index] - reader->ranges.first[ROW_TERM]];
}

static StepId step_of(const Reader *reader, int64_t id) {
  return (StepId)(id - reader->ranges.first[ROW_STEP] + 1);
}

// A constructor and a judgment may share a name.
static uint64_t name_key(const char *name, bool is_judgment) {
  return table_pair(is_judgment + 1U, symbol_from(name));
}

static void index_names(Reader *reader) {
  const Rules *rules = reader->rules;
  for (uint32_t head = HEAD_INT; head < HEAD_FIRST_DECLARED; head++)
    table_put(&reader->heads, name_key(row_term_kinds[head], false), head);
  for (size_t i = 0; i < rules->constructors.count; i++) {
    const Constructor *constructor = rules->constructors.items[i];
    table_put(&reader->heads, name_key(constructor->name, false), constructor->head);
  }
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    table_put(&reader->heads, name_key(judgment->name, true), judgment->head);
  }
  for (uint32_t i = 0; i < rules->rules.count; i++)
    table_put(&reader->rule_numbers, name_key(rules->rules.items[i]->name, false), i + 1);
}

static const Judgment *judgment_named(const Reader *reader, const char *name) {
  uint32_t head = table_get(&reader->heads, name_key(name, true));
  return head ? reader->rules->declared[head - HEAD_FIRST_DECLARED].judgment : NULL;
}

// Returns 0 if the cells do not fit the head.
static Term build_term(const Reader *reader, uint32_t head, const Cell *cells) {
  static const uint32_t arities[HEAD_FIRST_DECLARED] = {
      [HEAD_BIND] = 1, [HEAD_CONS] = 2, [HEAD_ENTRY] = 4};
  uint32_t arity = head < HEAD_FIRST_DECLARED
                       ? arities[head]
                       : reader->rules->declared[head - HEAD_FIRST_DECLARED].constructor->arity;
  if (cells[TERM_CHILDREN].length != arity) return 0;
  Term children[TERM_MAX_ARITY] = {0};
  for (uint32_t i = 0; i < arity; i++) children[i] = term_at(reader, &cells[TERM_CHILDREN], i);
  int64_t number = cells[TERM_NUMBER].number;
  bool is_index = cells[TERM_NUMBER].present && number >= 0 && number <= MAX_VARIABLE;
  Symbol text = cells[TERM_TEXT].present ? symbol_from(cells[TERM_TEXT].text) : 0;
  switch (head) {
  case HEAD_INT: return cells[TERM_NUMBER].present ? term_int(number) : 0;
  case HEAD_STRING: return cells[TERM_TEXT].present ? term_string(text) : 0;
  case HEAD_VARIABLE: return is_index && number ? term_variable((uint32_t)number, text) : 0;
  case HEAD_BOUND: return is_index ? term_bound((uint32_t)number) : 0;
  case HEAD_BIND: return term_bind(text, children[0]);
  case HEAD_ENTRY: return map_is_key(children[1]) ? term_make(head, arity, children) : 0;
  default: return term_make(head, arity, children);
  }
}

static bool read_term(Reader *reader, const Cell *cells) {
  uint32_t head = table_get(&reader->heads, name_key(cells[TERM_KIND].text, false));
  if (!head) return refuse(reader, "is of a kind that the rules lack");
  Term term = build_term(reader, head, cells);
  if (!term) return refuse(reader, "does not have the parts that its kind needs");
  VECTOR_PUSH(reader->terms, term);
  return true;
}

static void expect(Reader *reader, Term term, const Sort *sort) {
  uint32_t number = table_get(&reader->sort_numbers, (uintptr_t)sort);
  if (!number) {
    number = (uint32_t)reader->sort_numbers.count + 1;
    table_put(&reader->sort_numbers, (uintptr_t)sort, number);
  }
  if (table_get(&reader->sorted, table_pair(number, term))) return;
  table_put(&reader->sorted, table_pair(number, term), 1);
  VECTOR_PUSH(reader->pending, (Sorted){term, sort});
}

// Checks the head, and leaves the children pending.
static bool head_fits(Reader *reader, Term term, const Sort *sort) {
  const Sort *expected[TERM_MAX_ARITY] = {0};
  SortKind kind = sort->kind;
  bool fits;
  switch (term_head(term)) {
  case HEAD_INT: return kind == SORT_INT;
  case HEAD_STRING: return kind == SORT_STRING || kind == SORT_NAME;
  case HEAD_VARIABLE:
  case HEAD_BOUND: return kind == SORT_VARIABLE || (kind == SORT_DATA && sort->data->has_variables);
  case HEAD_NIL: return kind == SORT_LIST;
  case HEAD_EMPTY: return kind == SORT_MAP;
  case HEAD_BIND:
    fits = kind == SORT_BIND;
    expected[0] = sort->element;
    break;
  case HEAD_CONS:
    fits = kind == SORT_LIST;
    expected[0] = sort->element, expected[1] = sort;
    break;
  case HEAD_ENTRY:
    fits = kind == SORT_MAP;
    expected[0] = expected[3] = sort, expected[1] = sort->key, expected[2] = sort->element;
    break;
  default: {
    const Constructor *constructor = rules_constructor_of(reader->rules, term);
    fits = rules_sort_fits(constructor->sort, sort);
    memcpy(expected, constructor->arguments, sizeof expected);
  }
  }
  for (uint32_t i = 0; fits && i < term_arity(term); i++)
    expect(reader, term_child(term, i), expected[i]);
  return fits;
}

static bool check_position(Reader *reader, Term term, const Sort *sort) {
  if (term_loose(term)) return refuse(reader, "has a term with an index outside every binder");
  expect(reader, term, sort);
  while (reader->pending.count) {
    Sorted next = VECTOR_POP(reader->pending);
    if (!head_fits(reader, next.term, next.sort))
      return refuse(reader, "has a term of the wrong sort");
  }
  return true;
}

static bool read_step(Reader *reader, const Cell *cells) {
  const Judgment *judgment = judgment_named(reader, cells[STEP_JUDGMENT].text);
  if (!judgment) return refuse(reader, "has a judgment that the rules lack");
  const Rule *rule = NULL;
  if (cells[STEP_RULE].present) {
    uint32_t number = table_get(&reader->rule_numbers, name_key(cells[STEP_RULE].text, false));
    rule = number ? reader->rules->rules.items[number - 1] : NULL;
    if (!rule || rule->conclusion.judgment != judgment)
      return refuse(reader, "names a rule that its judgment lacks");
  }
  StepStatus status = (StepStatus)cells[STEP_STATUS].number;
  uint32_t count = status == STEP_PROVED ? judgment->arity : judgment->input_count;
  if (cells[STEP_TERMS].length != count) return refuse(reader, "has the wrong number of terms");
  Term inputs[TERM_MAX_ARITY], outputs[TERM_MAX_ARITY];
  for (uint32_t i = 0, input = 0, output = 0; i < count; i++) {
    uint32_t position = status == STEP_PROVED ? i : judgment->inputs[i];
    Term term = term_at(reader, &cells[STEP_TERMS], i);
    if (!check_position(reader, term, judgment->sorts[position])) return false;
    *(judgment->is_output[position] ? &outputs[output++] : &inputs[input++]) = term;
  }
  reader->premises.count = 0;
  VECTOR_RESERVE(reader->premises, 1);
  for (size_t i = 0; i < cells[STEP_PREMISES].length; i++)
    VECTOR_PUSH(reader->premises, step_of(reader, cells[STEP_PREMISES].ids[i]));
  Proof *proof = &reader->certificate->proof;
  StepId step = proof_add(proof, status, rule, search_goal(judgment, inputs), outputs,
                          reader->premises.items, (uint32_t)reader->premises.count);
  if (cells[STEP_NOTE].present) proof_set_note(proof, step, cells[STEP_NOTE].text);
  return true;
}

static char *copy_text(const Cell *cell) {
  return cell->present ? memory_copy_string(cell->text) : NULL;
}

static bool read_claim(Reader *reader, const Cell *cells) {
  const Judgment *judgment = judgment_named(reader, cells[CLAIM_JUDGMENT].text);
  if (!judgment || !judgment->is_claim)
    return refuse(reader, "has a judgment that cannot be claimed");
  if (cells[CLAIM_TERMS].length != claim_term_count(judgment))
    return refuse(reader, "has the wrong number of terms");
  Claim claim = {.line = (uint32_t)cells[CLAIM_LINE].number,
                 .judgment = judgment,
                 .verdict = (Verdict)row_word_index(row_verdicts, cells[CLAIM_VERDICT].text),
                 .root = cells[CLAIM_ROOT].present ? step_of(reader, cells[CLAIM_ROOT].number) : 0};
  for (uint32_t i = 0; i < claim_term_count(judgment); i++) {
    claim.terms[i] = term_at(reader, &cells[CLAIM_TERMS], i);
    uint32_t position = judgment->inputs[i + judgment->takes_environment];
    if (!check_position(reader, claim.terms[i], judgment->sorts[position])) return false;
  }
  const Proof *proof = &reader->certificate->proof;
  if (claim.verdict == VERDICT_ACCEPTED &&
      (!claim.root || proof_step(proof, claim.root)->status != STEP_PROVED ||
       proof_judgment(proof, claim.root) != judgment))
    return refuse(reader, "is accepted, but its root is not a proved step of its judgment");
  claim.kind = copy_text(&cells[CLAIM_KIND]);
  claim.statement = copy_text(&cells[CLAIM_STATEMENT]);
  claim.value = copy_text(&cells[CLAIM_VALUE]);
  claim.message = copy_text(&cells[CLAIM_MESSAGE]);
  VECTOR_PUSH(reader->certificate->claims, claim);
  return true;
}

static void read_rows(Reader *reader) {
  static bool (*const readers[ROW_KIND_COUNT])(Reader *, const Cell *) = {read_term, read_step,
                                                                          read_claim};
  index_names(reader);
  const Row *row = &reader->scan.row;
  while (scan_next_checked(&reader->scan, &reader->ranges))
    if (!readers[row->kind](reader, row->cells)) break;
  free(reader->terms.items);
  free(reader->premises.items);
  free(reader->pending.items);
  table_free(&reader->heads);
  table_free(&reader->rule_numbers);
  table_free(&reader->sort_numbers);
  table_free(&reader->sorted);
}

StoredProgram *store_read(Store *store, int64_t program, Text *error) {
  StoredProgram *stored = memory_zeroed(1, sizeof *stored);
  Reader reader = {.certificate = &stored->certificate};
  if (scan_start(&reader.scan, store, program)) {
    const ProgramRow *row = &reader.scan.program;
    stored->rules = catalog_load_rules(row, error);
    if (stored->rules)
      stored->source = source_decode(row->name, row->source, strlen(row->source), error);
    stored->first_step = reader.scan.declared.first[ROW_STEP];
    stored->certificate = (Certificate){.source = stored->source,
                                        .syntax = symbol_text(symbol_from(row->syntax)),
                                        .proof = {.rules = stored->rules}};
    reader.rules = stored->rules;
    if (stored->source) read_rows(&reader);
  }
  scan_finish(&reader.scan);
  if (database_report(store, error) && stored->source) return stored;
  stored_program_free(stored);
  return NULL;
}

void stored_program_free(StoredProgram *stored) {
  if (!stored) return;
  certificate_free(&stored->certificate);
  if (stored->source) source_free(stored->source);
  if (stored->rules) rules_free(stored->rules);
  free(stored);
}
