// The scanning functions return the position after what they accept, or NULL. They need no bound:
// scanning ends before the text's last `<`, which none of their loops passes.
#include "xml/gap.h"

#include <string.h>

enum { MAX_DEPTH = 8, START_DEPTH = 1 };
enum { BLANK = 1, LETTER = 2, NAME = 4, VALUE = 8 };

typedef struct {
  unsigned char classes[256];
  struct {
    const char *name;
    size_t length;
  } open[MAX_DEPTH];
  int depth;
  const char *end;
} scanner;

static void classify(unsigned char classes[256]) {
  for (int byte = ' '; byte <= '~'; byte++) {
    bool letter = ((byte | 0x20) >= 'a' && (byte | 0x20) <= 'z') || byte == '_';
    bool in_name = letter || (byte >= '0' && byte <= '9') || byte == '-' || byte == '.' || byte == ':';
    classes[byte] = (letter ? LETTER : 0) | (in_name ? NAME : 0) | VALUE;
  }
  classes['<'] = classes['&'] = classes['"'] = 0;
  classes['\t'] = classes['\n'] = classes['\r'] = BLANK;
  classes[' '] |= BLANK;
}

static const char *span(const scanner *scan, const char *at, unsigned class) {
  while (scan->classes[(unsigned char)*at] & class) at++;
  return at;
}

static const char *scan_name(const scanner *scan, const char *at) {
  return scan->classes[(unsigned char)*at] & LETTER ? span(scan, at, NAME) : NULL;
}

static const char *scan_attributes(const scanner *scan, const char *at) {
  while (scan->classes[(unsigned char)*at] & BLANK) {
    at = span(scan, at, BLANK);
    const char *after = scan_name(scan, at);
    if (!after) break;
    if (after[0] != '=' || after[1] != '"') return NULL;
    at = span(scan, after + 2, VALUE);
    if (*at++ != '"') return NULL;
  }
  return at;
}

// Both kinds of tag are scanned from their name.
static const char *scan_start_tag(scanner *scan, const char *name) {
  const char *after = scan_name(scan, name);
  const char *at = after ? scan_attributes(scan, after) : NULL;
  if (at && at[0] == '/' && at[1] == '>') return at + 2;
  if (!at || *at != '>' || scan->depth == MAX_DEPTH) return NULL;
  scan->open[scan->depth].name = name;
  scan->open[scan->depth++].length = (size_t)(after - name);
  return at + 1;
}

static const char *scan_end_tag(scanner *scan, const char *name) {
  if (scan->depth-- == 0) return NULL;
  size_t length = scan->open[scan->depth].length;
  bool same = (size_t)(scan->end - name) > length && !memcmp(name, scan->open[scan->depth].name, length);
  return same && name[length] == '>' ? name + length + 1 : NULL;
}

static const char *scan_tag(scanner *scan, const char *at) {
  at = span(scan, at, BLANK);
  if (at == scan->end || *at != '<') return NULL;
  return at[1] == '/' ? scan_end_tag(scan, at + 2) : scan_start_tag(scan, at + 1);
}

bl_xml_gap bl_xml_find_gap(const bl_xml_text *text, size_t tag_end, size_t earliest) {
  scanner scan = {.end = memrchr(text->bytes, '<', text->length)};
  const char *at = text->bytes + tag_end;
  if (!scan.end || at >= scan.end || *at++ != '>') return (bl_xml_gap){0};
  classify(scan.classes);
  while (at && (at < text->bytes + earliest || scan.depth > START_DEPTH)) at = scan_tag(&scan, at);
  if (!at) return (bl_xml_gap){0};

  const char *from = at, *to = at;
  for (int depth = scan.depth; at && scan.depth >= depth; at = scan_tag(&scan, at))
    if (scan.depth == depth) to = at;
  int lines = bl_xml_line_at(from, (size_t)(to - from)) - 1;
  return (bl_xml_gap){(size_t)(from - text->bytes), (size_t)(to - text->bytes), lines};
}
