# meson setup build && meson compile -C build && forthbind run build/shapes.fth area.fth

project('shapes', meson_version: '>= 0.60')

custom_target(
    input: 'shapes.h',
    output: 'shapes.fth',
    depfile: 'shapes.fth.d',
    command: [
        find_program('forthbind'), 'import', '@INPUT@', '-I', '@CURRENT_SOURCE_DIR@/include',
        '-o', '@OUTPUT@', '--depfile', '@DEPFILE@',
    ],
    build_by_default: true,
)
