-- Calls a C function 100 million times, each time on the last result.
local ffi = require("ffi")
ffi.cdef("int add1(int x);")
local library = ffi.load("./libadd1.so")

local x = 0
for _ = 1, 100000000 do
    x = library.add1(x)
end
print(x)
