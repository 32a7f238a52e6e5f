// Audits a database: the verifier checks the proofs, and this checks what people read beside them.
#include "certs/store.h"
#include "checker/audit/findings.h"
#include "checker/base/bundle.h"
#include "checker/frontends/frontend.h"

#include <errno.h>
#include <inttypes.h>
#include <limits.h>
#include <spawn.h>
#include <stdio.h>
#include <string.h>
#include <sys/wait.h>
#include <unistd.h>

extern char **environ;

enum { MAX_COMPLAINTS = 20 };

typedef struct {
  Store *store;
  int64_t program;
  const StoredProgram *stored;
  uint64_t programs, claims, steps, complaints;
  Text expected;
} Inspection;

static const char verifier_name[] = "warrant-verify";

// Leaves the bare name, to be looked for on PATH, if the verifier is not beside this program.
static void find_verifier(Text *path) {
  char own[PATH_MAX];
  ssize_t length = readlink("/proc/self/exe", own, sizeof own);
  while (length > 0 && own[length - 1] != '/') length--;
  if (length > 0) text_add_bytes(path, own, (size_t)length);
  text_add(path, verifier_name);
  if (access(text_string(path), X_OK) == 0) return;
  text_truncate(path, 0);
  text_add(path, verifier_name);
}

static DatabaseAudit run_verifier(const char *path, const char *calculus, const char *rules_path) {
  Text verifier = {0};
  find_verifier(&verifier);
  const char *words[6] = {verifier_name};
  size_t count = 1;
  if (calculus || rules_path) {
    words[count++] = calculus ? "--calculus" : "--rules";
    words[count++] = calculus ? calculus : rules_path;
  }
  words[count++] = "--";
  words[count] = path;
  pid_t process;
  int status = 0;
  int failure = posix_spawnp(&process, verifier.bytes, NULL, NULL, (char *const *)words, environ);
  text_free(&verifier);
  if (!failure && waitpid(process, &status, 0) < 0) failure = errno;
  if (failure)
    fprintf(stderr, "warrant: cannot run %s, from beside this program or from PATH: %s\n",
            verifier_name, strerror(failure));
  else if (!WIFEXITED(status))
    fprintf(stderr, "warrant: %s failed: %s\n", verifier_name, strsignal(WTERMSIG(status)));
  if (failure || !WIFEXITED(status) || WEXITSTATUS(status) > 1) return AUDIT_TROUBLE;
  return WEXITSTATUS(status) == 0 ? AUDIT_CONFIRMED : AUDIT_REFUTED;
}

static void complain(Inspection *inspection, const char *format, ...) PRINTF_LIKE(2, 3);

static void complain(Inspection *inspection, const char *format, ...) {
  if (inspection->complaints++ >= MAX_COMPLAINTS) return;
  Text raw = {0}, safe = {0};
  if (inspection->stored) text_format(&raw, "%s: ", inspection->stored->source->name);
  va_list arguments;
  va_start(arguments, format);
  text_vformat(&raw, format, arguments);
  va_end(arguments);
  if (raw.bytes[raw.length - 1] == '\n') text_truncate(&raw, raw.length - 1);
  text_add_visible(&safe, text_string(&raw));
  printf("mismatch: %s\n", text_string(&safe));
  text_free(&raw);
  text_free(&safe);
}

// Binds the program's id to the parameter, if there is one.
static sqlite3_stmt *query(Inspection *inspection, sqlite3 *connection, const char *sql) {
  sqlite3_stmt *rows = NULL;
  if (sqlite3_prepare_v2(connection, sql, -1, &rows, NULL) != SQLITE_OK)
    fatal("cannot read the database: %s", sqlite3_errmsg(connection));
  if (sqlite3_bind_parameter_count(rows) > 0) sqlite3_bind_int64(rows, 1, inspection->program);
  return rows;
}

