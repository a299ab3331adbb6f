//! The claims of Conrad and Wilson.

use std::collections::BTreeMap;

use super::claim::{Claim, ClaimResult, change, listed, percent, power_law};
use super::evidence::{Evidence, Figures, Result};
use crate::analyze::grammar::Shape;

pub const CLAIMS: &[Claim] = &[
    Claim {
        statement: "Most Compressive is the best of the three heuristics",
        section: "2.3",
        rule: "It has the least mean bpc on the six textiest Calgary files",
        test: |evidence| {
            let keys = ["score=most-compressive", "score=most-frequent", "score=longest-first"];
            let means @ [compressive, frequent, longest] = bpc_with(evidence, keys)?;
            let names = ["Most Compressive", "Most Frequent", "Longest First"];
            let holds = compressive < frequent.min(longest);
            Ok((holds, listed(&names, means, |bpc| format!("{bpc:.3} bpc"))))
        },
    },
    Claim {
        statement: "Scoring strings by bits saved beats scoring them by symbols saved",
        section: "2.4",
        rule: "Most Compressive, Bitwise has the lower mean bpc on the six textiest Calgary files",
        test: |evidence| {
            let [bits, symbols] = bpc_with(evidence, ["power=0", "score=most-compressive"])?;
            Ok((bits < symbols, format!("By bits {bits:.3} bpc, and by symbols {symbols:.3}")))
        },
    },
    Claim {
        statement: "A bias toward longer strings does somewhat better than plain hill climbing",
        section: "3",
        rule: "ProfitRatioPower 2 has a lower mean bpc than 0 on the six textiest Calgary files",
        test: |evidence| {
            let [biased, plain] = bpc_with(evidence, ["power=2", "power=0"])?;
            Ok((biased < plain, format!("Power 2 takes {biased:.3} bpc, and power 0 {plain:.3}")))
        },
    },
    Claim {
        statement: "Moderate changes to that bias matter little",
        section: "3",
        rule: "Powers 1 and 3 are within 1% of power 2 on the six textiest Calgary files",
        test: |evidence| {
            let [usual, others @ ..] = bpc_with(evidence, ["power=2", "power=1", "power=3"])?;
            let figures = listed(&["power 1", "power 3"], others, |bpc| percent(bpc, usual));
            let holds = others.iter().all(|bpc| change(*bpc, usual).abs() <= 0.01);
            Ok((holds, format!("Mean bpc: {figures}")))
        },
    },
    Claim {
        statement: "Rule lengths are roughly Zipfian",
        section: "5",
        rule: "Log count against log length is a falling line, with r² of at least 0.95",
        test: |evidence| {
            let (s, r_squared, figures) = zipf(evidence, |shape| &shape.grammar.rule_lengths, 2)?;
            Ok((s > 0.0 && r_squared >= MIN_R_SQUARED, figures))
        },
    },
    Claim {
        statement: "For rules of over four symbols, Zipf's exponent is 1",
        section: "5",
        rule: "Log count against log length has a slope of -0.5 to -1.5, from length 5",
        test: |evidence| {
            let (s, _, figures) = zipf(evidence, |shape| &shape.grammar.rule_lengths, 5)?;
            Ok(((0.5..=1.5).contains(&s), figures))
        },
    },
    Claim {
        statement: "The instances of symbols are Zipfian, with an exponent of 2",
        section: "5",
        rule: "From two instances up, the line has s from 1.5 to 2.5, and r² of at least 0.95",
        test: |evidence| {
            let (s, r_squared, figures) = zipf(evidence, |shape| &shape.grammar.instances, 2)?;
            Ok(((1.5..=2.5).contains(&s) && r_squared >= MIN_R_SQUARED, figures))
        },
    },
    Claim {
        statement: "A high production cost trades a little size for much decoder memory",
        section: "7",
        rule: "A cost of 100 against 7 adds at most 10% to the size, and halves the decoder's memory",
        test: |evidence| {
            let text = evidence.wikipedia("enwik9")?;
            let specs = with_keys(evidence, [DEFAULT_COST, "cost=100"]);
            let [usual, high] = evidence.sizes_of(&text, &specs)?;
            let usual_memory = evidence.decoder_bytes(&text, &specs[0])?;
            let high_memory = evidence.decoder_bytes(&text, &specs[1])?;
            let usual_symbols = evidence.grammar(&text, &specs[0])?.grammar.largest_dictionary;
            let high_symbols = evidence.grammar(&text, &specs[1])?.grammar.largest_dictionary;
            let figures = format!(
                "Size {}. The decoder goes from {:.1} to {:.1} MB, and its dictionary from {usual_symbols} to \
         {high_symbols} symbols. Published for enwik9: +5.95%, and 330 to 86 MB",
                percent(high, usual),
                usual_memory / 1e6,
                high_memory / 1e6,
            );
            Ok((change(high, usual) <= 0.10 && 2.0 * high_memory <= usual_memory, figures))
        },
    },
    Claim {
        statement: "GLZA beats the LZMA variants on the textiest files",
        section: "7",
        rule: "It is smaller than both on each of the six textiest Calgary files",
        test: |evidence| {
            let specs = evidence.programs(["GLZA", "LZHAM", "PLZMA"])?;
            beats_on_texts(evidence, ["LZHAM", "PLZMA"], specs)
        },
    },
    Claim {
        statement: "GLZA beats the earlier grammar compressors",
        section: "7",
        rule: "It is smaller than SEQUITUR and Re-Pair on each of the six textiest Calgary files",
        test: |evidence| {
            let [glza, sequitur] = evidence.programs(["GLZA", "SEQUITUR"])?;
            evidence.stands_in("repair", "Re-Pair");
            beats_on_texts(evidence, ["SEQUITUR", "Re-Pair"], [glza, sequitur, "repair".into()])
        },
    },
    Claim {
        statement: "On texts of megabytes, GLZA averages within about 5% of PPMd",
        section: "7, and the abstract",
        rule: "Its mean bpc on bible.txt and world192.txt is at most 5% over PPMd's",
        test: |evidence| {
            let files = evidence.files(&["bible.txt", "world192.txt"])?;
            let specs = evidence.programs(["GLZA", "PPMd"])?;
            let [glza, ppmd] = evidence.mean_bpc(&files, &specs)?;
            let figures =
                format!("GLZA {glza:.3} bpc, and PPMd {ppmd:.3}: {}", percent(glza, ppmd));
            Ok((change(glza, ppmd) <= 0.05, figures))
        },
    },
    Claim {
        statement: "GLZA decompresses about an order of magnitude faster than PPMd",
        section: "7",
        rule: "It is at least eight times as fast on one thread",
        test: |evidence| {
            let figures = against(evidence, &["PPMd"])?;
            let (glza, ppmd) = (figures[0].1, figures[1].1);
            let times = glza / ppmd;
            let figures =
                format!("GLZA {glza:.0} MB/s, and PPMd {ppmd:.1}: {times:.0} times as fast");
            Ok((times >= 8.0, figures))
        },
    },
    Claim {
        statement: "GLZA is on the Pareto frontier of size and decompression speed for text",
        section: "8",
        rule: "None of LZHAM, PLZMA, PPMd and bzip2 is both smaller and faster to decompress",
        test: |evidence| {
            let figures = against(evidence, &["LZHAM", "PLZMA", "PPMd", "bzip2 1.0.2 -9"])?;
            let (bpc, speed) = figures[0];
            let is_beaten = figures.iter().any(|rival| rival.0 < bpc && rival.1 > speed);
            let names = ["GLZA", "LZHAM", "PLZMA", "PPMd", "bzip2"];
            let show = |(bpc, speed)| format!("{bpc:.2} bpc at {speed:.0} MB/s");
            Ok((!is_beaten, listed(&names, figures, show)))
        },
    },
];

