/* The layout of a capture file as a little-endian machine writes it, and of the packets in it. */
#include <linux/if_ether.h>
#include <linux/in.h>
#include <linux/ip.h>
#include <linux/tcp.h>

#define CAPTURE_MAGIC 0xA1B2C3D4

struct capture_file {
    __le32 magic;
    __le16 major, minor;
    __le32 zone, accuracy, longest, link_type;
};

/* What precedes each packet. */
struct capture_record {
    __le32 seconds, microseconds, saved_length, length;
};
