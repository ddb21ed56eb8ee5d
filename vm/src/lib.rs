//! A native-code Forth 2012 that calls C libraries.
