//! What `program` says of real headers holds in every dialect.

use std::collections::HashSet;

use forthbind_importer::{Options, import};
use forthbind_templates::tree::{Crossing, Helper, Program, Token};
use forthbind_templates::{Dialect, RenderOptions, program};

fn in_each_dialect() -> [Program; 3] {
    let headers = ["stdlib.h", "stdio.h", "math.h", "sys/wait.h", "sys/socket.h", "netinet/ip.h"];
    let module = import(&Options { headers: headers.map(String::from).into(), shim: true, ..Options::default() });
    let module = module.expect("the C library's headers are installed");
    let (variadics, shim_library) = (vec!["printf(nr)".to_owned()], Some("shim.so".to_owned()));
    let options = RenderOptions { variadics, shim_library, ..RenderOptions::default() };
    Dialect::ALL.map(|dialect| program(&module, &RenderOptions { dialect, ..options.clone() }).unwrap())
}

#[test]
fn every_token_is_of_its_own_kind_and_follows_its_definition() {
    for program in in_each_dialect() {
        let mut defined = HashSet::new();
        for definition in program.definitions() {
            for token in definition.body.tokens() {
                let is_sound = match token {
                    Token::Defined(name) => defined.contains(name),
                    Token::Word(word) => {
                        word.parse::<i64>().is_err() && Helper::ALL.iter().all(|helper| helper.name() != *word)
                    }
                    _ => true,
                };
                assert!(is_sound, "{token:?} in {}", definition.name);
            }
            defined.insert(&definition.name);
        }
        assert!(defined.len() > 1000);
    }
}

#[test]
fn a_word_tells_its_effect_and_its_signature() {
    for program in in_each_dialect() {
        let words = program.words();
        let effect = words["printf(nr)"].effect.as_ref().unwrap();
        assert_eq!((effect.taken(), effect.given()), (Some((2, 1)), Some((1, 0))));
        let Some(Crossing::Function { symbol, signature }) = words["printf(nr)"].crossing.as_deref() else {
            panic!("printf(nr) calls no function");
        };
        assert_eq!((symbol.as_str(), signature.to_string().as_str()), ("printf", "p.nr--i"));
    }
}
