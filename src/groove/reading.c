// What reading a type graph, a start graph and a rule have in common.
#include "groove/reading.h"

#include <string.h>

void bl_reading_visit(const bl_reading *reading, const bl_gxl *graph, const bl_gxl_edge *edge) {
  bl_grammar_place(reading->grammar, graph->file, edge->line);
}

void bl_reading_unsupported(const bl_reading *reading, const bl_gxl_edge *edge, const char *feature) {
  bl_grammar_refuse(reading->grammar, "%s are not supported: '%s'", feature, edge->text);
}

void bl_reading_misplaced(const bl_reading *reading, const bl_gxl_edge *edge) {
  bl_grammar_refuse(reading->grammar, "the label '%s' has no meaning here", edge->text);
}

void bl_reading_prepare(const bl_reading *reading, bl_gxl *graph, bool is_rule) {
  int *lines = graph->node_lines.items;
  BL_EACH (edge, graph->edges) {
    edge->label = bl_label_parse(reading->pool, edge->text, is_rule);
    if (edge->label.kind == BL_LABEL_REMARK && edge->from == edge->to && !*edge->label.text)
      lines[edge->from] = 0;
  }
  size_t kept = 0;
  BL_EACH (edge, graph->edges) {
    if (!lines[edge->from] || !lines[edge->to] || edge->label.kind == BL_LABEL_REMARK || edge->implied)
      continue;
    if (!*edge->text && edge->from == edge->to) continue;
    bl_reading_visit(reading, graph, edge);
    if (edge->label.unsupported) bl_reading_unsupported(reading, edge, edge->label.unsupported);
    if (!is_rule && (edge->label.role != BL_LABEL_NO_ROLE || edge->label.level))
      bl_reading_misplaced(reading, edge);
    graph->edges.items[kept++] = *edge;
  }
  graph->edges.count = kept;
}

bl_node bl_reading_constant(const bl_reading *reading, const bl_gxl_edge *edge) {
  bl_node constant;
  const char *rest = bl_label_constant(reading->pool, reading->grammar->symbols, edge->label.text, &constant);
  if (!rest || rest[strspn(rest, " ")] || constant.sort != edge->label.sort)
    bl_grammar_refuse(reading->grammar, "'%s' is not a constant of its sort", edge->text);
  return constant;
}

bl_sym bl_read_atom(const bl_reading *reading, const bl_gxl_edge *edge) {
  const char *text = edge->label.text;
  size_t length = strlen(text);
  bl_symbols *symbols = reading->grammar->symbols;
  if (edge->label.kind == BL_LABEL_LITERAL) return bl_symbols_intern(symbols, text, length);
  if (length > 2 && *text == '\'' && strcspn(text + 1, "'\\") == length - 2 && text[length - 1] == '\'')
    return bl_symbols_intern(symbols, text + 1, length - 2);
  if (*text == '?') bl_reading_unsupported(reading, edge, "wildcards");
  if (*text == '#') bl_reading_unsupported(reading, edge, "sharp types");
  for (const char *at = text; *at; at++)
    if (!bl_label_is_name_byte(*at) && (*at != '-' || at == text))
      bl_reading_unsupported(reading, edge, "regular expressions");
  if (edge->label.kind == BL_LABEL_TYPE && reading->types_are_flags) text -= strlen("type:");
  return bl_grammar_symbol(reading->grammar, text);
}
