forthbind import zlib.h --pkg zlib --dialect vfx -o zlib-vfx.fth
