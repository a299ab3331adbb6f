//! Groups of codecs, and what each codec has stored.

use std::fs;

use ltcb_testkit::noise;

use crate::sandbox::{Sandbox, text};

fn codecs(sandbox: &Sandbox, spec: &str) -> Vec<String> {
    sandbox.sizes(&format!("text --dry-run --codec {spec}")).ok().column("codec")
}

#[test]
fn a_group_stands_for_its_specs() {
    let sandbox = Sandbox::with_text();
    for (group, member) in
        [("@fast", "snappy"), ("@STRONG", "xz:9"), ("caps+@deflate", "caps+libdeflate:12")]
    {
        assert!(codecs(&sandbox, group).contains(&member.to_owned()), "{group}");
    }
    let listed = sandbox.ltcb("codecs --format csv").ok().csv();
    let listed =
        listed.iter().filter(|family| family["kind"] == "codec" && family["codec"] != "lm");
    assert_eq!(
        codecs(&sandbox, "@all"),
        Vec::from_iter(listed.map(|family| family["codec"].clone()))
    );
    sandbox.ltcb("run text --codec @fats").exits(2, "did you mean `@fast`?");
    sandbox.ltcb("run text --codec @fast:3").exits(2, "takes no level");
}

#[test]
fn every_codec_takes_the_smallest_and_the_plainest_files() {
    let sandbox = Sandbox::new();
    let files = [vec![], vec![7], vec![0; 3000], noise(1, 3000)];
    files.iter().zip(1..).for_each(|(bytes, name)| sandbox.write(format!("data/{name}"), bytes));
    sandbox.ltcb("run data --codec @all --size-only").ok();
}

/// A library's next version may change its format, and these must still open.
#[test]
fn containers_of_the_library_codecs_open() {
    let sandbox = Sandbox::new().with("dictionary", &text(6000)[3000..]);
    let folder = concat!(env!("CARGO_MANIFEST_DIR"), "/tests/golden/containers-v1");
    let built = Vec::from_iter(ltcb::built_in().map(|family| family.name));
    let mut opened = 0;
    for path in fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()) {
        let name = path.file_name().unwrap().to_str().unwrap();
        if built.contains(&name.split('.').next().unwrap()) {
            let restored =
                sandbox.pipe("decompress --dictionary d dictionary - -", &fs::read(&path).unwrap());
            assert!(restored.ok().stdout == text(5000), "{name}");
            opened += 1;
        }
    }
    assert!(opened >= 8);
}
