//! What to change, for a command that works in the user's shell and fails in a call.

use std::path::Path;

use super::call::{Call, Ended};
use super::parameters;

/// One sentence for each likely cause of the failure.
pub fn for_failure(call: &Call, ended: &Ended) -> Vec<String> {
    let (command, words) = (call.command, &ended.stderr_tail);
    let mut advice = Vec::new();

    let is_missing = |name: &&str| {
        let is_users = Path::new(&command.base).join(name).is_file();
        is_users
            && Path::new(name).is_relative()
            && ![call.input_name, call.output_name].contains(name)
            && !ended.workspace.folder().join(name).exists()
            && !call.withheld.iter().any(|file| Path::new(name).ends_with(file))
    };
    // Programs start their messages with their own names.
    let is_own_name = |name: &&str| command.text().contains(*name);
    let mentioned = words.split(|c: char| c.is_whitespace() || "'\"`‘’:,()[]".contains(c));
    if let Some(name) = mentioned.filter(|name| !is_own_name(name)).find(is_missing) {
        advice.push(format!(
            "A call gets only the files that its command names: end the command with `# {name}`"
        ));
    }
    let unset = parameters::names_in(&[command.text()]);
    if let Some(key) =
        unset.iter().find(|key| *key == "level" || words.contains(&format!("{{{key}}}")))
    {
        let example = if key == "level" { "1".into() } else { format!("{key}=1") };
        advice.push(format!("No spec sets {{{key}}}: add --codec NAME:{example}"));
    }
    if command.named.runs_shell
        && ["Syntax error", "Bad substitution"].iter().any(|s| words.contains(s))
    {
        advice.push("Commands run under sh: for another shell, write bash -c '...'".into());
    }
    if words.contains("/dev/tty") {
        advice.push("A call has no terminal, so it cannot ask a question".into());
    }
    advice
}
