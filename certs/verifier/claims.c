// Checks that a proved step says what a statement claims, and prints it.
//
// The environment is never taken from the certificate: it starts as the rules declare it, and only
// proved claims change it. With the statement's terms well-sorted and closed, the rules compute all
// else, so no other term needs a sort check.
#include "verifier.h"

typedef struct {
  Id term, binders; // The list of the sorts of the binders around it tells visits apart.
  const Sort *sort;
} Visit;

static Id environment, declared; // The current environment, and its free variables.
static Id variable_sorts;        // Each variable keeps the sort of its first use.
static int64_t environment_number;

static void set_environment(Id next) {
  Id before = declared;
  environment = next, declared = term_free(next);
  // A term that passed check_sort() passes again, unless a variable has gone.
  if (map_filter(before, declared, false) != empty) memo_trim(0);
  say(stdout, "  env@%" PRId64 " = %s", ++environment_number,
      print_term(next, calculus.environment));
  putchar('\n');
}

void claims_begin(void) {
  environment = 0, environment_number = 0, declared = variable_sorts = empty;
  if (calculus.environment) set_environment(replay_constant(calculus.first_environment));
}

static bool variable_fits(Id variable, const Word *shape) {
  Id sort = map_find(variable_sorts, variable);
  REQUIRE(map_find(declared, variable), "`%s` is not declared", print_term(variable, NULL));
  if (!sort) variable_sorts = map_put(variable_sorts, variable, term_leaf(INT, shape->index));
  return shape->has_variables && (!sort || term_number(sort) == shape->index);
}

static void check_sort(Id root, const Sort *root_sort) {
  static ARRAY(Visit) visits;
  static ARRAY(const Word *) bound; // The sort of each binder above the visit, outermost first.
  visits.count = 0;
  PUSH(visits, (Visit){root, nil, root_sort});
  while (visits.count) {
    Visit at = visits.at[--visits.count];
    const Sort *sort = at.sort;
    Term term = *term_at(at.term);
    Id *seen = memo_cell(SORTING, at.term, sort->shape->index, term.loose ? at.binders : nil);
    if (*seen) continue;
    *seen = nil;
    const Constructor *constructor = calculus.constructors.at[term.kind];
    const Word *stands_for = (sort->kind == VARIABLE ? sort->value : sort)->shape;
    bound.count = term_at(at.binders)->extra;
    bool fits = term.kind == VARIABLE      ? variable_fits(at.term, stands_for)
                : term.kind == BOUND       ? bound.at[bound.count - term.loose] == stands_for
                : term.kind >= CONSTRUCTOR ? constructor->sort->shape == sort->shape
                : term.kind == NIL         ? sort->kind == CONS
                : term.kind == EMPTY       ? sort->kind == ENTRY
                                           : sort->kind == term.kind;
    REQUIRE(fits, "`%s` is not of the sort %s", print_term(at.term, NULL), sort->shape->text);
    if (term.kind == BIND) {
      PUSH(bound, sort->key->value->shape);
      at.binders = term_cons(term_leaf(INT, sort->key->value->shape->index), at.binders);
    }
    for (unsigned i = 0; i < term.arity; i++)
      PUSH(visits, (Visit){child_of(at.term, i), at.binders, sort_of_child(at.term, sort, i)});
  }
}

void claims_check(const Judgment *judgment, const Id *proved, const Id *inputs, size_t count) {
  unsigned last = judgment->arity - 1, used = 0;
  bool shares = judgment->arity && calculus.environment;
  bool reads = shares && !judgment->output[0] && judgment->sort[0] == calculus.environment;
  bool writes = shares && judgment->output[last] && judgment->sort[last] == calculus.environment;
  int64_t assumed = environment_number;
  if (reads)
    REQUIRE(proved[0] == environment, "its proof assumes `%s`, but the statements above give `%s`",
            print_term(proved[0], judgment->sort[0]), print_term(environment, judgment->sort[0]));
  if (writes && proved[last] != environment) set_environment(proved[last]);
  for (unsigned n = reads; n < judgment->arity; n++) {
    if (judgment->output[n]) continue;
    REQUIRE(used < count, "it has too few terms");
    REQUIRE(inputs[used] == proved[n], "it states `%s`, but its proof is about `%s`",
            print_term(inputs[used], judgment->sort[n]), print_term(proved[n], judgment->sort[n]));
    check_sort(inputs[used++], judgment->sort[n]);
  }
  REQUIRE(used == count, "it has too many terms");
  printf("  line %" PRId64 ": proved ", place.id);
  for (unsigned n = 0; say(stdout, "%s", judgment->before[n]), n < judgment->arity; n++) {
    int64_t named = reads && !n ? assumed : writes && n == last ? environment_number : 0;
    if (named) printf("env@%" PRId64, named);
    if (!named) say(stdout, "%s", print_term(proved[n], judgment->sort[n]));
  }
  putchar('\n');
}
