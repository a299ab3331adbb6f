use ltcb_testkit::{Subject, check_transform, for_all};

use crate::{family, tricky_text};

fn always(flags: &str) -> Subject {
    Subject::new(family("caps"), None, &[("flags", flags), ("when", "always")])
}

#[test]
fn caps_keeps_the_contract() {
    check_transform(family("caps"), &[]);
    for flags in ["2", "3"] {
        check_transform(family("caps"), &[("flags", flags), ("when", "always")]);
        let caps = always(flags);
        for_all(300, tricky_text(), |text| drop(caps.round_trip(&text)));
    }
}

#[test]
fn flags_go_where_the_paper_puts_them() {
    // `^` is the flag for a first capital, `*` for upper case, and `_` for its end.
    for (text, two, three) in [
        ("Letter letter", "^letter letter", "^letter letter"),
        ("LETTER, I", "*letter, ^i", "*letter, ^i"),
        ("XMLParser", "*xml^parser", "*xmlp_arser"),
        ("McDonald toUTF", "^mc^donald to*utf", "^mc^donald to*utf"),
        ("Слово 字", "Слово 字", "Слово 字"),
    ] {
        for (flags, expected) in [("2", two), ("3", three)] {
            let mut written = always(flags).compress(text.as_bytes());
            written.pop();
            let expected = expected.replace('^', "\x02").replace('*', "\x03").replace('_', "\x04");
            assert_eq!(written, expected.as_bytes(), "{text}, {flags} flags");
        }
    }
}
