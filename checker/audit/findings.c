// Puts what an audit found into words, and into files.
#include "checker/audit/findings.h"

#include "checker/frontends/frontend.h"

#include <errno.h>
#include <inttypes.h>
#include <stdio.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static void add_number(Text *out, uint64_t number) {
  uint64_t unit = 1;
  while (number / unit >= 1000) unit *= 1000;
  text_format(out, "%" PRIu64, number / unit);
  for (; unit > 1; unit /= 1000) text_format(out, ",%03" PRIu64, number % unit / (unit / 1000));
}

void findings_add_count(Text *out, uint64_t count, const char *noun) {
  add_number(out, count);
  text_format(out, " %s%s", noun, count == 1 ? "" : "s");
}

static void add_if_any(Text *out, uint64_t count, const char *noun, const char *rest) {
  if (count == 0) return;
  text_add(out, "; ");
  findings_add_count(out, count, noun);
  text_add(out, rest);
}

void findings_add_tally(Text *out, const Tally *tally) {
  findings_add_count(out, tally->steps, "step");
  text_add(out, " proved, ");
  add_number(out, tally->undecided);
  text_add(out, " undecided");
  add_if_any(out, tally->errors, "run", " ended in a permitted error");
  add_if_any(out, tally->cut_off, "run", " cut off unfinished");
  text_add(out, "\n");
  if (tally->inherited > 0) {
    text_add(out, "passed over ");
    findings_add_count(out, tally->inherited, "counterexample");
    text_add(out, " that the baseline shares; --no-baseline reports them\n");
  }
  if (tally->stuck + tally->unpreserved == 0) {
    text_format(out, "no %scounterexample found in ", tally->inherited ? "other " : "");
    findings_add_count(out, tally->programs, "program");
  } else {
    findings_add_count(out, tally->stuck + tally->unpreserved, "counterexample");
    text_add(out, " in ");
    findings_add_count(out, tally->programs, "program");
    text_format(out, ": %" PRIu64 " stuck, %" PRIu64 " with preservation unproved", tally->stuck,
                tally->unpreserved);
  }
  text_add(out, "\n");
}

void findings_add_json_tally(Text *out, const Tally *tally) {
  text_format(out,
              "\"programs\":%" PRIu64 ",\"steps\":%" PRIu64 ",\"undecided\":%" PRIu64
              ",\"cut_off\":%" PRIu64 ",\"permitted_errors\":%" PRIu64 ",\"stuck\":%" PRIu64
              ",\"unpreserved\":%" PRIu64,
              tally->programs, tally->steps, tally->undecided, tally->cut_off, tally->errors,
              tally->stuck, tally->unpreserved);
}

const char *findings_verdict(const Run *run) {
  if (run->flaw != FLAW_NONE) return run->flaw == FLAW_STUCK ? "stuck" : "unpreserved";
  return run->undecided > 0 || run->cut_off ? "undecided" : "proved";
}

static void add_fact(Text *out, const char *label, const Run *run, const Printer *printer,
                     const Fact *fact) {
  text_format(out, "  %-15s", label);
  if (fact->verdict == VERDICT_ACCEPTED)
    print_step(out, printer, run->proof, fact->step);
  else
    print_judgment(out, printer, fact->line->judgment, fact->wanted);
  if (fact->verdict == VERDICT_REJECTED && fact->step) {
    text_format(out, "\n  %-15s", "but only:");
    print_step(out, printer, run->proof, fact->step);
  }
  text_add(out, "\n");
}

static const char *label_of(const Fact *fact) {
  if (fact->verdict == VERDICT_UNDECIDED) return "undecided:";
  if (fact->line->kind == LINE_PRESERVE) return "no proof of:";
  return fact->line->kind == LINE_RESULT ? "no result:" : "no step:";
}

