// Writes terms and types of F<: as νObj source, by section 5 of the νObj paper.
//
// The translation is a table of templates. The names x and y in them capture nothing, since no term
// variable of the source can occur where they are in scope.
#include "checker/render/translation.h"

#include "checker/frontends/frontend.h"

#include <ctype.h>
#include <string.h>

// $1 and $2 are the constructor's arguments. %2 names the variable that the second one binds, which
// stays in scope until the template ends.
static const struct {
  const char *constructor, *template;
} TEMPLATES[] = {
    {"Top", "{}"},
    {"arrow", "{val: [x: {arg: $1} | fun: [res: $2]]}"},
    {"all", "{val: [%2: {Arg <: $1} | fun: [res: $2]]}"},
    {"abs", "new [val = [%2: {arg: $1} | fun = [res = $2]]]"},
    {"tabs", "new [val = [%2: {Arg <: $1} | fun = [res = $2]]]"},
    {"app", "nu x <- ($1).val & [arg = $2]; nu y <- x.fun; y.res"},
    {"tapp", "nu x <- ($1).val & [Arg = $2]; nu y <- x.fun; y.res"},
};

enum { NAME_RELEASED = 1, NAME_IN_SCOPE };

// A template that is being filled in.
typedef struct {
  const char *rest;
  Term arguments[2];
  Symbol binder;   // What %2 chose, or 0.
  size_t in_scope; // How many binders were in scope at its start.
} Frame;

static bool is_taken(const Translation *translation, const char *name) {
  for (const char *const *word = frontend_named("nuobj")->keywords; *word; word++)
    if (strcmp(*word, name) == 0) return true;
  return table_get(&translation->states, symbol_from(name)) == NAME_IN_SCOPE;
}

// Returns a name like the given one that νObj can read and that hides no other, and takes it.
static Symbol take_name(Translation *translation, const char *stem) {
  if (stem[0] != '_' && ispunct((unsigned char)stem[0])) stem = "op";
  Text name = {0};
  text_add(&name, stem);
  size_t suffix = translation->declared.count + translation->binders.count;
  while (is_taken(translation, text_string(&name))) {
    text_truncate(&name, 0);
    text_format(&name, "%s_%zu", stem, ++suffix);
  }
  Symbol symbol = symbol_from(text_string(&name));
  text_free(&name);
  table_put(&translation->states, symbol, NAME_IN_SCOPE);
  return symbol;
}

// In F<:, a capital letter starts a type variable, and take_name() keeps that.
static void add_variable(Translation *translation, Term variable) {
  Symbol name =
      term_head(variable) == HEAD_BOUND
          ? translation->binders.items[translation->binders.count - 1 - term_bound_index(variable)]
          : table_get(&translation->declared, term_variable_number(variable));
  const char *text = symbol_text(name);
  text_add(&translation->text, text);
  text_add(&translation->text, text[0] >= 'A' && text[0] <= 'Z' ? ".Arg" : ".arg");
}

static Frame frame_for(const Translation *translation, Term term) {
  const Constructor *constructor = rules_constructor_of(translation->rules, term);
  Frame frame = {.rest = "", .in_scope = translation->binders.count};
  for (size_t i = 0; i < COUNT_OF(TEMPLATES); i++)
    if (strcmp(TEMPLATES[i].constructor, constructor->name) == 0)
      frame.rest = TEMPLATES[i].template;
  for (uint32_t i = 0; i < constructor->arity; i++) frame.arguments[i] = term_child(term, i);
  return frame;
}

// Follows the frame's template up to its next argument, and returns that; or 0 at its end.
static Term next_argument(Translation *translation, Frame *frame) {
  for (;;) {
    size_t plain = strcspn(frame->rest, "$%!");
    text_add_bytes(&translation->text, frame->rest, plain);
    char mark = frame->rest[plain];
    if (!mark) return 0;
    Term argument = frame->arguments[frame->rest[plain + 1] - '1'];
    frame->rest += plain + 2;
    if (mark == '%') {
      frame->binder = take_name(translation, symbol_text(term_bind_name(argument)));
      text_add(&translation->text, symbol_text(frame->binder));
    } else if (mark == '!') {
      Symbol name = take_name(translation, symbol_text(term_variable_name(argument)));
      table_put(&translation->declared, term_variable_number(argument), name);
      text_add(&translation->text, symbol_text(name));
    } else if (term_head(argument) == HEAD_BIND) {
      VECTOR_PUSH(translation->binders, frame->binder);
      return term_child(argument, 0);
    } else {
      return argument;
    }
  }
}

void translation_add(Translation *translation, const char *template, const Term terms[2]) {
  VECTOR(Frame) frames = {0};
  VECTOR_PUSH(frames, (Frame){.rest = template, .arguments = {terms[0], terms[1]}});
  while (frames.count > 0) {
    if (translation->text.length > TRANSLATION_MAX_BYTES)
      fatal("the translation is longer than the limit of %d MiB", TRANSLATION_MAX_BYTES >> 20);
    Term term = next_argument(translation, &VECTOR_LAST(frames));
    if (!term) {
      Frame done = VECTOR_POP(frames);
      translation->binders.count = done.in_scope;
      if (done.binder) table_put(&translation->states, done.binder, NAME_RELEASED);
    } else if (term_head(term) == HEAD_BOUND || term_head(term) == HEAD_VARIABLE) {
      add_variable(translation, term);
    } else {
      VECTOR_PUSH(frames, frame_for(translation, term));
    }
  }
  free(frames.items);
}

void translation_free(Translation *translation) {
  text_free(&translation->text);
  table_free(&translation->declared);
  table_free(&translation->states);
  free(translation->binders.items);
}
