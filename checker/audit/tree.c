// Converts between terms and trees, and splices trees.
#include "checker/audit/tree.h"

#include "checker/audit/dice.h"
#include "checker/terms/map.h"

#include <string.h>

typedef struct {
  Term term, value; // For an entry, `term` is the key.
  CategoryId category;
  uint32_t depth;
} Unread;

// Scratch space, kept because a program is converted every few microseconds.
static VECTOR(Unread) unread;
static VECTOR(CategoryId) variable_at_level;
static Terms parts;
static VECTOR(const Node *) binders;
static VECTOR(struct Open {
  const Node *node;
  size_t first_part;
}) opened;

// Fills in `parts` with the term's children.
static Node read_node(const Grammar *grammar, Unread item) {
  const Category *category = &grammar->categories.items[item.category];
  Term term = item.term;
  Node node = {.head = item.value ? HEAD_ENTRY : term_head(term), .category = item.category};
  if (item.category == CATEGORY_STATEMENT) node.head = statement_head(term);
  parts.count = 0;
  if (item.value) {
    VECTOR_PUSH(parts, term);
    VECTOR_PUSH(parts, item.value);
  } else if (node.head == HEAD_INT) {
    node.value = term_int_value(term);
  } else if (node.head == HEAD_STRING) {
    node.value = term_string_value(term);
  } else if (node.head == HEAD_VARIABLE) {
    node.value = term_variable_number(term);
    node.name = term_variable_name(term);
    node.variable = item.category;
  } else if (node.head == HEAD_BOUND) {
    node.value = term_bound_index(term);
    node.binder = item.depth - 1 - term_bound_index(term);
    node.variable = variable_at_level.items[node.binder];
  } else if (node.head == HEAD_BIND) {
    node.binder = item.depth;
    node.name = term_bind_name(term);
    node.variable = category->key;
    variable_at_level.count = item.depth;
    VECTOR_PUSH(variable_at_level, category->key);
    VECTOR_PUSH(parts, term_child(term, 0));
  } else if (node.head == HEAD_NIL || node.head == HEAD_CONS) {
    node.head = HEAD_NIL;
    for (; term_head(term) == HEAD_CONS; term = term_child(term, 1))
      VECTOR_PUSH(parts, term_child(term, 0));
  } else if (node.head == HEAD_EMPTY || node.head == HEAD_ENTRY) {
    node.head = HEAD_EMPTY;
    map_entries(term, &parts);
  } else {
    for (uint32_t i = 0; i < term_arity(term); i++) VECTOR_PUSH(parts, term_child(term, i));
  }
  node.count = (uint32_t)(node.head == HEAD_EMPTY ? parts.count / 2 : parts.count);
  return node;
}

bool tree_add_term(Tree *tree, const Grammar *grammar, Term term, CategoryId category) {
  unread.count = 0;
  VECTOR_PUSH(unread, ((Unread){.term = term, .category = category}));
  while (unread.count > 0) {
    if (tree->count >= TREE_MAX_NODES) return false;
    Unread item = VECTOR_POP(unread);
    Node node = read_node(grammar, item);
    VECTOR_PUSH(*tree, node);
    for (size_t i = node.count; i-- > 0;) {
      bool is_map = node.head == HEAD_EMPTY;
      VECTOR_PUSH(unread,
                  ((Unread){parts.items[is_map ? 2 * i : i], is_map ? parts.items[2 * i + 1] : 0,
                            grammar_child(grammar, node.head, node.category, (uint32_t)i),
                            item.depth + (node.head == HEAD_BIND)}));
    }
  }
  return true;
}

bool tree_from_program(Tree *tree, const Grammar *grammar, Term program) {
  tree->count = 0;
  if (!tree_add_term(tree, grammar, program, CATEGORY_PROGRAM)) return false;
  tree_measure(tree);
  return true;
}

static void add_nodes(Tree *tree, const Node *first, const Node *end) {
  size_t count = (size_t)(end - first);
  VECTOR_RESERVE(*tree, count);
  memcpy(tree->items + tree->count, first, count * sizeof *first);
  tree->count += count;
}

void tree_add(Tree *tree, const Node *root) { add_nodes(tree, root, root + root->size); }

void tree_add_replacing(Tree *tree, const Node *root, const Node *old, const Tree *replacement,
                        bool everywhere) {
  const Node *copied = root, *end = root + root->size;
  for (const Node *node = everywhere ? root : old; node < (everywhere ? end : old + 1);) {
    if (node->hash != old->hash || node->category != old->category || node->size != old->size) {
      node++;
      continue;
    }
    add_nodes(tree, copied, node);
    add_nodes(tree, replacement->items, replacement->items + replacement->count);
    copied = node += node->size;
  }
  add_nodes(tree, copied, end);
}

