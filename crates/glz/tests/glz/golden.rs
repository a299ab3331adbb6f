//! Streams of each format version, which must decode for ever. Never write these files again.

use std::fs;

use crate::{decompress, in_script, wrapped};

/// Made here and not by a shared generator, so that it can never change.
fn text(words: usize) -> Vec<u8> {
    const PARTS: [&str; 16] = [
        "the", "of", "ra", "min", "so", "ta", "ke", "lu", "ver", "on", "ex", "zi", "qu", "al",
        "by", "jo",
    ];
    let mut state = 1_u32;
    let mut next = |below: u32| {
        state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
        (state >> 8) % below
    };
    let mut text = Vec::new();
    for index in 0..words as u32 {
        // Some words belong to one passage, so that the queues are used.
        let limit = 1 + next(300);
        let number = if next(6) == 0 { 300 + index / 200 * 3 + next(3) } else { next(limit) };
        let mut word: Vec<u8> = format!("{number:x}")
            .chars()
            .flat_map(|d| PARTS[d.to_digit(16).unwrap() as usize].bytes())
            .collect();
        match next(40) {
            0 => word.make_ascii_uppercase(),
            1..4 => word[0].make_ascii_uppercase(),
            _ => {}
        }
        text.extend(word);
        text.extend(
            [&b" "[..], b", ", b".\n", b"-", b" (7) ", b"\xff"]
                [(next(48) as usize).saturating_sub(42)],
        );
    }
    text
}

fn cases() -> [(&'static str, Vec<u8>); 11] {
    let table = |count: u32| {
        (0..count).flat_map(|n| [(n * n / 97) as u8, (n / 3) as u8, 5]).collect::<Vec<u8>>()
    };
    [
        ("empty", Vec::new()),
        ("stored", b"x".to_vec()),
        // Level 9.
        ("text", text(800)),
        // With `cost=2000` it has next to no rules, so it takes two chunks.
        ("chunks", text(13_000)),
        ("utf8", [in_script(&text(400), 0x430, 1), in_script(&text(200), 0x4e00, 211)].concat()),
        // With every feature off.
        ("plain", text(500)),
        ("binary", table(900)),
        ("delta", table(900)),
        // The rest have the class model. This one has rules with classes of their own.
        ("classes", text(12_000)),
        ("classes-chunks", text(13_000)),
        ("classes-binary", table(900)),
    ]
}

#[test]
fn version_1_decodes() {
    for (name, original) in cases() {
        let path = format!("{}/tests/golden/{name}.glz", env!("CARGO_MANIFEST_DIR"));
        assert!(decompress(&fs::read(path).unwrap(), 1).unwrap() == original, "{name}");
    }
}

/// With the level and keys that each was written with.
fn cases_of_version_2() -> [(&'static str, Vec<u8>, i32, &'static str); 11] {
    let mut state = 7_u32;
    let mut letters = |alphabet: &[u8], count: usize| {
        let mut next = || {
            state = state.wrapping_mul(1_664_525).wrapping_add(1_013_904_223);
            (state >> 16) as usize
        };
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
    [
        ("text", text(800), 5, ""),
        ("classes", text(12_000), 9, "model=classes,lines=off"),
        ("classes-chunks", text(13_000), 2, "model=classes,lines=off,cost=2000"),
        ("classes-seldom", text(3000), 1, "model=classes,lines=off"),
        (
            "classes-utf8",
            [in_script(&text(400), 0x430, 1), in_script(&text(200), 0x4e00, 211)].concat(),
            5,
            "model=classes",
        ),
        ("classes-long-rule", long_rule, 5, "model=classes"),
        ("lines", lines, 5, "model=classes,lines=on"),
        ("columns", csv.into_bytes(), 5, "model=classes"),
        ("columns-json", json.into_bytes(), 5, "model=classes"),
        ("letters", letters(b"ACGT", 70_001), 5, ""),
        ("letters-uniform", letters(&Vec::from_iter(b'0'..b'0' + 33), 66_000), 5, ""),
    ]
}

#[test]
fn version_2_decodes() {
    for (name, original, level, keys) in cases_of_version_2() {
        let path = format!("{}/tests/golden/2-{name}.glz", env!("CARGO_MANIFEST_DIR"));
        let stream = fs::read(path).unwrap();
        assert_eq!(stream[0], 2);
        assert!(decompress(&stream, 1).unwrap() == original, "{name}, from glz:{level},{keys}");
    }
}
