# A builder file's other ways to name a handler, and its mistakes, in GTK 3 and GTK 4, with few words allowed.
export NO_AT_BRIDGE=1 GTK_A11Y=none GSK_RENDERER=cairo GDK_BACKEND=x11
ui() { echo "<interface><object class='GtkLabel' id='label'/><object class='GtkButton' id='ok'>$2</object></interface>" >$1.ui; }
ui data '<signal name="clicked" handler="on-two" object="label" swapped="no" after="yes"/>
         <signal name="clicked" handler="on-two" object="label" swapped="yes"/>'
ui typo '<signal name="clicked" handler="on-tow"/>'
ui short '<signal name="clicked" handler="on-none"/>'
ui signal '<signal name="clickd" handler="on-two"/>'
ui property '<property name="lable">x</property>'
ui closure '<binding name="label"><closure type="gchararray" function="caption"><constant type="gint">7</constant></closure></binding>'
cat >words.fth <<'END'
: on-two ( object1 object2 -- ) SWAP G_OBJECT_TYPE_NAME .z SPACE G_OBJECT_TYPE_NAME .z SPACE ;
: on-none ( -- ) ;
: caption ( button n -- z-addr ) NIP 7 = IF Z" seven" ELSE 0 THEN ;
: click ( z-path -- ) ui-load Z" ok" ui-object Z" clicked" signal-emit ;
GTK_TYPE_APPLICATION object-new CONSTANT app
: keys-of-quit ( z-keys -- z-keys' )
  app Z" app.quit" ROT set-shortcut  app Z" app.quit" gtk_application_get_accels_for_action @ ;
END
echo 'label { color: red; }' >good.css
printf 'label {\n  colour: red; }' >bad.css
cat >try.sh <<'END'
for code in 'Z" data.ui" click' 'Z" typo.ui" click' 'Z" short.ui" click' 'Z" signal.ui" click' 'Z" absent.ui" click' \
            'Z" property.ui" click' 'Z" closure.ui" ui-load Z" ok" ui-object Z" label" prop@ .z' \
            'Z" data.ui" ui-load Z" lable" ui-object' 'Z" good.css" css-load Z" bad.css" css-load' \
            'Z" <Ctl>q" keys-of-quit .z Z" Ctrl+Q" keys-of-quit'; do
    "$@" -e "$code BYE" 2>&1 </dev/null
done
END
says() { check "$host: $1" "$1" "$(grep -qF -- "$1" out && echo "$1" || cat out)"; }
for host in "gtk+-3.0 forth" "gtk4 forth" "gtk+-3.0 gforth" "gtk4 gforth"; do
    set -- $host
    $FB import gtk/gtk.h --pkg $1 --dialect $2 --objects --allow 'gtk_init|G_OBJECT_TYPE_NAME|gtk_application_get_accels_for_action' -o gtk.fth
    run=$([ $2 = forth ] && echo "$FB run" || echo gforth)
    xvfb-run -a -s -noreset bash try.sh $run gtk.fth words.fth -e "$([ $1 = gtk4 ] || echo 0 0) gtk_init" >out
    says 'GtkLabel GtkButton GtkButton GtkLabel'
    says 'in a GtkButton, the handler on-tow is no Forth word; did you mean on-two ?'
    says 'the handler on-none of the signal clicked of GtkButton must have the effect ( GtkButton -- )'
    says "Invalid signal 'clickd' for type 'GtkButton'; did you mean clicked ?"
    says 'Invalid property: GtkButton.lable; did you mean label ?'
    [ $1 != gtk4 ] || says seven
    says 'No such file'
    says 'GtkBuilder has no object lable; did you mean label ?'
    says 'bad.css:2:'
    says '>q'
    says 'Ctrl+Q is no name of a key'
done
