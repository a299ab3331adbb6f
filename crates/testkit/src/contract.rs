//! Checks that every codec and transform must pass.

use std::io::ErrorKind;

use ltcb_codec::{Error, Family};

use crate::{Subject, awkward_inputs, bytes, family, for_all, noise, prose};

/// A longer input is there to cross the end of a block or a window, and gets fewer checks.
const SHORT_BYTES: usize = 20_000;

type Check = fn(&Family, Option<i32>, &[(&str, &str)]);

/// Checks round trips, limits, buffer reuse, write errors, and that no damage causes a panic.
pub fn check_codec(family: &Family, level: Option<i32>, pairs: &[(&str, &str)]) {
    let is_raw = family.params(level, pairs).unwrap().switch("raw").unwrap_or(false);
    let magic = family.magic.filter(|_| !is_raw).unwrap_or_default();
    let subject = Subject::new(family, level, pairs);
    check_subject(&subject, magic);
    for (name, original) in awkward_inputs().iter().filter(|(_, bytes)| bytes.len() > SHORT_BYTES) {
        let packed = subject.compress(original);
        check_used_buffer(&subject, &packed, original, name);
        check_limit(&subject, &packed, original.len(), name);
    }
}

/// Calls each of `checks` for each of `specs`, which spaces separate.
pub fn check_specs(families: &[Family], specs: &str, checks: &[Check]) {
    for spec in specs.split_whitespace() {
        let (name, settings) = spec.split_once(':').unwrap_or((spec, ""));
        let family = family(families, name);
        let level = settings.split(',').find_map(|setting| setting.parse().ok());
        let pairs = Vec::from_iter(settings.split(',').filter_map(|pair| pair.split_once('=')));
        checks.iter().for_each(|check| check(family, level, &pairs));
    }
}

/// Makes the checks of [`check_codec`] on short inputs with a dictionary, and checks that the
/// codec uses it.
pub fn check_with_dictionary(family: &Family, level: Option<i32>, pairs: &[(&str, &str)]) {
    // The checks' own prose has these words.
    let dictionary = [noise(9, 300), prose(2, 400)].concat();
    let new = |dictionary| Subject::with_dictionary(family, level, pairs, dictionary);
    let (subject, message) = (new(&dictionary), &dictionary[50..290]);
    let packed = subject.compress(message);
    assert!(packed.len() < message.len() / 2, "{subject} wrote {} bytes", packed.len());
    let by_another = new(&dictionary[300..]).decompress(&packed, 1 << 16);
    assert!(by_another.ok().as_deref() != Some(message), "{subject} does not need it");
    for_all(12, bytes(), |original| {
        let original = [&dictionary[200..500], &original].concat();
        assert!(subject.compress(&original) == new(&dictionary).compress(&original), "{subject}");
    });
    check_subject(&subject, &[]);
    for tiny in [&b""[..], b"a"].map(new) {
        tiny.round_trip(message);
    }
}

/// Makes the checks of [`check_codec`] on a transform, and checks its `forward_bound`.
///
/// The next stage is a plain copy, so a transform that tries it will choose what is shortest.
pub fn check_transform(family: &Family, pairs: &[(&str, &str)]) {
    check_codec(family, None, pairs);
}

fn check_subject(subject: &Subject, magic: &[u8]) {
    for (name, original) in awkward_inputs().iter().filter(|(_, bytes)| bytes.len() <= SHORT_BYTES)
    {
        let packed = subject.round_trip(original);
        assert!(packed.starts_with(magic), "{subject} lacks its magic");
        check_limit(subject, &packed, original.len(), name);
        check_used_buffer(subject, &packed, original, name);
        let mut again = used(packed.len());
        subject.codec.compress(original, &mut again).unwrap();
        assert!(again == packed, "{subject} compresses {name} differently the second time");
    }
    for_all(16, bytes(), |original| drop(subject.round_trip(&original)));
    check_write_error(subject);
    check_damage(subject);
}

/// For a format that marks its end: truncation and trailing bytes must be reported as damage.
pub fn check_framing(family: &Family, level: Option<i32>, pairs: &[(&str, &str)]) {
    let subject = Subject::new(family, level, pairs);
    for original in [Vec::new(), prose(5, 200)] {
        let packed = subject.compress(&original);
        let truncated = (0..packed.len()).map(|length| packed[..length].to_vec());
        let tails: [&[u8]; 3] = [b"\0", b"x", b"some bytes that follow the end"];
        for input in truncated.chain(tails.map(|tail| [&packed, tail].concat())) {
            let result = subject.decompress(&input, 1 << 20);
            assert!(matches!(result, Err(Error::Damaged(_))), "{subject}, {input:?}: {result:?}");
        }
    }
}

fn check_limit(subject: &Subject, packed: &[u8], length: usize, name: &str) {
    let Some(one_short) = (length as u64).checked_sub(1) else { return };
    for limit in [0, one_short] {
        let is_refused =
            |result| matches!(result, Err(Error::OutputTooLarge { limit: l }) if l == limit);
        assert!(is_refused(subject.decompress(packed, limit).map(drop)), "{subject} on {name}");
        let result = subject.codec.decompress(packed, &mut Vec::with_capacity(2 * length), limit);
        assert!(is_refused(result), "{subject} on {name}");
    }
}

fn used(length: usize) -> Vec<u8> {
    let mut buffer = vec![0xa5; length];
    buffer.clear();
    buffer
}

fn check_used_buffer(subject: &Subject, packed: &[u8], original: &[u8], name: &str) {
    let mut buffer = used(original.len());
    subject.codec.decompress(packed, &mut buffer, u64::MAX).unwrap();
    assert!(buffer == original, "{subject} does not restore {name} into a used buffer");
    assert_eq!(buffer.capacity(), original.len(), "{subject} grew a buffer that held {name}");
}

fn check_write_error(subject: &Subject) {
    let packed = subject.compress(&prose(6, 1000));
    let mut too_small = &mut [0; 999][..];
    let result = subject.codec.decompress_to(&packed, &mut too_small, u64::MAX);
    let is_io = matches!(&result, Err(Error::Io(error)) if error.kind() == ErrorKind::WriteZero);
    assert!(is_io, "{subject} reports a full writer as {result:?}");
}

/// A format with no checksum may decode damage to other bytes, but must stay within the limit.
fn check_damage(subject: &Subject) {
    let packed = subject.compress(&prose(7, 400));
    let try_decoding = |input: &[u8]| {
        let result = subject.decompress(input, 1 << 16);
        assert!(!matches!(result, Err(Error::Io(_) | Error::Failed(_))), "{subject}: {result:?}");
    };
    let near_an_end = |position: usize| position < 24 || position + 12 >= packed.len();
    for position in (0..packed.len()).filter(|at| near_an_end(*at) || at.is_multiple_of(11)) {
        try_decoding(&packed[..position]);
        try_decoding(&[&packed[..position], &noise(position as u64, 200)].concat());
        for flipped in [0x01, 0x10, 0xff] {
            let mut altered = packed.clone();
            altered[position] ^= flipped;
            try_decoding(&altered);
        }
    }
    subject.assert_restores(&packed, &prose(7, 400), "sound data after damaged data");
}
