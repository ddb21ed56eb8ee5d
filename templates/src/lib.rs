//! Prints forthbind's model as Forth.
