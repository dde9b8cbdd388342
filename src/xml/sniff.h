// Says what a file is when it is not XML.
#ifndef BL_XML_SNIFF_H
#define BL_XML_SNIFF_H

#include <stddef.h>

// One sentence for a file that the parser refused before its root, or NULL if it looks like XML.
const char *bl_xml_sniff(const char *bytes, size_t length);

#endif
