// Finds a rules file and parses its declarations (docs/rule-language.md).
//
// The sorts of rules are not checked here: replay.c checks the kind of every value that it uses.
#include "verifier.h"

// The path and text of each shipped file, then NULLs. A build without them needs --rules.
extern const char *const shipped_rules[][2] __attribute__((weak));

Calculus calculus;

// The declaration that indented lines belong to.
typedef struct {
  const Sort *syntax;
  Judgment *judgment;
  Rule *rule;
  Premise **link[MAX_NESTING + 1]; // Where the next premise goes, in each open `for`.
  int open;
  bool past_bar;
} Section;

static Word *parse_file(const char *path, const char *text, int depth, int64_t *version);

static const char *optional_string(void) {
  return token->type == QUOTE ? token++->word->text : NULL;
}

static const Sort *parse_sort_name(void) {
  const Word *name = token_take(WORD, "a sort");
  EXPECT(name->sort, "unknown sort `%s`", name->text);
  return name->sort;
}

static Sort *new_sort(Sort sort) { return memcpy(allocate(sizeof sort), &sort, sizeof sort); }

// sort = name | ("Variable" | "List") "(" sort ")" | ("Bind" | "Map") "(" sort "," sort ")"
static const Sort *parse_sort(void) {
  if (token->type != WORD || token[1].type != '(') return parse_sort_name();
  const char *name = token->word->text;
  Sort sort = {.kind = token_accept("Variable") ? VARIABLE
                       : token_accept("List")   ? CONS
                       : token_accept("Bind")   ? BIND
                                                : (token_expect("Map"), ENTRY)};
  token_expect("(");
  if (sort.kind == BIND || sort.kind == ENTRY) sort.key = parse_sort(), token_expect(",");
  EXPECT(sort.kind != BIND || sort.key->kind == VARIABLE, "`Bind` takes a sort of variables");
  sort.value = parse_sort();
  token_expect(")");
  if (sort.kind == VARIABLE) sort.value->shape->has_variables = true;
  sort.shape = word_format("%s(%s%s%s)", name, sort.key ? sort.key->shape->text : "",
                           sort.key ? ", " : "", sort.value->shape->text);

  return new_sort(sort);
}

// "sort" name ["=" sort] ["with" {stem}] [entry separator]
static void parse_sort_declaration(void) {
  Word *name = token_take(WORD, "a name");
  EXPECT(!name->sort, "the sort `%s` is declared twice", name->text);
  Sort *sort =
      new_sort(token_accept("=") ? *parse_sort() : (Sort){.kind = CONSTRUCTOR, .shape = name});
  name->sort = sort;
  for (bool with = token_accept("with"); with && token->type == WORD;) {
    Word *stem = token_take(WORD, "a stem");
    EXPECT(!stem->stem_of, "the stem `%s` is declared twice", stem->text);
    stem->stem_of = sort;
  }
  if (token->type != QUOTE) return;
  sort->entry = optional_string();
  sort->separator = token_take(QUOTE, "a separator")->text;
}

static void parse_position(const Sort **sorts, unsigned *count) {
  const Word *name = token_take(WORD, "a metavariable");
  EXPECT(*count < MAX_ARITY, "at most %d are allowed", MAX_ARITY);
  EXPECT(metavariable_sort(name), "`%s` is not a metavariable", name->text);
  sorts[(*count)++] = metavariable_sort(name);
}

static Constructor *add_constructor(Word *name) {
  EXPECT(!name->constructor, "the constructor `%s` is declared twice", name->text);
  EXPECT(calculus.constructors.count < UINT16_MAX, "past the limit of 65,000 constructors");
  Constructor *made = allocate(sizeof *made);
  made->kind = (unsigned)calculus.constructors.count;
  PUSH(calculus.constructors, name->constructor = made);
  return made;
}

// constructor = name ["(" metavariable {"," metavariable} ")"] [template [level]]
static void parse_constructor(const Sort *sort) {
  Word *name = token_take(WORD, "a constructor");
  EXPECT(!strchr("#_", name->text[0]) && !metavariable_sort(name),
         "this cannot name a constructor");
  Constructor *made = add_constructor(name);
  const char *prefix = name->text;
  for (bool more = token_accept("("); more; more = !token_accept(")")) {
    if (made->arity) token_expect(",");
    parse_position(made->argument, &made->arity);
    unsigned n = made->arity;
    const char *binder = made->argument[n - 1]->kind == BIND ? word_format("%%%u. ", n)->text : "";
    prefix = word_format("%s%s%s$%u", prefix, n > 1 ? ", " : "(", binder, n)->text;
  }
  made->sort = sort;
  made->notation = optional_string();
  made->level = made->notation && token->type ? (int)token_integer() : 100;
  if (!made->notation) made->notation = word_format("%s%s", prefix, made->arity ? ")" : "")->text;
}

