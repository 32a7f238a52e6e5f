// What export and import share: the way libxml2 is set up.
#ifndef WARRANT_XML_H
#define WARRANT_XML_H

#include <libxml/xmlstring.h>

// Makes libxml2 quiet, and makes it stop the program when memory runs out.
void xml_prepare(void);

static inline const xmlChar *xml_string(const char *string) { return (const xmlChar *)string; }

#endif
