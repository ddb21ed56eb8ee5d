//! Real libraries' headers: nothing in them goes missing, by the importer's own account and by bindgen's.

use std::collections::{BTreeMap, BTreeSet};

use crate::common::Scratch;
use crate::importing::Import;

/// Parts of the reasons that the manual gives for not binding a macro or an inline function.
const ACCEPTED_REASONS: [&str; 16] = [
    "expands to nothing",
    "not a value or code",
    "is an initializer",
    "takes a type",
    "takes the name of a member",
    "pastes a parameter",
    "quotes a parameter",
    "assigns to a parameter",
    "takes the address of a parameter",
    "depends on its caller",
    "which the headers do not declare",
    "hides it",
    "undefined again",
    "types from --macro",
    "--shim for inline assembly",
    "--shim for __atomic",
];

/// Forty macros that are no casts or type checks, at work.
const GLIB_PROGRAM: &str = r#"
    : .z ( z-addr -- ) zcount type space ;
    : new ( u -- addr ) dup allocate throw tuck swap erase ;
    g_ptr_array_new constant array  array 7 GINT_TO_POINTER g_ptr_array_add  array -8 GINT_TO_POINTER g_ptr_array_add
    array 1 g_ptr_array_index GPOINTER_TO_INT .  -1 GUINT_TO_POINTER GPOINTER_TO_UINT .  5 GSIZE_TO_POINTER GPOINTER_TO_SIZE .
    0 1 g_list_append 2 g_list_append g_list_next dup GList.data@ .  g_list_previous GList.data@ .
    0 3 g_slist_append g_slist_next .
    /GValue new constant v  v G_TYPE_INT g_value_init drop  v G_VALUE_HOLDS_INT .  v G_VALUE_HOLDS_STRING .
    v G_VALUE_TYPE G_TYPE_INT = .  v G_VALUE_TYPE_NAME .z  G_TYPE_STRING g_type_name .z
    GTK_TYPE_WINDOW G_TYPE_FUNDAMENTAL G_TYPE_OBJECT = .  GTK_TYPE_WINDOW G_TYPE_IS_OBJECT .
    $11223344 GUINT32_TO_BE .  $1122 GUINT16_SWAP_LE_BE .  $100 g_htons .  1 GUINT64_FROM_LE .
    3 9 c-MAX .  3 9 c-MIN .  -4 c-ABS .  12 0 10 CLAMP .
    char 7 g_ascii_isdigit .  char x g_ascii_isupper .  z" é!" g_utf8_next_char .z
    2 0 0 GLIB_CHECK_VERSION .  9 0 0 GTK_CHECK_VERSION .  1536 PANGO_PIXELS .  1 2 3 CAIRO_VERSION_ENCODE .
    z" ab" g_string_new dup char c g_string_append_c drop GString.str@ .z
    1 g_node_new constant root  root 2 g_node_append_data G_NODE_IS_LEAF .  root G_NODE_IS_ROOT .
    root g_node_first_child GNode.data@ .
    g_cancellable_new constant job  job G_OBJECT_TYPE_NAME .z
    : first ( instance data -- ) . drop ;  : swapped ( data instance -- ) drop . ;
    job z" cancelled" ' first >callback(nn--) 41 g_signal_connect_after drop
    job z" cancelled" ' swapped >callback(nn--) 42 g_signal_connect_swapped drop
    job z" cancelled" ' first >callback(nn--) 43 g_signal_connect drop
    job 43 g_signal_handlers_disconnect_by_data .  job g_cancellable_cancel
    : logged ( domain level text data -- ) drop .z 2drop ;  ' logged >GLogFunc 0 g_log_set_default_handler drop
    z" w%d" 5 g_warning(n)  z" m" g_message  depth ."#;

const GLIB_OUTPUT: &str = "-8 4294967295 5 2 1 0 1 0 -1 gint gchararray -1 1 1144201745 8721 1 1 9 3 4 10 1 0 ! 1 0 2 \
    10203 abc 1 1 2 GCancellable 1 42 41 w5 m 0";

fn check_gtk(package: &str) {
    let import = Import::in_folder(Scratch::new(), &["gtk/gtk.h", "--pkg", package]);
    let is_fault = |(name, (kind, reason)): &(&str, (&str, &str))| match *kind {
        // GTK 4 brings in graphene, whose SSE vectors go by value.
        _ if name.starts_with("graphene_simd") && reason.contains("--shim") => false,
        "macro" | "inline function" => !ACCEPTED_REASONS.iter().any(|accepted| reason.contains(accepted)),
        "record" | "typedef" => !reason.contains("incomplete"),
        _ => true,
    };
    let mut faults: Vec<_> = import.skipped().into_iter().filter(is_fault).collect();
    // It declares an array whose size is its argument.
    faults.retain(|(name, _)| *name != "G_STATIC_ASSERT_EXPR");
    assert!(faults.is_empty(), "{faults:#?}");
    import.defines("GTK_WINDOW GTK_IS_WINDOW GTK_WIDGET_GET_CLASS GDK_KEY_a cairo_paint pango_layout_new");
    import.run(GLIB_PROGRAM).prints(GLIB_OUTPUT);
}

