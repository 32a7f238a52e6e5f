// Shows derivations as a graph for Graphviz, with each shared subproof drawn once.
#include "checker/show/formats.h"

#include <inttypes.h>

enum { LABEL_WIDTH = 60 };

// Graphviz reads both backslash escapes and HTML entities in a label.
static void write_escaped(FILE *out, const char *text) {
  for (; *text; text++)
    if (*text == '"' || *text == '\\')
      fprintf(out, "\\%c", *text);
    else if (*text == '&')
      fputs("&amp;", out);
    else
      fputc(*text, out);
}

static void start(FILE *out) {
  fputs("digraph derivations {\n  node [shape=box, fontname=\"sans-serif\", fontsize=10];\n", out);
}

static void show_program(FILE *out, const Outline *outline) {
  size_t width = outline->options.width ? outline->options.width : LABEL_WIDTH;
  StepIds steps = {0}, premises = {0};
  Table drawn = {0};
  Text label = {0};
  outline_steps(outline, &steps);
  for (size_t i = 0; i < steps.count; i++) table_put(&drawn, steps.items[i], 1);
  for (size_t i = 0; i < steps.count; i++) {
    StepId step = steps.items[i];
    int64_t id = outline_id(outline, step);
    bool has_hidden_premise = false;
    outline_premises(outline, step, &premises);
    for (size_t j = 0; j < premises.count; j++)
      if (!table_get(&drawn, premises.items[j]))
        has_hidden_premise = true;
      else
        fprintf(out, "  s%" PRId64 " -> s%" PRId64 ";\n", outline_id(outline, premises.items[j]),
                id);
    text_truncate(&label, 0);
    outline_conclusion(&label, outline, step, width);
    fprintf(out, "  s%" PRId64 " [label=\"", id);
    write_escaped(out, outline_rule_name(outline, step));
    fprintf(out, " #%" PRId64 "\\n", id);
    write_escaped(out, text_string(&label));
    fprintf(out, "\"%s%s];\n", has_hidden_premise ? ", style=dashed" : "",
            proof_step(outline->proof, step)->status == STEP_PROVED ? ""
                                                                    : ", color=red, fontcolor=red");
  }
  for (size_t i = 0; i < outline->roots.count; i++) {
    const Root *root = &outline->roots.items[i];
    text_truncate(&label, 0);
    outline_heading(&label, outline, root, width);
    fprintf(out, "  c%" PRId64 "_%zu [shape=note, label=\"", outline->program, i);
    write_escaped(out, text_string(&label));
    fputs("\"];\n", out);
    if (root->step)
      fprintf(out, "  s%" PRId64 " -> c%" PRId64 "_%zu;\n", outline_id(outline, root->step),
              outline->program, i);
  }
  free(steps.items);
  free(premises.items);
  table_free(&drawn);
  text_free(&label);
}

static void end(FILE *out) { fputs("}\n", out); }

const Format format_dot = {.name = "dot", .start = start, .program = show_program, .end = end};
