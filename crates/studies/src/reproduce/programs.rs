//! The closest codec here to each of the papers' programs.

use Role::{Same, StandIn};

/// What a spec is to the program that it measures for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Role {
    /// It has that program's format and method, or the user gave it as that program.
    Same,
    /// It is another program of the same kind.
    StandIn,
    /// The paper has no such program: the user added it.
    Added,
}

pub const PAQ8H: &str = "PAQ8h";
/// For PAQ8h in the claims, which compress a large text a dozen times.
pub const QUICK_MIXER: &str = "cm";

/// A plain grammar under an order-0 coder: `glz` without what GLZA and we add to that.
const PLAIN_GLZ: &str = "glz:score=most-compressive,words=off,instances=off,mtf=off,space=off,\
                         order1=off,model=characters,caps=off,delta=off,lines=off,columns=off";

/// What the papers call a program, and a spec for it. Of two specs, the second is used if the first
/// names a missing tool.
pub const PROGRAMS: &[(&[&str], Role, &str)] = &[
    // Arnold and Bell.
    (&["pack"], Same, "pack"),
    (&["compress", "compress 4.3d"], Same, "compress"),
    (&["gzip"], Same, "gzip"),
    (&["DMC"], StandIn, "dmc"),
    (&["bred"], StandIn, "bred"),
    (&["PPMC"], StandIn, "ppmc"),
    // Conrad and Wilson.
    (&["GLZA", "GLZA v0.4"], StandIn, "glz"),
    (&["GLZA v0.4 -m100"], StandIn, "glz:cost=100"),
    (&["SEQUITUR"], StandIn, "sequitur"),
    (&["IRR-S"], StandIn, PLAIN_GLZ),
    (&["GRZIP-2"], StandIn, "sequitur"),
    (&["LZHAM"], StandIn, "zstd:19"),
    (&["PLZMA"], StandIn, "lzma:9,extreme=on"),
    (&["ppmC-896"], StandIn, "ppmc:order=3,mem=1200K"),
    (&["PPMd"], StandIn, "ppmd8:order=16,mem=256M,restore=cut-off"),
    (&["PPMd -o10", "ppmd J -m256 -o10 -r1"], StandIn, "ppmd8:order=10,mem=256M,restore=cut-off"),
    // The paper on pre-processing, and Mahoney.
    (&[PAQ8H, "paq8h -7"], StandIn, "cm:9"),
    (&["gzip 1.3.5 -9"], Same, "gzip:9"),
    (&["bzip2 1.0.2 -9"], Same, "bzip2:9"),
    (&["Uncompressed"], Same, "store"),
    (&["lzop v1.01 -9"], Same, "lzop-cli:9"),
    (&["lzop v1.01 -9"], StandIn, "lzo"),
    (&["pkzip 2.0.4"], StandIn, "zip-cli:6"),
    (&["kzip 5/13/06 /b1024"], StandIn, "zopfli"),
    (&["cabarc 1.00.0601 -m lzx:21"], StandIn, "zstd:19,window=21"),
    (&["fpaq0"], StandIn, "order0"),
    // Block sorters, each with the size of its block in MiB.
    (&["M03exp 2005-02-15 (32 MB)"], StandIn, "bzip3-cli:32"),
    (&["sbc 0.970r2 -ad -m3 -b63"], StandIn, "bzip3-cli:63"),
    (&["bssc 0.95a -b16383"], StandIn, "bzip3-cli:16"),
    (&["GRZipII 0.2.4 -b8m"], StandIn, "bzip3-cli:8"),
];

/// A program's name in labels, from any of its names.
pub fn first_name(name: &str) -> &str {
    let is_it = |names: &&[&str]| names.iter().any(|one| one.eq_ignore_ascii_case(name));
    PROGRAMS.iter().map(|(names, ..)| *names).find(is_it).map_or(name, |names| names[0])
}
