// Reading a host graph as the start graph.
#include "grammar/operators.h"
#include "groove/reading.h"

#include <string.h>

static bool describes_node(const bl_reading *reading, const bl_gxl_edge *edge) {
  bl_label_kind kind = edge->label.kind;
  return edge->from == edge->to &&
         (kind == BL_LABEL_SORT || (kind == BL_LABEL_TYPE && !reading->types_are_flags));
}

static void describe_node(const bl_reading *reading, const bl_gxl_edge *edge, bl_node *node) {
  bl_node found = {0};
  if (edge->label.kind == BL_LABEL_SORT)
    found = bl_reading_constant(reading, edge);
  else
    found.type = bl_grammar_symbol(reading->grammar, edge->label.text);
  if ((node->type || node->sort) && memcmp(node, &found, sizeof found) != 0)
    bl_grammar_refuse(reading->grammar, "a node has a second type or value, '%s'", edge->text);
  *node = found;
}

// Reads `name = constant`, where the constant may have its sort before it.
static void read_assignment(const bl_reading *reading, const bl_gxl_edge *source, bl_rule_edge *edge) {
  bl_grammar *grammar = reading->grammar;
  const char *name = source->label.text + strspn(source->label.text, " "), *end = name;
  while (bl_label_is_name_byte(*end)) end++;
  const char *rest = end + strspn(end, " ");
  bl_node constant;
  if (end == name || *rest != '=') bl_reading_misplaced(reading, source);
  rest += 1 + strspn(rest + 1, " ");
  size_t word = strcspn(rest, ":");
  bl_sort sort = rest[word] ? bl_sort_named(rest, word) : BL_SORT_NONE;
  rest = bl_label_constant(reading->pool, grammar->symbols, sort ? rest + word + 1 : rest, &constant);
  if (!rest || rest[strspn(rest, " ")] || (sort && sort != constant.sort))
    bl_reading_unsupported(reading, source, "reals, and values other than 32-bit constants,");
  edge->label = bl_symbols_intern(grammar->symbols, name, (size_t)(end - name));
  edge->to = bl_draft_constant(bl_draft_start(grammar), constant.sort, constant.value);
}

static void read_edge(const bl_reading *reading, const bl_gxl_edge *source, const uint32_t *made) {
  bl_label_kind kind = source->label.kind;
  bool loop = source->from == source->to, is_type = kind == BL_LABEL_TYPE;
  if (loop && (kind == BL_LABEL_ID || kind == BL_LABEL_DISPLAY)) return;
  bl_rule_edge edge = {.from = made[source->from], .to = made[source->to]};
  edge.label = bl_grammar_symbol(reading->grammar, is_type ? source->text : source->label.text);
  if (loop && kind == BL_LABEL_LET)
    read_assignment(reading, source, &edge);
  else if (loop && (kind == BL_LABEL_FLAG || is_type))
    edge.kind = BL_EDGE_FLAG;
  else if (kind != BL_LABEL_TEXT && kind != BL_LABEL_LITERAL)
    bl_reading_misplaced(reading, source);
  bl_draft_edge((bl_site){bl_draft_start(reading->grammar), 0}, edge);
}

void bl_read_start(const bl_reading *reading, const bl_gxl *graph) {
  bl_site site = {bl_draft_start(reading->grammar), 0};
  bl_node *nodes = BL_NEW(reading->pool, bl_node, graph->node_lines.count);
  uint32_t *made = BL_NEW(reading->pool, uint32_t, graph->node_lines.count);
  BL_EACH (edge, graph->edges) {
    bl_reading_visit(reading, graph, edge);
    if (edge->label.abstract) bl_reading_misplaced(reading, edge);
    if (describes_node(reading, edge)) describe_node(reading, edge, &nodes[edge->from]);
  }
  for (size_t at = 0; at < graph->node_lines.count; at++) {
    if (!graph->node_lines.items[at]) continue;
    bl_grammar_place(reading->grammar, graph->file, graph->node_lines.items[at]);
    made[at] = nodes[at].sort ? bl_draft_constant(site.draft, nodes[at].sort, nodes[at].value)
                              : bl_draft_node(site, BL_READ, nodes[at].type);
  }
  BL_EACH (edge, graph->edges) {
    bl_reading_visit(reading, graph, edge);
    if (!describes_node(reading, edge)) read_edge(reading, edge, made);
  }
}
