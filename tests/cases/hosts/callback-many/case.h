/* Thousands of callbacks stay valid, and a waiting THROW is not taken for that of a call inside a later callback. */
int apply(int (*hook)(int), int n);
int apply_both(int (*first)(int), int (*second)(int));
