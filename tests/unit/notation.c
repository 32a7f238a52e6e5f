// Every statement of the corpus, printed, parses back to the same terms.
#include "checker/base/bundle.h"
#include "checker/frontends/frontend.h"
#include "checker/render/print.h"
#include "tests/unit/suites.h"

#include <stdio.h>
#include <string.h>

static void add_statement(Text *out, const Printer *printer, const Statement *statement) {
  Term terms[TERM_MAX_ARITY];
  for (uint32_t i = 0; i < claim_term_count(statement->judgment); i++)
    terms[i] = statement->terms[i]->term;
  print_statement(out, printer, statement->judgment, terms);
  text_add(out, "\n");
}

static bool are_equal(const Statement *left, const Statement *right) {
  for (uint32_t i = 0; left->judgment == right->judgment && i < claim_term_count(left->judgment);
       i++)
    if (!term_equal(left->terms[i]->term, right->terms[i]->term)) return false;
  return left->judgment == right->judgment;
}

// A statement with a fault, such as an unknown name, has lost part of what was written.
static bool parses_back(const Program *program, Text *error) {
  Printer printer = {.rules = program->rules, .term_syntax = !strcmp(program->syntax, "terms")};
  Text text = {0};
  for (size_t i = 0; i < program->statements.count; i++)
    add_statement(&text, &printer, &program->statements.items[i]);
  Source *source = source_decode("printed", text_string(&text), text.length, error);
  Program *again =
      source ? frontend_parse(frontend_named(program->syntax), program->rules, source, error)
             : NULL;
  bool same = again && again->statements.count == program->statements.count;
  for (size_t i = 0; same && i < program->statements.count; i++) {
    const Statement *statement = &program->statements.items[i];
    same = statement->fault || are_equal(statement, &again->statements.items[i]);
    if (!same) add_statement(error, &printer, statement);
  }
  program_free(again);
  source_free(source);
  text_free(&text);
  return same;
}

static void corpus_parses_back(void) {
  size_t files = 0;
  for (size_t i = 0; bundled_files[i][0]; i++) {
    const char *path = bundled_files[i][0], *text = bundled_files[i][1];
    if (strncmp(path, "corpus/", strlen("corpus/")) != 0) continue;
    const char *folder = path + strlen("corpus/");
    Text error = {0};
    Rules *rules =
        rules_load_shipped(symbol_text(symbol_from_bytes(folder, strcspn(folder, "/"))), 0, &error);
    Source *source = source_decode(path, text, strlen(text), &error);
    const Frontend *frontend = frontend_for_path(path);
    Program *program =
        rules && source
            ? frontend_parse(frontend ? frontend : frontend_for_rules(rules), rules, source, &error)
            : NULL;
    bool same = program && parses_back(program, &error);
    if (!same) printf("\n%s does not parse back:\n%.600s\n", path, text_string(&error));
    CU_ASSERT(same);
    files++;
    program_free(program);
    source_free(source);
    rules_free(rules);
    text_free(&error);
  }
  CU_ASSERT(files > 0);
}

const Suite suite_notation = {"notation",
                              (const CU_TestInfo[]){TEST(corpus_parses_back), CU_TEST_INFO_NULL}};
