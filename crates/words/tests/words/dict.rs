use std::cell::Cell;
use std::sync::Mutex;

use ltcb_codec::{Codec, Error, Result, Stage};
use ltcb_testkit::{Subject, check_transform, for_all, noise, prose};

use crate::{family, size, spec, tricky_text};

const ORDERS: [&str; 6] = ["frequency", "prefix", "suffix", "weighted", "alphabetical", "context"];

#[test]
fn dict_keeps_the_contract() {
    check_transform(family("dict"), &[]);
    check_transform(family("dict"), &[("min", "2"), ("codewords", "64"), ("order", "prefix")]);
}

#[test]
fn every_setting_reverses_on_tricky_text() {
    for (order, (min, codewords)) in ORDERS.iter().zip([("1", "80"), ("3", "64")].iter().cycle()) {
        let pairs = [("order", *order), ("min", min), ("codewords", codewords)];
        let (dict, replaced) = (Subject::new(family("dict"), None, &pairs), Cell::new(0));
        for_all(150, tricky_text(), |text| {
            // Repeated, so that the dictionary saves bytes and the transform uses it.
            let text = [text.repeat(4), text.iter().skip(7).step_by(2).copied().collect()].concat();
            let written = dict.round_trip(&text);
            replaced.set(replaced.get() + usize::from(written.len() <= text.len()));
        });
        assert!(replaced.get() > 100, "{dict} stepped aside too often to be tested");
    }
}

#[test]
fn more_words_than_codewords_reverse() {
    let word = |n: u32| [0, 4, 8, 12].map(|shift| b'a' + (n >> shift & 15) as u8);
    let once = (0..50_000).flat_map(|n| [&b" longer"[..], &word(n)].concat());
    let text = Vec::from_iter(once).repeat(3);
    for codewords in ["80", "64"] {
        let dict = Subject::new(family("dict"), None, &[("min", "1"), ("codewords", codewords)]);
        let written = dict.round_trip(&text);
        assert!(written.len() < text.len() * 2 / 3, "{dict}");
    }
}

#[test]
fn a_listed_prefix_is_replaced() {
    let text = b"press press press pressing";
    let written = |prefixes| spec(&format!("dict:min=3,prefixes={prefixes}+store")).compress(text);
    assert_eq!(written("on"), b"\0press \x80 \x80 \x80 \x80ing\x11");
    assert_eq!(written("off"), b"\0press \x80 \x80 \x80 pressing\x11");
}

#[test]
fn other_scripts_do_not_grow() {
    let latin = String::from_utf8(prose(1, 20_000)).unwrap();
    let shifted = |first: u32| {
        let shift = |c: char| char::from_u32(first + c.to_ascii_lowercase() as u32).unwrap();
        String::from_iter(latin.chars().map(|c| if c.is_alphabetic() { shift(c) } else { c }))
    };
    let (cyrillic, chinese) = (shifted(0x3cf), shifted(0x4e00).replace(' ', ""));
    for text in [&cyrillic, &chinese, &format!("{chinese}{latin}")].map(String::as_bytes) {
        for transforms in ["caps+dict", "caps:when=always+dict:min=1", "caps+dict:min=25"] {
            assert!(size(&format!("{transforms}+store"), text) <= text.len() as f64 + 2.0);
        }
        assert!(size("caps+dict+gzip", text) <= 1.001 * size("gzip", text));
    }
    assert!(size("dict+store", cyrillic.as_bytes()) < 0.6 * cyrillic.len() as f64);
}

/// A next stage that notes how much it is given.
#[derive(Default)]
struct Watcher(Mutex<Vec<usize>>);

impl Codec for Watcher {
    fn compress(&self, input: &[u8], output: &mut Vec<u8>) -> Result<()> {
        self.0.lock().unwrap().push(input.len());
        output.extend(input);
        Ok(())
    }

    fn decompress(&self, _: &[u8], _: &mut Vec<u8>, _: u64) -> Result<()> {
        Err(Error::failed("a trial only compresses"))
    }
}

#[test]
fn trials_are_few_and_small() {
    let text = [prose(1, 2 << 20), noise(2, 1000)].concat();
    for (name, pairs, trials, bytes) in [
        ("dict", &[][..], 2..=9, (1 << 20) + 1),
        ("dict", &[("min", "25")], 0..=0, 0),
        ("caps", &[], 2..=2, 300 << 10),
        ("caps", &[("when", "always")], 0..=0, 0),
    ] {
        let stage = (family(name).build)(&family(name).params(None, pairs).unwrap()).unwrap();
        let (Stage::Transform(transform), watcher) = (stage, Watcher::default()) else { panic!() };
        transform.forward(&text, &mut Vec::new(), &watcher).unwrap();
        let seen = watcher.0.into_inner().unwrap();
        let are_small = seen.iter().all(|&n| n <= bytes);
        assert!(trials.contains(&seen.len()) && are_small, "{name}: {seen:?}");
    }
}
