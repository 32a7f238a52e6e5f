// What every format shows of a stored program.
#include "checker/show/outline.h"

#include <inttypes.h>
#include <string.h>

// Even text of any width is cut somewhere, since a term's tree can be exponential in its DAG.
enum { WIDEST = 100000, BYTES_PER_CHARACTER = 3, MOST_HOLES = 32 };

bool outline_is_bookkeeping(const Proof *proof, StepId step) {
  return proof_step(proof, step)->status == STEP_PROVED &&
         (rules_hint(proof_rule(proof, step)->hints, "bookkeeping") ||
          rules_hint(proof_judgment(proof, step)->hints, "bookkeeping"));
}

bool outline_is_reduction(const Proof *proof, StepId step) {
  return proof_step(proof, step)->status == STEP_PROVED &&
         rules_hint(proof_judgment(proof, step)->hints, "reduction");
}

static bool is_folded(const Outline *outline, StepId step) {
  return !outline->options.unfolded && outline_is_bookkeeping(outline->proof, step);
}

void outline_start(Outline *outline, int64_t program, const StoredProgram *stored,
                   ShowOptions options) {
  const Proof *proof = &stored->certificate.proof;
  *outline = (Outline){.program = program, .stored = stored, .proof = proof, .options = options};
  names_add_all(&outline->names, &stored->certificate);
  outline->has_shown_part = memory_zeroed(proof->steps.count, sizeof(bool));
  outline->reduces = memory_zeroed(proof->steps.count, sizeof(bool));
  outline->runs = memory_zeroed(proof->steps.count, sizeof(bool));
  for (StepId step = 1; step < proof->steps.count; step++) {
    outline->has_shown_part[step] = !is_folded(outline, step);
    outline->runs[step] = proof_judgment(proof, step)->runs;
    outline->reduces[step] = outline_is_reduction(proof, step);
    for (uint32_t i = 0; i < proof_step(proof, step)->premise_count; i++) {
      outline->has_shown_part[step] |= outline->has_shown_part[proof_premise(proof, step, i)];
      outline->runs[step] |= outline->runs[proof_premise(proof, step, i)];
      outline->reduces[step] |= outline->reduces[proof_premise(proof, step, i)];
    }
  }
}

void outline_free(Outline *outline) {
  names_free(&outline->names);
  free(outline->roots.items);
  free(outline->has_shown_part);
  free(outline->reduces);
  free(outline->runs);
}

int64_t outline_id(const Outline *outline, StepId step) {
  return outline->stored->first_step + step - 1;
}

const char *outline_rule_name(const Outline *outline, StepId step) {
  const Rule *rule = proof_rule(outline->proof, step);
  return rule ? rule->name : "no rule";
}

void outline_premises(const Outline *outline, StepId step, StepIds *premises) {
  const Proof *proof = outline->proof;
  StepIds waiting = {0};
  Table opened = {0};
  premises->count = 0;
  VECTOR_PUSH(waiting, step);
  while (waiting.count) {
    StepId next = VECTOR_POP(waiting);
    if (next != step && !is_folded(outline, next)) VECTOR_PUSH(*premises, next);
    if ((next != step && !is_folded(outline, next)) || table_get(&opened, next)) continue;
    if (next != step) table_put(&opened, next, 1);
    for (uint32_t i = proof_step(proof, next)->premise_count; i--;)
      if (outline->has_shown_part[proof_premise(proof, next, i)])
        VECTOR_PUSH(waiting, proof_premise(proof, next, i));
  }
  free(waiting.items);
  table_free(&opened);
}

static void add_once(StepIds *steps, bool *seen, StepId step) {
  if (step && !seen[step]) VECTOR_PUSH(*steps, step);
  seen[step] = true;
}

void outline_steps(const Outline *outline, StepIds *steps) {
  bool *seen = memory_zeroed(outline->proof->steps.count, sizeof(bool));
  StepIds premises = {0};
  steps->count = 0;
  for (size_t i = 0; i < outline->roots.count; i++)
    add_once(steps, seen, outline->roots.items[i].step);
  size_t next = 0;
  for (uint64_t depth = 1; next < steps->count && depth != outline->options.depth; depth++)
    for (size_t level_end = steps->count; next < level_end; next++) {
      outline_premises(outline, steps->items[next], &premises);
      for (size_t i = 0; i < premises.count; i++) add_once(steps, seen, premises.items[i]);
    }
  free(premises.items);
  free(seen);
}

