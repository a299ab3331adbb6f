//! No bytes make a decoder of `classics` or `words` panic, hang or pass its limit.
//!
//! The first byte picks one. With its top bit set the rest is compressed first and then damaged, which
//! gets past the headers.

#![no_main]

use ltcb_testkit::Subject;

const LIMIT: u64 = 1 << 14;

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [pick, at, flip, rest @ ..] = data else { return };
    let families = [ltcb_classics::FAMILIES, ltcb_words::FAMILIES].concat();
    let family = families[usize::from(pick & 127) % families.len()];
    // The data's length picks a level, and whether `dict` joins lines.
    let level = family.levels.map(|all| all.min + rest.len() as i32 % (all.max - all.min + 1));
    let joins = family.name == "dict" && rest.len().is_multiple_of(2);
    let pairs: &[_] = if joins { &[("min", "2"), ("lines", "join")] } else { &[] };
    let subject = Subject::new(&family, level, pairs);

    let mut stream = if pick >> 7 == 0 { rest.to_vec() } else { subject.compress(rest) };
    let is_sound = pick >> 7 == 1 && *flip == 0;
    if let Some(byte) = stream.get_mut(usize::from(*at)) {
        *byte ^= flip;
    }
    let mut output = Vec::new();
    let outcome = subject.codec.decompress(&stream, &mut output, LIMIT);
    assert!(outcome.is_err() || output.len() as u64 <= LIMIT);
    assert!(!is_sound || output == rest);
});
