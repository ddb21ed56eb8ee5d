//! Word lists, the search order and name tokens.

use super::{Entry, word};
use crate::dictionary::{Compilation, FORTH_LIST, ListId};
use crate::ir::{Builtin, WordId};
use crate::runtime::{Action, Kind, Machine};
use crate::text::{compiler, on_demand};
use crate::throw::{Outcome, Throw, code};

pub const LONGEST_ORDER: usize = 64;

/// The name of a word list. Its number is the list.
pub static VOCABULARY: Kind = Kind { run: |machine, _, list| replace_top(machine, list) };

pub const WORDS: &[Entry] = &[
    word("forth-wordlist", "( -- wid )", "The list of the system's words.", |m| m.push(FORTH_LIST.into())),
    word("wordlist", "( -- wid )", "Make an empty word list.", |m| {
        let list = m.dictionary.new_list();
        m.push(list.into())
    }),
    word(
        "vocabulary",
        "( \"name\" -- )",
        "Define a word list that takes the top of the search order when it is named.",
        |m| {
            let list = m.dictionary.new_list();
            compiler::define_next(m, Action::OfKind(&VOCABULARY, list), &[list.into()]).map(drop)
        },
    ),
    word("get-current", "( -- wid )", "The list that takes new words.", |m| m.push(m.dictionary.current.into())),
    word("set-current", "( wid -- )", "Choose the list that takes new words.", |m| {
        pop_list(m).map(|list| m.dictionary.current = list)
    }),
    word("definitions", "( -- )", "Put new words in the list that is searched first.", |m| {
        top(m).map(|list| m.dictionary.current = list)
    }),
    word("get-order", "( -- widn ... wid1 n )", "The search order; wid1 is searched first.", |m| {
        m.dictionary.order.clone().into_iter().try_for_each(|list| m.push(list.into()))?;
        m.push(m.dictionary.order.len() as i64)
    }),
    word("set-order", "( widn ... wid1 n -- )", "Set the search order; -1 sets the minimum.", |m| match m.pop()? {
        -1 => set_order(m, vec![FORTH_LIST; 2]),
        count => (0..count as u64)
            .map(|_| pop_list(m))
            .collect::<Outcome<Vec<_>>>()
            .and_then(|lists| set_order(m, lists.into_iter().rev().collect())),
    }),
    word("only", "( -- )", "Set the minimum search order.", |m| set_order(m, vec![FORTH_LIST; 2])),
    word("also", "( -- )", "Double the top of the search order.", |m| top(m).and_then(|list| add(m, list))),
    word("previous", "( -- )", "Drop the top of the search order.", |m| top(m).map(|_| _ = m.dictionary.order.pop())),
    word("(forth)", "( -- )", "", |m| {
        compiler::define_next(m, Action::OfKind(&VOCABULARY, FORTH_LIST), &[FORTH_LIST.into()]).map(drop)
    }),
    word(">order", "( wid -- )", "Put a list on top of the search order.", |m| {
        pop_list(m).and_then(|list| add(m, list))
    }),
    word("+order", "( wid -- )", "Put a list on top of the search order, and nowhere else in it.", |m| {
        remove(m).and_then(|list| add(m, list))
    }),
    word("-order", "( wid -- )", "Take a list out of the search order.", |m| remove(m).map(drop)),
    word("order", "( -- )", "Print the search order, then the list that takes new words.", |m| {
        let names: String = m.dictionary.order.iter().rev().map(|&list| list_name(m, list) + " ").collect();
        m.write(format!("{names}   {} ", list_name(m, m.dictionary.current)))
    }),
    word(
        "find",
        "( c-addr -- c-addr 0 | xt 1 | xt -1 )",
        "Look up a counted string; 1 says that the word runs while compiling.",
        |m| {
            let address = m.pop()?;
            let name = m.bytes(address + 1, m.bytes(address, 1)?[0].into())?;
            match on_demand::made(m, m.dictionary.find(name))? {
                Some(word) => push_found(m, word),
                None => m.push_all([address, 0]),
            }
        },
    ),
    word(
        "search-wordlist",
        "( c-addr u wid -- 0 | xt 1 | xt -1 )",
        "Look up a name in one list.",
        |m| match find_in(m)? {
            Some(word) => push_found(m, word),
            None => m.push(0),
        },
    ),
    word("find-name", "( c-addr u -- nt | 0 )", "Look up a name.", |m| {
        let name = m.pop_string()?;
        on_demand::find(m, &name).and_then(|word| push_name(m, word))
    }),
    word("find-name-in", "( c-addr u wid -- nt | 0 )", "Look up a name in one list.", |m| {
        find_in(m).and_then(|word| push_name(m, word))
    }),
    word(
        "traverse-wordlist",
        "( i*x xt wid -- j*x )",
        "Run xt ( nt -- more? ) on each word of a list, newest first.",
        traverse,
    ),
    word("name>string", "( nt -- c-addr u )", "A word's name.", |m| {
        let name = m.pop_word().map(|word| m.dictionary.name(word))?;
        m.push_all([name.as_ptr() as i64, name.len() as i64])
    }),
    word("name>interpret", "( nt -- xt | 0 )", "A word's interpretation behaviour, if it has one.", |m| {
        let word = m.pop_word()?;
        push_name(m, Some(m.dictionary.token_of(word)).filter(|_| !m.dictionary[word].compile_only))
    }),
    word("name>compile", "( nt -- x xt )", "A word's compilation behaviour: run xt with x.", |m| {
        let word = m.pop_word()?;
        let (subject, action) = m
            .dictionary
            .compile_time_word(word)
            .map_or((m.dictionary.original(word), Builtin::Compile), |other| (other, Builtin::Execute));
        m.push_word(subject).and_then(|()| m.push_word(m.dictionary.builtin(action)))
    }),
    word("immediate?", "( xt -- flag )", "Is the word immediate?", |m| {
        m.pop_word().and_then(|word| m.push_flag(m.dictionary[word].compilation == Compilation::Immediate))
    }),
    word("ndcs?", "( xt -- flag )", "Does the word run something while compiling?", |m| {
        m.pop_word().and_then(|word| m.push_flag(m.dictionary.compile_time_word(word).is_some()))
    }),
];

