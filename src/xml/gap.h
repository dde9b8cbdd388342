// A shortcut through skipped content. Diagram data is half of a typical file, and very regular.
//
// A gap is a run of whole sibling elements that libxml2 need not see, because they are plainly
// well-formed: ASCII tags with double-quoted attributes, and blanks between them. Anything else (text,
// a comment, a reference, a mistake) ends the gap, and is left to libxml2.
#ifndef BL_XML_GAP_H
#define BL_XML_GAP_H

#include "xml/encoding.h"

typedef struct {
  size_t from, to; // equal if there is no gap
  int lines;
} bl_xml_gap;

// Looks among the children or grandchildren of the element whose start tag closes at `tag_end`.
// The gap starts at or after `earliest`.
bl_xml_gap bl_xml_find_gap(const bl_xml_text *text, size_t tag_end, size_t earliest);

#endif
