//! How a calling convention sees a struct that is passed by value. Where compilers differ, gcc is followed.

mod aapcs;
mod system_v;

use forthbind_common::machine::architecture_of;
use forthbind_common::signature::{self, Scalar};
use forthbind_importer::model::{Convention, Field, Module, Record, SkipReason};

/// The record as a signature describes it.
pub fn describe(module: &Module, record: &Record, convention: Convention) -> Result<signature::Record, SkipReason> {
    if record.align > 16 {
        return Err(SkipReason::PassesOverAligned(record.align));
    }
    let members = match convention {
        // Its size alone decides.
        Convention::Microsoft => Vec::new(),
        _ if architecture_of(&module.target.triple) == "x86_64" => system_v::members(module, record)?,
        _ => return aapcs::describe(module, record),
    };
    Ok(signature::Record { size: record.size, align: record.align, members })
}

fn own_fields(record: &Record) -> impl Iterator<Item = &Field> {
    record.fields.iter().filter(|field| !field.is_alias)
}

/// Scalars that fill so many bytes, at most eight, of an integer register.
fn integers(width: u64) -> Vec<Scalar> {
    if width == 8 { vec![Scalar::Cell] } else { vec![Scalar::UnsignedChar; width as usize] }
}
