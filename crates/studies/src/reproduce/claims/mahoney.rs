//! The claims of Mahoney's page.

use super::claim::{Claim, change, listed, percent};
use super::evidence::{Evidence, Result};
use crate::reproduce::coders::{PAQ8H, QUICK_MIXER};

const LEXICAL: &str = "\"Lexical Analysis\"";
const RESULTS: &str = "\"Experimental Results\"";

pub const CLAIMS: &[Claim] = &[
    Claim {
        statement: "Space modelling gains about 7.5% on an order-0 model of words",
        section: LEXICAL,
        rule: "The total falls by 6 to 9%",
        test: |evidence| {
            let [words, spaces] = evidence.word_models(["words total", "spaces total"])?;
            let holds = (-0.09..=-0.06).contains(&change(spaces, words));
            Ok((holds, format!("Total {}", percent(spaces, words))))
        },
    },
    Claim {
        statement: "Stemming hurts an order-0 model, but shrinks its dictionary",
        section: LEXICAL,
        rule: "The total grows, and the dictionary shrinks",
        test: |evidence| {
            let [words, stems, word_list, stem_list] =
                evidence.word_models(["words total", "stems total", "words dict", "stems dict"])?;
            let (total, dictionary) = (percent(stems, words), percent(stem_list, word_list));
            let holds = stems > words && stem_list < word_list;
            Ok((holds, format!("Total {total}, and dictionary {dictionary}")))
        },
    },
    Claim {
        statement: "Capital encoding hurts an order-0 model, and marking only the rarer case hurts less",
        section: LEXICAL,
        rule: "The totals rise from plain words to the rarer case to all capitals",
        test: |evidence| {
            let [words, rarer, all] =
                evidence.word_models(["words total", "rarer-case total", "capitals total"])?;
            let figures =
                listed(&["the rarer case", "all capitals"], [rarer, all], |n| percent(n, words));
            Ok((words < rarer && rarer < all, format!("Against plain words: {figures}")))
        },
    },
    Claim {
        statement: "5-grams code the text almost as well as words, with a far larger dictionary",
        section: LEXICAL,
        rule: "The text is at most 5% larger, and the vocabulary at least three times as large",
        test: |evidence| {
            let [words, grams] = evidence.word_models(["words text", "5-gram text"])?;
            let counts = evidence.word_models(["words vocabulary", "5-gram vocabulary"])?;
            let times = counts[1] / counts[0];
            let figures =
                format!("Text {}, with {times:.1} times the vocabulary", percent(grams, words));
            Ok((change(grams, words) <= 0.05 && times >= 3.0, figures))
        },
    },
    Claim {
        statement: "Spelling words that occur once gains a little with 2- to 4-grams, and loses with letters",
        section: LEXICAL,
        rule: "The total falls with each of the three, and grows with letters",
        test: |evidence| {
            let [words] = evidence.word_models(["words total"])?;
            let keys = [1, 2, 3, 4].map(|length| format!("once-{length}-gram total"));
            let totals @ [letters, grams @ ..] =
                evidence.word_models(keys.each_ref().map(|k| &**k))?;
            let names = ["letters", "2-grams", "3-grams", "4-grams"];
            let figures = listed(&names, totals, |total| percent(total, words));
            let holds = letters > words && grams.iter().all(|total| *total < words);
            Ok((holds, format!("Against plain words: {figures}")))
        },
    },
    Claim {
        statement: "It is worse to spell words that occur twice as well",
        section: LEXICAL,
        rule: "The total grows, both with letters and with 2-grams",
        test: |evidence| {
            let once = evidence.word_models(["once-1-gram total", "once-2-gram total"])?;
            let twice = evidence.word_models(["twice-1-gram total", "twice-2-gram total"])?;
            let figures =
                listed(&["letters", "2-grams"], [0, 1], |at| percent(twice[at], once[at]));
            Ok((twice[0] > once[0] && twice[1] > once[1], format!("Twice against once: {figures}")))
        },
    },
    Claim {
        statement: "Cleaning leaves about 74% of a dump",
        section: "\"Experimental Procedure\"",
        rule: "The clean text has 71 to 77% of the bytes",
        test: |evidence| {
            let raw = evidence.wikipedia("enwik8")?;
            let percent = 100.0 * evidence.cleaned(&raw)?.bytes as f64 / raw.bytes as f64;
            Ok(((71.0..=77.0).contains(&percent), format!("It has {percent:.1}%")))
        },
    },
    Claim {
        statement: "The best compressors reach about the same ratio on clean text as on raw text",
        section: RESULTS,
        rule: "For PAQ8h and PPMd, the two ratios are within 4%, as in the page's table",
        test: |evidence| {
            let specs = [evidence.program_or(PAQ8H, QUICK_MIXER)?, evidence.program("PPMd -o10")?];
            let (changes, figures) = clean_against_raw(evidence, [PAQ8H, "PPMd"], &specs)?;
            Ok((changes.iter().all(|change| change.abs() <= 0.04), figures))
        },
    },
    Claim {
        statement: "Faster compressors make clean text about 5% smaller than raw text",
        section: RESULTS,
        rule: "For bzip2, gzip and lzop, the ratio is on average 3 to 8% lower",
        test: |evidence| {
            let specs = evidence.programs(["bzip2 1.0.2 -9", "gzip 1.3.5 -9", "lzop v1.01 -9"])?;
            let (changes, figures) =
                clean_against_raw(evidence, ["bzip2", "gzip", "lzop"], &specs)?;
            Ok(((-0.08..=-0.03).contains(&(changes.iter().sum::<f64>() / 3.0)), figures))
        },
    },
];

/// The page's f9/e9, less one: how much the compression ratio changes when the text is cleaned.
fn clean_against_raw<const N: usize>(
    evidence: &mut Evidence,
    names: [&str; N],
    specs: &[String; N],
) -> Result<([f64; N], String)> {
    let raw = evidence.wikipedia("enwik9")?;
    let files = [evidence.cleaned(&raw)?, raw];
    let sizes = evidence.sizes(&files, specs)?;
    let ratio = |file: usize, spec: usize| sizes[file][spec] / files[file].bytes as f64;
    let changes = std::array::from_fn(|spec| change(ratio(0, spec), ratio(1, spec)));
    let figures = listed(&names, changes, |change| format!("{:+.1}%", 100.0 * change));
    Ok((changes, format!("Clean against raw: {figures}")))
}
