//! A size or a spec that is accepted means the same when it is written out and read again.

#![no_main]

use ltcb_codec::{format_size, parse_size};

libfuzzer_sys::fuzz_target!(|text: &str| {
    if let Ok(bytes) = parse_size(text) {
        assert_eq!(parse_size(&format_size(bytes)), Ok(bytes));
    }
    let registry = ltcb_fuzz::registry();
    let Ok(specs) = registry.parse(text) else { return };
    assert!((1..=1000).contains(&specs.len()));
    for spec in [&specs[0], &specs[specs.len() - 1]] {
        let by_label = registry.parse_one(spec.label()).unwrap();
        assert_eq!((by_label.label(), by_label.full()), (spec.label(), spec.full()));
        assert_eq!(registry.parse_one(spec.full()).unwrap().full(), spec.full());
        assert!(registry.params(spec).unwrap().len() <= 8);
        registry.build(spec).unwrap();
    }
});