// "judgment" name ("is" {metavariable | keyword} | "(" [metavariable {"," metavariable}] ")")
static Judgment *parse_judgment(void) {
  Judgment *made = allocate(sizeof *made);
  made->name = token_take(WORD, "a name");
  EXPECT(!made->name->judgment, "the judgment `%s` is declared twice", made->name->text);
  made->name->judgment = made;
  bool infix = token_accept("is");
  const char *form = "", **text = made->before;
  *text = infix ? "" : made->name->text;
  EXPECT(infix ? token->type : token->type == '(', "expected `is` and a form, or `(`");
  while (token->type) {
    Word *word = token->word;
    bool hole = metavariable_sort(word) || token->type == QUOTE;
    const char *space = *form && token->spaced ? " " : "";
    *text = word_format("%s%s%s", *text, space, hole ? "" : word->text)->text;
    form = word_format("%s%s%s", form, *form ? " " : "", hole ? "_" : word->text)->text;
    hole ? parse_position(made->sort, &made->arity) : (void)token++;
    if (hole) made->position[made->arity - 1] = word, *++text = "";
  }
  EXPECT(!infix || !word_format("%s", form)->form_of, "another judgment has the same form");
  if (infix) word_format("%s", form)->form_of = made;
  return made;
}

// attribute = "claim" | "output" {metavariable}
static void parse_attribute(Judgment *judgment) {
  bool claim = token_accept("claim");
  claim ? (void)(judgment->claim = true) : token_expect("output");
  while (!claim && token->type) {
    const Word *name = token_take(WORD, "a metavariable");
    unsigned found = 0;
    for (unsigned i = 0; i < judgment->arity; i++)
      if (judgment->position[i] == name) judgment->output[i] = true, found++;
    EXPECT(found == 1, "`%s` does not name one position of the judgment", name->text);
  }
}

// rule = {premise} "---" conclusion
static void parse_rule_line(Section *in) {
  EXPECT(!in->rule->conclusion, "the rule has its conclusion already");
  const Word *first = token->word;
  if (token->type == WORD && first->size >= 3 && !first->text[strspn(first->text, "-")]) {
    EXPECT(!in->open && !in->past_bar, "a `for` is still open, or the rule has two bars");
    token++, in->past_bar = true;
    return;
  }
  Premise *premise = parse_premise();
  if (in->past_bar) {
    EXPECT(premise->judgment, "the conclusion must be a judgment");
    in->rule->conclusion = premise;
    return;
  }
  *in->link[in->open] = premise;
  in->link[in->open] = &premise->next;
  if (premise->test == END || premise->test == COLLECT) EXPECT(in->open--, "no `for` is open");
  if (premise->test != FOR) return;
  EXPECT(in->open < MAX_NESTING, "`for` is nested past the limit of %d", MAX_NESTING);
  in->link[++in->open] = &premise->body;
}

// header = name "version" integer
static Word *parse_header(int64_t *version) {
  static const char allowed[] = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ0123456789-_";
  Word *name = token_take(WORD, "the name of a calculus");
  EXPECT(!name->text[strspn(name->text, allowed)], "a name has only letters, digits, - and _");
  token_expect("version");
  *version = token_integer();
  EXPECT(!token->type, "expected the end of the line");
  return name;
}

// The shipped file that holds this version: its path and its text. NULL if there is none.
static const char *const *find_shipped(const char *name, int64_t version) {
  Place before = place;
  const char *const *found = NULL;
  for (size_t i = 0; shipped_rules && shipped_rules[i][0] && !found; i++) {
    const char *file = strrchr(shipped_rules[i][0], '/') + 1;
    if (strncmp(file, name, strlen(name)) != 0 || file[strlen(name)] != '.') continue;
    int64_t has;
    lexer_next_line(&(Lexer){shipped_rules[i][1], 1, 1});
    token_expect("calculus");
    if (!strcmp(parse_header(&has)->text, name) && has == version) found = shipped_rules[i];
  }
  place = before;
  return found;
}

// "extends" header
static void parse_extends(int depth) {
  int64_t version, has;
  Word *name = parse_header(&version), *both = word_format("%s %" PRId64, name->text, version);
  if (both->was_read) return;
  both->was_read = true;
  EXPECT(depth < MAX_NESTING, "`extends` is nested past the limit of %d", MAX_NESTING);
  Place here = place;
  const char *const *shipped = find_shipped(name->text, version);
  const char *path = shipped ? shipped[0] : NULL, *text = shipped ? shipped[1] : NULL;
  const char *slash = calculus.path ? strrchr(calculus.path, '/') : NULL;
  int folder = slash ? (int)(slash + 1 - calculus.path) : 0;
  for (int old = 1; !text && calculus.path && old >= 0; old--) {
    const char *suffix = old ? word_format(".v%" PRId64, version)->text : "";
    path = word_format("%.*s%s%s.rules", folder, calculus.path, name->text, suffix)->text;
    text = lexer_read_file(path);
  }
  bool found = text && parse_file(path, text, depth + 1, &has) == name && has == version;
  place = here;
  EXPECT(found, "found no rules `%s` version %" PRId64, name->text, version);
}

