// Prints terms by their templates, from a stack of tasks and not by recursion.
//
// It builds no term and no symbol, so a thread may print while another only reads.
#include "checker/render/print.h"

#include "checker/terms/binding.h"

#include <inttypes.h>
#include <string.h>

enum { NEGATIVE_LEVEL = 65 };

typedef enum {
  TASK_TEXT,
  TASK_TERM,
  TASK_TEMPLATE,
  TASK_ARGUMENTS,
  TASK_LIST,
  TASK_MAP,
  TASK_UNBIND
} TaskKind;

typedef struct {
  TaskKind kind;
  int number;       // A term's level; the next argument; whether a separator comes first.
  Term term;        // A template's arguments are this term's children.
  const Sort *sort; // For a template of a list or a map: that sort.
  const char *text;
} Task;

// A name as printed.
typedef struct {
  Symbol symbol;
  uint32_t primes;
} Name;

typedef struct {
  Text *out;
  const Printer *printer;
  VECTOR(Task) tasks;
  VECTOR(Name) scope;
  const char *unclosed_mark;
} Printing;

static void push_text(Printing *printing, const char *text) {
  VECTOR_PUSH(printing->tasks, (Task){.kind = TASK_TEXT, .text = text});
}

static void push_term(Printing *printing, Term term, const Sort *sort, int level) {
  VECTOR_PUSH(printing->tasks, (Task){TASK_TERM, level, term, sort, NULL});
}

static const char *name_text(Symbol symbol) { return symbol ? symbol_text(symbol) : "x"; }

static void add_name(Text *out, Name name) {
  text_add_visible(out, name_text(name.symbol));
  for (uint32_t i = 0; i < name.primes; i++) text_add(out, "'");
}

static bool look_alike(Name left, Name right) {
  if (left.symbol == right.symbol) return left.primes == right.primes;
  const char *a = name_text(left.symbol), *b = name_text(right.symbol);
  while (*a && *a == *b) a++, b++;
  size_t a_rest = strspn(a, "'"), b_rest = strspn(b, "'");
  return !a[a_rest] && !b[b_rest] && a_rest + left.primes == b_rest + right.primes;
}

// Where the text is cut short, so is the look at the body.
static bool hides_free_variable(Term body, Name name, size_t limit) {
  if (!term_top_variable(body)) return false;
  Terms waiting = {0};
  Table seen = {0};
  bool found = false;
  VECTOR_PUSH(waiting, body);
  while (waiting.count && !found && (!limit || seen.count < limit)) {
    Term term = VECTOR_POP(waiting);
    if (!term_top_variable(term) || table_get(&seen, term)) continue;
    table_put(&seen, term, 1);
    found =
        term_head(term) == HEAD_VARIABLE && look_alike(name, (Name){term_variable_name(term), 0});
    for (uint32_t i = term_arity(term); i--;) VECTOR_PUSH(waiting, term_child(term, i));
  }
  free(waiting.items);
  table_free(&seen);
  return found;
}

static bool would_confuse(const Printing *printing, Term bind, Name name) {
  const Rules *rules = printing->printer->rules;
  for (size_t i = 0; printing->printer->term_syntax && i < rules->constructors.count; i++)
    if (!name.primes && !strcmp(rules->constructors.items[i]->name, name_text(name.symbol)))
      return true;
  for (uint32_t index = 0; index < printing->scope.count && index < term_loose(bind); index++)
    if (look_alike(name, printing->scope.items[printing->scope.count - 1 - index])) {
      if (binding_uses_index(bind, index)) return true;
      break;
    }
  return hides_free_variable(bind, name, printing->printer->limit);
}

static Name binder_name(const Printing *printing, Term bind) {
  Name name = {term_bind_name(bind), 0};
  while (would_confuse(printing, bind, name)) name.primes++;
  return name;
}

static void push_body(Printing *printing, Term bind, const Sort *sort, int level) {
  VECTOR_PUSH(printing->scope, binder_name(printing, bind));
  VECTOR_PUSH(printing->tasks, (Task){.kind = TASK_UNBIND});
  push_term(printing, term_child(bind, 0), sort ? sort->element : NULL, level);
}

