s" ffi" add-lib  s" dl" add-lib
c-function fb-new-scope     fb_new_scope     -- a
c-function fb-add-line      fb_add_line      a n n a -- void
c-function fb-declare       fb_declare       n n a n a -- a
c-function fb-address       fb_address_of    a -- a
c-function fb-linked?       fb_is_linked     a -- n
c-function fb-call-now      fb_call_now      -- void
c-function fb-set-entries   fb_set_entries   a a a -- void
c-function fb-make-callback fb_make_callback n a -- a
c-function fb-arguments     fb_arguments_now -- void
c-function fb-result        fb_result_now    -- void
c-function fb-finish        fb_finish        -- void
c-function fb-fault         fb_fault         -- n
c-function errno            fb_get_errno     -- n
c-function errno!           fb_set_errno     n -- void
c-function fb-skip-comments fb_skip_comments a -- n
c-function fb-line-ending   fb_line_ending   a n -- n