static void parse_declaration(Section *in, int depth) {
  bool replace = token_accept("replace"), drop = !replace && token_accept("drop");
  if (replace || drop) token_expect("rule");
  if (replace || drop || token_accept("rule")) {
    Word *name = token_take(WORD, "the name of a rule");
    EXPECT(!name->rule || replace || drop, "the rule `%s` is declared twice", name->text);
    EXPECT(name->rule || !(replace || drop), "there is no rule `%s`", name->text);
    name->rule = in->rule = drop ? NULL : allocate(sizeof(Rule));
    if (!drop) optional_string(), parse_begin(in->rule), in->link[0] = &in->rule->premises;
  } else if (token_accept("extends")) {
    parse_extends(depth);
  } else if (token_accept("unsound")) {
    calculus.unsound = token_take(QUOTE, "a reason in quotes")->text;
  } else if (token_accept("sort")) {
    parse_sort_declaration();
  } else if (token_accept("syntax")) {
    in->syntax = parse_sort_name();
  } else if (token_accept("judgment")) {
    in->judgment = parse_judgment();
  } else {
    EXPECT(token_accept("environment"), "unknown declaration `%s`", token->word->text);
    EXPECT(!calculus.environment, "the environment is declared twice");
    calculus.environment = parse_sort_name();
    parse_begin(allocate(sizeof(Rule)));
    calculus.first_environment = parse_term();
  }
}

// file = "calculus" header {declaration {indented line}}
static Word *parse_file(const char *path, const char *text, int depth, int64_t *version) {
  Lexer lexer = {text, 1, 1};
  Section in = {0};
  place = (Place){.file = path};
  lexer_next_line(&lexer);
  token_expect("calculus");
  Word *name = parse_header(version);
  for (;;) {
    bool more = lexer_next_line(&lexer), indented = more && token->column > 1;
    EXPECT(indented || !in.rule || in.rule->conclusion, "the rule above has no conclusion");
    if (!more) return name;
    if (!indented) in = (Section){0}, parse_declaration(&in, depth);
    if (indented && in.syntax) parse_constructor(in.syntax);
    if (indented && in.judgment) parse_attribute(in.judgment);
    if (indented && in.rule) parse_rule_line(&in);
    EXPECT(token_accept(""), "expected the end of the line"); // Only the end is an empty word.
  }
}

static void start_afresh(const char *path) {
  static const char *const kinds[] = {"int", "string", "variable", "bound", "bind",
                                      "nil", "cons",   "empty",    "entry"};
  static const unsigned arities[CONSTRUCTOR] = {[BIND] = 1, [CONS] = 2, [ENTRY] = 4};
  calculus = (Calculus){.path = path, .constructors = calculus.constructors};
  calculus.constructors.count = 0;
  words_reset();
  for (unsigned i = 0; i < CONSTRUCTOR; i++)
    add_constructor(word_format("#%s", kinds[i]))->arity = arities[i];
  Word *integer = word_format("Int"), *string = word_format("String");
  integer->sort = new_sort((Sort){.kind = INT, .shape = integer});
  string->sort = new_sort((Sort){.kind = STRING, .shape = string});
  word_format("Name")->sort = new_sort((Sort){.kind = STRING, .shape = string, .is_name = true});
}

void rules_load_file(const char *path) {
  start_afresh(path);
  place = (Place){.file = path};
  const char *text = lexer_read_file(path);
  EXPECT(text, "%s", strerror(errno));
  calculus.name = parse_file(path, text, 0, &calculus.version);
}

bool rules_load_shipped(const char *name, int64_t version) {
  start_afresh(NULL);
  const char *const *shipped = find_shipped(name, version);
  if (shipped) calculus.name = parse_file(shipped[0], shipped[1], 0, &calculus.version);
  return shipped;
}

const Sort *sort_of_child(Id term, const Sort *sort, unsigned i) {
  unsigned kind = kind_of(term);
  if (kind >= CONSTRUCTOR) return calculus.constructors.at[kind]->argument[i];
  if (!sort || sort->kind != (int)kind) return NULL;
  if (kind == ENTRY) return i == KEY ? sort->key : i == VALUE ? sort->value : sort;
  return i ? sort : sort->value;
}
