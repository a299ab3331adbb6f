use std::io::{self, Write};

use anyhow::Result;
use clap::Command;
use clap_mangen::Man;

use crate::streams;

/// Print the manual page, for man -l
#[derive(clap::Args)]
#[command(after_help = "Example:\n  ltcb manual")]
pub struct Args {}

pub fn run(ltcb: Command) -> Result<()> {
    streams::print(|stdout| {
        let page = Man::new(ltcb.clone());
        page.render_title(stdout)?;
        page.render_name_section(stdout)?;
        page.render_synopsis_section(stdout)?;
        page.render_options_section(stdout)?;
        subcommands(&ltcb, "ltcb", stdout)
    })
}

/// One page holds them all, each as its `--help` reads.
fn subcommands(parent: &Command, path: &str, output: &mut dyn Write) -> io::Result<()> {
    for command in parent.get_subcommands() {
        let path = format!("{path} {}", command.get_name());
        let help = command.clone().bin_name(&path).term_width(72).render_help().to_string();
        let mut section = clap_mangen::roff::Roff::new();
        section.control("SH", [path.to_uppercase().as_str()]).control("nf", []);
        section.text([clap_mangen::roff::roman(help)]).control("fi", []);
        section.to_writer(output)?;
        subcommands(command, &path, output)?;
    }
    Ok(())
}
