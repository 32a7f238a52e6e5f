// A libFuzzer target for the checker's readers. WARRANT_FUZZ picks one: "rules", "import", or a
// calculus, whose programs are parsed, checked within a small budget and explained.
#include "certs/store.h"
#include "checker/frontends/frontend.h"
#include "checker/search/checking.h"
#include "checker/show/typeset.h"
#include "tests/fuzz/input.h"

enum { BUDGET = 3000 };

static void check(const Rules *rules, const char *bytes, size_t size, Text *output) {
  Source *source = source_decode("input", bytes, size, output);
  Program *program =
      source ? frontend_parse(frontend_for_rules(rules), rules, source, output) : NULL;
  if (program) {
    Checking checking;
    checking_start(&checking, program, BUDGET);
    while (checking_next(&checking)) continue;
    checking_free(&checking);
  }
  program_free(program);
  source_free(source);
}

// A program may follow the rules, after a zero byte.
static void read_rules(const char *bytes, size_t size, Text *output) {
  size_t length = strnlen(bytes, size);
  Rules *rules = rules_load_text("input", bytes, length, output);
  if (!rules) return;
  typeset_grammar(output, rules);
  for (size_t i = 0; i < rules->rules.count; i++) {
    typeset_premises(output, rules, rules->rules.items[i]);
    typeset_conclusion(output, rules, rules->rules.items[i]);
  }
  if (length < size) check(rules, bytes + length + 1, size - length - 1, output);
  rules_free(rules);
}

static void import(const uint8_t *data, size_t size, Text *output) {
  unlink("imported.db");
  Store *store = store_open("imported.db", STORE_WRITE, output);
  if (store && store_import(store, input_file("input.xml", data, size), output)) {
    store_close(store);
    store = store_open("imported.db", STORE_READ, output);
    StoredProgram *stored = store ? store_read(store, 1, output) : NULL;
    if (stored) stored_program_free(stored);
  }
  store_close(store);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static Rules *shipped;
  const char *target = input_target();
  Text output = {0};
  if (!shipped && strcmp(target, "rules") != 0 && strcmp(target, "import") != 0) {
    shipped = rules_load_shipped(target, 0, &output);
    if (!shipped) fatal("%s", text_string(&output));
  }
  Term mark = term_mark();
  if (shipped)
    check(shipped, (const char *)data, size, &output);
  else if (!strcmp(target, "rules"))
    read_rules((const char *)data, size, &output);
  else
    import(data, size, &output);
  term_release(mark);
  text_free(&output);
  return 0;
}
