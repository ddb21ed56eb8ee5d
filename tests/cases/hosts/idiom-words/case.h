/* The words that every file of bindings brings: C strings, out-parameters and arrays of pointers. */
int split(const char *text, const char **rest, int *length);
int total_length(const char *const *texts);