static void add_string(Printing *printing, Symbol symbol, bool quoted) {
  Text *out = printing->out;
  const char *text = symbol_text(symbol);
  if (!quoted) {
    text_add_visible(out, text);
    return;
  }
  Text escaped = {0};
  size_t limit = printing->printer->limit;
  for (; *text && (!limit || escaped.length <= limit || (*text & 0xc0) == 0x80); text++) {
    const char *special = strchr("\"\\\n\t", *text);
    if (special) text_add(&escaped, "\\");
    text_add_bytes(&escaped, *text == '\n' ? "n" : *text == '\t' ? "t" : text, 1);
  }
  text_add(out, "\"");
  text_add_visible(out, text_string(&escaped));
  text_add(out, *text ? "…\"" : "\"");
  text_free(&escaped);
}

static bool uses_a_binder(Term term) {
  for (uint32_t i = 0; i < term_arity(term); i++) {
    Term child = term_child(term, i);
    if (term_head(child) == HEAD_BIND && binding_uses_index(term_child(child, 0), 0)) return true;
  }
  return false;
}

static bool binds_its_label(const Printing *printing, Term term) {
  Term label = term_child(term, 0), bind = term_child(term, term_arity(term) - 1);
  // A part that is to be highlighted is wrapped in a mark.
  if (label && term_head(label) == HEAD_NONE) label = term_child(label, 0);
  return term_head(label) == HEAD_STRING && term_head(bind) == HEAD_BIND &&
         look_alike((Name){term_string_value(label), 0}, binder_name(printing, bind));
}

static void trim(Printing *printing, const char *separator) {
  Text *out = printing->out;
  size_t length = strlen(separator);
  if (out->length > length && !memcmp(out->bytes + out->length - length, separator, length))
    text_truncate(out, out->length - length);
}

static void start_constructor(Printing *printing, const Constructor *constructor, Task task) {
  if (printing->printer->term_syntax || !constructor->template) {
    text_add(printing->out, constructor->name);
    if (constructor->arity)
      VECTOR_PUSH(printing->tasks, (Task){TASK_ARGUMENTS, 0, task.term, NULL, NULL});
    return;
  }
  if (constructor->level < task.number) {
    text_add(printing->out, "(");
    push_text(printing, ")");
  }
  if (!strcmp(constructor->template, "$1") && constructor->level >= task.number &&
      constructor->arguments[0]->kind != SORT_BIND) {
    push_term(printing, term_child(task.term, 0), constructor->arguments[0], task.number);
    return;
  }
  if (constructor->trims) trim(printing, constructor->trims);
  const char *template = constructor->template;
  if (constructor->unused_template && !uses_a_binder(task.term))
    template = constructor->unused_template;
  else if (constructor->same_template && binds_its_label(printing, task.term))
    template = constructor->same_template;
  VECTOR_PUSH(printing->tasks, (Task){TASK_TEMPLATE, 0, task.term, NULL, template});
}

static const char *entry_template(const Printing *printing, const Sort *sort) {
  return sort && !printing->printer->term_syntax ? sort->entry_template : NULL;
}

static void start_collection(Printing *printing, Task task, bool is_map) {
  if (task.sort && task.sort->kind != (is_map ? SORT_MAP : SORT_LIST)) task.sort = NULL;
  if (!term_arity(task.term) && task.sort && task.sort->empty && !printing->printer->term_syntax) {
    text_add(printing->out, task.sort->empty);
    return;
  }
  if (!entry_template(printing, task.sort)) {
    text_add(printing->out, is_map ? "{" : "[");
    push_text(printing, is_map ? "}" : "]");
  }
  VECTOR_PUSH(printing->tasks,
              (Task){is_map ? TASK_MAP : TASK_LIST, false, task.term, task.sort, NULL});
}

