// Makes a new candidate program from one that is known.
//
// Each change builds a replacement for one node, the site. Most unsound rules accept a near miss of
// a sound program, so the changes are small, and reuse what the program already has.
#include "checker/audit/vary.h"

enum { MAX_BORROWED = 120, MAX_REFERENCE = 5, ATTEMPTS = 12, LARGE = 70 };

static Dice *dice_of(Varier *varier) { return &varier->generator.dice; }

static const Category *category_of(const Varier *varier, const Node *node) {
  return &varier->generator.grammar->categories.items[node->category];
}

static uint32_t pick_fuel(Varier *varier) {
  static const uint32_t fuels[] = {1, 1, 1, 2, 2, 2, 3, 3, 4, 5, 7, 10};
  return fuels[dice_below(dice_of(varier), COUNT_OF(fuels))];
}

static Request request_at(Varier *varier, CategoryId category) {
  return (Request){.program = varier->program,
                   .site = varier->site,
                   .category = category,
                   .fuel = pick_fuel(varier)};
}

static bool generate(Varier *varier, Request request) {
  for (int attempt = 0; attempt < ATTEMPTS; attempt++)
    if (generate_subtree(&varier->generator, &request, &varier->replacement)) return true;
  return false;
}

// Replaces each name, in all its places, with one that stands near the site.
static void adopt_names(Varier *varier, Tree *tree) {
  for (size_t i = 0; i < tree->count; i++) {
    Node foreign = tree->items[i];
    if (foreign.head != HEAD_STRING || foreign.name) continue;
    const Node *own =
        generate_pick_near(&varier->generator, varier->program, varier->site, foreign.category, 1);
    for (size_t j = i; j < tree->count; j++) {
      Node *node = &tree->items[j];
      if (node->head == HEAD_STRING && !node->name && node->value == foreign.value) {
        node->value = own ? own->value : node->value;
        node->name = 1; // Marks it as done: a string has no other use for the field.
      }
    }
  }
}

// A small use of a variable, such as the selection of a member. Moved elsewhere, these make the
// cyclic definitions that rules so often get wrong.
static const Node *pick_reference(Varier *varier, const Tree *lender, CategoryId category) {
  const Node *found = NULL;
  for (size_t i = 0, seen = 0; i < lender->count; i++) {
    const Node *user = &lender->items[lender->items[i].parent];
    if (lender->items[i].head == HEAD_BOUND && user->category == category &&
        user->size <= MAX_REFERENCE && dice_below(dice_of(varier), ++seen) == 0)
      found = user;
  }
  return found;
}

// A subtree of the program or the donor. It is valid until the next one is borrowed.
static const Node *borrow(Varier *varier, CategoryId category, bool from_donor) {
  const Tree *lender = from_donor ? varier->donor : varier->program;
  uint32_t largest = dice_chance(dice_of(varier), 50) ? 20 : MAX_BORROWED;
  const Node *node =
      dice_chance(dice_of(varier), 35) ? pick_reference(varier, lender, category) : NULL;
  bool renames = dice_chance(dice_of(varier), from_donor ? (node ? 90 : 50) : (node ? 50 : 0));
  if (!node) node = generate_pick(&varier->generator, lender->items, category, largest);
  if (!node || !renames) return node;
  varier->borrowed.count = 0;
  tree_add(&varier->borrowed, node);
  adopt_names(varier, &varier->borrowed);
  return varier->borrowed.items;
}

static bool add_borrowed(Varier *varier, CategoryId category, bool from_donor) {
  const Node *node = borrow(varier, category, from_donor);
  if (node) tree_add(&varier->replacement, node);
  return node;
}

static bool regenerate(Varier *varier) {
  return generate(varier, request_at(varier, varier->site->category));
}

static bool copy(Varier *varier) { return add_borrowed(varier, varier->site->category, false); }

static bool splice(Varier *varier) { return add_borrowed(varier, varier->site->category, true); }

