// Shows derivations as indented trees that fit the terminal, and rules as plain text.
#include "checker/show/formats.h"
#include "checker/show/trace.h"
#include "checker/show/typeset.h"

#include <inttypes.h>
#include <string.h>

#define BOLD "\x1b[1m"
#define FAINT "\x1b[2m"
#define RED "\x1b[31m"
#define MARKED "\x1b[1;4;33m"
#define PLAIN "\x1b[0m"

enum { GUIDE_WIDTH = 2, DEEPEST_INDENT = 60, NARROWEST_TEXT = 8, TRACE_LABEL_WIDTH = 24 };

typedef struct {
  StepId step;
  uint32_t indent, guide_bytes; // Its indent in characters, and the part of `guides` that it has.
  uint64_t depth;
  bool is_last, is_leaf;
} Line;

typedef struct {
  FILE *out;
  const Outline *outline;
  bool *printed;
  Text text, guides, part;
  VECTOR(Line) waiting, deferred;
  StepIds premises;
} Page;

static const char *colour(const Page *page, const char *code) {
  return page->outline->options.colour ? code : "";
}

static size_t room_left(const Page *page, size_t used) {
  size_t width = page->outline->options.width;
  return !width ? 0 : width > used + NARROWEST_TEXT ? width - used : NARROWEST_TEXT;
}

// Adds each line of stored text after the lead, broken at spaces to fit.
static void add_wrapped(Page *page, const char *lead, size_t lead_width, const char *stored) {
  text_truncate(&page->part, 0);
  outline_add_lines(&page->part, stored);
  size_t room = room_left(page, lead_width + GUIDE_WIDTH);
  bool continued = false;
  for (const char *at = text_string(&page->part); *at;) {
    size_t length = 0, space = 0, width = 0;
    for (;
         at[length] && at[length] != '\n' && (!room || width < room || (at[length] & 0xc0) == 0x80);
         length++) {
      width += (at[length] & 0xc0) != 0x80;
      if (at[length] == ' ') space = length;
    }
    bool broken = at[length] && at[length] != '\n';
    if (broken && space > length / 2) length = space;
    text_format(&page->text, "%s%s%.*s\n", lead, continued ? "  " : "", (int)length, at);
    at += length + (at[length] == '\n' || at[length] == ' ');
    continued = broken;
  }
}

static void add_step_line(Page *page, Line line, const char *remark) {
  const Outline *outline = page->outline;
  StepStatus status = proof_step(outline->proof, line.step)->status;
  Text label = {0};
  text_format(&label, "%s #%" PRId64 "%s", outline_rule_name(outline, line.step),
              outline_id(outline, line.step), remark);
  text_format(&page->text, "%s%s", colour(page, FAINT), text_string(&page->guides));
  if (line.indent) text_add(&page->text, line.is_last ? "└ " : "├ ");
  text_add(&page->text, colour(page, PLAIN));
  if (status != STEP_PROVED)
    text_format(&page->text, "%s%s ", colour(page, RED), status == STEP_FAILED ? "✗" : "?");
  size_t used = line.indent + (status == STEP_PROVED ? 2 : 4),
         label_room = room_left(page, used + NARROWEST_TEXT);
  size_t label_width = text_width(label.bytes, label.length);
  outline_conclusion(&page->text, outline, line.step, room_left(page, used + label_width));
  text_format(&page->text, "%s  %s", colour(page, PLAIN), colour(page, FAINT));
  outline_cut(&page->text, label.bytes, label_room);
  text_format(&page->text, "%s\n", colour(page, PLAIN));
  text_free(&label);
}

