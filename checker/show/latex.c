// Shows derivations and rules as a LaTeX document, with the proof trees of bussproofs.
//
// A tree's size is estimated in characters, from the leaves down. A subproof that is shared, or
// that would make its tree too wide or too tall, becomes a lemma named by its step's id.
#include "checker/show/formats.h"
#include "checker/show/tex.h"
#include "checker/show/typeset.h"

#include <inttypes.h>
#include <string.h>

enum {
  PAGE_WIDTH = 130,
  TALLEST = 14,
  CONCLUSION_WIDTH = 80,
  REFERENCE_WIDTH = 14,
  GAP = 3,
  MOST_PREMISES = 5, // All that bussproofs can draw.
  HEADING_WIDTH = 100
};

typedef struct {
  uint32_t width, height, uses;
  bool is_drawn, is_lemma, is_queued;
} Layout;

typedef struct {
  FILE *out;
  const Outline *outline;
  Layout *layouts; // By step.
  StepIds queue;
  Text text;
} Document;

static void write_text(FILE *out, const char *text) { tex_write(out, text, strlen(text)); }

static void start(FILE *out) {
  fputs("\\documentclass[a4paper]{article}\n"
        "\\usepackage[margin=15mm,bottom=25mm]{geometry}\n"
        "\\usepackage{amssymb,graphicx,bussproofs}\n"
        "\\setlength{\\parindent}{0pt}\\frenchspacing\\raggedbottom\\raggedright\n"
        "% \\fitted shrinks a tree if its estimated width was too low.\n"
        "\\newsavebox{\\tree}\n"
        "\\newcommand{\\fitted}{\\ifdim\\wd\\tree>\\linewidth\\resizebox{\\linewidth}{!}{\\usebox{"
        "\\tree}}"
        "\\else\\usebox{\\tree}\\fi}\n"
        "\\newcommand{\\rulename}[1]{\\RightLabel{\\tiny #1}}\n"
        "\\begin{document}\\footnotesize\n",
        out);
}

static void end(FILE *out) { fputs("\\mbox{}\n\\end{document}\n", out); }

static int by_id(const void *left, const void *right) {
  return (*(const StepId *)left > *(const StepId *)right) -
         (*(const StepId *)left < *(const StepId *)right);
}

static void set_conclusion(Document *document, StepId step) {
  size_t width = document->outline->options.width;
  text_truncate(&document->text, 0);
  outline_conclusion(&document->text, document->outline, step,
                     width && width < PAGE_WIDTH ? width : CONCLUSION_WIDTH);
}

static bool is_inline(const Layout *layout) { return layout->is_drawn && !layout->is_lemma; }

static void lay_out(Document *document, StepId step, const StepIds *premises) {
  Layout *layouts = document->layouts, *layout = &layouts[step];
  set_conclusion(document, step);
  uint32_t label = (uint32_t)strlen(outline_rule_name(document->outline, step)) * 3 / 4 + GAP;
  uint32_t own = (uint32_t)text_width(document->text.bytes, document->text.length);
  for (bool fits = false; !fits;) {
    Layout *widest = NULL;
    uint32_t above = 0;
    layout->height = 1;
    for (size_t i = 0; i < premises->count; i++) {
      Layout *premise = &layouts[premises->items[i]];
      premise->is_lemma |= premises->count > MOST_PREMISES || premise->height >= TALLEST;
      above += GAP + (is_inline(premise) ? premise->width : REFERENCE_WIDTH);
      if (!is_inline(premise)) continue;
      if (!widest || premise->width > widest->width) widest = premise;
      if (premise->height >= layout->height) layout->height = premise->height + 1;
    }
    layout->width = label + (above > own && premises->count <= MOST_PREMISES ? above : own);
    fits = !widest || label + above <= PAGE_WIDTH;
    if (!fits) widest->is_lemma = true;
  }
  layout->is_lemma |= layout->uses > 1 && premises->count;
}

static void lay_out_all(Document *document) {
  const Outline *outline = document->outline;
  StepIds steps = {0}, premises = {0};
  outline_steps(outline, &steps);
  if (steps.count) qsort(steps.items, steps.count, sizeof(StepId), by_id);
  for (size_t i = 0; i < outline->roots.count; i++)
    document->layouts[outline->roots.items[i].step].uses++;
  for (size_t i = 0; i < steps.count; i++) {
    document->layouts[steps.items[i]].is_drawn = true;
    outline_premises(outline, steps.items[i], &premises);
    for (size_t j = 0; j < premises.count; j++) document->layouts[premises.items[j]].uses++;
  }
  for (size_t i = 0; i < steps.count; i++) {
    outline_premises(outline, steps.items[i], &premises);
    lay_out(document, steps.items[i], &premises);
  }
  free(steps.items);
  free(premises.items);
}

static const char *kind_of(const Document *document, StepId step) {
  return proof_step(document->outline->proof, step)->status == STEP_PROVED ? "Lemma"
                                                                           : "Unproved goal";
}

static void write_reference(Document *document, StepId step) {
  Layout *layout = &document->layouts[step];
  if (!layout->is_drawn) {
    fputs("$\\vdots$", document->out);
    return;
  }
  fprintf(document->out, "%s~%" PRId64, kind_of(document, step),
          outline_id(document->outline, step));
  if (!layout->is_queued) VECTOR_PUSH(document->queue, step);
  layout->is_queued = true;
}

