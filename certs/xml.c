// Sets libxml2 up. After a failed allocation it may go on without some text, so none may fail.
#include "certs/xml.h"

#include "checker/base/memory.h"

#include <dlfcn.h>
#include <string.h>

#define LIBRARY (LIBXML_VERSION < 21400 ? "libxml2.so.2" : "libxml2.so.16")

struct Libxml libxml;

static void find(void *library, const char *name, void *pointer) {
  void *address = library ? dlsym(library, name) : NULL;
  if (!address) fatal("cannot load libxml2: %s", dlerror());
  memcpy(pointer, &address, sizeof address);
}

static void *resize(void *block, size_t size) { return memory_resize(block, size ? size : 1, 1); }
static void *allocate(size_t size) { return resize(NULL, size); }
static void stay_quiet(void *context, const char *format, ...) { (void)context, (void)format; }

void xml_prepare(void) {
  if (libxml.xmlInitParser) return;
  void *library = dlopen(LIBRARY, RTLD_LAZY);
#define XML_FIND(function) find(library, #function, &libxml.function);
  XML_FUNCTIONS(XML_FIND)
  libxml.xmlMemSetup(free, allocate, resize, memory_copy_string);
  libxml.xmlInitParser();
  libxml.xmlSetGenericErrorFunc(NULL, stay_quiet);
}
