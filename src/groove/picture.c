// Pictures of type graphs and host graphs.
#include "groove/picture.h"

#include "grammar/operators.h"

uint32_t bl_picture_box(bl_picture *picture) {
  BL_PUSH(picture->pool, picture->boxes, (bl_box){0});
  return (uint32_t)picture->boxes.count - 1;
}

void bl_picture_edge(bl_picture *picture, uint32_t from, uint32_t to, const char *label) {
  if (from == to)
    BL_PUSH(picture->pool, picture->boxes.items[from].lines, label);
  else
    BL_PUSH(picture->pool, picture->arrows, (bl_arrow){.from = from, .to = to, .label = label});
}

uint32_t bl_picture_constant(bl_picture *picture, uint32_t sort, int32_t value) {
  const char *label = value ? "bool:true" : "bool:false";
  if (sort == BL_SORT_INT) label = bl_format(picture->pool, "int:%d", value);
  if (sort == BL_SORT_STRING)
    label = bl_format(picture->pool, "string:\"%s\"", bl_spelling_string(picture->spelling, (bl_sym)value));
  uint32_t box = bl_picture_box(picture);
  picture->boxes.items[box].constant = true;
  bl_picture_edge(picture, box, box, label);
  return box;
}

static const char *prefixed(const bl_picture *picture, const char *prefix, bl_sym name) {
  return bl_format(picture->pool, "%s:%s", prefix, bl_spelling_label(picture->spelling, name));
}

// Groove refuses a declaration that another one covers.
static bool is_covered(const bl_grammar *grammar, const bl_type *type, const bl_member *member) {
  BL_EACH (above, grammar->types) {
    if (!bl_grammar_is_a(grammar, type->name, above->name)) continue;
    BL_EACH (other, above->members) {
      if (other != member && other->label == member->label && other->kind == member->kind &&
          other->sort == member->sort && bl_grammar_is_a(grammar, member->target, other->target))
        return true;
    }
  }
  return false;
}

static void draw_member(bl_picture *picture, uint32_t box, const bl_member *member, const uint32_t *box_of) {
  if (member->target)
    bl_picture_edge(picture, box, box_of[member->target],
                    bl_spelling_label(picture->spelling, member->label));
  else
    bl_picture_edge(picture, box, box,
                    prefixed(picture, member->sort ? bl_sort_name(member->sort) : "flag", member->label));
}

void bl_picture_types(bl_picture *picture, const bl_grammar *grammar) {
  uint32_t *box_of = BL_NEW(picture->pool, uint32_t, bl_symbols_count(grammar->symbols));
  BL_EACH (type, grammar->types) box_of[type->name] = bl_picture_box(picture);
  BL_EACH (type, grammar->types) {
    uint32_t box = box_of[type->name];
    bl_picture_edge(picture, box, box, prefixed(picture, "type", type->name));
    if (type->abstract) bl_picture_edge(picture, box, box, "abs:");
    BL_EACH (supertype, type->supertypes) bl_picture_edge(picture, box, box_of[*supertype], "sub:");
    BL_EACH (member, type->members) {
      if (!is_covered(grammar, type, member)) draw_member(picture, box, member, box_of);
    }
  }
}

void bl_picture_graph(bl_picture *picture, const bl_graph *graph) {
  uint32_t *box_of = BL_NEW(picture->pool, uint32_t, graph->nodes.count);
  BL_EACH (node, graph->nodes) {
    if (node->sort) continue;
    uint32_t box = box_of[node - graph->nodes.items] = bl_picture_box(picture);
    if (node->type) bl_picture_edge(picture, box, box, prefixed(picture, "type", node->type));
  }
  BL_EACH (edge, graph->edges) {
    const bl_node *target = &graph->nodes.items[edge->to];
    uint32_t to = target->sort ? bl_picture_constant(picture, target->sort, target->value) : box_of[edge->to];
    const char *label = edge->kind == BL_EDGE_FLAG ? prefixed(picture, "flag", edge->label)
                                                   : bl_spelling_label(picture->spelling, edge->label);
    bl_picture_edge(picture, box_of[edge->from], to, label);
  }
}
