// Picks a front end, and runs it.
#include "checker/frontends/lexer.h"

#include <pthread.h>
#include <string.h>
#include <strings.h>

// Room for PARSER_MAX_NESTING levels of any front end, whatever the process's own stack limit.
enum { PARSER_STACK_BYTES = 64 << 20, SHALLOW_SOURCE_BYTES = 512 };

const Frontend *frontend_named(const char *name) {
  const Frontend *const *frontend = frontends;
  while (*frontend && strcmp((*frontend)->calculus, name) != 0) frontend++;
  return *frontend;
}

const Frontend *frontend_for_path(const char *path) {
  const char *extension = strrchr(path, '.');
  const Frontend *const *frontend = frontends;
  while (*frontend && (!extension || strcasecmp((*frontend)->extension, extension) != 0))
    frontend++;
  return *frontend;
}

const Frontend *frontend_for_rules(const Rules *rules) {
  for (size_t i = 0; i < rules->lineage.count; i++) {
    const Frontend *frontend = frontend_named(rules->lineage.items[i]);
    if (frontend) return frontend;
  }
  return frontend_named("terms");
}

// Returns NULL after a syntax error.
static void *run(void *argument) {
  Parser *volatile parser = argument;
  if (setjmp(parser->escape)) return NULL;
  lexer_start(parser);
  parser->frontend->parse(parser);
  return parser;
}

static void *run_on_large_stack(Parser *parser) {
  pthread_attr_t attributes;
  pthread_t thread;
  void *result = NULL;
  if (pthread_attr_init(&attributes) ||
      pthread_attr_setstacksize(&attributes, PARSER_STACK_BYTES) ||
      pthread_create(&thread, &attributes, run, parser) || pthread_join(thread, &result))
    fatal("out of memory for the parser's stack");
  pthread_attr_destroy(&attributes);
  return result;
}

Program *frontend_parse(const Frontend *frontend, const Rules *rules, const Source *source,
                        Text *error) {
  Program *program = memory_zeroed(1, sizeof *program);
  *program = (Program){.rules = rules, .source = source, .syntax = frontend->calculus};
  Parser parser = {.program = program, .frontend = frontend, .error = error};
  bool parsed = source->length <= SHALLOW_SOURCE_BYTES ? run(&parser) : run_on_large_stack(&parser);
  free(parser.scope.items);
  free(parser.rests_on.items);
  table_free(&parser.innermost);
  table_free(&parser.word_kinds);
  table_free(&parser.constructors);
  table_free(&parser.rested_on);
  text_free(&parser.scratch);
  if (!parsed) program_free(program);
  return parsed ? program : NULL;
}

void program_free(Program *program) {
  if (!program) return;
  free(program->statements.items);
  arena_free(&program->arena);
  free(program);
}
