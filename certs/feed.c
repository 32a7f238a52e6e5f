// Inserts rows in bulk.
//
// Rows gather in a batch, which SQLite reads as a virtual table: one INSERT ... SELECT then takes
// the place of thousands of statements. Once a program outgrows one batch, a second thread inserts
// each while the caller fills the next.
#include "certs/feed.h"

#include <pthread.h>

enum { BATCH_ROWS = 4096, NO_TEXT = -1, NO_VALUE = -2 };

typedef struct {
  int64_t number; // Or where the text starts in the batch's bytes.
  int64_t length; // Of the text; or NO_TEXT for a number, NO_VALUE for NULL.
} Value;

typedef struct {
  RowKind kind;
  int64_t program, rows_before, rows;
  VECTOR(Value) values;
  Text bytes;
} Batch;

struct Feed {
  Store *store;
  Batch filling[ROW_KIND_COUNT];
  bool failed, has_thread;
  pthread_t thread;
  // The lock guards what follows. The thread has the store while `is_handed` is set.
  pthread_mutex_t lock;
  pthread_cond_t changed;
  Batch handed;
  bool is_handed, is_finished;
};

typedef struct {
  sqlite3_vtab_cursor base;
  const Batch *batch;
  const Value *values;
  int64_t row;
} Cursor;

// The table `feed(batch)` has a column for each cell; its rowid counts the program's rows from 1.
static int table_connect(sqlite3 *connection, void *unused, int count, const char *const *words,
                         sqlite3_vtab **table, char **message) {
  (void)unused, (void)count, (void)words, (void)message;
  int code = sqlite3_declare_vtab(connection, "CREATE TABLE x(a,b,c,d,e,f,g,h,i,batch HIDDEN)");
  if (code == SQLITE_OK) *table = memory_zeroed(1, sizeof **table);
  return code;
}

static int table_disconnect(sqlite3_vtab *table) {
  free(table);
  return SQLITE_OK;
}

static int table_plan(sqlite3_vtab *table, sqlite3_index_info *plan) {
  (void)table;
  if (plan->nConstraint != 1 || !plan->aConstraint[0].usable) return SQLITE_CONSTRAINT;
  plan->aConstraintUsage[0].argvIndex = 1;
  plan->aConstraintUsage[0].omit = 1;
  return SQLITE_OK;
}

static int cursor_open(sqlite3_vtab *table, sqlite3_vtab_cursor **cursor) {
  (void)table;
  Cursor *opened = calloc(1, sizeof *opened);
  *cursor = (sqlite3_vtab_cursor *)opened;
  return opened ? SQLITE_OK : SQLITE_NOMEM;
}

static int cursor_close(sqlite3_vtab_cursor *cursor) {
  free(cursor);
  return SQLITE_OK;
}

static int cursor_start(sqlite3_vtab_cursor *base, int plan, const char *plan_text, int count,
                        sqlite3_value **arguments) {
  (void)plan, (void)plan_text, (void)count;
  Cursor *cursor = (Cursor *)base;
  cursor->batch = sqlite3_value_pointer(arguments[0], "batch");
  if (!cursor->batch) return SQLITE_MISUSE;
  cursor->values = cursor->batch->values.items;
  cursor->row = 0;
  return SQLITE_OK;
}

static int cursor_next(sqlite3_vtab_cursor *base) {
  Cursor *cursor = (Cursor *)base;
  cursor->values += row_formats[cursor->batch->kind].column_count;
  cursor->row++;
  return SQLITE_OK;
}

static int cursor_at_end(sqlite3_vtab_cursor *base) {
  return ((Cursor *)base)->row == ((Cursor *)base)->batch->rows;
}

static int cursor_column(sqlite3_vtab_cursor *base, sqlite3_context *result, int column) {
  const Cursor *cursor = (Cursor *)base;
  Value value = cursor->values[column];
  if (value.length >= 0)
    sqlite3_result_text(result, cursor->batch->bytes.bytes + value.number, (int)value.length,
                        SQLITE_STATIC);
  else if (value.length == NO_TEXT)
    sqlite3_result_int64(result, value.number);
  return SQLITE_OK;
}

static int cursor_rowid(sqlite3_vtab_cursor *base, sqlite3_int64 *rowid) {
  *rowid = ((Cursor *)base)->batch->rows_before + ((Cursor *)base)->row + 1;
  return SQLITE_OK;
}

static const sqlite3_module module = {.xConnect = table_connect,
                                      .xBestIndex = table_plan,
                                      .xDisconnect = table_disconnect,
                                      .xOpen = cursor_open,
                                      .xClose = cursor_close,
                                      .xFilter = cursor_start,
                                      .xNext = cursor_next,
                                      .xEof = cursor_at_end,
                                      .xColumn = cursor_column,
                                      .xRowid = cursor_rowid};

