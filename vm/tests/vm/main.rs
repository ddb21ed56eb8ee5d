//! The VM through its public interface.

mod embedding;
mod glossary;
mod words;