static const Node *pick_descendant(Varier *varier, const Node *root, CategoryId category) {
  return generate_pick(&varier->generator, root, category, root->size - 1);
}

static bool hoist(Varier *varier) {
  const Node *inner = pick_descendant(varier, varier->site, varier->site->category);
  if (inner) tree_add(&varier->replacement, inner);
  return inner;
}

static bool wrap(Varier *varier) {
  Request request = request_at(varier, varier->site->category);
  request.focus = varier->site;
  request.fuel += 2;
  return generate(varier, request);
}

static bool can_leave(const Node *part, const Node *focus) {
  for (const Node *binder = focus; binder < part; binder++)
    if (binder->head == HEAD_BIND && binder + binder->size > part)
      for (const Node *node = part; node < part + part->size; node++)
        if (node->head == HEAD_BOUND && node->binder == binder->binder) return false;
  return true;
}

// Takes a step of reduction backwards: a part of the site becomes the argument of a binder.
static bool expand(Varier *varier) {
  Request request = request_at(varier, varier->site->category);
  request.focus = varier->site;
  request.fuel = 4;
  for (int attempt = 0; attempt < ATTEMPTS && !request.part; attempt++) {
    const Node *part = varier->site + dice_below(dice_of(varier), varier->site->size);
    const Category *category = category_of(varier, part);
    if (category->kind == SORT_DATA && category->sort->data->has_variables &&
        can_leave(part, varier->site))
      request.part = part;
  }
  // Few patterns can take both, so this gets a second round of attempts.
  if (request.part && generate(varier, request)) return true;
  return request.part && generate(varier, request);
}

// Two terms that stand side by side in a well-formed program are often related, as a term is to its
// type. This builds another program that needs them to be.
static bool pair_up(Varier *varier) {
  Dice *dice = dice_of(varier);
  const Node *site = varier->site;
  Request request = request_at(varier, site->category);
  request.fuel += 3;
  for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
    const Node *first = pick_descendant(varier, site, site->category);
    if (!first) return false;
    const Node *around = varier->program->items + first->parent;
    if (around > site && dice_chance(dice, 30)) around = varier->program->items + around->parent;
    const Node *second = tree_child(around, dice_below(dice, around->count));
    if (second->category != site->category)
      second = pick_descendant(varier, second, site->category);
    if (!second || second->hash == first->hash || !can_leave(first, site) ||
        !can_leave(second, site))
      continue;
    request.focus = first;
    request.companion = second;
    return generate(varier, request);
  }
  return false;
}

// Puts the site into a context that some program has.
static bool enclose(Varier *varier) {
  CategoryId category = varier->site->category;
  for (int attempt = 0; attempt < 4; attempt++) {
    const Node *outer = borrow(varier, category, dice_chance(dice_of(varier), 70));
    const Node *hole = outer ? pick_descendant(varier, outer, category) : NULL;
    if (!hole) continue;
    Tree site = {(Node *)varier->site, varier->site->size, 0};
    tree_add_replacing(&varier->replacement, outer, hole, &site, dice_chance(dice_of(varier), 30));
    return true;
  }
  return false;
}

// Changes the constructor, and keeps the children that still fit.
static bool reconstruct(Varier *varier) {
  const Node *site = varier->site;
  const Grammar *grammar = varier->generator.grammar;
  const Heads *heads = &category_of(varier, site)->constructors;
  if (site->head < HEAD_FIRST_DECLARED || heads->count == 0) return false;
  uint32_t head = DICE_PICK(dice_of(varier), *heads);
  for (int attempt = 0; attempt < 3; attempt++)
    if (head == site->head || grammar->heads[head].arity != site->count)
      head = DICE_PICK(dice_of(varier), *heads);
  const struct HeadInfo *info = &grammar->heads[head];
  VECTOR_PUSH(varier->replacement,
              ((Node){.head = head, .count = info->arity, .category = site->category}));
  uint32_t next = info->arity == site->count ? 0 : dice_below(dice_of(varier), site->count);
  for (uint32_t position = 0; position < info->arity; position++) {
    const Node *kept = NULL;
    for (uint32_t i = 0; i < site->count && !kept; i++, next++)
      if (tree_child(site, next % site->count)->category == info->arguments[position])
        kept = tree_child(site, next % site->count);
    if (kept)
      tree_add(&varier->replacement, kept);
    else if (!generate(varier, request_at(varier, info->arguments[position])))
      return false;
  }
  return true;
}

