// Adding to a draft. Each verb refuses at once whatever can be seen to be wrong, so that the caller's
// line is the one to blame; only unbound variables wait until the rule is built.
#include "grammar/building.h"
#include "grammar/operators.h"

static const char *const role_names[] = {"context", "deleted", "added", "forbidden"};

static bool is_start(const bl_draft *draft) { return !draft->head.name; }

static void need_rule(const bl_draft *draft, const char *what) {
  if (is_start(draft)) bl_draft_refuse(draft, "only a rule can have %s", what);
}

static void note_role(bl_draft *draft, uint32_t role) {
  if (role == BL_READ) return;
  need_rule(draft, "deleted, added or forbidden elements");
  if (role == BL_FORBID) return;
  if (draft->head.cut) bl_draft_refuse(draft, "a cut is a condition, so it cannot change anything");
  draft->head.changes = true;
}

static uint32_t parent_of(const bl_draft *draft, uint32_t level) {
  return draft->levels.items[level - 1].parent;
}

static uint32_t deeper(const bl_draft *draft, uint32_t first, uint32_t second) {
  uint32_t inner = first > second ? first : second, outer = first > second ? second : first, at = inner;
  while (outer && at > outer) at = parent_of(draft, at);
  if (outer && at != outer)
    bl_draft_refuse(draft, "it connects elements of two quantifiers, neither of which is inside the other");
  return inner;
}

bl_site bl_draft_level(bl_site parent, bl_quantifier quantifier) {
  bl_draft *draft = parent.draft;
  need_rule(draft, "quantifiers");
  uint32_t depth = 1;
  for (uint32_t at = parent.level; at; at = parent_of(draft, at)) depth++;
  if (depth > BL_MAX_LEVEL_DEPTH)
    bl_draft_refuse(draft, "it passes the limit of %d nested quantifiers", BL_MAX_LEVEL_DEPTH);
  BL_PUSH(draft->grammar->pool, draft->levels, (bl_level){parent.level, quantifier});
  return (bl_site){draft, (uint32_t)draft->levels.count};
}

static uint32_t add_node(bl_draft *draft, bl_rule_node node) {
  if (is_start(draft)) return bl_start_node(draft->grammar, (bl_node){node.type, node.sort, node.value});
  if (draft->nodes.count >= BL_MAX_RULE_NODES)
    bl_draft_refuse(draft, "it passes the limit of %d nodes", BL_MAX_RULE_NODES);
  node.nac = BL_NONE;
  BL_PUSH(draft->grammar->pool, draft->nodes, node);
  return (uint32_t)draft->nodes.count - 1;
}

uint32_t bl_draft_node(bl_site site, bl_role role, bl_sym type) {
  note_role(site.draft, role);
  bl_type_check_node(site.draft, type, role == BL_ADD || is_start(site.draft));
  return add_node(site.draft, (bl_rule_node){.type = type, .level = site.level, .role = role});
}

uint32_t bl_draft_constant(bl_draft *draft, bl_sort sort, int32_t value) {
  return add_node(draft, (bl_rule_node){.value = value, .sort = sort, .constant = true});
}

uint32_t bl_draft_variable(bl_site site, bl_role role, bl_sort sort) {
  bl_draft *draft = site.draft;
  bl_grammar *grammar = draft->grammar;
  need_rule(draft, "variables");
  if (role != BL_READ && role != BL_FORBID) bl_draft_refuse(draft, "a value cannot be %s", role_names[role]);
  uint32_t node = add_node(draft, (bl_rule_node){.level = site.level, .sort = sort, .role = role});
  bl_origin origin = {node, bl_grammar_symbol(grammar, grammar->building->file), grammar->building->line};
  BL_PUSH(grammar->pool, draft->origins, origin);
  return node;
}

static bl_rule_node node_of(const bl_draft *draft, uint32_t node) {
  if (node >= bl_draft_node_count(draft)) bl_draft_refuse(draft, "it has no such node");
  return bl_draft_node_at(draft, node);
}

// A negative condition lies on one level.
static void check_forbidden_level(const bl_draft *draft, bl_rule_node node, uint32_t level) {
  if (node.role == BL_FORBID && node.level != level)
    bl_draft_refuse(draft, "a forbidden node cannot be used inside a quantifier below its own");
}

static uint8_t edge_role(const bl_draft *draft, const bl_rule_edge *edge, uint8_t from, uint8_t to) {
  bool compares = edge->kind == BL_EDGE_SAME || edge->kind == BL_EDGE_DIFFERENT;
  uint8_t role = edge->role;
  if (role == BL_READ && (from == BL_FORBID || to == BL_FORBID)) role = BL_FORBID;
  if (role == BL_READ && (from == BL_DELETE || to == BL_DELETE) && !compares) role = BL_DELETE;
  const uint8_t ends[] = {from, to};
  for (size_t at = 0; at < 2; at++) {
    if (ends[at] == BL_READ || ends[at] == role) continue;
    if (ends[at] == BL_DELETE && role != BL_ADD) continue;
    if (compares) bl_draft_refuse(draft, "an added node cannot be compared");
    const char *what = edge->kind == BL_EDGE_MERGE ? "merge" : edge->kind == BL_EDGE_FLAG ? "flag" : "edge";
    bl_draft_refuse(draft, "the %s %s '%s' cannot touch a node that is %s", role_names[edge->role], what,
                    bl_symbols_text(draft->grammar->symbols, edge->label), role_names[ends[at]]);
  }
  return role;
}

