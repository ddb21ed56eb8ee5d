//! From a throw code to a message: the cause, the marked word, the chain of sources, the backtrace and near names.

use crate::dictionary::{Action, INTERNAL_LIST, WordId, not_an_xt};
use crate::machine::Machine;
use crate::native::thread::Fault;
use crate::throw::{Place, Report, Throw, code, meaning, shown};
use std::fmt::Write;

const SPOILED: &str = "the library's state may be spoiled";
const SHOWN_FRAMES: usize = 16;
const SHOWN_PLACES: usize = 10;

impl Machine {
    /// Keeps the details of `throw` while native code carries its code.
    pub fn hand_over(&mut self, throw: Throw) -> i64 {
        self.registers().fault.set(0);
        self.local_mut().last_throw.insert(throw).code()
    }

    /// Details are kept past a `CATCH`, for a `THROW` that passes the code on, but not past the line.
    #[inline]
    pub fn forget_last_throw(&mut self) {
        self.local_mut().last_throw = None;
        self.registers().fault.set(0);
    }

    /// The details of the throw with which native code has just ended.
    pub fn explain_throw(&mut self, code: i64) -> Throw {
        let registers = self.registers();
        let fault = Some(registers.fault.replace(0)).filter(|&fault| fault != 0 && registers.fault_code.get() == code);
        let earlier = self.local_mut().last_throw.take().filter(|earlier| earlier.code() == code && fault.is_none());
        let mut throw = earlier.unwrap_or_else(|| Throw::new(code));
        if let Some(fault) = fault {
            self.describe_fault(fault, registers.fault_value.get(), &mut throw.0);
        }
        for address in &registers.trace[..registers.trace_length.take()] {
            throw.0.trace.extend(self.jit.words_at(address.get().wrapping_sub(1)));
        }
        throw
    }

    fn describe_fault(&self, fault: usize, value: usize, report: &mut Report) {
        let is = |kind: Fault| fault == kind as usize;
        let name_of = |xt: usize| {
            self.dictionary.try_word_of(xt as i64).map_or("the word".into(), |word| self.dictionary.shown(word))
        };
        let mut cause = match value as i32 {
            _ if is(Fault::BadXt) => not_an_xt(value as i64),
            // Where no signature marked the pointer, the slip shows only when C jumps to the xt.
            _ if is(Fault::XtAsPointer)
                || is(Fault::AddressInC) && self.dictionary.try_word_of(value as i64).is_some() =>
            {
                format!(
                    "the xt of {0} was given where C wants a function pointer: make a callback of it, \
                 as in ['] {0} >TypeName or ['] {0} >callback(nn--i)",
                    name_of(value)
                )
            }
            _ if is(Fault::CallbackResult) => {
                format!("the callback {} left too little on the stack for its signature", name_of(value))
            }
            _ if is(Fault::Address) || is(Fault::AddressInC) => format!("invalid memory address ${value:X}"),
            libc::SIGFPE => "division by zero".into(),
            libc::SIGINT => "interrupted".into(),
            libc::SIGILL => "illegal instruction".into(),
            _ => "aborted".into(),
        };
        let called = self.registers().context.c_word.get() as WordId;
        if (is(Fault::AddressInC) || is(Fault::SignalInC)) && called < self.dictionary.count() {
            if let Action::Foreign(_) = self.dictionary[called].action {
                let _ = write!(cause, " in the C function {}; {SPOILED}", self.dictionary.shown(called));
            }
            report.trace.push(called);
        }
        report.message = Some(cause);
    }

    pub fn describe(&self, throw: &Throw) -> String {
        let report = &throw.0;
        let cause = report.message.clone().unwrap_or_else(|| meaning(report.code));
        let mut text = match report.places.first() {
            Some(place) => format!("{}:{}: error: {cause}{}", place.source, place.line_number, marked_line(place)),
            None => format!("error: {cause}"),
        };
        if let Some(hint) = report.undefined.as_deref().and_then(|name| self.hint_for(name)) {
            let _ = write!(text, "\n  {hint}");
        }
        self.write_backtrace(&report.trace, &mut text);
        for place in report.places.iter().skip(1).take(SHOWN_PLACES) {
            let _ = write!(
                text,
                "\n  from {}:{}: {}",
                place.source,
                place.line_number,
                shown(&place.line[place.word.clone()])
            );
        }
        if report.code == code::STACK_OVERFLOW {
            text += "\n  if the program needs so deep a stack, raise --data-stack";
        }
        text
    }

