printf '#include <stdint.h>\nstruct record { uint8_t kind : 3; uint32_t length; };\n' >record.h
