//! Reads C headers with libclang into forthbind's model.