const TEXTIEST: [&str; 6] = ["book1", "book2", "paper1", "paper2", "news", "bib"];
/// `glz` without the steps and the model that the paper does not have.
const AS_IN_THE_PAPER: &str = "glz:words=off,rounds=0,model=characters,lines=off,columns=off";
/// The paper's default, in its section 7.
const DEFAULT_COST: &str = "cost=7";
const MIN_R_SQUARED: f64 = 0.95;

/// The claims about the method need its keys, so they always measure `glz`.
fn with_keys<const N: usize>(evidence: &mut Evidence, keys: [&str; N]) -> [String; N] {
    evidence.stands_in(AS_IN_THE_PAPER, "GLZA");
    keys.map(|keys| format!("{AS_IN_THE_PAPER},{keys}"))
}

fn bpc_with<const N: usize>(evidence: &mut Evidence, keys: [&str; N]) -> Figures<N> {
    let (files, specs) = (evidence.files(&TEXTIEST)?, with_keys(evidence, keys));
    evidence.mean_bpc(&files, &specs)
}

/// One of the figures of section 5.
type Counts = fn(&Shape) -> &BTreeMap<u64, u64>;

/// Zipf's s and r², and both in words.
fn zipf(evidence: &mut Evidence, counts: Counts, least: u64) -> Result<(f64, f64, String)> {
    let (text, [spec]) = (evidence.wikipedia("enwik9")?, with_keys(evidence, [DEFAULT_COST]));
    let fit = power_law(counts(evidence.grammar(&text, &spec)?), least);
    let (slope, correlation) = fit.ok_or(format!("{} has too few rules", text.name))?;
    let (s, r_squared) = (-slope, correlation * correlation);
    Ok((s, r_squared, format!("s is {s:.2}, and r² is {r_squared:.3}")))
}

/// `specs` are GLZA's, and then those of the `rivals`.
fn beats_on_texts(evidence: &mut Evidence, rivals: [&str; 2], specs: [String; 3]) -> ClaimResult {
    let files = evidence.files(&TEXTIEST)?;
    let sizes = evidence.sizes(&files, &specs)?;
    let wins = sizes.iter().filter(|[glza, one, other]| *glza < one.min(*other)).count();
    let [glza, others @ ..] = evidence.mean_bpc(&files, &specs)?;
    let others = listed(&rivals, others, |bpc| format!("{bpc:.2}"));
    let figures =
        format!("Smallest on {wins} of {}. Mean bpc: GLZA {glza:.2}, {others}", files.len());
    Ok((wins == files.len(), figures))
}

/// The bpc and the MB/s to decompress of GLZA on one thread, and then of `rivals`.
fn against(evidence: &mut Evidence, rivals: &[&str]) -> Result<Vec<(f64, f64)>> {
    let text = evidence.wikipedia("enwik9")?;
    let mut specs = vec![evidence.program_or("GLZA", "glz:threads=1")?];
    for rival in rivals {
        specs.push(evidence.program(rival)?);
    }
    let figures = evidence.timed(&text, &specs)?.into_iter();
    let original = text.bytes as f64;
    Ok(figures.map(|(bytes, seconds)| (8.0 * bytes / original, original / seconds / 1e6)).collect())
}