#[test]
fn all_of_gtk_3_is_bound() {
    check_gtk("gtk+-3.0");
}

#[test]
fn all_of_gtk_4_is_bound() {
    check_gtk("gtk4");
}

#[test]
#[ignore = "takes minutes: cargo test --release --test e2e every_system_header -- --ignored"]
fn every_system_header_that_gcc_accepts_alone_is_imported_and_loads() {
    let mut count = 0;
    for folder in ["", "linux/"] {
        for entry in std::fs::read_dir(format!("/usr/include/{folder}")).expect("the system's headers").flatten() {
            let (header, work) = (format!("{folder}{}", entry.file_name().display()), Scratch::new());
            work.write("alone.c", format!("#include <{header}>"));
            if header.ends_with(".h") && work.run("gcc", &["-fsyntax-only", "alone.c"]).status.success() {
                Import::in_folder(work, &[&header]).run("depth . fdepth .").prints("0 0");
                count += 1;
            }
        }
    }
    assert!(count > 100, "only {count} headers were tried");
}

/// What bindgen finds in the files that match, as the words that each thing may have.
fn found_by_bindgen(header: &str, package: &str, files: &str) -> BTreeSet<(String, &'static str)> {
    let flags = Scratch::new().run("pkg-config", &["--cflags", package]).succeeds().stdout;
    let builder = bindgen::Builder::default()
        .header_contents("all.h", &format!("#include <{header}>"))
        .clang_args(flags.split_whitespace())
        .detect_include_paths(false)
        .allowlist_file(files)
        .allowlist_recursively(false)
        .prepend_enum_name(false)
        .disable_nested_struct_naming()
        .layout_tests(false)
        .generate_comments(false)
        .formatter(bindgen::Formatter::None);
    let code = builder.generate().expect("bindgen's bindings").to_string();
    let words: Vec<_> = code.split_whitespace().filter(|word| *word != "mut").collect();
    let typedefs: BTreeMap<_, _> = words.windows(4).filter(|it| it[0] == "type").map(|it| (it[3], it[1])).collect();
    let mut is_in_impl = false;
    let mut found = BTreeSet::new();
    for window in words.windows(3) {
        is_in_impl = (is_in_impl || window[0].starts_with("impl")) && window[0] != "extern" && window[1] != "struct";
        let prefix = match window[..2] {
            ["pub", "const" | "static"] if window[2] != "fn" && window[2] != "unsafe" => "",
            ["pub", "fn"] if !is_in_impl => "",
            ["pub", "struct" | "union"] => "/",
            _ => continue,
        };
        // A tag that starts with `_` goes by its typedef.
        let name = typedefs.get(window[2]).filter(|_| window[2].starts_with('_')).unwrap_or(&window[2]);
        found.insert(((*name).to_owned(), prefix));
    }
    found.retain(|(name, _)| !name.to_lowercase().contains("bindgen") && name != "__IncompleteArrayField");
    found
}

#[test]
fn bindgen_finds_nothing_that_is_neither_bound_nor_reported() {
    for (header, package, files) in [
        ("zlib.h", "zlib", ".*/(zlib|zconf).h"),
        ("sqlite3.h", "sqlite3", ".*/sqlite3.h"),
        ("SDL.h", "sdl2", ".*/SDL2/.*"),
        ("gtk/gtk.h", "gtk+-3.0", ".*/(gtk-3.0|glib-2.0|pango-1.0|cairo|atk-1.0|gdk-pixbuf-2.0|harfbuzz)/.*"),
    ] {
        let found = found_by_bindgen(header, package, files);
        assert!(found.len() > 100, "bindgen finds only {} things in {header}", found.len());
        let import = Import::in_folder(Scratch::new(), &[header, "--pkg", package]);
        let skipped = import.skipped();
        let rest = found.iter().filter(|(name, _)| !skipped.contains_key(name.as_str()));
        let words: Vec<_> =
            rest.flat_map(|(name, prefix)| [format!("{prefix}{name}"), format!("{prefix}c-{name}")]).collect();
        let undefined: BTreeSet<_> = import.undefined(words.iter().map(String::as_str)).into_iter().collect();
        // bindgen adds `_` to a name that Rust keeps for itself.
        let missing =
            words.chunks(2).filter(|forms| forms.iter().all(|form| undefined.contains(form))).map(|it| &it[0]);
        let missing: Vec<_> = missing.filter(|word| !["true_", "false_"].contains(&word.as_str())).collect();
        assert!(missing.is_empty(), "{header}: {missing:?}");
    }
}
