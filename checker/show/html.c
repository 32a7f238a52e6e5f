// Shows derivations as one HTML file, and rules as a plain page.
//
// A derivation goes into the page as JSON, which browser/browser.js draws a little at a time. That
// file describes the data. Each term's text is in it once, and steps refer to it by number.
#include "checker/base/bundle.h"
#include "checker/frontends/frontend.h"
#include "checker/search/place.h"
#include "checker/search/replay.h"
#include "checker/show/formats.h"
#include "checker/show/trace.h"
#include "checker/show/typeset.h"

#include <inttypes.h>
#include <string.h>

enum { TERM_WIDTH = 70, HEADING_WIDTH = 120, TRACE_WIDTH = 240 };

typedef struct {
  StepId step;
  Place place;
} Placed;

typedef struct {
  FILE *out;
  const Outline *outline;
  Program *program; // The source, parsed again; NULL if it no longer parses.
  const Statement *statement;
  Span *spans;      // By step; empty until the step is reached.
  uint32_t *number; // By step: its place in the data, plus 1.
  VECTOR(Placed) waiting;
  Placed outer;
  Table text_numbers, sort_numbers;
  Text texts, scratch, json;
} Browser;

// No '<' is left that could end the script element.
static void add_string(Text *out, const char *string) {
  size_t start = out->length;
  text_add_json(out, string);
  if (!strchr(out->bytes + start, '<')) return;
  char *json = memory_copy_string(out->bytes + start);
  text_truncate(out, start);
  for (const char *at = json; *at; at++)
    if (*at == '<')
      text_add(out, "\\u003c");
    else
      text_add_bytes(out, at, 1);
  free(json);
}

static void add_stored_string(Browser *browser, const char *string) {
  text_truncate(&browser->scratch, 0);
  outline_add_lines(&browser->scratch, string ? string : "");
  add_string(&browser->json, text_string(&browser->scratch));
}

static void add_number(Text *json, size_t index, int64_t number) {
  if (index) text_add(json, ",");
  text_add_integer(json, number);
}

// Text 0 is that of a term that is not known.
static uint32_t text_number(Browser *browser, Term term, const Sort *sort, int level) {
  if (!term) return 0;
  uint64_t sort_key = (uint64_t)(uintptr_t)sort << 8 | (uint8_t)level;
  if (!table_get(&browser->sort_numbers, sort_key))
    table_put(&browser->sort_numbers, sort_key, (uint32_t)browser->sort_numbers.count + 1);
  uint64_t key = table_pair(term, table_get(&browser->sort_numbers, sort_key));
  uint32_t number = table_get(&browser->text_numbers, key);
  if (number) return number;
  size_t width = browser->outline->options.width ? browser->outline->options.width : TERM_WIDTH;
  Printer printer = outline_printer(browser->outline, width);
  Text whole = {0};
  if (level < 0)
    print_term(&whole, &printer, term, sort);
  else
    print_hole(&whole, &printer, (Hole){.level = level}, term, sort);
  text_truncate(&browser->scratch, 0);
  outline_cut(&browser->scratch, text_string(&whole), width);
  text_free(&whole);
  text_add(&browser->texts, ",");
  add_string(&browser->texts, text_string(&browser->scratch));
  table_put(&browser->text_numbers, key, number = (uint32_t)browser->text_numbers.count + 1);
  return number;
}

static void place_premise(void *context, const Premise *premise, StepId cited, const Term *values) {
  Browser *browser = context;
  if (browser->spans[cited].end) return;
  Place place =
      place_of_premise(browser->program, browser->statement, &browser->outer.place,
                       proof_rule(browser->outline->proof, browser->outer.step), premise, values);
  browser->spans[cited] = place_span(&place, browser->statement);
  VECTOR_PUSH(browser->waiting, (Placed){cited, place});
}

// A shared step gets the place where it is first reached.
static void place_steps(Browser *browser) {
  const Certificate *certificate = &browser->outline->stored->certificate;
  for (size_t i = 0, next = 0;
       i < certificate->claims.count && next < browser->program->statements.count; i++) {
    const Claim *claim = &certificate->claims.items[i];
    if (strcmp(claim->kind, "statement") != 0) continue;
    browser->statement = &browser->program->statements.items[next++];
    if (!claim->root || claim->judgment != browser->statement->judgment ||
        browser->spans[claim->root].end)
      continue;
    browser->spans[claim->root] = browser->statement->span;
    VECTOR_PUSH(browser->waiting, (Placed){claim->root, place_of_statement(browser->statement)});
    while (browser->waiting.count) {
      Term values[RULES_MAX_METAVARIABLES];
      browser->outer = VECTOR_POP(browser->waiting);
      if (proof_rule(&certificate->proof, browser->outer.step))
        replay_each(&certificate->proof, browser->outer.step, values, place_premise, browser);
    }
  }
}

