// Streams a database out as XML (schema/certificate.rng). It renders what is stored, proof or not.
#include "certs/scan.h"
#include "certs/xml.h"

#include "checker/search/proof.h"

#include <errno.h>
#include <fcntl.h>
#include <libxml/chvalid.h>
#include <libxml/xmlwriter.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

enum { OUTPUT_BYTES = 1 << 16 };

typedef struct {
  Store *store;
  xmlTextWriterPtr writer;
  int descriptor, write_error;
  Text output, value;
  const char *program; // The name of the one being written.
} Export;

static void flush_output(Export *export) {
  for (size_t done = 0; done < export->output.length && !export->write_error;) {
    ssize_t written =
        write(export->descriptor, export->output.bytes + done, export->output.length - done);
    if (written >= 0)
      done += (size_t)written;
    else if (errno != EINTR)
      export->write_error = errno;
  }
  text_truncate(&export->output, 0);
}

static int take_output(void *context, const char *bytes, int length) {
  Export *export = context;
  text_add_bytes(&export->output, bytes, (size_t)length);
  if (export->output.length >= OUTPUT_BYTES) flush_output(export);
  return length;
}

static void check_written(Export *export, int result) {
  if (result < 0 && !export->write_error) export->write_error = EIO;
}

static bool check_text(Export *export, const char *name, const char *text) {
  for (const char *end = text + strlen(text); text < end;) {
    uint32_t code_point = (unsigned char)*text;
    size_t length = code_point < 0x80 ? 1 : text_decode(text, (size_t)(end - text), &code_point);
    if (!length || !xmlIsCharQ(code_point))
      return database_fail(export->store, "%s: a %s has a character that XML cannot hold",
                           export->program, name);
    text += length;
  }
  return true;
}

static void start_element(Export *export, const char *name) {
  check_written(export, libxml.xmlTextWriterStartElement(export->writer, xml_string(name)));
}

static void end_element(Export *export) {
  check_written(export, libxml.xmlTextWriterEndElement(export->writer));
}

static void write_attribute(Export *export, const char *name, const char *value) {
  if (check_text(export, name, value))
    check_written(export, libxml.xmlTextWriterWriteAttribute(export->writer, xml_string(name),
                                                             xml_string(value)));
}

static void write_number(Export *export, const char *name, int64_t number) {
  text_truncate(&export->value, 0);
  text_add_integer(&export->value, number);
  write_attribute(export, name, text_string(&export->value));
}

static void write_text_element(Export *export, const char *name, const char *text) {
  if (check_text(export, name, text))
    check_written(export, libxml.xmlTextWriterWriteElement(export->writer, xml_string(name),
                                                           xml_string(text)));
}

static void write_row(Export *export, const Row *row) {
  const RowFormat *format = &row_formats[row->kind];
  bool is_attempt = row->kind == ROW_STEP && row->cells[STEP_STATUS].number != STEP_PROVED;
  start_element(export, is_attempt ? "attempt" : format->name);
  for (size_t i = 0; i < format->column_count; i++) {
    const Column *column = &format->columns[i];
    const Cell *cell = &row->cells[i];
    if (row->kind == ROW_STEP && i == STEP_STATUS) {
      if (is_attempt) write_attribute(export, column->name, row_statuses[cell->number]);
    } else if (cell->text) {
      write_attribute(export, column->name, cell->text);
    } else if (cell->length) {
      text_truncate(&export->value, 0);
      row_add_ids(&export->value, cell->ids, cell->length, ' ');
      write_attribute(export, column->name, text_string(&export->value));
    } else if (cell->present && column->type != COLUMN_IDS) {
      write_number(export, column->name, cell->number);
    }
  }
  end_element(export);
}

static void write_program(Export *export, int64_t id) {
  Scan scan;
  if (scan_start(&scan, export->store, id)) {
    export->program = scan.program.name;
    start_element(export, "program");
    write_attribute(export, "name", scan.program.name);
    write_attribute(export, "calculus", scan.program.calculus);
    write_number(export, "version", scan.program.version);
    write_attribute(export, "syntax", scan.program.syntax);
    if (scan.program.rules) write_text_element(export, "rules", scan.program.rules);
    write_text_element(export, "source", scan.program.source);
    while (!export->write_error && scan_next(&scan)) write_row(export, &scan.row);
    end_element(export);
  }
  scan_finish(&scan);
}

// Returns the errno of a failed write, or 0.
static int write_document(Store *store, int descriptor) {
  xml_prepare();
  Export export = {.store = store, .descriptor = descriptor};
  export.writer =
      libxml.xmlNewTextWriter(libxml.xmlOutputBufferCreateIO(take_output, NULL, &export, NULL));
  libxml.xmlTextWriterSetIndent(export.writer, 1);
  libxml.xmlTextWriterSetIndentString(export.writer, xml_string("  "));
  check_written(&export, libxml.xmlTextWriterStartDocument(export.writer, NULL, "UTF-8", NULL));
  start_element(&export, "certificate");
  write_number(&export, "format", STORE_FORMAT);
  Ids programs = {0};
  store_connection(store);
  scan_programs(store, &programs);
  for (size_t i = 0; i < programs.count && database_ok(store) && !export.write_error; i++)
    write_program(&export, programs.items[i]);
  // What a failure leaves in a pipe must not look like a whole document.
  if (database_ok(store)) check_written(&export, libxml.xmlTextWriterEndDocument(export.writer));
  libxml.xmlFreeTextWriter(export.writer);
  flush_output(&export);
  free(programs.items);
  text_free(&export.output);
  text_free(&export.value);
  return export.write_error;
}

static int write_draft(Store *store, const char *path) {
  char *target = draft_resolve(path);
  Draft draft = {0};
  int cause = target && draft_open(&draft, target) ? 0 : errno;
  free(target);
  if (cause) return cause;
  cause = write_document(store, draft.descriptor);
  if (!cause && database_ok(store)) return draft_publish(&draft) ? 0 : errno;
  draft_discard(&draft);
  return cause;
}

static int write_device(Store *store, const char *path) {
  int descriptor = open(path, O_WRONLY | O_CLOEXEC);
  if (descriptor < 0) return errno;
  int cause = write_document(store, descriptor);
  close(descriptor);
  return cause;
}

bool store_export(Store *store, const char *path, Text *error) {
  struct stat status;
  int cause;
  if (strcmp(path, "-") == 0)
    cause = write_document(store, STDOUT_FILENO);
  else if (stat(path, &status) == 0 && !S_ISREG(status.st_mode))
    cause = write_device(store, path);
  else if (draft_target_is_database(path))
    return database_complain(error, path, "this is a database, which an export never overwrites");
  else
    cause = write_draft(store, path);
  if (!database_report(store, error)) return false;
  if (!cause) return true;
  database_complain(error, path, "cannot write: ");
  text_add(error, strerror(cause));
  return false;
}
