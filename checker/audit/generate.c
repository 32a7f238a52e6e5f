// Generates a subtree of a given sort, from the grammar and from the patterns of the rules.
//
// Holes are filled in preorder. A hole may carry a pattern of a rule. Where that has a
// metavariable, the rule is run backwards: a premise about the metavariable leads to another rule,
// whose conclusion gives the next pattern.
#include "checker/audit/generate.h"

enum { MAX_GENERATED = 400, MAX_UNFOLDINGS = 3, FIRST_NEW_BINDER = 1 << 16 };

typedef struct Hole {
  CategoryId category;
  uint32_t parent_head, position;
  uint32_t fuel;
  uint32_t scope; // The innermost variable in Generator.scope, plus 1.
  bool is_root;
  Template template;
} Hole;

struct InScope {
  uint32_t binder, outer;
  CategoryId variable;
};

const Node *generate_pick(Generator *generator, const Node *root, CategoryId category,
                          uint32_t largest) {
  for (int attempt = 0; attempt < 8; attempt++) {
    const Node *node = root + dice_below(&generator->dice, root->size);
    if (node->category == category && node->size <= largest) return node;
  }
  uint32_t count = 0;
  for (const Node *node = root; node < root + root->size; node++)
    count += node->category == category && node->size <= largest;
  uint32_t choice = dice_below(&generator->dice, count);
  for (const Node *node = root; count > 0; node++)
    if (node->category == category && node->size <= largest && choice-- == 0) return node;
  return NULL;
}

const Node *generate_pick_near(Generator *generator, const Tree *program, const Node *around,
                               CategoryId category, uint32_t largest) {
  const Node *nodes = program->items;
  uint32_t reach = dice_chance(&generator->dice, 50) ? 50 : 85;
  for (;;) {
    while (around != nodes && dice_chance(&generator->dice, reach)) around = nodes + around->parent;
    const Node *found = generate_pick(generator, around, category, largest);
    if (found || around == nodes) return found;
    around = nodes + around->parent;
  }
}

// What stands near the site is likelier to make sense there.
static const Node *pick_nearby(Generator *generator, CategoryId category, uint32_t largest) {
  return generate_pick_near(generator, generator->request.program, generator->request.site,
                            category, largest);
}

static void emit(Generator *generator, Node node) { VECTOR_PUSH(*generator->out, node); }

// Picks a variable, likelier an inner one, among those from `first` on in Generator.scope.
static const struct InScope *pick_variable(Generator *generator, const Hole *hole,
                                           CategoryId wanted, size_t first) {
  const struct InScope *found = NULL;
  for (uint32_t at = hole->scope; at > first; at = generator->scope.items[at - 1].outer) {
    if (!grammar_variable_fits(generator->grammar, generator->scope.items[at - 1].variable, wanted))
      continue;
    found = &generator->scope.items[at - 1];
    if (dice_chance(&generator->dice, 55)) break;
  }
  return found;
}

static Node use_of(const struct InScope *variable, CategoryId category) {
  return (Node){.head = HEAD_BOUND,
                .category = category,
                .variable = variable->variable,
                .binder = variable->binder};
}

static Symbol variable_name(const Grammar *grammar, CategoryId variable) {
  const char *stem = grammar->categories.items[variable].sort->first_stem;
  return symbol_from(stem && *stem >= 'A' && *stem <= 'z' ? stem : "x");
}

// An input of a statement that can only be a variable declares a new one.
static void emit_declared_variable(Generator *generator, const Hole *hole) {
  const Tree *program = generator->request.program;
  int64_t highest = 0;
  for (size_t i = 0; i < program->count; i++)
    if (program->items[i].head == HEAD_VARIABLE && program->items[i].value > highest)
      highest = program->items[i].value;
  emit(generator, (Node){.head = HEAD_VARIABLE,
                         .category = hole->category,
                         .variable = hole->category,
                         .name = variable_name(generator->grammar, hole->category),
                         .value = highest + 1});
}

