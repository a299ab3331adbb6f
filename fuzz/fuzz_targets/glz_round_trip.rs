//! Any bytes come back. The first two choose the options.

#![no_main]

use ltcb_glz::{Choice, DecodeOptions, Model, Options, compress, decompress};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let [level, switches, input @ ..] = data else { return };
    let mut options = Options::level(u32::from(level % 10));
    let is_set = |bit: u8| switches >> bit & 1 != 0;
    let forced = |bit: u8| if is_set(bit) { Choice::On } else { Choice::Auto };
    (options.caps, options.utf8, options.delta) = (forced(0), forced(1), forced(2));
    (options.instances, options.mtf, options.words) = (!is_set(3), !is_set(4), !is_set(5));
    options.lines = if level / 10 % 2 == 1 { Choice::On } else { Choice::Auto };
    options.columns = if level / 20 % 2 == 1 { Choice::On } else { Choice::Auto };
    options.seekable = level / 40 % 2 == 1;
    options.cost = if is_set(6) { 0.0 } else { options.cost };
    options.model = if is_set(7) { Model::Classes } else { Model::Auto };

    let (mut compressed, mut restored) = (Vec::new(), Vec::new());
    compress(input, &mut compressed, &options).unwrap();
    decompress(&*compressed, &mut restored, DecodeOptions::new(input.len() as u64, 1)).unwrap();
    assert!(restored == input);
});