static void add_judgments(Browser *browser, const Rules *rules) {
  text_add(&browser->json, ",\"judgments\":{");
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    text_format(&browser->json, "%s\"%u\":[", i ? "," : "", judgment->head);
    Hole hole;
    for (const char *rest = judgment->template; rest;) {
      text_truncate(&browser->scratch, 0);
      rest = print_next_hole(&browser->scratch, rest, &hole);
      add_string(&browser->json, text_string(&browser->scratch));
      text_add(&browser->json, rest ? "," : "]");
    }
  }
  text_add(&browser->json, "}");
}

static void add_rules(Browser *browser, const Rules *rules) {
  Text *json = &browser->json, *scratch = &browser->scratch;
  text_add(json, ",\"rules\":[");
  for (size_t i = 0; i < rules->rules.count; i++) {
    const Rule *rule = rules->rules.items[i];
    text_add(json, i ? ",{\"name\":" : "{\"name\":");
    add_string(json, rule->name);
    text_add(json, ",\"citation\":");
    add_string(json, rule->citation);
    text_add(json, ",\"premises\":");
    text_truncate(scratch, 0);
    typeset_premises(scratch, rules, rule);
    add_string(json, text_string(scratch));
    text_add(json, ",\"conclusion\":");
    text_truncate(scratch, 0);
    typeset_conclusion(scratch, rules, rule);
    add_string(json, text_string(scratch));
    text_add(json, ",\"metavariables\":[");
    for (uint32_t j = 0; j < rule->metavariable_count; j++) {
      text_truncate(scratch, 0);
      typeset_metavariable(scratch, rule->metavariables[j].name);
      text_add(json, j ? "," : "");
      add_string(json, text_string(scratch));
    }
    text_add(json, "]}");
  }
  text_add(json, "]");
}

static void add_step(Browser *browser, StepId step, StepIds *premises) {
  const Proof *proof = browser->outline->proof;
  const Judgment *judgment = proof_judgment(proof, step);
  const Rule *rule = proof_rule(proof, step);
  Text *json = &browser->json;
  int64_t fields[] = {outline_id(browser->outline, step),
                      rule ? (int64_t)rule->index : -1,
                      judgment->head,
                      proof_step(proof, step)->status,
                      browser->spans[step].start,
                      browser->spans[step].end};
  text_add(json, "[");
  for (size_t i = 0; i < COUNT_OF(fields); i++) add_number(json, i, fields[i]);
  text_add(json, ",[");
  Term terms[TERM_MAX_ARITY], values[RULES_MAX_METAVARIABLES];
  proof_terms(proof, step, terms);
  Hole hole;
  const char *rest = judgment->template;
  for (size_t i = 0; (rest = print_next_hole(&browser->scratch, rest, &hole)); i++)
    add_number(
        json, i,
        text_number(browser, terms[hole.position], judgment->sorts[hole.position], hole.level));
  text_add(json, "],[");
  outline_premises(browser->outline, step, premises);
  for (size_t i = 0, added = 0; i < premises->count; i++)
    if (browser->number[premises->items[i]])
      add_number(json, added++, browser->number[premises->items[i]] - 1);
  text_add(json, "],[");
  if (rule) replay_step(proof, step, values);
  for (uint32_t i = 0; rule && i < rule->metavariable_count; i++) {
    const Sort *sort = rule->metavariables[i].sort;
    add_number(json, i, text_number(browser, values[i], sort, sort->kind == SORT_BIND ? -1 : 0));
  }
  text_add(json, "]");
  if (proof_note(proof, step)) {
    text_add(json, ",");
    add_stored_string(browser, proof_note(proof, step));
  }
  text_add(json, "]");
}

static void add_root(Browser *browser, const Root *root) {
  Text *json = &browser->json, heading = {0};
  const Claim *claim = root->claim;
  outline_heading(&heading, browser->outline, root, HEADING_WIDTH);
  text_add(json, "{\"heading\":");
  add_string(json, text_string(&heading));
  text_free(&heading);
  text_format(json, ",\"line\":%u,\"verdict\":\"%s\",\"step\":%" PRId64 ",\"message\":",
              claim ? claim->line : 0, claim ? verdict_name(claim->verdict) : "",
              (int64_t)browser->number[root->step] - 1);
  add_stored_string(browser, claim ? claim->message : NULL);
  text_add(json, ",\"value\":");
  add_stored_string(browser, claim ? claim->value : NULL);
  Trace trace = trace_of(browser->outline, root->step, TRACE_WIDTH);
  text_format(json, ",\"traceCut\":%s,\"trace\":[", trace.cut_short ? "true" : "false");
  for (size_t i = 0; i < trace.lines.count; i++) {
    text_format(json, "%s[%" PRId64 ",", i ? "," : "",
                (int64_t)browser->number[trace.lines.items[i].step] - 1);
    add_string(json, trace.lines.items[i].text);
    text_add(json, "]");
  }
  text_add(json, "]}");
  trace_free(&trace);
}