static bool emit_variable(Generator *generator, const Hole *hole) {
  const struct InScope *variable = pick_variable(generator, hole, hole->category, 0);
  if (!variable || dice_chance(&generator->dice, 15)) {
    const Node *root = generator->request.program->items;
    const Node *other = generator->grammar->declarations.count == 0 || root->count < 2
                            ? NULL
                            : tree_child(root, dice_below(&generator->dice, root->count - 1));
    for (uint32_t i = 0; other && i < other->count; i++) {
      Node declared = *tree_child(other, i);
      if (declared.head == HEAD_VARIABLE &&
          grammar_variable_fits(generator->grammar, declared.variable, hole->category)) {
        declared.category = hole->category;
        emit(generator, declared);
        return true;
      }
    }
  }
  if (variable) emit(generator, use_of(variable, hole->category));
  return variable;
}

static void emit_atom(Generator *generator, const Hole *hole) {
  const Category *category = &generator->grammar->categories.items[hole->category];
  Dice *dice = &generator->dice;
  Node node = {.head = category->kind == SORT_INT ? HEAD_INT : HEAD_STRING,
               .category = hole->category};
  // A name has to meet its other uses.
  const Node *earlier = NULL;
  if (dice_chance(dice, 40))
    for (size_t i = 0, seen = 0; i < generator->out->count; i++)
      if (generator->out->items[i].category == hole->category && !dice_below(dice, ++seen))
        earlier = &generator->out->items[i];
  if (!earlier && dice_chance(dice, category->kind == SORT_NAME ? 85 : 40))
    earlier = pick_nearby(generator, hole->category, 1);
  if (earlier)
    node.value = earlier->value;
  else if (category->kind == SORT_INT && dice_chance(dice, 80))
    node.value = dice_below(dice, 3);
  else
    node.value = DICE_PICK(dice, category->atoms);
  emit(generator, node);
}

// Emits the node and leaves a hole for each child.
static void open_node(Generator *generator, const Hole *hole, Node node, const Expr *pattern) {
  node.category = hole->category;
  emit(generator, node);
  uint32_t fuel = hole->fuel > 0 ? hole->fuel - 1 : 0;
  for (uint32_t position = node.count; position-- > 0;) {
    Hole child = {.category = grammar_child(generator->grammar, node.head, node.category, position),
                  .parent_head = node.head,
                  .position = position,
                  .scope = hole->scope,
                  .template = {hole->template.rule, pattern ? pattern->children[position] : NULL}};
    SortKind kind = generator->grammar->categories.items[child.category].kind;
    if (kind == SORT_DATA || kind >= SORT_BIND) {
      child.fuel = node.count == 1 ? fuel : dice_below(&generator->dice, fuel + 1);
      fuel -= child.fuel / 2;
    }
    VECTOR_PUSH(generator->holes, child);
  }
}

// A front end may expect a certain name at this place, such as `this`.
static Symbol binder_name(Generator *generator, const Hole *hole, CategoryId variable) {
  const Node *nodes = generator->request.program->items;
  const Node *like = generate_pick(generator, nodes, hole->category, TREE_MAX_NODES);
  if (like && nodes[like->parent].head == hole->parent_head) return like->name;
  return variable_name(generator->grammar, variable);
}

static void open_binder(Generator *generator, Hole hole) {
  CategoryId variable = generator->grammar->categories.items[hole.category].key;
  uint32_t binder = FIRST_NEW_BINDER + generator->binder_count++ % FIRST_NEW_BINDER;
  VECTOR_PUSH(generator->scope, ((struct InScope){binder, hole.scope, variable}));
  hole.scope = (uint32_t)generator->scope.count;
  hole.fuel++;
  open_node(generator, &hole,
            (Node){.head = HEAD_BIND,
                   .count = 1,
                   .variable = variable,
                   .binder = binder,
                   .name = binder_name(generator, &hole, variable)},
            NULL);
}

static void open_constructor(Generator *generator, const Hole *hole, uint32_t head,
                             const Expr *pattern) {
  open_node(generator, hole, (Node){.head = head, .count = generator->grammar->heads[head].arity},
            pattern);
}

// The pattern that a premise of the rule asks of the metavariable; its rule is NULL if none does.
static Template unfold(Generator *generator, Template template) {
  Template found = {0};
  size_t seen = 0;
  for (uint32_t i = 0; i < template.rule->premise_count; i++) {
    const Premise *premise = &template.rule->premises[i];
    const Judgment *judgment = premise->judgment;
    bool is_match = premise->kind == PREMISE_MATCH;
    if (!is_match && (premise->kind != PREMISE_JUDGMENT || judgment->rules.count == 0)) continue;
    for (uint32_t input = 0; input < (is_match ? 1 : judgment->input_count); input++) {
      uint32_t position = is_match ? 1 : judgment->inputs[input];
      const Expr *term = premise->terms[position];
      if (term->kind != EXPR_USE || term->index != template.pattern->index ||
          dice_below(&generator->dice, ++seen))
        continue;
      found.rule = is_match ? template.rule : DICE_PICK(&generator->dice, judgment->rules);
      found.pattern = is_match ? premise->terms[0] : found.rule->conclusion.terms[position];
    }
  }
  return found;
}

