// Checks the rows of each program as a reader delivers them, and gives the verdict on the file.
#include "verifier.h"

enum { MEMOS_KEPT = 1 << 20 };

// The ids from `first` on that a program has used.
typedef struct {
  int64_t first, count, last; // `last` is the highest of any program so far.
} Range;

Options options = {.width = 500, .work = BASE_WORK};

static FILE *file;
static Buffer program_name, named_calculus;
static Range term_ids, step_ids;
static Ids terms;       // By id: the rebuilt term.
static Ids steps;       // By id: an offset into `conclusions`, or 0 if it is not proved.
static Ids conclusions; // For each proved step, the word of its judgment and then its terms.
static struct {
  int64_t claims, steps, not_accepted;
  bool used_named_rules;
} totals;

static bool is(Text text, const char *expected) {
  return text.at && text.size == strlen(expected) && !memcmp(text.at, expected, text.size);
}

static const char *keep(Buffer *buffer, Text text) {
  buffer->count = 0;
  append(buffer, text.at, text.size);
  return buffer->at;
}

void program_format(int64_t version) {
  EXPECT(version == 1, "its format is version %" PRId64 ", and this verifier reads 1", version);
}

void program_parse_ids(Numbers *ids, Text text, char separator) {
  const char *at = text.at, *end = text.size ? at + text.size : at;
  for (ids->count = 0;;) {
    while (at != end && *at == ' ') at++;
    if (at == end) return;
    if (ids->count && separator != ' ') REQUIRE(*at++ == separator, "a list of ids is malformed");
    while (at != end && *at == ' ') at++;
    int64_t id = 0;
    for (; at != end && *at >= '0' && *at <= '9'; at++) {
      REQUIRE(id < INT64_MAX / 10 || (id == INT64_MAX / 10 && *at <= '7'), "an id is too large");
      id = 10 * id + (*at - '0');
    }
    REQUIRE(id, "a list of ids is malformed");
    PUSH(*ids, id);
  }
}

static void choose_rules(const char *name, int64_t version) {
  Place before = place;
  bool named = *name && !strcmp(name, named_calculus.at), own = named && options.rules;
  bool loaded = calculus.name && !strcmp(calculus.name->text, name);
  if (own && !loaded) rules_load_file(options.rules);
  if (!own && !(loaded && calculus.version == version))
    REQUIRE(rules_load_shipped(name, version),
            "the rules `%s` version %" PRId64 " are not shipped: name their file with --rules",
            name, version);
  place = before;
  REQUIRE(calculus.version == version, "it needs version %" PRId64 " of `%s`, which %s is not",
          version, name, options.rules);
  REQUIRE(named || !calculus.unsound,
          "the rules `%s` are unsound (%s): to use them anyway, give --calculus %s", name,
          calculus.unsound, name);
  totals.used_named_rules |= named;
}

void program_begin(Text name, Text calculus_name, int64_t version) {
  static Buffer wanted;
  place = (Place){.file = place.file, .program = keep(&program_name, name)};
  term_ids.count = step_ids.count = 0, terms.count = steps.count = conclusions.count = 0;
  work_left += WORK_PER_ROW;
  REQUIRE(strlen(keep(&wanted, calculus_name)) == calculus_name.size, "a name holds a NUL");
  choose_rules(wanted.at, version);
  say(stdout, "rules %s version %" PRId64 " (%s)", wanted.at, version,
      calculus.path ? calculus.path : "shipped");
  if (calculus.unsound) say(stdout, ", UNSOUND: %s", calculus.unsound);
  say(stdout, ", program %.500s", place.program); // Last, since the certificate chooses it.
  putchar('\n');
  terms_reset();
  PUSH(conclusions, 0);
  claims_begin();
}

static void begin_row(const char *noun, const Row *row, Range *ids) {
  place.row = noun, place.id = row->id, place.rule = NULL;
  work_left += WORK_PER_ROW;
  memo_trim(MEMOS_KEPT);
  if (!ids) return;
  REQUIRE(row->id > ids->last, "ids must be positive and consecutive, and rise between programs");
  REQUIRE(!ids->count || row->id - 1 == ids->last, "ids must be consecutive");
  if (!ids->count) ids->first = row->id;
  ids->last = row->id;
}

static bool is_earlier(const Range *ids, int64_t id) {
  return id >= ids->first && id - ids->first < ids->count;
}

static size_t resolve_terms(const Row *row, Id *resolved) {
  REQUIRE(row->terms.count <= MAX_ARITY, "it lists more than %d terms", MAX_ARITY);
  for (size_t i = 0; i < row->terms.count; i++) {
    int64_t id = row->terms.at[i];
    REQUIRE(is_earlier(&term_ids, id), "%" PRId64 " is not an earlier term of this program", id);
    resolved[i] = terms.at[id - term_ids.first];
  }
  return row->terms.count;
}