// Recursion ends at TALLEST. The premises of a step that has too many go in `listed`.
static void write_tree(Document *document, StepId step, StepIds *listed) {
  static const char *const inferences[] = {"Unary",   "Unary",      "Binary",
                                           "Trinary", "Quaternary", "Quinary"};
  FILE *out = document->out;
  StepIds premises = {0};
  outline_premises(document->outline, step, &premises);
  size_t drawn = premises.count > MOST_PREMISES ? 0 : premises.count;
  for (size_t i = 0; i < drawn; i++) {
    if (is_inline(&document->layouts[premises.items[i]])) {
      write_tree(document, premises.items[i], listed);
      continue;
    }
    fputs("\\AxiomC{", out);
    write_reference(document, premises.items[i]);
    fputs("}\n", out);
  }
  if (!premises.count)
    fputs("\\AxiomC{}\n", out);
  else if (!drawn)
    fprintf(out, "\\AxiomC{the premises of step %" PRId64 "}\n",
            outline_id(document->outline, step));
  if (premises.count > drawn) VECTOR_PUSH(*listed, step);
  StepStatus status = proof_step(document->outline->proof, step)->status;
  fputs("\\rulename{", out);
  write_text(out, outline_rule_name(document->outline, step));
  fputs(status == STEP_PROVED   ? "}"
        : status == STEP_FAILED ? " (failed)}\\dashedLine"
                                : " (undecided)}\\dashedLine",
        out);
  fprintf(out, "\\%sInfC{", inferences[drawn]);
  set_conclusion(document, step);
  write_text(out, text_string(&document->text));
  fputs("}\n", out);
  free(premises.items);
}

static void write_display(Document *document, StepId step) {
  FILE *out = document->out;
  StepIds listed = {0}, premises = {0};
  fputs("\\sbox{\\tree}{", out);
  write_tree(document, step, &listed);
  fputs("\\DisplayProof}\\nopagebreak\\smallskip\\centerline{\\fitted}\n", out);
  for (size_t i = 0; i < listed.count; i++) {
    outline_premises(document->outline, listed.items[i], &premises);
    fprintf(out, "\\smallskip The premises of step %" PRId64 ":",
            outline_id(document->outline, listed.items[i]));
    for (size_t j = 0; j < premises.count; j++) {
      fputs(!j               ? "\n"
            : j % PAGE_WIDTH ? ",\n"
                             : ",\\par\n",
            out); // TeX holds a paragraph in memory.
      write_reference(document, premises.items[j]);
    }
    fputs(".\\par\n", out);
  }
  free(listed.items);
  free(premises.items);
}

static void show_program(FILE *out, const Outline *outline) {
  Document document = {out, outline,
                       .layouts = memory_zeroed(outline->proof->steps.count, sizeof(Layout))};
  lay_out_all(&document);
  for (size_t i = 0, next = 0; i < outline->roots.count; i++) {
    const Root *root = &outline->roots.items[i];
    text_truncate(&document.text, 0);
    outline_heading(&document.text, outline, root, HEADING_WIDTH);
    fputs("\n\\bigskip\\textbf{", out);
    write_text(out, text_string(&document.text));
    fputs("}\\par\n", out);
    if (root->step && !document.layouts[root->step].is_lemma) {
      write_display(&document, root->step);
    } else if (root->step) {
      fputs("See ", out);
      write_reference(&document, root->step);
      fputs(".\\par\n", out);
    }
    for (; next < document.queue.count; next++) {
      StepId lemma = document.queue.items[next];
      fprintf(out, "\n\\medskip\\textit{%s %" PRId64 ".}\\par\n", kind_of(&document, lemma),
              outline_id(outline, lemma));
      write_display(&document, lemma);
    }
  }
  free(document.layouts);
  free(document.queue.items);
  text_free(&document.text);
}

static void write_lines(FILE *out, const char *lines, const char *separator) {
  for (size_t length; *lines; lines += length + (lines[length] != 0)) {
    length = strcspn(lines, "\n");
    fputs("\\mbox{}", out); // Keeps the indent.
    tex_write(out, lines, length);
    fputs(separator, out);
  }
}

static void write_rule(FILE *out, const Rules *rules, const Rule *rule) {
  Text text = {0};
  typeset_premises(&text, rules, rule);
  fputs("\\sbox{\\tree}{\\AxiomC{\\begin{tabular}[b]{@{}l@{}}\n", out);
  write_lines(out, text_string(&text), "\\\\\n");
  fputs("\\end{tabular}}\\rulename{", out);
  write_text(out, rule->name);
  fputs("}\\UnaryInfC{", out);
  text_truncate(&text, 0);
  typeset_conclusion(&text, rules, rule);
  write_text(out, text_string(&text));
  fputs("}\\bottomAlignProof\\DisplayProof}\\fitted\\hskip 3em plus 1fil\n", out);
  text_free(&text);
}

static void show_rules(FILE *out, const Rules *rules) {
  Text text = {0};
  start(out);
  fputs("\\section*{The rules of ", out);
  write_text(out, rules->name);
  fprintf(out, ", version %" PRId64 "}\n", rules->version);
  if (rules->unsound) text_format(&text, "Known to be unsound: %s\n", rules->unsound);
  typeset_grammar(&text, rules);
  write_lines(out, text_string(&text), "\\par\n");
  for (size_t i = 0; i < rules->judgments.count; i++) {
    const Judgment *judgment = rules->judgments.items[i];
    text_truncate(&text, 0);
    text_format(&text, "%s: ", judgment->name);
    typeset_judgment(&text, rules, judgment);
    fputs("\n\\subsubsection*{", out);
    write_text(out, text.bytes);
    fputs("}\n{\\lineskip=3ex\\lineskiplimit=3ex\\leavevmode\n", out);
    for (size_t j = 0; j < judgment->rules.count; j++)
      write_rule(out, rules, judgment->rules.items[j]);
    fputs("\\par}\n", out);
  }
  end(out);
  text_free(&text);
}

const Format format_latex = {"latex", start, show_program, end, show_rules};
