//! Keeps a command that writes an HTML page from replacing anything else.

use super::Failure;
use std::path::Path;

/// `flag` named the path, and `kind` is the page, such as "a report".
pub fn check(path: &Path, flag: &str, kind: &str, may_replace: bool) -> Result<(), Failure> {
    let refuse = |problem: String| Err(Failure::Input(format!("{}: {problem}", path.display())));
    // Also keeps a slip of the hand from replacing a record or an input.
    if !path.extension().is_some_and(|it| it.eq_ignore_ascii_case("html") || it.eq_ignore_ascii_case("htm")) {
        return refuse(format!("give `{flag}` a name that ends in .html"));
    }
    match path.metadata() {
        Ok(file) if !file.is_file() => refuse(format!("is not a plain file; give `{flag}` another name")),
        Ok(file) if file.len() > 0 && !may_replace => refuse(format!(
            "exists already and is not {kind}; choose another `{flag}`, or add `--force` to replace it"
        )),
        _ => Ok(()),
    }
}
