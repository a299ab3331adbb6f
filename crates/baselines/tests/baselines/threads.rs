use ltcb_testkit::{Tool, check_codec, check_framing, needs, prose};

use crate::{family, of_spec};

#[test]
fn threads_keep_the_contract() {
    for (name, level) in [("zstd", 1), ("xz", 0)] {
        check_codec(family(name), Some(level), &[("threads", "2")]);
        check_framing(family(name), Some(level), &[("threads", "2")]);
    }
}

#[needs(zstd, xz)]
#[test]
fn a_long_input_is_cut_up_for_the_threads_and_the_tools_read_it() {
    let original = prose(1, 2_500_000);
    for (name, level, decoding_threads) in [("zstd", 1, 1), ("xz", 0, 2)] {
        let [one, two] =
            [1, 2].map(|threads| of_spec(&format!("{name}:{level},threads={threads}")));
        assert_eq!(
            (two.codec.compress_threads(), two.codec.decompress_threads()),
            (2, decoding_threads)
        );
        let packed = two.compress(&original);
        assert!(packed != one.compress(&original) && packed == two.compress(&original), "{name}");
        two.assert_restores(&packed, &original, "a long input");
        assert!(Tool::find(name).pipe(&["-dc"], &packed) == original, "{name}");
    }
}
