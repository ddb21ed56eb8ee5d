int tally[4] = { 1, 2, 3, 4 };
int triple(int n) { return 3 * n; }