static bool follow_pattern(Generator *generator, Hole *hole) {
  const Grammar *grammar = generator->grammar;
  for (int i = 0; i < MAX_UNFOLDINGS && hole->template.pattern; i++) {
    if (hole->template.pattern->kind != EXPR_DEFINE) break;
    bool goes_on = hole->fuel > 0 && dice_chance(&generator->dice, 60);
    hole->template = goes_on ? unfold(generator, hole->template) : (Template){0};
  }
  const Expr *pattern = hole->template.pattern;
  if (!pattern || (pattern->kind != EXPR_NODE && pattern->kind != EXPR_CONSTANT)) return false;
  uint32_t head = pattern->kind == EXPR_NODE ? pattern->index : term_head(pattern->index);
  if (head < HEAD_FIRST_DECLARED)
    return pattern->kind == EXPR_CONSTANT &&
           tree_add_term(generator->out, grammar, pattern->index, hole->category);
  if (grammar->heads[head].weight == 0) return false;
  open_constructor(generator, hole, head, pattern);
  return true;
}

static bool place_pair(Generator *generator, const Hole *hole) {
  const Node *next =
      generator->focus_count ? generator->request.companion : generator->request.focus;
  if (hole->category != next->category || hole->scope > generator->first_new_variable ||
      generator->part_count > 0)
    return false;
  tree_add(generator->out, next);
  generator->part_count = generator->focus_count;
  generator->focus_count = 1;
  return true;
}

static bool place_focus(Generator *generator, const Hole *hole) {
  const Node *focus = generator->request.focus, *part = generator->request.part;
  if (!focus || hole->is_root) return false;
  if (generator->request.companion) return place_pair(generator, hole);
  if (!part) {
    if (hole->category != focus->category ||
        !dice_chance(&generator->dice, generator->focus_count ? 35 : 65))
      return false;
    tree_add(generator->out, focus);
    generator->focus_count++;
    return true;
  }
  const struct InScope *variable =
      pick_variable(generator, hole, part->category, generator->first_new_variable);
  if (variable && hole->category == focus->category && generator->focus_count == 0) {
    Node use = use_of(variable, part->category);
    tree_add_replacing(generator->out, focus, part, &(Tree){&use, 1, 1},
                       dice_chance(&generator->dice, 60));
    generator->focus_count++;
    return true;
  }
  if (hole->category != part->category || !dice_chance(&generator->dice, 85)) return false;
  tree_add(generator->out, part);
  generator->part_count++;
  return true;
}

static uint32_t pick_head(Generator *generator, const Hole *hole) {
  const Category *category = &generator->grammar->categories.items[hole->category];
  uint32_t position = hole->parent_head >= HEAD_FIRST_DECLARED ? hole->position : 0;
  const Heads *seen = &generator->grammar->heads[hole->parent_head].seen_at[position];
  if (hole->fuel <= 1 && category->leaves.count > 0)
    return DICE_PICK(&generator->dice, category->leaves);
  if (hole->fuel <= 1 && category->smallest) return category->smallest;
  if (seen->count > 0 && dice_chance(&generator->dice, 50)) {
    uint32_t head = DICE_PICK(&generator->dice, *seen);
    if (head == HEAD_BOUND || generator->grammar->heads[head].weight > 0) return head;
  }
  return category->constructors.count > 0 ? DICE_PICK(&generator->dice, category->constructors)
                                          : HEAD_BOUND;
}