static bool swap(Varier *varier) {
  const Node *site = varier->site;
  if (site->count < 2) return false;
  uint32_t first = dice_below(dice_of(varier), site->count);
  uint32_t second = (first + 1 + dice_below(dice_of(varier), site->count - 1)) % site->count;
  if (tree_child(site, first)->category != tree_child(site, second)->category) return false;
  VECTOR_PUSH(varier->replacement, *site);
  for (uint32_t i = 0; i < site->count; i++)
    tree_add(&varier->replacement, tree_child(site, i == first ? second : i == second ? first : i));
  return true;
}

// Moves the site out to the nearest list or map.
static bool reach_collection(Varier *varier) {
  const Node *nodes = varier->program->items;
  while (!tree_is_collection(varier->site)) varier->site = nodes + varier->site->parent;
  return varier->site != nodes || (varier->generator.grammar->declarations.count > 0 &&
                                   (nodes->count > 1 || dice_chance(dice_of(varier), 3)));
}

static bool add_element(Varier *varier, CategoryId category) {
  Dice *dice = dice_of(varier);
  size_t start = varier->replacement.count;
  if (dice_chance(dice, 45)) {
    Request request = request_at(varier, category);
    request.fuel += 2;
    if (category == CATEGORY_STATEMENT)
      request.head = DICE_PICK(dice, varier->generator.grammar->declarations);
    return generate(varier, request);
  }
  if (!add_borrowed(varier, category, dice_chance(dice, 40))) return false;
  Node *first = &varier->replacement.items[start + 1];
  if (start + 1 < varier->replacement.count && first->head == HEAD_STRING && dice_chance(dice, 40))
    first->value = DICE_PICK(dice, category_of(varier, first)->atoms);
  return true;
}

static bool insert(Varier *varier) {
  if (!reach_collection(varier)) return false;
  const Node *site = varier->site;
  // The audited statement stays last, and a later entry of a map replaces an earlier one.
  uint32_t at = site->head == HEAD_EMPTY
                    ? site->count
                    : dice_below(dice_of(varier), site->count + (site != varier->program->items));
  VECTOR_PUSH(varier->replacement, *site);
  varier->replacement.items[0].count++;
  const Node *child = site + 1;
  for (uint32_t i = 0; i <= site->count; i++) {
    if (i == at && !add_element(varier, category_of(varier, site)->element)) return false;
    if (i < site->count) {
      tree_add(&varier->replacement, child);
      child += child->size;
    }
  }
  return true;
}

static bool delete_element(Varier *varier) {
  if (!reach_collection(varier)) return false;
  uint32_t count = varier->site->count - (varier->site == varier->program->items);
  if (count > 0)
    tree_add_without(&varier->replacement, varier->site,
                     tree_child(varier->site, dice_below(dice_of(varier), count)));
  return count > 0;
}

static const struct {
  bool (*change)(Varier *varier);
  uint32_t percent;
  bool grows; // It builds around the site, and so favours the whole input of a statement.
} changes[] = {{regenerate, 17, false}, {pair_up, 7, true},      {copy, 11, false},
               {splice, 10, false},     {wrap, 11, true},        {expand, 7, true},
               {enclose, 6, true},      {reconstruct, 8, false}, {swap, 3, false},
               {insert, 7, false},      {hoist, 6, false},       {delete_element, 7, false}};