void program_term(const Row *row) {
  begin_row("term", row, &term_ids);
  const Word *name = word_of(row->name);
  REQUIRE(name->constructor, "the rules have no constructor `%s`", name->text);
  unsigned kind = name->constructor->kind, arity = name->constructor->arity;
  bool numbered = kind == INT || kind == VARIABLE || kind == BOUND;
  bool displayed = kind == VARIABLE || kind == BIND;
  Id children[MAX_ARITY];
  REQUIRE(resolve_terms(row, children) == arity, "`%s` takes %u children", name->text, arity);
  REQUIRE(row->has_number == numbered, "`%s` takes %s number", name->text, numbered ? "a" : "no");
  REQUIRE(displayed || !row->text.at == (kind != STRING), "its text does not fit `%s`", name->text);
  REQUIRE(!numbered || kind == INT ||
              (row->number >= (kind == VARIABLE) && row->number <= MAX_VARIABLE),
          "the number %" PRId64 " is out of range for `%s`", row->number, name->text);
  Id term = numbered         ? term_leaf(kind, row->number)
            : kind == STRING ? term_leaf(STRING, word_of(row->text)->index)
            : kind == ENTRY  ? map_checked(children)
                             : term_make(kind, arity, children);
  if (displayed && row->text.at && !term_at(term)->extra)
    term_at(term)->extra = word_of(row->text)->index;
  PUSH(terms, term);
  term_ids.count++;
}

static Id find_step(int64_t id) {
  REQUIRE(is_earlier(&step_ids, id), "%" PRId64 " is not an earlier step of this program", id);
  return steps.at[id - step_ids.first];
}

const Id *program_proved(int64_t step, const Judgment *judgment) {
  Id offset = find_step(step);
  REQUIRE(offset, "step %" PRId64 " is not proved", step);
  REQUIRE(conclusions.at[offset] == judgment->name->index, "step %" PRId64 " proves `%s`, not `%s`",
          step, word_at(conclusions.at[offset])->text, judgment->name->text);
  return conclusions.at + offset + 1;
}

static const Judgment *find_judgment(const Row *row) {
  const Word *name = word_of(row->name);
  REQUIRE(name->judgment, "the rules have no judgment `%s`", name->text);
  return name->judgment;
}

void program_step(const Row *row) {
  begin_row("step", row, &step_ids);
  const Word *name = row->text.at ? word_of(row->text) : NULL;
  place.rule = name ? name->text : NULL;
  const Judgment *judgment = find_judgment(row);
  Id stated[MAX_ARITY], offset = 0;
  size_t count = resolve_terms(row, stated);
  REQUIRE(row->number >= 0 && row->number <= 2, "unknown status %" PRId64, row->number);
  REQUIRE(!name || name->rule, "`%s` has no such rule", calculus.name->text);
  REQUIRE(!name || name->rule->conclusion->judgment == judgment, "the rule does not conclude `%s`",
          judgment->name->text);
  if (row->number) {
    for (size_t i = 0; i < row->premises.count; i++) find_step(row->premises.at[i]);
  } else {
    REQUIRE(name, "a proved step must name its rule");
    REQUIRE(count == judgment->arity, "`%s` takes %u terms", judgment->name->text, judgment->arity);
    EXPECT(conclusions.count < UINT32_MAX, "the steps of one program are past the limit of 16 GiB");
    offset = (Id)conclusions.count;
    PUSH(conclusions, judgment->name->index);
    for (size_t i = 0; i < count; i++) {
      REQUIRE(!term_at(stated[i])->loose, "a bound variable is outside its binder");
      PUSH(conclusions, stated[i]);
    }
    replay_step(name->rule, stated, &row->premises);
    totals.steps++;
  }
  PUSH(steps, offset);
  step_ids.count++;
}

void program_claim(const Row *row) {
  begin_row("claim at line", row, NULL);
  const Judgment *judgment = find_judgment(row);
  Id inputs[MAX_ARITY];
  size_t count = resolve_terms(row, inputs);
  REQUIRE(judgment->claim, "the rules do not let `%s` be claimed", judgment->name->text);
  if (is(row->text, "accepted")) {
    REQUIRE(row->has_number, "it is accepted, but has no proof");
    claims_check(judgment, program_proved(row->number, judgment), inputs, count);
    totals.claims++;
  } else {
    REQUIRE(is(row->text, "rejected") || is(row->text, "undecided"), "its verdict is unknown");
    REQUIRE(!row->has_number || !find_step(row->number), "it is not accepted, but has a proof");
    totals.not_accepted++;
  }
}

static void verify(const char *path) {
  const char *named = options.calculus ? options.calculus : "";
  if (options.rules) rules_load_file(options.rules), named = calculus.name->text;
  named = keep(&named_calculus, (Text){named, strlen(named)});
  place = (Place){.file = path};
  file = strcmp(path, "-") ? fopen(path, "rb") : stdin;
  EXPECT(file, "%s", strerror(errno));
  int first = ungetc(getc(file), file);
  EXPECT(first != EOF, "%s", ferror(file) ? strerror(errno) : "not a certificate: it is empty");
  EXPECT(first != 'S' || file != stdin, "only XML can be read from standard input");
  first == 'S' ? sqlite_read(path) : xml_read(file); // A database starts with "SQLite".
  place = (Place){.file = path};
  REQUIRE(totals.claims, "no statement is accepted, so nothing is proved");
  REQUIRE(!(options.calculus || options.rules) || totals.used_named_rules,
          "no program is under the rules `%s`", named);
  printf("valid: %" PRId64 " proved in %" PRId64 " steps, %" PRId64 " not accepted\n",
         totals.claims, totals.steps, totals.not_accepted);
  EXPECT(!fflush(stdout) && !ferror(stdout), "cannot write the result: %s", strerror(errno));
}

int verify_file(const char *path) {
  memset(&totals, 0, sizeof totals);
  term_ids = step_ids = (Range){0};
  if (calculus.path) calculus.name = NULL; // Only shipped rules are kept from the last call.
  file = NULL, work_left = options.work;
  if (!setjmp(on_failure)) failure = VALID, verify(path);
  sqlite_close(), xml_close();
  if (file && file != stdin) fclose(file);
  return failure;
}