// OR FAIL spares SQLite a journal for the statement; the whole transaction is rolled back anyway.
static void insert(Store *store, Batch *batch) {
  static const char *const insertions[ROW_KIND_COUNT] = {
      "INSERT OR FAIL INTO term SELECT a, ?1, b, c, d, e FROM feed(?2)",
      "INSERT OR FAIL INTO step SELECT a, ?1, b, c, d, e, f, g, h FROM feed(?2)",
      "INSERT OR FAIL INTO claim SELECT ?1, rowid, a, b, c, d, e, f, g, h, i FROM feed(?2)"};
  if (!batch->rows) return;
  sqlite3_stmt *statement = database_query(store, insertions[batch->kind], "i", batch->program);
  if (statement) sqlite3_bind_pointer(statement, 2, batch, "batch", NULL);
  database_run(store, statement);
}

static void *insert_handed_batches(void *argument) {
  Feed *feed = argument;
  pthread_mutex_lock(&feed->lock);
  for (;;) {
    while (!feed->is_handed && !feed->is_finished) pthread_cond_wait(&feed->changed, &feed->lock);
    if (!feed->is_handed) break;
    pthread_mutex_unlock(&feed->lock);
    insert(feed->store, &feed->handed);
    pthread_mutex_lock(&feed->lock);
    feed->is_handed = false;
    pthread_cond_signal(&feed->changed);
  }
  pthread_mutex_unlock(&feed->lock);
  return NULL;
}

static void pass_on(Feed *feed, Batch *batch) {
  if (!feed->has_thread && sqlite3_threadsafe())
    feed->has_thread = pthread_create(&feed->thread, NULL, insert_handed_batches, feed) == 0;
  pthread_mutex_lock(&feed->lock);
  while (feed->is_handed) pthread_cond_wait(&feed->changed, &feed->lock);
  feed->failed = !database_ok(feed->store);
  Batch spare = feed->handed;
  feed->handed = *batch;
  feed->is_handed = feed->has_thread;
  batch->values = spare.values;
  batch->bytes = spare.bytes;
  pthread_cond_signal(&feed->changed);
  pthread_mutex_unlock(&feed->lock);
  if (!feed->has_thread) insert(feed->store, &feed->handed);
  batch->rows_before += batch->rows;
  batch->rows = 0;
  batch->values.count = 0;
  text_truncate(&batch->bytes, 0);
}

Feed *feed_start(Store *store, int64_t program) {
  if (database_ok(store) && !store->has_feed) {
    int code = sqlite3_create_module(store->connection, "feed", &module, NULL);
    store->has_feed = code == SQLITE_OK || database_fail_with_code(store, code);
  }
  Feed *feed = memory_zeroed(1, sizeof *feed);
  feed->store = store;
  feed->failed = !database_ok(store);
  for (RowKind kind = 0; kind < ROW_KIND_COUNT; kind++)
    feed->filling[kind] = (Batch){.kind = kind, .program = program};
  pthread_mutex_init(&feed->lock, NULL);
  pthread_cond_init(&feed->changed, NULL);
  return feed;
}

bool feed_add(Feed *feed, const Row *row) {
  const RowFormat *format = &row_formats[row->kind];
  Batch *batch = &feed->filling[row->kind];
  VECTOR_RESERVE(batch->values, format->column_count);
  for (size_t i = 0; i < format->column_count; i++) {
    const Cell *cell = &row->cells[i];
    Value value = {cell->number, cell->present ? NO_TEXT : NO_VALUE};
    size_t start = batch->bytes.length;
    if (format->columns[i].type == COLUMN_IDS) {
      text_add_bytes(&batch->bytes, "[", 1);
      row_add_ids(&batch->bytes, cell->ids, cell->length, ',');
      text_add_bytes(&batch->bytes, "]", 1);
    } else if (cell->text) {
      text_add_bytes(&batch->bytes, cell->text, cell->length);
    }
    if (format->columns[i].type == COLUMN_IDS || cell->text)
      value = (Value){(int64_t)start, (int64_t)(batch->bytes.length - start)};
    batch->values.items[batch->values.count++] = value;
  }
  if (++batch->rows == BATCH_ROWS) pass_on(feed, batch);
  return !feed->failed;
}

static void free_batch(Batch *batch) {
  free(batch->values.items);
  text_free(&batch->bytes);
}

void feed_finish(Feed *feed) {
  if (feed->has_thread) {
    pthread_mutex_lock(&feed->lock);
    feed->is_finished = true;
    pthread_cond_signal(&feed->changed);
    pthread_mutex_unlock(&feed->lock);
    pthread_join(feed->thread, NULL);
  }
  for (RowKind kind = 0; kind < ROW_KIND_COUNT; kind++) {
    insert(feed->store, &feed->filling[kind]);
    free_batch(&feed->filling[kind]);
  }
  free_batch(&feed->handed);
  pthread_cond_destroy(&feed->changed);
  pthread_mutex_destroy(&feed->lock);
  free(feed);
}
