
/* ---- What reading a large file would take too long for in Forth. */

/* Passes the comment lines and empty lines that come next, and gives their number. */
static long fb_skip_comments(FILE *file) {
    char text[512];
    for (long count = 0;; count++) {
        int first = getc(file);
        if (first == '\n') continue;
        int second = first == '\\' ? getc(file) : 0;
        if (second != ' ') {
            if (first == '\\') ungetc(second, file);
            ungetc(first, file);
            return count;
        }
        while (fgets(text, sizeof text, file) && !strchr(text, '\n')) continue;
    }
}

/* Of a line of a definition: 1 if its last word is ;, 0 if more follows, and -1 if a string, a comment or a ; is in it. */
static long fb_line_ending(const char *line, long length) {
    int is_last = length >= 2 && !memcmp(line + length - 2, " ;", 2);
    length -= is_last;
    return memchr(line, ';', length) || memchr(line, '"', length) || memchr(line, '\\', length) ? -1 : is_last;
}
