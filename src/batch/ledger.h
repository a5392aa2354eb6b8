// Turns the news of all orders into one account of the run, for the observer.
#pragma once

#include "batch/observer.h"
#include "batch/schedule.h"

typedef struct {
    const RenderJob *job;
    const Observer *observer;
    Schedule schedule;
    struct Entry *entries; // one an input
    Progress progress;     // its total is 0 until it starts
    size_t counted;        // inputs that have been loaded, and
    long frames;           // this shard's frames of them
    char title[32];
} Ledger;

// It must stay in place until ledger_close.
bool ledger_open(Ledger *ledger, const RenderJob *job, const Observer *observer, Error *error);

// Call it before each order is begun.
void ledger_begin(Ledger *ledger);
void ledger_hear(Ledger *ledger, const Order *order, const News *news);

// The worker died, with `order` left to do. If it had the input `loaded`, it was on the first frame
// of that, which is lost; the others are given again.
void ledger_mourn(Ledger *ledger, Order order, bool loaded, const char *cause);

// Tells the summary. Returns the status of the first input that failed.
Status ledger_close(Ledger *ledger);
void ledger_destroy(Ledger *ledger);
