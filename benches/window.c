/* The window of examples/gtk4.fth, in C. */

#include <gtk/gtk.h>

enum { MAX_WORDS = 16 };

static GtkWidget *window, *entry, *word_list, *chart;
static glong lengths[MAX_WORDS];
static int words;

static void on_add(GtkWidget *widget, gpointer data) {
    const char *word = gtk_editable_get_text(GTK_EDITABLE(entry));
    g_print("added %s\n", word);
    if (words < MAX_WORDS) lengths[words++] = g_utf8_strlen(word, -1);
    gtk_widget_queue_draw(chart);
    gtk_list_box_append(GTK_LIST_BOX(word_list), gtk_label_new(word));
    gtk_editable_set_text(GTK_EDITABLE(entry), "");
    gtk_widget_grab_focus(entry);
}

static void on_draw(GtkDrawingArea *area, cairo_t *pen, int width, int height, gpointer data) {
    cairo_set_source_rgb(pen, 1, 1, 1);
    cairo_paint(pen);
    cairo_set_source_rgb(pen, 0.2, 0.4, 0.8);
    for (int row = 0; row < words; row++) {
        cairo_rectangle(pen, 8, row * 25 + 4, lengths[row] * 14, 18);
        cairo_fill(pen);
    }
}

static gboolean on_key(GtkEventController *keys, guint keyval, guint keycode, GdkModifierType modifiers, gpointer data) {
    if (keyval == GDK_KEY_Escape) gtk_window_close(GTK_WINDOW(window));
    return keyval == GDK_KEY_Escape;
}

int main(void) {
    gtk_init();
    window = gtk_window_new();
    entry = gtk_entry_new();
    word_list = gtk_list_box_new();
    chart = gtk_drawing_area_new();
    GtkWidget *button = gtk_button_new_with_label("Add");
    GtkEventController *keys = gtk_event_controller_key_new();
    GMainLoop *main_loop = g_main_loop_new(NULL, FALSE);

    GtkGrid *grid = GTK_GRID(gtk_grid_new());
    g_object_set(grid, "row-spacing", 8, "column-spacing", 8, "column-homogeneous", TRUE, NULL);
    g_object_set(grid, "margin-top", 8, "margin-bottom", 8, "margin-start", 8, "margin-end", 8, NULL);
    gtk_grid_attach(grid, entry, 0, 0, 1, 1);
    gtk_grid_attach(grid, button, 1, 0, 1, 1);
    gtk_grid_attach(grid, word_list, 0, 1, 1, 1);
    gtk_grid_attach(grid, chart, 1, 1, 1, 1);
    gtk_widget_set_vexpand(chart, TRUE);
    gtk_window_set_child(GTK_WINDOW(window), GTK_WIDGET(grid));
    gtk_window_set_title(GTK_WINDOW(window), "Word lengths");
    gtk_window_set_default_size(GTK_WINDOW(window), 440, 200);

    g_signal_connect(button, "clicked", G_CALLBACK(on_add), NULL);
    g_signal_connect(entry, "activate", G_CALLBACK(on_add), NULL);
    g_signal_connect(keys, "key-pressed", G_CALLBACK(on_key), NULL);
    g_signal_connect_swapped(window, "destroy", G_CALLBACK(g_main_loop_quit), main_loop);
    gtk_event_controller_set_propagation_phase(keys, GTK_PHASE_CAPTURE);
    gtk_widget_add_controller(window, keys);
    gtk_drawing_area_set_draw_func(GTK_DRAWING_AREA(chart), on_draw, NULL, NULL);

    gtk_window_present(GTK_WINDOW(window));
    g_main_loop_run(main_loop);
}
