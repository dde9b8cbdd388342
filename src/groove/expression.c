// Precedence climbing, with Groove's order: | & ! == < + * and then unary minus.
#include "groove/expression.h"

#include "grammar/operators.h"

#include <string.h>

enum { MAX_TERMS = 1000, NOT_BINDING = 3, MINUS_BINDING = 8 };

// A sign comes before those that it starts with.
static const struct {
  const char *sign, *name;
  int binding;
} infixes[] = {{"|", "or", 1},  {"&", "and", 2}, {"==", "eq", 4}, {"=", "eq", 4}, {"!=", "neq", 4},
               {"<=", "le", 5}, {">=", "ge", 5}, {"<", "lt", 5},  {">", "gt", 5}, {"+", "add", 6},
               {"-", "sub", 6}, {"*", "mul", 7}, {"/", "div", 7}, {"%", "mod", 7}};

typedef struct {
  const bl_reading *reading;
  const char *text, *at;
  unsigned terms;
} parser;

static _Noreturn void refuse(const parser *self, const char *cause) {
  bl_grammar_refuse(self->reading->grammar, "%s, in the expression '%s'", cause, self->text);
}

static bool accept(parser *self, const char *sign) {
  self->at += strspn(self->at, " \t\n");
  if (strncmp(self->at, sign, strlen(sign)) != 0) return false;
  self->at += strlen(sign);
  return true;
}

static bl_term *call(const parser *self, const char *name, const bl_term *first, const bl_term *second) {
  bl_term term = {BL_TERM_CALL, .name = name, .operands = {first, second}, .count = !!first + !!second};
  return bl_copy(self->reading->pool, &term, 1, sizeof term);
}

static const char *read_word(parser *self) {
  const char *start = self->at;
  while (bl_label_is_name_byte(*self->at)) self->at++;
  if (*start >= '0' && *start <= '9') refuse(self, "reals, and integers beyond 32 bits, are not supported");
  if (self->at == start) refuse(self, "a value is missing");
  return bl_copy_text(self->reading->pool, start, (size_t)(self->at - start));
}

static bl_term *read_binding(parser *self, int least);
static bl_term *read_operand(parser *self);

static void read_arguments(parser *self, bl_term *term) {
  do {
    if (term->count == 3) refuse(self, "no supported operator has more than three arguments");
    term->operands[term->count++] = read_binding(self, 0);
  } while (accept(self, ","));
  if (!accept(self, ")")) refuse(self, "a closing bracket is missing");
}

static bl_term *read_named(parser *self) {
  const char *word = read_word(self);
  if (accept(self, ":")) {
    bl_sort sort = bl_sort_named(word, strlen(word));
    if (!sort) refuse(self, "sorts other than int, bool and string are not supported");
    bl_term *term = read_operand(self);
    term->prefix = sort;
    return term;
  }
  bl_term *term = call(self, word, NULL, NULL);
  if (accept(self, "(")) {
    read_arguments(self, term);
    return term;
  }
  term->kind = BL_TERM_FIELD;
  if (!accept(self, ".")) return term;
  if (strcmp(word, "self") != 0) refuse(self, "attributes of other nodes are not supported");
  term->name = read_word(self);
  return term;
}

static bl_term *read_operand(parser *self) {
  if (++self->terms > MAX_TERMS) refuse(self, "the limit of 1000 terms is passed");
  if (accept(self, "!")) return call(self, "not", read_binding(self, NOT_BINDING), NULL);
  bl_term constant = {.kind = BL_TERM_CONSTANT};
  const bl_reading *reading = self->reading;
  const char *rest =
      bl_label_constant(reading->pool, reading->grammar->symbols, self->at, &constant.constant);
  if (rest) {
    self->at = rest;
    return bl_copy(reading->pool, &constant, 1, sizeof constant);
  }
  if (accept(self, "-")) return call(self, "neg", read_binding(self, MINUS_BINDING), NULL);
  if (!accept(self, "(")) return read_named(self);
  bl_term *inner = read_binding(self, 0);
  if (!accept(self, ")")) refuse(self, "a closing bracket is missing");
  return inner;
}

static bl_term *read_binding(parser *self, int least) {
  bl_term *left = read_operand(self);
  for (size_t at = 0; at < sizeof infixes / sizeof *infixes;) {
    if (infixes[at].binding > least && accept(self, infixes[at].sign)) {
      left = call(self, infixes[at].name, left, read_binding(self, infixes[at].binding));
      at = 0;
    } else {
      at++;
    }
  }
  return left;
}

const bl_term *bl_expression_parse(const bl_reading *reading, const char *text, bool assignment) {
  parser self = {reading, text, text, 0};
  const bl_term *target = assignment ? read_operand(&self) : NULL;
  if (target && (target->kind != BL_TERM_FIELD || !accept(&self, "=")))
    refuse(&self, "an attribute and '=' must come first");
  const bl_term *term = read_binding(&self, 0);
  if (!accept(&self, "") || *self.at) refuse(&self, "an operator is missing or not supported");
  return target ? call(&self, "eq", target, term) : term;
}
