#include "bpmn/warnings.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { KIND_SIZE = 48, QUOTED_BYTES = 200 };

// Both lists hold the same arguments: one to measure, one to print.
static const char *print(bl_pool *pool, const char *format, va_list measured, va_list printed) {
  int length = vsnprintf(NULL, 0, format, measured);
  if (length < 0) bl_out_of_memory();
  char *text = BL_NEW(pool, char, (size_t)length + 1);
  (void)vsnprintf(text, (size_t)length + 1, format, printed);
  return text;
}

const char *bl_bpmn_format(bl_bpmn_model *model, const char *format, ...) {
  va_list measured, printed;
  va_start(measured, format);
  va_start(printed, format);
  const char *text = print(model->pool, format, measured, printed);
  va_end(printed);
  va_end(measured);
  return text;
}

// How much of a text to quote. Many warnings can name one element, so a huge name is cut.
static int quoted_length(const char *text) {
  int length = 0;
  while (text[length] && (length < QUOTED_BYTES || (text[length] & 0xC0) == 0x80)) length++;
  return length;
}

const char *bl_bpmn_label(bl_bpmn_model *model, const bl_bpmn_element *element) {
  char kind[KIND_SIZE], *end = kind;
  for (const char *at = element->sort == BL_BPMN_POOL ? "pool" : element->kind; *at; at++) {
    if (isupper((unsigned char)*at) && *at != 'P') *end++ = ' '; // "subprocess" is one word
    *end++ = (char)tolower((unsigned char)*at);
  }
  *end = '\0';
  const char *name = element->name, *id = element->declared_id ? element->declared_id : "without id";
  if (!name || !strcmp(name, id)) return bl_bpmn_format(model, "%s %.*s", kind, quoted_length(id), id);
  return bl_bpmn_format(model, "%s \"%.*s\" (%.*s)", kind, quoted_length(name), name, quoted_length(id), id);
}

bl_bpmn_warning *bl_bpmn_warn(bl_bpmn_model *model, const char *code, const bl_bpmn_element *element,
                              const char *format, ...) {
  va_list measured, printed;
  va_start(measured, format);
  va_start(printed, format);
  bl_bpmn_warning made = {code, print(model->pool, format, measured, printed), element, 0};
  va_end(printed);
  va_end(measured);
  if (element) made.line = element->line;
  BL_PUSH(model->pool, model->warnings, made);
  return &model->warnings.items[model->warnings.count - 1];
}

static int rank(const bl_bpmn_warning *warning) {
  return strcmp(warning->code, "dangling-flow") != 0 && strcmp(warning->code, "crossing-flow") != 0;
}

// The pointers of equal warnings keep their order, since they point into one array.
static int compare(const void *left, const void *right) {
  const bl_bpmn_warning *one = *(const bl_bpmn_warning *const *)left,
                        *other = *(const bl_bpmn_warning *const *)right;
  if (rank(one) != rank(other)) return rank(one) - rank(other);
  if (one->line != other->line) return one->line < other->line ? -1 : 1;
  return (one > other) - (one < other);
}

void bl_bpmn_order_warnings(bl_bpmn_model *model) {
  size_t count = model->warnings.count;
  if (count < 2) return;
  const bl_bpmn_warning *before = bl_copy(model->pool, model->warnings.items, count, sizeof *before);
  const bl_bpmn_warning **order = BL_NEW(model->pool, const bl_bpmn_warning *, count);
  for (size_t i = 0; i < count; i++) order[i] = &before[i];
  qsort((void *)order, count, sizeof(const bl_bpmn_warning *), compare);
  for (size_t i = 0; i < count; i++) model->warnings.items[i] = *order[i];
}