static bool fill_data(Generator *generator, Hole *hole) {
  const Category *category = &generator->grammar->categories.items[hole->category];
  Dice *dice = &generator->dice;
  bool must_wrap = hole->is_root && generator->request.focus;
  if (!must_wrap && dice_chance(dice, hole->fuel <= 1 ? 50 : 10) && emit_variable(generator, hole))
    return true;
  if (!hole->is_root && dice_chance(dice, 20)) {
    const Node *borrowed = pick_nearby(generator, hole->category, 6 + 3 * hole->fuel);
    if (borrowed) {
      tree_add(generator->out, borrowed);
      return true;
    }
  }
  if (hole->fuel > 2 && category->templates.count > 0 && dice_chance(dice, must_wrap ? 60 : 35)) {
    hole->template = DICE_PICK(dice, category->templates);
    return follow_pattern(generator, hole);
  }
  uint32_t head = pick_head(generator, hole);
  if (head == HEAD_BOUND && emit_variable(generator, hole)) return true;
  if (head == HEAD_BOUND) head = category->smallest;
  if (head) open_constructor(generator, hole, head, NULL);
  return head;
}

static uint32_t pick_length(Generator *generator, uint32_t fuel) {
  static const uint32_t lengths[] = {0, 1, 1, 1, 0, 1, 2, 2, 2, 3};
  return lengths[dice_below(&generator->dice, fuel == 0 ? 2 : fuel < 3 ? 5 : COUNT_OF(lengths))];
}

static bool fill(Generator *generator, Hole *hole) {
  const Grammar *grammar = generator->grammar;
  const Category *category = &grammar->categories.items[hole->category];
  if (hole->is_root && generator->request.head) {
    open_constructor(generator, hole, generator->request.head, NULL);
    return true;
  }
  bool is_shaped = hole->template.pattern && hole->template.pattern->kind == EXPR_NODE;
  if ((!is_shaped && place_focus(generator, hole)) || follow_pattern(generator, hole)) return true;
  switch (category->kind) {
  case SORT_DATA: return fill_data(generator, hole);
  case SORT_VARIABLE:
    if (hole->parent_head < HEAD_FIRST_DECLARED ||
        !grammar->rules->declared[hole->parent_head - HEAD_FIRST_DECLARED].judgment)
      return emit_variable(generator, hole);
    emit_declared_variable(generator, hole);
    return true;
  case SORT_BIND: open_binder(generator, *hole); return true;
  case SORT_LIST:
  case SORT_MAP:
    open_node(generator, hole,
              category->is_entry
                  ? (Node){.head = HEAD_ENTRY, .count = 2}
                  : (Node){.head = category->kind == SORT_MAP ? HEAD_EMPTY : HEAD_NIL,
                           .count = pick_length(generator, hole->fuel)},
              NULL);
    return true;
  default: emit_atom(generator, hole); return true;
  }
}

static Hole root_hole(Generator *generator) {
  const Request *request = &generator->request;
  const Node *nodes = request->program->items, *parent = nodes + request->site->parent;
  generator->scope.count = 0;
  for (const Node *node = parent; node != nodes; node = nodes + node->parent)
    if (node->head == HEAD_BIND)
      VECTOR_PUSH(generator->scope, ((struct InScope){node->binder, 0, node->variable}));
  size_t count = generator->first_new_variable = generator->scope.count;
  for (size_t i = 0; i < count / 2; i++) {
    struct InScope inner = generator->scope.items[i];
    generator->scope.items[i] = generator->scope.items[count - 1 - i];
    generator->scope.items[count - 1 - i] = inner;
  }
  for (size_t i = 0; i < count; i++) generator->scope.items[i].outer = (uint32_t)i;
  Hole hole = {.category = request->category,
               .fuel = request->fuel,
               .scope = (uint32_t)count,
               .is_root = true};
  if (request->site->category == request->category && parent->head >= HEAD_FIRST_DECLARED) {
    hole.parent_head = parent->head;
    while (tree_child(parent, hole.position) != request->site) hole.position++;
  }
  return hole;
}

bool generate_subtree(Generator *generator, const Request *request, Tree *out) {
  size_t start = out->count;
  generator->request = *request;
  generator->out = out;
  generator->focus_count = generator->part_count = 0;
  generator->holes.count = 0;
  VECTOR_PUSH(generator->holes, root_hole(generator));
  bool filled = true;
  for (int count = 0; filled && generator->holes.count > 0; count++) {
    Hole hole = VECTOR_POP(generator->holes);
    filled = count < MAX_GENERATED && fill(generator, &hole);
  }
  if (filled && (!request->focus || generator->focus_count > 0) &&
      ((!request->part && !request->companion) || generator->part_count > 0))
    return true;
  out->count = start;
  return false;
}

void generate_free(Generator *generator) {
  free(generator->holes.items);
  free(generator->scope.items);
}