Printer outline_printer(const Outline *outline, size_t width) {
  return (Printer){.rules = outline->proof->rules,
                   .names = &outline->names,
                   .limit = width && width < WIDEST ? BYTES_PER_CHARACTER * width : WIDEST};
}

void outline_cut(Text *out, const char *string, size_t width) {
  size_t length = strlen(string), kept = 0;
  if (!width || text_width(string, length) <= width) {
    text_add(out, string);
    return;
  }
  for (size_t characters = 0; (string[kept] & 0xc0) == 0x80 || ++characters < width;) kept++;
  text_add_bytes(out, string, kept);
  text_add(out, "…");
}

// A context gets half the room of the other parts.
static size_t room_for(const Rules *rules, const Sort *sort, size_t cap) {
  return sort == rules->environment_sort ? (cap + 1) / 2 : cap;
}

void outline_conclusion(Text *out, const Outline *outline, StepId step, size_t width) {
  const Judgment *judgment = proof_judgment(outline->proof, step);
  Printer printer = outline_printer(outline, width);
  Term terms[TERM_MAX_ARITY];
  proof_terms(outline->proof, step, terms);
  Text fixed = {0}, parts[MOST_HOLES] = {0}, whole = {0};
  size_t widths[MOST_HOLES], count = 0, cap = 1;
  const Sort *sorts[MOST_HOLES];
  Hole hole;
  for (const char *rest = judgment->template;
       count < MOST_HOLES && (rest = print_next_hole(&fixed, rest, &hole)); count++) {
    print_hole(&parts[count], &printer, hole, terms[hole.position],
               sorts[count] = judgment->sorts[hole.position]);
    widths[count] = text_width(parts[count].bytes, parts[count].length);
    text_add(&fixed, "."); // Keeps the spaces on both sides.
  }
  size_t fixed_width = text_width(fixed.bytes, fixed.length) - count;
  for (size_t stride = 1 << 17; stride; stride /= 2) {
    size_t total = fixed_width;
    for (size_t i = 0; i < count; i++) {
      size_t room = room_for(printer.rules, sorts[i], cap + stride);
      total += widths[i] < room ? widths[i] : room;
    }
    if (!width || total <= width) cap += stride;
  }
  const char *rest = judgment->template;
  for (size_t i = 0; (rest = print_next_hole(&whole, rest, &hole)) && i < count; i++) {
    outline_cut(&whole, text_string(&parts[i]), room_for(printer.rules, sorts[i], cap));
    text_free(&parts[i]);
  }
  outline_cut(out, text_string(&whole) + strspn(text_string(&whole), " "), width);
  text_free(&fixed);
  text_free(&whole);
}

void outline_add_lines(Text *out, const char *text) {
  char *copy = memory_copy_string(text);
  for (char *line = copy, *end; line; line = end) {
    end = strchr(line, '\n');
    if (end) *end++ = 0;
    text_add_visible(out, line);
    if (end) text_add(out, "\n");
  }
  free(copy);
}

void outline_heading(Text *out, const Outline *outline, const Root *root, size_t width) {
  Text line = {0}, visible = {0};
  const Claim *claim = root->claim;
  text_add(&line, outline->stored->source->name);
  if (!claim)
    text_format(&line, ": step %" PRId64, outline_id(outline, root->step));
  else
    text_format(&line, ":%u: %s: ", claim->line, verdict_name(claim->verdict));
  if (claim && strcmp(claim->kind, "statement") != 0) text_format(&line, "(%s) ", claim->kind);
  size_t lead = text_width(line.bytes, line.length);
  for (const char *at = claim ? claim->statement : ""; *at && line.length < WIDEST;) {
    size_t word = strcspn(at, " \t\n"), blanks = strspn(at + word, " \t\n");
    text_add_bytes(&line, at, word);
    if (blanks) text_add(&line, " ");
    at += word + blanks;
  }
  text_add_visible(&visible, line.bytes);
  // A long file name loses its start, so that the statement still shows.
  const char *shown = text_string(&visible);
  if (width && lead > width / 2 && text_width(shown, visible.length) > width &&
      strrchr(outline->stored->source->name, '/'))
    shown += strrchr(outline->stored->source->name, '/') + 1 - outline->stored->source->name;
  outline_cut(out, shown, width);
  text_free(&line);
  text_free(&visible);
}