// A node of a list or map: its first part, then its own entry, then the rest.
static void continue_collection(Printing *printing, Task task) {
  if (!term_arity(task.term)) return;
  bool is_map = task.kind == TASK_MAP;
  Term before = is_map ? term_child(task.term, 0) : 0;
  const char *template = entry_template(printing, task.sort);
  VECTOR_PUSH(printing->tasks,
              (Task){task.kind, true, term_child(task.term, is_map ? 3 : 1), task.sort, NULL});
  if (template) {
    VECTOR_PUSH(printing->tasks, (Task){TASK_TEMPLATE, 0, task.term, task.sort, template});
  } else {
    push_term(printing, term_child(task.term, is_map ? 2 : 0),
              task.sort ? task.sort->element : NULL, 0);
    if (is_map) push_text(printing, " := ");
    if (is_map) push_term(printing, term_child(task.term, 1), task.sort ? task.sort->key : NULL, 0);
  }
  if (task.number || term_arity(before))
    push_text(printing, template ? task.sort->separator : ", ");
  if (term_arity(before))
    VECTOR_PUSH(printing->tasks, (Task){TASK_MAP, task.number, before, task.sort, NULL});
}

static bool add_given_name(Printing *printing, Term term) {
  const Names *names = printing->printer->names;
  uint32_t named =
      names && term_arity(term) ? table_get(&names->name_of_term, term_representative(term)) : 0;
  if (named)
    add_name(printing->out, (Name){named & SYMBOL_MAX_COUNT, named / (SYMBOL_MAX_COUNT + 1)});
  return named;
}

static void start_term(Printing *printing, Task task) {
  Text *out = printing->out;
  Term term = task.term;
  if (term && term_head(term) == HEAD_NONE) {
    text_add(out, PRINT_MARK_OPEN);
    push_text(printing, printing->unclosed_mark = PRINT_MARK_CLOSE);
    push_term(printing, term_child(term, 0), task.sort, task.number);
    return;
  }
  if (!term) text_add(out, "?");
  if (!term || add_given_name(printing, term)) return;
  switch (term_head(term)) {
  case HEAD_INT:
    if (term_int_value(term) < 0 && task.number > NEGATIVE_LEVEL)
      text_format(out, "(%" PRId64 ")", term_int_value(term));
    else
      text_add_integer(out, term_int_value(term));
    break;
  case HEAD_STRING:
    add_string(printing, term_string_value(term),
               printing->printer->term_syntax || !task.sort || task.sort->kind != SORT_NAME);
    break;
  case HEAD_VARIABLE: add_name(out, (Name){term_variable_name(term), 0}); break;
  case HEAD_BOUND:
    if (term_bound_index(term) < printing->scope.count)
      add_name(out, printing->scope.items[printing->scope.count - 1 - term_bound_index(term)]);
    else
      text_format(out, "#%u", term_bound_index(term));
    break;
  case HEAD_BIND:
    push_body(printing, term, task.sort, 0);
    add_name(out, VECTOR_LAST(printing->scope));
    text_add(out, ". ");
    break;
  case HEAD_NIL:
  case HEAD_CONS: start_collection(printing, task, false); break;
  case HEAD_EMPTY:
  case HEAD_ENTRY: start_collection(printing, task, true); break;
  default: {
    const Constructor *constructor = rules_constructor_of(printing->printer->rules, term);
    if (constructor)
      start_constructor(printing, constructor, task);
    else
      text_add(out, "?");
  }
  }
}

static void next_argument(Printing *printing, Task task) {
  const Constructor *constructor = rules_constructor_of(printing->printer->rules, task.term);
  uint32_t index = (uint32_t)task.number++;
  text_add(printing->out, index == constructor->arity ? ")" : index ? ", " : "(");
  if (index == constructor->arity) return;
  VECTOR_PUSH(printing->tasks, task);
  push_term(printing, term_child(task.term, index), constructor->arguments[index], 0);
}

