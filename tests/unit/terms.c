// Seeded properties of terms: hash-consing, maps and substitution, each against a plain model.
#include "checker/terms/binding.h"
#include "checker/terms/map.h"
#include "tests/unit/dice.h"
#include "tests/unit/suites.h"

enum { ROUNDS = 2000, KEY_COUNT = 24, VARIABLE_COUNT = 4, PAIR = HEAD_FIRST_DECLARED };

static Term variable(uint32_t number) { return term_variable(number, symbol_from("v")); }
static Term pair(Term left, Term right) { return term_make(PAIR, 2, (Term[]){left, right}); }

static Term random_term(uint32_t size, uint32_t binders) {
  switch (size ? 3 + below(3) : below(3)) {
  case 0: return term_int(below(3));
  case 1: return variable(1 + below(VARIABLE_COUNT));
  case 2: return binders ? term_bound(below(binders)) : term_nil();
  case 3: return term_bind(0, random_term(size - 1, binders + 1));
  case 4: return map_put(map_empty(), term_int(below(3)), random_term(size - 1, binders));
  default: break;
  }
  Term left = random_term(below(size), binders);
  return pair(left, random_term(size - 1, binders));
}

static Term replace(Term term, Term old, Term new) {
  if (term == old || !term_arity(term)) return term == old ? new : term;
  Term children[TERM_MAX_ARITY] = {0};
  for (uint32_t i = 0; i < term_arity(term); i++)
    children[i] = replace(term_child(term, i), old, new);
  if (term_head(term) == HEAD_BIND) return term_bind(term_bind_name(term), children[0]);
  return term_make(term_head(term), term_arity(term), children);
}

static void closing_then_opening_substitutes(void) {
  for (int round = 0; round < ROUNDS; round++) {
    Term body = random_term(8, 0), argument = random_term(3, 0),
         bound = variable(1 + below(VARIABLE_COUNT));
    Term bind = binding_close(bound, body);
    CU_ASSERT_EQUAL(term_loose(bind), 0);
    CU_ASSERT_EQUAL(replace(bind, bound, term_nil()), bind);
    CU_ASSERT_EQUAL(binding_open(bind, bound), body);
    CU_ASSERT_EQUAL(binding_open(bind, argument), replace(body, bound, argument));
    CU_ASSERT_EQUAL(binding_uses_index(term_child(bind, 0), 0),
                    replace(body, bound, term_nil()) != body);
  }
}

static void free_variables_are_those_that_occur(void) {
  for (int round = 0; round < ROUNDS; round++) {
    Term term = random_term(8, 0), wanted = term_nil();
    for (uint32_t number = VARIABLE_COUNT; number; number--)
      if (replace(term, variable(number), term_nil()) != term)
        wanted = term_cons(variable(number), wanted);
    CU_ASSERT_EQUAL(binding_free_variables(term), wanted);
  }
}

static void needed_follows_bounds(void) {
  Term used = map_put(map_put(map_empty(), variable(1), term_nil()), variable(3), variable(1));
  Term all = map_put(map_put(used, variable(2), variable(1)), variable(4), variable(3));
  CU_ASSERT_EQUAL(binding_needed(all, (Term[]){pair(variable(3), term_nil())}, 1), used);
  CU_ASSERT_EQUAL(binding_needed(all, (Term[]){term_nil()}, 1), map_empty());
}

static void names_are_kept_but_not_compared(void) {
  Symbol a = symbol_from("a"), b = symbol_from("b");
  for (int round = 0; round < ROUNDS; round++) {
    Term body = random_term(5, 2), other = random_term(5, 2);
    Term first = pair(term_bind(a, term_bind(b, body)), term_nil());
    Term second = pair(term_bind(b, term_bind(a, other)), term_nil());
    CU_ASSERT_EQUAL(term_bind_name(term_child(first, 0)), a);
    CU_ASSERT_EQUAL(term_bind_name(term_child(second, 0)), b);
    CU_ASSERT_EQUAL(term_equal(first, second), body == other);
  }
}

static void a_key_cannot_be_bound(void) {
  CU_ASSERT_EQUAL(binding_close(variable(1), map_put(map_empty(), variable(1), term_nil())), 0);
}

static void depth_and_sharing_cost_no_stack_or_time(void) {
  Term shared = variable(1), wanted = term_int(7);
  for (int i = 0; i < 300000; i++) shared = pair(shared, shared), wanted = pair(wanted, wanted);
  CU_ASSERT_EQUAL(binding_open(binding_close(variable(1), shared), term_int(7)), wanted);
  CU_ASSERT_EQUAL(binding_free_variables(shared), term_cons(variable(1), term_nil()));
}

static Term map_of(const Term values[KEY_COUNT]) {
  Term pairs[2 * KEY_COUNT];
  size_t count = 0;
  for (int key = 0; key < KEY_COUNT; key++)
    if (values[key]) pairs[count++] = term_int(key), pairs[count++] = values[key];
  return map_from_sorted(pairs, count / 2);
}

static Term random_map(Term values[KEY_COUNT]) {
  Term map = map_empty();
  for (uint32_t puts = below(2 * KEY_COUNT); puts; puts--) {
    uint32_t key = below(KEY_COUNT);
    values[key] = term_int(below(5));
    map = map_put(map, term_int(key), values[key]);
  }
  return map;
}

static void equal_maps_are_one_term(void) {
  for (int round = 0; round < ROUNDS; round++) {
    Term left[KEY_COUNT] = {0}, right[KEY_COUNT] = {0}, both[KEY_COUNT], shared[KEY_COUNT],
         rest[KEY_COUNT];
    Term left_map = random_map(left), right_map = random_map(right);
    for (int key = 0; key < KEY_COUNT; key++) {
      both[key] = right[key] ? right[key] : left[key];
      shared[key] = right[key] ? left[key] : 0;
      rest[key] = right[key] ? 0 : left[key];
      CU_ASSERT_EQUAL(map_get(left_map, term_int(key)), left[key]);
    }
    CU_ASSERT_EQUAL(left_map, map_of(left));
    CU_ASSERT_EQUAL(map_union(left_map, right_map), map_of(both));
    CU_ASSERT_EQUAL(map_restrict(left_map, right_map), map_of(shared));
    CU_ASSERT_EQUAL(map_without(left_map, right_map), map_of(rest));
  }
}

static void release_keeps_earlier_terms(void) {
  Term kept[ROUNDS];
  for (int i = 0; i < ROUNDS; i++) kept[i] = term_int(-i);
  Term mark = term_mark();
  for (int i = 0; i < 100 * ROUNDS; i++) term_int(INT64_MAX - i);
  term_release(mark);
  for (int i = 0; i < ROUNDS; i++) CU_ASSERT_EQUAL(term_int(-i), kept[i]);
  CU_ASSERT_EQUAL(term_int(INT64_MAX - ROUNDS), mark);
}

const Suite suite_terms = {
    "terms",
    (const CU_TestInfo[]){
        TEST(closing_then_opening_substitutes), TEST(free_variables_are_those_that_occur),
        TEST(needed_follows_bounds), TEST(names_are_kept_but_not_compared),
        TEST(a_key_cannot_be_bound), TEST(depth_and_sharing_cost_no_stack_or_time),
        TEST(equal_maps_are_one_term), TEST(release_keeps_earlier_terms), CU_TEST_INFO_NULL}};
