// Adds and removes the rows that list a database's programs, calculi and rules.
#include "certs/catalog.h"

#include <string.h>

char *catalog_path(const Store *store, const char *file) {
  char *resolved = draft_resolve(file);
  if (!resolved) return NULL;
  size_t shared = 0;
  for (size_t i = 0; resolved[i] && resolved[i] == store->path[i]; i++)
    if (resolved[i] == '/') shared = i + 1;
  Text path = {0};
  for (const char *at = store->path + shared; *at; at++)
    if (*at == '/') text_add(&path, "../");
  text_add(&path, resolved + shared);
  free(resolved);
  return text_take(&path);
}

Rules *catalog_load_rules(const ProgramRow *program, Text *error) {
  if (program->rules)
    return rules_load_text(program->calculus, program->rules, strlen(program->rules), error);
  return rules_load_shipped(program->calculus, program->version, error);
}

// A small step rests on at most one other; a big step may rest on several.
static bool is_big_step(const Judgment *judgment) {
  for (size_t i = 0; i < judgment->rules.count; i++) {
    const Rule *rule = judgment->rules.items[i];
    size_t uses = 0;
    for (size_t j = 0; j < rule->premise_count; j++)
      uses += rule->premises[j].kind == PREMISE_JUDGMENT && rule->premises[j].judgment == judgment;
    if (uses > 1) return true;
  }
  return false;
}

static const char *role_of(const Rule *rule) {
  const Hint *hints = rule->conclusion.judgment->hints;
  if (rules_hint(hints, "reduction"))
    return is_big_step(rule->conclusion.judgment) ? "evaluation" : "reduction";
  if (rules_hint(hints, "subtyping")) return "subtyping";
  if (rules_hint(hints, "runs")) return "run";
  return rules_hint(hints, "bookkeeping") || rules_hint(rule->hints, "bookkeeping") ? "bookkeeping"
                                                                                    : "";
}

static void add_rules(Store *store, int64_t calculus, const Rules *rules) {
  for (size_t i = 0; i < rules->rules.count; i++) {
    const Rule *rule = rules->rules.items[i];
    database_run(store, database_query(store, "INSERT INTO rule VALUES (?, ?, ?, ?, ?)", "itttt",
                                       calculus, rule->name, rule->conclusion.judgment->name,
                                       rule->citation, role_of(rule)));
  }
}

int64_t catalog_calculus(Store *store, const ProgramRow *program, const Rules *rules) {
  static const char find[] = "SELECT id FROM calculus WHERE name = ? AND version = ? AND text IS ?";
  static const char add[] = "INSERT INTO calculus (name, version, text) VALUES (?, ?, ?)";
  int64_t id = database_run(store, database_query(store, find, "tit", program->calculus,
                                                  program->version, program->rules));
  if (id) return id;
  database_run(store, database_query(store, add, "tit", program->calculus, program->version,
                                     program->rules));
  if (!database_ok(store)) return 0;
  id = sqlite3_last_insert_rowid(store->connection);
  // The rules are listed only for queries, so a program whose rules we lack is still stored.
  Text ignored = {0};
  Rules *loaded = rules ? NULL : catalog_load_rules(program, &ignored);
  if (rules || loaded) add_rules(store, id, rules ? rules : loaded);
  if (loaded) rules_free(loaded);
  text_free(&ignored);
  return id;
}

static int64_t next_id(Store *store, const char *highest) {
  int64_t id = database_run(store, database_query(store, highest, ""));
  if (id < INT64_MAX / 2) return id < 0 ? 1 : id + 1;
  database_fail(store, "the database is damaged: an id is past 2^62");
  return 1;
}

int64_t catalog_next_program(Store *store) { return next_id(store, "SELECT max(id) FROM program"); }

RowRanges catalog_next_ranges(Store *store) {
  // A program without terms or steps still has its place in the order.
  static const char term[] = "SELECT max(ifnull((SELECT max(id) FROM term), 0), first_term - 1) "
                             "FROM program ORDER BY id DESC LIMIT 1";
  static const char step[] = "SELECT max(ifnull((SELECT max(id) FROM step), 0), first_step - 1) "
                             "FROM program ORDER BY id DESC LIMIT 1";
  return (RowRanges){.first = {next_id(store, term), next_id(store, step)}};
}

void catalog_remove(Store *store, int64_t program, int64_t kept) {
  static const char *const program_rows[] = {
      "DELETE FROM claim WHERE program = ?1",
      ("DELETE FROM step WHERE program = ?1 AND id >= (SELECT first_step FROM program WHERE id = "
       "?1)"
       " AND id < (SELECT first_step + step_count FROM program WHERE id = ?1)"),
      ("DELETE FROM term WHERE program = ?1 AND id >= (SELECT first_term FROM program WHERE id = "
       "?1)"
       " AND id < (SELECT first_term + term_count FROM program WHERE id = ?1)"),
      "DELETE FROM program WHERE id = ?1"};
  static const char *const calculus_rows[] = {"DELETE FROM rule WHERE calculus = ?",
                                              "DELETE FROM calculus WHERE id = ?"};
  static const char calculus_of[] = "SELECT calculus FROM program WHERE id = ?";
  static const char is_used[] = "SELECT 1 FROM program WHERE calculus = ?";
  int64_t calculus = database_run(store, database_query(store, calculus_of, "i", program));
  for (size_t i = 0; i < COUNT_OF(program_rows); i++)
    database_run(store, database_query(store, program_rows[i], "i", program));
  if (calculus == kept || database_run(store, database_query(store, is_used, "i", calculus)))
    return;
  for (size_t i = 0; i < COUNT_OF(calculus_rows); i++)
    database_run(store, database_query(store, calculus_rows[i], "i", calculus));
}

void catalog_add(Store *store, int64_t id, const ProgramRow *program, int64_t calculus,
                 const RowRanges *ranges) {
  static const char add[] = "INSERT INTO program VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?, ?)";
  database_run(store,
               database_query(store, add, "ittitiiiit", id, program->name, program->path, calculus,
                              program->syntax, ranges->first[ROW_TERM], ranges->count[ROW_TERM],
                              ranges->first[ROW_STEP], ranges->count[ROW_STEP], program->source));
}

void catalog_add_audit_batch(Store *store, const AuditBatch *batch) {
  static const char add[] = "REPLACE INTO audit_batch VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)";
  database_run(store,
               database_query(store, add, "tiiiiiiit", batch->calculus, batch->version, batch->seed,
                              batch->first_program, batch->programs, batch->steps, batch->undecided,
                              batch->counterexamples, batch->rules_reached));
}

bool store_write_audit_batch(Store *store, const AuditBatch *batch, Text *error) {
  if (database_begin(store)) catalog_add_audit_batch(store, batch);
  database_end(store);
  return database_report(store, error);
}
