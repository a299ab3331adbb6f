//! The claims of Arnold and Bell.

use ltcb_analysis::Line;

use super::claim::{Claim, listed};
use super::evidence::Undecided;

pub const CLAIMS: &[Claim] = &[
    Claim {
        statement: "compress beats gzip on the Markov source",
        section: "3.4",
        rule: "compress is the smaller on the longest file of the corpus markov",
        test: |evidence| {
            let (source, specs) =
                (evidence.markov_source()?, evidence.programs(["compress", "gzip"])?);
            let [compress, gzip] = evidence.mean_bpc(&[source], &specs)?;
            Ok((compress < gzip, format!("compress takes {compress:.3} bpc, and gzip {gzip:.3}")))
        },
    },
    Claim {
        statement: "On real files, gzip almost always beats compress",
        section: "3.4",
        rule: "gzip is the smaller on nine in ten files of Calgary and Canterbury",
        test: |evidence| {
            let mut files = [evidence.corpus("calgary")?, evidence.corpus("canterbury")?].concat();
            // pic and ptt5 are one file.
            files.sort_by(|a, b| a.sha256.cmp(&b.sha256));
            files.dedup_by(|a, b| a.sha256 == b.sha256);
            let specs = evidence.programs(["compress", "gzip"])?;
            let sizes = evidence.sizes(&files, &specs)?;
            let (wins, all) =
                (sizes.iter().filter(|[compress, gzip]| gzip < compress).count(), files.len());
            let figures = format!("gzip is the smaller on {wins} of {all} different files");
            Ok((10 * wins >= 9 * all, figures))
        },
    },
    Claim {
        statement: "The ranking of the six methods holds from one corpus to another",
        section: "4.1",
        rule: "Mean bpc puts them in one order on both corpora",
        test: |evidence| {
            let specs = evidence.programs(METHODS)?;
            evidence.stands_in("Canterbury", "Ghost Lake");
            let mut ranking = |corpus| {
                let files = evidence.corpus(corpus)?;
                let mut ranked =
                    Vec::from_iter(METHODS.into_iter().zip(evidence.mean_bpc(&files, &specs)?));
                ranked.sort_by(|a, b| a.1.total_cmp(&b.1));
                let (names, means): (Vec<_>, Vec<_>) = ranked.into_iter().unzip();
                let figures = listed(&names, means, |bpc| format!("{bpc:.2}"));
                Ok::<_, Undecided>((names, figures))
            };
            let ((first, calgary), (second, canterbury)) =
                (ranking("calgary")?, ranking("canterbury")?);
            Ok((first == second, format!("Calgary: {calgary}. Canterbury: {canterbury}")))
        },
    },
    Claim {
        statement: "Among files of one type, compressed size is linear in original size",
        section: "5",
        rule: "Over eight English texts, the six methods' mean correlation is at least 0.99",
        test: |evidence| {
            let calgary = ["book1", "book2", "paper1", "paper2"];
            let canterbury = ["alice29.txt", "asyoulik.txt", "lcet10.txt", "plrabn12.txt"];
            let (files, specs) =
                (evidence.files(&[calgary, canterbury].concat())?, evidence.programs(METHODS)?);
            evidence.stands_in("the prose and verse of Calgary and Canterbury", "the paper's sets");
            let sizes = evidence.sizes(&files, &specs)?;
            let correlations = Vec::from_iter((0..METHODS.len()).map(|method| {
                let points =
                    files.iter().zip(&sizes).map(|(file, row)| (file.bytes as f64, row[method]));
                Line::fit(&Vec::from_iter(points)).correlation.unwrap_or(0.0)
            }));
            let mean = correlations.iter().sum::<f64>() / METHODS.len() as f64;
            let each = listed(&METHODS, correlations, |correlation| format!("{correlation:.3}"));
            Ok((mean >= 0.99, format!("The mean is {mean:.4}: {each}")))
        },
    },
];

const METHODS: [&str; 6] = ["PPMC", "bred", "gzip", "DMC", "compress", "pack"];
