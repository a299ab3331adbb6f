//! Streams of each format version, which must decode for ever. Never write these files again.

use std::fs;

use ltcb_glz::{DecodeOptions, decompress_file};

use crate::{decompress, in_script, wrapped};

/// Written here and not shared, so that the originals can never change.
fn step(state: &mut u32) -> u32 {
    *state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
    *state
}

fn check(name: &str, version: u8, original: &[u8]) {
    let stream =
        fs::read(format!("{}/tests/golden/{name}.glz", env!("CARGO_MANIFEST_DIR"))).unwrap();
    assert!(stream[0] == version && decompress(&stream, 1).unwrap() == original, "{name}");
}

/// Two pages each of x86, x86-64 and ARM64, which use a few addresses often, and then text.
fn machine_code() -> Vec<u8> {
    let (mut state, mut code) = (3, Vec::new());
    while code.len() < 6 << 13 {
        let (target, place) = ((step(&mut state) >> 27) * 0x3450, code.len() as u32);
        let page = (target >> 12).wrapping_sub(place >> 12);
        let (start, address): (&[u8], _) = match (place >> 14, step(&mut state) >> 31) {
            (0, 0) => (b"\x50\x51\x52\xe9", target.wrapping_sub(place)),
            (0, _) | (1, 0) => (b"\x50\x51\x53\xe8", target.wrapping_sub(place)),
            (1, _) => (b"\x50\x48\x8d\x3d", target.wrapping_sub(place)),
            (_, 0) => {
                (b"\xe0\x03\x13\xaa", 0x9400_0000 | (target.wrapping_sub(place) / 4) & 0x3ff_ffff)
            }
            _ => (b"\xe1\x03\x14\xaa", 0x9000_0001 | (page & 3) << 29 | (page & 0x1f_fffc) << 3),
        };
        code.extend([start, &address.to_le_bytes()].concat());
    }
    [code, text(2000)].concat()
}

fn two_scripts() -> Vec<u8> {
    [in_script(&text(400), 0x430, 1), in_script(&text(200), 0x4e00, 211)].concat()
}

fn text(words: usize) -> Vec<u8> {
    let parts = Vec::from_iter("the of ra min so ta ke lu ver on ex zi qu al by jo".split(' '));
    let mut state = 1;
    let mut next = |below: u32| (step(&mut state) >> 8) % below;
    let mut text = Vec::new();
    for index in 0..words as u32 {
        // Some words belong to one passage, so that the queues are used.
        let limit = 1 + next(300);
        let number = if next(6) == 0 { 300 + index / 200 * 3 + next(3) } else { next(limit) };
        let part = |digit: char| parts[digit.to_digit(16).unwrap() as usize].bytes();
        let mut word = Vec::from_iter(format!("{number:x}").chars().flat_map(part));
        match next(40) {
            0 => word.make_ascii_uppercase(),
            1..4 => word[0].make_ascii_uppercase(),
            _ => {}
        }
        text.extend(word);
        let gaps = [&b" "[..], b", ", b".\n", b"-", b" (7) ", b"\xff"];
        text.extend(gaps[(next(48) as usize).saturating_sub(42)]);
    }
    text
}

#[test]
fn version_1_decodes() {
    let table = Vec::from_iter((0..900).flat_map(|n| [(n * n / 97) as u8, (n / 3) as u8, 5]));
    for (name, original) in [
        ("empty", Vec::new()),
        ("stored", b"x".to_vec()),
        // Level 9.
        ("text", text(800)),
        // With `cost=2000` it has next to no rules, so it takes two chunks.
        ("chunks", text(13_000)),
        ("utf8", two_scripts()),
        // With every feature off.
        ("plain", text(500)),
        ("binary", table.clone()),
        ("delta", table.clone()),
        // The rest have the class model. This one has rules with classes of their own.
        ("classes", text(12_000)),
        ("classes-chunks", text(13_000)),
        ("classes-binary", table.clone()),
    ] {
        check(name, 1, &original);
    }
}

