enum mode { MODE_READ = 1, MODE_WRITE = 2, MODE_SYNC = 8 };
typedef enum { LOW, MIDDLE, HIGH, PEAK, BEYOND } level;
