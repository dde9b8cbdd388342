#include "xml/escape.h"

#include "xml/encoding.h"

#include <string.h>

static const char REPLACEMENT[] = "\xEF\xBF\xBD";

// What stands for the character of `length` bytes at `at`, or NULL if it stands for itself.
static const char *substitute(const char *at, size_t length) {
  if (length == 0) return REPLACEMENT;
  if (length == 3)
    return !memcmp(at, "\xEF\xBF\xBE", 3) || !memcmp(at, "\xEF\xBF\xBF", 3) ? REPLACEMENT : NULL;
  static const char *const REFERENCES[128] = {
      ['&'] = "&amp;",  ['<'] = "&lt;",  ['>'] = "&gt;",   ['"'] = "&quot;",
      ['\''] = "&#39;", ['\t'] = "&#9;", ['\n'] = "&#10;", ['\r'] = "&#13;",
  };
  if (length > 1) return NULL;
  const char *reference = REFERENCES[(unsigned char)*at];
  return !reference && *at < ' ' ? REPLACEMENT : reference;
}

void bl_xml_escape(bl_pool *pool, bl_bytes *out, const char *text, size_t length) {
  for (size_t at = 0; at < length;) {
    size_t step = bl_xml_character_length(text + at, text + length);
    const char *other = substitute(text + at, step);
    size_t size = other ? strlen(other) : step;
    BL_RESERVE(pool, *out, out->count + size);
    memcpy(out->items + out->count, other ? other : text + at, size);
    out->count += size;
    at += step ? step : 1;
  }
}
