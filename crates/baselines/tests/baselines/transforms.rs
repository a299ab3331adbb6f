use ltcb_baselines::FAMILIES;
use ltcb_testkit::{Tool, bytes, check_codec, check_specs, for_all, needs, noise};

use crate::of_spec;

const WIDTHS: [usize; 9] = [1, 2, 3, 4, 8, 12, 16, 17, 255];

#[test]
fn transforms_keep_the_contract() {
    let specs = "shuffle shuffle:width=3 bitshuffle delta delta:width=7 x86 arm64";
    check_specs(FAMILIES, specs, &[check_codec]);
}

#[needs(python3, libblosc)]
#[test]
fn the_shuffles_write_bloscs_bytes() {
    let python = Tool::find(&Tool::python());
    let blosc = |mode, width: usize, input: &[u8]| {
        python.pipe(&["-Sc", include_str!("blosc.py"), mode, &width.to_string()], input)
    };
    for width in WIDTHS {
        let input = noise(width as u64, 1237 * width + width / 2);
        let shuffled = of_spec(&format!("shuffle:width={width}")).round_trip(&input);
        assert!(shuffled == blosc("1", width, &input), "{width}");

        // Blosc 1 shuffles no bits unless the elements come in eights. Blosc 2 leaves only the rest.
        let (eights, rest) = input.split_at(1232 * width);
        let shuffled = of_spec(&format!("bitshuffle:width={width}")).round_trip(&input);
        assert!(shuffled == [&blosc("2", width, eights), rest].concat(), "{width}");
    }
}

#[test]
fn each_width_agrees_with_a_naive_version() {
    for_all(48, bytes(), |input| {
        for width in WIDTHS {
            let count = input.len() / width;
            let (mut shuffled, mut bits, mut delta) = (input.clone(), input.clone(), input.clone());
            let (eights, mut borrow) = (count / 8 * 8, 0);
            bits[..eights * width].fill(0);
            for (at, &value) in input[..count * width].iter().enumerate() {
                let (element, byte) = (at / width, at % width);
                shuffled[byte * count + element] = value;
                for bit in (0..8).filter(|_| element < eights) {
                    let to = (8 * byte + bit) * eights + element;
                    bits[to / 8] |= (value >> bit & 1) << (to % 8);
                }
                let last = if element > 0 { input[at - width] } else { 0 };
                let difference = i32::from(value) - i32::from(last) - borrow * byte.min(1) as i32;
                (delta[at], borrow) = (difference as u8, i32::from(difference < 0));
            }
            for (name, expected) in [("shuffle", shuffled), ("bitshuffle", bits), ("delta", delta)]
            {
                let subject = of_spec(&format!("{name}:width={width}"));
                assert!(subject.round_trip(&input) == expected, "{subject}");
            }
        }
    });
}

#[test]
fn a_delta_and_a_shuffle_shrink_timestamps() {
    let times = noise(1, 20_000).into_iter().scan(1_700_000_000_000_u64, |time, gap| {
        *time += u64::from(gap % 16);
        Some(time.to_le_bytes())
    });
    let times = Vec::from_iter(times.flatten());
    let size = |spec| of_spec(spec).round_trip(&times).len();
    // Each gap has four bits of entropy.
    assert!((10_000..12_000).contains(&size("delta:width=8+shuffle:width=8+zstd")));
    assert!(size("zstd") > 20_000);
}

#[needs(xz)]
#[test]
fn the_branch_converters_write_xzs_bytes() {
    let xz = Tool::find("xz");
    for_all(6, (0..u64::MAX, 0..30_000_usize), |(seed, length)| {
        // Opcodes, and the high bytes of near targets, close together.
        let common = [0xe8, 0xe9, 0x00, 0xff, 0x94, 0x90];
        let pick = |byte: u8| common.get(usize::from(byte % 11)).copied().unwrap_or(byte);
        let input = Vec::from_iter(noise(seed, length).into_iter().map(pick));
        for name in ["x86", "arm64"] {
            let packed = xz.pipe(&["-Fraw", &format!("--{name}"), "--lzma2=preset=0"], &input);
            let expected = xz.pipe(&["-dFraw", "--lzma2=preset=0"], &packed);
            assert!(length < 1000 || expected != input);
            assert!(of_spec(name).round_trip(&input) == expected, "{name}");
        }
    });
}
