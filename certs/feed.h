// Inserts the rows of one program in bulk.
#ifndef WARRANT_FEED_H
#define WARRANT_FEED_H

#include "certs/database.h"
#include "certs/row.h"

typedef struct Feed Feed;

// Between these two calls the feed has the store to itself.
Feed *feed_start(Store *store, int64_t program);
// Inserts what is left and frees the feed. A failure is left in the store.
void feed_finish(Feed *feed);
// Copies the row. Returns false once an insertion is known to have failed.
bool feed_add(Feed *feed, const Row *row);

#endif