    fn write_backtrace(&self, trace: &[WordId], text: &mut String) {
        let dictionary = &self.dictionary;
        let is_shown = |&word: &WordId| {
            (1..dictionary.count()).contains(&word)
                && dictionary[word].list != INTERNAL_LIST
                && (word >= dictionary.builtin_count
                    || !matches!(dictionary.name(word), b"" | b"DOES>" | b"throw" | b"rec-forth" | b"execute"))
        };
        let mut words: Vec<WordId> = trace.iter().copied().filter(is_shown).collect();
        // Of the system's own words, only the one that the program called says anything.
        let own = words.iter().take_while(|&&word| word < dictionary.builtin_count).count();
        words.drain(..own.saturating_sub(1));
        for run in words.chunk_by(|a, b| a == b).take(SHOWN_FRAMES) {
            let _ = write!(text, "\n  in {}", dictionary.shown(run[0]));
            let location = dictionary[run[0]].location;
            if let Some(source) = self.sources.get(location.source).filter(|_| run[0] >= dictionary.builtin_count) {
                let _ = write!(text, " ({}:{})", source.name.display(), location.line);
            }
            if run.len() > 2 {
                text.push_str(", called by itself again and again");
            }
        }
    }

    fn hint_for(&self, name: &[u8]) -> Option<String> {
        let name = std::str::from_utf8(name).ok().filter(|name| name.len() <= 100)?;
        if let Some(unseen) = name.chars().find(|&c| c.is_whitespace() || matches!(c, '\u{200B}' | '\u{FEFF}')) {
            return Some(format!("it holds the invisible character U+{:04X}: put a space there", u32::from(unseen)));
        }
        if let Some(line) = self.sources.find_line(format!("\\ Skipped {name} (").as_bytes()) {
            return Some(format!("the bindings say:{}", shown(&line[1..])));
        }
        if name.contains('.') && name.parse::<f64>().is_ok() {
            return Some(format!("a float needs an exponent, as in {name}e, and decimal BASE"));
        }
        let (wanted, furthest) = (name.to_ascii_lowercase(), (name.len() / 3).clamp(1, 3));
        let mut near: Vec<(usize, String)> = self
            .dictionary
            .visible()
            .filter(|&word| self.dictionary.name(word).len().abs_diff(name.len()) <= furthest)
            .map(|word| self.dictionary.shown(word))
            .map(|known| (strsim::osa_distance(&wanted, &known.to_ascii_lowercase()), known))
            .filter(|&(distance, _)| distance <= furthest && distance < name.len())
            .collect();
        near.sort();
        near.dedup();
        let names: Vec<&str> = near.iter().take(4).map(|(_, known)| known.as_str()).collect();
        Some(match names[..] {
            [] => "define it, or load the bindings that hold it, before this line".into(),
            _ => format!("did you mean {} ?", names.join(" or ")),
        })
    }
}

/// The source line with carets under the word; a long line is cut around it.
fn marked_line(place: &Place) -> String {
    const AROUND: usize = 70;
    if place.word.is_empty() {
        return String::new();
    }
    let before = shown(&place.line[place.word.start.saturating_sub(AROUND)..place.word.start]);
    let word = shown(&place.line[place.word.clone()]);
    let after = shown(&place.line[place.word.end..place.line.len().min(place.word.end + AROUND)]);
    let width = unicode_width::UnicodeWidthStr::width;
    format!(
        "\n    {before}{word}{after}\n    {}{}",
        " ".repeat(width(before.as_str())),
        "^".repeat(width(word.as_str()))
    )
}
