// A stored program reads back as it was written, and a damaged one is refused with the cause.
#include "certs/store.h"
#include "checker/frontends/frontend.h"
#include "checker/search/checking.h"
#include "tests/unit/suites.h"

#include <stdio.h>
#include <string.h>
#include <unistd.h>

static const char example[] = "let g = mu g {\n"
                              "  sum(n: Int): Int = if n == 0 then 0 else n + g.sum(n - 1);\n"
                              "};\n"
                              "eval g.sum(20);\n"
                              "check g.sum(true);\n";

typedef struct {
  char path[32];
  Text error;
} Scratch;

static void store_example(Scratch *scratch) {
  *scratch = (Scratch){.path = "/tmp/warrant-XXXXXX"};
  close(mkstemp(scratch->path));
  Text *error = &scratch->error;
  Rules *rules = rules_load_shipped("deep", 0, error);
  Source *source = source_decode("sum.deep", example, strlen(example), error);
  Program *program = frontend_parse(frontend_named("deep"), rules, source, error);
  CU_ASSERT_PTR_NOT_NULL_FATAL(program);
  Checking checking;
  checking_start(&checking, program, 0);
  while (checking_next(&checking)) continue;
  Store *store = store_open(scratch->path, STORE_WRITE, error);
  CU_ASSERT(store && store_write(store, &checking.certificate, NULL, error));
  store_close(store);
  checking_free(&checking);
  program_free(program);
  source_free(source);
  rules_free(rules);
}

static void remove_example(Scratch *scratch) {
  unlink(scratch->path);
  text_free(&scratch->error);
}

static void assert_steps_read_alike(Store *store, const StoredProgram *stored) {
  const Proof *proof = &stored->certificate.proof;
  Names names = {0};
  names_add_all(&names, &stored->certificate);
  sqlite3_stmt *rows;
  sqlite3_prepare_v2(store_connection(store), "SELECT id, conclusion, status FROM step", -1, &rows,
                     NULL);
  size_t count = 0;
  for (; sqlite3_step(rows) == SQLITE_ROW; count++) {
    StepId step = (StepId)(sqlite3_column_int64(rows, 0) - stored->first_step + 1);
    Text text = {0};
    store_step_text(&text, proof, &names, step);
    CU_ASSERT_STRING_EQUAL(text_string(&text), sqlite3_column_text(rows, 1));
    CU_ASSERT_EQUAL(proof_step(proof, step)->status, sqlite3_column_int(rows, 2));
    text_free(&text);
  }
  CU_ASSERT(count > 300); // Enough for the writer to have reused text.
  CU_ASSERT_EQUAL(count + 1, proof->steps.count);
  sqlite3_finalize(rows);
  names_free(&names);
}

static void a_program_reads_back(void) {
  Scratch scratch;
  store_example(&scratch);
  Store *store = store_open(scratch.path, STORE_READ, &scratch.error);
  StoredProgram *stored = store_read(store, 1, &scratch.error);
  CU_ASSERT_PTR_NOT_NULL(stored);
  if (!stored) return;
  CU_ASSERT_STRING_EQUAL(stored->source->text, example);
  CU_ASSERT_EQUAL_FATAL(stored->certificate.claims.count, 3);
  const Claim *claims = stored->certificate.claims.items;
  CU_ASSERT_STRING_EQUAL(claims[1].value, "210");
  CU_ASSERT_EQUAL(claims[2].verdict, VERDICT_REJECTED);
  assert_steps_read_alike(store, stored);
  CU_ASSERT_PTR_NULL(store_read(store, 2, &scratch.error));
  stored_program_free(stored);
  store_close(store);
  remove_example(&scratch);
}

static void damage_is_refused(void) {
  static const char *const cases[][2] = {
      {"UPDATE term SET kind = 'nonsense' WHERE id = 1", "a kind that the rules lack"},
      {"UPDATE term SET children = '[]' WHERE kind = '#bind'", "parts that its kind needs"},
      {"UPDATE term SET children = json_array(id) WHERE kind = '#bind'", "not an earlier term"},
      {"UPDATE term SET number = 1 << 32 WHERE kind = '#bound'", "parts that its kind needs"},
      {"UPDATE term SET number = number + 9 WHERE kind = '#bound'", "outside every binder"},
      {"UPDATE term SET kind = '#nil' WHERE kind = '#int'", "wrong sort"},
      {"UPDATE step SET terms = '[]'", "wrong number of terms"},
      {"UPDATE step SET rule = 'nonsense'", "a rule that its judgment lacks"},
      {"UPDATE step SET judgment = 'nonsense'", "a judgment that the rules lack"},
      {"UPDATE step SET premises = json_array(id + 1)", "not an earlier step"},
      {"UPDATE claim SET verdict = 'accepted'", "its root is not a proved step"},
      {"UPDATE calculus SET name = 'nonsense'", "nonsense"}};
  for (size_t i = 0; i < COUNT_OF(cases); i++) {
    Scratch scratch;
    store_example(&scratch);
    sqlite3 *connection;
    sqlite3_open(scratch.path, &connection);
    CU_ASSERT_EQUAL(sqlite3_exec(connection, cases[i][0], NULL, NULL, NULL), SQLITE_OK);
    sqlite3_close(connection);
    Store *store = store_open(scratch.path, STORE_READ, &scratch.error);
    StoredProgram *stored = store_read(store, 1, &scratch.error);
    bool refused = !stored && strstr(text_string(&scratch.error), cases[i][1]);
    if (!refused) printf("\n%s: %s\n", cases[i][0], text_string(&scratch.error));
    CU_ASSERT(refused);
    stored_program_free(stored);
    store_close(store);
    remove_example(&scratch);
  }
}

static const CU_TestInfo tests[] = {TEST(a_program_reads_back), TEST(damage_is_refused),
                                    CU_TEST_INFO_NULL};
const Suite suite_store = {"store", tests};
