//! The VM through its public interface.

mod backtraces;
mod crossing;
mod embedding;
mod glossary;
mod tiers;
mod words;
