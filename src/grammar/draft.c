// The life of a draft: opening it under a unique name, and closing it.
#include "grammar/building.h"
#include "grammar/names.h"

#include <stdio.h>

static bool is_free(bl_grammar *grammar, bl_sym name) {
  const bl_meaning *meaning = bl_meaning_of(grammar, name);
  return !meaning->taken && !meaning->reserved;
}

// Each stem remembers the numbers that were tried, so many namesakes take linear time.
static bl_sym unique_name(bl_grammar *grammar, const char *text, size_t length) {
  char name[BL_NAME_SIZE];
  length = bl_name_legalise(text, length, name);
  bl_sym stem = bl_symbols_intern(grammar->symbols, name, length), found = stem;
  while (!is_free(grammar, found)) {
    uint32_t number = ++bl_meaning_of(grammar, stem)->namesakes + 1;
    int added = snprintf(name + length, sizeof name - length, "_%u", number);
    found = bl_symbols_intern(grammar->symbols, name, length + (size_t)added);
  }
  return found;
}

static bl_sym choose_name(bl_grammar *grammar, const bl_rule_options *options) {
  if (!options->exact) return unique_name(grammar, options->name, options->name_length);
  bl_sym name = bl_symbols_intern(grammar->symbols, options->name, options->name_length);
  if (bl_meaning_of(grammar, name)->taken)
    bl_grammar_refuse(grammar, "there is a rule '%s' already", bl_symbols_text(grammar->symbols, name));
  return name;
}

static bl_draft *empty_draft(bl_grammar *grammar) {
  bl_draft *draft = grammar->building->spare;
  if (!draft) return BL_NEW(grammar->pool, bl_draft, 1);
  grammar->building->spare = draft->next;
  draft->nodes.count = draft->edges.count = draft->operations.count = draft->levels.count = 0;
  draft->origins.count = draft->elements.count = draft->joined.count = 0;
  return draft;
}

bool bl_grammar_is_full(const bl_grammar *grammar) {
  return grammar->rules.count + grammar->building->open_count >= BL_MAX_RULES;
}

static void check_options(bl_grammar *grammar, const char *name, const bl_rule_options *options) {
  if (options->priority < 0) bl_grammar_refuse(grammar, "rule '%s': a priority cannot be negative", name);
  if (options->cut && (options->priority || options->transformer))
    bl_grammar_refuse(grammar, "rule '%s': a cut is a condition, so it has no priority and is no transformer",
                      name);
}

bl_draft *bl_draft_open(bl_grammar *grammar, const bl_rule_options *options) {
  if (bl_grammar_is_full(grammar))
    bl_grammar_refuse(grammar, "the grammar passes the limit of %d rules", BL_MAX_RULES);
  bl_sym name = choose_name(grammar, options);
  check_options(grammar, bl_symbols_text(grammar->symbols, name), options);
  struct bl_building *building = grammar->building;
  bl_draft *draft = empty_draft(grammar);
  draft->grammar = grammar;
  draft->serial = ++building->serial;
  draft->transformer = options->transformer;
  draft->head = (bl_rule){.name = name,
                          .label = options->label ? options->label : name,
                          .priority = options->priority,
                          .injective = options->injective || grammar->injective,
                          .cut = options->cut};
  bl_meaning_of(grammar, name)->taken = true;
  draft->previous = building->newest;
  draft->next = NULL;
  *(building->newest ? &building->newest->next : &building->oldest) = draft;
  building->newest = draft;
  building->open_count++;
  return draft;
}

void bl_draft_close(bl_draft *draft) {
  struct bl_building *building = draft->grammar->building;
  *(draft->previous ? &draft->previous->next : &building->oldest) = draft->next;
  *(draft->next ? &draft->next->previous : &building->newest) = draft->previous;
  building->open_count--;
  draft->serial = 0;
  draft->next = building->spare;
  building->spare = draft;
}

void bl_draft_discard(bl_draft *draft) {
  if (!draft->serial || !draft->head.name) return;
  draft->grammar->building->meanings.items[draft->head.name].taken = false;
  bl_draft_close(draft);
}

void bl_draft_element(bl_draft *draft, bl_sym id) { BL_PUSH(draft->grammar->pool, draft->elements, id); }

bl_draft *bl_draft_start(bl_grammar *grammar) { return &grammar->building->start; }

bl_draft *bl_draft_oldest(const bl_grammar *grammar) { return grammar->building->oldest; }

uint32_t bl_draft_serial(const bl_draft *draft) { return draft->serial; }

bl_sym bl_draft_name(const bl_draft *draft) { return draft->head.name; }

uint32_t bl_draft_node_count(const bl_draft *draft) {
  return (uint32_t)(draft->head.name ? draft->nodes.count : draft->grammar->start.nodes.count);
}

bl_rule_node bl_draft_node_at(const bl_draft *draft, uint32_t node) {
  if (draft->head.name) return draft->nodes.items[node];
  bl_node found = draft->grammar->start.nodes.items[node];
  return (bl_rule_node){.type = found.type, .value = found.value, .sort = found.sort, .constant = found.sort};
}
