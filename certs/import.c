// Streams XML into a database. The file is hostile: it may have no DTD, and so no entities, and
// every element, attribute and id is checked. Whether its proofs hold is for the verifier to say.
#include "certs/intake.h"
#include "certs/xml.h"

#include "checker/search/proof.h"

#include <errno.h>
#include <fcntl.h>
#include <inttypes.h>
#include <libxml/SAX2.h>
#include <libxml/parser.h>
#include <string.h>
#include <unistd.h>

// Where the reader is, by the element that is open.
typedef enum { IN_DOCUMENT, IN_CERTIFICATE, IN_PROGRAM, IN_RULES, IN_SOURCE, IN_ROW } Place;

enum { PROGRAM_NAME, PROGRAM_CALCULUS, PROGRAM_VERSION, PROGRAM_SYNTAX, PROGRAM_CELLS };
// libxml2 gives five pointers for each attribute.
enum { ATTRIBUTE_NAME, ATTRIBUTE_PREFIX, ATTRIBUTE_START = 3, ATTRIBUTE_END, ATTRIBUTE_FIELDS };

static const RowFormat certificate_format = {"certificate", 1, {{.name = "format"}}};
static const RowFormat program_format = {"program",
                                         PROGRAM_CELLS,
                                         {{.name = "name", .type = COLUMN_TEXT},
                                          {.name = "calculus", .type = COLUMN_TEXT},
                                          {.name = "version"},
                                          {.name = "syntax", .type = COLUMN_TEXT}}};

typedef struct {
  const char *name;
  int attribute_count;
  const xmlChar **attributes;
} Element;

// The cells of one element, and the memory behind them.
typedef struct {
  Row row;
  Text texts[ROW_MAX_CELLS];
  Ids lists[ROW_MAX_CELLS];
} Cells;

typedef struct {
  xmlParserCtxtPtr parser;
  int descriptor, read_error;
  Intake *intake; // NULL to check the file and store nothing.
  Place place;
  Cells header, current;
  Text rules, source;
  bool has_rules, has_source, failed;
  RowRanges ranges;
  Text problem; // Empty if it was the store that failed.
  int line;
} Import;

// read_input() then ends the parse. xmlStopParser() would free the attributes of the element at
// hand.
static bool stop(Import *import) {
  if (!import->failed) import->line = libxml.xmlSAX2GetLineNumber(import->parser);
  import->failed = true;
  return false;
}

static bool refuse(Import *import, const char *format, ...) PRINTF_LIKE(2, 3);

static bool refuse(Import *import, const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  if (!import->failed) text_vformat(&import->problem, format, arguments);
  va_end(arguments);
  return stop(import);
}

static bool read_value(const Column *column, const char *text, Ids *list, Cell *cell) {
  *cell = cell_number(0);
  if (column == &row_formats[ROW_STEP].columns[STEP_STATUS]) {
    cell->number = row_word_index(row_statuses, text);
    return cell->number > STEP_PROVED;
  }
  if (column->type == COLUMN_TEXT) {
    *cell = cell_text(text);
    return true;
  }
  if (column->type != COLUMN_IDS) return row_parse_number(text, &cell->number);
  bool parsed = row_parse_ids(text, false, list);
  *cell = cell_ids(list->items, list->count);
  return parsed;
}

static bool read_attributes(Import *import, const Element *element, const RowFormat *format,
                            Cells *cells) {
  memset(cells->row.cells, 0, sizeof cells->row.cells);
  for (size_t i = 0; i < (size_t)element->attribute_count; i++) {
    const xmlChar **attribute = element->attributes + i * ATTRIBUTE_FIELDS;
    const char *name = (const char *)attribute[ATTRIBUTE_NAME];
    size_t index = 0;
    while (index < format->column_count && strcmp(format->columns[index].name, name) != 0) index++;
    if (index == format->column_count || attribute[ATTRIBUTE_PREFIX])
      return refuse(import, "<%s> cannot have the attribute %s", element->name, name);
    Text *text = &cells->texts[index];
    text_truncate(text, 0);
    text_add_bytes(text, (const char *)attribute[ATTRIBUTE_START],
                   (size_t)(attribute[ATTRIBUTE_END] - attribute[ATTRIBUTE_START]));
    if (!read_value(&format->columns[index], text_string(text), &cells->lists[index],
                    &cells->row.cells[index]))
      return refuse(import, "<%s> has a malformed %s", element->name, name);
  }
  return true;
}

static bool read_header(Import *import, const Element *element, const RowFormat *format) {
  if (!read_attributes(import, element, format, &import->header)) return false;
  for (size_t i = 0; i < format->column_count; i++)
    if (!import->header.row.cells[i].present)
      return refuse(import, "<%s> has no %s", element->name, format->columns[i].name);
  return true;
}

