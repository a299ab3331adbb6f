use ltcb_glz::{Options, Statistics};
use ltcb_testkit::{corpus, corpus_file, needs, prose};

use crate::{compress, dna, in_script, options, records, sales, wrapped};

fn size(input: &[u8], keys: &str) -> usize {
    compress(input, &options(5, keys)).len()
}

#[needs(data)]
#[test]
fn each_modelling_feature_pays_on_real_text() {
    let book = &corpus_file("calgary", "book2");
    let start = &book[..200_000];
    let with_all = size(start, "model=characters");
    let features = "instances=off mtf=off ergodic=off space=off order1=off caps=off lines=off \
        rounds=0 score=most-compressive score=most-frequent score=longest-first";
    for keys in features.split(' ') {
        assert!(size(start, &format!("model=characters,{keys}")) > with_all, "{keys}");
    }

    let with_classes = size(book, "model=classes");
    for key in ["instances=off", "mtf=off", "ergodic=off", "order1=off", "rounds=0"] {
        assert!(size(book, &format!("model=classes,{key}")) > with_classes, "{key}");
    }
}

#[needs(data)]
#[test]
fn long_text_gets_classes_and_is_smaller_for_them() {
    let bible = &corpus_file("large", "bible.txt");
    let size = |keys| compress(&bible[..1_100_000], &options(2, keys)).len();
    let [chosen, classes, characters] = ["", "model=classes", "model=characters"].map(size);
    assert!(chosen == classes && chosen < characters);
}

#[test]
fn wrapping_a_text_costs_next_to_nothing() {
    let text = Vec::from_iter(prose(9, 100_000).split(u8::is_ascii_whitespace)).join(&b' ');
    let (one_line, lines) = (size(&text, ""), wrapped(&text));
    assert!(size(&lines, "") < one_line * 101 / 100);
    assert!(size(&lines, "lines=off") > one_line * 102 / 100);
}

#[test]
fn ragged_lines_that_repeat_are_not_joined() {
    let mut text = prose(10, 20_000);
    let spaces = text.iter_mut().filter(|byte| **byte == b' ');
    spaces.step_by(11).for_each(|space| *space = b'\n');
    assert!(size(&text.repeat(60), "") < size(&text, "lines=off") * 11 / 10);
}

#[test]
fn columns_pay_in_csv_and_in_json() {
    let csv = sales(3, 3000);
    let object = |line: &str| {
        let member = |(key, value)| format!(r#""{key}": "{value}""#);
        let members = ["id", "time", "shop", "price"].into_iter().zip(line.split(',')).map(member);
        format!("{{{}}}\n", Vec::from_iter(members).join(", "))
    };
    let json = String::from_iter(str::from_utf8(&csv).unwrap().lines().map(object)).into_bytes();
    for records in [csv, json] {
        assert!(size(&records, "") < size(&records, "columns=off") * 8 / 10);
    }
}

#[test]
fn dna_gets_a_grammar_only_if_it_repeats() {
    let once = dna(4, 120_000);
    assert!(size(&once, "") < size(&once, "model=characters"));
    assert!(size(&once.repeat(3), "") < size(&once, "") * 12 / 10);
}

#[test]
fn the_delta_transform_is_found_for_a_table() {
    let table = records(20_000);
    assert!(2 * size(&table, "") < size(&table, "delta=off"));
}

#[test]
fn utf8_characters_become_symbols() {
    let letters =
        b"the quick brown fox jumps over a lazy dog".map(|c| if c == b' ' { b'\n' } else { c });
    for script in [in_script(&letters, 0x430, 1), in_script(&letters, 0x4e00, 211)] {
        let statistics = Statistics::of(&script, &Options::default(), 0).unwrap();
        assert_eq!(statistics.terminals, 26 + 1);
    }
}

#[needs(data)]
#[test]
fn utf8_characters_pay_on_real_text_in_another_script() {
    let book = &corpus_file("calgary", "book1");
    let cyrillic = in_script(&book[..60_000].to_ascii_lowercase(), 0x430, 1);
    assert!(size(&cyrillic, "") < size(&cyrillic, "utf8=off"));
}

#[test]
fn a_higher_cost_trades_size_for_a_smaller_dictionary() {
    let text = prose(7, 200_000);
    let dictionary = |keys| Statistics::of(&text, &options(5, keys), 0).unwrap().largest_dictionary;
    assert!(2 * dictionary("cost=100") < dictionary(""));
    assert!(size(&text, "cost=100") > size(&text, ""));
}

#[test]
fn a_long_phrase_becomes_one_rule_in_one_pass() {
    let phrase = " The President of the United States of America";
    let text: String =
        (0..50).map(|number| format!("{phrase}{}", char::from(b'!' + number % 30))).collect();
    let statistics = Statistics::of(text.as_bytes(), &options(2, "words=off"), 3).unwrap();
    let whole = statistics.most_profitable.iter().find(|rule| rule.text == phrase.as_bytes());
    assert!(whole.unwrap().symbols > 10, "{:?}", statistics.most_profitable);
}

#[test]
fn the_figures_add_up() {
    let statistics = Statistics::of(&prose(8, 50_000), &Options::default(), 0).unwrap();
    let Statistics { rule_lengths, instances, dictionary, main_symbols, rules, terminals, .. } =
        statistics;
    let weighted = |tally: &std::collections::BTreeMap<u64, u64>| {
        tally.iter().map(|(k, n)| k * n).sum::<u64>()
    };
    assert_eq!(rule_lengths.values().sum::<u64>(), rules);
    assert_eq!(weighted(&instances), main_symbols + weighted(&rule_lengths));
    let end = dictionary.last().unwrap();
    assert_eq!(end.sent, main_symbols);
    assert_eq!([end.created, end.deleted], [rules + terminals; 2]);
}

/// The paper gives 2.30 and 2.13. These are the lower means of GLZA 0.12.
#[needs(data)]
#[test]
fn the_means_of_calgary_and_canterbury_are_under_glzas() {
    for (archive, count, published) in [("calgary", 14, 2.2146), ("cantrbry", 11, 2.0121)] {
        let mut files = corpus(archive);
        files
            .retain(|(name, _)| !["paper3", "paper4", "paper5", "paper6"].contains(&name.as_str()));
        let bpc = files.iter().map(|(_, file)| 8.0 * size(file, "") as f64 / file.len() as f64);
        assert!(files.len() == count && bpc.sum::<f64>() / (count as f64) < published, "{archive}");
    }
}

#[test]
fn a_spec_and_the_library_agree_on_each_level() {
    (1..=9).for_each(|level| assert_eq!(options(level as i32, ""), Options::level(level)));
}