void tree_add_without(Tree *tree, const Node *collection, const Node *child) {
  size_t at = tree->count;
  add_nodes(tree, collection, child);
  add_nodes(tree, child + child->size, collection + collection->size);
  tree->items[at].count--;
}

static uint64_t own_hash(const Node *node) {
  uint64_t value =
      node->head == HEAD_STRING ? symbol_hash((Symbol)node->value) : (uint64_t)node->value;
  return value * 0x100000001b3 + ((uint64_t)node->head << 20) + node->count;
}

void tree_measure(Tree *tree) {
  for (uint32_t at = (uint32_t)tree->count; at-- > 0;) {
    Node *node = &tree->items[at];
    uint64_t hash = dice_mix(0, own_hash(node));
    node->size = 1;
    node->parent = 0;
    for (uint32_t i = 0; i < node->count; i++) {
      Node *child = node + node->size;
      child->parent = at;
      hash = dice_mix(hash, child->hash);
      node->size += child->size;
    }
    node->hash = (uint32_t)hash;
  }
}

Tree tree_copy(const Tree *tree) {
  Tree copy = {memory_resize(NULL, tree->count, sizeof(Node)), tree->count, tree->count};
  memcpy(copy.items, tree->items, tree->count * sizeof(Node));
  return copy;
}

uint64_t tree_fingerprint(const Tree *tree) {
  uint64_t hash = 0;
  for (size_t i = 0; i < tree->count; i++) hash = dice_mix(hash, own_hash(&tree->items[i]));
  return hash | 1;
}

static Term build_bound(const Grammar *grammar, const Node *node, uint32_t salt) {
  uint32_t fitting = 0;
  for (size_t i = binders.count; i-- > 0;) {
    if (!grammar_variable_fits(grammar, binders.items[i]->variable, node->category)) continue;
    if (binders.items[i]->binder == node->binder)
      return term_bound((uint32_t)(binders.count - 1 - i));
    fitting++;
  }
  if (fitting == 0 || salt == TREE_NO_REPAIR) return 0;
  uint64_t choice = dice_mix(salt, node->binder) % fitting;
  for (size_t i = binders.count;; i--)
    if (grammar_variable_fits(grammar, binders.items[i - 1]->variable, node->category) &&
        choice-- == 0)
      return term_bound((uint32_t)(binders.count - i));
}

static Term build_map(const Term *entries, size_t count) {
  Term map = map_empty();
  for (size_t i = 0; i < count; i++) {
    if (!map_is_key(term_child(entries[i], 0))) return 0;
    map = map_put(map, term_child(entries[i], 0), term_child(entries[i], 1));
  }
  return map;
}

static Term build_node(const Grammar *grammar, const Node *node, const Term *children,
                       uint32_t salt) {
  switch (node->head) {
  case HEAD_INT: return term_int(node->value);
  case HEAD_STRING: return term_string((Symbol)node->value);
  case HEAD_VARIABLE: return term_variable((uint32_t)node->value, node->name);
  case HEAD_BOUND: return build_bound(grammar, node, salt);
  case HEAD_BIND: binders.count--; return term_bind(node->name, children[0]);
  case HEAD_NIL: return term_list(children, node->count);
  case HEAD_EMPTY: return build_map(children, node->count);
  case HEAD_ENTRY: // A pair, which build_map() takes apart.
    return term_cons(children[0], children[1]);
  default:
    return (node->category == CATEGORY_STATEMENT ? statement_make
                                                 : term_make)(node->head, node->count, children);
  }
}

Term tree_to_term(const Node *root, const Grammar *grammar, uint32_t salt) {
  parts.count = binders.count = opened.count = 0;
  VECTOR_RESERVE(parts, 1);
  for (const Node *node = root;; node++) {
    if (node->head == HEAD_BIND) VECTOR_PUSH(binders, node);
    VECTOR_PUSH(opened, ((struct Open){node, parts.count}));
    while (parts.count - VECTOR_LAST(opened).first_part == VECTOR_LAST(opened).node->count) {
      struct Open done = VECTOR_POP(opened);
      Term term = build_node(grammar, done.node, parts.items + done.first_part, salt);
      if (!term || opened.count == 0) return term;
      parts.count = done.first_part;
      VECTOR_PUSH(parts, term);
    }
  }
}