static void start_certificate(Import *import, const Element *element) {
  if (strcmp(element->name, "certificate") != 0) {
    refuse(import, "not a Warrant certificate: it starts with <%s>", element->name);
    return;
  }
  // A newer format may have attributes that we do not know, and must still be refused by name.
  for (size_t i = 0; i < (size_t)element->attribute_count; i++) {
    Element one = {element->name, 1, element->attributes + i * ATTRIBUTE_FIELDS};
    if (!libxml.xmlStrEqual(one.attributes[ATTRIBUTE_NAME], xml_string("format")) ||
        !read_header(import, &one, &certificate_format))
      continue;
    int64_t format = import->header.row.cells[0].number;
    if (format != STORE_FORMAT)
      refuse(import, "format version %" PRId64 " is %s; this warrant reads version %d", format,
             format > STORE_FORMAT ? "newer" : "unknown", STORE_FORMAT);
  }
  read_header(import, element, &certificate_format);
  import->place = IN_CERTIFICATE;
}

static void start_program(Import *import, const Element *element) {
  read_header(import, element, &program_format);
  import->place = IN_PROGRAM;
  import->has_rules = import->has_source = false;
  import->ranges = (RowRanges){0};
  text_truncate(&import->rules, 0);
  text_truncate(&import->source, 0);
}

static void end_source(Import *import) {
  const Cell *cells = import->header.row.cells;
  ProgramRow program = {.name = cells[PROGRAM_NAME].text,
                        .calculus = cells[PROGRAM_CALCULUS].text,
                        .version = cells[PROGRAM_VERSION].number,
                        .syntax = cells[PROGRAM_SYNTAX].text,
                        .source = text_string(&import->source),
                        .rules = import->has_rules ? text_string(&import->rules) : NULL};
  if (import->intake) intake_begin_program(import->intake, &program, 0);
}

static bool read_row(Import *import, const Element *element, RowKind kind, bool is_attempt) {
  import->place = IN_ROW;
  Row *row = &import->current.row;
  row->kind = kind;
  if (!read_attributes(import, element, &row_formats[kind], &import->current)) return false;
  if (kind == ROW_STEP && !is_attempt) {
    if (row->cells[STEP_STATUS].present)
      return refuse(import, "<step> cannot have the attribute status");
    row->cells[STEP_STATUS] = cell_number(STEP_PROVED);
  }
  if (!row_check(&import->ranges, row, &import->problem)) return stop(import);
  return !import->intake || intake_row(import->intake, row) || stop(import);
}

// Returns false if the element does not belong here.
static bool start_in_program(Import *import, const Element *element) {
  if (!import->has_source) {
    if (element->attribute_count) return false;
    if (strcmp(element->name, "source") == 0) {
      import->place = IN_SOURCE;
      import->has_source = true;
    } else if (strcmp(element->name, "rules") == 0 && !import->has_rules) {
      import->place = IN_RULES;
      import->has_rules = true;
    }
    return import->place != IN_PROGRAM;
  }
  bool is_attempt = strcmp(element->name, "attempt") == 0;
  for (RowKind kind = 0; kind < ROW_KIND_COUNT; kind++)
    if (strcmp(row_formats[kind].name, is_attempt ? "step" : element->name) == 0)
      read_row(import, element, kind, is_attempt);
  return import->place != IN_PROGRAM;
}

static void on_start(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri,
                     int namespace_count, const xmlChar **namespaces, int attribute_count,
                     int defaulted_count, const xmlChar **attributes) {
  (void)namespaces, (void)defaulted_count;
  Import *import = context;
  Element element = {(const char *)name, attribute_count, attributes};
  if (import->failed) return;
  if (prefix || uri || namespace_count)
    refuse(import, "not a Warrant certificate: <%s> has a namespace", element.name);
  else if (import->place == IN_DOCUMENT)
    start_certificate(import, &element);
  else if (import->place == IN_CERTIFICATE && strcmp(element.name, "program") == 0)
    start_program(import, &element);
  else if (import->place != IN_PROGRAM || !start_in_program(import, &element))
    refuse(import, "this <%s> does not belong here", element.name);
}

static void on_end(void *context, const xmlChar *name, const xmlChar *prefix, const xmlChar *uri) {
  (void)name, (void)prefix, (void)uri;
  Import *import = context;
  if (import->failed) return;
  if (import->place == IN_SOURCE) end_source(import);
  if (import->place == IN_PROGRAM) {
    if (!import->has_source)
      refuse(import, "<program> has no <source>");
    else if (import->intake && !intake_end_program(import->intake))
      stop(import);
  }
  import->place = import->place > IN_PROGRAM ? IN_PROGRAM : import->place - 1;
}