// Shows what made the program well-formed, and what failed with the step that led to it.
static void add_facts(Text *out, const Run *run, const Printer *printer) {
  const Fact *move = NULL;
  bool has_undecided = false;
  for (const Fact *fact = run->facts.items; fact < run->facts.items + run->facts.count; fact++) {
    if (fact->line->kind == LINE_GIVEN && run->flaw != FLAW_NONE)
      add_fact(out, "well-formed:", run, printer, fact);
    if (fact->verdict == VERDICT_ACCEPTED) {
      if (fact->line == run->property->move) move = fact;
      continue;
    }
    if (fact->verdict == VERDICT_UNDECIDED && (has_undecided || run->flaw != FLAW_NONE)) continue;
    has_undecided = true;
    if (move && move->depth + 1 == fact->depth) {
      char label[32];
      snprintf(label, sizeof label, "step %" PRIu64 ":", fact->depth);
      add_fact(out, move->line->kind == LINE_RUN ? "run:" : label, run, printer, move);
    }
    move = NULL;
    add_fact(out, label_of(fact), run, printer, fact);
  }
}

static uint64_t depth_of_flaw(const Run *run) {
  size_t at = run->facts.count - 1;
  while (run->facts.items[at].verdict != VERDICT_REJECTED) at--;
  return run->facts.items[at].depth;
}

static void add_headline(Text *out, const Run *run) {
  bool is_big_step = run->property->move->kind == LINE_RUN;
  if (run->flaw == FLAW_STUCK && is_big_step) {
    text_add(out, "the program is well-formed, but is stuck: it has no permitted outcome");
  } else if (run->flaw == FLAW_STUCK) {
    text_add(out, "the program is well-formed, but is stuck after ");
    findings_add_count(out, depth_of_flaw(run), "step");
  } else if (run->flaw == FLAW_UNPRESERVED) {
    text_add(out, "the search found no proof of preservation");
    if (!is_big_step) text_format(out, " after step %" PRIu64, depth_of_flaw(run));
    text_add(out, "; no stuck term was reached");
  } else if (run->undecided > 0) {
    findings_add_count(out, run->undecided, "step");
    text_add(out, " could not be decided; --budget N allows more work for each goal");
  } else {
    text_add(out, "the run was cut off after ");
    findings_add_count(out, run->taken, "step");
    if (run->taken < run->limits.steps)
      text_format(out, "; a --budget above %" PRIu64 " allows more work", run->limits.work);
    else
      text_add(out, "; --steps N allows more");
  }
}

void findings_add_run(Text *out, const Run *run, const Printer *printer, const Source *source,
                      Span statement) {
  if (run->flaw == FLAW_NONE && run->undecided == 0 && !run->cut_off) return;
  Text headline = {0};
  add_headline(&headline, run);
  source_report(out, source, statement, run->flaw != FLAW_NONE ? "counterexample" : "undecided",
                text_string(&headline));
  text_free(&headline);
  add_facts(out, run, printer);
}

bool findings_write(const char *folder, const char *name, const char *text, Text *path,
                    Text *error) {
  text_truncate(path, 0);
  if (folder) text_format(path, "%s%s", folder, folder[strlen(folder) - 1] == '/' ? "" : "/");
  text_add(path, name);
  Text partial = {0};
  text_format(&partial, "%s.%ld.partial", text_string(path), (long)getpid());
  bool has_folder = !folder || mkdir(folder, 0777) == 0 || errno == EEXIST;
  FILE *file = has_folder ? fopen(text_string(&partial), "w") : NULL;
  bool written = file && fputs(text, file) >= 0;
  written = file && fclose(file) == 0 && written;
  written = written && rename(text_string(&partial), text_string(path)) == 0;
  if (!written) {
    const char *reason = strerror(errno);
    text_add(error, "cannot write ");
    text_add_visible(error, text_string(path));
    text_format(error, ": %s", reason);
    remove(text_string(&partial));
  }
  text_free(&partial);
  return written;
}

bool findings_audit_kept(const Kept *kept, const char *name, const char *text,
                         const Property *property, const AuditOptions *options, Tally *tally,
                         Text *report, Text *error) {
  Term mark = term_mark();
  Source *source = source_decode(name, text, strlen(text), error);
  Program *program =
      source ? frontend_parse(frontend_named(kept->syntax), property->rules, source, error) : NULL;
  bool stored = program && audit_program(program, property, options, NULL, tally, report, error);
  if (program) program_free(program);
  if (source) source_free(source);
  term_release(mark);
  return stored;
}
