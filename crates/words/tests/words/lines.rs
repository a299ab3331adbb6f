//! `dict` on wrapped text.

use std::cell::Cell;

use ltcb_codec::Error;
use ltcb_testkit::{check_transform, for_all, prose};
use proptest::sample;

use crate::{family, size, spec, tricky_text, wrapped};

const JOIN: &str = "dict:min=2,lines=join+store";

fn is_joined(written: &[u8]) -> bool {
    written.last() == Some(&0x21)
}

#[test]
fn joining_keeps_the_contract() {
    check_transform(family("dict"), &[("min", "2"), ("lines", "join")]);
}

#[test]
fn any_white_space_reverses() {
    let (dict, joined) = (spec(JOIN), Cell::new(0));
    let deep = format!("\n{}", " ".repeat(32));
    let gaps = ["\n", "\r\n", " \n", "   \r\n   ", "    \n", "\n\n", "\n\t", "\r", &deep];
    let gap = || sample::select(gaps.map(String::from).to_vec());
    for_all(150, (tricky_text(), 34..90_usize, gap(), gap()), |(tricky, width, first, second)| {
        let text = [
            wrapped(&tricky, width, first.as_bytes()),
            wrapped(&prose(1, 3000), width, b"\n"),
            tricky.clone(),
            wrapped(&prose(2, 500), width, second.as_bytes()),
            first.into_bytes(),
        ]
        .concat();
        let written = dict.round_trip(&text);
        joined.set(joined.get() + usize::from(is_joined(&written)));
    });
    assert!(joined.get() > 100, "too few were joined to be a test");
}

#[test]
fn damage_is_an_error_or_stays_within_the_limit() {
    let (dict, text) = (spec(JOIN), wrapped(&prose(1, 2000), 50, b"\r\n  "));
    let (written, limit) = (dict.compress(&text), text.len() as u64);
    assert!(is_joined(&written));
    assert!(matches!(dict.decompress(&written, limit - 1), Err(Error::OutputTooLarge { .. })));
    for position in 0..written.len() {
        let mut altered = written.clone();
        altered[position] ^= 0x2a;
        for input in [&altered, &written[position..]] {
            // It fails the test if it passes the limit.
            let _ = dict.decompress(input, limit);
        }
    }
}

#[test]
fn wrapping_costs_little_once_lines_are_joined() {
    let [one_line, lines] = [usize::MAX, 70].map(|width| wrapped(&prose(1, 60_000), width, b"\n"));
    let unwrapped = size("dict+ppmd", &one_line);
    assert!(size("dict+ppmd", &lines) < 1.01 * unwrapped);
    assert!(size("dict:lines=keep+ppmd", &lines) > 1.03 * unwrapped);
}

#[test]
fn a_fixed_threshold_keeps_the_lines_as_the_paper_does() {
    let text = wrapped(&prose(1, 5000), 70, b"\n");
    assert!(is_joined(&spec(JOIN).compress(&text)));
    assert!(!is_joined(&spec("dict:min=2+store").compress(&text)));
}
