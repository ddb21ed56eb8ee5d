# cmake -G Ninja -B build && cmake --build build && forthbind run build/shapes.fth area.fth

cmake_minimum_required(VERSION 3.20)
project(shapes NONE)

find_program(FORTHBIND forthbind REQUIRED)

# The depfile names headers as the command does, and CMake needs them absolute.
set(source "${CMAKE_CURRENT_SOURCE_DIR}")
set(bindings "${CMAKE_CURRENT_BINARY_DIR}/shapes.fth")
add_custom_command(
    OUTPUT "${bindings}"
    COMMAND "${FORTHBIND}" import "${source}/shapes.h" -I "${source}/include" -o "${bindings}" --depfile "${bindings}.d"
    DEPFILE "${bindings}.d"
    VERBATIM)
add_custom_target(shapes ALL DEPENDS "${bindings}")
