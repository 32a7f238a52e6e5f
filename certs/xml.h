// What export and import share: the way libxml2 is set up.
#ifndef WARRANT_XML_H
#define WARRANT_XML_H

#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <libxml/xmlwriter.h>

// clang-format off
#define XML_FUNCTIONS(X) \
  X(xmlCreateIOParserCtxt) X(xmlCtxtUseOptions) X(xmlFreeDoc) \
  X(xmlFreeParserCtxt) X(xmlFreeTextWriter) X(xmlInitParser) \
  X(xmlMemSetup) X(xmlNewTextWriter) X(xmlOutputBufferCreateIO) \
  X(xmlParseDocument) X(xmlSAX2GetLineNumber) X(xmlSetGenericErrorFunc) \
  X(xmlStopParser) X(xmlStrEqual) X(xmlTextWriterEndDocument) \
  X(xmlTextWriterEndElement) X(xmlTextWriterSetIndent) X(xmlTextWriterSetIndentString) \
  X(xmlTextWriterStartDocument) X(xmlTextWriterStartElement) X(xmlTextWriterWriteAttribute) \
  X(xmlTextWriterWriteElement)
// clang-format on

// libxml2 is loaded only when it is needed: with ICU, that takes longer than checking a small file.
#define XML_POINTER(function) __typeof__(function) *(function);
extern struct Libxml { XML_FUNCTIONS(XML_POINTER) } libxml;

// Loads libxml2, makes it quiet, and makes it stop the program when memory runs out.
void xml_prepare(void);

static inline const xmlChar *xml_string(const char *string) { return (const xmlChar *)string; }

#endif
