// Turns a draft into a rule: numbers its negative conditions and copies it into the grammar.
#include "grammar/building.h"
#include "grammar/operators.h"

#include <string.h>

// Forbidden nodes are grouped by union-find; `leaders` is indexed by node.
typedef struct {
  bl_draft *draft;
  uint32_t *leaders;
} groups;

static uint32_t leader_of(groups self, uint32_t node) {
  while (self.leaders[node] != node) node = self.leaders[node] = self.leaders[self.leaders[node]];
  return node;
}

// Joins the groups of the forbidden ones among these nodes. Returns the leader, or BL_NONE if none is.
static uint32_t unite(groups self, const uint32_t *nodes, size_t count) {
  uint32_t leader = BL_NONE;
  for (size_t at = 0; at < count; at++) {
    if (nodes[at] == BL_NONE || self.draft->nodes.items[nodes[at]].role != BL_FORBID) continue;
    uint32_t other = leader_of(self, nodes[at]);
    if (leader == BL_NONE) leader = other;
    self.leaders[other] = leader;
  }
  return leader;
}

static uint32_t unite_edge(groups self, const bl_rule_edge *edge) {
  return unite(self, (uint32_t[]){edge->from, edge->to}, 2);
}

static uint32_t unite_operation(groups self, const bl_operation *operation) {
  const uint32_t *operands = operation->operands;
  return unite(self, (uint32_t[]){operands[0], operands[1], operands[2], operation->result}, 4);
}

// What touches no forbidden node is a negative condition of its own.
static uint32_t number_of(bl_draft *draft, uint32_t leader) {
  if (leader == BL_NONE) return draft->head.nac_count++;
  bl_rule_node *node = &draft->nodes.items[leader];
  if (node->nac == BL_NONE) node->nac = draft->head.nac_count++;
  return node->nac;
}

static void number_conditions(bl_draft *draft) {
  bl_ids *scratch = &draft->grammar->building->scratch;
  BL_RESERVE(draft->grammar->pool, *scratch, draft->nodes.count);
  groups self = {draft, scratch->items};
  for (uint32_t node = 0; node < draft->nodes.count; node++) self.leaders[node] = node;
  for (size_t at = 0; at < draft->joined.count; at += 2) unite(self, draft->joined.items + at, 2);
  BL_EACH (edge, draft->edges)
    if (edge->role == BL_FORBID) unite_edge(self, edge);
  BL_EACH (operation, draft->operations) unite_operation(self, operation);
  for (uint32_t node = 0; node < draft->nodes.count; node++)
    if (draft->nodes.items[node].role == BL_FORBID)
      draft->nodes.items[node].nac = number_of(draft, leader_of(self, node));
  BL_EACH (edge, draft->edges)
    if (edge->role == BL_FORBID) edge->nac = number_of(draft, unite_edge(self, edge));
  BL_EACH (operation, draft->operations) {
    if (operation->nac != BL_NONE) operation->nac = number_of(draft, unite_operation(self, operation));
  }
}

static const bl_level *copy_levels(const bl_draft *draft) {
  static const bl_level top = {BL_NONE, BL_EXISTS};
  if (!draft->levels.count) return &top;
  bl_level *levels = BL_NEW(draft->grammar->pool, bl_level, draft->levels.count + 1);
  levels[0] = top;
  memcpy(levels + 1, draft->levels.items, draft->levels.count * sizeof *levels);
  return levels;
}

#define COPY(pool, vec) bl_copy((pool), (vec).items, (vec).count, sizeof *(vec).items)

void bl_draft_build(bl_draft *draft) {
  bl_grammar *grammar = draft->grammar;
  bl_type_check_all(grammar);
  if (!draft->head.name) return;
  bl_draft_bind(draft);
  number_conditions(draft);
  bl_rule rule = draft->head;
  rule.condition = !rule.changes && !rule.priority && !draft->transformer;
  rule.node_count = (uint32_t)draft->nodes.count;
  rule.edge_count = (uint32_t)draft->edges.count;
  rule.operation_count = (uint32_t)draft->operations.count;
  rule.level_count = (uint32_t)draft->levels.count + 1;
  rule.element_count = (uint32_t)draft->elements.count;
  rule.nodes = COPY(grammar->pool, draft->nodes);
  rule.edges = COPY(grammar->pool, draft->edges);
  rule.operations = COPY(grammar->pool, draft->operations);
  rule.elements = COPY(grammar->pool, draft->elements);
  rule.levels = copy_levels(draft);
  BL_PUSH(grammar->pool, grammar->rules, rule);
  bl_meaning_of(grammar, rule.name)->rule = (uint32_t)grammar->rules.count;
  bl_draft_close(draft);
}