static void add_step(Page *page, Line line) {
  const Outline *outline = page->outline;
  const Proof *proof = outline->proof;
  size_t width = outline->options.width;
  bool repeated = page->printed[line.step];
  if (!repeated) outline_premises(outline, line.step, &page->premises);
  size_t count = repeated ? 0 : page->premises.count;
  bool stops = count && (line.is_leaf || line.depth == outline->options.depth);
  bool moves = count && !stops &&
               line.indent >= (width && width / 3 < DEEPEST_INDENT ? width / 3 : DEEPEST_INDENT);
  text_truncate(&page->guides, line.guide_bytes);
  add_step_line(page, line, repeated ? " (above)" : stops ? " …" : moves ? " (below)" : "");
  if (moves) VECTOR_PUSH(page->deferred, (Line){.step = line.step, .depth = line.depth});
  if (repeated || moves) return;
  if (line.indent) text_add(&page->guides, line.is_last ? "  " : "│ ");
  const char *note = proof_note(proof, line.step);
  // The first line of a note is the next step on the path, if there is one.
  bool leads_on =
      count && !stops && proof_step(proof, VECTOR_LAST(page->premises))->status == STEP_FAILED;
  if (note && leads_on) note += strcspn(note, "\n") + (strchr(note, '\n') != NULL);
  if (note) {
    Text lead = {0};
    text_format(&lead, "%s%s", text_string(&page->guides), count && !stops ? "│ " : "  ");
    add_wrapped(page, lead.bytes, line.indent + GUIDE_WIDTH, note);
    text_free(&lead);
  }
  if (stops) return;
  page->printed[line.step] = count > 0;
  bool on_failed_path =
      proof_step(proof, line.step)->status != STEP_PROVED && !outline->options.unfolded;
  for (size_t i = count; i--;) {
    StepId premise = page->premises.items[i];
    VECTOR_PUSH(page->waiting,
                (Line){premise, line.indent + GUIDE_WIDTH, (uint32_t)page->guides.length,
                       line.depth + 1, i + 1 == count,
                       on_failed_path && proof_step(proof, premise)->status == STEP_PROVED});
  }
}

static void add_tree(Page *page, StepId root) {
  page->deferred.count = 0;
  VECTOR_PUSH(page->deferred, (Line){.step = root, .depth = 1});
  for (size_t next = 0; next < page->deferred.count; next++) {
    if (next && page->printed[page->deferred.items[next].step]) continue;
    text_add(&page->text, "\n");
    VECTOR_PUSH(page->waiting, page->deferred.items[next]);
    while (page->waiting.count) {
      add_step(page, VECTOR_POP(page->waiting));
      format_flush(page->out, &page->text);
    }
  }
}

static void add_marked(Page *page, const char *text) {
  bool open = false, coloured = page->outline->options.colour;
  for (; *text || open; text += *text != 0) {
    if (*text == *PRINT_MARK_OPEN)
      text_add(&page->text, coloured ? MARKED : "⟦");
    else if (*text == *PRINT_MARK_CLOSE || !*text)
      text_add(&page->text, coloured ? PLAIN : "⟧");
    else
      text_add_bytes(&page->text, text, 1);
    open = *text == *PRINT_MARK_OPEN || (open && *text && *text != *PRINT_MARK_CLOSE);
  }
}

static void add_trace(Page *page, const Root *root) {
  const Outline *outline = page->outline;
  Trace trace = trace_of(outline, root->step, room_left(page, TRACE_LABEL_WIDTH));
  if (trace.lines.count) text_add(&page->text, "\n");
  for (size_t i = 0; i < trace.lines.count; i++) {
    TraceLine line = trace.lines.items[i];
    Text label = {0};
    text_format(&label, "%s #%" PRId64, outline_rule_name(outline, line.step),
                outline_id(outline, line.step));
    text_truncate(&page->part, 0);
    outline_cut(&page->part, line.text, room_left(page, text_width(label.bytes, label.length) + 5));
    text_add(&page->text, i ? "→ " : "  ");
    add_marked(page, text_string(&page->part));
    text_format(&page->text, "  %s", colour(page, FAINT));
    outline_cut(&page->text, label.bytes, room_left(page, NARROWEST_TEXT + 5));
    text_format(&page->text, "%s\n", colour(page, PLAIN));
    text_free(&label);
  }
  if (trace.cut_short) add_wrapped(page, "", 0, "→ … (--trace 0 shows every step)");
  if (root->claim && root->claim->value)
    add_wrapped(page, trace.lines.count ? "→ " : "= ", GUIDE_WIDTH, root->claim->value);
  trace_free(&trace);
}