static void show_program(FILE *out, const Outline *outline) {
  const StoredProgram *stored = outline->stored;
  size_t step_count = outline->proof->steps.count;
  Browser browser = {out, outline, .spans = memory_zeroed(step_count + 1, sizeof(Span)),
                     .number = memory_zeroed(step_count + 1, sizeof(uint32_t))};
  Text *json = &browser.json;
  const Frontend *frontend = frontend_named(stored->certificate.syntax);
  if (frontend)
    browser.program = frontend_parse(frontend, stored->rules, stored->source, &browser.scratch);
  if (browser.program) place_steps(&browser);
  StepIds steps = {0}, premises = {0};
  outline_steps(outline, &steps);
  for (uint32_t i = 0; i < steps.count; i++) browser.number[steps.items[i]] = i + 1;

  text_add(json, "<script type=\"application/json\" class=\"program\">{\"source\":");
  add_string(json, stored->source->text);
  add_judgments(&browser, stored->rules);
  add_rules(&browser, stored->rules);
  text_add(json, ",\"roots\":[");
  for (size_t i = 0; i < outline->roots.count; i++) {
    text_add(json, i ? ",\n" : "");
    add_root(&browser, &outline->roots.items[i]);
  }
  text_add(json, "],\"steps\":[");
  for (size_t i = 0; i < steps.count; i++) {
    text_add(json, i ? "," : "");
    add_step(&browser, steps.items[i], &premises);
    format_flush(out, json);
  }
  format_flush(out, json);
  fprintf(out, "],\"texts\":[\"?\"%s]}</script>\n", text_string(&browser.texts));

  program_free(browser.program);
  void *blocks[] = {browser.spans,  browser.number,      browser.waiting.items, steps.items,
                    premises.items, browser.texts.bytes, browser.scratch.bytes, browser.json.bytes};
  for (size_t i = 0; i < COUNT_OF(blocks); i++) free(blocks[i]);
  table_free(&browser.text_numbers);
  table_free(&browser.sort_numbers);
}

static void write_head(FILE *out) {
  fprintf(out,
          "<!DOCTYPE html>\n<html lang=\"en\">\n<meta charset=\"utf-8\">\n"
          "<meta name=\"viewport\" content=\"width=device-width, initial-scale=1\">\n"
          "<meta http-equiv=\"Content-Security-Policy\" content=\"default-src 'none'; "
          "style-src 'unsafe-inline'; script-src 'unsafe-inline'\">\n"
          "<title>Warrant</title>\n<style>\n%s</style>\n",
          bundle_find("checker/show/browser/browser.css"));
}

static void start(FILE *out) {
  write_head(out);
  fputs(bundle_find("checker/show/browser/browser.html"), out);
}

static void end(FILE *out) {
  fprintf(out, "<script>\n%s</script>\n</html>\n", bundle_find("checker/show/browser/browser.js"));
}

static void write_element(FILE *out, const char *open, const char *text, const char *close) {
  for (fputs(open, out); *text; text++)
    if (strchr("<>&\"'", *text))
      fprintf(out, "&#%d;", *text);
    else
      fputc(*text, out);
  fputs(close, out);
}

static void write_rule(FILE *out, const Rules *rules, const Rule *rule) {
  Text text = {0};
  typeset_premises(&text, rules, rule);
  write_element(out, "<figure class=\"rule\"><div><pre>", text_string(&text), "</pre>");
  text_truncate(&text, 0);
  typeset_conclusion(&text, rules, rule);
  write_element(out, "<pre class=\"below\">", text_string(&text), "</pre></div>");
  write_element(out, "<figcaption>", rule->name, "");
  write_element(out, "<small>", rule->citation, "</small></figcaption></figure>\n");
  text_free(&text);
}

static void show_rules(FILE *out, const Rules *rules) {
  Text text = {0};
  write_head(out);
  write_element(out, "<article>\n<h1>The rules of ", rules->name, "");
  fprintf(out, ", version %" PRId64 "</h1>\n", rules->version);
  if (rules->unsound)
    write_element(out, "<p class=\"rejected\">Known to be unsound: ", rules->unsound, "</p>\n");
  typeset_grammar(&text, rules);
  write_element(out, "<h2>Syntax</h2>\n<pre>", text_string(&text), "</pre>\n");
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    text_truncate(&text, 0);
    typeset_judgment(&text, rules, judgment);
    write_element(out, "<h2>", judgment->name, ": ");
    write_element(out, "<code>", text_string(&text), "</code></h2>\n");
    for (size_t j = 0; j < judgment->rules.count; j++)
      write_rule(out, rules, judgment->rules.items[j]);
  }
  fputs("</article>\n</html>\n", out);
  text_free(&text);
}

const Format format_html = {"html", start, show_program, end, show_rules};