static bool next_row(sqlite3_stmt *rows) {
  int status = sqlite3_step(rows);
  if (status != SQLITE_ROW && status != SQLITE_DONE)
    fatal("cannot read the database: %s", sqlite3_errmsg(sqlite3_db_handle(rows)));
  return status == SQLITE_ROW;
}

static const char *column(sqlite3_stmt *rows, int index) {
  const char *text = (const char *)sqlite3_column_text(rows, index);
  return text ? text : "";
}

// The user may add views of their own, but those that the manual describes must be ours.
static void inspect_views(Inspection *inspection) {
  sqlite3 *model;
  if (sqlite3_open(":memory:", &model) != SQLITE_OK ||
      sqlite3_exec(model, bundle_find("schema/tables.sql"), NULL, NULL, NULL) != SQLITE_OK ||
      sqlite3_exec(model, bundle_find("schema/views.sql"), NULL, NULL, NULL) != SQLITE_OK)
    fatal("cannot build the schema: %s", sqlite3_errmsg(model));
  sqlite3_stmt *ours =
      query(inspection, model, "SELECT name, sql FROM sqlite_schema WHERE type = 'view'");
  sqlite3_stmt *theirs = query(inspection, store_connection(inspection->store),
                               "SELECT sql FROM sqlite_schema WHERE name = ?1 COLLATE NOCASE");
  while (next_row(ours)) {
    sqlite3_reset(theirs);
    sqlite3_bind_text(theirs, 1, column(ours, 0), -1, SQLITE_TRANSIENT);
    if (!next_row(theirs) || strcmp(column(theirs, 0), column(ours, 1)) != 0)
      complain(inspection, "the view '%s' is not the one that warrant defines", column(ours, 0));
  }
  sqlite3_finalize(ours);
  sqlite3_finalize(theirs);
  sqlite3_close(model);
}

// Compares with the text that has been put in `expected`, and empties that.
static void compare(Inspection *inspection, const char *found, const char *what, int64_t number) {
  if (strcmp(found, text_string(&inspection->expected)) != 0)
    complain(inspection, "%s %" PRId64 " reads \"%.300s\", but should read \"%.300s\"", what,
             number, found, text_string(&inspection->expected));
  text_truncate(&inspection->expected, 0);
}

static void inspect_steps(Inspection *inspection) {
  const Certificate *certificate = &inspection->stored->certificate;
  Names names = {0};
  names_add_all(&names, certificate);
  sqlite3_stmt *rows = query(inspection, store_connection(inspection->store),
                             "SELECT step.id, conclusion FROM program, step WHERE program.id = ?1 "
                             "AND step.id >= first_step AND step.id < first_step + step_count");
  while (next_row(rows)) {
    int64_t id = sqlite3_column_int64(rows, 0);
    store_step_text(&inspection->expected, &certificate->proof, &names,
                    (StepId)(id - inspection->stored->first_step + 1));
    compare(inspection, column(rows, 1), "step", id);
    inspection->steps++;
  }
  sqlite3_finalize(rows);
  names_free(&names);
}

static bool is_statement(const Claim *claim) { return strcmp(claim->kind, "statement") == 0; }

static void inspect_claim_texts(Inspection *inspection) {
  const Certificate *certificate = &inspection->stored->certificate;
  for (size_t i = 0; i < certificate->claims.count; i++) {
    const Claim *claim = &certificate->claims.items[i];
    if (is_statement(claim) && claim->verdict == VERDICT_ACCEPTED)
      print_value(&inspection->expected, &certificate->proof, claim->root);
    compare(inspection, claim->value ? claim->value : "", "the value on line", claim->line);
    if (is_statement(claim)) continue;
    if (claim->root) audit_claim_text(&inspection->expected, &certificate->proof, claim->root);
    compare(inspection, claim->statement, "a claim of the audit on line", claim->line);
  }
  inspection->claims += certificate->claims.count;
}

