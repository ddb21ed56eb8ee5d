/* A made-up wire format, to show byte order, packing and bit-fields. The manifest makes the frame big-endian. */

enum sensor_unit { SENSOR_KELVIN = 0x10, SENSOR_PASCAL, SENSOR_LUX };

struct __attribute__((packed)) sensor_frame {
    unsigned char version : 3;
    unsigned short channel : 13;
    int reading;              /* In thousandths of the unit. */
    float drift;
    unsigned short checksum;  /* The one little-endian field. */
    struct {
        unsigned char hour, minute;
    } taken;
};