const char *print_next_hole(Text *out, const char *template, Hole *hole) {
  for (;; template += 2) {
    size_t plain = 0;
    while (template[plain] && template[plain] != '$' && template[plain] != '%') plain++;
    bool doubled = template[plain] && template[plain + 1] == template[plain];
    // Where an empty list leaves two spaces side by side, one is enough.
    bool after_space = *template == ' ' && out->length && out->bytes[out->length - 1] == ' ';
    text_add_bytes(out, template + after_space, plain + doubled - after_space);
    template += plain;
    if (!doubled) break;
  }
  if (!*template || !template[1]) return NULL;
  *hole = (Hole){.position = (uint32_t)(template[1] - '1'), .is_binder = *template == '%'};
  template += 2;
  if (hole->is_binder || *template != ':' || template[1] < '0' || template[1] > '9')
    return template;
  for (template ++; *template >= '0' && *template <= '9'; template ++)
    if (hole->level <= RULES_ATOMIC_LEVEL) hole->level = 10 * hole->level + *template - '0';
  return template;
}

static void fill_hole(Printing *printing, Hole hole, Term term, const Sort *sort) {
  bool binds = term && term_head(term) == HEAD_BIND;
  if (hole.is_binder)
    add_name(printing->out, binds ? binder_name(printing, term) : (Name){0});
  else if (binds)
    push_body(printing, term, sort, hole.level);
  else
    push_term(printing, term, sort, hole.level);
}

static void continue_template(Printing *printing, Task task) {
  Hole hole;
  task.text = print_next_hole(printing->out, task.text, &hole);
  if (!task.text) return;
  if (*task.text) VECTOR_PUSH(printing->tasks, task);
  if (!task.sort) {
    const Constructor *constructor = rules_constructor_of(printing->printer->rules, task.term);
    fill_hole(printing, hole, term_child(task.term, hole.position),
              constructor->arguments[hole.position]);
    return;
  }
  bool is_map = task.sort->kind == SORT_MAP;
  fill_hole(printing, hole, term_child(task.term, hole.position + is_map),
            is_map && !hole.position ? task.sort->key : task.sort->element);
}

static void drain(Printing *printing) {
  Text *out = printing->out;
  size_t limit = printing->printer->limit, start = out->length;
  // Notation that prints nothing must not make the limit unreachable.
  for (size_t tasks_done = 0; printing->tasks.count; tasks_done++) {
    Task task = VECTOR_POP(printing->tasks);
    if (limit && task.kind == TASK_TERM &&
        (out->length - start > limit || tasks_done > 64 * limit)) {
      text_add(out, "…");
      if (printing->unclosed_mark) text_add(out, printing->unclosed_mark);
      printing->unclosed_mark = NULL;
      break;
    }
    if (limit && task.kind == TASK_TERM && printing->tasks.count > limit)
      text_add(out, "…");
    else if (task.kind == TASK_TERM)
      start_term(printing, task);
    else if (task.kind == TASK_TEMPLATE)
      continue_template(printing, task);
    else if (task.kind == TASK_ARGUMENTS)
      next_argument(printing, task);
    else if (task.kind == TASK_UNBIND)
      printing->scope.count--;
    else if (task.kind != TASK_TEXT)
      continue_collection(printing, task);
    else
      text_add(out, task.text);
    if (task.kind == TASK_TEXT && task.text == printing->unclosed_mark)
      printing->unclosed_mark = NULL;
  }
  printing->tasks.count = printing->scope.count = 0;
}

static void finish(Printing *printing) {
  free(printing->tasks.items);
  free(printing->scope.items);
}

Term print_marked(Term term) { return term_outermost(HEAD_NONE, 2, (Term[]){term, term}); }

void print_term(Text *out, const Printer *printer, Term term, const Sort *sort) {
  Printing printing = {.out = out, .printer = printer};
  push_term(&printing, term, sort, 0);
  drain(&printing);
  finish(&printing);
}

void print_hole(Text *out, const Printer *printer, Hole hole, Term term, const Sort *sort) {
  Printing printing = {.out = out, .printer = printer};
  fill_hole(&printing, hole, term, sort);
  drain(&printing);
  finish(&printing);
}

void print_template(Text *out, const Printer *printer, const char *template, const Term *terms,
                    const Sort *const *sorts, size_t count) {
  for (Hole hole; (template = print_next_hole(out, template, &hole));)
    if (hole.position < count)
      print_hole(out, printer, hole, terms[hole.position], sorts[hole.position]);
}