static void on_text(void *context, const xmlChar *bytes, int length) {
  Import *import = context;
  if (import->place == IN_RULES || import->place == IN_SOURCE) {
    Text *text = import->place == IN_RULES ? &import->rules : &import->source;
    text_add_bytes(text, (const char *)bytes, (size_t)length);
    if (text->length > SOURCE_MAX_BYTES)
      refuse(import, "a text is past the limit of %d MiB", SOURCE_MAX_BYTES >> 20);
    return;
  }
  int blanks = 0;
  while (blanks < length && bytes[blanks] <= ' ') blanks++;
  if (blanks < length) refuse(import, "text does not belong here");
}

static void on_document_type(void *context, const xmlChar *name, const xmlChar *public_id,
                             const xmlChar *system_id) {
  (void)name, (void)public_id, (void)system_id;
  refuse(context, "a certificate cannot have a DTD or entities");
  libxml.xmlStopParser(((Import *)context)->parser);
}

// The parser stops by itself after these, and cannot safely be stopped from here.
static void note_error(Import *import, const xmlError *error) {
  if (import->failed || error->level < XML_ERR_ERROR) return;
  const char *message = error->message ? error->message : "";
  text_format(&import->problem, "not well-formed XML: %.*s", (int)strcspn(message, "\n"), message);
  import->line = error->line;
  import->failed = true;
}

#if LIBXML_VERSION >= 21200
static void on_error(void *context, const xmlError *error) { note_error(context, error); }
#else
static void on_error(void *context, xmlError *error) { note_error(context, error); }
#endif

// After a failure it reads no further: libxml2 would go on, and into a DTD, without telling us.
static int read_input(void *context, char *buffer, int length) {
  Import *import = context;
  ssize_t count = import->failed ? 0 : read(import->descriptor, buffer, (size_t)length);
  if (count < 0) import->read_error = errno;
  return (int)count;
}

static void free_cells(Cells *cells) {
  for (size_t i = 0; i < ROW_MAX_CELLS; i++) {
    text_free(&cells->texts[i]);
    free(cells->lists[i].items);
  }
}

static void report(const Import *import, const char *name, Text *error) {
  text_add_visible(error, name);
  if (import->read_error) {
    text_format(error, ": cannot read: %s", strerror(import->read_error));
  } else {
    text_format(error, ":%d: ", import->line);
    text_add_visible(error, import->problem.length ? import->problem.bytes : "not well-formed XML");
  }
}

// With no store, only checks the document.
static bool read_document(Store *store, int descriptor, const char *name, Text *error) {
  xmlSAXHandler handler = {.initialized = XML_SAX2_MAGIC,
                           .startElementNs = on_start,
                           .endElementNs = on_end,
                           .characters = on_text,
                           .ignorableWhitespace = on_text,
                           .cdataBlock = on_text,
                           .internalSubset = on_document_type,
                           .serror = on_error};
  Intake intake;
  Import import = {.descriptor = descriptor, .intake = store ? &intake : NULL};
  bool ok = !store || intake_begin(&intake, store);
  if (ok) {
    import.parser = libxml.xmlCreateIOParserCtxt(&handler, &import, read_input, NULL, &import,
                                                 XML_CHAR_ENCODING_NONE);
    // With no DTD, NOENT only turns &amp; and the like into their characters.
    libxml.xmlCtxtUseOptions(import.parser, XML_PARSE_NONET | XML_PARSE_NOENT | XML_PARSE_HUGE);
    ok = libxml.xmlParseDocument(import.parser) == 0 && !import.failed && !import.read_error;
    libxml.xmlFreeDoc(import.parser->myDoc);
    libxml.xmlFreeParserCtxt(import.parser);
  }
  if (store) ok = intake_end(&intake, ok);
  if ((!store || database_report(store, error)) && !ok) report(&import, name, error);
  free_cells(&import.header);
  free_cells(&import.current);
  text_free(&import.rules);
  text_free(&import.source);
  text_free(&import.problem);
  return ok;
}

bool store_import(Store *store, const char *path, Text *error) {
  bool is_standard = strcmp(path, "-") == 0;
  int descriptor = is_standard ? STDIN_FILENO : open(path, O_RDONLY | O_CLOEXEC);
  if (descriptor < 0) {
    const char *cause = strerror(errno);
    database_complain(error, path, "cannot read: ");
    text_add(error, cause);
    return false;
  }
  xml_prepare();
  bool ok = true;
  char start[6];
  if (pread(descriptor, start, sizeof start, 0) == sizeof start && !memcmp(start, "SQLite", 6))
    ok = database_complain(error, path, "not XML but a database, which `warrant merge` reads");
  // A first reading leaves an existing database untouched, to the byte, by a bad file.
  off_t offset = lseek(descriptor, 0, SEEK_CUR);
  if (ok && store->exists && offset >= 0) {
    ok = read_document(NULL, descriptor, path, error);
    lseek(descriptor, offset, SEEK_SET);
  }
  ok = ok && read_document(store, descriptor, path, error);
  if (!is_standard) close(descriptor);
  return ok;
}