#[test]
fn version_2_decodes() {
    let mut state = 7;
    let mut letters = |alphabet: &[u8], count: usize| {
        let mut next = || (step(&mut state) >> 16) as usize;
        // Each letter is likelier to be the one before it, if there are few.
        let mut index = 0;
        let letter = |at: usize| {
            if alphabet.len() > 4 || next() % 9 > 0 {
                index = next() % alphabet.len();
            }
            if at % 61 == 60 { b'\n' } else { alphabet[index] }
        };
        (0..count).map(letter).collect::<Vec<u8>>()
    };
    let indented = |line: &[u8]| [b"  ", line, b"\r\n"].concat();
    let lines = wrapped(&text(3000)).split(|byte| *byte == b'\n').flat_map(indented).collect();
    let row = |n: u32| {
        [
            format!("{:04X}", 250 + n),
            format!("{}.{}", n * n / 70, n % 10),
            format!("{:x}", 4000 - 3 * n),
            format!("kind {}", n / 9 % 5),
        ]
    };
    let csv = String::from_iter((0..400).map(|n| row(n).join(";") + "\n"));
    let object =
        |[a, b, c, d]: [String; 4]| format!(r#"{{"a":"{a}","b":{b},"c":"{c}","d":"\"{d}"}},"#);
    let json = String::from_iter((0..400).map(row).map(object));
    let long_rule = [text(100), vec![0], text(100)].concat();
    // With the level and keys that each was written with.
    for (name, original, _level, _keys) in [
        ("text", text(800), 5, ""),
        ("classes", text(12_000), 9, "model=classes,lines=off"),
        ("classes-chunks", text(13_000), 2, "model=classes,lines=off,cost=2000"),
        ("classes-seldom", text(3000), 1, "model=classes,lines=off"),
        ("classes-utf8", two_scripts(), 5, "model=classes"),
        ("classes-long-rule", long_rule, 5, "model=classes"),
        ("lines", lines, 5, "model=classes,lines=on"),
        ("columns", csv.into_bytes(), 5, "model=classes"),
        ("columns-json", json.into_bytes(), 5, "model=classes"),
        ("letters", letters(b"ACGT", 70_001), 5, ""),
        ("letters-uniform", letters(&Vec::from_iter(b'0'..b'0' + 33), 66_000), 5, ""),
    ] {
        check(&format!("2-{name}"), 2, &original);
    }
}

#[test]
fn version_3_decodes() {
    let csv = String::from_iter(
        (0..4000).map(|n| format!("{:04X};{};kind {}\n", 250 + n, n * n / 70, n / 9 % 5)),
    );
    for (name, original, _level, _keys) in [
        ("text", text(800), 5, ""),
        ("branches", machine_code(), 5, ""),
        ("seekable", text(13_000), 5, "seekable=on"),
        ("seekable-stored", b"x".to_vec(), 5, "seekable=on"),
        ("seekable-long-rule", two_scripts().repeat(20), 5, "seekable=on,caps=off"),
        ("seekable-columns", csv.into_bytes(), 5, "seekable=on,columns=on"),
    ] {
        check(&format!("3-{name}"), 3, &original);
    }
}

#[test]
fn each_kind_of_machine_code_is_found_wherever_it_lies() {
    for code in machine_code().chunks_exact(2 << 13) {
        let archive = [&text(200)[..512], code, &text(100)].concat();
        let size = |keys| crate::compress(&archive, &crate::options(2, keys)).len();
        let (with, without) = (size("delta=off"), size("delta=off,branches=off"));
        assert!(4 * with < 3 * without, "{with}, {without}");
    }
}

#[test]
fn a_file_decodes() {
    let file =
        fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/joined-files.glz")).unwrap();
    let mut restored = Vec::new();
    decompress_file(&file[..], &mut restored, DecodeOptions::new(u64::MAX, 1)).unwrap();
    assert!(restored == [text(300), text(900)].concat());
}