static void inspect_statement(Inspection *inspection, const Claim *claim,
                              const Statement *statement) {
  const Source *source = inspection->stored->source;
  uint32_t line = source_line(source, statement->span.start);
  bool same = claim->judgment == statement->judgment &&
              !(statement->fault && claim->verdict == VERDICT_ACCEPTED);
  for (uint32_t i = 0; same && !statement->fault && i < claim_term_count(claim->judgment); i++)
    same = term_equal(claim->terms[i], statement->terms[i]->term);
  if (!same)
    complain(inspection, "line %" PRIu32 " of the source does not parse to the certified terms",
             line);
  if (claim->line != line)
    complain(inspection, "the claim for line %" PRIu32 " is stored with line %" PRIu32, line,
             claim->line);
  text_add_bytes(&inspection->expected, source->text + statement->span.start,
                 statement->span.end - statement->span.start);
  compare(inspection, claim->statement, "the statement on line", line);
}

static void inspect_source(Inspection *inspection) {
  const StoredProgram *stored = inspection->stored;
  const Frontend *frontend = frontend_named(stored->certificate.syntax);
  Text error = {0};
  Program *program =
      frontend ? frontend_parse(frontend, stored->rules, stored->source, &error) : NULL;
  if (!program) {
    complain(inspection, "the source does not parse as '%s': %.*s", stored->certificate.syntax,
             (int)strcspn(text_string(&error), "\n"), text_string(&error));
    text_free(&error);
    return;
  }
  size_t count = 0;
  for (size_t i = 0; i < stored->certificate.claims.count; i++) {
    const Claim *claim = &stored->certificate.claims.items[i];
    if (is_statement(claim) && count++ < program->statements.count)
      inspect_statement(inspection, claim, &program->statements.items[count - 1]);
  }
  if (count != program->statements.count)
    complain(inspection, "the source has %zu statements, but %zu are stored",
             program->statements.count, count);

  program_free(program);
}

static void inspect_program(Inspection *inspection) {
  Term mark = term_mark();
  Text error = {0};
  StoredProgram *stored = store_read(inspection->store, inspection->program, &error);
  inspection->stored = stored;

  if (stored) {
    inspect_steps(inspection);
    inspect_claim_texts(inspection);
    inspect_source(inspection);
    stored_program_free(stored);
  } else {
    complain(inspection, "%s", text_string(&error));
  }
  inspection->stored = NULL;
  inspection->programs++;
  text_free(&error);
  term_release(mark);
}

static void print_outcome(const Inspection *inspection) {
  Text out = {0};
  if (inspection->complaints > 0) {
    findings_add_count(&out, inspection->complaints, "text");
    text_add(&out, " in the database did not match the certified terms");
  } else {
    text_add(&out, "the source of ");
    findings_add_count(&out, inspection->programs, "program");
    text_add(&out, " parses to the certified terms, and the text of ");
    findings_add_count(&out, inspection->claims, "claim");
    text_add(&out, " and ");
    findings_add_count(&out, inspection->steps, "step");
    text_add(&out, " matches them");
  }
  puts(text_string(&out));
  text_free(&out);
}

DatabaseAudit audit_database(const char *path, const char *calculus, const char *rules_path) {
  fflush(stdout);
  DatabaseAudit verified = run_verifier(path, calculus, rules_path);
  if (verified != AUDIT_CONFIRMED) return verified;
  Text error = {0};
  Inspection inspection = {.store = store_open(path, STORE_READ, &error)};
  if (!inspection.store) fatal("%s", text_string(&error));
  inspect_views(&inspection);
  sqlite3_stmt *rows =
      query(&inspection, store_connection(inspection.store), "SELECT id FROM program ORDER BY id");
  while (next_row(rows)) {
    inspection.program = sqlite3_column_int64(rows, 0);
    inspect_program(&inspection);
  }
  sqlite3_finalize(rows);
  print_outcome(&inspection);
  store_close(inspection.store);
  text_free(&inspection.expected);

  return inspection.complaints > 0 ? AUDIT_REFUTED : AUDIT_CONFIRMED;
}
