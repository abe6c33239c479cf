//! One next step, as the terminal, the page and `--json` show it.

use eclor_check::claim::{Binding, Settings, flags};

#[derive(Clone, serde::Serialize)]
pub(crate) struct Suggestion {
    pub text: String,
    /// The flags to add, quoted for a shell.
    pub flags: Vec<String>,
    /// Whether the checker has confirmed that the circuits are equivalent with them.
    pub proved: bool,
}

impl Suggestion {
    /// Advice that has not been put to the test.
    pub(super) fn hint(text: impl Into<String>, flags: Vec<String>) -> Suggestion {
        Suggestion { text: text.into(), flags, proved: false }
    }
}

/// The flags that make `new` of `old`. The length of a reset is left to its default.
pub(super) fn added_flags(old: &Settings, new: &Settings) -> Vec<String> {
    let [old, new] =
        [old, new].map(|settings| flags(&Binding { settings: settings.clone(), ..Binding::default() }));
    new.into_iter().filter(|flag| !old.contains(flag) && !flag.starts_with("--reset-cycles")).collect()
}