// A message keeps its layout, since it has a caret to line up.
static void add_message(Page *page, const char *message) {
  text_truncate(&page->part, 0);
  outline_add_lines(&page->part, message);
  char *lines = text_take(&page->part);
  for (char *line = lines, *end; (end = strchr(line, '\n')); line = end + 1) {
    *end = 0;
    if (strncmp(line + strspn(line, " 0123456789"), "| ", 2) != 0) {
      add_wrapped(page, "", 0, line);
      continue;
    }
    outline_cut(&page->text, line, page->outline->options.width);
    text_add(&page->text, "\n");
  }
  free(lines);
}

static void show_program(FILE *out, const Outline *outline) {
  Page page = {.out = out,
               .outline = outline,
               .printed = memory_zeroed(outline->proof->steps.count, sizeof(bool))};
  for (size_t i = 0; i < outline->roots.count; i++) {
    const Root *root = &outline->roots.items[i];
    text_add(&page.text, colour(&page, BOLD));
    outline_heading(&page.text, outline, root, outline->options.width);
    text_format(&page.text, "%s\n", colour(&page, PLAIN));
    if (root->claim && root->claim->message)
      add_message(&page, root->claim->message);
    else
      add_trace(&page, root);
    if (root->step) add_tree(&page, root->step);
    text_add(&page.text, "\n");
    format_flush(out, &page.text);
  }
  free(page.printed);
  free(page.waiting.items);
  free(page.deferred.items);
  free(page.premises.items);
  text_free(&page.text);
  text_free(&page.guides);
  text_free(&page.part);
}

// Adds the lines with an indent, and returns the width of the widest.
static size_t add_indented(Text *out, const char *lines) {
  size_t widest = 0;
  for (size_t length; *lines; lines += length + (lines[length] != 0)) {
    length = strcspn(lines, "\n");
    text_format(out, "    %.*s\n", (int)length, lines);
    if (text_width(lines, length) > widest) widest = text_width(lines, length);
  }
  return widest;
}

static void add_rule(Text *out, const Rules *rules, const Rule *rule) {
  Text premises = {0}, conclusion = {0};
  typeset_premises(&premises, rules, rule);
  typeset_conclusion(&conclusion, rules, rule);
  text_add(out, "\n");
  size_t above = add_indented(out, text_string(&premises)),
         below = text_width(conclusion.bytes, conclusion.length);
  text_add(out, "    ");
  for (size_t i = 0; i < above || i < below; i++) text_add(out, "─");
  text_format(out, " %s%s%s%s\n", rule->name, *rule->citation ? " (" : "", rule->citation,
              *rule->citation ? ")" : "");
  add_indented(out, text_string(&conclusion));
  text_free(&premises);
  text_free(&conclusion);
}

static void show_rules(FILE *out, const Rules *rules) {
  Text text = {0}, grammar = {0};
  text_format(&text, "The rules of %s, version %" PRId64 "\n", rules->name, rules->version);
  if (rules->unsound) text_format(&text, "Known to be unsound: %s\n", rules->unsound);
  typeset_grammar(&grammar, rules);
  text_add(&text, "\nSyntax\n\n");
  add_indented(&text, text_string(&grammar));
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    text_format(&text, "\n%s %s: ", judgment->is_claim ? "Claim" : "Judgment", judgment->name);
    typeset_judgment(&text, rules, judgment);
    text_add(&text, "\n");
    for (size_t j = 0; j < judgment->rules.count; j++)
      add_rule(&text, rules, judgment->rules.items[j]);
  }
  text_truncate(&grammar, 0);
  outline_add_lines(&grammar, text.bytes);
  format_flush(out, &grammar);
  text_free(&text);
  text_free(&grammar);
}

const Format format_text = {.name = "text", .program = show_program, .rules = show_rules};
