// Writing XML: any bytes become text that is safe in content and in a quoted attribute.
#ifndef BL_XML_ESCAPE_H
#define BL_XML_ESCAPE_H

#include "base/vec.h"

// Appends `text` to `out`, unterminated. Markup characters, tabs and line breaks become references.
// What XML cannot hold (other control characters, bytes that are not UTF-8) becomes U+FFFD. May unwind.
void bl_xml_escape(bl_pool *pool, bl_bytes *out, const char *text, size_t length);

#endif