// Each input of the audited statement gets an equal share, however large the others are.
static const Node *pick_input(Varier *varier) {
  const Node *root = varier->program->items;
  Dice *dice = dice_of(varier);
  const Node *statement =
      tree_child(root, dice_chance(dice, 50) ? root->count - 1 : dice_below(dice, root->count));
  if (statement->count == 0) return NULL;
  const Node *input = tree_child(statement, dice_below(dice, statement->count));
  return input->size > 1 ? input : tree_child(statement, dice_below(dice, statement->count));
}

// Changes one site, within `near` if that is not NULL. Returns where the replacement starts in
// `out`, or 0 on failure.
static size_t change_once(Varier *varier, const Node *near, Tree *out) {
  Dice *dice = dice_of(varier);
  size_t choice = 0;
  for (uint32_t roll = dice_below(dice, 100); roll >= changes[choice].percent; choice++)
    roll -= changes[choice].percent;
  // A large program is slow, and most changes to it are idle, so it is often cut down.
  if (varier->program->count > LARGE && dice_chance(dice, 25))
    choice = COUNT_OF(changes) - 1 - dice_below(dice, 2);
  const Node *within = near ? near : pick_input(varier);
  if (!within) return 0;
  varier->site = within + dice_below(dice, within->size);
  if (changes[choice].grows && dice_chance(dice, 25)) varier->site = within;
  const Node *root = varier->program->items;
  while (changes[choice].grows && category_of(varier, varier->site)->kind != SORT_DATA)
    varier->site = root + varier->site->parent;
  varier->replacement.count = varier->generator.focus_count = varier->generator.part_count = 0;
  if (varier->site->category < CATEGORY_FIRST_SORT || !changes[choice].change(varier)) return 0;
  out->count = 0;
  bool everywhere = dice_chance(dice, 20);
  tree_add_replacing(out, root, varier->site, &varier->replacement, everywhere);
  if (out->count > TREE_MAX_NODES) return 0;
  return everywhere || varier->site == root ? 1 : (size_t)(varier->site - root);
}

Term vary_program(Varier *varier, const Tree *program, const Tree *donor) {
  Dice *dice = dice_of(varier);
  varier->program = program;
  varier->donor = donor;
  const Node *near = NULL;
  for (size_t round = 0;; round++) {
    Tree *draft = &varier->drafts[round % 2];
    size_t changed = 0;
    for (int attempt = 0; attempt < 4 && !changed; attempt++)
      changed = change_once(varier, near, draft);
    if (!changed) return 0;
    // Where a change has made twins, one of them should differ.
    const Generator *generator = &varier->generator;
    bool has_twins =
        generator->focus_count + generator->part_count > 1 && !generator->request.companion;
    if (!dice_chance(dice, has_twins ? 65 : 25))
      return tree_to_term(draft->items, varier->generator.grammar, dice_below(dice, UINT32_MAX));
    tree_measure(draft);
    varier->program = draft;
    near = changed > 1 && (has_twins || dice_chance(dice, 60)) ? &draft->items[changed] : NULL;
  }
}

Term vary_invent(Varier *varier) {
  const Grammar *grammar = varier->generator.grammar;
  Node root = {.head = HEAD_NIL, .size = 1, .category = CATEGORY_PROGRAM};
  Tree empty = {&root, 1, 1};
  Request request = {
      .program = &empty,
      .site = &root,
      .category = CATEGORY_STATEMENT,
      .fuel = 2 + 2 * pick_fuel(varier),
      .head = grammar->property->lines[LINE_AUDIT].items[0].judgment->head,
  };
  varier->replacement.count = 0;
  Term statement =
      generate(varier, request) ? tree_to_term(varier->replacement.items, grammar, 1) : 0;
  return statement ? term_list(&statement, 1) : 0;
}

void vary_free(Varier *varier) {
  generate_free(&varier->generator);
  free(varier->replacement.items);
  free(varier->borrowed.items);
  free(varier->drafts[0].items);
  free(varier->drafts[1].items);
}
