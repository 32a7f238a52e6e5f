// Prints verified terms with the templates of the rules file.
//
// A certificate chooses its names, so none may pass for something else: a free variable carries its
// number (x#3), a bound one the depth of its binder (x₁), and a Name that is no identifier is
// quoted.
#include "verifier.h"

#include <ctype.h>

enum { INNER = -1, NEGATIVE = 65 }; // The levels of the rest of a list or map, and of -1.

// Something left to print: a term, a template for a term's children, or with no term, plain text.
typedef struct {
  const char *text;
  Id term;
  const Sort *sort;
  uint32_t depth;
  int level;
} Task;

static ARRAY(Task) tasks;
static Ids binders; // Those above the task, outermost first.
static Buffer *out;

static void put(const char *text) { append(out, text, strlen(text)); }
static void put_later(const char *text) { PUSH(tasks, (Task){.text = text}); }
static bool has_room(void) { return out->count <= (size_t)options.width; }

static bool is_identifier(const Word *word) {
  if (!word || !word->size || word->size > 200 || isdigit((unsigned char)*word->text)) return false;
  for (const char *at = word->text; at < word->text + word->size;) {
    int32_t c = next_character(&at);
    bool letter = (c >= 0xc0 && c < 0x2000 && c != 0xd7 && c != 0xf7) || (c > 0x3040 && c < 0xd7a4);
    if (!letter && !(c > 0 && c < 0x80 && (isalnum(c) || c == '_' || c == '\''))) return false;
  }
  return true;
}

static void put_number(int64_t number, bool subscript) {
  char digits[24];
  snprintf(digits, sizeof digits, "%" PRId64, number);
  for (const char *at = digits; *at; at++)
    subscript ? append(out, &"₀₁₂₃₄₅₆₇₈₉"[3L * (*at - '0')], 3) : append(out, at, 1);
}

static void put_variable(Id named, int64_t number) {
  const Word *name = word_at(term_at(named)->extra);
  put(is_identifier(name) ? name->text : "x");
  if (kind_of(named) == VARIABLE) put("#");
  put_number(number, kind_of(named) == BIND);
}

static void put_string(const Word *word, const Sort *sort) {
  const char *quote = sort && sort->is_name && is_identifier(word) ? "" : "\"";
  put(quote);
  for (const char *at = word->text; at < word->text + word->size && has_room(); at++) {
    if (*at == '"' || *at == '\\') put("\\");
    *at ? append(out, at, 1) : put("\\u{0}");
  }
  put(quote);
}

static void put_part(const Task *of, unsigned i, int level) {
  Task part = {NULL, child_of(of->term, i), sort_of_child(of->term, of->sort, i), of->depth, level};
  if (kind_of(of->term) == BIND) binders.count = part.depth++, PUSH(binders, of->term);
  PUSH(tasks, part);
}

static void put_collection(Task task) {
  bool list = is_list(task.term), noted = task.sort && task.sort->entry;
  const char *separator = noted ? task.sort->separator : ", ";
  if (!noted && task.level != INNER) put(list ? "[" : "{"), put_later(list ? "]" : "}");
  if (!term_at(task.term)->arity) return;
  unsigned rest = list ? 1 : RIGHT;
  if (term_at(child_of(task.term, rest))->arity) put_part(&task, rest, INNER), put_later(separator);
  task.text = noted ? task.sort->entry : list ? "$1" : "$1 := $2", task.level = 0;
  PUSH(tasks, task);
  if (!list && child_of(task.term, LEFT) != empty)
    put_later(separator), put_part(&task, LEFT, INNER);
}

static void put_term(Task task) {
  unsigned kind = kind_of(task.term), loose = term_at(task.term)->loose;
  const Constructor *constructor = calculus.constructors.at[kind];
  if (kind == INT && term_number(task.term) < 0 && task.level > NEGATIVE) put("("), put_later(")");
  if (kind == INT) put_number(term_number(task.term), false);
  if (kind == STRING) put_string(word_at(term_number(task.term)), task.sort);
  if (kind == VARIABLE) put_variable(task.term, term_number(task.term));
  if (kind == BOUND && loose > task.depth) put("#bound "), put_number(loose - 1, false);
  if (kind == BOUND && loose <= task.depth)
    put_variable(binders.at[task.depth - loose], task.depth - loose + 1);
  if (kind == BIND)
    put_variable(task.term, task.depth + 1), put(". "), put_part(&task, 0, task.level);
  if (kind >= NIL && kind <= ENTRY) put_collection(task);
  if (kind < CONSTRUCTOR) return;
  if (constructor->level < task.level) put("("), put_later(")");
  task.text = constructor->notation;
  if (constructor->level < task.level || strcmp(task.text, "$1") != 0) task.level = 0;
  PUSH(tasks, task);
}

// Prints a template up to its first argument, and leaves the rest for later.
static void put_template(Task task) {
  const char *at = task.text;
  unsigned i = 0;
  for (;; append(out, at++, 1)) {
    if (!*at) return;
    if (*at != '$' && *at != '%') continue;
    i = (unsigned)(at[1] - '1') + (kind_of(task.term) == ENTRY);
    if (at[1] >= '1' && i < term_at(task.term)->arity) break;
    if (at[1] == *at) at++;
  }
  bool leveled = *at == '$' && at[2] == ':' && isdigit((unsigned char)at[3]);
  bool noted = kind_of(task.term) >= CONSTRUCTOR || (task.sort && task.sort->entry);
  char *end = NULL;
  int level = leveled ? (int)strtol(at + 3, &end, 10) : task.level;
  task.text = end ? end : at + 2;
  PUSH(tasks, task);
  task.sort = sort_of_child(task.term, task.sort, i), task.term = child_of(task.term, i);
  bool body = noted && kind_of(task.term) == BIND; // The rules' own templates name the binder.
  if (*at == '%' && body) put_variable(task.term, task.depth + 1);
  if (*at == '$' && body) put_part(&task, 0, level);
  if (*at == '$' && !body) PUSH(tasks, (Task){NULL, task.term, task.sort, task.depth, level});
}

const char *print_term(Id term, const Sort *sort) {
  static Buffer results[2];
  out = &results[out == results];
  out->count = tasks.count = 0;
  put("");
  PUSH(tasks, (Task){NULL, term, sort, 0, 0});
  while (tasks.count && has_room()) {
    Task task = tasks.at[--tasks.count];
    spend(1);
    !task.text ? put_term(task) : task.term ? put_template(task) : put(task.text);
  }
  if (!has_room()) {
    out->count = (size_t)options.width;
    while (out->count && (out->at[out->count] & 0xc0) == 0x80) out->count--;
    put("…[cut]");
  }
  return out->count ? out->at : "∅";
}
