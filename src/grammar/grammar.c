// A grammar's lifetime, and how the builder fails.
#include "grammar/building.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

typedef struct {
  bl_pool *pool;
  bl_grammar *grammar;
} creation;

static bl_status create(void *context) {
  creation *job = context;
  bl_grammar *grammar = BL_NEW(job->pool, bl_grammar, 1);
  grammar->pool = job->pool;
  grammar->symbols = bl_symbols_new(job->pool);
  grammar->building = BL_NEW(job->pool, struct bl_building, 1);
  grammar->building->start_parts = bl_symbols_new(job->pool);
  grammar->building->start = (bl_draft){.grammar = grammar, .serial = ++grammar->building->serial};
  job->grammar = grammar;
  return BL_OK;
}

bl_grammar *bl_grammar_new(void) {
  bl_diag diag;
  creation job = {.pool = bl_pool_new()};
  if (job.pool && bl_protect(create, &job, &diag) != BL_OK) bl_pool_free(job.pool);
  return job.grammar;
}

void bl_grammar_free(bl_grammar *grammar) {
  if (grammar) bl_pool_free(grammar->pool);
}

typedef struct {
  void (*body)(void *context);
  void *context;
} attempt;

static bl_status run_attempt(void *context) {
  const attempt *job = context;
  job->body(job->context);
  return BL_OK;
}

// A refusal unwinds the way a failed allocation does; `refused` tells the two apart.
bl_status bl_grammar_attempt(bl_grammar *grammar, void (*body)(void *context), void *context, bl_diag *diag) {
  struct bl_building *building = grammar->building;
  building->diag = diag;
  building->refused = false;
  bl_grammar_place(grammar, NULL, 0);
  bl_diag unwound;
  bl_status status = bl_protect(run_attempt, &(attempt){body, context}, &unwound);
  if (status == BL_OK) return BL_OK;
  return building->refused ? BL_INVALID : bl_fail(diag, status, "%s", unwound.message);
}

void bl_grammar_place(bl_grammar *grammar, const char *file, int line) {
  grammar->building->file = file;
  grammar->building->line = line;
}

// Twice the size of a diagnostic, so that it is bl_fail which cuts a long text, between characters.
enum { CAUSE_SIZE = 2 * BL_DIAG_TEXT };

void bl_grammar_refuse(bl_grammar *grammar, const char *format, ...) {
  struct bl_building *building = grammar->building;
  char cause[CAUSE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  bl_fail(building->diag, BL_INVALID, "%s", cause);
  bl_diag_place(building->diag, building->file, building->line);
  building->refused = true;
  bl_out_of_memory();
}

void bl_draft_refuse(const bl_draft *draft, const char *format, ...) {
  char cause[CAUSE_SIZE];
  va_list arguments;
  va_start(arguments, format);
  (void)vsnprintf(cause, sizeof cause, format, arguments);
  va_end(arguments);
  bl_grammar *grammar = draft->grammar;
  if (!draft->head.name) bl_grammar_refuse(grammar, "start graph: %s", cause);
  bl_grammar_refuse(grammar, "rule '%s': %s", bl_symbols_text(grammar->symbols, draft->head.name), cause);
}

bl_sym bl_grammar_symbol(bl_grammar *grammar, const char *text) {
  return text ? bl_symbols_intern(grammar->symbols, text, strlen(text)) : 0;
}

bl_meaning *bl_meaning_of(bl_grammar *grammar, bl_sym symbol) {
  struct bl_building *building = grammar->building;
  BL_RESERVE(grammar->pool, building->meanings, (size_t)symbol + 1);
  while (building->meanings.count <= symbol)
    building->meanings.items[building->meanings.count++] = (bl_meaning){0};
  return &building->meanings.items[symbol];
}

uint32_t bl_grammar_find_rule(const bl_grammar *grammar, const char *name, size_t length) {
  bl_sym symbol = bl_symbols_find(grammar->symbols, name, length);
  const struct bl_building *building = grammar->building;
  return symbol < building->meanings.count ? building->meanings.items[symbol].rule - 1 : BL_NONE;
}

void bl_grammar_reserve(bl_grammar *grammar, bl_sym name, bool reserved) {
  bl_meaning_of(grammar, name)->reserved = reserved;
}
