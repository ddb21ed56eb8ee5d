#include <string.h>
#include "case.h"
int split(const char *text, const char **rest, int *length) {
    *length = -(int)strcspn(text, " "), *rest = text - *length + 1;
    return 1;
}
int total_length(const char *const *texts) { return *texts ? 10 * total_length(texts + 1) + strlen(*texts) : 0; }
