// Reads a certificate from XML as a stream. A DTD is refused, so there are no entities to expand.
#include "verifier.h"

#include <libxml/parser.h>

typedef enum { HEADER, TERMS, STEPS, CLAIMS } Stage;

static xmlParserCtxt *parser;
static int depth;
static bool is_certificate;
static Stage stage;
static Row row;
// For each attribute of the element: its name, prefix, namespace, value, and the value's end.
static const xmlChar **attributes, **attributes_end;

static bool is(const xmlChar *name, const char *expected) {
  return *name == (xmlChar)*expected && !strcmp((const char *)name, expected);
}

static Text attribute(const char *name, bool optional) {
  for (const xmlChar **at = attributes; at != attributes_end; at += 5)
    if (is(at[0], name) && !at[1]) return (Text){(const char *)at[3], (size_t)(at[4] - at[3])};
  REQUIRE(optional, "the attribute `%s` is missing", name);
  return (Text){NULL, 0};
}

static int64_t integer(const char *name) {
  int64_t value;
  REQUIRE(parse_integer(attribute(name, false), &value), "`%s` must be a 64-bit integer", name);
  return value;
}

// Fills in the row from the attributes with these names.
static void read_row(Stage of, const char *id, const char *number, const char *name,
                     const char *text, const char *terms) {
  place.id = row.id = integer(id);
  place.row = of == TERMS ? "term" : of == STEPS ? "step" : "claim at line";
  REQUIRE(stage <= of, "terms must come before steps, and steps before claims");
  stage = of;
  row.has_number = number && attribute(number, true).at;
  row.number = row.has_number ? integer(number) : 0;
  row.name = attribute(name, false);
  row.text = attribute(text, true);
  program_parse_ids(&row.terms, attribute(terms, true), ' ');
}

static void read_in_program(const xmlChar *name) {
  if (is(name, "term")) {
    read_row(TERMS, "id", "number", "kind", "text", "children");
    program_term(&row);
  } else if (is(name, "step") || is(name, "attempt")) {
    read_row(STEPS, "id", NULL, "judgment", "rule", "terms");
    program_parse_ids(&row.premises, attribute("premises", true), ' ');
    if (is(name, "attempt")) {
      const char *status = word_of(attribute("status", false))->text;
      REQUIRE(!strcmp(status, "failed") || !strcmp(status, "undecided"), "its status is unknown");
      row.number = 1;
    }
    program_step(&row);
  } else if (is(name, "claim")) {
    read_row(CLAIMS, "line", "root", "judgment", "verdict", "terms");
    program_claim(&row);
  } else {
    REQUIRE(is(name, "source") || is(name, "rules"), "unknown element <%s>", name);
  }
}

static void read_element(const xmlChar *name, bool has_namespace) {
  place.row = place.rule = NULL;
  if (++depth == 1) {
    is_certificate = is(name, "certificate") && !has_namespace;
    EXPECT(is_certificate, "not a certificate: its root is <%s>", name);
    program_format(integer("format"));
  } else if (depth == 2 && is(name, "program") && !has_namespace) {
    place.program = NULL, stage = HEADER;
    program_begin(attribute("name", false), attribute("calculus", false), integer("version"));
  } else {
    REQUIRE(depth == 3 && !has_namespace, "<%s> is out of place", name);
    read_in_program(name);
  }
}

// Each callback catches its own failure, since a jump through libxml2 would leak its memory.
static void on_start(void *unused, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int count, int defaulted,
                     const xmlChar **given) {
  (void)unused, (void)namespace_count, (void)namespaces, (void)defaulted;
  attributes = given, attributes_end = count ? given + 5L * count : given;
  if (failure) return;
  if (!setjmp(on_failure)) read_element(name, prefix || uri);
}

static void on_end(void *unused, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
  (void)unused, (void)name, (void)prefix, (void)uri;
  depth--;
}

static void on_dtd(void *unused, const xmlChar *name, const xmlChar *public,
                   const xmlChar *system) {
  (void)unused, (void)public, (void)system;
  bool ours = name && is(name, "certificate");
  xmlStopParser(parser);
  if (failure) return;
  if (!setjmp(on_failure)) fail(ours ? INVALID : TROUBLE, "a certificate may not have a DTD");
}

// Later versions of libxml2 pass a pointer to const, hence the cast where this is installed.
static void on_error(void *unused, const xmlError *error) {
  (void)unused;
  if (failure || error->level == XML_ERR_WARNING) return;
  if (setjmp(on_failure)) return;
  const char *message = error->message ? error->message : "";
  place = (Place){.file = place.file};
  EXPECT(error->code != XML_ERR_NO_MEMORY, "out of memory");
  fail(is_certificate ? INVALID : TROUBLE, "%s: line %d: %.*s",
       is_certificate ? "malformed XML" : "not a certificate, in SQLite or XML", error->line,
       (int)strcspn(message, "\n"), message);
}

static int on_read(void *file, char *buffer, int size) {
  size_t count = failure ? 0 : fread(buffer, 1, (size_t)size, file);
  return ferror(file) ? -1 : (int)count;
}

void xml_read(FILE *file) {
  xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC, .internalSubset = on_dtd};
  handler.startElementNs = on_start, handler.endElementNs = on_end;
  depth = 0, is_certificate = false;
  parser = xmlCreateIOParserCtxt(&handler, NULL, on_read, NULL, file, XML_CHAR_ENCODING_NONE);
  EXPECT(parser, "out of memory");

  // NOENT decodes &amp; in attributes. HUGE allows a source text of more than 10 MB.
  xmlCtxtUseOptions(parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_HUGE);
  xmlSetStructuredErrorFunc(NULL, (xmlStructuredErrorFunc)on_error);
  jmp_buf outer;
  memcpy(outer, on_failure, sizeof outer);
  bool parsed = !xmlParseDocument(parser) && is_certificate && !depth;
  memcpy(on_failure, outer, sizeof outer);
  if (failure) longjmp(on_failure, failure);
  REQUIRE(parsed && parser->input->cur == parser->input->end, "malformed XML");
}

void xml_close(void) {
  if (parser) xmlSetStructuredErrorFunc(NULL, NULL), xmlFreeParserCtxt(parser);
  parser = NULL;
}