fn pop_list(machine: &mut Machine) -> Outcome<ListId> {
    let wid = machine.pop()?;
    let list = ListId::try_from(wid).ok().filter(|list| (1..=machine.dictionary.list_count).contains(list));
    list.ok_or_else(|| Throw::with(code::TYPE_MISMATCH, format!("{wid} is not a word list")))
}

fn top(machine: &Machine) -> Outcome<ListId> {
    machine.dictionary.order.last().copied().ok_or_else(|| Throw::new(code::ORDER_UNDERFLOW))
}

fn replace_top(machine: &mut Machine, list: ListId) -> Outcome<()> {
    machine.dictionary.order.pop();
    add(machine, list)
}

fn set_order(machine: &mut Machine, order: Vec<ListId>) -> Outcome<()> {
    if order.len() > LONGEST_ORDER {
        return Err(Throw::new(code::ORDER_OVERFLOW));
    }
    machine.dictionary.order = order;
    Ok(())
}

fn add(machine: &mut Machine, list: ListId) -> Outcome<()> {
    set_order(machine, [&machine.dictionary.order[..], &[list]].concat())
}

fn remove(machine: &mut Machine) -> Outcome<ListId> {
    pop_list(machine).inspect(|&list| machine.dictionary.order.retain(|&other| other != list))
}

fn list_name(machine: &Machine, list: ListId) -> String {
    let is_its_vocabulary = |&word: &WordId| VOCABULARY.number_of(&machine.dictionary[word].action) == Some(list);
    machine
        .dictionary
        .revealed()
        .rfind(is_its_vocabulary)
        .map_or_else(|| format!("#{list}"), |word| machine.dictionary.shown(word))
}

fn find_in(machine: &mut Machine) -> Outcome<Option<WordId>> {
    let (list, name) = (pop_list(machine)?, machine.pop_string()?);
    on_demand::made(machine, machine.dictionary.find_in(list, &name))
}

fn push_name(machine: &mut Machine, word: Option<WordId>) -> Outcome<()> {
    machine.push(word.map_or(0, |word| machine.dictionary.xt(word)))
}

/// Of a word with two behaviours, gives the one that `STATE` asks for.
fn push_found(machine: &mut Machine, word: WordId) -> Outcome<()> {
    let at_compile_time = machine.dictionary.compile_time_word(word);
    machine.push_word(
        at_compile_time.filter(|_| compiler::is_compiling(machine)).unwrap_or(machine.dictionary.token_of(word)),
    )?;
    machine.push(if at_compile_time.is_some() { 1 } else { -1 })
}

fn traverse(machine: &mut Machine) -> Outcome<()> {
    let (list, xt) = (pop_list(machine)?, machine.pop()?);
    let words: Vec<WordId> =
        machine.dictionary.revealed().filter(|&word| machine.dictionary[word].list == list).collect();
    for word in words {
        // The xt may have run a marker.
        if word < machine.dictionary.count() {
            on_demand::make(machine, word)?;
        }
        machine.push_word(word)?;
        machine.execute(xt)?;
        if machine.pop()? == 0 {
            break;
        }
    }
    Ok(())
}
