use ltcb_testkit::{check_codec, check_framing, corpus_file, for_all, needs, prose};
use ltcb_words::{Census, Model, Tally, Tokenizer, tokens};

use crate::{data, family, size, spec, tricky_text};

/// Text, dictionary and vocabulary on the first 4,154,064 bytes of enwik8, from a separate reading
/// of the paper.
const ENWIK8_HEAD: [(&str, u64, u64, u64); 16] = [
    ("words", 1_574_234, 209_772, 48_882),
    ("1-gram", 2_636_531, 191, 200),
    ("2-gram", 2_322_945, 14_548, 7_898),
    ("3-gram", 2_068_657, 105_625, 42_781),
    ("4-gram", 1_835_154, 347_471, 115_797),
    ("5-gram", 1_623_688, 702_017, 199_578),
    ("once-1-gram", 1_717_499, 102_101, 25_217),
    ("once-2-gram", 1_672_824, 104_004, 26_283),
    ("once-3-gram", 1_654_663, 118_247, 33_134),
    ("once-4-gram", 1_636_887, 146_918, 44_043),
    ("twice-1-gram", 1_783_130, 69_679, 17_639),
    ("twice-2-gram", 1_722_261, 71_869, 18_861),
    ("spaces", 1_463_832, 209_775, 48_883),
    ("stems", 1_633_027, 171_141, 40_142),
    ("capitals", 1_662_397, 160_067, 39_686),
    ("rarer-case", 1_594_398, 179_725, 41_635),
];

fn tally(text: &[u8], piece_bytes: usize) -> Tally {
    let mut census = Census::default();
    text.chunks(piece_bytes).for_each(|piece| census.feed(piece));
    census.finish()
}

#[needs(data)]
#[test]
fn ideal_sizes_match_a_separate_reading() {
    let text = data("wiki/enwik8-head");
    let rows = tally(&text, 100_003).models;
    let rows = rows.iter().map(|r| (r.model.name(), r.text_bytes, r.dict_bytes, r.vocabulary));
    assert_eq!(Vec::from_iter(rows), ENWIK8_HEAD);
}

fn check_real_sizes(name: &str, text: &[u8]) {
    for ideal in tally(text, usize::MAX).models {
        let real = size(&format!("words:model={}", ideal.model.name()), text);
        assert!(real <= 1.03 * ideal.total_bytes() as f64, "{name}: {real} for {ideal:?}");
    }
}

#[test]
fn real_sizes_are_within_3_percent_of_ideal_on_generated_text() {
    check_real_sizes("prose", &prose(1, 20_000));
}

#[needs(data)]
#[test]
fn real_sizes_are_within_3_percent_of_ideal_on_canterbury() {
    for name in ["grammar.lsp", "lcet10.txt", "sum"] {
        check_real_sizes(name, &corpus_file("cantrbry", name));
    }
}

#[test]
fn where_the_pieces_are_cut_makes_no_difference() {
    for_all(60, (tricky_text(), 1..9_usize), |(text, piece_bytes)| {
        assert_eq!(tally(&text, piece_bytes), tally(&text, usize::MAX));

        let both_letters = |a: &u8, b: &u8| a.is_ascii_alphabetic() && b.is_ascii_alphabetic();
        assert!(tokens(&text).eq(text.chunk_by(both_letters)));
        let (mut tokenizer, mut found) = (Tokenizer::default(), Vec::new());
        for piece in text.chunks(piece_bytes) {
            tokenizer.feed(piece, |token| found.push(token.to_vec()));
        }
        tokenizer.finish(|token| found.push(token.to_vec()));
        assert_eq!(found, Vec::from_iter(tokens(&text)));
    });
}

#[test]
fn stemming_follows_the_papers_examples() {
    // `as` has too short a stem, `com` beats `come`, and `cat` is under a sixteenth of `cats`.
    let text = "rotate rotates rotated rotated rotation rotating a as com com come coming cat ";
    let text = text.to_owned() + &"cats ".repeat(17) + "dog " + &"dogs ".repeat(16);
    let stemming = tally(text.as_bytes(), usize::MAX).stemming;
    assert_eq!(stemming.len(), 23);
    let used = stemming.iter().filter(|(_, count)| *count > 0);
    assert_eq!(
        Vec::from_iter(used.map(|(rule, count)| (rule.suffix, rule.replacement, *count))),
        [("s", "", 17), ("ed", "e", 2), ("ing", "", 1), ("ing", "e", 1), ("ion", "e", 1)]
    );
}

#[test]
fn every_model_keeps_the_contract_and_restores_tricky_text_without_being_named() {
    for model in Model::ALL {
        check_codec(family("words"), None, &[("model", model.name())]);
        check_framing(family("words"), None, &[("model", model.name())]);
        let (codec, usual) = (spec(&format!("words:model={}", model.name())), spec("words"));
        for_all(60, tricky_text(), |text| {
            usual.assert_restores(&codec.compress(&text), &text, model.name());
        });
    }
}
