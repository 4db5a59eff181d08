#include "twt_bnb.h"

extern const twt_api *table;

/* Sets the table, once in a process. Returns 0, and fills in the error, if that has failed. */
int start(twt_error *error);
