// Sets libxml2 up. After a failed allocation it may go on without some text, so none may fail.
#include "certs/xml.h"

#include "checker/base/memory.h"

#include <libxml/parser.h>
#include <libxml/xmlmemory.h>

static void *resize(void *block, size_t size) { return memory_resize(block, size ? size : 1, 1); }
static void *allocate(size_t size) { return resize(NULL, size); }
static void stay_quiet(void *context, const char *format, ...) { (void)context, (void)format; }

void xml_prepare(void) {
  xmlMemSetup(free, allocate, resize, memory_copy_string);
  xmlInitParser();
  xmlSetGenericErrorFunc(NULL, stay_quiet);
}