// Matchers compare values by operations only.
static void compare_values(bl_site site, bl_rule_edge edge) {
  bl_draft_call call = {.name = edge.kind == BL_EDGE_SAME ? "eq" : "neq",
                        .operands = {edge.from, edge.to},
                        .count = 2,
                        .result = bl_draft_constant(site.draft, BL_SORT_BOOL, true),
                        .forbidden = edge.role == BL_FORBID};
  bl_draft_compute(site, call);
}

static void check_ends(bl_draft *draft, const bl_rule_edge *edge, bl_rule_node from, bl_rule_node to) {
  const bl_grammar *grammar = draft->grammar;
  if (edge->kind == BL_EDGE_PLAIN || edge->kind == BL_EDGE_FLAG) {
    const char *label = bl_symbols_text(grammar->symbols, edge->label);
    if (!*label) bl_draft_refuse(draft, "an edge or a flag needs a label");
    if (from.sort) bl_draft_refuse(draft, "'%s' starts at a value, which has no edges or flags", label);
    bl_type_check_edge(draft, edge, from, to);
    return;
  }
  need_rule(draft, "comparisons and merges");
  bool merge = edge->kind == BL_EDGE_MERGE;
  if (from.sort || to.sort)
    bl_draft_refuse(draft, "%s",
                    merge ? "a value cannot be merged" : "a node cannot be compared with a value");
  if (edge->kind != BL_EDGE_DIFFERENT) bl_type_check_union(draft, from.type, to.type, merge);
}

void bl_draft_edge(bl_site site, bl_rule_edge edge) {
  bl_draft *draft = site.draft;
  bl_rule_node from = node_of(draft, edge.from), to = node_of(draft, edge.to);
  if (from.sort && to.sort && (edge.kind == BL_EDGE_SAME || edge.kind == BL_EDGE_DIFFERENT)) {
    compare_values(site, edge);
    return;
  }
  check_ends(draft, &edge, from, to);
  edge.role = edge_role(draft, &edge, from.role, to.role);
  note_role(draft, edge.role);
  if (is_start(draft)) {
    bl_start_edge(draft->grammar, (bl_edge){edge.from, edge.to, edge.label, edge.kind});
    return;
  }
  edge.level = deeper(draft, deeper(draft, from.level, to.level), site.level);
  edge.nac = BL_NONE;
  check_forbidden_level(draft, from, edge.level);
  check_forbidden_level(draft, to, edge.level);
  BL_PUSH(draft->grammar->pool, draft->edges, edge);
}

static uint32_t find_operator(const bl_draft *draft, const bl_draft_call *call) {
  uint8_t sorts[3] = {0};
  const char *names[3] = {"", "", ""};
  for (uint32_t at = 0; at < call->count; at++) {
    sorts[at] = node_of(draft, call->operands[at]).sort;
    names[at] = bl_sort_name(sorts[at]);
  }
  uint32_t op = bl_operator_find(call->name, sorts, call->count);
  if (op == BL_NONE)
    bl_draft_refuse(draft, "there is no operator %s(%s%s%s%s%s)", call->name, names[0],
                    call->count > 1 ? ", " : "", names[1], call->count > 2 ? ", " : "", names[2]);
  return op;
}

uint32_t bl_draft_compute(bl_site site, bl_draft_call call) {
  bl_draft *draft = site.draft;
  need_rule(draft, "operations");
  bl_operation made = {find_operator(draft, &call),
                       {BL_NONE, BL_NONE, BL_NONE},
                       call.result,
                       site.level,
                       call.forbidden ? 0 : BL_NONE};
  for (uint32_t at = 0; at < call.count; at++) {
    made.operands[at] = call.operands[at];
    made.level = deeper(draft, made.level, node_of(draft, call.operands[at]).level);
  }
  bl_sort sort = bl_operators[made.op].result;
  if (made.result == BL_NONE)
    made.result = add_node(draft, (bl_rule_node){.level = made.level, .sort = sort});
  bl_rule_node result = node_of(draft, made.result);
  if (result.sort != sort)
    bl_draft_refuse(draft, "'%s' gives %s, not %s", call.name, bl_sort_name(sort), bl_sort_name(result.sort));
  made.level = deeper(draft, made.level, result.level);
  BL_PUSH(draft->grammar->pool, draft->operations, made);
  return made.result;
}

void bl_draft_join(bl_draft *draft, uint32_t first, uint32_t second) {
  bl_rule_node a = node_of(draft, first), b = node_of(draft, second);
  if (a.role != BL_FORBID || b.role != BL_FORBID || a.level != b.level)
    bl_draft_refuse(draft, "only forbidden nodes of one level can be joined");
  BL_PUSH(draft->grammar->pool, draft->joined, first);
  BL_PUSH(draft->grammar->pool, draft->joined, second);
}
