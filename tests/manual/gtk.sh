cp examples/notes/notes.ui examples/notes/notes.css examples/notes/notes.txt .
